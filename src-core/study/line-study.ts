/**
 * The study of a line. The spectral methods go as far as rounding allows, and Hermite elements as far as the accuracy
 * asks. An error is measured against a second solve, on other pieces, that is as good as any can be.
 */
import { largest, sum } from '../algebra/collections';
import { segmented } from '../line/direct/segments';
import { MOST_ELEMENTS } from '../line/hermite/refine';
import { checkStability } from '../physics/beam/buckling';
import { resolveProject, validateProject, type Project } from '../physics/declarations';
import { relativeDifference } from '../physics/difference';
import { solveWithConductors } from '../physics/line/conductors';
import { LineFields } from '../physics/line/fields';
import { planOf, refusingAsInput, type Plan } from '../physics/line/methods';
import { isNonlinear, type LineModel } from '../physics/line/model';
import { hasCells } from '../physics/line/objections';
import { evaluate } from '../physics/line/outputs';
import { firstGuess, type Solved } from '../physics/line/solve';
import { stated } from '../physics/line/stating';
import { storedLine, type StoredLine } from '../physics/line/stored';
import type { Evaluation } from '../physics/physics';
import { attempt, InputError, quoted } from '../project/errors';
import { formatCount } from '../project/format-number';
import { finestAccuracy } from '../project/model';
import type { StudyOptions } from './environment';
import { MemoryBudget, peakMemory } from './memory';
import { outputResult } from './output-result';
import type { CheckReport, Pass, Results } from './results';

interface Run extends Solved {
  plan: Plan;
  fields: LineFields;
  outputs: Evaluation[];
}

/** Where the second solve parts each layer, so that it shares neither points nor rounding with the first. */
const PARTING = 0.4142135623730951;
/** Rounding is worth a warning from this error on, even where the accuracy is met. */
const NOTABLE = 1e-9;
/** Of a pass: by how much the elements' tolerance falls, and how many there may be. */
const [TIGHTENING, MOST_PASSES] = [30, 16];

const modelOf = (project: Project, { overrides }: StudyOptions): LineModel =>
  resolveProject(validateProject(project), overrides) as LineModel;

function runOf(model: LineModel, plan: Plan): Run {
  const solved = solveWithConductors(model, plan);
  const fields = new LineFields(model, solved.derivatives);
  const outputs = solved.failure
    ? []
    : model.outputs.map((own) => evaluate(fields, own, solved.capacitances));
  return { ...solved, plan, fields, outputs };
}

const isSound = ({ failure, linear }: Run): boolean => !failure && linear.converged;

/** The first of these plans that gives a sound solve, or else what the first one gives. */
function firstSound(model: LineModel, plans: Plan[]): Run | InputError {
  const runs: (Run | InputError)[] = [];
  for (const plan of plans) {
    const run = attempt(() => runOf(model, plan));
    if (!(run instanceof InputError) && isSound(run)) return run;
    runs.push(run);
    if (!(run instanceof InputError) && run.failure) break;
  }
  return runs[0];
}

/** Direct solves are indifferent to thin layers and to flows; the iteration takes data that vary too fast for them. */
const robustPlans = (cuts: readonly number[]): Plan[] =>
  (['ultraspherical', 'chebyshev'] as const).map((interior) => ({ interior, options: {}, cuts }));

function referenceOf(model: LineModel, { interior, cuts }: Plan): Run | undefined {
  const parts = model.layers.map(({ from, to }) => from + PARTING * (to - from));
  const run = firstSound(model, robustPlans(interior === 'hermite' ? parts : [...cuts, ...parts]));
  return run instanceof InputError || !isSound(run) ? undefined : run;
}

