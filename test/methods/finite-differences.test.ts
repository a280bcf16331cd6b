/** The five-point variant of Kurics (2010), on the product's own grids. */
import { EigenvalueDecomposition, Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, it, vi } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { toProject } from '../../src-core/meshing/scene';
import { Equations } from '../../src-core/physics/advection/equations';
import { checkProject } from '../../src-core/study/run-study';
import { expectRates, IN_FULL, minusLaplacian, show, slope } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { output, temperatureAt, thermal } from '../support/magnets';
import {
  box,
  circle,
  given,
  rectangle,
  relativeError,
  solve,
  substance,
  supplied,
  transport,
  uAt,
} from '../support/projects';

const { cos, exp, hypot, PI, sin } = Math;
const GRID = { interior: 'finite-difference' };
const bounded = (bodies, conditions, outputs, { physics = {}, method = {}, ...more } = {}) =>
  transport(bodies, conditions, outputs, {
    ...more,
    method: { ...GRID, ...method },
    physics: { exterior: false, ...physics },
  });

/** The rows of L and of S = −Δ + σ at the inner points of the unit square, over h². Each is by the offset of its column. */
async function rowsOf(points, c, velocity, convection) {
  const [h, spy] = [1 / (points + 1), vi.spyOn(Equations.prototype, 'linearised')];
  await solve(
    bounded(
      [substance('square', rectangle([0, 0], [1, 1]), { velocity, reaction: c, source: 1 })],
      [given('square', 0)],
      [uAt([[0.5, 0.5]])],
      { mesh: { size: h }, method: { convection } },
    ),
  );
  const [{ space, setting }, { system }] = [spy.mock.contexts[0], spy.mock.results[0].value];
  spy.mockRestore();
  const [{ matrix, fixed, principal }] = system.species;
  const [{ starts, columns }, diffusion] = [system.pattern, principal()];
  const places = space.nodePoints().map((point) => toProject(setting.shared.scene.scaling, point));
  const stepTo = (row, column, axis) => Math.round((places[column][axis] - places[row][axis]) / h) + 0;
  return range(system.size).flatMap((row) => {
    const entriesOf = (valueAt) =>
      Object.fromEntries(
        range(starts[row + 1] - starts[row])
          .map((k) => starts[row] + k)
          .map((k) => [[0, 1].map((axis) => stepTo(row, columns[k], axis)), valueAt(k) / h ** 2])
          .filter(([, value]) => Math.abs(value) > 1e-9),
      );
    return fixed[row]
      ? []
      : { L: entriesOf((k) => matrix[k]), S: entriesOf((k) => diffusion[k] + c * system.mass[k]) };
  });
}

function stencilOf(h, c, [a, b], convection) {
  const behind = convection === 'centred' ? 0.5 : 1;
  return {
    '0,0': 4 / h ** 2 + c + ((2 * behind - 1) * (a + b)) / h,
    '-1,0': -1 / h ** 2 - (behind * a) / h,
    '1,0': -1 / h ** 2 + ((1 - behind) * a) / h,
    '0,-1': -1 / h ** 2 - (behind * b) / h,
    '0,1': -1 / h ** 2 + ((1 - behind) * b) / h,
  };
}

const times = (p, q) =>
  range(p.length + q.length - 1).map((k) => sum(p.map((own, i) => own * (q[k - i] ?? 0))));
const plus = (p, factor, q) => p.map((own, k) => own + factor * q[k]);

function moduliOf(matrix) {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues.map((re, k) => hypot(re, imaginaryEigenvalues[k]));
}

/**
 * |λ| of S⁻¹(L − S), from the largest, for an even number of points. L − S − λS is a sum of two tridiagonal Toeplitz
 * matrices, and so is singular where d ± √A ± √B = 0, with A = 4 cos²(jπh) times the product of the entries beside the
 * diagonal along x, and B likewise. Each (j, m) thus gives the quartic (d² − A − B)² = 4AB.
 */
function spectrumOf({ L, S }, points) {
  const entry = (key) => [(L[key] - S[key]) / S['0,0'], -S[key] / S['0,0']];
  const beside = (keys, j) => times([4 * cos(((j + 1) * PI) / (points + 1)) ** 2], times(...keys.map(entry)));
  const moduli = range(points / 2).flatMap((j) =>
    range(points / 2).flatMap((m) => {
      const [A, B] = [beside(['-1,0', '1,0'], j), beside(['0,-1', '0,1'], m)];
      const rest = plus(plus(times(entry('0,0'), entry('0,0')), -1, A), -1, B);
      const quartic = plus(times(rest, rest), -4, times(A, B));
      return moduliOf(
        new Matrix(
          range(4).map((i) => range(4).map((k) => (k < 3 ? +(i === k + 1) : -quartic[i] / quartic[4]))),
        ),
      );
    }),
  );
  return moduli.sort((a, b) => b - a);
}

