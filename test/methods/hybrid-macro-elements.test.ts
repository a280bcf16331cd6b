/** The macro-elements of Hsiao, Schnack and Wendland (2000), on the cases that have known answers. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { lame } from '../../src-core/physics/elasticity/macro-pieces';
import { MACRO_FORMS } from '../../src-core/project/method';
import { figure, loneElement, MACRO, polygonMesh, row, stripWithHole } from '../support/macro-elements';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  circle,
  ellipse,
  given,
  rectangle,
  relativeError,
  solve,
  substance,
  transport,
  uAt,
} from '../support/projects';
import { fixed, free, peakOf, plate, probe, roller, solid, STEEL, traction } from '../support/solids';

const SQUARE = polygonMesh(
  [
    [-0.25, -0.25],
    [0.25, -0.25],
    [0.25, 0.25],
    [-0.25, 0.25],
  ],
  2,
);
const CONSTANT_FLUX = { trace: 1, flux: 0 };
const LINEAR_FLUX = { trace: 1, flux: 1 };

/** With n panels on each side, which has two facets. */
const square = (form, n, degrees = CONSTANT_FLUX, more = {}) =>
  loneElement(SQUARE, { form, degrees, fineness: n / 2, ...more });
const saddle = (element) => 96 * element.energyOf((x, y) => x * y);

function zeroModes({ rows }) {
  const { realEigenvalues } = new EigenvalueDecomposition(new Matrix(rows), { assumeSymmetric: true });
  const most = Math.max(...realEigenvalues);
  expect(Math.min(...realEigenvalues)).toBeGreaterThan(-1e-10 * most);
  return realEigenvalues.filter((value) => value < 1e-10 * most).length;
}

const difference = (first, second) => relativeError(first.rows, second.rows);

describe('one square element with eight nodes', () => {
  it.each([
    [3, 0.99144, 0.99367],
    [5, 0.99859, 0.99881],
    [9, 0.9998, 0.99982],
    [17, 0.99997, 0.99997],
  ])('has the tabulated energies with %i panels a side, which match no node', (n, neumann, dirichlet) => {
    const element = square('neumann-symmetric', n);
    expect(Math.abs(saddle(element) - neumann)).toBeLessThan(1e-5);
    expect(Math.abs(saddle(square('dirichlet-symmetric', n)) - dirichlet)).toBeLessThan(1e-5);
    expect([element.rows.length, zeroModes(element), element.report.fineness]).toEqual([8, 1, n / 2]);
  });

  it('finds the spurious mode of two panels a side, and refines until it is gone', () => {
    const element = square('neumann-symmetric', 2);
    expect([element.report.fineness, zeroModes(element)]).toEqual([2, 1]);
    expect(difference(element, square('neumann-symmetric', 4))).toBe(0);
  });

  it.each(MACRO_FORMS.filter((form) => form !== 'simplified'))('gives 1/96 in the form %s', (form) => {
    const degrees = form === 'neumann-hypersingular' ? { trace: 2, flux: 1 } : LINEAR_FLUX;
    const element = square(form, 33, degrees);
    expect(Math.abs(saddle(element) - 1)).toBeLessThan(5e-4);
  });

  it('is the same in the simplified form on nested grids', () => {
    expect(difference(square('simplified', 12), square('dirichlet-symmetric', 12))).toBeLessThan(1e-10);
  });

  it.each(['neumann-symmetric', 'dirichlet-symmetric'])('is symmetric in the form %s', (form) => {
    expect(square(form, 33).report.asymmetry).toBeLessThan(1e-12);
  });

  it.each(['neumann', 'dirichlet'])(
    'has a %s series that tends to the equation of the second kind',
    (route) => {
      const limit = square(`${route}-second-kind`, 9, LINEAR_FLUX);
      const errors = [5, 20, 35].map((seriesTerms) =>
        difference(square(`${route}-series`, 9, LINEAR_FLUX, { seriesTerms }), limit),
      );
      expect(errors[0]).toBeGreaterThan(1e-2);
      expect(errors[1]).toBeLessThan(errors[0] / 100);
      expect(errors[2]).toBeLessThan(errors[1] / 100);
      expect(difference(square(`${route}-series`, 9, LINEAR_FLUX), limit)).toBeLessThan(1e-8);
    },
  );
});

