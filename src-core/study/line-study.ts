/**
 * The study of a line. The spectral methods go as far as rounding allows, and Hermite elements as far as the accuracy
 * asks. An error is measured against a second solve, on other pieces, that is as good as any can be.
 */
import { largest } from '../algebra/collections';
import { MOST_ELEMENTS } from '../line/hermite/refine';
import type { LineSolution } from '../line/solution';
import { checkStability } from '../physics/beam/buckling';
import { resolveProject, validateProject, type Project } from '../physics/declarations';
import { relativeDifference } from '../physics/difference';
import { solveWithConductors } from '../physics/line/conductors';
import { LineFields } from '../physics/line/fields';
import { planOf, type Plan } from '../physics/line/methods';
import type { LineModel } from '../physics/line/model';
import { hasCells } from '../physics/line/objections';
import { evaluate } from '../physics/line/outputs';
import type { Solved } from '../physics/line/solve';
import { storedLine, type StoredLine } from '../physics/line/stored';
import type { Evaluation, Method } from '../physics/physics';
import { attempt, InputError, quoted } from '../project/errors';
import { formatCount, formatShort } from '../project/format-number';
import type { StudyOptions } from './environment';
import { peakMemory } from './memory';
import { outputResult } from './output-result';
import type { Pass, Results } from './results';

type Errors = (number | null)[];

interface Run extends Solved {
  plan: Plan;
  fields: LineFields;
  outputs: Evaluation[];
}

/** Where the second solve parts each layer, so that it shares neither points nor rounding with the first. */
const PARTING = 0.4142135623730951;
/** Unknowns of the iteration, beyond which it is the quicker check of itself. */
const LARGE = 5000;
/** Rounding is worth a warning from this error on, even where the accuracy is met. */
const NOTABLE = 1e-9;
/** Of elements, whose refinement bounds the change of all derivatives up to the third. */
const [FIRST_TOLERANCE, MOST_PASSES] = [0.25, 40];

export const modelOf = (project: Project, { overrides }: StudyOptions): LineModel =>
  resolveProject(validateProject(project), overrides) as LineModel;

function runOf(model: LineModel, plan: Plan): Run {
  const solved = solveWithConductors(model, plan);
  const fields = new LineFields(model, solved.derivatives, plan.interior === 'hermite');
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
    if (run instanceof InputError ? run.place !== 'method.interior' : run.failure) break;
  }
  return runs[0];
}

/**
 * A solve that only rounding limits, on pieces that the plan does not have. Direct solves are indifferent to thin
 * layers and to flows, and the iteration takes data that vary too fast for them.
 */
export function referenceOf(model: LineModel, { interior, cuts }: Plan, solved?: Solved): Run | undefined {
  const parts = model.layers.map(({ from, to }) => from + PARTING * (to - from));
  const interiors = ['ultraspherical', 'chebyshev'] as const;
  const isLarge = interior === 'chebyshev' && !!solved?.linear.converged && solved.linear.unknowns > LARGE;
  const common = { options: {}, cuts: [...cuts, ...parts], start: solved?.derivatives };
  const run = firstSound(
    model,
    (isLarge ? interiors.toReversed() : interiors).map((own) => ({ ...common, interior: own })),
  );
  return run instanceof InputError || !isSound(run) ? undefined : run;
}

