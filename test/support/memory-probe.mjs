// A process that preloads it answers SIGUSR2: it collects its garbage, and notes its memory in the folder MEMORY_NOTES.
import { renameSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { join } from 'node:path';

process.on('SIGUSR2', async () => {
  const [session, path] = [new Session(), join(process.env.MEMORY_NOTES, String(process.pid))];
  session.connect();
  // Buffers are freed by the collection after the one that finds them.
  for (let round = 0; round < 2; round++) await session.post('HeapProfiler.collectGarbage');
  writeFileSync(`${path}.new`, JSON.stringify(process.memoryUsage()));
  renameSync(`${path}.new`, path);
});