/** Twice the difference, and what the better solve itself may be off by. Without one, the method's own estimate. */
function errorsOf({ outputs }: LineModel, run: Run, reference: Run | undefined): (number | null)[] {
  const { rounding, truncation } = (reference ?? run).linear;
  return run.outputs.map((output, k) => {
    if (output.isDiagnostic || output.unbounded || truncation === undefined) return null;
    const floor = (4 * Number.EPSILON + rounding + truncation) * output.naturalScale;
    const off = output.values.map(
      (value, entry) => 2 * Math.abs(value - (reference ?? run).outputs[k].values[entry]) + floor,
    );
    const moved = output.values.map((value, entry) => value + off[entry]);
    return Math.max(4 * Number.EPSILON, relativeDifference(output, moved, outputs[k].perEntry));
  });
}

/** With more elements, if there can be. */
function finerPlan(plan: Plan): Plan | undefined {
  const { elements, tolerance } = plan.options;
  if (!hasCells(plan.interior)) return undefined;
  if (elements)
    return 2 * elements > MOST_ELEMENTS
      ? undefined
      : { ...plan, options: { ...plan.options, elements: 2 * elements } };
  return { ...plan, options: { ...plan.options, tolerance: tolerance! / TIGHTENING } };
}

function firstRun(model: LineModel): Run {
  const [plan, { interior, solver, order }] = [planOf(model), model.method];
  if (hasCells(plan.interior) && !plan.options.elements)
    plan.options.tolerance = Math.max(finestAccuracy(model) ?? 0, 1e-2);
  const isOpen = plan.interior === 'ultraspherical' && !interior && !solver && !order;
  const run = firstSound(model, isOpen ? [plan, { ...plan, interior: 'chebyshev' }] : [plan]);
  if (run instanceof InputError) throw run;
  return run;
}

function shortfallOf({ method }: LineModel, { plan, linear }: Run): string {
  if (linear.isLimitedByRounding) return 'rounding limits it';
  if (hasCells(plan.interior)) return `there can be no more than ${formatCount(MOST_ELEMENTS)} elements`;
  if (method.order) return 'the degree is fixed; raise "order", or leave it out';
  return method.tolerance
    ? 'lower the "tolerance", or leave it out'
    : 'the method resolves the solution no further';
}

function roundingWarning({ plan, linear }: Run, error: number): string {
  const advice = { tau: '"ultraspherical"', hermite: '"integrated-hermite", or fewer elements,' }[
    plan.interior as string
  ];
  return `Rounding, and not the ${hasCells(plan.interior) ? 'mesh' : 'resolution'}, limits the accuracy to about ${error.toExponential(0)}: the condition number is about ${linear.condition.toExponential(0)}. Refining will not help${advice ? `; ${advice} would` : ''}.`;
}

