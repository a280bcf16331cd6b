/**
 * A virtual element of degree k on a polygon with curved edges (Beirão da Veiga, Russo and Vacca 2019). Its functions
 * are polynomials in each edge's parameter, and are known inside only by their moments up to degree k − 2. They are
 * seen through their projections onto the scaled monomials m = ((x − x_E)/h_E)^a.
 */
import { Matrix, solve } from 'ml-matrix';
import { largest, range, sum } from '../algebra/collections';
import { combination, distance, norm, scale, type Vec3 } from '../geometry/vec3';
import type { Geometry } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { shapeValues } from '../spaces/lagrange';
import { gaussRule, lobattoPoints, simplexRule } from '../spaces/quadrature';
import { addOuter, mixed, type Sample } from './element';

export interface Polygon {
  /** They make it up, and are counterclockwise. */
  triangles: number[][];
  /** Counterclockwise, with the places of their Lagrange nodes among the element's. */
  edges: { corners: number[]; places: number[] }[];
  /** The moments come last. */
  count: number;
}

/** Of the polynomials up to this degree. */
export const monomialCount = (degree: number): number => ((degree + 1) * (degree + 2)) / 2;
const indexOf = (i: number, j: number): number => monomialCount(i + j - 1) + j;

/** By monomial, then by the element's function. */
type Rows = number[][];

/** With the leading block of the matrix. */
function solved(matrix: Rows, rows: Rows): Rows {
  return solve(new Matrix(rows.map((_, k) => matrix[k].slice(0, rows.length))), new Matrix(rows)).to2DArray();
}

function addTo(row: number[], factor: number, terms: readonly number[]): number[] {
  for (let k = 0; k < terms.length; k++) row[k] += factor * terms[k];
  return row;
}

export class Monomials {
  readonly powers: number[][];

  constructor(
    private readonly degree: number,
    private readonly center: Vec3,
    readonly size: number,
  ) {
    this.powers = range(degree + 1).flatMap((total) => range(total + 1).map((j) => [total - j, j]));
  }

  at(point: Vec3): number[] {
    const [x, y] = [(point[0] - this.center[0]) / this.size, (point[1] - this.center[1]) / this.size];
    const values = [1];
    for (let total = 1; total <= this.degree; total++) {
      const first = values.length - total;
      for (let j = 0; j < total; j++) values.push(x * values[first + j]);
      values.push(y * values[first + total - 1]);
    }
    return values;
  }

  /** A monomial's derivative along an axis, as a multiple of another. */
  derivative(index: number, axis: number): [factor: number, index: number] {
    const [i, j] = this.powers[index];
    const power = axis ? j : i;
    return [power / this.size, power && indexOf(i - 1 + axis, j - axis)];
  }

  slopes(values: number[], axis: number): number[] {
    return values.map((_, index) => {
      const [factor, lower] = this.derivative(index, axis);
      return factor * values[lower];
    });
  }
}

export class VirtualElement {
  readonly monomials: Monomials;
  /** The L² projection onto degree k. The moments that are no unknowns are those of the elliptic one. */
  readonly projection: Rows;
  private readonly elliptic: Rows;
  /** ∫ ∇mₐ·∇φ. */
  private readonly energies: Rows;
  private readonly inside: { point: Vec3; weight: number; values: number[] }[];
  /** ∫ mₐ m_b. */
  private readonly mass: Rows;
  /** ∫ mₐ φ, up to degree k − 2. */
  private readonly moments: Rows;
  /** By axis, ∮ mₐ φ n. */
  private readonly outflows: Rows[];

