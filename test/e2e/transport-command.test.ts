import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { vtuArray, workspace } from '../support/command-line';
import { IN_FULL } from '../support/experiments';
import { lacksChromium } from '../support/programs';
import { given, rectangle, relativeError, substance, transport, uAt } from '../support/projects';

const bar = (material, conditions, physics, more) =>
  transport([substance('bar', rectangle([0, 0], [2, 1]), material)], conditions, [uAt([[1, 0.5]])], {
    physics: { exterior: false, ...physics },
    ...more,
  });

/** A turns into B at the rate k. */
const decay = (more = {}) =>
  bar(
    {},
    [],
    {
      species: [
        { name: 'A', initial: 1, rate: '-k * A' },
        { name: 'B', rate: 'k * A' },
      ],
    },
    {
      parameters: { k: 1 },
      study: { type: 'transient', end: 1, count: 4 },
      accuracy: 1e-3,
      ...more,
    },
  );

describe('species on the command line', () => {
  it('prints them side by side, and writes each at each time', () => {
    const { outfield, read } = workspace(decay());
    const { status, stdout } = outfield('run', 'ball.outfield');
    expect([status, stdout]).toEqual([0, expect.stringMatching(/ A +B\n/)]);
    expect(read('volume.pvd').match(/<DataSet/g)).toHaveLength(4);
    const halfWay = ['A', 'B'].map((name) => vtuArray(read('series/volume-00002.vtu'), name)[0]);
    expect(relativeError(halfWay, [Math.exp(-0.5), 1 - Math.exp(-0.5)])).toBeLessThan(2e-3);
  });

  it('sweeps their rate in time', () => {
    const { outfield } = workspace(decay({ sweep: { parameters: [{ name: 'k', values: [1, 2] }] } }));
    const { points } = JSON.parse(outfield('run', 'ball.outfield', '--json').stdout);
    const left = points.map(({ outputs }) => outputs.u.value.at(-1)[0][0]);
    expect(relativeError(left, [Math.exp(-1), Math.exp(-2)])).toBeLessThan(3e-3);
  });

  it.runIf(IN_FULL && !lacksChromium())('renders the one that the figure names', () => {
    const [first, second] = ['A', 'B'].map((species) => {
      const { outfield, folder } = workspace(decay({ figure: { species } }));
      expect(outfield('render', 'ball.outfield', '--out', 'picture.png', '--width', '400').status).toBe(0);
      return readFileSync(join(folder, 'picture.png'));
    });
    expect(first.equals(second)).toBe(false);
  });

  it('writes the residuals of a comparison, and leaves none of an earlier one', () => {
    const { outfield, read, folder } = workspace(
      bar({ velocity: [3, 0] }, [given('bar.xmin', 'y^2')], { species: [{ name: 'A' }, { name: 'B' }] }, {}),
    );
    const compare = (method) =>
      outfield('compare', 'ball.outfield', '--levels', '2', '--species', 'B', '--method', method);
    expect(compare('interior=fvm,solver=gcg-ls').stdout).toMatch(/squares of B, against/);
    const steps = JSON.parse(read('comparison.json', 'ball.comparison')).methods[0].runs.map(
      ({ iterations }) => iterations + 1,
    );
    expect(read('residuals.csv', 'ball.comparison').trim().split('\n')).toHaveLength(1 + steps[0] + steps[1]);
    expect(compare('interior=fvm,solver=direct').status).toBe(0);
    expect(readdirSync(join(folder, 'ball.comparison'))).not.toContain('residuals.csv');
  });
});
