import { describe, expect, it } from 'vitest';
import { checkProject, runStudy } from '../../src-core';
import { expectExact, layer, line, peak, probe } from '../support/line-models';

const { PI, cos, cosh, sin, sinh, sqrt, tan, log } = Math;

const on = (type, where, more = {}) => ({ type, on: where, ...more });
const load = (where, value) => on('load', where, { value });
const reaction = (name, where, type = 'reaction') => ({ name, type, on: where });
const beam = (material, conditions, outputs, more?) =>
  line('beam', [layer('beam', 0, 4, material)], conditions, outputs, more);

describe.each([
  [{ interior: 'ultraspherical' }, 1e-8, 1e-10],
  [{ interior: 'chebyshev' }, 1e-8, 1e-10],
  [{ interior: 'tau' }, 1e-8, 1e-10],
  [{ interior: 'integrated-hermite' }, 1e-8, 1e-8],
  [{ interior: 'hermite' }, 1e-2, 1e-2],
])('a beam, by %j', (method, accuracy, tolerance) => {
  const settings = { method, accuracy };

  it.each([
    ['m', 1, 0],
    ['mm', 1000, -500],
  ])('bends as a cantilever in %s', async (lengthUnit, perMetre, start) => {
    const at = (metres) => start + metres * perMetre;
    const [L, P, q, M, EI] = [2, -500, -300, 120, (210e9 * 0.03 * 0.06 ** 3) / 12];
    const root = P * L + (q * L * L) / 2 + M;
    const section = { type: 'rectangle', width: '30 mm', height: 0.06 * perMetre };
    const results = await expectExact(
      line(
        'beam',
        [layer('arm', at(0), at(L), { youngsModulus: '210 GPa', section })],
        [
          on('clamped', 'arm.left'),
          on('force', 'arm.right', { value: '-0.5 kN' }),
          on('moment', 'arm.right', { value: M }),
          load('arm', q),
        ],
        [
          probe('w', 'deflection', [at(L)]),
          probe('turn', 'slope', [at(L)]),
          probe('M', 'moment', [at(0), at(L)]),
          probe('V', 'shear', [at(0), at(L)]),
          peak('stress', 'bendingStress'),
          reaction('R', 'arm.left'),
          reaction('C', 'arm', 'reactionMoment'),
        ],
        { lengthUnit, ...settings },
      ),
      {
        w: ((P * L ** 3) / 3 + (q * L ** 4) / 8 + (M * L * L) / 2) / EI,
        turn: ((P * L * L) / 2 + (q * L ** 3) / 6 + M * L) / EI,
        M: [root, M],
        V: [-P - q * L, -P],
        stress: (-6 * root) / (0.03 * 0.06 ** 2),
        R: -P - q * L,
        C: -root,
      },
      tolerance,
    );
    expect(results.outputs.stress.location).toEqual([at(0)]);
  });

  it('runs over a support that has settled', async () => {
    // The middle support takes back what the span of 4 would sag beyond 1 mm.
    const middle = ((5 * 2000 * 4 ** 4) / (384 * 3e6) - 0.001) / (4 ** 3 / (48 * 3e6));
    await expectExact(
      beam(
        { bendingStiffness: 3e6 },
        [
          on('pinned', 'beam'),
          on('pinned', 'beam', { name: 'pier', at: 2, deflection: '-1 mm' }),
          load('beam', -2000),
        ],
        [
          reaction('pier', 'pier'),
          reaction('all', 'beam'),
          probe('M', 'moment', [2]),
          probe('V', 'shear', [2], { side: 'right' }),
        ],
        settings,
      ),
      { pier: middle, all: 8000, M: 4000 - middle, V: middle / 2 },
      tolerance,
    );
  });

  it('rests on springs, with a step in its stiffness', async () => {
    // It is statically determinate: the deflection is the springs' and that of the unit-load integral.
    const w = -100 / 1e4 - (100 * 9) / 2e4 - 100 * (19 / 3 / 5e3 + 8 / 3 / 1e3);
    await expectExact(
      line(
        'beam',
        [
          layer('thick', 1, 2, { bendingStiffness: 5e3 }),
          layer('thin', 2, 4, { youngsModulus: 1e9, secondMoment: '100 cm^4' }),
        ],
        [
          on('spring', 'thick.left', { stiffness: 1e4, rotationalStiffness: 2e4 }),
          on('force', 'thin.right', { value: -100 }),
        ],
        [peak('w', 'deflection'), reaction('R', 'thick'), reaction('C', 'thick.left', 'reactionMoment')],
        settings,
      ),
      { w: -w, R: 100, C: 300 },
      tolerance,
    );
  });

  it('lies on a foundation', async () => {
    // Hetényi (1946): free ends, and a force in the middle. βL = 4.
    const w = ((-1000 / (2 * 4e5)) * (cosh(4) + cos(4) + 2)) / (sinh(4) + sin(4));
    await expectExact(
      beam(
        { bendingStiffness: 1e5, foundation: 4e5 },
        [on('force', 'beam', { at: 2, value: -1000 })],
        [probe('w', 'deflection', [2]), peak('M', 'moment')],
        settings,
      ),
      { w, M: (250 * (cosh(4) - cos(4))) / (sinh(4) + sin(4)) },
      tolerance,
    );
  });

  it('is softened by compression, as half of a span', async () => {
    const k = sqrt(1e4 / 1e5);
    await expectExact(
      beam(
        { bendingStiffness: 1e5, axialForce: -1e4 },
        [on('pinned', 'beam.left'), on('sliding', 'beam.right'), on('force', 'beam.right', { value: -50 })],
        [probe('w', 'deflection', [4]), peak('M', 'moment'), reaction('R', 'beam.left')],
        settings,
      ),
      { w: (-50 / 1e4) * (tan(4 * k) / k - 4), M: (50 * tan(4 * k)) / k, R: 50 },
      tolerance,
    );
  });

  it('is also an equation of transport, with a third derivative and loads at a free end', async () => {
    // u = x⁴ + x has u⁗ + x u‴ − (2u′)′ = 24, and at x = 1 u″ = 12 and 2u′ − u‴ = −14.
    const terms = [
      { coefficient: 1, derivative: 4 },
      { coefficient: 'x', derivative: 3 },
    ];
    await expectExact(
      line(
        'transport',
        [layer('rod', 0, 1, { terms, diffusion: 2, source: 24 })],
        [
          on('value', 'rod.left', { value: 0 }),
          on('value', 'rod.left', { value: 1, derivative: 1 }),
          on('flux', 'rod.right', { value: -14 }),
          on('flux', 'rod.right', { value: 12, derivative: 1 }),
        ],
        [probe('u', 'u', [0.5, 1])],
        settings,
      ),
      { u: [0.5625, 2] },
      tolerance,
    );
  });

  it('tapers', async () => {
    // With s = 8 − x, EI = 1000 s³ and M = −90 (s − 4).
    const section = { type: 'rectangle', width: 0.012, height: '(8 - x)/100' };
    const results = await expectExact(
      beam(
        { youngsModulus: 1e12, section },
        [on('clamped', 'beam.left', { slope: 0.01 }), on('force', 'beam.right', { value: -90 })],
        [probe('w', 'deflection', [4]), probe('V', 'shear', [1]), peak('stress', 'bendingStress')],
        settings,
      ),
      { w: 0.04 - 0.09 * (log(2) - 5 / 8), V: 90, stress: (6 * 360) / (0.012 * 0.08 ** 2) },
      tolerance,
    );
    expect(results.solver.method).toMatchObject(method);
  });
});

