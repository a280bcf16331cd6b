import { largest, smallest } from '../algebra/collections';
import { IndefiniteError } from '../algebra/resources';
import { ENCLOSED } from '../mesh/mesh';
import { refineUniformly } from '../mesh/refine';
import { cutAtAxis, cuttingPlanes, labelsOf, sceneOf, type Scene } from '../meshing/scene';
import { native } from '../native/addon';
import {
  resolveMeshed,
  resolveProject,
  validateProject,
  type Project,
  type ResolvedProject,
} from '../physics/declarations';
import type { Physics, Solved } from '../physics/physics';
import { physicsOf, scalarsOf, wavesOf } from '../physics/solvers';
import { InputError, quoted } from '../project/errors';
import { formatShort } from '../project/format-number';
import { simpleShapesOf } from '../project/imports';
import { isOneOf, type MethodChoice } from '../project/method';
import { frequenciesOf } from '../project/resolve/model';
import { AccuracyLoop } from './accuracy-loop';
import { toolsFor, type StudyOptions } from './environment';
import { overFrequencies } from './frequency-study';
import { graded, gradedAtCorners } from './grading';
import { MemoryBudget, peakMemory } from './memory';
import { meshDrawing, placeOfSize } from './mesh-sizes';
import { outputResult } from './output-result';
import { passPictures } from './pictures/passes';
import type { Solution } from './solution-file';
import { inWorkspace } from './transient-study';
import { checkTree, solveTree } from './tree-study';
import { withWaveforms } from './waveform-files';
import type { CheckReport, OutputResult, Results } from './results';

export interface Study {
  results: Results;
  solution: Solution;
}

/** A STEP part keeps the quadratic surface that it was first meshed with. */
const STEP_ACCURACY = 3e-4;
/** Refinement keeps to the cubics that stand for a curve by formula, so it cannot see their error. */
const CURVE_ERROR = 1e-5;

function importWarnings({ imports }: Scene, accuracy = 1): string[] {
  return imports.flatMap(({ file, format, notes }) => [
    ...notes
      .filter((note) => /^(It is not closed|Left out)/.test(note))
      .map((note) => `${quoted(file)}: ${note}`),
    ...(format === 'STEP' && accuracy < STEP_ACCURACY
      ? [
          `${quoted(file)}: its curved faces are followed to about ${STEP_ACCURACY} of their radius, which the error estimates leave out.`,
        ]
      : []),
  ]);
}

function toleranceFor(accuracy: number | undefined, given: number | undefined): number {
  if (accuracy === undefined) return given ?? 1e-6;
  if (given === undefined) return Math.max(1e-11, Math.min(3e-5, accuracy / 20));
  throw new InputError(
    'method.tolerance',
    'follows from the accuracy; give it only with a "mesh" and no "accuracy"',
  );
}

function checkAdaptivity({ refinement, tightening, preconditioner }: MethodChoice, accuracy?: number): void {
  const keys = { refinement, tightening, preconditioner: preconditioner === 'multilevel' };
  const [key] = Object.entries(keys).find(([, value]) => value) ?? [];
  if (key && accuracy === undefined)
    throw new InputError(
      `method.${key}`,
      'has nothing to act on: without an "accuracy" the mesh is not refined',
    );
}

type PhysicsMaker<Made> = (model: ResolvedProject, scene: Scene) => Made;

