import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { bundle, DIST } from '../../scripts/build.mjs';
import { decodeSolution, encodeSolution, runStudy, seriesOf } from '../../src-core';
import { IN_FULL } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { loneConductor, sphere } from '../support/projects';
import { pulsed } from '../support/pulses';

const HEAP_MB = 256;
/** With what lies outside the heap, such as typed arrays. */
const MOST_BYTES = 600e6;

async function fuzz(seed, runs, seconds) {
  const folder = scratchFolder();
  const { solution } = await runStudy(pulsed(), { workDir: scratchFolder() });
  writeFileSync(join(folder, 'solution.bin'), encodeSolution(solution));
  copyFileSync(seriesOf(solution).file, join(folder, 'frames.bin'));
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${HEAP_MB}`, join(DIST, 'tool-fuzz.js'), folder, String(seed), String(runs)],
    { encoding: 'utf8', timeout: 1000 * seconds, killSignal: 'SIGKILL' },
  );
  if (status === 0) return JSON.parse(stdout);
  const input = readFileSync(join(folder, 'current'), { encoding: 'utf8', flag: 'a+' }).slice(0, 5000);
  throw new Error(`The fuzzer ended by ${signal ?? status}: ${stderr.slice(0, 1000)}\nIt was on ${input}`);
}

describe('damaged input', () => {
  beforeAll(() => bundle({ 'tool-fuzz': 'test/fuzz/run.ts' }));

  it.for([
    { seed: 1, runs: 200, seconds: 170 },
    ...(IN_FULL ? [{ seed: 2, runs: 3000, seconds: 1500 }] : []),
  ])(
    'is read or refused, under a memory cap and a deadline ($runs runs a parser)',
    { timeout: 1_600_000 },
    async ({ seed, runs, seconds }) => {
      const { tallies, crashes, peakMemory } = await fuzz(seed, runs, seconds);
      expect(crashes).toEqual([]);
      expect(peakMemory).toBeLessThan(MOST_BYTES);
      // A parser that refused everything would hardly have been tried.
      expect(Object.keys(tallies).filter((target) => !tallies[target].read)).toEqual([]);
    },
  );

  it('is noticed in any byte of a stored solution', async () => {
    const bytes = encodeSolution((await runStudy(loneConductor(sphere(1), { mesh: {} }))).solution);
    for (let at = 8; at < bytes.length - 11; at += 97)
      expect(() => decodeSolution(bytes.with(at, bytes[at] ^ 1))).toThrow(/damaged/);
  });
});
