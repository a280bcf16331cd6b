/** Erath and Schorr (2017): finite volumes that refine themselves, with the non-symmetric and the three-field coupling. */
import { describe, expect, it, vi } from 'vitest';
import { largest, range, remembered, smallest, sum } from '../../src-core/algebra/collections';
import { Calderon } from '../../src-core/boundary/calderon';
import { cross, distance, dot, midpoint, scale, sub } from '../../src-core/geometry/vec3';
import { refineUniformly } from '../../src-core/mesh/refine';
import { centroid, SimplexMap } from '../../src-core/mesh/simplex-map';
import { toProject } from '../../src-core/meshing/scene';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { layerCase, layerRun, levelsOf, PLUME, plumeCase } from '../support/adaptive-volumes';
import { expectNear, IN_FULL, show } from '../support/experiments';
import { twoBodies } from '../support/manufactured';
import { solve, uAt } from '../support/projects';

const COUPLINGS = ['johnson-nedelec', 'three-field'];
const LONG = 280_000;

/** The paper's table 1, at its levels 8 and 12. */
const PRINTED = {
  'johnson-nedelec': [
    { N: 5834, energy: 0.448, W: 6.11e-2, V: 4.79e-2, L2: 6.62e-3 },
    { N: 66959, energy: 0.18, W: 1.95e-2, V: 1.68e-2, L2: 2.32e-3 },
  ],
  'three-field': [
    { N: 4542, energy: 0.46, W: 5.81e-2, V: 4.86e-2, L2: 5.65e-3 },
    { N: 52065, energy: 0.176, W: 1.12e-2, V: 1.07e-2, L2: 1.81e-3 },
  ],
};

const runs = new Map();
const runOf = (exterior, speed = 1000) =>
  remembered(runs, `${exterior} ${speed}`, () => layerRun(speed, exterior, IN_FULL ? 50_000 : 5000));
const nearest = (levels, N) =>
  levels.toSorted((a, b) => Math.abs(Math.log(a.N / N)) - Math.abs(Math.log(b.N / N)))[0];
const slopeOf = (levels) =>
  Math.log(levels.at(-1).energy / levels[0].energy) / Math.log(levels.at(-1).N / levels[0].N);

describe.each(COUPLINGS)('the layer, by the coupling %s', (exterior) => {
  it('has an error in energy that falls as 1/√N', { timeout: LONG }, () => {
    const levels = runOf(exterior).filter(({ N }) => N >= (IN_FULL ? 5000 : 1000));
    show(exterior, levels);
    for (const { N, energy } of levels) expect(energy * Math.sqrt(N)).toBeLessThanOrEqual(55);
    expect(Math.abs(slopeOf(levels) + 0.5)).toBeLessThanOrEqual(0.12);
    expectNear(levels.at(-1).C, 1, IN_FULL ? 2e-3 : 1e-2);
  });

  it.each(PRINTED[exterior].slice(0, IN_FULL ? 2 : 1))(
    'has at most twice the printed errors near $N triangles',
    (printed) => {
      const found = nearest(runOf(exterior), printed.N);
      for (const norm of ['energy', 'W', 'V', 'L2'])
        expect(found[norm] * Math.sqrt(found.N / printed.N), norm).toBeLessThanOrEqual(2 * printed[norm]);
    },
  );

  it('has an estimator of 4 to 8 times that error', () => {
    for (const { η, energy } of runOf(exterior).filter(({ N }) => N >= 3000)) {
      expect(η / energy).toBeGreaterThanOrEqual(4);
      expect(η / energy).toBeLessThanOrEqual(8);
    }
  });

  it.runIf(IN_FULL).each([10, 100, 1000, 10_000])(
    'has an index that levels off at the speed %d',
    (speed) => {
      const indices = runOf(exterior, speed)
        .slice(-3)
        .map(({ η, total }) => η / total);
      show(exterior, speed, indices);
      expect(largest(indices) / smallest(indices)).toBeLessThan(1.2);
    },
    LONG,
  );
});

it('uniform refinement misses that bound on the layer', { timeout: LONG }, () => {
  const scaledError = ({ N, energy }) => energy * Math.sqrt(N);
  // Bisection keeps the squares cut by both diagonals. Red refinement happens to line the layer with narrower triangles.
  const bisected = (IN_FULL ? [32, 64, 128] : [32]).flatMap((count) =>
    layerRun(1000, 'johnson-nedelec', 0, { count }),
  );
  const red = layerRun(1000, 'johnson-nedelec', IN_FULL ? 60_000 : 4000, {
    refine: ({ mesh }) => refineUniformly(mesh),
  });
  show(bisected.map(scaledError), red.map(scaledError));
  for (const level of bisected) expect(scaledError(level)).toBeGreaterThan(75);
  expect(scaledError(red.at(-1))).toBeGreaterThan(55);
});

