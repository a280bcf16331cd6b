import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { unpack } from '../../src-core/project/packing';
import { serve } from '../support/app';
import { vtuArray, workspace } from '../support/command-line';
import { layer, line, peak } from '../support/line-models';

const cantilever = line(
  'beam',
  [layer('arm', 0, 'L', { bendingStiffness: 1000 })],
  [
    { type: 'clamped', on: 'arm.left' },
    { type: 'force', on: 'arm.right', value: -3 },
  ],
  [peak('sag', 'deflection')],
  { lengthUnit: 'cm', parameters: { L: 100 } },
);

describe('a line on the command line', () => {
  it('is checked, solved and exported, and opens with its results', async () => {
    const { folder, outfield, read } = workspace(cantilever);
    expect(outfield('check', 'ball.outfield').stdout).toMatch(/valid.*unknowns/s);
    const { stdout, status } = outfield('run', 'ball.outfield');
    expect(status).toBe(0);
    expect(stdout).toMatch(/sag.* = 1\.0000000\d* mm.*condition number/s);
    expect(readdirSync(join(folder, 'ball.results')).toSorted()).toEqual([
      'line.fields.csv',
      'results.json',
      'sag.csv',
      'solution.bin',
      'source.json',
      'volume.vtu',
    ]);
    const rows = read('line.fields.csv').trim().split('\r\n');
    expect(rows[0]).toBe('x,deflection (m),slope (rad),moment (N·m),shear (N)');
    expect(rows.at(-1).split(',').map(Number)).toEqual(
      [100, -1e-3, -1.5e-3, 0, 3].map((own) => expect.closeTo(own, 12)),
    );
    expect(vtuArray(read('volume.vtu'), 'moment')[0]).toBeCloseTo(-3, 12);

    const app = await serve(folder, 'ball.outfield');
    onTestFinished(() => app.stop());
    const call = async (route, data) => {
      const response = await fetch(`${app.url}api/${route}`, { method: 'POST', body: JSON.stringify(data) });
      return unpack(new Uint8Array(await response.arrayBuffer()));
    };
    const { solved } = await call('open', { path: join(folder, 'ball.outfield') });
    expect(solved).toMatchObject({ fits: 'outputs', results: { outputs: { sag: { location: [100] } } } });
    const { fields } = await call('curves', { solution: solved.solution });
    expect(fields[0].values.at(-1)).toBeCloseTo(-1e-3, 15);
  });

  it('is swept, and takes other parameters', () => {
    const { outfield, read } = workspace({
      ...cantilever,
      sweep: { parameters: [{ name: 'L', values: [50, 200] }] },
    });
    expect(outfield('run', 'ball.outfield').status).toBe(0);
    const { points } = JSON.parse(read('results.json', 'ball.sweep'));
    expect(points.map(({ outputs }) => outputs.sag.value)).toEqual(
      [1.25e-4, 8e-3].map((own) => expect.closeTo(own, 14)),
    );
    const { stdout } = workspace(cantilever).outfield('run', 'ball.outfield', '--json', '--set', 'L=3 m');
    expect(JSON.parse(stdout).outputs.sag.value).toBeCloseTo(0.027, 14);
  });
});
