/** Transport and heat in a flow that is solved: against exact flows, and what is refused. */
import { describe, expect, it } from 'vitest';
import { checkProject } from '../../src-core/study/run-study';
import { expectRates, IN_FULL, show } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { output, temperatureAt, thermal } from '../support/magnets';
import {
  body,
  box,
  circle,
  given,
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

const { exp, hypot, PI } = Math;
const inlet = (on, speed) => ({ type: 'inlet', on, speed });
const outlet = (on) => ({ type: 'outlet', on });
const fluid = (name, shape, diffusion = 1) => substance(name, shape, { diffusion, velocity: 'potential' });
const ball = (space, radius, center) => (space === '3d' ? sphere : circle)(radius, center);
const CENTRES = { planar: [300, -70], axisymmetric: [0, -70], '3d': [300, -70, 20] };
const AXES = { planar: ['x', 'y'], axisymmetric: ['r', 'z'], '3d': ['x', 'y', 'z'] };
const around = (space, offsets) =>
  offsets.map((offset) => CENTRES[space].map((middle, k) => middle + offset[k]));

/** From a pipe or a ball of 10 mm, at u = 1, to 0 at 25 mm. Its Péclet number is 2. */
function radial(space, method) {
  const profile = space === 'planar' ? (r) => (r / 10) ** 2 : (r) => exp(-20 / r);
  const offsets = [
    [9, 12, 0],
    [12, -16, 0],
  ];
  const [near, far] = [profile(10), profile(25)];
  const volumes = space === 'planar' ? 2 * PI * 0.01 * 0.002 : 4 * PI * 0.01 ** 2 * 0.002;
  return {
    project: transport(
      [fluid('water', ball(space, 25, CENTRES[space]), 1e-5), body('pipe', ball(space, 10, CENTRES[space]))],
      [given('pipe', 1), given('water', 0)],
      [uAt(around(space, offsets)), output('out', 'flux', { on: 'water' })],
      {
        space,
        lengthUnit: 'mm',
        method,
        physics: { exterior: false, flow: { conditions: [inlet('pipe', '2 mm/s'), outlet('water')] } },
      },
    ),
    exact: { u: [15, 20].map((r) => (far - profile(r)) / (far - near)), out: (volumes * far) / (far - near) },
  };
}

/**
 * Past a cylinder or a sphere of 10 mm. In any potential flow, exp(φ/D) is a steady solution with no flux, and so is
 * one that walls allow. The window's faces are given that.
 */
function inStream(space, method, { window = 22, obstacle = undefined, beside = 0, ...more } = {}) {
  const direction = { planar: [0.6, 0.8], axisymmetric: [0, 1], '3d': [0.6, 0, 0.8] }[space];
  const from = AXES[space].map((axis, k) => `(${axis} - (${CENTRES[space][k]}))`);
  const square = from.map((term) => `${term}^2`).join(' + ');
  const along = from.map((term, k) => `${direction[k]} * ${term}`).join(' + ');
  const formula = `exp((${along}) * (1 + ${space === 'planar' ? `100 / (${square})` : `500 / (${square})^1.5`}) / 20)`;
  const exactAt = (offset) => {
    const r = hypot(...offset);
    const length = direction.reduce((total, part, k) => total + part * offset[k], 0);
    return exp((length * (1 + (space === 'planar' ? 100 / r ** 2 : 500 / r ** 3))) / 20);
  };
  const offsets = [
    [12 + beside, 5, 0],
    [3 + beside, -13, 0],
    [6 + beside, 10, 0],
  ].map((offset) => (space === '3d' ? [offset[0], 0, offset[1]] : offset));
  const [min, max] = around(space, [
    [space === 'axisymmetric' ? 0 : beside - window, -window, -window],
    [beside + window, window + 3, window],
  ]);
  return {
    project: transport(
      [
        fluid('water', (space === '3d' ? box : rectangle)(min, max), 1e-4),
        body('pier', ball(space, 10, CENTRES[space]), obstacle && { material: obstacle }),
      ],
      [given('water', formula), ...(obstacle ? [given('pier', 0)] : [supplied('pier', 0)])],
      [uAt(around(space, offsets))],
      {
        space,
        lengthUnit: 'mm',
        method,
        ...more,
        physics: { exterior: !!beside, flow: { stream: direction.map((part) => `${5 * part} mm/s`) } },
      },
    ),
    exact: { u: offsets.map(exactAt) },
    formula,
  };
}

const CENTRED = { interior: 'fvm', convection: 'centred' };

describe('against exact flows', () => {
  it.each([
    ['from a pipe', radial('planar', {}), 1e-4],
    ['from a ball', radial('axisymmetric', {}), 1e-4],
    ['past a cylinder', inStream('planar', {}), 1e-4],
    ['past a cylinder, by volumes', inStream('planar', CENTRED), 5e-3],
    ['past a sphere', inStream('axisymmetric', {}), 1e-4],
    ['past a sphere, by volumes', inStream('axisymmetric', CENTRED), 5e-3],
    ['beside a cylinder', inStream('planar', {}, { beside: 36 }), 1e-4],
  ])('%s', (_, own, accuracy) => expectHonest(own, accuracy));

  it.runIf(IN_FULL).each([
    ['from a pipe, by volumes', radial('planar', CENTRED), 5e-3],
    ['beside a solid cylinder', inStream('planar', {}, { beside: 36, obstacle: {} }), 1e-4],
    [
      'beside a cylinder, within an artificial boundary',
      inStream('planar', {}, { beside: 36, ...within(circle(70, [320, -70])) }),
      1e-3,
    ],
  ])('%s', (_, own, accuracy) => expectHonest(own, accuracy));

  it.runIf(IN_FULL).each([
    ['from a ball', radial('3d', {}), 1e-2],
    ['past a sphere', inStream('3d', {}), 1e-2],
  ])('%s in space', (_, own, accuracy) => expectHonest(own, accuracy));

  it('converges at second order with centred volumes', async () => {
    const { project, formula } = inStream('planar', CENTRED);
    const [outputs, errors] = [[output('error', 'error', { exact: formula })], []];
    for (const size of [4, 2, 1])
      errors.push((await solve({ ...project, outputs, mesh: { size } })).outputs.error.value);
    show(errors);
    expectRates(errors, 2, 0.4);
  });
});

/** A channel round a block, which is solid for the flow. */
function channel(space, method, outputs, more = {}) {
  const [shape, ends, pier] = {
    planar: [rectangle([2, 1], [8, 3]), 'x', circle(0.6, [4, 1.8])],
    axisymmetric: [rectangle([0, 1], [2, 7]), 'y', circle(0.8, [0, 3])],
    '3d': [box([2, 1, 0], [8, 3, 2]), 'x', box([4, 1, 0], [5, 2, 1])],
  }[space];
  const [first, last] = [`duct.${ends}min`, `duct.${ends}max`];
  return transport(
    [fluid('duct', shape, 0.2), substance('pier', pier, { diffusion: 0.01 })],
    [given(first, 3)],
    outputs(first, last),
    {
      space,
      method,
      mesh: {},
      physics: {
        exterior: false,
        flow: { conditions: [inlet(first, space === 'axisymmetric' ? '0.5 * r' : '0.25 * y'), outlet(last)] },
      },
      ...more,
    },
  );
}

describe('conservation', () => {
  const METHODS = [{ interior: 'fvm' }, { convection: 'full-upwind' }, CENTRED, { order: 1 }, { order: 3 }];
  it.each([
    ...METHODS.map((method) => ['planar', method, 1]),
    ...METHODS.map((method) => ['axisymmetric', method, (8 * PI) / 3]),
    ['3d', { interior: 'fvm' }, 2],
    ['3d', { order: 2 }, 2],
  ])('keeps a constant that enters: %s, %j', async (space, method, volume) => {
    const { outputs } = await solve(
      channel(space, method, (first, last) => [
        output('error', 'error', { exact: 3 }),
        output('in', 'flux', { on: first }),
        output('out', 'flux', { on: last }),
        output('wall', 'flux', { on: 'pier' }),
      ]),
    );
    expect(outputs.error.value).toBeLessThan(1e-10);
    expect(outputs.out.value / outputs.in.value).toBeCloseTo(-1, 10);
    expect(outputs.wall.value).toBeCloseTo(0, 9);
    expect(outputs.out.value / (3 * volume)).toBeCloseTo(1, 1);
  });

  it.each([{ interior: 'fvm' }, { order: 2 }])('keeps a constant in a stream: %j', async (method) => {
    const { project } = inStream('planar', method);
    const conditions = [given(['water.xmin', 'water.ymin'], 3), supplied('pier', 0)];
    const { outputs } = await solve({
      ...project,
      mesh: {},
      physics: { ...project.physics, conditions },
      outputs: [output('error', 'error', { exact: 3 })],
    });
    expect(outputs.error.value).toBeLessThan(1e-10);
  });

  it('warms the water by what a heater gives', async () => {
    const water = { thermalConductivity: 0.6, density: 1000, specificHeat: 4180, velocity: 'potential' };
    const project = thermal(
      'planar',
      [
        substance('duct', rectangle([0, 0], [60, 10]), water),
        substance('heater', rectangle([20, 3], [24, 7]), { thermalConductivity: 20, heatSource: 1e6 }),
      ],
      [{ type: 'temperature', on: 'duct.xmin', value: 290 }],
      [output('out', 'heatFlow', { on: 'duct.xmax' }), temperatureAt([[60, 5]])],
      {
        lengthUnit: 'mm',
        mesh: { size: 1 },
        physics: { flow: { conditions: [inlet('duct.xmin', '0.1 mm/s'), outlet('duct.xmax')] } },
      },
    );
    const { outputs, warnings } = await solve(project);
    const carried = 4.18e6 * 1e-4 * 0.01;
    expect(warnings).toEqual([]);
    expect(outputs.out.value - 290 * carried).toBeCloseTo(16, 3);
    expect(Object.values(outputs)[1].value[0]).toBeCloseTo(290 + 16 / carried, 2);
    await expect(
      solve({
        ...project,
        physics: { ...project.physics, conditions: [{ type: 'temperature', on: 'duct.ymin', value: 290 }] },
      }),
    ).rejects.toThrow(/the flow enters "duct" at .* no condition gives its temperature/);
  });

  it('takes a source in a stream, with no outlet', async () => {
    const project = transport(
      [fluid('sea', rectangle([-3, -3], [5, 3]), 0.05), body('pipe', circle(0.3), { meshSize: 0.1 })],
      [supplied('pipe', 2)],
      [output('out', 'flux', { on: 'sea' }), output('mean', 'probe', { field: 'u', points: [[0.3, 0]] })],
      { mesh: {}, physics: { exterior: false, flow: { stream: [0.1, 0], conditions: [inlet('pipe', 2)] } } },
    );
    const { outputs } = await solve(project);
    expect(outputs.out.value).toBeCloseTo(2 * PI * 0.3 * 2, 2);
    expect(outputs.mean.value[0]).toBeCloseTo(1, 2);
  });
});

describe('what is refused', () => {
  const duct = fluid('duct', rectangle([0, 0], [4, 1]));
  const THROUGH = { conditions: [inlet('duct.xmin', 1), outlet('duct.xmax')] };
  const projectWith = (flow, bodies = [duct], conditions = [], more = {}) =>
    transport(bodies, [given('duct.xmin', 1), ...conditions], [uAt([[1, 0.5]])], {
      physics: { exterior: false, flow },
      ...more,
    });
  const [dam, island] = [body('dam', rectangle([2, -1], [3, 2])), body('island', circle(0.3, [2, 3]))];
  it.each([
    [/nothing drives it/, projectWith(undefined)],
    [/nothing drives it/, projectWith({ stream: [0, 0] })],
    [/nothing drives it/, projectWith({ conditions: [outlet('duct.xmax')] })],
    [/no body's velocity is "potential"/, projectWith(THROUGH, [{ ...duct, material: {} }])],
    [/add an outlet/, projectWith({ conditions: [inlet('duct.xmin', 1)] })],
    [/does not go with a stream/, projectWith({ ...THROUGH, stream: [1, 0] })],
    [/lies open to the stream/, projectWith({ stream: [1, 0], conditions: [inlet('duct.xmin', 1)] })],
    [/must be along the axis/, projectWith({ stream: [1, 0] }, [duct], [], { space: 'axisymmetric' })],
    [/must be positive/, projectWith({ conditions: [inlet('duct.xmin', -1), outlet('duct.xmax')] })],
    [
      /must not be negative/,
      projectWith({ conditions: [inlet('duct.xmin', 'y - 0.5'), outlet('duct.xmax')] }),
    ],
    [
      /cannot vary in time/,
      projectWith({ conditions: [inlet('duct.xmin', 't'), outlet('duct.xmax')] }, [duct], [], {
        study: { type: 'transient', end: 1 },
      }),
    ],
    [/already has a condition/, projectWith({ conditions: [...THROUGH.conditions, outlet('duct.xmin')] })],
    [/has no face "top"/, projectWith({ conditions: [inlet('duct.top', 1), outlet('duct.xmax')] })],
    [/finds no way out/, projectWith(THROUGH, [duct, dam], [supplied('dam', 0)])],
    [
      /does not reach "pond"/,
      projectWith(THROUGH, [duct, { ...island, name: 'pond', material: duct.material }], [given('pond', 0)]),
    ],
    [/bounds the fluid/, projectWith({ conditions: [inlet('island', 1), outlet('duct')] }, [duct, island])],
    [
      /has a material on both sides/,
      projectWith({ conditions: [inlet('dam', 1), outlet('duct')] }, [duct, { ...dam, material: {} }]),
    ],
    [
      /lies in the stream beyond the fluid/,
      projectWith({ stream: [1, 0] }, [duct, dam], [supplied('dam', 0)]),
    ],
    [/or "potential"/, projectWith(THROUGH, [{ ...duct, material: { velocity: 'stream' } }])],
  ])('%s', (reason, project) => expect(checkProject(project)).rejects.toThrow(reason));

  it('warns that a sheet is no wall', async () => {
    const plate = body('plate', segment([2, 0.3], [2, 0.7]));
    const { warnings } = await checkProject(projectWith(THROUGH, [duct, plate], [given('plate', 0)]));
    expect(warnings).toEqual([expect.stringMatching(/passes through "plate", which is a sheet/)]);
  });
});
