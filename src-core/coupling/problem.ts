/** −div(A∇u) = f, with finite elements in some regions and boundary elements in the others, as a solver takes it. */
import type { Calderon } from '../boundary/calderon';
import type { Vec3 } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import type { SparseMatrix } from '../native/addon';
import type { NodalSpace } from '../spaces/nodal-space';
import type { Medium } from '../volume/diffusion';

/** What an unbounded region has beyond its boundary. */
export interface FarField {
  /** The trace unknown that stands for u∞, if there is one. Its row says how much flux reaches infinity. */
  infinity?: number;
  incident?: { value(point: Vec3): number; gradient(point: Vec3): Vec3 };
}

/** A region of boundary elements. */
export interface Subdomain {
  operators: Calderon;
  coefficient: number;
  /** The global unknown of each of the trace space's. */
  dofs: Int32Array;
  /** Absent for a bounded region. */
  far?: FarField;
  coupling: 'symmetric' | 'johnson-nedelec';
}

export interface CoupledProblem {
  mesh: Mesh;
  space: NodalSpace;
  mediumOf(region: number): Medium;
  /** Absent without cells. */
  stiffness?: SparseMatrix;
  load: Float64Array;
  subdomains: Subdomain[];
}

/** A solver gives one for the sources, with all terminals at 0, and then one for each terminal at 1. */
export interface State {
  unknowns: Float64Array;
  /** By subdomain. */
  fluxes: Float64Array[];
  /** By terminal. */
  reactions: Float64Array;
}

/** Is told the stage, and how much of the solve is done. */
export type Reporter = (stage: 'assembling' | 'solving', fraction: number) => void;
