import { describe, expect, it } from 'vitest';
import { compareMethods, decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { expectNear, IN_FULL } from '../support/experiments';
import {
  applied,
  coil,
  fluxAt,
  inductance,
  magnetic,
  MU0,
  output,
  STEEL,
  steelAt,
  torus,
  tube,
} from '../support/magnets';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  circle,
  forceOn,
  rectangle,
  relativeError,
  solve,
  sphere,
  substance,
} from '../support/projects';

const TABLE = [
  [0, 0],
  [50, 0.1],
  [100, 0.5],
  [150, 0.9],
  [250, 1.2],
  [500, 1.38],
  [1000, 1.48],
  [2500, 1.58],
  [5000, 1.67],
  [10_000, 1.79],
  [30_000, 2],
  [100_000, 2.15],
  [300_000, 2.41],
];
const CORE = {
  type: 'polygon',
  points: [
    [0, 0],
    [10, 0],
    [10, 20],
    [30, 20],
    [30, 0],
    [40, 0],
    [40, 30],
    [0, 30],
  ],
};
const iron = { bh: TABLE };
const coenergy = output('W', 'coenergy');
const valuesOf = async (project) => {
  const { status, outputs, solver } = await solve(project);
  expect(status).toBe('solved');
  return {
    ...Object.fromEntries(Object.entries(outputs).map(([name, { value }]) => [name, value])),
    steps: solver.newtonSteps,
  };
};

const planarCore = (current, gap, outputs) =>
  magnetic(
    'planar',
    [
      substance('core', CORE, iron),
      substance('bar', rectangle([0, -8 - gap], [40, -gap]), iron),
      body('go', rectangle([12, 12], [28, 19])),
      body('back', rectangle([12, 31], [28, 38])),
    ],
    [coil('go', current, 100, 'c'), coil('back', current, -100, 'c')],
    outputs,
    { lengthUnit: 'mm', mesh: { size: 2 } },
  );

const spatialCore = (current, gap, outputs) =>
  magnetic(
    '3d',
    [
      substance('core', { type: 'extrude', profile: CORE, height: 10 }, iron),
      substance('bar', box([0, -8 - gap, 0], [40, -gap, 10]), iron),
      body('c', { type: 'cylinder', base: [13, 25, 5], axis: [14, 0, 0], innerRadius: 8, radius: 12 }),
    ],
    [coil('c', current, 100)],
    outputs,
    { lengthUnit: 'mm', mesh: { size: 4 } },
  );

/** Each solve is on one mesh, and so starts from zero. */
async function expectVirtualWork(model, current, gap = 1) {
  const [narrow, middle, wide] = await Promise.all(
    [0.95, 1, 1.05].map((share) => valuesOf(model(current, share * gap, [forceOn('bar'), coenergy]))),
  );
  expect(Math.max(narrow.steps, middle.steps, wide.steps)).toBeLessThanOrEqual(20);
  expectNear(middle.F[1], (narrow.W - wide.W) / (1e-4 * gap), 0.01);
}

describe('a gapped C-core', () => {
  it.each(IN_FULL ? [0.1, 3, 10, 30, 100, 1000] : [1, 30, 1000])(
    'has the force of virtual work at %f A, within 20 Newton steps',
    (current) => expectVirtualWork(planarCore, current),
  );

  it.runIf(IN_FULL && !lacksGmsh()).each([3, 20, 60, 200, 1000])(
    'has it in 3D too, at %f A',
    (current) => expectVirtualWork(spatialCore, current, 2),
    900_000,
  );

  it('has λ/I as its apparent inductance, and dλ/dI as its incremental one', async () => {
    const linkage = output('λ', 'fluxLinkage');
    const [less, more] = await Promise.all(
      [29.7, 30.3].map((current) => valuesOf(planarCore(current, 1, [linkage]))),
    );
    const { λ, L, slope, W, stored } = await valuesOf(
      planarCore(30, 1, [
        linkage,
        inductance(),
        inductance('incremental', 'slope'),
        coenergy,
        output('stored', 'energy'),
      ]),
    );
    expectNear(L[0][0], λ[0] / 30, 1e-9);
    expectNear(slope[0][0], (more.λ[0] - less.λ[0]) / 0.6, 2e-3);
    expect(slope[0][0]).toBeLessThan(L[0][0] / 3);
    expectNear(W + stored, 30 * λ[0], 1e-9);
    expect(stored).toBeLessThan(W);
  });
});

