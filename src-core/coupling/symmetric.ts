import { addScaled } from '../algebra/vectors';
import { dense } from '../boundary/integral';
import type { FluxEquation, Steklov } from './steklov';

/** Costabel's (1987) symmetric coupling: ⟨φ, v⟩ = ⟨Wu + Bᵀφ + ∂ₙu_inc, v⟩, so S = W + BᵀV⁻¹B. */
export function symmetricCoupling({ operators, far, resources, trace, incident }: FluxEquation): Steklov {
  const matrix = resources.own(dense(operators.hypersingular()));
  matrix.addGram(trace);
  const load = trace.applyTransposed(incident);
  if (far.incident)
    addScaled(load, -1, operators.integrals.normalMoments(operators.trace, far.incident.gradient));
  return { matrix, symmetric: true, load };
}
