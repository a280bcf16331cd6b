import { describe, expect, it } from 'vitest';
import { largest, range } from '../../src-core/algebra/collections';
import { levelsOf } from '../../src-core/algebra/levels';
import { placeOf } from '../../src-core/algebra/pattern';
import { withResources } from '../../src-core/algebra/resources';
import { inner } from '../../src-core/algebra/vectors';
import { GroupFactors, Ordering } from '../../src-core/coupling/species/ordering';
import { speciesSolver } from '../../src-core/coupling/species/solver';
import { native } from '../../src-core/native/addon';
import { gridSystem, productOf } from '../support/species-systems';

const METHODS = [
  { solver: 'direct' },
  { solver: 'krylov' },
  ...['gcg-ls', 'cgn'].flatMap((solver) =>
    ['symmetric-part', 'diffusion', 'mean-flow'].map((preconditioner) => ({ solver, preconditioner })),
  ),
];

const irregular = ({ size, species }, scales = [], phase = 0) =>
  new Float64Array(size * species.length).map((_, k) => {
    const s = Math.floor(k / size);
    return species[s].fixed[k % size] ? 0 : (scales[s] ?? 1) * (1.5 + Math.sin(k * k + phase));
  });

/** The worst of the species' relative errors. */
function errorOf({ size, species }, found, exact) {
  const most = (values, s) => largest(values.subarray(s * size, (s + 1) * size).map(Math.abs));
  const errors = found.map((value, k) => value - exact[k]);
  return largest(species.map((_, s) => most(errors, s) / most(exact, s)));
}

const solved = (system, method, rhs) =>
  withResources(({ own }) => own(speciesSolver(system, { admit() {}, ...method })).solve(system, rhs, 1e-12));

function expectSolves(system, method, exact = irregular(system), error = 1e-8) {
  const { solution, converged } = solved(system, method, productOf(system, exact));
  expect(converged).toBe(true);
  expect(errorOf(system, solution, exact)).toBeLessThan(error);
}

/** Not symmetric, and on the grid's last row in falling order. */
function withExterior(system, n, skew = 0.02) {
  const dofs = Int32Array.from(range(n + 1), (k) => system.size - 1 - k);
  const matrix = new (native().DenseMatrix)(n + 1, n + 1);
  dofs.forEach((_, i) =>
    matrix.addToRow(
      i,
      1,
      Float64Array.from(dofs, (__, j) => (i === j ? 1 : (i < j ? skew : -0.2) / (i - j) ** 2)),
    ),
  );
  return { ...system, exterior: { matrix, dofs, symmetric: false } };
}

const MIXED = [{ b: 3, c: 1 }, { b: -2 }, { c: 4, closed: true }, { b: 1 }];
const LINKS = [
  [0, 1, 3],
  [1, 0, -2],
  [1, 1, 5],
  [2, 1, -4],
  [3, 2, 2],
  [3, 0, 1],
];

/** Solves one system, one near it and one far from it. Tells how often memory was asked for by then. */
function followed(method) {
  const first = gridSystem(12, MIXED, LINKS);
  const scaled = (factor) => ({
    ...first,
    reactions: first.reactions.map((own) => ({ ...own, weights: own.weights.map((w) => factor * w) })),
  });
  let [admitted, error] = [0, 0];
  const solver = speciesSolver(first, { ...method, admit: () => admitted++ });
  const counts = [first, scaled(1.01), scaled(30)].map((system) => {
    const exact = irregular(system);
    error = Math.max(
      error,
      errorOf(system, solver.solve(system, productOf(system, exact), 1e-12).solution, exact),
    );
    return admitted;
  });
  solver.dispose();
  return { counts, error };
}

describe.each(METHODS)('$solver with $preconditioner', (method) => {
  it('solves coupled species with a dense block', () =>
    expectSolves(withExterior(gridSystem(14, MIXED, LINKS), 14), method));

  it('solves where the symmetric part is indefinite', () => {
    expectSolves(
      gridSystem(12, [
        { b: 2, c: -9 },
        { b: -8, c: 0.5, closed: true },
      ]),
      method,
    );
    expectSolves(withExterior(gridSystem(12, [{ b: 1 }]), 12, 4), method);
  });

  it('solves a species that only its reactions hold', () =>
    expectSolves(
      gridSystem(
        10,
        [{ closed: true }, { c: 1 }],
        [
          [0, 1, 4],
          [1, 0, -4],
        ],
      ),
      method,
    ));

  it('solves a species in traces as well as the others', () => {
    const system = gridSystem(
      12,
      [{ c: 1 }, { b: 15 }, { b: -3 }],
      [
        [1, 0, -1e-11],
        [2, 1, -1e-9],
      ],
    );
    expectSolves(system, method, irregular(system, [1, 1e-11, 1e-20]), 1e-7);
  });

  it('solves a trace that acts back on the others, or as the normal equations says that it cannot', () => {
    const system = gridSystem(
      8,
      [{ c: 1 }, { b: 15 }, { b: -3 }],
      [
        [1, 0, -1e-11],
        [2, 1, -1e-9],
        [0, 2, 1e19],
      ],
    );
    const exact = irregular(system, [1, 1e-11, 1e-20]);
    const { solution, converged } = solved(system, method, productOf(system, exact));
    expect(converged).toBe(errorOf(system, solution, exact) < 1e-7);
    expect(converged || method.solver === 'cgn').toBe(true);
  });

  it('does not claim to solve a singular system', () => {
    const system = gridSystem(6, [{ closed: true }]);
    expect(solved(system, method, irregular(system)).converged).toBe(false);
  });

  it('follows a system that changes', () => expect(followed(method).error).toBeLessThan(1e-7));
});

describe('the direct solver', () => {
  const direct = { solver: 'direct' };

  it('keeps its factors while the system changes little', () =>
    expect(followed(direct).counts).toEqual([1, 1, 2]));

  it('takes rows of very different scales', () => {
    const system = gridSystem(16, [{ b: 5 }]);
    for (let i = 0; i < system.size / 2; i++) system.species[0].matrix[placeOf(system.pattern, i, i)] += 1e18;
    expectSolves(system, direct, irregular(system), 1e-12);
  });

  it('pivots where convection leaves the diagonal nearly empty', () =>
    expectSolves(gridSystem(24, [{ b: 1e9, c: 1e4 }]), direct, undefined, 1e-7));

  it('refuses a singular system even if the load suits it', () => {
    const system = gridSystem(20, [{ closed: true }]);
    expect(solved(system, direct, productOf(system, irregular(system))).converged).toBe(false);
  });

  it('multiplies and solves with the transpose', () =>
    withResources(({ own }) => {
      const system = withExterior(gridSystem(14, [{ b: 300 }, ...MIXED.slice(1)], LINKS), 14);
      const [ordering, x, y] = [own(Ordering.of(system)), irregular(system), irregular(system, [], 1)];
      const image = ordering.product(system, y, true);
      expect(inner(image, x) / inner(y, productOf(system, x))).toBeCloseTo(1, 12);
      const factors = own(new GroupFactors(ordering, false, () => {}));
      expect(factors.add(system, [range(4)])).toEqual([]);
      expect(errorOf(system, factors.solve(image, true), y)).toBeLessThan(1e-9);
    }));

  it('groups only the species that depend on each other', () =>
    expect(
      levelsOf(
        5,
        LINKS.map(([row, column]) => ({ row, column })),
      ),
    ).toEqual([[[4], [0, 1]], [[2]], [[3]]]));
});
