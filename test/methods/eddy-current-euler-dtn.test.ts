/** The experiments of Liu, Hu and Yu (2007), and a ball whose answer is known. */
import { afterAll, describe, expect, it } from 'vitest';
import { inverseOn } from '../../src-core/algebra/block-system';
import { remembered, sum } from '../../src-core/algebra/collections';
import { Holdings, withResources } from '../../src-core/algebra/resources';
import { addScaled, indicesFrom, inner, restricted } from '../../src-core/algebra/vectors';
import { dot } from '../../src-core/geometry/vec3';
import { edgeKey, ENCLOSED } from '../../src-core/mesh/mesh';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { native } from '../../src-core/native/addon';
import { Alternation, shellInverse } from '../../src-core/physics/eddy/shell/alternation';
import { ShellEvolution } from '../../src-core/physics/eddy/shell/evolution';
import { sourceMoments } from '../../src-core/physics/eddy/shell/sources';
import { conicalRule } from '../../src-core/spaces/quadrature';
import { integrate } from '../../src-core/time/stepper';
import { addTested, edgePoints } from '../../src-core/volume/edge-forms';
import { IN_FULL } from '../support/experiments';
import { cellVolume } from '../support/meshes';
import { asBall, asCube, backwardEuler, shellMesh, shellSystem } from '../support/shells';

const holdings = new Holdings();
afterAll(() => holdings.dispose());

describe('a cube in the field cos(x + y + z + t) (1, 1, 1)', () => {
  const [τ, RADIUS, TIMES] = [1 / 3, 6, [1 / 3, 2 / 3, 1]];
  /** The field is cos t times the first pattern, less sin t times the second. Each step adds τ times its exact rate. */
  const PATTERNS = [Math.cos, Math.sin].map((wave) => (point) => Array(3).fill(wave(sum(point))));
  const DRIVES = TIMES.map((_, k) =>
    [Math.sin, Math.cos].map((rate) => -τ * sum(TIMES.slice(0, k + 1).map(rate))),
  );

  /** It has a divergence, and so no vector potential. */
  function loadOf({ mesh, numbers }, { size, space, whole }, field) {
    const moments = new Float64Array(numbers.size);
    const metal = [...mesh.cells.keys()].filter((cell) => mesh.cells[cell].tag === 0);
    for (const at of edgePoints(mesh, numbers.cells, metal))
      addTested(numbers.cells, at, field(at.point), moments);
    const load = whole.addProduct(new Float64Array(size), moments, true);
    for (const { corners } of mesh.facets.filter(({ tag }) => tag === 0)) {
      const map = new SimplexMap(mesh, corners);
      for (const { at, weight } of conicalRule(3, 4))
        corners.forEach((corner, k) => {
          load[space.nodes.get(edgeKey(corner, corner))] -=
            weight * at[k] * dot(field(map.at(at)), map.normal(at));
        });
    }
    return load;
  }

  const cubes = new Map();
  const cube = (n) =>
    remembered(cubes, n, () => {
      const drivesOn = (layout) => ({
        linkages: PATTERNS.map(() => [0, 0]),
        loadsOn: (parts) => PATTERNS.map((field) => loadOf(layout, parts, field)),
      });
      const system = shellSystem(shellMesh(n, asCube, RADIUS), drivesOn, holdings);
      return { system, solveShell: shellInverse(system, holdings) };
    });

  const alternated = (n, θ, target = 1e-4) =>
    withResources((resources) => {
      const { system, solveShell } = cube(n);
      const alternation = new Alternation(system, solveShell, τ, θ, resources);
      const isSolved = ({ residual }) => Math.sqrt(inner(residual, residual)) < target;
      return backwardEuler(system, τ, DRIVES, (rhs, guess) => alternation.solve(rhs, guess, isSolved));
    });
  const countsOf = (n, θ) =>
    alternated(n, θ).map(({ iterations, converged }) => (converged ? iterations : NaN));

  it.each(IN_FULL ? [5, 9, 17] : [5, 9])(
    'takes 14 to 32 iterations in each step, with %i nodes along an edge',
    (n) => {
      const counts = countsOf(n, 0.5);
      for (const count of counts) {
        expect(count).toBeGreaterThanOrEqual(14);
        expect(count).toBeLessThanOrEqual(32);
      }
    },
  );

  it.runIf(IN_FULL)('takes as many on 17 nodes as on 9', () => {
    const [coarse, fine] = [9, 17].map((n) => countsOf(n, 0.5));
    coarse.forEach((count, k) => expect(Math.abs(count - fine[k])).toBeLessThanOrEqual(5));
  });

  it.each([
    [0.1, 104, 98],
    [0.2, 50, 46],
    [0.3, 31, 29],
    [0.4, 22, 21],
    [0.5, 24, 22],
  ])('with θ = %f, takes about the published %i and %i iterations', (θ, first, last) => {
    const counts = countsOf(5, θ);
    expect(Math.abs(counts[0] / first - 1)).toBeLessThanOrEqual(0.35);
    expect(Math.abs(counts[2] / last - 1)).toBeLessThanOrEqual(0.35);
  });

  it('reports that θ = 0.7 diverges', () => {
    expect(alternated(5, 0.7)[0]).toMatchObject({ converged: false, diverged: true });
  });

  it('finds a θ that is as good as the best in the table', () => {
    expect(Math.max(...countsOf(5))).toBeLessThanOrEqual(Math.max(...countsOf(5, 0.4)) + 1);
  });

  it('halves an estimated θ that diverges', () => {
    const { system, solveShell } = cube(5);
    const alternation = new Alternation(system, solveShell, τ, undefined, holdings);
    alternation.relaxation = 0.8;
    const [{ converged }] = backwardEuler(system, τ, [DRIVES[0]], (rhs, guess) =>
      alternation.solve(rhs, guess, ({ size, first }) => size < 1e-6 * first),
    );
    expect([converged, alternation.relaxation]).toEqual([true, 0.4]);
  });

  it('sends the net flux through the shell', () => {
    const { system } = cube(5);
    const { mesh } = system.layout;
    const onCube = new Set(mesh.facets.flatMap(({ corners, tag }) => (tag ? [] : corners)));
    const nodes = Int32Array.from(onCube, (corner) => system.space.nodes.get(edgeKey(corner, corner)));
    alternated(5, 0.5, 1e-8).forEach(({ solution }, k) => {
      const flux = -sum(restricted(system.stiffness.apply(solution), nodes));
      expect(Math.abs(flux / [5.68355, 10.41036, 13.66007][k] - 1)).toBeLessThan(1e-3);
    });
  });

  it('converges to the solution in one piece, whose map has the degree 0 too', () => {
    const { system } = cube(5);
    const [{ size, firstDrive, space, resistance, mass }, { dofs, shares, factor }] = [system, system.map];
    const matrix = holdings.own(new (native().DenseMatrix)(dofs.length, dofs.length));
    matrix.addGram(holdings.own(factor.transposed()));
    shares.forEach((share, row) => matrix.addToRow(row, 4 * Math.PI * RADIUS * share, shares));
    const sparse = holdings.own(system.massWith([[τ, resistance]]));
    const blocks = [{ matrix, dofs, scale: 1, symmetric: true }];
    const inverses = [
      inverseOn(
        { size, skeleton: size - space.firstOpen, sparse, blocks },
        indicesFrom(0, firstDrive),
        holdings,
        () => {},
      ),
      system.inverse([[τ, resistance]], holdings),
    ];
    const [exact, bordered] = inverses.map((inverse) =>
      backwardEuler(system, τ, DRIVES, (rhs) => ({ solution: inverse(rhs) })),
    );
    const fieldNorm = (x) => Math.sqrt(Math.abs(inner(x, mass.apply(x))));
    // The potentials differ by a constant, which would cost digits.
    const levelled = ({ solution }) => {
      const x = solution.slice();
      for (const node of space.nodes.values()) x[node] -= solution[dofs[0]];
      return x;
    };
    for (const steps of [alternated(5, 0.5, 1e-10), bordered])
      steps.forEach((step, k) => {
        const difference = addScaled(levelled(step), -1, levelled(exact[k]));
        expect(fieldNorm(difference) / fieldNorm(levelled(exact[k]))).toBeLessThan(1e-7);
      });
  });

  it('has the volume of the shell in its curved cells, and not in flat ones', () => {
    const mesh = shellMesh(9, asCube, RADIUS);
    const cells = mesh.cells.filter(({ tag }) => tag === ENCLOSED);
    const errorWith = (bulges) => Math.abs(cellVolume({ ...mesh, cells, bulges }) / (288 * Math.PI - 64) - 1);
    expect(errorWith(mesh.bulges)).toBeLessThan(1e-4);
    expect(errorWith(new Map())).toBeGreaterThan(1e-4);
  });
});

