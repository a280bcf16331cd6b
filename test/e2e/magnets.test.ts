import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { workspace } from '../support/command-line';
import { describeWindow, openWindow } from '../support/e2e';
import { body, circle, relativeError } from '../support/projects';

describeWindow('magnets', () => {
  it("builds the gallery's holding magnet by hand, and sweeps its force against the gap", async () => {
    const user = await openWindow();
    const finish = async (drawn, name, material) => {
      await user.press('Escape');
      await user.pick(drawn);
      await user.type('Name', name);
      await user.choose('Material', material);
    };
    await user.click(/New axisymmetric model/);
    await user.choose('Physics', 'Magnetostatics');
    await user.menu('Edit', 'Add a parameter');
    await user.type('Name of parameter 1', 'gap');
    await user.type('Value of gap', '1 mm');
    await user.click('Line');
    await user.enter('0, -6', '10, -6', '10, 0', '8, 0', '8, -4', '0, -4', '0, -6');
    await finish('shape1', 'pot', 'Steel AISI 1008');
    await user.click('Rectangle');
    await user.enter('0, -4', '6, 0');
    await finish('rectangle1', 'magnet', 'NdFeB magnet');
    expect(await user.field('Remanence z').inputValue()).toBe('1.2');
    await user.click('Rectangle');
    await user.enter('0, gap', '13, gap + 2 mm');
    await finish('rectangle1', 'plate', 'Steel AISI 1008');
    await user.menu('Add to outputs', 'Force');
    await user.pick(/^W/);
    await user.click('Delete');
    await user.pick(/^Study/);
    await user.type('Relative error', 0.01);
    await user.pick('Sweep');
    await user.click('Sweep a parameter');
    await user.type('gap count', 2);
    await user.click('Run the sweep');
    await user.page.getByText('2 points: 2 solved').waitFor({ timeout: 120_000 });

    const { bytes } = await user.download(() => user.click('Export CSV'));
    const [header, ...rows] = String(bytes)
      .trim()
      .split('\r\n')
      .map((row) => row.split(','));
    const [near, far] = rows.map((row) => Number(row[header.findIndex((name) => /z.*\(N\)/.test(name))]));
    const { outfield } = workspace(JSON.parse(readFileSync('examples/holding-magnet.outfield', 'utf8')));
    const { F } = JSON.parse(outfield('run', 'ball.outfield', '--no-sweep', '--json').stdout).outputs;
    expect(relativeError(near, F.value[1])).toBeLessThan(0.01);
    // A circuit of ideal iron, without leakage or fringes: the pull is Φ² (1/A₁ + 1/A₂) / 2μ₀, and in truth less.
    const ideal = (gap) => {
      const [area, flux] = [36e-6 * Math.PI, 1.2 / (1 + (1.06 * 2 * gap) / 4)];
      return (2 * area * flux ** 2) / (8e-7 * Math.PI);
    };
    for (const share of [-near / ideal(1), -far / ideal(2)])
      expect(Math.abs(share - 0.65)).toBeLessThan(0.35);
    expect(far / near).toBeLessThan(ideal(2) / ideal(1));
  });

  it('takes a pasted or loaded B-H table, and refuses one that falls, by its line', async () => {
    const project = {
      format: 'outfield',
      version: 1,
      space: 'planar',
      bodies: [body('core', circle(1), { material: {} })],
      physics: { type: 'magnetostatics' },
    };
    const user = await openWindow({ project });
    const text = 'Steel 1010\nB (T);H (kA/m)\n0;0\n1,2;0,5\n1,1;5\n2,1;100\n';
    await user.pick('core');
    await user.click('Paste a table…');
    await user.page.keyboard.insertText(text);
    await user.click('Use the table');
    await user.sees(/^Line 5, row 3 of the table: the curve is not monotone/);
    const box = user.field('Table of the B-H curve');
    await box.fill((await box.inputValue()).replace('1,1;', '1,7;'));
    await user.click('Use the table');
    await user.sees('Read H from column 2, in kA/m');
    expect(await user.page.getByRole('img', { name: 'B-H curve' }).locator('circle').count()).toBe(3);
    expect((await user.saved()).bodies[0].material.bh).toEqual([
      [0, 0],
      [500, 1.2],
      [5000, 1.7],
      [100000, 2.1],
    ]);

    const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.click('Load CSV…')]);
    const buffer = Buffer.from('\uFEFFH (A/m)\tB (mT)\r\n250\t900\r\n8000\t1750\r\n', 'utf16le');
    await chooser.setFiles({ name: 'steel.csv', mimeType: 'text/csv', buffer });
    await user.sees('B from column 2, in mT');
    expect(
      await user.page
        .getByRole('group', { name: /^Rows of/ })
        .getByRole('cell')
        .allInnerTexts(),
    ).toEqual(['250', '0.9', '8000', '1.75']);
  });
});
