/**
 * Steps d/dt q(x, t) + r(x) = 0 from rest or from a given start, by backward Euler or by TR-BDF2 (Bank et al. 1985), which is of second order
 * and damps as well. Both need only solves of q + w·r = known, with one weight w in a step.
 *
 * Steps under error control come from a ladder, the whole time over the powers of three, and start at multiples of
 * themselves. A few factorisations therefore serve a run. What is reported between them is interpolated.
 */
import { largest, range } from '../algebra/collections';
import { addScaled, scaled } from '../algebra/vectors';
import type { Scheme } from '../project/method';
import { lagrangeAt } from '../spaces/lagrange';

export interface Evolving {
  /** The length of x, and of q. */
  size: number;
  /** At t = 0, where that is not at rest. */
  start?(): Stage & Pick<Instant, 'rate'>;
  /** The x with q(x, time) + weight·r(x) = known, and its q. Nothing if an iteration fails. */
  stage(time: number, weight: number, known: Float64Array, guess: Float64Array): Stage | undefined;
  /** The change of x that a change of `known` makes, at the last stage. */
  response(weight: number, change: Float64Array): Float64Array;
  /** Of x, in each norm that errors count in. */
  sizesOf(state: Float64Array): number[];
  /** How far the sources stray between two times from a polynomial of this degree, as a share of their peaks. */
  roughness(from: number, to: number, degree: number): number;
}

export interface Stage {
  state: Float64Array;
  stored: Float64Array;
}

/** `rate` is dq/dt. */
export interface Instant {
  time: number;
  state: Float64Array;
  rate: Float64Array;
}

/** All that a run needs to go on: plain data. */
export interface Checkpoint extends Instant, Stage {
  /** The time, in the ladder's shortest steps or in the fixed ones. */
  ticks: number;
  /** The next step is the whole time over 3 to this power. */
  level: number;
  /** How many more steps are kept whatever their error, after a jump of the sources. */
  excused: number;
  /** How many of the times are reported. */
  reported: number;
  /** By norm: the size of x lately, and the largest at a reported time. */
  recent: number[];
  largestReported: number[];
  steps: number;
  rejected: number;
  /** Of the steps' relative errors. */
  errors: { total: number; most: number };
}

export interface Stepping {
  scheme: Scheme;
  end: number;
  /** Rising, and at most `end`. */
  times: readonly number[];
  /** A fixed step, or else the relative error that each step may have. */
  control: { step: number } | { tolerance: number };
  /** Is told each step that is kept, with the instants that it has passed. */
  onStep(checkpoint: Checkpoint, instants: Instant[]): void;
}

const [RATIO, FIRST_LEVEL, COARSEST_LEVEL, FINEST_LEVEL] = [3, 4, 2, 16];
const STEPS_OF_A_JUMP = 4;
/** Of a source's peak. */
const LARGE_CHANGE = 0.05;
const γ = 2 - Math.SQRT2;
/** A size that has passed counts for this share after a step, so that a field may cross zero, but may also decay. */
const FADING = 0.7;
/** Errors are not measured against less than this share of the largest size that is reported. */
const LEAST_SHARE = 0.1;

const degreeOf = ({ scheme }: Stepping): number => (scheme === 'backward-euler' ? 1 : 2);

const combined = (terms: [number, Float64Array][]): Float64Array =>
  terms.reduce(
    (total, [factor, own]) => addScaled(total, factor, own),
    new Float64Array(terms[0][1].length) as Float64Array,
  );

interface Step {
  /** The start, the stages, and the end. */
  nodes: (Instant & Stage)[];
  weight: number;
  /** The local error of q. */
  defect(): Float64Array;
}

