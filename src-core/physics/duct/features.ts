/** What a formula does in a box, from samples: where it peaks, and how fine a grid it needs. */
import { bestBy, largest, range, smallest, sum } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { moved, type BoxFrame } from './frame';
import { Grid, type Side } from './grid';

export type Formula = (place: Vec3) => number;

export interface Feature {
  peak: number;
  place: Vec3;
  /** In 1/m: that of a sine which would be as hard to follow. */
  wavenumber: number;
  /** At half its height. A grid with longer cells might miss it. */
  width: number;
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

/** On the line through a place along an axis. The place moves to the line's peak, or the middle of a level top. */
function along(frame: BoxFrame, formula: Formula, through: Vec3, axis: number): Feature {
  const spacing = frame.lengths[axis] / ON_LINE;
  const line = range(ON_LINE + 1).map((k) => moved(through, axis, k * spacing));
  const values = line.map(formula);
  const highest = bestBy(line.keys(), (k) => Math.abs(values[k]))!;
  const shares = values.map((value) => value / values[highest]);
  let [first, last] = [highest, highest];
  while (shares[first - 1] > 0.5) first--;
  while (shares[last + 1] > 0.5) last++;
  const middle = (first + last) >> 1;
  const [place, peak] = [line[shares[middle] > 0.999 ? middle : highest], Math.abs(values[highest])];
  const bends = shares.slice(2).map((share, k) => (share - 2 * shares[k + 1] + shares[k]) ** 2);
  const ratio = sum(bends) / sum(shares.map((share) => share ** 2));
  return {
    peak,
    place: peak < 0.999 * Math.abs(formula(through)) ? through : place,
    wavenumber: (TAIL * ratio ** 0.25) / spacing || 0,
    width: (last + 1 - first) * spacing,
  };
}

/** The strongest one, in the box or on a side. A first round over the axes finds its middle, and a second measures it. */
export function featureOf(frame: BoxFrame, formula: Formula, side?: Side): Feature {
  let place = bestBy(placesIn(frame, IN_BOX, side), (own) => Math.abs(formula(own)))!;
  const axes = [...frame.lengths.keys()].filter((axis) => axis !== side?.axis);
  for (const axis of axes) ({ place } = along(frame, formula, place, axis));
  const lines = axes.map((axis) => along(frame, formula, place, axis));
  return {
    peak: Math.abs(formula(place)),
    place,
    wavenumber: largest(lines.map(({ wavenumber }) => wavenumber)),
    width: smallest(lines.map(({ width }, k) => (width < frame.lengths[axes[k]] ? width : Infinity))),
  };
}
