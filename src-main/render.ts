/** Draws a project's figure without a window: the app's own page, in a browser that shows nothing. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../src-core';
import type { StoredResults } from './files/stored-results';
import { ROOT } from './install';
import type { PictureSize, ProjectDocument, Routes } from './server/api';
import { startServer } from './server/server';

const SECONDS_ALLOWED = 900;
const CHROMIUM_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge', 'chrome.exe'];
const CHROMIUM_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];
const QUIETLY = [
  '--headless',
  '--no-first-run',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export interface Browser {
  path: string;
  isElectron: boolean;
}

function electronBinary(): string | undefined {
  if (process.versions.electron) return process.execPath;
  const folder = join(ROOT, 'node_modules', 'electron');
  return existsSync(join(folder, 'path.txt'))
    ? join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'))
    : undefined;
}

/** Chromium comes first, since Electron needs a display. */
export function findBrowser(): Browser {
  const named = process.env.OUTFIELD_CHROMIUM;
  if (named && !existsSync(named))
    throw new InputError('OUTFIELD_CHROMIUM', `there is no ${JSON.stringify(named)}`);
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = CHROMIUM_NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const chromium = named || [...onPath, ...CHROMIUM_PLACES].find((path) => existsSync(path));
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const path = chromium ?? (hasDisplay ? electronBinary() : undefined);
  if (path && existsSync(path)) return { path, isElectron: !chromium };
  throw new InputError(
    '',
    'a picture needs Chromium or Electron, and Electron needs a display. Put Chromium on PATH, or name it in OUTFIELD_CHROMIUM.',
  );
}

function launch({ path, isElectron }: Browser, url: string, folder: string) {
  // The address holds the secret, and other users can read a command line.
  const start = join(folder, 'start.html');
  writeFileSync(start, `<meta http-equiv="refresh" content="0;url=${url}">`);
  const flags = [
    `--user-data-dir=${join(folder, 'profile')}`,
    '--enable-unsafe-swiftshader',
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...(isElectron ? [ROOT] : [...QUIETLY, pathToFileURL(start).href]),
  ];
  const env = {
    ...process.env,
    ELECTRON_RUN_AS_NODE: undefined,
    OUTFIELD_RENDER_URL: isElectron ? url : undefined,
  };
  return spawn(path, flags, { env, stdio: 'ignore' });
}

export async function renderPicture(
  browser: Browser,
  document: ProjectDocument,
  stored: StoredResults,
  size: PictureSize,
): Promise<Uint8Array> {
  let deliver: (answer: Routes['rendered'][0]) => void = () => {};
  const delivered = new Promise<Routes['rendered'][0]>((resolve) => (deliver = resolve));
  const server = await startServer({ folders: [], render: { document, stored, size, deliver } });
  const folder = mkdtempSync(join(tmpdir(), 'outfield-render-'));
  const child = launch(browser, server.url, folder);
  const ended = once(child, 'exit').then(
    ([status, signal]) => deliver({ error: `${browser.path} ended with ${signal ?? `status ${status}`}` }),
    (error: Error) => deliver({ error: `${browser.path} cannot be run: ${error.message}` }),
  );
  const timer = setTimeout(
    () => deliver({ error: `it took over ${SECONDS_ALLOWED} s` }),
    1000 * SECONDS_ALLOWED,
  );
  const { png, error } = await delivered;
  clearTimeout(timer);
  child.kill();
  await Promise.all([ended, server.close()]);
  // The browser's helpers write on for a moment. A folder that is left behind must not cost the picture.
  await rm(folder, { recursive: true, force: true, maxRetries: 10 }).catch(() => {});
  if (!png) throw new InputError('', `the picture could not be drawn: ${error}`);
  return Buffer.from(png, 'base64');
}