describe('a disc of 128 panels', () => {
  const rim = Array.from({ length: 128 }, (_, k) =>
    [Math.cos, Math.sin].map((f) => 0.4 * f((Math.PI * k) / 64)),
  );
  const disc = (form, seriesTerms?) =>
    loneElement(polygonMesh(rim, 1, true), { form, seriesTerms, degrees: LINEAR_FLUX, fineness: 1 });

  it('has 1 − 2⁻ʳ of its flexibility after r terms', () => {
    const whole = disc('neumann-second-kind').energyOf((x) => x);
    expect(whole / (Math.PI * 0.4 ** 2)).toBeCloseTo(1, 2);
    for (const terms of [1, 2, 3, 4, 5, 6])
      expect(whole / disc('neumann-series', terms).energyOf((x) => x) / (1 - 2 ** -terms)).toBeCloseTo(1, 2);
  });

  it.each(['neumann', 'dirichlet'])('has the %s series of its second kind', (route) => {
    expect(difference(disc(`${route}-series`), disc(`${route}-second-kind`))).toBeLessThan(1e-8);
  });
});

describe('the patch test', () => {
  const polygon = (...points) => ({ type: 'polygon', points });
  const bodies = (material) => [
    substance('plate', rectangle([0, 0], [5, 4]), material, { method: { interior: 'fem' } }),
    substance('left', polygon([1, 1], [2.6, 0.8], [2.2, 3.1], [0.9, 2.7]), material, MACRO),
    substance('right', polygon([2.6, 0.8], [4.1, 1.4], [3.5, 3.3], [2.2, 3.1]), material, MACRO),
  ];
  const points = [
    [0.4, 3.5],
    [1.7, 2],
    [3.2, 2.1],
    [2.4, 1.95],
  ];
  const settings = (order) => ({
    mesh: { size: 0.7 },
    method: { order, macroFineness: 1.7, tolerance: 1e-10 },
  });

  it.each([1, 2])('holds for Laplace at order %i', async (order) => {
    const { outputs, solver } = await solve(
      transport(bodies({ diffusion: 3 }), [], [uAt(points)], {
        ...settings(order),
        physics: { exterior: false, conditions: [given('plate', '1 + 2*x - 3*y')] },
      }),
    );
    expect(solver.macroElements).toMatchObject({ built: 2, reused: 0, fineness: 1.7 });
    expect(
      relativeError(
        outputs.u.value,
        points.map(([x, y]) => 1 + 2 * x - 3 * y),
      ),
    ).toBeLessThan(1e-7);
  });

  it.each([1, 2])('holds for Lamé at order %i', async (order) => {
    const displacement = ['1e-3*(1 + 2*x - 3*y)', '1e-3*(x + 0.5*y)'];
    const { outputs } = await solve(
      plate(
        bodies(STEEL),
        [fixed('plate', { displacement })],
        [probe('displacement', points), probe('stressXY', points)],
        { ...settings(order), physics: { plane: 'strain' } },
      ),
    );
    const exact = points.map(([x, y]) => [1e-3 * (1 + 2 * x - 3 * y), 1e-3 * (x + 0.5 * y)]);
    expect(relativeError(outputs.displacement.value, exact)).toBeLessThan(1e-7);
    expect(relativeError(outputs.stressXY.value, Array(4).fill((-2e-3 * 200e9) / 2.6))).toBeLessThan(1e-7);
  });

  it('leaves only the rigid motions without energy', () => {
    const mesh = polygonMesh(
      [
        [0, 0],
        [0.5, -0.1],
        [0.4, 0.45],
        [-0.1, 0.3],
      ],
      3,
    );
    const own = { form: 'neumann-symmetric', degrees: { trace: 3, flux: 3 }, fineness: 1.7, order: 2 };
    expect(zeroModes(loneElement(mesh, own))).toBe(1);
    expect(zeroModes(loneElement(mesh, { ...own, equation: lame(2, 0.3) }))).toBe(3);
  });
});

