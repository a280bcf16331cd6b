import { Alert, Button, Group, Loader, NativeSelect, Stack, Table, Text } from '@mantine/core';
import { useEffect, useState, type ReactElement } from 'react';
import { extentOf } from '../../src-core/geometry/bounds';
import { LENGTH_UNITS, METRES_PER_UNIT, type LengthUnit } from '../../src-core/project/constants';
import { messageOf } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import type { ImportPlan, Rework } from '../../src-core/study/import-types';
import { call } from '../document/client';
import { reporting, useApp } from '../document/store';
import { FormulaInput } from '../forms/FormulaInput';
import { Row } from '../forms/Row';
import { unitLabel } from '../forms/units';
import { finishImport } from './importing';

interface Upload {
  file: string;
  data: string;
}

const UNIT_NOTES = {
  assumed: 'The file does not say. Check the size below.',
  declared: 'As the file says.',
  fixed: 'The file fixes its unit.',
};
const REWORK: Record<Rework['kind'], string> = { remesh: 'Remesh with Gmsh', fill: 'Fill with tetrahedra' };
const GROUP_KINDS = ['points', 'lines', 'surface', 'volume'];

const plural = (kind: string): string => `${kind}s`.replace('hedrons', 'hedra');

function sizeText({ report, lengthUnit, isDrawing, space }: ImportPlan, unit: LengthUnit): string {
  const lengths = extentOf(report.bounds).slice(0, isDrawing || space !== '3d' ? 2 : 3);
  return `${lengths.map((length) => formatShort((length * METRES_PER_UNIT[lengthUnit]) / METRES_PER_UNIT[unit])).join(' × ')} ${unitLabel(unit)}`;
}

function Findings({ plan }: { plan: ImportPlan }): ReactElement {
  const { report, unit, lengthUnit, holes, bodies } = plan;
  const other = lengthUnit !== unit ? lengthUnit : unit === 'in' || unit === 'mil' ? 'mm' : undefined;
  const groups = report.groups.map(
    ({ name, dimension, elements }) => `${name} (${GROUP_KINDS[dimension]}, ${elements})`,
  );
  const rows = [
    ['True size', sizeText(plan, unit) + (other ? ` = ${sizeText(plan, other)}` : '')],
    [
      'Content',
      `${report.format}: ${report.elements.map(({ kind, count }) => `${formatCount(count)} ${count === 1 ? kind : plural(kind)}`).join(', ')}`,
    ],
    ['Bodies', bodies.map(({ name }) => name).join(', ')],
    [
      'Groups',
      groups.slice(0, 8).join(', ') + (groups.length > 8 ? ` and ${groups.length - 8} more` : '') || 'None',
    ],
    ['Holes', holes ? `${holes}. An open surface is a sheet; the mesh tools can fill its holes.` : 'None'],
    ['Repairs', report.notes.join(' ') || 'None'],
  ];
  return (
    <Table variant="vertical" withTableBorder layout="fixed" fz="xs">
      <Table.Tbody>
        {rows.map(([label, text]) => (
          <Table.Tr key={label}>
            <Table.Th w={90}>{label}</Table.Th>
            <Table.Td style={{ overflowWrap: 'anywhere' }}>{text}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

export function ImportDialog({ file, data, onClose }: Upload & { onClose(): void }): ReactElement {
  const project = useApp((state) => state.document?.project);
  const [space, lengthUnit] = [project?.space, project && (project.lengthUnit ?? 'm')];
  const [request, setRequest] = useState<{ upload: Upload; unit?: LengthUnit; rework?: Rework['kind'] }>({
    upload: { file, data },
  });
  const [answer, setAnswer] = useState<{
    to: typeof request;
    upload: Upload;
    plan?: ImportPlan;
    fault?: string;
  }>();
  const [height, setHeight] = useState<Formula | undefined>(1);
  useEffect(() => {
    const [{ unit, rework }, cancel] = [request, new AbortController()];
    const inspect = async (): Promise<{ upload: Upload; plan: ImportPlan }> => {
      const upload = rework
        ? await call('rework', { ...request.upload, kind: rework }, cancel.signal)
        : request.upload;
      return { upload, plan: await call('inspect', { ...upload, unit, space, lengthUnit }, cancel.signal) };
    };
    inspect().then(
      (found) => setAnswer({ to: request, ...found }),
      (error: unknown) =>
        cancel.signal.aborted ||
        setAnswer((before) => ({
          to: request,
          upload: request.upload,
          plan: rework && before?.plan,
          fault: messageOf(error),
        })),
    );
    return () => cancel.abort();
  }, [request, space, lengthUnit]);

  const { plan, fault, upload = request.upload } = answer ?? {};
  const isWorking = answer?.to !== request;
  const isSwept = plan?.isDrawing && plan.space === '3d';
  const offers = plan?.offers ?? (fault && /remesh/i.test(fault) ? (['remesh'] as const) : []);
  return (
    <Stack
      component="form"
      gap="sm"
      onSubmit={(event) => [event.preventDefault(), reporting(() => finishImport(plan!, height))]}
    >
      {plan && (
        <Row label="Unit of the file" note={request.unit ? undefined : UNIT_NOTES[plan.unitSource]}>
          <NativeSelect
            aria-label="Unit of the file"
            disabled={plan.unitSource === 'fixed'}
            value={request.unit ?? plan.unit}
            data={LENGTH_UNITS.map((value) => ({ value, label: unitLabel(value) }))}
            onChange={({ currentTarget }) => setRequest({ upload, unit: currentTarget.value as LengthUnit })}
          />
        </Row>
      )}
      {isSwept && (
        <Row label="Extrude by" note="Left empty, it is a sheet.">
          <FormulaInput
            label="Extrude by"
            value={height}
            unit={unitLabel(plan.lengthUnit)}
            onChange={setHeight}
          />
        </Row>
      )}
      {plan && <Findings plan={plan} />}
      {fault && !isWorking && <Alert color="red">{fault}</Alert>}
      <Group gap="xs">
        {isWorking ? (
          <>
            <Loader size="xs" aria-hidden />
            <Text size="xs" role="status">
              {request.rework ? 'Gmsh is working…' : 'Reading the file…'}
            </Text>
          </>
        ) : (
          offers.map((rework) => (
            <Button
              key={rework}
              variant="default"
              onClick={() => setRequest({ upload, unit: plan?.unit, rework })}
            >
              {REWORK[rework]}
            </Button>
          ))
        )}
        <Button variant="default" ml="auto" onClick={onClose}>
          Cancel
        </Button>
        <Button type="submit" disabled={!plan || isWorking}>
          Import
        </Button>
      </Group>
    </Stack>
  );
}
