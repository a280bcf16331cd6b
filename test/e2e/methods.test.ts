import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { CUBE, SPHERE } from '../support/formulas';
import {
  body,
  box,
  capacitance,
  circle,
  dielectric,
  held,
  planar,
  potentialAt,
  rectangle,
  spatial,
  within,
} from '../support/projects';

describeWindow('methods', () => {
  it('solves with the solver and the order that are picked, and shows its iterations', async () => {
    const project = spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance]);
    const user = await openWindow({ project });
    await user.pick(/^Study/);
    await user.choose('Solver', 'Iterative (Krylov)');
    await user.type('Order', 3);
    expect((await user.saved()).method).toEqual({ solver: 'krylov', order: 3 });
    await user.solve();
    expectShown(await user.read(/^C/), CUBE * SPHERE, 0.01);
    await user.sees(/\d+ iterations/);
  });

  it('draws an obstacle and an artificial boundary, and compares three methods on it', async () => {
    const [user, exact] = [await openWindow(), '1 + (x + 2 * y) / (x^2 + y^2)'];
    await user.click(/New planar model/);
    await user.rest();
    await user.choose('Physics', 'Transport');
    await user.press('c');
    await user.enter('0.2, 0.1', '1');
    await user.press('Escape');
    await user.pick('circle1');
    await user.click(/value/i);
    await user.type('Value', exact);
    await user.menu('Boundary', 'Draw an artificial boundary');
    await user.enter('0, 0', '3');
    await user.menu('Results', 'Compare methods');
    await user.click('Clear');
    for (const name of [/Mortar exterior/, /Dirichlet-to-Neumann exterior/, 'Discontinuous Galerkin'])
      await user.page.getByRole('checkbox', { name }).check();
    await expect(user.page.getByRole('checkbox', { name: /Three-field/i }).isDisabled()).resolves.toBe(true);
    await user.type('Levels', 3);
    await user.type('Exact solution', exact);
    await user.click('Compare');
    const table = user.page.getByRole('table', { name: 'Finest runs' });
    await table.waitFor({ timeout: 120_000 });
    const rows = await Promise.all(
      (await table.locator('tbody tr').all()).map((row) => row.locator('td').allInnerTexts()),
    );
    expect(rows).toHaveLength(3);
    for (const [rate, error] of rows) {
      expect(Math.abs(rate - 3)).toBeLessThan(0.5);
      expect(Number(error)).toBeLessThan(1e-3);
    }
    for (const text of ['Error against unknowns', 'Error against time', /against the exact solution/])
      await user.sees(text);
    await user.click('ldg');
    await user.page.getByRole('img', { name: /Difference of ldg/ }).waitFor();
    const { bytes } = await user.download(() => user.click('Export CSV'));
    expect(String(bytes).trim().split('\n')).toHaveLength(10);
  });

  const coated = (more) =>
    planar(
      [dielectric('coat', circle(2), 0.3), body('core', circle(1))],
      [held('core')],
      [potentialAt([[1.5, 0]])],
      {
        physics: { background: { field: [1000, 0] } },
        lengthUnit: 'mm',
        ...more,
      },
    );

  it('disables what cannot work with its reason, and solves with a drawn patch', async () => {
    const user = await openWindow({ project: coated(within(rectangle([-3, -3], [3, 3]))) });
    await user.pick(/^Study/);
    const option = user.page.getByRole('option', { name: /^Dirichlet-to-Neumann/ });
    expect([await option.isDisabled(), await option.innerText()]).toEqual([
      true,
      expect.stringMatching(/that is a circle/),
    ]);
    await user.menu('Mesh', 'Draw a mesh patch');
    await user.enter('2, 0', '0.8');
    expect((await user.saved()).meshPatches).toMatchObject([{ shape: { type: 'circle', radius: 0.8 } }]);
    await user.pick(/^Study/);
    await user.choose('Interior', 'Discontinuous Galerkin');
    await user.solve();
    await user.menu('Results', 'Elements');
    await user.rest();
    expect((await user.saved()).figure.elements).toBe(true);
  });

  it('shows no result of an iteration that diverged', async () => {
    const user = await openWindow({
      project: coated({ ...within(circle(3)), method: { interior: 'fem', relaxation: 0.95 } }),
    });
    await user.click('Solve');
    await user.sees(/diverged/);
    expect(await user.page.getByRole('application', { name: 'View of the field' }).count()).toBe(0);
  });
});
