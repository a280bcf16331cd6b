/** Finite volumes in time with boundary elements outside (Erath and Schorr 2019), from project files. */
import { describe, expect, it, vi } from 'vitest';
import { runStudy } from '../../src-core';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { dot, sub } from '../../src-core/geometry/vec3';
import { Equations } from '../../src-core/physics/advection/equations';
import { scalarFieldOf } from '../../src-core/study/transient-study';
import { upwindShare } from '../../src-core/volume/schemes';
import { cutBrick, imbalanceOn, imported, nodalValues } from '../support/boxes';
import { expectNear, gridOf, IN_FULL, ratesOf, show, triangles } from '../support/experiments';
import { output } from '../support/magnets';
import { scratchFolder } from '../support/meshes';
import { box, jump, rectangle, relativeError, solve, substance, transport, uAt } from '../support/projects';

const { cos, hypot, PI, sin, sqrt, tanh } = Math;

/** Squares of side 1/n in one of side ½, cut from the lower left to the upper right. */
function squares(n, corner, isKept = (_point) => true) {
  const all = gridOf(n / 2, n / 2, (s, t) => [corner + s / 2, corner + t / 2, 0]);
  return imported(triangles(all.filter(([first]) => isKept(first))));
}

const PAPER = { interior: 'fvm', exterior: 'johnson-nedelec', timeScheme: 'weighted-euler' };

const inTime = (shape, material, conditions, outputs, study, method) =>
  transport([substance('a', shape, material)], conditions, outputs, {
    mesh: {},
    method: { ...PAPER, ...method },
    physics: { farField: 'logarithmic' },
    study: { type: 'transient', end: 1, ...study },
  });

const meanOver = (count, valueAt) => sum(range(count).map((k) => valueAt((k + 0.5) / count))) / count;

/** The middles of ten intervals, with which the errors are integrated, and the middle of all. */
const TIMES = range(10)
  .map((k) => (k + 0.5) / 10)
  .toSpliced(5, 0, 0.5);

/** u is `factor` times a profile, whose squares in L² and of the gradient are given; outside, (1 − t) ln|x − centre|. */
async function manufactured(n, { shape, material, u, flux, centre: [a, b], factor, squaresOf }, method = {}) {
  const square = `((x - (${a}))^2 + (y - (${b}))^2)`;
  const project = inTime(
    shape,
    { ...material, initial: u.replace(/\bt\b/g, '0') },
    [
      jump(
        'a',
        `${u} - (1 - t) * log(${square}) / 2`,
        `${flux} - (1 - t) * (nx * (x - (${a})) + ny * (y - (${b}))) / ${square}`,
      ),
    ],
    [...['L2', 'H1'].map((norm) => output(norm, 'error', { exact: u, norm })), output('a', 'logCoefficient')],
    { step: 0.4 / n, times: TIMES },
    method,
  );
  const { outputs, solver } = await solve(project);
  const terms = TIMES.map((t, k) =>
    t === 0.5
      ? 0
      : factor(t) ** 2 * sum(['L2', 'H1'].map((norm) => outputs[norm].value[k] ** 2 * squaresOf[norm])),
  );
  return { error: sqrt(sum(terms) / 10), a: outputs.a.value[5], outputs, cells: solver.volumeElements };
}

function caseA(n, method = { convection: 'full-upwind' }) {
  const [step, α] = ['tanh((0.25 - x) / 0.02)', '(y < 0.25 ? 0.42 : 1)'];
  const [profile, slope] = [`(1 - ${step}) / 2`, `25 * (1 - ${step}^2)`];
  const source = `${profile} + (1 + t) * (-${α} * 100 * ${step} * ${slope} + 1000 * x * ${slope} + 1005 * ${profile})`;
  const stepAt = (s) => tanh((0.25 - s / 2) / 0.02);
  const own = {
    shape: squares(n, 0),
    material: { diffusion: α, velocity: ['1000 * x', 0], reaction: 5, source },
    u: `(1 + t) * ${profile}`,
    flux: `(1 + t) * ${α} * ${slope} * nx`,
    centre: [0.25, 0.25],
    factor: (t) => 1 + t,
    squaresOf: {
      L2: meanOver(1000, (s) => ((1 - stepAt(s)) / 2) ** 2) / 4,
      H1: meanOver(1000, (s) => (25 * (1 - stepAt(s) ** 2)) ** 2) / 4,
    },
  };
  return manufactured(n, own, method);
}

