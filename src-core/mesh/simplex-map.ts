import { dualAxes } from '../geometry/affine';
import { boundsOf, type Bounds } from '../geometry/bounds';
import { closestOnSimplex } from '../geometry/proximity';
import {
  add,
  AXES,
  combination,
  cross,
  distance,
  dot,
  norm,
  scale,
  step,
  sub,
  unit,
  ZERO,
  type Vec3,
} from '../geometry/vec3';
import { edgeKey, EDGES, type Geometry, type Ripple } from './mesh';

export type Barycentric = readonly number[];

export function centroid(corners: number): number[] {
  return Array<number>(corners).fill(1 / corners);
}

/** The factors of a ripple's coefficients. */
export function rippleShapes([a, b, c]: Barycentric): number[] {
  if (c === undefined) return [a * b * (a - b), a * b * (a - b) ** 2];
  return [a * b * c, a * b * c * (a - c), a * b * c * (b - c)];
}

/** Their derivatives by each coordinate. */
function rippleSlopes([a, b, c]: Barycentric): number[][] {
  const [t, ab] = [a - b, a * b];
  if (c === undefined)
    return [
      [b * t + ab, (b * t + 2 * ab) * t],
      [a * t - ab, (a * t - 2 * ab) * t],
    ];
  const [p, q, abc] = [a - c, b - c, ab * c];
  return [
    [b * c, b * c * p + abc, b * c * q],
    [a * c, a * c * p, a * c * q + abc],
    [ab, ab * p - abc, ab * q - abc],
  ];
}

const NO_RIPPLES: readonly Ripple[] = [];

/**
 * The map x(λ) = Σ λᵢxᵢ + 4 Σ λᵢλⱼbᵢⱼ of a segment, triangle or tetrahedron, where b is an edge's bulge,
 * plus the ripples of its edges and facets.
 */
export class SimplexMap {
  readonly corners: Vec3[];
  private readonly bends: { i: number; j: number; bulge: Vec3 }[] = [];
  /** With their corners by place in the simplex. */
  private readonly ripples = NO_RIPPLES;

  constructor(mesh: Geometry, corners: readonly number[]) {
    this.corners = corners.map((corner) => mesh.points[corner]);
    if (!mesh.bulges.size) return;
    for (const [i, j] of EDGES[corners.length]) {
      const bulge = mesh.bulges.get(edgeKey(corners[i], corners[j]));
      if (bulge) this.bends.push({ i, j, bulge });
      for (const ripple of mesh.ripples?.get(edgeKey(corners[i], corners[j])) ?? NO_RIPPLES) {
        const places = ripple.corners.map((corner) => corners.indexOf(corner));
        if (!places.includes(-1)) this.ripples = [...this.ripples, { ...ripple, corners: places }];
      }
    }
  }

  get curved(): boolean {
    return this.bends.length > 0;
  }

  /** At least the distance from the straight simplex. */
  get sagitta(): number {
    return 1.5 * Math.max(0, ...this.bends.map(({ bulge }) => norm(bulge)));
  }

  get bounds(): Bounds {
    return boundsOf(
      [
        ...this.corners,
        ...this.bends.map(({ i, j, bulge }) =>
          step(scale(add(this.corners[i], this.corners[j]), 0.5), 2, bulge),
        ),
      ],
      this.ripples.reduce(
        (total, { coefficients }) => coefficients.reduce((sum, c) => sum + norm(c) / 10, total),
        0,
      ),
    );
  }

  at(weights: Barycentric): Vec3 {
    let point = combination(this.corners, weights);
    for (const { i, j, bulge } of this.bends) point = step(point, 4 * weights[i] * weights[j], bulge);
    for (const { corners, coefficients } of this.ripples)
      point = add(point, combination(coefficients, rippleShapes(corners.map((k) => weights[k]))));
    return point;
  }

  /** The bulge of the image of the straight line between two points. */
  bulgeBetween(from: Barycentric, to: Barycentric): Vec3 {
    return this.bends.reduce(
      (total, { i, j, bulge }) => step(total, -(to[i] - from[i]) * (to[j] - from[j]), bulge),
      ZERO,
    );
  }

  /** The derivatives along the edges from corner 0. */
  tangents(weights: Barycentric): Vec3[] {
    const partials = [...this.corners];
    for (const { i, j, bulge } of this.bends) {
      partials[i] = step(partials[i], 4 * weights[j], bulge);
      partials[j] = step(partials[j], 4 * weights[i], bulge);
    }
    for (const { corners, coefficients } of this.ripples) {
      rippleSlopes(corners.map((k) => weights[k])).forEach((slopes, k) => {
        partials[corners[k]] = add(partials[corners[k]], combination(coefficients, slopes));
      });
    }
    return partials.slice(1).map((partial) => sub(partial, partials[0]));
  }

  /** Of a facet; as long as the surface element. */
  normal(weights: Barycentric): Vec3 {
    const [u, v = AXES[2]] = this.tangents(weights);
    return cross(u, v);
  }

  /** The (surface) gradients of λ₁, λ₂ …, and the Jacobian, which is signed for a tetrahedron. */
  differential(weights: Barycentric): { gradients: Vec3[]; jacobian: number } {
    const tangents = this.tangents(weights);
    const [u, v = AXES[2], w = unit(cross(u, v))] = tangents;
    return {
      gradients: dualAxes({ origin: ZERO, axes: [u, v, w] }).slice(0, tangents.length),
      jacobian: dot(cross(u, v), w),
    };
  }

  /** The closest point of a facet, by Gauss-Newton steps on tangent simplices. */
  closest(point: Vec3): { weights: number[]; point: Vec3; distance: number } {
    let weights = closestOnSimplex(point, this.corners);
    for (let round = 0; round < 12 && this.curved; round++) {
      const [tangents, before] = [this.tangents(weights), weights];
      const first = sub(this.at(weights), combination(tangents, weights.slice(1)));
      weights = closestOnSimplex(point, [first, ...tangents.map((tangent) => add(first, tangent))]);
      if (weights.every((weight, k) => Math.abs(weight - before[k]) < 1e-10)) break;
    }
    const foot = this.at(weights);
    return { weights, point: foot, distance: distance(foot, point) };
  }

  /** The coordinates of a point in or near a cell, by Newton's method; nothing if that fails. */
  invert(point: Vec3): number[] | undefined {
    let weights = centroid(this.corners.length);
    for (let round = 0; round < 20; round++) {
      const residual = sub(point, this.at(weights));
      const moves = this.differential(weights).gradients.map((gradient) => dot(gradient, residual));
      const rest = moves.map((move, k) => weights[k + 1] + move);
      weights = [rest.reduce((left, weight) => left - weight, 1), ...rest];
      if (!this.curved || moves.every((move) => Math.abs(move) < 1e-8)) return weights;
    }
    return undefined;
  }
}
