import { describe, expect, it } from 'vitest';
import { largest, range, sum } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { addScaled } from '../../src-core/algebra/vectors';
import { Calderon } from '../../src-core/boundary/calderon';
import { fluxSpace } from '../../src-core/boundary/flux-space';
import { dense } from '../../src-core/boundary/integral';
import { lagrangeFunctions, panelsOf } from '../../src-core/boundary/panels';
import { add, combination, distance, dot, packPoints, step, unit } from '../../src-core/geometry/vec3';
import { nodesOf } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { native } from '../../src-core/native/addon';
import { meshOf } from '../support/meshes';
import { body, box, ELL, planar, relativeError, spatial } from '../support/projects';
import { traceSpace } from '../support/traces';

const TURNED = { transform: { rotate: { axis: [0, 0, 1], degrees: 25 }, translate: [7, -3] } };
const solid = (shape) =>
  meshOf(spatial([body('a', shape, { transform: { rotate: { axis: [1, 2, 3], degrees: 25 } } })], [], []))
    .mesh;
const area = (shape) => meshOf(planar([body('a', shape, TURNED)], [], [])).mesh;
const WEDGE = {
  type: 'polygon',
  points: [
    [0, 0],
    [1, 0],
    [1, 0.01],
  ],
};
const ELLIPSOID = { type: 'ellipsoid', center: [0, 0, 0], radii: [1, 0.6, 1.5] };

/** A harmonic quadratic. Its trace and flux lie in the discrete spaces on flat panels. */
const harmonic = ([x, y, z]) => x * x - y * y + x * y + 2 * y * z + x + 1;
const gradient = ([x, y, z]) => [2 * x + y + 1, x - 2 * y + 2 * z, 2 * y];

/** The residuals of Vφ = (½ + K)u and Wu = (½ − K′)φ, each against its larger term. */
function calderonResiduals(mesh, tolerance) {
  const panels = panelsOf(mesh, 0);
  const trace = traceSpace(mesh, 2);
  const { dofs: facetDofs, size } = trace;
  const flux = fluxSpace(mesh, panels, 1, ({ facet }) => String(facet));
  const operators = new Calderon(mesh, panels, flux, trace, tolerance);
  const u = new Float64Array(size);
  panels
    .flatMap(({ corners }) => nodesOf(mesh, corners))
    .forEach((node, k) => (u[facetDofs[k]] = harmonic(node)));
  const φ = Float64Array.from(
    panels.flatMap(({ corners }) =>
      corners.map((corner) =>
        dot(
          gradient(mesh.points[corner]),
          unit(new SimplexMap(mesh, corners).normal(corners.map((other) => Number(other === corner)))),
        ),
      ),
    ),
  );
  return withResources(({ own }) => {
    const { integral, entries } = operators.traceTerm();
    const [V, B, W] = [operators.singleLayer(), integral, operators.hypersingular()].map((each) =>
      own(dense(each)),
    );
    const M = own(new (native().DenseMatrix)(flux.size, size));
    B.addEntries(...entries.arrays);
    M.addEntries(...operators.mass().arrays);
    return [
      relativeError([...V.apply(φ)], [...B.apply(u)]),
      relativeError([...addScaled(W.apply(u), 1, B.applyTransposed(φ))], [...M.applyTransposed(φ)]),
    ];
  });
}

describe("Calderón's identities", () => {
  it.each([
    ['an L-shaped prism', () => solid({ type: 'extrude', profile: ELL, height: 0.7 })],
    ['a thin wedge', () => solid({ type: 'extrude', profile: WEDGE, height: 1 })],
    ['an L in the plane', () => area(ELL)],
    ['a wedge in the plane', () => area(WEDGE)],
  ])('hold to quadrature error on %s', (_, mesh) => {
    expect(largest(calderonResiduals(mesh(), 1e-8))).toBeLessThan(2e-6);
  });

  it('hold on a thin plate, whose two sides cancel to a share of its thickness', () => {
    const [thickness, tolerance] = [1e-3, 1e-9];
    expect(largest(calderonResiduals(solid(box([0, 0, 0], [1, 0.7, thickness])), tolerance))).toBeLessThan(
      (3 * tolerance) / thickness,
    );
  });

  it.each([
    ['an ellipsoid', () => solid(ELLIPSOID)],
    [
      'a torus',
      () => solid({ type: 'torus', center: [0, 0, 0], axis: [0, 0, 1], majorRadius: 2, minorRadius: 1 }),
    ],
    ['an ellipse', () => area({ type: 'ellipse', center: [0, 0], radii: [2, 1] })],
  ])('converge at second order on %s', (_, make) => {
    const coarse = refineUniformly(make());
    const [before, after] = [coarse, refineUniformly(coarse)].map((mesh) => calderonResiduals(mesh, 1e-6));
    expect(Math.min(before[0] / after[0], before[1] / after[1])).toBeGreaterThan(3.3);
    expect(largest(after)).toBeLessThan(0.02);
  });
});

