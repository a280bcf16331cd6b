/** Transmission problems after Führer and Praetorius (2018), on their L and Z, with a singular solution inside. */
import { groupBy, range, remembered, sum } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { dot, sub } from '../../src-core/geometry/vec3';
import { edgeKey, emptyMesh, flipped } from '../../src-core/mesh/mesh';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { AdaptiveUzawa } from '../../src-core/physics/scalar/uzawa/adaptive';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { prepare } from '../../src-core/study/run-study';
import { jump, rectangle, substance, transport } from './projects';

/** Each square is cut by both diagonals. Coordinates are in eighths. */
const quarters = ([x, y]) =>
  [
    [x - 1, y - 1],
    [x + 1, y - 1],
    [x + 1, y + 1],
    [x - 1, y + 1],
  ].map((corner, k, all) => [[x, y], corner, all[(k + 1) % 4]]);
const L = [
  [1, 1],
  [-1, 1],
  [-1, -1],
].flatMap(quarters);
const Z = [...L, quarters([1, -1])[0], quarters([1, -1])[3]];

/** The polar angle, cut where neither shape is. */
const TURN = 0.875 * Math.PI;
const angleOf = (x, y) =>
  TURN + Math.atan2(y * Math.cos(TURN) - x * Math.sin(TURN), x * Math.cos(TURN) + y * Math.sin(TURN));
const ANGLE = `(${TURN} + atan2(y * cos(${TURN}) - x * sin(${TURN}), x * cos(${TURN}) + y * sin(${TURN})))`;
const OUTSIDE = '((x + 1/8)^2 + (y - 1/8)^2)';
const SLOPE = '(4/7 * r^(-3/7))';

export const LAPLACE = { triangles: L, λ: 2 / 3, material: { diffusion: 1 }, coefficient: '1' };
export const WEAK = { ...LAPLACE, material: { diffusion: 0.1 }, coefficient: '0.1' };
export const SATURATING = {
  triangles: Z,
  λ: 4 / 7,
  material: {
    diffusion: 'gradient > 1e-8 ? 1 + tanh(gradient) / gradient : 2',
    source: `3/7 * (${SLOPE} * (1 - tanh(${SLOPE})^2) - tanh(${SLOPE})) * cos(4/7 * ${ANGLE}) / r`,
  },
  coefficient: `(1 + tanh(${SLOPE}) / ${SLOPE})`,
};

function meshOf(triangles, face) {
  const [mesh, numbers] = [emptyMesh(2), new Map()];
  const numberOf = ([x, y]) =>
    remembered(numbers, `${x} ${y}`, () => mesh.points.push([x / 8, y / 8, 0]) - 1);
  mesh.cells = triangles.map((corners) => ({ corners: corners.map(numberOf), tag: 0 }));
  const sides = mesh.cells.flatMap(({ corners }) => range(3).map((k) => [corners[k], corners[(k + 1) % 3]]));
  mesh.faces = [{ back: face.back, front: face.front, names: face.names }];
  mesh.facets = [...groupBy(sides, ([a, b]) => edgeKey(a, b)).values()]
    .filter((uses) => uses.length === 1)
    .map(([ends]) => ({ corners: face.back === 0 ? ends : flipped(ends), tag: 0 }));
  return mesh;
}

/**
 * u = r^λ cos λt inside, and ln|x − (−⅛, ⅛)| outside. The paper's α and ε hold at its own scale, so the body is drawn as
 * a square that makes the solver's unit 1, and is then given the paper's mesh. As there, a net flux may reach infinity.
 */
export function transmission({ triangles, λ, material, coefficient }, method) {
  const inside = `${λ} * r^(${λ - 1}) * (nx * cos(${λ - 1} * ${ANGLE}) - ny * sin(${λ - 1} * ${ANGLE}))`;
  const condition = jump(
    'body',
    `r^${λ} * cos(${λ} * ${ANGLE}) - log(${OUTSIDE}) / 2`,
    `${coefficient} * ${inside} - (nx * (x + 1/8) + ny * (y - 1/8)) / ${OUTSIDE}`,
  );
  const half = 0.45 / Math.SQRT2;
  const project = transport(
    [substance('body', rectangle([-half, -half], [half, half]), material)],
    [condition],
    [],
    {
      mesh: {},
      method: { exterior: 'johnson-nedelec', solver: 'uzawa', innerProduct: 'h1', order: 1 },
    },
  );
  const { physics, mesh } = prepare(project, {});
  const problem = { ...physics.problem, refuseImbalance() {} };
  const { order = 1 } = method;
  problem.method = { ...problem.method, ...method, boundaryOrder: order - 1 };
  return { problem, mesh: meshOf(triangles, mesh.faces[mesh.facets[0].tag]), λ };
}

function errorInH1(mesh, cells, λ) {
  const terms = mesh.cells.flatMap(({ corners }, cell) => {
    const map = new SimplexMap(mesh, corners);
    const area = Math.abs(map.differential([1, 0, 0]).jacobian);
    return simplexRule(3).map(({ at, weight }) => {
      const [x, y] = map.at(at);
      const [r, t] = [Math.hypot(x, y), angleOf(x, y)];
      const slope = λ * r ** (λ - 1);
      const exact = [slope * Math.cos((λ - 1) * t), -slope * Math.sin((λ - 1) * t), 0];
      const wrong = sub(gradientAt(cells, cell, map, at), exact);
      return weight * area * (dot(wrong, wrong) + (valueAt(cells, cell, at) - r ** λ * Math.cos(λ * t)) ** 2);
    });
  });
  return Math.sqrt(sum(terms));
}

/** The steps until there are more than `most` triangles. The error is taken each time that they have grown by a tenth. */
export function adaptiveSteps({ problem, mesh, λ }, firstTolerance, most) {
  return withResources((resources) => {
    const iteration = new AdaptiveUzawa(problem, mesh, { tolerance: 1e-8, firstTolerance }, resources);
    const steps = [];
    for (let measured = 0; steps.length < 1000;) {
      const { mesh: own, flux, update, bound, diverged } = iteration.step();
      const count = own.cells.length;
      const isMeasured = count > Math.min(most, 1.1 * measured);
      if (isMeasured) measured = count;
      const error = isMeasured ? errorInH1(own, iteration.potential().cells, λ) : undefined;
      steps.push({ count, bound, error, solves: [flux.iterations, update.iterations] });
      if (count > most || diverged) break;
    }
    return steps;
  });
}

/** s of error ~ count^(−s), by least squares over the steps beyond `least`. */
export function slopeOf(steps, least) {
  const points = steps
    .filter(({ count, error }) => error && count > least)
    .map(({ count, error }) => [Math.log(count), Math.log(error)]);
  const mean = sum(points.map(([x]) => x)) / points.length;
  return -sum(points.map(([x, y]) => (x - mean) * y)) / sum(points.map(([x]) => (x - mean) ** 2));
}
