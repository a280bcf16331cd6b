/** Copeland (2008): finite elements on polyhedra, with their matrices from boundary elements. */
import { describe, expect, it } from 'vitest';
import { largest, range, remembered, sum } from '../../src-core/algebra/collections';
import {
  complexVector,
  complexZeros,
  entryOf,
  expI,
  minus,
  modulus,
  plus,
  times,
} from '../../src-core/algebra/complex';
import { complexSparseLu } from '../../src-core/algebra/complex-matrix';
import { ComplexTriplets } from '../../src-core/algebra/complex-triplets';
import { PolyhedralCells } from '../../src-core/boundary/polyhedra/cells';
import { edgesOfPlacement, maxwellMatrix } from '../../src-core/boundary/polyhedra/maxwell';
import { scalarMatrix } from '../../src-core/boundary/polyhedra/scalar';
import { AXES, combination, cross, distance, dot, norm, scale, sub } from '../../src-core/geometry/vec3';
import { edgeEnds, edgeKey, edgesOf, sidesOf, simplexKey } from '../../src-core/mesh/mesh';
import { outerTriangles } from '../../src-core/mesh/polyhedra';
import { centroid, SimplexMap } from '../../src-core/mesh/simplex-map';
import { toProject } from '../../src-core/meshing/scene';
import { addPolyhedra, maxwellPolyhedra } from '../../src-core/physics/maxwell/polyhedra';
import { gaussRule, simplexRule } from '../../src-core/spaces/quadrature';
import { runStudy } from '../../src-core/study/run-study';
import { expectNear, IN_FULL, ratesOf } from '../support/experiments';
import {
  CUBE_TETRAHEDRA,
  imported,
  meshOfTetrahedra,
  normOver,
  paperMesh,
  placementOfAll,
  shaken,
} from '../support/polyhedra';
import { given, substance, transport, uAt } from '../support/projects';
import { DENSITY, on, sound, SPEED, waveAlong } from '../support/sound';

const POLYHEDRAL = { mesh: {}, method: { interior: 'polyhedral' } };

const gradientsOf = (map) => {
  const { gradients } = map.differential(centroid(4));
  return [combination(gradients, [-1, -1, -1]), ...gradients];
};
const whitney = (gradients, at, [a, b]) => combination([gradients[b], gradients[a]], [at[a], -at[b]]);

describe('one cell', () => {
  const tetrahedron = meshOfTetrahedra([[[0, 0, 0], ...AXES]]);
  const gradients = gradientsOf(new SimplexMap(tetrahedron, range(4)));
  const placement = placementOfAll(tetrahedron);

  it('has the stiffness matrix of linear elements on a tetrahedron', () => {
    const exact = placement.vertices.flatMap((i) =>
      placement.vertices.map((j) => dot(gradients[i], gradients[j]) / 6),
    );
    const { re, im } = scalarMatrix(placement, [0, 0], 1e-7);
    expect(largest(exact.map((entry, k) => Math.hypot(re[k] - entry, im[k])))).toBeLessThan(1e-5);
  });

  it("has Nédélec's matrix on a tetrahedron at a low wavenumber", () => {
    const [edges, κ] = [edgesOfPlacement(placement), 0.1];
    const curlOf = ([a, b]) => scale(cross(gradients[a], gradients[b]), 2);
    const mass = (u, v) =>
      sum(
        simplexRule(4).map(
          ({ at, weight }) => weight * dot(whitney(gradients, at, u), whitney(gradients, at, v)),
        ),
      );
    const exact = edges.flatMap((u) => edges.map((v) => dot(curlOf(u), curlOf(v)) / 6 - κ ** 2 * mass(u, v)));
    const { re, im } = maxwellMatrix(placement, [κ, 0], 1e-7);
    expect(Math.hypot(...exact.map((entry, k) => re[k] - entry), ...im) / Math.hypot(...exact)).toBeLessThan(
      1e-3,
    );
  });

  it('is a whole cube, and not its tetrahedra', () => {
    const mesh = meshOfTetrahedra(CUBE_TETRAHEDRA);
    const cube = placementOfAll(mesh);
    const [{ re }, x] = [
      scalarMatrix(cube, [0, 0], 1e-7),
      cube.vertices.map((vertex) => mesh.points[vertex][0]),
    ];
    expect(re[9 * cube.vertices.indexOf(0)]).toBeCloseTo(0.50569, 4);
    expect(sum(re.map((entry, k) => entry * x[k % 8] * x[Math.floor(k / 8)]))).toBeCloseTo(1, 4);
    const wave = scalarMatrix(cube, [1, 0], 1e-7);
    expect(Math.hypot(sum(wave.re) + 1.0236, sum(wave.im) + 0.00003)).toBeLessThan(1e-4);
  });

  it('shares its shape with its turned, mirrored and scaled copies, and with no other', () => {
    const uneven = CUBE_TETRAHEDRA.slice(0, 4).map((points) =>
      points.map(([x, y, z]) => [x + 0.3 * y * z, 1.4 * y, 0.8 * z + 0.1 * x]),
    );
    const keyOf = (move) =>
      placementOfAll(meshOfTetrahedra(uneven.toReversed().map((points) => points.map(move)))).shape.key;
    const { key } = placementOfAll(meshOfTetrahedra(uneven)).shape;
    expect(keyOf(([x, y, z]) => [0.6 * x - 0.8 * y + 7, 0.8 * x + 0.6 * y, z])).toBe(key);
    expect(keyOf(([x, y, z]) => [3 * y, 3 * x, 3 * z])).toBe(key);
    expect(keyOf(([x, y, z]) => [x, y, 1.00001 * z])).not.toBe(key);
  });
});

