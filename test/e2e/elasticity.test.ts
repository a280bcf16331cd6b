import { expect, it } from 'vitest';
import { describeWindow, openWindow, seriousFaults } from '../support/e2e';

describeWindow('elasticity', () => {
  it('draws a plate with a hole, marks a macro-element round it, and reads the peak on the deformed shape', async () => {
    const user = await openWindow();
    const pickFace = async (x, y) => {
      await user.pick('Project');
      await user.clickPoint(x, y);
    };
    await user.click(/New planar model/);
    await user.choose('Physics', 'Elasticity');
    await user.drawRectangle('plate', '-40, -20', '40, 20');
    await user.choose('Material', 'Structural steel');
    await user.click('Circle');
    await user.enter('0, 0', '2, 0');
    await user.press('Escape');
    await user.pick(/^circle1/);
    await user.click('Make it a hole');
    await user.drawRectangle('region', '-8, -8', '8, 8');
    await user.click('Mark as a macro-element');
    await user.sees('It is solved on a fine mesh of its own surface');
    await user.press('Control+z');
    await user.sees('"region" needs a material');
    await user.click('Macro');
    await user.sees('It is solved on a fine mesh of its own surface');

    await user.click('Fit the view');
    await user.rest();
    await pickFace(40, 5);
    await user.click('Add a traction');
    await user.sees(/^"plate", "region" are free to move along x and y/);
    for (const [x, y, axis] of [
      [-40, 5, 'x'],
      [20, -20, 'y'],
    ]) {
      await pickFace(x, y);
      await user.click('Fix');
      await user.choose('Only along', axis);
    }
    await user.sees('Ready to solve.');
    expect(await seriousFaults(user)).toEqual([]);
    await user.solve();
    // Kirsch's factor of 3 is 1% higher in a strip that is ten holes wide.
    const { values, estimate } = await user.read(/^peak, at /);
    expect(estimate).toBeLessThan(0.01);
    expect(Math.abs(values[0][0] / 3e6 - 1.01)).toBeLessThan(0.005);

    // The bar stretches by σ/E: about 4.8e-6, and so by nearly a twentieth of its length when magnified.
    expect(await user.field('Magnification').getAttribute('placeholder')).toBe('Automatic: 10000');
    await user.type('Magnification', 20000);
    await user.rest();
    const stretched = 1 + 20000 * (1e6 / 210e9);
    const coordinates = async (spot) => {
      await user.page.mouse.move(...spot);
      await user.page.evaluate(() => new Promise(requestAnimationFrame));
      return (await user.page.locator('.coordinates').innerText()).split(',').map(Number);
    };
    const spot = await user.spot(0.25, 0.05);
    const [material] = await coordinates(spot);
    await user.sees(/^Von Mises stress ≈ (99\d kPa|1(\.0\d)? MPa)/);
    await user.click('Deformed');
    await user.rest();
    const [drawn] = await coordinates(spot);
    expect((drawn + 40) / (material + 40)).toBeCloseTo(stretched, 2);
    await user.page.getByRole('checkbox', { name: 'Deformed' }).check();
    expect(await seriousFaults(user)).toEqual([]);

    const { bodies, figure } = await user.saved();
    expect(bodies.map(({ name, method }) => [name, method?.interior])).toEqual([
      ['plate', undefined],
      ['region', 'macro-element'],
      ['circle1', undefined],
    ]);
    expect(figure).toMatchObject({ deformed: true, magnification: 20000 });
  });
});
