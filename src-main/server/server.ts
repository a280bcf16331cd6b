import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { InputError } from '../../src-core';
import { openProject } from '../files/projects';
import type { StoredResults } from '../files/stored-results';
import { ROOT } from '../install';
import type { PictureSize, ProjectDocument } from './api';
import { guard } from './guard';
import { apiRoutes } from './routes';
import type { Rendering, Shell } from './routes/router';
import { Solver } from './solver';
import { UserFiles } from './user-files';

export interface ServerOptions {
  /** A project or a mesh to open. */
  file?: string;
  port?: number;
  /** Where the picker may go; by default the file's folder, the working folder and the home folder. */
  folders?: string[];
  shell?: Shell;
  /** Makes the window draw one picture, and hand it over. */
  render?: { document: ProjectDocument; stored: StoredResults; size: PictureSize } & Pick<
    Rendering,
    'deliver'
  >;
}

export interface RunningServer {
  /** With the secret. */
  url: string;
  /** Lets the window reach a file that the user has chosen outside it. */
  grant(path: string): void;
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
  shell,
  render,
}: ServerOptions = {}): Promise<RunningServer> {
  const file = given && resolve(given);
  if (file) openProject(file);
  const files = new UserFiles(folders ?? [...(file ? [dirname(file)] : []), process.cwd(), homedir()]);
  if (file) files.grant(file);
  const [secret, solver] = [randomBytes(24).toString('base64url'), new Solver()];
  if (render) files.grantImports(render.document.project, render.document.baseDir ?? '.');
  const rendering: Rendering | undefined = render && {
    deliver: render.deliver,
    request: {
      ...render.size,
      document: {
        ...render.document,
        solved: { results: render.stored.results, solution: solver.keep(render.stored), fits: 'outputs' },
      },
    },
  };
  const app = new Hono()
    .use(guard(secret))
    .route(`/${secret}/api`, apiRoutes({ files, solver, file, shell, rendering }))
    .route(`/${secret}`, pageRoutes());
  for (const start of [`/${secret}`, `/${secret}/`])
    app.get(start, (context) => context.redirect(`/${secret}/index.html`));

  // Loading it reserves 10 GB of addresses, for Node's fetch. Other commands must run under `ulimit -v`, as on a cluster.
  const { createAdaptorServer } = await import('@hono/node-server');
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
    grant: (path) => files.grant(path),
    close: () =>
      new Promise((closed) => {
        solver.stop();
        server.close(() => closed()).closeAllConnections();
      }),
  };
}
