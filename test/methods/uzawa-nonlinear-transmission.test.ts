/** Führer and Praetorius (2018): the Uzawa iteration for nonlinear transmission problems, fixed and adaptive. */
import { describe, expect, it, vi } from 'vitest';
import { runStudy } from '../../src-core';
import { largest, lazy, sum } from '../../src-core/algebra/collections';
import { refineUniformly } from '../../src-core/mesh/refine';
import { native } from '../../src-core/native/addon';
import { discretise } from '../../src-core/physics/scalar/discretise';
import { solveProblem } from '../../src-core/physics/scalar/solve';
import { solveByUzawa } from '../../src-core/physics/scalar/uzawa/solve';
import { expectNear, IN_FULL } from '../support/experiments';
import { lacksGmsh } from '../support/programs';
import {
  body,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  ELL,
  farValue,
  floating,
  given,
  held,
  planar,
  potentialAt,
  rectangle,
  relativeError,
  solve,
  sphere,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';
import { adaptiveSteps, LAPLACE, SATURATING, slopeOf, transmission, WEAK } from '../support/uzawa-cases';

describe('on the L with 768 triangles', () => {
  const solvedBy = (solver, relaxation?) => {
    const { problem, mesh } = transmission(LAPLACE, { relaxation });
    const spaces = discretise(problem, { mesh: refineUniformly(refineUniformly(refineUniformly(mesh))) });
    expect(spaces.layout.mesh.cells).toHaveLength(768);
    const options = { solver, tolerance: 1e-9, singular: new Set(), admit() {}, onProgress() {} };
    return (solver === 'uzawa' ? solveByUzawa : solveProblem)(problem, spaces, options);
  };
  const contractionOf = ({ updates }) => (updates.at(-1) / updates.at(-11)) ** 0.1;

  it('contracts by 0.950 for α = 0.05, to the solution of the coupled system', () => {
    const [run, direct] = [solvedBy('uzawa', 0.05), solvedBy('direct')];
    expect(run.converged).toBe(true);
    expect(Math.abs(contractionOf(run) - 0.95)).toBeLessThanOrEqual(0.003);
    expect(relativeError([...run.state.unknowns], [...direct.state.unknowns])).toBeLessThan(1e-8);
    expect(relativeError([...run.state.fluxes[0]], [...direct.state.fluxes[0]])).toBeLessThan(1e-8);
  });

  it('grows by 1.08 for α = 0.08, and says that it diverged', () => {
    const run = solvedBy('uzawa', 0.08);
    expect(Math.abs(contractionOf(run) - 1.08)).toBeLessThanOrEqual(0.01);
    expect([run.converged, run.diverged]).toEqual([false, true]);
  });

  it('estimates an α near the limit of 2/25.99', () => {
    const { converged, relaxation } = solvedBy('uzawa');
    expect(converged).toBe(true);
    expect(relaxation).toBeGreaterThan(0.06);
    expect(relaxation).toBeLessThan(0.077);
  });
});

describe('the adaptive iteration', () => {
  const MOST = IN_FULL ? 8000 : 2500;
  const withFixedRatio = (γ, most = MOST, more = {}) =>
    adaptiveSteps(transmission(LAPLACE, { relaxation: 0.05, tightening: γ, ...more }), γ, most);
  const usual = lazy(() => withFixedRatio(0.95));

  function expectBounded(steps) {
    for (const { bound, error } of steps.filter((step) => step.error)) {
      expect(bound / error).toBeGreaterThanOrEqual(1.5);
      expect(bound / error).toBeLessThanOrEqual(10);
    }
    expect(
      largest(steps.slice(10).flatMap(({ solves }) => solves.map(({ length }) => length))),
    ).toBeLessThanOrEqual(5);
  }

  it.runIf(IN_FULL)('has the optimal rate for a γ above the contraction', () => {
    const steps = withFixedRatio(0.98);
    expect(slopeOf(steps, 400)).toBeGreaterThanOrEqual(0.45);
    expectBounded(steps);
  });

  it('loses that rate for a γ below the contraction', () => {
    const steps = withFixedRatio(0.85);
    expect(slopeOf(steps, 400)).toBeLessThanOrEqual(0.33);
    expectBounded(steps);
  });

  it('tunes γ to a good rate, in fewer steps', () => {
    const steps = adaptiveSteps(transmission(LAPLACE, { relaxation: 0.05 }), 1, MOST);
    expect(slopeOf(steps, 400)).toBeGreaterThanOrEqual(0.4);
    expect(steps.length).toBeLessThan(usual().length);
    expectBounded(usual());
  });

  it('solves a saturating law without its derivative, and factorises nothing coupled', () => {
    const own = transmission(SATURATING, { relaxation: 0.07 });
    const { law, ...medium } = own.problem.regions.get(0);
    const at = (...state) => ({ ...law.at(...state), byValue: NaN, bySlope: NaN });
    own.problem.regions = new Map([...own.problem.regions, [0, { ...medium, law: { ...law, at } }]]);
    const coupled = [
      vi.spyOn(native().DenseMatrix.prototype, 'addBlock'),
      vi.spyOn(native().DenseMatrix.prototype, 'addProduct'),
      vi.spyOn(native().SparseCholesky.prototype, 'schurComplement'),
    ];
    expect(slopeOf(adaptiveSteps(own, 5, MOST), 400)).toBeGreaterThanOrEqual(0.4);
    expect(coupled.flatMap(({ mock }) => mock.calls)).toEqual([]);
    vi.restoreAllMocks();
  });

  it.runIf(IN_FULL)('has the rate of order 2 with a tenth of the coefficient', { timeout: 600_000 }, () => {
    const steps = adaptiveSteps(transmission(WEAK, { relaxation: 0.07, order: 2 }), 1, 5000);
    expect(slopeOf(steps, steps.at(-1).count / 10)).toBeGreaterThanOrEqual(0.85);
  });

  it('takes about as many preconditioned steps on any mesh, to the same error', () => {
    const most = IN_FULL ? 20_000 : MOST;
    const [steps, direct] = [
      withFixedRatio(0.95, most, { preconditioner: 'multilevel' }),
      IN_FULL ? withFixedRatio(0.95, most) : usual(),
    ];
    const meanNear = (count, loop) => {
      const near = steps
        .filter((step) => Math.abs(Math.log(step.count / count)) < 0.4)
        .flatMap(({ solves }) => solves[loop]);
      return sum(near) / near.length;
    };
    for (const loop of [0, 1]) {
      expect(meanNear(1000, loop)).toBeGreaterThan(2);
      expect(meanNear(most, loop)).toBeLessThanOrEqual(2 * meanNear(1000, loop));
    }
    expectNear(steps.at(-1).error, direct.at(-1).error, 0.2);
  });
});

const IRON = { bh: 'mu0 * (H + 1e5 * tanh(H / 1e5))' };
const magnetic = (space, bodies, fluxDensity, point, conditions = []) => ({
  format: 'outfield',
  version: 1,
  space,
  bodies,
  physics: { type: 'magnetostatics', background: { fluxDensity }, conditions },
  outputs: [{ name: 'B', type: 'probe', field: 'fluxDensity', points: [point] }],
});
const ROD = magnetic('planar', [substance('rod', circle(0.2), IRON)], [0.2, 0], [0.05, 0.02]);
const BALL = magnetic('3d', [substance('ball', sphere(0.2), IRON)], [0, 0, 0.2], [0.05, 0.02, 0]);
const SWELLING = transport(
  [substance('a', ELL, { diffusion: '1 + 3 * gradient^2', source: '4 * x', reaction: 2 })],
  [],
  [uAt([[0.5, 0.5]]), farValue],
);

const HEATED = transport(
  [substance('a', rectangle([-1, -1], [1, 1]), { diffusion: 2, source: 'x' })],
  [],
  [uAt([[0.5, 0.3]])],
);

describe('from a project', () => {
  const MODELS = {
    'a saturating rod': ROD,
    'a saturating ball, round its axis': magnetic(
      'axisymmetric',
      [substance('ball', circle(0.2), IRON)],
      [0, 0.2],
      [0.05, 0.02],
    ),
    'a law that stiffens, with u floating far away': SWELLING,
    'a law on a surface, and no exterior': transport(
      [substance('a', rectangle([0, 0], [2, 1]), { diffusion: 40, source: 100 })],
      [supplied('a', '-u - u^3')],
      [uAt([[0.5, 0.5]])],
      { physics: { exterior: false } },
    ),
    'held and floating conductors': planar(
      [
        dielectric('coat', circle(2), 4),
        body('a', circle(1)),
        body('b', circle(0.5, [4, 0])),
        body('c', circle(0.5, [0, 4])),
      ],
      [held('a'), held('b', 0), floating('c', 1e-11)],
      [capacitance, chargeOn('a'), potentialAt([[0, 4]])],
    ),
  };

  async function expectSameAsDirect(project, method) {
    const by = (solver) => solve({ ...project, mesh: {}, method: { ...method, interior: 'fem', solver } });
    const [found, direct] = [await by('uzawa'), await by('direct')];
    expect([found.status, found.solver.newtonSteps]).toEqual(['solved', undefined]);
    for (const [name, { value }] of Object.entries(direct.outputs))
      expect(relativeError(found.outputs[name].value, value), name).toBeLessThan(1e-6);
  }

  it.each(Object.entries(MODELS))('gives the direct solution for %s', async (_, project) => {
    await expectSameAsDirect(project, { order: 1 });
    await expectSameAsDirect(project, { order: 2 });
  });

  it.skipIf(lacksGmsh())('gives it in space', async () => {
    await expectSameAsDirect(BALL, { order: 1, exterior: 'johnson-nedelec' });
    await expectSameAsDirect(BALL, { order: 2 });
  });

  it.each([{ tightening: 0.8 }, ...(IN_FULL ? [{ solver: 'uzawa' }, { preconditioner: 'multilevel' }] : [])])(
    'builds the mesh for an accuracy with %o',
    async (method) => {
      const reference = await solve({ ...HEATED, accuracy: 1e-5 });
      const { results, solution } = await runStudy({
        ...HEATED,
        accuracy: 2e-3,
        method: { ...method, order: 1 },
      });
      const { value, errorEstimate } = results.outputs.u;
      expect([results.status, results.solver.method.solver]).toEqual(['solved', 'uzawa']);
      expect(relativeError(value, reference.outputs.u.value)).toBeLessThanOrEqual(errorEstimate);
      expect(solution.passes.length).toBeGreaterThan(results.solver.passes + 1);
    },
  );

  it('gives no result where a given α diverges', async () => {
    const { status, outputs, solver } = await solve({
      ...ROD,
      accuracy: 0.01,
      method: { solver: 'uzawa', relaxation: 1.9 },
    });
    expect([status, outputs, solver.diverged]).toEqual(['not-converged', {}, true]);
  });

  it('says so where a contrast makes it too slow', async () => {
    const steel = { ...ROD, bodies: [substance('rod', circle(0.2), { permeability: 1e5 })] };
    const { status, warnings } = await solve({ ...steel, mesh: {}, method: { solver: 'uzawa' } });
    expect(status).toBe('not-converged');
    expect(warnings.join()).toMatch(/contrast/);
  });

  const obstacle = transport(
    [substance('a', circle(1)), body('b', circle(1, [3, 0]))],
    [given('a', 'x'), supplied('b', 0)],
    [],
  );
  it.each([
    [
      { ...SWELLING, ...within(circle(4)), method: { solver: 'uzawa', exterior: 'dtn' } },
      /needs the exterior/,
    ],
    [{ ...SWELLING, method: { solver: 'uzawa', interior: 'ldg' } }, /continuous finite elements/],
    [{ ...SWELLING, method: { solver: 'direct', innerProduct: 'h1' } }, /the solver is not "uzawa"/],
    [{ ...SWELLING, method: { tightening: 0.9, refinement: 'uniform' } }, /for the adaptive iteration/],
    [{ ...SWELLING, mesh: {}, method: { preconditioner: 'multilevel' } }, /without an "accuracy"/],
    [{ ...obstacle, method: { solver: 'uzawa' } }, /needs cells beside each surface/],
  ])('refuses what cannot work, with its reason: %#', (project, reason) =>
    expect(solve(project)).rejects.toThrow(reason),
  );
});
