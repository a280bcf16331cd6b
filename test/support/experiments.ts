/** Runs the product's methods on meshes that are given cell by cell, as a paper's experiments are. */
import { derivative } from 'mathjs';
import { expect } from 'vitest';
import { groupBy, range, remembered, sum } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { assembledSolver } from '../../src-core/coupling/assembled';
import { combination, dot, norm, scale, sub } from '../../src-core/geometry/vec3';
import { elevated } from '../../src-core/mesh/elevate';
import { Locator } from '../../src-core/mesh/locate';
import { edgeEnds, edgesOf, emptyMesh, flipped } from '../../src-core/mesh/mesh';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { snapEdges } from '../../src-core/mesh/snap';
import { toProject, toSolver } from '../../src-core/meshing/scene';
import { discretise } from '../../src-core/physics/scalar/discretise';
import { coupledProblem } from '../../src-core/physics/scalar/linear-solver';
import { Evaluator } from '../../src-core/project/expressions/evaluator';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { prepare } from '../../src-core/study/run-study';

/** For tests that only `npm run test:full` runs. */
export const IN_FULL = process.env.OUTFIELD_TESTS === 'full';

/** Prints what a test measured, for the manual. */
export const show = (...figures) => process.env.OUTFIELD_FIGURES && console.log(JSON.stringify(figures));

export const slope = (formula, axis) => `(${derivative(formula, axis)})`;
export const minusLaplacian = (formula) =>
  `-${slope(slope(formula, 'x'), 'x')} - ${slope(slope(formula, 'y'), 'y')}`;
export const normalSlope = (formula) => `(nx * ${slope(formula, 'x')} + ny * ${slope(formula, 'y')})`;

/** A formula as a function of a point, with its gradient. */
export function functionOf(formula) {
  const { at } = new Evaluator({}, {}, 'planar', 1).spatial(formula, 'test');
  const h = 1e-6;
  return {
    value: ([x, y]) => at(x, y, 0),
    gradient: ([x, y]) => [
      (at(x + h, y, 0) - at(x - h, y, 0)) / (2 * h),
      (at(x, y + h, 0) - at(x, y - h, 0)) / (2 * h),
      0,
    ],
  };
}

/** The orders of convergence between errors on meshes that are halved. */
export const ratesOf = (errors) => errors.slice(1).map((error, k) => Math.log2(errors[k] / error));

/** Quadrilaterals over the unit square of (s, t), each as its corners in the plane. */
export function gridOf(columns, rows, pointAt) {
  return range(columns * rows).map((k) => {
    const [i, j] = [k % columns, Math.floor(k / columns)];
    return [
      [i, j],
      [i + 1, j],
      [i + 1, j + 1],
      [i, j + 1],
    ].map(([a, b]) => pointAt(a / columns, b / rows));
  });
}

export const polarGrid = (sectors, layers, inner, outer, turn = 0) =>
  gridOf(sectors, layers, (s, t) =>
    [Math.cos, Math.sin].map((part) => (inner + t * (outer - inner)) * part(turn + 2 * Math.PI * s)),
  );

/** Cut from the first corner, or from the second. */
export const triangles = (quadrilaterals, from = 0) =>
  quadrilaterals.flatMap((corners) =>
    [1, 2].map((k) => [0, k, k + 1].map((place) => corners[(from + place) % 4])),
  );

/**
 * `parts` gives the polygons of each region. With `shared`, regions have only those points in common. Each facet takes
 * the face of the nearest one of the product's own mesh.
 */
export function layoutFor({ scene, mesh: own }, parts, { curved = false, shared = undefined }) {
  const [mesh, polygons, numbers] = [emptyMesh(2), [], new Map()];
  const keyOf = (point) => point.map((coordinate) => Math.round(coordinate * 1e9) + 0).join();
  const added = (point) => mesh.points.push(toSolver(scene.scaling, [point[0], point[1], 0])) - 1;
  for (const [tag, cells] of parts) {
    for (const points of cells) {
      const isShared = (point) => !shared || shared.map(keyOf).includes(keyOf(point));
      const corners = points.map((point) =>
        remembered(numbers, `${isShared(point) || tag} ${keyOf(point)}`, () => added(point)),
      );
      const middle =
        corners.length > 3 &&
        mesh.points.push(
          combination(
            corners.map((k) => mesh.points[k]),
            corners.map(() => 1 / corners.length),
          ),
        ) - 1;
      const fan = middle
        ? corners.map((corner, k) => [middle, corner, corners[(k + 1) % corners.length]])
        : [corners];
      polygons.push(...fan.map(() => mesh.cells.length));
      mesh.cells.push(...fan.map((triangle) => ({ corners: triangle, tag })));
    }
  }
  const [nearby, tags] = [new Locator(own, own.facets), new Map()];
  const uses = mesh.cells.flatMap((cell) => edgesOf(cell.corners).map((key) => ({ key, region: cell.tag })));
  for (const [key, [first, second]] of groupBy(uses, (use) => use.key)) {
    if (first.region === second?.region) continue;
    const map = new SimplexMap(mesh, edgeEnds(key));
    const { index, weights } = nearby.closest(map.at([0.5, 0.5]));
    const face = own.faces[own.facets[index].tag];
    const only = face.only && (face.back === first.region ? 'back' : 'front');
    mesh.facets.push({
      corners:
        dot(map.normal([0.5, 0.5]), nearby.maps[index].normal(weights)) > 0
          ? edgeEnds(key)
          : flipped(edgeEnds(key)),
      tag: remembered(tags, `${own.facets[index].tag} ${only}`, () => mesh.faces.push({ ...face, only }) - 1),
    });
  }
  return { mesh: curved ? elevated(snapEdges(mesh)) : mesh, polygons: Int32Array.from(polygons) };
}

