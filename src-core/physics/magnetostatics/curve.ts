/** B-H curves, in T and A/m. Imports no solver, so that the window can load it. */
import { firstFailing, range, sum } from '../../algebra/collections';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import { formatShort } from '../../project/format-number';

export type Row = readonly [H: number, B: number];

/** Both rise from the origin. */
export interface Curve {
  /** B, and dB/dH. */
  at(H: number): [B: number, slope: number];
  /** H at a given B. */
  inverse(B: number): number;
  /** ∫ B dH from 0. */
  coenergy(H: number): number;
  /** The last row of a table that ends before the iron is saturated. */
  unsaturatedEnd?: Row;
}

/** No iron has more, so a table with more has its columns swapped, or is in gauss. */
const MOST_TESLA = 100;

/** The first row, from 0, that no curve can have, and why. */
export function faultOfTable(rows: readonly Row[]): { row: number; reason: string } | undefined {
  for (const [row, [H, B]] of rows.entries()) {
    const [before, text] = [rows[row - 1] ?? [0, 0], `H = ${formatShort(H, 6)}, B = ${formatShort(B, 6)}`];
    if (!row && !H && !B && rows.length > 1) continue;
    if (B > MOST_TESLA) return { row, reason: `${text} is out of range: a row is H in A/m, and then B in T` };
    if (H > before[0] && B > before[1]) continue;
    if (!row) return { row, reason: `the curve must rise from H = 0, B = 0, but starts at ${text}` };
    return {
      row,
      reason: `the curve is not monotone: ${text} must both be above those of the row before, ${formatShort(before[0], 6)} and ${formatShort(before[1], 6)}`,
    };
  }
  return undefined;
}

/** The last index whose value is at most `wanted`. */
function intervalOf(values: readonly number[], wanted: number): number {
  return Math.max(0, firstFailing(values.length, (index) => values[index] <= wanted) - 1);
}

/** Gauss's three points on [0, 1]. */
const RULE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/** From a curve that is smooth between these values of H, which start at 0. */
function completed(at: Curve['at'], knots: readonly number[]): Curve {
  const levels = knots.map((H) => at(H)[0]);
  const between = (from: number, to: number): number =>
    (to - from) * sum(RULE.map(([t, weight]) => weight * at(from + t * (to - from))[0]));
  const areas = [0];
  for (const k of range(knots.length - 1)) areas.push(areas[k] + between(knots[k], knots[k + 1]));
  return {
    at,
    coenergy(H) {
      const k = intervalOf(knots, H);
      return areas[k] + between(knots[k], H);
    },
    // Newton's method, kept within a bracket.
    inverse(B) {
      const k = intervalOf(levels, B);
      let [low, high = Infinity] = [knots[k], knots[k + 1]];
      let H = high < Infinity ? low + ((high - low) * (B - levels[k])) / (levels[k + 1] - levels[k]) : low;
      for (let round = 0; round < 60; round++) {
        const [found, slope] = at(H);
        if (Math.abs(found - B) <= 1e-14 * B) break;
        [low, high] = found < B ? [H, high] : [low, H];
        const next = H + (B - found) / slope;
        H = next > low && next < high ? next : (low + high) / 2;
      }
      return H;
    },
  };
}

/** Cubics with the weighted harmonic means of the secants as slopes, which keep it monotone (Fritsch and Butland 1984). */
export function curveOfTable(given: readonly Row[], place: string): Curve {
  const fault = faultOfTable(given);
  if (fault) throw new InputError(`${place}[${fault.row}]`, `row ${fault.row + 1}: ${fault.reason}`);
  const rows = given[0][0] ? [[0, 0] as const, ...given] : given;
  const [Hs, Bs] = [0, 1].map((column) => rows.map((row) => row[column]));
  const [widths, last] = [Hs.slice(1).map((H, k) => H - Hs[k]), rows.length - 1];
  const secants = widths.map((width, k) => (Bs[k + 1] - Bs[k]) / width);
  const slopes = Hs.map((_, k) => {
    if (k === 0) return secants[0];
    const [before, after] =
      k < last ? [2 * widths[k] + widths[k - 1], widths[k] + 2 * widths[k - 1]] : [1, 0];
    return (before + after) / (before / secants[k - 1] + after / (secants[k] ?? 1));
  });
  const isSaturated = secants[last - 1] < 5 * VACUUM_PERMEABILITY;
  if (isSaturated) slopes[last] = Math.min(VACUUM_PERMEABILITY, 2 * secants[last - 1]);
  const at: Curve['at'] = (H) => {
    const k = intervalOf(Hs, H);
    if (k === last) return [Bs[k] + VACUUM_PERMEABILITY * (H - Hs[k]), VACUUM_PERMEABILITY];
    const [t, first, secant] = [(H - Hs[k]) / widths[k], slopes[k], secants[k]];
    const [square, cube] = [3 * secant - 2 * first - slopes[k + 1], first + slopes[k + 1] - 2 * secant];
    return [
      Bs[k] + widths[k] * t * (first + t * (square + t * cube)),
      first + t * (2 * square + 3 * t * cube),
    ];
  };
  return { ...completed(at, Hs), unsaturatedEnd: isSaturated ? undefined : rows[last] };
}

/** Twenty to a decade, from 1e-3 to 1e8 A/m. */
export const SURVEY = [0, ...range(221).map((k) => 10 ** (k / 20 - 3))];

export function curveOfFormula(B: (H: number) => number, place: string): Curve {
  if (Math.abs(B(1e-12)) > 1e-9)
    throw new InputError(
      place,
      `the curve must start at B = 0, but gives ${formatShort(B(1e-12))} T at H = 0; a magnet has a "remanence"`,
    );
  const at: Curve['at'] = (H) => {
    const own = Math.max(H, 1e-6);
    const slope = (B(own * (1 + 1e-5)) - B(own * (1 - 1e-5))) / (2e-5 * own);
    return [H < own ? (B(own) * H) / own : B(H), slope];
  };
  const flat = SURVEY.find(
    (H, k) => !(at(H)[1] > 1e-3 * VACUUM_PERMEABILITY) || (k && at(H)[0] <= at(SURVEY[k - 1])[0]),
  );
  if (flat !== undefined)
    throw new InputError(
      place,
      `the curve is not monotone: it does not rise at H = ${formatShort(flat, 3)} A/m. Even saturated iron adds mu0*H.`,
    );
  return completed(at, SURVEY);
}

/** Of a body's volume. Its sharp corners pass any table's end. */
const NEGLIGIBLE = 0.005;

/** `share` is that of the body's volume in which the field has passed the last row. */
export function beyondTableWarnings(body: string, end: Row, share: number): string[] {
  if (!(share > NEGLIGIBLE)) return [];
  return [
    `In ${formatShort(100 * share, 2)}% of ${quoted(body)} the field is beyond its table, which ends at ${formatShort(end[1])} T before the iron is saturated. It was taken for saturated there; add rows at a higher H.`,
  ];
}
