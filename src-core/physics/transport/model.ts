import type {
  Clock,
  Model,
  OutputRequest,
  Selection,
  SpatialTensor,
  SpatialValue,
} from '../../project/model';
import type { Timing } from '../../project/resolve/time';
import type { Induction } from '../induction/model';
import type { PotentialFlow } from '../potential-flow/model';
import type { Maximum, Probe } from '../scalar/resolve';

/** In ∂ₜu + div(−A∇u + bu) + cu = f. What is zero is absent. */
export interface Substance {
  diffusion: SpatialTensor;
  reaction?: SpatialValue;
  source?: SpatialValue;
  /** By axis. */
  velocity?: readonly SpatialValue[];
  /** Whether the potential flow fills it, in place of that. */
  isFluid?: boolean;
  /** For heat, the density and the specific heat, which multiply ∂ₜu and b. */
  capacity?: readonly SpatialValue[];
  initial?: SpatialValue;
}

export interface Species {
  name: string;
  /** Multiplies all diffusion. */
  diffusion: number;
  /** Is given the values of all species. */
  rate?: SpatialValue;
  /** Adds to the velocity in all bodies with a material. */
  drift?: readonly SpatialValue[];
  initial?: SpatialValue;
}

/** A source in whole bodies. */
export interface Release {
  on: readonly Selection[];
  value: SpatialValue;
  species?: number;
}

export interface Condition {
  place: string;
  on: readonly Selection[];
  value?: SpatialValue;
  supply?: SpatialValue;
  /** A supply that is given u, and then the normal. */
  law?: SpatialValue & { isLinear: boolean };
  jump?: SpatialValue;
  /** Whether it needs both sides solved. */
  isJump: boolean;
  /** Absent where it is for all. */
  species?: number;
}

/** Heat is the same problem, in other words. */
export interface Transport {
  type: 'transport' | 'heat';
  conditions: readonly Condition[];
  /** `value` is that far away. */
  background: { source?: SpatialValue; diffusion: number; value: number };
  exterior: boolean;
  firstGuess?: number;
  /** Set if u goes as a multiple of ln r far away. */
  isLogarithmic?: boolean;
  flow?: PotentialFlow;
  induction?: Induction;
  species?: readonly Species[];
  releases?: readonly Release[];
  /** Of a transient study. All its formulas read the `clock`. */
  inTime?: Timing & { clock: Clock; initial?: SpatialValue };
}

/** Without `species`, it is for each of them. */
export type TransportOutput = { species?: number } & (
  | Maximum
  | Probe
  | (OutputRequest &
      (
        | { type: 'valueAtInfinity' }
        | { type: 'balance' }
        | { type: 'loss' }
        | { type: 'logCoefficient' }
        | { type: 'heatFlow' | 'flux'; on: readonly Selection[] }
        | { type: 'integral'; on?: readonly Selection[] }
        | { type: 'error'; exact: SpatialValue; norm: 'L2' | 'H1'; on?: readonly Selection[] }
      ))
);

export type TransportModel = Model<Substance, Transport, TransportOutput>;
