import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWindow, openWindow, pixelsOf, seriousFaults } from '../support/e2e';
import { relativeError } from '../support/projects';

const plot = ({ page }, name) => page.getByRole('img', { name });

/** Tables show nine digits at most. */
async function expectOutput(user, name, exact) {
  expect(relativeError((await user.read(name)).values.flat(), [exact])).toBeLessThan(1e-8);
}

describeWindow('a line', () => {
  it(
    'starts as a wall, gets a layer, and is solved, exported and reopened',
    { timeout: 200_000 },
    async () => {
      const user = await openWindow();
      const { page } = user;
      await user.click(/New layered wall/);
      await user.click('Layer right');
      await user.type('Name', '<pane>');
      await user.choose('Material', 'Glass');
      await user.click(/^wall, Concrete/);
      await user.type('Thickness', 0);
      await user.sees('must be positive');
      await user.type('Thickness', 150);
      await user.solve();
      const loss = (concrete) => 30 / (1 / 8 + concrete / 0.84 + 0.1 / 0.042 + 0.05 / 0.84 + 1 / 25);
      await expectOutput(user, 'loss', loss(0.15));
      await plot(user, `Heat flux: ${loss(0.15).toFixed(3)} W/m² throughout`).waitFor();
      await user.sees(/condition number \d.*Only rounding limits the accuracy/);
      const faults = await seriousFaults(user);

      const table = await user.download(() => user.click('Plots as CSV'));
      const [head, ...rows] = String(table.bytes).trim().split('\r\n');
      expect(head).toBe('x (mm),temperature (K),heatFlux (W/m²)');
      const last = rows.at(-1).split(',').map(Number);
      expect(relativeError(last, [300, 263.15 + loss(0.15) / 25, loss(0.15)])).toBeLessThan(1e-12);
      expect(String((await user.download(() => user.click('SVG'))).bytes)).toContain('>&lt;pane&gt;</text>');
      const report = String((await user.download(() => user.click('Report'))).bytes);
      const picture = Buffer.from(/data:image\/png;base64,([^"]+)/.exec(report)[1], 'base64');
      const [[red, , blue]] = (await pixelsOf(page, picture, [[0.2, 0.08]])).pixels;
      expect(blue - red).toBeGreaterThan(30);

      await user.click(/^Convection, h = 25/);
      await user.choose('Kind', 'Temperature');
      await user.sees(/These plots are stale/);
      faults.push(...(await seriousFaults(user)));
      await user.click('Undo');
      await page.getByText(/These plots are stale/).waitFor({ state: 'detached' });

      await user.saved();
      await user.menu('File', 'Close the project');
      await user.click('untitled.outfield');
      await plot(user, /^Temperature: peak 291\.8/).waitFor();
      expect(faults).toEqual([]);
    },
  );

  it(
    'starts as a beam, becomes a cantilever, and is read with the cursor',
    { timeout: 200_000 },
    async () => {
      const user = await openWindow();
      const { page } = user;
      await user.click(/New beam/);
      await user.click('Pinned');
      await user.press('Delete');
      await user.sees(/The beam is free to turn about x = 0/);
      await user.click('Pinned');
      await user.choose('Kind', 'Clamped');
      await user.click('Force');
      await user.type('Value', '-2 kN');
      await user.type('At x', 1500);
      await user.solve();
      const [q, P, a, L, EI] = [5000, 2000, 1.5, 2, (210e9 * 0.04 * 0.08 ** 3) / 12];
      const tip = (q * L ** 4) / (8 * EI) + (P * a * a * (3 * L - a)) / (6 * EI);
      await plot(user, `Deflection: peak −${(1000 * tip).toFixed(3)} mm at x = 2000 mm`).waitFor();
      await expectOutput(user, 'stress', (6 * ((q * L * L) / 2 + P * a)) / (0.04 * 0.08 ** 2));

      const force = await page.getByRole('button', { name: 'Force, −2 kN' }).boundingBox();
      await page.mouse.move(force.x + force.width / 2 + 2, force.y + 200);
      await user.sees('x = 1500 mm');
      await user.sees('Shear force 4.5 → 2.5 kN');
      await page.mouse.wheel(0, -400);
      await user.click('Show all');
      await page.getByRole('checkbox', { name: 'Slope' }).click();
      await plot(user, /^Slope/).waitFor({ state: 'detached' });
      expect(await seriousFaults(user)).toEqual([]);
    },
  );

  it('sweeps the insulation of the gallery, and plots a point of that', { timeout: 200_000 }, async () => {
    const project = JSON.parse(readFileSync('examples/layered-wall.outfield', 'utf8'));
    const user = await openWindow({
      project: { ...project, sweep: { parameters: [{ name: 'wool', values: [40] }] } },
    });
    await user.menu('Results', 'Run the sweep');
    await user.sees('1 point: 1 solved');
    await user.click(/^Open /);
    await user.page.getByRole('button', { name: 'insulation, Mineral wool, 40 mm' }).waitFor();
    const loss = 30 / (1 / 8 + 0.015 / 0.5 + 0.2 / 0.8 + 0.04 / 0.04 + 0.02 / 1 + 1 / 25);
    expect(await plot(user, /^Heat flux/).getAttribute('aria-label')).toContain(`${loss.toFixed(3)} W/m²`);
  });
});
