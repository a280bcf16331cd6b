import type { Resources } from '../algebra/resources';
import { native } from '../native/addon';
import type { Subdomain } from './problem';
import { FluxEquation, type Steklov } from './steklov';

/**
 * Johnson and Nédélec's (1980) coupling: the flux is tested as it is, so S = MᵀV⁻¹B, without W.
 * It is stable where the coefficient inside is over a quarter of that outside (Of and Steinbach 2013), or where the
 * fluxes are rich enough to see every trace, as in the non-symmetric form of Hsiao, Steinbach and Wendland (2000).
 */
export function johnsonNedelecCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const equation = new FluxEquation(subdomain, resources);
  const [{ trace, known, flux }, mass] = [equation, equation.mass()];
  const matrix = resources.own(new (native().DenseMatrix)(trace.columns, trace.columns));
  matrix.addProduct(mass, trace);
  const load = mass.applyTransposed(known);
  mass.dispose();
  return { matrix, symmetric: false, load, flux };
}
