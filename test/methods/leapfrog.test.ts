/** The interior "dg", from projects to results. */
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { decodeSolution, encodeSolution, runStudy, seriesOf, SolutionView } from '../../src-core';
import type { Vec3 } from '../../src-core/geometry/vec3';
import { CellSpace } from '../../src-core/physics/leapfrog/cells';
import { CellLoads } from '../../src-core/physics/leapfrog/loads';
import {
  SPEED_OF_LIGHT as c,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
} from '../../src-core/project/constants';
import { IN_FULL, show } from '../support/experiments';
import { cubeMesh, ENERGIES, exactPulse, fieldsAt, leavingPulse, STARTING_ENERGY } from '../support/leapfrog';
import { mie } from '../support/mie';
import { body, box, relativeError, solve, sphere, substance } from '../support/projects';
import { evenly, ricker } from '../support/waves-in-time';

const [Z0, LONG] = [c * VACUUM_PERMEABILITY, 900_000];

const inSeconds = (instants) => instants.map((time) => time / c);

const inTime = (instants, more = {}) => ({
  type: 'transient',
  end: instants.at(-1) / c,
  times: inSeconds(instants),
  ...more,
});

const project = (bodies, physics, more) => ({
  format: 'outfield',
  version: 1,
  space: '3d',
  bodies,
  physics: { type: 'electromagnetics', ...physics },
  ...more,
});

function errorsOf({ outputs, solver }, exact) {
  const errors = Object.fromEntries(
    Object.keys(exact).map((name) => [name, relativeError(outputs[name].value, exact[name])]),
  );
  show(
    errors,
    Object.values(outputs).map(({ errorEstimate }) => errorEstimate),
    solver.boundaryElements,
    solver.volumeElements,
    solver.timeSteps,
  );
  return errors;
}

function expectHonest(results, exact) {
  expect(results.status).toBe('solved');
  for (const [name, error] of Object.entries(errorsOf(results, exact)))
    expect(error, name).toBeLessThanOrEqual(results.outputs[name].errorEstimate);
}

describe('initial fields', () => {
  const [instants, points] = [
    [0, 0.25, 1, 2, 3],
    [
      [0.5, 0, 0],
      [1.2, 1, 0.9],
    ],
  ];
  const [E, H] = ['electric', 'magnetic'].map((field) =>
    instants.map((time) =>
      points.map((point) =>
        exactPulse(point, time)[field].map((part) => (field === 'electric' ? part : part / Z0)),
      ),
    ),
  );

  it('leave a small ball far from the origin, and are stored inside and outside it', async () => {
    const [size, centre] = [20, [300, -100, 50]];
    const placed = points.map((point) => point.map((part, axis) => centre[axis] + size * part));
    const study = inTime(instants.map((time) => time * size * 1e-3));
    const outputs = [...fieldsAt(placed), ...ENERGIES];
    const { results, solution } = await runStudy(
      leavingPulse(sphere(size, centre), {
        size,
        centre,
        lengthUnit: 'mm',
        study,
        mesh: { size: size / 2 },
        outputs,
      }),
    );
    expect(results.warnings).toEqual([]);
    expect(results.solver.method).toMatchObject({ interior: 'dg', order: 2 });
    const errors = errorsOf(results, { E, H });
    expect(Math.max(errors.E, errors.H)).toBeLessThan(0.06);
    const [inside, out] = [results.outputs.W, results.outputs.out].map(({ value }) =>
      value.map((energy) => energy / (STARTING_ENERGY * VACUUM_PERMITTIVITY * (size * 1e-3) ** 3)),
    );
    expect(
      relativeError(
        inside.map((energy, k) => energy + out[k]),
        instants.map(() => 1),
      ),
    ).toBeLessThan(0.03);
    expect(inside.at(-1)).toBeLessThan(1e-3);
    const read = decodeSolution(encodeSolution(solution), seriesOf(solution)!.file);
    for (const k of [2, 3]) {
      const view = new SolutionView(read, { time: study.times[k] });
      const { values } = view.fieldsAt(placed).find(({ name }) => name === 'electricField')!;
      expect(relativeError([...values], results.outputs.E.value[k])).toBeLessThan(5e-3);
      for (const grid of [
        view.surface(),
        view.volume(1)!,
        view.slice({ axis: 2, position: 50, resolution: 8 }),
      ])
        expect(grid.fields.find(({ name }) => name === 'electricField')!.values.every(Number.isFinite)).toBe(
          true,
        );
      view.dispose();
    }
  });

  it('may be magnetic, and a typed step acts', async () => {
    const given = leavingPulse(sphere(1), {
      study: inTime(instants.slice(0, 4), { step: 0.02 / c }),
      mesh: { size: 0.7 },
      outputs: fieldsAt(points),
    });
    const magneticField = given.physics.initial.electricField.map((formula) => `(${formula}) / ${Z0}`);
    const results = await solve({ ...given, physics: { ...given.physics, initial: { magneticField } } });
    expect(results.solver.timeSteps).toBe(100);
    const dual = (field, factor) =>
      field
        .slice(0, 4)
        .flat(2)
        .map((part) => factor * part);
    const errors = errorsOf(results, { E: dual(H, -Z0), H: dual(E, 1 / Z0) });
    expect(errors.H).toBeLessThan(0.1);
    expect(errors.E).toBeLessThan(0.15);
  });

  it.runIf(IN_FULL).each([undefined, 0.01 / c])(
    'have honest estimates, with the step %s',
    async (step) => {
      expectHonest(
        await solve(
          leavingPulse(sphere(1), {
            study: inTime(instants, { step }),
            accuracy: 0.3,
            outputs: fieldsAt(points),
          }),
        ),
        { E, H },
      );
    },
    LONG,
  );

  it('are warned of where the mesh cuts them off, or misses them', async () => {
    const { warnings } = await solve(
      leavingPulse(box([-3, -3, 0], [3, 3, 3]), {
        size: 1.5,
        study: inTime([0.1]),
        mesh: { size: 3 },
        method: { order: 1 },
      }),
    );
    expect(warnings.join()).toMatch(
      /electricField: it still has \d+% of its peak where the meshed region ends.*the mesh is too coarse for it/,
    );
  });
});

