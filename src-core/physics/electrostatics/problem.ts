import { spaceDimension } from '../../mesh/mesh';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import type { OutputContext } from '../scalar/outputs/context';
import { metres, type ScalarProblem } from '../scalar/problem';
import type { ElectrostaticModel } from './model';
import type { Circuit } from './wiring';

/** −div(ε∇u) = ρ/ε₀, with relative permittivities, in volts. */
export type Problem = ScalarProblem<ElectrostaticModel, Circuit>;
export type Context = OutputContext<Problem>;

/** Coulombs (per metre, in the plane) in one unit of the solver's flux ∫ ε ∂u/∂n. */
export function coulombs(problem: Pick<Problem, 'model' | 'scene'>): number {
  return VACUUM_PERMITTIVITY * metres(problem) ** (spaceDimension(problem.scene) - 2);
}
