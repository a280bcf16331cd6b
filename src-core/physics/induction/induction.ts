/** Heat whose source is the loss of eddy currents, as the accuracy loop sees it. */
import { largest, remembered, sum } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import { spaceDimension, type Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import type { MethodChoice } from '../../project/method';
import type { Workspace } from '../../time/recording';
import { advectionPhysics } from '../advection/advection';
import type { Space } from '../advection/space';
import { relativeDifference } from '../difference';
import type { Evaluation, Physics, Solved, SolveOptions } from '../physics';
import { metres } from '../scalar/problem';
import type { Situation } from '../scalar/situation';
import type { StoredSolution } from '../scalar/stored';
import type { TransportModel } from '../transport/model';
import { deposited } from './deposit';
import { withoutIdle } from './idle';
import type { LossDensity } from './loss-density';
import type { Supply } from './model';

/** The eddy currents, solved to some accuracy. */
export interface Loss {
  density: LossDensity;
  /** By heated body, in W or W/m. */
  watts: Map<number, number>;
  /** Of their sum, relative. */
  error: number;
  /** On a mesh half as fine. Absent where there is no accuracy. */
  coarser?: LossDensity;
  /** The heat model's outputs of loss, in order. */
  outputs: { evaluation: Evaluation; error: number }[];
  skin: MethodChoice['skin'];
  warnings: string[];
  /** Why they are not as accurate as was asked. */
  shortfall?: string;
}

export interface LossSolver {
  current(): Loss;
  /** Solves again, to an error that is less by this factor. It tells whether it could. */
  sharpen(factor: number): boolean;
}

/** Of an output's accuracy, the most that the error of the eddy currents should take. */
const MOST_SHARE = 0.45;
/** Of the change since their coarser mesh, what is taken to be left. A current that errs as h² leaves a third. */
const SHARE_LEFT = 0.5;
/** By how much the loss is lowered to see how the outputs follow it. The noise of steps in time is far less. */
const TRIAL_CUT = 0.1;

/** The `solver` and the `workspace` are needed only to solve. */
export function inductionPhysics(
  model: TransportModel,
  situation: Situation,
  drawn: Scene,
  workspace?: Workspace,
  solver?: LossSolver,
): Physics<StoredSolution> {
  const induction = model.physics.induction!;
  const scene = withoutIdle(drawn, induction.idle.heat);
  const losses = model.outputs.filter(({ type }) => type === 'loss');
  const loads = new WeakMap<LossDensity, WeakMap<Space, Float64Array>>();
  /** What the solve that is running is fed with, in place of the loss itself. */
  let trial: { isCoarser?: boolean; factor?: number } = {};
  /** By output, what the error of the eddy currents leaves in it. */
  let inherited: number[] = [];

  const toSolver = metres({ model, scene }) ** (2 - spaceDimension(scene));
  const supply: Supply = {
    total: () => (solver ? toSolver * sum([...solver.current().watts.values()]) : 0),
    loadOn(space) {
      const { watts, ...loss } = solver!.current();
      const density = trial.isCoarser ? loss.coarser! : loss.density;
      const known = remembered(loads, density, () => new WeakMap());
      const load = remembered(known, space, () => deposited(space, scene.scaling, density, watts));
      return scaled(load, toSolver * (trial.factor ?? 1));
    },
    outputOf: (output) =>
      solver!.current().outputs[losses.findIndex(({ name }) => name === output)].evaluation,
  };
  const heat = advectionPhysics(
    { ...model, physics: { ...model.physics, induction: { ...induction, supply } } },
    situation,
    scene,
    workspace && {
      ...workspace,
      get key() {
        const totals = [...solver!.current().watts.values()].map((watts) => watts.toPrecision(10));
        return JSON.stringify([workspace.key, totals, trial]);
      },
    },
  );

  /** The loss may be wrong in where it lies, and in its sum. A solve with each changed shows what that does. */
  function solvedWithTrials(mesh: Mesh, options: SolveOptions): Solved<StoredSolution> {
    const solvedWith = (own: typeof trial, third: number): Solved<StoredSolution> => {
      trial = own;
      try {
        const onProgress: SolveOptions['onProgress'] = (stage, done) =>
          options.onProgress(stage, (third + done) / 3);
        return heat.solve(mesh, { ...options, onProgress });
      } finally {
        trial = {};
      }
    };
    const [solved, { error, coarser }] = [solvedWith({}, 0), solver!.current()];
    if (!solved.converged || losses.length === model.outputs.length) return solved;
    const changesBy = ({ outputs, converged }: Solved<StoredSolution>): number[] =>
      solved.outputs.map((output, k) =>
        converged ? relativeDifference(output, outputs[k].values, model.outputs[k].perEntry) : 1,
      );
    const moved = coarser && changesBy(solvedWith({ isCoarser: true }, 1));
    const cut = changesBy(solvedWith({ factor: 1 - TRIAL_CUT }, 2));
    inherited = cut.map((change, k) => SHARE_LEFT * (moved?.[k] ?? 0) + (change * error) / TRIAL_CUT);
    const excess = largest(
      model.outputs.map(({ accuracy = model.accuracy ?? Infinity }, k) =>
        solved.outputs[k].unbounded ? 0 : inherited[k] / (MOST_SHARE * accuracy),
      ),
    );
    return excess > 1 && solver!.sharpen(2 * excess) ? solvedWithTrials(mesh, options) : solved;
  }

  function withInheritedError(output: Evaluation, k: number): Evaluation {
    const { outputs, shortfall } = solver!.current();
    const limit = `the eddy currents leave too large an error${shortfall ? `, since ${shortfall}` : ''}`;
    const loss = outputs[losses.indexOf(model.outputs[k])];
    if (loss) return { ...output, added: { error: loss.error, limit } };
    const [own, { error = 0, limit: other } = {}] = [inherited[k] ?? 0, output.added];
    return { ...output, added: { error: error + own, limit: own > error ? limit : other } };
  }

  let skin: Loss['skin'];
  return {
    ...heat,
    get method() {
      return { ...heat.method, skin };
    },
    get warnings() {
      return [...heat.warnings, ...induction.warnings];
    },
    solve(mesh, options) {
      solver!.current();
      const solved = options.isCoarser ? solvedWithTrials(mesh, options) : heat.solve(mesh, options);
      const { warnings } = solver!.current();
      skin = solver!.current().skin;
      return {
        ...solved,
        outputs: solved.outputs.map(withInheritedError),
        warnings: () => [...warnings, ...solved.warnings()],
      };
    },
  };
}
