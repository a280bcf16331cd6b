/** A sweep's outputs, plotted and listed as its points arrive. */
import { Alert, Button, Checkbox, Group, NativeSelect, Progress, Text } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { range } from '../../src-core/algebra/collections';
import { sameData } from '../../src-core/project/dependence';
import { formatShort } from '../../src-core/project/format-number';
import { isPhasor } from '../../src-core/study/entries';
import { describePoints, hasBegun, type SweepResults } from '../../src-core/study/sweep';
import { sweepOutputs } from '../../src-core/study/sweep-table';
import { perEntryNames } from '../../src-core/study/tables';
import { memoLast } from '../document/memo';
import { projectOf, useApp } from '../document/store';
import { hasLogarithmicRange } from '../document/waves';
import { CommandButton } from '../inspector/controls';
import { FittedChart } from '../results/FittedChart';
import { exportChart, exportSweep } from '../results/exports';
import { READINGS, type Reading } from '../results/readings';
import { MAX_CURVES, noiseOf, sweepChart } from './curves';
import { spreadOverFrequencies } from './frequencies';
import { PointTable } from './PointTable';
import { SweepButton } from './SweepButton';
import { adoptSweep } from './sweeping';

const ALL = '';

const outputsOf = memoLast(sweepOutputs);
const spreadOf = memoLast(spreadOverFrequencies);

/** What is chosen, by the label of its selector. A choice that is no longer on offer gives way to the first. */
function useChoices() {
  const [choices, setChoices] = useState<Record<string, string>>({});
  const selectors: ReactElement[] = [];
  const choose = (label: string, offered: string[], key = label): string => {
    const value = offered.includes(choices[key]) ? choices[key] : offered[0];
    if (offered.filter((own) => own !== ALL).length > 1)
      selectors.push(
        <label key={key} className="sweep-choice">
          {label}
          <NativeSelect
            aria-label={label}
            value={value}
            data={[...new Set(offered)].map((own) => ({ value: own, label: own || 'all' }))}
            onChange={({ currentTarget }) => setChoices({ ...choices, [key]: currentTarget.value })}
          />
        </label>,
      );
    return value;
  };
  return { choose, selectors };
}

function Results({ results, isStale }: { results: SweepResults; isStale?: boolean }): ReactElement {
  const spread = spreadOf(
    results,
    useApp((state) => hasLogarithmicRange(projectOf(state))),
  );
  const [{ parameters, points }, isRunning] = [spread.results, useApp((state) => !!state.sweeping)];
  const [{ choose, selectors }, [isLog, setLog]] = [useChoices(), useState(false)];
  const outputs = outputsOf(points);
  const outputName = choose(
    'Output',
    outputs.map(({ name }) => name),
  );
  const whole = outputs.find(({ name }) => name === outputName);
  const entry = choose('Entry', [ALL, ...(whole?.entries.map(({ label }) => label) ?? [])]);
  const output = whole && {
    ...whole,
    entries: whole.entries.filter(({ label }) => entry === ALL || label === entry),
  };
  const isComplex = whole?.entries.some(({ values }) => values.some(isPhasor));
  const reading = isComplex ? (choose('Show', [...READINGS]) as Reading) : undefined;
  const againstName = choose(
    'Against',
    parameters.map(({ name }) => name),
  );
  const against = parameters.find(({ name }) => name === againstName)!;
  const textOf = (value: number): string => formatShort(value, 12);
  const held = parameters
    .filter((own) => own !== against)
    .map(({ name, values }) => [name, choose(name, [ALL, ...values.map(textOf)], `parameter ${name}`)]);
  const shown = range(points.length).filter((k) =>
    held.every(([name, value]) => value === ALL || textOf(points[k].parameters[name]) === value),
  );
  const perEntry = useApp((state) => perEntryNames(projectOf(state)).has(outputName));
  const drawn =
    output &&
    sweepChart(spread.results, { output, against, shown, isLog, reading, noise: noiseOf(whole, perEntry) });
  const done = results.points.filter(({ status }) => status !== 'pending').length;
  return (
    <div className="sweep" data-stale={isStale || undefined}>
      <Group gap={8} wrap="nowrap">
        <SweepButton size="compact-xs" flex="none" />
        {isRunning && (
          <Progress
            w={110}
            value={Math.max(3, (100 * done) / results.points.length)}
            aria-label="Progress of the sweep"
          />
        )}
        <Text size="xs" role="status" flex={1}>
          {describePoints(results.points)}
        </Text>
        <Button variant="default" size="compact-xs" disabled={!done} onClick={() => exportSweep(results)}>
          Export CSV
        </Button>
        <Button
          variant="default"
          size="compact-xs"
          disabled={!drawn}
          onClick={() => exportChart(drawn!.chart)}
        >
          Export SVG
        </Button>
      </Group>
      {isStale && (
        <Alert color="yellow">Stale: the model has changed since these results. Run the sweep again.</Alert>
      )}
      {drawn && (
        <Group gap="2px 12px">
          {selectors}
          <Checkbox label="Log scale" checked={isLog} onChange={() => setLog(!isLog)} />
          {drawn.curveCount > MAX_CURVES && (
            <span className="help">{`The first ${MAX_CURVES} of ${drawn.curveCount} curves are drawn.`}</span>
          )}
        </Group>
      )}
      <div className="sweep-body">
        {drawn ? (
          <FittedChart chart={drawn.chart} />
        ) : (
          <p className="chart empty">Outputs are plotted here as their points arrive.</p>
        )}
        <PointTable {...{ results, spread, output, shown, perEntry }} />
      </div>
    </div>
  );
}

export function SweepTab(): ReactElement {
  const [{ results, isStale, stored } = {}, { sweep }] = [useApp((state) => state.swept), useApp(projectOf)];
  const offer = stored && !sameData(stored, sweep) && !(results && hasBegun(results)) && (
    <Group gap={8} mb={6}>
      <Text size="xs">{`The results of another sweep, over ${stored.parameters.map(({ name }) => name).join(' and ')}, are stored with this project.`}</Text>
      <Button variant="light" size="compact-xs" onClick={() => adoptSweep(stored)}>
        Take that sweep
      </Button>
    </Group>
  );
  return (
    <div className="sweep-tab">
      {offer}
      {results ? (
        <Results {...{ results, isStale }} />
      ) : (
        <Group gap={8}>
          <p className="empty">
            {sweep ? 'The sweep is not ready to run.' : 'A sweep plots the outputs against a parameter.'}
          </p>
          <CommandButton id="setUpSweep" size="compact-xs" />
        </Group>
      )}
    </div>
  );
}