describe('a current density', () => {
  // Outside it, a current J = f(r) g(t) e₃ acts as a dipole with the moment g ∗ ∫ f(r) sinc(κr).
  const [pulse, instants, points] = [
    ricker(c, 2, 3.6),
    evenly(8, 16),
    [
      [1.6, 0, 0],
      [0, 1.2, 1.6],
    ],
  ];
  const momentAt = (κ) =>
    range(200).reduce((total, k) => {
      const r = (k + 0.5) / 200;
      return total + (4 * Math.PI * r * (1 - r * r) ** 3 * Math.sin(κ * r)) / κ / 200;
    }, 0);
  /** E = iκZ₀ m G ((1 + i/x − 1/x²) e₃ − (1 + 3i/x − 3/x²) cos θ n), with x = κr. */
  const dipoleAt = (κ, point) => {
    const r = Math.hypot(...point);
    const [x, size] = [κ * r, (κ * Z0 * momentAt(κ)) / (4 * Math.PI * r)];
    return point.map((part, axis) => {
      const [along, radial] = [Number(axis === 2), (part * point[2]) / r ** 2];
      const [re, im] = [along * (1 - 1 / x ** 2) - radial * (1 - 3 / x ** 2), (along - 3 * radial) / x];
      return [-size * (re * Math.sin(x) + im * Math.cos(x)), size * (re * Math.cos(x) - im * Math.sin(x))];
    });
  };
  const E = pulse.answers(inSeconds(instants), (κ) => points.flatMap((point) => dipoleAt(κ, point)));
  const driven = (formula, more, others = []) =>
    project(
      [body('air', sphere(1), { material: 'background' }), ...others],
      { currentDensity: [0, 0, formula] },
      { study: inTime(instants), outputs: fieldsAt(points).slice(0, 1), ...more },
    );
  const source = `max(0, 1 - r^2)^3 * ${pulse.formula}`;

  it('radiates as a dipole', async () => {
    expect(errorsOf(await solve(driven(source, { mesh: { size: 0.7 } })), { E }).E).toBeLessThan(0.03);
  });

  it.runIf(IN_FULL)(
    'reaches a second piece',
    async () => {
      const other = body('other', box([1.3, -0.3, -0.3], [1.9, 0.3, 0.3]), { material: 'background' });
      expect(errorsOf(await solve(driven(source, { mesh: { size: 0.7 } }, [other])), { E }).E).toBeLessThan(
        0.03,
      );
    },
    LONG,
  );

  it('is integrated anew only while it changes its shape', () => {
    const loads = new CellLoads(new CellSpace(cubeMesh(2), 1, []));
    let calls = 0;
    const sourceAt = (point, time): Vec3 => {
      const [x, y] = loads.points[point];
      calls++;
      return [(1 + x) * Math.sin(time), 0, y * Math.max(0, time - 4)];
    };
    const momentsAt = loads.inTime(sourceAt);
    const costs = range(7).map((time) => {
      const { moments } = loads.momentsOf(loads.points.map((_, point) => sourceAt(point, time)));
      calls = 0;
      const found = momentsAt(time);
      moments.forEach((moment, k) => expect(found[k]).toBeCloseTo(moment, 12));
      return calls >= loads.points.length;
    });
    expect(costs).toEqual([true, true, false, false, false, true, true]);
  });
});

