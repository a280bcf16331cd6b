import { addScaled } from '../algebra/vectors';
import type { FluxEquation, Steklov } from './steklov';

/** Costabel's (1987) symmetric coupling: ⟨φ, v⟩ = ⟨Wu + Bᵀφ + ∂ₙu_inc, v⟩, so S = W + BᵀV⁻¹B. */
export function symmetricCoupling({ operators, far, resources, trace, incident }: FluxEquation): Steklov {
  const matrix = resources.own(operators.hypersingular());
  matrix.addGram(trace);
  const load = trace.applyTransposed(incident);
  if (far.incident) addScaled(load, -1, operators.normalMoments(far.incident.gradient));
  return { matrix, symmetric: true, load };
}
