/** What drives a model: a peak or a phasor at a frequency, and a waveform in time. */
import { bestBy, largest, range, sum } from '../../src-core/algebra/collections';
import { extentOf, isEmpty, type Bounds } from '../../src-core/geometry/bounds';
import { ZERO, type Vec3 } from '../../src-core/geometry/vec3';
import type { Project } from '../../src-core/physics/declarations';
import { unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit, type Quantity } from '../../src-core/project/expressions/units';
import { resolveWaveform } from '../../src-core/project/resolve/time';
import type { WaveformInput } from '../../src-core/project/schema/waveform';
import { branchOf, isSignal, placesOf, projectNode, unitOf, type Node } from '../forms/schema';
import { valueAt, type Path } from './paths';
import { timingOf } from './time';
import { valuesOf } from './validity';
import { measuresOf, pulseIn } from './wave-pulses';
import { leadOf } from './waves';

export type Parts = Record<'re' | 'im', Formula>;
export type Signal = WaveformInput | Parts;
export type Sample = [time: number, value: number];

export interface Source {
  path: Path;
  node: Node;
  signal: Signal;
  quantity: Quantity;
}

const SAMPLES = 400;
/** Where a formula that varies in space is tried, as shares of the model's extent. */
const SHARES = [0.5, 0.25, 0.75, 0, 1];
const TRIED_TIMES = 40;

export const isParts = (signal: Signal | undefined): signal is Parts =>
  typeof signal === 'object' && 're' in signal;

export const usesTime = (signal: Signal | undefined): boolean =>
  typeof signal === 'string' && /(?<![\w.])t\b/.test(signal);

export const quantityOf = (node: Node, space: string | undefined): Quantity =>
  quantityWithUnit(unitOf(branchOf(node, 0), space)) ?? 'number';

/** All that the project's physics has. */
export function signalsOf({ physics, space }: Project): Source[] {
  return placesOf(projectNode().properties!.physics, physics, isSignal, ['physics']).map(
    ({ path, value, node }) => ({ path, node, signal: value as Signal, quantity: quantityOf(node, space) }),
  );
}

/** The first of its sources that is a ready pulse, which a new one takes after. */
export const firstPulseOf = (project: Project) =>
  signalsOf(project)
    .map(({ signal }) => pulseIn(signal))
    .find(Boolean);

/** The signals that a part of the project could have, but leaves out. */
export function missingSignals(node: Node, value: unknown, path: Path): Path[] {
  if (typeof value !== 'object' || !value || isSignal(node)) return [];
  const { properties = {}, items } = branchOf(node, value);
  if (Array.isArray(value)) return value.flatMap((own, k) => missingSignals(items!, own, [...path, k]));
  return Object.entries(properties).flatMap(([key, child]) => {
    const own = valueAt(value, [key]);
    return own === undefined && isSignal(child)
      ? [[...path, key]]
      : missingSignals(child, own, [...path, key]);
  });
}

/** A waveform as a function of time. Nothing for a phasor, a linked file or a fault. */
export function waveformOf(signal: Signal, values: Evaluator, quantity: Quantity) {
  if (typeof signal === 'object' && !('table' in signal)) return undefined;
  return unlessRefused(() => resolveWaveform(signal, '', values, quantity));
}

export interface Trace {
  samples: Sample[];
  /** Of a formula that varies in space: the point, and the other variables that it uses. */
  point?: Vec3;
  others?: Record<string, number>;
}

