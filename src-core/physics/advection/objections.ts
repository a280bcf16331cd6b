/** Why a choice of methods cannot work with flows, time and species. `scalar/objections.ts` reports these reasons. */
import {
  EQUIVALENT_OPERATORS,
  isOneOf,
  SCHEMES,
  WEIGHTED_EULER,
  type Interior,
  type MethodChoice,
} from '../../project/method';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';

export const FOR_TRANSPORT = 'is only for transport and heat';

const chosenInteriors = ({ interior }: MethodChoice, { zones }: Situation) => [
  interior,
  ...zones.map((zone) => zone.interior),
];

/** Both balance boxes around the nodes, and so may be upwinded. */
export const isByBoxes = (interior?: Interior): boolean => isOneOf(interior, 'fvm', 'finite-difference');

export const isOnGrid = (method: MethodChoice, { zones }: Situation): boolean =>
  zones.some((zone) => (zone.interior ?? method.interior) === 'finite-difference');

/** What calls for this solver, in the model or else in its method. */
function causeOf(method: MethodChoice, situation: Situation): string | undefined {
  const { solver, preconditioner, convection, directions } = method;
  const causes = [
    situation.transport!.cause,
    chosenInteriors(method, situation).includes('finite-difference') && 'finite differences',
    (convection || chosenInteriors(method, situation).includes('fvm')) && 'finite volumes',
    isOneOf(solver, 'gcg-ls', 'cgn') && `the solver "${solver}"`,
    isOneOf(preconditioner, ...EQUIVALENT_OPERATORS) && `the preconditioner "${preconditioner}"`,
    directions !== undefined && 'the solver "gcg-ls"',
  ];
  return causes.find(Boolean) as string | undefined;
}

export const isAdvected = (method: MethodChoice, situation: Situation): boolean =>
  !!situation.transport && !!causeOf(method, situation);

/** The one that is chosen, or that another setting implies. */
export function impliedSolver({ solver, preconditioner, directions }: MethodChoice): MethodChoice['solver'] {
  if (solver || directions !== undefined) return solver ?? 'gcg-ls';
  return preconditioner && (preconditioner === 'mean-flow' ? 'cgn' : 'gcg-ls');
}

export const needsElements = ({ order = 1, boundaryOrder }: MethodChoice): boolean =>
  order > 1 || !!boundaryOrder;

/** That of the zones which choose none; nothing where the Péclet number is to decide. */
export function impliedInterior(method: MethodChoice, { zones, transport }: Situation): Interior | undefined {
  const { interior, convection } = method;
  if (interior) return interior;
  if (convection && !zones.some((zone) => isByBoxes(zone.interior))) return 'fvm';
  return needsElements(method) || !transport!.hasVelocity ? 'fem' : undefined;
}

export class AdvectionRules {
  private readonly unfit: string;

  /** `ofExterior` has the reasons that hold for any scalar problem. */
  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
    private readonly ofExterior: Reasons,
  ) {
    this.unfit = `does not go with ${causeOf(method, situation)}`;
  }

  ofInterior(interior: Interior): Reasons {
    if (interior === 'finite-difference') return [this.situation.transport!.againstGrid];
    return [!isOneOf(interior, 'fem', 'fvm') && this.unfit];
  }

  ofPatches(): Reasons {
    return [`${this.unfit.replace('does', 'do')}; give local mesh sizes in their place`];
  }

  byKey(): Partial<Record<keyof MethodChoice, Reasons>> {
    const { method, situation, unfit } = this;
    const [{ zones, hasExterior }, { isTransient, hasVelocity }] = [situation, situation.transport!];
    const [solver, interior] = [impliedSolver(method), impliedInterior(method, situation)];
    const hasBoxes = zones.some((zone) => isByBoxes(zone.interior ?? interior));
    const onGrid = isOnGrid(method, situation);
    const withoutCells =
      !zones.length && 'needs cells: give a body a material, or add an artificial boundary';
    return {
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [unfit]])),
      interior: [
        ...this.ofInterior(method.interior ?? 'fem'),
        withoutCells,
        zones.every((zone) => zone.interior) && `${IDLE}, since every body has its own`,
      ],
      exterior: [method.exterior === 'mortar' && unfit, ...this.ofExterior],
      solver: [!isOneOf(solver, 'direct', 'krylov', 'gcg-ls', 'cgn') && unfit, withoutCells],
      preconditioner: [
        !isOneOf(method.preconditioner, ...EQUIVALENT_OPERATORS) && unfit,
        !isOneOf(solver, 'gcg-ls', 'cgn') && 'needs the solver "gcg-ls" or "cgn"',
        method.preconditioner === 'mean-flow' && !hasVelocity && `${IDLE}: nothing flows`,
      ],
      directions: [solver !== 'gcg-ls' && `${IDLE}: the solver is not "gcg-ls"`],
      shift: [method.preconditioner !== 'diffusion' && `${IDLE}: the preconditioner is not "diffusion"`],
      convection: [
        !hasVelocity && `${IDLE}: nothing flows`,
        !hasBoxes && `${IDLE}: finite elements are not upwinded`,
      ],
      order: [
        (method.order ?? 1) > 1 && hasBoxes && `must be 1 with finite ${onGrid ? 'differences' : 'volumes'}`,
        (method.order ?? 1) > 4 && 'must be a whole number from 1 to 4',
      ],
      boundaryOrder: [
        !hasExterior && `${IDLE}: there are no boundary elements`,
        method.exterior === 'dtn' && `${IDLE}: the flux follows from the order`,
        !!method.boundaryOrder && hasBoxes && 'must be 0 with finite volumes',
      ],
      tolerance: [],
      skin: [!situation.hasInduction && `${IDLE}: there is no induction heating`],
      refinement: [
        onGrid &&
          method.refinement !== 'uniform' &&
          'cannot refine the grid of finite differences, which is halved as a whole',
        method.refinement === 'residual' && isTransient && unfit,
      ],
      timeScheme: [
        !isTransient && `${IDLE}: the study is not transient`,
        !isOneOf(method.timeScheme, ...SCHEMES, WEIGHTED_EULER) && 'is only for waves',
      ],
    };
  }
}
