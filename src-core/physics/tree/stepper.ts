/**
 * Lumped linear elements and leapfrog on the meshed generations (Joly and Kachanovska 2020). Time is counted as the
 * length ct. With q = ρcv in the cells at half steps,
 *
 *     q⁺ = q − τ ∂p,    M (p⁺ − p)/τ = (flow into the node) + M Σ τfⁿ − A (y⁺ + y)/2,    y = w ∗ p at an end.
 *
 * The difference of two such steps is their scheme. It is stable while τ is shorter than every cell.
 */
import { range, sum } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import type { Branch } from '../../geometry/tree';
import { lagrangeAt } from '../../spaces/lagrange';
import { History, type Kernel } from '../../time/convolution/history';
import type { TreeGrid, TreeState } from './grid';

/** A function of the distance from the inlet, on each branch. */
export type Profile = (branch: Branch) => (x: number) => number;

export interface Drive {
  /** A pressure, or else what leaves by the inlet: q = outflow + admittance · p. */
  inlet: { pressure(time: number): number } | { outflow(time: number): number; admittance: number };
  /** f of ∂t²p − ∂x²p = f; nothing while it is silent. */
  source?(time: number): Profile | undefined;
  initial?: { pressure?: Profile; rate?: Profile };
}

export interface TreeInstant {
  state: TreeState;
  /** The integral of p² + q², with the sections as weights, over the generations that are not meshed. */
  passed: number;
}

/** States between the steps come from cubics through so many. */
const KEPT = 4;

/** Those that a run up to this time takes. */
export const stepsTo = (time: number, step: number): number => Math.max(KEPT - 1, Math.ceil(time / step) + 1);

/** One step, as if the inlet and the ends were closed. */
function leap(grid: TreeGrid, step: number, loads: Float64Array, before: TreeState, after: TreeState): void {
  const { starts, lengths, areas, masses } = grid;
  const { pressure: old, flow: oldFlow } = before;
  const { pressure, flow } = after;
  pressure[0] = loads[0];
  for (let k = 0; k < starts.length; k++) {
    const start = starts[k];
    const own = oldFlow[k] - (step * (old[k + 1] - old[start])) / lengths[k];
    flow[k] = own;
    pressure[k + 1] = loads[k + 1] + areas[k] * own;
    pressure[start] -= areas[k] * own;
  }
  for (let k = 0; k < masses.length; k++) pressure[k] = old[k] + (step * pressure[k]) / masses[k];
}

export class TreeStepper {
  /** The steps so far. */
  count = 0;
  private readonly states: TreeState[];
  /** Beside each state: 2∫ pq A dt over the ends. */
  private readonly passed = new Float64Array(KEPT);
  /** M times the integral of the source. */
  private readonly loads: Float64Array;
  private readonly ends: { node: number; gain: number; first: number; history: History; flow: number }[];

  /** With a kernel for each of the grid's ends. The pressure must start from zero there. */
  constructor(
    private readonly grid: TreeGrid,
    readonly step: number,
    kernels: readonly Kernel[],
    private readonly drive: Drive,
  ) {
    const { masses, starts, lengths, areas, branches, counts } = grid;
    this.states = range(KEPT).map(() => ({
      pressure: new Float64Array(masses.length),
      flow: new Float64Array(starts.length),
    }));
    this.loads = new Float64Array(masses.length);
    const [{ pressure, flow }, { initial = {}, inlet }] = [this.state, drive];
    if (initial.rate) grid.addLoad(this.loads, 1, initial.rate);
    if (initial.pressure) grid.addLoad(pressure, 1, initial.pressure);
    masses.forEach((mass, node) => (pressure[node] /= mass));
    if ('pressure' in inlet) pressure[0] = inlet.pressure(0);
    // The flow, half a step before the start. What makes the pressure rise comes from the inlet.
    for (let k = starts.length - 1; k >= 0; k--) {
      const carried = this.loads[k + 1];
      flow[k] = carried / areas[k] + ((step / 2) * (pressure[k + 1] - pressure[starts[k]])) / lengths[k];
      this.loads[starts[k]] += carried;
      this.loads[k + 1] = 0;
    }
    this.ends = grid.ends.map((branch, k) => {
      const [node, history] = [grid.node(branch, counts[branch]), new History(kernels[k])];
      const [gain, first] = [(step * branches[branch].area) / (2 * masses[node]), kernels[k].weights[0]];
      history.push(pressure[node]);
      return { node, gain, first, history, flow: first * pressure[node] };
    });
  }

  /** Its flow is half a step behind. It is written over by later steps. */
  get state(): TreeState {
    return this.states[this.count % KEPT];
  }

  advance(): void {
    const { grid, step, loads, drive, state: before } = this;
    const [{ masses }, time] = [grid, this.count * step];
    const source = drive.source?.(time);
    if (source) grid.addLoad(loads, this.count ? step : step / 2, source);
    this.count++;
    const [{ pressure }, old] = [this.state, before.pressure];
    leap(grid, step, loads, before, this.state);
    let passed = this.passed[(this.count - 1) % KEPT];
    for (const end of this.ends) {
      const { node, gain, first, history, flow: earlier } = end;
      const past = history.sum();
      pressure[node] = (pressure[node] - gain * (past + earlier)) / (1 + gain * first);
      end.flow = past + first * pressure[node];
      history.push(pressure[node]);
      passed += gain * masses[node] * (end.flow + earlier) * (pressure[node] + old[node]);
    }
    this.passed[this.count % KEPT] = passed;
    const [{ inlet }, gain] = [drive, step / (2 * masses[0])];
    pressure[0] =
      'pressure' in inlet
        ? inlet.pressure(time + step)
        : (pressure[0] - gain * (2 * inlet.outflow(time + step / 2) + inlet.admittance * old[0])) /
          (1 + gain * inlet.admittance);
  }

  /** Steps on as far as it must. Times must not fall. */
  at(time: number, onStep?: () => void): TreeInstant {
    while (this.count < stepsTo(time, this.step)) {
      this.advance();
      onStep?.();
    }
    const steps = range(KEPT).map((back) => this.count - back);
    const between = (key: keyof TreeState, position: number): Float64Array =>
      lagrangeAt(steps, position).reduce(
        (total: Float64Array, weight, k) => addScaled(total, weight, this.states[steps[k] % KEPT][key]),
        new Float64Array(this.state[key].length),
      );
    const position = time / this.step;
    return {
      state: { pressure: between('pressure', position), flow: between('flow', position + 0.5) },
      passed: sum(lagrangeAt(steps, position).map((weight, k) => weight * this.passed[steps[k] % KEPT])),
    };
  }
}
