/** A solve on one mesh, as the accuracy loop reads it. */
import { lazy, range } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { finestAccuracy } from '../../project/model';
import type { Workspace } from '../../time/recording';
import type { Evaluation, Indicator, Solved, SolveOptions } from '../physics';
import { framesOf } from '../pulses/frames';
import { indicatorsOf } from '../scalar/indicators';
import type { OutputContext } from '../scalar/outputs/context';
import { storedSolution, type FieldPart, type StoredSolution } from '../scalar/stored';
import { influencesOn, weighted, type Influence } from './adjoint';
import { isMoving } from './carried';
import { Equations, type Setting } from './equations';
import { estimatorOf } from './estimator';
import { contextOf, type Snapshot } from './moment';
import type { Effort } from './newton';
import { outputsAt } from './outputs';
import { withSmearing } from './smearing';
import type { Space } from './space';
import { solveSteady } from './steady';
import { solveInTime, type TimeRun } from './transient';
import { flowWarnings } from './warnings';

interface Outcome extends Effort {
  outputs: Evaluation[];
  converged: boolean;
  /** By species, at one of the times. Absent if there is no solution. */
  snapshotsAt?(index: number): Snapshot[];
  run?: TimeRun;
  failure?: string;
  /** By output and species, on the meshes whose residuals are to mark cells. */
  influences?: (Influence | undefined)[][];
}

const flows = ({ stated }: Setting): boolean =>
  stated.some(({ carriers }) => [...carriers.values()].some(isMoving));

function outcomeOf(setting: Setting, space: Space, options: SolveOptions, workspace?: Workspace): Outcome {
  return withResources((resources) => {
    const equations = lazy(() => resources.own(new Equations(setting, space, options, resources)));
    if (setting.stated[0].model.physics.inTime) {
      const run = solveInTime(setting, space, equations, workspace!, options);
      if ('failure' in run) return { ...run, outputs: [], converged: false, iterations: 0 };
      return { ...run, run, converged: true, snapshotsAt: (index) => run.frames.at(index).snapshots };
    }
    const { moments, ...rest } = solveSteady(equations());
    if (!rest.converged && rest.newtonSteps !== undefined) return { ...rest, outputs: [] };
    options.onProgress('evaluating', 0.9);
    const { withoutOutputs, isCoarser } = options;
    const marks =
      (withoutOutputs || isCoarser) && setting.shared.method.refinement === 'residual' && flows(setting);
    const found = withoutOutputs && !marks ? [] : outputsAt(equations(), moments);
    const isReported = !withoutOutputs && !isCoarser && !!finestAccuracy(setting.shared.model);
    const outputs = isReported || marks ? withSmearing(equations(), moments, found) : found;
    return {
      ...rest,
      outputs,
      influences: marks ? influencesOn(equations(), moments, outputs) : undefined,
      snapshotsAt: () => moments,
    };
  });
}

/**
 * Upwinding leaves an error of first order in everything. What the flow carries to a point comes from far upstream, so
 * an output's own place does not tell where to refine.
 */
function convergenceOf(setting: Setting, output: Evaluation): Evaluation {
  const isUpwinded = (setting.shared.method.convection ?? 'centred') !== 'centred';
  const focus = flows(setting) ? undefined : output.focus;
  return { ...output, kind: isUpwinded ? 'gradient' : output.kind, focus };
}

const partOf = ({ potential, surfaceCharge, fluxes, conducting }: StoredSolution): FieldPart => ({
  potential,
  surfaceCharge,
  fluxes,
  conducting,
});

export function solveOn(
  setting: Setting,
  space: Space,
  options: SolveOptions,
  workspace?: Workspace,
): Solved<StoredSolution> & Pick<Outcome, 'snapshotsAt'> & { space: Space } {
  const { stated, problems } = setting;
  const { inTime, species } = stated[0].model.physics;
  const { outputs, converged, snapshotsAt, run, failure, influences, iterations, residuals, newtonSteps } =
    outcomeOf(setting, space, options, workspace);
  const count = inTime?.times.length ?? 1;
  const reading = <Result>(index: number, read: (context: OutputContext, s: number) => Result): Result[] => {
    if (inTime) inTime.clock.time = inTime.times[index];
    const unsolved: Snapshot = {
      values: new Float64Array(space.dofOf.length).fill(NaN),
      outside: space.discretisation.domains.map(({ flux }) => ({
        flux: new Float64Array(flux.size),
        farValue: NaN,
      }))[0],
    };
    return (snapshotsAt?.(index) ?? problems.map(() => unsolved)).map((snapshot, s) =>
      withResources(({ own }) => {
        const context = contextOf(space, problems[s], snapshot, options);
        own(context.field);
        return read(context, s);
      }),
    );
  };
  const sampled = [...new Set(range(3).map((k) => Math.ceil(((k + 1) / 3) ** 1.5 * count) - 1))];
  const storedAt = (index: number): StoredSolution[] =>
    reading(index, (context) => storedSolution(context, 1));
  const estimators = lazy(() =>
    snapshotsAt && !inTime
      ? reading(0, ({ field }, s) => estimatorOf(setting, space, snapshotsAt(0), s, field))
      : [],
  );

  return {
    space,
    snapshotsAt,
    outputs: outputs.map((output) => convergenceOf(setting, output)),
    converged,
    diverged: !snapshotsAt,
    failure,
    iterations,
    residualHistory: residuals,
    newtonSteps,
    timeSteps: run?.steps,
    warnings() {
      if (!snapshotsAt) return [];
      return [
        ...reading(count - 1, (context, s) => stated[s].warningsOn(context)).flat(),
        ...flowWarnings(setting, space),
      ];
    },
    indicators: () =>
      sampled.flatMap((index) =>
        reading(index, ({ problem, mesh, solution }): Indicator[][] => {
          const [inEnergy] = indicatorsOf(problem, space.mesh, mesh, [solution.potential]);
          // A flow and storage keep the errors that diffusion would smooth away, so the values count too.
          const ofValues: Indicator = { ...inEnergy.at(-1)!, kind: 'field', weightOf: () => 1 };
          return [
            inEnergy,
            inEnergy.map((own): Indicator => ({ ...own, weightOf: () => 0 })).with(-1, ofValues),
          ];
        }).flat(),
      ),
    estimators,
    contributions: () => influences?.map((own) => weighted(estimators(), own)),
    mayHideLayers: !!inTime || flows(setting),
    stored() {
      const last = storedAt(count - 1);
      const named = species?.map(({ name }, s) => ({ name, part: partOf(last[s]) }));
      if (!run) return { ...last[0], species: named };
      const frames = framesOf<FieldPart[]>(workspace!, [run.inputs, 'fields'], inTime!.times);
      for (const index of range(count)) frames.append(storedAt(index).map(partOf));
      return { ...last[0], species: named, series: frames.series() };
    },
  };
}
