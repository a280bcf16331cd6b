import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWindow, openWindow } from '../support/e2e';
import { during, eddies, metal, output, stranded } from '../support/eddies';
import { scratchFolder } from '../support/meshes';
import { body, circle } from '../support/projects';

describeWindow('the inspector and its commands', () => {
  it('plots a waveform from its linked file, and names the fault of another', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'pulse.csv'), 't (ms),I (kA)\n0,0\n1,7\n2,0\n');
    writeFileSync(join(folder, 'volts.csv'), 't (ms),U (V)\n0,0\n1,7\n');
    const project = eddies(
      'planar',
      [metal('bar', circle(1)), body('go', circle(1, [3, 0])), body('back', circle(1, [-3, 0]))],
      during(0.002),
      [output('loss')],
      { coils: [stranded('go', { csv: 'pulse.csv' }), stranded('back', { csv: 'volts.csv' })] },
    );
    const user = await openWindow({ folder, project });
    const plot = user.inspector.getByRole('img', { name: 'Current in time' });
    await user.pick('go');
    await plot.waitFor();
    expect(await plot.textContent()).toMatch(/Current \(kA\)/);
    await user.pick('back');
    expect(await user.inspector.getByRole('alert').innerText()).toMatch(
      /^"volts.csv": line 1: the values are in V/,
    );
    expect(await plot.count()).toBe(0);
  });

  it('imports by its shortcut only where a mesh can go', async () => {
    const user = await openWindow();
    const picker = user.field('File name');
    for (const item of ['New layered wall', 'New tree of tubes']) {
      await user.menu('File', item);
      await user.pick('Project');
      await user.press('Control+i');
      // Behind a dialog, this would do nothing.
      await user.pick(/^Study/);
      await user.field('Relative error').waitFor();
      expect(await picker.count()).toBe(0);
    }
    await user.menu('File', 'New planar model');
    await user.sees('Draw or import a body.');
    await user.press('Control+i');
    await picker.waitFor();
  });
});
