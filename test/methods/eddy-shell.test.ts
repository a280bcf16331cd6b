/** Eddy currents within a sphere, from project files. The axisymmetric solver, with boundary elements, is the reference. */
import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { unpackPoints } from '../../src-core/geometry/vec3';
import { IN_FULL } from '../support/experiments';
import { expectHonest, phasorError } from '../support/honesty';
import { coil, fluxAt, MU0, output, torus, tube } from '../support/magnets';
import {
  body,
  box,
  circle,
  forceOn,
  rectangle,
  relativeError,
  solve,
  spatial,
  sphere,
  substance,
  within,
} from '../support/projects';

const COPPER = { conductivity: 5.8e7 };
const [DTN, ALTERNATING] = [{ exterior: 'dtn' }, { solver: 'dirichlet-neumann' }];
const atFrequency = (frequency) => ({ type: 'frequency', frequencies: [frequency] });

const eddy = (bodies, conditions, outputs, { background = undefined, ...more } = {}) =>
  spatial(bodies, conditions, outputs, {
    lengthUnit: 'mm',
    ...more,
    physics: { type: 'eddyCurrents', background },
  });

describe('a ball in a ramped field', () => {
  const [CENTER, END] = [[40, -7, 3], 1.5e-3];
  const ramped = (method, more = {}) =>
    eddy(
      [substance('ball', sphere(10, CENTER), COPPER)],
      [],
      [fluxAt([[40, -7, 33]], { part: 'scattered' })],
      {
        background: { fluxDensity: [0, 0, '10 * t'] },
        study: { type: 'transient', end: END, times: [END] },
        ...within(sphere(20, [41, -7, 4])),
        method,
        ...more,
      },
    );
  const stepped = (method) =>
    ramped(
      { order: 1, timeScheme: 'backward-euler', ...method },
      { mesh: { size: 10 }, study: { type: 'transient', end: END, times: [END], step: END / 5 } },
    );

  it.runIf(IN_FULL).each([DTN, ALTERNATING])('is within its estimate by %j', (method) => {
    const diffusion = MU0 * COPPER.conductivity * 1e-4;
    const modes = Array.from({ length: 50 }, (_, k) => ((k + 1) * Math.PI) ** 2);
    const moment = modes.reduce(
      (total, rate) => total + (1 - Math.exp((-rate * END) / diffusion)) / rate ** 2,
      0,
    );
    return expectHonest(
      { project: ramped(method), exact: { B: [0, 0, (-60 * diffusion * moment) / 27] } },
      3e-2,
    );
  });

  it('has the same field by alternation, with any θ that converges, as in one piece', async () => {
    const direct = await solve(stepped(DTN));
    expect(direct.solver).toMatchObject({ method: { solver: 'direct' }, iterations: 0, boundaryElements: 0 });
    const [estimated, typed] = [await solve(stepped(ALTERNATING)), await solve(stepped({ relaxation: 0.1 }))];
    for (const { outputs, solver } of [estimated, typed]) {
      expect(solver.method).toMatchObject({ ...DTN, ...ALTERNATING });
      expect(relativeError(outputs.B.value, direct.outputs.B.value)).toBeLessThan(1e-5);
    }
    expect(typed.solver.iterations).toBeGreaterThan(2 * estimated.solver.iterations);
  });

  it('gives no outputs where the alternation diverges', async () => {
    const { status, outputs, warnings } = await solve(
      ramped({ relaxation: 0.95, order: 1 }, { accuracy: 0.1 }),
    );
    expect({ status, outputs }).toEqual({ status: 'not-converged', outputs: {} });
    expect(warnings.join()).toMatch(/diverged in \d+ steps with a relaxation of 0.95/);
  });
});

describe('a hollow ball between two coils, one in the shell and one beyond it', () => {
  const POINTS = [
    [0, 1],
    [8, 0],
    [0, 14],
    [13, -5],
    [20, 15],
  ];
  /** Most of a coil's voltage is that of its own field. */
  const TOLERANCES = { V: 2e-5, B: 1.5e-2 };
  const outputsAt = (points) => [
    output('loss', 'loss'),
    output('V', 'voltage'),
    { ...forceOn('ball'), name: 'onBall' },
    { ...forceOn('near'), name: 'onCoil' },
    fluxAt(points),
    { ...fluxAt([points[0], points.at(-1)], { part: 'scattered' }), name: 'scattered' },
  ];
  function both(study, current, more) {
    const conditions = [coil('near', current, 20), coil('far', current, -30)];
    const solids = (round) => [substance('ball', round(10), COPPER), substance('hollow', round(5))];
    return [
      eddy(
        [...solids(sphere), body('near', tube(8, 10, 13, 15)), body('far', tube(20, 23, -20, -17))],
        conditions,
        outputsAt(POINTS.map(([r, z]) => [r, 0, z])),
        { study, ...within(sphere(20)), ...more },
      ),
      eddy(
        [
          ...solids(circle),
          body('near', rectangle([8, 13], [10, 15])),
          body('far', rectangle([20, -20], [23, -17])),
        ],
        conditions,
        outputsAt(POINTS),
        { study, space: 'axisymmetric', mesh: { size: 1 } },
      ),
    ];
  }
  const inSpace = (value) => (Array.isArray(value[0]) ? value.map(inSpace) : [value[0], 0, value[1]]);

  async function expectAlike([project, reference]) {
    const [found, wanted] = [await solve(project), await solve(reference)];
    expect(found.warnings).toEqual([]);
    for (const [name, { value }] of Object.entries(wanted.outputs)) {
      const exact = name === 'loss' || name === 'V' ? value : inSpace(value);
      expect(phasorError(found.outputs[name].value, exact), name).toBeLessThan(TOLERANCES[name] ?? 4e-3);
    }
  }

  it('has the outputs of the reference at a frequency', () =>
    expectAlike(both(atFrequency(200), 2, { method: DTN, mesh: { size: 5 } })));

  it.runIf(IN_FULL)('has them during a pulse', () => {
    const study = { type: 'transient', end: 2e-3, times: [1e-3, 2e-3], step: 2.5e-4 };
    return expectAlike(both(study, 'sin(1000 * t)^2', { method: ALTERNATING, mesh: { size: 5 } }));
  });
});

