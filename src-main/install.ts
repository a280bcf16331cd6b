import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The project's root. The bundles in dist/ and this file are both one folder below it. */
export const ROOT = join(dirname(fileURLToPath(import.meta.url)), '..');

export function version(): string {
  return (JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}

/** Differs between any two builds of the solver, also of one version. */
export function buildStamp(): string {
  const stamps = ['program', 'native'].map((part) => join(ROOT, 'dist', `${part}.stamp`));
  return [version(), ...stamps.filter(existsSync).map((path) => readFileSync(path, 'utf8'))].join();
}
