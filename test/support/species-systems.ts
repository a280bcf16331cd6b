/** Systems of species on a grid, for the solvers alone. */
import { range } from '../../src-core/algebra/collections';
import { addProduct, patternOf, placeOf } from '../../src-core/algebra/pattern';
import type { SpeciesSystem } from '../../src-core/coupling/species/system';

/** −Δu + b uₓ + cu on n × n squares that are cut in two, with u given on x = 0 unless it is `closed`. */
export function gridSystem(n, species, links = []): SpeciesSystem {
  const [size, h] = [(n + 1) ** 2, 1 / n];
  const dofs = Int32Array.from(
    range(n * n).flatMap((k) => [1, 0, n + 2, n + 1, n + 2, 0].map((step) => k + Math.floor(k / n) + step)),
  );
  const pattern = patternOf(size, [{ dofs, count: 3 }]);
  const assembled = (entry) => {
    const values = new Float64Array(pattern.columns.length);
    for (let k = 0; k < dofs.length; k++)
      for (let j = 0; j < 3; j++)
        values[placeOf(pattern, dofs[k], dofs[k - (k % 3) + j])] += entry(k % 3, j, k % 6 < 3 ? 1 : -1);
    return values;
  };
  const mass = assembled((i, j) => (h * h * (i === j ? 2 : 1)) / 24);
  const stiffness = assembled((i, j) => [2, -1, -1, -1, 1, 0, -1, 0, 1][3 * i + j] / 2);
  const convection = assembled((_, j, side) => (side * h * [1, -1, 0][j]) / 6);
  return {
    size,
    pattern,
    mass,
    species: species.map(({ b = 0, c = 0, closed = false }) => {
      const matrix = stiffness.map((value, k) => value + b * convection[k] + c * mass[k]);
      const fixed = new Uint8Array(size).map((_, i) => Number(!closed && i % (n + 1) === 0));
      return { matrix, fixed, outside: 1, principal: () => stiffness, meanFlow: () => matrix };
    }),
    reactions: links.map(([row, column, rate]) => ({
      row,
      column,
      weights: new Float64Array(size).map((_, i) => rate * (1 + 0.2 * Math.sin((3 * i) / size))),
    })),
  };
}

/** By the definition, and without the crate's sparse products. */
export function productOf({ size, pattern, species, mass, reactions, exterior }: SpeciesSystem, x) {
  const y = new Float64Array(x.length);
  const of = (vector, s) => vector.subarray(s * size, (s + 1) * size);
  for (const { row, column, weights } of reactions)
    addProduct(
      of(y, row),
      1,
      pattern,
      mass,
      weights.map((weight, i) => weight * x[column * size + i]),
    );
  species.forEach(({ matrix, fixed, outside }, s) => {
    const own = addProduct(of(y, s), 1, pattern, matrix, of(x, s));
    exterior?.matrix
      .apply(Float64Array.from(exterior.dofs, (dof) => x[s * size + dof]))
      .forEach((value, k) => (own[exterior.dofs[k]] += outside * value));
    fixed.forEach((isFixed, i) => isFixed && (own[i] = 0));
  });
  return y;
}
