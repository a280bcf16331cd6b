/**
 * Hermite elements that are integrated four times (Mohr, Nakatsukasa and Urzúa-Torres 2021). The cubics stand for
 * g = (c u″)″, and test the equation, so the matrix L̃ for them is the mass matrix plus a compact part.
 *
 * L̃ is dense, since u is a running sum of g. Here the sums u, u′, M = c u″ and V = M′ at each node stay unknowns
 * beside g. That is the same solution from a banded system, which differences nothing and so loses no digits.
 */
import { range, sum } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { addAt, addScaled, restricted } from '../../algebra/vectors';
import { endValue, seriesDerivative } from '../chebyshev/series';
import {
  addEntry,
  addForm,
  emptyForm,
  Equations,
  unknownAt,
  type Form,
  type Mapping,
} from '../direct/equations';
import type { Derivatives } from '../direct/errors';
import { jointEquations, withLeadingPartHeld, type Trace } from '../direct/joints';
import type { Segmented } from '../direct/segments';
import {
  cellsOf,
  cubicsOn,
  derivativesOn,
  integralOver,
  integrated,
  POINT_COUNT,
  sampled,
  seriesOf,
  stressesOf,
  termsOn,
  workOf,
  type Cell,
  type Grid,
  type Values,
} from './cells';

/**
 * Whether g and its slope are unknowns at the ends of segments, or vanish there as in the paper. Clamped cubics cannot
 * match a load at an end, which costs 3½ orders of convergence.
 */
export type HermiteEnds = 'free' | 'clamped';

/** At each node: u, u′, M, V, and then g and its slope. */
const [STRIDE, SUMS, MOMENT, SHEAR] = [6, 4, 2, 3];

/** Of the sums at a cell's first node, and of g at both. */
const columnsOf = ({ node }: Cell): number[] => [0, 1, 2, 3, 4, 5, 10, 11].map((k) => STRIDE * node + k);

interface Fields {
  /** u to u‴. */
  derivatives: Values[];
  /** Of the four sums. */
  slopes: Values[];
}

/** For the values of the unknowns in `columnsOf`. */
function fieldsOn(cell: Cell, cubics: readonly Values[][]): (local: number[]) => Fields {
  const { terms, halfWidth } = cell.segment;
  const leading = terms[0].coefficient;
  const [c, slopeOfC] = [sampled(cell, leading), sampled(cell, seriesDerivative(leading, 1 / halfWidth))];
  return (local) => {
    const g = new Float64Array(POINT_COUNT);
    cubics.forEach(([values], shape) => addScaled(g, local[SUMS + shape], values));
    const shear = integrated(cell, g, local[SHEAR]);
    const [curvature, third] = [integrated(cell, shear, local[MOMENT]), new Float64Array(POINT_COUNT)];
    for (let p = 0; p < POINT_COUNT; p++) {
      curvature[p] /= c[p];
      third[p] = (shear[p] - slopeOfC[p] * curvature[p]) / c[p];
    }
    const slope = integrated(cell, curvature, local[1]);
    return {
      derivatives: [integrated(cell, slope, local[0]), slope, curvature, third],
      slopes: [slope, curvature, shear, g],
    };
  };
}

/** What integration by parts leaves of the lower terms at one end of a cell, beside φ and φ′. */
function lowerFluxes({ halfWidth }: Cell, stresses: (Values | undefined)[], end: number): number[] {
  const [, force, moment] = range(3).map((order) =>
    seriesOf(stresses[order] ?? new Float64Array(POINT_COUNT)),
  );
  return [
    endValue(force, end) - endValue(seriesDerivative(moment, 1 / halfWidth), end),
    endValue(moment, end),
  ];
}

export class IntegratedElements {
  readonly forms: Form[];
  /** The unknowns of g, which are those of L̃. Their equations come first, in the same order. */
  readonly loads: Int32Array;
  private readonly cells: Cell[][];
  private readonly spacings: Float64Array;
  /** What ties the sums to g. */
  private readonly links: Form[] = [];