describe('a closed toroidal core', () => {
  const winding = (side) => ({
    type: 'cylinder',
    base: [25 * side, -3 * side, 0],
    axis: [0, 6 * side, 0],
    innerRadius: 9,
    radius: 11,
  });
  const toroid = (material, conditions, outputs, more = {}) =>
    magnetic(
      '3d',
      [
        substance('core', tube(20, 30, -5, 5), material),
        ...conditions.map(({ on }, k) => body(on, winding(k ? -1 : 1))),
      ],
      conditions,
      outputs,
      { lengthUnit: 'mm', ...more },
    );
  const PER_TURN = (MU0 * 1e6 * 0.01 * Math.log(1.5)) / (2 * Math.PI);

  it('has the textbook inductances, and the field that goes round it', async () => {
    const { L, B } = await valuesOf(
      toroid(
        { permeability: 1e6 },
        [coil('a', 0.001, 100), coil('b', 0, 30)],
        [inductance(), fluxAt([[0, 25, 0]])],
        { mesh: { size: 7 } },
      ),
    );
    expect(
      relativeError(
        L,
        [1e4, 3000, 3000, 900].map((turns) => turns * PER_TURN),
      ),
    ).toBeLessThan(1e-3);
    expect(relativeError(B, [(-MU0 * 1e5) / (2 * Math.PI * 0.025), 0, 0])).toBeLessThan(0.02);
  });

  it('follows its curve', async () => {
    const { B } = await valuesOf(
      toroid({ bh: STEEL }, [coil('a', 0.3, 100)], [fluxAt([[0, 25, 0]])], { mesh: { size: 7 } }),
    );
    // A little flux leaks past the far side.
    expectNear(-B[0][0], steelAt(30 / (2 * Math.PI * 0.025)), 0.03);
  });
});

describe('a pot core that encloses its coil', () => {
  const pot = (material, more = {}) =>
    magnetic(
      'axisymmetric',
      [
        substance('pot', rectangle([0, -10], [20, 10]), material),
        body('a', rectangle([6, -6], [16, 0])),
        body('b', rectangle([6, 0], [16, 6])),
      ],
      [coil('a', 2, 50), coil('b', -1, 20)],
      [inductance(), inductance('incremental', 'slope'), output('λ', 'fluxLinkage')],
      { lengthUnit: 'mm', accuracy: 1e-3, ...more },
    );

  it('is the same with a cut in its cells as with boundary elements', async () => {
    const [cut, whole] = await Promise.all(
      ['fem', 'bem'].map((interior) =>
        valuesOf(pot({ permeability: 300 }, { method: { interior }, outputs: [inductance()] })),
      ),
    );
    expect(relativeError(cut.L, whole.L)).toBeLessThan(2e-3);
  });

  it('links what its apparent inductances say, also in saturation', async () => {
    const { L, slope, λ } = await valuesOf(pot({ bh: STEEL }, { accuracy: undefined, mesh: { size: 1.5 } }));
    expect(
      relativeError(
        L.map(([first, second]) => 2 * first - second),
        λ,
      ),
    ).toBeLessThan(2e-3);
    expect(slope[0][0]).toBeLessThan(0.5 * L[0][0]);
  });
});

describe('a coil', () => {
  const core = (shape) => substance('core', shape, { permeability: 50 });
  it.each([
    ['axisymmetric', rectangle([0, -1], [2, 1]), rectangle([1, -1], [2, 1]), rectangle([0, -2], [1, 2])],
    ['3d', tube(0, 2, -1, 1), tube(1, 2, -1, 1), tube(0, 1, -2, 2)],
  ])('is what a later body leaves of it, in the %s space', async (space, whole, left, rod) => {
    const [cut, drawn] = await Promise.all(
      [whole, left].map((shape) =>
        valuesOf(
          magnetic(space, [body('c', shape), core(rod)], [coil('c', 1, 10)], [inductance()], { mesh: {} }),
        ),
      ),
    );
    expect(relativeError(cut.L, drawn.L)).toBeLessThan(1e-5);
  });
});

