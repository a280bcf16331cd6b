import { InvalidArgumentError } from 'commander';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export function byteCount(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([MG])B?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError('It must be a size such as 800MB or 4GB.');
  return Number(amount) * (unit.toUpperCase() === 'G' ? 1e9 : 1e6);
}

export function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must be NAME=VALUE.');
  if (Object.hasOwn(earlier, name.trim())) throw new InvalidArgumentError('That parameter is already set.');
  return { ...earlier, [name.trim()]: value };
}
