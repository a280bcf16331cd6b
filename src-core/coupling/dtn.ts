/**
 * The exact Dirichlet-to-Neumann map K of a circle (Feng and Yu 1983), which needs no single layer and no solve. On a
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

/** The fluxes are the traces' own functions, without u∞. */
export function dtnCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const [{ operators, far }, { own }] = [subdomain, resources];
  const [{ flux, integrals, trace }, circle] = [operators, far!.circle!];
  const [matrix, areas] = [naturalMatrix(operators, circle, resources), integrals.moments(trace)];
  const [length, κ] = [sum(areas), -(2 * Math.PI) / Math.log(circle.radius)];
  const excess = scaled(areas, 1 / length).fill(-1, far!.infinity);
  excess.forEach((weight, row) => matrix.addToRow(row, κ * weight, excess));
  const { onTraces, onFluxes } = knownTermsOf(subdomain);
  const load = addScaled(scaled(onTraces, 2), (κ * sum(onFluxes)) / length, excess);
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
