import type { Model, OutputRequest, Selection, SpatialTensor, SpatialValue } from '../../project/model';
import type { Maximum, Probe } from '../scalar/resolve';

/** In −div(A∇u) + cu = f. What is zero is absent. */
export interface Substance {
  diffusion: SpatialTensor;
  reaction?: SpatialValue;
  source?: SpatialValue;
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
}

/** Steady heat is the same problem, in other words. */
export interface Transport {
  type: 'transport' | 'heat';
  conditions: readonly Condition[];
  /** `value` is that far away. */
  background: { source?: SpatialValue; diffusion: number; value: number };
  exterior: boolean;
  firstGuess?: number;
}

export type TransportOutput =
  | Maximum
  | Probe
  | (OutputRequest &
      (
        | { type: 'valueAtInfinity' }
        | { type: 'heatFlow'; on: readonly Selection[] }
        | { type: 'integral'; on?: readonly Selection[] }
        | { type: 'error'; exact: SpatialValue; norm: 'L2' | 'H1'; on?: readonly Selection[] }
      ));

export type TransportModel = Model<Substance, Transport, TransportOutput>;
