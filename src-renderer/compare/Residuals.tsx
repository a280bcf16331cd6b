/** How the iterations went. Where the curves of one method lie together, it does not depend on the mesh. */
import { Button, Group, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { largest, range } from '../../src-core/algebra/collections';
import type { Comparison } from '../../src-core/study/comparison';
import type { ChartData } from '../results/Chart';
import { exportChart, exportResiduals } from '../results/exports';
import { FittedChart } from '../results/FittedChart';

/** From the finest level down. */
const DASHES = [undefined, '9 3', '5 3', '2 3', '9 3 2 3', '1 5', '9 3 2 3 2 3', '1 9'];

const finestOf = ({ methods }: Comparison): number => largest(methods.map(({ runs }) => runs.length)) - 1;

const dashesOf = (comparison: Comparison, level: number): string | undefined =>
  DASHES[Math.min(DASHES.length - 1, finestOf(comparison) - level)];

/** A curve for each method and level, in the method's colour. */
function residualChart(comparison: Comparison): ChartData {
  return {
    title: 'Residual against iterations',
    x: { label: 'Iteration' },
    y: { label: 'Relative residual', log: true },
    series: comparison.methods.flatMap(({ label, runs }, colour) =>
      runs
        .filter(({ residuals }) => residuals)
        .map(({ level, residuals }, k, { length }) => ({
          name: k === length - 1 ? label : '',
          colour,
          dashes: dashesOf(comparison, level),
          points: residuals!.map((residual, step): [number, number] => [step, residual || NaN]),
        })),
    ),
  };
}

export function Residuals({ comparison }: { comparison: Comparison }): ReactElement {
  const chart = residualChart(comparison);
  const unnamed = { ...chart, series: chart.series.map((series) => ({ ...series, name: '' })) };
  return (
    <div className="compare-residuals">
      <FittedChart chart={unnamed} />
      <div className="fields">
        <ul aria-label="Levels">
          {range(finestOf(comparison) + 1).map((level) => (
            <li key={level}>
              <svg width={30} height={8} aria-hidden>
                <path
                  d="M0,4H30"
                  stroke="currentColor"
                  strokeWidth={1.6}
                  strokeDasharray={dashesOf(comparison, level)}
                />
              </svg>
              {`Level ${level}`}
            </li>
          ))}
        </ul>
        <Text size="xs" c="dimmed">
          Where the curves of one colour fall alike, that iteration does not depend on the mesh.
        </Text>
        <Group gap={6}>
          <Button variant="default" size="compact-xs" onClick={() => exportResiduals(comparison)}>
            Export the residuals
          </Button>
          <Button
            variant="default"
            size="compact-xs"
            onClick={() => exportChart({ ...chart, notes: ['Dashed: the coarser levels'] })}
          >
            Export this chart
          </Button>
        </Group>
      </div>
    </div>
  );
}
