import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createAdaptorServer } from '@hono/node-server';
import { Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { InputError } from '../../src-core';
import { openProject } from '../files/projects';
import { ROOT } from '../install';
import { guard } from './guard';
import { apiRoutes, type Dialogs } from './routes';
import { Solver } from './solver';
import { UserFiles } from './user-files';

export interface ServerOptions {
  /** A project or a mesh to open. */
  file?: string;
  port?: number;
  /** Where the picker may go; by default the file's folder, the working folder and the home folder. */
  folders?: string[];
  dialogs?: Dialogs;
}

export interface RunningServer {
  /** With the secret. */
  url: string;
  close(): Promise<void>;
}

/** The window's files, read once, so that no request names a path on disk. */
function pageRoutes(): Hono {
  const [pages, folder] = [new Hono(), join(ROOT, 'dist', 'window')];
  for (const name of readdirSync(folder)) {
    const content = new Uint8Array(readFileSync(join(folder, name)));
    pages.get(`/${name}`, (context) =>
      context.body(content, 200, { 'Content-Type': getMimeType(name) ?? 'application/octet-stream' }),
    );
  }
  return pages;
}

export async function startServer({
  file: given,
  port = 0,
  folders,
  dialogs,
}: ServerOptions = {}): Promise<RunningServer> {
  const file = given && resolve(given);
  if (file) openProject(file);
  const files = new UserFiles(folders ?? [...(file ? [dirname(file)] : []), process.cwd(), homedir()]);
  if (file) files.grant(file);
  const [secret, solver] = [randomBytes(24).toString('base64url'), new Solver()];
  const app = new Hono()
    .use(guard(secret))
    .route(`/${secret}/api`, apiRoutes({ files, solver, file, dialogs }))
    .route(`/${secret}`, pageRoutes());
  for (const start of [`/${secret}`, `/${secret}/`])
    app.get(start, (context) => context.redirect(`/${secret}/index.html`));

  const server = createAdaptorServer({ fetch: app.fetch }) as Server;
  await new Promise<void>((listening, failed) => {
    server.once('error', (error: NodeJS.ErrnoException) =>
      failed(
        new InputError(
          '--port',
          `cannot listen on port ${port}: ${error.code === 'EADDRINUSE' ? 'it is in use' : error.message}`,
        ),
      ),
    );
    server.listen(port, '127.0.0.1', listening);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${secret}/`,
    close: () =>
      new Promise((closed) => {
        solver.stop();
        server.close(() => closed()).closeAllConnections();
      }),
  };
}
