/** Polyhedral cells on drawn models: each physics against exact answers, and what is refused or warned of. */
import { describe, expect, it } from 'vitest';
import { over, squareRoot, times } from '../../src-core/algebra/complex';
import { checkProject } from '../../src-core/study/run-study';
import { SPATIAL_CASES } from '../support/exact-cases';
import { IN_FULL } from '../support/experiments';
import { expectHonest, expectHonestWaves, phasorError } from '../support/honesty';
import { fieldsAt, light } from '../support/light';
import { coil, fluxAt, inductance, magnetic, STEEL, torus } from '../support/magnets';
import { mie } from '../support/mie';
import { partialWaves } from '../support/partial-waves';
import { CUBE_TETRAHEDRA, imported, meshOfTetrahedra, paperMesh } from '../support/polyhedra';
import {
  box,
  circle,
  given,
  relativeError,
  solve,
  sphere,
  substance,
  transport,
  uAt,
} from '../support/projects';
import {
  absorption,
  asTyped,
  DENSITY,
  pressureAt,
  scattering,
  sound,
  SPEED,
  velocityAt,
  waveAlong,
} from '../support/sound';

const method = { interior: 'polyhedral' };
const CUBE = box([0, 0, 0], [1, 1, 1]);
const inside = (bodies, conditions, outputs, more = {}) =>
  transport(bodies, conditions, outputs, { space: '3d', physics: { exterior: false }, method, ...more });

describe('static fields', () => {
  it.runIf(IN_FULL).each([
    ['ball of charge', 0.1],
    ['coated ball by finite elements', 0.01],
    ['dielectric ellipsoid', 0.1],
  ])('are within their estimates: %s', async (name, accuracy) => {
    const { project, exact } = SPATIAL_CASES[name];
    const { solver } = await expectHonest({ project: { ...project, method }, exact }, accuracy);
    expect(solver.method).toMatchObject({ interior: 'polyhedral', order: 1 });
  });

  it('converge with a graded coefficient and a source', async () => {
    const [points, exact] = [
      [
        [0.31, 0.42, 0.57],
        [0.8, 0.23, 0.4],
      ],
      ([x, y]) => x * x + y,
    ];
    const cube = substance('cube', CUBE, { diffusion: '1 + x', source: '-2 - 4 * x' });
    await expectHonest(
      { project: inside([cube], [given('cube', 'x^2 + y')], [uAt(points)]), exact: { u: points.map(exact) } },
      0.05,
    );
  });

  it('have what a source adds inside a polyhedron that has no vertex there', async () => {
    const cube = substance(
      'cube',
      imported(meshOfTetrahedra(CUBE_TETRAHEDRA), () => 0),
      { source: -6 },
    );
    const { outputs } = await solve(
      inside(
        [cube],
        [given('cube', '(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2')],
        [
          uAt([
            [0.5, 0.5, 0.5],
            [0.7, 0.4, 0.5],
          ]),
        ],
        { mesh: {} },
      ),
    );
    expect(outputs.u.value[0]).toBeCloseTo(0, 4);
    expect(outputs.u.value[1]).toBeCloseTo(0.05, 4);
  });

  it('agree with finite elements in a core that links its coil, where the potential is cut', async () => {
    const bodies = [
      substance('core', torus(1, 0.3), { permeability: 500 }),
      { name: 'loop', shape: torus(0.6, 0.05, [1, 0, 0], [0, 1, 0]) },
    ];
    const points = [0.5, 1.6, 2.7, 3.2, 4.4, 5.5].map((angle) => [Math.cos(angle), Math.sin(angle), 0.03]);
    const [own, other] = await Promise.all(
      [
        { ...method, cellsPerPolyhedron: 24 },
        { interior: 'fem', order: 1 },
      ].map((choice) =>
        solve(
          magnetic('3d', bodies, [coil('loop', 1)], [inductance(), fluxAt(points)], {
            mesh: { size: 0.25 },
            method: choice,
          }),
        ),
      ),
    );
    expect(own.solver.volumeElements).toBeLessThan(other.solver.volumeElements / 8);
    expect(relativeError(own.outputs.L.value, other.outputs.L.value)).toBeLessThan(0.005);
    expect(relativeError(own.outputs.B.value, other.outputs.B.value)).toBeLessThan(0.02);
  });

  it('may have polyhedra in one body, beside other elements', async () => {
    const layer = (name, from, diffusion, interior) =>
      substance(name, box([from, 0, 0], [from + 1, 1, 1]), { diffusion }, { method: { interior } });
    const { outputs, solver } = await solve(
      inside(
        [layer('a', 0, 1, 'polyhedral'), layer('b', 2, 4, 'fem')],
        [given(['a', 'b'], 'x + y')],
        [
          uAt([
            [0.4, 0.3, 0.6],
            [2.4, 0.3, 0.6],
          ]),
        ],
        { mesh: { size: 0.4 }, method: {} },
      ),
    );
    expect(solver.method.order).toBe(1);
    expect(relativeError(outputs.u.value, [0.7, 2.7])).toBeLessThan(1e-5);
  });
});

