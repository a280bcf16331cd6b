/**
 * A macro-element's mixed problem. Where it is held, by the skeleton or by a support, its trace is given: as moments
 * against ν with Neumann bases, and as coefficients with Dirichlet bases. Elsewhere its traction is given.
 */
import { addAt, addScaled, indicesFrom, inner, restricted, scaled } from '../../algebra/vectors';
import type { DenseMatrix } from '../../native/addon';
import type { LocalMap } from './forms';
import { complementOf, spending, type Matrices } from './matrices';
import type { OwnSurface } from './surface';

export interface Cauchy {
  trace: Float64Array;
  flux: Float64Array;
}

export interface Condensed {
  /** For each column of given traces, the forces that do work on them. The new matrix belongs to `matrices`. */
  forces(given: DenseMatrix, matrices: Matrices): DenseMatrix;
  /** The `traction` vanishes where the element is held. */
  solve(given: Float64Array, traction: Float64Array): { forces: Float64Array; cauchy(): Cauchy };
}

/**
 * Uλ + MRc = g on the held tractions, with (MR)ᵀλ = 0, where R are the rigid motions. The multiplier c keeps λ in
 * balance as the paper's constrained basis does, and is the motion of its (6.40).
 */
export function withNeumannBases(
  surface: OwnSurface,
  { matrix, partner }: LocalMap,
  held: Int32Array,
  lasting: Matrices,
): Condensed {
  const [{ traces: motions }, count] = [surface.rigid(), held.length];
  const size = count + motions.length;
  // Panels at a singular corner are smaller than others by many orders, which would mislead the pivoting.
  const scales = restricted(matrix.diagonal(), held).map((entry) => 1 / Math.sqrt(Math.abs(entry)));
  const weighted = (vector: Float64Array): Float64Array => vector.map((value, k) => value * scales[k]);
  const moments = motions.map((motion) => surface.mass().addProduct(new Float64Array(matrix.rows), motion));
  const borders = moments.map((own) => weighted(restricted(own, held)));
  const weights = borders.map((border) => 1 / Math.sqrt(inner(border, border)));
  const padded = (head: Float64Array, tail: number[] = []): Float64Array => {
    const vector = new Float64Array(size);
    vector.set(head);
    vector.set(tail, count);
    return vector;
  };
  const factor = lasting.lu(
    lasting.fromRows(size, size, (row) =>
      row < count
        ? padded(
            scaled(weighted(restricted(matrix.row(held[row]), held)), scales[row]),
            borders.map((border, k) => weights[k] * border[row]),
          )
        : padded(scaled(borders[row - count], weights[row - count])),
    ),
  );
  return {
    forces(given, matrices) {
      const sides = matrices.zeros(size, given.columns);
      scales.forEach((scale, row) => sides.addToRow(row, scale, given.row(row)));
      factor.divide(sides);
      return spending(sides, () =>
        matrices.fromRows(count, given.columns, (row) => scaled(sides.row(row), scales[row])),
      );
    },
    solve(given, traction) {
      const found = factor.solve(
        padded(
          weighted(addScaled(given.slice(), -1, restricted(matrix.apply(traction), held))),
          moments.map((own, k) => -weights[k] * inner(own, traction)),
        ),
      );
      const forces = weighted(found.subarray(0, count));
      return {
        forces,
        cauchy() {
          const flux = addAt(traction.slice(), held, 1, forces);
          const trace = partner(flux);
          motions.forEach((motion, k) => addScaled(trace, weights[k] * found[count + k], motion));
          return { trace, flux };
        },
      };
    },
  };
}

/** Su = Mᵀψ on the traces that are not held, which are eliminated as in (6.72). `loaded` are the given tractions. */
export function withDirichletBases(
  surface: OwnSurface,
  { matrix, partner }: LocalMap,
  held: Int32Array,
  loaded: Int32Array,
  lasting: Matrices,
): Condensed {
  const free = complementOf(held, matrix.rows);
  const factor = free.length ? lasting.lu(lasting.block(matrix, free, free)) : undefined;
  return {
    forces(given, matrices) {
      const all = matrices.zeros(matrix.rows, given.columns);
      held.forEach((dof, row) => all.addToRow(dof, 1, given.row(row)));
      const rowsTimes = (rows: Int32Array): DenseMatrix =>
        spending(matrices.block(matrix, rows, indicesFrom(0, matrix.rows)), (own) =>
          matrices.product(own, all),
        );
      if (factor) {
        const rest = rowsTimes(free);
        factor.divide(rest);
        free.forEach((dof, row) => all.addToRow(dof, -1, rest.row(row)));
      }
      return spending(all, () => rowsTimes(held));
    },
    solve(given, traction) {
      const load = surface.mass().addProduct(new Float64Array(matrix.rows), traction, true);
      const trace = addAt(new Float64Array(matrix.rows), held, 1, given);
      const excess = (): Float64Array => addScaled(matrix.apply(trace), -1, load);
      if (factor) addAt(trace, free, -1, factor.solve(restricted(excess(), free)));
      return {
        forces: restricted(excess(), held),
        cauchy() {
          const flux = partner(trace);
          for (const dof of loaded) flux[dof] = traction[dof];
          return { trace, flux };
        },
      };
    },
  };
}
