/** ∫ v · Au and ∫ curl v · A curl u for Nédélec's functions, on cells, and for their tangential parts on facets. */
import { remembered } from '../algebra/collections';
import { combination, cross, dot, scale, type Vec3 } from '../geometry/vec3';
import { ringLength, type Mesh } from '../mesh/mesh';
import { SimplexMap, type Barycentric } from '../mesh/simplex-map';
import { native, type SparseMatrix } from '../native/addon';
import { edgeFunctions, edgeShapes, type EdgeShapes } from '../spaces/nedelec';
import { conicalRule, simplexRule } from '../spaces/quadrature';

export type Derivative = keyof EdgeShapes;

/** Simplices of one kind, with their corners ascending, and the unknowns of each one's functions. */
export interface EdgeElements {
  order: number;
  corners: number[][];
  dofs: Int32Array;
}

/** A point of a simplex. A field there is the combination of the frame by its reference components. */
export interface EdgePoint {
  element: number;
  point: Vec3;
  /** With the circumference, in a body of revolution. */
  weight: number;
  frames: Record<Derivative, Vec3[]>;
  shapes: EdgeShapes;
}

/** A = isotropic + along ⊗ along × extra. */
export interface Uniaxial {
  isotropic: number;
  along?: Vec3;
  extra?: number;
}

const NOTHING: Vec3 = [0, 0, 0];
/** Bounds the memory of the elements' matrices. */
const BATCH = 4000;

export function framesOf(map: SimplexMap, at: Barycentric): EdgePoint['frames'] & { jacobian: number } {
  const { gradients, jacobian } = map.differential(at);
  const [u, v = NOTHING, w = NOTHING] = gradients;
  return { values: gradients, curls: [cross(v, w), cross(w, u), cross(u, v)], jacobian };
}

/** Of the coefficients from `first` on, or of those that `dofs` lists from there. */
export function edgeField(
  frame: Vec3[],
  shapes: Vec3[],
  coefficients: Float64Array,
  dofs: Int32Array,
  first: number,
): Vec3 {
  let [x, y, z] = [0, 0, 0];
  for (let k = 0; k < shapes.length; k++) {
    const [value, shape] = [coefficients[dofs[first + k]], shapes[k]];
    x += value * shape[0];
    y += value * shape[1];
    z += value * shape[2];
  }
  return combination(frame, [x, y, z]);
}

function tabulate(corners: number, order: number) {
  const points = corners === 4 ? simplexRule(4, 2) : conicalRule(corners, Math.floor(order) + 1);
  return points.map((point) => ({ ...point, shapes: edgeShapes(order, point.at) }));
}

const rules = new Map<number, ReturnType<typeof tabulate>>();
const ruleOf = (corners: number, order: number) =>
  remembered(rules, 5 * order + corners, () => tabulate(corners, order));

/** The quadrature points of some elements, in turn. */
export function* edgePoints(mesh: Mesh, { order, corners }: EdgeElements, members: Iterable<number>) {
  for (const element of members) {
    const [map, rule] = [new SimplexMap(mesh, corners[element]), ruleOf(corners[element].length, order)];
    const straight = map.curved ? undefined : framesOf(map, rule[0].at);
    for (const { at, weight, shapes } of rule) {
      const [frames, point] = [straight ?? framesOf(map, at), map.at(at)];
      const measure = weight * Math.abs(frames.jacobian) * ringLength(mesh, point);
      yield { element, point, weight: measure, frames, shapes } satisfies EdgePoint;
    }
  }
}

export function fieldAt(
  { dofs }: EdgeElements,
  at: EdgePoint,
  of: Derivative,
  coefficients: Float64Array,
): Vec3 {
  const shapes = at.shapes[of];
  return edgeField(at.frames[of], shapes, coefficients, dofs, at.element * shapes.length);
}

/** Adds weight × vector · v for each function v at a point. */
export function addTested({ dofs }: EdgeElements, at: EdgePoint, vector: Vec3, moments: Float64Array): void {
  const [x, y = 0, z = 0] = at.frames.values.map((axis) => at.weight * dot(axis, vector));
  const shapes = at.shapes.values;
  for (let k = 0; k < shapes.length; k++)
    moments[dofs[at.element * shapes.length + k]] += x * shapes[k][0] + y * shapes[k][1] + z * shapes[k][2];
}

/** By point and pair of reference components, the products of the functions. An element only weights these. */
function tableOf(corners: number, order: number, of: Derivative) {
  const axes = of === 'values' ? [0, 1, 2].slice(0, corners - 1) : corners === 4 ? [0, 1, 2] : [2];
  const pairs = axes.flatMap((a) => axes.filter((b) => b <= a).map((b) => [a, b]));
  const table = ruleOf(corners, order).flatMap(({ shapes }) =>
    pairs.flatMap(([a, b]) =>
      shapes[of].flatMap((u) => shapes[of].map((v) => (a === b ? u[a] * v[a] : u[a] * v[b] + u[b] * v[a]))),
    ),
  );
  return { pairs, table: Float64Array.from(table) };
}

const tables = new Map<string, ReturnType<typeof tableOf>>();

export function edgeMatrix(
  mesh: Mesh,
  elements: EdgeElements,
  members: readonly number[],
  { of, size }: { of: Derivative; size: number },
  coefficient: (at: EdgePoint) => Uniaxial,
): SparseMatrix {
  const corners = elements.corners[0]?.length ?? 3;
  const count = edgeFunctions(corners, elements.order).length;
  const dofsOf = (own: readonly number[]): Int32Array =>
    new Int32Array(own.length * count).map(
      (_, k) => elements.dofs[own[Math.floor(k / count)] * count + (k % count)],
    );
  const matrix = native().sparseForElements(size, dofsOf(members), count);
  const { pairs, table } = remembered(tables, `${corners} ${elements.order} ${of}`, () =>
    tableOf(corners, elements.order, of),
  );
  for (let first = 0; first < members.length; first += BATCH) {
    const own = members.slice(first, first + BATCH);
    const weights = new Float64Array((own.length * table.length) / count ** 2);
    let next = 0;
    for (const at of edgePoints(mesh, elements, own)) {
      const [{ isotropic, along, extra = 0 }, frame] = [coefficient(at), at.frames[of]];
      const pulled = along && scale(along, extra);
      for (let k = 0; k < pairs.length; k++) {
        const u = frame[pairs[k][0]];
        const v = frame[pairs[k][1]];
        weights[next++] = at.weight * (isotropic * dot(u, v) + (pulled ? dot(u, pulled) * dot(v, along) : 0));
      }
    }
    matrix.addElements(dofsOf(own), count, table, weights);
  }
  return matrix;
}
