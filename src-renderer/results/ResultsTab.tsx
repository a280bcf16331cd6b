import { ActionIcon, Alert, Button, Group, Paper, Progress, Table, Text } from '@mantine/core';
import { IconX } from '@tabler/icons-react';
import { useMemo, type ReactElement } from 'react';
import { FIELDS } from '../../src-core/physics/declarations';
import { formatPoint, formatWithUnit } from '../../src-core/project/format-number';
import { dimensionOf } from '../../src-core/project/model';
import { describeProgress, describeSolver } from '../../src-core/study/describe';
import { degreesOf } from '../../src-core/study/entries';
import { perEntryNames, tablesOf } from '../../src-core/study/tables';
import { edit, editFigure } from '../document/editing';
import { addOutput } from '../document/operations/setup';
import { isStale, projectOf, useApp } from '../document/store';
import { drawnTreeOf, pointOnTree } from '../document/trees';
import { figureOf } from './figure';
import { describeMethod } from './method-words';
import { OutputTable } from './OutputTable';
import { valuesOf } from './scales';
import { shownSpecies } from './species';
import { showsTime } from './time';
import { partName, shownFrequency, showsFrames, waveFigureOf } from './waves';

function Probes(): ReactElement | null {
  const [{ probes }, fields] = [
    useApp(figureOf),
    useApp((state) => (state.busy.includes('Probing') ? undefined : state.pictures.probes)),
  ];
  const dimension = useApp((state) => dimensionOf(projectOf(state).space));
  const [{ part = 'total' }, frequency] = [useApp(waveFigureOf), useApp(shownFrequency)];
  const time = useApp((state) => state.pictures.time);
  const which = useApp((state) =>
    showsFrames(state) ? `the ${partName(state, part)} field` : shownSpecies(state),
  );
  if (!probes.length || !fields || fields[0].values.length !== probes.length * fields[0].components)
    return null;
  const when = frequency
    ? formatWithUnit(frequency, 'Hz', 5)
    : time !== undefined && formatWithUnit(time, 's', 5);
  const addOutputs = (): void =>
    edit('Add probe outputs', (project) => {
      const drawn = drawnTreeOf(projectOf());
      for (const { name } of fields)
        addOutput(project, 'probe', {
          field: name,
          ...(part === 'scattered' && { part }),
          points: probes.map((point) => (drawn ? pointOnTree(drawn, point) : point.slice(0, dimension))),
        });
    });
  return (
    <Paper withBorder px="xs" py={6} role="group" aria-label="Probes">
      <Group gap={8} justify="space-between">
        <Text fw={600} size="sm">
          {['Probes', which && `of ${which}`, when && `at ${when}`].filter(Boolean).join(' ')}
        </Text>
        <Button
          size="compact-xs"
          variant="light"
          title="The next solve then refines for these points, and estimates their errors."
          onClick={addOutputs}
        >
          {time === undefined ? 'No estimate: make them outputs' : 'For a history, make them outputs'}
        </Button>
      </Group>
      <Table mt={4} verticalSpacing={3} horizontalSpacing={6} fz="xs" tabularNums>
        <Table.Thead>
          <Table.Tr>
            <Table.Th>Point</Table.Th>
            {fields.map(({ name }) => (
              <Table.Th key={name} ta="right">
                {FIELDS[name].label}
              </Table.Th>
            ))}
            <Table.Td />
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {probes.map((point, k) => (
            <Table.Tr key={k}>
              <Table.Th
                scope="row"
                fw={400}
              >{`P${k + 1} ${formatPoint(point.slice(0, dimension))}`}</Table.Th>
              {fields.map(({ name, unit, components, values, imaginary }) => {
                const value = valuesOf({ fields, points: new Float64Array() }, name)[k];
                const phase =
                  imaginary && components === 1 && value
                    ? ` ∠ ${Math.round(degreesOf({ re: values[k], im: imaginary[k] }))}°`
                    : '';
                return (
                  <Table.Td key={name} ta="right">
                    {Number.isFinite(value) ? `≈ ${formatWithUnit(value, unit, 3)}${phase}` : 'none'}
                  </Table.Td>
                );
              })}
              <Table.Td>
                <ActionIcon
                  size={16}
                  aria-label={`Remove probe ${k + 1}`}
                  onClick={() => editFigure('Remove a probe', { probes: probes.toSpliced(k, 1) })}
                >
                  <IconX size={12} />
                </ActionIcon>
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Paper>
  );
}

export function ResultsTab(): ReactElement {
  const solving = useApp((state) => state.solving);
  const solved = useApp((state) => state.solved);
  const notice = useApp((state) => state.notice);
  const stale = useApp(isStale);
  // Its tables are long, and would push the probes out of sight.
  const isTransient = useApp(showsTime);
  const tables = useMemo(
    () => solved && tablesOf(solved.results, solved.project ? perEntryNames(solved.project) : new Set()),
    [solved],
  );
  return (
    <div className="tab-stack">
      {solving && (
        <Group gap="sm" wrap="nowrap">
          <Progress
            w={200}
            value={Math.max(3, 100 * solving.progress.fraction)}
            aria-label="Progress of this pass"
          />
          <Text size="xs" role="status">
            {describeProgress(solving.progress)}
          </Text>
        </Group>
      )}
      {notice && (
        <Text size="sm" role="status">
          {notice}
        </Text>
      )}
      {!solved && !solving && !notice && <p className="empty">Press Solve to compute the field.</p>}
      {stale && <Alert color="yellow">Stale: the model has changed since these results. Solve again.</Alert>}
      {solved?.results.warnings.map((warning) => (
        <Alert key={warning} color="orange">
          {warning}
        </Alert>
      ))}
      {solved && (
        <>
          <div className="cards" data-stale={stale || undefined}>
            {isTransient && <Probes />}
            {tables?.map((table, k) => (
              <OutputTable key={k} table={table} />
            ))}
            {!isTransient && <Probes />}
          </div>
          <Text size="xs" c="dimmed">
            {describeSolver(solved.results.solver)}
            {solved.results.solver.limitedByRounding && '. Only rounding limits the accuracy.'}
          </Text>
          <Text size="xs" c="dimmed" role="note" aria-label="Method that ran">
            {describeMethod(solved.results.solver.method)}
          </Text>
        </>
      )}
    </div>
  );
}
