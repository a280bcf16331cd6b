import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspace } from '../support/command-line';
import { describeWindow, openWindow, pixelsOf } from '../support/e2e';
import { body, fieldAt, held, rectangle, relativeError } from '../support/projects';

const STEFAN_BOLTZMANN = 5.670374419e-8;

describeWindow('axisymmetric models', () => {
  it('draws a ball on the axis, lets it lose heat in two ways, and shows it revolved', async () => {
    const user = await openWindow();
    await user.click(/New axisymmetric model/);
    await user.choose('Physics', 'Heat');
    await user.click('Circle');
    await user.page.mouse.move(...(await user.spotOfPoint(0.1, 1)));
    await user.page.locator('.snap[data-to=axis]').waitFor();
    await user.clickPoint(0.1, 1);
    await user.enter('4');
    await user.press('Escape');
    await user.pick('circle1');
    expect(await user.field('Centre r').inputValue()).toBe('0');
    await user.choose('Material', 'Glass');
    // The centre is q R² / 6k above the surface, whose loss at 1000 K is q R / 3.
    const source = (3 / 4e-3) * (10 * (1000 - 293.15) + 0.9 * STEFAN_BOLTZMANN * (1000 ** 4 - 293.15 ** 4));
    await user.type('Heat source', source);
    await user.click('Add convection');
    await user.click('Add radiation');
    await user.solve();
    expect(
      relativeError((await user.read('peak')).values, 1000 + (source * 4e-3 ** 2) / 6 / 0.84),
    ).toBeLessThan(1e-3);

    await user.click('Revolved');
    await user.page.getByRole('application', { name: 'View of the field, revolved' }).waitFor();
    await user.rest();
    await user.page.mouse.move(...(await user.spot(-0.39, 0)));
    await user.sees('Temperature ≈ 1000 K');
    expect((await user.saved()).figure.revolved).toBe(270);
  });

  it('steps through the meshes of stored results, and renders them revolved', async () => {
    const project = {
      format: 'outfield',
      version: 1,
      space: 'axisymmetric',
      bodies: [body('disc', rectangle([0, -1], [4, 1]))],
      physics: { type: 'electrostatics', conditions: [held('disc')] },
      accuracy: 1e-3,
      method: { order: 1 },
      outputs: [fieldAt([[2, 1.05]])],
      figure: {
        revolved: 270,
        camera: { target: [0, 0, 0], direction: [0, 0, 1], height: 10, orthographic: true },
      },
    };
    const { folder, outfield } = workspace(project);
    const { passes, unknowns } = JSON.parse(outfield('run', 'ball.outfield', '--json').stdout).solver;
    expect(passes).toBeGreaterThan(1);
    const user = await openWindow({ folder, args: ['ball.outfield'] });
    await user.page.getByRole('application', { name: 'View of the field, revolved' }).waitFor();
    await user.rest();
    await user.click('Error');
    await user.sees(`Mesh 1 of ${passes}`);
    for (let pass = 1; pass < passes; pass++) await user.click('Next mesh');
    await user.sees(`Mesh ${passes} of ${passes}: ${unknowns.toLocaleString('en-US')} unknowns`);
    expect(await user.page.getByRole('button', { name: 'Next mesh' }).isDisabled()).toBe(true);
    await user.press('[');
    await user.sees(`Mesh ${passes - 1} of ${passes}`);

    outfield(
      'render',
      'ball.outfield',
      '--out',
      'disc.png',
      '--width',
      '200',
      '--height',
      '200',
      '--transparent',
      '--no-legend',
    );
    // Beyond the axis there is the solid, and nothing above it.
    const { pixels } = await pixelsOf(user.page, readFileSync(join(folder, 'disc.png')), [
      [0.3, 0.5],
      [0.3, 0.2],
    ]);
    expect(pixels.map((pixel) => pixel[3])).toEqual([255, 0]);
  });
});
