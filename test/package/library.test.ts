import { cpSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  checkProject,
  compareMethods,
  InputError,
  numberAt,
  phasorAt,
  previewProject,
  readProject,
  readResults,
  readSweep,
  runStudy,
  SolutionView,
} from '../../src-main/library/main';
import { workspace } from '../support/command-line';
import { scratchFolder } from '../support/meshes';
import { relativeError } from '../support/projects';
import { pulsed } from '../support/pulses';
import { exactCharge, wires } from '../support/sweeps';

function solvedFolder(project, ...flags) {
  const { folder, outfield } = workspace(project);
  expect(outfield('run', 'ball.outfield', '--out', 'out', ...flags).status).toBe(0);
  return join(folder, 'out');
}

describe('options from a script', () => {
  it.each(Object.entries({ runStudy, checkProject, compareMethods, previewProject }))(
    'are refused by %s if they are misspelt',
    async (_, study) => {
      await expect(study(wires(), { overides: { distance: 3 } })).rejects.toThrow(
        'options: unknown key "overides". Did you mean "overrides"?',
      );
    },
  );

  it.each([
    [{ threads: -1 }, 'options.threads'],
    [{ memoryLimitBytes: '4GB' }, 'options.memoryLimitBytes'],
    [{ overrides: { distance: NaN } }, 'options.overrides.distance'],
    [{ gmsh: { pth: 'gmsh' } }, 'options.gmsh'],
    [{ onProgress: true }, 'options.onProgress'],
  ])('are refused as %o, by their place', async (options, place) => {
    await expect(runStudy(wires(), options)).rejects.toMatchObject({ name: 'InputError', place });
  });

  it('act, and a misspelt choice of field is refused', async () => {
    const stages = new Set();
    const options = { overrides: { distance: '3 mm' }, onProgress: ({ stage }) => stages.add(stage) };
    const { results, solution } = await runStudy(wires(), options);
    expect(relativeError(numberAt(results.outputs.Q), exactCharge({ distance: 3 }))).toBeLessThan(1e-3);
    expect(stages).toContain('solving');
    expect(() => new SolutionView(solution, { frequncy: 50 })).toThrow(/Did you mean "frequency"/);
  });

  it('do not stand in for a project', async () => {
    for (const given of [undefined, 'wires.outfield', { project: wires(), options: {} }])
      await expect(runStudy(given)).rejects.toThrow(/not an Outfield project/);
  });
});

describe('an entry of an output', () => {
  const axes = [
    { name: 'point', labels: ['1', '2'] },
    { name: 'component', labels: ['x', 'y'] },
  ];
  const real = {
    axes,
    value: [
      [1, 2],
      [3, 4],
    ],
    unit: '',
    errorEstimate: 0,
  };
  const complex = { ...real, axes: [], value: { re: 1, im: -2 } };

  it('is found by labels or by indices', () => {
    expect([numberAt(real, '1', 'y'), numberAt(real, 1, 'x'), numberAt(real, 1, 1)]).toEqual([2, 3, 4]);
    expect(phasorAt(complex)).toEqual({ re: 1, im: -2 });
  });

  it('is refused where it is not there, or of the other kind', () => {
    expect(() => numberAt(real, 'x')).toThrow(/each of "point", "component"/);
    expect(() => numberAt(real, 2, 'x')).toThrow('point: 2 is not an index from 0 to 1');
    expect(() => numberAt(real, 0, 'radial')).toThrow(/component: there is no "radial".*"x", "y"/);
    expect(() => numberAt(undefined)).toThrow(/no such output/);
    expect(() => numberAt(complex)).toThrow(/phasorAt/);
    expect(() => phasorAt(real, 0, 0)).toThrow(/numberAt/);
  });
});

describe('files from a script', () => {
  it("are linked from the project's folder", async () => {
    const folder = scratchFolder();
    writeFileSync(
      join(folder, 'part.obj'),
      'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n',
    );
    const { project: embedded } = readProject(join(folder, 'part.obj'));
    const bodies = [{ name: 'part', shape: { type: 'import', file: 'part.obj' } }];
    writeFileSync(join(folder, 'a.outfield'), JSON.stringify({ ...embedded, bodies }));
    const { project, options } = readProject(join(folder, 'a.outfield'));
    expect((await previewProject(project, options)).bounds.max).toEqual([1, 1, 1]);
    await expect(checkProject(project)).rejects.toThrow(/cannot read "part.obj"/);
  });

  it('give the outputs and the fields of a run, or name what is damaged', () => {
    const folder = solvedFolder(wires());
    const { results, solution } = readResults(folder);
    expect(relativeError(numberAt(results.outputs.Q), exactCharge({ distance: 4 }))).toBeLessThan(1e-3);
    expect(new SolutionView(solution).sample([[2, 0, 0]]).potential[0]).toBeCloseTo(0.5, 3);
    expect(() => readSweep(folder)).toThrow(/read it with readResults/);
    expect(() => readResults(join(folder, 'elsewhere'))).toThrow(/no such file or folder/);
    truncateSync(join(folder, 'solution.bin'), 100);
    expect(() => readResults(folder)).toThrow(InputError);
    rmSync(join(folder, 'solution.bin'));
    expect(() => readResults(folder)).toThrow(/solution.bin" is missing/);
    truncateSync(join(folder, 'results.json'), 100);
    for (const read of [readResults, readSweep])
      expect(() => read(folder)).toThrow(/results.json" is missing, damaged/);
  });

  it('give the points of a sweep, and the field of each', () => {
    const folder = solvedFolder(wires([{ name: 'voltage', values: [2, 6] }]));
    const middles = readSweep(folder).points.map((point) => {
      const { solution } = readResults(join(folder, point.folder));
      return new SolutionView(solution).sample([[2, 0, 0]]).potential[0];
    });
    expect(relativeError(middles, [1, 3])).toBeLessThan(1e-3);
    expect(() => readResults(folder)).toThrow(/read it with readSweep/);
  });

  it('give the frames of a transient study from a folder that was moved, and miss them if they are gone', () => {
    const [first, folder] = [solvedFolder(pulsed({ count: 4 }), '--frames', '0'), scratchFolder()];
    const fieldsIn = (from) => new SolutionView(readResults(from).solution).fieldsAt([[0, 0, 0]]);
    const fields = fieldsIn(first);
    expect(fields[0].values.some((value) => Math.abs(value) > 0)).toBe(true);
    cpSync(first, folder, { recursive: true });
    rmSync(join(first, 'frames.bin'));
    expect(fieldsIn(folder)).toEqual(fields);
    expect(() => readResults(first)).toThrow(/frames.bin" is missing/);
  });
});
