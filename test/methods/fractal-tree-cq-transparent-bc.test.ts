/** Transparent boundaries for waves in fractal trees (Joly and Kachanovska 2020). */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkProject, previewProject, runStudy, SolutionView } from '../../src-core';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { exponential, minus, modulus, over, plus, times } from '../../src-core/algebra/complex';
import { branchesOf } from '../../src-core/geometry/tree';
import { Admittance, seriesOf } from '../../src-core/physics/tree/admittance';
import { Ends } from '../../src-core/physics/tree/ends';
import { cellsFor, TreeGrid } from '../../src-core/physics/tree/grid';
import { TreeStepper } from '../../src-core/physics/tree/stepper';
import { Kernel } from '../../src-core/time/convolution/history';
import { convolutionWeights } from '../../src-core/time/convolution/weights';
import { expectNear, expectRates, IN_FULL } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { relativeError, solve } from '../support/projects';
import { childrenOf, gaussianAnswers, treeProject, treeShape, treeTransfer } from '../support/trees';
import { evenly, expectHonestPulse } from '../support/waves-in-time';

const SLOW = { timeout: 900_000 };
const UNEQUAL = childrenOf([0.3, 0.5], [1, 0.25]);
const DENSE = childrenOf([0.9, 0.8], [0.5, 1]);

/** Λ(ω) = sY(s) with s = −iω. */
function symbolOf(children, tips, [re, im]) {
  const values = new Admittance(children, tips, [1]).at([im, -re]);
  return times([values.re[0], values.im[0]], [im, -re]);
}

/** The paper's source on the root, whose inlet is soft. */
const sourceOf = (height, place, centre, sharpness) => (time) => {
  const factor = height * Math.exp(-sharpness * (time - centre) ** 2);
  if (factor < 1e-30) return undefined;
  return ({ generation }) =>
    generation ? () => 0 : (x) => factor * (x - place) * Math.exp(-sharpness * (x - place) ** 2);
};

/** With `cut`, the ends have that one admittance in place of the tree's. */
function march({ length, children, tips, source, end }, depth, size, step, cut?) {
  const branches = branchesOf({ length, children }, depth);
  const [grid, count] = [new TreeGrid(branches, cellsFor(branches, size)), Math.ceil(end / step) + 3];
  const lengths = grid.ends.map((branch) => branches[branch].length);
  const kernels =
    cut === undefined
      ? new Ends(children, tips, lengths).kernels(step, count)
      : lengths.map(() => new Kernel(new Float64Array(count).fill(cut, 0, 1)));
  return { grid, stepper: new TreeStepper(grid, step, kernels, { inlet: { pressure: () => 0 }, source }) };
}

/** In the weighted norm of a grid, whose nodes are the first of a deeper one's. */
const normOn = ({ masses }, values, others?) =>
  Math.sqrt(masses.reduce((total, mass, k) => total + mass * (values[k] - (others?.[k] ?? 0)) ** 2, 0));

/** The largest distance of each run from the reference, on its own nodes, over the reference's largest norm. */
function errorsAgainst(reference, runs, end, count = 100) {
  const gaps = evenly(end, count).map((time) => {
    const exact = reference.stepper.at(time).state;
    return runs.map(({ grid, stepper }) => {
      const there = new Float64Array(grid.masses.length);
      grid.counts.forEach((cells, branch) => {
        const factor = reference.grid.counts[branch] / cells;
        for (let k = 0; k <= cells; k++)
          there[grid.node(branch, k)] = Number.isInteger(factor)
            ? exact.pressure[reference.grid.node(branch, k * factor)]
            : reference.grid.read(exact, 'pressure', branch, k / cells);
      });
      return [normOn(grid, stepper.at(time).state.pressure, there), normOn(grid, there)];
    });
  });
  return runs.map((_, k) => largest(gaps.map((own) => own[k][0])) / largest(gaps.map((own) => own[k][1])));
}

