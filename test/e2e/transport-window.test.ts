import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWindow, openWindow, pixelsOf, seriousFaults } from '../support/e2e';
import { IN_FULL } from '../support/experiments';
import { relativeError } from '../support/projects';
import { exportedVideo } from '../support/video';

/** A rectangle 20 mm long and 8 mm wide. */
async function channel(physics) {
  const user = await openWindow();
  await user.click(/New planar model/);
  await user.rest();
  await user.choose('Physics', physics);
  await user.click('Rectangle');
  await user.enter('0, 0', '20, 8');
  await user.press('Escape');
  await user.click('Fit the view');
  await user.click('Parts of rectangle1');
  await user.pick(/^rectangle1/);
  return user;
}

async function makeTransient(user) {
  await user.pick(/^Study/);
  await user.page.getByRole('radiogroup', { name: 'Kind of study' }).getByText('Transient').click();
}

async function history(user, name) {
  await user.tab('History');
  const plot = user.page.getByRole('group', { name: `${name} against time` });
  const { bytes } = await user.download(() => plot.getByRole('button', { name: 'Export CSV' }).click());
  const [header, ...rows] = String(bytes)
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((key, k) => [key, Number(row[k])])));
}

/** How far along the colour map each place of the view is, by its green. */
const brightness = async (user, places) =>
  (await pixelsOf(user.page, await user.view.screenshot(), places)).pixels.map(([, green]) => green);

describeWindow('heat and transport', () => {
  it('warms a bar in time with the usual settings, and plays it', async () => {
    const user = await channel('Heat');
    await user.choose('Material', 'Iron');
    await user.pick('xmin');
    await user.click('Give a heat flux');
    await user.type('Value', 1e5);
    await makeTransient(user);
    await user.sees(/Added: an initial temperature of 293.15 K/);
    expect(await user.field('End').inputValue()).toBe('5 s');
    await user.sees('Ready to solve');
    await user.solve();

    // As a half-space, whose face rises by 2q √(t / πkρc).
    const last = (await history(user, 'peak')).at(-1);
    expect(relativeError(last.peak - 293.15, 2e5 * Math.sqrt(5 / (Math.PI * 80 * 7800 * 452)))).toBeLessThan(
      0.02,
    );
    const timeline = user.page.getByRole('group', { name: 'Timeline' });
    await timeline.getByText('50 of 50').waitFor();
    await user.click('Play or pause');
    await expect.poll(() => timeline.innerText(), { timeout: 60_000, interval: 30 }).toMatch(/[1-4]\d of 50/);
  });

  it('builds a plume of two species, solves it, shows each and films it', async () => {
    const user = await channel('Transport');
    await user.choose('Material', 'Its own properties');
    await user.type('Diffusion', 1e-6);
    await user.type('Velocity x', 0.01);
    await user.pick(/^Exterior/);
    await user.page.getByRole('checkbox', { name: 'Exterior' }).uncheck();
    await makeTransient(user);
    expect(await user.field('End').inputValue()).toBe('2 s');
    await user.type('End', '1 s');
    await user.type('Instants', 10);
    await user.type('Relative error', 0.03);
    await user.type('Order', 2);

    await user.pick(/^Species/);
    for (let count = 0; count < 3; count++) await user.click('Add a species');
    await user.type('Initial of A', 'exp(-((x - 4)^2 + (y - 4)^2) / 2)');
    await user.type('Rate of A', '-A');
    await user.type('Rate of B', 'A - D');
    await user.sees(/Rate: .*"D"/);
    await user.type('Rate of B', 'A - C');
    await user.click('Remove C');
    await user.type('Name of species 1', 'fuel');
    expect(await user.field('Rate of B').inputValue()).toBe('fuel - 0');
    await user.menu('Add to outputs', 'Integral');
    await user.pick(/^Species/);
    await user.sees('Ready to solve');
    expect(await seriousFaults(user)).toEqual([]);
    await user.solve();

    const [last, released] = [(await history(user, 'integral')).at(-1), 2e-6 * Math.PI];
    expect(relativeError([last.fuel, last.B], [released / Math.E, released * (1 - 1 / Math.E)])).toBeLessThan(
      0.01,
    );

    // The puff has moved from 4 mm to 14 mm. By then the fuel has faded, and B is at its strongest.
    const places = [
      [0.27, 0.5],
      [0.535, 0.5],
    ];
    const [, fuel] = await brightness(user, places);
    await user.page.getByRole('radiogroup', { name: 'Species shown' }).getByText('B').click();
    await user.rest();
    const [behind, product] = await brightness(user, places);
    expect([product > fuel + 40, product > behind + 100]).toEqual([true, true]);
    expect((await exportedVideo(user)).stamps).toHaveLength(10);
    expect((await user.saved()).figure.species).toBe('B');

    const again = await openWindow({ folder: user.folder, args: ['untitled.outfield'] });
    await again.page.getByRole('group', { name: 'Timeline' }).waitFor();
    await again.page.getByRole('radio', { name: 'B', checked: true }).waitFor({ state: 'attached' });
  });

  it.runIf(IN_FULL)('carries heat by a potential flow from an inlet to an outlet', async () => {
    const user = await channel('Heat');
    await user.choose('Material', 'Air');
    await user.page.getByRole('checkbox', { name: /potential flow/ }).check();
    const opening = user.page.getByRole('radiogroup', { name: 'What it is to the flow' });
    await user.pick('xmin');
    await opening.getByText('Inlet').click();
    await user.type('Speed', 0.02);
    await user.click('Give a temperature');
    await user.pick('xmax');
    await opening.getByText('Outlet').click();
    await user.pick(/^Air/);
    await user.type('Heat source', 1e4);
    await user.pick(/^Potential flow/);
    await user.pick(/^Study/);
    await user.choose('Interior', 'Finite volumes');
    await user.choose('Solver', 'GCG-LS');
    await user.choose('Preconditioner', 'Diffusion');
    await user.type('Shift', 1);
    await user.type('Directions', 30);
    await user.choose('Convection', 'Centred');
    await user.solve();

    // The air takes up qL/ρcv, but for the share α/vL that is conducted back to the inlet.
    const capacity = 1.21 * 1015;
    const rise = (1e4 / capacity) * (1 - 0.023 / capacity / (0.02 * 0.02));
    expect(Math.abs((await user.read('peak')).values[0][0] - 293.15 - rise)).toBeLessThan(0.15);
    await user.sees(/\d+ iterations/);
  });

  it('plots the residuals of two iterations on each level', async () => {
    const project = JSON.parse(readFileSync('examples/reacting-mixture.outfield', 'utf8'));
    const user = await openWindow({ project });
    await user.menu('Results', 'Compare methods');
    await user.click('Compare');
    const plot = user.page.getByRole('img', { name: 'Residual against iterations' });
    await plot.waitFor({ timeout: 150_000 });
    expect(await plot.locator('g > path').count()).toBe(6);
    await user.sees(/of A, B, C together/);
    const { bytes } = await user.download(() => user.click('Export the residuals'));
    expect(String(bytes)).toMatch(/^method,level,unknowns,step,residual\r\n.*,0,\d+,0,1\r\n/);
  });
});
