/** Beside the plot of a waveform: where it is taken, and for waves whether it suits the study. */
import { Alert, Button } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatPoint, formatShort, formatWithUnit } from '../../src-core/project/format-number';
import { peakOf, type Trace } from '../document/signals';
import { timingOf } from '../document/time';
import { fromRest, measuresOf, type Pulse } from '../document/wave-pulses';
import { useForm } from './context';

/** Of its peak, what a pulse may have at t = 0. */
const AT_REST = 1e-3;
/** The instants that a period needs, to be seen as one. */
const PER_PERIOD = 4;

interface Props {
  trace: Trace;
  /** By how much it meets the bodies before the origin, in s. */
  lead: number;
  pulse?: Pulse;
}

function placeNote({ point, others = {} }: Trace, lead: number, dimension: number): string | false {
  const normal = Object.entries(others).map(([name, value]) => `${name} = ${value}`);
  if (point)
    return `It varies in space, and is plotted at ${formatPoint(point.slice(0, dimension))}${normal.length ? ` with ${normal.join(', ')}` : ''}.`;
  const when = `${formatWithUnit(Math.abs(lead), 's', 3)} ${lead > 0 ? 'before' : 'after'}`;
  return !!lead && `It is plotted where it first meets the model, ${when} it is at the origin.`;
}

/** Nothing while the waveform starts from rest. */
export function EarlyWarning({
  trace,
  lead,
  pulse,
  onChange,
}: Props & { onChange(pulse: Pulse): void }): ReactElement | null {
  const { values } = useForm();
  const measures = pulse && measuresOf(pulse, values!);
  const isEarly = measures
    ? measures.centre - lead < 0.85 * measures.reach
    : Math.abs(trace.samples[0][1]) > AT_REST * Math.abs(peakOf(trace.samples));
  if (!isEarly) return null;
  return (
    <Alert color="orange" p={8}>
      {`It has already ${lead ? 'reached the model' : 'begun'} at t = 0, but fields start from rest. `}
      {pulse ? (
        <Button variant="default" size="compact-xs" onClick={() => onChange(fromRest(pulse, values!, lead))}>
          Delay it
        </Button>
      ) : (
        'Delay it.'
      )}
    </Alert>
  );
}

export function TraceNotes({ trace, lead, pulse }: Props): ReactElement | null {
  const { project, values } = useForm();
  const [{ end, times }, measures] = [timingOf(project!)!, pulse && measuresOf(pulse, values!)];
  const needed = measures ? Math.ceil(PER_PERIOD * measures.frequency * end) : 0;
  const notes = [
    placeNote(trace, lead, values!.dimension),
    measures &&
      measures.centre - lead + 0.6 * measures.reach > end &&
      'The study ends before the pulse does.',
    needed > times.length &&
      `To show its oscillation, the study needs ${formatShort(needed)} instants or more.`,
  ].filter(Boolean);
  return notes.length ? <p className="help">{notes.join(' ')}</p> : null;
}
