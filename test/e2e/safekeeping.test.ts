import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { childrenOf, describeWindow, expectShown, openWindow } from '../support/e2e';
import { SPHERE } from '../support/formulas';
import { body, box, capacitance, held, spatial, sphere } from '../support/projects';

const cube = spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance]);

describeWindow('keeping work safe', () => {
  it('takes a file name that is entered before the folder is listed', async () => {
    const user = await openWindow({ project: cube });
    writeFileSync(join(user.folder, 'other.outfield'), JSON.stringify({ ...cube, title: 'Other' }));
    let release;
    const entered = new Promise((resolve) => (release = resolve));
    await user.page.route('**/api/browse', (route) => entered.then(() => route.continue()).catch(() => {}));
    await user.press('Control+o');
    await user.field('File name').fill('other.outfield');
    await user.press('Enter');
    release();
    const title = user.page.getByRole('heading', { level: 1 });
    await expect.poll(() => title.innerText(), { timeout: 30_000 }).toBe('Other');
  });

  it.skipIf(process.platform === 'win32')(
    'loses nothing when the solver is cancelled or killed',
    async () => {
      const user = await openWindow({ project: { ...cube, bodies: [body('a', sphere(1))] } });
      await user.solve();
      await user.pick('Study');
      await user.type('Relative error', '1e-8');
      await user.tab(/Checklist/);
      await user.sees('Ready to solve');
      const idle = childrenOf(user.app);
      await user.tab('Convergence');
      await user.click('Solve');
      await user.page
        .getByRole('img', { name: 'Convergence' })
        .locator('circle')
        .first()
        .waitFor({ timeout: 60_000 });
      await user.click('Cancel');
      await user.tab(/Results/);
      await user.sees('Cancelled');
      await expect.poll(() => childrenOf(user.app), { timeout: 20_000 }).toEqual(idle);

      await user.click('Solve');
      await user.sees(/Pass 1: (assembling|solving)/);
      process.kill(
        childrenOf(user.app).find((pid) => !idle.includes(pid)),
        'SIGKILL',
      );
      await user.sees('The solver stopped unexpectedly');
      expect(await user.field('Relative error').inputValue()).toBe('1e-8');
      await user.press('Control+z');
      await user.page.getByText('Stale:').waitFor({ state: 'detached' });
      expectShown(await user.read('C'), SPHERE, 0.01);
    },
  );

  it('recovers unsaved edits after the app is killed', async () => {
    const first = await openWindow({ project: cube });
    await first.pick('a');
    await first.type('Voltage', '3 kV');
    await first.click('Sphere');
    await first.rest();
    await first.app.stop('SIGKILL');
    await first.page.close();

    const second = await openWindow({ folder: first.folder, args: ['model.outfield'] });
    await second.click('Recover');
    await second.sees('(edited)');
    expect(await second.saved('model')).toMatchObject({
      bodies: [{ name: 'a' }, { name: 'sphere1' }],
      physics: { conditions: [{ voltage: '3 kV' }] },
    });
    await second.menu('File', 'Close the project');
    await second.sees('Examples');
    await expect.poll(() => second.page.getByRole('button', { name: 'Recover' }).count()).toBe(0);
  });

  it('asks before discarding edits, and before replacing a file that changed on disk', async () => {
    const user = await openWindow({ project: cube });
    const path = join(user.folder, 'model.outfield');
    await user.type('Title', 'Mine');
    await user.menu('File', 'New planar model');
    await user.click('Go back');
    expect(await user.field('Title').inputValue()).toBe('Mine');

    writeFileSync(path, JSON.stringify({ ...cube, title: 'Theirs' }));
    await user.sees('has changed on disk');
    await user.press('Control+s');
    await user.sees('Replace the file?');
    await user.click('Go back');
    expect(readFileSync(path, 'utf8')).toMatch('Theirs');
    await user.click('Reload, and drop my changes');
    await user.page.getByRole('heading', { name: 'Theirs', exact: true }).waitFor();
  });
});
