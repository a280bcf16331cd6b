/** Yang and Yu's non-matching grids and Dirichlet-Neumann iteration, against their examples. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { ENCLOSED } from '../../src-core/mesh/mesh';
import { toProject } from '../../src-core/meshing/scene';
import { lagrangeAt } from '../../src-core/spaces/lagrange';
import { dualBasis, dualProjection, overlapsAt } from '../../src-core/spaces/mortar-projection';
import { gaussRule, lobattoPoints } from '../../src-core/spaces/quadrature';
import {
  errorsOf,
  expectNear,
  expectRates,
  functionOf,
  gridOf,
  IN_FULL,
  normalSlope,
  polarGrid,
  run,
  slope,
  triangles,
} from '../support/experiments';
import { body, circle, given, jump, rectangle, substance, transport, within } from '../support/projects';

/** Between two partitions of a closed curve of length 1, each by its nodes from 0: a row for each of the slave's. */
function projection(slave, master) {
  const hats = (nodes, first) => nodes.map((_, k) => [first + k, first + ((k + 1) % nodes.length)]);
  const lengthOf = (link) => (slave[link + 1] ?? 1) - slave[link];
  const positions = master.map((x) => {
    const link = slave.findLastIndex((node) => node <= x);
    return link + (x - slave[link]) / lengthOf(link);
  });
  const overlaps = overlapsAt([...positions, slave.length], slave.length, 1).map((point) => {
    const x = slave[point.slave] + point.s * lengthOf(point.slave);
    return {
      ...point,
      t: (x - master[point.master]) / ((master[point.master + 1] ?? 1) - master[point.master]),
    };
  });
  const ties = dualProjection({
    degree: 1,
    closed: true,
    slave: hats(slave, 1000),
    master: hats(master, 0),
    overlaps,
    speed: lengthOf,
  });
  return slave.map((_, node) => master.map((__, other) => ties.get(1000 + node).get(other) ?? 0));
}

const uniform = (count) => range(count).map((k) => k / count);

describe('the dual mortar projection', () => {
  it.each([
    [8, [6, 2, -1, 0, 0, 0, -1, 2], 8],
    [6, [16, 2, -1, 0, -1, 2], 18],
  ])('has the known weights from %i nodes to 4', (count, row, denominator) => {
    projection(uniform(4), uniform(count))[0].forEach((weight, k) =>
      expect(Math.abs(weight - row[k] / denominator)).toBeLessThan(1e-13),
    );
  });

  it('keeps constants and integrals on any partitions', () => {
    const partition = fc
      .uniqueArray(fc.integer({ min: 1, max: 996 }), { minLength: 2, maxLength: 12 })
      .map((cuts) => [0, ...cuts.toSorted((a, b) => a - b)].map((cut) => cut / 997));
    const integrals = (nodes) =>
      nodes.map((_, k) => ((nodes[k + 1] ?? 1) - (nodes[k - 1] ?? nodes.at(-1) - 1)) / 2);
    fc.assert(
      fc.property(partition, partition, (slave, master) => {
        const rows = projection(slave, master);
        for (const row of rows) expect(Math.abs(sum(row) - 1)).toBeLessThan(1e-12);
        integrals(master).forEach((area, k) =>
          expect(Math.abs(sum(rows.map((row, i) => row[k] * integrals(slave)[i])) - area)).toBeLessThan(
            1e-12,
          ),
        );
      }),
      { seed: 8, numRuns: 40 },
    );
  });

  it.each([1, 2, 3, 4, 5])('couples the slave by a diagonal matrix at degree %i', (degree) => {
    const [{ at, integrals }, points] = [dualBasis(degree), lobattoPoints(degree)];
    for (const i of points.keys()) {
      for (const j of points.keys()) {
        const entry = sum(
          gaussRule(8).map(({ at: [, s], weight }) => weight * at(s)[i] * lagrangeAt(points, s)[j]),
        );
        expect(entry).toBeCloseTo(i === j ? integrals[i] : 0, 12);
      }
    }
  });
});

const coated = (core, material, conditions, method) =>
  transport([substance('coat', circle(2), material), body('core', core)], conditions, [], {
    ...within(circle(3)),
    method: { gluing: 'dual-mortar', exterior: 'dtn', order: 1, ...method },
  });
const rings = (coat, air) => ({
  parts: [
    [0, triangles(coat)],
    [ENCLOSED, triangles(air)],
  ],
  shared: [],
});
const air = (level) => polarGrid(8 << level, 1 << level, 2, 3);
const errorsIn = (solved, inner, outer) => [
  errorsOf(solved, inner, (region) => region === 0),
  errorsOf(solved, outer, (region) => region !== 0),
];

const [INNER, OUTER] = ['1 / (x^2 + y^2)', 'x / (x^2 + y^2)'];
const first = (level, method = {}, reduction = undefined) =>
  run(
    coated(
      circle(1),
      { source: '-4 / r^4' },
      [given('core', 1), jump('coat', `${INNER} - ${OUTER}`, '(x - 2) / r^3')],
      method,
    ),
    {
      ...rings(polarGrid(16 << level, 2 << level, 1, 2), air(level)),
      reduction,
    },
  );

