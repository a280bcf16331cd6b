/** What flows, steps in time and species promise beyond their values. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, seriesOf, SolutionView } from '../../src-core';
import { expectNear, expectRates } from '../support/experiments';
import { temperatureAt, thermal } from '../support/magnets';
import {
  body,
  circle,
  given,
  jump,
  rectangle,
  relativeError,
  solve,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';
import { balance, BOUNDED, during, fluxThrough, STEEL, TRANSPORT_CASES } from '../support/transport-cases';

const COARSE = { mesh: { size: 0.25 } };
const bar = (material = {}, more = {}) => substance('bar', rectangle([0, 0], [2, 1]), material, more);
const PAIR = [
  { name: 'A', rate: '-3*A*B', diffusion: 0.5 },
  { name: 'B', rate: '-3*A*B', velocity: [0, -0.2] },
];

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'outfield-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe('the balance', () => {
  /** Every way in and out: a value, a law, a jump, an outlet, an obstacle, the exterior, decay and reactions. */
  const busy = (method, isTransient) => {
    const t = isTransient ? 't' : '1';
    return transport(
      [
        bar({ velocity: [`2 + ${t}`, 0], reaction: 0.3, source: `x*${t}` }),
        substance('lid', rectangle([0, 1], [2, 1.5]), { diffusion: 3 }),
        body('post', circle(0.2, [1, 0.5])),
      ],
      [given('bar.xmin', `1 + y*${t}`), supplied('post', '1 - u^3'), jump('lid.ymin', `0.1*x*${t}`, 0.4)],
      [
        balance,
        { ...fluxThrough(['bar', 'bar.ymax', 'lid', 'lid.ymin']), name: 'out' },
        fluxThrough('post'),
        { name: 'total', type: 'integral' },
      ],
      {
        physics: { species: PAIR, initial: isTransient ? 0.5 : undefined },
        method,
        ...COARSE,
        ...(isTransient && during(1, [0.3, 1])),
      },
    );
  };

  it.each(['fem', 'fvm'])('of a steady model closes, and agrees with the fluxes, by %s', async (interior) => {
    const { outputs } = await solve(busy({ interior }, false));
    expect(outputs.balance.axes.map(({ labels }) => labels)).toEqual([
      ['A', 'B'],
      ['produced', 'left', 'imbalance'],
    ]);
    outputs.balance.value.forEach(([produced, left, imbalance], s) => {
      expect(Math.abs(imbalance)).toBeLessThan(1e-7 * Math.abs(produced));
      // What leaves the post enters the bar.
      expectNear(outputs.out.value[s] - outputs.post.value[s], left, 1e-6);
    });
  });

  it.each([{ interior: 'fem' }, { interior: 'fvm' }, { interior: 'fvm', timeScheme: 'weighted-euler' }])(
    'closes in time, and agrees with the amount, by %o',
    async (method) => {
      const project = busy(method, true);
      const { outputs } = await solve({
        ...project,
        study: { ...project.study, step: method.timeScheme && 0.07 },
      });
      outputs.balance.value.forEach((bySpecies, k) =>
        bySpecies.forEach(([gained, , , imbalance], s) => {
          expect(Math.abs(imbalance)).toBeLessThan(1e-6 * Math.abs(gained));
          expectNear(outputs.total.value[k][s], 0.5 * (3 - Math.PI * 0.04) + gained, 1e-4);
        }),
      );
    },
  );
});

describe('the flux through a face that ends at a singular corner', () => {
  it.each([[undefined], [[1, 0]]])('has an honest estimate, with the velocity %o', async (velocity) => {
    const bodies = [
      bar({ velocity, reaction: 1 }),
      substance('lid', rectangle([0, 1], [2, 1.5]), { diffusion: 3 }),
    ];
    const flux = async (accuracy) =>
      (await solve(transport(bodies, [given('bar.xmin', 1)], [fluxThrough('bar.ymax')], { accuracy })))
        .outputs['bar.ymax'];
    const [rough, fine] = [await flux(0.03), await flux(3e-3)];
    expect(relativeError(rough.value, fine.value)).toBeLessThan(rough.errorEstimate - fine.errorEstimate);
  });
});

