/** Ganesh and Steinbach's boundary elements with a nonlinear flux law, against their example. */
import { describe, expect, it, vi } from 'vitest';
import { largest, range, smallest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { ritzValues, scatteredVector } from '../../src-core/algebra/spectrum';
import { assembledSolver } from '../../src-core/coupling/assembled';
import { onFreeUnknowns, singleLayerInverse } from '../../src-core/coupling/substructuring';
import { refineUniformly } from '../../src-core/mesh/refine';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { toProject } from '../../src-core/meshing/scene';
import { native } from '../../src-core/native/addon';
import { contributorsOf, coupledProblem } from '../../src-core/physics/scalar/linear-solver';
import { gathered, valueAt } from '../../src-core/spaces/broken-function';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { assembleVolume } from '../../src-core/volume/assemble';
import {
  expectNear,
  functionOf,
  IN_FULL,
  normalSlope,
  overFacets,
  ratesOf,
  run,
  setUp,
} from '../support/experiments';
import { body, box, circle, solve, sphere, substance, supplied, transport, uAt } from '../support/projects';

const EXACT = '(-log((x - 0.3)^2 + (y + 0.3)^2) / 2)';
const ELL = {
  type: 'polygon',
  points: [
    [0, 0],
    [0.25, 0],
    [0.25, 0.25],
    [-0.25, 0.25],
    [-0.25, -0.25],
    [0, -0.25],
  ],
};

const radiating = (shape, law, size, method, more = {}) =>
  transport([substance('a', shape)], [supplied('a', law)], [], {
    physics: { exterior: false, firstGuess: 1 },
    mesh: { size },
    method: { interior: 'bem', order: 1, tolerance: 1e-8, ...method },
    ...more,
  });
const ell = (N, method = {}) => radiating(ELL, `${normalSlope(EXACT)} + ${EXACT}^4 - u^4`, 2 / N, method);

function errorOf(solved) {
  const { value } = functionOf(EXACT);
  return Math.sqrt(
    overFacets(
      solved,
      ({ facet, at, point }) => (valueAt(solved.potential.trace, facet, at) - value(point)) ** 2,
    ),
  );
}

/** N, and the paper's errors of the direct and the indirect form. */
const TABLE = [
  [32, 1.35e-3, 2.1e-3],
  [64, 2.87e-4, 8.15e-4],
  [128, 6.43e-5, 3.56e-4],
  [256, 1.5e-5, 1.6e-4],
  [512, 3.61e-6, 7.23e-5],
];

describe('a fourth-power law on an L', () => {
  it.each(TABLE)(
    "has the paper's errors on %i elements, in at most 6 steps and one to correct",
    (N, ofDirect, ofIndirect) => {
      const [direct, indirect, corrected] = ['symmetric', 'indirect', 'indirect-corrected'].map((steklov) =>
        run(ell(N, { steklov })),
      );
      expect(direct.mesh.facets).toHaveLength(N);
      expectNear(errorOf(direct), ofDirect, 0.01);
      expectNear(errorOf(indirect), ofIndirect, 0.01);
      expectNear(errorOf(corrected), errorOf(direct), 0.01);
      expect(Math.max(direct.newtonSteps, indirect.newtonSteps)).toBeLessThanOrEqual(6);
      expect(corrected.newtonSteps).toBe(indirect.newtonSteps + 1);
    },
  );

  it('has the reduced order of the indirect form', () => {
    const [coarse, fine] = [128, 512].map((N) => errorOf(run(ell(N, { steklov: 'indirect' }))));
    expect(Math.abs(Math.log2(coarse / fine) / 2 - 1.15)).toBeLessThan(0.05);
  });

  it.each([32, 256])(
    "has the residuals of Newton's method on %i elements, and assembles its operators once",
    (N) => {
      const set = setUp(ell(N));
      const { physics, discretisation } = set;
      const assemble = vi.spyOn(native(), 'assemble');
      const iterates = [new Float64Array(N).fill(1)];
      const options = {
        solver: 'direct',
        tolerance: 1e-8,
        singular: new Set(),
        admit() {},
        onProgress() {},
        onStep: (unknowns) => iterates.push(unknowns),
      };
      iterates.push(physics.solveOn(discretisation, options).solution.state.unknowns);
      expect(assemble).toHaveBeenCalledTimes(3);
      assemble.mockRestore();
      const traces = iterates.map((unknowns) => gathered(1, discretisation.facetDofs, unknowns));
      const residuals = range(5).map((k) =>
        Math.sqrt(
          overFacets(set, ({ facet, at }) => {
            const [before, after] = [k, k + 1].map((step) => valueAt(traces[step], facet, at));
            return (4 * before ** 3 * (before - after) + after ** 4 - before ** 4) ** 2;
          }),
        ),
      );
      [0.54, 0.095, 5.2e-3, 1.9e-5].forEach((wanted, k) => expectNear(residuals[k], wanted, 0.1));
      expect(residuals[4]).toBeLessThan(1e-8);
    },
  );

  it.each(['symmetric', 'indirect'])('takes as many iterations on any mesh in the %s form', (steklov) => {
    const [coarse, fine] = [64, IN_FULL ? 1024 : 256].map((N) =>
      run(ell(N, { steklov, preconditioner: 'single-layer' }), { reduction: 1e-8 }),
    );
    expect([coarse.converged, fine.converged]).toEqual([true, true]);
    expect(coarse.iterations).toBeGreaterThan(0);
    expect(fine.iterations).toBeLessThanOrEqual(coarse.iterations + 3);
  });

  it.each([32, 256])('has a condition number under 6.5 on %i elements', (N) => {
    const { problem, discretisation, state } = run(ell(N));
    withResources((resources) => {
      const inspect = (assembled) => {
        const spectrum = ritzValues(
          onFreeUnknowns(assembled),
          scatteredVector(N),
          32,
          singleLayerInverse(assembled),
        ).map(({ re }) => re);
        expect(largest(spectrum) / smallest(spectrum)).toBeLessThanOrEqual(6.5);
        return (solution) => ({ solution, iterations: 0, converged: true });
      };
      const coupled = coupledProblem(problem, discretisation, 1e-8);
      const volume = assembleVolume(
        contributorsOf(discretisation),
        discretisation.unknowns,
        coupled.mediumOf,
        resources,
        state.unknowns,
      );
      assembledSolver(coupled, inspect, resources, { admit() {}, onProgress() {} })(volume, resources);
    });
    expect.assertions(1);
  });
});

describe('a fourth-power law in space', () => {
  it.each(['symmetric', 'indirect-corrected'])(
    'converges at the second order on a cube, in the %s form',
    (steklov) => {
      const distance = 'sqrt((x - 0.5)^2 + (y - 0.4)^2 + (z - 0.3)^2)';
      const law = `-0.25 * (nx * (x - 0.5) + ny * (y - 0.4) + nz * (z - 0.3)) / ${distance}^3 + (0.25 / ${distance})^4 - u^4`;
      const project = radiating(
        box([-0.25, -0.25, -0.25], [0.25, 0.25, 0.25]),
        law,
        0.125,
        { steklov, tolerance: 1e-6 },
        { space: '3d' },
      );
      const errors = [(mesh) => mesh, refineUniformly].map((refine) => {
        const { mesh, scene, potential } = run(project, { refine });
        const squares = mesh.facets.flatMap(({ corners }, facet) =>
          simplexRule(3).map(({ at, weight }) => {
            const map = new SimplexMap(mesh, corners);
            const [x, y, z] = toProject(scene.scaling, map.at(at));
            return (
              weight *
              Math.hypot(...map.normal(at)) *
              (valueAt(potential.trace, facet, at) - 0.25 / Math.hypot(x - 0.5, y - 0.4, z - 0.3)) ** 2
            );
          }),
        );
        return Math.sqrt(squares.reduce((total, own) => total + own));
      });
      expect(ratesOf(errors)[0]).toBeGreaterThan(1.8);
    },
  );

  it('holds outside a ball too', async () => {
    const points = [
      [0, 0, 1],
      [0.6, 0.8, 0],
      [4, 0, 0],
    ];
    const { outputs, solver } = await solve(
      transport([body('a', sphere(1))], [supplied('a', '18 - u^4')], [uAt(points)], {
        space: '3d',
        mesh: { size: 0.15 },
        method: { order: 1 },
      }),
    );
    expectNear(solver.boundaryElements, 1300, 0.3);
    [2, 2, 0.5].forEach((exact, k) => expectNear(outputs.u.value[k], exact, 0.01));
  });
});

describe('the indirect form', () => {
  it('is refused for a body with a hole, through which a double layer carries no flux', async () => {
    const project = radiating({ type: 'difference', of: [circle(2), circle(1)] }, '1 - u^4', 0.5, {
      steklov: 'indirect',
    });
    await expect(solve(project)).rejects.toThrow(/method.steklov.*several surfaces/);
  });
});
