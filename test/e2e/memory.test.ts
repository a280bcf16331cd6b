import { expect, it } from 'vitest';
import { describeWindow, openWindow } from '../support/e2e';
import { IN_FULL } from '../support/experiments';
import { countGraphics, footprintOf, liveContextsOf, probed } from '../support/footprint';
import { scratchFolder } from '../support/meshes';
import { wires } from '../support/sweeps';

const PROJECT = wires(undefined, { accuracy: undefined, figure: { fieldLines: 8, arrows: true } });

/** Until then, code is still being compiled, and the server fills its few places for solutions. */
const WARMING = 5;

/** What each figure may gain from then on. The undo history and the log are meant to grow. */
const ALLOWED = {
  heapMegabytes: 3,
  arrayMegabytes: 1,
  nodes: 20,
  listeners: 5,
  buffers: 0,
  vertexArrays: 0,
  textures: 0,
  programs: 0,
  serverMegabytes: 40,
  serverHeapMegabytes: 4,
  workerMegabytes: 80,
  workerHeapMegabytes: 8,
  workers: 0,
  handles: 8,
};

async function expectNoGrowth(solves) {
  const folder = scratchFolder();
  const user = await openWindow({
    folder,
    project: PROJECT,
    prefix: probed(folder),
    width: 1024,
    height: 640,
  });
  await user.page.addInitScript(countGraphics);
  await user.page.reload();
  await user.rest();
  const found = {};
  for (let solve = 1; solve <= solves; solve++) {
    await user.pick('Parameters');
    await user.type('Value of distance', 4 + solve / 100);
    await user.solve();
    if (solve === WARMING || solve === solves || (solve % 10 === 0 && process.env.OUTFIELD_FIGURES))
      found[solve] = await footprintOf(user);
  }
  if (process.env.OUTFIELD_FIGURES) console.log(JSON.stringify(found));
  const [first, last] = [found[WARMING], found[solves]];
  expect(first.textures).toBeGreaterThan(0);
  const grown = Object.entries(ALLOWED).filter(([name, allowed]) => !(last[name] - first[name] <= allowed));
  expect(grown.map(([name]) => `${name}: ${first[name]} to ${last[name]}`)).toEqual([]);
}

describeWindow('memory', () => {
  const isLinux = process.platform === 'linux';
  it.runIf(isLinux && !IN_FULL)('does not grow over ten solves', () => expectNoGrowth(10));

  it.runIf(isLinux)('lets go of the view of each project that is closed', async () => {
    const user = await openWindow({ project: PROJECT, width: 1024, height: 640 });
    await user.solve();
    expect(await liveContextsOf(user)).toBe(1);
    for (let round = 0; round < 3; round++) {
      await user.menu('File', 'Close the project');
      await user.sees('Examples');
      // The browser may hold the last one for a while; a leak would keep them all.
      await expect.poll(() => liveContextsOf(user), { timeout: 30_000 }).toBeLessThanOrEqual(1);
      await user.click(/model\.outfield/);
      await user.page.getByRole('application', { name: 'View of the field' }).waitFor();
      await user.rest();
    }
  });

  it.runIf(isLinux && IN_FULL)(
    'does not grow over fifty solves, each edited and drawn',
    { timeout: 1_800_000 },
    () => expectNoGrowth(50),
  );
});