/** The errors of the interpolant of a solved pressure, whose exact value is given under exp(−iωt). */
async function pressureErrors(project, exact, peak = undefined) {
  const { results, solution } = await runStudy(project);
  const [{ mesh: solved, scaling, data }] = solution.frames;
  const [mesh, { cells }] = [
    { ...solved, points: solved.points.map((point) => toProject(scaling, point)) },
    data.parts.pressure,
  ];
  const square = (cell, at, point) =>
    modulus(
      minus(at.map((weight, k) => times(entryOf(cells, 4 * cell + k), weight)).reduce(plus), exact(point)),
    ) ** 2;
  const overSkeleton = (integrand) => {
    const sides = new Map(
      mesh.cells.flatMap(({ corners }, cell) =>
        sidesOf(corners).map((side) => [simplexKey(side), { cell, side }]),
      ),
    );
    const terms = [...sides.values()].map(({ cell, side }) => {
      const [map, { corners }] = [new SimplexMap(mesh, side), mesh.cells[cell]];
      const rule = simplexRule(3, map.corners.some((corner) => distance(corner, peak) < 0.02) ? 40 : 3);
      return (
        norm(map.normal(rule[0].at)) *
        sum(
          rule.map(
            ({ at, weight }) =>
              weight *
              integrand(
                cell,
                corners.map((corner) => at[side.indexOf(corner)] ?? 0),
                map.at(at),
              ),
          ),
        )
      );
    });
    return Math.sqrt(sum(terms));
  };
  return {
    results,
    volume: normOver(mesh, square, peak),
    skeleton: () => overSkeleton(square) / overSkeleton((_cell, _at, point) => modulus(exact(point)) ** 2),
  };
}

const fluid = (shape, soundSpeed: number | string = SPEED) =>
  substance('cube', shape, { density: DENSITY, soundSpeed });
const bounded = (κ, body, value, more = {}) =>
  sound('3d', κ, [body], [on('pressure', 'cube', value)], {}, [], {
    physics: { exterior: false },
    ...POLYHEDRAL,
    ...more,
  });

function nearSource(κ, shape) {
  const [source, r] = [[1.01, 0, 0], 'sqrt((x - 1.01)^2 + y^2 + z^2)'];
  const value = { re: `cos(${κ} * ${r}) / (4 * pi * ${r})`, im: `-sin(${κ} * ${r}) / (4 * pi * ${r})` };
  return pressureErrors(
    bounded(κ, fluid(shape), value),
    (point) => times(expI([κ * distance(point, source), 0]), 1 / (4 * Math.PI * distance(point, source))),
    source,
  );
}

const isQuick = (n) => IN_FULL || n < 16;

