/** What a window and its server hold on to. */
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { vi } from 'vitest';
import { childrenOf } from './e2e';

/** Runs in the page before its own scripts, and counts the WebGL objects that are made and not deleted. */
export function countGraphics() {
  const live = (globalThis.liveGraphics = {});
  const gl = WebGL2RenderingContext.prototype;
  for (const kind of ['Buffer', 'Texture', 'Program', 'VertexArray']) {
    const [create, remove, own] = [gl[`create${kind}`], gl[`delete${kind}`], new WeakSet()];
    live[kind] = 0;
    gl[`create${kind}`] = function () {
      const made = create.call(this);
      own.add(made);
      live[kind]++;
      return made;
    };
    gl[`delete${kind}`] = function (made) {
      if (made && own.delete(made)) live[kind]--;
      remove.call(this, made);
    };
  }
}

/** Goes before the server's command, so that it and its workers can be measured. They answer in `folder`. */
export const probed = (folder: string) => [
  'env',
  `NODE_OPTIONS=--import ${JSON.stringify(resolve('test/support/memory-probe.mjs'))}`,
  `MEMORY_NOTES=${folder}`,
];

/** In MB: what is resident, native memory included, and what JavaScript holds. */
async function memoryOf(pid, folder) {
  const path = join(folder, String(pid));
  rmSync(path, { force: true });
  process.kill(pid, 'SIGUSR2');
  const { rss, heapUsed, external } = await vi.waitFor(() => JSON.parse(readFileSync(path, 'utf8')), 60_000);
  return { resident: rss / 2 ** 20, held: (heapUsed + external) / 2 ** 20 };
}

const sum = (numbers) => numbers.reduce((total, own) => total + own, 0);

/** After all garbage is collected. The server was started under `probed(folder)`. */
export async function footprintOf({ page, app, folder }) {
  const session = await page.context().newCDPSession(page);
  for (let round = 0; round < 3; round++) await session.send('HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
  const { nodes, jsEventListeners } = await session.send('Memory.getDOMCounters');
  await session.detach();
  const [graphics, workers] = [await page.evaluate('liveGraphics'), childrenOf(app)];
  const [server, ...others] = await Promise.all([app.pid, ...workers].map((pid) => memoryOf(pid, folder)));
  return {
    heapMegabytes: usedSize / 2 ** 20,
    arrayMegabytes: backingStorageSize / 2 ** 20,
    nodes,
    listeners: jsEventListeners,
    buffers: graphics.Buffer,
    vertexArrays: graphics.VertexArray,
    textures: graphics.Texture,
    programs: graphics.Program,
    serverMegabytes: server.resident,
    serverHeapMegabytes: server.held,
    workerMegabytes: sum(others.map(({ resident }) => resident)),
    workerHeapMegabytes: sum(others.map(({ held }) => held)),
    workers: workers.length,
    handles: sum([app.pid, ...workers].map((pid) => readdirSync(`/proc/${pid}/fd`).length)),
  };
}

/** How many WebGL contexts the page still holds. The search for them collects its garbage first. */
export async function liveContextsOf({ page }) {
  const session = await page.context().newCDPSession(page);
  const { result } = await session.send('Runtime.evaluate', {
    expression: 'WebGL2RenderingContext.prototype',
  });
  const { objects } = await session.send('Runtime.queryObjects', { prototypeObjectId: result.objectId });
  await session.detach();
  return Number(/\d+/.exec(objects.description)[0]);
}
