import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspace } from '../support/command-line';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { relativeError } from '../support/projects';
import { exactCharge, wires } from '../support/sweeps';

const marksOf = ({ page }, title) => page.getByRole('img', { name: title }).locator('circle').count();

describeWindow('sweeps', () => {
  it('sets up a grid, plots it around failed points, exports it, and opens a point', async () => {
    const user = await openWindow({ project: wires() });
    await user.pick('Sweep');
    await user.click('Sweep a parameter');
    await user.type('distance to', 4);
    await user.sees('the range is empty');
    await user.type('distance from', 1.5);
    await user.type('distance to', 7.5);
    await user.click('Sweep another parameter');
    await user.choose('Sweep voltage over', 'List');
    await user.type('Values of voltage', '1, 2');
    await user.click('Run the sweep');
    await user.sees('10 points: 8 solved, 2 failed');
    await user.sees(/"a" and "b" touch/);
    expect(await marksOf(user, 'Q against distance')).toBe(8);

    const { bytes } = await user.download(() => user.click('Export CSV'));
    const rows = String(bytes).trim().split('\r\n').slice(3);
    expect(rows).toHaveLength(8);
    for (const [distance, voltage, charge] of rows.map((row) => row.split(',').map(Number)))
      expect(relativeError(charge, exactCharge({ distance, voltage }))).toBeLessThan(1e-3);
    expect(String((await user.download(() => user.click('Export SVG'))).bytes)).toContain('voltage = 2');

    await user.click('Open distance = 6, voltage = 2');
    await user.page.getByRole('application', { name: 'View of the field' }).waitFor();
    await user.tab('Results');
    expectShown(await user.read('Q'), exactCharge({ distance: 6, voltage: 2 }), 1e-3);
    expect(await user.saved()).toMatchObject({
      parameters: { distance: 6, voltage: 2 },
      sweep: { parameters: [{ from: 1.5, to: 7.5, count: 5 }, { values: [1, 2] }] },
    });
    await user.tab('Sweep');
    await user.sees('8 solved');
  });

  it("reopens the command line's sweep, cancels and resumes it, and knows when it is stale", async () => {
    const { folder, outfield } = workspace(wires());
    outfield('run', 'ball.outfield', '--sweep', 'distance=3:6:2');
    const user = await openWindow({ folder, args: ['ball.outfield'] });
    await user.click('Take that sweep');
    await user.sees('2 points: 2 solved');
    await user.pick('Sweep');
    await user.type('distance count', 41);
    await user.sees('41 points: 2 solved, 39 to do');
    await user.click('Resume the sweep');
    await user.click('Cancel the sweep');
    await user.click('Resume the sweep');
    await user.sees('41 points: 41 solved');
    await user.choose('Output', 'F');
    expect(await marksOf(user, 'F against distance')).toBe(82);

    await user.pick('Parameters');
    await user.type('Value of voltage', 3);
    await user.sees('Stale: the model has changed');
    await user.press('Control+z');
    await user.page.getByText('Stale').waitFor({ state: 'detached' });

    await user.menu('File', 'Save as');
    await user.type('File name', 'copy.outfield');
    await user.page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
    await expect
      .poll(() => existsSync(join(folder, 'copy.sweep', 'points', 'distance=6')), { timeout: 30_000 })
      .toBe(true);
  });
});