describe('the three-field coupling', () => {
  it('solves for a trace of its own, with the mean zero', () => {
    const { mesh, domain, outside, potential } = levelsOf(
      layerCase(1000, { exterior: 'three-field' }),
      500,
      (level) => level,
    ).at(-1);
    const ξ = outside.ownTrace;
    const integral = (of) =>
      sum(
        domain.panels.map(({ corners: [a, b] }, k) => {
          const ends = [0, 1].map((end) => of(ξ[domain.trace.dofs[2 * k + end]]));
          return (distance(mesh.points[a], mesh.points[b]) * sum(ends)) / 2;
        }),
      );
    expect(Math.abs(integral((value) => value))).toBeLessThanOrEqual(1e-12 * integral(Math.abs));
    // But for a constant it is near u less the jump, and yet no copy of that.
    const gaps = domain.panels.map(({ facet, side }, k) => {
      const start = side === 'back' ? [1, 0] : [0, 1];
      return ξ[domain.trace.dofs[2 * k]] - valueAt(potential.sides[side], facet, start);
    });
    expect(largest(gaps) - smallest(gaps)).toBeLessThan(0.1);
    expect(largest(gaps) - smallest(gaps)).toBeGreaterThan(1e-4);
  });

  it('takes no double layer of a jump, as the other couplings do', async () => {
    const doubleLayers = vi.spyOn(Calderon.prototype, 'onKnown');
    const project = (exterior) =>
      twoBodies({
        outputs: [uAt([[25, -15]])],
        artificialBoundary: undefined,
        mesh: {},
        method: { exterior, interior: 'fem' },
      });
    const own = await solve(project('three-field'));
    expect(doubleLayers).not.toHaveBeenCalled();
    const other = await solve(project('symmetric'));
    expect(doubleLayers).toHaveBeenCalled();
    expectNear(own.outputs.u.value[0], other.outputs.u.value[0], 1e-2);
    doubleLayers.mockRestore();
  });

  it('halves the error of that trace with ten times the triangles', { timeout: LONG }, () => {
    const [few, many] = (IN_FULL ? [5000, 50_000] : [400, 4000]).map((N) => nearest(runOf('three-field'), N));
    expect(few.W / many.W).toBeGreaterThanOrEqual(2);
  });
});

/** By vertex, the terms of its box's balance, from the solution and the model's own numbers. */
function boxTerms({ mesh, scene, potential, outside, domain }) {
  const points = mesh.points.map((point) => toProject(scene.scaling, point));
  const [terms, u, across] = [points.map(() => []), [], new Map()];
  const faces = mesh.cells.flatMap(({ corners }, cell) => {
    corners.forEach((corner, k) => (u[corner] = potential.cells.values[3 * cell + k]));
    const map = new SimplexMap({ points, bulges: new Map() }, corners);
    const [middle, area] = [map.at(centroid(3)), Math.abs(map.differential(centroid(3)).jacobian) / 2];
    const gradient = gradientAt(potential.cells, cell, map, centroid(3));
    return range(3).map((k) => {
      const [i, j, other] = range(3).map((shift) => corners[(k + shift) % 3]);
      const mean = (22 * u[i] + 7 * u[j] + 7 * u[other]) / 36;
      terms[i].push((PLUME.reaction * mean * area) / 3, (-PLUME.source(middle) * area) / 3);
      const turned = cross(sub(middle, midpoint(points[i], points[j])), [0, 0, 1]);
      const normal = scale(turned, Math.sign(dot(turned, sub(points[j], points[i]))));
      const carried = dot(PLUME.velocity, normal);
      across.set(`${i} ${j}`, (across.get(`${i} ${j}`) ?? 0) + carried);
      across.set(`${j} ${i}`, (across.get(`${j} ${i}`) ?? 0) - carried);
      return { i, j, carried, diffused: -PLUME.diffusion(middle) * dot(gradient, normal) };
    });
  });
  for (const { i, j, carried, diffused } of faces) {
    const upstream = u[across.get(`${i} ${j}`) >= 0 ? i : j];
    terms[i].push(diffused, carried * upstream);
    terms[j].push(-diffused, -carried * upstream);
  }
  domain.panels.forEach(({ corners }, k) => {
    const [from, to] = corners.map((corner) => points[corner]);
    const leaving = Math.max(0, dot(PLUME.velocity, cross([0, 0, 1], sub(to, from))));
    corners.forEach((corner, end) => {
      const mean = (3 * u[corner] + u[corners[1 - end]]) / 4;
      terms[corner].push(
        (leaving * mean) / 2,
        (outside.flux[k] * distance(from, to)) / scene.scaling.size / 2,
      );
    });
  });
  return terms;
}

describe.each(COUPLINGS)('the plume, by the coupling %s', (exterior) => {
  const onFineMesh = (convection) =>
    levelsOf(plumeCase(40, { exterior, convection }), 0, (level) => level)[0];

  it('balances every box of an adapted mesh', () => {
    const levels = levelsOf(plumeCase(10, { exterior }), 1500, (level) => level);
    expect(levels.length).toBeGreaterThan(3);
    for (const terms of boxTerms(levels.at(-1)))
      expect(Math.abs(sum(terms))).toBeLessThanOrEqual(1e-10 * largest(terms.map(Math.abs)));
  });

  it('stays positive and bounded far away, with upwinding', () => {
    const { N, mesh, domain, outside, potential, output, estimator } = onFineMesh('full-upwind');
    const flows = domain.panels.map(
      ({ corners: [a, b] }, k) => outside.flux[k] * distance(mesh.points[a], mesh.points[b]),
    );
    expect(N).toBe(4800);
    expect(Math.abs(sum(flows))).toBeLessThanOrEqual(1e-10 * sum(flows.map(Math.abs)));
    expectNear(largest(potential.cells.values), 3.32e-4, 0.05);
    expectNear(output, 1.73e-5, 0.05);
    expect(smallest(potential.cells.values)).toBeGreaterThanOrEqual(-1e-7);
    expect(sum(estimator.upwinding)).toBeGreaterThan(0.01 * sum(estimator.cells));
  });

  it('undershoots without, and has no such term in its estimator', () => {
    const { potential, estimator } = onFineMesh('centred');
    expect(smallest(potential.cells.values)).toBeLessThan(-5e-6);
    expect(estimator.upwinding).toBeUndefined();
  });
});
