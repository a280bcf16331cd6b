/**
 * Finite elements and vertex-centred finite volumes, as tables on the reference simplex. Both seek a Lagrange function;
 * the one tests with those too, and the other with the indicators of boxes (Erath and Schorr 2019).
 */
import { permutations, range, remembered } from '../algebra/collections';
import { cross, dot, scale, sub, type Vec3 } from '../geometry/vec3';
import { EDGES } from '../mesh/mesh';
import { shapeDerivatives, shapeValues } from '../spaces/lagrange';
import { conicalRule, gaussRule, simplexRule, type QuadraturePoint } from '../spaces/quadrature';

/** The test functions sum to 1, which is why all that is carried is conserved. */
export interface TestedPoint extends QuadraturePoint {
  shapes: number[];
  tests: number[];
}

/** A place at which a flux σ enters the equations: row i gains weight · |J| · σ · Σₐ tests[i][a] ∇λₐ. */
export interface Crossing extends QuadraturePoint {
  shapes: number[];
  /** Of the shapes, by λ₁, λ₂ … */
  slopes: number[][];
  tests: number[][];
  /** On a face between two boxes: their edge, among the cell's. The test of its second corner is the face's normal. */
  edge?: number;
}

export interface Scheme {
  inside: TestedPoint[];
  crossings: Crossing[];
  onFacets: TestedPoint[];
  /** At any place on a facet. */
  testsAt(at: readonly number[]): number[];
}

const known = new Map<string, Scheme>();

export function galerkinScheme(dimension: number, degree: number): Scheme {
  const tested = (rule: QuadraturePoint[]): TestedPoint[] =>
    rule.map((point) => {
      const shapes = shapeValues(degree, point.at);
      return { ...point, shapes, tests: shapes };
    });
  return remembered(known, `${dimension} ${degree}`, () => {
    const inside = tested(
      dimension === 3 && degree === 2 ? simplexRule(4, 2) : conicalRule(dimension + 1, degree + 1),
    );
    const crossings = inside.map((point) => {
      const slopes = shapeDerivatives(degree, point.at);
      return { ...point, slopes, tests: slopes };
    });
    const onFacets = tested(conicalRule(dimension, degree + 2));
    return { inside, crossings, onFacets, testsAt: (at) => shapeValues(degree, at) };
  });
}

/** The centres of the first corner in this order, of the first two, and so on: a simplex of the barycentric subdivision. */
function flagOf(order: number[]): number[][] {
  return order.map((_, last) =>
    range(order.length).map((corner) => (order.indexOf(corner) <= last ? 1 / (last + 1) : 0)),
  );
}

const mixture = (points: number[][], shares: number[]): number[] =>
  points[0].map((_, k) => points.reduce((total, point, i) => total + shares[i] * point[k], 0));

const evenShares = (count: number): number[] => range(count).map(() => 1 / count);

/** Exact for linear functions on each box's part of a simplex, and for cubics on that of a segment. */
function boxRule(corners: number): TestedPoint[] {
  const orders = permutations(range(corners));
  const rule = corners === 2 ? gaussRule(2) : [{ at: evenShares(corners), weight: 1 }];
  return orders.flatMap((order) =>
    rule.map(({ at: shares, weight }) => {
      const at = mixture(flagOf(order), shares);
      const tests = range(corners).map((corner) => Number(corner === order[0]));
      return { at, weight: (weight * corners) / orders.length ** 2, shapes: at, tests };
    }),
  );
}

function facesOfBoxes(dimension: number): Crossing[] {
  const corners = range(dimension + 1);
  const inReference = ([, a, b, c = 0]: number[]): Vec3 => [a, b, c];
  const rule = dimension === 2 ? gaussRule(2) : [{ at: evenShares(3), weight: 1 }];
  return EDGES[dimension + 1].flatMap(([from, to], edge) =>
    permutations(corners.filter((corner) => corner !== from && corner !== to)).flatMap((rest) => {
      const [start, ...piece] = flagOf([from, to, ...rest]);
      const [first, second = [0, 0, 2]] = piece
        .slice(1)
        .map((point) => sub(inReference(point), inReference(piece[0])));
      const area = scale(cross(first, second), 0.5);
      const sign = Math.sign(dot(area, sub(inReference(piece[0]), inReference(start))));
      const tests = corners.map((corner) =>
        scale(area, sign * (Number(corner === to) - Number(corner === from))).slice(0, dimension),
      );
      return rule.map(({ at: shares, weight }) => {
        const at = mixture(piece, shares);
        return { at, weight, shapes: at, slopes: shapeDerivatives(1, at), tests, edge };
      });
    }),
  );
}

export function boxScheme(dimension: number): Scheme {
  return remembered(known, `${dimension} boxes`, () => ({
    inside: boxRule(dimension + 1),
    crossings: facesOfBoxes(dimension),
    onFacets: boxRule(dimension),
    testsAt: (at) => at.map((_, corner) => Number(corner === at.indexOf(Math.max(...at)))),
  }));
}

/**
 * Finite differences on a triangle of a tensor grid, whose right angle is at this corner. The boxes are the grid's own
 * rectangles, so that nothing crosses the hypotenuse. Fluxes are taken at the middles of the legs, and all else at the nodes.
 */
export function fivePointScheme(right: number): Scheme {
  const unitAt = (corner: number, count: number): number[] => range(count).map((k) => Number(k === corner));
  const atNodes = (weights: number[]): TestedPoint[] =>
    weights.map((weight, corner) => {
      const at = unitAt(corner, weights.length);
      return { at, weight, shapes: at, tests: at };
    });
  const crossingOf = ([from, to]: readonly number[], edge: number): Crossing => {
    const [at, other] = [range(3).map((k) => (k === from || k === to ? 0.5 : 0)), 3 - from - to];
    // The face runs from there to the middle of the hypotenuse, parallel to the other leg and half as long.
    const along = [1, 2].map((k) => (Number(k === other) - Number(k === right)) / 2);
    const normal = [along[1], -along[0]];
    const sign = Math.sign((normal[to - 1] ?? 0) - (normal[from - 1] ?? 0));
    const tests = range(3).map((k) =>
      normal.map((part) => sign * part * (Number(k === to) - Number(k === from))),
    );
    return { at, weight: 1, shapes: at, slopes: shapeDerivatives(1, at), tests, edge };
  };
  return remembered(known, `five points ${right}`, () => ({
    inside: atNodes(range(3).map((corner) => (corner === right ? 1 / 4 : 1 / 8))),
    crossings: EDGES[3].flatMap((ends, edge) => (ends.includes(right) ? crossingOf(ends, edge) : [])),
    onFacets: atNodes([0.5, 0.5]),
    testsAt: boxScheme(2).testsAt,
  }));
}

/** The share of the value at a face's near end in what it carries, by its Péclet number towards the far end. */
export function upwindShare(convection: 'full-upwind' | 'steerable-upwind', peclet: number): number {
  const downstream = convection === 'full-upwind' ? 0 : Math.min(2 / Math.abs(peclet), 1) / 2;
  return peclet >= 0 ? 1 - downstream : downstream;
}
