/** The eddy currents that heat a model have an accuracy loop of their own, which runs when their loss is first needed. */
import type { ResolvedProject } from '../physics/declarations';
import { EddyPhysics } from '../physics/eddy/eddy-currents';
import type { EddyData } from '../physics/eddy/stored';
import { withoutIdle } from '../physics/induction/idle';
import type { Loss, LossSolver } from '../physics/induction/induction';
import { lossDensityOf } from '../physics/induction/loss-density';
import type { Induction } from '../physics/induction/model';
import type { Solved } from '../physics/physics';
import type { StoredWave } from '../physics/waves/solver';
import { InputError } from '../project/errors';
import { LIMITS } from '../project/limits';
import { AccuracyLoop } from './accuracy-loop';
import type { StudyOptions } from './environment';
import { failureOf, prepareModel, unlessSingular } from './prepare';

/** Of the finest accuracy of heat, what the loss is solved to at first; and of an output of loss, its own. */
const [FIRST_SHARE, OWN_SHARE] = [0.4, 0.9];
const MOST_SHARPENINGS = 2;

export const ofEddyCurrents = (warning: string): string => `Eddy currents: ${warning}`;

const inductionOf = ({ physics }: ResolvedProject): Induction | undefined =>
  'induction' in physics ? physics.induction : undefined;

function firstAccuracy({ accuracy, outputs }: ResolvedProject): number | undefined {
  const wanted = [
    accuracy,
    ...outputs.map((output) => (output.type === 'loss' ? undefined : output.accuracy)),
  ];
  const given = wanted.filter((own) => own !== undefined);
  return given.length ? FIRST_SHARE * Math.min(...given) : undefined;
}

/** The losses of single bodies only share out the sum, and ask for no refinement. */
class SharedOut extends EddyPhysics {
  /** The coarser solve of each finer one. */
  readonly coarser = new WeakMap<Solved<StoredWave>, Solved<StoredWave>>();
  firstShare = 0;
  private latest?: Solved<StoredWave>;

  override solve(...given: Parameters<EddyPhysics['solve']>): Solved<StoredWave> {
    const solved = super.solve(...given);
    for (const output of solved.outputs.slice(this.firstShare)) output.isDiagnostic = true;
    if (given[1].isCoarser) this.latest = solved;
    else if (this.latest) this.coarser.set(solved, this.latest);
    return solved;
  }
}

function prepared({ eddy, heated, idle }: Induction, accuracy: number | undefined, options: StudyOptions) {
  const sum = eddy.outputs.length - heated.length - 1;
  const outputs = eddy.outputs.map((output, k) => {
    const own = k < sum ? (output.accuracy ?? eddy.accuracy) : undefined;
    return { ...output, accuracy: own && OWN_SHARE * own };
  });
  const model = { ...eddy, accuracy, outputs };
  const made = prepareModel(
    model,
    options,
    (_, scene) => new SharedOut(model, withoutIdle(scene, idle.eddy)),
  );
  made.physics.firstShare = sum + 1;
  return { ...made, sum };
}

/** Up to their starting mesh; nothing for a model without induction. */
export function prepareEddyCurrents(model: ResolvedProject, options: StudyOptions) {
  const induction = inductionOf(model);
  return induction && prepared(induction, firstAccuracy(model), options);
}

function solveLoss(induction: Induction, wanted: number | undefined, given: StudyOptions): Loss {
  // To the study, all this is part of its first pass.
  const onProgress: NonNullable<StudyOptions['onProgress']> = ({ stage, pass, fraction, unknowns, task }) =>
    given.onProgress?.({ stage, pass: 1, fraction, unknowns, task: task ?? `Eddy currents, pass ${pass}` });
  const { scene, physics, mesh, warnings, sum, ...settings } = prepared(induction, wanted, {
    ...given,
    onProgress,
  });
  const loop = new AccuracyLoop(physics, { ...settings, onProgress });
  const { solved, errors, shortfall } = unlessSingular(scene, () => loop.run(mesh));
  if (!solved.converged)
    throw new InputError('physics.induction', `the eddy currents could not be solved. ${failureOf(solved)}`);
  const densityOf = (own: Solved<StoredWave>) =>
    lossDensityOf(induction.eddy, own.stored() as StoredWave<EddyData>, induction.heated);
  const coarser = physics.coarser.get(solved);
  // With no estimate, nothing is known of the loss.
  const errorOf = (output: number): number => errors[output] ?? 1;
  return {
    density: densityOf(solved),
    coarser: coarser && densityOf(coarser),
    watts: new Map(induction.heated.map((body, k) => [body, solved.outputs[sum + 1 + k].values[0]])),
    error: errorOf(sum),
    outputs: solved.outputs.slice(0, sum).map((evaluation, k) => ({ evaluation, error: errorOf(k) })),
    skin: physics.method.skin,
    warnings: [...warnings, ...solved.warnings()].map(ofEddyCurrents),
    shortfall,
  };
}

/** Nothing for a model without induction. */
export function lossSolverFor(model: ResolvedProject, options: StudyOptions): LossSolver | undefined {
  const induction = inductionOf(model);
  if (!induction) return undefined;
  let [accuracy, sharpenings] = [firstAccuracy(model), 0];
  let loss: Loss | undefined;
  const current = (): Loss => (loss ??= solveLoss(induction, accuracy, options));
  return {
    current,
    sharpen(factor) {
      const before = current();
      if (before.shortfall || sharpenings++ >= MOST_SHARPENINGS) return false;
      accuracy = Math.max(LIMITS.finestAccuracy, before.error / factor);
      const sharper = solveLoss(induction, accuracy, options);
      if (sharper.error < before.error) loss = sharper;
      else [before.shortfall, sharpenings] = [sharper.shortfall, MOST_SHARPENINGS];
      return loss === sharper;
    },
  };
}
