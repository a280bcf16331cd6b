import { bestBy, range } from '../algebra/collections';

export interface Height {
  /** Barycentric coordinates. */
  at: number[];
  value: number;
}

const [FINEST_REACH, MOST_MOVES] = [1e-5, 80];

/**
 * A pattern search within a simplex, along its edges' directions. A peak lies between the points of any lattice, and
 * the lattices of a mesh and of its halving share points, so that they would agree on a value that is too low.
 */
export function climbed<Start extends Height>(
  start: Start,
  firstReach: number,
  heightsAt: (places: number[][]) => ArrayLike<number>,
): Start {
  let best = start;
  for (let [reach, moves] = [firstReach, 0]; reach > FINEST_REACH && moves < MOST_MOVES; moves++) {
    const { at } = best;
    const around = at.flatMap((weight, from) =>
      range(at.length).flatMap((to) => {
        const move = Math.min(reach, weight);
        return to === from || !move ? [] : [at.with(from, weight - move).with(to, at[to] + move)];
      }),
    );
    const heights = heightsAt(around);
    const next = bestBy(around.keys(), (k) => heights[k])!;
    if (heights[next] > best.value) best = { ...best, at: around[next], value: heights[next] };
    else reach /= 3;
  }
  return best;
}
