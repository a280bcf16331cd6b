/** What drives a model: a peak or a phasor at a frequency, and a waveform in time. */
import { range } from '../../src-core/algebra/collections';
import type { Project } from '../../src-core/physics/declarations';
import { unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit, type Quantity } from '../../src-core/project/expressions/units';
import { resolveWaveform } from '../../src-core/project/resolve/time';
import type { WaveformInput } from '../../src-core/project/schema/waveform';
import { branchOf, isSignal, placesOf, projectNode, type Node } from '../forms/schema';
import type { Path } from './paths';
import { timingOf } from './time';
import { valuesOf } from './validity';

export type Parts = Record<'re' | 'im', Formula>;
export type Signal = WaveformInput | Parts;
export type Sample = [time: number, value: number];

const SAMPLES = 400;

export const isParts = (signal: Signal | undefined): signal is Parts =>
  typeof signal === 'object' && 're' in signal;

export const quantityOf = (node: Node): Quantity =>
  quantityWithUnit(branchOf(node, 0).unit ?? '') ?? 'number';

/** All that the project's physics has. */
export function signalsOf({ physics }: Project): { path: Path; signal: Signal; quantity: Quantity }[] {
  return placesOf(projectNode().properties!.physics, physics, isSignal, ['physics']).map(
    ({ path, value, node }) => ({ path, signal: value as Signal, quantity: quantityOf(node) }),
  );
}

/** A waveform as a function of time. Nothing for a phasor, a linked file or a fault. */
export function waveformOf(signal: Signal, values: Evaluator, quantity: Quantity) {
  if (typeof signal === 'object' && !('table' in signal)) return undefined;
  return unlessRefused(() => resolveWaveform(signal, '', values, quantity));
}

/** From 0 to `end`, with a table's own rows. */
export function samplesOf(
  signal: Signal,
  values: Evaluator,
  quantity: Quantity,
  end: number,
): Sample[] | undefined {
  const waveform = waveformOf(signal, values, quantity);
  if (!waveform) return undefined;
  const at = (time: number): Sample => [time, waveform.at(time)];
  if (typeof signal === 'object' && 'table' in signal)
    return [at(0), ...signal.table.filter(([time]) => time >= 0 && time <= end), at(end)];
  return unlessRefused(() => range(SAMPLES + 1).map((k) => at((end * k) / SAMPLES)));
}

/** The first value that is furthest from zero, but for what sampling misses. */
export function peakOf(samples: readonly Sample[]): number {
  const size = samples.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 0);
  return size * Math.sign(samples.find(([, value]) => Math.abs(value) >= 0.99 * size)![1]);
}

/** Of a waveform its peak, and of a phasor its real part, or else its imaginary one. Nothing where it is not known. */
export function leadingValueOf(project: Project, signal: Signal, quantity: Quantity): number | undefined {
  const [values, timing] = [valuesOf(project), timingOf(project)];
  if (!values) return undefined;
  const number = (formula: Formula) => unlessRefused(() => values.number(formula, '', quantity));
  if (isParts(signal)) return number(signal.re) || number(signal.im);
  const samples = timing && samplesOf(signal, values, quantity, timing.end);
  return (typeof signal === 'object' ? undefined : number(signal)) ?? (samples && peakOf(samples));
}
