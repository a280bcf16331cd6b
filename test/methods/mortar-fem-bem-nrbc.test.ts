/** Bertoluzza and Falletta's mortar boundary, against their examples. */
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { ENCLOSED } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { CellIntegrator } from '../../src-core/volume/diffusion';
import {
  errorsOf,
  expectNear,
  expectRates,
  gridOf,
  IN_FULL,
  minusLaplacian,
  polarGrid,
  run,
  triangles,
} from '../support/experiments';
import { body, circle, ellipse, farValue, given, solve, transport, uAt, within } from '../support/projects';

const mortar = (boundaryElements) => ({ exterior: 'mortar', order: 1, boundaryElements, tolerance: 1e-10 });
const around = (obstacle, boundary, value, method, outputs = [], more = {}) =>
  transport([body('a', obstacle)], [given('a', value)], outputs, { ...within(boundary), method, ...more });
const meshed = (quadrilaterals) => ({ parts: [[ENCLOSED, triangles(quadrilaterals)]] });

const DIPOLE = 'x / r^2';
const dipole = (method, sectors, layers) =>
  run(around(circle(1), circle(2), 'x', method), meshed(polarGrid(sectors, layers, 1, 2)));

const ellipses = (value) =>
  run(
    around(ellipse([2, 1]), ellipse([4, 2]), value, mortar(40)),
    meshed(polarGrid(158, 13, 1, 2).map((corners) => corners.map(([x, y]) => [2 * x, y]))),
  );

