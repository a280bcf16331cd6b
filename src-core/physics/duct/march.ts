/** One run of a duct, which reports its field at instants between the steps. */
import { range } from '../../algebra/collections';
import { lagrangeAt } from '../../spaces/lagrange';
import type { Box } from './box';
import { powerOn } from './energy';
import type { Instant } from './field';
import { Grid } from './grid';
import { pointForcing, volumeForcing, wallDrive } from './loads';
import type { Level, Plan } from './plan';
import type { Sources } from './sources';
import { DuctStepper } from './stepper';

export interface Duct {
  box: Box;
  sources: Sources;
  plan: Plan;
  end: number;
}

/** `radiated` is the energy that has left by the open faces. */
export type Report = Instant & { radiated: number };

/** An instant is the cubic through these levels. */
const LEVELS = range(4);

export class March {
  readonly grid: Grid;
  readonly speeds: Float64Array;
  private readonly stepper: DuctStepper;

  constructor(
    private readonly duct: Duct,
    private readonly level: Level,
  ) {
    const [{ box, sources, plan, end }, { step }, grid] = [duct, level, new Grid(level.axes)];
    [this.grid, this.speeds] = [grid, grid.sample(box.speedAt)];
    this.stepper = new DuctStepper({
      grid,
      step,
      reach: plan.reach,
      terms: plan.terms,
      speeds: this.speeds,
      pressure: sources.pressure && grid.sample(sources.pressure),
      rate: sources.rate && grid.sample(sources.rate),
      forcings: [
        ...(sources.volume ? [volumeForcing(sources.volume, grid, level, end)] : []),
        ...sources.points.map((source) => pointForcing(source, box, grid, step)),
      ],
      drives: sources.drives.map((drive) => wallDrive(drive, box, grid)),
    });
  }

  /** `times` rise. The arrays of a report are used again for the next. */
  run(
    times: readonly number[],
    onReport: (index: number, report: Report) => void,
    onStep: (fraction: number, pressure: Float64Array) => void,
  ): void {
    const [grid, stepper, { step }] = [this.grid, this.stepper, this.level];
    const [steps, powerOf] = [this.duct.plan.stepsOf(this.level), powerOn(this.duct.box, grid, step)];
    const firsts = times.map((time) => Math.max(0, Math.min(steps - 3, Math.floor(time / step) - 1)));
    const [report, ...kept] = range(LEVELS.length + 1).map((): Report => ({
      pressure: new Float64Array(grid.size),
      impulse: new Float64Array(grid.size),
      radiated: 0,
    }));
    let [next, radiated, power] = [0, 0, 0];
    for (let level = 0; next < times.length; level++) {
      if (level) stepper.advance();
      const { pressure, sums } = stepper;
      const before = power;
      power = powerOf(stepper);
      radiated += (step * (before + power)) / 2;
      onStep(level / steps, pressure);
      if (level < firsts[next]) continue;
      const own = kept[level % LEVELS.length];
      own.pressure.set(pressure);
      for (let k = 0; k < sums.length; k++) own.impulse[k] = step * (sums[k] + pressure[k] / 2);
      own.radiated = radiated;
      for (; firsts[next] + 3 === level; next++) {
        const [a, b, c, d] = LEVELS.map((k) => kept[(level - 3 + k) % LEVELS.length]);
        const [wa, wb, wc, wd] = lagrangeAt(LEVELS, times[next] / step - firsts[next]);
        for (const key of ['pressure', 'impulse'] as const) {
          const [to, pa, pb, pc, pd] = [report, a, b, c, d].map((instant) => instant[key]);
          for (let k = 0; k < to.length; k++) to[k] = wa * pa[k] + wb * pb[k] + wc * pc[k] + wd * pd[k];
        }
        report.radiated = wa * a.radiated + wb * b.radiated + wc * c.radiated + wd * d.radiated;
        onReport(next, report);
      }
    }
  }
}
