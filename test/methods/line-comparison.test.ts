/** Comparisons of methods on a line. */
import { describe, expect, it } from 'vitest';
import { compareMethods, runStudy } from '../../src-core';
import { comparisonRows, differenceRows } from '../../src-core/study/comparison';
import { layer, line, probe } from '../support/line-models';

const beam = (more = {}) =>
  line(
    'beam',
    [layer('beam', 200, 3200, { bendingStiffness: '4e6 * (1.5 - x / 3200)^3' })],
    [
      { type: 'clamped', on: 'beam.left' },
      { type: 'pinned', on: 'beam.right' },
      { type: 'load', on: 'beam', value: '-5000 * (1 + sin(x / 200))' },
      { type: 'force', on: 'beam', at: 1100, value: -8000 },
    ],
    [probe('w', 'deflection', [1700])],
    { lengthUnit: 'mm', ...more },
  );

const rod = (comparison, reaction = -9) =>
  line(
    'transport',
    [layer('rod', 0, 1, { diffusion: 1, reaction })],
    [
      { type: 'value', on: 'rod.left', value: 0 },
      { type: 'value', on: 'rod.right', value: 'sin(3)' },
    ],
    [],
    { comparison },
  );

const byLabel = ({ methods }) => Object.fromEntries(methods.map((method) => [method.label, method]));

describe('a comparison on a line', () => {
  it('shows on a tapered beam that only the integrated elements keep their digits', async () => {
    const comparison = await compareMethods(beam());
    const methods = byLabel(comparison);
    expect(comparison).toMatchObject({
      reference: expect.stringContaining('adaptive'),
      unit: 'm',
      warnings: [],
    });
    expect(comparison.methods.map(({ failure }) => failure)).toEqual(Array(7).fill(undefined));
    for (const { runs, rate } of [methods.hermite, methods['hermite, solver gmres']]) {
      expect(rate).toBeCloseTo(4, 0);
      expect(runs.at(-1).error).toBeGreaterThan(1e-8);
      expect([runs[2].limitedByRounding, runs[7].limitedByRounding]).toEqual([false, true]);
    }
    expect(methods.hermite.runs[7].condition / methods.hermite.runs[6].condition).toBeCloseTo(16, 0);
    expect(methods['hermite, solver gmres'].runs[7].condition).toBeLessThan(2);
    for (const label of ['integrated-hermite', 'integrated-hermite, hermiteEnds clamped', 'ultraspherical']) {
      const { runs } = methods[label];
      expect(runs[7].error, label).toBeLessThan(1e-13);
      expect(runs[7].condition, label).toBeLessThan(1.5 * runs[3].condition);
    }
    expect(methods['integrated-hermite'].rate).toBeGreaterThan(7);
    expect(methods.ultraspherical).toMatchObject({ rate: null, method: { order: 512, solver: 'direct' } });
    expect(methods.chebyshev.runs.at(-1).error).toBeLessThan(1e-13);
  });

  it('measures against an exact solution, from a given degree on', async () => {
    const methods = [{ interior: 'tau', order: 5 }, { interior: 'chebyshev' }];
    const comparison = await compareMethods(rod({ exact: 'sin(3 * x) + 1e-3 * x', levels: 3, methods }));
    const [{ runs, difference }] = comparison.methods;
    expect(runs.map(({ unknowns }) => unknowns)).toEqual([6, 11, 21]);
    const rows = differenceRows(comparison).slice(1, 1 + difference.length);
    expect(Math.max(...rows.map(([, x, value]) => Math.abs(value + 1e-3 * x)))).toBeLessThan(1e-13);
    expect(comparisonRows(comparison)[3].slice(-2)).toEqual([runs[2].condition, 'rounding']);
  });

  it('offers no Hermite elements for the second order, and refuses them', async () => {
    expect(Object.keys(byLabel(await compareMethods(rod({ levels: 1 }))))).toEqual([
      'ultraspherical',
      'tau',
      'chebyshev',
    ]);
    await expect(compareMethods(rod({ methods: [{ interior: 'hermite' }] }))).rejects.toThrow(
      /comparison.methods\[0\].*fourth order/,
    );
  });

  it('starts from the mesh size, and names the levels that cannot be had', async () => {
    const comparison = {
      levels: 3,
      methods: [{ interior: 'hermite' }, { interior: 'ultraspherical', order: 2048 }],
    };
    const [elements, spectral] = (await compareMethods(beam({ comparison, mesh: { size: 300 } }))).methods;
    // The force and the taper make three segments, each with end nodes of its own.
    expect(elements.runs.map(({ unknowns }) => unknowns)).toEqual([26, 46, 86]);
    expect(spectral.failure).toMatch(/^Levels 0, 1, 2 were left out: the degree must be/);
  });

  it('refuses a singular model, although coarse solves of it have numbers', async () => {
    await expect(compareMethods(rod({ levels: 1 }, '-pi^2'))).rejects.toThrow(/resonance/);
  });
});

describe('the ends of integrated Hermite elements', () => {
  it('are clamped on request, and only for them', async () => {
    const solve = async (method) =>
      (await runStudy(beam({ method, accuracy: undefined, mesh: { size: 300 } }))).results;
    const [free, clamped] = [
      await solve({ interior: 'integrated-hermite' }),
      await solve({ interior: 'integrated-hermite', hermiteEnds: 'clamped' }),
    ];
    expect([free.solver.unknowns, clamped.solver.unknowns]).toEqual([26, 14]);
    expect(free.outputs.w.errorEstimate).toBeLessThan(clamped.outputs.w.errorEstimate / 10);
    await expect(solve({ interior: 'hermite', hermiteEnds: 'free' })).rejects.toThrow(
      /needs the interior "integrated-hermite"/,
    );
  });
});
