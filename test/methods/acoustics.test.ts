import { describe, expect, it } from 'vitest';
import { expI, minus, over, squareRoot, times } from '../../src-core/algebra/complex';
import { distance, dot, step, sub, unit } from '../../src-core/geometry/vec3';
import { partialWaves } from '../support/partial-waves';
import { IN_FULL } from '../support/experiments';
import {
  body,
  box,
  circle,
  ELL,
  FLOOR,
  PLANAR_FLOOR,
  rectangle,
  segment,
  solve,
  sphere,
  within,
} from '../support/projects';
import { expectHonestWaves, phasorError } from '../support/honesty';
import {
  absorption,
  asTyped,
  DENSITY,
  farAlong,
  IMPEDANCE,
  on,
  power,
  pressureAt,
  scattering,
  sound,
  SPEED,
  velocityAt,
  waveAlong,
} from '../support/sound';

const SPACES = {
  '3d': {
    dimension: 3,
    round: sphere,
    center: [3, -1, 2],
    along: unit([1, 2, -2]),
    across: unit([2, 1, 2]),
    k: 2,
  },
  planar: {
    dimension: 2,
    round: circle,
    center: [3, -1, 0],
    along: [0.6, -0.8, 0],
    across: [0.8, 0.6, 0],
    k: 7.0156,
  },
  axisymmetric: {
    dimension: 3,
    round: circle,
    center: [0, 2, 0],
    along: [0, -1, 0],
    across: [1, 0, 0],
    k: 6.2,
  },
};

const fluid = (density, soundSpeed, lossFactor = 0) => ({
  material: { density: density * DENSITY, soundSpeed: soundSpeed * SPEED, lossFactor },
  surface: (k) => ({ a: [1 / density, 0], inner: over([k / soundSpeed, 0], squareRoot([1, -lossFactor])) }),
});

const KINDS = {
  hard: { conditions: [on('hard', 'a')], surface: () => ({ ratio: [0, 0] }) },
  soft: { conditions: [on('soft', 'a')], surface: () => 'soft' },
  impedance: {
    conditions: [on('impedance', 'a', { re: 2 * IMPEDANCE, im: -IMPEDANCE })],
    surface: (k) => ({ ratio: over([0, -k], [2, 1]) }),
  },
  'lossy fluid': fluid(2, 0.8, 0.3),
  'lossy fluid in cells': { ...fluid(2, 0.8, 0.3), method: { interior: 'fem' } },
};

/** A body of unit radius, away from the origin. */
function roundCase(space, { conditions = [], material, surface, method }, more = {}, k = SPACES[space].k) {
  const { dimension, round, center, along, across } = SPACES[space];
  const typed = (vector) => vector.slice(0, space === '3d' ? 3 : 2);
  const towards = (angle) =>
    step(
      along.map((part) => part * Math.cos(angle)),
      Math.sin(angle),
      across,
    );
  const series = partialWaves(dimension, k, 1, surface(k));
  const [angles, places] = [
    [0, 1.2, Math.PI],
    [[1.5, 0.3], [1, 2], [1.02, 3], ...(material ? [[0.5, 1]] : [])],
  ];
  const phaseOf = (vector) => expI([k * dot(vector, center), 0]);
  const outputs = [
    scattering,
    absorption,
    farAlong(angles.map((angle) => typed(towards(angle)))),
    pressureAt(places.map(([r, angle]) => typed(step(center, r, towards(angle))))),
  ];
  const exact = {
    scattering: series.scattering,
    absorption: Math.abs(series.absorption) < 1e-4 * series.scattering ? 0 : series.absorption,
    far: angles.map((angle) => asTyped(times(series.far(angle), phaseOf(sub(along, towards(angle)))))),
    p: places.map(([r, angle]) => asTyped(times(series.at(r, angle), phaseOf(along)))),
  };
  const bodies = [body('a', round(1, typed(center)), { material })];
  return [sound(space, k, bodies, conditions, waveAlong(typed(along)), outputs, { method, ...more }), exact];
}

describe.each([
  ['planar', 1e-4],
  ['axisymmetric', 1e-3],
  ['3d', 1e-2],
])('a round scatterer, %s', (space, accuracy) => {
  it.each(space === '3d' && !IN_FULL ? ['hard', 'lossy fluid in cells'] : Object.keys(KINDS))(
    '%s, against partial waves',
    (kind) => expectHonestWaves(...roundCase(space, KINDS[kind]), accuracy),
  );
});

