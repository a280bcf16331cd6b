/** Gatica, Heuer and Sayas's discontinuous Galerkin coupling, against their example. */
import { describe, expect, it } from 'vitest';
import { groupBy, largest, smallest, sum } from '../../src-core/algebra/collections';
import { inner } from '../../src-core/algebra/vectors';
import { distance, dot, norm, scale, sub } from '../../src-core/geometry/vec3';
import { BACKGROUND, edgeEnds, edgesOf, ENCLOSED } from '../../src-core/mesh/mesh';
import { toProject } from '../../src-core/meshing/scene';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { gaussRule } from '../../src-core/spaces/quadrature';
import { withFollowers } from '../../src-core/spaces/unknowns';
import {
  errorsOf,
  expectNear,
  functionOf,
  gridOf,
  IN_FULL,
  minusLaplacian,
  normalSlope,
  overFacets,
  ratesOf,
  run,
  triangles,
} from '../support/experiments';
import { body, circle, given, jump, rectangle, substance, transport, within } from '../support/projects';

const [INSIDE, OUTSIDE] = ['x^2 + y^2', '(x + y - 1) / ((x - 0.5)^2 + (y - 0.5)^2)'];

/** `α` is of an edge's length. */
function square(n, α, method = {}) {
  const conditions = [
    jump('a', `${INSIDE} - ${OUTSIDE}`, `${normalSlope(INSIDE)} - ${normalSlope(OUTSIDE)}`),
  ];
  const project = transport([substance('a', rectangle([0, 0], [1, 1]), { source: -4 })], conditions, [], {
    method: { interior: 'ldg', order: 1, tolerance: 1e-11, ...method },
  });
  const dg = α && ((size) => ({ penalty: (length) => size * α(size * length) }));
  return run(project, {
    parts: [
      [
        0,
        triangles(
          gridOf(n, n, (s, t) => [s, t]),
          1,
        ),
      ],
    ],
    dg,
  });
}

/** Σ ‖[u]‖²/h over the edges within a region. */
function jumpTerm({ mesh, potential }) {
  const uses = mesh.cells.flatMap(({ corners, tag }, cell) =>
    edgesOf(corners).map((key) => ({ key, tag, cell, corners })),
  );
  return sum(
    [...groupBy(uses, ({ key }) => key)].flatMap(([key, pair]) =>
      pair[0].tag !== pair[1]?.tag
        ? []
        : gaussRule(4).map(({ at, weight }) => {
            const [first, second] = pair.map(({ cell, corners }) =>
              valueAt(
                potential.cells,
                cell,
                corners.map((corner) => at[edgeEnds(key).indexOf(corner)] ?? 0),
              ),
            );
            return weight * (first - second) ** 2;
          }),
    ),
  );
}

/** Of `law` of the lifted gradient θ, in L². */
function liftedError(
  { discretisation: { interiors, unknowns }, state, scene, size, mesh },
  formula,
  region = 0,
  law = (θ) => θ,
) {
  const [all, exact] = [withFollowers(unknowns, state.unknowns), functionOf(formula)];
  const terms = [...interiors[0].elements()]
    .filter(({ cell }) => mesh.cells[cell].tag === region)
    .flatMap(({ element: { nodes, samples } }) => {
      const values = nodes.map((node) => all[unknowns.dofOf[node]]);
      return samples.map(({ point, weight, gradients }) => {
        const θ = [...gradients.map((own) => inner(own, values) / size), 0];
        return (
          weight * size ** 2 * distance(law(θ), law(exact.gradient(toProject(scene.scaling, point)))) ** 2
        );
      });
    });
  return Math.sqrt(sum(terms));
}