  constructor(
    private readonly geometry: Geometry,
    private readonly polygon: Polygon,
    private readonly degree: number,
  ) {
    const { triangles, edges, count } = polygon;
    const cubature = triangles.flatMap((corners) => {
      const map = new SimplexMap(geometry, corners);
      const straight = map.curved ? undefined : map.differential(centroid(3));
      return simplexRule(3, straight ? degree - 1 : degree).map(({ at, weight }) => ({
        point: map.at(at),
        weight: weight * (straight ?? map.differential(at)).jacobian,
      }));
    });
    const area = sum(cubature.map(({ weight }) => weight));
    const center = combination(
      cubature.map(({ point }) => point),
      cubature.map(({ weight }) => weight / area),
    );
    const reach = largest(edges.map(({ corners }) => distance(geometry.points[corners[0]], center)));
    const monomials = (this.monomials = new Monomials(degree, center, 2 * reach));
    const [all, known] = [monomialCount(degree), monomialCount(degree - 2)];
    const zeros = (rows = all): Rows => range(rows).map(() => Array<number>(count).fill(0));
    this.inside = cubature.map(({ point, weight }) => ({ point, weight, values: monomials.at(point) }));
    const gram = new Float64Array(all ** 2);
    for (const { weight, values } of this.inside) addOuter(gram, weight, values, values);
    this.mass = range(all).map((a) => [...gram.subarray(a * all, (a + 1) * all)]);
    this.moments = zeros(known).map((row, a) => row.fill(area, count - known + a, count - known + a + 1));

    this.outflows = [zeros(), zeros()];
    const [alongEdges, ofMonomials] = [zeros(1)[0], Array<number>(all).fill(0)];
    for (const { corners, places } of edges) {
      const map = new SimplexMap(geometry, corners);
      for (const { at, weight } of gaussRule(degree + (map.curved ? 4 : 1))) {
        const [normal, values] = [scale(map.normal(at), weight), monomials.at(map.at(at))];
        addTo(ofMonomials, norm(normal) / reach, values);
        shapeValues(degree, at).forEach((shape, k) => {
          alongEdges[places[k]] += (shape * norm(normal)) / reach;
          this.outflows.forEach((rows, axis) =>
            values.forEach((value, a) => (rows[a][places[k]] += shape * value * normal[axis])),
          );
        });
      }
    }
    // ∫∇Πφ·∇m = ∫∇φ·∇m, and in place of the constant's row, ∮(Πφ − φ) = 0.
    const [left, right] = [range(all).map(() => Array<number>(all).fill(0)), zeros()];
    for (const axis of [0, 1]) {
      const slopes = this.slopeMoments(axis);
      for (let a = 1; a < all; a++) {
        const [factor, lower] = monomials.derivative(a, axis);
        addTo(right[a], factor, slopes[lower]);
        addTo(left[a], factor, monomials.slopes(this.mass[lower], axis));
      }
    }
    this.energies = right;
    this.elliptic = solved(left.with(0, ofMonomials), right.with(0, alongEdges));
    this.projection = solved(
      this.mass,
      range(all).map((a) => this.moments[a] ?? mixed(this.mass[a], this.elliptic)),
    );
  }

  /** ∫ ∇Πφ·∇Πφ, with the elliptic projection. It is consistent where the coefficient is one number. */
  stiffness(): Float64Array {
    const matrix = new Float64Array(this.polygon.count ** 2);
    this.elliptic.forEach((row, a) => addOuter(matrix, 1, row, this.energies[a]));
    return matrix;
  }

  /** ∫ f Πφ, with the L² projection. */
  load(source: (point: Vec3) => number): number[] {
    const moments = mixed(
      this.inside.map(({ point, weight }) => weight * source(point)),
      this.inside.map(({ values }) => values),
    );
    return mixed(moments, this.projection);
  }

  /** For any other medium, the gradient itself is projected (Beirão da Veiga, Brezzi, Marini and Russo 2016). */
  samples(): Sample[] {
    const projected = [0, 1].map((axis) => solved(this.mass, this.slopeMoments(axis)));
    return this.inside.map(({ point, weight, values }) => ({
      point,
      weight,
      values: mixed(values, this.projection),
      gradients: projected.map((rows) => mixed(values, rows)),
    }));
  }

  /** Σ (φ − Πφ)² over the vertices, the Gauss-Lobatto points of the edges, and the moments. */
  stabilisation(): Float64Array {
    const { edges, count } = this.polygon;
    const matrix = new Float64Array(count ** 2);
    for (const { corners, places } of edges) {
      const map = new SimplexMap(this.geometry, corners);
      for (const t of lobattoPoints(this.degree).slice(1)) {
        const misfit = mixed(this.monomials.at(map.at([1 - t, t])), this.elliptic);
        shapeValues(this.degree, [1 - t, t]).forEach((shape, k) => (misfit[places[k]] -= shape));
        addOuter(matrix, 1, misfit, misfit);
      }
    }
    this.moments.forEach((moment, a) => {
      const misfit = addTo(mixed(this.mass[a], this.elliptic), -1, moment);
      addOuter(matrix, this.mass[0][0] ** -2, misfit, misfit);
    });
    return matrix;
  }

  /** ∫ mₐ ∂φ = ∮ mₐ φ n − ∫ φ ∂mₐ, up to degree k − 1. */
  private slopeMoments(axis: number): Rows {
    return range(monomialCount(this.degree - 1)).map((a) => {
      const [factor, lower] = this.monomials.derivative(a, axis);
      return factor
        ? addTo(this.outflows[axis][a].slice(), -factor, this.moments[lower])
        : this.outflows[axis][a];
    });
  }
}
