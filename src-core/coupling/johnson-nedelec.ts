import { native } from '../native/addon';
import type { FluxEquation, Steklov } from './steklov';

/**
 * Johnson and Nédélec's (1980) coupling: the flux is tested as it is, so S = MᵀV⁻¹B, without W.
 * It is stable where the coefficient inside is over a quarter of that outside (Of and Steinbach 2013).
 */
export function johnsonNedelecCoupling(equation: FluxEquation): Steklov {
  const { operators, resources, trace, incident } = equation;
  const zeros = (rows: number) => resources.own(new (native().DenseMatrix)(rows, trace.columns));
  const mass = zeros(trace.rows);
  mass.addEntries(...operators.mass().arrays);
  equation.reduced(mass);
  const matrix = zeros(trace.columns);
  matrix.addProduct(mass, trace);
  const load = mass.applyTransposed(incident);
  mass.dispose();
  return { matrix, symmetric: false, load };
}
