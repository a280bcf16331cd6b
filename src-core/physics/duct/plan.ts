/** The grids and steps of a duct. The first are set by the errors of phase that they leave; each level halves both. */
import { largest, remembered, smallest } from '../../algebra/collections';
import { InputError } from '../../project/errors';
import { formatBytes, formatCount, formatShort, formatWithUnit } from '../../project/format-number';
import { LIMITS } from '../../project/limits';
import type { AcousticModel } from '../acoustics/model';
import { LONG_STEP, type Cause } from '../pulses/errors';
import { checkSampling } from '../pulses/steps';
import type { Box } from './box';
import { featureOf, placesIn, spacingFor } from './features';
import { Grid, type GridAxis } from './grid';
import type { Sources } from './sources';
import { stabilityLimit } from './stepper';

export interface Level {
  axes: GridAxis[];
  step: number;
  /** The steps between the instants at which S is evaluated. */
  stride: number;
}

/** By reach: a wave is too slow by this times (kh)^order. Leapfrog makes it too fast by (ωτ)²/24. */
const SLOWING = [0, 1 / 24, 1 / 180, 1 / 1120];
/** Of the accuracy, what the first grid and the first step may each leave. */
const SHARE = 0.35;
/** From the wavenumber of a Gaussian that counts for the grid's error to that which counts for the step's. */
const FOR_STEPS = 0.7;
/** Of the stability limit. */
const SAFETY = 0.9;
/** A formula with a jump would ask for any number of nodes. It gets these at first, or two across its peak, and the accuracy loop decides. */
const NODES_FOR_SHAPES = [0, 0, 5000, 20_000];
/** Along any axis, and along one with an open end. */
const [LEAST_CELLS, LEAST_OPEN] = [4, 8];
/** Of one run: its nodes times its steps, and its frames. */
const [MOST_WORK, MOST_DISK] = [3e10, 8e9];
export const SECONDS_PER_NODE = 2e-8;

/** The modes that carry the wave out need one speed over the whole face. */
function surveySpeed(box: Box) {
  const speeds = placesIn(box, box.speedPlace ? undefined : 1).map(box.speedAt);
  const usual = speeds.toSorted((a, b) => a - b)[speeds.length >> 1];
  if (!box.speedPlace)
    return { slowest: usual, fastest: usual, wavenumber: 0, width: Infinity, unevenness: 0 };
  const { place, wavenumber, width, peak } = featureOf(box, (own) => box.speedAt(own) - usual);
  speeds.push(box.speedAt(place));
  const spreads = box.faces
    .filter(({ wall }) => wall === 'open')
    .map((face) => {
      const own = placesIn(box, undefined, face).map(box.speedAt);
      const [least, most] = [smallest(own), largest(own)];
      if (most / least - 1 < 1e-4) return most / least - 1;
      throw new InputError(
        box.speedPlace!,
        `must be the same all over the open face ${face.name}, but goes from ${formatShort(least, 6)} to ${formatShort(most, 6)} m/s there`,
      );
    });
  return {
    slowest: smallest(speeds),
    fastest: largest(speeds),
    ...(peak > 1e-9 * usual ? { wavenumber, width } : { wavenumber: 0, width: Infinity }),
    unevenness: largest(spreads, 0),
  };
}

export class Plan {
  readonly reach: number;
  readonly terms: number;
  readonly speed: ReturnType<typeof surveySpeed>;
  /** Of the first grid. */
  readonly spacing: number;
  /** In 1/m, typical of the waves. */
  readonly wavenumber: number;
  readonly causes: Cause[];
  readonly warnings: string[] = [];
  private readonly first: Level;
  private readonly limits = new Map<number, number>();

