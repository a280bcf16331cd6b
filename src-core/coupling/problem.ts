/** −div(A∇u) + cu = f, with cells in some regions and boundary elements in the others, as a solver takes it. */
import type { Resources } from '../algebra/resources';
import { addScaled, scaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import type { Circle } from '../boundary/outer-source';
import { radiusOf } from '../boundary/preconditioners/constants';
import type { Sphere } from '../boundary/sphere';
import type { Vec3 } from '../geometry/vec3';
import { spaceDimension, type Mesh } from '../mesh/mesh';
import type { BrokenFunction } from '../spaces/broken-function';
import type { NodalSpace } from '../spaces/nodal-space';
import type { Unknowns } from '../spaces/unknowns';
import type { Volume } from '../volume/assemble';
import type { Assembly } from '../volume/interior';
import type { Media } from '../volume/medium';

/** What an unbounded region has beyond its boundary. */
interface FarField {
  /** The trace unknown that stands for u∞, if there is one. Its row says how much flux reaches infinity. */
  infinity?: number;
  incident?: { value(point: Vec3): number; gradient(point: Vec3): Vec3 };
  /** For the three-field coupling: the trace unknowns that lie in a ground plane or an odd one. */
  grounded?: ReadonlySet<number>;
  /** For the Dirichlet-to-Neumann map. */
  circle?: Circle;
  sphere?: Sphere;
}

/** A region of boundary elements. */
export interface Subdomain {
  region: number;
  operators: Calderon;
  coefficient: number;
  /** The global unknown, or follower, of each of the trace space's. */
  dofs: Int32Array;
  /** Absent for a bounded region. */
  far?: FarField;
  /** By panel: what the trace of its harmonic part has beyond those unknowns. */
  offset?: BrokenFunction;
  /** The same, where it is in the trace space and so needs no integrals of its own. */
  shift?: Float64Array;
  coupling: 'symmetric' | 'johnson-nedelec' | 'own-trace' | 'hybrid' | 'indirect' | 'dtn';
}

export interface CoupledProblem {
  mesh: Mesh;
  unknowns: Unknowns;
  subdomains: Subdomain[];
  mediumOf: Media;
  /** Where all cells are continuous Lagrange elements. */
  space?: NodalSpace;
  /** The unknowns that a law on a surface puts in the sparse matrix, and that no cell has. */
  onSurfacesOnly?: readonly number[];
  /** With other media, as preconditioners want them. */
  assemble(mediumOf: Assembly['mediumOf'], resources: Resources): Volume;
  /** A diagonal that makes the equations of these regions definite, where no given value does. */
  anchors(isMember: (region: number) => boolean, isHeldBy?: (region: number) => boolean): Float64Array;
}

/** A solver gives one for the sources and given values, with all terminals at 0, and then one for each terminal at 1. */
export interface State {
  unknowns: Float64Array;
  /** By subdomain, and then whatever else its user keeps with the unknowns. */
  fluxes: Float64Array[];
  /** By terminal, and then by given value. */
  reactions: Float64Array;
}

export interface Iteration {
  states: State[];
  /** The most that a load case took; 0 for a direct solve. */
  iterations: number;
  /** Of that load case, under a Krylov method: the residual over the first one, at the start and after each step. */
  residualHistory?: number[];
  converged: boolean;
  /** Its updates grew, so the states mean nothing. */
  diverged?: boolean;
  /** θ, if one was estimated. */
  relaxation?: number;
}

/** Keeps the boundary operators, and solves with any cells. */
export type LinearSolver = (volume: Volume, resources: Resources) => Iteration;

/** Is told the stage, and how much of the solve is done. */
export type Reporter = (stage: 'assembling' | 'solving', fraction: number) => void;

/** The fixed unknowns of a load case, and zeros. */
export function startOf({ fixed }: Unknowns, loadCase: number, length: number): Float64Array {
  const start = new Float64Array(length);
  if (loadCase) start[loadCase - 1] = 1;
  else start.set(fixed);
  return start;
}

/** The right-hand sides of Wu + Bᵀφ and of Bu − Vφ, with B = ½ + K. */
export interface KnownTerms {
  onTraces: Float64Array;
  onFluxes: Float64Array;
}

export function knownTermsOf({ operators, far, offset }: Subdomain): KnownTerms {
  const { integrals, flux, trace } = operators;
  const terms = far?.incident
    ? {
        onTraces: scaled(integrals.normalMoments(trace, far.incident.gradient), -1),
        onFluxes: integrals.moments(flux, far.incident.value),
      }
    : { onTraces: new Float64Array(trace.size), onFluxes: new Float64Array(flux.size) };
  if (!offset) return terms;
  const { traceTerm, hypersingular } = operators.onKnown(offset);
  return {
    onTraces: addScaled(terms.onTraces, -1, hypersingular),
    onFluxes: addScaled(terms.onFluxes, -1, traceTerm),
  };
}

/** A diagonal that matches the Steklov-Poincaré operator on smooth functions: by trace unknown, its area over the surface's radius. */
export function robinOf({ operators }: Pick<Subdomain, 'operators'>): Float64Array {
  const { trace, panels, integrals, geometry } = operators;
  const [diagonal, count] = [new Float64Array(trace.size), trace.dofs.length / panels.length];
  for (const part of operators.parts()) {
    const radius = radiusOf(integrals.area(part), spaceDimension(geometry));
    for (const panel of part) {
      const share = integrals.area([panel]) / (count * radius);
      for (let k = 0; k < count; k++) diagonal[trace.dofs[panel * count + k]] += share;
    }
  }
  return diagonal;
}

export function superposed(states: State[], weights: readonly number[]): State {
  const total = (part: (state: State) => Float64Array): Float64Array =>
    states.reduce(
      (result, state, k) => addScaled(result, weights[k], part(state)),
      new Float64Array(part(states[0]).length) as Float64Array,
    );
  return {
    unknowns: total((state) => state.unknowns),
    reactions: total((state) => state.reactions),
    fluxes: states[0].fluxes.map((_, k) => total((state) => state.fluxes[k])),
  };
}
