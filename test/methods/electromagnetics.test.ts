import { describe, expect, it } from 'vitest';
import { runStudy } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import { expI, minus, times } from '../../src-core/algebra/complex';
import { cross, dot, norm, scale, unit } from '../../src-core/geometry/vec3';
import { toProject } from '../../src-core/meshing/scene';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { WaveField } from '../../src-core/physics/waves/field';
import { IN_FULL } from '../support/experiments';
import {
  fieldsAt,
  gap,
  inputImpedance,
  light,
  metal,
  mieOutputs,
  radar,
  VACUUM_IMPEDANCE,
} from '../support/light';
import { mie } from '../support/mie';
import { lacksGmsh } from '../support/programs';
import { body, box, rectangle, solve, sphere, substance } from '../support/projects';
import { expectHonestWaves, phasorError } from '../support/honesty';
import { absorption, asTyped, farAlong, on, power, scattering } from '../support/sound';

const DIRECTIONS = [
  [0, 0, 1],
  [0, 0, -1],
  [0.6, 0, 0.8],
  [0, 1, 0],
];
const POINTS = [
  [1.5, 0.3, 0.2],
  [0, 0.2, -2],
];
const OUTPUTS = [farAlong(DIRECTIONS), ...fieldsAt(POINTS), scattering];
const BALL = [body('ball', sphere(1))];
const TORUS = { type: 'torus', center: [0, 0, 0], axis: [0, 1, 0], majorRadius: 1, minorRadius: 0.4 };
const CUBE = box([0, 0, 0], [1, 1, 1]);
const DISC = { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 1 };
const GROUND = { point: [0, 0, 0], normal: [0, 0, 1] };

const once = (size, method = {}) => ({ mesh: { size }, method: { tolerance: 1e-4, ...method } });
const sheet = (min, max) => ({ type: 'sheet', profile: rectangle(min, max) });
const rod = (from, to, radius) => ({ type: 'cylinder', base: [0, 0, from], axis: [0, 0, to - from], radius });
const dipole = (at, direction, moment = 1) => ({ at, direction, moment });
const along = (vector, phasors) =>
  Object.fromEntries(
    ['re', 'im'].map((key) => [
      key,
      dot(
        vector,
        phasors.map((own) => own[key]),
      ),
    ]),
  );

async function expectClose(project, exact, tolerance) {
  const { status, outputs } = await solve(project);
  expect(status).toBe('solved');
  for (const [name, { value }] of Object.entries(outputs))
    expect(phasorError(value, exact[name]), name).toBeLessThan(tolerance);
}

/** A field in the middles of some facets, from one side. */
async function onSurfaces(project) {
  const [stored] = (await runStudy(project)).solution.frames;
  const [{ mesh, scaling }, field] = [stored, new WaveField(stored, 1e-6)];
  const weights = [0.3, 0.3, 0.4];
  const facets = range(mesh.facets.length).filter((index) => index % 7 === 0);
  const maps = facets.map((index) => new SimplexMap(mesh, mesh.facets[index].corners));
  return {
    points: maps.map((map) => toProject(scaling, map.at(weights))),
    normals: maps.map((map) => unit(map.normal(weights))),
    read(name, side = 'front') {
      const places = facets.map((index) => ({ index, weights, side }));
      const { re, im } = field.onFacets(name, places, 'total');
      return facets.map((_, k) => range(3).map((axis) => ({ re: re[3 * k + axis], im: im[3 * k + axis] })));
    },
  };
}

