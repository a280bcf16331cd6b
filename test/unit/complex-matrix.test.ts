import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { addMultiple, entriesOf, lengthOf } from '../../src-core/algebra/complex';
import { complexLu, ComplexMatrix, complexSparseLu } from '../../src-core/algebra/complex-matrix';
import { ComplexTriplets } from '../../src-core/algebra/complex-triplets';
import { withResources } from '../../src-core/algebra/resources';
import { randomVector } from '../support/spectra';

const random = (size) => ({ re: randomVector(size), im: randomVector(size, 2) });
const difference = (found, exact) => lengthOf(addMultiple(found, [-1, 0], exact)) / lengthOf(exact);

/** Finite differences on a cube of points, with a drift that makes them unsymmetric. */
function grid(side, diagonal, drift) {
  const entries = new ComplexTriplets(side ** 3, side ** 3);
  for (const point of range(side ** 3)) {
    entries.add(point, point, diagonal);
    for (const step of [1, side, side * side].filter((own) => Math.floor(point / own) % side > 0)) {
      entries.add(point, point - step, [-1, 0.01 * Math.sin(point) + drift]);
      entries.add(point - step, point, [-1, 0.01 * Math.sin(point)]);
    }
  }
  return entries;
}

describe('a dense complex matrix', () => {
  it('multiplies, and solves', () =>
    withResources(({ own }) => {
      const [entries, x, matrix] = [grid(5, [0.1, 0.2], 0.7), random(125), own(new ComplexMatrix(125, 125))];
      matrix.addEntries(entries);
      expect(difference(matrix.applyTransposed(x), entries.applyTransposed(x))).toBeLessThan(1e-14);
      expect(entriesOf(matrix.diagonal())).toEqual(range(125).map(() => [0.1, 0.2]));
      const rhs = matrix.apply(x);
      expect(difference(own(complexLu(matrix)).solve(rhs), x)).toBeLessThan(1e-11);
    }));

  it('takes a transposed block, without its negative indices', () =>
    withResources(({ own }) => {
      const [block, matrix, entries] = [
        own(new ComplexMatrix(3, 2)),
        own(new ComplexMatrix(2, 2)),
        new ComplexTriplets(3, 2),
      ];
      range(6).forEach((k) => entries.add(k >> 1, k & 1, [k + 1, 1]));
      block.addEntries(entries);
      matrix.addBlock(block, Int32Array.of(1, 0), Int32Array.of(0, -1, 1), [0, 1], true);
      expect([0, 1].flatMap((row) => entriesOf(matrix.row(row)))).toEqual([
        [-1, 2],
        [-1, 6],
        [-1, 1],
        [-1, 5],
      ]);
    }));
});

describe('a sparse complex factorisation', () => {
  it.each([
    ['symmetric and indefinite', grid(14, [5, -0.01], 0)],
    ['unsymmetric', grid(14, [5, -0.01], 0.3)],
    ['zero on its diagonal', grid(8, [0, 0], 0)],
    ['a single entry', grid(1, [0, 2], 0)],
  ])('solves a system that is %s', (_, entries) => {
    const x = random(entries.rows);
    const solution = withResources(({ own }) => own(complexSparseLu(entries)).solve(entries.apply(x)));
    expect(difference(solution, x)).toBeLessThan(1e-9);
  });

  it('refuses a matrix with an empty row', () => {
    const entries = new ComplexTriplets(2, 2);
    entries.add(0, 0, [1, 0]);
    expect(() => complexSparseLu(entries)).toThrow(/singular/);
  });
});