  /** With `isRefined`, the first level only measures the second, and so has twice a step that is given. */
  constructor(
    private readonly model: AcousticModel,
    private readonly box: Box,
    sources: Sources,
    accuracy: number,
    private readonly isRefined: boolean,
  ) {
    const [{ method, bodies, mesh }, timing] = [model, model.timing!];
    this.reach = (method.order ?? 6) / 2;
    this.terms = method.kernelTerms ?? this.reach + 1;
    this.speed = surveySpeed(box);
    this.causes = [[this.speed.unevenness, 'the speed of sound is not quite uniform on an open face']];

    const [{ slowest, fastest }, { highest, typical }] = [this.speed, sources.frequencies];
    const open = box.faces.find(({ wall }) => wall === 'open');
    // Most of a wave has left an open duct after it has crossed it a few times.
    const travel = Math.min(timing.end * fastest, open ? 3 * largest(box.lengths) : Infinity);
    const phaseAt = (k: number): number => 1 + k * travel;
    const narrowest = Math.min(sources.width, this.speed.width);
    const finest = Math.min(spacingFor(box, NODES_FOR_SHAPES[box.lengths.length]), narrowest / 2);
    // The bound on kh keeps the wave's modes well under those that an open end reflects.
    const following = (k: number): number =>
      Math.min(
        0.8,
        2 * accuracy ** (1 / 6),
        ((SHARE * accuracy) / (SLOWING[this.reach] * phaseAt(k))) ** (1 / (2 * this.reach)),
      ) / k;
    // The higher the order, the further up the band its error arises.
    const ofSignals = (typical ** 0.7 * highest ** 0.3) / slowest;
    const ofInitial = Math.min(sources.wavenumbers.initial, 1.5 / finest);
    const ofShapes = Math.max(sources.wavenumbers.shapes, this.speed.wavenumber);
    const wavenumber = Math.max(ofSignals, ofInitial, 1 / largest(box.lengths));
    this.wavenumber = wavenumber;
    const automatic = Math.min(
      following(ofSignals),
      Math.max(finest, Math.min(following(ofInitial), 1 / ofShapes)),
      largest(box.lengths) / 12,
    );
    const typed = box.metresPerUnit * (bodies[0].meshSize ?? mesh?.size ?? Infinity);
    this.spacing = Math.min(
      !isRefined && typed < Infinity ? typed : Math.min(typed, automatic),
      open ? box.lengths[open.axis] / LEAST_OPEN : Infinity,
      ...sources.points.map(({ clearance }) => clearance / 4),
    );
    const axes = box.lengths.map((length, axis): GridAxis => {
      const cells = Math.max(LEAST_CELLS, Math.ceil(length / this.spacing - 1e-9));
      const walls = [box.faces[2 * axis].wall, box.faces[2 * axis + 1].wall] as const;
      return { cells, spacing: length / cells, start: 0, walls };
    });

    const frequency = Math.max(typical, FOR_STEPS * fastest * ofInitial, 1 / timing.end);
    const longest = Math.min(
      SAFETY * stabilityLimit(axes, this.reach, fastest),
      Math.sqrt((24 * SHARE * accuracy) / phaseAt(frequency / fastest)) / frequency,
    );
    const step = timing.step ?? timing.end / Math.max(8, Math.ceil(timing.end / longest));
    // Six instants leave (ωΔ)⁶/200 of S.
    const between = Math.min(timing.end / 24, accuracy ** (1 / 6) / highest);
    this.first = { axes, step, stride: Math.max(1, Math.floor(between / step / (timing.step ? 2 : 1))) };

    const needed = Number(isRefined);
    const excess = this.excessOf(needed);
    if (excess)
      throw new InputError(
        typed <= this.spacing ? (bodies[0].meshSize ? `${bodies[0].place}.meshSize` : 'mesh.size') : 'study',
        `the duct is too large: ${excess}. Its shortest edge, its highest frequency and the accuracy set the grid and the step`,
      );
    this.checkStep(needed);
    checkSampling(timing, highest);
    const coarsest = largest(axes.map(({ spacing }) => spacing));
    const slip = SLOWING[this.reach] * (wavenumber * coarsest) ** (2 * this.reach) * phaseAt(wavenumber);
    if (!isRefined && (slip > 0.1 || wavenumber * coarsest > 1.5 || coarsest > narrowest))
      this.warnings.push(
        `The grid is too coarse for the waves or the formulas: its cells are ${formatWithUnit(coarsest, 'm', 2)} long, and about ${formatWithUnit(automatic, 'm', 2)} are needed. Give an "accuracy", or a smaller mesh size.`,
      );
    if (!isRefined && ((frequency * step) ** 2 / 24) * phaseAt(frequency / fastest) > 0.1)
      this.warnings.push(
        `The step is too long to follow the waves, which need about ${formatWithUnit(longest, 's', 2)}. Shorten it, or leave it out.`,
      );
  }

