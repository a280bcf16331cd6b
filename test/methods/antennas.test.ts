import { describe, expect, it } from 'vitest';
import { minus, times } from '../../src-core/algebra/complex';
import { unit } from '../../src-core/geometry/vec3';
import { IN_FULL } from '../support/experiments';
import { fieldsAt, gap, inputImpedance, light, metal, radar, VACUUM_IMPEDANCE } from '../support/light';
import { along, BALL, CUBE, DISC, expectClose, once, TORUS } from '../support/light-cases';
import { mie } from '../support/mie';
import { lacksGmsh } from '../support/programs';
import { body, box, rectangle, solve, sphere, substance } from '../support/projects';
import { phasorError } from '../support/honesty';
import { asTyped, farAlong, on, power } from '../support/sound';

const GROUND = { point: [0, 0, 0], normal: [0, 0, 1] };

const sheet = (min, max) => ({ type: 'sheet', profile: rectangle(min, max) });
const rod = (from, to, radius) => ({ type: 'cylinder', base: [0, 0, from], axis: [0, 0, to - from], radius });
const dipole = (at, direction, moment = 1) => ({ at, direction, moment });

describe('dipoles', () => {
  it('radiate Z₀(kIℓ)²/12π, through a body of vacuum too', async () => {
    for (const at of [
      [0.01, 0.2, 0.1],
      [0, 0.1, 0.6],
    ]) {
      const more = { ...once(0.3), background: { dipoles: [dipole(at, [1, 2, 2], 0.01)] }, lengthUnit: 'cm' };
      const project = light(150, [substance('nothing', sphere(0.5))], [], [power], more);
      await expectClose(project, { power: (VACUUM_IMPEDANCE * 1.5 ** 2) / (12 * Math.PI) }, 0.005);
    }
  });

  it.each([1e-5, 2])(
    'beside metal have the far field that reciprocity and Mie give, at ka = %d',
    async (k) => {
      const [at, direction] = [[0.9, 0.4, -0.8], unit([1, -1, 2])];
      const more = { ...once(0.45), background: { dipoles: [dipole(at, direction)] } };
      const { outputs } = await solve(light(k, BALL, [metal('ball')], [farAlong([[0, 0, -1]])], more));
      const field = mie(k, { core: 1 })
        .at(at)[0]
        .map((part) => asTyped(times(part, [0, (k * VACUUM_IMPEDANCE) / (4 * Math.PI)])));
      expect(phasorError(outputs.far.value[0][0][0], along(direction, field))).toBeLessThan(0.005);
    },
  );
});

describe.skipIf(lacksGmsh())('the ground plane', () => {
  const source = { at: [0.9, 0.3, 0.7], direction: [1, 0.5, 1] };
  const image = dipole([0.9, 0.3, -0.7], [-1, -0.5, 1]);
  const outputs = [
    farAlong([
      [0.6, 0, 0.8],
      [0, 1, 0],
    ]),
    ...fieldsAt([
      [-0.2, 0.1, 0.15],
      [0.3, -0.9, 0.5],
    ]),
  ];
  /** A dielectric with a metal post through it, and a sheet that joins the post and stands on the dielectric and the ground. */
  const bodies = (bottom) => [
    substance('slab', box([-0.5, -0.4, bottom * 0.3], [0.4, 0.4, 0.3]), {
      permittivity: 3,
      lossTangent: 0.1,
    }),
    body('post', box([0, -0.2, bottom * 0.6], [0.2, 0.2, 0.6])),
    body('fin', sheet([0.2, bottom * 0.5], [0.7, 0.5]), {
      transform: { rotate: { axis: [1, 0, 0], degrees: 90 } },
    }),
  ];

  it.each(IN_FULL ? ['bem', 'fem'] : ['bem'])('acts as an explicit image, by %s', async (interior) => {
    const [conditions, settings] = [
      [metal('post', 'fin')],
      once(interior === 'bem' ? 0.3 : 0.15, { interior }),
    ];
    const dipoles = [dipole(source.at, source.direction)];
    const whole = await solve(
      light(1.5, bodies(-1), conditions, outputs, {
        ...settings,
        background: { dipoles: [...dipoles, image] },
      }),
    );
    const exact = Object.fromEntries(Object.entries(whole.outputs).map(([name, { value }]) => [name, value]));
    await expectClose(
      light(1.5, bodies(0), conditions, outputs, {
        ...settings,
        background: { dipoles },
        groundPlane: GROUND,
      }),
      exact,
      0.02,
    );
  });

  it('reflects a plane wave onto a hemisphere as Mie has it for two waves on a ball', () => {
    const [k, series] = [2, mie(2, { core: 1 })];
    // The ground's normal is (1, 0, −1)/√2: a point's image has x and z exchanged, and the field's image is its negative.
    const [point, swapped] = [[1.2, 0.3, -0.6], ([x, y, z]) => [z, y, x]];
    const E = series
      .at(point)[0]
      .map((part, axis) => asTyped(minus(part, swapped(series.at(swapped(point))[0])[axis])));
    const far = series
      .far([0.8, 0, -0.6])
      .map((part, axis) => asTyped(minus(part, swapped(series.far([-0.6, 0, 0.8]))[axis])));
    const tilted = {
      ...box([-2, -2, 0], [2, 2, 2]),
      transform: { rotate: { axis: [0, 1, 0], degrees: 135 } },
    };
    const dome = body('dome', { type: 'intersection', of: [sphere(1), tilted] });
    const more = { ...once(0.5), groundPlane: { point: [0, 0, 0], normal: [1, 0, -1] } };
    return expectClose(
      light(k, [dome], [metal('dome')], [farAlong([[0.8, 0, -0.6]]), fieldsAt([point])[0]], more),
      { E, far },
      0.005,
    );
  });
});

