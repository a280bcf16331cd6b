import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { CanvasTexture, LinearFilter, SRGBColorSpace, type Texture } from 'three';
import type { GridField } from '../../src-core/project/field-grid';

export interface ColourScale {
  title: string;
  unit: string;
  min: number;
  max: number;
  /** Whether some values lie beyond each end. */
  clipped: [below: boolean, above: boolean];
  /** For t from 0 to 1. */
  colourAt(t: number): string;
}

const BANDS = 24;

function widened(min: number, max: number): [number, number] {
  const least = 1e-6 * Math.max(Math.abs(min), Math.abs(max)) || 1e-30;
  return max - min >= least ? [min, max] : [min - least, max + least];
}

/** In bands, whose borders are equipotentials. */
export function potentialScale({ unit, values }: GridField, cells: Int32Array): ColourScale {
  let [low, high] = [Infinity, -Infinity];
  for (const point of cells) [low, high] = [Math.min(low, values[point]), Math.max(high, values[point])];
  const [min, max] = widened(low, high);
  const colourAt = (t: number): string =>
    interpolateViridis(Math.min(BANDS - 1, Math.floor(t * BANDS)) / (BANDS - 1));
  return { title: 'Potential', unit, min, max, clipped: [false, false], colourAt };
}

/** White at zero. Charge is infinite at sharp edges, so the scale ends where `share` of the area has less. */
export function chargeScale(
  unit: string,
  samples: { value: number; area: number }[],
  share = 0.97,
): ColourScale {
  const sorted = samples.toSorted((a, b) => Math.abs(a.value) - Math.abs(b.value));
  let left = share * sorted.reduce((total, { area }) => total + area, 0);
  const [typical, peak] = [sorted.find(({ area }) => (left -= area) <= 0), sorted.at(-1)].map((sample) =>
    Math.abs(sample?.value ?? 0),
  );
  const limit = (peak < 2 * typical || !typical ? peak : typical) || 1e-30;
  const has = (sign: number, beyond: number): boolean =>
    sorted.some(({ value }) => sign * value > beyond * limit);
  const [min, max] = [has(-1, 0.02) ? -limit : 0, has(1, 0.02) || !has(-1, 0.02) ? limit : 0];
  const colourAt = (t: number): string => interpolateRdBu(0.5 - (0.45 * (min + t * (max - min))) / limit);
  return { title: 'Surface charge', unit, min, max, clipped: [has(-1, 1), has(1, 1)], colourAt };
}

export function shareOf({ min, max }: ColourScale, value: number): number {
  return (value - min) / (max - min);
}

/** Values are interpolated across a triangle and then coloured, so that every colour is one of the bar's. */
export function scaleTexture({ colourAt }: ColourScale): Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: 32 * BANDS, height: 1 });
  const context = canvas.getContext('2d')!;
  for (let x = 0; x < canvas.width; x++) {
    context.fillStyle = colourAt((x + 0.5) / canvas.width);
    context.fillRect(x, 0, 1, 1);
  }
  return Object.assign(new CanvasTexture(canvas), {
    colorSpace: SRGBColorSpace,
    generateMipmaps: false,
    minFilter: LinearFilter,
  });
}