/** Twice the difference, and what the better solve itself may be off by. Without one, the method's own estimate. */
function errorsOf({ outputs }: LineModel, run: Run, reference: Run | undefined): Errors {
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

/** With more elements, if there can be. Their errors fall at least as the fourth power of what their tolerance bounds. */
function finerPlan({ plan, linear }: Run, excess: number): Plan | undefined {
  const { elements, tolerance = 0 } = plan.options;
  if (!hasCells(plan.interior) || (elements ? 2 * elements > MOST_ELEMENTS : !linear.converged))
    return undefined;
  const size = elements
    ? { elements: 2 * elements }
    : { tolerance: Math.min(tolerance, linear.truncation ?? 1) / Math.max(2, excess ** 0.25) };
  return { ...plan, options: { ...plan.options, ...size } };
}

function firstRun(model: LineModel): Run {
  const [plan, { interior, solver, order }] = [planOf(model), model.method];
  if (hasCells(plan.interior) && !plan.options.elements) plan.options.tolerance = FIRST_TOLERANCE;
  const isOpen = plan.interior === 'ultraspherical' && !interior && !solver && !order;
  const run = firstSound(model, isOpen ? [plan, { ...plan, interior: 'chebyshev' }] : [plan]);
  if (run instanceof InputError) throw run;
  return run;
}

/** The worst error over its wanted accuracy. */
function excessOf({ outputs, accuracy = Infinity }: LineModel, errors: Errors): number {
  return largest(
    errors.map((error, k) => (error ?? 0) / (outputs[k].accuracy ?? accuracy)),
    0,
  );
}

/** Refines elements until the accuracy is met, or until rounding takes over. The best pass is kept. */
function refined(model: LineModel, { onProgress }: StudyOptions) {
  onProgress?.({ stage: 'solving', fraction: 0, pass: 1 });
  let run = firstRun(model);
  onProgress?.({ stage: 'evaluating', fraction: 0.5, pass: 1, unknowns: run.linear.unknowns });
  const reference = run.outputs.length ? referenceOf(model, run.plan, run) : undefined;
  const history: Pass[] = [];
  for (let best: { run: Run; errors: Errors; excess: number } | undefined; ;) {
    const errors = errorsOf(model, run, reference);
    const [excess, { unknowns, isLimitedByRounding }] = [excessOf(model, errors), run.linear];
    history.push({ unknowns, errorEstimates: errors });
    if (!best || excess < best.excess) best = { run, errors, excess };
    const plan = excess > 1 && !isLimitedByRounding && history.length < MOST_PASSES && finerPlan(run, excess);
    if (!plan) {
      // The reference tells how good elements are, whether or not their own refinement came to an end.
      const converged = best.run.linear.converged || (!!reference && hasCells(run.plan.interior));
      return {
        ...best.run,
        linear: { ...best.run.linear, converged, isLimitedByRounding },
        errors: best.errors,
        history,
        remarks: (reference ?? best.run).outputs.map(({ warnings = [] }) => warnings),
      };
    }
    onProgress?.({
      stage: 'solving',
      fraction: 0,
      pass: history.length + 1,
      unknowns,
      history: [...history],
    });
    run = runOf(model, plan);
  }
}

function shortfallOf({ method }: LineModel, { plan, linear }: Run): string {
  if (linear.isLimitedByRounding) return 'rounding limits it';
  if (hasCells(plan.interior)) return `there can be no more than ${formatCount(MOST_ELEMENTS)} elements`;
  if (method.order) return 'the degree is fixed; raise "order", or leave it out';
  return method.tolerance
    ? 'lower the "tolerance", or leave it out'
    : 'the method resolves the solution no further';
}

function roundingWarning({ plan: { interior }, linear }: Run, error: number): string {
  const better = interior === 'tau' ? '"ultraspherical"' : interior === 'hermite' && '"integrated-hermite"';
  return `Rounding, and not the ${hasCells(interior) ? 'mesh' : 'resolution'}, limits the accuracy: the error is about ${error.toExponential(0)}, and the condition number ${linear.condition.toExponential(0)}. Refining will not help${better ? `; ${better} would` : ''}.`;
}

function verdictOf(model: LineModel, run: Run, errors: Errors): Pick<Results, 'status' | 'warnings'> {
  const { failure, linear } = run;
  if (failure) return { status: 'not-converged', warnings: [failure] };
  if (!linear.converged) {
    const cause = linear.iterations
      ? `The iteration did not converge in ${linear.iterations} steps`
      : 'The solution could not be resolved';
    return { status: 'not-converged', warnings: [`${cause}, so the values are not to be trusted.`] };
  }
  const { min, max } = run.derivatives[0].extrema();
  const coldest = model.physics.type === 'heat' && min.value < -NOTABLE * max.value ? min.value : 0;
  const [isMissed, worst] = [excessOf(model, errors) > 1, largest(errors.map(Number), 0)];
  return {
    status: isMissed ? 'accuracy-not-reached' : 'solved',
    warnings: [
      ...(coldest < 0
        ? [
            `The temperature falls to ${formatShort(coldest)} K, which is below absolute zero: more heat is taken out than can flow there.`,
          ]
        : []),
      ...(linear.isLimitedByRounding && (isMissed || worst > NOTABLE) ? [roundingWarning(run, worst)] : []),
      ...(isMissed ? [`The accuracy was not reached: ${shortfallOf(model, run)}.`] : []),
    ],
  };
}

/** What really ran. The order is the highest degree of any piece. */
export function methodOf(
  { method }: LineModel,
  { interior }: Plan,
  linear: LineSolution,
): Method & { solver: string } {
  const ofElements = interior === 'hermite' ? 3 : interior === 'integrated-hermite' ? 7 : undefined;
  const order = method.order ?? ofElements ?? linear.derivatives[0].degree;
  return { ...method, interior, order, solver: linear.solver };
}

export function solveLine(
  project: Project,
  options: StudyOptions,
): { results: Results; solution: StoredLine } {
  const started = performance.now();
  const model = modelOf(project, options);
  const doubts = checkStability(model);
  const { errors, history, remarks, ...run } = refined(model, options);
  const [{ plan, linear, failure, outputs, fields }, { status, warnings }] = [
    run,
    verdictOf(model, run, errors),
  ];
  const names = model.outputs.map(({ name }) => name);
  const results: Results = {
    version: 1,
    status,
    outputs: Object.fromEntries(outputs.map((output, k) => [names[k], outputResult(output, errors[k])])),
    solver: {
      method: methodOf(model, plan, linear),
      unknowns: linear.unknowns,
      boundaryElements: 0,
      volumeElements: hasCells(plan.interior) ? linear.derivatives[0].pieces.length : 0,
      iterations: linear.iterations,
      newtonSteps: run.newtonSteps,
      diverged: failure ? true : undefined,
      condition: linear.condition,
      limitedByRounding: linear.isLimitedByRounding || undefined,
      passes: history.length,
      history,
      seconds: { total: (performance.now() - started) / 1000 },
      peakMemoryBytes: peakMemory(),
    },
    warnings: [
      ...doubts,
      ...remarks.flatMap((own, k) => own.map((remark) => `${quoted(names[k])}: ${remark}`)),
      ...warnings,
    ],
  };
  return { results, solution: storedLine(fields, !failure) };
}
