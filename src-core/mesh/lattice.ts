import { permutations, range, remembered } from '../algebra/collections';

export interface Lattice {
  /** Barycentric coordinates. */
  points: number[][];
  simplices: number[][];
}

/** +1 for an even permutation, −1 for an odd one. */
export function parity(order: readonly number[]): number {
  return order.reduce(
    (sign, a, i) => order.slice(i + 1).reduce((inner, b) => (a > b ? -inner : inner), sign),
    1,
  );
}

/** Freudenthal's: the simplex is n ≥ y₁ ≥ … ≥ y_d ≥ 0, and each part walks across a unit cube along its axes. */
function subdivide(dimension: number, parts: number): Lattice {
  const indices = new Map<string, number>();
  const lattice: Lattice = { points: [], simplices: [] };
  const weightsOf = (y: number[]): number[] => [parts, ...y].map((value, k) => (value - (y[k] ?? 0)) / parts);
  const orders = permutations(range(dimension));
  for (let cube = 0; cube < parts ** dimension; cube++) {
    const start = range(dimension).map((axis) => Math.floor(cube / parts ** axis) % parts);
    for (const order of orders) {
      const walk = range(dimension + 1).map((steps) =>
        weightsOf(start.map((y, axis) => y + Number(order.indexOf(axis) < steps))),
      );
      if (walk.some((weights) => weights.some((weight) => weight < 0))) continue;
      const corners = walk.map((weights) =>
        remembered(indices, weights.join(), () => lattice.points.push(weights) - 1),
      );
      lattice.simplices.push(parity(order) > 0 ? corners : [corners[1], corners[0], ...corners.slice(2)]);
    }
  }
  return lattice;
}

const known = new Map<string, Lattice>();

/** A simplex with each edge cut in `parts`, keeping its orientation. Tetrahedra conform if their corners are sorted. */
export function latticeOf(corners: number, parts: number): Lattice {
  return remembered(known, `${corners} ${parts}`, () => subdivide(corners - 1, parts));
}
