/** Calls a server's routes as the window does. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { onTestFinished, vi } from 'vitest';
import { unpack } from '../../src-core/project/packing';
import { serve } from './app';

export async function served(home) {
  vi.stubEnv('XDG_CACHE_HOME', join(home, '.cache'));
  const app = await serve(home);
  vi.unstubAllEnvs();
  onTestFinished(() => app.stop());
  const post = (route, data) =>
    fetch(`${app.url}api/${route}`, { method: 'POST', body: JSON.stringify(data) });
  return {
    stop: app.stop,
    runs: () => readdirSync(join(home, '.cache', 'outfield', 'unfinished')),
    async call(route, data) {
      const response = await post(route, data);
      if (!response.ok) throw new Error(await response.text());
      return unpack(new Uint8Array(await response.arrayBuffer()));
    },
    /** At the first step in time, `interrupt` is called, and the request is closed. */
    async solve(document, interrupt?, route = 'solve') {
      const input = Readable.fromWeb((await post(route, document)).body).on('error', () => {});
      let [last, isResumed] = [undefined, false];
      for await (const line of createInterface({ input }).on('error', () => {})) {
        last = JSON.parse(line);
        isResumed ||= !!last.progress?.isResumed;
        if (interrupt && last.progress?.time) break;
      }
      await interrupt?.();
      input.destroy();
      return { ...last, isResumed };
    },
  };
}
