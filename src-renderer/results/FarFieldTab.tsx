import { Button, Checkbox, NativeSelect, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import type { PolarPlane } from '../../src-core/study/pictures/types';
import { hasExterior } from '../document/methods';
import { projectOf, shownSolution, useApp } from '../document/store';
import { FrequencyChoice } from '../inspector/WaveSection';
import { ChartCard } from './ChartTabs';
import { exportFarCut } from './exports';
import { describePeak, polarChartOf } from './far-field';
import { editWaveFigure, waveFigureOf } from './waves';

export function FarFieldTab(): ReactElement {
  const state = useApp();
  const [chart, { polarPlane = 'xz', polarScale }, project] = [
    polarChartOf(state),
    waveFigureOf(state),
    projectOf(state),
  ];
  if (!hasExterior(project)) return <p className="empty">No wave leaves a model without an exterior.</p>;
  if (!chart)
    return (
      <p className="empty">
        {shownSolution(state) ? 'Summing the far field…' : 'Solve first, to see the far field here.'}
      </p>
    );
  return (
    <div className="charts polar">
      <ChartCard chart={chart}>
        <Button variant="default" size="compact-xs" onClick={() => exportFarCut(state.pictures.farCut!)}>
          Export CSV
        </Button>
        <FrequencyChoice label="Frequency of the polar plot" />
        {project.space === '3d' && (
          <NativeSelect
            aria-label="Plane of the polar plot"
            value={polarPlane}
            data={['xy', 'xz', 'yz'].map((value) => ({ value, label: `${value} plane` }))}
            onChange={({ currentTarget }) =>
              editWaveFigure('Change the polar plot', { polarPlane: currentTarget.value as PolarPlane })
            }
          />
        )}
        <Checkbox
          label="In decibels"
          checked={polarScale === 'decibels'}
          onChange={({ currentTarget: { checked } }) =>
            editWaveFigure('Change the polar plot', { polarScale: checked ? 'decibels' : undefined })
          }
        />
      </ChartCard>
      <div>
        <Text size="sm" role="status">
          {describePeak(state.pictures.farCut!)}
        </Text>
        <p className="help">
          The plot has no error estimate. A “Far field” output has one, and the mesh is refined for it.
        </p>
      </div>
    </div>
  );
}