function caseB(n, method = {}) {
  const [r, θ] = ['sqrt(x^2 + y^2)', '(3 * pi / 4 + atan2(-x - y, y - x))'];
  const profile = `${r}^(2/3) * sin(2 * ${θ} / 3)`;
  // Of Im z^(2/3), for which ∂yy = −∂xx.
  const [ux, uy] = [`(-2/3 * ${r}^(-1/3) * sin(${θ} / 3))`, `(2/3 * ${r}^(-1/3) * cos(${θ} / 3))`];
  const [uxx, uxy] = [`(2/9 * ${r}^(-4/3) * sin(4 * ${θ} / 3))`, `(-2/9 * ${r}^(-4/3) * cos(4 * ${θ} / 3))`];
  const [A11, A12, A22] = ['(10 + cos(x))', '160 * x * y', '(10 + sin(y))'];
  const divergence = `(cos(x) - sin(y)) * ${uxx} + 2 * ${A12} * ${uxy} + (160 * x - sin(x)) * ${ux} + (160 * y + cos(y)) * ${uy}`;
  const reach = (angle) => 0.25 / Math.max(Math.abs(cos(angle)), Math.abs(sin(angle)));
  const overAngles = (valueAt) => 1.5 * PI * meanOver(3000, (s) => valueAt(1.5 * PI * s));
  return manufactured(
    n,
    {
      shape: squares(n, -0.25, ([x, y]) => x < 0 || y >= 0),
      material: {
        diffusion: [
          [A11, A12],
          [A12, A22],
        ],
        source: `2 * t * ${profile} - (1 + t^2) * (${divergence})`,
      },
      u: `(1 + t^2) * ${profile}`,
      flux: `(1 + t^2) * (nx * (${A11} * ${ux} + ${A12} * ${uy}) + ny * (${A12} * ${ux} + ${A22} * ${uy}))`,
      centre: [-0.125, 0.125],
      factor: (t) => 1 + t * t,
      squaresOf: {
        L2: overAngles((angle) => 0.3 * reach(angle) ** (10 / 3) * sin((2 * angle) / 3) ** 2),
        H1: overAngles((angle) => reach(angle) ** (4 / 3) / 3),
      },
    },
    method,
  );
}

async function expectTable(solveOn, table) {
  const found = [];
  for (const [n, error] of Object.entries(table)) {
    found.push(await solveOn(Number(n)));
    show(n, found.at(-1).error, found.at(-1).a);
    expectNear(found.at(-1).error, error, 0.1);
  }
  return { ...found.at(-1), order: ratesOf(found.map(({ error }) => error)).at(-1) };
}

/** For the finest meshes. It reads the data a third as often, and differs only by τ²/12 of their second derivative. */
const QUICKER = { timeScheme: 'backward-euler' };
const LONG = 900_000;

describe('a sharp layer in a strong flow (6.1)', () => {
  it('has the errors of full upwinding', async () => {
    const { a, cells } = await expectTable(caseA, { 32: 2.8 });
    expect(cells).toBe(2 * 16 ** 2);
    expect(Math.abs(a - 0.5)).toBeLessThan(0.025);
  });

  it.runIf(IN_FULL)('has those of steerable upwinding', () => expectTable((n) => caseA(n, {}), { 32: 2.82 }));

  it.runIf(IN_FULL)('converges at first order, and so does its far field', async () => {
    const { order, a } = await expectTable((n) => caseA(n, { ...QUICKER, convection: 'full-upwind' }), {
      64: 1.54,
      128: 0.831,
    });
    expect(order).toBeGreaterThanOrEqual(0.85);
    expect(Math.abs(a - 0.5)).toBeLessThan(0.006);
  });

  it.runIf(IN_FULL)('converges faster with steerable upwinding', () =>
    expectTable((n) => caseA(n, QUICKER), { 64: 1.18, 128: 0.479 }),
  );

  it('is the same in both schemes, since its data are linear in time', async () => {
    const [weighted, plain] = [await caseA(8, {}), await caseA(8, { timeScheme: 'backward-euler' })];
    for (const name of ['L2', 'H1', 'a'])
      expect(relativeError(weighted.outputs[name].value, plain.outputs[name].value)).toBeLessThan(1e-10);
  });

  it('steers by the Péclet number', () => {
    expect([1, 10, -10].map((peclet) => upwindShare('steerable-upwind', peclet))).toEqual([0.5, 0.9, 0.1]);
  });
});

describe('a re-entrant corner with a full tensor (6.2)', () => {
  it('has the errors of the reference', () => expectTable(caseB, IN_FULL ? { 32: 0.0574 } : { 16: 0.088 }));

  it.runIf(IN_FULL)(
    'converges at order 2/3',
    async () => {
      const { order } = await expectTable((n) => caseB(n, QUICKER), { 64: 0.0369, 128: 0.0235 });
      expect(Math.abs(order - 0.65)).toBeLessThanOrEqual(0.05);
    },
    LONG,
  );
});

