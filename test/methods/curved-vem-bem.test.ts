/** Desiderio, Falletta, Ferrari and Scuderi's curved virtual elements, against their examples. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { addScaled } from '../../src-core/algebra/vectors';
import { lerp } from '../../src-core/geometry/vec3';
import { elevated } from '../../src-core/mesh/elevate';
import { BACKGROUND, ENCLOSED } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { valueAt } from '../../src-core/spaces/broken-function';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { collectElement } from '../../src-core/volume/element';
import { monomialCount, VirtualElement } from '../../src-core/volume/virtual-element';
import { errorsOf, expectRates, gridOf, IN_FULL, overFacets, polarGrid, run } from '../support/experiments';
import { body, circle, ellipse, farValue, given, transport, uAt, within } from '../support/projects';

const POLYGONS = {
  'that is not convex': [
    [2, 1],
    [4, 1],
    [4, 2],
    [3, 2],
    [3, 3],
    [2, 3],
  ],
  'with a hanging node': [
    [2, 1],
    [2.9, 1],
    [4, 1],
    [3.8, 2.5],
    [2, 2.2],
  ],
};

describe.each(Object.entries(POLYGONS))('a virtual element on a polygon %s', (_, outline) => {
  it.each([1, 2, 3, 4, 5])(
    'has the energy of each polynomial of degree %i, and none only for constants',
    (k) => {
      const geometry = { points: [...outline, [2.5, 1.5]].map(([x, y]) => [x, y, 0]), bulges: new Map() };
      const sides = outline.map((__, corner) => [corner, (corner + 1) % outline.length]);
      const edges = sides.map((corners, side) => ({
        corners,
        places: [...corners, ...range(k - 1).map((n) => outline.length + side * (k - 1) + n)],
      }));
      const [triangles, count] = [
        sides.map((corners) => [outline.length, ...corners]),
        k * outline.length + monomialCount(k - 2),
      ];
      const element = new VirtualElement(geometry, { triangles, edges, count }, k);
      const integral = (f) =>
        sum(
          triangles.flatMap((corners) =>
            simplexRule(3, k).map(
              ({ at, weight }) =>
                weight *
                new SimplexMap(geometry, corners).differential(at).jacobian *
                f(new SimplexMap(geometry, corners).at(at)),
            ),
          ),
        );
      for (const isUniform of [true, false]) {
        const entries = element.stabilisation();
        if (isUniform) addScaled(entries, 1, element.stiffness());
        else
          collectElement(
            { nodes: range(count), samples: element.samples() },
            { coefficient: () => 1 },
            (__, matrix) => addScaled(entries, 1, matrix),
          );
        const matrix = Matrix.from1DArray(count, count, entries);
        for (const [i, j] of element.monomials.powers.slice(1)) {
          const [u, values] = [([x, y]) => (x - 3) ** i * (y - 2) ** j, Array(count)];
          for (const { corners, places } of edges)
            places.forEach(
              (place, n) =>
                (values[place] = u(
                  lerp(...corners.map((corner) => geometry.points[corner]), n < 2 ? n : (n - 1) / k),
                )),
            );
          for (const a of range(monomialCount(k - 2)))
            values[k * outline.length + a] =
              integral((point) => u(point) * element.monomials.at(point)[a]) / integral(() => 1);
          const exact = integral(
            ([x, y]) =>
              (i && i * (x - 3) ** (i - 1) * (y - 2) ** j) ** 2 +
              (j && j * (x - 3) ** i * (y - 2) ** (j - 1)) ** 2,
          );
          expect(
            Math.abs(
              Matrix.rowVector(values).mmul(matrix).mmul(Matrix.columnVector(values)).get(0, 0) / exact - 1,
            ),
          ).toBeLessThan(1e-9);
        }
        const [least, next] = new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;
        expect(Math.abs(least)).toBeLessThan(1e-7);
        expect(next).toBeGreaterThan(1e-3);
      }
    },
  );
});

const EXACT = 'x / r^2 + 2';
/** The paper's boundary order counts the trace's degree, which is one above the flux's. */
const cvem = (order, onBoundary) => ({
  interior: 'cvem',
  exterior: 'johnson-nedelec',
  order,
  boundaryOrder: onBoundary - 1,
  tolerance: 1e-11,
});
const ring = (method, more = {}) =>
  transport([body('a', circle(1))], [given('a', EXACT)], [], { ...within(circle(2)), method, ...more });
const polar = (project, level, curved = true) =>
  run(project, { parts: [[ENCLOSED, polarGrid(24 << level, 3 << level, 1, 2)]], curved });
