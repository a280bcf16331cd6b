import { largest } from '../algebra/collections';
import { refineUniformly } from '../mesh/refine';
import { resolveMeshed, resolveProject, validateProject, type Project } from '../physics/declarations';
import type { Physics } from '../physics/physics';
import { physicsOf, scalarsOf, solidsOf, wavesOf } from '../physics/solvers';
import { InputError, quoted } from '../project/errors';
import { simpleShapesOf } from '../project/imports';
import { isOneOf } from '../project/method';
import { frequenciesOf } from '../project/resolve/model';
import { AccuracyLoop } from './accuracy-loop';
import type { StudyOptions } from './environment';
import { overFrequencies } from './frequency-study';
import { graded } from './grading';
import { lossSolverFor, ofEddyCurrents, prepareEddyCurrents } from './induced-loss';
import { checkLine } from './line-forecast';
import { solveLine } from './line-study';
import { peakMemory } from './memory';
import { outputResult } from './output-result';
import { passPictures } from './pictures/passes';
import { failureOf, prepareModel, unlessSingular, type PhysicsMaker } from './prepare';
import type { Solution } from './solution-file';
import { inWorkspace } from './transient-study';
import { checkTree, solveTree } from './tree-study';
import { withWaveforms } from './waveform-files';
import type { CheckReport, OutputResult, Results } from './results';

export interface Study {
  results: Results;
  solution: Solution;
}

/** Refinement keeps to the cubics that stand for a curve by formula, so it cannot see their error. */
const CURVE_ERROR = 1e-5;

/** Everything up to the starting mesh. */
export function prepare<Made extends Physics<unknown>>(
  project: Project,
  options: StudyOptions,
  make = physicsOf as PhysicsMaker<Made>,
  frequency?: number,
) {
  const model = resolveMeshed(withWaveforms(validateProject(project), options), options.overrides, frequency);
  return prepareModel(model, options, make);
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
      macroElements: solved.macroElements,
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
  if (project.space === 'line') return solveLine(project, options);
  const frequencies = checkedFrequencies(project, options);
  if (project.study?.type === 'transient') {
    const loaded = withWaveforms(validateProject(project), options);
    if (project.space === 'tree') return inWorkspace(loaded, options, solveTree);
    if (isOneOf(project.physics.type, 'heat', 'transport'))
      return inWorkspace(loaded, options, (_, own, workspace) =>
        solveOnce(loaded, own, (model, scene) =>
          scalarsOf(model, scene, workspace, lossSolverFor(model, own)),
        ),
      );
    const { results, solution } = inWorkspace(loaded, options, (_, own, workspace) =>
      solveOnce(loaded, own, (model, scene) => wavesOf(model, scene, workspace)),
    );
    return { results, solution: { frames: [solution] } };
  }
  if (project.physics.type === 'elasticity') return solveOnce(project, options, solidsOf);
  if (!frequencies)
    return solveOnce(project, options, (model, scene) =>
      scalarsOf(model, scene, undefined, lossSolverFor(model, options)),
    );
  // A sweep that is too large is refused at once, and not after its lower frequencies.
  if (frequencies.length > 1) await checkProject(project, { ...options, onProgress: undefined });
  return overFrequencies(frequencies, options.onProgress, (frequency, onProgress) =>
    solveOnce(project, { ...options, onProgress }, wavesOf, frequency),
  );
}

/** One frequency of a frequency study, as `runStudy` solves it. Its outputs have no axis of frequency. */
export function solveFrequency(project: Project, frequency: number, options: StudyOptions): Study {
  const { results, solution } = solveOnce(project, options, wavesOf, frequency);
  return { results, solution: { frames: [solution] } };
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

function reportOn(prepared: ReturnType<typeof prepare>): CheckReport {
  const { scene, physics, accuracy, tolerance, memory, mesh, warnings } = prepared;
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

/** Validates and meshes a project, and forecasts its first pass, without solving; for waves, at the highest frequency. */
export async function checkProject(project: Project, options: StudyOptions = {}): Promise<CheckReport> {
  if (project.space === 'line') return checkLine(project, options);
  const frequencies = checkedFrequencies(project, options);
  if (project.space === 'tree') return checkTree(project, options);
  const prepared = prepare(project, options, physicsOf, frequencies && largest(frequencies));
  const [report, eddy] = [reportOn(prepared), prepareEddyCurrents(prepared.model, options)];
  if (!eddy) return report;
  const { forecast: first, warnings } = reportOn(eddy);
  const larger = first.memoryBytes > report.forecast.memoryBytes ? first : report.forecast;
  return {
    ...report,
    forecast: { ...larger, seconds: first.seconds + report.forecast.seconds },
    warnings: [...report.warnings, ...warnings.map(ofEddyCurrents)],
  };
}