describe.skipIf(lacksGmsh())('a voltage gap', () => {
  const fed = async (k, bodies, conditions, more) => {
    const { outputs } = await solve(
      light(k, bodies, conditions, [inputImpedance, power], { background: {}, ...more }),
    );
    const [{ re, im }] = outputs.Z.value;
    expect(phasorError(outputs.power.value, re / (2 * (re * re + im * im)))).toBeLessThan(0.002);
    return { re, im };
  };

  it('gives a thin half-wave strip a resonant resistance of 72 Ω', async () => {
    const patches = [{ name: 'feed', shape: box([-0.01, -1, -1], [0.01, 1, 1]) }];
    const strip = [body('strip', sheet([-0.5, -0.004], [0.5, 0.004]), { patches })];
    const [below, above] = [
      await fed(2 * Math.PI * 0.465, strip, [metal('strip'), gap('strip.feed', [1, 0, 0])], once(0.02)),
      await fed(2 * Math.PI * 0.485, strip, [metal('strip'), gap('strip.feed', [1, 0, 0])], once(0.02)),
    ];
    expect([Math.sign(below.im), Math.sign(above.im)]).toEqual([-1, 1]);
    expect(
      phasorError(below.re - (below.im * (above.re - below.re)) / (above.im - below.im), 72),
    ).toBeLessThan(0.03);
  });

  it("gives a monopole on the ground half a dipole's impedance", async () => {
    const [k, conditions] = [2 * Math.PI * 0.45, [metal('rod'), gap('band')]];
    const bodies = (bottom) => [
      body('rod', rod(bottom * 0.5, 0.5, 0.08)),
      body('band', rod(bottom * 0.08, 0.08, 0.08)),
    ];
    const { re, im } = await fed(k, bodies(-1), conditions, once(0.2));
    const half = await fed(k, bodies(0), conditions, { ...once(0.2), groundPlane: GROUND });
    expect(phasorError(half, { re: re / 2, im: im / 2 })).toBeLessThan(0.005);
  });

  it.runIf(IN_FULL)('drives the same current into finite elements as into boundary elements', async () => {
    const bodies = [body('rod', rod(-0.5, 0.5, 0.15)), body('band', rod(-0.15, 0.15, 0.15))];
    const [conditions, around] = [[metal('rod'), gap('band')], { shape: sphere(0.8) }];
    const plain = await fed(2.5, bodies, conditions, once(0.3));
    const meshed = await fed(2.5, bodies, conditions, { ...once(0.3), artificialBoundary: around });
    expect(phasorError(meshed, plain)).toBeLessThan(0.1);
  });

  it.runIf(IN_FULL)('finds the inductance of a ring at ka = 1e-5', async () => {
    const patches = [{ name: 'feed', shape: box([-0.2, -1, 0], [0.2, 1, 2]) }];
    const ring = [body('ring', { ...TORUS, minorRadius: 0.15 }, { patches })];
    const more = { background: {}, ...once(0.4) };
    const project = light(1e-5, ring, [metal('ring'), gap('ring.feed', [1, 0, 0])], [inputImpedance], more);
    // Of a thin ring whose current keeps to its surface: μ₀R (ln(8R/a) − 2), to within about (a/R)² ln(8R/a).
    await expectClose(
      project,
      { Z: { re: 0, im: 1e-5 * VACUUM_IMPEDANCE * (Math.log(8 / 0.15) - 2) } },
      0.08,
    );
  });
});

it.each([
  [
    'has gain: phasors go as exp(+jωt)',
    light(1, [substance('b', sphere(1), { permittivity: { re: 2, im: 1 } })], [], [radar]),
  ],
  ['negative real part', light(1, BALL, [on('impedance', 'ball', -5)], [radar])],
  [
    'inside a body that is not solved',
    light(1, BALL, [metal('ball')], [power], { background: { dipoles: [dipole([0, 0, 0], [0, 0, 1])] } }),
  ],
  [
    'cannot hold a dipole',
    light(1, [substance('b', sphere(1), { permittivity: '2 + x' })], [], [power], {
      background: { dipoles: [dipole([0, 0, 0], [0, 0, 1])] },
    }),
  ],
  [
    'is on a surface',
    light(1, [body('b', DISC)], [metal('b')], [power], {
      background: { dipoles: [dipole([0.3, 0.4, 0], [0, 0, 1])] },
    }),
  ],
  [
    'is shorted',
    light(1, [body('b', CUBE)], [metal('b'), gap('b.xmin')], [inputImpedance], { background: {} }),
  ],
  [
    'must run along the surface',
    light(1, [body('b', CUBE)], [metal('b'), gap('b.zmax')], [inputImpedance], { background: {} }),
  ],
  ['too low for this model', light(1e-7, [substance('b', sphere(1), { permittivity: 2 })], [], [radar])],
])('refuses with "%s"', (text, project) => expect(solve(project)).rejects.toThrow(text));
