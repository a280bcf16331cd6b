/** The experiments of Erath and Schorr (2017): their two models, their loop, and the norms of their errors. */
import { range, sum } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { dense } from '../../src-core/boundary/integral';
import { curlFunctions, lagrangeFunctions } from '../../src-core/boundary/panels';
import { dot, norm, scale, sub, unit } from '../../src-core/geometry/vec3';
import { edgeKey, edgesOf } from '../../src-core/mesh/mesh';
import { bulk, halveEdges } from '../../src-core/mesh/refine';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { toProject } from '../../src-core/meshing/scene';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { nodePositions } from '../../src-core/spaces/lagrange';
import { conicalRule } from '../../src-core/spaces/quadrature';
import { prepare } from '../../src-core/study/run-study';
import { gridOf, layoutFor } from './experiments';
import { farValue, jump, rectangle, substance, transport } from './projects';

const STEP = 'tanh((0.25 - x)/0.02)';
const [U, SLOPE] = [`0.5*(1 - ${STEP})`, `25*(1 - ${STEP}^2)`];
const [DIFFUSION, SQUARE] = ['(y < 0.25 ? 0.42 : 10)', '((x - 0.25)^2 + (y - 0.25)^2)'];
const VOLUMES = { interior: 'fvm', convection: 'full-upwind' };

/** A layer across a square of two materials, with b = (speed · x, 0) and a logarithm outside. */
export function layerCase(speed, method, count = 2) {
  const source = `-${DIFFUSION}*100*${STEP}*${SLOPE} + ${speed}*(${U} + x*${SLOPE})`;
  const flux = `${DIFFUSION}*nx*${SLOPE} - (nx*(x - 0.25) + ny*(y - 0.25))/${SQUARE}`;
  const material = { diffusion: DIFFUSION, velocity: [`${speed}*x`, 0], source };
  return {
    project: transport(
      [substance('square', rectangle([0, 0], [0.5, 0.5]), material)],
      [jump('square', `${U} - log(${SQUARE})/2`, flux)],
      [{ name: 'C', type: 'logCoefficient' }],
      { physics: { farField: 'logarithmic' }, method: { ...VOLUMES, ...method } },
    ),
    squares: gridOf(count, count, (s, t) => [s / 2, t / 2]),
  };
}

export const PLUME = {
  diffusion: ([x, y]) => (x > 0 ? 1 : y <= 0 ? 0.1 : 0.5),
  source: ([x, y]) => (x > -0.2 && x < -0.1 && y > -0.2 && y < -0.05 ? 5 : 0),
  velocity: [1500, 1000, 0],
  reaction: 0.01,
};

/** A plume in an L of three materials, on `count` squares each way. */
export function plumeCase(count, method) {
  const points = [-1, -1, 0, -1, 0, 0, 1, 0, 1, 1, -1, 1].map((coordinate) => coordinate / 4);
  const material = {
    diffusion: 'x > 0 ? 1 : (y <= 0 ? 0.1 : 0.5)',
    velocity: PLUME.velocity.slice(0, 2),
    reaction: PLUME.reaction,
    source: '5 * (x > -0.2 and x < -0.1 and y > -0.2 and y < -0.05)',
  };
  const shape = { type: 'polygon', points: range(6).map((k) => points.slice(2 * k, 2 * k + 2)) };
  return {
    project: transport([substance('ell', shape, material)], [], [farValue], {
      method: { ...VOLUMES, ...method },
    }),
    squares: gridOf(count, count, (s, t) => [s / 2 - 0.25, t / 2 - 0.25]).filter(
      ([[x, y]]) => x < -1e-9 || y > -1e-9,
    ),
  };
}

/** The triangles that hold half of the estimator have all their edges halved. A facet's share is its triangle's. */
function refinedByBulk({ mesh, estimator }) {
  const onEdges = new Map(mesh.facets.map(({ corners: [a, b] }, k) => [edgeKey(a, b), estimator.facets[k]]));
  const shares = mesh.cells.map(
    ({ corners }, cell) => estimator.cells[cell] + sum(edgesOf(corners).map((key) => onEdges.get(key) ?? 0)),
  );
  return halveEdges(
    mesh,
    bulk(shares, 0.5).flatMap((cell) => edgesOf(mesh.cells[cell].corners)),
  );
}

