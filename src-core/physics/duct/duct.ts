/**
 * A duct as the accuracy loop sees it. The mesh is only the surface that pictures are drawn on; each time that the loop
 * halves it, the grid and the step are halved too.
 */
import { rmSync } from 'node:fs';
import { largest, lazy, remembered } from '../../algebra/collections';
import { ENCLOSED, type Mesh } from '../../mesh/mesh';
import { toSolver, type Scene } from '../../meshing/scene';
import { VANISHING } from '../../project/constants';
import { finestAccuracy } from '../../project/model';
import type { Workspace } from '../../time/recording';
import type { AcousticModel } from '../acoustics/model';
import type { Evaluation, Physics, SolveOptions } from '../physics';
import { isEnergy } from '../pulses/energy';
import { addedError, type Cause } from '../pulses/errors';
import { accuracyOf, framesOf } from '../pulses/frames';
import type { PulseModel } from '../pulses/plane-wave';
import type { Situation } from '../scalar/situation';
import type { StoredWave } from '../waves/solver';
import { storedWave } from '../waves/wave-physics';
import { lengthened, withStretches } from './beyond';
import { boxOf } from './box';
import { spacingFor } from './features';
import type { Instant } from './field';
import { Grid } from './grid';
import { March, type Duct } from './march';
import { gaugeOf } from './outputs';
import { Plan, SECONDS_PER_NODE, type Level } from './plan';
import type { DuctData } from './reader';
import { changesOf, remainder, runOf, type Run } from './run';
import { Sources } from './sources';

type Frames = ReturnType<typeof framesOf<Instant[]>>;

/** Bytes for each node: of the stepper and the instants, and more where a formula for S is kept. */
const [NODE_BYTES, SOURCE_BYTES] = [200, 250];
/** The edges of the first surface mesh are this many cells long, on a grid of at most so many nodes. */
const [CELLS_PER_EDGE, DRAWN_NODES] = [4, 20_000];
/** Of the steps, this many report their progress. */
const REPORTS = 200;

