/**
 * In space the stress on facets scatters about the true one, and its peak is that of the scatter. So a polynomial is
 * fitted to it round each vertex, and the fits are blended by the hat functions (Zienkiewicz and Zhu 1992).
 */
import { Matrix, solve } from 'ml-matrix';
import { append, largest, lazy, range, remembered, smallest } from '../../algebra/collections';
import {
  angleBetween,
  combination,
  distance,
  dot,
  perpendiculars,
  sub,
  unit,
  type Vec3,
} from '../../geometry/vec3';
import { SIDES, type Mesh, type Side } from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { conicalRule } from '../../spaces/quadrature';
import type { Stress } from './model';

type Fit = (point: Vec3) => Stress;

/** A patch with fewer facets takes in their neighbours. */
const FEWEST_FACETS = 5;
/** A patch is not fitted if it bends by more than this from its mean normal, or if its facets' areas differ more. */
const [MOST_BEND, MOST_GRADING] = [0.7, 30];

export class SmoothedStress {
  private readonly fits = new Map<string, Fit | null>();
  private readonly samples = new Map<number, { point: Vec3; weight: number; stress: Stress }[]>();
  private readonly facetsAt = lazy(() => {
    const found = new Map<number, number[]>();
    this.mesh.facets.forEach(({ corners }, facet) =>
      corners.forEach((corner) => append(found, corner, facet)),
    );
    return found;
  });

  /** No patch reaches a `sharp` vertex, at which the stress is infinite. */
  constructor(
    private readonly mesh: Mesh,
    private readonly degree: number,
    private readonly sharp: ReadonlySet<number>,
    private readonly raw: (facet: number, side: Side, at: Barycentric) => Stress,
  ) {}

  at(facet: number, side: Side, at: Barycentric): Stress {
    const { corners, tag } = this.mesh.facets[facet];
    const [point, own] = [new SimplexMap(this.mesh, corners).at(at), lazy(() => this.raw(facet, side, at))];
    const total = [0, 0, 0, 0, 0, 0];
    corners.forEach((corner, k) => {
      if (!at[k]) return;
      const fit = remembered(this.fits, `${corner} ${tag} ${side}`, () => this.fitAt(corner, tag, side));
      (fit?.(point) ?? own()).forEach((value, component) => (total[component] += at[k] * value));
    });
    return total;
  }

  private patchAt(vertex: number, face: number): number[] {
    const { facets } = this.mesh;
    const around = (corner: number): number[] =>
      this.facetsAt()
        .get(corner)!
        .filter((facet) => facets[facet].tag === face);
    const ring = around(vertex);
    return ring.length < FEWEST_FACETS
      ? [...new Set(ring.flatMap((facet) => facets[facet].corners.flatMap(around)))]
      : ring;
  }

  private samplesOn(facet: number, side: Side) {
    return remembered(this.samples, 2 * facet + SIDES.indexOf(side), () => {
      const map = new SimplexMap(this.mesh, this.mesh.facets[facet].corners);
      return conicalRule(3, this.degree + 1).map(({ at, weight }) => ({
        point: map.at(at),
        weight: Math.sqrt(weight),
        stress: this.raw(facet, side, at),
      }));
    });
  }

  private fitAt(vertex: number, face: number, side: Side): Fit | null {
    const [{ mesh, degree }, patch] = [this, this.patchAt(vertex, face)];
    const normals = patch.map((facet) =>
      new SimplexMap(mesh, mesh.facets[facet].corners).normal(centroid(3)),
    );
    const [mean, areas] = [
      combination(
        normals,
        normals.map(() => 1),
      ),
      normals.map((own) => Math.hypot(...own)),
    ];
    if (
      patch.length < FEWEST_FACETS ||
      patch.some((facet) => mesh.facets[facet].corners.some((corner) => this.sharp.has(corner))) ||
      !normals.every((own) => angleBetween(own, mean) < MOST_BEND) ||
      largest(areas) > MOST_GRADING * smallest(areas)
    )
      return null;
    const [[u, v], size] = [perpendiculars(unit(mean)), Math.sqrt(largest(areas))];
    const monomials = (point: Vec3): number[] => {
      const offset = sub(point, mesh.points[vertex]);
      const [x, y] = [dot(offset, u) / size, dot(offset, v) / size];
      return range(degree + 1).flatMap((total) =>
        range(total + 1).map((power) => x ** power * y ** (total - power)),
      );
    };
    // At the edge of a face the patch is wide and one-sided, and its far samples would bend the fit.
    const samples = patch
      .flatMap((facet) => this.samplesOn(facet, side))
      .map((own) => ({
        ...own,
        weight: own.weight / (1 + (distance(own.point, mesh.points[vertex]) / size) ** 2) ** 2,
      }));
    const coefficients = solve(
      new Matrix(samples.map(({ point, weight }) => monomials(point).map((own) => weight * own))),
      new Matrix(samples.map(({ stress, weight }) => stress.map((own) => weight * own))),
    )
      .transpose()
      .to2DArray();
    return (point) => {
      const values = monomials(point);
      return coefficients.map((own) =>
        own.reduce((total, coefficient, k) => total + coefficient * values[k], 0),
      );
    };
  }
}
