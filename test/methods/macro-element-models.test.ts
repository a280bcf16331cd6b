/** Macro-elements as an option on whole models: each form, each output, and the copies that are computed once. */
import { describe, expect, it } from 'vitest';
import { runStudy, SolutionView } from '../../src-core';
import { MACRO_FORMS } from '../../src-core/project/method';
import { decodeSolution, encodeSolution } from '../../src-core/study/solution-file';
import { PLANAR_CASES, SPATIAL_CASES } from '../support/exact-cases';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { figure, MACRO, row } from '../support/macro-elements';
import { DRAWN_MAGNETIC_CASES, DRAWN_THERMAL_CASES, SPATIAL_MAGNETIC_CASES } from '../support/magnetic-cases';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  capacitance,
  circle,
  dielectric,
  ELL,
  ellipse,
  EPS0,
  even,
  floating,
  forceOn,
  given,
  held,
  odd,
  planar,
  potentialAt,
  rectangle,
  relativeError,
  segment,
  solve,
  spatial,
  sphere,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';
import { fixed, free, plate, pressure, probe, reaction, shearOf, solid, STEEL } from '../support/solids';

const FEM = { method: { interior: 'fem' } };
const bounded = (bodies, conditions, outputs, more = {}) =>
  transport(bodies, [], outputs, { ...more, physics: { exterior: false, conditions } });
const fluxOut = (on) => ({ name: 'flux', type: 'flux', on });

function expectNear({ outputs }, exact, tolerance) {
  for (const [name, value] of Object.entries(exact)) {
    figure(name, relativeError(outputs[name].value, value));
    expect(relativeError(outputs[name].value, value), name).toBeLessThan(tolerance);
  }
}

/** u = ln|x − a| + 2 ln|x − b| + xy, with a in a hole whose value is given, and b in one whose flux is. */
const WELLS = {
  u: 'log((x-1.4)^2 + (y-1.5)^2)/2 + log((x-2.6)^2 + (y-1.7)^2) + x*y',
  slope: [
    '(x-1.4)/((x-1.4)^2 + (y-1.5)^2) + 2*(x-2.6)/((x-2.6)^2 + (y-1.7)^2) + y',
    '(y-1.5)/((x-1.4)^2 + (y-1.5)^2) + 2*(y-1.7)/((x-2.6)^2 + (y-1.7)^2) + x',
  ],
  at: ([x, y]) => Math.log(Math.hypot(x - 1.4, y - 1.5)) + 2 * Math.log(Math.hypot(x - 2.6, y - 1.7)) + x * y,
  points: [
    [0.3, 0.4],
    [2, 1.6],
    [2.85, 1.7],
    [2.6, 1.96],
  ],
};

const wells = (method, { around = FEM, ...more } = {}) =>
  bounded(
    [
      substance('plate', rectangle([0, 0], [4, 3]), { diffusion: 3 }, around),
      substance('patch', ellipse([1.4, 0.9], [2, 1.55]), { diffusion: 3 }, MACRO),
      body('a', circle(0.2, [1.4, 1.5])),
      body('b', circle(0.25, [2.6, 1.7])),
    ],
    [given(['plate', 'a'], WELLS.u), supplied('b', `-3*(nx*(${WELLS.slope[0]}) + ny*(${WELLS.slope[1]}))`)],
    [uAt(WELLS.points), fluxOut('a')],
    { mesh: { size: 0.5 }, method, ...more },
  );
const OF_WELLS = { u: WELLS.points.map(WELLS.at), flux: -6 * Math.PI };

