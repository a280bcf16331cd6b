import { Button, NativeSelect, Stack } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { editFigure } from '../document/editing';
import { projectOf, shownSolution, useApp } from '../document/store';
import { NameInput } from '../forms/NameInput';
import type { ChartData, Cursor } from './Chart';
import { convergenceOf, plotsOf, type Plot } from './charts';
import { exportChart, exportPath } from './exports';
import { fieldsOf, figureOf } from './figure';
import { FittedChart } from './FittedChart';

export function ChartCard({
  chart,
  cursor,
  children,
}: {
  chart: ChartData;
  cursor?: Cursor;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="chart-card" role="group" aria-label={chart.title}>
      <FittedChart chart={chart} cursor={cursor} />
      <Stack gap={5} w={124} flex="none">
        <Button variant="default" size="compact-xs" onClick={() => exportChart(chart)}>
          Export SVG
        </Button>
        {children}
      </Stack>
    </div>
  );
}

export function PlotsTab(): ReactElement {
  const state = useApp();
  const { plots } = figureOf(state);
  const change = (k: number, changes: Partial<Plot>): void =>
    editFigure('Change a plot', { plots: plots.with(k, { ...plots[k], ...changes }) });
  if (!plots.length || !shownSolution(state))
    return (
      <p className="empty">
        {shownSolution(state)
          ? 'Take “Line plot” or “Surface plot” in the Results view, and click its points.'
          : 'Solve first, then plot the field along a line or a surface.'}
      </p>
    );
  return (
    <div className="charts">
      {plotsOf(state).map(({ plot, samples, chart }, k) => (
        <ChartCard key={k} chart={chart}>
          <Button variant="default" size="compact-xs" onClick={() => exportPath(plot.name, samples)}>
            Export CSV
          </Button>
          <NameInput
            label="Name of the plot"
            value={plot.name}
            onCommit={(name) => change(k, { name: name || plot.name })}
          />
          <NativeSelect
            aria-label="Plotted field"
            value={plot.field}
            data={fieldsOf(projectOf(state)).flatMap(([value, { label, inSpace }]) =>
              inSpace || plot.along === 'surface' ? [{ value, label }] : [],
            )}
            onChange={({ currentTarget }) => change(k, { field: currentTarget.value })}
          />
          <Button
            variant="subtle"
            color="gray"
            size="compact-xs"
            onClick={() => editFigure('Remove a plot', { plots: plots.toSpliced(k, 1) })}
          >
            Remove
          </Button>
        </ChartCard>
      ))}
    </div>
  );
}

export function ConvergenceTab(): ReactElement {
  const chart = convergenceOf(useApp());
  if (!chart) return <p className="empty">Each pass of a solve adds its error estimates here.</p>;
  return (
    <div className="charts">
      <ChartCard chart={chart} />
    </div>
  );
}
