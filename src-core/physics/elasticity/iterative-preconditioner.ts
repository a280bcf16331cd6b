/**
 * Something close to the inverse of A + ΣS, the stiffness that is left when the tractions are eliminated, whatever the
 * mesh size and the contrast. As for a potential, it is a sum over the cells, the surfaces, and the motions of whole pieces.
 */
import { groupBy, largest, range } from '../../algebra/collections';
import { diagonalOperator, oneByOne, productOf, sumOf, type Operator } from '../../algebra/operator';
import type { Resources } from '../../algebra/resources';
import { addAt, addScaled, indicesFrom, inner, restricted, scaled } from '../../algebra/vectors';
import { CONTRAST, onDofs } from '../../coupling/potential-preconditioner';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh, Simplex } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import type { SparseMatrix } from '../../native/addon';
import { volumeInverse } from '../../volume/inverse';
import { dofsOf, type Discretisation } from './discretise';
import { lameOf, type Solid } from './hooke';
import type { CompressedDomain } from './iterative-domain';
import { rigidMotions } from './motions';
import type { SolidProblem, SolidRegion } from './problem';
import { assembleStiffness } from './stiffness';

export interface SolidSystem {
  problem: SolidProblem;
  discretisation: Discretisation;
  stiffness?: SparseMatrix;
  /** By unknown, 1 if it is free and has a row in `stiffness`. */
  inCells: Uint8Array;
  parts: CompressedDomain[];
}

export function shearIn({ regions }: SolidProblem, mesh: Mesh, { corners, tag }: Simplex): number {
  const { constant, solidAt } = regions.get(tag)!;
  return (constant ?? solidAt(new SimplexMap(mesh, corners).at(centroid(corners.length)))).shear;
}

/** The cells' own shear moduli, and the regions that touch far stiffer boundary elements, with the modulus of those. */
function contrastsOf({ problem, discretisation, parts }: SolidSystem) {
  const { mesh, cellNodes, size, fixed } = discretisation;
  const [beside, shears, floors] = [
    new Float64Array(size),
    new Float64Array(size),
    new Map<number, number>(),
  ];
  for (const { domain } of parts)
    for (const dof of domain.dofs)
      if (dof >= fixed.length) beside[dof] = Math.max(beside[dof], domain.solid.shear);
  const all = dofsOf(discretisation, cellNodes);
  mesh.cells.forEach(({ tag }, cell, { length }) => {
    const dofs = all.subarray((cell * all.length) / length, ((cell + 1) * all.length) / length);
    const floor = largest(restricted(beside, dofs));
    if (!(floor > 0)) return;
    const shear = shearIn(problem, mesh, mesh.cells[cell]);
    for (const dof of dofs) shears[dof] = Math.max(shears[dof], shear);
    if (CONTRAST * shear < floor) floors.set(tag, Math.max(floor, floors.get(tag) ?? 0));
  });
  return { shears, floors };
}

/** With a higher shear modulus, and the same λ. */
function raised(region: SolidRegion, floor: number): SolidRegion {
  const stiffer = (solid: Solid): Solid => {
    const [shear, lame] = [solid.shear + floor, lameOf(solid)];
    return { shear, poisson: lame / (2 * (lame + shear)) };
  };
  return {
    ...region,
    constant: region.constant && stiffer(region.constant),
    solidAt: (point) => stiffer(region.solidAt(point)),
  };
}

/** Each piece's inverse, weighted by its share of the moduli that meet (Mandel and Brezina 1996). */
function onSurfaces({ discretisation: { size, fixed }, inCells, parts }: SolidSystem): Operator[] {
  const totals = new Float64Array(size);
  for (const { domain } of parts) for (const dof of domain.dofs) totals[dof] += domain.solid.shear;
  return parts.flatMap(({ domain: { dofs, solid }, traceInverse, springs }) => {
    if (!traceInverse) return [];
    const shares = Float64Array.from(dofs, (dof) =>
      dof < fixed.length || inCells[dof] ? 0 : solid.shear / totals[dof],
    );
    // Only the constant far away in a plane has no spring. It moves against the supports.
    const far = diagonalOperator(shares.map((share, k) => (springs[k] ? 0 : share / (4 * solid.shear))));
    const weigh = diagonalOperator(shares);
    return [onDofs(dofs, size, sumOf(productOf(weigh, traceInverse, weigh), far))];
  });
}

/** For each bounded piece, those that move with it: they are bonded to it, and not far softer. */
function clustersOf(parts: CompressedDomain[]): CompressedDomain[][] {
  const bounded = [...parts.keys()].filter((k) => !parts[k].domain.isUnbounded);
  const touching = parts.map(() => new Set<number>());
  const claims = bounded.flatMap((part) => Array.from(parts[part].domain.dofs, (dof) => ({ part, dof })));
  for (const meeting of groupBy(claims, ({ dof }) => dof).values())
    for (const one of meeting) for (const other of meeting) touching[one.part].add(other.part);
  const clusters = bounded.map((first) => {
    const [members, least] = [new Set([first]), parts[first].domain.solid.shear / CONTRAST];
    for (const member of members)
      for (const other of touching[member]) if (parts[other].domain.solid.shear >= least) members.add(other);
    return [...members].toSorted((a, b) => a - b);
  });
  return [...groupBy(clusters, String).values()].map(([members]) => members.map((k) => parts[k]));
}