describe.each(MACRO_FORMS)('the form %s', (macroForm) => {
  const method = { macroForm, macroFineness: 2, order: 3 };

  it('solves Laplace round holes that carry a net flux', async () => {
    const results = await solve(wells(method));
    expectNear(results, OF_WELLS, 1e-4);
    expect(results.warnings).toEqual([]);
  });

  /** In plane strain, with a hole round the origin. */
  const [G, ν] = [shearOf(STEEL), STEEL.poissonRatio];
  const model = (conditions, outputs) =>
    plate(
      [
        body('plate', rectangle([-2, -1.5], [2.5, 2]), { material: STEEL, ...FEM }),
        body('patch', rectangle([-0.9, -1], [1.3, 0.8]), { material: STEEL, ...MACRO }),
        body('hole', circle(0.3)),
      ],
      conditions,
      outputs,
      { mesh: { size: 0.6 }, method, physics: { plane: 'strain' } },
    );
  const points = [
    [0.3, 0],
    [0.5, -0.4],
    [1.8, 1.2],
  ];

  it('solves Lamé round a bore under pressure', async () => {
    const B = (1e6 * 0.3 ** 2) / (2 * G);
    const results = await solve(
      model(
        [fixed('plate', { displacement: [`${B}*x/(x^2+y^2)`, `${B}*y/(x^2+y^2)`] }), pressure('hole', 1e6)],
        [probe('displacement', points), probe('stressYY', [[0.3, 0]])],
      ),
    );
    const displacement = points.map((point) => point.map((own) => (B * own) / Math.hypot(...point) ** 2));
    expectNear(results, { displacement, stressYY: 1e6 }, 3e-4);
  });

  it("solves Lamé round a pin that pulls with Kelvin's field", async () => {
    const k = 1e6 / (8 * Math.PI * G * (1 - ν));
    const formulas = [`${k}*(x^2/(x^2+y^2) - ${3 - 4 * ν}*log(x^2+y^2)/2)`, `${k}*x*y/(x^2+y^2)`];
    const results = await solve(
      model(
        [fixed(['plate', 'hole'], { displacement: formulas })],
        [probe('displacement', points), reaction('hole')],
      ),
    );
    const displacement = points.map(([x, y]) => {
      const square = x * x + y * y;
      return [k * ((x * x) / square - ((3 - 4 * ν) * Math.log(square)) / 2), (k * x * y) / square];
    });
    expectNear(results, { displacement, R: [1e6, 0] }, 3e-4);
  });

  const runsInSpace = IN_FULL || macroForm === MACRO_FORMS[0];
  const shell = (material) => [
    body('ball', sphere(2, [5, 0, 1]), { material }),
    body('pore', sphere(1, [5, 0, 1])),
  ];
  const whole = { mesh: {}, method: { interior: 'macro-element', macroForm, macroFineness: 1 } };

  it.runIf(runsInSpace)('gives the flow through a spherical shell, with no unknowns', async () => {
    const [ball, pore] = shell({ diffusion: 2 });
    const results = await solve(
      bounded([ball, pore], [given('ball', 1), supplied('pore', 2)], [uAt([[6.5, 0, 1]]), fluxOut('pore')], {
        ...whole,
        space: '3d',
      }),
    );
    expectNear(results, { u: 0.5 + 1 / 1.5, flux: 8 * Math.PI }, 3e-3);
    expect(results.solver.unknowns).toBe(0);
  });

  it.runIf(IN_FULL)('gives a pore under pressure in a rigid shell', async () => {
    const B = 1e6 / (4 * G + (3 * STEEL.youngsModulus) / (3 - 6 * ν) / 8);
    const results = await solve(
      solid(
        shell(STEEL),
        [fixed('ball'), pressure('pore', 1e6)],
        [probe('displacement', [[6, 0, 1]])],
        whole,
      ),
    );
    expectNear(results, { displacement: [B * (1 - 1 / 8), 0, 0] }, 1e-2);
  });
});

