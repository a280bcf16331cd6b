/** Galerkin's method on cubic Hermite elements. Its condition number grows as the fourth power of their number. */
import { largest, range, sum } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { endValue } from '../chebyshev/series';
import { addEntry, addForm, emptyForm, unknownAt, type Form } from '../direct/equations';
import type { Derivatives } from '../direct/errors';
import { jointEquations } from '../direct/joints';
import type { Segmented } from '../direct/segments';
import {
  cellsOf,
  cubicsOn,
  derivativesOn,
  POINT_COUNT,
  sampled,
  seriesOf,
  stressesOf,
  termsOn,
  workOf,
  type Grid,
  type Values,
} from './cells';

/**
 * For the value and the scaled slope at each node.
 * @param rowScales those of other equations on this grid, if these are to be compared with them row by row
 */
export function standardEquations(
  problem: Segmented,
  grid: Grid,
  rowScales?: readonly number[],
): { forms: Form[]; scales: readonly number[] } {
  const bySegment = cellsOf(problem, grid);
  const tested = range(2 * sum(grid.map(({ length }) => length))).map(() => emptyForm());
  for (const cell of bySegment.flat()) {
    const [cubics, terms, source] = [cubicsOn(cell), termsOn(cell), sampled(cell, cell.segment.source)];
    const stresses = cubics.map((cubic) => stressesOf(terms, cubic));
    cubics.forEach((cubic, shape) => {
      const row = tested[2 * cell.node + shape];
      stresses.forEach((own, other) => addEntry(row, 2 * cell.node + other, workOf(cell, own, cubic)));
      row.constant += workOf(cell, [source], cubic);
    });
    // u″ jumps at the nodes within a segment, which belongs to u‴.
    for (const { values } of terms.filter(({ trial }) => trial === 3))
      for (const side of [0, 1].filter((own) =>
        own ? cell.to < cell.segment.to : cell.from > cell.segment.from,
      )) {
        const atNode = (own: Values): number => endValue(seriesOf(own), 2 * side - 1);
        cubics.forEach((cubic, shape) =>
          addEntry(
            tested[2 * (cell.node + side)],
            2 * cell.node + shape,
            (1 - 2 * side) * atNode(values) * atNode(cubic[2]),
          ),
        );
      }
  }
  const joints = jointEquations(problem, (segment, side, order) => {
    const { node, spacings } = bySegment[segment].at(-side)!;
    const [index, scale] = [2 * (node + side) + order, order ? spacings[side] : 1];
    return { value: unknownAt(index, 1 / scale), force: () => addForm(emptyForm(), scale, tested[index]) };
  });
  const inside = bySegment.flatMap((cells) =>
    tested.slice(2 * cells[0].node + 2, 2 * cells.at(-1)!.node + 2),
  );
  const rows = [...inside, ...joints];
  // Powers of two bring the rows to one size, and round nothing.
  const scales =
    rowScales ?? rows.map(({ values }) => 2 ** -Math.round(Math.log2(largest(values.map(Math.abs)))));
  return { forms: rows.map((form, k) => addForm(emptyForm(), scales[k], form)), scales };
}

export function standardDerivatives(problem: Segmented, grid: Grid, x: Float64Array): Derivatives {
  return derivativesOn(cellsOf(problem, grid).flat(), problem.unit, (cell) => {
    const derivatives = range(4).map(() => new Float64Array(POINT_COUNT));
    cubicsOn(cell).forEach((cubic, shape) =>
      derivatives.forEach((values, order) => addScaled(values, x[2 * cell.node + shape], cubic[order])),
    );
    return derivatives;
  });
}