describe('steps in time', () => {
  const decay = (step, timeScheme, more = {}) =>
    transport([bar({ reaction: 2, source: 'cos(t)', initial: 1 })], [], [uAt([[1, 0.5]])], {
      physics: BOUNDED,
      method: { timeScheme },
      mesh: { size: 2 },
      ...during(1, [1], { step }),
      ...more,
    });
  const exact = 0.6 * Math.exp(-2) + 0.4 * Math.cos(1) + 0.2 * Math.sin(1);

  it.each([
    ['tr-bdf2', 2],
    ['backward-euler', 1],
    ['weighted-euler', 1],
  ])('by %s are of order %d', async (scheme, order) => {
    const errors = [];
    for (const step of [1 / 32, 1 / 64, 1 / 128])
      errors.push(relativeError((await solve(decay(step, scheme))).outputs.u.value, exact));
    expectRates(errors, order, 0.1);
  });

  it('count the error of a fixed step, and say when that is too long', async () => {
    const { status, outputs, warnings } = await solve(decay(0.1, 'backward-euler', { accuracy: 1e-3 }));
    expect(status).toBe('accuracy-not-reached');
    expect(warnings.join()).toMatch(/fixed time step is too long/);
    expect(outputs.u.errorEstimate).toBeGreaterThan(relativeError(outputs.u.value, exact));
  });

  it('follow a body that radiates', async () => {
    const { outputs } = await solve(
      thermal(
        'planar',
        [substance('a', circle(0.01), { ...STEEL, thermalConductivity: 1e5 })],
        [{ type: 'radiation', on: 'a', emissivity: 0.8, ambient: 0 }],
        [temperatureAt([[0, 0]])],
        { physics: { initial: 1200 }, accuracy: 1e-3, ...during(1000) },
      ),
    );
    // ρc R/2 · dT/dt = −εσT⁴.
    const wanted = [500, 1000].map((t) => (1200 ** -3 + (3 * 0.8 * 5.670374e-8 * t) / 2e4) ** (-1 / 3));
    expect(relativeError(outputs.T.value, wanted)).toBeLessThan(outputs.T.errorEstimate);
  });

  it('give no results where the solution blows up', async () => {
    const { status, outputs, warnings } = await solve(
      transport([bar()], [], [uAt([[1, 0.5]])], {
        physics: { ...BOUNDED, species: [{ name: 'A', rate: 'A^2', initial: 1 }] },
        mesh: { size: 2 },
        ...during(2),
      }),
    );
    expect({ status, outputs }).toEqual({ status: 'not-converged', outputs: {} });
    expect(warnings.join()).toMatch(/no step could be taken beyond t = (0\.9\d*|1|9\d\d(\.\d*)? m) ?s/);
  });

  it('go on from a checkpoint, and store every species at every time', async () => {
    const [{ project, exact: wanted }, workDir] = [
      TRANSPORT_CASES['A + B → C in a stirred tank'],
      newFolder(),
    ];
    const fixed = { ...project, ...COARSE };
    const stop = ({ time }) => {
      if (time?.value > 0.5) throw new Error('stopped');
    };
    await expect(runStudy(fixed, { workDir, onProgress: stop })).rejects.toThrow('stopped');
    let isResumed;
    const { results, solution } = await runStudy(fixed, {
      workDir,
      onProgress: (own) => (isResumed ||= own.isResumed),
    });
    expect(isResumed).toBe(true);
    expect(relativeError(results.outputs.total.value, (await solve(fixed)).outputs.total.value)).toBeLessThan(
      1e-6,
    );
    const reopened = decodeSolution(encodeSolution(solution), seriesOf(solution).file);
    const view = new SolutionView(reopened, { time: 1, species: 'C' });
    expect([view.times, view.species]).toEqual([
      [1, 2],
      ['A', 'B', 'C'],
    ]);
    expectNear(view.fieldsAt([[3, 1, 0]])[0].values[0], wanted.total[0][2] / Math.PI, 5e-3);
    expect(() => new SolutionView(reopened, { species: 'D' })).toThrow(/no species "D"/);
  });
});

