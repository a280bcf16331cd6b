import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspace } from '../support/command-line';
import { describeWindow, openWindow, seriousFaults } from '../support/e2e';
import { layer, line, peak } from '../support/line-models';

const beam = line(
  'beam',
  [layer('beam', 0, 3000, { bendingStiffness: '4e6 * (1 - x / 6000)^3' })],
  [
    { type: 'clamped', on: 'beam.left' },
    { type: 'pinned', on: 'beam.right' },
    { type: 'load', on: 'beam', value: '-5000 * (1 + sin(x / 200))' },
  ],
  [peak('sag', 'deflection')],
  { lengthUnit: 'mm' },
);

it('compares the methods of a line on the command line', () => {
  const { folder, outfield, read } = workspace(beam);
  const methods = ['--method', 'interior=hermite', '--method', 'interior=tau'];
  const { stdout, status } = outfield('compare', 'ball.outfield', '--levels', '4', ...methods);
  expect(status).toBe(0);
  expect(stdout).toMatch(/hermite {2}\(rate (3\.9|4\.0)\d in h\)\n.*error +condition +limit\n/);
  expect(readdirSync(join(folder, 'ball.comparison')).toSorted()).toEqual([
    'comparison.csv',
    'comparison.json',
    'differences.csv',
  ]);
  expect(read('comparison.csv', 'ball.comparison')).toMatch(/^method,.*,condition,limit\r\n/);
});

describeWindow('a comparison on a line', () => {
  it(
    'shows that rounding spoils standard elements, and not integrated ones',
    { timeout: 200_000 },
    async () => {
      const user = await openWindow({ project: beam });
      await user.menu('Results', 'Compare methods');
      await user.click('Compare');
      const table = user.page.getByRole('table', { name: 'Finest runs' });
      await table.waitFor({ timeout: 150_000 });
      const rows = await Promise.all(
        (await table.locator('tbody tr').all()).map((row) => row.locator('td').allInnerTexts()),
      );
      expect(rows).toHaveLength(7);
      const [integrated, , standard] = rows.map(([, error, limit, condition]) => ({
        error: +error,
        limit,
        condition: +condition,
      }));
      expect(integrated.error).toBeLessThan(1e-13);
      expect(integrated.condition).toBeLessThan(1000);
      expect(standard.error).toBeGreaterThan(1e-9);
      expect(standard.condition).toBeGreaterThan(1e11);
      expect(standard.limit).toBe('rounding');
      await user.sees('Condition number against unknowns');
      await table.getByRole('button', { name: 'hermite', exact: true }).click();
      await user.page.getByRole('img', { name: /Difference: hermite/ }).waitFor();
      expect(await seriousFaults(user)).toEqual([]);
    },
  );
});
