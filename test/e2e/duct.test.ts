import { expect, it } from 'vitest';
import { describeWindow, openWindow, pixelsOf } from '../support/e2e';
import { relativeError } from '../support/projects';

describeWindow('a duct', () => {
  it('draws a box, marks a face open, and plays a pulse that leaves by it', async () => {
    const user = await openWindow();
    const { page } = user;
    await user.click(/New 3D model/);
    await user.choose('Physics', 'Acoustics');
    await user.pick(/^Study/);
    await page.getByRole('radiogroup', { name: 'Kind of study' }).getByText('Transient').click();
    await user.type('End', '200 us');
    await user.type('Instants', 20);
    await user.type('Relative error', 0.01);
    await user.click('Box');
    for (const [axis, length] of Object.entries({ x: 30, y: 8, z: 6 })) {
      await user.type(`Lowest corner ${axis}`, 0);
      await user.type(`Highest corner ${axis}`, length);
    }
    await user.click('Fit the view');
    await user.click('Parts of box1');
    await user.pick('xmax');
    await user.click('Make it open');
    await user.pick('xmin');
    await user.click('Give a pressure');
    await user.type('Value', 'exp(-((t - 50 us) / (14 us))^2)');
    await user.solve();

    // All of a plane wave leaves: the area times ∫p² dt / ρc.
    await user.tab('History');
    const plot = page.getByRole('group', { name: 'radiatedEnergy against time' });
    const { bytes } = await user.download(() => plot.getByRole('button', { name: 'Export CSV' }).click());
    const last = String(bytes).trim().split('\r\n').at(-1).split(',').map(Number);
    expect(relativeError(last[1], (48e-6 * 14e-6 * Math.sqrt(Math.PI / 2)) / (1.21 * 343))).toBeLessThan(
      0.01,
    );

    // In the middle of the duct, and beyond its end.
    const areRedAt = async (instant) => {
      await page.getByRole('slider', { name: 'Time' }).press('Home');
      for (let k = 1; k < instant; k++) await user.press('.');
      await timeline.getByText(`${instant} of 20`).waitFor();
      await user.rest();
      const { pixels } = await pixelsOf(page, await user.view.screenshot(), [
        [0.28, 0.55],
        [0.66, 0.58],
      ]);
      return pixels.map(([red, , blue]) => red - blue > 25);
    };
    const timeline = page.getByRole('group', { name: 'Timeline' });
    expect(await areRedAt(9)).toEqual([true, false]);
    expect(await areRedAt(16)).toEqual([false, true]);
    await user.click('Play or pause');
    await expect.poll(() => timeline.innerText(), { timeout: 60_000, interval: 30 }).not.toMatch(/16 of 20/);
  });
});
