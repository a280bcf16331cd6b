import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { sphereOverGround } from '../support/formulas';
import { lacksGmsh } from '../support/programs';
import { body, capacitance, even, held, odd, spatial, sphere } from '../support/projects';

describeWindow('symmetry planes', () => {
  it.skipIf(lacksGmsh())(
    'adds, edits and removes planes, and solves half of one sphere for a pair',
    async () => {
      const project = spatial([body('a', sphere(1, [2, 0, 0]))], [held('a')], [capacitance]);
      const user = await openWindow({ project });
      await user.pick(/^Exterior/);
      for (let count = 0; count < 3; count++) await user.click('Add a symmetry plane');
      await user.click('Remove symmetry plane 3');
      const first = user.inspector.getByRole('group', { name: 'Symmetry plane 1' });
      await first.getByRole('combobox', { name: 'Parity' }).selectOption({ label: 'Odd' });
      await first.getByRole('textbox', { name: 'Point x' }).fill('0.5');
      await user.press('Tab');
      expect((await user.saved()).physics.symmetryPlanes).toEqual([
        odd([1, 0, 0], [0.5, 0, 0]),
        even([0, 1, 0]),
      ]);
      await user.solve();
      expectShown(await user.read(/^C/), sphereOverGround(1, 1.5), 0.01);
    },
  );
});
