/** A tree's meshes, and a run in time on one of them. */
import { range, remembered, smallest, sum } from '../../algebra/collections';
import { forcedTips } from '../../geometry/tree';
import { InputError } from '../../project/errors';
import { formatWithUnit } from '../../project/format-number';
import { finestAccuracy } from '../../project/model';
import type { Kernel } from '../../time/convolution/history';
import { powerOfTwoFrom } from '../../time/convolution/weights';
import { overTime } from '../over-time';
import type { Evaluation, Size } from '../physics';
import { Ends } from './ends';
import { cellsFor, shortestCell, TreeGrid, type TreeState } from './grid';
import type { TreeModel } from './model';
import { evaluate } from './outputs';
import { sourcesOf, speedOf, type Sources } from './sources';
import { stepsTo, TreeStepper } from './stepper';

/** The cells of each branch, and the step in s. */
export interface Level {
  counts: number[];
  step: number;
}

export interface Run {
  outputs: Evaluation[];
  /** The pressure at some of the times and at the nodes of the first mesh. Meshes that follow the wave agree on it. */
  witness: number[];
}

/** Of the step at which the scheme turns unstable. */
const COURANT = 0.99;
const WITNESSED_TIMES = 8;
const WITNESSED_CELLS = 200;
/** For each step: of a node, of a formula there, and of an end. For each frequency: of a subtree. */
const SECONDS = { node: 1e-8, formula: 1.5e-7, end: 1.5e-6, subtree: 1.5e-7 };
const BYTES = { process: 1e8, node: 130, endStep: 16, kernelStep: 400, subtree: 4000 };

export const halved = ({ counts, step }: Level): Level => ({
  counts: counts.map((count) => 2 * count),
  step: step / 2,
});

export class TreeSolver {
  readonly sources: Sources;
  readonly warnings: string[];
  /** The mesh that refinement starts from. */
  readonly first: Level;
  private readonly ends: Ends;
  /** By step, since a given one serves every mesh. */
  private readonly kernels = new Map<number, Kernel[]>();

  constructor(
    readonly model: TreeModel,
    accuracy: number,
  ) {
    const { tree, branches, physics } = model;
    const lengths = branches.flatMap(({ generation, length }) => (generation === tree.depth ? length : []));
    this.ends = new Ends(tree.children, physics.tips.kind, lengths);
    this.sources = sourcesOf(model, accuracy);
    this.warnings = [...this.sources.warnings, ...this.tipWarnings()];
    this.first = this.firstLevel();
  }

  /** The project's own, which only the mesh can be halved under. */
  get givenStep(): number | undefined {
    return this.model.timing.step;
  }

  /** In s: the time that sound takes through the shortest cell. */
  limitOf(counts: readonly number[]): number {
    return shortestCell(this.model.branches, counts) / speedOf(this.model);
  }

  stepsOf({ step }: Level): number {
    return stepsTo(this.model.timing.times.at(-1)!, step);
  }

  /** About how many sizes of them the ends take at each frequency. */
  subtreesOf({ step }: Level): number {
    return this.ends.subtreesFor(step * speedOf(this.model));
  }

  forecast(level: Level): Size {
    const [{ model, ends }, cells, steps] = [this, sum(level.counts), this.stepsOf(level)];
    const endCount = model.tree.children.length ** model.tree.depth;
    const subtrees = this.subtreesOf(level);
    const perStep =
      cells * (SECONDS.node + (model.physics.source ? SECONDS.formula : 0)) + endCount * SECONDS.end;
    const histories =
      endCount * BYTES.endStep + ends.kinds.length * model.tree.children.length * BYTES.kernelStep;
    return {
      solver: 'direct',
      unknowns: cells + 1,
      boundaryElements: 0,
      volumeElements: cells,
      memoryBytes: BYTES.process + cells * BYTES.node + steps * histories + subtrees * BYTES.subtree,
      seconds: steps * perStep + powerOfTwoFrom(steps) * subtrees * SECONDS.subtree,
    };
  }

  /** `onStep` is told the time that is reached, and `onInstant` the state at each of the study's times. */
  run(level: Level, onStep: (time: number) => void, onInstant?: (state: TreeState) => void): Run {
    const [{ model, first }, speed] = [this, speedOf(this.model)];
    const [grid, { times }] = [new TreeGrid(model.branches, level.counts), model.timing];
    if (!this.givenStep) this.kernels.clear();
    const kernels = remembered(this.kernels, level.step, () =>
      this.ends.kernels(level.step * speed, this.stepsOf(level) + 1),
    );
    const stepper = new TreeStepper(grid, level.step * speed, kernels, this.sources.drive);
    const [witness, stride] = [[] as number[][], Math.ceil(times.length / WITNESSED_TIMES)];
    const nodes = first.counts.flatMap((count, branch) =>
      range(count + 1)
        .filter((k) => k % Math.ceil(count / WITNESSED_CELLS) === 0)
        .map((k) => grid.node(branch, (k * level.counts[branch]) / count)),
    );
    const instants = times.map((time, k) => {
      const instant = stepper.at(time * speed, () => onStep(Math.min(time, stepper.count * level.step)));
      const { state } = instant;
      onInstant?.(state);
      if ((times.length - 1 - k) % stride === 0) witness.push(nodes.map((node) => state.pressure[node]));
      return model.outputs.map((output) => evaluate(model, grid, instant, output));
    });
    const outputs = model.outputs.map((_, k) =>
      overTime(
        instants.map((own) => own[k]),
        times,
      ),
    );
    if (![witness.flat(), ...outputs.map(({ values }) => values)].every((own) => own.every(Number.isFinite)))
      throw new InputError('physics', 'a result is not finite: the given values or sizes are out of range');
    return { outputs, witness: witness.flat() };
  }

  private firstLevel(): Level {
    const { model, givenStep: step } = this;
    const sizes = [model.mesh?.size, model.bodies[0].meshSize].filter((size) => size !== undefined);
    const isRefined = finestAccuracy(model) !== undefined;
    const usual = Math.min(model.tree.length / 4, 1.5 * this.sources.detail) / (isRefined ? 1 : 8);
    const stableCount = (branch: number): number =>
      Math.max(1, Math.floor((COURANT * model.branches[branch].length) / (step! * speedOf(model))));
    const counts = sizes.length
      ? cellsFor(model.branches, smallest(sizes))
      : cellsFor(model.branches, usual).map((count, k) => (step ? Math.min(count, stableCount(k)) : count));
    const limit = this.limitOf(counts);
    if (step && step >= limit)
      throw new InputError(
        'study.step',
        `is unstable: it must be under ${formatWithUnit(limit, 's', 4)}, which sound takes through the shortest ${sizes.length ? 'cell' : 'meshed branch'}`,
      );
    return { counts, step: step ?? COURANT * limit };
  }

  private tipWarnings(): string[] {
    const [{ kind, place }, forced] = [this.model.physics.tips, forcedTips(this.model.tree.children)];
    if (!forced || forced === kind || !place) return [];
    const cause = forced === 'hard' ? 'narrow so fast that no steady flow passes' : 'hold an infinite volume';
    return [`${place}: ${kind} tips give the same answer as ${forced} ones, since the branches ${cause}.`];
  }
}