describe('a plume (6.3)', () => {
  const within = (value, from, to) => value > from && value < to;
  const PLUME = {
    diffusion: ([x]) => (x < 0 ? 1e-2 : 1e-3),
    velocity: ([x, y]) => [0.25 - 4 * y, 4 * x, 0],
    reaction: 1,
    source: ([x, y], t) =>
      within(x, -0.2, -0.1) *
      (50 * within(y, -0.2, -0.05) * (t < 0.25) + 25 * within(y, 0.05, 0.2) * (t < 0.5)),
    supply: () => 0,
  };

  /** With the solution at every step. */
  async function plume(n, steps, method, end = 1) {
    const source =
      'abs(x + 0.15) > 0.05 ? 0 : abs(y + 0.125) < 0.075 ? (t < 0.25 ? 50 : 0) : abs(y - 0.125) < 0.075 ? (t < 0.5 ? 25 : 0) : 0';
    const project = inTime(
      squares(n, -0.25),
      { diffusion: 'x < 0 ? 1e-2 : 1e-3', velocity: ['0.25 - 4 * y', '4 * x'], reaction: 1, source },
      [],
      [output('amount', 'integral'), output('balance', 'balance')],
      { end, step: end / steps, count: steps },
      method,
    );
    const { results, solution } = await runStudy(project, { workDir: scratchFolder() });
    const frames = range(steps).map((k) => scalarFieldOf(solution, k, 0));
    return { ...results, frames, least: smallest(frames.map((frame) => smallest(nodalValues(frame)))) };
  }

  function imbalancesOf({ frames }, step, isUpwinded) {
    const imbalanceAt = imbalanceOn(frames[0], { ...PLUME, isUpwinded });
    return frames.map((frame, k) => {
      const before = k && nodalValues(frames[k - 1]);
      const rates = nodalValues(frame).map((value, node) => (value - (k && before[node])) / step);
      return imbalanceAt(frame, rates, (k + 0.5) * step);
    });
  }

  it('balances on every box at every step, as finite elements do not', async () => {
    const volumes = imbalancesOf(await plume(40, 20, { convection: 'full-upwind' }), 0.05, true);
    const elements = imbalancesOf(await plume(40, 4, { interior: 'fem', order: 1 }, 0.2), 0.05, false);
    show(largest(volumes), smallest(elements));
    expect(largest(volumes)).toBeLessThan(1e-10);
    expect(smallest(elements)).toBeGreaterThan(1e-3);
  });

  it.runIf(IN_FULL)('has the amounts of the reference, and hardly undershoots', async () => {
    const own = await plume(80, 200, { convection: 'full-upwind' });
    const amounts = [49, 99, 199].map((k) => own.outputs.amount.value[k]);
    const imbalance = largest(imbalancesOf(own, 0.005, true));
    show(amounts, own.least, imbalance);
    [0.2057, 0.1871, 0.0644].forEach((amount, k) => expectNear(amounts[k], amount, 0.03));
    expect(own.least).toBeGreaterThan(-0.003);
    expect(imbalance).toBeLessThan(1e-10);
  });

  it.runIf(IN_FULL)('undershoots without upwinding, and warns', async () => {
    const { least, warnings } = await plume(80, 200, { convection: 'centred' });
    show(least);
    expect(least).toBeLessThan(-0.01);
    expect(warnings).toContainEqual(expect.stringMatching(/Péclet/));
  });
});

describe('the weights in time', () => {
  /** In an insulated body, each step raises u by the step times its load. */
  async function loadsOf(source, timeScheme) {
    const project = transport(
      [substance('a', rectangle([0, 0], [1, 1]), { source })],
      [],
      [uAt([[0.3, 0.4]])],
      {
        mesh: {},
        method: { interior: 'fvm', timeScheme },
        physics: { exterior: false },
        study: { type: 'transient', end: 1, step: 0.25, count: 4 },
      },
    );
    const values = (await solve(project)).outputs.u.value.flat();
    return values.map((value, k) => (value - (values[k - 1] ?? 0)) / 0.25);
  }

  it('take t² less τ²/6', async () => {
    const wanted = [0.25, 0.5, 0.75, 1].map((t) => t * t - 0.25 ** 2 / 6);
    expect(relativeError(await loadsOf('t^2', 'weighted-euler'), wanted)).toBeLessThan(1e-12);
  });

  it('take 7/16 of a pulse that the classical scheme misses', async () => {
    const pulse = 't > 0.375 ? (t < 0.4375 ? 1 : 0) : 0';
    expect(relativeError(await loadsOf(pulse, 'weighted-euler'), [0, 7 / 16, 0, 0])).toBeLessThan(1e-12);
    expect(largest((await loadsOf(pulse, 'backward-euler')).map(Math.abs))).toBe(0);
  });
});

