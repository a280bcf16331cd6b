/** What users' scripts rely on. Add to these lists, and never take from them. The exported types are in consumer.ts. */
import { spawnSync } from 'node:child_process';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as library from '../../src-main/library/main';
import { CLI, serve } from '../support/app';
import { scratchFolder } from '../support/meshes';

const words = (text: string) => text.trim().split(/\s+/);

const EXPORTS = `InputError SolutionView checkProject compareMethods decodeSolution encodeSolution numberAt parseProject
  phasorAt planSweep previewProject projectForMesh projectJsonSchema readProject readResults readSweep runStudy seriesOf
  stringifyProject validateProject`;

const VIEW_MEMBERS = `curves dimension dispose elements extremeTimes farCut farLobe fieldLines fieldsAt isosurfaces
  ofSpecies passes path sample slice surface volume`;

const OF_STUDIES = '--set --threads --memory --unit';
const FLAGS = {
  run: `${OF_STUDIES} --sweep --no-sweep --json --out --frames
    --slurm --time --partition --account --sbatch --job --no-submit`,
  check: `${OF_STUDIES} --sweep --no-sweep --json`,
  compare: `${OF_STUDIES} --method --levels --species --exact --json --out`,
  render: `${OF_STUDIES} --out --width --height --transparent --no-legend`,
  serve: '--port',
  status: '--json',
  collect: '--json --out --wait --no-resubmit',
};

const ROUTES = `startup theme menus rendered browse choose open example save keep stamp autosave recover read inspect rework
  preview check mesh editMesh exportMesh solve compare sweep sweepResults sweepPoint keepSweep surface elements passes
  slice isosurfaces fieldLines path curves sample frequencies times extremeTimes farCut farLobe vtu pvd
  checkKeep waveform exportJob jobResults`;

describe('what was released is still there', () => {
  it('in the library', () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(words(EXPORTS)));
    expect(words(VIEW_MEMBERS).filter((name) => !(name in library.SolutionView.prototype))).toEqual([]);
  });

  it.each(Object.entries(FLAGS))('in outfield %s', (command, flags) => {
    const { stdout } = spawnSync(process.execPath, [CLI, command, '--help'], { encoding: 'utf8' });
    expect(stdout).toContain(`Usage: outfield ${command} `);
    expect(stdout.match(/(?<=^ {2})--[\w-]+/gm)).toEqual(expect.arrayContaining(words(flags)));
  });

  it('in the server', async () => {
    const { url, stop } = await serve(scratchFolder());
    onTestFinished(() => stop());
    // A route that exists refuses an empty request, and does nothing.
    const statusOf = async (route) => (await fetch(`${url}api/${route}`, { method: 'POST' })).status;
    for (const route of words(ROUTES)) expect(await statusOf(route), route).toBe(400);
    expect(await statusOf('nothing')).toBe(404);
  });
});