/** Everything up to the starting mesh. */
export function prepare<Made extends Physics<unknown>>(
  project: Project,
  options: StudyOptions,
  make = physicsOf as PhysicsMaker<Made>,
  frequency?: number,
) {
  const model = resolveMeshed(withWaveforms(validateProject(project), options), options.overrides, frequency);
  native().setThreads(options.threads ?? 0);
  options.onProgress?.({ stage: 'meshing', pass: 1, fraction: 0 });
  const tools = toolsFor(options);
  const physics = make(model, sceneOf(model, tools, model.mesh?.size));
  const { scene } = physics;
  const outputs = model.outputs.map((output) => ({ ...output, accuracy: output.accuracy ?? model.accuracy }));
  const targets = [model.accuracy, ...outputs.map((output) => output.accuracy)].filter(
    (target) => target !== undefined,
  );
  const accuracy = targets.length ? smallest(targets) : undefined;
  const tolerance = toleranceFor(accuracy, model.method.tolerance);
  checkAdaptivity(model.method, accuracy);
  const memory = new MemoryBudget(options.memoryLimitBytes, placeOfSize(model));
  // By region, since surfaces may be meshed more than once.
  const meshWarnings = new Map<number, string>();
  const ungraded = meshDrawing(model, scene, {
    ...physics,
    gmsh: tools.gmsh,
    willAdapt: accuracy !== undefined,
    admit: (facets, cells, place) => memory.admit(facets + cells, physics.roughBytes(facets, cells), place),
    // With the exterior around it, the artificial boundary's shape does not change the answer.
    warn: (warning, region) =>
      (region !== ENCLOSED || !model.physics.exterior) && meshWarnings.set(region, warning),
  });
  const regridded = physics.regridded?.(ungraded) ?? ungraded;
  const mesh = gradedAtCorners(physics, regridded, accuracy, cuttingPlanes(cutAtAxis(scene)));
  physics.settle(mesh, accuracy);
  return {
    model,
    scene,
    physics,
    outputs,
    accuracy,
    tolerance,
    memory,
    mesh,
    warnings: [...importWarnings(scene, accuracy), ...meshWarnings.values(), ...physics.warnings],
  };
}

export function failureOf({
  failure,
  diverged,
  iterations,
  newtonSteps,
  relaxation,
}: Solved<unknown>): string {
  if (failure) return failure;
  const advice =
    relaxation === undefined
      ? ''
      : ' A high contrast between coefficients, or a low relaxation, makes it slow; choose another solver.';
  if (!diverged)
    return `The iteration did not converge in ${iterations} steps, so the values are not to be trusted.${advice}`;
  if (newtonSteps !== undefined)
    return `Newton's method found no solution in ${newtonSteps} steps, so there are no results. The law may have none for these sources.`;
  return `The iteration diverged in ${iterations} steps with a relaxation of ${formatShort(relaxation!)}, so there are no results. Lower it, leave it to be estimated, or choose another solver.`;
}

/** Turns the failure of a factorisation into a refusal. */
export function unlessSingular<Result>(scene: Scene, solve: () => Result): Result {
  try {
    return solve();
  } catch (error) {
    if (!(error instanceof IndefiniteError)) throw error;
    throw new InputError(
      'bodies',
      `the equations are singular: surfaces of ${labelsOf(scene.pieces)} overlap or nearly coincide, or a closed-off region touches no conductor`,
    );
  }
}

function solveOnce<Stored>(
  project: Project,
  options: StudyOptions,
  make: PhysicsMaker<Physics<Stored>>,
  frequency?: number,
) {
  const started = performance.now();
  const { scene, physics, outputs, accuracy, tolerance, memory, mesh, warnings } = prepare(
    project,
    options,
    make,
    frequency,
  );
  const settings = { outputs, accuracy, tolerance, memory, onProgress: options.onProgress ?? (() => {}) };
  const loop = new AccuracyLoop(physics, settings);
  const outcome = unlessSingular(scene, () => loop.run(mesh));
  const { solved, size, passes, history } = outcome;
  const floor = simpleShapesOf(project).some(({ type }) => type === 'curve') ? CURVE_ERROR : 0;
  const errors = outcome.errors.map((error) => (error === null ? null : Math.max(error, floor)));
  const shortfall =
    outcome.shortfall ??
    ((accuracy ?? 1) < floor ? `a curve by formula is followed only well enough for ${floor}` : undefined);
  const entries = solved.outputs.map((output, k): [string, OutputResult] => [
    outputs[k].name,
    outputResult(output, errors[k]),
  ]);
  const solution = { ...solved.stored(), passes: passPictures(loop.marked, scene.scaling) };
  const results: Results = {
    version: 1,
    status: !solved.converged ? 'not-converged' : shortfall ? 'accuracy-not-reached' : 'solved',
    outputs: Object.fromEntries(entries),
    solver: {
      method: {
        ...physics.method,
        solver: size.solver,
        relaxation: physics.method.relaxation ?? solved.relaxation,
      },
      unknowns: size.unknowns,
      boundaryElements: size.boundaryElements,
      volumeElements: size.volumeElements,
      iterations: solved.iterations,
      newtonSteps: solved.newtonSteps,
      timeSteps: solved.timeSteps,
      diverged: solved.diverged || undefined,
      passes,
      history,
      seconds: { total: (performance.now() - started) / 1000 },
      peakMemoryBytes: peakMemory(),
    },
    warnings: [
      ...warnings,
      ...solved.warnings(),
      ...solved.outputs.flatMap(
        (output, k) => output.warnings?.map((warning) => `${quoted(outputs[k].name)}: ${warning}`) ?? [],
      ),
      ...(solved.converged ? [] : [failureOf(solved)]),
      ...(shortfall ? [`The accuracy was not reached: ${shortfall}.`] : []),
    ],
  };
  return { results, solution };
}

