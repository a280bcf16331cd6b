import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { chromiumPath } from './programs';

export const CLI = join(process.cwd(), 'dist', 'cli.js');

/** Serves the app with `folder` as its home and working folder. */
export async function serve(folder: string, ...args: string[]) {
  const child = spawn(process.execPath, [CLI, 'serve', ...args], {
    cwd: folder,
    env: { ...process.env, HOME: folder },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [line] = await once(child.stdout, 'data');
  const stop = async () => {
    child.kill();
    await once(child, 'exit');
  };
  return { url: String(line).trim(), pid: child.pid!, stop };
}

export function launchBrowser() {
  const args = [
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--enable-unsafe-swiftshader',
  ];
  return chromium.launch({ executablePath: chromiumPath, args });
}

export async function solveInWindow(page: Page) {
  await page.getByRole('button', { name: 'Solve' }).click();
  await page
    .getByRole('img', { name: 'The bodies, with surface charge and potential' })
    .waitFor({ timeout: 150_000 });
}