describe('a strip with an elliptic hole of half its width', () => {
  it('has its peak from few triangles, and no more unknowns for a finer own mesh', async () => {
    const runs = [];
    for (const macroFineness of [undefined, 8])
      runs.push(await solve(stripWithHole({ mesh: { size: 0.6 }, method: { order: 2, macroFineness } })));
    for (const { outputs, solver } of runs) {
      figure('strip', outputs.peak.value, solver);
      expect(relativeError(outputs.peak.value, 6.486)).toBeLessThan(0.01);
      expect(Math.abs(outputs.peak.location[0])).toBeCloseTo(0.5, 3);
      expect(solver.volumeElements).toBeLessThanOrEqual(200);
    }
    expect(runs[1].solver.unknowns).toBe(runs[0].solver.unknowns);
    expect(runs[1].solver.boundaryElements).toBe(2 * runs[0].solver.boundaryElements);
  });

  it.skipIf(lacksGmsh())('has that peak when it is extruded, with no Poisson effect', async () => {
    const material = { ...STEEL, poissonRatio: 0 };
    const { outputs, solver } = await solve(
      solid(
        [
          body('strip', box([0, 0, 0], [1, 4, 0.1]), { material, method: { interior: 'fem' } }),
          body('patch', box([0, 0, 0], [1, 1, 0.1]), { material, ...MACRO }),
          body('hole', { type: 'extrude', profile: ellipse([0.5, 0.25]), height: 0.5 }),
        ],
        [
          roller(['strip.xmin', 'patch.xmin'], 'x'),
          roller('patch.ymin', 'y'),
          roller(['strip.zmin', 'patch.zmin'], 'z'),
          traction('strip.ymax', [0, 1, 0]),
          free('hole'),
        ],
        [peakOf('stressYY', 'hole')],
        {
          mesh: { size: 0.7 },
          meshSizes: [{ at: [0.5, 0, 0.05], radius: 0.04, size: 0.02 }],
          method: { order: 2 },
        },
      ),
    );
    figure('an eighth of the extruded strip', outputs.peak.value, solver);
    expect(solver.macroElements.built).toBe(1);
    expect(relativeError(outputs.peak.value, 6.486)).toBeLessThan(0.03);
  });
});

describe('a plate with 25 holes', () => {
  const grid = (shape) => row(5, [0, 20], row(5, [20, 0], shape));
  const perforated = (patches, accuracy) =>
    plate(
      [
        body('plate', rectangle([0, 0], [100, 100]), { material: STEEL, method: { interior: 'fem' } }),
        ...patches,
        body('holes', grid(circle(2, [10, 10]))),
      ],
      [roller('plate.xmin', 'x'), roller('plate.ymin', 'y'), traction('plate.ymax', [0, 1e6]), free('holes')],
      [peakOf('vonMises')],
      { lengthUnit: 'mm', accuracy },
    );

  it('has the peak of converged plain elements from a tenth of their unknowns, and one element', async () => {
    const patches = body('patches', grid(rectangle([5, 5], [15, 15])), { material: STEEL, ...MACRO });
    const [macro, plain] = [await solve(perforated([patches], 0.01)), await solve(perforated([], 0.002))];
    for (const { status, outputs, solver } of [macro, plain]) {
      figure('25 holes', outputs.peak, solver);
      expect(status).toBe('solved');
    }
    const error = relativeError(macro.outputs.peak.value, plain.outputs.peak.value);
    expect(error).toBeLessThan(macro.outputs.peak.errorEstimate);
    expect(error).toBeLessThan(0.01);
    expect(macro.solver.unknowns).toBeLessThanOrEqual(plain.solver.unknowns / 10);
    expect(macro.solver.macroElements).toMatchObject({ built: 1, reused: 24 });
  });
});
