/** Every example's description states a number, and the solve is held to those very words. */
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { siPrefix } from '../../src-core/project/format-number';
import { isPhasor, sizeOf } from '../../src-core/study/entries';
import { entryName, sweepOutputs } from '../../src-core/study/sweep-table';
import { TOPICS } from '../../src-renderer/panels/topics';
import { IN_FULL } from '../support/experiments';
import { lacksGmsh } from '../support/programs';
import { example, solve } from '../support/projects';

const NAMES = readdirSync('examples').flatMap((file) => /^(.*)\.outfield$/.exec(file)?.[1] ?? []);

/** Those that solve in a second or two. */
const QUICK = new Set([
  'busbars',
  'coated-sphere',
  'cube',
  'dual-mortar',
  'holding-magnet',
  'layered-wall',
  'lung',
  'microstrip',
  'mortar-boundary',
  'noise-barrier',
  'notched-plate',
  'pulsed-coil',
  'radiating-part',
  'relay',
  'shield',
  'thin-disc',
  'three-field',
  'two-span-beam',
  'two-spheres',
  'two-wires',
  'virtual-elements',
  'luneburg-lens',
]);

/** Such as "As supplied, expect C[a, b] = −0.4946 pF ± 0.1%, from the series of images." A phasor stands for its size. */
const STATEMENT = / As supplied, expect (.+?) = (−?[\d.]+(?:e-\d+)?) ?(\S*) ± ([\d.]+)%, from \S.+\.$/;

function statementOf(name) {
  const [, entry, value, unit, percent] = STATEMENT.exec(example(name).description)!;
  return { entry, value: Number(value.replace('−', '-')), unit, tolerance: percent / 100 };
}

/** In the stated unit, which must be the output's own with a prefix or none. */
function valueOf(results, { entry, unit }) {
  const all = sweepOutputs([results]).flatMap((output) =>
    output.entries.map((own) => ({ name: entryName(output, own), value: own.values[0]!, output })),
  );
  expect(all.map(({ name }) => name)).toContain(entry);
  const { value, output } = all.find(({ name }) => name === entry)!;
  const size = isPhasor(value) ? sizeOf(value) : value;
  const scales = [1, 1e-3, 1e3].map((step) => siPrefix(step * Math.abs(size), output.unit));
  expect(scales.map(({ prefix }) => prefix + output.unit)).toContain(unit);
  return size / scales.find(({ prefix }) => prefix + output.unit === unit)!.factor;
}

describe('the gallery', () => {
  it('has each example under one topic', () =>
    expect(Object.values(TOPICS).flat().toSorted()).toEqual(NAMES.toSorted()));

  it.each(NAMES)('has a thumbnail and a stated number for %s', (name) => {
    expect(existsSync(`examples/thumbnails/${name}.png`)).toBe(true);
    expect(example(name).description).toMatch(STATEMENT);
    expect(statementOf(name).tolerance).toBeLessThanOrEqual(0.05);
  });

  for (const name of NAMES) {
    const project = example(name);
    const isSkipped =
      (!QUICK.has(name) && !IN_FULL) || (project.description?.includes('needs Gmsh') && lacksGmsh());
    it.skipIf(isSkipped)(`solves ${name} to its stated number`, { timeout: 900_000 }, async () => {
      const [results, stated] = [await solve(project), statementOf(name)];
      expect([results.status, results.warnings]).toEqual(['solved', []]);
      expect(Math.abs(valueOf(results, stated) / stated.value - 1)).toBeLessThanOrEqual(stated.tolerance);
    });
  }
});
