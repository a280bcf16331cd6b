/** The real numbers that a chart can draw of a complex entry. */
import { degreesOf, isPhasor, sizeOf, type Entry } from '../../src-core/study/entries';

export const READINGS = ['size', 'decibels', 'phase', 'real part', 'imaginary part'] as const;
export type Reading = (typeof READINGS)[number];

/** A real entry is drawn as it is. */
export function readEntry(entry: Entry, reading: Reading): number {
  if (!isPhasor(entry)) return entry;
  if (reading === 'phase') return degreesOf(entry);
  if (reading === 'real part') return entry.re;
  if (reading === 'imaginary part') return entry.im;
  return reading === 'size' ? sizeOf(entry) : 20 * Math.log10(sizeOf(entry));
}

export function unitOfReading(unit: string, reading: Reading | undefined): string {
  if (reading === 'phase') return '°';
  return reading === 'decibels' ? `dB${unit && ` re 1 ${unit}`}` : unit;
}

export function nameOfReading(name: string, reading: Reading | undefined): string {
  if (!reading) return name;
  return reading === 'size' || reading === 'decibels' ? `|${name}|` : `${name}, ${reading}`;
}