describe("Mie's series", () => {
  it('has the published values', () => {
    // Wiscombe 1979, m = 1.5 + i and x = 1; and Rayleigh's limit for metal.
    const lossy = mie(1, { layers: [{ radius: 1, permittivity: [1.25, 3] }] });
    expect(lossy.scattering / Math.PI).toBeCloseTo(0.663454, 5);
    expect((lossy.scattering + lossy.absorption) / Math.PI).toBeCloseTo(2.336321, 5);
    expect(mie(1e-3, { core: 1 }).radar([0, 0, -1]) / 1e-12).toBeCloseTo(9 * Math.PI, 3);
  });

  it.each([1e-5, 2.7437])('is met by a shifted metal ball at ka = %d, within the estimates', async (ka) => {
    const [radius, center] = [0.02, [0.05, -0.1, 0.03]];
    const [k, series] = [ka / radius, mie(ka / radius, { core: radius })];
    const far = DIRECTIONS.map((direction) =>
      series
        .far(direction)
        .map((part) => asTyped(times(part, expI([k * (center[2] - dot(direction, center)), 0])))),
    );
    const project = light(
      k,
      [body('ball', sphere(radius, center))],
      [metal('ball')],
      [farAlong(DIRECTIONS), radar],
    );
    await expectHonestWaves(project, { ...mieOutputs(series), far }, 0.01);
  });

  it.runIf(IN_FULL).each([
    ['metal', 5, {}, { core: 1 }],
    [
      'boundary elements',
      1,
      { material: { permittivity: 4, lossTangent: 0.5 } },
      { layers: [{ radius: 1, permittivity: [4, 2] }] },
    ],
    [
      "Luneburg's lens",
      2,
      { material: { permittivity: '2 - r^2' } },
      { layers: [{ radius: 1, permittivity: (r) => 2 - r * r }] },
    ],
  ])('is met near and far within the estimates: %s', async (name, k, more, ball) => {
    const project = light(
      k,
      [body('ball', sphere(1), more)],
      name === 'metal' ? [metal('ball')] : [],
      OUTPUTS,
    );
    await expectHonestWaves(project, mieOutputs(mie(k, ball), DIRECTIONS, POINTS), 0.01);
  });

  it('is approached as h³ or faster by both orders', async () => {
    const exact = mieOutputs(mie(2, { core: 1 }), DIRECTIONS).far;
    for (const order of [1, 2]) {
      const errors = [];
      for (const size of [0.7, 0.35]) {
        const { outputs } = await solve(
          light(2, BALL, [metal('ball')], [farAlong(DIRECTIONS)], once(size, { order })),
        );
        errors.push(phasorError(outputs.far.value, exact));
      }
      expect(errors[0] / errors[1]).toBeGreaterThan(order === 1 ? 7 : 12);
    }
  });

  describe.each(['bem', 'fem'])('by %s', (interior) => {
    const expectMie = (k, bodies, conditions, ball) =>
      expectClose(
        light(k, bodies, conditions, [...OUTPUTS, absorption], once(0.6, { interior })),
        mieOutputs(mie(k, ball), DIRECTIONS, POINTS),
        0.01,
      );

    it.each([1e-5, 1])('is met by a lossy ball at ka = %d', (k) =>
      expectMie(k, [substance('ball', sphere(1), { permittivity: 1.25, lossTangent: 2.4 })], [], {
        layers: [{ radius: 1, permittivity: [1.25, 3] }],
      }),
    );

    it('is met by metal with a magnetic coat', () =>
      expectMie(
        1.5,
        [
          substance('coat', sphere(1), { permittivity: 3, permeability: { re: 1.5, im: -0.4 } }),
          body('core', sphere(0.6)),
        ],
        [metal('core')],
        { core: 0.6, layers: [{ radius: 1, permittivity: 3, permeability: [1.5, 0.4] }] },
      ));

    it('is met by a resistive sheet on a dielectric', () =>
      expectMie(
        1.5,
        [substance('ball', sphere(1), { permittivity: 2 })],
        [on('impedance', 'ball', VACUUM_IMPEDANCE)],
        {
          sheet: [1, 0],
          layers: [{ radius: 1, permittivity: 2 }],
        },
      ));

    it.runIf(IN_FULL).each([
      ['a loss of one part in 100,000', 0.5, [4, 4e-5]],
      ['a negative permittivity', 0.5, [-4, 0.3]],
      ['eddy currents', 1e-4, [1, 4e8]],
    ])('is met with %s', (_, k, permittivity) =>
      expectMie(k, [substance('ball', sphere(1), { permittivity: asTyped(permittivity) })], [], {
        layers: [{ radius: 1, permittivity }],
      }),
    );
  });

  it('is met by an impedance surface, at a resonance of its inside', () =>
    expectClose(
      light(
        2.7437,
        BALL,
        [on('impedance', 'ball', { re: 188.365, im: 188.365 })],
        [...OUTPUTS, absorption],
        once(0.6),
      ),
      mieOutputs(mie(2.7437, { core: 1, impedance: [0.5, -0.5] }), DIRECTIONS, POINTS),
      0.01,
    ));

  it('is met by a conductor whose skin is far thinner than its panels', () =>
    expectClose(
      light(
        1,
        [substance('ball', sphere(1), { conductivity: 2e6 / VACUUM_IMPEDANCE })],
        [],
        [...OUTPUTS, absorption],
        once(0.6),
      ),
      mieOutputs(mie(1, { core: 1, impedance: [5e-4, -5e-4] }), DIRECTIONS, POINTS),
      0.01,
    ));

  it('is met by graded finite elements within boundary elements, in a background that is no vacuum', () => {
    const bodies = [
      substance('shell', sphere(1), { permittivity: 12 }),
      substance('core', sphere(0.6), { permittivity: '20 + 4 * r' }),
    ];
    const layers = [
      { radius: 0.6, permittivity: (r) => 5 + r },
      { radius: 1, permittivity: 3 },
    ];
    const exact = mieOutputs(mie(1.5, { layers }), DIRECTIONS, POINTS);
    const background = { permittivity: 4, planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } };
    const H = exact.H.map((field) => field.map(({ re, im }) => ({ re: 2 * re, im: 2 * im })));
    return expectClose(light(0.75, bodies, [], OUTPUTS, { ...once(0.6), background }), { ...exact, H }, 0.01);
  });
});