export function ductPhysics(
  given: PulseModel,
  _situation: Situation,
  drawn: Scene,
  workspace?: Workspace,
): Physics<StoredWave> {
  const model = given as AcousticModel;
  const [box, accuracy, { end, times, step: typedStep }] = [boxOf(model), accuracyOf(model), model.timing!];
  const isRefined = finestAccuracy(model) !== undefined;
  const sources = new Sources(model, box, accuracy);
  const plan = new Plan(model, box, sources, accuracy, isRefined);
  const duct: Duct = { box, sources, plan, end };
  const gauges = model.outputs.map((output) => gaugeOf(model, duct, output));
  const isOpen = box.faces.some(({ wall }) => wall === 'open');
  const edge = (isRefined ? 1 : 0.5) * CELLS_PER_EDGE * Math.max(plan.spacing, spacingFor(box, DRAWN_NODES));
  const size = edge / (drawn.scaling.size * model.metresPerUnit);
  const scene = { ...drawn, pieces: drawn.pieces.map((piece) => ({ ...piece, size })) };
  const runs = new Map<string, Run & { frames?: Frames }>();
  let firstFacets = 1;

  /** Where the loop asks for a level that cannot be solved, it gets the last one again, and why. */
  const levelOf = ({ facets, dimension }: Mesh): { index: number; obstacle?: string } => {
    const wanted = Math.round(Math.log2(facets.length / firstFacets) / (dimension - 1));
    for (let index = 2; isRefined && index <= wanted; index++) {
      const obstacle = plan.obstacleTo(index);
      if (obstacle) return { index: index - 1, obstacle };
    }
    return { index: wanted };
  };

  const run = (level: Level, isShown: boolean, options: SolveOptions) =>
    remembered(runs, JSON.stringify(level), () => {
      const frames = isShown ? framesOf<Instant[]>(workspace!, level, times) : undefined;
      let reported = 0;
      const onStep = (fraction: number): void => {
        if (fraction * REPORTS < reported) return;
        reported = Math.floor(fraction * REPORTS) + 1;
        workspace!.onTime?.(fraction * end, end);
        options.onProgress('solving', fraction);
      };
      const onFrame = frames && ((instant: Instant) => frames.append([instant]));
      return { ...runOf(duct, level, { gauges, times }, { onFrame, onStep }), frames };
    });

  /** Of each output, from the runs that halve both the cells and the step. */
  const estimatesAt = (index: number, options: SolveOptions): number[] => {
    const changesAt = (own: number): number[] =>
      changesOf(model.outputs, run(plan.level(own), true, options), run(plan.coarser(own), false, options));
    const before = index > 1 && !typedStep ? changesAt(index - 1) : [];
    return changesAt(index).map((change, k) => remainder(change, before[k]));
  };

  /** For a run that was only meant to measure a finer one, which then did not fit in memory. */
  const framesAgain = (level: Level): Frames => {
    const frames = framesOf<Instant[]>(workspace!, level, times);
    new March(duct, level).run(
      times,
      (_, { pressure, impulse }) => frames.append([{ pressure, impulse }]),
      () => {},
    );
    return frames;
  };

  const storedOn = (mesh: Mesh, index: number, inside: Frames): StoredWave => {
    const level = plan.level(index);
    const longer = lengthened(index && isRefined ? plan.coarser(index) : level);
    const frames = isOpen ? framesOf<Instant[]>(workspace!, [level, longer], times) : inside;
    if (isOpen) {
      new March(duct, longer).run(
        times,
        (k, { pressure, impulse }) => frames.append([...inside.at(k), { pressure, impulse }]),
        () => {},
      );
      rmSync(inside.series().file);
      runs.delete(JSON.stringify(level));
    }
    const { origin, directions, lengths, metresPerUnit, density } = box;
    const data: DuctData = {
      engine: 'finite-difference',
      parts: [],
      fluid: { origin, directions, lengths, metresPerUnit, density },
      grids: isOpen ? [level.axes, longer.axes] : [level.axes],
      knowsVelocity: !sources.rate,
    };
    const stored = storedWave(model, scene, withStretches(mesh, box, scene.scaling), {
      wavenumber: Math.min(100, plan.wavenumber * scene.scaling.size * metresPerUnit),
      regions: isOpen ? [0, ENCLOSED] : [0],
      sources: model.physics.pointSources.map(({ at }) => toSolver(scene.scaling, at)),
      data,
    });
    return { ...stored, series: frames.series() };
  };

  return {
    scene,
    method: {
      interior: 'finite-difference',
      order: 2 * plan.reach,
      kernelTerms: isOpen ? plan.terms : undefined,
      refinement: 'uniform',
    },
    warnings: [...sources.warnings, ...plan.warnings],
    isMeshed: () => false,
    select: () => () => true,
    singularities: () => new Map(),
    settle(mesh) {
      firstFacets = mesh.facets.length;
    },
    adapted: (mesh) => mesh,
    layoutOf: (mesh) => ({ mesh }),
    roughBytes: () => 0,
    forecast(mesh) {
      const level = plan.nominal(levelOf(mesh).index);
      const grid = new Grid(level.axes);
      return {
        solver: 'direct',
        unknowns: grid.count,
        boundaryElements: 0,
        volumeElements: level.axes.reduce((product, { cells }) => product * cells, 1),
        memoryBytes: grid.size * (NODE_BYTES + (sources.volume ? SOURCE_BYTES : 0)),
        seconds: grid.count * plan.stepsOf(level) * SECONDS_PER_NODE,
      };
    },
    solve(mesh, options) {
      const { index, obstacle } = levelOf(mesh);
      if (!isRefined) plan.checkStep(index);
      const level = plan.level(index);
      const found = run(level, index > 0 || !isRefined, options);
      const estimates = isRefined && index > 0 ? estimatesAt(index, options) : [];
      const outputs = found.outputs.map((output, k): Evaluation => {
        // What is wrong with a source is a share of the wave's peak, which the output need not reach.
        const reference = Math.max(largest(output.values.map(Math.abs)), VANISHING * output.naturalScale);
        const factor =
          Math.max(1, output.naturalScale / reference || 1) * (isEnergy(model.outputs[k]) ? 2 : 1);
        const causes = [...sources.causes, ...plan.causes].map(([error, why]): Cause => [
          factor * error,
          why,
        ]);
        return {
          ...output,
          witness: { values: [], weight: 0 },
          unseen: obstacle ? 0 : estimates[k],
          added: addedError(obstacle ? [...causes, [estimates[k], obstacle]] : causes),
        };
      });
      return {
        outputs,
        iterations: 0,
        converged: true,
        timeSteps: plan.stepsOf(level),
        warnings: () => [],
        indicators: () => [[]],
        estimators: () => [],
        stored: lazy(() => storedOn(mesh, index, found.frames ?? framesAgain(level))),
      };
    },
  };
}
