/** Drives the window as a user does: by mouse and keyboard, and by the names that a screen reader would give. */
import { readFileSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { serveUnder } from './app';

const PREFIXES = { a: 1e-18, f: 1e-15, p: 1e-12, n: 1e-9, µ: 1e-6, m: 1e-3, k: 1e3, M: 1e6 };

export function userOf(page: Page) {
  const view = page.getByRole('application');
  const [tree, inspector] = [
    page.getByRole('navigation', { name: 'Model tree' }),
    page.getByRole('complementary', { name: 'Inspector' }),
  ];
  const named = (name) => ({ name, exact: typeof name === 'string' });
  /** The view has been at rest, with nothing on its way, for longer than it waits before fetching a sharper field. */
  const rest = (timeout = 90_000) =>
    view.evaluate(async (canvas, allowed) => {
      const start = performance.now();
      for (let since = start; performance.now() - since < 250;) {
        await new Promise(requestAnimationFrame);
        if (canvas.ariaBusy === 'true') since = performance.now();
        if (since - start > allowed) throw new Error('The view stays busy.');
      }
    }, timeout);
  const click = (name) => page.getByRole('button', named(name)).last().click();
  const enter = async (...lines) => {
    for (const line of lines) {
      await page.keyboard.type(line);
      await page.keyboard.press('Enter');
    }
  };
  /** From the middle of the view, as shares of its height. */
  const spot = async (right, up) => {
    const { x, y, width, height } = (await view.boundingBox())!;
    return [x + width / 2 + right * height, y + height / 2 - up * height] as const;
  };
  const dragBetween = async (from, to) => {
    await page.mouse.move(from[0] - 1, from[1]);
    await page.mouse.move(from[0], from[1]);
    await page.mouse.down();
    await page.mouse.move(to[0], to[1], { steps: 4 });
    await page.mouse.up();
  };
  /** Where a point of the sketch is on the screen, from the coordinates that the view shows under the pointer. */
  const spotOfPoint = async (x, y) => {
    const readings = [];
    await page.keyboard.down('Alt');
    for (const place of [await spot(-0.31, 0.13), await spot(0.29, 0.27)]) {
      await page.mouse.move(...place);
      await page.evaluate(() => new Promise(requestAnimationFrame));
      readings.push({
        place,
        point: (await page.locator('.coordinates').innerText()).split(',').map(Number),
      });
    }
    await page.keyboard.up('Alt');
    const [a, b] = readings;
    const scale = (b.place[0] - a.place[0]) / (b.point[0] - a.point[0]);
    return [a.place[0] + scale * (x - a.point[0]), a.place[1] - scale * (y - a.point[1])] as const;
  };
  return {
    page,
    view,
    inspector,
    rest,
    click,
    enter,
    spot,
    spotOfPoint,
    dragBetween,
    press: (keys) => page.keyboard.press(keys),
    pick: (name, adds = false) =>
      tree
        .getByRole('button', named(name))
        .first()
        .click({ modifiers: adds ? ['Shift'] : [] }),
    field: (name) => page.getByRole('textbox', named(name)),
    choose: (name, label) => page.getByRole('combobox', named(name)).selectOption({ label }),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    tab: (name) => page.getByRole('tab', { name }).click(),
    async type(name, text) {
      await page.getByRole('textbox', named(name)).last().click();
      await page.keyboard.press('Control+A');
      await page.keyboard.press('Backspace');
      await page.keyboard.type(String(text));
      await page.keyboard.press('Tab');
    },
    async drawRectangle(name, ...corners) {
      await click('Rectangle');
      await enter(...corners);
      await this.press('Escape');
      await this.pick('rectangle1');
      await this.type('Name', name);
    },
    async menu(name, item) {
      await page.getByRole('button', named(name)).first().click();
      await page.getByRole('menuitem', { name: item }).first().click();
    },
    async clickAt(right, up) {
      await page.mouse.click(...(await spot(right, up)));
    },
    async clickPoint(x, y) {
      await page.mouse.click(...(await spotOfPoint(x, y)));
    },
    async solve() {
      await click('Solve');
      await page.getByRole('button', { name: 'Cancel' }).waitFor({ state: 'detached', timeout: 170_000 });
      await page.getByRole('application', { name: 'View of the field' }).waitFor({ timeout: 60_000 });
      await rest();
    },
    /** An output's entries by row, in SI, and its estimate. */
    async read(name) {
      const card = page
        .getByRole('group', { name })
        .filter({ hasText: /±|no estimate/ })
        .first();
      const isScalar = await card.waitFor().then(() => card.locator('output').count());
      const heading = await card.locator(isScalar ? 'output' : 'p + p').innerText();
      const unit = heading.split(/[ ,]/)[isScalar ? 1 : 0];
      const factor = (/^.[A-Z]/.test(unit) && PREFIXES[unit[0]]) || 1;
      const rows = isScalar
        ? [[heading.split(' ')[0]]]
        : await Promise.all(
            (await card.locator('tbody tr').all()).map((row) => row.locator('td').allInnerTexts()),
          );
      const error = (await card.getByTitle('Estimated relative error').innerText()).slice(1);
      return {
        values: rows.map((row) => row.map((cell) => factor * Number(cell))),
        estimate: parseFloat(error) / (error.endsWith('%') ? 100 : 1),
      };
    },
    async download(action) {
      const [file] = await Promise.all([page.waitForEvent('download', { timeout: 120_000 }), action()]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
  };
}

/** Starts the app with `folder` as the user's home, and collects whatever goes wrong in the page. */
export async function startApp(
  browser: Browser,
  folder: string,
  { args = [] as string[], prefix = [] as string[], width = 1280, height = 800 } = {},
) {
  const [app, page] = await Promise.all([
    serveUnder(prefix, folder, args),
    browser.newPage({ viewport: { width, height } }),
  ]);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy|THREE\./i.test(message.text()) && faults.push(message.text()),
  );
  await page.goto(app.url);
  return { ...userOf(page), app, faults, folder, stop: () => Promise.all([page.close(), app.stop()]) };
}