describe('the symbol of an endless tree', () => {
  it.for([
    [1, 1],
    [10, 0.5],
    [200, 0.1],
  ])('is that of an interval if the section stays the same, at %d + %di', (ω) => {
    const [children, turn] = [childrenOf([0.5, 0.5], [0.3, 0.7]), exponential(times(ω, [0, 4]))];
    const tangent = over(minus(turn, [1, 0]), times(plus(turn, [1, 0]), [0, 1]));
    for (const [tips, exact] of [
      ['soft', over(ω, tangent)],
      ['hard', times(times(ω, tangent), -1)],
    ])
      expect(modulus(minus(symbolOf(children, tips, ω), exact)) / modulus(exact)).toBeLessThan(1e-11);
  });

  it.for([
    [UNEQUAL, 'hard', [1.102180768, -1.040432465, 5.655925335, -12.31271947]],
    [UNEQUAL, 'soft', [0.942854581, -0.837532509, 0.494570919, -7.645077791]],
    [DENSE, 'hard', [1.011089405, -0.928827009, 1.503929124, -10.648269133]],
    [DENSE, 'soft', [1.011089405, -0.928827009, 1.503929124, -10.648269133]],
  ])('has the tabulated values for unequal children (%#)', ([children, tips, table]) => {
    const found = [...symbolOf(children, tips, [1, 1]), ...symbolOf(children, tips, [10, 0.5])];
    found.forEach((value, k) => expect(Math.abs(value - table[k])).toBeLessThan(1e-8));
  });

  it('has the tabulated series and weights', () => {
    [0, -1.739130435, -1.718903709].forEach((c, n) => expect(seriesOf(UNEQUAL, 'hard')[n]).toBeCloseTo(c, 8));
    const admittance = new Admittance(UNEQUAL, 'hard', [1]);
    const [weights] = convolutionWeights({ scheme: 'trapezoidal', step: 1, count: 5 }, (s) =>
      admittance.at(s),
    );
    [1.000341, -0.014014, -0.146861, -0.561055, -0.990043].forEach((weight, n) =>
      expect(Math.abs(weights[n] - weight)).toBeLessThan(1e-5),
    );
  });
});

