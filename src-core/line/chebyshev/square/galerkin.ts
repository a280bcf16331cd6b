/**
 * Galerkin's method with one polynomial on the square, preconditioned by constant coefficients (Gilles and Townsend
 * 2019). They hold all sides at zero; here each has its own condition. Tables are by the functions of the two axes.
 */
import { largest, range, smallest, sum } from '../../../algebra/collections';
import { addScaled, ARRAYS, inner, scaled } from '../../../algebra/vectors';
import { iterate, type KrylovSolver } from '../iteration';
import { sylvesterSolver, type Pencil } from './adi';
import { Axis } from './axis';
import type { SquareSeries } from './polynomial';
import { alongSide, linearised, sampled, type Samples, type SquareProblem } from './samples';
import { alongBoth, BAND, bandedSum } from './tables';

export interface SquareOptions {
  /** The relative error in energy to aim for. */
  tolerance: number;
  solver: KrylovSolver;
  restart?: number;
  onStep?(share: number): void;
}

export interface SquareSolution {
  table: Float64Array;
  iterations: number;
  residuals: number[];
  converged: boolean;
}

/** A preconditioner needs no more. */
const ADI_TOLERANCE = 1e-2;

function times(
  a: Float64Array,
  b: Float64Array,
  total: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let k = 0; k < a.length; k++) total[k] += a[k] * b[k];
  return total;
}

export class SquareSystem {
  readonly axes: Axis[];
  readonly samples: Samples;
  /** Has the given values. */
  readonly start: Float64Array;
  private readonly ofSource: Float64Array;
  private readonly fixed: number[];

  constructor(
    private readonly problem: SquareProblem,
    degrees: readonly number[],
  ) {
    this.axes = degrees.map((degree) => new Axis(degree));
    const { source, sides } = (this.samples = sampled(problem, this.axes));
    this.ofSource = source ? this.momentsOf(source) : new Float64Array(this.axes[0].size * this.axes[1].size);
    this.start = this.lifting();
    this.fixed = [...new Set(sides.flatMap(({ value }, side) => (value ? this.placesOn(side) : [])))];
  }

  /** Of the coefficients that make up the trace on a side. */
  placesOn(side: number): number[] {
    const columns = this.axes[1].size;
    return range(this.axes[alongSide(side)].size).map((k) =>
      side < 2 ? side * columns + k : k * columns + side - 2,
    );
  }

  /** Its values at the points. */
  traceOf(table: Float64Array, side: number): Float64Array {
    return this.axes[alongSide(side)].valuesOf(
      Float64Array.from(this.placesOn(side), (place) => table[place]),
    );
  }

  /** At the points; with an axis, of the derivative along that. */
  valuesOf(table: Float64Array, axis?: number): Float64Array {
    const [first, second] = this.axes.map((own, k) => (row: Float64Array) => own.valuesOf(row, k === axis));
    return alongBoth(table, this.axes[0].size, first, second);
  }

  seriesOf(table: Float64Array): SquareSeries {
    const [first, second] = this.axes.map((own) => (row: Float64Array) => own.seriesOf(row));
    return { rows: this.axes[0].size, coefficients: alongBoth(table, this.axes[0].size, first, second) };
  }

  /** A∇u at the points. */
  fluxesOf(table: Float64Array): Float64Array[] {
    const [{ diffusion }, slopes] = [this.samples, [0, 1].map((axis) => this.valuesOf(table, axis))];
    return slopes.map((slope, axis) =>
      times(diffusion[axis]!, slope, diffusion[2] && times(diffusion[2], slopes[1 - axis])),
    );
  }

  /** The weak form against every function, also those on sides with a value. */
  applied(table: Float64Array): Float64Array {
    const [{ reaction, sides }, [across, up]] = [this.samples, this.fluxesOf(table)];
    const image = addScaled(this.momentsOf(across, 0), 1, this.momentsOf(up, 1));
    if (reaction) addScaled(image, 1, this.momentsOf(times(reaction, this.valuesOf(table))));
    sides.forEach(
      ({ transfer }, side) =>
        transfer && this.addOnSide(image, side, times(transfer, this.traceOf(table, side))),
    );
    return image;
  }

  /** The weak form less the load. Against the functions on sides with a value, it is what those supply. */
  reactionsOf(table: Float64Array): Float64Array {
    const reactions = addScaled(this.applied(table), -1, this.ofSource);
    this.samples.sides.forEach(
      ({ supply }, side) => supply && this.addOnSide(reactions, side, scaled(supply, -1)),
    );
    return reactions;
  }

