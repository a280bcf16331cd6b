/**
 * Each pass solves on a mesh and on that mesh halved, both with layers at singular ridges. The difference estimates
 * the finer one's error, and shows where to refine for the next pass.
 */
import { largest, sum } from '../algebra/collections';
import { IndefiniteError } from '../algebra/resources';
import { scaled } from '../algebra/vectors';
import type { Mesh } from '../mesh/mesh';
import { refineUniformly } from '../mesh/refine';
import { rooted } from '../mesh/subdivision';
import type { Physics, Size, Solved } from '../physics/physics';
import { TooLarge } from '../project/errors';
import { formatCount } from '../project/format-number';
import type { OutputRequest } from '../project/model';
import { assess, isRough } from './assessment';
import { estimateError, type Estimate } from './estimate';
import { graded, type Graded } from './grading';
import { errorMap, residualMap, type ResidualMap } from './indicators';
import { LevelSolver } from './level-solver';
import { refineFor, type Goal } from './marking';
import type { MemoryBudget } from './memory';
import type { Marked } from './pictures/passes';
import type { Pass, Progress } from './results';

export interface LoopSettings {
  /** Each with its wanted error in `accuracy`, if it has one. */
  outputs: readonly OutputRequest[];
  /** The finest that is wanted; absent to solve once, on the mesh as it is. */
  accuracy?: number;
  /** Of the first pass. */
  tolerance: number;
  memory: MemoryBudget;
  onProgress(progress: Progress): void;
}

export interface Outcome<Stored> {
  solved: Solved<Stored>;
  size: Size;
  errors: (number | null)[];
  passes: number;
  history: Pass[];
  /** Why the accuracy was not reached. */
  shortfall?: string;
}

const MAX_PASSES = 30;
/** Passes without a better estimate, after which round-off or the geometry is taken to be the limit. */
const PATIENCE = 4;
/** For so many passes, while a thin layer may be unresolved, the finer mesh counts as the better. */
const ROUGH_PASSES = 12;
/** At which a sharp edge has its first layer. */
const FIRST_LAYER_ERROR = 0.01;
/** The memory that a pass may take, in units of its lower bound. */
const ROOM = 10;
/** Of refinement by residuals between two passes: its steps, the growth that ends them, and the gain that needs only one. */
const [MAX_ROUNDS, MOST_GROWTH, ONE_STEP_GAIN] = [8, 2, 3];

const countOf = ({ facets, cells }: Mesh): number => facets.length + cells.length;

function residualsOf(base: Mesh, level: Graded, solved: Solved<unknown>): ResidualMap {
  const byOutput = solved
    .contributions?.()
    ?.map((own) => residualMap(base, level, [own]))
    .map((own) => (own.totals[0] > 0 ? own : undefined));
  return { ...residualMap(base, level, solved.estimators()), byOutput };
}

/** Whether the residuals have fallen as far as a goal needs: its own if it has any, or else all by the `gain`. */
function isMet({ excess, output }: Goal, gain: number, first: ResidualMap, now: ResidualMap): boolean {
  const [before, after] = [first, now].map(({ byOutput }) =>
    output === undefined ? undefined : byOutput?.[output],
  );
  return before && after
    ? excess * after.totals[0] <= before.totals[0]
    : now.totals.every((total, k) => gain * total <= first.totals[k]);
}

function withoutEstimates<Stored>({
  solved,
  size,
}: Pick<Outcome<Stored>, 'solved' | 'size'>): Outcome<Stored> {
  return { solved, size, errors: solved.outputs.map(() => null), passes: 1, history: [] };
}

export class AccuracyLoop<Stored> {
  readonly marked: Marked[] = [];
  private readonly history: Pass[] = [];
  private readonly levels: LevelSolver<Stored>;
  private pass = 0;
  private worst?: number;

  constructor(
    private readonly physics: Physics<Stored>,
    private readonly settings: LoopSettings,
  ) {
    this.levels = new LevelSolver(physics, settings.memory, settings.tolerance, (progress) =>
      settings.onProgress({ ...progress, pass: this.pass, errorEstimate: this.worst }),
    );
  }