describe("the paper's experiments", () => {
  const smooth = {
    length: 2,
    children: childrenOf([0.2, 0.4], [1, 0.25]),
    tips: 'hard',
    source: sourceOf(1e4, 1, 0.75, 100),
    end: 10,
  };

  it.runIf(IN_FULL)('gives nearly the same wave wherever the tree is cut', SLOW, () => {
    const problem = { ...smooth, children: UNEQUAL, source: sourceOf(1e6, 1.5, 0.1, 5e3) };
    const runs = [1, 2, 3, 4].map((depth) => march(problem, depth, 2e-4, 0.99 * 2e-4));
    const norms = evenly(10, 2000).map((time) => {
      const all = runs.map(({ stepper }) => stepper.at(time).state.pressure);
      return all.map((own, k) => normOn(runs[0].grid, own, k < 3 ? all[3] : undefined));
    });
    const errorTo = (count, k) =>
      largest(norms.slice(0, count).map((own) => own[k])) / largest(norms.map((own) => own[3]));
    [2.83e-3, 1.48e-3, 6.39e-4].forEach((error, k) => {
      expectNear(errorTo(2000, k), error, 0.05);
      expect(errorTo(220, k)).toBeLessThan(1e-8);
    });
  });

  it('converges at second order, which an absorbing end and a plain cut do not', () => {
    const on = (size, cut?) => march(smooth, 2, size, 0.99 * size, cut);
    const runs = [on(8e-3), on(4e-3), on(2e-3), on(2e-3, 1.25), on(2e-3, 0)];
    const errors = errorsAgainst(on(IN_FULL ? 2.5e-4 : 5e-4), runs, 10);
    expectRates(errors.slice(0, 3), 2, 0.15);
    expect(errors[2]).toBeLessThan(5e-4);
    expectNear(errors[3], 0.99, 0.02);
    expectNear(errors[4], 0.95, 0.02);
  });

  it.for([
    ['hard', [2.785143, -0.089962, 0.106319, 0.306105]],
    ['soft', [2.785143, -0.968503, 0.611045, -0.26574]],
  ])('meets the exact values with %s tips, from a project', async ([tips, exact]) => {
    const project = treeProject(
      treeShape(2, 0.01, smooth.children, 2),
      [
        { type: 'soft', on: 'tree.root' },
        { type: tips, on: 'tree.tips' },
      ],
      [{ name: 'p', type: 'probe', field: 'pressure', points: [[1, 1]] }],
      { end: 10, times: [2.75, 4.75, 7.5, 9.5], step: 1e-3 / 1.024 },
      {
        mesh: { size: 1e-3 },
        physics: {
          background: { soundSpeed: 1 },
          source: 'branch == 1 ? 1e4 * (x - 1) * exp(-100 * (t - 0.75)^2 - 100 * (x - 1)^2) : 0',
        },
      },
    );
    const { outputs, warnings } = await solve(project);
    expect(warnings).toEqual([]);
    outputs.p.value.forEach(([value], k) => expect(Math.abs(value - exact[k])).toBeLessThan(1e-4));
  });

  it('neither grows nor decays over a long run', () => {
    const { grid, stepper } = march({ ...smooth, end: 500 }, 2, 8e-3, 0.998 * 8e-3);
    const norms = evenly(500, 20_000).map((time) => normOn(grid, stepper.at(time).state.pressure));
    for (const fifth of range(5)) {
      const peak = largest(norms.slice(4000 * fifth, 4000 * (fifth + 1)));
      expect(peak).toBeGreaterThanOrEqual(2.3);
      expect(peak).toBeLessThanOrEqual(2.5);
    }
  });

  const dense = { length: 1, children: DENSE, tips: 'soft', source: sourceOf(1e6, 0.5, 0.25, 1e3), end: 20 };

  it('cannot tell soft tips from hard ones in a tree of infinite volume', () => {
    const [soft, hard] = ['soft', 'hard'].map((tips) => march({ ...dense, tips }, 1, 0.02, 0.99 * 0.02));
    expect(errorsAgainst(soft, [hard], 20)[0]).toBeLessThan(1e-12);
  });

  it.runIf(IN_FULL)('converges at second order where the poles are dense', SLOW, () => {
    const runs = [4e-3, 2e-3, 1e-3].map((size) => march(dense, 1, size, 0.99 * size));
    const errors = errorsAgainst(march(dense, 2, 2.5e-4, 0.99 * 2.5e-4), runs, 20, 400);
    expectRates(errors, 2, 0.2);
  });
});

