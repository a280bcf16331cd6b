/** Residual estimators, and the refinement that they and the change under halving drive. */
import { describe, expect, it } from 'vitest';
import { lazy, sum } from '../../src-core/algebra/collections';
import { refineUniformly } from '../../src-core/mesh/refine';
import { PLANAR_CASES } from '../support/exact-cases';
import { IN_FULL, run } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { twoBodies } from '../support/manufactured';
import { lacksGmsh } from '../support/programs';
import {
  body,
  capacitance,
  circle,
  dielectric,
  ellipse,
  held,
  planar,
  PLANAR_FLOOR,
  relativeError,
  solve,
  spatial,
  sphere,
  substance,
  supplied,
  transport,
} from '../support/projects';
import { FICHERA, L_SHAPE, passesOf } from '../support/singular-cases';

describe('residual estimators fall as the error in energy does', () => {
  const magnetic = (space, shape, material, fluxDensity) => ({
    ...transport([substance('a', shape, material)], [], [], { space }),
    physics: { type: 'magnetostatics', background: { fluxDensity }, conditions: [] },
  });
  const MODELS = {
    'jumps, a source and given values': [twoBodies(), {}],
    'a reaction, and a law on the surface': [
      transport(
        [substance('a', ellipse([2, 1]), { diffusion: '2 + x / 2', reaction: 1, source: 'y' })],
        [supplied('a', 'x - u')],
        [],
      ),
      {},
    ],
    'boundary elements with a source': [
      transport(
        [substance('a', ellipse([2, 1], [0, 3]), { diffusion: 3, source: 1 })],
        [supplied('a', '-u')],
        [],
      ),
      { interior: 'bem' },
    ],
    'conductors over a ground plane': [
      planar(
        [body('a', circle(1, [0, 3])), body('b', circle(1, [3, 2])), dielectric('c', circle(1, [-3, 2]), 4)],
        [held('a'), held('b', 2)],
        [capacitance],
        { physics: PLANAR_FLOOR },
      ),
      {},
    ],
    'a saturating body round an axis': [
      magnetic('axisymmetric', ellipse([1, 2]), { bh: 'mu0 * (H + 1e5 * tanh(H / 1e5))' }, [0, 0.2]),
      {},
    ],
    'a magnet': [
      magnetic('planar', ellipse([2, 1]), { permeability: 2, remanence: [1, 0.5] }, [0, 0.2]),
      { interior: 'fem' },
    ],
  };

  /** The least order of convergence of any load case, from one mesh to its half. */
  function rateOf(project, method, coarser = refineUniformly) {
    const [coarse, fine] = [coarser, (mesh) => refineUniformly(coarser(mesh))].map((refine) =>
      run({ ...project, method }, { refine })
        .estimators()
        .map(({ facets, cells }) => Math.sqrt(sum(facets) + sum(cells))),
    );
    return Math.min(...coarse.map((own, k) => Math.log2(own / fine[k])));
  }

  it.each(Object.entries(MODELS))('with %s', (_, [project, method]) => {
    for (const order of [1, 2])
      expect(rateOf(project, { ...method, order }), `order ${order}`).toBeGreaterThan(order - 0.15);
  });

  it.skipIf(lacksGmsh()).each(['bem', 'fem'])('in space, with %s', (interior) => {
    const project = spatial([dielectric('a', sphere(1), 4)], [], [], {
      physics: { background: { field: [0, 0, 1] } },
    });
    expect(rateOf(project, { interior, order: 1 }, (mesh) => mesh)).toBeGreaterThan(0.75);
  });
});

/** Of the error in H¹, against the unknowns. */
const rateBetween = (from, to) =>
  Math.log(from.H1.error / to.H1.error) / Math.log(to.unknowns / from.unknowns);
const rateOfLast = (passes) => rateBetween(passes.at(-3), passes.at(-1));

