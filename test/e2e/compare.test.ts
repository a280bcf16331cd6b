import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { vtuArray, workspace } from '../support/command-line';
import { body, circle, given, substance, transport, uAt, within } from '../support/projects';

const EXACT = '2 + x / (x^2 + y^2)';
const ring = (material, more = {}) =>
  transport(
    [substance('coat', circle(2), material), body('core', circle(1))],
    [given('core', EXACT)],
    [uAt([[4, 0]])],
    {
      ...within(circle(3)),
      ...more,
    },
  );
const methods = (...texts) => texts.flatMap((text) => ['--method', text]);

describe('outfield compare', () => {
  it('fits rates against an exact solution, and writes tables and differences', () => {
    const { outfield, read } = workspace(ring({}));
    const flags = methods(
      'interior=fem,order=1',
      '{"interior":"fem","exterior":"dtn","solver":"dirichlet-neumann"}',
    );
    const { status, stdout } = outfield(
      'compare',
      'ball.outfield',
      ...flags,
      '--levels',
      '3',
      '--exact',
      EXACT,
      '--json',
    );
    const [linear, quadratic] = JSON.parse(stdout).methods;
    expect([status, stdout]).toEqual([0, read('comparison.json', 'ball.comparison')]);
    expect(Math.abs(linear.rate - 2)).toBeLessThan(0.3);
    expect(Math.abs(quadratic.rate - 3)).toBeLessThan(0.3);
    expect(quadratic.runs.map(({ iterations }) => iterations > 0)).toEqual([true, true, true]);
    expect(read('comparison.csv', 'ball.comparison').trim().split('\n')).toHaveLength(7);
    const [coarse, fine] = [1, 2].map((k) =>
      Math.max(
        ...vtuArray(read(`difference-${k}.vtu`, 'ball.comparison'), 'difference')
          .filter(Number.isFinite)
          .map(Math.abs),
      ),
    );
    expect([coarse < 0.01, fine < coarse / 5]).toEqual([true, true]);
  });

  it('measures against the finest run without one', () => {
    const { outfield } = workspace(ring({ diffusion: 3 }));
    const { status, stdout } = outfield(
      'compare',
      'ball.outfield',
      ...methods('order=1', 'order=2'),
      '--levels',
      '2',
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/order 2[^]*reference[^]*against .*order 2/);
  });

  it.each([
    [methods('interior=ldg,order=7'), /order/],
    [methods('interior=femm'), /interior/],
    [methods('ldg'), /KEY=VALUE/],
    [methods('gluing=three-field,interior=cvem'), /joins finite elements only/],
    [['--levels', '99'], /levels/],
    [['--exact', 'x +'], /exact/],
  ])('refuses %j, and writes nothing', (flags, cause) => {
    const { folder, outfield } = workspace(ring({}));
    const { status, stderr } = outfield('compare', 'ball.outfield', ...flags);
    expect([status, existsSync(join(folder, 'ball.comparison'))]).toEqual([2, false]);
    expect(stderr).toMatch(cause);
  });
});

describe('an iteration that diverges', () => {
  const project = ring({ diffusion: 0.1 }, { method: { interior: 'fem', relaxation: 0.5 } });

  it('ends a run with status 3, and leaves no value or field, not even an earlier one', () => {
    const { folder, outfield, read } = workspace({
      ...project,
      parameters: { theta: 0.04 },
      method: { ...project.method, relaxation: 'theta' },
    });
    expect(outfield('run', 'ball.outfield').status).toBe(0);
    const { status, stdout } = outfield('run', 'ball.outfield', '--set', 'theta=0.5');
    expect([status, stdout]).toEqual([3, expect.stringMatching(/diverged/)]);
    expect(JSON.parse(read('results.json'))).toMatchObject({
      status: 'not-converged',
      solver: { diverged: true },
    });
    expect(JSON.parse(read('results.json')).outputs).toEqual({});
    expect(readdirSync(join(folder, 'ball.results')).filter((name) => /\.(csv|vtu)$/.test(name))).toEqual([]);
  });

  it('ends a comparison with status 3, beside the methods that ran', () => {
    const flags = methods('interior=fem', 'interior=fem,relaxation=0.5');
    const { status, stdout } = workspace(project).outfield(
      'compare',
      'ball.outfield',
      ...flags,
      '--levels',
      '2',
      '--json',
    );
    expect(status).toBe(3);
    expect(JSON.parse(stdout).methods).toMatchObject([
      { runs: [{}, {}] },
      { runs: [], failure: expect.stringMatching(/diverged/) },
    ]);
  });
});
