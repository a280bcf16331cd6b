import { describe, expect, it } from 'vitest';
import { runStudy, SolutionView } from '../../src-core';
import { expectNear } from '../support/experiments';
import { output, temperatureAt, thermal } from '../support/magnets';
import {
  body,
  box,
  circle,
  rectangle,
  relativeError,
  solve,
  substance,
  transport,
} from '../support/projects';

const solid = (shape, more = {}) => substance('a', shape, { thermalConductivity: 4, ...more });
const at = (on, value) => ({ type: 'temperature', on, value });
const flow = (on) => output(on, 'heatFlow', { on });
const ROCK = { physics: { background: { thermalConductivity: 2, temperature: 283 } } };

describe('heat', () => {
  it.each(['direct', 'krylov'])(
    'keeps the digits of a millikelvin at 1000 K, by the %s solver',
    async (solver) => {
      const { outputs } = await solve(
        thermal(
          '3d',
          [solid(box([0, 0, 0], [2, 1, 1]))],
          [at('a.xmin', 1000), at('a.xmax', 1000.001)],
          [flow('a.xmin')],
          { method: { solver } },
        ),
      );
      expectNear(outputs['a.xmin'].value, 0.002, 1e-4);
    },
  );

  it('balances the flows through all faces with the source', async () => {
    const conditions = [
      at('a.xmin', 300),
      { type: 'radiation', on: 'a.ymax', emissivity: '0.2 + T / 5000', ambient: 300 },
      { type: 'convection', on: ['a.ymax', 'a.xmax'], coefficient: 30, ambient: '300 + 100 * x' },
    ];
    const material = { thermalConductivity: '4 + T / 100', heatSource: '1e5 * x' };
    const { outputs } = await solve(
      thermal(
        'planar',
        [solid(rectangle([0, 0], [0.5, 0.2]), material)],
        conditions,
        ['a.xmin', 'a.xmax', 'a.ymax', 'a'].map(flow),
      ),
    );
    expectNear(outputs['a.xmin'].value + outputs['a.xmax'].value + outputs['a.ymax'].value, 2500, 1e-6);
    expectNear(outputs.a.value, 2500, 1e-6);
  });

  it.each([
    ['bem', ROCK],
    ['fem', ROCK],
    ['bem', {}],
    ['fem', {}],
  ])('stores true temperatures and fluxes, with %s in %j', async (interior, around) => {
    const conditions = around === ROCK ? [] : [at('a', 333)];
    const peak = output('peak', 'maximum', { field: 'temperature', on: 'a' });
    const { results, solution } = await runStudy(
      thermal(
        'axisymmetric',
        [solid(circle(1), { heatSource: 300 })],
        conditions,
        interior === 'fem' ? [peak] : [],
        { ...around, method: { interior } },
      ),
    );
    const [temperature, flux] = new SolutionView(solution).fieldsAt([
      [0.4, 0, 0],
      [2, 0, 0],
    ]);
    expectNear(temperature.values[0], 343.5, 1e-4);
    expectNear(flux.values[0], 40, 5e-3);
    if (around === ROCK) expectNear(temperature.values[1], 308, 1e-4);
    if (interior === 'fem') expectNear(results.outputs.peak.value, 345.5, 1e-4);
  });

  it('draws through a held face what the others lose, with boundary elements too', async () => {
    const conditions = [at('a.xmin', 900), { type: 'radiation', on: 'a', emissivity: 0.8, ambient: 293 }];
    const [layers, cells] = await Promise.all(
      [
        ['bem', 1e-2],
        ['fem', 2e-3],
      ].map(
        async ([interior, accuracy]) =>
          (
            await solve(
              thermal('3d', [solid(box([0, 0, 0], [0.05, 0.02, 0.01]))], conditions, [flow('a.xmin')], {
                accuracy,
                method: { interior },
              }),
            )
          ).outputs['a.xmin'],
      ),
    );
    expectNear(layers.value, cells.value, layers.errorEstimate + cells.errorEstimate);
  });

  it('says where the surroundings of a planar model settle', async () => {
    const { warnings } = await solve(
      thermal('planar', [body('a', circle(1))], [at('a', 400)], [temperatureAt([[3, 0]])], ROCK),
    );
    expect(warnings).toEqual([expect.stringMatching(/settle at 400 K/)]);
  });

  it('warns of a temperature below absolute zero', async () => {
    const { warnings } = await solve(
      thermal('planar', [solid(circle(1), { heatSource: -1e5 })], [at('a', 300)], []),
    );
    expect(warnings).toEqual([expect.stringMatching(/impossible/)]);
  });

  it('gives no result where a law has none', async () => {
    const { status, outputs } = await solve(
      thermal(
        'planar',
        [solid(circle(1))],
        [{ type: 'flux', on: 'a', value: '10 + (T - 300)^2' }],
        [temperatureAt([[0, 0]])],
      ),
    );
    expect([status, outputs]).toEqual(['not-converged', {}]);
  });

  const disc = (conditions, more = {}, own = solid(circle(1), { heatSource: 1 })) =>
    thermal('planar', [own], conditions, [], more);
  it.each([
    [disc([]), /the temperature in "a" has no reference/],
    [disc([], ROCK), /T stays bounded only if/],
    [disc([at('a', -5)]), /in kelvins/],
    [
      disc([{ type: 'radiation', on: 'a', emissivity: 1.2, ambient: 300 }]),
      /emissivity: must be from 0 to 1/,
    ],
    [
      disc([at('a', 300), { type: 'convection', on: 'a', coefficient: 1, ambient: 300 }]),
      /already has a condition/,
    ],
    [
      disc([at('a', 300)], {}, substance('a', circle(1), { permittivity: 2 })),
      /has no "thermalConductivity"/,
    ],
    [
      disc([at('a', 300)], { physics: { background: { thermalConductivity: 1 } } }),
      /temperature: is missing/,
    ],
    [disc([at('a', 300)], { physics: { firstGuess: 500 } }), /firstGuess: has nothing to act on/],
    [
      disc([at('a', 300)], {}, solid(circle(1), { thermalConductivity: '100 - T' })),
      /is not positive.*T = 300/,
    ],
  ])('refuses case %#, with its cause', (project, message) =>
    expect(solve(project)).rejects.toThrow(message),
  );
});

it('finds a peak that lies between the points of any lattice, and says where', async () => {
  // The solution is the quadratic that is given on the edge, and so is exact on any mesh.
  const b = 0.618034;
  const { outputs } = await solve(
    transport(
      [substance('slab', rectangle([0, 0], [1, 1]), { thermalConductivity: 1, heatSource: 1 })],
      [{ type: 'temperature', on: 'slab', value: `300 + ${b}*x - x^2/2 - (y - 0.3)^2/4 + (x - ${b})^2/4` }],
      [{ name: 'peak', type: 'maximum', field: 'temperature' }],
      { physics: { type: 'heat' }, mesh: {} },
    ),
  );
  expect(outputs.peak.value).toBeCloseTo(300 + (b * b) / 2, 9);
  expect(relativeError(outputs.peak.location, [b, 0.3])).toBeLessThan(1e-4);
});
