import { Alert, Button, Group, Table, Text } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import { useState, type ReactElement } from 'react';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import {
  describeErrors,
  hasResiduals,
  isOfLine,
  limitOf,
  type Comparison,
} from '../../src-core/study/comparison';
import { useApp } from '../document/store';
import { Chart, seriesColour, type ChartData } from '../results/Chart';
import { exportChart, exportComparison } from '../results/exports';
import { inkOf } from '../viewport/palette';
import { Difference, LineDifference } from './Difference';
import { Residuals } from './Residuals';

function chartOf({ methods }: Comparison, against: 'unknowns' | 'seconds'): ChartData {
  return {
    title: `Error against ${against === 'seconds' ? 'time' : against}`,
    x: { label: against === 'seconds' ? 'Time (s)' : 'Unknowns', log: true },
    y: { label: 'Relative error', log: true },
    series: methods.map(({ label, runs }) => ({
      name: label,
      isMarked: true,
      points: runs.map((run) => [run[against], run.error || NaN]),
    })),
  };
}

function conditionChart({ methods }: Comparison): ChartData {
  return {
    title: 'Condition number against unknowns',
    x: { label: 'Unknowns', log: true },
    y: { label: 'Condition number', log: true },
    series: methods.map(({ label, runs }) => ({
      name: label,
      isMarked: true,
      points: runs.map(({ unknowns, condition }) => [unknowns, condition ?? NaN]),
    })),
  };
}

/** The table below is its legend. */
function LogChart({ chart }: { chart: ChartData }): ReactElement {
  const [{ ref, width, height }, isDark] = [useElementSize(), useApp((state) => state.isDark)];
  const unnamed = { ...chart, series: chart.series.map((series) => ({ ...series, name: '' })) };
  return (
    <div ref={ref} className="chart">
      {width > 0 && <Chart data={unnamed} width={width} height={height} ink={inkOf(isDark)} />}
    </div>
  );
}

export function ComparisonResults({ comparison }: { comparison: Comparison }): ReactElement {
  const { methods, warnings } = comparison;
  const [picked, pick] = useState(0);
  const shown = methods[picked]?.difference.length
    ? picked
    : methods.findIndex(({ difference }) => difference.length);
  const isLine = isOfLine(comparison);
  const charts = [
    chartOf(comparison, 'unknowns'),
    ...(isLine ? [conditionChart(comparison)] : []),
    chartOf(comparison, 'seconds'),
  ];
  const residuals = hasResiduals(comparison) && <Residuals comparison={comparison} />;
  const places = isLine ? ['left', 'middle', 'right'] : ['left', 'right'];
  const titles = [
    'Rate in h',
    'Error',
    ...(isLine ? ['Limit', 'Condition'] : []),
    'Unknowns',
    'Time (s)',
    'Iterations',
  ];
  return (
    <>
      {[
        ...warnings,
        ...methods.flatMap(({ label, failure }) => (failure ? [`${label}: ${failure}`] : [])),
      ].map((text) => (
        <Alert key={text} color="orange">
          {text}
        </Alert>
      ))}
      <div className="compare-charts">
        {charts.map((chart) => (
          <LogChart key={chart.title} chart={chart} />
        ))}
      </div>
      {!isLine && residuals}
      <div className="compare-details">
        <div>
          <Table aria-label="Finest runs" fz="xs" verticalSpacing={3} horizontalSpacing={6} tabularNums>
            <Table.Thead>
              <Table.Tr>
                {['Method', ...titles].map((title, k) => (
                  <Table.Th key={title} ta={k ? 'right' : undefined}>
                    {title}
                  </Table.Th>
                ))}
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {methods.map(({ label, rate, runs, difference }, k) => {
                const last = runs.at(-1);
                const steps = runs.some(({ iterations }) => iterations)
                  ? runs
                      .slice(isLine ? -1 : 0)
                      .map(({ iterations }) => iterations || 'direct')
                      .join(', ')
                  : 'direct';
                const cells = last
                  ? [
                      rate?.toFixed(2),
                      last.error?.toExponential(1) ?? 'reference',
                      ...(isLine ? [limitOf(last.limitedByRounding), last.condition?.toExponential(1)] : []),
                      formatCount(last.unknowns),
                      formatShort(last.seconds, 2),
                      steps,
                    ]
                  : [];
                return (
                  <Table.Tr key={k} data-selected={k === shown || undefined}>
                    <Table.Th scope="row" fw={400}>
                      <button
                        className="compare-method"
                        title="Show its difference"
                        aria-pressed={k === shown}
                        disabled={!difference.length}
                        onClick={() => pick(k)}
                      >
                        <span className="swatch" style={{ background: seriesColour(k) }} />
                        {label}
                      </button>
                    </Table.Th>
                    {titles.map((_, column) => (
                      <Table.Td key={column} ta="right">
                        {cells[column] ?? '–'}
                      </Table.Td>
                    ))}
                  </Table.Tr>
                );
              })}
            </Table.Tbody>
          </Table>
          <Text
            size="xs"
            c="dimmed"
            mt={6}
          >{`${describeErrors(comparison)} Rates are fitted to the last three levels${isLine ? ' that rounding does not limit' : ''}.`}</Text>
          <Group gap={6} mt={8}>
            <Button variant="default" size="compact-xs" onClick={() => exportComparison(comparison)}>
              Export CSV
            </Button>
            {charts.map((chart, k) => (
              <Button key={k} variant="default" size="compact-xs" onClick={() => exportChart(chart)}>
                {`Export the ${places[k]} chart`}
              </Button>
            ))}
          </Group>
        </div>
        {shown >= 0 && !isLine && <Difference comparison={comparison} index={shown} />}
      </div>
      {shown >= 0 && isLine && <LineDifference comparison={comparison} index={shown} />}
      {isLine && residuals}
    </>
  );
}
