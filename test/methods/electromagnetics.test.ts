import { describe, expect, it } from 'vitest';
import { runStudy } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import { expI, times } from '../../src-core/algebra/complex';
import { cross, dot, norm, scale, unit } from '../../src-core/geometry/vec3';
import { toProject } from '../../src-core/meshing/scene';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { WaveField } from '../../src-core/physics/waves/field';
import { IN_FULL } from '../support/experiments';
import { fieldsAt, light, metal, mieOutputs, radar, VACUUM_IMPEDANCE } from '../support/light';
import { along, BALL, CUBE, DISC, expectClose, once, TORUS } from '../support/light-cases';
import { mie } from '../support/mie';
import { body, solve, sphere, substance } from '../support/projects';
import { expectHonestWaves, phasorError } from '../support/honesty';
import { absorption, asTyped, farAlong, on, scattering } from '../support/sound';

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
