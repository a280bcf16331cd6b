import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readResults } from '../../src-main/files/stored-results';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import {
  BOUND_BY_PERMISSIONS,
  contentsOf,
  HUNGRY,
  lacksPermissions,
  makeReadOnly,
  withFault,
} from '../support/faults';
import { scratchFolder } from '../support/meshes';
import { exactCharge, wires } from '../support/sweeps';

const underFault = (fault) => ['env', ...Object.entries(withFault(fault)).map((pair) => pair.join('='))];
const expectCharge = async (user, voltage) =>
  expectShown(await user.read('Q'), exactCharge({ distance: 4, voltage }), 1e-3);

async function setVoltage(user, voltage) {
  await user.pick('a');
  await user.type('Voltage', voltage);
  await user.rest();
}

describeWindow('faults', () => {
  describe.skipIf(process.platform !== 'linux')('of the disk and of memory', () => {
    it.skipIf(lacksPermissions())(
      'keeps a solve that its read-only folder cannot take, for Save as',
      async () => {
        const folder = scratchFolder();
        const locked = join(folder, 'locked');
        mkdirSync(locked);
        writeFileSync(join(locked, 'model.outfield'), JSON.stringify(wires()));
        const [mend, before] = [makeReadOnly(locked), contentsOf(locked)];
        const user = await openWindow({
          folder,
          args: ['locked/model.outfield'],
          prefix: BOUND_BY_PERMISSIONS,
        });
        await user.solve();
        await user.sees(/results are not: cannot write to ".*model.results": permission is denied/);
        await expectCharge(user, 1);
        await user.tab('Log');
        expect(await user.page.getByRole('tabpanel').innerText()).toMatch(
          /results cannot be stored beside the project[^]*Solved/,
        );
        await user.press('Control+s');
        await user.sees(/cannot write ".*model.outfield": permission is denied/);

        await user.menu('File', 'Close the project');
        await user.sees('Keep the results?');
        await user.click('Save as…');
        await user.type('File name', join(folder, 'rescued.outfield'));
        await user.page.getByRole('dialog').getByRole('button', { name: 'Save', exact: true }).click();
        await user.sees('Examples');
        expect(readResults(join(folder, 'rescued.results')).results.outputs).toHaveProperty('Q');
        mend();
        expect(contentsOf(locked)).toEqual(before);
      },
    );

    it('keeps the last results when the disk fills up, and stores the new ones at the next Save', async () => {
      const fault = { kind: 'once', where: '^openSync.*solution.bin', at: 2 };
      const user = await openWindow({ project: wires(), prefix: underFault(fault) });
      const results = join(user.folder, 'model.results');
      await user.solve();
      const [before, charge] = [contentsOf(results), readResults(results).results.outputs.Q.value];
      await setVoltage(user, 2);
      await user.saved();
      await user.solve();
      await user.sees(/results are not: .*the disk is full/);
      await expectCharge(user, 2);
      expect(contentsOf(results)).toEqual(before);
      await user.saved();
      await expect
        .poll(() => readResults(results).results.outputs.Q.value / charge, { timeout: 30_000 })
        .toBeCloseTo(2, 6);
    });

    it('offers the unsaved edit, beside a whole project, after a kill in the middle of a save', async () => {
      const folder = scratchFolder();
      const fault = { kind: 'kill', where: '^renameSync.*model.outfield$' };
      const first = await openWindow({ folder, project: wires(), prefix: underFault(fault) });
      const before = readFileSync(join(folder, 'model.outfield'), 'utf8');
      await setVoltage(first, 3);
      await first.press('Control+s');
      await first.sees('server does not answer');
      expect(readFileSync(join(folder, 'model.outfield'), 'utf8')).toBe(before);
      expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toHaveLength(1);
      await first.page.close();

      const second = await openWindow({ folder, args: ['model.outfield'] });
      await second.click('Recover');
      await second.sees('(edited)');
      expect((await second.saved('model')).physics.conditions[0].voltage).toBe(3);
      expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    });

    it('says that the solver ran out of memory, and then solves a smaller model', async () => {
      const project = { ...HUNGRY.native.project, parameters: { size: 4e-4 }, mesh: { size: 'size' } };
      const user = await openWindow({ project, prefix: HUNGRY.native.prefix });
      await user.click('Solve');
      await user.page.getByText('The solver ran out of memory').first().waitFor({ timeout: 120_000 });
      expect(existsSync(join(user.folder, 'model.results'))).toBe(false);
      await user.pick('Parameters');
      await user.type('Value of size', 0.5);
      await user.solve();
      expect((await user.read('Q')).values[0][0]).toBeGreaterThan(0);
    });
  });
});