  constructor(
    private readonly problem: Segmented,
    grid: Grid,
    ends: HermiteEnds,
  ) {
    this.cells = cellsOf(problem, grid);
    // (g, φ) + the lower terms − (f, φ), by node and function; and what to take off it at the ends of segments.
    const [tested, parted] = [
      range(2 * sum(grid.map(({ length }) => length))).map(() => emptyForm()),
      new Map<number, Form>(),
    ];
    for (const cells of this.cells)
      cells.forEach((cell, k) => {
        const sides = range(2).filter((side) => k === side * (cells.length - 1));
        for (const side of sides)
          for (const order of [0, 1]) parted.set(2 * (cell.node + side) + order, emptyForm());
        this.addCell(cell, tested, sides, parted);
      });
    const columnOf = (index: number): number => STRIDE * (index >> 1) + SUMS + (index % 2);
    const kept = [...tested.keys()].filter((index) => ends === 'free' || !parted.has(index));
    if (ends === 'clamped') for (const index of parted.keys()) this.links.push(unknownAt(columnOf(index)));
    const spacings = this.cells.flatMap((cells) => [
      cells[0].spacings[0],
      ...cells.map((cell) => cell.spacings[1]),
    ]);
    this.loads = Int32Array.from(kept, columnOf);
    this.spacings = Float64Array.from(kept, (index) => spacings[index >> 1]);
    this.forms = [
      ...kept.map((index) =>
        parted.has(index) ? addForm(parted.get(index)!, 1, tested[index]) : tested[index],
      ),
      ...this.links,
      ...jointEquations(problem, (segment, side, order) => {
        const { node, value, force } = this.traceOf(segment, side, order);
        return { value, force: () => addForm(force(), order ? spacings[node] : 1, tested[2 * node + order]) };
      }),
    ];
  }

  derivativesOf(x: Float64Array): Derivatives {
    return derivativesOn(
      this.cells.flat(),
      this.problem.unit,
      (cell) => fieldsOn(cell, cubicsOn(cell))(columnsOf(cell).map((column) => x[column])).derivatives,
    );
  }

  /**
   * L̃ and its inverse, given the equations in `forms`. Where cells differ, the cubics are scaled to equal norms.
   * In the first, the sums meet the supports by the leading part alone, which they always can.
   */
  reduced(equations: Equations, resources: Resources): { matrix: Mapping; inverse: Mapping } {
    const { loads, spacings, links } = this;
    const mean = sum(spacings) / spacings.length;
    const summing = new Equations(
      [
        ...Array.from(loads, (column) => unknownAt(column)),
        ...links,
        ...jointEquations(withLeadingPartHeld(this.problem), (...place) => this.traceOf(...place)),
      ],
      resources,
    ).inverse;
    const rows = loads.map((_, k) => k);
    const between =
      (from: Int32Array, to: Int32Array, power: number, map: Mapping['apply']): Mapping['apply'] =>
      (v) => {
        const weighted = (own: Float64Array): Float64Array =>
          own.map((value, k) => value * (spacings[k] / mean) ** power);
        return weighted(restricted(map(addAt(new Float64Array(equations.size), from, 1, weighted(v))), to));
      };
    return {
      matrix: {
        apply: between(rows, rows, -0.5, (v) => equations.apply(summing.apply(v))),
        applyTransposed: between(rows, rows, -0.5, (v) =>
          summing.applyTransposed(equations.applyTransposed(v)),
        ),
      },
      inverse: {
        apply: between(rows, loads, 0.5, equations.inverse.apply),
        applyTransposed: between(loads, rows, 0.5, equations.inverse.applyTransposed),
      },
    };
  }

  /** With the force of the leading part: ∫ M φ″ = [M φ′ − V φ] + ∫ g φ. */
  private traceOf(segment: number, side: number, order: number): Trace & { node: number } {
    const node = this.cells[segment].at(-side)!.node + side;
    return {
      node,
      value: unknownAt(STRIDE * node + order),
      force: () => unknownAt(STRIDE * node + (order ? MOMENT : SHEAR), (2 * side - 1) * (order ? 1 : -1)),
    };
  }

  private addCell(cell: Cell, tested: Form[], sides: number[], parted: Map<number, Form>): void {
    const [cubics, columns, lower] = [cubicsOn(cell), columnsOf(cell), termsOn(cell).slice(1)];
    const [fieldsOf, source] = [fieldsOn(cell, cubics), sampled(cell, cell.segment.source)];
    const links = range(SUMS).map((k) =>
      addForm(unknownAt(columns[k] + STRIDE, -1), 1, unknownAt(columns[k])),
    );
    columns.forEach((column, place) => {
      const { derivatives, slopes } = fieldsOf(columns.map((_, k) => +(k === place)));
      links.forEach((link, k) => addEntry(link, column, integralOver(cell, slopes[k])));
      const stresses = stressesOf(lower, derivatives);
      stresses[0] = stresses[0] ? addScaled(stresses[0], 1, slopes[SHEAR]) : slopes[SHEAR];
      cubics.forEach((cubic, shape) =>
        addEntry(tested[2 * cell.node + shape], column, workOf(cell, stresses, cubic)),
      );
      for (const side of sides)
        lowerFluxes(cell, stresses, 2 * side - 1).forEach((flux, order) =>
          addEntry(
            parted.get(2 * (cell.node + side) + order)!,
            column,
            ((1 - 2 * side) * flux) / (order ? cell.spacings[side] : 1),
          ),
        );
    });
    cubics.forEach(
      (cubic, shape) => (tested[2 * cell.node + shape].constant += workOf(cell, [source], cubic)),
    );
    this.links.push(...links);
  }
}