const expectOrders = (errors, k, margin) => {
  expectRates(
    errors.map(({ L2 }) => L2),
    k + 1,
    margin,
  );
  expectRates(
    errors.map(({ H1 }) => H1),
    k,
    margin,
  );
};

describe('curved virtual elements coupled to boundary elements', () => {
  it.each([
    [2, [3.9e-4, 5.09e-5, 6.44e-6], [3.9e-2, 1.01e-2, 2.56e-3]],
    [3, [5.26e-5, 3.14e-6, 1.94e-7], [6.82e-3, 9.08e-4, 1.16e-4]],
  ])('have the known errors and the full orders at degree %i', (k, inL2, inH1) => {
    const errors = range(3).map((level) => errorsOf(polar(ring(cvem(k, k)), level), EXACT));
    errors.forEach(({ relativeL2, relativeH1 }, level) => {
      for (const ratio of [relativeL2 / inL2[level], relativeH1 / inH1[level]])
        expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.5));
    });
    expectOrders(errors, k, 0.15);
  });

  it('fall to the second order on straight edges', () => {
    const project = {
      ...ring(cvem(3, 3)),
      physics: { type: 'transport', conditions: [given('a', 'x / r + 2')] },
    };
    expectRates(
      range(2).map((level) => errorsOf(polar(project, level, false), EXACT).L2),
      2,
      0.15,
    );
  });

  it.runIf(IN_FULL).each([2, 3])('keep the orders of degree %i with a source', (k) => {
    const [s, t] = ['(r - 1)', '(2 - r)'];
    const first = `1024 * ${s}^3 * ${t}^3 * (3 - 2 * r)`;
    const second = `1024 * ${s}^2 * ${t}^2 * (3 * (3 - 2 * r)^2 - 2 * ${s} * ${t})`;
    const project = ring(cvem(k, k), {
      physics: { background: { source: `r < 2 ? -${second} - ${first} / r : 0` } },
    });
    const errors = [2, 3].map((level) => errorsOf(polar(project, level), `${EXACT} + 256 * ${s}^4 * ${t}^4`));
    expectOrders(errors, k, 0.3);
  });

  it.each([2, 3])('keep the orders of degree %i on Voronoi cells', (k) => {
    const runs = [1, 2, 3].map((level) =>
      run(ring(cvem(k, k)), { refine: (mesh) => elevated(range(level).reduce(refineUniformly, mesh)) }),
    );
    expectOrders(
      runs.map((solved) => errorsOf(solved, EXACT)),
      k,
      0.3,
    );
  });

  it('gain from a higher order inside with the same boundary matrix, until that limits them', () => {
    const runs = [
      [2, 2],
      [4, 2],
      [5, 2],
      [5, 3],
    ].map((orders) => polar(ring(cvem(...orders)), 1));
    const [low, high, stalled, freed] = runs.map((solved) => errorsOf(solved, EXACT).relativeL2);
    // One of these is taken up by the flux's zero mean.
    expect(runs.slice(0, 3).map(({ discretisation }) => discretisation.domains[0].flux.size)).toEqual([
      48, 48, 48,
    ]);
    expect(low / high).toBeGreaterThanOrEqual(50);
    expect(high / stalled).toBeLessThan(2);
    expect(stalled / freed).toBeGreaterThanOrEqual(8);
  });

  it('find the value at infinity, from a flux of zero mean', () => {
    const solved = polar(ring(cvem(3, 3)), 1);
    const flux = ({ face, facet, at }) =>
      valueAt(solved.potential.flux[face.back === BACKGROUND ? 'back' : 'front'], facet, at) / solved.size;
    expect(Math.abs(overFacets(solved, flux))).toBeLessThan(
      1e-13 * overFacets(solved, (place) => Math.abs(flux(place))) * 10,
    );
    expect(Math.abs(solved.potential.atInfinity - 2)).toBeLessThan(1e-6);
  });

  it.runIf(IN_FULL)('reach six digits far from a quartic bump, within a long ellipse', () => {
    const project = transport(
      [body('a', circle(1))],
      [given('a', 'max(x, 0)^4')],
      [
        farValue,
        uAt([
          [50, 0],
          [-50, 0],
        ]),
      ],
      { ...within(ellipse([50, 15])), method: cvem(3, 3) },
    );
    const graded = (s, t) => [50 ** t * Math.cos(2 * Math.PI * s), 15 ** t * Math.sin(2 * Math.PI * s)];
    const { far, u } = run(project, { parts: [[ENCLOSED, gridOf(96, 40, graded)]], curved: true }).outputs;
    [0.1875, 0.1943917851, 0.1808082349].forEach((exact, k) =>
      expect(Math.abs([...far, ...u][k] - exact)).toBeLessThan(1e-6),
    );
  });
});
