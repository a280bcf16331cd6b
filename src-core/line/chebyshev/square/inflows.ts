/** What enters the square through each side. */
import { sum } from '../../../algebra/collections';
import { inner } from '../../../algebra/vectors';
import type { SquareSystem } from './galerkin';
import { alongSide } from './samples';

/**
 * Through a side with a value it is the weak form's residual, which converges far sooner than a slope, and balances the
 * sources exactly. Where two such sides meet, the residual of the narrowest function at the corner belongs to both,
 * and only that is shared out by the slopes.
 */
export function inflowsOf(system: SquareSystem, table: Float64Array): number[] {
  const { axes, samples } = system;
  const [reactions, fluxes] = [system.reactionsOf(table), system.fluxesOf(table)];
  const [rows, columns] = axes.map(({ points }) => points.length);
  /** By axis and end: the polynomial of least norm that is 1 there and 0 at the other end. */
  const peaks = axes.map((axis) =>
    [0, 1].map((end) => {
      const coefficients = axis.nearest(new Float64Array(axis.points.length), [1 - end, end]);
      return {
        coefficients,
        weighted: axis.valuesOf(coefficients).map((value, k) => value * axis.weights[k]),
      };
    }),
  );
  const onSide = (side: number): Float64Array =>
    Float64Array.from(system.placesOn(side), (place) => reactions[place]);
  /** n·A∇u. The points fall, so those at −1 come last. */
  const slopesOn = (side: number): Float64Array =>
    side < 2
      ? new Float64Array(columns).map((_, j) => (side ? fluxes[0][j] : -fluxes[0][(rows - 1) * columns + j]))
      : new Float64Array(rows).map((_, i) =>
          side > 2 ? fluxes[1][i * columns] : -fluxes[1][(i + 1) * columns - 1],
        );

  const inflows = samples.sides.map(({ value, supply, transfer }, side) => {
    if (value) return sum(onSide(side).subarray(0, 2));
    const [{ weights }, trace] = [axes[alongSide(side)], system.traceOf(table, side)];
    return sum(weights.map((weight, k) => weight * ((supply?.[k] ?? 0) - (transfer?.[k] ?? 0) * trace[k])));
  });
  for (const ends of [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]) {
    if (system.valuesAtCorner(ends).length < 2) continue;
    const sides = [ends[0], 2 + ends[1]];
    const own = [0, 1].map((axis) => peaks[1 - axis][ends[1 - axis]]);
    const tested = sides.map((side, axis) => inner(onSide(side), own[axis].coefficients));
    const shared = sum(tested) - reactions[ends[0] * axes[1].size + ends[1]];
    const bySlopes = sides.map((side, axis) => inner(slopesOn(side), own[axis].weighted));
    sides.forEach(
      (side, axis) => (inflows[side] += bySlopes[axis] + (shared - sum(bySlopes)) / 2 - tested[axis]),
    );
  }
  return inflows;
}