function energyError(solved) {
  const [{ potential, size }, exact] = [solved, functionOf(INSIDE)];
  const sideOf = ({ face }) => potential.sides[face.back === 0 ? 'back' : 'front'];
  const ofValue = overFacets(
    solved,
    (place) => (valueAt(sideOf(place), place.facet, place.at) - exact.value(place.point)) ** 2,
  );
  const ofSlope = overFacets(solved, (place) => {
    const miss = sub(
      scale(gradientAt(sideOf(place), place.facet, place.map, place.at), 1 / size),
      exact.gradient(place.point),
    );
    return norm(miss) ** 2 - dot(miss, place.normal) ** 2;
  });
  return Math.sqrt(errorsOf(solved, INSIDE).H1 ** 2 + jumpTerm(solved) + Math.sqrt(ofValue * ofSlope));
}

/** ∂u/∂ν of the exterior solution, with ν out of the cells. */
function exteriorFlux({ potential, size }, { face, facet, at, normal }) {
  const side = face.back === BACKGROUND ? 'back' : 'front';
  return {
    λ: face[side] === BACKGROUND ? -valueAt(potential.flux[side], facet, at) / size : 0,
    ν: scale(normal, side === 'front' ? 1 : -1),
  };
}

const asPrinted = (n, continuity = 'multipliers') => square(n, () => n, { beta: [1, 1], continuity });

describe('discontinuous elements coupled to boundary elements', () => {
  it.each([
    [2, 54, 0.4053, 1.714, 3.269],
    [4, 190, 0.1871, 0.9307, 1.794],
    [8, 702, 0.08898, 0.5021, 0.8699],
    [13, 1792, 0.05379, 0.3179, 0.5313],
    [14, 2070, 0.04984, 0.2962, 0.4932],
  ])("have the paper's unknowns and errors at n = %i", (n, count, ...printed) => {
    const solved = asPrinted(n);
    const { unknowns, domains } = solved.discretisation;
    // The paper also counts the two components of σ in each cell, which are eliminated here.
    expect(unknowns.size - unknowns.fixed.length + domains[0].flux.size + 2 * solved.mesh.cells.length).toBe(
      count,
    );
    const { gradient } = functionOf(OUTSIDE);
    const ofFlux = overFacets(solved, (place) => {
      const { λ, ν } = exteriorFlux(solved, place);
      return (λ - dot(gradient(place.point), ν)) ** 2;
    });
    const found = [liftedError(solved, INSIDE), energyError(solved), Math.sqrt(ofFlux)];
    found.forEach((error, k) => expectNear(error, printed[k], 0.01));
  });

  it('are the same with merged nodes as with multipliers, and continuous only along the boundary', () => {
    const [merged, bound] = ['merged', 'multipliers'].map((continuity) => asPrinted(8, continuity));
    merged.potential.cells.values.forEach((value, k) =>
      expect(Math.abs(value - bound.potential.cells.values[k])).toBeLessThan(1e-10),
    );
    const ends = bound.mesh.facets.flatMap(({ corners }, facet) =>
      corners.map((vertex, k) => ({ vertex, value: bound.potential.trace.values[2 * facet + k] })),
    );
    for (const [first, second] of groupBy(ends, ({ vertex }) => vertex).values())
      expect(Math.abs(first.value - second.value)).toBeLessThan(1e-12);
    expect(Math.abs(Math.sqrt(jumpTerm(bound)) - 0.26)).toBeLessThan(0.01);
  });

  const POLYNOMIALS = ['1 + 2 * x - y', 'x^2 - 3 * x * y + 2 * y', 'x^3 + x * y^2 - y^2 + x'];
  it.each(
    ['local', 'interior-penalty', 'nipg'].flatMap((dgForm) => [1, 2, 3].map((order) => [dgForm, order])),
  )('are exact for polynomials with hanging nodes, in the form %s of order %i', (dgForm, order) => {
    const exact = POLYNOMIALS[order - 1];
    const bodies = [
      substance('a', rectangle([0, 0], [3, 2]), { source: minusLaplacian(exact) }),
      body('hole', rectangle([1, 0.5], [2, 1.2])),
    ];
    const meshPatches = [
      { shape: circle(0.8, [0.6, 1.4]), levels: 2 },
      { shape: rectangle([1, 1], [3, 2]), levels: 1 },
    ];
    const solved = run(
      transport(bodies, [given('hole', exact), jump('a', exact, normalSlope(exact))], [], {
        meshPatches,
        method: { interior: 'ldg', dgForm, order, tolerance: 1e-11 },
      }),
    );
    expect(solved.discretisation.layout.composite.hanging.length).toBeGreaterThan(10);
    expect(errorsOf(solved, exact).L2).toBeLessThan(1e-8);
    expect(Math.abs(solved.potential.atInfinity)).toBeLessThan(1e-8);
  });

  it.each([
    ['local', 1, [0.219, 0.0946, 0.0456]],
    ['local', 0.01, [0.292, 0.108, 0.0487]],
    ['interior-penalty', 10, [0.215, 0.0994, 0.0486]],
    ['nipg', 1, [0.205, 0.0945, 0.0457]],
    ['penalty-only', 1, [0.316, 0.128, 0.0567]],
  ])('converge in the form %s with the penalty %f', (dgForm, penalty, known) => {
    [4, 8, 16].forEach((n, k) =>
      expectNear(energyError(square(n, undefined, { dgForm, penalty })), known[k], 0.1),
    );
  });
});