  level(level: number): Level {
    const typed = this.model.timing!.step;
    if (typed && this.isRefined && !level) return this.coarser(1);
    const { axes, step, stride } = this.nominal(level);
    // The survey may have missed a narrow peak of the speed.
    return { axes, stride, step: typed ? step : Math.min(step, 0.99 * this.limitOf(level)) };
  }

  /** With cells and step twice as long as a level's. */
  coarser(level: number): Level {
    if (!this.model.timing!.step) return this.level(level - 1);
    const { step, stride } = this.nominal(level);
    return { axes: this.nominal(level - 1).axes, step: 2 * step, stride };
  }

  stepsOf({ step }: Level): number {
    return Math.max(3, Math.ceil(this.model.timing!.end / step - 1e-9));
  }

  /** Why a level cannot be solved. */
  obstacleTo(level: number): string | undefined {
    const [excess, typed] = [this.excessOf(level), this.model.timing!.step];
    if (excess) return `refinement stopped because ${excess}`;
    return typed && typed >= this.limitOf(level) ? LONG_STEP : undefined;
  }

  checkStep(level: number): void {
    const typed = this.model.timing!.step;
    if (!typed || typed < this.limitOf(level)) return;
    const cells = this.nominal(level).axes.map((axis) => axis.cells);
    // Rounded down, so that it can be typed.
    const limit = this.limitOf(level);
    const digit = 10 ** (Math.floor(Math.log10(limit)) - 3);
    throw new InputError(
      'study.step',
      `is unstable: on ${cells.join(' × ')} cells, differences of order ${2 * this.reach} have a stability limit of ${formatWithUnit(digit * Math.floor((1 - 1e-9) * (limit / digit)), 's', 4)}`,
    );
  }

  /** From the survey of the speed alone. */
  nominal(level: number): Level {
    const [{ axes, step, stride }, factor] = [this.first, 2 ** level];
    return {
      axes: axes.map((axis) => ({ ...axis, cells: axis.cells * factor, spacing: axis.spacing / factor })),
      step: this.model.timing!.step ? step : step / factor,
      stride,
    };
  }

  private limitOf(level: number): number {
    return remembered(this.limits, level, () => {
      const { axes } = this.nominal(level);
      const fastest = this.box.speedPlace
        ? largest(new Grid(axes).sample(this.box.speedAt))
        : this.speed.fastest;
      return stabilityLimit(axes, this.reach, fastest);
    });
  }

  private excessOf(level: number): string | undefined {
    const own = this.nominal(level);
    const [{ count, size }, steps] = [new Grid(own.axes), this.stepsOf(own)];
    const run = `${formatCount(count)} nodes over ${formatCount(steps)} steps`;
    const bytes = 16 * size * this.model.timing!.times.length;
    if (steps > LIMITS.timeSteps)
      return `${run} are over the limit of ${formatCount(LIMITS.timeSteps)} steps`;
    if (count * steps > MOST_WORK)
      return `${run} would take about ${formatShort((count * steps * SECONDS_PER_NODE) / 60, 2)} minutes`;
    if (bytes > MOST_DISK)
      return `the frames of ${formatCount(count)} nodes would take ${formatBytes(bytes)}, and the limit is ${formatBytes(MOST_DISK)}`;
    return undefined;
  }
}
