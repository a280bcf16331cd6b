import type { Resources } from '../algebra/resources';
import { addScaled } from '../algebra/vectors';
import { dense } from '../boundary/integral';
import type { Subdomain } from './problem';
import { FluxEquation, type Steklov } from './steklov';

/** Costabel's (1987) symmetric coupling: ⟨φ, v⟩ = ⟨Wu + Bᵀφ + ∂ₙu_inc, v⟩, so S = W + BᵀV⁻¹B. */
export function symmetricCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const { trace, known, terms, flux } = new FluxEquation(subdomain, resources);
  const matrix = resources.own(dense(subdomain.operators.hypersingular()));
  matrix.addGram(trace);
  return { matrix, symmetric: true, load: addScaled(trace.applyTransposed(known), 1, terms.onTraces), flux };
}
