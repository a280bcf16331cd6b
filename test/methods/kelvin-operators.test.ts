import { describe, expect, it } from 'vitest';
import { largest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { addScaled, inner } from '../../src-core/algebra/vectors';
import { fluxSpace } from '../../src-core/boundary/flux-space';
import { CompressedForm } from '../../src-core/boundary/kelvin/compressed';
import { onEachAxis } from '../../src-core/boundary/kelvin/forms';
import { KelvinPotential } from '../../src-core/boundary/kelvin/potential';
import { panelsOf } from '../../src-core/boundary/panels';
import { step, unit } from '../../src-core/geometry/vec3';
import { BACKGROUND } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { centroid, SimplexMap } from '../../src-core/mesh/simplex-map';
import { native } from '../../src-core/native/addon';
import { IN_FULL } from '../support/experiments';
import {
  cauchyData,
  gradientOf,
  interleaved,
  kelvinOperators,
  pointForce,
  quadraticField,
  rigidMotion,
} from '../support/kelvin';
import { meshOf } from '../support/meshes';
import { body, box, ELL, ellipse, planar, relativeError, spatial } from '../support/projects';
import { randomVector } from '../support/spectra';

const TURNED = { rotate: { axis: [1, 2, 3], degrees: 25 }, translate: [40, -7, 3] };
const solid = (shape, size?) =>
  meshOf(spatial([body('a', shape, { transform: TURNED })], [], [], { mesh: { size } })).mesh;
const area = (shape, size?) => {
  const transform = { rotate: { axis: [0, 0, 1], degrees: 25 }, translate: [7, -3] };
  return meshOf(planar([body('a', shape, { transform })], [], [], { mesh: { size } })).mesh;
};
const WEDGE = {
  type: 'polygon',
  points: [
    [0, 0],
    [1, 0],
    [1, 0.01],
  ],
};
const BRICK = box([0, 0, 0], [3, 2, 1]);
const ELLIPSOID = { type: 'ellipsoid', center: [0, 0, 0], radii: [1, 0.7, 1.3] };
const steel = { shear: 8e10, poisson: 0.3 };
const inside = (mesh) => panelsOf(mesh, 0);
const outside = (mesh) => panelsOf(mesh, BACKGROUND);
const forceIn = (dimension) => [1, -2, dimension - 2];
const length = (vector) => Math.sqrt(inner(vector, vector));

/** The residuals of Vt = (½ + K)u and Wu = (½ − K′)t, each against its right side. */
function calderonResiduals(mesh, panels, material, field, degree, tolerance) {
  const operators = kelvinOperators(mesh, panels, material, degree, tolerance);
  const data = cauchyData(mesh, panels, material, field, degree);
  const [u, t] = [
    interleaved(panels, operators.trace, data.trace),
    interleaved(panels, operators.flux, data.traction),
  ];
  const [loads] = onEachAxis(
    mesh.dimension,
    operators.laplace.mass().operator(operators.trace.size, true),
  )([t]);
  return withResources(({ own }) => {
    const [V, B, W] = [operators.singleLayer(), operators.traceTerm(), operators.hypersingular()].map(own);
    return [
      relativeError([...V.apply(t)], [...B.apply(u)]),
      relativeError([...addScaled(W.apply(u), 1, B.applyTransposed(t))], [...loads]),
    ];
  });
}

describe("Calderón's identities for Lamé's equations", () => {
  it.each([
    ['a brick', 0.3, 2, () => solid(BRICK, 2)],
    ['an L-shaped prism', 0.49, 2, () => solid({ type: 'extrude', profile: ELL, height: 0.7 }, 2)],
    ['a brick', -0.6, 3, () => solid(BRICK, 4)],
    ['an L in the plane', 0, 2, () => area(ELL)],
    ['an L in the plane', 0.49, 3, () => area(ELL)],
    ['an L in the plane', -0.6, 4, () => area(ELL)],
    ['a wedge in the plane', 0.3, 2, () => area(WEDGE)],
  ])('hold to quadrature error on %s, with ν = %d and traces of degree %d', (_, poisson, degree, make) => {
    const [mesh, material] = [make(), { shear: 3e4, poisson }];
    const field = quadraticField(mesh.dimension, material);
    expect(largest(calderonResiduals(mesh, inside(mesh), material, field, degree, 1e-8))).toBeLessThan(1e-6);
  });

  /** In the unbounded solid, for a force within the hole. */
  function expectOrder(coarse, degree) {
    const field = pointForce(coarse.dimension, steel, [0.02, -0.01, 0], forceIn(coarse.dimension));
    const [before, after] = [coarse, refineUniformly(coarse)].map((mesh) =>
      calderonResiduals(mesh, outside(mesh), steel, field, degree, 1e-5),
    );
    expect(Math.min(before[0] / after[0], before[1] / after[1])).toBeGreaterThan(0.75 * 2 ** degree);
    expect(largest(after)).toBeLessThan(0.03);
  }

  it.each([1, 2])('converge as h to the degree, %d, outside an ellipse', (degree) =>
    expectOrder(area(ellipse([2, 1]), 0.2), degree),
  );

  it('converge outside an ellipsoid', () => expectOrder(solid(ELLIPSOID, 0.8), 1));

  it.runIf(IN_FULL)('converge as h² outside an ellipsoid, at degree 2', () =>
    expectOrder(refineUniformly(solid(ELLIPSOID, 0.8)), 2),
  );

  it.each([
    ['an ellipse', 2, () => area(ellipse([2, 1]))],
    ['an ellipsoid', 2, () => solid(ELLIPSOID, 0.8)],
    ['a brick', 1, () => solid(BRICK, 1)],
  ])('give a rigid motion of %s no traction, and leave V positive definite', (_, degree, make) => {
    const mesh = make();
    const [panels, material] = [inside(mesh), { shear: 2, poisson: 0.49 }];
    const operators = kelvinOperators(mesh, panels, material, degree, 1e-7);
    const { trace } = cauchyData(mesh, panels, material, rigidMotion(mesh.dimension), degree);
    const u = interleaved(panels, operators.trace, trace);
    withResources(({ own }) => {
      for (const matrix of [own(operators.traceTerm()), own(operators.hypersingular())])
        expect(length(matrix.apply(u)) / length(matrix.apply(randomVector(u.length)))).toBeLessThan(1e-5);
      expect(own(native().denseCholesky(own(operators.singleLayer())))).not.toBeNull();
    });
  });

  it('are refused with planes of symmetry, and for a material that cannot exist', () => {
    const mesh = area(ELL);
    const mirrors = [{ point: [0, 0, 0], normal: [1, 0, 0], sign: 1 }];
    expect(() => kelvinOperators({ ...mesh, mirrors }, inside(mesh), steel, 1, 1e-6)).toThrow(/no images/);
    expect(() => kelvinOperators(mesh, inside(mesh), { shear: 1, poisson: 0.6 }, 1, 1e-6)).toThrow(/Poisson/);
  });
});

describe("Somigliana's representation", () => {
  /** At these depths below some panels, each at a point off its centre. */
  const pointsBelow = (mesh, panels, depths) =>
    panels.map(({ corners }, k) => {
      const map = new SimplexMap(mesh, corners);
      const at = centroid(corners.length).map((share, corner) => share + [0.1, -0.1, 0][corner]);
      return step(map.at(at), -depths[k % depths.length], unit(map.normal(at)));
    });

  function errorsAt(points, mesh, panels, material, field, tolerance) {
    const data = cauchyData(mesh, panels, material, field, 2);
    return withResources(({ own }) => {
      const potential = own(new KelvinPotential(mesh, panels, data, material, tolerance));
      const slopes = points.map((point) => gradientOf(mesh.dimension, field, point));
      return [
        relativeError(potential.displacements(points).flat(), points.flatMap(field)),
        relativeError(potential.gradients(points).flat(2), slopes.flat(2)),
      ];
    });
  }

  it.each([
    ['a brick', 0.3, () => solid(BRICK, 1)],
    ['an L in the plane', -0.4, () => area(ELL, 0.2)],
  ])('is exact up to the surface of %s', (_, poisson, make) => {
    const [mesh, material] = [make(), { shear: 5e6, poisson }];
    const [panels, field] = [inside(mesh), quadraticField(mesh.dimension, material)];
    const points = pointsBelow(mesh, panels, [0.05, 1e-3, 1e-6]);
    expect(largest(errorsAt(points, mesh, panels, material, field, 1e-8))).toBeLessThan(2e-7);
  });

  it.each([
    ['a brick', () => solid(BRICK, 0.2)],
    ['an L in the plane', () => area(ELL, 0.01)],
  ])('is as good at the many points of a picture of %s', (_, make) => {
    const mesh = make();
    const [panels, field] = [inside(mesh), quadraticField(mesh.dimension, steel)];
    const points = [0.05, 0.01].flatMap((depth) => pointsBelow(mesh, panels, [depth]));
    expect(points.length).toBeGreaterThan(1000);
    const errors = errorsAt(points, mesh, panels, steel, field, 1e-6);
    expect(largest(errors)).toBeLessThan(1e-5);
  });

  it.each([
    ['an ellipse', () => area(ellipse([2, 1]), 0.2)],
    ['an ellipsoid', () => solid(ELLIPSOID, 0.3)],
  ])('converges outside %s, for a force within it', (_, make) => {
    const coarse = make();
    const field = pointForce(coarse.dimension, steel, [0.02, -0.01, 0], forceIn(coarse.dimension));
    const points = pointsBelow(coarse, outside(coarse), [0.3, 0.05, 3]).slice(0, 200);
    const [before, after] = [coarse, refineUniformly(coarse)].map((mesh) =>
      errorsAt(points, mesh, outside(mesh), steel, field, 1e-7),
    );
    expect(Math.min(before[0] / after[0], before[1] / after[1])).toBeGreaterThan(3.3);
    expect(largest(after)).toBeLessThan(0.01);
  });
});

describe('compressed Kelvin operators', () => {
  const rod = box([0, 0, 0], [12, 1, 0.6]);
  const pores = () => {
    const bodies = [0, 1, 2, 3].map((k) => body(`a${k}`, { ...ELLIPSOID, center: [4 * k, k * k, 0] }));
    return meshOf(spatial(bodies, [], [], { mesh: { size: 0.8 } })).mesh;
  };
  it.each([
    ['a rod', 1, 1e-5, () => solid(rod, 0.35)],
    ['four pores', 2, 1e-5, pores],
    ['an L in the plane', 2, 1e-8, () => area(ELL, 0.02)],
  ])('multiply as dense ones do on %s, at degree %d and a tolerance of %d', (_, degree, tolerance, make) => {
    const mesh = make();
    const panels = outside(mesh);
    const flux = fluxSpace(mesh, panels, degree - 1, () => '');
    const [given, finer] = [tolerance, tolerance / 10].map((own) =>
      kelvinOperators(mesh, panels, steel, degree, own, flux),
    );
    const vectors = (size) => [randomVector(size), randomVector(size, 2).map((value) => 1 + value)];
    withResources((resources) => {
      for (const [form, matrix] of [
        [given.singleForm(), finer.singleLayer()],
        [given.traceForm(), finer.traceTerm()],
        [given.hypersingularForm(), finer.hypersingular()],
      ]) {
        const [exact, own] = [resources.own(matrix), new CompressedForm(form, resources)];
        const [x, y] = [vectors(exact.columns), vectors(exact.rows)];
        const [products, transposed] = form.tensor.trial ? own.applyBoth(x, y) : [own.apply(x), []];
        const errors = [
          ...products.map((product, k) => relativeError([...product], [...exact.apply(x[k])])),
          ...transposed.map((product, k) => relativeError([...product], [...exact.applyTransposed(y[k])])),
        ];
        expect(largest(errors)).toBeLessThan(3 * tolerance);
      }
    });
  });

  it('take memory in proportion to the panels', () => {
    const [few, many] = [0.01, 0.0025].map((size) => {
      const mesh = area(ELL, size);
      const form = kelvinOperators(mesh, inside(mesh), steel, 1, 1e-6).hypersingularForm();
      return withResources((resources) => new CompressedForm(form, resources).bytes()) / mesh.facets.length;
    });
    expect(many).toBeLessThan(1.3 * few);
  });
});
