import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow, seriousFaults } from '../support/e2e';
import { solveTasks } from '../support/jobs';
import { body, circle } from '../support/projects';
import { on, scattering, sound, waveAlong } from '../support/sound';
import { exactCharge, wires } from '../support/sweeps';

/** Gives the job's folder, unpacked where a user would have copied it back to. */
async function exported(user, what) {
  await user.menu('Results', 'Export a cluster job');
  await user.sees(what);
  const { name, bytes } = await user.download(() => user.click('Export'));
  await user.sees(`unzip ${name}`);
  expect(await seriousFaults(user)).toEqual([]);
  await user.click('Done');
  for (const [file, content] of Object.entries(unzipSync(bytes))) {
    mkdirSync(dirname(join(user.folder, 'back', file)), { recursive: true });
    writeFileSync(join(user.folder, 'back', file), content);
  }
  return join(user.folder, 'back', name.replace(/\.zip$/, ''));
}

async function openResults(user, job) {
  await user.menu('Results', 'Open a cluster job');
  await user.type('File name', join(job, 'project.outfield'));
  await user.click('Open');
}

describeWindow('cluster jobs', () => {
  it('exports a sweep, and shows its results with the model that they fit', async () => {
    const project = wires([{ name: 'distance', values: [3, 4, 6] }], { title: 'Fils "é" $(id)' });
    const user = await openWindow({ project });
    await user.pick('Sweep');
    const job = await exported(user, '3 points');
    await solveTasks(job, [0, 2]);
    await openResults(user, job);
    await user.sees('3 points: 2 solved, 1 to do');
    expect(existsSync(join(user.folder, 'model.sweep', 'sweep.csv'))).toBe(true);

    await user.pick('Parameters');
    await user.type('Value of voltage', 3);
    await openResults(user, job);
    await user.sees('an earlier state of this one');
    await user.click('Open');
    await user.click('Discard');
    await user.page.getByText('(edited)').waitFor({ state: 'detached' });
    await user.click('Open distance = 6');
    await user.page.getByRole('application', { name: 'View of the field' }).waitFor();
    await user.tab('Results');
    expectShown(await user.read('Q'), exactCharge({ distance: 6, voltage: 1 }), 1e-3);
  });

  it('exports frequencies, and shows them once all are there', async () => {
    const [rod, hard] = [body('rod', circle(1)), on('hard', 'rod')];
    const project = sound('planar', [1, 2], [rod], [hard], waveAlong([1, 0]), [scattering], {
      accuracy: 0.01,
    });
    const user = await openWindow({ project });
    const job = await exported(user, '2 frequencies');
    await solveTasks(job, [1]);
    await openResults(user, job);
    await user.sees('no results to show yet (2 frequencies: 1 solved, 1 not submitted)');
    await solveTasks(job, [0]);
    await openResults(user, job);
    await user.page.getByRole('application', { name: 'View of the field' }).waitFor();
    await user.rest();
    expect(
      await user.page
        .getByRole('img', { name: /^scattering/ })
        .locator('circle')
        .count(),
    ).toBe(2);
    await expect
      .poll(() => existsSync(join(user.folder, 'model.results', 'scattering.csv')), { timeout: 60_000 })
      .toBe(true);
  });
});
