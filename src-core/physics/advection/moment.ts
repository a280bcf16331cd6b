/** One species at one time: its balance, and its field as the outputs of scalar problems read it. */
import { sum } from '../../algebra/collections';
import { addScaled, restricted } from '../../algebra/vectors';
import type { Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import type { SolveOptions } from '../physics';
import type { Field } from '../scalar/field';
import { fieldOf } from '../scalar/field-of';
import type { OutputContext } from '../scalar/outputs/context';
import { potentialOf, type Potential } from '../scalar/potential';
import type { ScalarProblem } from '../scalar/problem';
import type { Solution } from '../scalar/solve';
import { offsetsBySide } from '../scalar/surface-data';
import type { Outside } from './exterior';
import type { Space } from './space';
import type { Ledger, Terms } from './terms';

/** All that gives its field again, as plain data. */
export interface Snapshot {
  /** By slot. */
  values: Float64Array;
  outside?: Outside;
}

/** Of all cells: rates, or in time what has come together since the start. */
interface Balance {
  gained?: number;
  produced: number;
  /** Through surfaces, less what came in through them. */
  left: number;
}

export interface Moment extends Snapshot {
  ledger: Ledger;
  balance: Balance;
}

/** What the surfaces pass per time: to the exterior, with the flow, and less what conditions and given values supply. */
export function leaving({ space, surfaces, problem }: Terms, { taken, supplied }: Ledger): number {
  const { dofOf, regionOf } = space;
  const isOutside = (slot: number): boolean =>
    problem.regions.get(regionOf[slot])?.method === 'bem' && dofOf[slot] !== problem.wiring.infinity;
  let total = -sum(supplied);
  for (let slot = 0; slot < dofOf.length; slot++) {
    if (regionOf[slot] < 0 && isOutside(slot)) total += taken[slot];
    if (surfaces.held[dofOf[slot]]) total -= taken[slot] - supplied[slot];
  }
  return total;
}

function potentialAt(space: Space, problem: ScalarProblem, { values, outside }: Snapshot): Potential {
  const { discretisation, mesh, degree, size } = space;
  const { facetDofs, skeleton } = discretisation;
  const unknowns = values.slice(0, size);
  const above = addScaled(values.slice(), -1, restricted(unknowns, space.dofOf));
  if (problem.wiring.infinity !== undefined) unknowns[problem.wiring.infinity] = outside!.farValue;
  const state = { unknowns, fluxes: outside ? [outside.flux] : [], reactions: new Float64Array() };
  if (!mesh.faces.some((face) => problem.wiring.dataOn!(face).jump))
    return potentialOf(problem, discretisation, state);
  const offsets = offsetsBySide(mesh, degree, facetDofs, (dof, region) => above[space.slotOf(dof, region)]);
  return potentialOf(problem, { ...discretisation, skeleton: { ...skeleton, offsets } }, state, {
    liftings: offsets,
    shifts: restricted(above, space.cellSlots),
  });
}

/** In any region that has cells. */
export function cellAround(field: Field, point: Vec3): Location | undefined {
  for (const [region, method] of field.methods) {
    const location = method === 'fem' && field.cellAt(region, point);
    if (location) return location;
  }
  return undefined;
}

/** Its field is the caller's to dispose of. Formulas are read at the time that the model's clock shows. */
export function contextOf(
  space: Space,
  problem: ScalarProblem,
  snapshot: Snapshot,
  { tolerance, singular }: Pick<SolveOptions, 'tolerance' | 'singular'>,
): OutputContext {
  const potential = potentialAt(space, problem, snapshot);
  const field = fieldOf(problem, space.discretisation, { potential, voltages: [] }, tolerance / 10);
  // The outputs of transport read nothing of a solution but its potential, and solve nothing more.
  const solution = { potential } as Solution;
  return { problem, mesh: field.data.mesh, solution, field, singular, isConforming: true } as OutputContext;
}
