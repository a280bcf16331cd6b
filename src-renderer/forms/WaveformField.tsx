/** What varies in time: a formula in t, a table or a linked file, with a plot over the study. */
import { ActionIcon, Button, Menu, Tooltip } from '@mantine/core';
import { IconWaveSawTool } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { MOST_WAVEFORM_BYTES, readWaveformText } from '../../src-core/formats/waveform-text';
import { formatCount, siPrefix } from '../../src-core/project/format-number';
import { placeOf } from '../../src-core/project/schema/validate';
import type { WaveformInput } from '../../src-core/project/schema/waveform';
import { withUnit } from '../../src-core/study/sweep-table';
import { valueAt } from '../document/paths';
import {
  firstPulseOf,
  leadAt,
  peakOf,
  quantityOf,
  traceOf,
  usesTime,
  type Sample,
} from '../document/signals';
import { useApp } from '../document/store';
import { timingOf } from '../document/time';
import { hasClock } from '../document/transport';
import { fittedPulse, formulaOfPulse, PULSE_KINDS, pulseIn } from '../document/wave-pulses';
import { hasPulses } from '../document/waves';
import type { ChartData } from '../results/Chart';
import { FittedChart } from '../results/FittedChart';
import { useForm } from './context';
import { useLinkedTable } from './linked-table';
import { pulsesOf } from './pulses';
import { PulseSettings } from './PulseSettings';
import { ScalarField, type FieldProps } from './Quantities';
import { Row } from './Row';
import { branchOf, isSignal, unitOf, type Node } from './schema';
import { TableEditor, TableRows } from './TableEditor';
import { EarlyWarning, TraceNotes } from './TraceNotes';

/** A longer table is drawn by the extremes of so many stretches. */
const MOST_DRAWN = 1000;

function thinned(samples: Sample[]): Sample[] {
  const stride = Math.ceil(samples.length / MOST_DRAWN);
  if (stride === 1) return samples;
  return Array.from({ length: Math.ceil(samples.length / stride) }, (_, k) => {
    const sorted = samples.slice(k * stride, (k + 1) * stride).sort((a, b) => a[1] - b[1]);
    return [sorted[0], sorted.at(-1)!].sort((a, b) => a[0] - b[0]);
  }).flat();
}

function chartOf(label: string, unit: string, samples: Sample[], isFromRest: boolean): ChartData {
  const [x, y] = [siPrefix(samples.at(-1)![0], 's'), siPrefix(Math.abs(peakOf(samples)), unit)];
  // Where fields start from rest, a waveform that starts elsewhere jumps.
  const points = [...(isFromRest ? [[0, 0]] : []), ...thinned(samples)].map(([time, value]): Sample => [
    time / x.factor,
    value / y.factor,
  ]);
  return {
    title: `${label} in time`,
    x: { label: `Time (${x.prefix}s)` },
    y: { label: withUnit(label, y.prefix + unit) },
    series: [{ name: '', points }],
  };
}

