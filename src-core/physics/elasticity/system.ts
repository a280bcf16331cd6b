/** What every solver of an elastic problem starts from, and what it gives. */
import { range } from '../../algebra/collections';
import { fromAxes } from '../../boundary/kelvin/forms';
import { KelvinOperators } from '../../boundary/kelvin/operators';
import { enclosedVolume } from '../../boundary/pieces';
import { boundsOf, extentOf } from '../../geometry/bounds';
import { AXES, dot, sub } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import type { Domain } from './discretise';
import { integralsOn } from './faces';
import { tractionOf } from './hooke';
import type { MacroSolution } from './macro-pieces';
import type { Remote } from './problem';

export interface SolidSolution {
  /** By unknown. */
  displacement: Float64Array;
  /** Ku − f. At a given unknown it is the force of the support, and elsewhere about zero. */
  residual: Float64Array;
  /** By domain, the coefficients of σn. */
  tractions: Float64Array[];
  macro?: MacroSolution;
  iterations: number;
  converged: boolean;
  residualHistory?: number[];
}

type Piece = Omit<Domain, 'region' | 'dofs'>;

/** A bounded piece's size over its thickness; about 1 for a ball or a disc. */
function slendernessOf(mesh: Mesh, { panels, nodes, isUnbounded }: Piece): number {
  if (isUnbounded) return 1;
  const thickness = (2 * enclosedVolume(mesh, panels)) / integralsOn(mesh, panels).area(panels.keys());
  return Math.max(1, Math.max(...extentOf(boundsOf(nodes))) / thickness);
}

/** A slender piece bends by a small difference of large integrals, which need more digits. In the plane those are cheap. */
export function operatorsOf(mesh: Mesh, domain: Piece, tolerance: number): KelvinOperators {
  const own = tolerance / (mesh.dimension === 2 ? 30 : 1) / slendernessOf(mesh, domain) ** 2;
  return new KelvinOperators(
    mesh,
    domain.panels,
    domain.flux,
    domain.trace,
    domain.solid,
    Math.max(1e-12, own),
  );
}

/** In the unbounded solid Vt = (½ + K)u − u∞ − c, and ⟨t, v⟩ = ⟨Wu + (½ + K′)t + σ∞n, v⟩. These are ⟨u∞, ψ⟩ and ⟨σ∞n, v⟩. */
export function remoteTerms(
  { geometry, laplace, flux, trace }: KelvinOperators,
  { strain, stress, origin }: Remote,
) {
  const axes = range(geometry.dimension);
  const interleaved = (parts: Float64Array[]): Float64Array => fromAxes(axes.length, parts)[0];
  return {
    onFluxes: interleaved(
      axes.map((axis) => laplace.integrals.moments(flux, (point) => dot(strain[axis], sub(point, origin)))),
    ),
    onTraces: interleaved(
      axes.map((axis) => laplace.integrals.normalMoments(trace, () => tractionOf(stress, AXES[axis]))),
    ),
  };
}