it('gives a small anisotropic ball the uniform field 3E/(ε + 2) along each of its turned axes', () => {
  const ball = substance(
    'ball',
    sphere(1),
    { permittivity: [4, 1, 10] },
    { transform: { rotate: { axis: [0, 0, 1], degrees: 45 } } },
  );
  const project = light(1e-3, [ball], [], fieldsAt([[0.2, 0.1, 0]]), once(0.7));
  return expectClose(project, { E: [0.75, -0.25, 0], H: [0, 1 / VACUUM_IMPEDANCE, 0] }, 0.005);
});

it("gives a small disc Rayleigh's echo, within the estimate", () =>
  expectHonestWaves(
    light(1e-5, [body('disc', DISC)], [metal('disc')], [radar]),
    { radar: 64e-20 / (9 * Math.PI) },
    0.01,
  ));

describe.each([
  ['cube', CUBE, 3],
  ['torus', TORUS, 1],
])('on a %s', (_, shape, k) => {
  const [first, second] = [
    { direction: [0.6, 0, 0.8], polarization: [0.8, 0, -0.6] },
    { direction: unit([1, 2, -2]), polarization: unit([2, 1, 2]) },
  ];
  const kinds = [
    ['metal', undefined],
    ...(IN_FULL ? [['a lossy dielectric', { permittivity: 2, lossTangent: 0.2 }]] : []),
  ];

  it.each(kinds)('of %s, reciprocity and the optical theorem hold to the accuracy', async (__, material) => {
    const [accuracy, results] = [0.01, []];
    for (const [planeWave, other] of [
      [first, second],
      [second, first],
    ]) {
      const outputs = [farAlong([planeWave.direction, scale(other.direction, -1)]), scattering, absorption];
      const more = { background: { planeWave }, accuracy };
      const solved = await solve(
        light(k, [body('b', shape, { material })], material ? [] : [metal('b')], outputs, more),
      );
      expect(solved.status).toBe('solved');
      const [[forward, across], [scattered], [absorbed]] = Object.values(solved.outputs).map(
        ({ value }, index) => (index ? value : value[0]),
      );
      const extinction = (-4 * Math.PI * along(planeWave.polarization, forward).im) / k;
      expect(phasorError(scattered + absorbed, extinction)).toBeLessThan(accuracy);
      results.push(along(other.polarization, across));
    }
    expect(phasorError(results[0], results[1])).toBeLessThan(accuracy);
  });
});

describe('the iteration', () => {
  /** A resonance that is not damped spoils the fields on the surface, and its place moves a little with the mesh. */
  it.each([
    ['metal', BALL, [metal('ball')], { core: 1 }, [0.7, 2.7457, 1e-3]],
    ...(IN_FULL
      ? [
          [
            'finite elements',
            [substance('ball', sphere(1), { permittivity: 'r < 9 ? 1.2 : 1' })],
            [],
            { layers: [{ radius: 1, permittivity: 1.2 }] },
            [0.45, 2.7441, 2e-4],
          ],
        ]
      : []),
  ])(
    'and the error have no spike across the first resonance inside %s',
    async (_, bodies, conditions, ball, [size, resonance, spacing]) => {
      const [points, runs] = [
        [
          [0.6, 0, 0.8],
          [0, 0.6, -0.8],
        ],
        [],
      ];
      for (const k of range(9).map((step) => resonance + spacing * (step - 4))) {
        const probes = fieldsAt(points, { side: 'background' });
        const { outputs, solver } = await solve(light(k, bodies, conditions, probes, once(size)));
        const exact = mieOutputs(mie(k, ball), [], points);
        runs.push({ error: phasorError(outputs.H.value, exact.H), iterations: solver.iterations });
      }
      const [errors, iterations] = ['error', 'iterations'].map((key) => runs.map((run) => run[key]));
      expect(Math.max(...errors)).toBeLessThan(Math.min(0.06, 1.05 * Math.min(...errors)));
      expect(Math.max(...iterations)).toBeLessThanOrEqual(Math.min(...iterations) + 1);
    },
  );

  it.each([
    ['torus', TORUS, [0.8, 0.2]],
    ['disc', DISC, [0.5, 0.1]],
  ])('does not slow on a %s as the mesh is refined or the frequency falls', async (_, shape, sizes) => {
    const run = (k, size) =>
      solve(
        light(
          k,
          [body('b', shape)],
          [metal('b')],
          [radar, ...fieldsAt([[0, 0.3, 0.1]])],
          once(size, { order: 1 }),
        ),
      );
    const [coarse, fine, low, lowest] = [
      await run(1, sizes[0]),
      await run(1, sizes[1]),
      await run(1e-3, sizes[0]),
      await run(1e-8, sizes[0]),
    ];
    expect(fine.solver.unknowns).toBeGreaterThan(6 * coarse.solver.unknowns);
    for (const { solver } of [fine, low, lowest])
      expect(solver.iterations).toBeLessThanOrEqual(coarse.solver.iterations + 4);
    expect(phasorError(lowest.outputs.radar.value[0][0] * 1e20, low.outputs.radar.value)).toBeLessThan(1e-3);
    for (const name of ['E', 'H'])
      expect(phasorError(lowest.outputs[name].value, low.outputs[name].value)).toBeLessThan(0.01);
  });
});

