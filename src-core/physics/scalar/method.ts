/** Fills in what the project leaves out of its method. */
import { isOneOf, type Interior, type MethodChoice } from '../../project/method';
import type { Body } from '../../project/model';
import type { Method } from '../physics';
import { exteriorOf, interiorOf, isPaired, isUzawa, needsDense, solverOf, type Situation } from './situation';

function highestOrder({ gluing, fluxSpace, steklov }: MethodChoice, dimension: number): number {
  if (gluing === 'three-field' || fluxSpace === 'dual') return 1;
  // The richer fluxes have dense matrices, which in space grow too large beyond linear ones.
  if (dimension === 3 && (fluxSpace || (steklov ?? 'symmetric') !== 'symmetric')) return 1;
  return fluxSpace === 'halved' || steklov === 'hybrid' ? 2 : 4;
}

function preconditionerOf(
  choice: MethodChoice,
  situation: Situation,
  interiors: Interior[],
): MethodChoice['preconditioner'] {
  if (choice.preconditioner) return choice.preconditioner;
  if (choice.solver === 'schur') return choice.gluing === 'three-field' ? 'sine' : 'hypersingular';
  if (choice.solver !== 'krylov' || !needsDense(choice, situation)) return undefined;
  return situation.hasPatches && !choice.gluing && interiors.every((own) => own === 'fem')
    ? 'additive'
    : 'hypersingular';
}

/** `bestOrder` is the one that reaches the accuracy soonest. */
export function chooseMethod(
  choice: MethodChoice,
  situation: Situation,
  bodies: readonly Body[],
  bestOrder: number,
): Method {
  const [interiors, exterior] = [
    situation.zones.map((zone) => interiorOf(zone, choice, situation)),
    exteriorOf(choice, situation),
  ];
  // Pairings exist for constant fluxes in the plane, and for linear ones in space.
  const given =
    choice.boundaryOrder ??
    (isPaired(choice) && choice.order === undefined ? situation.dimension - 2 : undefined);
  const order =
    choice.order ??
    Math.min(
      interiors.includes('polyhedral') ? 1 : highestOrder(choice, situation.dimension),
      given === undefined ? bestOrder : Math.max(2, given + 1),
    );
  const fluxSpace =
    choice.fluxSpace ?? (isOneOf(choice.steklov, 'non-symmetric', 'hybrid') ? 'discontinuous' : undefined);
  const hasOwnFlux = (exterior && exterior !== 'dtn') || (interiors.includes('bem') && !fluxSpace);
  const overrides = bodies.flatMap(({ name, interior }) => (interior ? [[name, interior] as const] : []));
  return {
    ...choice,
    interior: choice.interior ?? interiors.find((own) => own !== 'bem') ?? 'bem',
    bodies: overrides.length ? Object.fromEntries(overrides) : undefined,
    exterior,
    solver: solverOf(choice, situation),
    preconditioner: preconditionerOf(choice, situation, interiors),
    order,
    // On the mortar's few arcs, fluxes of the traces' own degree cost little.
    boundaryOrder: hasOwnFlux ? (given ?? Math.min(4, order - Number(exterior !== 'mortar'))) : undefined,
    fluxSpace,
    dgForm: interiors.includes('ldg') ? (choice.dgForm ?? 'local') : undefined,
    innerProduct: isUzawa(choice) ? (choice.innerProduct ?? 'scaled') : undefined,
    bubble: choice.gluing === 'three-field' ? (choice.bubble ?? 'harmonic') : undefined,
  };
}