  run(start: Mesh): Outcome<Stored> {
    const { outputs, accuracy } = this.settings;
    this.pass = 1;
    if (accuracy === undefined) return this.unestimated(start, undefined);
    const { refinement } = this.physics.method;
    let [base, layerError] = [this.adapted(start, accuracy), accuracy];
    let best: (Outcome<Stored> & { excess: number }) | undefined;
    let before: { estimates: Estimate[]; energy: number[] } | undefined;
    for (; ; this.pass++) {
      let pair;
      try {
        pair = this.solvePair(base, layerError);
      } catch (error) {
        if (!(error instanceof TooLarge) && !(error instanceof IndefiniteError && best)) throw error;
        const shortfall =
          error instanceof TooLarge
            ? `refinement stopped because ${error.reason}`
            : 'a finer mesh could not be solved';
        return { ...(best ?? this.unestimated(start, accuracy)), shortfall };
      }
      const { coarse, fine } = pair;
      const failed = [coarse, fine].find(({ solved }) => !solved.converged);
      if (failed)
        return best
          ? {
              ...best,
              shortfall: `the iteration ${failed.solved.diverged ? 'diverged' : 'did not converge'} on a finer mesh`,
            }
          : withoutEstimates(failed);
      const [lower, upper] = [coarse, fine].map(({ mesh, singular, solved }) => ({
        mesh,
        singular,
        cases: solved.indicators(),
      }));
      const map = errorMap(base, lower, upper);
      const residuals = refinement === 'residual' ? residualsOf(base, coarse, coarse.solved) : undefined;
      const shares = residuals ?? map;
      this.marked.push({
        mesh: base,
        facets: shares.facets,
        cells: shares.cells,
        unknowns: fine.size.unknowns,
      });
      const progress =
        before && largest(map.totals.map((total, k) => (before!.energy[k] ? total / before!.energy[k] : 0)));
      const estimates = fine.solved.outputs.map((output, k): Estimate => {
        const convergence = {
          order: this.physics.method.order,
          exponent: fine.exponent,
          atRidges: map.atRidges,
        };
        const earlier = before && { ...before.estimates[k], progress: progress!, isLeap: !!residuals };
        return {
          values: output.values,
          error: estimateError(output, coarse.solved.outputs[k], outputs[k].perEntry, convergence, earlier),
        };
      });
      const assessed = fine.solved.outputs.map((_, k) =>
        assess(k, fine.solved, {
          wanted: outputs[k].accuracy ?? Infinity,
          estimate: estimates[k].error,
          before: before?.estimates[k].error,
          hasResiduals: !!residuals?.byOutput?.[k],
          order: this.physics.method.order,
          solver: fine.size.solver,
          tolerance: this.levels.tolerance,
        }),
      );
      const goals: Goal[] = assessed.flatMap((output) => output.goals);
      const errors = assessed.map(({ error }) => error);
      this.history.push({ unknowns: fine.size.unknowns, errorEstimates: errors });
      const excess = largest(
        goals.map((goal) => goal.excess),
        0,
      );
      const outcome = {
        solved: fine.solved,
        size: fine.size,
        errors,
        passes: this.pass,
        history: this.history,
        excess,
      };
      if (!goals.length) {
        const limited = fine.solved.outputs.find(
          ({ added }, k) => added && errors[k]! > (outputs[k].accuracy ?? Infinity),
        );
        return {
          ...outcome,
          shortfall: limited && (limited.added!.limit ?? 'the steps in time leave too large an error'),
        };
      }
      const isResolving = errors.some((error) => isRough(fine.solved, error)) && this.pass <= ROUGH_PASSES;
      if (!best || excess < best.excess || best.excess <= 1 || isResolving) best = outcome;
      if (this.pass >= MAX_PASSES || this.pass - best.passes >= PATIENCE)
        return { ...best, shortfall: 'further refinement did not lower the error' };
      this.worst = largest(errors.map((error) => error ?? 0));
      before = { estimates, energy: map.totals };
      // At a loose accuracy the ridges have no layers yet, and so none that could ask for more.
      if (map.atRidges > 0.25) layerError = Math.min(layerError, FIRST_LAYER_ERROR);
      if (map.singular > 0.25) layerError *= map.singular > 0.6 ? 0.1 : 0.3;
      if (refinement === 'uniform') base = refineUniformly(base);
      else if (map.singular < 0.9)
        base = residuals
          ? this.byResiduals(base, residuals, goals, layerError)
          : refineFor(base, map, goals, this.physics.method);
      this.levels.tolerance = Math.max(1e-11, this.levels.tolerance / 2);
    }
  }

