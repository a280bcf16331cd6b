/**
 * Fields without curl along closed surfaces. Each is a gradient plus whole multiples of the harmonic fields that circle
 * the surfaces' handles (Hodge). One is held as a potential on each panel alone, by panel and node: its `trace`.
 */
import { Matrix, solve } from 'ml-matrix';
import { range } from '../../algebra/collections';
import { definite, type Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { addAt, addScaled, inner, restricted } from '../../algebra/vectors';
import type { Panel } from '../../boundary/panels';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { combination, cross, dot, norm, scale, type Vec3 } from '../../geometry/vec3';
import { alongEdge, cohomologyBasis, type Cochain } from '../../mesh/cohomology';
import { latticeOf } from '../../mesh/lattice';
import { edgesOf, longestEdge, ringLength, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { connectedParts } from '../../mesh/topology';
import { native, type Factorisation } from '../../native/addon';
import { nodePositions, shapeDerivatives } from '../../spaces/lagrange';
import { conicalRule, type QuadraturePoint } from '../../spaces/quadrature';

export interface Sample {
  panel: number;
  at: number[];
  point: Vec3;
  /** Out of the air, with unit length. */
  normal: Vec3;
  weight: number;
  /** Of the panel's Lagrange functions. */
  gradients: Vec3[];
}

/** The most parts that a panel's edge is cut into, next to a coil. */
const MOST_PARTS = { 2: 64, 3: 8 } as Record<number, number>;

export class SurfaceFields {
  readonly samples: Sample[];
  /** The panels of each connected surface. */
  readonly parts: number[][];
  /** Their traces. */
  readonly harmonics: Float64Array[];
  private readonly count: number;
  private readonly pinned: Set<number>;
  private readonly laplacian: Factorisation;
  private readonly gram: Matrix;

  constructor(
    private readonly mesh: Mesh,
    readonly panels: readonly Panel[],
    readonly space: SurfaceSpace,
    { own }: Resources,
  ) {
    this.count = space.dofs.length / panels.length;
    this.samples = this.samplesFor(() => Infinity);
    this.parts = connectedParts(panels, mesh.points.length);
    this.pinned = new Set(this.parts.map(([first]) => space.dofs[first * this.count]));
    const stiffness = own(native().sparseFromEntries(space.size, space.size, ...this.stiffness().arrays));
    const factor = own(new (native().SparseCholesky)(stiffness, 0));
    this.laplacian = definite(factor.factor() ? factor : null);
    const corners = panels.map((panel) => panel.corners);
    this.harmonics = cohomologyBasis(
      new Set(corners.flatMap(edgesOf)),
      mesh.dimension === 3 ? corners : [],
      mesh.points.length,
    ).map((cochain) => this.split(this.traceOf(cochain)).harmonic);
    const moments = this.harmonics.map((harmonic) => this.momentsOfTrace(harmonic));
    this.gram = new Matrix(moments.map((row) => this.harmonics.map((harmonic) => inner(row, harmonic))));
  }

  /** Closer together where a field varies over less than a panel. */
  samplesFor(scaleAt: (point: Vec3) => number): Sample[] {
    const [{ mesh, space }, corners] = [this, this.mesh.dimension];
    return this.panels.flatMap((own, panel) => {
      const map = new SimplexMap(mesh, own.corners);
      const ratio =
        longestEdge(mesh, own.corners) /
        Math.min(...[map.at(centroid(corners)), ...map.corners].map(scaleAt));
      const lattice = latticeOf(corners, Math.min(MOST_PARTS[corners], Math.max(1, Math.ceil(ratio / 2))));
      const rule = conicalRule(corners, corners === 2 ? 4 : ratio > 0.6 || map.curved ? 3 : 2);
      const points = lattice.simplices.flatMap((part) =>
        rule.map(({ at, weight }): QuadraturePoint => ({
          at: range(corners).map((axis) =>
            inner(
              at,
              part.map((corner) => lattice.points[corner][axis]),
            ),
          ),
          weight: weight / lattice.simplices.length,
        })),
      );
      return points.map(({ at, weight }): Sample => {
        const [point, normal, { gradients }] = [map.at(at), map.normal(at), map.differential(at)];
        return {
          panel,
          at,
          point,
          normal: scale(normal, 1 / norm(normal)),
          weight: weight * norm(normal) * ringLength(mesh, point),
          gradients: shapeDerivatives(space.degree, at).map((slopes) => combination(gradients, slopes)),
        };
      });
    });
  }

  traceOf(cochain: Cochain): Float64Array {
    const positions = nodePositions(this.mesh.dimension, this.space.degree);
    return Float64Array.from(
      this.panels.flatMap(({ corners }) => {
        const atCorners = corners.map((corner) => alongEdge(cochain, corners[0], corner));
        return positions.map((at) => inner(at, atCorners));
      }),
    );
  }

  fieldAt(trace: Float64Array, { panel, gradients }: Sample): Vec3 {
    return combination(gradients, trace.subarray(panel * this.count));
  }

  /** ∫ F · ∇v for each panel's own Lagrange functions. Times a trace, they give ∫ F · h. */
  moments(samples: readonly Sample[], field: (sample: Sample, index: number) => Vec3): Float64Array {
    const moments = new Float64Array(this.space.dofs.length);
    samples.forEach((sample, index) => {
      const value = scale(field(sample, index), sample.weight);
      sample.gradients.forEach(
        (gradient, k) => (moments[sample.panel * this.count + k] += dot(value, gradient)),
      );
    });
    return moments;
  }

  /** For the continuous functions. */
  gathered(moments: Float64Array): Float64Array {
    return addAt(new Float64Array(this.space.size), this.space.dofs, 1, moments);
  }

  /** Whose gradient is nearest to the field that has these moments. */
  potentialOf(moments: Float64Array): Float64Array {
    return this.laplacian.solve(
      this.gathered(moments).map((value, dof) => (this.pinned.has(dof) ? 0 : value)),
    );
  }

  /** How much it has of each harmonic field. */
  turnsOf(moments: Float64Array): number[] {
    if (!this.harmonics.length) return [];
    return solve(
      this.gram,
      Matrix.columnVector(this.harmonics.map((harmonic) => inner(moments, harmonic))),
    ).getColumn(0);
  }

  split(trace: Float64Array): { potential: Float64Array; harmonic: Float64Array } {
    const potential = this.potentialOf(this.momentsOfTrace(trace));
    return { potential, harmonic: addScaled(trace.slice(), -1, restricted(potential, this.space.dofs)) };
  }

  /** ∫ n · (a × b) in space, which counts how often the lines that they cross meet. */
  crossings(first: Float64Array, second: Float64Array): number {
    return inner(
      this.moments(this.samples, (sample) => cross(sample.normal, this.fieldAt(first, sample))),
      second,
    );
  }

  private momentsOfTrace(trace: Float64Array): Float64Array {
    return this.moments(this.samples, (sample) => this.fieldAt(trace, sample));
  }

  private stiffness(): Triplets {
    const [{ count, pinned }, { dofs, size }, entries] = [this, this.space, new Triplets()];
    const locals = new Float64Array(dofs.length * count);
    for (const { panel, weight, gradients } of this.samples)
      gradients.forEach((a, i) =>
        gradients.forEach((b, j) => (locals[(panel * count + i) * count + j] += weight * dot(a, b))),
      );
    dofs.forEach((row, k) => {
      for (let j = 0; j < count; j++) {
        const column = dofs[k - (k % count) + j];
        if (!pinned.has(row) && !pinned.has(column)) entries.add(row, column, locals[k * count + j]);
      }
    });
    const used = new Set(dofs);
    for (let dof = 0; dof < size; dof++) if (pinned.has(dof) || !used.has(dof)) entries.add(dof, dof, 1);
    return entries;
  }
}
