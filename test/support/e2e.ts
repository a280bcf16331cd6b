import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import axe from 'axe-core';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { launchBrowser } from './app';
import { scratchFolder } from './meshes';
import { lacksChromium } from './programs';
import { relativeError } from './projects';
import { startApp } from './window';

let browser;

/** A suite whose tests open windows. */
export function describeWindow(name, tests) {
  describe.skipIf(lacksChromium())(`the window: ${name}`, () => {
    beforeAll(async () => void (browser = await launchBrowser()));
    afterAll(() => browser.close());
    tests();
  });
}

/** The test fails if the page has had a fault. With a `project`, the window opens it as model.outfield. */
export async function openWindow({ folder = scratchFolder(), project = undefined, ...options } = {}) {
  if (project) writeFileSync(join(folder, 'model.outfield'), JSON.stringify(project));
  const user = await startApp(browser, folder, { args: project ? ['model.outfield'] : [], ...options });
  onTestFinished(async ({ task }) => {
    const shots = process.env.OUTFIELD_SCREENSHOTS;
    if (shots && !user.page.isClosed())
      await user.page.screenshot({ path: join(shots, `${task.name.replace(/\W+/g, '-').slice(0, 30)}.png`) });
    await user.stop();
    expect(user.faults).toEqual([]);
  });
  if (project) await user.rest();
  return {
    ...user,
    /** Saves, under the suggested name if it has none, and gives what is then on disk. */
    async saved(name = project ? 'model' : 'untitled') {
      await user.press('Control+s');
      if (!project && !(await user.page.getByRole('heading', { level: 1 }).getAttribute('title')))
        await user.page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
      await user.page.getByText('(edited)').waitFor({ state: 'detached' });
      await user.rest();
      return JSON.parse(readFileSync(join(folder, `${name}.outfield`), 'utf8'));
    },
  };
}

/** One window for all tests of a suite, which get it by calling the result. After a failure, the next test gets a new one. */
export function sharedWindow(options = {}) {
  let user;
  const close = async () => {
    await user?.stop();
    if (user) rmSync(user.folder, { recursive: true, force: true });
    user = undefined;
  };
  afterEach(async ({ task }) => {
    const faults = user?.faults.splice(0) ?? [];
    if (task.result?.state === 'fail') await close();
    expect(faults).toEqual([]);
  });
  afterAll(close);
  return async () =>
    (user ??= await startApp(browser, mkdtempSync(join(tmpdir(), 'outfield-test-')), options));
}

/** What is shown is within its estimate of the exact value, but for the rounding of its last digit. */
export function expectShown({ values, estimate }, exact, accuracy) {
  expect(estimate).toBeLessThanOrEqual(accuracy);
  expect(relativeError(values, exact)).toBeLessThanOrEqual(1.5 * estimate);
}

/** What axe finds in the page as it is. */
export async function seriousFaults({ page }) {
  await page.evaluate(`globalThis.axe || (() => {${axe.source}})()`);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 160)} ${failureSummary.slice(0, 220)}`),
    );
}

export const childrenOf = ({ pid: parent }) =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((pair) => pair[1] === parent)
    .map(([pid]) => pid);

/** A PNG's size, and its pixels at places that are given as shares of that. */
export function pixelsOf(page, png, places) {
  return page.evaluate(
    async ([base64, wanted]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const at = ([x, y]) => [
        ...context.getImageData(Math.floor(x * image.width), Math.floor(y * image.height), 1, 1).data,
      ];
      return { size: [image.width, image.height], pixels: wanted.map(at) };
    },
    [png.toString('base64'), places],
  );
}
