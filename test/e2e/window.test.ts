import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, serve, solveInWindow } from '../support/app';
import { CUBE, SPHERE } from '../support/formulas';
import { binaryStl, boxTriangles, scratchFolder } from '../support/meshes';
import { lacksChromium } from '../support/programs';
import { relativeError } from '../support/projects';

let browser;

async function openWindow(folder = scratchFolder()) {
  const [app, page] = await Promise.all([
    serve(folder),
    browser.newPage({ viewport: { width: 1280, height: 800 } }),
  ]);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()),
  );
  onTestFinished(async () => {
    await Promise.all([page.close(), app.stop()]);
    expect(faults).toEqual([]);
  });
  await page.goto(app.url);
  return { app, page, click: (name) => page.getByRole('button', { name }).last().click() };
}

/** The shares of a picture that have the potential's colours (green, and dark violet) and that of positive charge. */
function colourShares(page, png) {
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(
      new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const shares = { green: 0, violet: 0, red: 0 };
    for (let k = 0; k < data.length; k += 4) {
      const [r, g, b] = data.subarray(k, k + 3);
      const colour =
        g > r + 50 && g > b + 15
          ? 'green'
          : b > g + 30 && r > g && b < 140
            ? 'violet'
            : r > g + 30 && r > b + 30
              ? 'red'
              : '';
      if (colour) shares[colour] += 4 / data.length;
    }
    return shares;
  }, png.toString('base64'));
}

const workers = (app) =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter(([, parent]) => parent === app.pid)
    .map(([pid]) => pid);

describe.skipIf(lacksChromium())('the window', () => {
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  it('imports a mesh, solves, draws the field, exports the picture and saves', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'cube.stl'), binaryStl(boxTriangles()));
    const { page, click } = await openWindow(folder);
    await click('Open…');
    await click('cube.stl');
    await page.getByLabel('Length unit').selectOption('cm');
    await page.getByLabel('Voltage of cube').fill('2 kV');
    await page.getByText('The model is 1 × 1 × 1 cm.').waitFor();
    const view = page.getByRole('img', { name: /^The bodies/ });
    expect((await colourShares(page, await view.screenshot())).green).toBe(0);

    await solveInWindow(page);
    const [shown, unit] = (
      await page.getByRole('group', { name: 'C', exact: true }).locator('output').textContent()
    ).split(' ');
    expect(unit).toBe('fF');
    expect(relativeError(shown * 1e-15, 0.01 * CUBE * SPHERE)).toBeLessThan(1e-3);
    const [download] = await Promise.all([page.waitForEvent('download'), click('Export PNG')]);
    const exported = readFileSync(await download.path());
    expect([download.suggestedFilename(), exported.readUInt32BE(16)]).toEqual([
      'cube.png',
      2 * (await view.boundingBox()).width,
    ]);
    for (const picture of [await view.screenshot(), exported]) {
      expect(Math.min(...Object.values(await colourShares(page, picture)))).toBeGreaterThan(0.005);
    }

    await click('Save as…');
    await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
    await page.getByText('(edited)').waitFor({ state: 'detached' });
    rmSync(join(folder, 'cube.stl'));
    expect(JSON.parse(readFileSync(join(folder, 'cube.outfield'), 'utf8'))).toMatchObject({
      lengthUnit: 'cm',
      physics: { conditions: [{ voltage: '2 kV' }] },
    });
    await click('Open…');
    await click('cube.outfield');
    await page.getByText('Press Solve').waitFor();
    await solveInWindow(page);
  });

  it('shows bad input where it is typed, marks stale results, and asks before discarding edits', async () => {
    const { page, click } = await openWindow();
    await click(/Two-wire line/);
    await solveInWindow(page);
    await page.getByLabel('Voltage of a').fill('<b>1');
    await page.getByText(/cannot use "<b>1"/).waitFor();
    await page.getByText('The model has changed').waitFor();
    await click('Open…');
    await click('Go back');
    expect(await page.getByLabel('Voltage of a').inputValue()).toBe('<b>1');
  });

  it.skipIf(process.platform === 'win32')('ends the solver on Cancel, and outlives its crash', async () => {
    const { app, page, click } = await openWindow();
    await click(/Unit cube/);
    await page.getByText('The model is').waitFor();
    await page.getByLabel('Accuracy').fill('1e-8');
    const idle = workers(app);
    const startSolving = async () => {
      await click('Solve');
      await page.getByText(/Pass 1: assembling/).waitFor();
    };
    await startSolving();
    await click('Cancel');
    await page.getByText('Cancelled').waitFor();
    await expect.poll(() => workers(app), { timeout: 20_000 }).toEqual(idle);

    await startSolving();
    process.kill(
      workers(app).find((pid) => !idle.includes(pid)),
      'SIGKILL',
    );
    await page.getByText('The solver stopped unexpectedly').waitFor();
    await page.getByLabel('Accuracy').fill('0.01');
    await solveInWindow(page);
  });
});
