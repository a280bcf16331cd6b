/**
 * The settings of `method` that each solver reads, and the values that it takes. The inspector shows only those of
 * the solvers that a model's physics, space and study have; `scalar/objections.ts` tells which of them the model allows.
 */
import {
  EQUIVALENT_OPERATORS,
  isOneOf,
  LINE_INTERIORS,
  QUADRATURES,
  SCALAR_PRECONDITIONERS,
  SCHEMES,
  WEIGHTED_EULER,
  type MethodChoice,
} from '../project/method';
import type { Project } from './declarations';
import type { Situation } from './scalar/situation';

export type Setting = keyof MethodChoice;

/** For each setting, `true` for any value, or else its values. */
export type Family = { [Key in Setting]?: true | readonly NonNullable<MethodChoice[Key]>[] };

const MACRO_ELEMENTS = { macroForm: true, macroFineness: true, seriesTerms: true } as const;
const WITHOUT_RESIDUALS = ['two-level', 'uniform'] as const;

const eddyCurrents = {
  interior: ['fem'],
  exterior: ['symmetric', 'dtn'],
  solver: ['direct'],
  order: true,
  tolerance: true,
  refinement: WITHOUT_RESIDUALS,
} as const;

const waves = {
  interior: ['fem', 'bem', 'polyhedral'],
  exterior: ['symmetric'],
  solver: ['krylov'],
  order: true,
  tolerance: true,
  cellsPerPolyhedron: true,
  refinement: WITHOUT_RESIDUALS,
} as const;

export const FAMILIES = {
  scalar: {
    interior: ['fem', 'bem', 'ldg', 'cvem', 'polyhedral', 'macro-element'],
    exterior: true,
    gluing: true,
    solver: ['direct', 'krylov', 'dirichlet-neumann', 'schur', 'bramble-pasciak', 'uzawa'],
    preconditioner: [...SCALAR_PRECONDITIONERS, 'none'],
    sweeps: true,
    order: true,
    boundaryOrder: true,
    tolerance: true,
    boundaryElements: true,
    interfaceElements: true,
    cellsPerPolyhedron: true,
    bubble: true,
    dgForm: true,
    beta: true,
    continuity: true,
    penalty: true,
    relaxation: true,
    innerProduct: true,
    tightening: true,
    steklov: true,
    fluxSpace: true,
    refinement: true,
    ...MACRO_ELEMENTS,
  },
  flows: {
    interior: ['fem', 'fvm', 'finite-difference'],
    exterior: ['symmetric', 'johnson-nedelec', 'three-field', 'dtn'],
    solver: ['direct', 'krylov', 'gcg-ls', 'cgn'],
    preconditioner: EQUIVALENT_OPERATORS,
    order: true,
    boundaryOrder: true,
    tolerance: true,
    refinement: true,
    convection: true,
    directions: true,
    shift: true,
  },
  flowsInTime: { timeScheme: [...SCHEMES, WEIGHTED_EULER] },
  induction: { skin: true },
  rectangle: {
    interior: ['chebyshev'],
    solver: ['krylov', 'cg', 'minres', 'gmres'],
    order: true,
    tolerance: true,
    restart: true,
  },
  line: {
    interior: LINE_INTERIORS,
    solver: ['direct', 'krylov', 'cg', 'minres', 'gmres'],
    preconditioner: ['leading', 'integration', 'none'],
    order: true,
    tolerance: true,
    restart: true,
    hermiteEnds: true,
  },
  elasticity: {
    interior: ['fem', 'bem', 'macro-element'],
    exterior: ['symmetric'],
    solver: ['direct', 'krylov'],
    order: true,
    boundaryOrder: true,
    tolerance: true,
    refinement: WITHOUT_RESIDUALS,
    ...MACRO_ELEMENTS,
  },
  eddyCurrents: { ...eddyCurrents, skin: true },
  eddyCurrentsInTime: {
    ...eddyCurrents,
    solver: ['direct', 'dirichlet-neumann'],
    relaxation: true,
    timeScheme: SCHEMES,
    skin: ['mesh'],
  },
  waves,
  pulses: { ...waves, timeScheme: QUADRATURES },
  powerLaw: { shift: true, trace: true },
  leapfrog: { interior: ['dg'], solver: ['direct'], boundaryOrder: true, penalty: true, upwinding: true },
  duct: { interior: ['finite-difference'], order: true, refinement: ['uniform'], kernelTerms: true },
} as const satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;

type Model = Pick<Project, 'space' | 'physics' | 'study'>;

/** A tree has one method, and so none of these. There is no `situation` while the drawing is faulty. */
export function familiesOf({ space, physics, study }: Model, situation?: Situation): FamilyName[] {
  const [{ type }, isTransient] = [physics, study?.type === 'transient'];
  const where = (holds: boolean, ...names: FamilyName[]): FamilyName[] => (holds ? names : []);
  if (space === 'tree' || space === 'line') return where(space === 'line', 'line');
  if (type === 'elasticity') return ['elasticity'];
  if (type === 'eddyCurrents') return [isTransient ? 'eddyCurrentsInTime' : 'eddyCurrents'];
  if (isOneOf(type, 'acoustics', 'electromagnetics')) {
    if (!isTransient) return ['waves'];
    if (type === 'electromagnetics') return ['pulses', ...where(space === '3d', 'powerLaw', 'leapfrog')];
    return [...where(!situation?.pulses?.cause, 'pulses'), 'duct'];
  }
  if (!isOneOf(type, 'heat', 'transport')) return ['scalar'];
  const isPlain = !isTransient && !situation?.transport?.cause;
  return [
    'flows',
    ...where(isPlain, 'scalar'),
    ...where(isPlain && space === 'planar', 'rectangle'),
    ...where(isTransient, 'flowsInTime'),
    ...where(!!situation?.hasInduction, 'induction'),
  ];
}

/** Whether one of the families has a setting; with a `value`, whether it takes that. */
export function hasSetting(families: readonly FamilyName[], setting: Setting, value?: unknown): boolean {
  return families.some((name) => {
    const taken: true | readonly unknown[] = (FAMILIES[name] as Family)[setting] ?? [];
    return taken === true || (value === undefined ? taken.length > 0 : taken.includes(value));
  });
}
