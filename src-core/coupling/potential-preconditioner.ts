/**
 * Something close to the inverse of A + Σ εS, the system that is left in u when the fluxes are eliminated, whatever
 * the mesh size and the contrast. It is a sum over the cells, the surfaces between subdomains, and their constants.
 */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { largest, smallest } from '../algebra/collections';
import { diagonalOperator, oneByOne, productOf, sumOf, type Operator } from '../algebra/operator';
import type { Resources } from '../algebra/resources';
import { addAt, indicesFrom, inner, restricted } from '../algebra/vectors';
import { AXES, step } from '../geometry/vec3';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import type { Volume } from '../volume/assemble';
import { volumeInverse } from '../volume/inverse';
import { meanCoefficient, type Medium } from '../volume/medium';
import type { CompressedSubdomain } from './compressed-subdomain';
import type { CoupledProblem } from './problem';

/** Coefficients that differ by less than this need no special care. */
export const CONTRAST = 8;

/** By unknown, 1 if it is free and belongs to a cell. */
export function inCells(
  { unknowns, onSurfacesOnly = [] }: CoupledProblem,
  { stiffness }: Volume,
): Uint8Array {
  const diagonal = stiffness?.diagonal() ?? new Float64Array(unknowns.size);
  for (const dof of onSurfacesOnly) diagonal[dof] = 0;
  return Uint8Array.from(diagonal, (entry) => Number(entry !== 0)).fill(0, 0, unknowns.fixed.length);
}

export function onDofs(dofs: Int32Array, size: number, local: Operator): Operator {
  return (vectors) =>
    local(vectors.map((x) => restricted(x, dofs))).map((y) => addAt(new Float64Array(size), dofs, 1, y));
}

/** The regions of cells with a far lower coefficient than a subdomain that they touch, and that subdomain's. */
function weakRegions({ mesh, unknowns, mediumOf, subdomains }: CoupledProblem): Map<number, number> {
  const beside = new Float64Array(mesh.points.length);
  for (const { dofs, coefficient, operators } of subdomains) {
    const { panels, trace } = operators;
    panels.forEach(({ corners }, panel) =>
      corners.forEach((vertex, k) => {
        const dof = dofs[trace.dofs[(panel * trace.dofs.length) / panels.length + k]];
        if (dof >= unknowns.fixed.length) beside[vertex] = Math.max(beside[vertex], coefficient);
      }),
    );
  }
  const floors = new Map<number, number>();
  mesh.cells.forEach(({ corners, tag }) => {
    const floor = largest(corners.map((vertex) => beside[vertex]));
    if (floor <= (floors.get(tag) ?? 0)) return;
    const own = mediumOf(tag).coefficient(new SimplexMap(mesh, corners).at(centroid(corners.length)));
    if (CONTRAST * meanCoefficient(own, mesh.dimension) < floor) floors.set(tag, floor);
  });
  return floors;
}

function raised({ coefficient, reaction }: Medium, floor: number): Medium {
  return {
    reaction,
    coefficient(point) {
      const own = coefficient(point);
      return typeof own === 'number' ? own + floor : own.map((row, k) => step(row, floor, AXES[k]));
    },
  };
}

/**
 * Where the cells have the higher coefficient, their energy bounds that of the subdomains, but for smooth traces, so a
 * Robin condition serves. Where they have the lower, the inverse is that of the inside alone, plus that of cells which
 * are given the subdomain's coefficient: these extend a trace with the energy that it has in the subdomain.
 */
function onCells(
  problem: CoupledProblem,
  volume: Volume,
  parts: CompressedSubdomain[],
  resources: Resources,
): Operator[] {
  const [{ unknowns, mediumOf }, { stiffness }] = [problem, volume];
  if (!stiffness) return [];
  const [flags, shift] = [inCells(problem, volume), new Float64Array(unknowns.size)];
  for (const { subdomain, robin } of parts) addAt(shift, subdomain.dofs, subdomain.coefficient, robin);
  const kept = indicesFrom(0, unknowns.size).filter((dof) => flags[dof]);
  const floors = weakRegions(problem);
  if (!floors.size) return [volumeInverse(problem, stiffness, { shift, kept }, resources)];
  const matrix = problem.assemble(
    (region) => raised(mediumOf(region), floors.get(region) ?? 0),
    resources,
  ).stiffness!;
  const extending = volumeInverse(problem, matrix, { shift, kept }, resources);
  matrix.dispose();
  return [
    extending,
    volumeInverse(problem, stiffness, { shift, kept: kept.filter((dof) => !shift[dof]) }, resources),
  ];
}

/** Each subdomain's inverse, weighted by its share of the coefficients that meet (Mandel and Brezina 1996). */
function onSurfaces(problem: CoupledProblem, volume: Volume, parts: CompressedSubdomain[]): Operator[] {
  const [{ size, fixed }, flags] = [problem.unknowns, inCells(problem, volume)];
  const totals = new Float64Array(size);
  for (const { dofs, coefficient } of problem.subdomains) for (const dof of dofs) totals[dof] += coefficient;
  return parts.flatMap(({ subdomain: { dofs, coefficient }, traceInverse }) => {
    if (!traceInverse) return [];
    const weigh = diagonalOperator(
      Float64Array.from(dofs, (dof) =>
        dof < fixed.length || flags[dof] ? 0 : Math.sqrt(coefficient) / totals[dof],
      ),
    );
    return [onDofs(dofs, size, productOf(weigh, traceInverse, weigh))];
  });
}

/** A bounded subdomain of a high coefficient moves as a whole, at the cost of its neighbours' energy alone. */
function onConstants(
  { unknowns, subdomains }: CoupledProblem,
  { stiffness }: Volume,
  parts: CompressedSubdomain[],
): Operator[] {
  const least = smallest(subdomains.map(({ coefficient }) => coefficient));
  const supports = subdomains
    .filter(({ far, coefficient }) => !far && (stiffness || coefficient > CONTRAST * least))
    .map(({ dofs }) => dofs.filter((dof) => dof >= unknowns.fixed.length))
    .filter(({ length }) => length);
  if (!supports.length) return [];
  const sums = (x: Float64Array): number[] =>
    supports.map((dofs) => dofs.reduce((total, dof) => total + x[dof], 0));
  const spread = (values: ArrayLike<number>): Float64Array => {
    const x = new Float64Array(unknowns.size);
    supports.forEach((dofs, k) => dofs.forEach((dof) => (x[dof] += values[k])));
    return x;
  };
  const energies = supports.map((_, k) => {
    const constant = spread(supports.map((__, other) => Number(other === k)));
    const image = stiffness?.apply(constant) ?? new Float64Array(unknowns.size);
    for (const { subdomain, energyBound } of parts) {
      const trace = restricted(constant, subdomain.dofs);
      if (largest(trace) > 0) addAt(image, subdomain.dofs, subdomain.coefficient, energyBound([trace])[0]);
    }
    return sums(image);
  });
  const inverse = pseudoInverse(new Matrix(energies), 1e-12).to2DArray();
  const solved = (loads: number[]): number[] => inverse.map((row) => inner(row, loads));
  return [oneByOne((x) => spread(solved(sums(x))))];
}

export function potentialPreconditioner(
  problem: CoupledProblem,
  volume: Volume,
  parts: CompressedSubdomain[],
  resources: Resources,
): Operator {
  return sumOf(
    ...onCells(problem, volume, parts, resources),
    ...onSurfaces(problem, volume, parts),
    ...onConstants(problem, volume, parts),
  );
}
