/** Hu and Yu's natural boundary elements on a composite grid, against their example. */
import { describe, expect, it } from 'vitest';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { ritzValues, scatteredVector } from '../../src-core/algebra/spectrum';
import { circulantRow } from '../../src-core/boundary/circle';
import { outerPotential, readOuter } from '../../src-core/boundary/outer-source';
import { additiveInverse } from '../../src-core/coupling/additive';
import { onFreeUnknowns } from '../../src-core/coupling/substructuring';
import { dot } from '../../src-core/geometry/vec3';
import { ENCLOSED } from '../../src-core/mesh/mesh';
import { toProject } from '../../src-core/meshing/scene';
import { native } from '../../src-core/native/addon';
import { surfaceLoad } from '../../src-core/physics/scalar/linear-solver';
import { gaussRule } from '../../src-core/spaces/quadrature';
import { errorsOf, functionOf, IN_FULL, run, setUp, withAssembled } from '../support/experiments';
import { body, circle, given, rectangle, solve, transport, uAt, within } from '../support/projects';

const [S, Q] = ['(x^2 + y^2)', '((x + 0.5)^2 + (y + 0.5)^2)'];
const EXACT = `${S}^(1/3) / ${Q}`;
const SOURCE = `-${EXACT} * (2 / (3 * ${S} * ${Q}) + 8 / (3 * ${Q}) - 8 / (9 * ${S}))`;

const corner = (levels, method = {}, more = {}) =>
  transport([body('a', rectangle([-1, -1], [0, 0]))], [given('a', EXACT)], [], {
    ...within(circle(2)),
    physics: { background: { source: SOURCE } },
    meshPatches: levels ? [{ shape: circle(1), levels }] : undefined,
    method: { exterior: 'dtn', order: 1, ...method },
    ...more,
  });

/** Delaunay's triangles on a square lattice and m nodes on the circle. */
function lattice(m) {
  const [h, reach] = [10 / m, m / 5];
  const ring = range(m).map((k) => [Math.cos, Math.sin].map((part) => 2 * part((2 * Math.PI * k) / m)));
  const inner = range((2 * reach + 1) ** 2).map((k) =>
    [k % (2 * reach + 1), Math.floor(k / (2 * reach + 1))].map((index) => h * (index - reach)),
  );
  const points = [...ring, ...inner.filter((point) => Math.hypot(...point) < 2 - 0.4 * h)];
  const { triangles } = native().triangulate({
    points: Float64Array.from(points.flat()),
    segments: new Int32Array(),
    minDegrees: 0,
    maxArea: Infinity,
    maxNewPoints: 0,
    splitSegments: false,
  });
  const cells = range(triangles.length / 3).map((k) =>
    [...triangles.subarray(3 * k, 3 * k + 3)].map((vertex) => points[vertex]),
  );
  const isInSquare = (corners) =>
    [0, 1].every((axis) => Math.abs(sum(corners.map((point) => point[axis])) / 3 + 0.5) < 0.5);
  return { parts: [[ENCLOSED, cells.filter((corners) => !isInSquare(corners))]], curved: true };
}

const PCG = { solver: 'krylov', preconditioner: 'additive' };
const iterated = (m, levels, method = PCG) => run(corner(levels, method), { ...lattice(m), reduction: 5e-5 });

/** Gauss's rule on intervals that shrink towards the first end. */
const graded = (from, to, count) =>
  range(count).flatMap((k) => {
    const [near, far] = [k + 1 < count ? 0.4 ** (k + 1) : 0, 0.4 ** k];
    return gaussRule(6).map(({ at, weight }) => ({
      x: from + (to - from) * (near + at[1] * (far - near)),
      weight: weight * Math.abs(to - from) * (far - near),
    }));
  });

/** The paper's quadrature: in t = 1/r, with the source's value on the circle taken out and integrated exactly. */
function loadDensity(angle) {
  const { value } = functionOf(SOURCE);
  const F = (t, θ) => value([Math.cos(θ) / t, Math.sin(θ) / t]) / t ** 3;
  const radial = [...graded(0, 0.25, 9), ...graded(0.5, 0.25, 7)];
  const terms = [...graded(0, Math.PI, 12), ...graded(0, -Math.PI, 12)].map(({ x: d, weight }) => {
    const rim = F(0.5, angle + d);
    const rest = sum(
      radial.map(
        ({ x: t, weight: own }) =>
          (own * (F(t, angle + d) - rim) * (1 - 4 * t * t)) / (1 + 4 * t * t - 4 * t * Math.cos(d)),
      ),
    );
    const exact =
      ((Math.PI - Math.abs(d)) * Math.sin(Math.abs(d)) -
        1 -
        Math.cos(d) * Math.log(4 * Math.sin(d / 2) ** 2)) /
      2;
    return weight * (rest + rim * exact);
  });
  return sum(terms) / (2 * Math.PI);
}