describe('a ball in a ramped field', () => {
  const [END, LIMIT] = [0.2, -0.354927];
  const PROBLEM = {
    model: { physics: { circuits: [], applied: [{ axis: 2 }] } },
    sources: [{ source: { drive: 0, strength: 1, axis: 2 } }],
  };
  const drivesOn = (layout) => ({
    linkages: [[0]],
    loadsOn: ({ size, circulating }) =>
      sourceMoments(layout).map((moments) => circulating.addProduct(new Float64Array(size), moments, true)),
  });

  /** Its dipole moment at the end, for each length of step. */
  const momentsOf = (n, radius, steps = [0.02]) =>
    withResources((resources) => {
      const system = shellSystem(shellMesh(n, asBall, radius), drivesOn, resources, PROBLEM);
      const evolution = resources.own(
        new ShellEvolution(system, { at: (time) => [time] }, { reduction: 1e-4 }),
      );
      return steps.map((step) => {
        const run = { scheme: 'backward-euler', end: END, times: [END], control: { step }, onStep() {} };
        const [, , alongZ] = system.map.coefficientsOf(integrate(evolution, run).state);
        return -Math.sqrt(12 * Math.PI) * radius ** 2 * alongZ;
      });
    });
  const errorOn = (n) => Math.abs(momentsOf(n, 2)[0] / LIMIT - 1);

  it('converges at second order in space', () => {
    const errors = (IN_FULL ? [5, 9, 17] : [5, 9]).map(errorOn);
    errors.slice(1).forEach((error, k) => expect(errors[k] / error).toBeGreaterThanOrEqual(3));
  });

  it.runIf(IN_FULL)('is within 2.5% of the limit on 13,428 edges', () =>
    expect(errorOn(13)).toBeLessThan(0.025),
  );

  it('converges at first order in time', () => {
    const [long, middle, short] = momentsOf(5, 2, [0.02, 0.01, 0.005]);
    expect(Math.abs(Math.log2((long - middle) / (middle - short)) - 1)).toBeLessThanOrEqual(0.2);
  });

  it.runIf(IN_FULL)('does not depend on the radius of the sphere', () => {
    const [[near], [far]] = [1.5, 3].map((radius) => momentsOf(9, radius));
    expect(Math.abs(near / far - 1)).toBeLessThan(0.005);
  });
});