function Pulses({
  label,
  pulses,
  onPick,
}: {
  label: string;
  pulses: Record<string, string>;
  onPick(formula: string): void;
}): ReactElement {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Tooltip label="Ready pulses">
          <ActionIcon size={18} aria-label={`${label}: ready pulses`}>
            <IconWaveSawTool size={14} />
          </ActionIcon>
        </Tooltip>
      </Menu.Target>
      <Menu.Dropdown>
        {Object.entries(pulses).map(([name, formula]) => (
          <Menu.Item key={name} onClick={() => onPick(formula)}>
            {name}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

/** One that varies in space may use the time too. */
const inTime = (node: Node): Node =>
  node.variables === 'space'
    ? { ...node, moreVariables: [...new Set([...(node.moreVariables ?? []), 't'])] }
    : node;

/** `node` is that of a signal, or of a formula in space and time, which takes no table. */
export function WaveformField(props: FieldProps<WaveformInput>): ReactElement {
  const { node, value, path, label } = props;
  const { change, values, problem, project } = useForm();
  const [bounds, end] = [useApp((state) => state.preview?.bounds), project && timingOf(project)?.end];
  const [asFormula, quantity] = [branchOf(node, 0), quantityOf(node, values?.space)];
  const unit = unitOf(asFormula, values?.space);
  const columns = ['t (s)', `Value (${unit})`];
  // Heat and transport mostly have steady sources, which need no plot.
  const isMostlySteady = !!project && hasClock(project) && !isSignal(node);
  const linked = useLinkedTable(path, typeof value === 'object' && 'csv' in value ? value.csv : undefined);
  const signal = linked.table ? { table: linked.table } : value;
  const trace =
    signal && project && (!isMostlySteady || usesTime(signal))
      ? traceOf(project, { path, node, signal, quantity }, bounds)
      : undefined;
  const [samples, lead] = [trace?.samples, project ? leadAt(project, path, bounds) : 0];
  const isWave = !!project && hasPulses(project);
  const pulse = isWave ? pulseIn(value) : undefined;
  // A study may end long before its sine peaks.
  const amplitude = typeof value === 'string' && Number(/^(\S+) \* sin\([^()]*\)$/.exec(value)?.[1]);
  const peak =
    amplitude ||
    (isMostlySteady && typeof value === 'number' && value) ||
    Number((samples ? peakOf(samples) : 0).toPrecision(3)) ||
    1;
  const table = typeof value === 'object' && 'table' in value ? value.table : undefined;
  const noun = label[0].toLowerCase() + label.slice(1);
  // A formula without the time, such as a pattern in space, becomes the pulse's height.
  const height = pulse?.amplitude ?? (typeof value === 'string' && value && !usesTime(value) ? value : peak);
  const pulses =
    end &&
    unit !== 'K' &&
    (isWave
      ? Object.fromEntries(
          PULSE_KINDS.map((kind) => [
            kind,
            formulaOfPulse(
              fittedPulse(kind, height, { values: values!, end, lead }, pulse ?? firstPulseOf(project!)),
            ),
          ]),
        )
      : pulsesOf(peak, end));
  const aside = pulses && (
    <Pulses label={label} pulses={pulses} onPick={(formula) => change(path, formula, label)} />
  );
  return (
    <div className="fields" role="group" aria-label={`Waveform of the ${noun}`}>
      {typeof value === 'object' ? (
        <Row
          label={label}
          help={node.description}
          aside={aside}
          fault={problem?.place.startsWith(placeOf(path)) ? problem.reason : linked.fault}
          note={
            'csv' in value
              ? `Read from “${value.csv}” at each solve.`
              : `${formatCount(value.table.length)} rows: straight between them, and level beyond.`
          }
        >
          <Button variant="subtle" color="gray" size="compact-xs" onClick={() => change(path, peak, label)}>
            {table ? 'Remove the table' : 'Unlink the file'}
          </Button>
        </Row>
      ) : (
        <ScalarField
          {...props}
          node={{
            ...inTime(asFormula),
            placeholder: props.isRequired || (isWave && isSignal(node)) ? 'A formula in t' : '0',
          }}
          value={value}
          aside={aside}
          isWide
        />
      )}
      {pulse && <PulseSettings {...props} node={asFormula} value={pulse} />}
      {trace && isWave && !valueAt(project, ['physics', 'initial']) && (
        <EarlyWarning
          {...{ trace, lead, pulse }}
          onChange={(next) => change(path, formulaOfPulse(next), label)}
        />
      )}
      {isSignal(node) && (
        <TableEditor
          label={noun}
          columns={columns}
          rows={table}
          example={'0; 0\n0.001; 5'}
          accept=".csv,.tsv,.txt,.tab,.dat"
          mostBytes={MOST_WAVEFORM_BYTES}
          onText={(text) => change(path, { table: readWaveformText(text, unit) }, label)}
        />
      )}
      {samples && (
        <div className="curve-plot">
          <FittedChart chart={chartOf(label, unit, samples, !isMostlySteady)} />
        </div>
      )}
      {trace && <TraceNotes {...{ trace, lead, pulse }} />}
      {table && <TableRows label={noun} columns={columns} rows={table} />}
    </div>
  );
}