describe('the matrix of boxes', () => {
  it.each([
    ['planar', squares(8, 0), 'y < 0.25 ? 0.42 : 1'],
    [
      'planar',
      { type: 'polygon', points: range(7).map((k) => [2 * cos(k * 0.9), sin(k * 0.9)]) },
      [
        [2, 0.5],
        [0.5, 1],
      ],
    ],
    ['3d', box([0, 0, 0], [1, 2, 3]), [1, 2, 5]],
  ])(
    'is the stiffness matrix, for a diffusion that is constant in each cell: %s',
    async (space, shape, diffusion) => {
      const spy = vi.spyOn(Equations.prototype, 'linearised');
      const matrixOf = async (interior) => {
        const more = { space, mesh: {}, method: { interior, order: 1 } };
        await solve(transport([substance('a', shape, { diffusion })], [], [output('all', 'balance')], more));
        return [...spy.mock.results.at(-1).value.system.species[0].matrix];
      };
      const [volumes, elements] = [await matrixOf('fvm'), await matrixOf('fem')];
      spy.mockRestore();
      expect(relativeError(volumes, elements)).toBeLessThan(1e-12);
    },
  );
});

describe('in space', () => {
  const [pole, velocity] = [
    [5.4, -2.7, 1.2],
    [6, -3, 2],
  ];
  const inside = ([x, y, z]) => (x - 5) * (y + 2) + (z - 1) ** 2 + 1;
  const slopeInside = ([x, y, z]) => [y + 2, x - 5, 2 * (z - 1)];
  const TERMS = {
    diffusion: () => 0.5,
    velocity: () => velocity,
    reaction: 0,
    source: (point) => dot(velocity, slopeInside(point)) - 1,
    supply: (point, normal) =>
      0.5 * dot(slopeInside(point), normal) -
      Math.min(0, dot(velocity, normal)) * inside(point) +
      (0.2 * dot(sub(point, pole), normal)) / hypot(...sub(point, pole)) ** 3,
  };

  /** A shifted brick, outside which u is that of a point source. */
  async function brick(n, convection) {
    const [u, r] = ['((x - 5) * (y + 2) + (z - 1)^2 + 1)', 'sqrt((x - 5.4)^2 + (y + 2.7)^2 + (z - 1.2)^2)'];
    const along = (a, b, c) => `(${a} * (y + 2) + ${b} * (x - 5) + ${c} * 2 * (z - 1))`;
    const flux = `0.5 * ${along('nx', 'ny', 'nz')} - min(0, 6 * nx - 3 * ny + 2 * nz) * ${u} + 0.2 * (nx * (x - 5.4) + ny * (y + 2.7) + nz * (z - 1.2)) / ${r}^3`;
    const project = transport(
      [
        substance('a', cutBrick([5, -3, 0.9], [1, 0.7, 0.6], n), {
          diffusion: 0.5,
          velocity,
          source: `${along(...velocity)} - 1`,
        }),
      ],
      [jump('a', `${u} - 0.2 / ${r}`, flux)],
      [...['L2', 'H1'].map((norm) => output(norm, 'error', { exact: u, norm })), uAt([[7, -1, 2]])],
      { space: '3d', mesh: {}, method: { interior: 'fvm', exterior: 'johnson-nedelec', convection } },
    );
    const { results, solution } = await runStudy(project);
    const { L2, H1, u: far } = results.outputs;
    return {
      errors: [L2.value, H1.value, Math.abs((far.value[0] * hypot(...sub([7, -1, 2], pole))) / 0.2 - 1)],
      imbalance: imbalanceOn(solution, { ...TERMS, isUpwinded: convection !== 'centred' })(solution),
    };
  }

  it.each([
    ['centred', 3, 1],
    ['full-upwind', 3, 0.85],
    ...(IN_FULL
      ? [
          ['centred', 8, 1],
          ['full-upwind', 8, 0.95],
        ]
      : []),
  ])(
    'converges with %s fluxes from %d bricks each way, and balances on every box',
    async (convection, n, order) => {
      const [coarse, fine] = [await brick(n, convection), await brick(2 * n, convection)];
      const orders = fine.errors.map((error, k) => Math.log2(coarse.errors[k] / error));
      show(orders, coarse.imbalance, fine.imbalance);
      expect(smallest(orders)).toBeGreaterThan(order);
      expect(Math.max(coarse.imbalance, fine.imbalance)).toBeLessThan(1e-10);
    },
  );
});
