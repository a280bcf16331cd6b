const PREFIXES = ['a', 'f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];

/** A prefix would be misread before no unit, a reciprocal, or a power; and is not used with temperatures. */
const takesPrefix = (unit: string): boolean => !/^K?$|^1|^m[²³]|^dB|^°/.test(unit);

/**
 * Formats the entries of one output with a common SI prefix, to the digits that its relative error supports:
 * the last is the first that is uncertain. An entry below that resolution shows as zero, unless each is accurate on its own.
 */
export function quantityFormat(
  values: readonly number[],
  unit: string,
  error: number | null,
  perEntry = false,
): {
  unit: string;
  format(value: number): string;
  /** For an entry whose error is relative to another size than the largest. */
  formatAgainst(value: number, size?: number): string;
} {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const step = largest > 0 && takesPrefix(unit) ? Math.floor(Math.log10(largest) / 3) : 0;
  const isPlain = takesPrefix(unit) || !largest || (largest >= 1e-3 && largest < 1e5);
  const prefix: string | undefined = isPlain ? PREFIXES[step + 6] : undefined;
  const digits = (size: number): number =>
    Math.min(
      9,
      Math.max(2, 1 + Math.floor(Math.log10(size)) - Math.floor(Math.log10(size * (error ?? 1e-3)))),
    );
  const formatAgainst = (value: number, size?: number): string => {
    if (prefix === undefined) {
      const whole = (perEntry && Math.abs(value)) || size || largest;
      const lost = Math.floor(Math.log10(whole)) - Math.floor(Math.log10(Math.abs(value)));
      return lost < digits(whole) ? value.toExponential(digits(whole) - 1 - lost) : '0';
    }
    const reference = ((perEntry && Math.abs(value)) || size || largest) / 1000 ** step || 1;
    const decimals = Math.min(20, Math.max(0, digits(reference) - 1 - Math.floor(Math.log10(reference))));
    return (value / 1000 ** step).toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
  };
  return { unit: (prefix ?? '') + unit, format: (value) => formatAgainst(value), formatAgainst };
}

/** The prefix under which a number of this size has one to three digits before its point. */
export function siPrefix(size: number, unit: string): { factor: number; prefix: string } {
  const step = size > 0 && takesPrefix(unit) ? Math.floor(Math.log10(size) / 3 + 1e-4) : 0;
  const prefix: string | undefined = PREFIXES[step + 6];
  return prefix === undefined ? { factor: 1, prefix: '' } : { factor: 1000 ** step, prefix };
}

export function formatWithUnit(value: number, unit: string, digits: number): string {
  const { factor, prefix } = siPrefix(Math.abs(value), unit);
  return `${formatShort(value / factor, digits)} ${prefix}${unit}`.trimEnd();
}

export function formatError(error: number | null): string {
  if (error === null) return 'no estimate';
  return error < 1e-5 ? `±${error.toExponential(0)}` : `±${Number((100 * error).toPrecision(2))}%`;
}

export function formatBytes(bytes: number): string {
  const [size, unit] = bytes >= 1e12 ? [1e12, 'TB'] : bytes >= 1e9 ? [1e9, 'GB'] : [1e6, 'MB'];
  return `${formatShort(bytes / size, 2)} ${unit}`;
}

export function formatShort(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e7 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
}

export function formatPoint(point: readonly number[]): string {
  return `(${point.map((coordinate) => formatShort(coordinate, 6)).join(', ')})`;
}

export const formatCount = (value: number): string => value.toLocaleString('en-US');