describe('nonlinear discontinuous elements', () => {
  const [inside, outside] = ['exp(x) * sin(y) + x', '1 + x / (x^2 + y^2)'];
  const [S, C] = ['exp(x) * sin(y)', 'exp(x) * cos(y)'];
  const G = `hypot(${S} + 1, ${C})`;
  const material = {
    diffusion: '2 + 1 / (1 + gradient)',
    source: `(${S} * ((${S} + 1)^2 - (${C})^2) + 2 * (${C})^2 * (${S} + 1)) / (${G} * (1 + ${G})^2)`,
  };
  const conditions = [
    given('hole', inside),
    jump(
      'ring',
      `${inside} - (${outside})`,
      `(2 + 1 / (1 + ${G})) * ${normalSlope(inside)} - ${normalSlope(outside)}`,
    ),
  ];
  const about = (reach) => rectangle([-reach, -reach], [reach, reach]);
  const ring = (n, from, to) =>
    triangles(gridOf(3 * n, 3 * n, (s, t) => [3 * s - 1.5, 3 * t - 1.5])).filter((corners) => {
      const reach = largest([0, 1].map((axis) => Math.abs(sum(corners.map((point) => point[axis])) / 3)));
      return reach > from && reach < to;
    });
  const solved = (order, n) =>
    run(
      transport([substance('ring', about(1), material), body('hole', about(0.5))], conditions, [], {
        ...within(about(1.5)),
        method: { interior: 'ldg', order, tolerance: 1e-11 },
      }),
      {
        parts: [
          [0, ring(n, 0.5, 1)],
          [ENCLOSED, ring(n, 1, 1.5)],
        ],
      },
    );

  function expectConvergence(order, counts) {
    const runs = counts.map((n) => solved(order, n));
    const errors = runs.map((own) => [
      liftedError(own, inside),
      liftedError(own, inside, 0, (θ) => scale(θ, 2 + 1 / (1 + norm(θ)))),
      Math.sqrt(
        errorsOf(own, inside, (region) => !region).H1 ** 2 +
          errorsOf(own, outside, (region) => region).H1 ** 2 +
          jumpTerm(own),
      ),
    ]);
    for (const k of [0, 1, 2])
      expect(smallest(ratesOf(errors.map((own) => own[k])))).toBeGreaterThanOrEqual(order - 0.15);
    for (const own of runs) {
      expect(Math.abs(overFacets(own, (place) => exteriorFlux(own, place).λ))).toBeLessThan(1e-12);
      expect(own.residuals.length).toBeLessThanOrEqual(11);
      expect(own.residuals.at(-1) / own.residuals[0]).toBeLessThan(1e-10);
    }
    expect(Math.abs(runs.at(-1).potential.atInfinity - 1)).toBeLessThan(1e-2);
  }

  it('converge at order 1, in a few Newton steps', () => expectConvergence(1, [4, 8, 16]));
  it.runIf(IN_FULL)('converge at order 2', () => expectConvergence(2, [4, 8, 16]));
});
