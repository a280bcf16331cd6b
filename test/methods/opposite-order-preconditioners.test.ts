/** The experiments of Steinbach and Wendland (1998), on their L of perimeter 2, and on a sphere. */
import { describe, expect, it, onTestFinished } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { conjugateGradients, reducingBy, solveTogether } from '../../src-core/algebra/krylov';
import { diagonalOperator, oneByOne } from '../../src-core/algebra/operator';
import { Calderon } from '../../src-core/boundary/calderon';
import { dense } from '../../src-core/boundary/integral';
import { onEachAxis } from '../../src-core/boundary/kelvin/forms';
import { KelvinOperators } from '../../src-core/boundary/kelvin/operators';
import { pairedFluxInverse, pairedTraceInverse } from '../../src-core/boundary/preconditioners/paired';
import { pairingOf } from '../../src-core/boundary/preconditioners/pairings';
import { combination, distance } from '../../src-core/geometry/vec3';
import { refineUniformly } from '../../src-core/mesh/refine';
import { pointForce } from '../support/kelvin';
import { meshOf } from '../support/meshes';
import { body, spatial, sphere } from '../support/projects';
import { conditionNumber, randomVector, withoutMean } from '../support/spectra';

const resources = { own: (item) => (onTestFinished(() => item.dispose()), item) };
const operatorOf = (matrix) => oneByOne((x) => matrix.apply(x));
const identity = oneByOne((x) => x.slice());

/** Counterclockwise from the re-entrant corner, in quarters. */
const OUTLINE = [
  [0, 0],
  [0, -1],
  [1, -1],
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
].map(([x, y]) => [x / 4, y / 4, 0]);
const between = (a, b, t) => combination([a, b], [1 - t, t]);
const uniform = (count) =>
  OUTLINE.flatMap((from, side) =>
    range(count / 8).map((k) => between(from, OUTLINE[(side + 1) % 8], (8 * k) / count)),
  );

function gradedAtCorner(halvings) {
  const towards = (end) => range(halvings).map((k) => between(OUTLINE[0], end, 0.5 ** (k + 1)));
  return [OUTLINE[0], ...towards(OUTLINE[1]).toReversed(), ...OUTLINE.slice(1), ...towards(OUTLINE[7])];
}

function calderonOn(geometry, simplices) {
  const panels = simplices.map((corners, facet) => ({ facet, corners, side: 'back', twoSided: false }));
  const constants = { degree: 0, dofs: Int32Array.from(panels.keys()), size: panels.length };
  const hats = { degree: 1, dofs: Int32Array.from(simplices.flat()), size: geometry.points.length };
  return new Calderon(geometry, panels, constants, hats, 1e-10 ** (1 / (geometry.dimension - 1)));
}

function shuffled(count, seed) {
  const keys = randomVector(count, seed);
  return range(count).sort((a, b) => keys[a] - keys[b]);
}

/** With a seed, its segments and its points are numbered at random. */
function curve(points, seed?) {
  const { length } = points;
  const [order, numbers] = [1, 2].map((k) => (seed ? shuffled(length, k * seed) : range(length)));
  const geometry = {
    dimension: 2,
    points: range(length).map((k) => points[numbers.indexOf(k)]),
    bulges: new Map(),
  };
  return calderonOn(
    geometry,
    order.map((k) => [numbers[k], numbers[(k + 1) % length]]),
  );
}

const potential = (point) => Math.log(distance(point, [-0.1, -0.1, 0]));

function iterations(matrix, preconditioner, rhs) {
  const [run] = solveTogether([conjugateGradients(rhs, reducingBy(1e-8))], { matrix, preconditioner });
  expect(run.converged).toBe(true);
  return run.iterations;
}

/** V with the right-hand side (½ + K)g of a point source in the notch. */
function dirichlet(operators) {
  const single = resources.own(dense(operators.singleLayer()));
  const [{ integral, entries }, trace] = [
    operators.traceTerm(),
    Float64Array.from(operators.geometry.points, potential),
  ];
  const rhs = entries.addProduct(resources.own(dense(integral)).apply(trace), trace);
  return {
    jacobi: diagonalOperator(single.diagonal().map((entry) => 1 / entry)),
    paired: (remedy, sweeps?) => pairedFluxInverse(operators, remedy, sweeps, resources),
    κ: (preconditioner, steps = 40) =>
      conditionNumber(operatorOf(single), preconditioner, rhs.length, { steps }),
    iterations: (preconditioner) => iterations(operatorOf(single), preconditioner, rhs),
  };
}

function neumann(operators) {
  const matrix = operatorOf(resources.own(dense(operators.hypersingular())));
  const [rhs] = matrix([Float64Array.from(operators.geometry.points, potential)]);
  return {
    paired: (sweeps?) => pairedTraceInverse(operators, sweeps, resources),
    κ: (preconditioner, steps = 40) =>
      conditionNumber(matrix, preconditioner, rhs.length, { steps, project: withoutMean }),
    iterations: (preconditioner) => iterations(matrix, preconditioner, withoutMean(rhs)),
  };
}