describe('a tree as a project', () => {
  const [SPEED, DENSITY] = [343, 1.21];
  const THREE = childrenOf([0.55, 0.4, 0.3], [0.5, 0.4, 0.35]);
  const shape = treeShape(200, 4, THREE, 2);
  const points = [
    [1, 0],
    [1, 77],
    [12, 30],
    [131, 33],
  ];
  const probes = [
    { name: 'p', type: 'probe', field: 'pressure', points },
    { name: 'v', type: 'probe', field: 'particleVelocity', points },
  ];
  const ENERGIES = ['energy', 'radiatedEnergy'].map((type) => ({ name: type, type }));
  const [PULSE, END, COUNT] = ['exp(-((t - 0.5 ms) / (0.1 ms))^2)', 4e-3, 60];
  const held = { type: 'pressure', on: 'tree.root', value: PULSE };
  const project = (conditions, outputs, { study = {}, tree = {}, ...more } = {}) =>
    treeProject(
      { ...shape, ...tree },
      conditions,
      outputs,
      { end: END, count: COUNT, ...study },
      { lengthUnit: 'mm', ...more },
    );

  /** `rootFor` gives the pressure at the root from the admittance there. */
  function exactFor(tips, rootFor = (_admittance) => [1, 0], tree = shape) {
    const speed = 1000 * SPEED;
    const [p, v] = [0, 1].map((part) =>
      gaussianAnswers({ centre: 5e-4 * speed, width: 1e-4 * speed }, evenly(END * speed, COUNT), (rate) => {
        const all = treeTransfer(tree, tips, rate, points);
        return all.map((own) =>
          times(times(own[part], rootFor(all[0][1])), part ? 1 / (DENSITY * SPEED) : 1),
        );
      }),
    );
    return { p, v };
  }

  it.for([
    ['hard', 0.03],
    ['soft', 1e-3],
  ])('estimates its error honestly with three children and %s tips, to %d', async ([tips, accuracy]) => {
    await expectHonestPulse(
      project([held, { type: tips, on: 'tree.tips' }], probes),
      exactFor(tips),
      accuracy,
    );
  });

  it('takes a velocity beside an impedance, in a tree that is turned, shifted and scaled', async () => {
    const conditions = [
      { type: 'velocity', on: 'tree.root', value: `-0.01 * ${PULSE}` },
      { type: 'impedance', on: 'tree.root', value: 900 },
    ];
    const transform = { scale: 4, rotate: { axis: [1, 2, 3], degrees: 50 }, translate: [1e4, 0, -7] };
    const [impedance, tree] = [DENSITY * SPEED, { length: 50, radius: 1 }];
    const exact = exactFor('hard', (own) => over([0.01 * impedance, 0], plus(own, [impedance / 900, 0])));
    await expectHonestPulse(project(conditions, probes, { tree, body: { transform } }), exact, 3e-3);
  });

  it.for([0.05, 0.02, 0.005])(
    'follows a table with corners, which converges slowly, to %d',
    async (accuracy) => {
      // This tree acts as a closed pipe of 400 mm, so the answer is a sum of images.
      const tree = { children: childrenOf([0.5, 0.5], [0.3, 0.7]), depth: 1 };
      const value = {
        table: [
          [0, 0],
          [3e-4, 1],
          [6e-4, 0],
        ],
      };
      const signal = (time, way) => Math.max(0, 1 - Math.abs((time - way / (1000 * SPEED)) / 3e-4 - 1));
      const p = evenly(END, COUNT).map((time) => [
        sum(range(3).map((n) => (-1) ** n * (signal(time, 800 * n + 77) + signal(time, 800 * (n + 1) - 77)))),
      ]);
      await expectHonestPulse(
        project([{ ...held, value }], [{ ...probes[0], points: [[1, 77]] }], { tree }),
        { p },
        accuracy,
      );
    },
  );

  it('counts the error of a given step', async () => {
    const given = project([held], probes, { study: { step: '1 us' } });
    await expectHonestPulse(given, exactFor('hard'), 0.03);
    const { status, outputs } = await solve({
      ...project([held], probes, { study: { step: '4 us' } }),
      accuracy: 1e-4,
    });
    expect(status).toBe('accuracy-not-reached');
    expect(relativeError(outputs.p.value, exactFor('hard').p)).toBeLessThan(outputs.p.errorEstimate);
  });

  it.for([0, 2])('keeps the energy of a pulse that starts on its way, at the depth %d', async (depth) => {
    const bump = '(branch == 1) * exp(-((x - 100) / 15)^2)';
    const initial = { pressure: bump, rate: `2 * 343000 * (x - 100) / 15^2 * ${bump}` };
    const { outputs } = await solve(
      project([], ENERGIES, { tree: { depth }, physics: { initial }, accuracy: 1e-3 }),
    );
    const exact = (Math.PI * 4e-3 ** 2 * 0.015 * Math.sqrt(Math.PI / 2)) / (DENSITY * SPEED ** 2);
    const [meshed, beyond] = [outputs.energy.value, outputs.radiatedEnergy.value];
    meshed.forEach((energy, k) => expectNear(energy + beyond[k], exact, 1e-3));
    expect(largest(beyond)).toBeGreaterThan(0.2 * exact);
  });

  it('draws the wave that its probes read, and finds its peak', async () => {
    const outputs = [probes[0], { name: 'peak', type: 'maximum', field: 'pressure' }];
    const given = project([held], outputs, { study: { count: undefined, times: [7e-4] }, accuracy: 1e-3 });
    const { results, solution } = await runStudy(given, { workDir: scratchFolder() });
    const view = new SolutionView(solution);
    const [{ values }] = view.fieldsAt([
      [4, 0, -77],
      [50, 0, -77],
    ]);
    expect([...values]).toEqual([expect.closeTo(results.outputs.p.value[0][1], 10), NaN]);
    expect(results.outputs.peak.value[0]).toBeCloseTo(1, 3);
    expect(largest([...view.surface().fields[0].values])).toBeCloseTo(1, 2);
    expect((await previewProject(given)).bodies[0].faces).toEqual(['root', 'tips']);
  });

  it('gives the same echo from the lung at any depth', async () => {
    const lung = JSON.parse(readFileSync('examples/lung.outfield', 'utf8'));
    const [tree, speed] = [lung.bodies[0].shape, 355e3];
    const exact = gaussianAnswers(
      { centre: 4e-4 * speed, width: 1e-4 * speed },
      evenly(4e-3 * speed, 200),
      (rate) => {
        const all = treeTransfer(tree, 'soft', rate, lung.outputs[0].points);
        return all.map(([own]) => times(own, over([0.005 * 1.11 * 355, 0], plus(all[0][1], [1, 0]))));
      },
    );
    const atInlet = exact.map(([pressure]) => pressure);
    expect(smallest(atInlet) / largest(atInlet)).toBeCloseTo(-0.34, 2);
    for (const depth of [2, 5])
      await expectHonestPulse(
        { ...lung, parameters: { depth }, outputs: [lung.outputs[0]] },
        { pressure: exact },
        1e-3,
      );
  });

  it('refuses an unstable step, and names the limit', async () => {
    const withStep = (step) => checkProject(project([held], probes, { study: { step }, mesh: { size: 2 } }));
    await expect(withStep('6 us')).rejects.toThrow(/study.step: is unstable: it must be under 5.659 µs/);
    await expect(withStep('5.65 us')).resolves.toMatchObject({ warnings: [] });
  });

  it.for([
    [/value: at t = 0 the signal already has 36.8%/, [{ ...held, value: PULSE.replace('0.5', '0.1') }], {}],
    [
      /source: at t = 0 the source already has 100%/,
      [],
      { physics: { source: '(x < 99) * sin(x * pi / 99)^2 * cos(999 * t)' } },
    ],
    [/waves across it/, [held], { tree: { radius: 90 } }],
    [
      /hard tips give the same answer as soft/,
      [held, { type: 'hard', on: 'tree.tips' }],
      { tree: { children: DENSE } },
    ],
  ])('warns: %s', async ([warning, conditions, more]) => {
    expect((await checkProject(project(conditions, ENERGIES, more))).warnings).toEqual([
      expect.stringMatching(warning),
    ]);
  });

  it.for([
    [/lengthRatio: must be/, project([held], [], { tree: { children: childrenOf([1], [1]) } })],
    [/depth: must be/, project([held], [], { tree: { depth: 9 } })],
    [/too large/, project([held], [], { tree: { children: childrenOf([0.1], [1]), depth: 8 } })],
    [
      /different sizes/,
      project([held], [], {
        tree: {
          children: childrenOf(
            range(9).map((k) => 0.9 - k / 21),
            Array(9).fill(0.1),
          ),
          depth: 1,
        },
      }),
    ],
    [/no meshed branch has the number 131/, project([held], probes, { tree: { depth: 1 } })],
    [/length of branch 1, 50/, project([held], probes, { tree: { length: 50 } })],
    [/tips of a tree are soft or hard/, project([{ ...held, on: 'tree' }], [])],
    [/no face "mouth"/, project([{ ...held, on: 'tree.mouth' }], [])],
    [/nothing excites/, project([], [])],
    [/source: must vanish beyond/, project([], [], { physics: { source: PULSE } })],
    [/method.order: a tree has one method/, project([held], [], { method: { order: 2 } })],
    [/exterior: has no meaning/, project([held], [], { physics: { exterior: false } })],
    [/scaled alike/, project([held], [], { body: { transform: { scale: [1, 2, 1] } } })],
    [/needs "space": "tree"/, project([held], [], { space: '3d' })],
    [/"transient"/, { ...project([held], []), study: { type: 'frequency', frequencies: [99] } }],
  ])('refuses: %s', async ([reason, faulty]) => {
    await expect(solve(faulty)).rejects.toThrow(reason);
  });
});