describe('the estimates hold with every body a macro-element', () => {
  const asMacro = ({ project, exact }) => ({
    exact,
    project: { ...project, bodies: project.bodies.map((own) => (own.material ? { ...own, ...MACRO } : own)) },
  });
  const cases = { ...PLANAR_CASES, ...DRAWN_MAGNETIC_CASES, ...DRAWN_THERMAL_CASES };
  const slower = [
    'a quarter of coupled striplines, in a long, thin board',
    'dielectric ellipse',
    'halves of a magnetised rod, across a closed gap',
  ];
  const inSpace = { ...SPATIAL_CASES, ...SPATIAL_MAGNETIC_CASES };

  it.each([
    ...(IN_FULL ? slower : []),
    'turned rod magnet in a field',
    'radiating bar',
    'a law that is typed',
  ])('%s', (name) => expectHonest(asMacro(cases[name]), 1e-3));

  it.runIf(IN_FULL).each(['dielectric ellipsoid', 'ball of charge', 'loop by an iron ball'])('%s', (name) =>
    expectHonest(asMacro(inSpace[name]), 1e-2),
  );

  it('at a re-entrant corner, in a medium with a source', () => {
    const u = '((x-1)^2+(y-1)^2)^(1/3) * cos(2/3*atan2(x-y, 2-x-y)) - x^2';
    const at = ([x, y]) =>
      Math.hypot(x - 1, y - 1) ** (2 / 3) * Math.cos((2 / 3) * Math.atan2(x - y, 2 - x - y)) - x * x;
    const points = [
      [0.99, 0.98],
      [1.5, 0.3],
    ];
    const material = { diffusion: 2, source: 4 };
    const corner = { type: 'intersection', of: [ELL, circle(0.6, [1, 1])] };
    const project = bounded(
      [substance('ell', ELL, material, FEM), substance('corner', corner, material, MACRO)],
      [given(['ell', 'corner'], u)],
      [uAt(points)],
    );
    return expectHonest({ project, exact: { u: points.map(at) } }, 1e-4);
  });
});

describe('beside other methods', () => {
  it.each([
    ['boundary elements', {}, { method: { interior: 'bem' } }],
    ['another macro-element', {}, MACRO],
    ['discontinuous elements', {}, { method: { interior: 'ldg' } }],
    ['virtual elements', {}, { method: { interior: 'cvem' } }],
    ['Krylov iterations', { solver: 'krylov' }, FEM],
    ['Krylov iterations on boundary elements', { solver: 'krylov' }, { method: { interior: 'bem' } }],
    ['a Schur complement', { solver: 'schur' }, { method: { interior: 'bem' } }],
  ])('such as %s', async (_, method, around) => {
    expectNear(await solve(wells({ order: 3, macroFineness: 2, ...method }, { around })), OF_WELLS, 3e-4);
  });

  const wires = (around, method = {}) =>
    planar(
      [
        dielectric('sleeve', circle(2), 3, around),
        body('core', circle(0.5, [0.6, 0.2])),
        body('loose', circle(0.3, [-1, 0])),
        body('return', circle(0.5, [3.5, 0])),
      ],
      [held('core', 2), floating('loose', 20 * EPS0), held('return', 0)],
      [capacitance, forceOn('core'), potentialAt([[-1, 0.8]]), { name: 'W', type: 'energy' }],
      { mesh: { size: 0.3 }, method: { order: 3, ...method }, ...within(circle(5)) },
    );

  it.each([
    {},
    ...(IN_FULL ? [{ exterior: 'dtn' }, { exterior: 'mortar' }, { solver: 'dirichlet-neumann' }] : []),
  ])('conductors have the charges and forces of boundary elements, under %o', async (method) => {
    const [macro, plain] = [
      await solve(wires(MACRO, method)),
      await solve(wires({ method: { interior: 'bem' } })),
    ];
    expectNear(
      macro,
      Object.fromEntries(Object.entries(plain.outputs).map(([name, { value }]) => [name, value])),
      1e-4,
    );
  });
});

