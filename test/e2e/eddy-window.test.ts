import { unzipSync } from 'fflate';
import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from 'mediabunny';
import { expect, it } from 'vitest';
import { describeWindow, openWindow, seriousFaults } from '../support/e2e';
import { relativeError } from '../support/projects';

const MU0 = 4e-7 * Math.PI;

function tableOf({ bytes }) {
  const [header, ...rows] = String(bytes).trim().split('\r\n');
  // A point's label holds a comma.
  const cellsOf = (row) => row.replace(/"[^"]*"/g, 'point').split(',');
  return (name) =>
    rows.map((row) => Number(cellsOf(row)[cellsOf(header).findIndex((own) => name.test(own))]));
}

/** On the axis of a coil with a rectangular section, by Biot and Savart. Lengths are in m. */
function axialField(ampereTurns, [inner, outer], [bottom, top], z) {
  const edge = (d) => d * Math.log((outer + Math.hypot(outer, d)) / (inner + Math.hypot(inner, d)));
  return ((MU0 * ampereTurns) / (2 * (outer - inner) * (top - bottom))) * (edge(top - z) - edge(bottom - z));
}

describeWindow('eddy currents', () => {
  it('sets up a pulsed coil over a plate, plays it, and exports its history and a video', async () => {
    const user = await openWindow();
    const { page } = user;
    const faults = [];
    const check = async () => faults.push(...(await seriousFaults(user)));
    await user.click(/New axisymmetric model/);
    await user.choose('Physics', 'Eddy currents');
    await user.pick(/^Study/);
    await page.getByText('Transient', { exact: true }).click();
    await user.type('End', '8 ms');
    await user.type('Instants', 8);
    await user.drawRectangle('plate', '0, -3', '30, 0');
    await user.choose('Material', 'Aluminium');
    await user.drawRectangle('coil', '10, 2', '16, 8');
    await user.click('Make a coil');
    await user.type('Turns', 100);
    await user.type('Current', 2);
    await user.menu('Current: ready pulses', 'Ramp, then steady');
    expect(await user.field('Current').inputValue()).toBe('2 * min(t / (1 ms), 1)');
    await page.getByRole('img', { name: 'Current in time' }).waitFor();
    await check();
    await user.menu('Add to outputs', 'Probe');
    await user.type('Point 1 z', -5);
    await user.solve();

    const [timeline, slider] = [
      page.getByRole('group', { name: 'Timeline' }),
      page.getByRole('slider', { name: 'Time' }),
    ];
    // It opens where the loss peaks: at the end of the ramp.
    await timeline.getByText('1 of 8').waitFor();
    const { x, y, width, height } = await user.view.boundingBox();
    const legend = () =>
      page.locator('canvas.overlay').evaluate((canvas) =>
        canvas
          .getContext('2d')
          .getImageData(canvas.width - 120, 0, 120, canvas.height)
          .data.join(),
      );
    const clip = { x: x + width / 4, y: y + height / 3, width: width / 3, height: height / 3 };
    const field = async () => (await page.screenshot({ clip })).toString('base64');
    const [firstLegend, firstField] = [await legend(), await field()];
    const [asked, pending] = [[], new Set()];
    let mostPending = 0;
    page.on('request', (request) => {
      if (!/slice|surface|elements/.test(request.url())) return;
      asked.push(request.postData() + request.url());
      mostPending = Math.max(mostPending, pending.add(request).size);
    });
    page.on('response', (response) => pending.delete(response.request()));
    await user.click('Play or pause');
    for (const place of ['4 of 8', '8 of 8', '3 of 8'])
      await expect.poll(() => timeline.innerText(), { timeout: 40_000, interval: 30 }).toContain(place);
    await user.press('k');
    await slider.press('End');
    await user.press(',');
    await timeline.getByText('7 ms').waitFor();
    await user.rest();
    expect(new Set(asked).size).toBe(asked.length);
    expect(mostPending).toBeLessThanOrEqual(2);
    expect([(await legend()) === firstLegend, (await field()) === firstField]).toEqual([true, false]);

    const card = page.getByRole('group', { name: 'probe against time' });
    const area = card.locator('rect');
    await area.click({ position: { x: (await area.boundingBox()).width / 4, y: 20 } });
    await timeline.getByText('2 of 8').waitFor();
    await check();
    const column = tableOf(
      await user.download(() => card.getByRole('button', { name: 'Export CSV' }).click()),
    );
    expect(column(/^time/)).toEqual([1, 2, 3, 4, 5, 6, 7, 8].map((k) => k / 1000));
    const [history, steady] = [column(/^z/), axialField(200, [0.01, 0.016], [0.002, 0.008], -0.005)];
    // The plate shields the probe until its currents have died away.
    expect(history[0] / steady).toBeLessThan(0.7);
    expect(relativeError(history.at(-1), steady)).toBeLessThan(0.005);

    const series = unzipSync((await user.download(() => user.click('PVD'))).bytes);
    const collection = Object.entries(series).find(([name]) => name.endsWith('.pvd'))[1];
    expect(new Set(String(Buffer.from(collection)).match(/timestep="[^"]*"/g)).size).toBe(8);

    await user.click('Video');
    await user.choose('Size in pixels', '640 × 360');
    await check();
    const video = await user.download(() => user.click('Export'));
    const input = new Input({ source: new BufferSource(video.bytes), formats: ALL_FORMATS });
    const [track, stamps] = [await input.getPrimaryVideoTrack(), []];
    for await (const { timestamp } of new EncodedPacketSink(track).packets()) stamps.push(timestamp);
    expect(stamps).toEqual([0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5]);
    const player = await page.context().browser().newPage();
    const played = await player.evaluate(async (base64) => {
      const element = Object.assign(document.createElement('video'), {
        src: `data:video/webm;base64,${base64}`,
      });
      await new Promise((resolve) => element.addEventListener('loadeddata', resolve));
      return [element.videoWidth, element.videoHeight, element.duration];
    }, video.bytes.toString('base64'));
    await player.close();
    expect(played).toEqual([640, 360, 4]);
    expect((await user.saved()).figure.wave).toEqual({ time: 0.002 });
    expect(faults).toEqual([]);
  });

  it("plots a solid wire's resistance against frequency, and keeps its current over a change of study", async () => {
    const project = {
      format: 'outfield',
      version: 1,
      space: 'planar',
      lengthUnit: 'mm',
      bodies: [{ name: 'wire', shape: { type: 'circle', center: [0, 0], radius: 1 } }],
      physics: { type: 'eddyCurrents' },
      study: { type: 'frequency', frequencies: ['10 Hz', '100 kHz'] },
    };
    const user = await openWindow({ project });
    const { page } = user;
    const study = async (kind) => {
      await user.pick(/^Study/);
      await page.getByRole('radiogroup', { name: 'Kind of study' }).getByText(kind).click();
      await user.pick('wire');
    };
    await user.pick('wire');
    await user.choose('Material', 'Copper');
    await user.click('Make a coil');
    await page.getByRole('checkbox', { name: 'Solid' }).check();
    await user.click('Current: a complex value');
    await user.type('Current, imaginary', 3);

    await study('Transient');
    expect(await user.field('Current').inputValue()).toBe(
      '1 * sin(2 * pi * 10 * t) + 3 * cos(2 * pi * 10 * t)',
    );
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      page.getByRole('button', { name: 'Load CSV…' }).first().click(),
    ]);
    await chooser.setFiles({
      name: 'pulse.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from('t,I\n0,0\n0.2,-5\n0.1,0\n'),
    });
    await user.sees(/^Line 4/);
    await user.field('Table of the current').fill('t,I\n0,0\n0.1,-5\n0.2,0');
    await user.click('Use the table');
    const faults = await seriousFaults(user);
    await study('Frequency');
    expect(await user.field('Current').inputValue()).toBe('-5');
    await study('Transient');
    await user.sees('3 rows');
    await study('Frequency');

    await user.menu('Add to outputs', 'Resistance');
    await user.solve();
    await page.getByRole('img', { name: 'resistance against frequency' }).waitFor();
    expect(await page.getByRole('tab', { name: /Far field|History/ }).count()).toBe(0);
    const resistances = tableOf(await user.download(() => user.click('Export CSV')))(/^(resistance|wire)/);
    const [direct, depths] = [1 / (58e6 * Math.PI * 1e-6), 1e-3 * Math.sqrt(Math.PI * 1e5 * MU0 * 58e6)];
    // The Bessel formula's series for a thin skin.
    expect(relativeError(resistances[0], direct)).toBeLessThan(0.01);
    expect(relativeError(resistances[1], direct * (depths / 2 + 1 / 4 + 3 / (32 * depths)))).toBeLessThan(
      0.01,
    );
    await user.choose('Frequency of the field', '100 kHz');
    await user.rest();
    const picture = async () => (await user.view.screenshot()).toString('base64');
    const still = await picture();
    faults.push(...(await seriousFaults(user)));
    await user.click('Play');
    await expect.poll(picture, { timeout: 30_000 }).not.toBe(still);
    await user.click('Play');
    expect(faults).toEqual([]);
  });
});