  /**
   * Residuals need no halved mesh, so several small steps cost less than a pass, and grade the mesh as one large step
   * cannot. They go on until the estimator has fallen as the goals need, or the mesh has grown as much as a pass may.
   */
  private byResiduals(start: Mesh, first: ResidualMap, goals: readonly Goal[], layerError: number): Mesh {
    const { method } = this.physics;
    const gain = largest(goals.map(({ excess }) => excess));
    if (gain < ONE_STEP_GAIN) return refineFor(start, first, goals, method);
    let [base, residuals, open] = [start, first, goals];
    for (let round = 1; ; round++) {
      const steps = open.map((goal) => ({ ...goal, excess: 1 }));
      base = refineFor(base, residuals, steps, method);
      if (round === MAX_ROUNDS || countOf(base) > MOST_GROWTH * countOf(start)) return base;
      try {
        const level = this.levels.admitted(graded(this.physics, rooted(base), layerError));
        const solved = this.physics.solve(level.mesh, {
          ...this.levels.optionsFor(level, 3 * this.levels.tolerance, 1, 1),
          withoutOutputs: true,
        });
        if (!solved.converged) return base;
        residuals = residualsOf(base, level, solved);
      } catch (error) {
        // The next pass meets it again, and ends the loop with its reason.
        if (error instanceof TooLarge || error instanceof IndefiniteError) return base;
        throw error;
      }
      open = goals.filter((goal) => !isMet(goal, gain, first, residuals));
      if (!open.length) return base;
    }
  }

  /** Of the meshes that the solver goes through, one is kept each time that their elements have doubled. */
  private adapted(start: Mesh, accuracy: number): Mesh {
    const { memory, onProgress } = this.settings;
    let [steps, kept] = [0, 0];
    return this.physics.adapted(start, {
      accuracy,
      tolerance: this.levels.tolerance,
      fits: ({ facets, cells, dimension }) =>
        ROOM * this.physics.roughBytes(facets.length * 2 ** (dimension - 1), cells.length * 2 ** dimension) <
        memory.limit,
      onStep: (mesh, unknowns, { facets, cells }) => {
        onProgress({
          stage: 'solving',
          pass: 1,
          fraction: 0,
          unknowns,
          task: `Adaptive step ${++steps}, ${formatCount(unknowns)} unknowns`,
        });
        const total = sum(facets) + sum(cells);
        if (countOf(mesh) < 2 * kept || !total) return;
        const [onFacets, inCells] = [facets, cells].map((own) => scaled(own, 1 / total));
        this.marked.push({ mesh, facets: onFacets, cells: inCells, unknowns });
        kept = countOf(mesh);
      },
    });
  }

  private unestimated(start: Mesh, layerError: number | undefined): Outcome<Stored> {
    return withoutEstimates(
      this.levels.solve(
        this.levels.admitted(graded(this.physics, start, layerError)),
        this.levels.tolerance,
        0,
        1,
      ),
    );
  }

  /** The coarser solve also has coarser quadrature, so that its error shows in the difference. */
  private solvePair(base: Mesh, layerError: number) {
    this.settings.onProgress({
      stage: 'meshing',
      pass: this.pass,
      fraction: 0,
      errorEstimate: this.worst,
      history: [...this.history],
    });
    const [facets, cells] = [
      base.facets.length * 2 ** (base.dimension - 1),
      base.cells.length * 2 ** base.dimension,
    ];
    this.settings.memory.admit(facets + cells, this.physics.roughBytes(facets, cells));
    const root = rooted(base);
    const [coarse, fine] = [root, refineUniformly(root)].map((mesh) =>
      this.levels.admitted(graded(this.physics, mesh, layerError)),
    );
    const first = this.levels.solve(coarse, 3 * this.levels.tolerance, 0, 0.2);
    return {
      coarse: first,
      fine: first.solved.converged ? this.levels.solve(fine, this.levels.tolerance, 0.2, 1) : first,
    };
  }
}