describe('the Dirichlet-to-Neumann map of a circle', () => {
  it('has the known circulant matrix', () => {
    const row = circulantRow(20);
    [0.87992009, -0.194074, -0.11946318, -0.04287992].forEach((entry, d) =>
      expect(Math.abs(row[d] - entry)).toBeLessThan(1e-8),
    );
    expect(Math.abs(sum(row))).toBeLessThan(1e-12);
  });

  it('takes in all of a source beyond the circle', () => {
    const { problem, discretisation } = setUp(corner(0), lattice(20));
    expect(Math.abs(sum(surfaceLoad(problem, discretisation)) + 4.61379)).toBeLessThan(1e-4);
  });

  it("gives the loads of the paper's quadrature", () => {
    const { potential } = outerPotential(functionOf(SOURCE).value, { center: [0, 0, 0], radius: 2 }, 1e-6);
    const byModes = (angle) => {
      const point = [2 * Math.cos(angle), 2 * Math.sin(angle), 0];
      return dot(readOuter(potential, point).gradient, point);
    };
    const [ours, theirs] = [byModes, loadDensity].map((density) => {
      const loads = new Float64Array(20);
      for (const arc of range(20)) {
        for (const { at, weight } of gaussRule(3)) {
          const share = weight * density(((arc + at[1]) * Math.PI) / 10);
          at.forEach((hat, end) => (loads[(arc + end) % 20] += hat * share));
        }
      }
      return loads;
    });
    const most = largest(ours.map(Math.abs));
    ours.forEach((load, node) => expect(Math.abs(load - theirs[node])).toBeLessThan(1e-4 * most));
  });

  it('reads the field of the sources beyond the circle', async () => {
    const points = [
      [1, 1],
      [2.2, 0],
      [-3, 2],
      [0, 40],
    ];
    const { outputs, warnings } = await solve(
      corner(0, { order: 2 }, { accuracy: 1e-3, outputs: [uAt(points)] }),
    );
    expect(warnings).toEqual([]);
    const exact = points.map(functionOf(EXACT).value);
    exact.forEach((value, k) =>
      expect(Math.abs(outputs.u.value[k] - value)).toBeLessThan(3 * outputs.u.errorEstimate * largest(exact)),
    );
  });
});

describe('a composite grid', () => {
  const expectTable = (count) => {
    const runs = [20, 40, 80, 160].slice(0, count).map((m) => iterated(m, 2));
    const [errors, steps] = [
      runs.map((solved) => errorsOf(solved, EXACT).L2),
      runs.map(({ iterations }) => iterations),
    ];
    errors.forEach((error, k) =>
      expect(Math.abs(Math.log(error / [0.466, 0.12, 0.0314, 0.00809][k]))).toBeLessThan(Math.log(1.5)),
    );
    errors.slice(1).forEach((error, k) => expect(errors[k] / error).toBeGreaterThanOrEqual(3.4));
    expect(largest(steps)).toBeLessThanOrEqual(16);
    expect(largest(steps) - smallest(steps)).toBeLessThanOrEqual(3);
    return errors;
  };

  it("has the paper's errors, in a number of steps that does not grow", () => void expectTable(3));

  it.runIf(IN_FULL)(
    'halves the error of the coarse mesh at m = 160, where plain conjugate gradients are slow',
    () => {
      expect(expectTable(4)[3]).toBeLessThan(errorsOf(run(corner(0), lattice(160)), EXACT).L2 / 2);
      expect(iterated(160, 2, { solver: 'krylov', preconditioner: 'none' }).iterations).toBeGreaterThan(100);
    },
  );

  it('lowers the error at the corner by 2^(2/3) a level, and leaves the rest of the mesh alone', () => {
    const runs = range(5).map((levels) => iterated(40, levels, levels ? PCG : {}));
    const errors = runs.map(
      (solved) => errorsOf(solved, EXACT, (_, [x, y]) => Math.max(Math.abs(x), Math.abs(y)) < 0.25).H1,
    );
    errors.slice(1).forEach((error, k) => expect(Math.abs(errors[k] / error - 1.59)).toBeLessThan(0.08));
    const beyond = runs.map(
      ({ mesh, scene }) =>
        mesh.points.filter((point) => Math.hypot(...toProject(scene.scaling, point)) > 1.3).length,
    );
    expect(new Set(beyond).size).toBe(1);
    const steps = runs.slice(1).map(({ iterations }) => iterations);
    expect(largest(steps)).toBeLessThanOrEqual(Math.min(16, smallest(steps) + 3));
  });

  it('is preconditioned by one coarse solve and one in the patch, neither of which has the exterior', () => {
    const set = setUp(corner(2, PCG), lattice(40));
    withAssembled(set, (assembled) => {
      const { coarse } = set.discretisation.layout.composite;
      let factorisations = 0;
      const inverse = additiveInverse({ ...assembled, admit: () => factorisations++ }, coarse);
      const start = scatteredVector(assembled.system.size).fill(0, 0, assembled.free[0]);
      expect(factorisations).toBe(2);
      expect(
        additiveInverse({ ...assembled, system: { ...assembled.system, blocks: [] } }, coarse)(start),
      ).toEqual(inverse(start));
      const spectrum = ritzValues(onFreeUnknowns(assembled), start, 40, inverse).map(({ re }) => re);
      expect(largest(spectrum)).toBeGreaterThan(1.9);
      expect(largest(spectrum) / smallest(spectrum)).toBeLessThan(8);
    });
  });
});
