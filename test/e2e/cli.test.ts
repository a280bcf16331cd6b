import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { vtuArray, workspace } from '../support/command-line';
import { CUBE, SPHERE } from '../support/formulas';
import { binaryStl, boxTriangles } from '../support/meshes';
import { body, capacitance, chargeOn, held, relativeError, spatial, sphere } from '../support/projects';

const ball = spatial([body('a', sphere('radius'))], [held('a')], [capacitance], {
  parameters: { radius: 1 },
});

describe('the command line', () => {
  it('solves, and writes JSON, CSV and VTU', () => {
    const { outfield, read } = workspace(ball);
    const { status, stdout, stderr } = outfield(
      'run',
      'ball.outfield',
      '--json',
      '--set',
      'radius=20 cm',
      '--threads',
      '1',
    );
    const { value } = JSON.parse(stdout).outputs.C;
    expect([status, stdout]).toEqual([0, read('results.json')]);
    expect(stderr).toMatch(/\[#+-*\] Pass 1/);
    expect(relativeError(value, 0.2 * SPHERE)).toBeLessThan(1e-3);
    expect(read('C.csv')).toMatch(`conductor,a,unit,errorEstimate\r\na,${value[0][0]},F,`);
    const charge = vtuArray(read('surface.vtu'), 'surfaceCharge');
    expect(
      relativeError(
        charge,
        charge.map(() => SPHERE / (0.8 * Math.PI)),
      ),
    ).toBeLessThan(1e-2);
    expect(Math.min(...vtuArray(read('slice-z.vtu'), 'potential'))).toBeCloseTo(1 / (2.2 * Math.SQRT2), 2);
  });

  it('solves and checks a mesh file by itself', () => {
    const { folder, outfield } = workspace(ball);
    writeFileSync(join(folder, 'cube.stl'), binaryStl(boxTriangles()));
    const [, shown] = /C = ([\d.]+) fF/.exec(outfield('run', 'cube.stl', '--unit', 'mm').stdout);
    expect(relativeError(shown * 1e-15, 1e-3 * CUBE * SPHERE)).toBeLessThan(1e-3);
    expect(outfield('check', 'cube.stl').stdout).toMatch(
      /STL binary, 1 × 1 × 1 m[^]*12 triangle[^]*Forecast: .*B of memory/,
    );
  });

  it("keeps users' names as text, inside the folder, and removes the tables of an earlier run", () => {
    const name = '=cmd()|../x\u001b[2J';
    const { folder, outfield, read } = workspace(
      spatial([body(name, sphere(1))], [held(name, -1)], [capacitance, chargeOn(name, '../Q')]),
    );
    expect(outfield('run', 'ball.outfield').stdout).not.toContain('\u001b');
    expect(read('C.csv')).toContain(`"'${name}"`);
    expect(read('___Q.csv')).toMatch(/\n-1\.1/);
    writeFileSync(join(folder, 'ball.outfield'), JSON.stringify(ball));
    outfield('run', 'ball.outfield');
    expect(readdirSync(join(folder, 'ball.results')).filter((file) => file.endsWith('.csv'))).toEqual([
      'C.csv',
    ]);
  });

  it('marks and writes results whose accuracy was not reached', () => {
    const { outfield, read } = workspace({ ...ball, accuracy: 1e-8 });
    expect(outfield('run', 'ball.outfield', '--memory', '230MB').status).toBe(3);
    expect(JSON.parse(read('results.json')).status).toBe('accuracy-not-reached');
  });

  it.each([
    [['run', 'ball.outfield', '--set', 'radius=-1'], /bodies\[0\].shape.radius: must be positive/],
    [['run', 'ball.outfield', '--set', 'raduis=1'], /Did you mean "radius"/],
    [['run', 'ball.outfield', '--threads', '0'], /whole number/],
    [['run', 'ball.outfield', '--unit', 'mm'], /--unit/],
    [['run', 'ball.outfield', '--out', 'ball.outfield/in'], /a file is in the way/],
    [['run', 'absent.outfield'], /"absent.outfield": there is no such file/],
    [['check', '.'], /it is a folder/],
    [['serve', 'absent.outfield'], /no such file/],
  ])('refuses %j in one line, and writes nothing', (args, cause) => {
    const { folder, outfield } = workspace(ball);
    const { status, stdout, stderr } = outfield(...args);
    expect([
      status,
      stdout,
      stderr.trim().split('\n').length,
      existsSync(join(folder, 'ball.results')),
    ]).toEqual([2, '', 1, false]);
    expect(stderr).toMatch(cause);
  });

  it('takes Gmsh from the settings', () => {
    const { folder, outfield } = workspace(
      spatial([body('a', { type: 'union', of: [sphere(1), sphere(1, [1, 0, 0])] })], [held('a')], []),
    );
    mkdirSync(join(folder, 'outfield'));
    writeFileSync(join(folder, 'outfield', 'settings.json'), '{ "gmsh": { "pth": "elsewhere" } }');
    expect(outfield('check', 'ball.outfield').stderr).toMatch(/settings.json: gmsh: .*Did you mean "path"/);
    writeFileSync(join(folder, 'outfield', 'settings.json'), '{ "gmsh": { "path": "elsewhere" } }');
    expect(outfield('check', 'ball.outfield').stderr).toMatch(
      process.env.OUTFIELD_GMSH ? /^$/ : /"elsewhere" was not found/,
    );
  });

  it('gives its help and its version', () => {
    const { outfield } = workspace(ball);
    expect(outfield('--help')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/run[^]*check[^]*serve/),
    });
    expect(outfield('--version').stdout.trim()).toBe(
      JSON.parse(readFileSync('package.json', 'utf8')).version,
    );
  });
});