describe('coupled problems', () => {
  it('takes a hard cylinder within an artificial boundary', () =>
    expectHonestWaves(...roundCase('planar', KINDS.hard, within(rectangle([1.6, -2.3], [4.2, 0.4]))), 1e-3));

  it.each([
    ['water in air', fluid(830, 4.3)],
    ['air in water', fluid(1 / 830, 1 / 4.3)],
  ])('takes %s', (_, kind) => expectHonestWaves(...roundCase('axisymmetric', kind, {}, 1.3), 1e-3));

  it('takes a graded fluid, whose density and speed leave a plane wave unscattered', async () => {
    // p = f·exp(ikx) solves the equation if ρ = f² and (ω/c)² = k² + f Δ(1/f); here 1/f = 1 + (1 − r²)³/4.
    const [k, g] = [3, '(1 + (1 - r^2)^3 / 4)'];
    const material = {
      density: `${DENSITY} / ${g}^2`,
      soundSpeed: `${k * SPEED} / sqrt(${k * k} + (1 - r^2) * (9 * r^2 - 3) / ${g})`,
    };
    const points = [
      [0.3, 0.2],
      [-0.7, 0.1],
      [1.5, 1],
    ];
    const exact = points.map(([x, y]) =>
      asTyped(times(expI([k * x, 0]), 1 / (1 + Math.max(0, 1 - x * x - y * y) ** 3 / 4))),
    );
    await expectHonestWaves(
      sound('planar', k, [body('a', circle(1), { material })], [], waveAlong([1, 0]), [pressureAt(points)]),
      { p: exact },
      1e-4,
    );
  });

  it('takes a drop that is a thousandth of a wavelength across', () =>
    expectHonestWaves(...roundCase('axisymmetric', fluid(2, 0.8), {}, 3e-3), 1e-3));

  it('solves the inside of a closed duct', async () => {
    const air = { density: DENSITY, soundSpeed: SPEED };
    for (const interior of ['fem', 'bem']) {
      const project = sound(
        'planar',
        4,
        [body('duct', rectangle([0, 0], [2, 0.3]), { material: air })],
        [on('velocity', 'duct.xmin', -0.01), on('impedance', 'duct.xmax', IMPEDANCE)],
        {},
        [pressureAt([[1.3, 0.1]])],
        { physics: { exterior: false }, method: { interior } },
      );
      await expectHonestWaves(project, { p: [asTyped(times(expI([4 * 1.3, 0]), 0.01 * IMPEDANCE))] }, 1e-4);
    }
  });
});

describe('radiation', () => {
  /** Of a monopole of unit volume velocity. */
  const monopole = (k, from, to) =>
    times(expI([k * distance(from, to), 0]), [0, (-k * IMPEDANCE) / (4 * Math.PI * distance(from, to))]);
  const velocityOf = (k, from, to) => {
    const radial = times(monopole(k, from, to), [1 / IMPEDANCE, 1 / (k * distance(from, to) * IMPEDANCE)]);
    return unit(sub(to, from)).map((share) => asTyped(times(radial, share)));
  };

  it.each(IN_FULL ? ['3d', 'axisymmetric'] : ['axisymmetric'])(
    'gives the field of a monopole from its pressure on a box around it, %s',
    (space) => {
      const [k, isSpatial] = [2, space === '3d'];
      const [source, point] = isSpatial
        ? [
            [0.1, 0, 0.05],
            [1, 1.5, -0.5],
          ]
        : [
            [0, 0.1, 0],
            [1, 1.5, 0],
          ];
      const R = isSpatial ? 'sqrt((x - 0.1)^2 + y^2 + (z - 0.05)^2)' : 'sqrt(r^2 + (z - 0.1)^2)';
      const size = `${(k * IMPEDANCE) / (4 * Math.PI)} / ${R}`;
      const given = { re: `${size} * sin(${k} * ${R})`, im: `${size} * cos(${k} * ${R})` };
      const shape = isSpatial ? box([-0.5, -0.6, -0.5], [0.6, 0.5, 0.5]) : rectangle([0, -0.5], [0.6, 0.7]);
      const typed = point.slice(0, isSpatial ? 3 : 2);
      const project = sound(space, k, [body('a', shape)], [on('pressure', 'a', given)], {}, [
        pressureAt([typed]),
        velocityAt([typed]),
        power,
      ]);
      const exact = {
        p: [asTyped(monopole(k, source, point))],
        v: velocityOf(k, source, point).slice(0, typed.length),
        power: (IMPEDANCE * k * k) / (8 * Math.PI),
      };
      return expectHonestWaves(project, exact, isSpatial ? 1e-2 : 1e-3);
    },
  );

  it.each(['3d', 'axisymmetric'])('gives the axial pressure of a piston in the ground plane, %s', (space) => {
    const [k, z, isSpatial] = [3, 0.8, space === '3d'];
    const shape = isSpatial
      ? { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 1 }
      : segment([0, 0], [1, 0]);
    const project = sound(
      space,
      k,
      [body('a', shape)],
      [on('velocity', 'a', 0.01)],
      {},
      [pressureAt([isSpatial ? [0, 0, z] : [0, z]])],
      {
        physics: isSpatial ? FLOOR : PLANAR_FLOOR,
      },
    );
    const exact = times(minus(expI([k * z, 0]), expI([k * Math.hypot(z, 1), 0])), 0.01 * IMPEDANCE);
    return expectHonestWaves(project, { p: [asTyped(exact)] }, isSpatial ? 1e-2 : 1e-4);
  });

  it('relates a point source near a sphere to the plane wave from afar, in millimetres', async () => {
    const [k, series] = [30, partialWaves(3, 30, 0.1, { ratio: [0, 0] })];
    const background = { pointSources: [{ at: [0, 105], volumeVelocity: 1 }] };
    const project = sound(
      'axisymmetric',
      k,
      [body('a', circle(100))],
      [on('hard', 'a')],
      background,
      [
        farAlong([
          [0, 1],
          [1, 0],
          [0, -1],
        ]),
      ],
      { lengthUnit: 'mm' },
    );
    const far = [Math.PI, Math.PI / 2, 0].map((angle) =>
      asTyped(times(series.at(0.105, angle), [0, (-k * IMPEDANCE) / (4 * Math.PI)])),
    );
    await expectHonestWaves(project, { far }, 1e-3);
  });

  it('finds the peak on a cylinder, which faces the wave', () => {
    const peak = { name: 'peak', type: 'maximum', field: 'pressure' };
    const project = sound('planar', 5, [body('a', circle(1))], [on('hard', 'a')], waveAlong([3, 1]), [peak]);
    return expectHonestWaves(
      project,
      { peak: Math.hypot(...partialWaves(2, 5, 1, { ratio: [0, 0] }).at(1, Math.PI)) },
      1e-3,
    );
  });

  it('gives levels in decibels', async () => {
    const level = { name: 'L', type: 'probe', field: 'soundLevel', points: [[0, 2]] };
    const peak = { name: 'peak', type: 'maximum', field: 'pressure' };
    const { outputs } = await solve(
      sound('axisymmetric', 2, [body('a', circle(1))], [on('pressure', 'a', 2 * Math.SQRT2)], {}, [
        level,
        peak,
      ]),
    );
    expect(outputs.L.value[0][0]).toBeCloseTo(93.98, 1);
    expect(outputs.peak.value[0]).toBeCloseTo(2 * Math.SQRT2, 6);
  });
});

