/** The ready pulses of waves. A project holds only their formulas, from which their settings are read back. */
import { unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { formulaOf } from '../../src-core/project/resolve/formula-text';
import { tidy } from './operations/formulas';
import { typedWithUnit } from './operations/study';

export type Setting = 'amplitude' | 'centre' | 'width' | 'frequency';
export type PulseKind = 'Gaussian' | 'Modulated Gaussian' | 'Ricker';
export type Pulse = { kind: PulseKind; amplitude: Formula; centre: Formula } & Partial<
  Record<'width' | 'frequency', Formula>
>;

const BELL = 'exp(-((t - centre) / (width))^2)';
const PHASE = '(pi * frequency * (t - centre))^2';
const FORMULAS: Record<PulseKind, string> = {
  Gaussian: `amplitude * ${BELL}`,
  'Modulated Gaussian': `amplitude * ${BELL} * sin(2 * pi * frequency * (t - centre))`,
  Ricker: `amplitude * (1 - 2 * ${PHASE}) * exp(-${PHASE})`,
};
export const PULSE_KINDS = Object.keys(FORMULAS) as PulseKind[];

const SETTING = /amplitude|centre|width|frequency/g;
/** A number with its unit, or a name. */
const SIMPLE = /^-?([\d.]+(e[-+]?\d+)?( [a-z]+)?|\w+)$/i;
/** So many widths from its centre a Gaussian, and so many periods a Ricker wavelet, is under 6e-5 of its peak. */
const REACH = { widths: 3.2, periods: 1.15 };

export function formulaOfPulse(pulse: Pulse): string {
  return FORMULAS[pulse.kind].replace(SETTING, (name) => {
    const text = String(pulse[name as Setting]);
    return name === 'width' || SIMPLE.test(text) ? text : `(${text})`;
  });
}

const PATTERNS = PULSE_KINDS.toReversed().map((kind) => {
  const literal = FORMULAS[kind].replace(/[*^()]/g, '\\$&');
  const groups = literal.replace(SETTING, (name, place: number) =>
    literal.indexOf(name) === place ? `(?<${name}>.*)` : `\\k<${name}>`,
  );
  return { kind, pattern: new RegExp(`^${groups}$`) };
});

/** The pulse that a signal is, to the letter. */
export function pulseIn(signal: unknown): Pulse | undefined {
  if (typeof signal !== 'string') return undefined;
  for (const { kind, pattern } of PATTERNS) {
    const settings = Object.entries(pattern.exec(signal)?.groups ?? {}).map(([name, text]) => [
      name,
      formulaOf(name === 'width' ? text : text.replace(/^\((.*)\)$/, '$1')),
    ]);
    const pulse = { kind, ...Object.fromEntries(settings) } as Pulse;
    if (settings.length && formulaOfPulse(pulse) === signal) return pulse;
  }
  return undefined;
}

const UNITS = { centre: 's', width: 's', frequency: 'Hz' } as const;

/** Within one formula, either all times and frequencies have units or none has. So each bare setting gets its own. */
export function withUnits(pulse: Pulse, values: Evaluator | undefined): Pulse {
  const given = Object.entries(UNITS).flatMap(([name, unit]) => {
    const own = pulse[name as Setting];
    if (own === undefined || unlessRefused(() => values?.number(own, '')) === undefined) return [];
    return [[name, typeof own === 'number' ? `${own} ${unit}` : `(${own}) * 1 ${unit}`]];
  });
  return { ...pulse, ...Object.fromEntries(given) };
}

/** In s and Hz: how far it reaches to either side of its centre, and its typical frequency. Nothing if a setting is faulty. */
export function measuresOf({ centre, width, frequency }: Pulse, values: Evaluator) {
  return unlessRefused(() => {
    const seconds = width === undefined ? 0 : values.positive(width, '', 'time');
    const hertz =
      frequency === undefined ? 1 / (2 * Math.PI * seconds) : values.positive(frequency, '', 'frequency');
    return {
      centre: values.number(centre, '', 'time'),
      reach: REACH.widths * seconds || REACH.periods / hertz,
      frequency: hertz,
    };
  });
}

/** To the second digit of `size`. */
export function roundedUp(value: number, size = value): number {
  const step = 10 ** Math.floor(Math.log10(size) - 1);
  return tidy(step * Math.ceil(value / step - 1e-9));
}

/** As early as it can be and still start from rest, where it arrives `lead` seconds before it is at the origin. */
export function fromRest(pulse: Pulse, values: Evaluator, lead: number): Pulse {
  const reach = measuresOf({ ...pulse, centre: 0 }, values)?.reach;
  return reach
    ? withUnits({ ...pulse, centre: typedWithUnit(roundedUp(lead + reach, reach), 's') }, values)
    : pulse;
}

export interface Fitting {
  values: Evaluator;
  /** Of the study. */
  end: number;
  lead: number;
}

/** It takes about the first half of the study. The frequency of the pulse that it is `like` stays, if that leaves it room. */
export function fittedPulse(
  kind: PulseKind,
  amplitude: Formula,
  { values, end, lead }: Fitting,
  like?: Pulse,
): Pulse {
  const given = like?.frequency === undefined ? undefined : measuresOf(like, values)?.frequency;
  const periods = kind === 'Ricker' ? 5 : 10;
  const isKept = given !== undefined && given * end >= periods / 2;
  const hertz = isKept ? given : Number((periods / end).toPrecision(2));
  const width = kind === 'Gaussian' ? end / 16 : Math.min(1 / hertz, end / 10);
  const pulse = {
    kind,
    amplitude,
    centre: 0,
    ...(kind !== 'Ricker' && { width: typedWithUnit(Number(width.toPrecision(2)), 's') }),
    ...(kind !== 'Gaussian' && { frequency: isKept ? like!.frequency : typedWithUnit(hertz, 'Hz') }),
  };
  return fromRest(like?.kind === kind && isKept ? { ...like, amplitude } : pulse, values, lead);
}