describe("Helmholtz's equation with a source beside a corner", () => {
  it.each(
    [
      [1, 4, 71, 4.005, 0.40578],
      [1, 8, 429, 1.4263, 0.13109],
      [1, 16, 2969, 0.43766, 0.038895],
      [10, 4, 71, 6.2358, 0.72021],
      [10, 8, 429, 1.6662, 0.16422],
      [10, 16, 2969, 0.48067, 0.044746],
    ].filter(([, n]) => isQuick(n)),
  )("has the paper's errors at κ = %d and h = 1/%d", async (κ, n, nodes, onSkeleton, inVolume) => {
    const { results, volume, skeleton } = await nearSource(κ, imported(paperMesh(1 / n)));
    expect(results.solver.unknowns).toBe(nodes);
    expectNear(volume, inVolume, 0.01);
    expectNear(skeleton(), onSkeleton, 0.01);
  });

  it.each(
    [
      [4, 4.005, 0.40578],
      [8, 1.4263, 0.13109],
    ].filter(([n]) => IN_FULL || n < 8),
  )('is as accurate with moved vertices and merged pairs, at h = 1/%d', async (n, onSkeleton, inVolume) => {
    const { results, volume, skeleton } = await nearSource(
      1,
      imported(shaken(paperMesh(1 / n), 0.1 / n), (cell) => (cell % 8 === 1 ? cell - 1 : cell)),
    );
    expect(results.solver.volumeElements).toBe((7 / 8) * 3 * n ** 3);
    expectNear(volume, inVolume, 0.1);
    expectNear(skeleton(), onSkeleton, 0.1);
  });
});

describe("Laplace's equation", () => {
  it('is exact for a linear solution among tetrahedra, pairs, notched cubes and whole ones', async () => {
    // The notch is the four tetrahedra on one face. A whole cube has a vertex inside.
    const polyhedronOf = (cell) =>
      [cell, cell - (cell % 2), cell % 24 < 4 ? cell : cell - (cell % 24) + 4, cell - (cell % 24)][
        Math.floor(cell / 24) % 4
      ];
    const points = range(40).map((k) =>
      [0.618, 0.414, 0.732].map((step) => 0.02 + 0.96 * (((k + 1) * step) % 1)),
    );
    const linear = ([x, y, z]) => 1 + 2 * x - y + 0.5 * z;
    const cube = substance('cube', imported(shaken(paperMesh(1 / 4), 0.04), polyhedronOf));
    const { results, solution } = await runStudy(
      transport([cube], [given('cube', '1 + 2 * x - y + 0.5 * z')], [uAt(points)], {
        space: '3d',
        physics: { exterior: false },
        ...POLYHEDRAL,
      }),
    );
    const { mesh, potential, scaling } = solution;
    const nodes = mesh.cells.flatMap(({ corners }) =>
      corners.map((corner) => toProject(scaling, mesh.points[corner])),
    );
    expect(results.solver.volumeElements).toBe(2 * (24 + 12 + 5 + 1));
    expect(largest(nodes.map((node, k) => Math.abs(potential.cells.values[k] - linear(node))))).toBeLessThan(
      1e-5,
    );
    expect(
      largest(points.map((point, k) => Math.abs(results.outputs.u.value[k] - linear(point)))),
    ).toBeLessThan(1e-5);
  });
});

/** The error of the Nédélec interpolant, with the exact field's circulations on the cube's surface. */
function maxwellError(n, wavenumberAt, exact) {
  const [mesh, numbers] = [paperMesh(1 / n), new Map()];
  const cells = new PolyhedralCells(mesh, Int32Array.from(mesh.cells.keys()));
  const edges = { unknownsOf: ([a, b]) => [remembered(numbers, edgeKey(a, b), () => numbers.size)] };
  for (const { corners } of mesh.cells) for (const key of edgesOf(corners)) edges.unknownsOf(edgeEnds(key));
  const medium = { permittivity: (point) => [wavenumberAt(point) ** 2, 0], permeability: () => [1, 0] };
  const [all, free, known] = [
    new ComplexTriplets(numbers.size, numbers.size),
    new ComplexTriplets(numbers.size, numbers.size),
    complexZeros(numbers.size),
  ];
  addPolyhedra(
    all,
    mesh,
    cells,
    maxwellPolyhedra({ wavenumber: 1, regions: new Map([[0, medium]]) }, cells, 1e-6),
    edges,
  );
  const held = new Set();
  for (const key of new Set(
    outerTriangles(
      mesh,
      mesh.cells.map(({ corners }) => corners),
    ).flatMap(edgesOf),
  )) {
    const [map, unknown] = [new SimplexMap(mesh, edgeEnds(key)), numbers.get(key)];
    const terms = gaussRule(4).flatMap(({ at, weight }) =>
      exact(map.at(at)).map((part, axis) => times(part, weight * map.tangents(at)[0][axis])),
    );
    [known.re[unknown], known.im[unknown]] = terms.reduce(plus);
    held.add(unknown);
    free.add(unknown, unknown, [1, 0]);
  }
  const [rows, columns, re, im] = all.arrays;
  rows.forEach((row, k) => held.has(row) || free.add(row, columns[k], [re[k], im[k]]));
  const field = complexSparseLu(free).solve(known);
  const local = [
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 2],
    [1, 3],
    [2, 3],
  ];
  const gradients = mesh.cells.map(({ corners }) => gradientsOf(new SimplexMap(mesh, corners)));
  const error = normOver(mesh, (cell, at, point) => {
    const { corners } = mesh.cells[cell];
    const shapes = local.map((ends) => whitney(gradients[cell], at, ends));
    const own = complexVector(
      local.map(([a, b]) =>
        times(
          entryOf(field, numbers.get(edgeKey(corners[a], corners[b]))),
          Math.sign(corners[b] - corners[a]),
        ),
      ),
    );
    return sum(
      [own.re, own.im].map(
        (weights, part) =>
          distance(
            combination(shapes, weights),
            exact(point).map((value) => value[part]),
          ) ** 2,
      ),
    );
  });
  return { error, edges: numbers.size };
}