describe('copies', () => {
  const cell = {
    type: 'polygon',
    points: [
      [2, -0.6],
      [3.6, -0.4],
      [3.3, 0.7],
      [2.1, 0.5],
    ],
  };
  const [hole, mirror] = [
    ellipse([0.3, 0.15], [2.7, 0]),
    { transform: { scale: [-1, 1], translate: [0, 0.2] } },
  ];
  const ring = (of) => ({ type: 'array', count: 3, rotate: { axis: [0, 0, 1], degrees: 50 }, of });
  const points = [0, 50, 100].map((degrees) =>
    [Math.cos, Math.sin].map((f) => 3.1 * f((degrees * Math.PI) / 180)),
  );
  const turned = (interior, other = hole) =>
    plate(
      [
        body('plate', rectangle([-4.5, -1.5], [4.5, 4.5]), { material: STEEL, ...FEM }),
        body('cells', ring(cell), { material: STEEL, method: { interior } }),
        body('image', cell, { material: { ...STEEL, youngsModulus: 70e9 }, method: { interior }, ...mirror }),
        body('holes', ring(hole)),
        body('other', other, mirror),
      ],
      [
        fixed('plate', { displacement: ['1e-3*(x + 2*y)', '-1e-3*y'] }),
        pressure('holes', '1e8*(1 + y)'),
        free('other'),
      ],
      [probe('stressXY', [...points, [-3.1, 0.2]]), probe('displacement', points)],
      { mesh: { size: 0.4 }, meshSizes: [{ at: [3.5, 0], radius: 0.3, size: 0.1 }], method: { order: 3 } },
    );

  it('are one element when turned, mirrored, meshed and loaded differently, or stiffer', async () => {
    const [macro, plain] = [await solve(turned('macro-element')), await solve(turned('bem'))];
    expect(macro.solver.macroElements).toMatchObject({ built: 1, reused: 3 });
    expectNear(
      macro,
      { stressXY: plain.outputs.stressXY.value, displacement: plain.outputs.displacement.value },
      2e-3,
    );
  });

  it.each([
    ['lies a little aside', ellipse([0.3, 0.15], [2.7, 1e-6])],
    ['is a little wider', ellipse([0.3, 0.150001], [2.7, 0])],
  ])('are not taken for one whose hole %s', async (_, other) => {
    const project = {
      ...turned('macro-element', other),
      mesh: {},
      meshSizes: [],
      method: { macroFineness: 1 },
    };
    expect((await solve(project)).solver.macroElements).toMatchObject({ built: 2, reused: 2 });
  });

  it.skipIf(lacksGmsh())('in space are one element on any triangles, and keep a uniform field', async () => {
    const inside = [
      [1, 1.1, 0.9],
      [2.9, 0.8, 1.2],
    ];
    const { outputs, solver } = await solve(
      bounded(
        [
          substance('block', box([0, 0, 0], [4, 2, 2]), {}, FEM),
          substance('cubes', row(2, [2, 0, 0], box([0.5, 0.5, 0.5], [1.5, 1.4, 1.3])), {}, MACRO),
        ],
        [given('block', 'x - 2*y + 3*z')],
        [uAt(inside)],
        {
          space: '3d',
          mesh: { size: 1 },
          meshSizes: [{ at: [3.5, 0.7, 0.6], radius: 0.2, size: 0.3 }],
          method: { macroFineness: 1, tolerance: 1e-8 },
        },
      ),
    );
    expect(solver.macroElements).toMatchObject({ built: 1, reused: 1 });
    expect(
      relativeError(
        outputs.u.value,
        inside.map(([x, y, z]) => x - 2 * y + 3 * z),
      ),
    ).toBeLessThan(1e-6);
  });
});

