/** Nédélec's finite elements: ∫ curl v · μ⁻¹ curl u / ik + ik v · εu. */
import { range } from '../../algebra/collections';
import {
  complexZeros,
  minus,
  plus,
  reciprocal,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import { combination, scale, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { ascending, edgeFunctions, edgeShapes, type EdgeShapes } from '../../spaces/nedelec';
import { simplexRule } from '../../spaces/quadrature';
import { isIsotropic, type Coefficient } from '../electromagnetics/media';
import type { EdgeSpace } from './edge-space';
import { added, along, combined, multiplied, packPhasors, type Phasor } from './phasors';
import type { MaxwellProblem } from './problem';

function inverseOf(value: Coefficient): Coefficient {
  if (isIsotropic(value)) return reciprocal(value);
  const entry = (i: number, j: number): Complex => value[i % 3][j % 3];
  const cofactors = range(3).map((i) =>
    range(3).map((j) =>
      minus(times(entry(i + 1, j + 1), entry(i + 2, j + 2)), times(entry(i + 1, j + 2), entry(i + 2, j + 1))),
    ),
  );
  const factor = reciprocal(cofactors[0].map((cofactor, j) => times(cofactor, value[0][j])).reduce(plus));
  return cofactors.map((row) => row.map((cofactor) => times(cofactor, factor)));
}

function applied(value: Coefficient, vector: Vec3): Phasor {
  if (isIsotropic(value)) return along(vector, value);
  const [x, y, z] = value.map((row) => row.map((entry, j) => times(entry, vector[j])).reduce(plus));
  return [
    [x[0], y[0], z[0]],
    [x[1], y[1], z[1]],
  ];
}

/** The functions and their curls in a cell, and the size of its Jacobian. */
export function mappedShapes(map: SimplexMap, at: Barycentric, { values, curls }: EdgeShapes) {
  const { gradients, jacobian } = map.differential(at);
  const tangents = map.tangents(at).map((tangent) => scale(tangent, 1 / jacobian));
  return {
    values: values.map((value) => combination(gradients, value)),
    curls: curls.map((curl) => combination(tangents, curl)),
    volume: Math.abs(jacobian),
  };
}

/** Adds i·factor·vᵢ · Avⱼ below the diagonal. */
function addProducts({ re, im }: ComplexVector, vectors: Vec3[], value: Coefficient, factor: number): void {
  for (let i = 0, count = vectors.length; i < count; i++) {
    const [a, b] = applied(value, scale(vectors[i], factor));
    for (let j = 0; j <= i; j++) {
      const v = vectors[j];
      re[i * count + j] -= b[0] * v[0] + b[1] * v[1] + b[2] * v[2];
      im[i * count + j] += a[0] * v[0] + a[1] * v[1] + a[2] * v[2];
    }
  }
}

/** Those that are no part of a polyhedron. */
export function addCells(
  entries: ComplexTriplets,
  problem: MaxwellProblem,
  mesh: Mesh,
  edges: EdgeSpace,
  polygons?: Int32Array,
): void {
  const [{ order }, { wavenumber }] = [edges, problem];
  const rule = simplexRule(4, 2).map((point) => ({ ...point, shapes: edgeShapes(order, point.at) }));
  const count = edgeFunctions(4, order).length;
  const matrix = complexZeros(count * count);
  for (const { corners: given, tag } of mesh.cells.filter((_, cell) => !polygons || polygons[cell] < 0)) {
    const [corners, medium] = [ascending(given), problem.regions.get(tag)!];
    const map = new SimplexMap(mesh, corners);
    matrix.re.fill(0);
    matrix.im.fill(0);
    for (const { at, weight, shapes } of rule) {
      const [{ values, curls, volume }, point] = [mappedShapes(map, at, shapes), map.at(at)];
      addProducts(matrix, values, medium.permittivity(point), weight * volume * wavenumber);
      addProducts(matrix, curls, inverseOf(medium.permeability(point)), (-weight * volume) / wavenumber);
    }
    const unknowns = edges.unknownsOf(corners);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++) {
        const index = Math.max(i, j) * count + Math.min(i, j);
        if (unknowns[i] >= 0 && unknowns[j] >= 0)
          entries.add(unknowns[i], unknowns[j], [matrix.re[index], matrix.im[index]]);
      }
  }
}

/** Gauss's four points lie this share of the way from the middle to the corners. */
const REACH = 1 / Math.sqrt(5);

/** By cell: the coefficients of E, and H at its ascending corners, from the linear function through four points. */
export function cellFields(problem: MaxwellProblem, mesh: Mesh, edges: EdgeSpace, field: ComplexVector) {
  const count = edgeFunctions(4, edges.order).length;
  const samples = range(4).map((i) => {
    const at = range(4).map((k) => (1 - REACH) / 4 + (k === i ? REACH : 0));
    return { at, shapes: edgeShapes(edges.order, at) };
  });
  const [electric, magnetic] = [count, 12].map((each) => complexZeros(each * mesh.cells.length));
  mesh.cells.forEach(({ corners: given, tag }, cell) => {
    const corners = ascending(given);
    const [map, own] = [new SimplexMap(mesh, corners), coefficientsOf(field, edges.unknownsOf(corners))];
    const inner = samples.map(({ at, shapes }) => {
      const [re, im] = combined(mappedShapes(map, at, shapes).curls, own, 0);
      const inverse = inverseOf(problem.regions.get(tag)!.permeability(map.at(at)));
      const product = added(applied(inverse, re), multiplied(applied(inverse, im), [0, 1]));
      return multiplied(product, [0, -1 / problem.wavenumber]);
    });
    const offset = multiplied(inner.reduce(added), [(1 - 1 / REACH) / 4, 0]);
    const atCorners = packPhasors(inner.map((value) => added(offset, multiplied(value, [1 / REACH, 0]))));
    for (const key of ['re', 'im'] as const) {
      electric[key].set(own[key], count * cell);
      magnetic[key].set(atCorners[key], 12 * cell);
    }
  });
  return { electric, magnetic };
}

function coefficientsOf({ re, im }: ComplexVector, unknowns: readonly number[]): ComplexVector {
  const [real, imaginary] = [re, im].map((part) =>
    Float64Array.from(unknowns, (unknown) => part[unknown] ?? 0),
  );
  return { re: real, im: imaginary };
}
