/** What every solver of an elastic problem starts from, and what it gives. */
import { range } from '../../algebra/collections';
import { KelvinOperators } from '../../boundary/kelvin/operators';
import { AXES, dot, sub } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import type { Domain } from './discretise';
import { tractionOf } from './hooke';
import type { Remote } from './problem';

export interface SolidSolution {
  /** By unknown. */
  displacement: Float64Array;
  /** Ku − f. At a given unknown it is the force of the support, and elsewhere about zero. */
  residual: Float64Array;
  /** By domain, the coefficients of σn. */
  tractions: Float64Array[];
  iterations: number;
  converged: boolean;
  residualHistory?: number[];
}

export function operatorsOf(mesh: Mesh, { panels, flux, trace, solid }: Domain, tolerance: number) {
  return new KelvinOperators(mesh, panels, flux, trace, solid, tolerance);
}

/** From one vector for each axis to one that goes by function and then axis. */
export function interleaved(byAxis: readonly Float64Array[]): Float64Array {
  const { length } = byAxis;
  return new Float64Array(length * byAxis[0].length).map(
    (_, k) => byAxis[k % length][Math.floor(k / length)],
  );
}

/** In the unbounded solid Vt = (½ + K)u − u∞ − c, and ⟨t, v⟩ = ⟨Wu + (½ + K′)t + σ∞n, v⟩. These are ⟨u∞, ψ⟩ and ⟨σ∞n, v⟩. */
export function remoteTerms(
  { geometry, laplace, flux, trace }: KelvinOperators,
  { strain, stress, origin }: Remote,
) {
  const axes = range(geometry.dimension);
  return {
    onFluxes: interleaved(
      axes.map((axis) => laplace.integrals.moments(flux, (point) => dot(strain[axis], sub(point, origin)))),
    ),
    onTraces: interleaved(
      axes.map((axis) => laplace.integrals.normalMoments(trace, () => tractionOf(stress, AXES[axis]))),
    ),
  };
}
