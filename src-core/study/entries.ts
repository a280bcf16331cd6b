/** The entries of an output, real or complex. Imports no solver, so that the window can load it. */
import { largest } from '../algebra/collections';
import { quantityFormat } from '../project/format-number';
import type { Nested, Phasor } from './results';

export type Entry = number | Phasor;

export const isPhasor = (entry: Entry | null | undefined): entry is Phasor =>
  typeof entry === 'object' && entry !== null;

export const entriesIn = (value: Nested): Entry[] =>
  Array.isArray(value) ? value.flatMap(entriesIn) : [value];

export const sizeOf = (entry: Entry): number =>
  isPhasor(entry) ? Math.hypot(entry.re, entry.im) : Math.abs(entry);

export const degreesOf = ({ re, im }: Phasor): number => (Math.atan2(im, re) * 180) / Math.PI;

/** The real and the imaginary part, or the number alone. */
export const partsOf = (entry: Entry): number[] => (isPhasor(entry) ? [entry.re, entry.im] : [entry]);

export const isLevel = (unit: string): boolean => unit.startsWith('dB');

/** What the error of these entries is relative to: the largest size, or the highest level. */
export const peakOf = (entries: readonly Entry[], unit: string): number =>
  isLevel(unit) ? largest(entries as number[]) : largest(entries.map(sizeOf), 0);

/** To the first digit that is uncertain. */
function fixed(value: number, uncertainty: number): string {
  const decimals = Math.min(7, Math.max(0, -Math.floor(Math.log10(uncertainty))));
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}

/**
 * As `quantityFormat`, for entries whose error is relative to a `size` from `peakOf`. A phasor shows as its size and phase, and an
 * impedance as R + jX. A level's error is that of the size that it tells.
 */
export function entryFormat(
  entries: readonly Entry[],
  unit: string,
  error: number | null,
  perEntry: boolean,
): { unit: string; format(entry: Entry, size?: number): string } {
  const relative = error ?? 1e-3;
  const formatLevel = (level: Entry, peak = level as number): string =>
    fixed(
      level as number,
      (20 / Math.LN10) * relative * (perEntry ? 1 : 10 ** ((peak - (level as number)) / 20)),
    );
  if (isLevel(unit)) return { unit, format: formatLevel };
  const shown = quantityFormat([largest(entries.map(sizeOf), 0)], unit, error, perEntry);
  const format = (entry: Entry, size?: number): string => {
    if (!isPhasor(entry)) return shown.formatAgainst(entry, size);
    if (unit === 'Ω') {
      const [re, im] = [entry.re, Math.abs(entry.im)].map((part) => shown.formatAgainst(part, size));
      return `${re} ${entry.im < 0 ? '-' : '+'} j${im}`;
    }
    const length = shown.formatAgainst(sizeOf(entry), size);
    const isUnresolved = !Number(length) || (!perEntry && sizeOf(entry) < relative * (size ?? 0));
    return isUnresolved ? length : `${length} ∠ ${fixed(degreesOf(entry), (180 / Math.PI) * relative)}°`;
  };
  return { unit: shown.unit, format };
}

/** The unit follows the size of a phasor, and not its phase. */
export function valueWithUnit(text: string, unit: string): string {
  const [size, ...phase] = text.split(' ∠');
  return [`${size} ${unit}`.trimEnd(), ...phase].join(' ∠');
}
