/** What each way to couple the conductors to the air brings. */
import type { Resources } from '../../algebra/resources';
import type { Survey } from '../../time/survey';
import type { Method, Solved, SolveOptions } from '../physics';
import { Evolution } from './evolution';
import { solveFrequency } from './frequency';
import type { EddyModel } from './model';
import { hasShell } from './objections';
import type { Moment } from './outputs/context';
import type { StoredWave } from '../waves/solver';
import { shellFormulation } from './shell/formulation';
import type { EddyData } from './stored';
import { EddySystem, type Layout } from './system';
import type { Stepped } from './transient';

type Iterated = Pick<Solved<unknown>, 'iterations' | 'converged' | 'diverged' | 'relaxation'>;

export interface Formulation {
  /** What runs where the project leaves it open. */
  method: Partial<Method> & Pick<Method, 'exterior' | 'solver' | 'order'>;
  /** Whether stranded coils may lie among the cells of the air. */
  hasOpenShell: boolean;
  /** Whether conductors must have cells, however thin their skin. */
  needsCells: boolean;
  /** Adds what reading its fields needs. */
  stored(empty: StoredWave<EddyData>): StoredWave<EddyData>;
  atFrequency(
    layout: Layout,
    ω: number,
    options: SolveOptions,
    resources: Resources,
  ): Iterated & Omit<Moment, 'field' | 'reader'>;
  /** `tolerance` is the relative error that an iteration may leave in a step. */
  inTime(
    layout: Layout,
    survey: Survey,
    tolerance: number,
    options: SolveOptions,
    resources: Resources,
  ): Stepped;
}

const SYMMETRIC: Formulation = {
  method: { exterior: 'symmetric', solver: 'direct', order: 2 },
  hasOpenShell: false,
  needsCells: false,
  stored: (empty) => empty,
  atFrequency(layout, ω, options, resources) {
    const system = new EddySystem(layout, options, resources);
    const { x, ...solved } = solveFrequency(system, ω, options);
    return { ...solved, parts: [x.re, x.im].map((own) => system.stateOf(own)) };
  },
  inTime: (layout, survey, tolerance, options, resources) =>
    resources.own(new Evolution(new EddySystem(layout, options, resources), survey, tolerance)),
};

export function formulationOf({ method }: EddyModel): Formulation {
  return hasShell(method) ? shellFormulation(method) : SYMMETRIC;
}