describe('a beam', () => {
  const sagging = (more) =>
    beam(
      { bendingStiffness: 1 },
      [on('pinned', 'beam'), load('beam', 'sin(pi*x/4)')],
      [probe('w', 'deflection', [1.3])],
      more,
    );
  const exact = (4 / PI) ** 4 * sin(1.3 * (PI / 4));

  it('doubles the elements of a starting mesh', async () => {
    const { solver } = await expectExact(
      sagging({ method: { interior: 'hermite' }, mesh: { size: 2 }, accuracy: 1e-6 }),
      { w: exact },
      1e-6,
    );
    expect(solver.volumeElements).toBe(2 ** solver.passes);
  });

  it('loses digits to rounding on many standard elements, and says so; but none on integrated ones', async () => {
    const mesh = { size: 4 / 2048 };
    const { results } = await runStudy(sagging({ method: { interior: 'hermite' }, mesh }));
    expect(results.status).toBe('accuracy-not-reached');
    expect(results.warnings[0]).toMatch(/^Rounding, and not the mesh, limits.*integrated-hermite/);
    expect(results.solver.condition).toBeGreaterThan(1e11);
    expect(Math.abs(results.outputs.w.value[0] / exact - 1)).toBeLessThan(results.outputs.w.errorEstimate);
    await expectExact(sagging({ method: { interior: 'integrated-hermite' }, mesh }), { w: exact }, 1e-12);
  });

  it('is refused beyond its buckling load, whatever its loads', async () => {
    const column = (share) =>
      beam({ bendingStiffness: 1e5, axialForce: (-share * 1e5 * PI * PI) / 16 }, [on('pinned', 'beam')], []);
    for (const share of [1.001, 2.5, 30])
      await expect(runStudy(column(share))).rejects.toThrow(/axialForce: the beam buckles/);
    await expect(checkProject(column(1.001))).rejects.toThrow(/buckles/);
    expect((await runStudy(column(0.999))).results).toMatchObject({ status: 'solved', warnings: [] });
  });

  it('hangs from one pin under tension, and buckles on a foundation in many waves', async () => {
    const pulled = [on('pinned', 'beam.left'), on('force', 'beam.right', { value: 5 })];
    await expectExact(
      beam({ bendingStiffness: 1, axialForce: 100 }, pulled, [probe('w', 'deflection', [4])]),
      { w: 0.2 },
    );
    // Ten half waves buckle first, at 2√(k EI).
    const wavenumber = (10 * PI) / 4;
    const bedded = (share) =>
      beam(
        { bendingStiffness: 1, foundation: wavenumber ** 4, axialForce: -2 * share * wavenumber ** 2 },
        [on('pinned', 'beam'), load('beam', 1)],
        [],
      );
    await expect(runStudy(bedded(1.002))).rejects.toThrow(/the beam buckles/);
    expect((await runStudy(bedded(0.998))).results).toMatchObject({ status: 'solved', warnings: [] });
  });

  it('follows its supports without bending', async () => {
    const conditions = [
      on('pinned', 'beam.left', { deflection: 0.01 }),
      on('pinned', 'beam.right', { deflection: 0.03 }),
    ];
    const outputs = [probe('w', 'deflection', [1]), peak('M', 'moment'), reaction('R', 'beam.left')];
    const results = await expectExact(beam({ bendingStiffness: 1e6 }, conditions, outputs), { w: 0.015 });
    expect(results.outputs.M.value).toBeLessThan(1e-9);
  });
});