describe('waves', () => {
  const center = [3, -2, 1];
  const shifted = (point) => point.map((own, axis) => own + center[axis]);

  it.runIf(IN_FULL)('of sound in a lossy drop are within their estimates', async () => {
    const [k, points] = [
      0.8,
      [
        [0.2, 0.1, 0.43],
        [0, 0, 1e-6],
        [0.5, -1, -1.2],
      ],
    ];
    const drop = substance('drop', sphere(1, center), {
      density: 2 * DENSITY,
      soundSpeed: SPEED / 1.2,
      lossFactor: 0.2,
    });
    const series = partialWaves(3, k, 1, { a: [0.5, 0], inner: over([1.2 * k, 0], squareRoot([1, -0.2])) });
    const phase = [Math.cos(k * center[2]), Math.sin(k * center[2])];
    const p = points.map((point) =>
      asTyped(
        times(phase, series.at(Math.hypot(...point), Math.atan2(Math.hypot(point[0], point[1]), point[2]))),
      ),
    );
    const project = sound(
      '3d',
      k,
      [drop],
      [],
      waveAlong([0, 0, 1]),
      [scattering, absorption, pressureAt(points.map(shifted))],
      { method },
    );
    await expectHonestWaves(project, { ...series, p }, 0.1);
  });

  it('of sound are read inside a polyhedron by its own layers', async () => {
    const cube = substance(
      'cube',
      imported(paperMesh(1 / 4), (cell) => Math.floor(cell / 24)),
      { density: DENSITY, soundSpeed: SPEED },
    );
    const points = [
      [0.25, 0.25, 0.25],
      [0.7, 0.3, 0.8],
    ];
    const { outputs } = await solve(
      sound('3d', 1, [cube], [], waveAlong([0, 0, 1]), [pressureAt(points), velocityAt(points)], {
        method,
        mesh: {},
      }),
    );
    const p = points.map(([, , z]) => [Math.cos(z), Math.sin(z)]);
    expect(phasorError(outputs.p.value, p.map(asTyped))).toBeLessThan(0.01);
    // The gradient of the interpolant would be wrong by about kh/2.
    expect(
      phasorError(
        outputs.v.value,
        p.map((own) => [0, 0, asTyped(times(own, 1 / (DENSITY * SPEED)))]),
      ),
    ).toBeLessThan(0.02);
  });

  it.each([1, 1e-5])("of light in a lossy magnetic ball are near Mie's at k = %d", async (k) => {
    const points = [
      [0.21, 0.13, 0.42],
      [-0.5, 0.2, -0.1],
    ];
    const series = mie(k, { layers: [{ radius: 1, permittivity: [2, 0.4], permeability: [1.5, 0] }] });
    const ball = substance('ball', sphere(1), { permittivity: 2, lossTangent: 0.2, permeability: 1.5 });
    const outputsBy = async (choice) =>
      (
        await solve(
          light(k, [ball], [], [scattering, absorption, ...fieldsAt(points)], {
            method: { ...choice, tolerance: 1e-4 },
            mesh: { size: 0.6 },
          }),
        )
      ).outputs;
    // The series holds only outside.
    const [own, layered] = [
      await outputsBy({ ...method, cellsPerPolyhedron: 12 }),
      await outputsBy({ interior: 'bem' }),
    ];
    for (const name of ['scattering', 'absorption'])
      expect(phasorError(own[name].value, series[name]), name).toBeLessThan(0.015);
    // On these 160 tetrahedra, linear edge elements are as far off.
    for (const name of ['E', 'H'])
      expect(phasorError(own[name].value, layered[name].value), name).toBeLessThan(0.1);
  });

  it.runIf(IN_FULL)('of light are within their estimates', async () => {
    const series = mie(0.8, { layers: [{ radius: 1, permittivity: [2, 0.4], permeability: [1, 0] }] });
    const ball = substance('ball', sphere(1, center), { permittivity: 2, lossTangent: 0.2 });
    await expectHonestWaves(light(0.8, [ball], [], [scattering, absorption], { method }), series, 0.05);
  });

  it('warn of a polyhedron that may resonate', async () => {
    const warnsAt = async (k) => {
      const cube = substance(
        'cube',
        imported(paperMesh(1 / 2), () => 0),
        { density: DENSITY, soundSpeed: SPEED },
      );
      const { warnings } = await solve(
        sound('3d', k, [cube], [], waveAlong([0, 0, 1]), [scattering], { method, mesh: {} }),
      );
      return warnings.some((text) => text.includes('may resonate'));
    };
    expect([await warnsAt(2), await warnsAt(5)]).toEqual([false, true]);
  });
});

