/** A source's signal as the solvers take it: from rest, with the band of frequencies that it needs. */
import { bestBy, firstFailing, largest, range } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { InputError, unlessRefused } from '../../project/errors';
import { formatShort, formatWithUnit } from '../../project/format-number';
import { fadeAfter, MOST_FREQUENCIES, PERIOD, SAMPLES, truncationErrors } from '../../time/convolution/band';
import type { Signal } from '../waves/model';

export interface SurveyRequest {
  end: number;
  /** Of the study, or what stands for it on a fixed mesh. */
  accuracy: number;
  /** For a plane wave: by how much it reaches the model before the origin, in s. Its signal is then the one there. */
  lead?: number;
  /** For a signal that varies in space: where to look at it. Places at which it has no value are left out. */
  places?: readonly { point: Vec3; more?: readonly number[] }[];
}

export interface Surveyed {
  /** Zero up to t = 0. It goes on beyond the end, level if its formula does not. */
  signal: Signal;
  /** Some at which it is typical. */
  places: Where[];
  /** In rad/s: what the mesh must resolve, and beyond which next to nothing is left. */
  resolved: number;
  highest: number;
  /** The relative error of leaving that out. */
  lost: number;
  /** The relative error of starting it from rest. */
  error: number;
  warnings: string[];
}

type Where = [point?: Vec3, more?: readonly number[]];

/** The factor by which a solution comes round again after one period of the transforms. */
export const aliasingFor = (accuracy: number): number => Math.min(1e-3, accuracy / 10);

/** A band is at most this many times what the mesh resolves. Higher frequencies would only be solved wrongly. */
const MOST_BEYOND = 3;
/** Of the places, the strongest few tell the band. */
const MOST_TRACES = 6;

/** From 1 at 0 to 0 at 1, with few high frequencies. */
const ease = (x: number): number => (x < 1 ? 1 - x + Math.sin(2 * Math.PI * x) / (2 * Math.PI) : 0);

/** Its value at t = 0 is taken away, and given back over `span`. */
function fromRest(given: Signal, lead: number, end: number, span: number): Signal {
  const at: Signal['at'] = (time, ...where) => {
    if (time <= 0) return 0;
    const own = time > end ? unlessRefused(() => given.at(time + lead, ...where)) : undefined;
    const value = own ?? given.at(Math.min(time, end) + lead, ...where);
    return time < span ? value - ease(time / span) * given.at(lead, ...where) : value;
  };
  return { ...given, at };
}

export function survey(given: Signal, { end, accuracy, lead, places = [] }: SurveyRequest): Surveyed {
  const [shift, spacing] = [lead ?? 0, (PERIOD * end) / SAMPLES];
  const wheres: Where[] = given.variesInSpace ? places.map(({ point, more }) => [point, more]) : [[]];
  const sizeAt = (where: Where, time: number) => Math.abs(given.at(time + shift, ...where));
  const count = given.variesInSpace ? 1024 : Math.floor(SAMPLES / PERIOD);
  const sized = wheres.flatMap((where) => {
    const look = () => ({ where, sizes: range(count + 1).map((k) => sizeAt(where, (k * end) / count)) });
    return given.variesInSpace ? (unlessRefused(look) ?? []) : look();
  });
  if (!sized.length) sizeAt(wheres[0], 0);
  const strongest = bestBy(sized, ({ sizes }) => largest(sizes));
  const peak = largest(strongest?.sizes ?? [], 0);
  if (!peak)
    throw new InputError(
      given.place,
      `is zero from t = 0 to the end${lead === undefined ? '' : ', where it meets the bodies'}`,
    );
  const steepest = largest(strongest!.sizes.map((size, k, all) => Math.abs(size - (all[k - 1] ?? size))));
  const signal = fromRest(given, shift, end, end * Math.min(0.25, (2 * Math.PI * peak) / (steepest * count)));

  const earlier = range(lead === undefined ? 0 : 1024).map(
    (k) => unlessRefused(() => sizeAt([], (-k * end) / 1024)) ?? 0,
  );
  const error = largest([...sized.map(({ sizes }) => sizes[0]), ...earlier]) / peak;
  const start =
    lead === undefined
      ? 'at t = 0 the signal already has'
      : 'at t = 0 the pulse has already reached the bodies, with';
  const warning = `${given.place}: ${start} ${formatShort(100 * error, 3)}% of its peak. Fields start from rest, so it is eased in, which the error estimates include. Delay it.`;

  const stride = Math.ceil(sized.length / MOST_TRACES);
  const telling = [...new Set([strongest!, ...sized.filter((_, k) => k % stride === 0)])].map(
    ({ where }) => where,
  );
  const traces = telling.map((where) =>
    Float64Array.from(
      { length: SAMPLES },
      (_, n) => signal.at(n * spacing, ...where) * fadeAfter(end, n * spacing),
    ),
  );
  const [plain, damped] = [1, aliasingFor(accuracy)].map((aliasing) => {
    const errors = traces.map((samples) => truncationErrors(samples, aliasing));
    return (kept: number): number => largest(errors.map((errorWith) => errorWith(kept))) / peak;
  });
  const resolved = Math.max(
    1,
    firstFailing(MOST_FREQUENCIES, (kept) => plain(kept) > Math.min(0.1, 5 * accuracy)),
  );
  const highest =
    2 + Math.ceil(1.1 * firstFailing(MOST_BEYOND * resolved + 6, (kept) => damped(kept) > accuracy / 20));
  const unit = (2 * Math.PI) / (PERIOD * end);
  if (resolved >= MOST_FREQUENCIES)
    throw new InputError(
      given.place,
      `has a jump, or frequencies over ${formatWithUnit(MOST_FREQUENCIES / (PERIOD * end), 'Hz', 2)}, the most that a study of this length can hold; smooth it, or shorten the study`,
    );
  return {
    signal,
    places: telling,
    resolved: unit * resolved,
    highest: unit * highest,
    lost: damped(highest),
    error,
    warnings: error > accuracy / 5 ? [warning] : [],
  };
}

/** Of several sources. */
export function together(all: readonly Surveyed[]): Omit<Surveyed, 'signal' | 'places'> {
  const [resolved, highest, lost, error] = (['resolved', 'highest', 'lost', 'error'] as const).map((key) =>
    largest(
      all.map((own) => own[key]),
      0,
    ),
  );
  return { resolved, highest, lost, error, warnings: all.flatMap(({ warnings }) => warnings) };
}
