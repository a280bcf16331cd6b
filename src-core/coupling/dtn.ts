/**
 * The exact Dirichlet-to-Neumann map K of a circle (Feng and Yu 1983) or of a sphere, which needs no solve. On a
 * circle K = 2W; for hats on equal arcs its matrix is circulant and known. Constants have no flux under K, so the mean
 * is tied to u∞ by the conductance κ = 2π/ln(1/R) that the single layer would give it.
 */
import { sum } from '../algebra/collections';
import { definite, type Resources } from '../algebra/resources';
import { addScaled, indicesFrom, scaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import { circulantRow } from '../boundary/circle';
import { dense } from '../boundary/integral';
import type { Circle } from '../boundary/outer-source';
import type { Sphere } from '../boundary/sphere';
import { sub } from '../geometry/vec3';
import { native, type DenseMatrix } from '../native/addon';
import { knownTermsOf, type Subdomain } from './problem';
import type { Steklov } from './steklov';

/** Each unknown's number round the circle, if they are hats on equal arcs. */
function placesOnUniformRing(
  { geometry, panels, trace, flux }: Calderon,
  { center }: Circle,
): number[] | undefined {
  if (trace.degree > 1) return undefined;
  const turns = Array<number>(flux.size);
  panels.forEach(({ corners }, k) => {
    const [x, y] = sub(geometry.points[corners[0]], center);
    turns[trace.dofs[2 * k]] = Math.atan2(y, x) / (2 * Math.PI);
  });
  const places = turns.map((turn) => (turn - turns[0] + 1) * flux.size);
  return places.every((place) => Math.abs(place - Math.round(place)) < 1e-6)
    ? places.map(Math.round)
    : undefined;
}

function naturalMatrix(operators: Calderon, circle: Circle, { own }: Resources): DenseMatrix {
  const [{ size }, places] = [operators.trace, placesOnUniformRing(operators, circle)];
  const matrix = own(new (native().DenseMatrix)(size, size));
  if (places) {
    const row = circulantRow(places.length);
    places.forEach((place, i) =>
      matrix.addToRow(
        i,
        1,
        Float64Array.from(places, (other) => row[Math.abs(other - place) % row.length]),
      ),
    );
    return matrix;
  }
  const hypersingular = own(dense(operators.hypersingular()));
  matrix.addBlock(hypersingular, indicesFrom(0, size), 2);
  hypersingular.dispose();
  return matrix;
}

type Energy = Pick<Steklov, 'matrix' | 'load'>;

function ofCircle(subdomain: Subdomain, circle: Circle, resources: Resources): Energy {
  const { operators, far } = subdomain;
  const [matrix, areas] = [
    naturalMatrix(operators, circle, resources),
    operators.integrals.moments(operators.trace),
  ];
  const [length, κ] = [sum(areas), -(2 * Math.PI) / Math.log(circle.radius)];
  const excess = scaled(areas, 1 / length).fill(-1, far!.infinity);
  excess.forEach((weight, row) => matrix.addToRow(row, κ * weight, excess));
  const { onTraces, onFluxes } = knownTermsOf(subdomain);
  return { matrix, load: addScaled(scaled(onTraces, 2), (κ * sum(onFluxes)) / length, excess) };
}

/**
 * On harmonics of degree l, W is l(l + 1)/(2l + 1)R and V is R/(2l + 1). So the map, which is (l + 1)/R, equals
 * 2W + (½ + V/2R)/R on all degrees at once, and no series is cut off. The bracket is the double layer's term.
 */
function ofSphere(subdomain: Subdomain, { radius }: Sphere, { own }: Resources): Energy {
  const { operators } = subdomain;
  const { trace, integrals } = operators;
  const all = indicesFrom(0, trace.size);
  const matrix = own(new (native().DenseMatrix)(trace.size, trace.size));
  for (const [integral, factor] of [
    [operators.hypersingular(), 2],
    [operators.singleLayer(), 1 / (2 * radius ** 2)],
  ] as const) {
    const term = own(dense(integral));
    matrix.addBlock(term, all, factor);
    term.dispose();
  }
  matrix.addEntries(...integrals.mass(trace, trace, () => 1 / (2 * radius)).arrays);
  // The elements miss the sphere a little. On a constant that must not show: an applied potential may have a large one.
  const misses = addScaled(
    scaled(integrals.moments(trace), 1 / radius),
    -1,
    matrix.apply(new Float64Array(trace.size).fill(1)),
  );
  matrix.addEntries(all, all, misses);
  const { onTraces, onFluxes } = knownTermsOf(subdomain);
  return { matrix, load: addScaled(scaled(onTraces, 2), 1 / radius, onFluxes) };
}

/** The fluxes are the traces' own functions, without u∞. */
export function dtnCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const [{ operators, far }, { own }] = [subdomain, resources];
  const [{ flux, integrals }, { circle, sphere }] = [operators, far!];
  const { matrix, load } = sphere
    ? ofSphere(subdomain, sphere, resources)
    : ofCircle(subdomain, circle!, resources);
  const mass = own(
    new (native().SparseCholesky)(
      own(native().sparseFromEntries(flux.size, flux.size, ...integrals.mass(flux, flux).arrays)),
      0,
    ),
  );
  definite(mass.factor() || null);
  return {
    matrix,
    symmetric: true,
    load,
    flux: (values, withKnown) =>
      mass.solve(addScaled(matrix.apply(values), -Number(withKnown), load).slice(0, flux.size)),
  };
}