function takeStep(system: Evolving, scheme: Scheme, start: Instant & Stage, end: number): Step | undefined {
  // Differences of times are rounded, and would each ask for a factorisation of their own.
  const length = Number((end - start.time).toPrecision(7));
  const weight = scheme === 'backward-euler' ? length : (γ * length) / 2;
  const stageAt = (time: number, known: Float64Array, guess: Float64Array): (Instant & Stage) | undefined => {
    const found = system.stage(time, weight, known, guess);
    return found && { ...found, time, rate: scaled(addScaled(found.stored.slice(), -1, known), 1 / weight) };
  };
  if (scheme === 'backward-euler') {
    const last = stageAt(end, start.stored, start.state);
    const defect = () => addScaled(scaled(last!.rate, length / 2), -length / 2, start.rate);
    return last && { nodes: [start, last], weight, defect };
  }
  const middle = stageAt(
    start.time + γ * length,
    addScaled(start.stored.slice(), weight, start.rate),
    start.state,
  );
  if (!middle) return undefined;
  const share = (Math.SQRT2 * length) / 4;
  const known = combined([
    [1, start.stored],
    [share, start.rate],
    [share, middle.rate],
  ]);
  const last = stageAt(end, known, middle.state);
  // The difference from the embedded formula of third order (Hosea and Shampine 1996).
  const defect = () =>
    combined([
      [(length - 4 * share) / 3, start.rate],
      [length / 3, middle.rate],
      [(-2 * weight) / 3, last!.rate],
    ]);
  return last && { nodes: [start, middle, last], weight, defect };
}

function interpolated(nodes: readonly Instant[], time: number): Instant {
  const shares = lagrangeAt(
    nodes.map((node) => node.time),
    time,
  );
  const [state, rate] = (['state', 'rate'] as const).map((key) =>
    combined(nodes.map((node, k) => [shares[k], node[key]])),
  );
  return { time, state, rate };
}

function atStart(system: Evolving): Checkpoint {
  const [state, stored, rate] = range(3).map(() => new Float64Array(system.size));
  const counts = { ticks: 0, level: FIRST_LEVEL, excused: 0, reported: 0, steps: 0, rejected: 0 };
  return {
    time: 0,
    state,
    stored,
    rate,
    ...system.start?.(),
    ...counts,
    recent: [],
    largestReported: [],
    errors: { total: 0, most: 0 },
  };
}

/** The state after a step that is kept. */
function advanced(
  system: Evolving,
  run: Stepping,
  from: Checkpoint,
  nodes: Step['nodes'],
  more: Partial<Checkpoint>,
) {
  const last = nodes.at(-1)!;
  const instants = run.times
    .slice(from.reported)
    .filter((time) => time <= last.time + 1e-12 * run.end)
    .map((time) => interpolated(nodes, time));
  const largestReported = instants.reduce(
    (sizes, { state }) => system.sizesOf(state).map((size, k) => Math.max(size, sizes[k] ?? 0)),
    from.largestReported,
  );
  const counts = { reported: from.reported + instants.length, steps: from.steps + 1 };
  const checkpoint = { ...from, ...last, ...counts, largestReported, ...more };
  run.onStep(checkpoint, instants);
  return checkpoint;
}

function withFixedStep(
  system: Evolving,
  run: Stepping,
  step: number,
  from: Checkpoint,
): Checkpoint | undefined {
  let now = from;
  while (now.reported < run.times.length) {
    const next = (now.ticks + 1) * step;
    // The trapezoidal stage needs the rate at its start, which at first is not known.
    const taken = takeStep(
      system,
      now.ticks ? run.scheme : 'backward-euler',
      now,
      next < run.end - 1e-6 * step ? next : run.end,
    );
    if (!taken) return undefined;
    now = advanced(system, run, now, taken.nodes, { ticks: now.ticks + 1 });
  }
  return now;
}

/** The largest sizes that single steps from the start reach, which tell what is small while the field is still rising. */
function expectedSizes(system: Evolving, { scheme, end, times }: Stepping): number[] {
  const [rest, length] = [atStart(system), Number((end / RATIO ** FIRST_LEVEL).toPrecision(7))];
  const weight = scheme === 'backward-euler' ? length : (γ * length) / 2;
  const trials = [0.3, 0.55, 1].map((share) => times[Math.ceil(share * times.length) - 1]);
  const sizes = trials.map((time) =>
    system.sizesOf((system.stage(time, weight, rest.stored, rest.state) ?? rest).state),
  );
  return sizes[0].map((_, k) => largest(sizes.map((own) => own[k])));
}

