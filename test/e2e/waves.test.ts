import { expect, it } from 'vitest';
import { modulus } from '../../src-core/algebra/complex';
import { vtuArray, workspace } from '../support/command-line';
import { describeWindow, openWindow } from '../support/e2e';
import { partialWaves } from '../support/partial-waves';
import { body, circle, relativeError } from '../support/projects';
import { phasorError } from '../support/honesty';
import { asTyped, farAlong, on, scattering, sound, SPEED, waveAlong } from '../support/sound';

const HARD = { ratio: [0, 0] };
const rowsOf = (text) =>
  String(text)
    .trim()
    .split('\r\n')
    .slice(1)
    .map((row) => row.split(','));

describeWindow('waves', () => {
  it('sets up a hard ball in a plane wave, and reads its far field', async () => {
    const user = await openWindow();
    const { page } = user;
    await user.click(/New 3D model/);
    await user.choose('Physics', 'Acoustics');
    await user.click('Sphere');
    await user.type('Radius', '5 cm');
    await user.click('Make it hard');
    await user.click(/Nothing excites the model/);
    await page.getByRole('checkbox', { name: 'Plane wave' }).check();
    await user.pick(/^Study/);
    await user.type('Frequency 1', '1.5 kHz');
    await user.sees(/the wavelength is 229 mm/);
    await user.solve();

    const exact = partialWaves(3, (2 * Math.PI * 1500) / 343, 0.05, HARD);
    const card = page.getByRole('group', { name: 'far, at 1.5 kHz' });
    await card.getByText('mPa·m').waitFor();
    const shown = (await card.locator('tbody td').allInnerTexts()).map((cell) => {
      const [size, degrees] = cell.split('∠').map(parseFloat);
      const [re, im] = [Math.cos, Math.sin].map((of) => 1e-3 * size * of((degrees * Math.PI) / 180));
      return { re, im };
    });
    const wanted = Array.from({ length: 72 }, (_, k) => asTyped(exact.far((k * Math.PI) / 36)));
    expect(phasorError(shown, wanted)).toBeLessThan(0.01);

    await user.tab('Far field');
    await page.getByRole('img', { name: 'Far field at 1.5 kHz' }).waitFor();
    const peak = parseFloat((await page.getByText(/^Peak ≈ .* mPa·m/).innerText()).slice('Peak ≈'.length));
    expect(
      relativeError(1e-3 * peak, Math.max(...wanted.map(({ re, im }) => Math.hypot(re, im)))),
    ).toBeLessThan(0.01);
    const plotted = rowsOf((await user.download(() => user.click('Export CSV'))).bytes).map((row) =>
      row.map(Number),
    );
    expect(
      relativeError(
        plotted.map(([, , size]) => size),
        plotted.map(([, angle]) => modulus(exact.far((angle * Math.PI) / 180))),
      ),
    ).toBeLessThan(0.01);
    await user.click('Lobe');
    await user.rest();
    expect((await user.saved()).figure.wave).toEqual({ lobe: 'linear' });
  });

  it('plots a range of frequencies, and plays the wave without asking the server', async () => {
    const project = sound(
      'planar',
      1,
      [body('a', circle(1))],
      [on('impedance', 'a', 800)],
      waveAlong([1, 0]),
      [scattering],
    );
    const user = await openWindow({ project });
    const { page } = user;
    await user.pick('a');
    await user.click('Value: a complex value');
    await user.type('Value, imaginary', '-2 * frequency');
    await user.pick(/^Study/);
    await page.getByText('A range').click();
    await user.type('From', 50);
    await user.type('To', 200);
    await user.type('Count', 3);
    await user.choose('Spacing', 'Logarithmic');
    const marks = await page.evaluateHandle(() => {
      const counts = new Set();
      const note = () =>
        counts.add(document.querySelectorAll('[aria-label="scattering against frequency"] circle').length);
      new MutationObserver(note).observe(document.body, { childList: true, subtree: true });
      return counts;
    });
    await user.solve();
    const grown = await marks.evaluate((counts) => [...counts].filter(Boolean));
    expect([grown[0] < 3, grown.at(-1)]).toEqual([true, 3]);
    const rows = rowsOf((await user.download(() => user.click('Export CSV'))).bytes);
    expect(rows.map(([frequency]) => frequency)).toEqual(['50', '100', '200']);
    const widthAt = (frequency) => {
      // ∂ᵣp/p = −iωρ/Z under exp(−iωt), where Z is 800 + 2if.
      const [omega, square] = [2 * Math.PI * frequency, 800 ** 2 + 4 * frequency ** 2];
      const ratio = [-2 * frequency, -800].map((part) => (part * omega * 1.2) / square);
      return partialWaves(2, omega / SPEED, 1, { ratio }).scattering;
    };
    expect(
      relativeError(
        rows.map(([, width]) => Number(width)),
        [50, 100, 200].map(widthAt),
      ),
    ).toBeLessThan(0.01);

    await user.choose('Frequency of the field', '200 Hz');
    await user.rest();
    expect(await page.getByRole('button', { name: 'Field lines' }).isDisabled()).toBe(true);
    const asked = [];
    const { x, y } = await user.view.boundingBox();
    const corner = async () =>
      (await page.screenshot({ clip: { x: x + 100, y: y + 100, width: 80, height: 80 } })).toString('base64');
    const still = await corner();
    page.on('request', (request) => /slice|surface/.test(request.url()) && asked.push(request.url()));
    await user.click('Play');
    await expect.poll(corner, { timeout: 30_000 }).not.toBe(still);
    await user.click('Play');
    await expect.poll(corner, { timeout: 30_000 }).toBe(still);
    expect(asked).toEqual([]);
  });
});

it('writes the tables and the fields of waves from the command line', () => {
  const outputs = [farAlong([[1, 0]])];
  const figure = { wave: { frequency: 100, part: 'scattered' } };
  const { outfield, read } = workspace(
    sound('planar', [1, 2], [body('a', circle(1))], [on('soft', 'a')], waveAlong([1, 0]), outputs, {
      figure,
    }),
  );
  const { status, stdout, stderr } = outfield('run', 'ball.outfield');
  expect(status).toBe(0);
  expect(stderr).toMatch(/108.2 Hz \(2 of 2\)/);
  expect(stdout).toMatch(/54.11268 Hz +[\d.]+ ∠ -?[\d.]+°/);
  const far = rowsOf(read('far.csv')).map((row) => ({ re: Number(row.at(-4)), im: Number(row.at(-3)) }));
  expect(
    phasorError(
      far,
      [1, 2].map((k) => asTyped(partialWaves(2, k, 1, 'soft').far(0))),
    ),
  ).toBeLessThan(0.01);
  // On a soft surface the scattered wave cancels the incident one.
  const surface = read('surface.vtu');
  expect(vtuArray(surface, 'frequency')[0]).toBeCloseTo(SPEED / Math.PI);
  for (const amplitude of vtuArray(surface, 'pressure_amplitude')) expect(amplitude).toBeCloseTo(1, 2);
});