describe('the single layer', () => {
  it.each([
    [32, { splitting: 1.69, shift: 2.0, 'rank-one': 1.68 }],
    [256, { splitting: 1.71, shift: 2.13, 'rank-one': 1.71 }],
    [1024, { splitting: 1.72, shift: 2.18, 'rank-one': 1.72 }],
  ])('has the published condition numbers on %d equal segments', (count, published) => {
    const system = dirichlet(curve(uniform(count)));
    for (const [remedy, κ] of Object.entries(published)) {
      const preconditioner = system.paired(remedy);
      expect(Math.abs(system.κ(preconditioner) / κ - 1), remedy).toBeLessThan(0.05);
      expect(system.iterations(preconditioner), remedy).toBeLessThanOrEqual(11);
    }
  });

  it("doubles its condition number with each halving under Jacobi's preconditioner", () => {
    const found = [32, 64, 128, 256, 512, 1024].map((count) => {
      const system = dirichlet(curve(uniform(count)));
      return system.κ(system.jacobi, Math.min(count, 200));
    });
    found.slice(1).forEach((κ, k) => expect(Math.abs(κ / found[k] - 2)).toBeLessThan(0.1));
  });

  it('stays well conditioned on a graded mesh, but not by its diagonal or without the mass matrices', () => {
    const operators = curve(gradedAtCorner(10));
    const system = dirichlet(operators);
    expect(system.κ(system.paired('rank-one'))).toBeLessThan(2.3);
    expect(system.κ(system.paired('shift'))).toBeLessThan(2.3);
    expect(system.κ(system.jacobi)).toBeGreaterThan(100);
    const { curls, mass } = pairingOf(operators);
    const opposite = resources.own(dense({ ...operators.singleLayer(), test: curls }));
    const bare = oneByOne((x) => mass.addProduct(opposite.apply(x), x));
    expect(system.κ(bare)).toBeGreaterThan(1e4);
  });

  it.each([
    ['rank-one', 6],
    ['shift', 6],
    ['splitting', 20],
  ])(
    'takes at most one more iteration with "%s" if %d sweeps stand for the inverse mass matrix',
    (remedy, sweeps) => {
      const system = dirichlet(curve(uniform(512)));
      const [exact, swept, diagonal] = [undefined, sweeps, 0].map((own) =>
        system.iterations(system.paired(remedy, own)),
      );
      expect(swept).toBeLessThanOrEqual(exact + 1);
      expect(diagonal).toBeGreaterThan(exact + 5);
    },
  );
});

describe('the hypersingular operator', () => {
  it.each([
    [32, 8.21],
    [256, 65.09],
    [1024, 260.39],
  ])('on %d equal segments goes from a condition number of %d to under 1.7', (count, published) => {
    const system = neumann(curve(uniform(count)));
    expect(Math.abs(system.κ(identity, Math.min(count - 1, 200)) / published - 1)).toBeLessThan(0.005);
    expect(system.κ(system.paired(), 25)).toBeLessThan(1.7);
    expect(system.iterations(system.paired())).toBeLessThanOrEqual(9);
    expect(system.iterations(system.paired(6))).toBeLessThanOrEqual(system.iterations(system.paired()) + 1);
  });

  it('has a condition number near 9/8 on a sphere', () => {
    let { mesh } = meshOf(spatial([body('a', sphere(3, [1, 2, 3]))], [], []));
    for (let level = 0; level < 3; level++, mesh = refineUniformly(mesh)) {
      const system = neumann(
        calderonOn(
          mesh,
          mesh.facets.map(({ corners }) => corners),
        ),
      );
      expect(system.κ(system.paired(), 12)).toBeLessThan(1.5);
    }
  });
});

describe("Kelvin's single layer", () => {
  const solid = { shear: 1, poisson: 0.3 };

  /** With the right-hand side of a force in the notch, and Laplace's preconditioner on each component. */
  function measured(count) {
    const { geometry, panels, flux, trace, tolerance } = curve(uniform(count));
    const operators = new KelvinOperators(geometry, panels, flux, trace, solid, tolerance);
    const [single, field] = [
      resources.own(operators.singleLayer()),
      pointForce(2, solid, [-0.1, -0.1, 0], [1, 2, 0]),
    ];
    const rhs = resources
      .own(operators.traceTerm())
      .apply(Float64Array.from(geometry.points.flatMap((point) => field(point).slice(0, 2))));
    const [paired, jacobi] = [
      onEachAxis(2, pairedFluxInverse(operators.laplace, 'rank-one', undefined, resources)),
      diagonalOperator(single.diagonal().map((entry) => 1 / entry)),
    ].map((preconditioner, k) => ({
      κ: conditionNumber(operatorOf(single), preconditioner, rhs.length, {
        steps: k ? Math.min(count, 200) : 40,
      }),
      iterations: iterations(operatorOf(single), preconditioner, rhs),
    }));
    return { paired, jacobi };
  }

  it("takes as many iterations on 512 segments as on 32, unlike under Jacobi's preconditioner", () => {
    const found = [32, 64, 128, 256, 512].map(measured);
    const counts = found.map(({ paired }) => paired.iterations);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(3);
    // The paper names no material, so its figures hold to a factor of 2.
    for (const [value, published] of [
      [found[0].paired.κ, 3.79],
      [found[4].paired.κ, 3.86],
      [found[0].jacobi.κ, 54.65],
      [found[4].jacobi.κ, 860.81],
      [counts[0], 14],
      [counts[4], 15],
    ])
      expect(Math.abs(Math.log2(value / published))).toBeLessThan(1);
  });
});

it('does not matter how segments and points are numbered', () => {
  const [ordered, random] = [undefined, 7].map((seed) => {
    const operators = curve(gradedAtCorner(10), seed);
    const [fluxes, traces] = [dirichlet(operators), neumann(operators)];
    return [fluxes.κ(fluxes.paired('shift')), fluxes.κ(fluxes.paired('rank-one')), traces.κ(traces.paired())];
  });
  random.forEach((κ, k) => expect(Math.abs(κ - ordered[k])).toBeLessThan(1e-6));
});