describe('the choice of elements', () => {
  const layer = (speed, more = {}, material = {}) =>
    transport(
      [bar({ velocity: [speed, 0] }, material)],
      [given('bar.xmin', 0), given('bar.xmax', 1)],
      [{ name: 'total', type: 'integral' }],
      {
        physics: BOUNDED,
        ...COARSE,
        ...more,
      },
    );

  it('follows the cell Péclet number', async () => {
    const [slow, fast] = [await solve(layer(2)), await solve(layer(200))];
    expect(slow).toMatchObject({ warnings: [], solver: { method: { interior: 'fem', order: 2 } } });
    expect(fast).toMatchObject({
      warnings: [],
      solver: { method: { interior: 'fvm', convection: 'steerable-upwind' } },
    });
  });

  it('keeps elements at a higher one where a fine accuracy will resolve the flow', async () => {
    const { outputs, warnings, solver } = await solve(layer(60, { accuracy: 1e-3 }));
    expect([solver.method.interior, warnings]).toEqual(['fem', []]);
    expect(relativeError(outputs.total.value, 1 / 60)).toBeLessThan(outputs.total.errorEstimate);
    expect((await solve(layer(60, { accuracy: 0.05 }))).solver.method.interior).toBe('fvm');
  });

  it.each([
    [{ method: { interior: 'fem' } }, {}],
    [{ method: { order: 3 } }, {}],
    [{ method: { convection: 'centred' } }, {}],
    [{}, { method: { interior: 'fem' } }],
  ])('warns where %o or the body’s %o leaves a fast flow without upwinding', async (more, own) => {
    expect((await solve(layer(200, more, own))).warnings).toEqual([
      expect.stringMatching(/cell Péclet number reaches/),
    ]);
  });

  it('may differ between bodies that touch', async () => {
    const halves = ['fem', 'fvm'].map((interior, k) =>
      substance(interior, rectangle([k, 0], [k + 1, 1]), { velocity: [1, 0] }, { method: { interior } }),
    );
    const { outputs } = await solve(
      transport(
        halves,
        [given('fem.xmin', 0), given('fvm.xmax', 1)],
        [uAt([[1.5, 0.5]]), fluxThrough('fem.xmax')],
        {
          physics: BOUNDED,
          accuracy: 1e-2,
        },
      ),
    );
    expect(relativeError(outputs.u.value, Math.expm1(1.5) / Math.expm1(2))).toBeLessThan(
      outputs.u.errorEstimate,
    );
    expect(relativeError(outputs['fem.xmax'].value, -1 / Math.expm1(2))).toBeLessThan(
      outputs['fem.xmax'].errorEstimate,
    );
  });

  it('lets what flows out leave, with an artificial boundary as without', async () => {
    const drifting = (more) =>
      transport([bar({ velocity: [2, 0], source: 1 })], [], [uAt([[2.5, 0.5]])], { accuracy: 3e-3, ...more });
    const [bare, enclosed] = [await solve(drifting({})), await solve(drifting(within(circle(2, [1, 0.5]))))];
    expectNear(enclosed.outputs.u.value[0], bare.outputs.u.value[0], 6e-3);
  });
});

