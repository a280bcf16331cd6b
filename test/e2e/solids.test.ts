import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { CUBE, SPHERE, torusCapacitance, twoSpheres } from '../support/formulas';
import { lacksGmsh } from '../support/programs';
import { body, box, capacitance, held, spatial, sphere } from '../support/projects';

describeWindow('the editor in space', () => {
  it('places two spheres at a distance that is a parameter, undoes, redoes, saves, reopens and solves', async () => {
    const user = await openWindow();
    await user.click(/New 3D model/);
    for (const volts of [1, 0]) {
      await user.click('Sphere');
      await user.click('Make a conductor');
      await user.type('Voltage', volts);
      await user.rest();
    }
    await user.pick('Parameters');
    await user.click('Add a parameter');
    await user.type('Value of p1', 3);
    await user.pick('sphere2');
    await user.type('Centre x', 'p1');
    await user.pick('Parameters');
    await user.type('Name of parameter 1', 'distance');
    await user.type('Value of distance', '0.25 cm');
    await user.press('Control+z');
    expect(await user.field('Value of distance').inputValue()).toBe('3');
    await user.press('Control+Shift+z');
    expect(await user.field('Value of distance').inputValue()).toBe('0.25 cm');
    expect((await user.saved()).bodies[1].shape.center).toEqual(['distance', 0, 0]);

    const reopen = async () => {
      await user.menu('File', 'Close the project');
      await user.click('untitled.outfield');
    };
    await reopen();
    await user.solve();
    const exact = twoSpheres(1e-3, 1e-3, 2.5e-3);
    expectShown(await user.read('C, Maxwell form'), exact, 0.01);
    const [[own, mutual]] = exact;
    const { values } = await user.read('C, mutual form');
    expect([values[0][0] / (own + mutual), values[0][1] / -mutual]).toEqual([
      expect.closeTo(1, 2),
      expect.closeTo(1, 2),
    ]);

    await reopen();
    await user.page.getByRole('application', { name: 'View of the field' }).waitFor();
    expectShown(await user.read('C, Maxwell form'), exact, 0.01);
    await user.pick('Parameters');
    await user.type('Value of distance', 4);
    await user.sees('Stale: the model has changed');
    await user.saved();
    await reopen();
    await user.tab(/Results/);
    await user.sees('Stale: the model has changed');
  });

  it('revolves a profile to a torus', async () => {
    const user = await openWindow();
    await user.click(/New 3D model/);
    await user.menu('Sketch', 'Sketch in the xz plane');
    await user.click('Circle');
    await user.enter('3, 1', '1');
    await user.click('Revolve');
    await user.click('Apply');
    await user.click('Make a conductor');
    await user.click('Edit the profile');
    await user.rest();
    await user.dragBetween(await user.spotOfPoint(3, 1), await user.spotOfPoint(2, 1));
    await user.click('Close');
    await user.solve();
    expectShown(await user.read('C'), torusCapacitance(2e-3, 1e-3), 0.01);
  });

  it.skipIf(lacksGmsh())('extrudes, sketches a patch on a face, and previews a boolean', async () => {
    const user = await openWindow();
    await user.click(/New 3D model/);
    await user.menu('Sketch', 'Sketch in the yz plane');
    await user.click('Rectangle');
    await user.enter('-1, -1', '1, 1');
    await user.click('Extrude');
    await user.type('Height', 3);
    await user.click('Apply');
    await user.rest();
    await user.click('Box');
    await user.type('Lowest corner x', -1);
    await user.type('Highest corner x', 2);
    for (const [corner, value] of [
      ['Lowest', -2],
      ['Highest', 2],
    ])
      for (const axis of 'yz') await user.type(`${corner} corner ${axis}`, value);
    await user.pick('extrude1');
    await user.pick('box1', true);
    await user.menu('Boolean', 'Difference');
    await user.choose('Operation', 'Intersection');
    await user.rest();
    await user.click('Apply');
    await user.click('Make a conductor');
    await user.rest();
    await user.press('9');
    await user.clickAt(0.1, 0.1);
    await user.click('Sketch on a face');
    await user.click('Circle');
    await user.enter('1, 0', '0.5');
    await user.click('Patch');
    await user.sees('Face extrude1.patch1');
    await user.menu('Add to outputs', 'Charge');
    await user.pick('extrude1');
    await user.type('Voltage', 1);
    await user.solve();
    expectShown(await user.read('C'), 2e-3 * CUBE * SPHERE, 0.01);
    // A face has a sixth of the charge, and the patch a fifth of its area, where the charge is thinnest.
    const share = (await user.read('charge')).values[0][0] / (2e-3 * CUBE * SPHERE);
    expect(share).toBeGreaterThan(0.5 * (Math.PI / 16 / 6));
    expect(share).toBeLessThan(Math.PI / 16 / 6);
  });

  it('moves by gizmo in one undo entry, and mirrors, repeats, hides and fits a boundary', async () => {
    const user = await openWindow({
      project: spatial([body('a', box([1, -1, -1], [3, 1, 1]))], [held('a')], [capacitance]),
    });
    await user.press('7');
    await user.clickAt(0.2, 0.2);
    await user.press('g');
    await user.dragBetween(await user.spot(0.09, 0), await user.spot(0.4, 0));
    const { min, max } = (await user.saved()).bodies[0].shape;
    expect([min[0] > 1.3, max[0] - min[0], min.slice(1)]).toEqual([true, expect.closeTo(2, 9), [-1, -1]]);
    await user.press('Control+z');
    expect((await user.saved()).bodies[0].shape).toEqual(box([1, -1, -1], [3, 1, 1]));

    await user.menu('Copy', 'Mirror');
    await user.click('Apply');
    await user.menu('Copy', 'Linear array');
    await user.type('Step x', -3);
    await user.click('Apply');
    await user.rest();
    await user.pick('Project');
    await user.sees('The model is 12 × 2 × 2 m.');
    await user.pick('a');
    await user.menu('Boundary', 'Fit an artificial boundary');
    await user.choose('Shape', 'Offset hull');
    await user.click('Apply');
    await user.sees('The artificial boundary leaves "a2" outside.');
    await user.pick('a');
    await user.press('i');
    await user.press('0');
    expect(await user.saved()).toMatchObject({
      figure: { hidden: ['a2'] },
      physics: { conditions: [{ on: 'a' }, { on: 'a2' }] },
    });
  });

  it.skipIf(lacksGmsh())('solves a sphere within a fitted box', async () => {
    const user = await openWindow({
      project: spatial([body('a', sphere(1, [5, 0, 0]))], [held('a')], [capacitance]),
    });
    await user.menu('Boundary', 'Fit an artificial boundary');
    await user.choose('Shape', 'Box');
    await user.click('Apply');
    await user.press('2');
    await user.press('x');
    await user.rest();
    expect(
      Number(
        await user.page
          .getByRole('row', { name: /Interior tetrahedra/ })
          .locator('td')
          .innerText(),
      ),
    ).toBeGreaterThan(50);
    await user.solve();
    expectShown(await user.read('C'), SPHERE, 0.01);
    await user.press('2');
    await user.rest();
  });

  it('floods, refines, deletes, fills and names cells of the mesh', async () => {
    const user = await openWindow({
      project: spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance]),
    });
    const count = async (name) => {
      await user.rest();
      const row = user.page.getByRole('row', { name });
      return (await row.count()) && Number(await row.locator('td').innerText());
    };
    await user.press('2');
    await user.press('7');
    const all = await count(/Boundary triangles/);
    await user.click('Flood');
    await user.clickAt(0.1, 0.2);
    expect(await count(/Selected/)).toBe(all / 6);
    await user.click('Refine');
    expect(await count(/Boundary triangles/)).toBeGreaterThan(all);
    await user.press('Control+z');
    await user.rest();
    await user.click('Box');
    await user.dragBetween(await user.spot(-0.6, 0.49), await user.spot(0.6, -0.49));
    expect(await count(/Selected/)).toBe(all / 6);
    await user.click('Delete');
    await user.click('Turn into a mesh');
    await expect.poll(() => count(/Open edges/), { timeout: 30_000 }).toBeGreaterThan(3);
    await user.click('Fill holes');
    await expect.poll(() => count(/Open edges/), { timeout: 30_000 }).toBe(0);
    await user.click('Flood');
    await user.clickAt(0.1, 0.2);
    await user.click('Name');
    await user.enter('lid');
    await user.rest();
    await user.click('Flip edge');
    await user.clickAt(0.11, 0.1);
    await user.rest();
    const mesh = await user.download(() => user.click('.msh'));
    expect(mesh.bytes.toString()).toMatch(/"a\.lid"/);
    await user.click('Move vertex');
    await user.clickAt(0.3, 0.3);
    await user.type('Vertex y', -0.2);
    await user.click('Move the vertex');
    await user.rest();
    await user.pick('Project');
    await user.sees('The model is 1 × 1.2 × 1 m.');
    await user.press('Control+z');
    await user.solve();
    expectShown(await user.read('C'), CUBE * SPHERE, 0.01);
    await user.press('2');
    await user.rest();
  });
});