describe("Kurics's tables 3.11 and 3.12", () => {
  it.each([
    [20, [4, 4], 'centred', [0.4467, 0.41, 0.2958, 0.1877, 0.1018]],
    [20, [4, 4], 'full-upwind', [0.4488, 0.4127, 0.3009, 0.1974, 0.1208]],
    [4, [0, 4], 'centred', [0.4086, 0.363, 0.2364, 0.1407, 0.073]],
    [4, [0, 4], 'full-upwind', [0.4104, 0.3653, 0.2403, 0.1478, 0.0867]],
  ])('c = %d, b = %j, %s', async (c, velocity, convection, means) => {
    const rows = await rowsOf(32, c, velocity, convection);
    const wanted = { L: stencilOf(1 / 33, c, velocity, convection), S: stencilOf(1 / 33, c, [0, 0]) };
    expect(rows.length).toBe(32 ** 2);
    const misses = rows.flatMap((row) =>
      ['L', 'S'].flatMap((name) =>
        Object.keys({ ...row[name], ...wanted[name] }).map((key) =>
          Math.abs(row[name][key] / wanted[name][key] - 1),
        ),
      ),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-11);
    const moduli = spectrumOf(rows[0], 32);
    const found = [1, 3, 16, 64, 256].map((k) => sum(moduli.slice(0, k)) / k);
    show(found);
    found.forEach((mean, k) => expect(Math.abs(mean - means[k])).toBeLessThan(1e-4));
  });

  it('has the spectrum that a dense matrix gives', async () => {
    const [row] = await rowsOf(6, 20, [3, 4], 'full-upwind');
    const [L, S] = [row.L, row.S].map(
      (own) =>
        new Matrix(
          range(36).map((i) =>
            range(36).map((k) => own[[(k % 6) - (i % 6), Math.floor(k / 6) - Math.floor(i / 6)]] ?? 0),
          ),
        ),
    );
    const dense = moduliOf(solveDense(S, Matrix.sub(L, S))).sort((a, b) => b - a);
    expect(relativeError(spectrumOf(row, 6), dense)).toBeLessThan(1e-6);
  });
});

/** In millimetres, with a varying flow and diffusion, and a flux on the side that the flow leaves by. */
function manufactured(method, more = {}) {
  const u = 'sin((x - 100) / 9) * cos((y + 40) / 7) + (x - 100) / 20';
  const [A, b] = [
    ['1 + (x - 100) / 30', '2 + 0 * y'],
    ['0.4 + (y + 40) / 50', '0.2 + 0 * x'],
  ];
  const flux = ['x', 'y'].map((axis, k) => `(${b[k]}) * (${u}) - (${A[k]}) * ${slope(u, axis)}`);
  const material = {
    diffusion: A.map((own) => `1e-6 * (${own})`),
    velocity: b.map((own) => `1e-3 * (${own})`),
    reaction: 0.1,
    source: `${slope(flux[0], 'x')} + ${slope(flux[1], 'y')} + 0.1 * (${u})`,
  };
  const points = [
    [111, -33],
    [127, -22],
  ];
  return {
    project: bounded(
      [substance('plate', rectangle([100, -40], [130, -20]), material)],
      [
        given(['plate.xmin', 'plate.ymin', 'plate.ymax'], u),
        supplied('plate.xmax', `1e-3 * (${A[0]}) * ${slope(u, 'x')}`),
      ],
      [uAt(points)],
      { lengthUnit: 'mm', method, ...more },
    ),
    exact: { u: points.map(([x, y]) => sin((x - 100) / 9) * cos((y + 40) / 7) + (x - 100) / 20) },
    error: output('error', 'error', { exact: u }),
  };
}

