/** Hsiao, Steinbach and Wendland's domain decomposition by boundary integrals. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { largest, range, smallest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { ritzValues, scatteredVector } from '../../src-core/algebra/spectrum';
import { inner } from '../../src-core/algebra/vectors';
import { blockOf, steklovOf } from '../../src-core/coupling/assembled';
import { compressedParts, CoupledSystem, schemeFor } from '../../src-core/coupling/iterative';
import { hypersingularInverse, onFreeUnknowns } from '../../src-core/coupling/substructuring';
import { dot, norm } from '../../src-core/geometry/vec3';
import { toProject } from '../../src-core/meshing/scene';
import { coupledProblem } from '../../src-core/physics/scalar/linear-solver';
import { valueAt } from '../../src-core/spaces/broken-function';
import { nodePositions, shapeValues } from '../../src-core/spaces/lagrange';
import { gaussRule } from '../../src-core/spaces/quadrature';
import {
  expectNear,
  expectRates,
  functionOf,
  normalSlope,
  overFacets,
  ratesOf,
  run,
  setUp,
  withAssembled,
} from '../support/experiments';
import { given, rectangle, substance, supplied, transport, uAt } from '../support/projects';

const bounded = (size, method) => ({
  physics: { exterior: false },
  mesh: { size },
  method: { interior: 'bem', order: 1, tolerance: 1e-10, ...method },
});

/** Over the boundary of each part. */
function traceError(solved, formula) {
  const { value } = functionOf(formula);
  const sides = ({ back, front }) => Number(back >= 0) + Number(front >= 0);
  return Math.sqrt(
    overFacets(
      solved,
      ({ facet, at, point, face }) =>
        sides(face) * (valueAt(solved.potential.trace, facet, at) - value(point)) ** 2,
    ),
  );
}

const crossing = (J) =>
  `(cos(4 * x) + sin(4 * x) / (x > 0 ? ${J} : 1)) * (cosh(4 * y) + sinh(4 * y) / (y > 0 ? ${J} : 1))`;

function quadrants(n, J, method = {}, { exact = crossing(J), source = 0, first = {} } = {}) {
  const bodies = [
    [1, 1],
    [0, 1],
    [0, 0],
    [1, 0],
  ].map(([i, j], k) =>
    substance(
      `q${k}`,
      rectangle([(i - 1) / 4, (j - 1) / 4], [i / 4, j / 4]),
      { diffusion: J ** (i + j), source },
      k ? {} : first,
    ),
  );
  return transport(
    bodies,
    [
      given(
        bodies.map(({ name }) => name),
        exact,
      ),
    ],
    [uAt([[0, 0]])],
    bounded(0.25 / n, method),
  );
}

describe('four materials with a cross point', () => {
  it.each([
    [8, 1.813e-3, 0.999454, 2.93],
    [16, 4.474e-4, 0.999865, 3.15],
    [64, 2.771e-5, 0.999992, 3.39],
  ])('have the known error and condition number at n = %i', (n, error, middle, κ) => {
    const solved = run(quadrants(n, 100));
    expectNear(traceError(solved, crossing(100)), error, 0.01);
    expect(Math.abs(solved.outputs.u[0] - middle)).toBeLessThan(1e-5);
    const spectrum = withAssembled(solved, (assembled) =>
      ritzValues(
        onFreeUnknowns(assembled),
        scatteredVector(assembled.system.size).fill(0, 0, assembled.free[0]),
        60,
        hypersingularInverse(assembled),
      ),
    ).map(({ re }) => re);
    expectNear(largest(spectrum) / smallest(spectrum), κ, 0.01);
  });

  it.each([1, 100, 1e4])('take at most 15 steps on the skeleton at a contrast of %i', (J) => {
    for (const n of [8, 16, 32, 64])
      expect(run(quadrants(n, J, { solver: 'schur' }), { reduction: 1e-8 }).iterations).toBeLessThanOrEqual(
        15,
      );
  });

  it.each([
    { solver: 'schur' },
    { solver: 'krylov' },
    { solver: 'bramble-pasciak' },
    { solver: 'bramble-pasciak', preconditioner: 'shift' },
  ])('are solved alike by %j', (method) => {
    const [direct, iterated] = [{}, method].map((own) => run(quadrants(16, 100, own)));
    expect(iterated.converged && iterated.iterations).toBeGreaterThan(1);
    iterated.potential.trace.values.forEach((value, k) =>
      expect(Math.abs(value - direct.potential.trace.values[k])).toBeLessThan(1e-6),
    );
  });

  it("give a symmetric, positive definite matrix under Bramble and Pasciak's transformation", () => {
    const { problem, discretisation } = setUp(quadrants(4, 100));
    const matrix = withResources((resources) => {
      const coupled = coupledProblem(problem, discretisation, 1e-10);
      const volume = coupled.assemble(coupled.mediumOf, resources);
      const system = new CoupledSystem(
        coupled,
        volume,
        compressedParts(coupled, volume, { preconditioner: 'shift', onProgress() {} }, resources),
      );
      const free = range(system.length).slice(coupled.unknowns.fixed.length);
      const columns = schemeFor(system, 'bramble-pasciak', resources).matrix(
        free.map((dof) => new Float64Array(2 * system.length).fill(1, dof, dof + 1)),
      );
      return new Matrix(columns.map((column) => free.map((dof) => column[dof])));
    });
    expect(Matrix.sub(matrix, matrix.transpose()).norm() / matrix.norm()).toBeLessThan(1e-10);
    expect(new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose())).isPositiveDefinite()).toBe(true);
  });

  it.each([
    ['finite elements in one', 100, { first: { method: { interior: 'fem' } } }],
    ['a source', 1, { exact: 'x^2 + y^2', source: -4 }],
  ])('keep the second order with %s', (_, J, more) => {
    const errors = [8, 16, 32].map((n) =>
      traceError(run(quadrants(n, J, {}, more)), more.exact ?? crossing(J)),
    );
    expect(smallest(ratesOf(errors))).toBeGreaterThanOrEqual(1.8);
  });
});

