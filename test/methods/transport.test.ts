/** Steady transport against exact answers. */
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { expectHonest } from '../support/honesty';
import {
  body,
  circle,
  farValue,
  given,
  jump,
  rectangle,
  segment,
  solve,
  sphere,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';

const { PI, log, sinh, cosh, sqrt } = Math;
const [BOUNDED, IN_SPACE] = [{ physics: { exterior: false } }, { space: '3d' }];
const total = { name: 'total', type: 'integral' };
const bar = (material) => substance('bar', rectangle([0, 0], [2, 1]), material);
const ENDS = [given('bar.xmin', 0), given('bar.xmax', 3)];
const factorial = (n) => (n ? n * factorial(n - 1) : 1);
const besselI = (order, x) =>
  sum(range(20).map((k) => (x / 2) ** (2 * k + order) / factorial(k) / factorial(k + order)));

/** A ball of radius R, diffusion 2 and source 6: u = 2R³/r outside, and 2R² + (R² − r²)/2 inside. */
const heatedBall = (method) => ({
  project: transport(
    [substance('ball', sphere(20, [50, 0, 10]), { diffusion: 2, source: 6 })],
    [],
    [
      uAt([
        [50, 0, 10],
        [50, 40, 10],
      ]),
      total,
    ],
    { ...IN_SPACE, lengthUnit: 'mm', method },
  ),
  exact: { u: [2.5 * 0.02 ** 2, 0.02 ** 2], total: (4 / 3) * PI * 2.2 * 0.02 ** 5 },
});

const CASES = {
  'a ball with a source, in millimetres, by finite elements': heatedBall({ interior: 'fem' }),
  'a ball with a source, in millimetres, by boundary elements': heatedBall({ interior: 'bem' }),
  'a ball that absorbs': {
    // u = 1 + a sinh(r)/r inside, and b/r outside.
    project: transport(
      [substance('ball', sphere(1), { reaction: 1, source: 1 })],
      [],
      [uAt([[0, 0, 2]])],
      IN_SPACE,
    ),
    exact: { u: [(1 - sinh(1) / cosh(1)) / 2] },
  },
  'a sphere that supplies a flux': {
    project: transport([body('a', sphere(2, [1, 1, 1]))], [supplied('a', 3)], [uAt([[1, 5, 1]])], IN_SPACE),
    exact: { u: [3] },
  },
  'a disc that absorbs, in centimetres': {
    project: transport(
      [substance('disc', circle(50), { diffusion: 2, reaction: 32 })],
      [given('disc', 5)],
      [uAt([[20, 0]]), total],
      { ...BOUNDED, lengthUnit: 'cm' },
    ),
    exact: {
      u: [(5 * besselI(0, 0.8)) / besselI(0, 2)],
      total: (5 * PI * besselI(1, 2)) / besselI(0, 2) / 4,
    },
  },
  'a bar with a flux at one end': {
    project: transport(
      [bar({ diffusion: '1 + x' })],
      [given('bar.xmin', 1), supplied('bar.xmax', 4)],
      [uAt([[1.5, 0.3]])],
      BOUNDED,
    ),
    exact: { u: [1 + 4 * log(2.5)] },
  },
  'a diffusion that grows with u': {
    // u + u²/2 is linear.
    project: transport([bar({ diffusion: '1 + u' })], ENDS, [uAt([[1, 0.4]])], BOUNDED),
    exact: { u: [sqrt(8.5) - 1] },
  },
  'a diffusion that grows with the gradient, in centimetres': {
    // The flux (1 + u′)u′ is 100 (0.02 − x).
    project: transport(
      [bar({ diffusion: '1 + gradient', source: 100 })],
      [given('bar.xmin', 0)],
      [uAt([[2, 0.5]])],
      { ...BOUNDED, lengthUnit: 'cm' },
    ),
    exact: { u: [(27 - 1) / 1200 - 0.01] },
  },
  'a double layer on a circle': {
    // u = x/2 inside and −2x/r² outside: the flux is continuous.
    project: transport(
      [substance('disc', circle(2))],
      [jump('disc', 'x')],
      [
        uAt([
          [1, 0.5],
          [4, 0],
        ]),
      ],
    ),
    exact: { u: [0.5, -0.5] },
  },
  'a strip with given values': {
    // On the strip, u is the real part of z − √(z² − 1), plus 3.
    project: transport(
      [body('strip', segment([-1, 0], [1, 0]))],
      [given('strip', '3 + x')],
      [uAt([[2, 0]]), farValue],
    ),
    exact: { u: [5 - sqrt(3)], far: 3 },
  },
  'a source that reaches beyond the artificial boundary': {
    // u = 1/(1 + r²).
    project: transport([body('a', circle(1))], [given('a', 0.5)], [uAt([[0, 5]])], {
      ...within(circle(2)),
      physics: { background: { source: '4 * (1 - r^2) / (1 + r^2)^3' } },
    }),
    exact: { u: [1 / 26] },
  },
};

describe('transport', () => {
  it.each(Object.keys(CASES))('solves %s within its estimate', (name) =>
    expectHonest(CASES[name], CASES[name].project.space === '3d' ? 1e-2 : 1e-3),
  );

  it('takes few Newton steps', async () => {
    const { solver } = await solve(CASES['a diffusion that grows with u'].project);
    expect(solver.newtonSteps).toBeGreaterThan(1);
    expect(solver.newtonSteps).toBeLessThan(8);
  });

  it('warns of a source that the exterior leaves out', async () => {
    const { project } = CASES['a source that reaches beyond the artificial boundary'];
    expect((await solve({ ...project, method: { exterior: 'symmetric' } })).warnings).toEqual([
      expect.stringMatching(/source lies beyond the artificial boundary/),
    ]);
  });

  const disc = (material) => [substance('disc', circle(1), material)];
  it.each([
    [/stays bounded only if all sources and fluxes sum to zero/, disc({ source: 1 }), []],
    [/must not be negative/, disc({ reaction: 'x' }), []],
    [/is not positive/, [bar({ diffusion: '2 - u' })], ENDS, BOUNDED],
    [/lets the flux fall/, [bar({ diffusion: '1 / (1 + gradient^2)' })], ENDS, BOUNDED],
    [/a jump needs "value"/, disc({}), [jump('disc', undefined)]],
    [/needs an artificial boundary/, disc({}), [], { physics: { background: { source: 1 } } }],
    [/u in "bar" has no/, [bar({})], [], BOUNDED],
    [/both sides/, [body('a', circle(1))], [jump('a', 1)]],
    [/"u"/, disc({ source: 'u' }), []],
  ])('refuses with %s', (cause, bodies, conditions, more = {}) =>
    expect(solve(transport(bodies, conditions, [uAt([[0.5, 0.5]])], more))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(cause),
    }),
  );
});
