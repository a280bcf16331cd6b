import { Button, Checkbox, NativeSelect, Text } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { isLevel } from '../../src-core/study/entries';
import { describeProgress } from '../../src-core/study/describe';
import type { PolarPlane } from '../../src-core/study/pictures/types';
import { hasExterior } from '../document/methods';
import { isStale, projectOf, shownSolution, useApp } from '../document/store';
import { labelOf } from '../forms/schema';
import { FrequencyChoice } from '../inspector/WaveSection';
import { ChartCard } from './ChartTabs';
import { exportFarCut, exportOutput, exportTouchstone } from './exports';
import { describePeak, polarChartOf } from './far-field';
import { firstEntries, responseChart, responsesOf, type Response, type Shown } from './frequency-charts';
import { editWaveFigure, waveFigureOf } from './waves';

const ALL = '';
/** Of a long list of entries, as many are offered. */
const MOST_OFFERED = 500;

function ResponseCard({ response, isDone }: { response: Response; isDone: boolean }): ReactElement {
  const { name, output, entries, readings } = response;
  const [[reading, setReading], [entry, setEntry], [wantsLog, setLog]] = [
    useState<Shown>(),
    useState(ALL),
    useState(false),
  ];
  const shown = reading && readings.includes(reading) ? reading : readings[0];
  const chosen = entry !== ALL && Number(entry) < entries.length ? [Number(entry)] : firstEntries(response);
  const mayBeLog = (!shown || shown === 'size') && !isLevel(output.unit);
  const offered = entries.flatMap(({ label }, k) =>
    k < MOST_OFFERED || k === chosen[0] ? { value: String(k), label } : [],
  );
  return (
    <ChartCard chart={responseChart(response, { shown, chosen, isLog: mayBeLog && wantsLog })}>
      <Button
        variant="default"
        size="compact-xs"
        disabled={!isDone}
        onClick={() => exportOutput(name, output)}
      >
        Export CSV
      </Button>
      {output.referenceImpedance && (
        <Button
          variant="default"
          size="compact-xs"
          disabled={!isDone}
          onClick={() => exportTouchstone(name, output)}
        >
          Export .s1p
        </Button>
      )}
      {shown && (
        <NativeSelect
          aria-label={`What is drawn of ${name}`}
          value={shown}
          data={readings.map((value) => ({ value, label: labelOf(value) }))}
          onChange={({ currentTarget }) => setReading(currentTarget.value as Shown)}
        />
      )}
      {entries.length > 1 && (
        <NativeSelect
          aria-label={`Entry of ${name}`}
          value={chosen.length > 1 ? ALL : String(chosen[0])}
          data={[
            ...(firstEntries(response).length > 1 ? [{ value: ALL, label: 'All entries' }] : []),
            ...offered,
          ]}
          onChange={({ currentTarget }) => setEntry(currentTarget.value)}
        />
      )}
      {mayBeLog && <Checkbox label="Log scale" checked={wantsLog} onChange={() => setLog(!wantsLog)} />}
    </ChartCard>
  );
}

export function FrequencyTab(): ReactElement {
  const state = useApp();
  const [responses, { solving }] = [responsesOf(state), state];
  if (!responses.length)
    return (
      <p className="empty" role="status">
        {solving
          ? describeProgress(solving.progress)
          : 'With several frequencies in the study, each output is plotted here as they are solved.'}
      </p>
    );
  return (
    <div className="charts" data-stale={(!solving && isStale(state)) || undefined}>
      {responses.map((response) => (
        <ResponseCard key={response.name} response={response} isDone={!solving && !isStale(state)} />
      ))}
    </div>
  );
}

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