/**
 * A stiff cluster moves as a whole, at the cost of the springs of what holds it. Its motions are made orthonormal in
 * that energy. Only if `isExtended` into the cells may they move any of those; `shears` are the cells' moduli.
 */
function onMotions(system: SolidSystem, shears: Float64Array, isExtended: boolean): Operator {
  const [{ mesh, size, fixed }, { parts, inCells }] = [system.discretisation, system];
  const [{ dimension }, all] = [mesh, new Float64Array(size)];
  for (const { domain, springs } of parts) addAt(all, domain.dofs, 1, springs);
  const spaces = clustersOf(parts).flatMap((members) => {
    const entries = new Map<number, { node: Vec3; own: number; shear: number }>();
    for (const { domain, springs } of members)
      domain.dofs.forEach((dof, k) => {
        const own = springs[k] + (entries.get(dof)?.own ?? 0);
        entries.set(dof, { node: domain.nodes[Math.floor(k / dimension)], own, shear: domain.solid.shear });
      });
    const [dofs, values] = [Int32Array.from(entries.keys()), [...entries.values()]];
    const holds = Float64Array.from(values, ({ own, shear }, k) =>
      dofs[k] < fixed.length ? own : all[dofs[k]] - own + (own * shears[dofs[k]]) / shear,
    );
    const isLoose = values.some(({ own }, k) => holds[k] > 0 && CONTRAST * holds[k] < own);
    if (!isLoose || (!isExtended && dofs.some((dof) => inCells[dof]))) return [];
    const nodes = range(dofs.length / dimension).map((k) => values[dimension * k].node);
    const [motions, forces]: Float64Array[][] = [[], []];
    for (const motion of rigidMotions(nodes, dimension)) {
      motions.forEach((other, k) => addScaled(motion, -inner(forces[k], motion), other));
      const force = motion.map((value, k) => value * holds[k]);
      const factor = 1 / Math.sqrt(inner(force, motion));
      motions.push(scaled(motion, factor));
      forces.push(scaled(force, factor));
    }
    return [
      { dofs, motions: motions.map((own) => own.map((value, k) => (dofs[k] < fixed.length ? 0 : value))) },
    ];
  });
  return oneByOne((x) => {
    const y = new Float64Array(size);
    for (const { dofs, motions } of spaces) {
      const load = restricted(x, dofs);
      for (const motion of motions) addAt(y, dofs, inner(motion, load), motion);
    }
    return y;
  });
}

/**
 * Cells that are as stiff as the boundary elements beside them need only springs in their place. Softer ones are given
 * that stiffness, so that they extend a trace with the energy that it has, and their inside is solved for apart.
 */
export function displacementPreconditioner(system: SolidSystem, resources: Resources): Operator {
  const { problem, discretisation, stiffness, inCells, parts } = system;
  const [{ mesh, size, cellNodes }, { shears, floors }] = [discretisation, contrastsOf(system)];
  const [surfaces, motions] = [onSurfaces(system), onMotions(system, shears, floors.size > 0)];
  if (!stiffness) return sumOf(motions, ...surfaces);
  const [shift, kept] = [new Float64Array(size), indicesFrom(0, size).filter((dof) => inCells[dof])];
  for (const { domain, springs } of parts) addAt(shift, domain.dofs, 1, springs);
  const cellDofs = new Int32Array(mesh.dimension * cellNodes.length).map(
    (_, k) =>
      discretisation.dofOf[
        mesh.dimension * cellNodes[k % cellNodes.length] + Math.floor(k / cellNodes.length)
      ],
  );
  const space = { degree: problem.method.order, size, cellDofs };
  const inverseOf = (matrix: SparseMatrix, on: Int32Array): Operator =>
    volumeInverse({ mesh, space, isVector: true }, matrix, { shift, kept: on }, resources);
  if (!floors.size) return sumOf(inverseOf(stiffness, kept), motions, ...surfaces);
  const regions = new Map(
    [...problem.regions].map(([tag, region]) => [
      tag,
      floors.has(tag) ? raised(region, floors.get(tag)!) : region,
    ]),
  );
  const stiffer = assembleStiffness(
    { ...problem, regions },
    discretisation,
    new Float64Array(size),
    resources,
  )!;
  const extending = inverseOf(stiffer, kept);
  stiffer.dispose();
  const inside = inverseOf(
    stiffness,
    kept.filter((dof) => !shift[dof]),
  );
  // With I the inverse inside and C that of the motions, this is I + (1 − IA) C (1 − AI).
  const balanced = oneByOne((load) => {
    const [first] = inside([load]);
    const [moved] = motions([addScaled(load.slice(), -1, stiffness.apply(first))]);
    return addScaled(addScaled(first, 1, moved), -1, inside([stiffness.apply(moved)])[0]);
  });
  return sumOf(extending, balanced, ...surfaces);
}
