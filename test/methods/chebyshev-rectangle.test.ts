/** One polynomial on a rectangle, through the ordinary study. */
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { toSolver } from '../../src-core/meshing/scene';
import { Field } from '../../src-core/physics/scalar/field';
import { compareMethods } from '../../src-core/study/compare';
import { checkProject, runStudy } from '../../src-core/study/run-study';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { output, rootOf, SIGMA, temperatureAt } from '../support/magnets';
import {
  circle,
  given,
  rectangle,
  relativeError,
  solve,
  substance,
  supplied,
  transport,
  uAt,
} from '../support/projects';

const { cos, cosh, E, exp, PI, sin, sinh, tan, tanh } = Math;
const CHEBYSHEV = { interior: 'chebyshev' };
const UNIT = rectangle([0, 0], [1, 1]);
const on = (shape, material, conditions, outputs, { method = {}, body = {}, physics = {}, ...more } = {}) =>
  transport([substance('a', shape, material, body)], conditions, outputs, {
    ...more,
    method: { ...CHEBYSHEV, ...method },
    physics: physics.type === 'heat' ? physics : { exterior: false, ...physics },
  });
const through = (side, type = 'flux') => output(side, type, { on: `a.${side}` });

describe('one polynomial on a rectangle', () => {
  it('reaches eight digits in every output, with a full tensor and all kinds of sides', async () => {
    // u = eˣ sin y, with A∇u = (2 uₓ + ½ u_y, ½ uₓ + u_y).
    const material = {
      diffusion: [
        [2, 0.5],
        [0.5, 1],
      ],
      reaction: '1 + x',
      source: 'exp(x) * (x * sin(y) - cos(y))',
    };
    const conditions = [
      given(['a.xmin', 'a.ymin'], 'exp(x) * sin(y)'),
      supplied('a.xmax', 'exp(x) * (2 * sin(y) + cos(y) / 2)'),
      supplied('a.ymax', 'exp(x) * (3.5 * sin(y) + cos(y)) - 3 * u'),
    ];
    const outputs = [
      uAt([
        [1.3, 0.9],
        [2, 3],
      ]),
      { ...uAt([[1.7, 2.1]]), name: 'slope', field: 'gradient' },
      output('peak', 'maximum', { field: 'u' }),
      output('edge', 'maximum', { field: 'u', on: 'a.xmin' }),
      output('amount', 'integral'),
      ...['xmin', 'ymin', 'ymax'].map((side) => through(side)),
    ];
    const exact = {
      u: [exp(1.3) * sin(0.9), exp(2) * sin(3)],
      slope: [exp(1.7) * sin(2.1), exp(1.7) * cos(2.1)],
      peak: exp(2),
      edge: E,
      amount: (E * E - E) * (cos(0.5) - cos(3)),
      xmin: E * (2 * (cos(0.5) - cos(3)) + (sin(3) - sin(0.5)) / 2),
      ymin: (E * E - E) * (sin(0.5) / 2 + cos(0.5)),
      ymax: -(E * E - E) * (sin(3) / 2 + cos(3)),
    };
    const project = on(rectangle([1, 0.5], [2, 3]), material, conditions, outputs);
    const { solver } = await expectHonest({ project, exact }, 1e-8);
    expect(solver.method).toMatchObject(CHEBYSHEV);
    expect(solver.unknowns).toBeLessThan(4000);
  });

  it.each([1e-3, 1e-5, ...(IN_FULL ? [1e-7] : [])])(
    'meets %d for a uniform source, whose corners are singular',
    async (accuracy) => {
      const odd = range(2000).map((k) => 2 * k + 1);
      const series = (term) => sum(odd.map((n) => term(n * PI, n)));
      const exact = {
        u: 1 / 8 - series((k, n) => (4 * sin((n * PI) / 2)) / (k ** 3 * cosh(k))),
        amount: 1 / 6 - series((k) => (16 * tanh(k)) / k ** 5),
        // Σ 8/(nπ)³ over odd n is 7ζ(3)/π³.
        ymin: (7 * 1.2020569031595942) / PI ** 3 - series((k) => (8 * (1 - tanh(k))) / k ** 3),
      };
      const outputs = [uAt([[0.5, 1]]), output('amount', 'integral'), through('ymin')];
      await expectHonest(
        { project: on(rectangle([0, 0], [1, 2]), { source: 1 }, [given('a', 0)], outputs), exact },
        accuracy,
      );
    },
  );

  it('solves a turned and stretched rectangle far from the origin', async () => {
    const body = { transform: { scale: [3, 1], rotate: { degrees: 35 }, translate: [400, -70] } };
    const field = '(x - 400) * (y + 70) + exp(x - 400) * cos(y + 70)';
    const project = on(UNIT, {}, [given('a', field)], [uAt([[400.8, -69]])], { body });
    await expectHonest({ project, exact: { u: 0.8 + exp(0.8) * cos(1) } }, 1e-8);
  });

  it('cools a thin fin, in millimetres and far above zero', async () => {
    const [k, h, half, length] = [200, 50, 0.001, 0.15];
    let m = Math.sqrt(h / (k * half));
    for (const _ of range(60)) m = (m + h / (k * tan(m * half))) / 2;
    const conditions = [
      { type: 'temperature', on: 'a.xmin', value: `300 + 40 * cos(${m / 1000} * y)` },
      { type: 'convection', on: ['a.ymin', 'a.ymax'], coefficient: h, ambient: 300 },
    ];
    const outputs = [temperatureAt([[100, 0.5]]), through('xmin', 'heatFlow')];
    const project = on(rectangle([0, -1], [150, 1]), { thermalConductivity: k }, conditions, outputs, {
      physics: { type: 'heat' },
      lengthUnit: 'mm',
    });
    const exact = {
      T: 300 + (40 * cos(m * 5e-4) * cosh(m * (length - 0.1))) / cosh(m * length),
      xmin: -80 * k * sin(m * half) * tanh(m * length),
    };
    await expectHonest({ project, exact }, 1e-8);
    const { solution } = await runStudy({ ...project, accuracy: 1e-8 });
    const [field, points] = [new Field(solution, 1e-6), [toSolver(solution.scaling, [100, 0.5, 0])]];
    expect(field.read(points, [0], false)[0].value).toBeCloseTo(exact.T, 7);
  });

  it("radiates a wall's heat, by Newton's method", async () => {
    const conditions = [
      { type: 'radiation', on: 'a.xmax', emissivity: 0.8, ambient: 300 },
      { type: 'temperature', on: 'a.xmin', value: 1500 },
    ];
    const outputs = [temperatureAt([[0.1, 0.2]]), through('xmax', 'heatFlow')];
    const project = on(rectangle([0, 0], [0.1, 0.5]), { thermalConductivity: 2 }, conditions, outputs, {
      physics: { type: 'heat' },
    });
    const T = rootOf((own) => 0.8 * SIGMA * (own ** 4 - 300 ** 4) - 20 * (1500 - own), 300, 1500);
    const { solver } = await expectHonest({ project, exact: { T, xmax: 10 * (1500 - T) } }, 1e-8);
    expect(solver.newtonSteps).toBeGreaterThan(2);
  });

  it('finds no flux at all where the solution is level', async () => {
    const { status, outputs } = await solve(on(UNIT, {}, [given('a', 5.3)], [through('xmin')]));
    expect([status, Math.abs(outputs.xmin.value)]).toEqual(['solved', 0]);
  });

  it('has no results where a law has no solution', async () => {
    const conditions = [given('a.xmin', 0), supplied('a.xmax', '1 + u^2')];
    expect(await solve(on(UNIT, {}, conditions, [uAt([[1, 0.3]])]))).toMatchObject({
      status: 'not-converged',
      outputs: {},
    });
  });

  it('takes the degree, the solver and the tolerance that are given', async () => {
    const solved = (method) =>
      solve(
        on(UNIT, { diffusion: 'exp(x + y)' }, [given('a', 'exp(-x) + exp(-y)')], [uAt([[0.3, 0.6]])], {
          method,
          mesh: {},
        }),
      );
    const runs = await Promise.all(
      [{ order: 4 }, { order: 21, solver: 'minres' }, { order: 21, restart: 5 }].map((own) =>
        solved({ tolerance: 1e-11, ...own }),
      ),
    );
    const errors = runs.map(({ outputs }) => relativeError(outputs.u.value, exp(-0.3) + exp(-0.6)));
    expect(runs.map(({ solver }) => [solver.unknowns, solver.method.solver])).toEqual([
      [25, 'cg'],
      [484, 'minres'],
      [484, 'gmres'],
    ]);
    expect(errors[0]).toBeGreaterThan(1e-8);
    expect(Math.max(errors[1], errors[2])).toBeLessThan(1e-11);
    expect((await solved({ order: 21, tolerance: 1e-4 })).solver.iterations).toBeLessThan(
      runs[1].solver.iterations / 2,
    );
  });

  it('turns to MINRES where a side supplies more as u grows', async () => {
    const conditions = [given('a.xmin', 0), supplied('a.xmax', '1 + 3 * u')];
    const { solver } = await expectHonest(
      { project: on(UNIT, {}, conditions, [uAt([[1, 0.3]])]), exact: { u: -0.5 } },
      1e-8,
    );
    expect(solver.method.solver).toBe('minres');
    const forced = on(UNIT, {}, conditions, [uAt([[1, 0.3]])], { method: { solver: 'cg' } });
    await expect(solve(forced)).rejects.toThrow(/method.solver.*definite/);
  });

  it('warns of values that jump at a corner, and is right away from it', async () => {
    const conditions = [given('a.ymax', 1), given(['a.xmin', 'a.xmax', 'a.ymin'], 0)];
    const { outputs, warnings } = await solve(
      on(UNIT, {}, conditions, [uAt([[0.3, 0.6]])], { accuracy: 1e-4 }),
    );
    const modes = range(40).map((k) => (2 * k + 1) * PI);
    const exact = sum(modes.map((k) => (4 * sin(0.3 * k) * sinh(0.6 * k)) / (k * sinh(k))));
    expect(warnings).toEqual([expect.stringMatching(/jump at \(0, 1\) and \(1, 1\)/)]);
    expect(relativeError(outputs.u.value, exact)).toBeLessThan(outputs.u.errorEstimate);
  });

  const layered = (more) =>
    on(
      UNIT,
      { diffusion: 'x < 0.37 ? 1 : 3' },
      [given('a.xmin', 0), given('a.xmax', 1)],
      [through('xmin')],
      more,
    );

  it('warns of a material that jumps', async () => {
    expect((await solve(layered({ mesh: {} }))).warnings).toEqual([expect.stringMatching(/jump or kink/)]);
  });

  it.runIf(IN_FULL)(
    'stops at its highest degree on such a material, with an estimate that holds',
    async () => {
      const { status, outputs, warnings } = await solve(layered({ accuracy: 1e-6 }));
      expect(status).toBe('accuracy-not-reached');
      expect(warnings.at(-1)).toMatch(/degree would be 1024/);
      expect(relativeError(outputs.xmin.value, 1 / (0.37 + 0.21))).toBeLessThan(outputs.xmin.errorEstimate);
    },
  );

  it('converges faster than any power in a comparison', async () => {
    const exact = 'exp(3 * x) * cos(3 * y)';
    const comparison = { exact, levels: 3, methods: [{ ...CHEBYSHEV, order: 4 }] };
    const { methods } = await compareMethods(on(UNIT, {}, [given('a', exact)], [], { comparison }));
    const [first, second, third] = methods[0].runs.map(({ error }) => error);
    expect(methods[0].runs.map(({ unknowns }) => unknowns)).toEqual([25, 81, 289]);
    expect(third).toBeLessThan(1e-11);
    expect(second / third).toBeGreaterThan(10 * (first / second));
  });

  const plain = (material = {}, more = {}, shape = UNIT, conditions = [given('a', 'x')]) =>
    on(shape, material, conditions, [uAt([[0.3, 0.3]])], more);

  it.each([
    ['a circle', plain({}, {}, circle(1)), /one rectangle/],
    [
      'a part of a side',
      plain({}, { body: { patches: [{ name: 'pad', shape: circle(0.2, [0.5, 0]) }] } }, UNIT, [
        given('a.pad', 1),
      ]),
      /no patches/,
    ],
    ['an exterior', plain({}, { physics: { exterior: true } }), /bounded/],
    ['a flow', plain({ velocity: [1, 0] }), /a flow/],
    ['time', plain({}, { study: { type: 'transient', end: 1, times: [1] } }), /transient/],
    ['a nonlinear material', plain({ diffusion: '1 + u^2' }), /linear material/],
    ['a direct solver', plain({}, { method: { solver: 'direct' } }), /matrix/],
    ['a setting of another method', plain({}, { method: { penalty: 3 } }), /method.penalty/],
    ['too fine a mesh', plain({}, { mesh: { size: 0.0035 } }, rectangle([0, 0], [1, 0.01])), /limit is 1024/],
    ['a level that nothing fixes', plain({}, {}, UNIT, []), /no reference/],
  ])('refuses %s', async (_, project, cause) => {
    await expect(checkProject(project)).rejects.toThrow(cause);
  });
});
