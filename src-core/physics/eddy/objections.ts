/** Why a choice of methods cannot work for eddy currents. `scalar/objections.ts` reports these reasons. */
import { isOneOf, SCHEMES, type Interior, type MethodChoice } from '../../project/method';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';

const ELSEWHERE = 'is not available for eddy currents';

/** Whether the Dirichlet-Neumann iteration is chosen, or implied. */
export const isAlternating = ({ solver, relaxation }: MethodChoice): boolean =>
  solver ? solver === 'dirichlet-neumann' : relaxation !== undefined;

/** Whether the air is meshed out to a sphere, with the Dirichlet-to-Neumann map beyond it. */
export const hasShell = (method: MethodChoice): boolean =>
  method.exterior ? method.exterior === 'dtn' : isAlternating(method);

export class EddyRules {
  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
  ) {}

  ofInterior(interior: Interior): Reasons {
    return [interior !== 'fem' && ELSEWHERE];
  }

  ofPatches(): Reasons {
    return ['are not available for eddy currents; give local mesh sizes in their place'];
  }

  byKey(): Partial<Record<keyof MethodChoice, Reasons>> {
    const [{ method }, { isTransient }] = [this, this.situation.eddy!];
    return {
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [ELSEWHERE]])),
      interior: this.ofInterior(method.interior ?? 'fem'),
      exterior: method.exterior === 'dtn' ? this.ofShell() : [method.exterior !== 'symmetric' && ELSEWHERE],
      solver: isAlternating(method) ? this.ofAlternation() : [method.solver !== 'direct' && ELSEWHERE],
      relaxation: isAlternating(method)
        ? this.ofAlternation()
        : [`${IDLE}: the solver is not "dirichlet-neumann"`],
      order: [(method.order ?? 1) > 2 && 'is at most 2 for eddy currents'],
      refinement: [method.refinement === 'residual' && ELSEWHERE],
      tolerance: [],
      timeScheme: [
        !isTransient && `${IDLE}: the study is not transient`,
        !isOneOf(method.timeScheme, ...SCHEMES) && ELSEWHERE,
      ],
      skin: [
        method.skin === 'impedance' && isTransient && 'needs a frequency study',
        method.skin === 'impedance' && hasShell(method) && 'needs the exterior "symmetric"',
      ],
    };
  }

  /** Rings, and bodies that reach the sphere, show only on the mesh. */
  private ofShell(): Reasons {
    const { dimension, boundary, eddy } = this.situation;
    return [
      dimension !== 3 && 'works only in 3D for eddy currents',
      boundary !== 'sphere' && 'needs an artificial boundary that is a sphere',
      !eddy!.isPlain && 'cannot have magnetic materials; the exterior "symmetric" can',
      eddy!.hasSolidCoil && 'cannot have solid coils; the exterior "symmetric" can',
    ];
  }

  private ofAlternation(): Reasons {
    return [
      !hasShell(this.method) && 'needs the exterior "dtn"',
      ...this.ofShell(),
      !this.situation.eddy!.isTransient &&
        'alternates within steps in time; at a frequency, use the solver "direct"',
    ];
  }
}
