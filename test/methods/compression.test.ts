import { afterEach, describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { addScaled, inner } from '../../src-core/algebra/vectors';
import { Calderon } from '../../src-core/boundary/calderon';
import { fluxSpace } from '../../src-core/boundary/flux-space';
import { compressed, dense } from '../../src-core/boundary/integral';
import { lagrangeFunctions, panelsOf } from '../../src-core/boundary/panels';
import { distance, packPoints } from '../../src-core/geometry/vec3';
import { refineLocally, refineUniformly } from '../../src-core/mesh/refine';
import { native } from '../../src-core/native/addon';
import { meshOf } from '../support/meshes';
import { body, box, ELL, planar, spatial, sphere } from '../support/projects';
import { traceSpace } from '../support/traces';
import { randomVector } from '../support/spectra';

const TURNED = { transform: { rotate: { axis: [1, 2, 3], degrees: 25 }, translate: [40, -7, 3] } };
const solid = (shape, size, more = {}) =>
  meshOf(spatial([body('a', shape, more)], [], [], { mesh: { size } })).mesh;

/** Down to panels a four-thousandth of the others' size. */
function gradedTowardsCorner(mesh, reach = 0.4) {
  const near = mesh.facets
    .map(({ corners }) => corners)
    .filter((corners) => corners.some((corner) => distance(mesh.points[corner], mesh.points[0]) < reach));
  return reach < 1e-4 ? mesh : gradedTowardsCorner(refineLocally(mesh, near), reach / 2);
}

const MESHES = {
  'a cube': () => solid(box([0, 0, 0], [1, 1, 1]), 0.08),
  'a board of 35 µm by 100 mm': () => solid(box([0, 0, 0], [0.1, 0.1, 35e-6]), 0.005),
  'a graded mesh': () => gradedTowardsCorner(solid(box([0, 0, 0], [3, 2, 1]), 0.7, TURNED)),
  'a curved surface': () => solid({ type: 'ellipsoid', center: [0, 0, 0], radii: [1, 0.3, 2] }, 0.3),
  'an L in the plane': () => meshOf(planar([body('a', ELL)], [], [], { mesh: { size: 0.01 } })).mesh,
};

function operatorsOn(mesh, tolerance, degree = 2) {
  const panels = panelsOf(mesh, 0);
  return new Calderon(
    mesh,
    panels,
    fluxSpace(mesh, panels, degree - 1, () => ''),
    traceSpace(mesh, degree),
    tolerance,
  );
}

const length = (vector) => Math.sqrt(inner(vector, vector));
const difference = (found, exact) => length(addScaled(found.slice(), -1, exact)) / length(exact);

/** The worse of a rough vector's and a smooth one's. */
function againstDense(integral) {
  return withResources(({ own }) => {
    const [exact, matrix] = [
      own(dense({ ...integral, tolerance: integral.tolerance / 10 })),
      own(compressed(integral)),
    ];
    const vectors = (size) => [randomVector(size), randomVector(size, 2).map((value) => 1 + value)];
    const [x, y] = [vectors(exact.columns), vectors(exact.rows)];
    const [products, transposed] = integral.trial ? matrix.applyBoth(x, y) : [matrix.apply(x), []];
    const errors = [
      ...products.map((product, k) => difference(product, exact.apply(x[k]))),
      ...transposed.map((product, k) => difference(product, exact.applyTransposed(y[k]))),
    ];
    return Math.max(...errors);
  });
}

afterEach(() => native().setThreads(0));

describe('compressed operators', () => {
  it.each(Object.entries(MESHES))('multiply as dense ones do on %s', (_, make) => {
    const [mesh, tolerance] = [make(), 1e-5];
    const operators = operatorsOn(mesh, tolerance);
    const integrals = {
      V: operators.singleLayer(),
      K: operators.traceTerm().integral,
      W: operators.hypersingular(),
    };
    for (const [name, integral] of Object.entries(integrals))
      expect(againstDense(integral), name).toBeLessThan(3 * tolerance);
  });

  it.each([1e-4, 1e-6, 1e-8])('meet a tolerance of %d', (tolerance) => {
    expect(againstDense(operatorsOn(MESHES['a cube'](), tolerance, 1).singleLayer())).toBeLessThan(tolerance);
  });

  it('keep the double layer from each face of a cube, though it vanishes within that face', () => {
    const mesh = MESHES['a cube']();
    const constants = {
      functions: lagrangeFunctions(mesh, mesh.facets, 0),
      dofs: Int32Array.from(mesh.facets.keys()),
      size: mesh.facets.length,
    };
    const integral = {
      kernel: { name: 'laplaceDouble' },
      test: constants,
      trial: constants,
      tolerance: 1e-6,
    };
    withResources(({ own }) => {
      const [exact, matrix] = [own(dense(integral)), own(compressed(integral))];
      const faces = range(mesh.faces.length).map((face) =>
        Float64Array.from(mesh.facets, ({ tag }) => Number(tag === face)),
      );
      expect(faces).toHaveLength(6);
      matrix
        .apply(faces)
        .forEach((product, k) => expect(difference(product, exact.apply(faces[k]))).toBeLessThan(3e-6));
    });
  });

  it('take memory in proportion to the panels', () => {
    const coarse = solid(sphere(1), 0.08);
    const [before, after] = [coarse, refineUniformly(coarse)].map((mesh) =>
      withResources(({ own }) => own(compressed(operatorsOn(mesh, 1e-4, 1).singleLayer())).bytes()),
    );
    expect(after / before).toBeLessThan(4.8);
  });

  it('give the same products on one thread as on two', () => {
    const integral = operatorsOn(MESHES['a graded mesh'](), 1e-5).hypersingular();
    const [one, two] = [1, 2].map((threads) => {
      native().setThreads(threads);
      const x = randomVector(integral.test.size);
      return withResources(({ own }) => [
        own(dense(integral)).apply(x),
        own(compressed(integral)).apply([x])[0],
      ]);
    });
    one.forEach((product, k) => expect(difference(product, two[k])).toBeLessThan(1e-13));
  });
});

it.each(['laplaceSingle', 'laplaceDouble', 'laplaceSingleGradient'])(
  '%s at many points at once is as at each alone',
  (name) => {
    const mesh = MESHES['a curved surface']();
    const density = {
      ...lagrangeFunctions(mesh, mesh.facets, 1),
      coefficients: randomVector(3 * mesh.facets.length).map((value) => 1 + value),
    };
    const points = range(150 ** 2).map((k) => [(k % 150) / 150 - 0.5, 0.01, Math.floor(k / 150) / 75 - 1]);
    const at = (own, tolerance) =>
      withResources((resources) =>
        resources.own(new (native().Potential)({ name }, density, tolerance)).at(packPoints(own)),
      );
    const [all, width] = [at(points, 1e-6), name === 'laplaceSingleGradient' ? 3 : 1];
    const picked = range(30).map((k) => 743 * k + 11);
    const found = Float64Array.from(picked.flatMap((k) => [...all.subarray(width * k, width * (k + 1))]));
    expect(
      difference(found, Float64Array.from(picked.flatMap((k) => [...at([points[k]], 1e-9)]))),
    ).toBeLessThan(3e-6);
  },
);