describe('heat that flows or is stored', () => {
  const block = (material, conditions, more) =>
    thermal('planar', [bar({ ...STEEL, ...material })], conditions, [temperatureAt([[1, 0.5]])], {
      ...COARSE,
      ...more,
    });
  const inlet = [{ type: 'temperature', on: 'bar.xmin', value: 300 }];

  it.each([
    [/starts at 0 K/, block({ heatSource: 1 }, [], during(10))],
    [
      /surroundings store no heat/,
      block({}, inlet, {
        ...during(10),
        physics: { initial: 300, background: { thermalConductivity: 1, temperature: 300 } },
      }),
    ],
    [/does not conserve mass/, block({ velocity: ['1e-5*(1 + x)', 0] }, inlet, {})],
  ])('warns that it %s', async (pattern, project) => {
    expect((await solve(project)).warnings).toEqual([expect.stringMatching(pattern)]);
  });

  it.each([
    [
      /no "specificHeat", which a transient study needs/,
      block({ specificHeat: undefined }, inlet, during(1)),
    ],
    [/no "density", which its flow needs/, block({ density: undefined, velocity: [1, 0] }, inlet, {})],
    [
      /the flow enters "bar" at .* where no condition gives its temperature/,
      block({ velocity: [-1, 0] }, inlet, {}),
    ],
    [/density: cannot vary in time/, block({ density: '1 + t' }, inlet, during(1))],
    [/specificHeat: must be positive/, block({ specificHeat: 0 }, inlet, during(1))],
    [/physics.initial: is in kelvins/, block({}, inlet, { ...during(1), physics: { initial: -5 } })],
    [
      /has no species/,
      { ...block({}, inlet, {}), outputs: [{ ...temperatureAt([[1, 0.5]]), species: 'A' }] },
    ],
  ])('refuses with %s', (pattern, project) => expect(solve(project)).rejects.toThrow(pattern));
});

describe('refusals of transport', () => {
  const model = (material, physics = {}, more = {}, conditions = [given('bar.xmin', 1)]) =>
    transport([bar(material)], conditions, [uAt([[1, 0.5]])], {
      physics: { ...BOUNDED, ...physics },
      ...COARSE,
      ...more,
    });
  const flowing = (method) => model({ velocity: [1, 0] }, {}, { method });
  const exchange = [
    { name: 'A', rate: 'B - A' },
    { name: 'B', rate: 'A - B' },
  ];

  it.each([
    [/"t" is not known here/, model({ source: 't' })],
    [/material.initial: has nothing to act on/, model({ initial: 1 })],
    [/some body needs a material of its own/, model('background', {}, during(1))],
    [/velocity: needs 2 components/, model({ velocity: [1, 0, 0] })],
    [/velocity\[0\]: has the wrong unit/, model({ velocity: ['1 V', 0] })],
    [/is not finite at .*, t = /, model({ source: 'sqrt(0.5 - t)' }, {}, during(1))],
    [/firstGuess: has nothing to act on/, model({ diffusion: '1 + u' }, { firstGuess: 1 }, during(1))],
    [/"x" cannot name a species/, model({}, { species: [{ name: 'x' }] })],
    [/"CO 2" cannot name a species/, model({}, { species: [{ name: 'CO 2' }] })],
    [/already taken/, model({}, { species: [{ name: 'A' }, { name: 'A' }] })],
    [/"Ab" is not known here/, model({}, { species: [{ name: 'AB', rate: '-Ab' }] })],
    [/there is no species "C"/, model({}, { species: PAIR }, {}, [{ ...given('bar', 1), species: 'C' }])],
    [/a source fills whole bodies/, model({}, {}, {}, [{ type: 'source', on: 'bar.xmin', value: 1 }])],
    [/steady amount of "[AB]" is not determined/, model({}, { species: exchange }, {}, [])],
    [
      /has no reference/,
      { ...model({}, {}, {}, []), bodies: [substance('a', circle(2), { velocity: ['-y', 'x'] })] },
    ],
    [/sum to zero/, model({}, { exterior: true, species: [{ name: 'A', rate: 1 }] }, {}, [])],
    [/farField: has nothing to act on/, model({}, { farField: 'logarithmic' })],
    [/"bem" does not go with a flow/, flowing({ interior: 'bem' })],
    [/must be 1 with finite volumes/, flowing({ interior: 'fvm', order: 2 })],
    [/finite elements are not upwinded/, flowing({ interior: 'fem', convection: 'full-upwind' })],
    [/timeScheme: .*not transient/, flowing({ timeScheme: 'weighted-euler' })],
    [/nothing flows/, model({}, {}, { method: { convection: 'full-upwind' } })],
    [
      /meshPatches: do not go with a flow/,
      { ...flowing({}), meshPatches: [{ shape: circle(0.3, [1, 0.5]) }] },
    ],
  ])('name the cause: %s', (pattern, project) => expect(solve(project)).rejects.toThrow(pattern));
});