describe('the mortar boundary', () => {
  it('converges on a dipole, as well as the strong coupling does', () => {
    const levels = [
      [12, 2, 4],
      [24, 4, 8],
      [48, 7, 16],
      [96, 15, 32],
      [192, 31, 100],
    ];
    const [weak, strong] = [mortar, () => ({ exterior: 'johnson-nedelec', order: 1 })].map((method) =>
      levels.map(([sectors, layers, arcs]) => errorsOf(dipole(method(arcs), sectors, layers), DIPOLE)),
    );
    expectRates(
      weak.map(({ H1 }) => H1),
      1,
      0.15,
    );
    expectRates(
      weak.map(({ L2 }) => L2),
      2,
      0.3,
    );
    for (const level of [2, 3, 4]) {
      expectNear(weak[level].H1, strong[level].H1, 0.03);
      expect(weak[level].L2).toBeLessThan(1.5 * strong[level].L2);
    }
  });

  it('has dense matrices of its own size, and loses little down to an eighth of the nodes', () => {
    const [few, some, all] = [8, 32, 256].map((arcs) => {
      const solved = dipole(mortar(arcs), 256, 25);
      expect(solved.discretisation.domains.map(({ flux, panels }) => [flux.size, panels.length])).toEqual([
        [arcs, arcs],
      ]);
      return errorsOf(solved, DIPOLE);
    });
    expectNear(few.relativeL2, 7.2e-3, 0.15);
    expectNear(some.H1, all.H1, 0.03);
  });

  it('keeps a constant on partitions that are not nested', () => {
    const { potential } = ellipses(1);
    for (const value of [potential.atInfinity, ...potential.cells.values])
      expect(Math.abs(value - 1)).toBeLessThan(1e-8);
  });

  it('lets no net flux out of the cells', () => {
    const { mesh, potential, problem, discretisation } = ellipses('x / 2 + x^2');
    const { faces, facets } = discretisation.layout.mesh;
    const onBoundary = new Set(
      facets.flatMap(({ corners, tag }) => (faces[tag].only === 'back' ? corners : [])),
    );
    const local = new CellIntegrator(mesh, 1);
    const fluxes = mesh.cells.flatMap(({ corners, tag }, cell) =>
      [
        ...local.residual(
          corners,
          problem.regions.get(tag),
          potential.cells.values.subarray(3 * cell, 3 * cell + 3),
        ),
      ].filter((_, k) => onBoundary.has(corners[k])),
    );
    expect(onBoundary.size).toBe(158);
    expect(Math.abs(sum(fluxes))).toBeLessThan(1e-10);
  });

  it.each([
    [4010, 0.11, 3.0e-3],
    [16_210, 0.055, 6.8e-4],
  ])('follows an ellipse with about %i triangles', (count, size, printed) => {
    const xs = range(41).map((k) => 2 + k / 20);
    const {
      mesh,
      outputs: { u },
    } = run(
      around(ellipse([2, 1]), ellipse([4, 2]), 'x / 2', mortar(40), [uAt(xs.map((x) => [x, 0]))], {
        mesh: { size },
      }),
    );
    expectNear(mesh.cells.length, count, 0.2);
    const worst = Math.max(...xs.map((x, k) => Math.abs(u[k] - x + Math.sqrt(x * x - 3))));
    expect(worst).toBeLessThan(2 * printed);
  });

  it('finds the value at infinity of a quartic bump', () => {
    const { far } = run(
      around(circle(1), circle(2), 'max(x, 0)^4', mortar(32), [farValue]),
      meshed(polarGrid(128, 20, 1, 2)),
    ).outputs;
    expect(Math.abs(far[0] - 3 / 16)).toBeLessThan(1e-3);
  });

  it.runIf(IN_FULL)('wraps five bodies tightly in a curve that is not convex', () => {
    const centres = [
      [0, 0],
      [6, 0],
      [-6, 0],
      [0, 6],
      [0, -6],
    ];
    const [x, y] = ['cos', 'sin'].map((part) => `6 * (1 + 0.8 * cos(4 * t)) * ${part}(t)`);
    const project = transport(
      centres.map((centre, k) => body(`c${k}`, circle(1, centre))),
      [
        given(
          centres.map((_, k) => `c${k}`),
          'x^4',
        ),
      ],
      [
        farValue,
        uAt([
          [3, 0],
          [0, 3],
          [9, 0],
          [0, 9],
        ]),
      ],
      {
        ...within({ type: 'curve', x, y, from: 0, to: '2 * pi' }),
        mesh: { size: 0.175 },
        method: { exterior: 'mortar', order: 1 },
      },
    );
    const [coarse, fine] = [(mesh) => mesh, refineUniformly].map((refine) => run(project, { refine }));
    expectNear(coarse.mesh.cells.length, 11_500, 0.2);
    expectNear(coarse.outputs.far[0], 772.34322, 0.01);
    [423.66389, 184.96778, 1376.50308, 343.24349].forEach((exact, k) =>
      expectNear(coarse.outputs.u[k], exact, 0.01),
    );
    expect(Math.abs(fine.outputs.far[0] - 772.34322)).toBeLessThan(
      Math.abs(coarse.outputs.far[0] - 772.34322) / 2,
    );
  });

  const SLOW = '(x^2 + 2.25 * y^2 - 2.25) / (x^2 + y^2 + 1)^2';
  const withSource = (exact, method, more = {}) =>
    around(ellipse([1.5, 1]), circle(20), 0, method, [], {
      physics: { background: { source: minusLaplacian(exact) } },
      ...more,
    });

  it('converges with a source that dies out before the boundary', () => {
    const exact = `${SLOW} * exp(-0.1 * (x^2 + y^2))`;
    const graded = (s, t) => [
      1.5 ** (1 - t) * 20 ** t * Math.cos(2 * Math.PI * s),
      20 ** t * Math.sin(2 * Math.PI * s),
    ];
    const runs = [32, 64, 128].map((n) =>
      run(withSource(exact, mortar(32)), meshed(gridOf(n, n / 2, graded))),
    );
    expect(runs[0].warnings).toEqual([]);
    expectRates(
      runs.map((solved) => errorsOf(solved, exact).L2),
      2,
      0.3,
    );
  });

  it('warns of a source that goes on beyond the boundary', async () => {
    const { warnings } = await solve(withSource(SLOW, { exterior: 'mortar' }, { mesh: {} }));
    expect(warnings).toEqual([expect.stringMatching(/source lies beyond the artificial boundary/)]);
  });
});
