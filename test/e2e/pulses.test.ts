import { expect, it } from 'vitest';
import { largest } from '../../src-core/algebra/collections';
import { modulus } from '../../src-core/algebra/complex';
import { describeWindow, openWindow, pixelsOf, seriousFaults } from '../support/e2e';
import { partialWaves } from '../support/partial-waves';
import { relativeError } from '../support/projects';
import { ricker } from '../support/waves-in-time';
import { exportedVideo } from '../support/video';

const [SPEED, RADIUS, FREQUENCY, INSTANTS] = [343, 0.002, 20_000, 20];

const rowsOf = ({ bytes }) =>
  String(bytes)
    .trim()
    .split('\r\n')
    .slice(1)
    .map((row) =>
      row
        .replace(/"[^"]*"/g, 'point')
        .split(',')
        .map(Number),
    );

describeWindow('waves in time', () => {
  it('sends a pulse at a soft post, plays it, and exports its spectrum and a video', async () => {
    const user = await openWindow();
    const { page } = user;
    const faults = [];
    const check = async () => faults.push(...(await seriousFaults(user)));
    await user.click(/New planar model/);
    await user.rest();
    await user.choose('Physics', 'Acoustics');
    await user.press('c');
    await user.enter('0, 0', '2');
    await user.press('Escape');
    await user.pick('circle1');
    await user.click('Make it soft');
    await user.menu('Boundary', 'Draw an artificial boundary');
    await user.enter('0, 0', '4');
    await user.pick(/^Exterior/);
    await page.getByRole('checkbox', { name: 'Plane wave' }).check();
    await user.rest();
    await user.pick(/^Study/);
    await page.getByRole('radiogroup', { name: 'Kind of study' }).getByText('Transient').click();
    await user.sees('Set aside: the output "far".');
    await user.type('End', '160 us');
    await user.type('Instants', INSTANTS);
    await user.type('Relative error', 0.01);
    await user.choose('Time scheme', 'Radau IIA, fifth order');

    await user.pick(/^Exterior/);
    await user.menu('Amplitude: ready pulses', 'Ricker');
    await user.type('Frequency', FREQUENCY);
    await user.type('Centre', '20 us');
    await user.sees('It has already reached the model at t = 0');
    await check();
    await user.click('Delay it');
    await page.getByText('It has already reached').waitFor({ state: 'detached' });
    expect(await user.field('Centre').last().inputValue()).toBe('70 us');
    await user.pick(/^probe/);
    await user.type('Point 1 y', -6);
    await user.solve();

    const exactAt = (k) => partialWaves(2, k, RADIUS, 'soft').at(0.006, Math.PI);
    const pulse = ricker(SPEED, (2 * Math.PI * FREQUENCY) / SPEED, SPEED * 70e-6);
    await user.tab('History');
    await page.getByRole('img', { name: 'energy against time', exact: true }).waitFor();
    const exported = async (name) =>
      rowsOf(
        await user.download(() =>
          page.getByRole('group', { name }).getByRole('button', { name: 'Export CSV' }).click(),
        ),
      );
    const history = await exported('probe against time');
    const exact = pulse.answers(
      history.map(([time]) => time),
      (k) => [exactAt(k)],
    );
    expect(
      relativeError(
        history.map((row) => row[2]),
        exact.flat(),
      ),
    ).toBeLessThan(0.01);
    await page.getByRole('radiogroup', { name: 'View of probe' }).getByText('Spectrum').click();
    const spectrum = await exported('Spectrum of probe');
    const inBand = spectrum.filter(([frequency]) => frequency > 7500 && frequency < 45_000);
    const wanted = inBand.map(([frequency]) => {
      const k = (2 * Math.PI * frequency) / SPEED;
      return (modulus(exactAt(k)) * modulus(pulse.spectrum(k))) / SPEED;
    });
    expect(largest(inBand.map(([, size], k) => Math.abs(size - wanted[k]))) / largest(wanted)).toBeLessThan(
      0.02,
    );
    await check();

    const timeline = page.getByRole('group', { name: 'Timeline' });
    const legend = () =>
      page.locator('canvas.overlay').evaluate((canvas) =>
        canvas
          .getContext('2d')
          .getImageData(canvas.width - 120, 0, 120, canvas.height)
          .data.join(),
      );
    // Upstream, within the artificial boundary and beyond it: 1 where the view is red, and −1 where it is blue.
    const signs = async () => {
      const { pixels } = await pixelsOf(page, await user.view.screenshot(), [
        [0.42, 0.77],
        [0.42, 0.88],
      ]);
      return pixels.map(([red, , blue]) => (Math.abs(red - blue) > 25 ? Math.sign(red - blue) : 0));
    };
    const firstLegend = await legend();
    await timeline.getByText('56 µs').waitFor();
    expect(await signs()).toEqual([1, 1]);
    await user.click('Play or pause');
    await expect.poll(() => timeline.innerText(), { timeout: 60_000, interval: 30 }).toMatch(/\b1\d of 20/);
    await user.press('k');
    await page.getByRole('slider', { name: 'Time' }).press('Home');
    for (let k = 1; k < 9; k++) await user.press('.');
    await timeline.getByText('72 µs').waitFor();
    await user.rest();
    expect([await signs(), (await legend()) === firstLegend]).toEqual([[-1, -1], true]);

    const { width, stamps } = await exportedVideo(user);
    expect([width, stamps.length, stamps.at(-1)]).toEqual([640, INSTANTS, 3.8]);
    expect(faults).toEqual([]);
  });
});