describe('fields on surfaces', () => {
  it.each([1e-5, 2])("and just off them are Mie's on metal at ka = %d", async (k) => {
    const project = light(k, BALL, [metal('ball')], [], once(0.35));
    const { points, normals, read } = await onSurfaces(project);
    const exact = mieOutputs(mie(k, { core: 1 }), [], points);
    const currents = exact.H.map((field, index) => {
      const [re, im] = ['re', 'im'].map((key) =>
        cross(
          normals[index],
          field.map((own) => own[key]),
        ),
      );
      return range(3).map((axis) => ({ re: re[axis], im: im[axis] }));
    });
    expect(phasorError(read('electricField'), exact.E)).toBeLessThan(0.02);
    expect(phasorError(read('magneticField'), exact.H)).toBeLessThan(0.02);
    expect(phasorError(read('surfaceCurrent'), currents)).toBeLessThan(0.02);
    const near = [1.001, 1.03].map((radius) => scale(unit([2, 1, -2]), radius));
    await expectClose(
      { ...project, outputs: fieldsAt(near) },
      mieOutputs(mie(k, { core: 1 }), [], near),
      0.02,
    );
  });

  it.each(['bem', 'fem'])('keep D · n across an interface, by %s', async (interior) => {
    const ball = substance('ball', sphere(1), { permittivity: 3 });
    const { points, normals, read } = await onSurfaces(light(1, [ball], [], [], once(0.45, { interior })));
    const exact = mieOutputs(mie(1, { layers: [{ radius: 1, permittivity: 3 }] }), [], points);
    const inside = exact.E.map((field, k) => {
      const across = along(normals[k], field);
      return field.map(({ re, im }, axis) => ({
        re: re - (2 / 3) * across.re * normals[k][axis],
        im: im - (2 / 3) * across.im * normals[k][axis],
      }));
    });
    expect(phasorError(read('electricField'), exact.E)).toBeLessThan(0.03);
    expect(phasorError(read('electricField', 'back'), inside)).toBeLessThan(0.03);
    expect(phasorError(read('magneticField', 'back'), exact.H)).toBeLessThan(0.05);
  });

  it('of a metal disc in a static field are those of its charge on either side', async () => {
    const { points, normals, read } = await onSurfaces(
      light(1e-5, [body('disc', DISC)], [metal('disc')], [], once(0.2)),
    );
    const inner = [...points.keys()].filter((k) => norm(points[k]) < 0.6);
    for (const [side, sign] of [
      ['front', 1],
      ['back', -1],
    ]) {
      const [found, exact] = [
        read('electricField', side),
        points.map((at, k) => scale(normals[k], (sign * 4 * at[0]) / (Math.PI * Math.sqrt(1 - dot(at, at))))),
      ];
      expect(
        phasorError(
          inner.map((k) => found[k]),
          inner.map((k) => exact[k]),
        ),
      ).toBeLessThan(0.05);
    }
  });
});

it("gives a resistive sheet Ohm's law, and a loss that the optical theorem confirms", async () => {
  const project = light(
    3,
    [body('disc', DISC)],
    [on('impedance', 'disc', 200)],
    [farAlong([[0, 0, 1]]), scattering, absorption],
    once(0.3),
  );
  const { far, scattering: scattered, absorption: absorbed } = (await solve(project)).outputs;
  expect(absorbed.value[0]).toBeGreaterThan(0.3 * Math.PI);
  expect(
    phasorError(scattered.value[0] + absorbed.value[0], (-4 * Math.PI * far.value[0][0][0].im) / 3),
  ).toBeLessThan(1e-3);
  const { points, read } = await onSurfaces({ ...project, outputs: [] });
  const [fields, currents] = ['electricField', 'surfaceCurrent'].map((name) =>
    read(name).filter((_, k) => norm(points[k]) < 0.6),
  );
  expect(
    phasorError(
      fields.map(([x]) => x),
      currents.map(([{ re, im }]) => ({ re: 200 * re, im: 200 * im })),
    ),
  ).toBeLessThan(0.05);
});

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
