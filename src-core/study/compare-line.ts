/** The runs of a comparison on a line. A level doubles the elements or the degree, or tightens the tolerance. */
import { append, range } from '../algebra/collections';
import { checkStability } from '../physics/beam/buckling';
import { solveWithConductors } from '../physics/line/conductors';
import { planOf, type Plan } from '../physics/line/methods';
import { jointsOf, type LineModel } from '../physics/line/model';
import { hasCells } from '../physics/line/objections';
import type { Solved } from '../physics/line/solve';
import { attempt, InputError } from '../project/errors';
import type { MethodInput } from '../project/schema/method';
import { labelOfMethod } from './comparison';
import type { Samples, Series } from './comparison-samples';
import { methodOf, referenceOf } from './line-study';

const POINTS = 600;
/** At level 0, unless the project or the method says otherwise. Eight levels then reach far beyond rounding. */
const [FIRST_ELEMENTS, FIRST_DEGREE, FIRST_TOLERANCE] = [16, 4, 1e-2];
/** Of the tolerance, from one level to the next. */
const TIGHTENING = 100;

const isByTolerance = ({ interior, options }: Plan): boolean => interior === 'chebyshev' && !options.order;

function planAt(plan: Plan, level: number, halfOrder: number): Plan {
  const { elements = FIRST_ELEMENTS, order, tolerance = FIRST_TOLERANCE } = plan.options;
  const size = hasCells(plan.interior)
    ? { elements: elements * 2 ** level }
    : isByTolerance(plan)
      ? { tolerance: tolerance / TIGHTENING ** level }
      : { order: (order ?? Math.max(FIRST_DEGREE, 2 * halfOrder)) * 2 ** level };
  return { ...plan, options: { ...plan.options, ...size } };
}

function samplesOn({ layers }: LineModel): Samples {
  const joints = jointsOf(layers);
  const step = (joints.at(-1)! - joints[0]) / POINTS;
  // Off the middle by an odd share, so that the points are not nodes, where elements are at their best.
  const [first, all] = [joints[0] + 0.4731 * step, range(POINTS)];
  return {
    raster: { origin: [first, 0, 0], across: [step, 0, 0], up: [0, 0, 0], columns: POINTS, rows: 1 },
    scaling: { center: [0, 0, 0], size: 1 },
    points: all.map((k) => [first + k * step, 0, 0]),
    solved: all,
    measured: all,
  };
}

function failureOf({ failure, linear }: Solved): string | undefined {
  return (
    failure ??
    (linear.converged ? undefined : `The iteration did not converge in ${linear.iterations} steps.`)
  );
}

export class LineRunner {
  /** Once a method has run. */
  samples?: Samples;
  readonly warnings: Set<string>;
  private readonly best?: Solved;

  /** @param modelWith resolves the project with this method */
  constructor(
    private readonly modelWith: (method: MethodInput) => LineModel,
    private readonly levels: number,
  ) {
    const model = modelWith({});
    this.warnings = new Set(checkStability(model));
    this.best = referenceOf(model, planOf(model));
    if (this.best) return;
    // A coarse solve of a singular model has numbers, so the refusal must come from an adaptive one.
    solveWithConductors(model, planOf(model));
    this.warnings.add(
      'The adaptive methods do not settle on this model, so no run may be near its solution.',
    );
  }

  /** As good as a solve can be, and on pieces that no run has. */
  reference(): { name: string; values: Float64Array } | undefined {
    return (
      this.best && { name: 'an adaptive solve that only rounding limits', values: this.valuesOf(this.best) }
    );
  }

  run(method: MethodInput, onLevel: (level: number) => void): Series {
    const model = this.modelWith(method);
    const first = planOf(model);
    const series: Series = { label: labelOfMethod(method), runs: [], hasNoMesh: !hasCells(first.interior) };
    const solveAt = (level: number): [Plan, Solved | InputError] => {
      const plan = planAt(first, level, model.physics.halfOrder);
      return [plan, attempt(() => solveWithConductors(model, plan))];
    };
    // The first solve also pays for compiling the method's code, so it is not timed.
    solveAt(0);
    const failed = new Map<string, number[]>();
    for (let level = 0; level < this.levels; level++) {
      onLevel(level);
      const started = performance.now();
      const [plan, solved] = solveAt(level);
      const seconds = (performance.now() - started) / 1000;
      const failure = solved instanceof InputError ? `${solved.reason}.` : failureOf(solved);
      // A level that is too coarse to have a solution does not cost the finer ones their runs.
      if (failure) append(failed, failure, level);
      if (failure || solved instanceof InputError) continue;
      const { unknowns, iterations, residuals, condition, isLimitedByRounding } = solved.linear;
      this.samples ??= samplesOn(model);
      series.method = methodOf(model, plan, solved.linear);
      series.runs.push({
        run: {
          level,
          unknowns,
          seconds,
          iterations,
          ...(iterations > 0 && { residuals: [...residuals] }),
          condition,
          limitedByRounding: isLimitedByRounding,
        },
        values: this.valuesOf(solved),
      });
      if (isLimitedByRounding && isByTolerance(first)) break;
    }
    const failures = [...failed].map(
      ([reason, levels]) =>
        `${levels.length > 1 ? `Levels ${levels.join(', ')} were` : `Level ${levels[0]} was`} left out: ${reason}`,
    );
    return { ...series, failure: failures.join(' ') || undefined };
  }

  private valuesOf({ derivatives: [u] }: Solved): Float64Array {
    return Float64Array.from(this.samples!.points, ([x]) => u.at(x));
  }
}
