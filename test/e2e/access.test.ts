import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow, seriousFaults } from '../support/e2e';
import { SPHERE } from '../support/formulas';
import { binaryStl, boxTriangles } from '../support/meshes';

describeWindow('access', () => {
  it.for(['Light', 'Dark'])('has no serious fault by axe, %s', async (theme) => {
    const user = await openWindow();
    writeFileSync(join(user.folder, 'cube.stl'), binaryStl(boxTriangles()));
    const faults = new Set();
    const check = async (...steps) => {
      for (const step of steps) {
        await step();
        for (const fault of await seriousFaults(user)) faults.add(fault);
      }
    };
    const dismissing = (open) => async () => {
      await check(open);
      await user.press('Escape');
    };
    await check(
      () => user.menu('View', `${theme} theme`),
      () => user.click(/Microstrip/).then(() => user.rest()),
      ...['board', 'Parameters', 'Exterior', 'Study', 'C', 'FR-4'].map((name) => () => user.pick(name)),
      () =>
        user.page.getByRole('group', { name: 'Conditions' }).getByRole('button', { name: 'strip' }).click(),
      () => user.type('Voltage', 'nothing').then(() => user.click('Solve')),
      () => user.press('Control+z').then(() => user.click('Line')),
      () => user.menu('Boundary', 'Fit an artificial').then(() => user.rest()),
      () =>
        user
          .click('Apply')
          .then(() => user.press('2'))
          .then(() => user.rest()),
      () => user.solve(),
      () =>
        user
          .click('Probe')
          .then(() => user.enter('0, 3'))
          .then(() => user.sees('Probes')),
      () =>
        user
          .click('Line plot')
          .then(() => user.enter('0, 0', '0, 5'))
          .then(() => user.rest()),
      () => user.tab('Log'),
      () =>
        user
          .pick('Study')
          .then(() => user.type('Relative error', 0.01))
          .then(() => user.tab(/Results/)),
    );
    for (const open of [
      () => user.click('File'),
      () => user.press('Control+k'),
      () => user.press('Control+e'),
      () => user.press('F1'),
      () => user.press('Control+o'),
    ])
      await dismissing(open)();
    await check(() =>
      user
        .press('Control+i')
        .then(() => user.click('cube.stl'))
        .then(() => user.sees(/cannot|True size/)),
    );
    await user.press('Escape');
    await user.press('Control+n');
    await check(() => user.sees('Save your changes?'));
    await user.click('Discard');
    await check(
      () =>
        user
          .click('Sphere')
          .then(() => user.click('Make a conductor'))
          .then(() => user.type('Voltage', 1)),
      () =>
        user
          .solve()
          .then(() => user.click('Cut-away'))
          .then(() => user.rest()),
    );
    expect([...faults]).toEqual([]);
  });

  it('builds and solves a model by keyboard alone', async () => {
    const user = await openWindow();
    const command = async (words) => {
      await user.press('Control+k');
      await user.page.getByPlaceholder('Find a command').and(user.page.locator(':focus')).waitFor();
      await user.enter(words);
    };
    const tabTo = async (control) => {
      await control.waitFor();
      for (
        let presses = 0;
        presses < 120 && !(await control.evaluate((element) => element === document.activeElement));
        presses++
      )
        await user.press('Tab');
    };
    await user.sees('Examples');
    await command('new 3d');
    await user.rest();
    await command('add a sphere');
    await user.sees('Body sphere1');
    await user.rest();
    await user.press('Escape');
    await tabTo(user.view);
    await user.press('ArrowLeft');
    await user.press('Space');
    await tabTo(user.page.getByRole('button', { name: 'Make a conductor' }));
    await user.press('Enter');
    await tabTo(user.field('Radius'));
    await user.enter('2 cm');
    await user.press('Control+Enter');
    expectShown(await user.read('C'), 0.02 * SPHERE, 0.01);
  });
});
