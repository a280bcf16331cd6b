/** The outputs of one run of a duct, and how much they differ from those of a coarser one. */
import { largest, range, sum } from '../../algebra/collections';
import { distance, type Vec3 } from '../../geometry/vec3';
import { relativeDifference } from '../difference';
import { timeAxis } from '../over-time';
import type { Evaluation } from '../physics';
import type { WaveOutput } from '../waves/model';
import type { Instant } from './field';
import { GHOSTS } from './grid';
import { March, type Duct } from './march';
import type { Gauge } from './outputs';
import type { Level } from './plan';

export interface Run {
  outputs: Evaluation[];
  /** By instant, the pressure at places all over the duct, which two grids cannot agree on by chance. */
  witness: number[][];
  /** The highest root mean square over those places, at any step. */
  loudest: number;
}

const [PLACES, INSTANTS] = [200, 24];
/** Multiples of these fill a cube evenly. */
const IRRATIONALS = [0.8191725134, 0.6710436067, 0.5497004779];
/** Of the witness's change, what an output with many instants is taken to have at least. */
const WITNESSED_SHARE = 0.3;

/** Clear of the point sources, at which the field does not converge. */
function witnessPlaces({ box, sources, plan }: Duct): Vec3[] {
  return range(PLACES)
    .map((k): Vec3 => {
      const [x, y, z = 0] = box.lengths.map((length, axis) => length * ((0.5 + k * IRRATIONALS[axis]) % 1));
      return [x, y, z];
    })
    .filter((place) => sources.points.every((source) => distance(source.place, place) > 3 * plan.spacing));
}

export function runOf(
  duct: Duct,
  level: Level,
  { gauges, times }: { gauges: readonly Gauge[]; times: number[] },
  listener: { onFrame?(instant: Instant): void; onStep(fraction: number): void },
): Run {
  const [march, places] = [new March(duct, level), witnessPlaces(duct)];
  const { grid } = march;
  const nearest = Int32Array.from(places, (place) =>
    sum(
      grid.axes.map(({ spacing }, axis) => (Math.round(place[axis] / spacing) + GHOSTS) * grid.strides[axis]),
    ),
  );
  const instants = [
    ...times.map((time) => ({ time, isReported: true })),
    ...range(INSTANTS).map((k) => ({ time: (times.at(-1)! * (k + 1)) / INSTANTS, isReported: false })),
  ].sort((a, b) => a.time - b.time);
  const readers = gauges.map((gauge) => gauge.on(march));
  const [readings, witness] = [gauges.map((): (readonly number[])[] => []), [] as number[][]];
  let square = 0;
  march.run(
    instants.map(({ time }) => time),
    (index, report) => {
      if (!instants[index].isReported) witness.push(places.map((place) => grid.read(report.pressure, place)));
      else {
        readers.forEach((read, k) => readings[k].push(read(report)));
        listener.onFrame?.({ pressure: report.pressure, impulse: report.impulse });
      }
    },
    (fraction, pressure) => {
      let own = 0;
      for (let k = 0; k < nearest.length; k++) own += pressure[nearest[k]] ** 2;
      square = Math.max(square, own);
      listener.onStep(fraction);
    },
  );
  const loudest = Math.sqrt(square / places.length) || 0;
  const outputs = gauges.map(({ unit, axes, scaleFor }, k): Evaluation => ({
    values: readings[k].flat(),
    unit,
    axes: [timeAxis(times), ...axes],
    naturalScale: scaleFor(loudest),
    kind: 'value',
  }));
  return { outputs, witness, loudest };
}

/** Relative, of each output. */
export function changesOf(outputs: readonly WaveOutput[], fine: Run, coarse: Run): number[] {
  const gaps = fine.witness.map(
    (own, instant) =>
      Math.hypot(...own.map((value, k) => value - coarse.witness[instant][k])) / Math.sqrt(own.length),
  );
  const whole = Math.min(1, largest(gaps) / fine.loudest || 0);
  return outputs.map(({ perEntry }, k) =>
    Math.max(
      relativeDifference(fine.outputs[k], coarse.outputs[k].values, perEntry),
      whole * (fine.outputs[k].axes[0].labels.length < INSTANTS ? 1 : WITNESSED_SHARE),
    ),
  );
}

/**
 * If each halving divides the change by g, 1/(g − 1) of the last is left. The steps have g = 4, which is taken as 3, and
 * a kink in a wave has as little as 1.6, which is feared until a change `before` tells.
 */
export function remainder(change: number, before?: number): number {
  if (before === undefined) return 1.7 * change;
  const gain = Math.max(1.3, Math.min(3, (0.8 * before) / change || 3));
  return Math.max(change, before / 16) / (gain - 1);
}
