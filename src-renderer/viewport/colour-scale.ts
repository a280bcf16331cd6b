import { scaleLinear, scaleLog } from 'd3-scale';
import {
  interpolateCividis,
  interpolateInferno,
  interpolatePlasma,
  interpolateRdBu,
  interpolateViridis,
} from 'd3-scale-chromatic';
import { CanvasTexture, LinearFilter, SRGBColorSpace, type Texture } from 'three';
import { largest, remembered, smallest } from '../../src-core/algebra/collections';
import type { COLOUR_MAPS, Figure } from '../../src-core/project/schema/figure';
import { isLevel } from '../../src-core/study/entries';

export type ColourMap = (typeof COLOUR_MAPS)[number];

export interface ColourScale {
  title: string;
  unit: string;
  min: number;
  max: number;
  log: boolean;
  colours: ColourMap;
  /** The part of the map that it runs through: half of a diverging one, for values of one sign. */
  span: [number, number];
  /** Whether some values lie beyond each end. */
  clipped: [below: boolean, above: boolean];
}

export interface FieldInfo {
  label: string;
  unit: string;
  /** Zero is special, and is white. */
  signed: boolean;
  /** It is infinite at sharp edges. */
  singular: boolean;
  /** Its typical peak is that of the slices, and not of the surfaces. */
  slicesLead?: boolean;
  /** A peak that is known to be finite, and that the scale therefore takes in. */
  reaches?: number;
  /** For its sizes, in place of the usual map. */
  colours?: ColourMap;
}

/** Values, each with the length or area that it stands for. */
export interface Samples {
  values: number[];
  weights: number[];
}

/** A singular field's scale ends where this share of the area has less, if its peak is over twice that. */
const TYPICAL_SHARE = 0.97;
const LOG_DECADES = 4;
/** Of a level, in decibels. */
const LEVEL_DEPTH = 60;

const MAPS: Record<ColourMap, (t: number) => string> = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  plasma: interpolatePlasma,
  cividis: interpolateCividis,
  'blue-red': (t) => interpolateRdBu(0.95 - 0.9 * t),
};

function typicalPeak({ values, weights }: Samples, peak: number): number {
  const order = [...values.keys()].sort((a, b) => Math.abs(values[a]) - Math.abs(values[b]));
  let left = TYPICAL_SHARE * weights.reduce((sum, weight) => sum + weight, 0);
  const typical = Math.abs(values[order.find((k) => (left -= weights[k]) <= 0) ?? order.at(-1)!]);
  return typical && peak > 2 * typical ? typical : peak;
}

/** Of several instants: the extremes of all, and the typical peak of the strongest. */
export function overTime(instants: readonly Samples[]): Samples {
  if (instants.length === 1) return instants[0];
  const extremes = instants.map(({ values }) => (values.length ? [smallest(values), largest(values)] : []));
  const peaks = instants.map((own, k) => typicalPeak(own, largest(extremes[k].map(Math.abs), 0)));
  const { values, weights } = instants[peaks.indexOf(largest(peaks))];
  return { values: [...values, ...extremes.flat()], weights: [...weights, ...extremes.flat().map(() => 0)] };
}

export function colourScale(
  field: FieldInfo,
  settings: NonNullable<Figure['surface']>,
  samples: Samples,
): ColourScale {
  const log = !!settings.log && !isLevel(field.unit);
  const values = log ? samples.values.map(Math.abs).filter((value) => value > 0) : samples.values;
  let [low, high] = values.length ? [Infinity, -Infinity] : [Number(log), Number(log)];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const peak = Math.max(-low, high);
  const limit = field.singular && !log ? Math.max(typicalPeak(samples, peak), field.reaches ?? 0) : peak;
  const isDiverging = field.signed && !log;
  const [isPositive, isNegative] = [low > -0.02 * limit, high < 0.02 * limit];
  const natural = isLevel(field.unit)
    ? [Math.max(low, high - LEVEL_DEPTH), high]
    : isDiverging
      ? [isPositive ? 0 : -limit, isNegative ? 0 : limit]
      : [
          log ? Math.max(low, high / 10 ** LOG_DECADES) : field.singular && low < 0.02 * limit ? 0 : low,
          Math.min(high, limit),
        ];
  const isUsable = (end: number | undefined): end is number => end !== undefined && (!log || end > 0);
  let [min, max] = [settings.min, settings.max].map((end, k) => (isUsable(end) ? end : natural[k]));
  if (min > max) [min, max] = [max, min];
  const least = 1e-6 * Math.max(-min, max) || 1;
  if (max - min < least) [min, max] = [min - least, max + least];
  const colours =
    settings.colours ??
    (isDiverging ? 'blue-red' : (field.colours ?? (field.singular ? 'inferno' : 'viridis')));
  const aboutZero = (end: number): number => 0.5 + end / Math.max(-min, max) / 2;
  return {
    title: log && samples.values.some((value) => value < 0) ? `|${field.label}|` : field.label,
    unit: field.unit,
    min,
    max,
    log,
    colours,
    span: isDiverging && colours === 'blue-red' ? [aboutZero(min), aboutZero(max)] : [0, 1],
    clipped: [low < min - 1e-3 * (max - min), high > max + 1e-3 * (max - min)],
  };
}

/** From 0 to 1 along the scale. */
export function shareOf({ min, max, log }: ColourScale, value: number): number {
  return log
    ? Math.max(-1, Math.log(Math.abs(value) / min) / Math.log(max / min))
    : (value - min) / (max - min);
}

export function colourAt(
  { colours, span: [from, to] }: Pick<ColourScale, 'colours' | 'span'>,
  share: number,
): string {
  return MAPS[colours](from + (to - from) * Math.min(1, Math.max(0, share)));
}

/** Evenly along the scale, and within it. */
export function levelsOf({ min, max, log }: ColourScale, count: number): number[] {
  return Array.from({ length: count }, (_, k) => (k + 1) / (count + 1)).map((t) =>
    log ? min * (max / min) ** t : min + t * (max - min),
  );
}

export function ticksOf({ min, max, log }: ColourScale): number[] {
  if (!log || max < 5 * min) return scaleLinear([min, max], [0, 1]).ticks(5);
  const leads = max > 300 * min ? ['1'] : ['1', '2', '5'];
  const ticks = scaleLog([min, max], [0, 1])
    .ticks()
    .filter((tick) => leads.includes(tick.toExponential(0)[0]));
  return ticks.filter((_, k) => k % Math.ceil(ticks.length / 8) === 0);
}

const textures = new Map<string, Texture>();

/** Values are interpolated across a triangle and then coloured, so that every colour is one of the bar's. The lower row is grey, for no value. */
export function scaleTexture(scale: ColourScale): Texture {
  return remembered(textures, [scale.colours, ...scale.span.map((end) => end.toFixed(2))].join(), () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 256, height: 2 });
    const context = canvas.getContext('2d')!;
    context.fillStyle = '#adb5bd';
    context.fillRect(0, 1, canvas.width, 1);
    for (let x = 0; x < canvas.width; x++) {
      context.fillStyle = colourAt(scale, (x + 0.5) / canvas.width);
      context.fillRect(x, 0, 1, 1);
    }
    return Object.assign(new CanvasTexture(canvas), {
      colorSpace: SRGBColorSpace,
      generateMipmaps: false,
      minFilter: LinearFilter,
    });
  });
}
