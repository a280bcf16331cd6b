/** Spherical harmonics, and the Dirichlet-to-Neumann map of a sphere in the static physics. */
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { addScaled, inner } from '../../src-core/algebra/vectors';
import { scatteredVector } from '../../src-core/algebra/spectrum';
import {
  decayingGradients,
  degreeAt,
  harmonicCount,
  sphericalHarmonics,
} from '../../src-core/boundary/spherical-harmonics';
import { add, AXES, norm, step, unit } from '../../src-core/geometry/vec3';
import { gaussRule } from '../../src-core/spaces/quadrature';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { applied, coil, fluxAt, magnetic, temperatureAt, thermal, tube } from '../support/magnets';
import {
  body,
  box,
  capacitance,
  dielectric,
  EPS0,
  FLOOR,
  given,
  held,
  loneConductor,
  potentialAt,
  relativeError,
  solve,
  spatial,
  sphere,
  substance,
  transport,
  uAt,
  within,
} from '../support/projects';

describe('spherical harmonics', () => {
  it('are orthonormal', () => {
    const [degree, turns] = [12, 25];
    const products = range(harmonicCount(degree)).map(() => new Float64Array(harmonicCount(degree)));
    for (const { at, weight } of gaussRule(degree + 1))
      for (const φ of range(turns).map((k) => (2 * Math.PI * k) / turns)) {
        const [z, r] = [at[1] - at[0], 2 * Math.sqrt(at[0] * at[1])];
        const values = sphericalHarmonics(degree, [r * Math.cos(φ), r * Math.sin(φ), z]);
        values.forEach((value, i) => addScaled(products[i], (4 * Math.PI * weight * value) / turns, values));
      }
    const misses = products.flatMap((row, i) =>
      [...row].map((value, j) => Math.abs(value - Number(i === j))),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-12);
  });

  it.each([[[1.3, -2, 0.7]], [[0, 0, -2.5]]])('give the gradient of a decaying series at %j', (offset) => {
    const [round, series] = [{ center: [5, 1, -2], radius: 2 }, scatteredVector(harmonicCount(32))];
    const valueAt = (own) =>
      inner(
        series,
        sphericalHarmonics(32, unit(own)).map((value, k) => value * (2 / norm(own)) ** (degreeAt(k) + 1)),
      );
    const slopes = AXES.map(
      (axis) => (valueAt(step(offset, 1e-6, axis)) - valueAt(step(offset, -1e-6, axis))) / 2e-6,
    );
    expect(relativeError(decayingGradients(round, [series], add(round.center, offset)), slopes)).toBeLessThan(
      1e-7,
    );
  });
});

describe('the map of a sphere, in millimetres, far from the origin and off the bodies’ centre', () => {
  const CENTER = [400, -70, 30];
  const at = (...offset) => add(CENTER, offset);
  const around = (method = {}) => ({
    lengthUnit: 'mm',
    ...within(sphere(4, at(0.6, 0, 0.5))),
    method: { exterior: 'dtn', ...method },
  });
  const ball = sphere(2, CENTER);

  const CASES = {
    'a conductor': (method) => ({
      project: spatial([body('a', ball)], [held('a')], [capacitance], around(method)),
      exact: { C: 8e-3 * Math.PI * EPS0 },
    }),
    'a dielectric in a field': (method) => ({
      project: spatial(
        [dielectric('a', ball, 4)],
        [],
        [potentialAt([at(0, 0, 1), at(0, 0, 8)], { part: 'scattered' })],
        {
          ...around(method),
          physics: { background: { field: [300, 0, 1000] } },
        },
      ),
      exact: { u: [0.5, 4 / 64] },
    }),
    'iron in a field': (method) => ({
      project: magnetic(
        '3d',
        [substance('a', ball, { permeability: 10 })],
        [],
        [fluxAt([CENTER, at(0, 0, 6)])],
        applied([0, 0, 1], around(method)),
      ),
      exact: { B: [0, 0, 2.5, 0, 0, 1 + 1.5 / 27] },
    }),
    'a hot ball': (method) => ({
      project: thermal(
        '3d',
        [body('a', ball)],
        [{ type: 'temperature', on: 'a', value: 400 }],
        [temperatureAt([at(8, 0, 0)])],
        {
          ...around(method),
          physics: { background: { thermalConductivity: 2, temperature: 300 } },
        },
      ),
      exact: { T: 325 },
    }),
    'a ball that gives off a species': (method) => ({
      project: transport([body('a', ball)], [given('a', 3)], [uAt([at(3, 0, 0), at(0, 12, 0)])], {
        ...around(method),
        space: '3d',
      }),
      exact: { u: [2, 0.5] },
    }),
  };

  it.each(Object.keys(CASES))('solves %s on one mesh', async (name) => {
    const { project, exact } = CASES[name]({ order: 2 });
    const { outputs, warnings } = await solve({ ...project, mesh: { size: 1.5 } });
    expect(warnings).toEqual([]);
    for (const [key, value] of Object.entries(exact)) {
      expect(relativeError(outputs[key].value, value)).toBeLessThan(3e-3);
    }
  });

  it.runIf(IN_FULL).each(Object.keys(CASES))('solves %s within the estimate', (name) =>
    expectHonest(CASES[name](), 1e-2),
  );

  it.each([{ solver: 'dirichlet-neumann' }, ...(IN_FULL ? [{ solver: 'krylov' }, { interior: 'bem' }] : [])])(
    'agrees with the symmetric coupling under %j',
    async (method) => {
      const valueBy = async (exterior) => {
        const { project } = CASES['a dielectric in a field']({ order: 2, exterior, ...method });
        return (await solve({ ...project, mesh: { size: 3 } })).outputs.u.value;
      };
      expect(relativeError(await valueBy('dtn'), await valueBy('symmetric'))).toBeLessThan(2e-3);
    },
  );

  it.each([[6, 8], ...(IN_FULL ? [[-1, 1]] : [])])(
    'lets the field of a coil from z = %i to %i through',
    async (from, to) => {
      const project = magnetic(
        '3d',
        [substance('core', sphere(0.5), { permeability: 3 }), body('coil', tube(2, 3, from, to))],
        [coil('coil', 1)],
        [
          fluxAt([
            [0, 0, 0],
            [0, 0, 3],
            [0, 0, 5],
          ]),
        ],
        { ...within(sphere(4)), mesh: { size: 2 }, method: { exterior: 'dtn', order: 2 } },
      );
      const [found, wanted] = [await solve(project), await solve({ ...project, method: { order: 2 } })];
      expect(relativeError(found.outputs.B.value, wanted.outputs.B.value)).toBeLessThan(2e-3);
    },
  );

  it.each([
    [/that is a sphere/, within(box([-3, -3, 0], [3, 3, 9]))],
    [/with all bodies inside it/, within(sphere(1, [9, 0, 5]))],
    [/cannot have a ground plane/, { ...within(sphere(3, [0, 0, 5])), physics: FLOOR }],
    [
      /only in planar/,
      { ...within(sphere(3, [0, 0, 5])), method: { exterior: 'dtn', boundaryElements: 20 } },
    ],
  ])('is refused: %s', (reason, more) =>
    expect(
      solve(loneConductor(sphere(1, [0, 0, 5]), { method: { exterior: 'dtn' }, ...more })),
    ).rejects.toThrow(reason),
  );
});
