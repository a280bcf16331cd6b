/** What a formula does in a box, from samples: where it peaks, and how fine a grid it needs. */
import { bestBy, largest, range, sum } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import type { BoxFrame } from './frame';
import { Grid, type Side } from './grid';

export type Formula = (place: Vec3) => number;

export interface Feature {
  peak: number;
  place: Vec3;
  /** In 1/m: that of a sine which would be as hard to follow. */
  wavenumber: number;
}

const [IN_BOX, ON_LINE] = [20_000, 1024];
/** From the root mean fourth power of a Gaussian's wavenumbers to those at which the errors of high orders arise. */
const TAIL = 1.7;

/** The edge of cubes of which about this many fill the box, counting a thin axis as four. */
export function spacingFor({ lengths }: BoxFrame, count: number): number {
  let spacing = largest(lengths);
  while (lengths.reduce((product, length) => product * Math.max(4, length / spacing), 1) < count)
    spacing /= 1.05;
  return spacing;
}

/** Evenly spread over the box or one of its sides, the edges included. */
export function placesIn(frame: BoxFrame, count = IN_BOX, side?: Side): Vec3[] {
  const wanted = spacingFor(frame, count);
  const grid = new Grid(
    frame.lengths.map((length) => {
      const cells = Math.max(4, Math.round(length / wanted));
      return { cells, spacing: length / cells, start: 0, walls: ['hard', 'hard'] };
    }),
  );
  return Array.from(grid.nodes(side), (index) => grid.placeOf(index));
}

export function peakOn(frame: BoxFrame, side: Side, formula: Formula): number {
  return largest(placesIn(frame, IN_BOX, side).map((place) => Math.abs(formula(place))));
}

/** The strongest one, in the box or on a side. It is measured on the lines through its peak. */
export function featureOf(frame: BoxFrame, formula: Formula, side?: Side): Feature {
  let place = bestBy(placesIn(frame, IN_BOX, side), (own) => Math.abs(formula(own)))!;
  const wavenumbers = [0, 1].flatMap(() =>
    frame.lengths.map((length, axis) => {
      if (axis === side?.axis) return 0;
      const line = range(ON_LINE + 1).map((k) => place.with(axis, (length * k) / ON_LINE) as unknown as Vec3);
      const values = line.map(formula);
      const highest = bestBy(line.keys(), (k) => Math.abs(values[k]))!;
      const peak = Math.abs(values[highest]);
      if (peak > Math.abs(formula(place))) place = line[highest];
      const bends = values.slice(2).map((value, k) => ((value - 2 * values[k + 1] + values[k]) / peak) ** 2);
      const ratio = sum(bends) / sum(values.map((value) => (value / peak) ** 2));
      return (TAIL * ratio ** 0.25 * ON_LINE) / length || 0;
    }),
  );
  return { peak: Math.abs(formula(place)), place, wavenumber: largest(wavenumbers) };
}