describe("Maxwell's equations with a source outside", () => {
  it.each(
    [
      [1, 8, 2156, 7.952e-3, 9.7059e-3],
      [1, 16, 16024, 3.972e-3, 5.1002e-3],
      [10, 4, 310, 0.671, 0.6459],
      [10, 8, 2156, 0.2465, 0.26524],
      [10, 16, 16024, 0.1171, 0.14949],
    ].filter(([, n]) => isQuick(n)),
  )("have the known errors at κ = %d and h = 1/%d, and nearly the paper's", (κ, n, count, known, printed) => {
    const exact = (point) => {
      const offset = sub(point, [1.5, 0, 0]);
      const r = norm(offset);
      const slope = times(times(expI([κ * r, 0]), [-1, κ * r]), 1 / (4 * Math.PI * r ** 3));
      return cross(offset, point).map((part) => times(slope, part));
    };
    const { error, edges } = maxwellError(n, () => κ, exact);
    expect(edges).toBe(count);
    expectNear(error, known, 0.02);
    expectNear(error, printed, 0.3);
  });
});

describe('convergence', () => {
  const sizes = IN_FULL ? [8, 16] : [4, 8];
  const layered = ([x]) =>
    x < 0.5
      ? minus(expI([x - 0.5, 0]), times(expI([0.5 - x, 0]), 1 / 3))
      : times(expI([2 * x - 1, 0]), 2 / 3);
  const inTurn = async (errorOf) => [await errorOf(sizes[0]), await errorOf(sizes[1])];

  it('is of the second order for sound through two layers', async () => {
    const value = {
      re: '2 / 3 * (x < 0.5 ? cos(x - 0.5) : cos(2 * x - 1))',
      im: '-2 / 3 * (x < 0.5 ? 2 * sin(x - 0.5) : sin(2 * x - 1))',
    };
    const errors = await inTurn(
      async (n) =>
        (
          await pressureErrors(
            bounded(1, fluid(imported(paperMesh(1 / n)), `x < 0.5 ? ${SPEED} : ${SPEED / 2}`), value),
            layered,
          )
        ).volume,
    );
    expect(ratesOf(errors)[0]).toBeGreaterThan(1.8);
    expectNear(errors[1], IN_FULL ? 1.245e-3 : 4.923e-3, 0.02);
  });

  it('is of the first order for an electric field through two layers', () => {
    const errors = sizes.map(
      (n) =>
        maxwellError(
          n,
          ([x]) => (x < 0.5 ? 1 : 2),
          (point) => [[0, 0], layered(point), [0, 0]],
        ).error,
    );
    expect(ratesOf(errors)[0]).toBeGreaterThan(0.9);
    expectNear(errors[1], IN_FULL ? 2.37e-2 : 4.739e-2, 0.02);
  });

  it('is of the second order for a plane wave that passes through open space', async () => {
    const direction = [2 / 3, -1 / 3, 2 / 3];
    const errors = await inTurn(async (n) => {
      const project = sound(
        '3d',
        1,
        [fluid(imported(paperMesh(1 / n)))],
        [],
        waveAlong(direction),
        [],
        POLYHEDRAL,
      );
      return (await pressureErrors(project, (point) => expI([dot(direction, point), 0]))).volume;
    });
    expect(ratesOf(errors)[0]).toBeGreaterThan(1.7);
  });
});
