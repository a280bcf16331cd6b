/**
 * Δφ = 0, with the tests and the quadrature that transport has on the same mesh. Its convection of a constant is then
 * this very equation, and so vanishes: no box gains or loses fluid.
 */
import { addProduct } from '../../algebra/pattern';
import { IndefiniteError, withResources, type Resources } from '../../algebra/resources';
import { addAt, addScaled } from '../../algebra/vectors';
import { steklovOf } from '../../coupling/assembled';
import { speciesSolver } from '../../coupling/species/solver';
import type { SpeciesSystem } from '../../coupling/species/system';
import { BACKGROUND } from '../../mesh/mesh';
import { placeText } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import { finestAccuracy, type Vec3 } from '../../project/model';
import { diffusionMatrix } from '../advection/fluxes';
import type { Flank, Space } from '../advection/space';
import { faceOf, pointsOn } from '../advection/surfaces';
import { domainsOf, subdomainOf } from '../scalar/domains';
import type { Region, Regions, ScalarProblem } from '../scalar/problem';
import { valueAtPoint } from '../scalar/regions';
import type { Passages, Role } from './passages';

/** Its gradient in the solver's coordinates is in m/s. Both are by unknown. */
export interface FlowPotential {
  values: Float64Array;
  /** What leaves the fluid there, through outlets and into the stream. */
  leaving: Float64Array;
}

export function flanksWith(space: Space, passages: Passages, ...roles: Role[]): Flank[] {
  return space.flanks
    .flat()
    .filter(
      (flank) => passages.isFluid(flank.region) && roles.includes(passages.roleOf(faceOf(space, flank))),
    );
}

export function inletSpeed(space: Space, passages: Passages, flank: Flank, point: Vec3): number {
  const speed = passages.openingOn(faceOf(space, flank))!.speed!;
  const value = valueAtPoint(passages.scene, speed, point);
  if (value >= 0) return value;
  throw new InputError(
    speed.place,
    `must not be negative, but is ${formatShort(value)} at ${placeText(passages.scene, point)}`,
  );
}

const mediumOf = (constant: number, method: Region['method']): Region => ({
  constant,
  coefficient: () => constant,
  method,
  place: 'physics.flow',
  label: 'the flow',
});

function laplacian(space: Space, takes: (region: number) => boolean): Float64Array {
  const tags = new Set(space.mesh.cells.map(({ tag }) => tag));
  const regions: Regions = new Map([...tags].map((tag) => [tag, mediumOf(Number(takes(tag)), 'fem')]));
  return space.foldedMatrix(diffusionMatrix(space, regions).matrix);
}

/** φ goes as stream · x far away. In the plane it has no constant, and may have the logarithm of what inlets bring. */
function streamAround({ mesh, degree, discretisation }: Space, passages: Passages, resources: Resources) {
  const { model, scene, flow } = passages;
  const problem: ScalarProblem = {
    physics: model.physics.type,
    model,
    scene,
    regions: new Map([[BACKGROUND, mediumOf(1, 'bem')]]),
    applied: { offset: 0, gradient: flow.stream! },
    wiring: { terminals: [], terminalOf: () => undefined },
    method: { interior: 'fem', exterior: 'symmetric', order: degree, boundaryOrder: degree - 1 },
    refuseImbalance() {},
  };
  const finest = finestAccuracy(model);
  const tolerance = finest ? Math.max(1e-11, Math.min(3e-5, finest / 100)) : (model.method.tolerance ?? 1e-6);
  const [domain] = domainsOf(problem, mesh, discretisation.facetDofs, mesh.points.length);
  return { ...steklovOf(subdomainOf(problem, mesh, domain, tolerance), resources), dofs: domain.dofs };
}

/** By unknown: 1 on outlets, where φ is 0, and wherever nothing flows. */
function heldAtZero(space: Space, passages: Passages, inStream: Iterable<number> = []): Uint8Array {
  const { mesh, count, cellSlots, dofOf } = space;
  const [held, stagnant] = [new Uint8Array(space.size).fill(1), passages.stagnant(mesh)];
  mesh.cells.forEach(({ corners, tag }, cell) => {
    if (!passages.isPassed(tag) || stagnant.has(corners[0])) return;
    for (let k = cell * count; k < (cell + 1) * count; k++) held[dofOf[cellSlots[k]]] = 0;
  });
  for (const dof of inStream) held[dof] = 0;
  for (const { slots } of flanksWith(space, passages, 'outlet'))
    for (const slot of slots) held[dofOf[slot]] = 1;
  return held;
}

export function solvePotential(space: Space, passages: Passages): FlowPotential {
  const [{ size, dofOf, mesh }, pattern] = [space, space.dofPattern()];
  const entering = new Float64Array(size);
  for (const flank of flanksWith(space, passages, 'inlet'))
    for (const { point, measure, tests } of pointsOn(space, flank)) {
      const amount = measure * inletSpeed(space, passages, flank, point);
      tests.forEach((test, k) => (entering[dofOf[flank.slots[k]]] += amount * test));
    }
  const inFluid = laplacian(space, passages.isFluid);
  const matrix = mesh.cells.some(({ tag }) => passages.isPassed(tag) && !passages.isFluid(tag))
    ? laplacian(space, passages.isPassed)
    : inFluid;
  const values = withResources((resources) => {
    const exterior = passages.flow.stream && streamAround(space, passages, resources);
    const fixed = heldAtZero(space, passages, exterior?.dofs);
    const load = addScaled(new Float64Array(size), -1, entering);
    if (exterior) addAt(load, exterior.dofs, 1, exterior.load);
    const system: SpeciesSystem = {
      size,
      pattern,
      species: [{ matrix, fixed, outside: 1, principal: () => matrix, meanFlow: () => matrix }],
      mass: space.foldedMatrix(space.emptyMatrix()),
      reactions: [],
      exterior,
    };
    const solver = resources.own(speciesSolver(system, { solver: 'direct', admit() {} }));
    const { solution, converged } = solver.solve(
      system,
      load.map((value, dof) => (fixed[dof] ? 0 : value)),
      1e-13,
    );
    if (!converged) throw new IndefiniteError('The potential flow has no solution.');
    return solution;
  });
  return { values, leaving: addProduct(entering, 1, pattern, inFluid, values) };
}
