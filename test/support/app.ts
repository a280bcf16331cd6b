import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { chromiumPath } from './programs';

export const CLI = join(process.cwd(), 'dist', 'cli.js');

/** Serves the app with `folder` as its home and working folder. */
export const serve = (folder: string, ...args: string[]) => serveFrom(CLI, folder, ...args);

export const serveFrom = (cli: string, folder: string, ...args: string[]) =>
  serveUnder([], folder, args, cli);

/** `prefix` is a command that runs the server in its own place, such as `env`. */
export async function serveUnder(prefix: string[], folder: string, args: string[], cli = CLI) {
  const [command, ...rest] = [...prefix, process.execPath, cli, 'serve', ...args];
  const child = spawn(command, rest, {
    cwd: folder,
    env: { ...process.env, HOME: resolve(folder), XDG_CONFIG_HOME: resolve(folder, '.config') },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [line] = await once(child.stdout, 'data');
  const ended = once(child, 'exit');
  const stop = async (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    await ended;
  };
  return { url: String(line).trim(), pid: child.pid!, stop };
}

export function launchBrowser(...flags: string[]) {
  const args = [
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--enable-unsafe-swiftshader',
    ...flags,
  ];
  return chromium.launch({ executablePath: chromiumPath, args });
}