/** Solves a project. Throws an InputError for one that is refused. */
export async function runStudy(project: Project, options: StudyOptions = {}): Promise<Study> {
  const frequencies = checkedFrequencies(project, options);
  if (project.study?.type === 'transient') {
    const loaded = withWaveforms(validateProject(project), options);
    if (project.space === 'tree') return inWorkspace(loaded, options, solveTree);
    if (isOneOf(project.physics.type, 'heat', 'transport'))
      return inWorkspace(loaded, options, (_, own, workspace) =>
        solveOnce(loaded, own, (model, scene) => scalarsOf(model, scene, workspace)),
      );
    const { results, solution } = inWorkspace(loaded, options, (_, own, workspace) =>
      solveOnce(loaded, own, (model, scene) => wavesOf(model, scene, workspace)),
    );
    return { results, solution: { frames: [solution] } };
  }
  if (!frequencies) return solveOnce(project, options, scalarsOf);
  // A sweep that is too large is refused at once, and not after its lower frequencies.
  if (frequencies.length > 1) await checkProject(project, { ...options, onProgress: undefined });
  return overFrequencies(frequencies, options.onProgress, (frequency, onProgress) =>
    solveOnce(project, { ...options, onProgress }, wavesOf, frequency),
  );
}

/** Nothing for a static study. A formula may fail at any of them. */
function checkedFrequencies(given: Project, { overrides }: StudyOptions): number[] | undefined {
  const project = validateProject(given);
  const frequencies = frequenciesOf(project, overrides);
  const lines = (frequencies ?? []).map((frequency) =>
    resolveProject(project, overrides, frequency).outputs.map((output) =>
      output.type === 's11' ? output.referenceImpedance : 0,
    ),
  );
  const varying = lines[0]?.findIndex((first, k) => lines.some((own) => own[k] !== first)) ?? -1;
  if (varying >= 0)
    throw new InputError(
      `outputs[${varying}].referenceImpedance`,
      'must be the same at every frequency, as a Touchstone file has only one',
    );
  return frequencies;
}

/** Validates and meshes a project, and forecasts its first pass, without solving; for waves, at the highest frequency. */
export async function checkProject(project: Project, options: StudyOptions = {}): Promise<CheckReport> {
  const frequencies = checkedFrequencies(project, options);
  if (project.space === 'tree') return checkTree(project, options);
  const { scene, physics, accuracy, tolerance, memory, mesh, warnings } = prepare(
    project,
    options,
    physicsOf,
    frequencies && largest(frequencies),
  );
  const budget = { tolerance, memoryLimit: memory.limit };
  const sizeOf = (base: typeof mesh) => {
    const level = graded(physics, base, accuracy).mesh;
    return { elements: level.facets.length + level.cells.length, forecast: physics.forecast(level, budget) };
  };
  const coarse = sizeOf(mesh);
  memory.admit(coarse.elements, coarse.forecast.memoryBytes);
  const { forecast } = accuracy === undefined ? coarse : sizeOf(refineUniformly(mesh));
  if (forecast.memoryBytes > memory.limit)
    warnings.push('Only the starting mesh fits in memory, so there will be no error estimate.');
  return { imports: scene.imports, forecast, warnings };
}