describe('convergence', () => {
  it.each([
    ['centred', 2, IN_FULL ? 5e-4 : 3e-3],
    ['full-upwind', 1, 3e-2],
  ])('%s differences have order %d, and honest estimates', async (convection, order, accuracy) => {
    const [own, errors] = [manufactured({ convection }), []];
    for (const size of [2, 1, 0.5])
      errors.push(
        (await solve({ ...own.project, outputs: [own.error], mesh: { size } })).outputs.error.value,
      );
    show(errors);
    expectRates(errors, order, 0.1);
    const { solver } = await expectHonest(own, accuracy);
    expect(solver.method).toMatchObject({ ...GRID, convection, refinement: 'uniform' });
  });

  it.each([{ solver: 'krylov' }, { solver: 'gcg-ls' }, { solver: 'cgn' }, { preconditioner: 'mean-flow' }])(
    'takes as many steps on a finer grid with %j',
    async (method) => {
      const on = (own, size) =>
        solve(manufactured({ convection: 'centred', ...own }, { mesh: { size } }).project);
      const [direct, coarse, fine] = [await on({}, 1), await on(method, 1), await on(method, 0.5)];
      expect(relativeError(coarse.outputs.u.value, direct.outputs.u.value)).toBeLessThan(1e-6);
      expect(coarse.solver.iterations).toBeGreaterThan(0);
      expect(fine.solver.iterations).toBeLessThanOrEqual(coarse.solver.iterations + 2);
    },
  );

  it('steps two species that react', async () => {
    const decayed = (t) => exp(-2 * PI ** 2 * 0.05 * t) * sin(0.3 * PI) * sin(0.6 * PI);
    const species = [
      { name: 'a', rate: '-2 * a', initial: 'sin(pi * x) * sin(pi * y)' },
      { name: 'b', rate: '2 * a' },
    ];
    const project = bounded(
      [substance('dish', rectangle([0, 0], [1, 1]), { diffusion: 0.05 })],
      [given('dish', 0)],
      [uAt([[0.3, 0.6]], { species: 'b' })],
      { physics: { species }, study: { type: 'transient', end: 1, times: [0.5, 1] } },
    );
    await expectHonest(
      { project, exact: { u: [0.5, 1].map((t) => [decayed(t) * (1 - exp(-2 * t))]) } },
      1e-2,
    );
  });

  it('conducts heat, and has nodes where a patch ends', async () => {
    const patches = [{ name: 'heater', shape: rectangle([-1, 3.3], [1, 7.1]) }];
    const project = thermal(
      'planar',
      [substance('bar', rectangle([0, 0], [40, 10]), { thermalConductivity: 50 }, { patches })],
      [supplied('bar.heater', 1e5), { type: 'temperature', on: 'bar.xmax', value: 300 }],
      [output('Q', 'heatFlow', { on: 'bar.xmax' }), temperatureAt([[30, 5]])],
      { lengthUnit: 'mm', method: GRID, mesh: {} },
    );
    const { outputs } = await solve(project);
    expect(outputs.Q.value).toBeCloseTo(380, 8);
    expect(outputs.T.value[0]).toBeCloseTo(300 + (380 * 0.01) / (50 * 0.01), 3);
  });

  it('is exact for a quadratic', async () => {
    const u = 'x^2 - 3 * y^2 + x';
    const project = bounded(
      [substance('a', rectangle([0, 0], [2, 1]), { source: minusLaplacian(u) })],
      [given('a', u)],
      [uAt([[0.75, 0.5]])],
      { mesh: { size: 0.25 } },
    );
    expect((await solve(project)).outputs.u.value[0]).toBeCloseTo(0.5625, 11);
  });
});

describe('what is refused', () => {
  const plate = substance('a', rectangle([0, 0], [1, 1]));
  const projectWith = (bodies, more = {}) =>
    bounded(bodies, [given('a', 0)], [output('all', 'integral')], more);
  const tensor = [
    [2, 1],
    [1, 2],
  ];
  it.each([
    [/one rectangle/, projectWith([substance('a', circle(1))])],
    [/one rectangle/, projectWith([plate, substance('b', rectangle([1, 0], [2, 1]))])],
    [/not rotated/, projectWith([{ ...plate, transform: { rotate: { degrees: 30 } } }])],
    [/only in planar/, projectWith([substance('a', box([0, 0, 0], [1, 1, 1]))], { space: '3d' })],
    [/only in planar/, projectWith([plate], { space: 'axisymmetric' })],
    [/bounded model/, projectWith([plate], { physics: { exterior: true } })],
    [/off its diagonal/, projectWith([{ ...plate, material: { diffusion: tensor } }])],
    [/no local mesh sizes/, projectWith([plate], { meshSizes: [{ on: 'a.xmin', size: 0.1 }] })],
    [/must be 1 with finite differences/, projectWith([plate], { method: { order: 2 } })],
    [/halved as a whole/, projectWith([plate], { method: { refinement: 'two-level' } })],
  ])('%s', (reason, project) => expect(checkProject(project)).rejects.toThrow(reason));
});
