/** Brezzi and Marini's three-field gluing, against their example. */
import { Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { largest, range, remembered, smallest, sum } from '../../src-core/algebra/collections';
import { schurComplement } from '../../src-core/coupling/substructuring';
import { toProject } from '../../src-core/meshing/scene';
import { interfacesOf } from '../../src-core/physics/scalar/linear-solver';
import {
  errorsOf,
  expectNear,
  gridOf,
  IN_FULL,
  run,
  setUp,
  triangles,
  withAssembled,
} from '../support/experiments';
import { given, rectangle, substance, transport } from '../support/projects';

const EXACT = 'x^2 - y^2';
const half = (n, left) => triangles(gridOf(n, n, (s, t) => [left + s, t]));

function halves([left, right, interfaceElements], { exact = EXACT, source = 0, ...method } = {}) {
  const bodies = [
    substance('left', rectangle([-1, 0], [0, 1]), { source }),
    substance('right', rectangle([0, 0], [1, 1]), { source }),
  ];
  const project = transport(bodies, [given(['left', 'right'], exact)], [], {
    physics: { exterior: false },
    method: { gluing: 'three-field', interfaceElements, ...method },
  });
  return [
    project,
    {
      parts: [
        [0, half(left, -1)],
        [1, half(right, 0)],
      ],
      shared: [
        [0, 0],
        [0, 1],
      ],
      reduction: 1e-12,
    },
  ];
}

/** With ψ at its nodes and λ on each side's intervals, both upwards. */
function glued(...settings) {
  const solved = run(...halves(...settings));
  const {
    discretisation: {
      threeField,
      unknowns,
      layout: { mesh },
    },
    state,
    scene,
    size,
  } = solved;
  const valueOf = (node) => state.unknowns[unknowns.dofOf[node]];
  const [{ nodes, seam }] = threeField.grids;
  const upwards = (list) =>
    toProject(scene.scaling, mesh.points[nodes[0]])[1] < 0.5 ? list : list.toReversed();
  const outflows = [0, 1].map((region) =>
    upwards(threeField.intervals.filter(({ side }) => seam.regions[side] === region)).map((interval) => ({
      length: size * interval.length,
      λ: threeField.outflow(interval, valueOf) / size,
    })),
  );
  return { ...solved, ψ: upwards(nodes.map(valueOf)), outflows };
}

const errorOn = (solved, side) => errorsOf(solved, EXACT, (region) => region === side).H1;

/** For f = 1 and g = 0, with the bubbles and the multipliers as unknowns. */
function uncondensed([left, right, intervals], γ, δ) {
  const [numbers, entries, loads] = [new Map(), [], []];
  const unknown = (name) => remembered(numbers, name, () => numbers.size);
  const both = (row, column, value) => entries.push([row, column, value], [column, row, value]);
  const ψ = (k) => (k > 0 && k < intervals ? unknown(`ψ ${k}`) : undefined);
  const counts = [left, right].map((n, side) => {
    const u = ([x, y]) =>
      Math.abs(x) > 1 - 1e-9 || Math.abs(y - 0.5) > 0.5 - 1e-9
        ? undefined
        : unknown(`u ${side} ${Math.round(n * x) + 0} ${Math.round(n * y)}`);
    const cells = half(n, side - 1).map((corners) => ({
      corners,
      slopes: range(3).map((k) =>
        [
          corners[(k + 1) % 3][1] - corners[(k + 2) % 3][1],
          corners[(k + 2) % 3][0] - corners[(k + 1) % 3][0],
        ].map((part) => part * n * n),
      ),
    }));
    for (const { corners, slopes } of cells) {
      corners.forEach((a, i) =>
        corners.forEach((b, j) =>
          entries.push([
            u(a),
            u(b),
            (slopes[i][0] * slopes[j][0] + slopes[i][1] * slopes[j][1]) / (2 * n * n),
          ]),
        ),
      );
      for (const corner of corners) loads.push([u(corner), 1 / (6 * n * n)]);
    }
    const cuts = [...new Set([n, intervals].flatMap((count) => range(count + 1).map((k) => k / count)))].sort(
      (a, b) => a - b,
    );
    cuts.slice(1).forEach((end, k) => {
      const [length, y, bubble, λ] = [
        end - cuts[k],
        (end + cuts[k]) / 2,
        unknown(`b ${side} ${k}`),
        unknown(`λ ${side} ${k}`),
      ];
      const isNear = ([a, b]) => Math.abs(a) < 1e-9 && Math.abs(b - y) < 1 / n;
      const { corners, slopes } = cells.find((cell) => cell.corners.filter(isNear).length === 2);
      corners.forEach((corner, i) => {
        both(u(corner), bubble, side ? -slopes[i][0] : slopes[i][0]);
        if (isNear(corner)) both(u(corner), λ, -length * (1 - n * Math.abs(corner[1] - y)));
      });
      for (const node of [0, 1].map((above) => Math.floor(y * intervals) + above))
        both(ψ(node), λ, length * (1 - Math.abs(node - y * intervals)));
      both(bubble, λ, -1);
      entries.push([bubble, bubble, γ / length ** 2]);
      loads.push([bubble, δ * length]);
    });
    return cuts.length - 1;
  });
  const [matrix, rhs] = [Matrix.zeros(numbers.size, numbers.size), Matrix.zeros(numbers.size, 1)];
  for (const [i, j, value] of entries)
    if (i !== undefined && j !== undefined) matrix.set(i, j, matrix.get(i, j) + value);
  for (const [i, value] of loads) if (i !== undefined) rhs.set(i, 0, rhs.get(i, 0) + value);
  const solution = solveDense(matrix, rhs).to1DArray();
  return { counts, valueOf: (name) => solution[numbers.get(name)] ?? 0 };
}

const TABLE = [
  [[10, 8, 9], 8.17e-2, 1.021e-1, 6.596e-4, 1.14e-1],
  [[20, 16, 18], 4.084e-2, 5.105e-2, 4.53e-4, 4.927e-2],
  [[30, 24, 27], 2.722e-2, 3.403e-2, 1.992e-4, 3.093e-2],
  [[40, 32, 36], 2.042e-2, 2.552e-2, 1.118e-4, 2.245e-2],
  [[50, 40, 45], 1.633e-2, 2.042e-2, 7.145e-5, 1.759e-2],
];

function expectRow(counts, ...known) {
  const solved = glued(counts);
  const ofψ = largest(solved.ψ.map((value, k) => Math.abs(value + (k / counts[2]) ** 2)));
  const ofλ = Math.sqrt(sum(solved.outflows[0].map(({ length, λ }) => length * λ ** 2)));
  [errorOn(solved, 0), errorOn(solved, 1), ofψ, ofλ].forEach((error, k) =>
    expectNear(error, known[k], 0.005),
  );
}

describe('the three-field gluing', () => {
  it.each(TABLE)('has the known errors of u, ψ and λ on %j', expectRow);
  it.runIf(IN_FULL)('has them on 160, 128 and 144', () =>
    expectRow([160, 128, 144], 5.103e-3, 6.379e-3, 6.966e-6, 5.164e-3),
  );

  it.each([
    ['harmonic', 6, 1 / 8],
    ['zero-mean', 42, 0],
  ])('condenses %s bubbles and the multipliers exactly', (bubble, γ, δ) => {
    const sizes = [4, 3, 5];
    const [{ ψ, outflows, mesh, potential, scene }, { counts, valueOf }] = [
      glued(sizes, { exact: 0, source: 1, bubble }),
      uncondensed(sizes, γ, δ),
    ];
    expect(outflows.map(({ length }) => length)).toEqual(counts);
    ψ.forEach((value, k) => expect(value).toBeCloseTo(valueOf(`ψ ${k}`), 10));
    outflows.forEach((own, side) =>
      own.forEach(({ λ }, k) => expect(λ).toBeCloseTo(valueOf(`λ ${side} ${k}`), 10)),
    );
    mesh.cells.forEach(({ corners, tag }, cell) =>
      corners.forEach((vertex, k) => {
        const [i, j] = toProject(scene.scaling, mesh.points[vertex]).map(
          (coordinate) => Math.round(coordinate * sizes[tag]) + 0,
        );
        expect(potential.cells.values[3 * cell + k]).toBeCloseTo(valueOf(`u ${tag} ${i} ${j}`), 10);
      }),
    );
  });

  it('is exact for a linear solution', () => {
    const solved = glued([10, 8, 9], { exact: '1 + 2 * x + 3 * y' });
    expect(errorsOf(solved, '1 + 2 * x + 3 * y').L2).toBeLessThan(1e-10);
    solved.outflows.forEach((own, side) => own.forEach(({ λ }) => expect(λ).toBeCloseTo(side ? -2 : 2, 10)));
  });

  it.each(['sine', 'local-neumann'])(
    'solves the interface in at most 15 steps with the preconditioner %s',
    (preconditioner) => {
      for (const [counts] of TABLE) {
        const { iterations, converged, ψ } = glued(counts, { solver: 'schur', preconditioner });
        expect(converged && iterations).toBeLessThanOrEqual(15);
        expect(ψ[3]).toBeCloseTo(-((3 / counts[2]) ** 2), 2);
      }
    },
  );

  it('needs more than 30 steps with none', () => {
    expect(glued([50, 40, 45], { solver: 'schur', preconditioner: 'none' }).iterations).toBeGreaterThan(30);
  });

  it('has a symmetric interface operator', () => {
    const set = setUp(...halves([10, 8, 9]));
    const [{ dofs }] = interfacesOf(set.problem, set.discretisation);
    const columns = withAssembled(set, (assembled) => {
      const { outflow } = schurComplement(assembled, Int32Array.from(dofs));
      return dofs.map((_, k) => outflow(new Float64Array(dofs.length).fill(1, k, k + 1)));
    });
    columns.forEach((column, j) =>
      column.forEach((entry, i) => expect(Math.abs(entry - columns[i][j])).toBeLessThan(1e-12)),
    );
  });

  it('hardly depends on γ, or on the grid between the parts', () => {
    const byPenalty = [2, 6, 42, 360].map((penalty) => errorOn(glued([30, 16, 23], { penalty }), 1));
    const byGrid = [8, 16, 60, 120].map((intervals) => errorOn(glued([30, 16, intervals]), 1));
    for (const errors of [byPenalty, byGrid]) expectNear(largest(errors), smallest(errors), 0.01);
  });
});