/** No jumps, and no two grids nested. */
function unnested(a, level, method = {}) {
  const exact = `${(a - 1) / (8 * a)} * x + ${(a + 1) / (2 * a)} * x / r^2`;
  const solved = run(
    coated(circle(1), { diffusion: a }, [given('core', exact)], { boundaryElements: 7 << level, ...method }),
    {
      ...rings(polarGrid(16 << level, 2 << level, 1, 2), polarGrid(10 << level, 1 << level, 2, 3, 0.1)),
      reduction: 1e-6,
    },
  );
  const [{ mesh, potential, scene }, { value }] = [solved, functionOf(exact)];
  const misses = mesh.cells.flatMap(({ corners, tag }, cell) =>
    tag
      ? []
      : corners.map((vertex, k) =>
          Math.abs(
            potential.cells.values[3 * cell + k] - value(toProject(scene.scaling, mesh.points[vertex])),
          ),
        ),
  );
  return { ...solved, worst: largest(misses) };
}

describe('non-matching grids', () => {
  it.each([
    [2, 9.7081e-3, 0.2298, 7.4141e-3, 0.10449],
    [3, 2.4428e-3, 0.1151, 1.8516e-3, 0.052155],
    [4, 6.1171e-4, 0.057574, 4.6399e-4, 0.02607],
  ])("have the errors of the paper's first example at level %i", (level, ...printed) => {
    const [coat, outside] = errorsIn(first(level), INNER, OUTER);
    expectNear(coat.L2, printed[0], 0.1);
    expectNear(coat.H1, printed[1], 0.02);
    expect(Math.abs(Math.log(outside.L2 / printed[2]))).toBeLessThan(Math.log(1.5));
    expectNear(outside.H1, printed[3], 0.02);
  });

  it('converge round a square in an anisotropic coat', () => {
    const [inner, outer] = ['sin(pi * x) * sin(pi * y)', '(x^2 - y^2) / (x^2 + y^2)^2 + x / (x^2 + y^2)'];
    const flux = `0.5 * nx * ${slope(inner, 'x')} + ny * ${slope(inner, 'y')} - ${normalSlope(outer)}`;
    const project = coated(
      rectangle([-1, -1], [1, 1]),
      { diffusion: [0.5, 1], source: `1.5 * pi^2 * ${inner}` },
      [given('core', inner), jump('coat', `${inner} - (${outer})`, flux)],
    );
    // The rays cut the square's sides evenly.
    const onRay = (s, t) => {
      const direction = [Math.cos(2 * Math.PI * s), Math.sin(2 * Math.PI * s)];
      const foot = direction.map(
        (part) => (Math.atan(part / largest(direction.map(Math.abs))) * 4) / Math.PI,
      );
      return foot.map((part) => part * (1 - t + (2 * t) / Math.hypot(...foot)));
    };
    const errors = [2, 3, 4].map((level) =>
      errorsIn(run(project, rings(gridOf(16 << level, 2 << level, onRay), air(level))), inner, outer),
    );
    [
      [1.32712, 0.67223, 0.33723],
      [0.16975, 0.08475, 0.04238],
    ].forEach((printed, part) => {
      expectRates(
        errors.map((own) => own[part].H1),
        1,
        0.1,
      );
      expectRates(
        errors.map((own) => own[part].L2),
        2,
        0.15,
      );
      printed.forEach((value, level) => expectNear(errors[level][part].H1, value, 0.1));
    });
  });

  it('keep the second order at the nodes when no grids are nested', () => {
    const errors = [1, 2, 3, 4].map((level) => unnested(10, level).worst);
    errors.slice(1).forEach((error, k) => expect(errors[k] / error).toBeGreaterThanOrEqual(3.7));
    expect(errors[3]).toBeLessThan(1.2e-4);
  });
});

describe('the Dirichlet-Neumann iteration', () => {
  const expectSteady = (levels) => {
    const steps = range(levels).map((level) => first(level, { relaxation: 0.5 }, 1e-6).iterations);
    expect(largest(steps)).toBeLessThanOrEqual(Math.min(30, smallest(steps) + 3));
  };
  it('takes as many steps on any mesh', () => expectSteady(3));
  it.runIf(IN_FULL)('takes as many steps on the finest', () => expectSteady(5));

  it('ends at the direct solution', () => {
    const [iterated, direct] = [first(2, { relaxation: 0.5 }, 1e-11), first(2)].map(
      ({ potential }) => potential.cells.values,
    );
    expect(largest(iterated.map((value, k) => Math.abs(value - direct[k])))).toBeLessThan(1e-8);
  });

  it('reports that a fixed relaxation diverges in a weak coat, where the estimated one converges', () => {
    expect(unnested(0.1, 2, { relaxation: 0.5 })).toMatchObject({ converged: false, diverged: true });
    const automatic = unnested(0.1, 2, { solver: 'dirichlet-neumann' });
    expect(automatic).toMatchObject({ converged: true, diverged: false });
    expect(automatic.relaxation).toBeLessThan(0.15);
    expectNear(automatic.worst, unnested(0.1, 2).worst, 0.01);
  });
});
