import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command-line';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { CUBE, SPHERE } from '../support/formulas';
import { scratchFolder } from '../support/meshes';
import { body, capacitance, held, relativeError, spatial } from '../support/projects';
import { pulsed } from '../support/pulses';
import { NAME, TEXT_FILES, WAVEFORM } from '../support/samples';
import { saved } from '../support/savings';

const FROM_WINDOWS = { encoding: 'UTF-16 LE', ending: '\r\n', blanks: [0, 1] };
const ON_DISK = NAME.normalize('NFD');

/** A project from Windows, whose linked files were copied to here by way of macOS. */
function copied(folder, project, files) {
  mkdirSync(join(folder, ON_DISK));
  for (const [extension, text] of Object.entries(files))
    writeFileSync(
      join(folder, ON_DISK, `${ON_DISK}.${extension}`),
      saved(text, { ...FROM_WINDOWS, letters: 'toUpperCase' }),
    );
  writeFileSync(join(folder, `${NAME}.OUTFIELD`), saved(JSON.stringify(project, null, 1), FROM_WINDOWS));
}

const link = (extension) => `${NAME}\\${NAME}.${extension}`;
const cube = spatial([body(NAME, { type: 'import', file: link('stl') })], [held(ON_DISK)], [capacitance]);

describe('the command line, on files from other systems,', () => {
  it('solves a project with a linked mesh', () => {
    const { folder, outfield } = workspace({});
    copied(folder, cube, { STL: TEXT_FILES['ascii.stl'] });
    expect(outfield('run', `${NAME}.OUTFIELD`).status).toBe(0);
    const { C } = JSON.parse(readFileSync(join(folder, `${NAME}.results`, 'results.json'), 'utf8')).outputs;
    expect(relativeError(C.value, CUBE * SPHERE)).toBeLessThan(0.01);
  });

  it('gives the same outputs with a linked waveform', () => {
    const table = [
      [0, 0],
      [5e-4, 1250],
      [2e-3, 750],
    ];
    const { folder, outfield } = workspace(pulsed({}, { table }));
    copied(folder, pulsed({}, { csv: link('csv') }), { CSV: WAVEFORM });
    const [plain, linked] = ['ball.outfield', `${NAME}.OUTFIELD`].map(
      (file) => JSON.parse(outfield('run', file, '--json', '--frames', '0').stdout).outputs.B.value,
    );
    expect(relativeError(linked, plain)).toBeLessThan(1e-9);
  });
});

describeWindow('files from other systems', () => {
  it('opens a project with its link, imports a mesh, and takes a dropped project', async () => {
    const folder = scratchFolder();
    copied(folder, cube, { STL: TEXT_FILES['ascii.stl'], OBJ: TEXT_FILES['cube.obj'] });
    const user = await openWindow({ folder, args: [`${NAME}.OUTFIELD`] });
    await user.solve();
    expectShown(await user.read('C'), CUBE * SPHERE, 0.01);

    await user.menu('File', /^Import/);
    await user.page.getByRole('dialog').getByText(`${ON_DISK}/`, { exact: true }).click();
    await user.page.getByRole('dialog').getByText(`${ON_DISK}.OBJ`).click();
    await user.sees('1 × 1 × 1 m');
    await user.click('Cancel');

    const bytes = [...saved(JSON.stringify({ ...pulsed(), title: NAME }), FROM_WINDOWS)];
    const dataTransfer = await user.page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(content)], 'Copy.Outfield'));
      return transfer;
    }, bytes);
    await user.page.getByRole('main').dispatchEvent('drop', { dataTransfer });
    await user.pick('plate');
  });
});