describe('panel integrals', () => {
  const flat = (...triangles) => ({ dimension: 3, points: triangles.flat(), bulges: new Map() });
  const singleLayer = (geometry, tolerance) => {
    const count = geometry.points.length / 3;
    const functions = lagrangeFunctions(
      geometry,
      range(count).map((k) => ({ corners: [3 * k, 3 * k + 1, 3 * k + 2] })),
      0,
    );
    return withResources(({ own }) => {
      const matrix = own(
        native().assemble(
          { name: 'laplaceSingle' },
          { functions, dofs: Int32Array.from(range(count)), size: count },
          null,
          tolerance,
        ),
      );
      return range(count).map((row) => [...matrix.row(row)]);
    });
  };

  it.each([
    [0.5, 0.8],
    [0.5, 1e-3],
    [1, 1e-4],
    [3, 0.01],
  ])('give the closed form of a triangle with itself, apex (%d, %d)', (x, y) => {
    const corners = [
      [0, 0, 0],
      [1, 0, 0],
      [x, y, 0],
    ];
    const sides = corners.map((corner, k) => distance(corner, corners[(k + 1) % 3]));
    // Eibert and Hansen (1995): ∬ 1/r = (4A²/3) Σ ln(p / (p − 2l)) / l, with p the perimeter.
    const exact =
      ((y * y) / 3) * sum(sides.map((side) => Math.log(sum(sides) / (sum(sides) - 2 * side)) / side));
    expect(relativeError(4 * Math.PI * singleLayer(flat(corners), 1e-9)[0][0], exact)).toBeLessThan(1e-7);
  });

  it.each([0.3, 1e-2, 1e-4])(
    'give the closed form of two squares %d apart, on meshes that do not match',
    (gap) => {
      const square = (z, turn) =>
        [
          [0, 1, 2],
          [0, 2, 3],
        ].map((corners) =>
          corners.map((k) => [
            ...[
              [0, 0],
              [1, 0],
              [1, 1],
              [0, 1],
            ][(k + turn) % 4],
            z,
          ]),
        );
      // Hoer and Love's (1965) fourth antiderivative of 1/r.
      const F = (x, y, r = Math.hypot(x, y, gap)) =>
        ((y * y - gap * gap) * x * Math.log(x + r)) / 2 +
        ((x * x - gap * gap) * y * Math.log(y + r)) / 2 -
        ((x * x + y * y - 2 * gap * gap) * r) / 6 -
        x * y * gap * Math.atan((x * y) / (gap * r));
      const exact = sum(
        [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => (x ? 1 : -2) * (y ? 1 : -2) * F(x, y))),
      );
      const entries = singleLayer(flat(...square(0, 0), ...square(gap, 1)), 1e-7);
      expect(
        relativeError(4 * Math.PI * sum(entries.slice(0, 2).flatMap((row) => row.slice(2))), exact),
      ).toBeLessThan(1e-6);
    },
  );

  it.each([1e-4, 1e-5, 1e-7])('meet a tolerance of %d in every entry', (tolerance) => {
    const mesh = refineUniformly(solid(box([0, 0, 0], [3, 1, 0.2])));
    const geometry = flat(...mesh.facets.map(({ corners }) => corners.map((corner) => mesh.points[corner])));
    const [found, exact] = [tolerance, 1e-11].map((each) => singleLayer(geometry, each).flat());
    expect(largest(found.map((entry, k) => Math.abs(entry / exact[k] - 1)))).toBeLessThan(3 * tolerance);
  });

  it('make the double layer of 1 jump by 1, however close to a curved surface', () => {
    const mesh = solid(ELLIPSOID);
    const [map, at] = [new SimplexMap(mesh, mesh.facets[7].corners), [0.2, 0.01, 0.79]];
    const heights = [1e-2, -1e-2, 1e-8, -1e-8];
    const points = [
      ...heights.map((height) => step(map.at(at), height, unit(map.normal(at)))),
      add(combination(map.corners, at), [9, 9, 9]),
    ];
    const density = {
      ...lagrangeFunctions(mesh, mesh.facets, 0),
      coefficients: new Float64Array(mesh.facets.length).fill(1),
    };
    expect(
      relativeError(
        [...new (native().Potential)({ name: 'laplaceDouble' }, density, 1e-8).at(packPoints(points))],
        [0, -1, 0, -1, 0],
      ),
    ).toBeLessThan(1e-6);
  });
});