describe('screens', () => {
  it.each([
    ['hard', 'axisymmetric', (k) => (16 / 27 / Math.PI) * k ** 4],
    ['soft', 'axisymmetric', () => 16 / Math.PI],
    ...(IN_FULL ? [['hard', '3d', (k) => (16 / 27 / Math.PI) * k ** 4]] : []),
    ['soft', '3d', () => 16 / Math.PI],
  ])('reach the long-wave limit of a %s disc, %s', (type, space, section) => {
    const [k, isSpatial] = [0.005, space === '3d'];
    const shape = isSpatial
      ? { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 1 }
      : segment([0, 0], [1, 0]);
    const project = sound(
      space,
      k,
      [body('a', shape)],
      [on(type, 'a')],
      waveAlong(isSpatial ? [0, 0, 1] : [0, 1]),
      [scattering],
    );
    return expectHonestWaves(project, { scattering: section(k) }, isSpatial ? 2e-2 : 2e-3);
  });

  it('treats a barrier on the ground as it does the barrier with its image, with or without cells round it', async () => {
    const sourcesAt = (...heights) => ({
      pointSources: heights.map((y) => ({ at: [-3, y], volumeVelocity: 1e-3 })),
    });
    const outputs = [
      pressureAt([
        [0.3, 0.2],
        [4, 1.5],
      ]),
    ];
    const whole = await solve(
      sound(
        'planar',
        5,
        [body('a', segment([0, -2], [0, 2]))],
        [on('hard', 'a')],
        sourcesAt(0.5, -0.5),
        outputs,
        { accuracy: 1e-4 },
      ),
    );
    for (const more of [{}, within(rectangle([-1, 0], [1, 2.5]))]) {
      const half = sound(
        'planar',
        5,
        [body('a', segment([0, 0], [0, 2]))],
        [on('hard', 'a')],
        sourcesAt(0.5),
        outputs,
        { physics: PLANAR_FLOOR, ...more },
      );
      await expectHonestWaves(half, { p: whole.outputs.p.value }, 2e-3);
    }
  });

  it('treats a wall on the ground in space as it does the wall with its image', async () => {
    const pressureBehind = async (bottom, amplitude, more = {}) => {
      const wall = body(
        'a',
        { type: 'sheet', profile: rectangle([-0.5, bottom], [0.5, 0.6]) },
        { transform: { rotate: { axis: [1, 0, 0], degrees: 90 } } },
      );
      const project = sound(
        '3d',
        3,
        [wall],
        [on('hard', 'a')],
        { planeWave: { direction: [0, 1, 0], amplitude } },
        [pressureAt([[0.1, 0.3, 0.2]])],
        { mesh: { size: 0.2 }, method: { tolerance: 1e-4 }, ...more },
      );
      return (await solve(project)).outputs.p.value;
    };
    expect(
      phasorError(await pressureBehind(0, 1, { physics: FLOOR }), await pressureBehind(-0.6, 2)),
    ).toBeLessThan(0.01);
  });

  it('is the limit of a thin wall where it stands on a body and absorbs', async () => {
    const projectWith = (fin) =>
      sound(
        'planar',
        3,
        [body('fin', fin), body('a', rectangle([-1, -0.5], [1, 0]))],
        [on('hard', 'a'), on('impedance', 'fin', 2 * IMPEDANCE)],
        waveAlong([2, -1]),
        [absorption, pressureAt([[0.3, 0.2]])],
        { accuracy: 1e-3 },
      );
    const [screen, wall] = [
      await solve(projectWith(segment([0, 0], [0, 1]))),
      await solve(projectWith(rectangle([-1e-3, 0], [1e-3, 1]))),
    ];
    for (const name of ['absorption', 'p'])
      expect(phasorError(screen.outputs[name].value, wall.outputs[name].value)).toBeLessThan(0.015);
  });
});

