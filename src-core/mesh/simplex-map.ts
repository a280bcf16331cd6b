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

/** Sums of vectors, which the innermost loops build in place. */
const sums = new Float64Array(12);

function addTo(slot: number, factor: number, vector: Vec3): void {
  sums[3 * slot] += factor * vector[0];
  sums[3 * slot + 1] += factor * vector[1];
  sums[3 * slot + 2] += factor * vector[2];
}

function addRipple({ corners, coefficients }: Ripple, weights: Barycentric): void {
  const a = weights[corners[0]];
  const b = weights[corners[1]];
  if (corners.length === 2) {
    addTo(0, a * b * (a - b), coefficients[0]);
    addTo(0, a * b * (a - b) * (a - b), coefficients[1]);
    return;
  }
  const c = weights[corners[2]];
  addTo(0, a * b * c, coefficients[0]);
  addTo(0, a * b * c * (a - c), coefficients[1]);
  addTo(0, a * b * c * (b - c), coefficients[2]);
}

/** Its derivative by each coordinate, in that one's slot. */
function addRippleSlopes({ corners, coefficients }: Ripple, weights: Barycentric): void {
  const a = weights[corners[0]];
  const b = weights[corners[1]];
  if (corners.length === 2) {
    addTo(corners[0], b * (2 * a - b), coefficients[0]);
    addTo(corners[0], b * (3 * a - b) * (a - b), coefficients[1]);
    addTo(corners[1], a * (a - 2 * b), coefficients[0]);
    addTo(corners[1], a * (a - 3 * b) * (a - b), coefficients[1]);
    return;
  }
  const c = weights[corners[2]];
  for (let k = 0; k < 3; k++) {
    const others = k === 0 ? b * c : k === 1 ? a * c : a * b;
    addTo(corners[k], others, coefficients[0]);
    addTo(corners[k], others * (a - c + (k === 0 ? a : k === 2 ? -c : 0)), coefficients[1]);
    addTo(corners[k], others * (b - c + (k === 1 ? b : k === 2 ? -c : 0)), coefficients[2]);
  }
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
  private readonly ripples: Ripple[] = [];

  constructor(mesh: Geometry, corners: readonly number[]) {
    this.corners = corners.map((corner) => mesh.points[corner]);
    if (!mesh.bulges.size) return;
    for (const edge of EDGES[corners.length]) {
      const key = edgeKey(corners[edge[0]], corners[edge[1]]);
      const bulge = mesh.bulges.get(key);
      if (bulge) this.bends.push({ i: edge[0], j: edge[1], bulge });
      for (const { corners: own, coefficients } of mesh.ripples?.get(key) ?? NO_RIPPLES) {
        if (own.length === 2 || corners.includes(own[2]))
          this.ripples.push({ corners: own.map((corner) => corners.indexOf(corner)), coefficients });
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
    sums[0] = sums[1] = sums[2] = 0;
    for (let k = 0; k < this.corners.length; k++) addTo(0, weights[k], this.corners[k]);
    for (const { i, j, bulge } of this.bends) addTo(0, 4 * weights[i] * weights[j], bulge);
    for (const ripple of this.ripples) addRipple(ripple, weights);
    return [sums[0], sums[1], sums[2]];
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
    const { corners } = this;
    for (let k = 0; k < sums.length; k++) sums[k] = 0;
    for (let k = 0; k < corners.length; k++) addTo(k, 1, corners[k]);
    for (const { i, j, bulge } of this.bends) {
      addTo(i, 4 * weights[j], bulge);
      addTo(j, 4 * weights[i], bulge);
    }
    for (const ripple of this.ripples) addRippleSlopes(ripple, weights);
    const tangents: Vec3[] = [];
    for (let k = 3; k < 3 * corners.length; k += 3)
      tangents.push([sums[k] - sums[0], sums[k + 1] - sums[1], sums[k + 2] - sums[2]]);
    return tangents;
  }

  /** Of a facet; as long as the surface element. */
  normal(weights: Barycentric): Vec3 {
    const tangents = this.tangents(weights);
    return cross(tangents[0], tangents[1] ?? AXES[2]);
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
