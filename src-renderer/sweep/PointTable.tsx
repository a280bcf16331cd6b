import { Button, Pagination, Table } from '@mantine/core';
import { Fragment, useState, type ReactElement } from 'react';
import { formatError, formatShort } from '../../src-core/project/format-number';
import { describePoint, overridesAt, POINT_STATUSES, type SweepResults } from '../../src-core/study/sweep';
import { cellsAt, entryName, withUnit, type SweepOutput } from '../../src-core/study/sweep-table';
import { projectOf, reporting, useApp } from '../document/store';
import { unitLabel } from '../forms/units';
import { MAX_CURVES } from './curves';
import type { Spread } from './frequencies';
import { openPoint } from './sweeping';

const PAGE_ROWS = 100;

export function PointTable({
  results,
  spread,
  output,
  shown,
  perEntry,
}: {
  results: SweepResults;
  spread: Spread;
  output?: SweepOutput;
  shown: number[];
  perEntry: boolean;
}): ReactElement {
  const [project, running] = [useApp(projectOf), useApp((state) => state.sweeping?.running)];
  const [{ parameters, points }, [wantedPage, setPage]] = [spread.results, useState(1)];
  const pages = Math.ceil(shown.length / PAGE_ROWS);
  const [page, entries] = [Math.min(wantedPage, pages), output?.entries.slice(0, MAX_CURVES) ?? []];
  const row = (k: number): ReactElement => {
    const point = points[k];
    const isCurrent = Object.entries(overridesAt(results.parameters, point.parameters)).every(
      ([name, formula]) => project.parameters?.[name] === formula,
    );
    const remark = point.failure ?? point.warnings?.join(' ');
    const cells =
      output && point.outputs?.[output.name]
        ? [...cellsAt(output, k, perEntry).slice(0, MAX_CURVES), formatError(output.errorEstimates[k])]
        : undefined;
    return (
      <Fragment key={k}>
        <Table.Tr aria-current={isCurrent || undefined} data-status={point.status}>
          <Table.Td>
            <Button
              variant="subtle"
              size="compact-xs"
              aria-label={`Open ${describePoint(parameters, point.parameters)}`}
              title="Gives the model these values, and shows their field."
              onClick={() =>
                void reporting(() =>
                  openPoint(results, results.points[spread.sources[k]], spread.frequencies?.[k]),
                )
              }
            >
              Open
            </Button>
          </Table.Td>
          {parameters.map(({ name }) => (
            <Table.Th key={name} scope="row">
              {formatShort(point.parameters[name], 6)}
            </Table.Th>
          ))}
          {cells?.map((cell, column) => <Table.Td key={column}>{cell}</Table.Td>) ?? (
            <Table.Td colSpan={entries.length + 1} className="sweep-state">
              {running?.get(spread.sources[k]) ?? POINT_STATUSES[point.status]}
            </Table.Td>
          )}
        </Table.Tr>
        {remark && (
          <Table.Tr data-status={point.status}>
            <Table.Td colSpan={parameters.length + entries.length + 2} className="sweep-remark">
              <p>{remark}</p>
            </Table.Td>
          </Table.Tr>
        )}
      </Fragment>
    );
  };
  return (
    <div className="sweep-points" role="group" aria-label="Points of the sweep" tabIndex={0}>
      <Table stickyHeader verticalSpacing={1} horizontalSpacing={5} fz="xs" tabularNums>
        <Table.Thead>
          <Table.Tr>
            <Table.Td />
            {[
              ...parameters.map(({ name, unit }) => withUnit(name, unitLabel(unit))),
              ...entries.map((entry) => entryName(output!, entry)),
              output ? 'Estimate' : 'Status',
            ].map((head, k) => (
              <Table.Th key={k}>{head}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>{shown.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS).map(row)}</Table.Tbody>
      </Table>
      {pages > 1 && (
        <Pagination size="xs" my={6} total={pages} value={page} withControls={false} onChange={setPage} />
      )}
    </div>
  );
}
