import { expect, it } from 'vitest';
import { describeWindow, openWindow } from '../support/e2e';
import { imported, paperMesh } from '../support/polyhedra';
import { given, substance, transport, uAt } from '../support/projects';

describeWindow('polyhedra', () => {
  it('are counted, selected whole at a cut, and merged', async () => {
    const cubes = substance(
      'a',
      imported(paperMesh(1 / 4), (cell) => Math.floor(cell / 24)),
    );
    const user = await openWindow({
      project: transport([cubes], [given('a', 'x')], [uAt([[0.3, 0.4, 0.6]])], {
        space: '3d',
        physics: { exterior: false },
        method: { interior: 'polyhedral' },
        mesh: {},
        figure: { clip: { axis: 'y', at: 0.7 } },
      }),
    });
    const count = async (name) => {
      await user.rest();
      return Number(await user.page.getByRole('row', { name }).locator('td').innerText());
    };
    await user.press('2');
    await user.press('7');
    expect(await count(/Polyhedra/)).toBe(8);
    await user.clickAt(0.1, 0.1);
    expect(await count(/Selected/)).toBe(24);
    await user.page.keyboard.down('Shift');
    await user.clickAt(-0.1, 0.1);
    await user.page.keyboard.up('Shift');
    expect(await count(/Selected/)).toBe(48);
    await user.click('Merge into one polyhedron');
    await expect.poll(() => count(/Polyhedra/), { timeout: 30_000 }).toBe(7);
  });
});
