/** The residuals of steady flows, and the accuracy loop where convection dominates. */
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { refineUniformly } from '../../src-core/mesh/refine';
import { prepare } from '../../src-core/study/run-study';
import { IN_FULL, ratesOf, show } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import {
  bentFront,
  layerInTheOpen,
  mixingLayer,
  outletLayer,
  plume,
  smoothWave,
  wallLayer,
} from '../support/layer-cases';
import {
  body,
  box,
  circle,
  given,
  jump,
  rectangle,
  solve,
  sphere,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';
import { passesOf } from '../support/singular-cases';
import { TRANSPORT_CASES } from '../support/transport-cases';

const LONG = 280_000;
const total = { name: 'total', type: 'integral' };
const bounded = (bodies, conditions, { physics = {}, ...more } = {}) =>
  transport(bodies, conditions, [total], { ...more, physics: { exterior: false, ...physics } });

/** η of all species, on the starting mesh and on its halvings. */
function estimatorsOf(project, method, levels = 1) {
  const { physics, mesh } = prepare({ mesh: {}, ...project, method }, {});
  const options = { solver: 'direct', tolerance: 1e-8, singular: new Set(), admit() {}, onProgress() {} };
  return range(levels).map((level) => {
    const solved = physics.solve(range(level).reduce(refineUniformly, mesh), {
      ...options,
      withoutOutputs: true,
    });
    return Math.sqrt(sum(solved.estimators().map(({ cells, facets }) => sum(cells) + sum(facets))));
  });
}

describe('the estimator', () => {
  const EXACTLY = {
    'an inlet, an outlet and a law': bounded(
      [
        substance('a', rectangle([0, 0], [2, 1]), {
          diffusion: '1 + u',
          velocity: ['3 + x', 0],
          reaction: 2,
          source: '5 + 4*x',
        }),
      ],
      [supplied('a.xmin', 1), supplied('a.xmax', '12 + 1 - u^2')],
    ),
    'a jump between two flows, in centimetres': bounded(
      [
        substance('a', rectangle([0, 0], [100, 100]), { velocity: [2, 0], source: 2 }),
        substance('b', rectangle([100, 0], [200, 100]), { diffusion: [3, 7], velocity: [1, 0], source: 2 }),
      ],
      [given('a.xmin', 0), jump('b.xmin', 1, -5), supplied('b.xmax', 6)],
      { lengthUnit: 'cm' },
    ),
    'two species round an axis': bounded(
      [substance('a', rectangle([0, 0], [1, 2]), { velocity: ['r', 1] })],
      [
        { ...given(['a.ymin', 'a.ymax'], 'z'), species: 'A' },
        { ...given(['a.ymin', 'a.ymax'], 1), species: 'B' },
      ],
      {
        space: 'axisymmetric',
        physics: {
          species: [
            { name: 'A', rate: '2*z*B + B' },
            { name: 'B', rate: '2 + A - z', diffusion: 3 },
          ],
        },
      },
    ),
    'a box': bounded(
      [substance('a', box([0, 0, 0], [1, 2, 1]), { diffusion: 0.1, velocity: [1, 2, 3], source: 2 })],
      [given('a', 'x + 2*y - z')],
      { space: '3d' },
    ),
  };
  it.each(Object.entries(EXACTLY))('vanishes where the elements are exact: %s', (_, project) => {
    for (const order of [1, 2])
      expect(estimatorsOf(project, { interior: 'fem', order })[0]).toBeLessThan(1e-6);
  });

  const POOL = { diffusion: 0.5, velocity: ['-y', 'x'], reaction: 1, source: 'x + 2' };
  const pool = (more = {}) => transport([substance('a', circle(1), POOL)], [], [total], more);
  const besideObstacle = transport(
    [substance('a', circle(1), POOL), body('b', circle(0.5, [2, 0]))],
    [supplied('b', 'y - u')],
    [total],
  );
  const ball = transport([substance('a', sphere(1), { ...POOL, velocity: ['-y', 'x', 0] })], [], [total], {
    space: '3d',
  });
  it.each([
    ...['symmetric', 'johnson-nedelec', 'three-field'].flatMap((exterior) => [
      [{ exterior, interior: 'fvm', order: 1 }, pool()],
      [{ exterior, interior: 'fem', order: 2 }, pool()],
    ]),
    [{ exterior: 'dtn', interior: 'fem', order: 2 }, pool(within(circle(1.5)))],
    [{ interior: 'fem', order: 1 }, besideObstacle],
    [{ exterior: 'three-field', interior: 'fvm', order: 1 }, ball],
  ])('falls with the order of %j', (method, project) => {
    const found = estimatorsOf(project, method, project === ball ? 2 : 3);
    show(method, found, ratesOf(found));
    expect(ratesOf(found).at(-1)).toBeGreaterThan(method.order - 0.2);
    expect(ratesOf(found).at(-1)).toBeLessThan(method.order + 0.6);
  });

  it.each([
    'a decay chain in a pipe',
    'that chain, by volumes',
    'a logarithmic far field, in centimetres',
    'water that is heated in a pipe',
  ])('refines %s', (name) => {
    const { project, exact } = TRANSPORT_CASES[name];
    return expectHonest(
      { project: { ...project, method: { ...project.method, refinement: 'residual' } }, exact },
      3e-3,
    );
  });
});

describe('the accuracy loop', () => {
  it.each([
    ['a layer at the outlet', outletLayer(1e3), 3e-2],
    ['a mixing layer', mixingLayer(100), 1e-2],
    ['a layer on a wall', wallLayer(100), 1e-2],
    ['a plume', plume(100), 1e-2],
    ['a bent front', bentFront(100), 1e-2],
    ['a smooth solution', smoothWave(1e4), 1e-2],
    ['a layer with an exterior', layerInTheOpen(1e3), 1e-2],
    ...(IN_FULL
      ? [
          ['a thinner layer at the outlet', outletLayer(1e4), 1e-2],
          ['a thinner layer on a wall', wallLayer(1e3), 1e-2],
          ['a thinner plume', plume(1e3), 2e-2],
          ['a layer at the outlet, in space', outletLayer(100, 3), 3e-2],
        ]
      : []),
  ])(
    'turns to volumes and resolves %s',
    async (_, model, accuracy) => {
      const { solver } = await expectHonest(model, accuracy);
      expect(solver.method).toMatchObject({ interior: 'fvm', refinement: 'residual' });
    },
    LONG,
  );

  it('resolves a layer by two levels too, though its first estimates rise', () => {
    const { project, exact } = outletLayer(300);
    return expectHonest({ project: { ...project, method: { refinement: 'two-level' } }, exact }, 0.2);
  });

  it.each([
    ['at the outlet', outletLayer(1e4)],
    ['between two streams', mixingLayer(1e4)],
    ['round a bend', bentFront(1e4)],
  ])('does not trust two meshes that agree in a smeared layer %s', (_, model) => {
    const passes = passesOf(model, {}, 0.1, 2500).slice(1);
    expect(passes.length).toBeGreaterThan(1);
    for (const { u } of passes) {
      expect(u.error).toBeGreaterThan(0.1);
      expect(u.estimate).toBeGreaterThan(u.error);
    }
  });

  it('leaves a layer alone that no output feels', async () => {
    const { project } = outletLayer(1e4);
    const upstream = { project: { ...project, outputs: [uAt([[0.5, 0.1]])] }, exact: { u: 0.5 } };
    expect((await expectHonest(upstream, 1e-2)).solver.unknowns).toBeLessThan(5000);
  });

  it('reports no refinement where there is no accuracy to reach', async () => {
    const { solver } = await solve({ ...outletLayer(1e3).project, mesh: {} });
    expect(solver.method.refinement).toBeUndefined();
  });
});