describe('pictures of a ball that shuts the field out', () => {
  it.runIf(IN_FULL)('show the total field in the metal, in the shell and beyond it', async () => {
    const project = eddy([substance('ball', sphere(10), COPPER)], [], [], {
      background: { fluxDensity: [0, 0, 1] },
      study: atFrequency(2e4),
      ...within(sphere(16)),
      method: DTN,
      mesh: { size: 7 },
    });
    const view = new SolutionView(decodeSolution(encodeSolution((await runStudy(project)).solution)));
    // To the first order in the skin depth, it is a perfect conductor that is smaller by half of that.
    const radius = 10 - 500 / Math.sqrt(Math.PI * 2e4 * MU0 * COPPER.conductivity);
    const alongZ = (r, z) => (r < radius ? 0 : 1 - ((radius / r) ** 3 * (3 * (z / r) ** 2 - 1)) / 2);
    const slice = view.slice({ axis: 1, position: 0, resolution: 16, withField: true });
    for (const grid of [slice, view.surface(), view.volume(1)]) {
      const [{ values }, points] = [
        grid.fields.find(({ name }) => name === 'fluxDensity'),
        unpackPoints(grid.points),
      ];
      const misses = [...new Set(grid.cells)].flatMap((k) => {
        const r = Math.hypot(...points[k]);
        return r < 7 || r > 11 ? [Math.abs(values[3 * k + 2] - alongZ(r, points[k][2]))] : [];
      });
      expect(Math.max(...misses)).toBeLessThan(0.1);
    }
  });
});

describe('a block in a uniform field', () => {
  const block = (more = {}, shape = box([-5, -5, -5], [5, 5, 5]), material = COPPER) =>
    eddy([substance('part', shape, material)], [], [fluxAt([[5.5, 5.5, 5.5]], { part: 'scattered' })], {
      background: { fluxDensity: [0, 0, 1] },
      study: atFrequency(500),
      ...within(sphere(20)),
      method: { ...DTN, order: 1 },
      mesh: { size: 8 },
      ...more,
    });

  it('warns of a sphere that is too close for its series', async () => {
    const { warnings } = await solve(block({ ...within(sphere(8.8)), mesh: { size: 2 } }));
    expect(warnings.join()).toMatch(/series on the artificial boundary may leave an error/);
  });

  it.runIf(IN_FULL)(
    'has the loss and the torque of the symmetric coupling, beside a second block',
    async () => {
      const bodies = [
        substance('part', box([-8, -3, -2], [-1, 3, 2]), COPPER),
        substance('other', box([1, -3, -1], [6, 3, 5]), COPPER),
      ];
      const outputs = [output('loss', 'loss'), output('torque', 'torque', { on: 'part' }), forceOn('other')];
      const common = { bodies, outputs, background: { fluxDensity: [1, 0, 1] }, mesh: { size: 2.5 } };
      const found = await solve(block({ ...common, method: DTN, ...within(sphere(13)) }));
      const wanted = await solve(block({ ...common, method: {}, artificialBoundary: undefined }));
      for (const { name } of outputs) {
        expect(relativeError(found.outputs[name].value, wanted.outputs[name].value), name).toBeLessThan(0.03);
      }
    },
  );

  const solidCoil = { type: 'eddyCurrents', conditions: [{ ...coil('part', 1), solid: true }] };
  const flat = { space: 'planar', background: { fluxDensity: [0, 1] }, outputs: [], ...within(circle(20)) };
  it.each([
    [/a conductor with a hole/, block({}, torus(8, 3))],
    [/cannot have magnetic materials/, block({}, undefined, { ...COPPER, permeability: 2 })],
    [/cannot have solid coils/, { ...block({}, torus(8, 3)), physics: solidCoil }],
    [/that is a sphere/, block({ artificialBoundary: undefined })],
    [/that is a sphere/, block(within(box([-9, -9, -9], [9, 9, 9])))],
    [/inside this sphere/, block(within(sphere(5, [30, 0, 0])))],
    [/only in 3D/, block(flat, circle(5))],
    [/within steps in time/, block({ method: ALTERNATING })],
    [/needs the exterior "dtn"/, block({ method: { ...ALTERNATING, exterior: 'symmetric' } })],
    [/nothing to act on/, block({ method: { ...DTN, solver: 'direct', relaxation: 0.3 } })],
    [/needs the exterior "symmetric"/, block({ method: { ...DTN, skin: 'impedance' } })],
  ])('is refused: %s', (reason, project) => expect(solve(project)).rejects.toThrow(reason));
});
