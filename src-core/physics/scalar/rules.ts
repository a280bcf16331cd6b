/** Why a choice of methods cannot work for a static scalar field. `objections.ts` reports these reasons. */
import {
  BOUNDARY_PRECONDITIONERS,
  EQUIVALENT_OPERATORS,
  isOneOf,
  type Interior,
  type MethodChoice,
} from '../../project/method';
import { FOR_TRANSPORT } from '../advection/objections';
import { LINES_ONLY } from '../line/objections';
import { againstMacroElements, macroKeyRules } from '../macro/objections';
import { againstAgglomeration, againstHigherOrder, againstPolyhedra } from '../polyhedral/objections';
import { IDLE, type Reasons } from '../reasons';
import { IN_TIME_ONLY } from '../waves/objections';
import {
  exteriorOf,
  interiorOf,
  isPaired,
  needsDense,
  pivotingCause,
  solverOf,
  type Situation,
  type Zone,
} from './situation';

export class StaticRules {
  private readonly exterior: MethodChoice['exterior'];
  private readonly solver: MethodChoice['solver'];
  private readonly planarOnly: string | false;
  private readonly nonlinear?: Zone;

  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
  ) {
    [this.exterior, this.solver] = [exteriorOf(method, situation), solverOf(method, situation)];
    this.planarOnly = (situation.dimension !== 2 || situation.isRevolved) && 'works only in planar models';
    this.nonlinear = situation.zones.find(({ law }) => law);
  }

  /** Those of the zones that get this interior. */
  ofInterior(interior: Interior, zones: Zone[]): Reasons {
    const unfit = zones.find(({ needsCells }) => needsCells);
    return [
      interior === 'dg' && IN_TIME_ONLY,
      interior === 'finite-difference' && `${IN_TIME_ONLY}, or for transport and heat`,
      interior === 'fvm' && FOR_TRANSPORT,
      isOneOf(interior, 'ldg', 'cvem') && this.planarOnly,
      ...zones.map(
        ({ label, needsFem }) =>
          isOneOf(interior, 'ldg', 'cvem') && needsFem && `cannot hold ${label}, since ${needsFem}`,
      ),
      interior === 'bem' &&
        unfit &&
        `needs constant, isotropic materials with no source but a uniform one, which ${unfit.label} is not`,
      ...(interior === 'polyhedral' ? againstPolyhedra(zones, this.situation) : []),
      ...(interior === 'macro-element' ? againstMacroElements(zones, this.situation) : []),
      interior === 'cvem' &&
        this.situation.hasPatches &&
        'cannot have mesh patches; give local mesh sizes in their place',
    ];
  }

  ofPatches(): Reasons {
    return [
      this.planarOnly && 'work only in planar models',
      !this.with('fem', 'ldg').length && 'have nothing to act on: there are no finite elements',
    ];
  }

  byKey(): Record<keyof MethodChoice, Reasons> {
    const { method, situation, exterior } = this;
    const { zones, hasExterior, boundary, hasPatches } = situation;
    const following = zones.filter((zone) => !zone.interior);
    const withoutDg = !this.with('ldg').length && `${IDLE}: no part has the interior "ldg"`;
    const withoutThreeField = method.gluing !== 'three-field' && `${IDLE}: the gluing is not "three-field"`;
    const withoutInner = !this.with('bem').length && `${IDLE}: no body is solved by boundary elements`;
    const isRich = !!method.fluxSpace || isOneOf(method.steklov, 'non-symmetric', 'hybrid');
    const order = method.order ?? 1;
    return {
      interior: [
        !zones.length &&
          method.interior !== 'bem' &&
          'has nothing to mesh: give a body a material, or add an artificial boundary',
        zones.length > 0 && !following.length && `${IDLE}, since every body has its own`,
        ...this.ofInterior(method.interior ?? 'fem', following),
      ],
      exterior: this.ofExterior(),
      gluing: [
        this.planarOnly,
        this.besideMacroElements(),
        this.with('fem', 'ldg', 'cvem').length < 2 &&
          `${IDLE}: it needs two parts with cells, such as a body with a material within an artificial boundary`,
        method.gluing === 'three-field' &&
          this.with('ldg', 'cvem').length > 0 &&
          'joins finite elements only; "dual-mortar" joins any',
        method.gluing === 'three-field' &&
          this.nonlinear &&
          `needs linear materials, which ${this.nonlinear.label} is not`,
      ],
      solver: this.ofSolver(),
      preconditioner: this.ofPreconditioner(hasPatches),
      sweeps: [!isPaired(method) && 'needs the preconditioner "rank-one", "shift" or "splitting"'],
      cellsPerPolyhedron: againstAgglomeration(method, situation),
      order: [
        againstHigherOrder(method, situation),
        order > (this.with('cvem').length ? 5 : 4) &&
          'must be a whole number from 1 to 4; only "cvem" goes to 5',
        order > 1 && method.gluing === 'three-field' && 'must be 1 with the gluing "three-field"',
        order > 1 && method.fluxSpace === 'dual' && 'must be 1 with the flux space "dual"',
        order > 2 &&
          (method.fluxSpace === 'halved' || method.steklov === 'hybrid') &&
          'must be 1 or 2 with halved fluxes or the hybrid form',
        order === 5 && isRich && 'must be at most 4 with a richer flux space',
      ],
      boundaryOrder: [
        !hasExterior && withoutInner && `${IDLE}: there are no boundary elements`,
        (!hasExterior || exterior === 'dtn') &&
          (withoutInner || isRich) &&
          `${IDLE}: the flux follows from the order`,
      ],
      tolerance: [],
      boundaryElements: [
        !isOneOf(exterior, 'mortar', 'dtn') &&
          `${IDLE}: only the exteriors "mortar" and "dtn" have a mesh of their own`,
        this.planarOnly,
        (!boundary || this.isEnclosedBem()) && 'needs cells within an artificial boundary',
      ],
      interfaceElements: [withoutThreeField],
      bubble: [withoutThreeField],
      dgForm: [
        withoutDg,
        method.dgForm !== 'local' &&
          this.with('ldg').some(({ law }) => law) &&
          'needs linear materials; "local" takes any',
      ],
      beta: [withoutDg, (method.dgForm ?? 'local') !== 'local' && `${IDLE}: only the local form has it`],
      continuity: [
        withoutDg,
        !hasExterior && withoutInner && `${IDLE}: there are no boundary elements`,
        method.continuity === 'multipliers' &&
          isOneOf(exterior, 'mortar', 'dtn', 'three-field') &&
          'needs the exterior "symmetric" or "johnson-nedelec"',
        method.continuity === 'multipliers' &&
          isOneOf(method.fluxSpace, 'halved', 'dual') &&
          'does not go with halved or dual fluxes',
      ],
      penalty: [
        withoutDg &&
          withoutThreeField &&
          `${IDLE}: it is for the interior "ldg" and the gluing "three-field"`,
      ],
      relaxation: [
        !isOneOf(this.solver, 'dirichlet-neumann', 'uzawa') &&
          `${IDLE}: the solver is not "dirichlet-neumann" or "uzawa"`,
      ],
      innerProduct: this.ofUzawaSetting(),
      tightening: [...this.ofUzawaSetting(), this.withoutAdaptivity()],
      refinement: method.refinement === 'residual' ? this.ofOneMesh() : [],
      steklov: [withoutInner],
      ...macroKeyRules(method, this.with('macro-element').length > 0),
      timeScheme: [`${IDLE}: the study is not transient`],
      convection: [FOR_TRANSPORT],
      directions: [FOR_TRANSPORT],
      restart: [LINES_ONLY],
      hermiteEnds: [LINES_ONLY],
      shift: ['is for a transient study of waves, or for the preconditioner "diffusion"'],
      trace: [IN_TIME_ONLY],
      upwinding: [IN_TIME_ONLY],
      kernelTerms: [IN_TIME_ONLY],
      skin: [`${IDLE}: only eddy currents have one`],
      fluxSpace: [
        withoutInner,
        isOneOf(method.steklov, 'indirect', 'indirect-corrected') &&
          `${IDLE}: the indirect form has no flux among its unknowns`,
        method.fluxSpace === 'dual' && this.planarOnly,
        method.fluxSpace !== 'discontinuous' && this.besideMacroElements(),
        method.fluxSpace !== 'discontinuous' &&
          (exterior === 'mortar' || !!method.boundaryElements) &&
          'does not go with a boundary that has its own mesh',
      ],
    };
  }

  private with(...interiors: Interior[]): Zone[] {
    return this.situation.zones.filter((zone) =>
      interiors.includes(interiorOf(zone, this.method, this.situation)),
    );
  }

  private isEnclosedBem(): boolean {
    return this.with('bem', 'macro-element').some(({ body }) => body === undefined);
  }

  private besideMacroElements(): string | false {
    return this.with('macro-element').length > 0 && 'does not go with macro-elements';
  }

  /** Residual estimators, and so Uzawa's iteration, take fluxes across the sides that cells and panels share. */
  private ofOneMesh(): Reasons {
    return [
      this.with('ldg', 'cvem', 'polyhedral').length > 0 && 'needs continuous finite elements',
      this.besideMacroElements(),
      (!!this.method.gluing || this.situation.hasPatches) &&
        'needs one mesh, with no gluing and no mesh patches',
      isOneOf(this.exterior, 'mortar', 'dtn') && 'needs the exterior "symmetric" or "johnson-nedelec"',
    ];
  }

  /** One that implies the solver answers for it. */
  private ofUzawaSetting(): Reasons {
    if (this.solver !== 'uzawa') return [`${IDLE}: the solver is not "uzawa"`];
    return this.method.solver ? [] : this.ofSolver();
  }

  private withoutAdaptivity(): string | false {
    return (
      this.method.refinement === 'uniform' &&
      `${IDLE}: it is for the adaptive iteration, and the refinement is "uniform"`
    );
  }

  ofExterior(): Reasons {
    const { hasExterior, boundary, hasCircularBody, hasPlanes, dimension, isRevolved } = this.situation;
    const [isMortar, isDtn] = [this.exterior === 'mortar', this.exterior === 'dtn'];
    return [
      !hasExterior && `${IDLE}: the model has no exterior`,
      isMortar && this.planarOnly,
      isDtn && isRevolved && 'works only in planar and 3D models',
      isDtn && dimension === 3 && boundary !== 'sphere' && 'needs an artificial boundary that is a sphere',
      isMortar && !boundary && 'needs an artificial boundary',
      isMortar &&
        this.isEnclosedBem() &&
        'needs cells within the artificial boundary, not the interior "bem"',
      isDtn &&
        (boundary ? boundary === 'other' : !hasCircularBody) &&
        'needs an artificial boundary that is a circle',
      isDtn && hasPlanes && 'cannot have a ground plane or symmetry planes',
    ];
  }

  private ofSolver(): Reasons {
    const { method, situation, solver, exterior } = this;
    const [cause, hasPanels] = [
      pivotingCause(method, situation),
      situation.hasExterior || this.with('bem').length > 0,
    ];
    const parts =
      Number(situation.hasExterior) +
      Number(!!situation.boundary) +
      Number(situation.zones.some(({ body }) => body !== undefined));
    if (solver === 'direct') return [];
    if (isOneOf(solver, 'gcg-ls', 'cgn')) return [FOR_TRANSPORT];
    const reasons: Record<string, Reasons> = {
      'dirichlet-neumann': [
        parts < 2 && 'needs two of these: the exterior, an artificial boundary, and a body with a material',
        this.with('ldg').length > 0 && 'cannot part discontinuous elements',
        method.gluing === 'three-field' && 'needs the gluing "dual-mortar", or none',
        this.nonlinear && `needs linear materials, which ${this.nonlinear.label} is not`,
      ],
      uzawa: [
        !situation.zones.length && 'needs cells: give a body a material, or add an artificial boundary',
        this.with('bem').length > 0 && 'takes its steps in cells, and so cannot have the interior "bem"',
        ...this.ofOneMesh(),
        exterior === 'three-field' && 'needs the exterior "symmetric" or "johnson-nedelec"',
      ],
      schur: [
        method.gluing !== 'three-field' &&
          !hasPanels &&
          'needs boundary elements, or the gluing "three-field"',
      ],
      'bramble-pasciak': [
        !hasPanels && 'needs boundary elements',
        situation.isRevolved && 'is for compressed operators, which an axisymmetric model does not have',
        (needsDense(method, situation) || isOneOf(exterior, 'johnson-nedelec', 'mortar')) &&
          'needs the symmetric form of all boundary elements, with the usual fluxes',
      ],
    };
    return [cause && `cannot be used, since ${cause}; "direct" can`, ...(reasons[solver ?? ''] ?? [])];
  }

  private ofPreconditioner(hasPatches: boolean): Reasons {
    const { method, situation, solver, exterior } = this;
    const { preconditioner } = method;
    const [cause, isThreeField] = [pivotingCause(method, situation), method.gluing === 'three-field'];
    const withoutPanels =
      !situation.hasExterior && !this.with('bem').length && `${IDLE}: there are no boundary elements`;
    const needs = (...solvers: string[]): string | false =>
      !solvers.includes(solver!) && `needs the solver ${solvers.map((name) => `"${name}"`).join(' or ')}`;
    const common = [
      isOneOf(solver, 'direct', 'dirichlet-neumann') && `${IDLE}, since the solver is "${solver}"`,
      cause && `cannot be used, since ${cause}`,
    ];
    if (isOneOf(preconditioner, ...EQUIVALENT_OPERATORS)) return [FOR_TRANSPORT];
    if (preconditioner === 'multilevel')
      return [needs('uzawa'), ...this.ofUzawaSetting(), this.withoutAdaptivity()];
    if (isOneOf(preconditioner, ...BOUNDARY_PRECONDITIONERS))
      return [
        withoutPanels,
        ...common,
        needs('krylov', 'bramble-pasciak'),
        needsDense(method, situation) && 'is for compressed operators, which this method does not have',
      ];
    if (preconditioner === 'additive')
      return [
        ...common,
        needs('krylov'),
        !hasPatches && 'needs a mesh patch',
        (this.with('fem').length < situation.zones.length || !!method.gluing || exterior === 'mortar') &&
          'needs finite elements on one mesh, and no mortar',
      ];
    if (preconditioner === 'hypersingular')
      return [
        withoutPanels,
        ...common,
        needs('schur', 'krylov'),
        isThreeField && solver === 'schur' && 'is not for the three-field interface; "sine" is',
      ];
    if (preconditioner === 'single-layer')
      return [
        withoutPanels,
        ...common,
        needs('schur', 'krylov'),
        this.with('fem', 'ldg', 'cvem', 'polyhedral', 'macro-element').length > 0 &&
          'needs boundary elements in all parts',
        isOneOf(method.fluxSpace, 'halved', 'dual') && 'does not go with halved or dual fluxes',
      ];
    if (preconditioner === 'none') return [...common, needs('krylov', 'schur')];
    return [...common, needs('schur'), !isThreeField && 'needs the gluing "three-field"'];
  }
}