describe('a plane pulse', () => {
  const [pulse, instants, points] = [
    ricker(c, 1.5, 5.5),
    evenly(9, 9),
    [
      [0, 0, -2],
      [1.5, 0, 0],
      [0, 0, 1.4],
    ],
  ];
  const background = {
    planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0], amplitude: pulse.formula },
  };
  const lit = (bodies, more, physics = {}) =>
    project(
      bodies,
      { background, ...physics },
      {
        study: inTime(instants),
        method: { interior: 'dg' },
        outputs: [...fieldsAt(points).slice(0, 1), ...ENERGIES],
        ...more,
      },
    );
  const byMie = (ballAt) =>
    pulse.answers(
      inSeconds(instants),
      (κ) => {
        const series = mie(κ, ballAt(κ));
        return points.flatMap((point) => series.at(point)[0]);
      },
      40,
    );

  it('is scattered by a graded shell round metal as Mie says', async () => {
    const bodies = [substance('shell', sphere(1), { permittivity: '2 - r^2' }), body('core', sphere(0.5))];
    const results = await solve(
      lit(bodies, { mesh: { size: 0.7 } }, { conditions: [{ type: 'perfectConductor', on: 'core' }] }),
    );
    const E = byMie(() => ({ core: 0.5, layers: [{ radius: 1, permittivity: (r) => 2 - r * r }] }));
    expect(errorsOf(results, { E }).E).toBeLessThan(0.01);
  });

  const lossy = [substance('ball', sphere(1), { permittivity: 2, permeability: 1.3, conductivity: 0.003 })];
  const ofLossy = () =>
    byMie((κ) => ({ layers: [{ radius: 1, permittivity: [2, (0.003 * Z0) / κ], permeability: 1.3 }] }));

  it.runIf(IN_FULL)(
    'has an honest estimate at a lossy magnetic ball with nothing round it',
    async () => {
      expectHonest(await solve(lit(lossy, { accuracy: 0.05 })), { E: ofLossy() });
    },
    LONG,
  );

  it.runIf(IN_FULL)(
    'has no tangential field on a metal sheet within an artificial boundary, and is warned of if it has arrived',
    async () => {
      const early = { planeWave: { ...background.planeWave, amplitude: ricker(c, 1.5, 3).formula } };
      const disc = body('disc', { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 0.6 });
      const more = {
        artificialBoundary: { shape: sphere(1) },
        study: inTime([2, 3, 4]),
        mesh: { size: 0.7 },
        outputs: fieldsAt([
          [0.05, 0.1, 1e-3],
          [0.05, 0.1, -1e-3],
        ]),
      };
      const { outputs, warnings } = await solve(
        lit([disc], more, { background: early, conditions: [{ type: 'perfectConductor', on: 'disc' }] }),
      );
      expect(warnings.join()).toMatch(/already reached the bodies/);
      const [E, H] = [outputs.E.value[1], outputs.H.value];
      expect(Math.max(...E.map(([x, y]) => Math.hypot(x, y)))).toBeLessThan(0.1);
      expect(Math.max(...H.map(([above, below]) => Z0 * Math.abs(above[1] - below[1])))).toBeGreaterThan(0.5);
    },
    LONG,
  );
});

describe('refusals', () => {
  const plain = leavingPulse(sphere(1), { study: inTime([1]), mesh: { size: 1 } });
  const withPhysics = (physics, more = {}) => ({
    ...plain,
    physics: { ...plain.physics, ...physics },
    ...more,
  });
  const dipoles = [{ at: [3, 0, 0], direction: [0, 0, 1], moment: 't' }];
  const metal = { conditions: [{ type: 'perfectConductor', on: 'metal' }] };
  it.each([
    [/study.step.*unstable.*at most [\d.]+ ps/, { ...plain, study: inTime([1], { step: 0.3 / c }) }],
    [/physics.initial.*transient/, { ...plain, study: { type: 'frequency', frequencies: [1e8] } }],
    [/"fem" cannot hold physics.initial/, { ...plain, method: { interior: 'fem' } }],
    [/penalty.*at least 1/, { ...plain, method: { penalty: 0.5 } }],
    [/timeScheme.*"bdf2"/, { ...plain, method: { timeScheme: 'radau-2' } }],
    [/order.*at most 2/, { ...plain, method: { order: 3 } }],
    [/boundaryOrder.*at most 1/, { ...plain, method: { boundaryOrder: 2 } }],
    [/groundPlane.*not available/, withPhysics({ groundPlane: { point: [0, 0, -2], normal: [0, 0, 1] } })],
    [/dipole.*currentDensity/, withPhysics({ background: { dipoles } })],
    [
      /"impedance" is not available/,
      withPhysics({ conditions: [{ type: 'impedance', on: 'air', value: 10 }] }),
    ],
    [
      /bodies\[1\].*metal meets the open background/,
      withPhysics(metal, { bodies: [...plain.bodies, body('metal', sphere(1, [3, 0, 0]))] }),
    ],
    [/physics.initial.*there is none/, withPhysics(metal, { bodies: [body('metal', sphere(1))] })],
    [
      /permittivity.*not positive/,
      { ...plain, bodies: [substance('ball', sphere(1), { permittivity: -2 })] },
    ],
    [/nothing excites/, withPhysics({ initial: { electricField: [0, 0, 0] } })],
    [
      /nothing excites.*zero throughout/,
      withPhysics({ initial: { electricField: ['max(0, x - 5)', 0, 0] } }, { method: { order: 1 } }),
    ],
  ])('%s', async (message, given) => {
    await expect(solve(given)).rejects.toThrow(message);
  });
});