function expectEstimatesNearErrors(passes, ...names) {
  for (const pass of passes)
    for (const name of names) {
      const ratio = pass[name].estimate / pass[name].error;
      expect(ratio, `${name} with ${pass.unknowns} unknowns`).toBeGreaterThanOrEqual(0.5);
      expect(ratio, `${name} with ${pass.unknowns} unknowns`).toBeLessThanOrEqual(5);
    }
}

describe('on the L-shape', () => {
  const passesBy = (refinement, order, most) =>
    passesOf(L_SHAPE, { interior: 'fem', order, refinement }, 1e-8, most);

  it.each(IN_FULL ? [1, 2] : [2])('halving everything gives the rate ⅓ at order %i', (order) => {
    const passes = passesBy('uniform', order, 5000);
    expect(Math.abs(rateOfLast(passes) - 1 / 3)).toBeLessThan(0.04);
    expectEstimatesNearErrors(passes, 'I', 'u');
  });

  it.each([1, 2])(
    'residuals restore the optimal rate at order %i, from a mesh that is not graded',
    (order) => {
      const passes = passesBy('residual', order, IN_FULL ? 40_000 : 4000 * order);
      expect(rateOfLast(passes)).toBeGreaterThan(0.45 * order);
      expectEstimatesNearErrors(passes, 'I', 'u');
      const { mesh, cells, facets } = passes.at(-1).marked;
      expect([cells.length, facets.length]).toEqual([mesh.cells.length, mesh.facets.length]);
      expect(sum(cells) + sum(facets)).toBeCloseTo(1, 6);
    },
  );

  it.runIf(IN_FULL)('the default has nearly that rate, since a study grades the corner first', async () => {
    const runs = [];
    for (const accuracy of [1e-3, 1e-6]) {
      const { outputs, solver } = await solve({
        ...L_SHAPE.project,
        accuracy,
        method: { interior: 'fem', order: 2 },
      });
      const [I, u] = ['I', 'u'].map((name) => ({
        estimate: outputs[name].errorEstimate,
        error: relativeError(outputs[name].value, L_SHAPE.exact[name]),
      }));
      runs.push({ unknowns: solver.unknowns, I, u, H1: { error: outputs.H1.value } });
    }
    expect(rateBetween(runs[0], runs[1])).toBeGreaterThan(0.9);
    expectEstimatesNearErrors(runs, 'I', 'u');
  });
});

describe.skipIf(lacksGmsh())('on the Fichera corner', () => {
  const most = IN_FULL ? 70_000 : 10_000;
  const passesBy = (refinement) => passesOf(FICHERA, { interior: 'fem', order: 2, refinement }, 1e-3, most);
  const uniform = lazy(() => passesBy('uniform'));

  it.each(IN_FULL ? ['residual', 'two-level'] : ['residual'])(
    '%s refinement beats halving everything',
    { timeout: 600_000 },
    (refinement) => {
      const passes = passesBy(refinement);
      const [adapted, halved] = [passes.at(-1), uniform().at(-1)];
      // Halving lowers this error as N^(−4/9) in the limit.
      const halvedAlike = halved.I.error * (halved.unknowns / adapted.unknowns) ** (4 / 9);
      expect(adapted.I.error).toBeLessThan(halvedAlike / 2);
      expectEstimatesNearErrors(passes, 'I');
    },
  );
});

describe('with residuals, error estimates hold', () => {
  const cases = Object.entries(PLANAR_CASES).filter(
    ([name]) => IN_FULL || /^coplanar strips$|quarter of coupled|dielectric ellipse/.test(name),
  );
  it.each(cases)('%s', (_, { project, exact, finest = 1e-5 }) =>
    expectHonest(
      { project: { ...project, method: { ...project.method, refinement: 'residual' } }, exact },
      finest,
    ),
  );

  it('or they are refused, where cells do not share their sides', () =>
    expect(solve(twoBodies({ method: { interior: 'ldg', refinement: 'residual' } }))).rejects.toThrow(
      /needs continuous finite elements/,
    ));
});