/** Among points all over the bounds, with a normal along each axis: where it gets strongest. */
function traceInSpace({ signal, node, quantity }: Source, values: Evaluator, end: number, bounds?: Bounds) {
  const { variables, moreVariables = [] } = branchOf(node, 0);
  const more = moreVariables.filter((name) => name !== 't');
  if (typeof signal !== 'string' || variables !== 'space') return undefined;
  const value = unlessRefused(() => values.ofSpaceAndTime(signal, '', quantity, more));
  if (!value) return undefined;
  const { min, max } = bounds && !isEmpty(bounds) ? bounds : { min: ZERO, max: ZERO };
  const [extent, count] = [extentOf({ min, max }), SHARES.length];
  const points = range(count ** values.dimension).map((k): Vec3 => {
    const [x, y, z] = range(3).map(
      (axis) => min[axis] + extent[axis] * SHARES[Math.floor(k / count ** axis) % count],
    );
    return [x, y, z];
  });
  const used = more.filter((name) => value.uses.has(name));
  const places = points.flatMap((point) =>
    (used.length ? used : ['']).flatMap((along) =>
      (along ? [1, -1] : [0]).map((sign) => ({
        point,
        normal: more.map((own) => (own === along ? sign : 0)),
      })),
    ),
  );
  const sampled = ({ point, normal }: (typeof places)[number], steps: number) =>
    unlessRefused(() =>
      range(steps + 1).map((k): Sample => [
        (end * k) / steps,
        value.at(...point, [...normal, (end * k) / steps]),
      ]),
    );
  const best = bestBy(places, (place) =>
    largest(sampled(place, TRIED_TIMES)?.map(([, own]) => Math.abs(own)) ?? [], -1),
  )!;
  const samples = sampled(best, SAMPLES);
  const others = Object.fromEntries(used.map((name) => [name, best.normal[more.indexOf(name)]]));
  return samples && { samples, point: best.point, others };
}

/** By how much a source acts on the bodies earlier than its signal says, in s. That of a plane wave is the one at the origin. */
export const leadAt = (project: Project, path: Path, bounds: Bounds | undefined): number =>
  path.includes('planeWave') ? leadOf(project, bounds) : 0;

/** Over the study, with a table's own rows; of a plane wave, where it first meets the `bounds`. */
export function traceOf(project: Project, source: Source, bounds?: Bounds): Trace | undefined {
  const [values, end, { signal, path, quantity }] = [valuesOf(project), timingOf(project)?.end, source];
  if (!values || !end) return undefined;
  const [waveform, lead] = [waveformOf(signal, values, quantity), leadAt(project, path, bounds)];
  if (!waveform) return traceInSpace(source, values, end, bounds);
  const at = (time: number): Sample => [time, waveform.at(time + lead)];
  const rows =
    typeof signal === 'object' && 'table' in signal
      ? signal.table.map(([time, value]): Sample => [time - lead, value])
      : undefined;
  const samples = rows
    ? [at(0), ...rows.filter(([time]) => time >= 0 && time <= end), at(end)]
    : unlessRefused(() => range(SAMPLES + 1).map((k) => at((end * k) / SAMPLES)));
  return samples && { samples };
}

/** The first value that is furthest from zero, but for what sampling misses. */
export function peakOf(samples: readonly Sample[]): number {
  const size = samples.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 0);
  return size * Math.sign(samples.find(([, value]) => Math.abs(value) >= 0.99 * size)![1]);
}

/** Of a waveform its peak, and of a phasor its real part, or else its imaginary one. Nothing where it is not known. */
export function leadingValueOf(project: Project, signal: Signal, quantity: Quantity): number | undefined {
  const values = valuesOf(project);
  if (!values) return undefined;
  const number = (formula: Formula) => unlessRefused(() => values.number(formula, '', quantity));
  if (isParts(signal)) return number(signal.re) || number(signal.im);
  const trace = traceOf(project, { signal, quantity, path: [], node: {} });
  return (typeof signal === 'object' ? undefined : number(signal)) ?? (trace && peakOf(trace.samples));
}

/** In Hz, the highest among the sources: of a ready pulse its own, and of any other waveform g, ‖g′‖ / 2π‖g‖. */
export function typicalFrequencyOf(project: Project, bounds?: Bounds): number | undefined {
  const values = valuesOf(project);
  const each = signalsOf(project).map((source) => {
    const pulse = pulseIn(source.signal);
    if (pulse) return (values && measuresOf(pulse, values)?.frequency) ?? 0;
    const samples = traceOf(project, source, bounds)?.samples ?? [];
    const steps = samples.slice(1).flatMap(([time, value], k) => {
      const [span, before] = [time - samples[k][0], samples[k][1]];
      return span > 0
        ? { slopes: (value - before) ** 2 / span, sizes: (span * (value ** 2 + before ** 2)) / 2 }
        : [];
    });
    const ratio = sum(steps.map(({ slopes }) => slopes)) / sum(steps.map(({ sizes }) => sizes));
    return Math.sqrt(ratio) / (2 * Math.PI) || 0;
  });
  return largest(each, 0) || undefined;
}