/**
 * A jump of the sources need only be placed well against the time to the next report, by when what it set off has
 * smoothed out, and against the time to their other large changes.
 */
function crossesLoneJump(
  system: Evolving,
  run: Stepping,
  { time, reported }: Checkpoint,
  end: number,
  tolerance: number,
): boolean {
  const span = (end - time) / errorOfEach(run.scheme, tolerance);
  const after = (length: number): number =>
    system.roughness(end, Math.min(run.end, end + length), degreeOf(run));
  return (
    span < run.times[reported] - time &&
    after(end - time) <= tolerance &&
    Math.max(after(span), system.roughness(Math.max(0, time - span), time, degreeOf(run))) < LARGE_CHANGE
  );
}

function underControl(
  system: Evolving,
  run: Stepping,
  tolerance: number,
  from: Checkpoint,
): Checkpoint | undefined {
  const [degree, expected] = [degreeOf(run), expectedSizes(system, run)];
  const ticksOf = (level: number): number => RATIO ** (FINEST_LEVEL - level);
  const timeOf = (ticks: number): number => (run.end * ticks) / ticksOf(0);
  let now = from;
  while (now.reported < run.times.length) {
    let { level } = now;
    const endOf = (): number => timeOf(now.ticks + ticksOf(level));
    let { excused } = now;
    for (; level < FINEST_LEVEL && system.roughness(now.time, endOf(), degree) > tolerance; level++) {
      if (!crossesLoneJump(system, run, now, endOf(), tolerance)) continue;
      excused = STEPS_OF_A_JUMP;
      break;
    }
    const taken = takeStep(system, run.scheme, now, endOf());
    const sizes = taken ? system.sizesOf(taken.nodes.at(-1)!.state) : [];
    const recent = sizes.map((size, k) => Math.max(size, FADING * (now.recent[k] ?? 0)));
    const leastOf = (k: number): number =>
      LEAST_SHARE * Math.max(now.largestReported[k] ?? 0, LEAST_SHARE * expected[k]);
    const error = !taken
      ? Infinity
      : largest(
          system
            .sizesOf(system.response(taken.weight, taken.defect()))
            .map((size, k) => size && size / Math.max(recent[k], leastOf(k))),
        );
    if (!(error <= tolerance) && !(taken && excused) && level < FINEST_LEVEL) {
      now = { ...now, level: level + 1, rejected: now.rejected + 1 };
      continue;
    }
    if (!taken) return undefined;
    const ticks = now.ticks + ticksOf(level);
    const mayGrow = level > COARSEST_LEVEL && ticks % ticksOf(level - 1) === 0;
    const counted = Math.min(error, tolerance);
    now = advanced(system, run, now, taken.nodes, {
      ticks,
      level: mayGrow && error * RATIO ** (degree + 1) < tolerance ? level - 1 : level,
      excused: Math.max(0, excused - 1),
      recent,
      errors: { total: now.errors.total + counted, most: Math.max(now.errors.most, counted) },
    });
  }
  return now;
}

/** To the last of the times. Nothing if a stage cannot be solved. */
export function integrate(system: Evolving, run: Stepping, from = atStart(system)): Checkpoint | undefined {
  const { control } = run;
  return 'step' in control
    ? withFixedStep(system, run, control.step, from)
    : underControl(system, run, control.tolerance, from);
}

/** What steps that each have this relative error leave in a solution that forgets its past, as diffusion does. */
function errorOfEach(scheme: Scheme, error: number): number {
  return scheme === 'backward-euler' ? Math.sqrt(error / 8) : 0.4 * error ** (2 / 3);
}

export function toleranceLeaving(scheme: Scheme, error: number): number {
  return scheme === 'backward-euler' ? 8 * error ** 2 : (error / 0.4) ** 1.5;
}

export function errorLeft(scheme: Scheme, { errors }: Checkpoint): number {
  return Math.min(errors.total, errorOfEach(scheme, errors.most));
}