/** Without `parts`, on the product's own starting mesh after `refine`. */
export function setUp(
  project,
  { parts = undefined, refine = (mesh) => mesh, dg = undefined, ...shape } = {},
) {
  const prepared = prepare({ mesh: {}, ...project }, {});
  const { physics, scene } = prepared;
  const given = parts ? layoutFor(prepared, parts, shape) : { mesh: refine(prepared.mesh) };
  physics.settle(given.mesh, undefined);
  const layout = parts && physics.method.interior === 'cvem' ? given : physics.layoutOf(given.mesh);
  const { problem } = physics;
  return {
    ...prepared,
    problem,
    size: scene.scaling.size,
    discretisation: discretise(problem, layout, dg?.(scene.scaling.size)),
  };
}

export function run(project, { reduction = undefined, ...settings } = {}) {
  const set = setUp(project, settings);
  const { physics, discretisation, tolerance } = set;
  const options = {
    solver: physics.method.solver ?? 'direct',
    tolerance,
    reduction,
    singular: new Set(),
    admit() {},
    onProgress() {},
  };
  const solved = physics.solveOn(discretisation, options);
  const outputs = Object.fromEntries(
    solved.outputs.map(({ values }, k) => [project.outputs[k].name, values]),
  );
  return {
    ...set,
    ...solved,
    ...solved.solution,
    warnings: [...set.warnings, ...solved.warnings()],
    outputs,
    mesh: solved.stored().mesh,
  };
}

/** Hands over the dense system that the solvers work on. */
export function withAssembled({ problem, discretisation, tolerance }, inspect) {
  return withResources((resources) => {
    const coupled = coupledProblem(problem, discretisation, tolerance);
    let found;
    const capture = (assembled) => {
      found = inspect(assembled);
      return (residual) => ({ solution: residual, iterations: 0, converged: true });
    };
    assembledSolver(coupled, capture, resources, { admit() {}, onProgress() {} })(
      coupled.assemble(coupled.mediumOf, resources),
      resources,
    );
    return found;
  });
}

/** In the project's lengths: the errors of u and of its gradient, also relative to the exact solution's. */
export function errorsOf({ mesh, potential, scene, size }, formula, counts = (_region, _point) => true) {
  const exact = functionOf(formula);
  const terms = mesh.cells.flatMap(({ corners, tag }, cell) => {
    const map = new SimplexMap(mesh, corners);
    return simplexRule(3, potential.cells.degree + 1).flatMap(({ at, weight }) => {
      const point = toProject(scene.scaling, map.at(at));
      if (!counts(tag, point)) return [];
      const [value, gradient, measure] = [
        exact.value(point),
        exact.gradient(point),
        weight * Math.abs(map.differential(at).jacobian) * size ** 2,
      ];
      const found = scale(gradientAt(potential.cells, cell, map, at), 1 / size);
      return [
        [valueAt(potential.cells, cell, at) - value, norm(sub(found, gradient)), value, norm(gradient)].map(
          (term) => measure * term ** 2,
        ),
      ];
    });
  });
  const [L2, H1, ofValue, ofGradient] = range(4).map((k) => Math.sqrt(sum(terms.map((term) => term[k]))));
  return { L2, H1, relativeL2: L2 / ofValue, relativeH1: H1 / ofGradient };
}

/** ∫ over the facets that count of what `integrand` makes of a place on one. */
export function overFacets({ mesh, scene, size }, integrand) {
  return sum(
    mesh.facets.flatMap(({ corners, tag }, facet) => {
      const map = new SimplexMap(mesh, corners);
      return simplexRule(2, 8).map(({ at, weight }) => {
        const [length, point] = [norm(map.normal(at)), toProject(scene.scaling, map.at(at))];
        return (
          weight *
          size *
          length *
          integrand({
            facet,
            at,
            map,
            point,
            normal: scale(map.normal(at), 1 / length),
            face: mesh.faces[tag],
          })
        );
      });
    }),
  );
}

/** Within a share of the wanted value. */
export function expectNear(found, wanted, share) {
  expect(Math.abs(found / wanted - 1), `${found} against ${wanted}`).toBeLessThanOrEqual(share);
}

export function expectRates(errors, rate, margin) {
  for (const found of ratesOf(errors))
    expect(Math.abs(found - rate), `rates ${ratesOf(errors)}`).toBeLessThanOrEqual(margin);
}
