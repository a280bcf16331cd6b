import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { CUBE, SPHERE, twoSpheres } from '../support/formulas';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  EPS0,
  fieldAt,
  floating,
  forceOn,
  held,
  planar,
  potentialAt,
  rectangle,
  relativeError,
  segment,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const ball = [body('a', sphere(1))];
const UP = { physics: { background: { field: [0, 0, 1] } } };

describe('electrostatics', () => {
  it('is the same from nanometres to kilometres, turned and far from the origin', async () => {
    const units = fc.constantFrom(['nm', 1e-9, 1], ['mil', 2.54e-5, 3], ['m', 1, 1e3]);
    const placed = fc.asyncProperty(
      units,
      fc.integer({ min: 1, max: 359 }),
      fc.constantFrom(10, 1e7),
      async ([lengthUnit, metres, scale], degrees, shift) => {
        const transform = {
          scale,
          rotate: { axis: [1, -2, 0.5], degrees },
          translate: [shift * scale, -shift * scale, 0],
        };
        const { outputs } = await solve(
          spatial([body('a', box([0, 0, 0], [1, 1, 1]), { transform })], [held('a')], [capacitance], {
            lengthUnit,
            accuracy: 1e-3,
          }),
        );
        expect(relativeError(outputs.C.value, CUBE * SPHERE * scale * metres)).toBeLessThan(2e-4);
      },
    );
    await fc.assert(placed, { seed: 4, numRuns: 6 });
  });

  it('gives fields, forces and volume charge in SI, whatever the length unit', async () => {
    const bodies = [body('a', sphere(2, [50, 0, 0]), { material: { chargeDensity: 3 } })];
    const { outputs } = await solve(
      spatial(bodies, [], [fieldAt([[50, 4, 0]], { part: 'scattered' }), forceOn('a')], {
        lengthUnit: 'um',
        ...UP,
      }),
    );
    const charge = 4 * Math.PI * 8e-18;
    expect(relativeError(outputs.E.value, [0, charge / SPHERE / 16e-12, 0])).toBeLessThan(1e-3);
    expect(relativeError(outputs.F.value, [0, 0, charge])).toBeLessThan(1e-3);
  });

  it('turns anisotropy with its body', async () => {
    const bodies = [dielectric('a', circle(1), [3, 1], { transform: { rotate: { degrees: 45 } } })];
    const { outputs } = await solve(
      planar(bodies, [], [fieldAt([[0.1, 0.2]])], {
        accuracy: 1e-4,
        physics: { background: { field: [1, 0] } },
      }),
    );
    expect(relativeError(outputs.E.value, [0.75, -0.25])).toBeLessThan(1e-4);
  });

  it('finds the voltage of a floating conductor, in a medium', async () => {
    const [[own, mutual], [, other]] = twoSpheres(1, 2, 5);
    const project = spatial(
      [...ball, body('b', sphere(2, [5, 0, 0]))],
      [held('a', 2), floating('b')],
      [chargeOn('a'), potentialAt([[5, 0, 0]])],
      { physics: { background: { permittivity: 3 } } },
    );
    const { outputs } = await solve(project);
    expect(relativeError(outputs.u.value, (-2 * mutual) / other)).toBeLessThan(1e-3);
    expect(relativeError(outputs.Q.value, 6 * (own - mutual ** 2 / other))).toBeLessThan(1e-3);
  });

  it('reaches its accuracy for a force that is zero by symmetry', async () => {
    const bodies = [-3, 0, 3].map((x, k) => body(`b${k}`, sphere(1, [x, 0, 0])));
    const { status, outputs } = await solve(
      spatial(
        bodies,
        [held(['b0', 'b2'], -1), held('b1')],
        [forceOn('b1'), { ...forceOn('b0'), name: 'outer' }],
        { accuracy: 1e-2 },
      ),
    );
    expect(status).toBe('solved');
    expect(Math.hypot(...outputs.F.value) / Math.hypot(...outputs.outer.value)).toBeLessThan(1e-4);
  });

  it('pulls a graded dielectric as hard as that pulls back', async () => {
    const bodies = [
      dielectric('coat', circle(2), '3 + x'),
      body('a', circle(1)),
      body('b', circle(1, [5, 1])),
    ];
    const outputs = [forceOn(['a', 'coat']), { ...forceOn('b'), name: 'back' }];
    const { F, back } = (await solve(planar(bodies, [held('a'), held('b', 0)], outputs, { accuracy: 1e-4 })))
      .outputs;
    expect(
      relativeError(
        F.value,
        back.value.map((component) => -component),
      ),
    ).toBeLessThan(2e-4);
  });

  it('gives the force within a graded dielectric that virtual work does', async () => {
    const filling = body('gap', circle(3), { material: { permittivity: '3 + x/2' } });
    const at = async (x) => {
      const conditions = [floating('a', 1e-10), held('gap.side', 0)];
      const bodies = [filling, body('a', circle(1, [x, 0]))];
      return (
        await solve(
          planar(bodies, conditions, [forceOn('a'), { name: 'W', type: 'energy' }], {
            accuracy: 1e-5,
            physics: { exterior: false },
          }),
        )
      ).outputs;
    };
    const [before, here, after] = [await at(0.95), await at(1), await at(1.05)];
    expect(relativeError(here.F.value[0], (before.W.value - after.W.value) / 0.1)).toBeLessThan(2e-3);
  });

  it('reports the method that ran, and no estimate for a single solve', async () => {
    const method = {
      interior: 'fem',
      exterior: 'johnson-nedelec',
      solver: 'direct',
      order: 1,
      boundaryOrder: 0,
    };
    const { solver, outputs } = await solve(
      planar([dielectric('a', circle(1), 2)], [], [potentialAt([[0, 0]])], { method, mesh: { size: 0.3 } }),
    );
    expect([solver.method, solver.passes, outputs.u.errorEstimate]).toEqual([method, 1, null]);
  });

  it('stops with its best result when memory runs short', async () => {
    const { status, outputs, warnings } = await solve(
      spatial(ball, [held('a')], [capacitance], { accuracy: 1e-8 }),
      { memoryLimitBytes: 2.4e8 },
    );
    expect([status, warnings.length]).toEqual(['accuracy-not-reached', 1]);
    expect(relativeError(outputs.C.value, SPHERE)).toBeLessThan(outputs.C.errorEstimate);
  });

  it('reads fields from a stored solution', async () => {
    const { solution } = await runStudy(
      spatial([body('a', sphere(1, [5, 0, 0]))], [held('a', 2)], [], { lengthUnit: 'cm' }),
    );
    const bytes = encodeSolution(solution);
    const view = new SolutionView(decodeSolution(bytes));
    const { potential, electricField } = view.sample([
      [5, 0, 0.5],
      [5, 0, 2],
    ]);
    expect(relativeError([...potential], [2, 1])).toBeLessThan(1e-3);
    expect(relativeError([...electricField], [0, 0, 0, 0, 0, 50])).toBeLessThan(1e-3);
    const { values } = view.surface().fields.find(({ name }) => name === 'surfaceCharge');
    expect(relativeError([...values], [...values].fill(200 * EPS0))).toBeLessThan(1e-2);
    expect(() => decodeSolution(bytes.subarray(0, -100))).toThrow(/damaged/);
  });

  it.each([
    [spatial(ball, [held('a')], [], { method: { interior: 'fem' } }), /method.interior.*nothing to mesh/],
    [
      spatial([dielectric('a', sphere(1), '2 + x')], [], [], { method: { interior: 'bem' } }),
      /"bem" needs constant/,
    ],
    [spatial([dielectric('a', sphere(1), 'x')], [], []), /not positive at/],
    [
      spatial(
        [
          dielectric('a', sphere(1), [
            [1, 2, 0],
            [2, 1, 0],
            [0, 0, 1],
          ]),
        ],
        [],
        [],
      ),
      /not positive definite/,
    ],
    [spatial([dielectric('a', sphere(1), '2 + sqrt(x)')], [], []), /not finite at/],
    [spatial(ball, [held('a')], [{ name: 'W', type: 'energy' }], UP), /infinite/],
    [spatial(ball, [held('a')], [], { mesh: { size: 1e-4 } }), /mesh.size: the mesh is too fine.*memory/],
    [planar([body('a', circle(1))], [held('a')], [capacitance]), /one conductor alone/],
    [planar([body('a', circle(1))], [floating('a', 1e-9)], []), /sum to zero/],
    [planar([dielectric('a', circle(1), 2)], [], [], { physics: { exterior: false } }), /no reference/],
    [planar([dielectric('a', circle(1), 2)], [], [fieldAt([[0.6, 0.8]])]), /choose a "side"/],
    [planar([body('a', segment([0, 0], [1, 0]))], [held('a')], [fieldAt([[0.3, 0]])]), /on a sheet/],
    [
      planar([dielectric('a', rectangle([0, 0], [1, 1]), 2)], [held('a.xmin')], [potentialAt([[2, 0]])], {
        physics: { exterior: false },
      }),
      /outside the bounded model/,
    ],
  ])('refuses what has no answer (%#)', async (project, cause) => {
    await expect(solve(project)).rejects.toThrow(cause);
  });
});
