/** Two ways to reach the packed app. Each opens a project, and gives its page and a way to catch an export. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/app';
import { userOf } from '../support/window';

const environmentIn = (folder) => ({ ...process.env, XDG_CONFIG_HOME: folder, XDG_CACHE_HOME: folder });

export const resourcesOf = (program) =>
  join(dirname(program), process.platform === 'darwin' ? '../Resources' : 'resources');

/** The app's own program, started as a double click on the project starts it. */
export async function inElectron(program, project) {
  const folder = dirname(project);
  const app = await _electron.launch({
    executablePath: program,
    args: [project],
    env: environmentIn(folder),
    chromiumSandbox: true,
  });
  onTestFinished(async () => {
    // Unsaved work would bring up a native dialog, which nobody answers.
    await app.evaluate(({ dialog }) => void (dialog.showMessageBoxSync = () => 1));
    await app.close();
  });
  const page = await app.firstWindow();
  // Else Playwright would answer the page's question on closing, which is the shell's to answer.
  page.on('dialog', () => {});
  const choose = async (label) => {
    const click = ({ Menu }, wanted) => {
      const items = Menu.getApplicationMenu()?.items.flatMap(({ submenu }) => submenu?.items ?? []);
      const item = items?.find((own) => own.label === wanted && own.enabled);
      item?.click({});
      return item !== undefined;
    };
    await expect.poll(() => app.evaluate(click, label), { timeout: 60_000 }).toBe(true);
  };
  const exported = async (label) => {
    const path = join(folder, 'exported');
    // A path that is set takes the place of the native dialog.
    await app.evaluate(({ session }, to) => {
      globalThis.exportEnded = new Promise((ended) =>
        session.defaultSession.once('will-download', (_event, item) => {
          item.setSavePath(to);
          item.once('done', (_done, state) => ended(state));
        }),
      );
    }, path);
    await choose(label);
    expect(await app.evaluate(() => globalThis.exportEnded)).toBe('completed');
    return readFileSync(path);
  };
  return { ...userOf(page), exported };
}

/** The same files, served by the app's command line. */
export async function inChromium(program, project) {
  const server = spawn(join(resourcesOf(program), 'bin', 'outfield'), ['serve', project], {
    cwd: dirname(project),
    env: environmentIn(dirname(project)),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'exit');
  onTestFinished(async () => void (server.kill(), await ended));
  const [[url], browser] = await Promise.all([once(server.stdout, 'data'), launchBrowser()]);
  onTestFinished(() => browser.close());
  const user = userOf(await browser.newPage());
  await user.page.goto(String(url).trim());
  const exported = async (label) => (await user.download(() => user.menu('File', label))).bytes;
  return { ...user, exported };
}