const LOGARITHM = '-log((x - 0.3)^2 + (y + 0.3)^2) / 2';
const OUTLINE = [
  [-1, -1],
  [0, -1],
  [0, 0],
  [1, 0],
  [1, 1],
  [-1, 1],
].map((point) => point.map((part) => part / 4));

/** With M equal elements; the top is given its values, and the rest its flux. */
function ell(M, method) {
  const shape = substance(
    'a',
    { type: 'polygon', points: OUTLINE },
    {},
    { patches: [{ name: 'top', shape: { type: 'segment', from: OUTLINE[4], to: OUTLINE[5] } }] },
  );
  return transport(
    [shape],
    [supplied('a', normalSlope(LOGARITHM)), given('a.top', LOGARITHM)],
    [],
    bounded(2 / M, method),
  );
}

const SPACES = [
  ['halved', 1, (M) => 2 * M],
  ['discontinuous', 2, (M) => 2 * M],
  ['dual', 1, (M) => M + 6],
];

/** Its matrix by rows, with the vector that alternates from node to node. */
function steklovMatrix(method, change = {}) {
  const { problem, discretisation, scene } = setUp(ell(32, method));
  const { unknowns, layout } = discretisation;
  return withResources((resources) => {
    const subdomain = { ...coupledProblem(problem, discretisation, 1e-10).subdomains[0], ...change };
    const { matrix, dofs } = blockOf(subdomain, steklovOf(subdomain, resources), unknowns, resources);
    const signs = new Map(
      layout.mesh.points.map((point, vertex) => [
        unknowns.dofOf[vertex],
        (-1) ** Math.round(16 * dot(toProject(scene.scaling, point), [1, 1, 0])),
      ]),
    );
    const alternating = Float64Array.from(dofs, (dof) => signs.get(dof));
    return {
      rows: new Matrix(range(dofs.length).map((row) => matrix.row(row))),
      energy: inner(alternating, matrix.apply(alternating)),
    };
  });
}

const asymmetryOf = ({ rows }) => Matrix.sub(rows, rows.transpose()).norm() / rows.norm();

describe('the forms of the Steklov-Poincaré operator on an L', () => {
  const errorsBy = (method) => [32, 64, 128].map((M) => traceError(run(ell(M, method)), LOGARITHM));

  it.each([{}, ...SPACES.map(([fluxSpace]) => ({ steklov: 'non-symmetric', fluxSpace }))])(
    'converge at the second order: %j',
    (method) => {
      const errors = errorsBy(method);
      expect(smallest(ratesOf(errors))).toBeGreaterThanOrEqual(1.9);
      expectNear(errors[2], method.steklov ? 7.74e-5 : 7.88e-5, 0.1);
    },
  );

  it.each(SPACES)(
    'give the flux of an exact trace in the space "%s" at order %i',
    (fluxSpace, order, sizeOf) => {
      const exact = functionOf(LOGARITHM);
      const errors = [32, 64, 128].map((M) => {
        const { problem, discretisation, scene, size } = setUp(
          ell(M, { steklov: 'non-symmetric', fluxSpace }),
        );
        const [subdomain] = coupledProblem(problem, discretisation, 1e-10).subdomains;
        const { panels, integrals, flux, trace } = subdomain.operators;
        const pointAt = (panel, at) => toProject(scene.scaling, integrals.mapOf(panel).at(at));
        const values = Float64Array.from(
          panels.flatMap((_, panel) => nodePositions(2, 4).map((at) => exact.value(pointAt(panel, at)))),
        );
        const found = withResources((resources) =>
          steklovOf({ ...subdomain, offset: { degree: 4, values } }, resources).flux(
            new Float64Array(trace.size),
            true,
          ),
        );
        expect(flux.size).toBe(sizeOf(M));
        let square = 0;
        for (const panel of panels.keys()) {
          for (const { at, weight } of gaussRule(4)) {
            const [shapes, normal] = [shapeValues(flux.degree, at), integrals.mapOf(panel).normal(at)];
            const own =
              inner(
                shapes,
                shapes.map((_, k) => found[flux.dofs[panel * shapes.length + k]]),
              ) / size;
            square +=
              weight *
              size *
              norm(normal) *
              (own - dot(exact.gradient(pointAt(panel, at)), normal) / norm(normal)) ** 2;
          }
        }
        return Math.sqrt(square);
      });
      expectRates(errors, order, 0.15);
    },
  );

  it('see the alternating trace with each richer flux space, and not with constants on the same mesh', () => {
    const { energy } = steklovMatrix({});
    for (const [fluxSpace] of SPACES)
      expect(steklovMatrix({ steklov: 'non-symmetric', fluxSpace }).energy).toBeGreaterThanOrEqual(
        0.9 * energy,
      );
    expect(Math.abs(steklovMatrix({}, { coupling: 'johnson-nedelec' }).energy)).toBeLessThan(1e-10 * energy);
  });

  it('are symmetric in the hybrid form, which converges, and not in the non-symmetric one', () => {
    expect(asymmetryOf(steklovMatrix({ steklov: 'hybrid' }))).toBeLessThan(1e-12);
    expect(asymmetryOf(steklovMatrix({ steklov: 'non-symmetric' }))).toBeGreaterThan(1e-4);
    expect(smallest(ratesOf(errorsBy({ steklov: 'hybrid' })))).toBeGreaterThanOrEqual(1.1);
  });
});