describe('refusals', () => {
  const cubeOf = (material, more = {}) =>
    inside([substance('cube', CUBE, material)], [given('cube', 0)], [], more);
  it.each([
    [/only in 3D/, transport([substance('a', circle(1))], [], [], { method })],
    [/anisotropic/, cubeOf({ diffusion: [1, 2, 3] })],
    [/nonlinear/, cubeOf({ diffusion: '1 + u^2' })],
    [/reaction/, cubeOf({ reaction: 1 })],
    [/nonlinear/, magnetic('3d', [substance('a', CUBE, { bh: STEEL })], [], [], { method })],
    [/anisotropic/, light(1, [substance('a', CUBE, { permittivity: [1, 2, 3] })], [], [], { method })],
    [/order.*must be 1/, cubeOf({}, { method: { ...method, order: 2 } })],
    [
      /order.*must be 1/,
      light(1, [substance('a', CUBE, { permittivity: 2 })], [], [], { method: { ...method, order: 2 } }),
    ],
    [/nothing to act on/, cubeOf({}, { method: { interior: 'fem', cellsPerPolyhedron: 4 } })],
    [/at most 8/, cubeOf({ source: 1 }, { method: { ...method, cellsPerPolyhedron: 9 } })],
    [/continuous finite elements/, cubeOf({}, { method: { ...method, refinement: 'residual' } })],
  ])('say %s', (reason, project) => expect(checkProject(project)).rejects.toThrow(reason));

  it('include a frequency at which round-off would decide', () =>
    expect(
      solve(
        light(
          1e-5,
          [CUBE, box([2, 0, 0], [2.01, 0.01, 0.01])].map((shape, k) =>
            substance(`body${k}`, shape, { permittivity: 2 }),
          ),
          [],
          [],
          { method, mesh: {} },
        ),
      ),
    ).rejects.toThrow(/too low for the polyhedra/));
});