export function solveLine(
  project: Project,
  options: StudyOptions,
): { results: Results; solution: StoredLine } {
  const started = performance.now();
  const model = modelOf(project, options);
  const warnings = checkStability(model);
  const wanted = model.outputs.map((output) => output.accuracy ?? model.accuracy ?? Infinity);
  const history: Pass[] = [];
  const report = (stage: 'solving' | 'evaluating', fraction: number): void =>
    options.onProgress?.({ stage, fraction, pass: history.length + 1, history: [...history] });

  report('solving', 0);
  let run = firstRun(model);
  report('evaluating', 0.5);
  const reference = run.outputs.length ? referenceOf(model, run.plan) : undefined;
  let errors = errorsOf(model, run, reference);
  const excessOf = (own: typeof errors): number =>
    largest(
      own.map((error, k) => (error ?? 0) / wanted[k]),
      0,
    );
  history.push({ unknowns: run.linear.unknowns, errorEstimates: errors });
  let isRounded = run.linear.isLimitedByRounding;
  for (let plan = finerPlan(run.plan); plan && excessOf(errors) > 1 && !isRounded; plan = finerPlan(plan)) {
    if (history.length === MOST_PASSES) break;
    report('solving', 0);
    const finer = runOf(model, plan);
    const found = errorsOf(model, finer, reference);
    history.push({ unknowns: finer.linear.unknowns, errorEstimates: found });
    isRounded = finer.linear.isLimitedByRounding;
    if (!isRounded || excessOf(found) < excessOf(errors)) [run, errors] = [finer, found];
    if (!finer.linear.converged) break;
  }
  run = { ...run, linear: { ...run.linear, isLimitedByRounding: isRounded } };

  const { plan, linear, failure, newtonSteps, outputs } = run;
  const [isMissed, worst] = [
    excessOf(errors) > 1,
    largest(
      errors.map((error) => error ?? 0),
      0,
    ),
  ];
  // The reference tells how good elements are, whether or not their own refinement came to an end.
  const isUnsettled = !linear.converged && !(reference && hasCells(plan.interior));
  outputs.forEach((output, k) =>
    warnings.push(
      ...(output.warnings ?? []).map((warning) => `${quoted(model.outputs[k].name)}: ${warning}`),
    ),
  );
  if (failure) warnings.push(failure);
  else if (isUnsettled)
    warnings.push(
      `${linear.iterations ? `The iteration did not converge in ${linear.iterations} steps` : 'The solution could not be resolved'}, so the values are not to be trusted.`,
    );
  else {
    if (isRounded && (isMissed || worst > NOTABLE)) warnings.push(roundingWarning(run, worst));
    if (isMissed) warnings.push(`The accuracy was not reached: ${shortfallOf(model, run)}.`);
  }
  const [u] = linear.derivatives;
  const results: Results = {
    version: 1,
    status: failure || isUnsettled ? 'not-converged' : isMissed ? 'accuracy-not-reached' : 'solved',
    outputs: Object.fromEntries(
      outputs.map((output, k) => [model.outputs[k].name, outputResult(output, errors[k])]),
    ),
    solver: {
      method: {
        ...model.method,
        interior: plan.interior,
        order:
          model.method.order ??
          (plan.interior === 'hermite' ? 3 : plan.interior === 'integrated-hermite' ? 7 : u.degree),
        solver: linear.solver,
      },
      unknowns: linear.unknowns,
      boundaryElements: 0,
      volumeElements: hasCells(plan.interior) ? u.pieces.length : 0,
      iterations: linear.iterations,
      newtonSteps,
      diverged: failure ? true : undefined,
      condition: linear.condition,
      limitedByRounding: isRounded || undefined,
      passes: history.length,
      history,
      seconds: { total: (performance.now() - started) / 1000 },
      peakMemoryBytes: peakMemory(),
    },
    warnings,
  };
  return {
    results,
    solution: failure
      ? { line: { joints: run.fields.joints, bodies: [], curves: [] } }
      : storedLine(run.fields),
  };
}

/** Fitted to runs of the direct methods: for the process, and for each unknown. */
const [BASE_BYTES, BYTES, SECONDS] = [150e6, 20e3, 2e-4];

/** The forecast is from the degrees that the data need, which the solution may well exceed. */
export function checkLine(project: Project, options: StudyOptions): CheckReport {
  const model = modelOf(project, options);
  const [{ interior, options: own, cuts }, warnings] = [planOf(model), checkStability(model)];
  const { problem } = stated(model, cuts, isNonlinear(model.physics) ? firstGuess(model) : undefined);
  const degrees = refusingAsInput(() => segmented(problem)).segments.map(
    ({ source, terms }) =>
      own.order ??
      largest([source, ...terms.map(({ coefficient }) => coefficient)].map(({ length }) => length)) + 16,
  );
  const volumeElements = hasCells(interior) ? (own.elements ?? Math.ceil(sum(degrees) / 2)) : 0;
  const unknowns = volumeElements ? 2 * volumeElements + 2 : sum(degrees) + degrees.length;
  const memoryBytes = BASE_BYTES + BYTES * unknowns;
  new MemoryBudget(options.memoryLimitBytes, 'mesh.size').admit(volumeElements, memoryBytes);
  const solver = own.solver ?? (interior === 'chebyshev' ? 'krylov' : 'direct');
  return {
    imports: [],
    forecast: {
      solver,
      unknowns,
      boundaryElements: 0,
      volumeElements,
      memoryBytes,
      seconds: 0.1 + SECONDS * unknowns,
    },
    warnings,
  };
}
