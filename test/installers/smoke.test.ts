/** In real Electron if OUTFIELD_INSTALLED names an installed app's program; else on the staged files, in Chromium. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { expectShown } from '../support/e2e';
import { IN_FULL } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { lacksChromium } from '../support/programs';
import { cubeIn, expectCommandSolves, UNIT_BALL, UNIT_CUBE } from './command';
import { inChromium, inElectron, resourcesOf } from './drivers';
import { stage, stagingFolder } from './staging';

const installed = process.env.OUTFIELD_INSTALLED;
const LONG = 800_000;

/** Some 20,000 panels of one unknown each, whose dense matrix is one block of memory. */
const FINE_BALL = {
  format: 'outfield',
  version: 1,
  space: '3d',
  bodies: [{ name: 'ball', shape: { type: 'sphere', center: [0, 0, 0], radius: 1 } }],
  physics: { type: 'electrostatics', conditions: [{ type: 'conductor', on: 'ball', voltage: 1 }] },
  mesh: { size: 0.038 },
  method: { solver: 'direct', order: 1 },
  outputs: [{ type: 'capacitanceMatrix', name: 'C' }],
};

describe.skipIf(!installed && (process.platform !== 'linux' || lacksChromium()))('the packed app', () => {
  let [program, staging] = [installed, undefined];
  beforeAll(async () => {
    if (installed) return;
    staging = stagingFolder();
    program = join(await stage(staging.folder, 'linux'), 'outfield-desktop');
  }, 300_000);
  afterAll(() => staging?.remove());

  async function open(text) {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'my model.outfield'), text);
    const user = await (installed ? inElectron : inChromium)(program, join(folder, 'my model.outfield'));
    user.page.setDefaultTimeout(120_000);
    await user.rest();
    return { ...user, resultsFile: join(folder, 'my model.results', 'results.json') };
  }

  it('opens an example, solves it and exports it', { timeout: LONG }, async () => {
    const user = await open(readFileSync(cubeIn(resourcesOf(program))));
    await user.solve();
    expectShown(await user.read('C'), [[UNIT_CUBE]], 1e-3);
    const numbers = String(await user.exported('Export the outputs (CSV)')).match(/\d\.\d+e-11/g);
    expect(Number(numbers[0]) / UNIT_CUBE).toBeCloseTo(1, 2.5);
    expect(String(await user.exported('Export a report (HTML)'))).toContain('data:image/png;base64,');
  });

  it.runIf(installed)('solves from its command line', () => {
    const resources = resourcesOf(program);
    const launcher = join(resources, 'bin', process.platform === 'win32' ? 'outfield.cmd' : 'outfield');
    expectCommandSolves(launcher, resources);
  });

  // Electron's own allocator ends a process that asks for one block of about 2 GB.
  it.runIf(installed || IN_FULL)('has its worker allocate a matrix of 3 GB', { timeout: LONG }, async () => {
    const user = await open(JSON.stringify(FINE_BALL));
    await user.click('Solve');
    await user.page.getByRole('button', { name: 'Cancel' }).waitFor({ state: 'detached', timeout: LONG });
    await expect.poll(() => existsSync(user.resultsFile), { timeout: 60_000 }).toBe(true);
    const { solver, outputs } = JSON.parse(readFileSync(user.resultsFile, 'utf8'));
    expect(solver.method.solver).toBe('direct');
    expect(8 * solver.unknowns ** 2).toBeGreaterThan(3e9);
    // macOS compresses memory that is in use, and counts it so.
    expect(solver.peakMemoryBytes).toBeGreaterThan(process.platform === 'darwin' ? 1e9 : 3e9);
    expect(outputs.C.value[0][0] / UNIT_BALL).toBeCloseTo(1, 3);
  });
});