  residualOf(table: Float64Array): Float64Array {
    return this.freed(scaled(this.reactionsOf(table), -1));
  }

  /** Takes the sides' supplies about this state from now on. */
  linearise(table: Float64Array): void {
    this.problem.sides.forEach((condition, side) => {
      if ('supply' in condition)
        this.samples.sides[side] = linearised(
          condition,
          this.axes[alongSide(side)],
          this.traceOf(table, side),
        );
    });
  }

  preconditioner(): (load: Float64Array) => Float64Array {
    return sylvesterSolver(this.pencils(), ADI_TOLERANCE);
  }

  /** Of the problem with mean coefficients, which separates. */
  pencils(): Pencil[] {
    const { diffusion, reaction, sides } = this.samples;
    const decay = reaction ? Math.abs(this.meanOf(reaction)) : 0;
    return this.axes.map(({ stiffness, mass }, axis) => {
      const own = bandedSum(scaled(stiffness, this.meanOf(diffusion[axis]!)), decay / 2, mass);
      const ends = sides.slice(2 * axis, 2 * axis + 2);
      ends.forEach(({ transfer }, end) => {
        if (transfer) own[end * BAND] += inner(this.axes[1 - axis].weights, transfer.map(Math.abs)) / 2;
      });
      return { stiffness: own, mass, fixed: [0, 1].filter((end) => ends[end].value) };
    });
  }

  solve({ tolerance, solver, restart = 200, onStep }: SquareOptions, start = this.start): SquareSolution {
    const { diffusion } = this.samples;
    const system = {
      space: ARRAYS,
      applied: (table: Float64Array) => this.freed(this.applied(table)),
      preconditioned: this.preconditioner(),
    };
    // The error in energy may be the residual times the root of the contrast.
    const contrast = largest([diffusion[0], diffusion[1]].map((own) => largest(own) / smallest(own)));
    const reduction = Math.max(tolerance / Math.sqrt(contrast), 1e-13);
    const residuals: number[] = [];
    const { solution, iterations, converged } = iterate(solver, system, this.residualOf(start), {
      target: (first) => reduction * first,
      maxIterations: Math.min(Math.max(Math.round(3e7 / start.length), 100), 3000),
      restart,
      onResidual(share) {
        residuals.push(residuals.length ? share : 1);
        onStep?.(Math.min(Math.max(Math.log(residuals.at(-1)!) / Math.log(reduction), 0), 1));
      },
    });
    return { table: addScaled(solution, 1, start), iterations, residuals, converged };
  }

  /** The values that sides give a corner, by its ends of s and of t. */
  valuesAtCorner(ends: readonly number[]): number[] {
    return [0, 1].flatMap(
      (axis) => this.samples.sides[2 * axis + ends[axis]].value?.at(ends[1 - axis] - 1) ?? [],
    );
  }

  /** It is level where the given values are, so that a large offset leaves no large residual. */
  private lifting(): Float64Array {
    const [table, columns] = [new Float64Array(this.ofSource.length), this.axes[1].size];
    const given = range(4).map((corner) => this.valuesAtCorner([corner >> 1, corner & 1]));
    given.forEach((own, corner) => {
      const values = own.length ? own : given.flat();
      table[(corner >> 1) * columns + (corner & 1)] = values.length
        ? sum(values) / values.length
        : (this.problem.typicalValue ?? 0);
    });
    this.samples.sides.forEach(({ value }, side) => {
      const places = this.placesOn(side);
      const trace = value && this.axes[alongSide(side)].nearest(value, [table[places[0]], table[places[1]]]);
      trace?.forEach((coefficient, k) => (table[places[k]] = coefficient));
    });
    return table;
  }

  private freed(table: Float64Array): Float64Array {
    for (const place of this.fixed) table[place] = 0;
    return table;
  }

  private meanOf(values: Float64Array): number {
    const [across, up] = this.axes.map(({ weights }) => weights);
    return sum(across.map((weight, i) => weight * inner(up, values.subarray(i * up.length)))) / 4;
  }

  private momentsOf(values: Float64Array, axis?: number): Float64Array {
    const [first, second] = this.axes.map((own, k) => (row: Float64Array) => own.momentsOf(row, k === axis));
    return alongBoth(values, this.axes[0].points.length, first, second);
  }

  private addOnSide(table: Float64Array, side: number, density: Float64Array): void {
    const moments = this.axes[alongSide(side)].momentsOf(density);
    this.placesOn(side).forEach((place, k) => (table[place] += moments[k]));
  }
}
