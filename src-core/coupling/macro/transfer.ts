/** From the skeleton's functions φ to a macro-element's own, for one component. */
import { Triplets } from '../../algebra/triplets';
import { addScaled } from '../../algebra/vectors';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { shapeValues } from '../../spaces/lagrange';
import { unitVector, type LinearMap, type Matrices } from './matrices';
import type { Sample } from './overlay';

/** The continuous functions on the facets of the whole mesh. */
export interface Skeleton {
  degree: number;
  /** By facet, then node. */
  nodes: Int32Array;
}

/** The least share of its square that the own mesh must see of every function of the skeleton. */
const LEAST_SEEN = 0.05;

/** Sums the local matrices of samples that follow each other on one pair of simplices. */
class Moments {
  readonly entries = new Triplets();
  private rows: number[] = [];
  private columns: number[] = [];
  private sums = new Float64Array();

  add(rows: number[], columns: number[], left: number[], right: number[], measure: number): void {
    if (rows !== this.rows || columns !== this.columns) {
      this.finished();
      [this.rows, this.columns, this.sums] = [rows, columns, new Float64Array(rows.length * columns.length)];
    }
    for (let i = 0; i < left.length; i++)
      for (let j = 0; j < right.length; j++) this.sums[i * right.length + j] += measure * left[i] * right[j];
  }

  finished(): Triplets {
    const { rows, columns, sums } = this;
    sums.forEach((sum, k) =>
      this.entries.add(rows[Math.floor(k / columns.length)], columns[k % columns.length], sum),
    );
    this.sums = new Float64Array();
    return this.entries;
  }
}

/** Gives the moments ⟨ν, φ⟩, or with `projects` the coefficients G⁻¹⟨μ, φ⟩. */
export class Transfer {
  /** Of the skeleton, in the order of the columns. */
  readonly nodes: number[];
  private readonly places: Map<number, number>;
  private readonly mixed: Triplets;
  private readonly onSkeleton: Triplets;
  private readonly moments: LinearMap;
  private readonly inverse: LinearMap;

  /** The `samples` are those of the faces on which the component is held, and `rows` the functions there. */
  constructor(
    readonly samples: readonly Sample[],
    private readonly space: SurfaceSpace,
    readonly rows: Int32Array,
    skeleton: Skeleton,
    private readonly projects: boolean,
    matrices: Matrices,
  ) {
    this.places = new Map(Array.from(rows, (dof, place) => [dof, place]));
    const [columnOf, mixed, own, coarse] = [
      new Map<number, number>(),
      new Moments(),
      new Moments(),
      new Moments(),
    ];
    let [before, tests, trials]: [Sample | undefined, number[], number[]] = [undefined, [], []];
    for (const sample of samples) {
      const [left, right] = [
        shapeValues(space.degree, sample.at),
        shapeValues(skeleton.degree, sample.onFacet),
      ];
      if (sample.panel !== before?.panel) tests = this.rowsOn(sample.panel, left.length);
      if (sample.facet !== before?.facet)
        trials = right.map((_, k) => {
          const node = skeleton.nodes[sample.facet * right.length + k];
          return columnOf.get(node) ?? columnOf.set(node, columnOf.size).size - 1;
        });
      mixed.add(tests, trials, left, right, sample.measure);
      own.add(tests, tests, left, left, sample.measure);
      coarse.add(trials, trials, right, right, sample.measure);
      before = sample;
    }
    [this.nodes, this.mixed, this.onSkeleton] = [[...columnOf.keys()], mixed.finished(), coarse.finished()];
    this.moments = matrices.sparse(rows.length, this.nodes.length, this.mixed);
    this.inverse = matrices.sparseInverse(rows.length, own.finished());
  }

  /** Of the skeleton's function with these values at `nodes`. */
  of(values: Float64Array): Float64Array {
    return values.some(Boolean) ? this.finished(this.moments(values)) : new Float64Array(this.rows.length);
  }

  /** Of a function that is known at the samples, by their place. */
  ofKnown(valueAt: (sample: Sample, place: number) => number): Float64Array {
    const moments = new Float64Array(this.rows.length);
    this.samples.forEach((sample, place) => {
      const value = valueAt(sample, place);
      if (!value) return;
      const shapes = shapeValues(this.space.degree, sample.at);
      this.rowsOn(sample.panel, shapes.length).forEach(
        (row, k) => (moments[row] += sample.measure * value * shapes[k]),
      );
    });
    return this.finished(moments);
  }

  /**
   * The local map is definite, so the element has a spurious mode without energy exactly where the transfer loses a
   * function of the skeleton. That shows here before any operator is assembled, and whatever the element's shape.
   */
  seesAll(matrices: Matrices): boolean {
    const [{ rows }, count] = [this, this.nodes.length];
    const [back, gram] = [
      matrices.sparse(rows.length, count, this.mixed, true),
      matrices.sparse(count, count, this.onSkeleton),
    ];
    return matrices.isDefinite(
      matrices.fromRows(count, count, (node) => {
        const unit = unitVector(count, node);
        return addScaled(back(this.inverse(this.moments(unit))), -LEAST_SEEN, gram(unit));
      }),
    );
  }

  private rowsOn(panel: number, count: number): number[] {
    return Array.from(this.space.dofs.subarray(panel * count, (panel + 1) * count), (dof) =>
      this.places.get(dof)!,
    );
  }

  private finished(moments: Float64Array): Float64Array {
    return this.projects ? this.inverse(moments) : moments;
  }
}