/** Solves on the squares, cut by both diagonals, and then on each refinement until there are that many triangles. */
export function levelsOf({ project, squares }, triangles, read, refine = refinedByBulk) {
  const prepared = prepare({ mesh: {}, ...project }, {});
  const [{ physics, scene }, found] = [prepared, []];
  const options = { solver: 'direct', tolerance: 1e-8, singular: new Set(), admit() {}, onProgress() {} };
  let { mesh } = layoutFor(prepared, [[0, squares]], {});
  physics.settle(mesh, undefined);
  for (;;) {
    const solved = physics.solve(mesh, options);
    const [[estimator], [{ values, outside }]] = [solved.estimators(), solved.snapshotsAt(0)];
    const level = {
      ...solved.stored(),
      mesh,
      scene,
      values,
      outside,
      estimator,
      domain: solved.space.discretisation.domains[0],
      output: solved.outputs[0].values[0],
      N: mesh.cells.length,
      η: Math.sqrt(sum(estimator.cells) + sum(estimator.facets)),
    };
    found.push(read(level));
    if (level.N >= triangles) return found;
    mesh = refine(level);
  }
}

const exactValue = ([x]) => 0.5 * (1 - Math.tanh((0.25 - x) / 0.02));
const exactSlope = ([x]) => 25 / Math.cosh((0.25 - x) / 0.02) ** 2;

/** Of the layer: the errors in the energy norm and in L². */
function errorsInside({ mesh, scene, potential }, speed) {
  const [rule, { size }] = [conicalRule(3, 3), scene.scaling];
  let [energy, L2] = [0, 0];
  mesh.cells.forEach(({ corners }, cell) => {
    const map = new SimplexMap(mesh, corners);
    const gradient = scale(gradientAt(potential.cells, cell, map, rule[0].at), 1 / size);
    const area = Math.abs(map.differential(rule[0].at).jacobian) * size ** 2;
    for (const { at, weight } of rule) {
      const point = toProject(scene.scaling, map.at(at));
      const square = (valueAt(potential.cells, cell, at) - exactValue(point)) ** 2;
      const slope = norm(sub(gradient, [exactSlope(point), 0, 0]));
      energy += weight * area * ((point[1] < 0.25 ? 0.42 : 10) * slope ** 2 + (speed / 2) * square);
      L2 += weight * area * square;
    }
  });
  return { energy: Math.sqrt(energy), L2: Math.sqrt(L2) };
}

/** Of one function, which has its own coefficients on each panel: √⟨Vf, f⟩. */
function singleLayerNorm(functions, panels) {
  const test = { functions, dofs: new Int32Array(panels.length), size: 1 };
  return withResources(({ own }) =>
    Math.sqrt(own(dense({ kernel: { name: 'laplaceSingle' }, test, tolerance: 1e-8 })).row(0)[0]),
  );
}

/** The errors of φ in the norm of V and of ξ in that of W, interpolated by cubics. Without its own, ξ is u less the jump. */
function errorsOutside({ mesh, scene, potential, outside, domain: { panels, trace } }) {
  const geometry = { ...mesh, points: mesh.points.map((point) => toProject(scene.scaling, point)) };
  const misses = panels.flatMap(({ corners, facet }, k) => {
    const map = new SimplexMap(geometry, corners);
    return nodePositions(2, 3).map((at) => {
      const [point, onFacet] = [
        map.at(at),
        mesh.facets[facet].corners.map((own) => at[corners.indexOf(own)]),
      ];
      const [arm, ξ] = [sub(point, [0.25, 0.25, 0]), outside.ownTrace];
      return {
        flux: outside.flux[k] / scene.scaling.size - dot(arm, unit(map.normal(at))) / dot(arm, arm),
        trace: ξ
          ? sum(at.map((weight, end) => weight * ξ[trace.dofs[2 * k + end]])) - Math.log(norm(arm))
          : valueAt(potential.sides[panels[k].side === 'back' ? 'front' : 'back'], facet, onFacet) -
            exactValue(point),
      };
    });
  });
  const coefficients = Float64Array.from(misses, ({ flux }) => flux);
  const traces = misses.map((miss) => miss.trace);
  return {
    V: singleLayerNorm({ ...lagrangeFunctions(geometry, panels, 3), coefficients }, panels),
    W: singleLayerNorm(curlFunctions(geometry, panels, 3, traces), panels),
  };
}

/** Each level's estimator and errors, from `count` squares each way. */
export function layerRun(speed, exterior, triangles, { refine = undefined, count = 2 } = {}) {
  return levelsOf(
    layerCase(speed, { exterior }, count),
    triangles,
    (level) => {
      const errors = { ...errorsInside(level, speed), ...errorsOutside(level) };
      const total = errors.energy + errors.V + (level.outside.ownTrace ? errors.W : 0);
      return { N: level.N, η: level.η, C: level.output, ...errors, total };
    },
    refine,
  );
}