describe('a magnetic solution', () => {
  it('is read alike after it is stored: in a magnet, in iron and in a coil', async () => {
    const points = [
      [0.3, 0.1],
      [0.5, 3.2],
      [2.2, 0],
      [4, 4],
    ];
    const bodies = [
      substance('magnet', circle(1), { remanence: [0, 1] }),
      substance('iron', circle(1, [0, 3]), { bh: STEEL }),
      body('c', rectangle([2, -1], [2.5, 1])),
    ];
    const { results, solution } = await runStudy(
      magnetic(
        'axisymmetric',
        bodies,
        [coil('c', 1e5)],
        [fluxAt(points), fluxAt(points, { name: 'H', field: 'magneticField' })],
        { accuracy: 1e-3 },
      ),
    );
    const fields = new SolutionView(decodeSolution(encodeSolution(solution))).fieldsAt(
      points.map(([r, z]) => [r, z, 0]),
    );
    for (const [name, field] of [
      ['B', 'fluxDensity'],
      ['H', 'magneticField'],
    ])
      expect(
        relativeError(
          [...fields.find((own) => own.name === field).values].filter((_, k) => k % 3 < 2),
          results.outputs[name].value,
        ),
      ).toBeLessThan(1e-3);
  });

  it('converges alike by the methods that are compared', async () => {
    const comparison = {
      methods: [
        { interior: 'fem' },
        { interior: 'ldg' },
        { interior: 'cvem' },
        { exterior: 'johnson-nedelec' },
      ],
      levels: 3,
      exact: 'r < 1 ? 0.5 : 0.5 / r^2',
    };
    const { methods } = await compareMethods(
      magnetic('planar', [substance('a', circle(1), { remanence: [1, 0] })], [], [], { comparison }),
    );
    for (const { runs } of methods) expect(runs.at(-1).error).toBeLessThan(1e-3);
  });

  it('warns where a table ends before the iron is saturated', async () => {
    const rod = (bh) =>
      solve(magnetic('planar', [substance('a', circle(1), { bh })], [], [], applied([1, 0], { mesh: {} })));
    expect((await rod(TABLE.slice(0, 5))).warnings).toEqual([
      expect.stringMatching(/100% of "a" the field is beyond its table, which ends at 1.2 T/),
    ]);
    expect((await rod(TABLE)).warnings).toEqual([]);
  });
});

describe('magnetostatics refuses', () => {
  const ball = (material) => magnetic('3d', [substance('a', sphere(1), material)], [], []);
  const wound = (shape, more = [], space = '3d') =>
    magnetic(space, [body('c', shape), ...more], [coil('c', 1)], []);
  const wire = (outputs) => magnetic('planar', [body('c', circle(1))], [coil('c', 1)], outputs);
  const path = (more) => ({
    type: 'path',
    points: [
      [0, 0, 0],
      [4, 0, 0],
      [4, 4, 0],
      [0, 4, 0],
    ],
    bendRadius: 1,
    width: 0.5,
    height: 0.5,
    ...more,
  });
  it.each([
    [
      ball({
        bh: [
          [0, 0],
          [100, 1],
          [200, 0.9],
        ],
      }),
      /bh\[2\]: row 3: the curve is not monotone/,
    ],
    [
      ball({
        bh: [
          [0.5, 100],
          [1, 300],
        ],
      }),
      /row 2.*H in A\/m, and then B in T/,
    ],
    [ball({ bh: '2 * tanh(H / 100)' }), /not monotone.*mu0\*H/],
    [ball({ bh: '1 + mu0 * H' }), /must start at B = 0/],
    [ball({ bh: STEEL, permeability: 3 }), /cannot go with a permeability/],
    [ball({ remanence: [0, '1 V', 0] }), /should be in T/],
    [wound(box([0, 0, 0], [1, 1, 1])), /is a coil, and so must be a cylinder/],
    [wound({ ...torus(2, 1), transform: { scale: [1, 2, 1] } }), /proportions/],
    [
      wound(tube(1, 2, 0, 1), [substance('a', sphere(1.5), { permeability: 9 })]),
      /"a" cuts into the coil "c"/,
    ],
    [wound(circle(1, [0.5, 0]), [], 'axisymmetric'), /must not reach across the axis/],
    [wound(path({ bendRadius: 3 })), /too short for its bends/],
    [wound(path({ width: 3 })), /does not fit round the bend/],
    [
      magnetic('3d', [substance('a', path({}), { permeability: 5 })], [], []),
      /can only be the shape of a coil/,
    ],
    [wire([inductance()]), /infinite in the plane.*sum to 1/],
    [wire([output('W', 'energy')]), /infinite in the plane/],
    [
      magnetic(
        'planar',
        [body('a', circle(1)), body('b', circle(1, [3, 0]))],
        [coil('a', 1, 1, 'c'), coil('b', 2, 1, 'c')],
        [],
      ),
      /in series/,
    ],
    [magnetic('axisymmetric', [substance('a', circle(1))], [], [], applied([1, 0])), /must be along z/],
    [
      magnetic('axisymmetric', [substance('a', circle(1))], [], [output('T', 'torque', { on: 'a' })]),
      /has no torque/,
    ],
    [magnetic('axisymmetric', [substance('a', circle(1, [-3, 0]))], [], []), /no part at r > 0/],
    [
      magnetic('axisymmetric', [substance('a', circle(1))], [], [fluxAt([[-1, 0]])]),
      /r must not be negative/,
    ],
    [
      magnetic('axisymmetric', [substance('a', circle(1))], [], [], { method: { interior: 'ldg' } }),
      /only in planar models/,
    ],
    [
      magnetic('3d', [substance('a', sphere(1))], [], [fluxAt([[0, 0, 0]], { field: 'vectorPotential' })]),
      /another space/,
    ],
  ])('case %#, with its cause', (project, message) => expect(solve(project)).rejects.toThrow(message));
});
