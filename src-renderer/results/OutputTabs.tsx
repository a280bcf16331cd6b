/** Every output against the frequency, or the time. */
import { Button, Checkbox, NativeSelect, SegmentedControl } from '@mantine/core';
import { useMemo, useState, type ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import { describeProgress } from '../../src-core/study/describe';
import { isLevel } from '../../src-core/study/entries';
import { nearestFrequency as nearestOf } from '../../src-core/study/pictures/types';
import { setMode } from '../document/editing';
import { typicalFrequencyOf } from '../document/signals';
import { isStale, useApp } from '../document/store';
import { hasWaves } from '../document/waves';
import { labelOf } from '../forms/schema';
import { ChartCard } from './ChartTabs';
import { exportOutput, exportSpectrum, exportTouchstone } from './exports';
import {
  firstEntries,
  prefixOf,
  responseChart,
  responsesOf,
  type Response,
  type Shown,
} from './output-charts';
import { goToInstant } from './playback';
import { LEAST_INSTANTS, spectrumChart, spectrumOf, type Spectrum } from './spectra';
import { wantedTime } from './time';

const ALL = '';
/** Of a long list of entries, as many are offered. */
const MOST_OFFERED = 500;

function showInstant(time: number): void {
  setMode('results');
  goToInstant(nearestOf(useApp.getState().pictures.times!, time));
}

function useSpectrum(
  response: Response,
  picked: number[] | undefined,
  isWanted: boolean,
): Spectrum | undefined {
  const project = useApp((state) => state.solved?.project);
  return useMemo(() => {
    if (!isWanted) return undefined;
    const driven = project && hasWaves(project) ? typicalFrequencyOf(project) : undefined;
    return spectrumOf(response, picked ?? firstEntries(response), driven);
  }, [response, picked, isWanted, project]);
}

function ResponseCard({ response, isDone }: { response: Response; isDone: boolean }): ReactElement {
  const { name, output, entries, groups = [], along } = response;
  const [[reading, setReading], [wanted, setWanted], [wantsLog, setLog], [view, setView]] = [
    useState<Shown>(),
    useState<number[]>(),
    useState(false),
    useState('Time'),
  ];
  const picked = wanted?.every((own) => own < entries.length) ? wanted : undefined;
  const hasSpectrum = along === 'time' && entries[0]?.values.length >= LEAST_INSTANTS;
  const spectrum = useSpectrum(response, picked, hasSpectrum && view === 'Spectrum');
  const { readings } = spectrum?.response ?? response;
  const shown = reading && readings.includes(reading) ? reading : readings[0];
  const chosen = picked ?? firstEntries(response);
  const mayBeLog = (!shown || shown === 'size') && !isLevel(output.unit);
  const isLog = mayBeLog && wantsLog;
  const hasAll = firstEntries(response).length === entries.length;
  const offered = entries.flatMap(({ label }, k) =>
    k < MOST_OFFERED || k === chosen[0] ? { value: String(k), label } : [],
  );
  const [time, { factor }] = [useApp(wantedTime), prefixOf(response)];
  const cursor =
    time === undefined || spectrum
      ? undefined
      : { x: time / factor, onMove: (x: number) => showInstant(x * factor) };
  return (
    <ChartCard
      chart={
        spectrum ? spectrumChart(spectrum, shown, isLog) : responseChart(response, { shown, chosen, isLog })
      }
      cursor={cursor}
    >
      <Button
        variant="default"
        size="compact-xs"
        disabled={!isDone}
        onClick={() => (spectrum ? exportSpectrum(spectrum) : exportOutput(name, output))}
      >
        Export CSV
      </Button>
      {hasSpectrum && (
        <SegmentedControl
          aria-label={`View of ${name}`}
          value={view}
          data={['Time', 'Spectrum']}
          onChange={setView}
        />
      )}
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
          value={hasAll && sameData(chosen, firstEntries(response)) ? ALL : chosen.join()}
          data={[
            ...(hasAll ? [{ value: ALL, label: 'All entries' }] : []),
            ...groups
              .filter((own) => own.entries.length < entries.length)
              .slice(0, MOST_OFFERED)
              .map((own) => ({ value: own.entries.join(), label: own.label })),
            ...offered,
          ]}
          onChange={({ currentTarget }) =>
            setWanted(currentTarget.value === ALL ? undefined : currentTarget.value.split(',').map(Number))
          }
        />
      )}
      {mayBeLog && <Checkbox label="Log scale" checked={wantsLog} onChange={() => setLog(!wantsLog)} />}
    </ChartCard>
  );
}

function Responses({ along, empty }: { along: Response['along']; empty: string }): ReactElement {
  const state = useApp();
  const [responses, { solving }] = [responsesOf(state).filter((own) => own.along === along), state];
  if (!responses.length)
    return (
      <p className="empty" role="status">
        {solving ? describeProgress(solving.progress) : empty}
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

export const FrequencyTab = (): ReactElement => (
  <Responses
    along="frequency"
    empty="With several frequencies in the study, each output is plotted here as they are solved."
  />
);

export const HistoryTab = (): ReactElement => (
  <Responses
    along="time"
    empty="After a solve, each output is plotted here against the time. A probe gives the history of a point."
  />
);