describe('a stored solution', () => {
  const viewOf = async (project) =>
    new SolutionView(decodeSolution(encodeSolution((await runStudy(project)).solution)));

  it('is read from the own mesh, right up to a hole and beyond the planes of symmetry', async () => {
    const view = await viewOf(
      planar(
        [dielectric('ring', circle(2), 3, MACRO), body('core', circle(1))],
        [held('core', 0)],
        [potentialAt([[0, 3]])],
        {
          mesh: {},
          physics: { background: { field: [-1, 0] }, symmetryPlanes: [odd([1, 0]), even([0, 1])] },
        },
      ),
    );
    const points = [1, 1.00001, 1.001, 1.5].flatMap((r) =>
      [0.3, 2, 3.5, 5].map((θ) => [r * Math.cos(θ), r * Math.sin(θ), 0]),
    );
    const exact = points.map(([x, y]) => (4 / 9) * x * (1 - 1 / (x * x + y * y)));
    expect(relativeError([...view.sample(points).potential], exact)).toBeLessThan(1e-3);
    view.dispose();
  });

  it('draws the stress of the own mesh, on a mesh that is far coarser', async () => {
    const view = await viewOf(
      plate(
        [body('tube', circle(2), { material: STEEL, ...MACRO }), body('bore', circle(1))],
        [pressure('bore', 3), fixed('tube', { displacement: ['x', 'y'].map((own) => `${own}*2/200e9`) })],
        [probe('stressXX', [[1, 0]])],
        { mesh: {} },
      ),
    );
    const { cells, fields } = view.slice({ axis: 2, position: 0.5, resolution: 30, withField: true });
    const [xx, yy] = ['stressXX', 'stressYY'].map((name) => fields.find((own) => own.name === name).values);
    const inside = [...new Set(cells)];
    expect(inside.length).toBeGreaterThan(100);
    expect(
      relativeError(
        inside.map((k) => xx[k] + yy[k]),
        inside.map(() => 2),
      ),
    ).toBeLessThan(2e-3);
    view.dispose();
  });
});

describe('what falls short is told', () => {
  it('of an own mesh that is too coarse, which is refined', async () => {
    const square = bounded(
      [
        substance('a', rectangle([0, 0], [2, 1]), {}, FEM),
        substance('b', rectangle([1, 0], [2, 1]), {}, MACRO),
      ],
      [given('a.xmin', 0), supplied('b.xmax', 1)],
      [uAt([[2, 0.5]])],
      { mesh: { size: 0.1 }, method: { macroFineness: 0.25 } },
    );
    const { outputs, solver, warnings } = await solve(square);
    expect([solver.macroElements.fineness, solver.boundaryElements]).toEqual([1, 40]);
    expect(warnings).toEqual([expect.stringContaining('raised from 0.25 to 1')]);
    expect(outputs.u.value[0]).toBeCloseTo(2, 5);
  });

  it('of a series that is cut short', async () => {
    const { status, outputs, warnings } = await solve(
      wells({ macroForm: 'neumann-series', seriesTerms: 12, macroFineness: 1 }, { accuracy: 1e-3 }),
    );
    expect(status).toBe('accuracy-not-reached');
    expect(warnings[0]).toContain('After 12 terms');
    expect(relativeError(outputs.u.value, OF_WELLS.u)).toBeLessThan(outputs.u.errorEstimate);
  });

  it.each([
    [wells({ macroForm: 'simplified', macroFineness: 1.5 }), 'whole number'],
    [wells({ seriesTerms: 3 }), 'has nothing to act on'],
    [wells({ macroForm: 'neumann-series', solver: 'krylov' }), 'is not symmetric'],
    [wells({ refinement: 'residual' }, { accuracy: 0.01 }), 'does not go with macro-elements'],
    [
      spatial([dielectric('a', sphere(1), 2, MACRO)], [], [potentialAt([[0, 0, 0]])], {
        method: { macroFineness: 3 },
      }),
      '1, 2, 4 or 8',
    ],
    [
      planar(
        [
          dielectric('a', circle(2), 2, MACRO),
          body('b', segment([0, 0], [1, 0])),
          body('c', circle(1, [4, 0])),
        ],
        [held('b'), held('c', 0)],
        [capacitance],
      ),
      'has a sheet in it',
    ],
  ])('of a choice that cannot work: %#', async (project, cause) => {
    await expect(solve(project)).rejects.toThrow(cause);
  });
});
