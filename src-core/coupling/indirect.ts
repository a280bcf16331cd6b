/**
 * The indirect form of Ganesh and Steinbach (1999): u is minus the double layer of a density v, so that its flux is Wv
 * and its trace (½ − K)v. That trace is projected on the density's space, which the paper's matrices leave out:
 * S = W(½M − K)⁻¹M. The density is singular at corners even where u is not, which costs accuracy.
 */
import { lazy } from '../algebra/collections';
import type { Resources } from '../algebra/resources';
import { indicesFrom, inner, scaled } from '../algebra/vectors';
import { dense } from '../boundary/integral';
import { SurfaceIntegrals } from '../boundary/surface-integrals';
import { native } from '../native/addon';
import type { Subdomain } from './problem';
import { FluxEquation, type Steklov } from './steklov';

export function indirectCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const [{ operators, offset }, { own }] = [subdomain, resources];
  const { trace, integrals, geometry, panels, tolerance } = operators;
  const [space, mass] = [operators.lagrangeSpace(trace), integrals.mass(trace, trace)];
  const doubleLayer = own(dense({ kernel: { name: 'laplaceDouble' }, test: space, trial: space, tolerance }));
  const [rows, columns, values] = mass.arrays;
  doubleLayer.addEntries(rows, columns, scaled(values, -0.5));
  const factor = own(native().denseLu(own(doubleLayer.transposed())));
  const zeros = (): Float64Array => new Float64Array(trace.size);
  const known = offset
    ? new SurfaceIntegrals(geometry, panels, offset.degree)
        .mass(trace, {
          degree: offset.degree,
          dofs: indicesFrom(0, offset.values.length),
          size: offset.values.length,
        })
        .addProduct(zeros(), offset.values)
    : zeros();
  const matrix = own(dense(operators.hypersingular()));
  const load = zeros().map((_, index) => {
    const row = matrix.row(index);
    const reduced = factor.solve(row);
    matrix.addToRow(index, -1, mass.addProduct(row, reduced));
    return inner(reduced, known);
  });
  // Only the field inside needs the flux as a function.
  const equation = lazy(() => new FluxEquation(subdomain, resources));
  return { matrix, symmetric: false, load, flux: (x, withKnown) => equation().flux(x, withKnown) };
}
