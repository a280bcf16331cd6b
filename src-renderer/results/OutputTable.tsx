import { Badge, Group, Paper, Table, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { valueWithUnit } from '../../src-core/study/entries';
import type { Table as Output } from '../../src-core/study/tables';

const MAX_ROWS = 200;

/** Of a long history, times that are evenly spread up to the last, and that of its peak. */
function shownRows({ rows, history }: Output): Output['rows'] {
  const each = history ? rows.length / history.times : Infinity;
  if (!history || rows.length <= MAX_ROWS || 3 * each > MAX_ROWS) return rows.slice(0, MAX_ROWS);
  const stride = Math.ceil(history.times / (Math.floor(MAX_ROWS / each) - 1));
  const isShown = (time: number): boolean =>
    time === history.peak || (history.times - 1 - time) % stride === 0;
  return rows.filter((_, k) => isShown(Math.floor(k / each)));
}

export function OutputTable({ table }: { table: Output }): ReactElement {
  const [{ name, form, unit, error, columns, rows }, shown] = [table, shownRows(table)];
  const isScalar = rows.length === 1 && rows[0].cells.length === 1;
  const [kind, remark] = form?.split('; ') ?? [];
  const hasLabels = rows[0].label !== '';
  return (
    <Paper withBorder px="xs" py={6} role="group" aria-label={form ? `${name}, ${form}` : name}>
      <Group gap={6} wrap="nowrap" align="baseline">
        <Text fw={600} size="sm" style={{ overflowWrap: 'anywhere' }}>
          {name}
        </Text>
        {isScalar ? (
          <Text component="output" size="sm">
            {valueWithUnit(rows[0].cells[0], unit)}
          </Text>
        ) : (
          <Text size="xs" c="dimmed">
            {[unit, kind].filter(Boolean).join(', ')}
          </Text>
        )}
        <Badge ml="auto" flex="none" variant="light" tt="none" title="Estimated relative error">
          {error}
        </Badge>
      </Group>
      {isScalar && kind?.startsWith('at (') && (
        <Text size="xs" c="dimmed">
          {kind}
        </Text>
      )}
      {!isScalar && (
        <div style={{ overflowX: 'auto' }}>
          <Table mt={4} verticalSpacing={3} horizontalSpacing={6} fz="xs" tabularNums>
            {columns.length > 0 && (
              <Table.Thead>
                <Table.Tr>
                  {hasLabels && <Table.Td />}
                  {columns.map((column, k) => (
                    <Table.Th key={k} ta="right">
                      {column}
                    </Table.Th>
                  ))}
                </Table.Tr>
              </Table.Thead>
            )}
            <Table.Tbody>
              {shown.map(({ label, cells }, row) => (
                <Table.Tr key={row}>
                  {hasLabels && <Table.Th scope="row">{label}</Table.Th>}
                  {cells.map((cell, k) => (
                    <Table.Td key={k} ta="right">
                      {cell}
                    </Table.Td>
                  ))}
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
          {remark && (
            <Text size="xs" c="dimmed">
              {remark}
            </Text>
          )}
          {rows.length > shown.length && (
            <Text size="xs" c="dimmed">
              {rows.length - shown.length} more rows; the CSV export has them all.
            </Text>
          )}
        </div>
      )}
    </Paper>
  );
}
