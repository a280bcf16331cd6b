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
  jump?: SpatialValue;
  /** Whether it needs both sides solved. */
  isJump: boolean;
}

export interface Transport {
  type: 'transport';
  conditions: readonly Condition[];
  background: { source?: SpatialValue };
  exterior: boolean;
}

export type TransportOutput =
  | Maximum
  | Probe
  | (OutputRequest &
      (
        | { type: 'valueAtInfinity' }
        | { type: 'integral'; on?: readonly Selection[] }
        | { type: 'error'; exact: SpatialValue; norm: 'L2' | 'H1'; on?: readonly Selection[] }
      ));

export type TransportModel = Model<Substance, Transport, TransportOutput>;
