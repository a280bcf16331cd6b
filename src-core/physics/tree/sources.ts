/** What drives a tree, as the stepper takes it, and the shortest length in it that a mesh must follow. */
import { bestBy, groupBy, largest, range, smallest, sum } from '../../algebra/collections';
import { branchesOf, type Branch } from '../../geometry/tree';
import { InputError } from '../../project/errors';
import { formatShort, formatWithUnit } from '../../project/format-number';
import type { SpatialValue } from '../../project/model';
import { survey, together } from '../pulses/survey';
import type { TreeModel } from './model';
import type { Drive, Profile } from './stepper';

export interface Sources {
  drive: Drive;
  /** One over the largest wavenumber that matters. */
  detail: number;
  /** The relative error of starting the inlet's signal from rest. */
  error: number;
  warnings: string[];
}

/** Of a formula: over the study, along all the branches, and at least along those of each generation. */
const [TIMES, PLACES, IN_GENERATION] = [1024, 512, 128];
/** The first zero of J₁′. From this ka on, a round tube carries more than plane waves. */
const FIRST_CROSS_MODE = 1.841;

/** The peak of a formula's size on some branches, and its steepest slopes along them and in time. */
function sampled(
  valueAt: (x: number, branch: number, time: number) => number,
  branches: readonly Branch[],
  times: number[],
) {
  const spacing = sum(branches.map(({ length }) => length)) / PLACES;
  let [peak, atStart, inSpace, inTime] = [0, 0, 0, 0];
  const generations = groupBy(branches, ({ generation }) => generation);
  for (const { number, generation, start, length } of branches) {
    const count = Math.ceil(Math.max(length / spacing, IN_GENERATION / generations.get(generation)!.length));
    let before: number[] | undefined;
    for (let k = 0; k < count; k++) {
      const values = times.map((time) => valueAt(start + ((k + 0.5) * length) / count, number, time));
      values.forEach((value, n) => {
        peak = Math.max(peak, Math.abs(value));
        if (before) inSpace = Math.max(inSpace, (Math.abs(value - before[n]) * count) / length);
        if (n) inTime = Math.max(inTime, Math.abs(value - values[n - 1]) / (times[n] - times[n - 1]));
      });
      atStart = Math.max(atStart, Math.abs(values[0]));
      before = values;
    }
  }
  return { peak, atStart, inSpace, inTime };
}

/** The first generation that is not meshed, and from there the longest way to a tip as if it were one branch. */
function beyondMesh({ tree }: TreeModel): Branch[][] {
  const next = branchesOf(tree, tree.depth + 1).filter(({ generation }) => generation > tree.depth);
  const ratio = largest(tree.children.map(({ lengthRatio }) => lengthRatio));
  const [nearest, farthest] = [bestBy(next, ({ start }) => -start)!, tree.length / (1 - ratio)];
  return [next, [{ ...nearest, length: farthest - nearest.start }]];
}

/** Its steepest slopes over its peak. The ends know nothing of sources beyond them, so one that reaches there is refused. */
function slopesOf(formula: SpatialValue, model: TreeModel, accuracy: number) {
  const times = formula.uses.has('t') ? range(TIMES + 1).map((k) => (k * model.timing.end) / TIMES) : [0];
  const valueAt = (x: number, branch: number, time: number): number => formula.at(x, 0, 0, [branch, time]);
  const { peak, atStart, inSpace, inTime } = sampled(valueAt, model.branches, times);
  const beyond = largest(beyondMesh(model).map((branches) => sampled(valueAt, branches, times).peak));
  if (beyond > (peak * accuracy) / 100) {
    const nearest = smallest(beyondMesh(model)[0].map(({ start }) => start));
    throw new InputError(
      formula.place,
      `must vanish beyond the meshed generations, the nearest of which ends at x = ${formatShort(nearest, 6)}; confine it, or raise the depth`,
    );
  }
  if (!peak) throw new InputError(formula.place, 'is zero on all the meshed branches');
  const isAbrupt = formula.uses.has('t') && atStart > (peak * accuracy) / 5;
  const warning = `${formula.place}: at t = 0 the source already has ${formatShort((100 * atStart) / peak, 3)}% of its peak. What it did before is left out; delay it.`;
  return { inSpace: inSpace / peak, inTime: inTime / peak, warnings: isAbrupt ? [warning] : [] };
}

/** The speed of sound, in the project's unit of length per second. */
export const speedOf = ({ physics, metresPerUnit }: TreeModel): number => physics.soundSpeed / metresPerUnit;

function crossModeWarnings(model: TreeModel, wavenumber: number): string[] {
  const radius = model.tree.radius * Math.sqrt(largest(model.branches.map(({ area }) => area)));
  const hertz = (k: number): string => formatWithUnit((k * speedOf(model)) / (2 * Math.PI), 'Hz', 2);
  if (wavenumber * radius <= FIRST_CROSS_MODE) return [];
  return [
    `The sound reaches ${hertz(wavenumber)}, but from ${hertz(FIRST_CROSS_MODE / radius)} on the widest tube also carries waves across it. A tree holds plane waves only, and the error estimates leave the others out.`,
  ];
}

export function sourcesOf(model: TreeModel, accuracy: number): Sources {
  const [{ inlet, source, initial, density, soundSpeed }, speed] = [model.physics, speedOf(model)];
  const surveys = inlet.signals.map((signal) => survey(signal, { end: model.timing.end, accuracy }));
  const { resolved, error, warnings } = together(surveys);
  const slopes = [source, initial.pressure, initial.rate].flatMap((own) =>
    own ? slopesOf(own, model, accuracy) : [],
  );
  // A Gaussian's spectrum has faded at about four times its steepest slope.
  const inTime = largest([resolved, ...slopes.map((own) => 4 * own.inTime)]) / speed;
  const wavenumber = largest([inTime, ...slopes.map((own) => 4 * own.inSpace)]);

  const signalAt = (time: number): number => sum(surveys.map(({ signal }) => signal.at(time / speed)));
  const profileOf =
    (formula: SpatialValue, factor: number, time = 0): Profile =>
    ({ number }) => {
      const more = [number, Math.min(time / speed, model.timing.end)];
      return (x) => factor * formula.at(x, 0, 0, more);
    };
  const impedance = density * soundSpeed;
  return {
    drive: {
      inlet:
        inlet.holds === 'pressure'
          ? { pressure: signalAt }
          : { outflow: (time) => impedance * signalAt(time), admittance: impedance * inlet.admittance },
      source: source && ((time) => profileOf(source, speed ** -2, time)),
      initial: {
        pressure: initial.pressure && profileOf(initial.pressure, 1),
        rate: initial.rate && profileOf(initial.rate, 1 / speed),
      },
    },
    detail: 1 / wavenumber,
    error,
    warnings: [...warnings, ...slopes.flatMap((own) => own.warnings), ...crossModeWarnings(model, inTime)],
  };
}