describe('bodies with no exact answer', () => {
  const SHAPES = {
    cube: ['3d', box([1, 1, 1], [2, 2, 2]), Math.PI * Math.sqrt(3)],
    torus: ['3d', { type: 'torus', center: [0, 1, 0], axis: [1, 1, 3], majorRadius: 1, minorRadius: 0.4 }, 2],
    ell: ['planar', ELL, 3.1048],
  };

  it.each(
    (IN_FULL ? Object.keys(SHAPES) : ['ell']).flatMap((name) => ['hard', 'soft'].map((type) => [name, type])),
  )('keep reciprocity and the optical theorem: a %s, %s', async (name, type) => {
    const [space, shape, k] = SHAPES[name];
    const [first, second] =
      space === '3d'
        ? [unit([1, 2, 2]), unit([-1, 0.3, 0.5])]
        : [
            [0.6, 0.8],
            [-1, 0],
          ];
    const [accuracy, back] = [space === '3d' ? 0.02 : 1e-4, (vector) => vector.map((part) => -part)];
    const from = async (direction, other) => {
      const results = await solve(
        sound(
          space,
          k,
          [body('a', shape)],
          [on(type, 'a')],
          waveAlong(direction),
          [scattering, farAlong([direction, back(other)])],
          { accuracy },
        ),
      );
      expect(results.status).toBe('solved');
      return results.outputs;
    };
    const [one, other] = [await from(first, second), await from(second, first)];
    const [[forward, aside]] = one.far.value;
    const extinction =
      space === '3d'
        ? (-4 * Math.PI * forward.im) / k
        : -Math.sqrt((4 * Math.PI) / k) * (forward.re + forward.im);
    expect(Math.abs(extinction / one.scattering.value[0] - 1)).toBeLessThan(accuracy);
    expect(phasorError([forward, other.far.value[0][1]], [forward, aside])).toBeLessThan(accuracy);
  });
});

describe('interior resonances', () => {
  /** The first two of the unit ball, with a held and with a free surface. */
  const RESONANCES = [Math.PI, 4.493409457909064, 2.081575977818101];

  it.each([
    ...Object.keys(KINDS).map((kind) => ['axisymmetric', kind]),
    ...(IN_FULL ? Object.keys(KINDS) : []).map((kind) => ['3d', kind]),
  ])('leave no spike in the error or the iterations: %s, %s', async (space, kind) => {
    for (const resonance of space === '3d' ? [Math.PI] : RESONANCES) {
      const runs = [];
      for (const shift of [-0.03, -1e-3, -1e-4, -1e-5, 0, 1e-5, 1e-4, 1e-3, 0.03]) {
        const fixed = { mesh: { size: space === '3d' ? 0.45 : 0.3 } };
        const [project, exact] = roundCase(space, KINDS[kind], fixed, resonance * (1 + shift));
        const { outputs, solver } = await solve({
          ...project,
          method: { ...project.method, tolerance: space === '3d' ? 3e-5 : 1e-6 },
        });
        runs.push([
          phasorError(outputs.p.value, exact.p),
          phasorError(outputs.far.value, exact.far),
          solver.iterations,
        ]);
      }
      for (const measure of [0, 1, 2]) {
        const own = runs.map((run) => run[measure]);
        expect(Math.max(...own)).toBeLessThan(1.3 * Math.max(own[0], own.at(-1)));
      }
    }
  });
});
