/** Waves in time as plain data. */
import type { Complex } from '../../algebra/complex';
import type { StoredWave } from '../waves/solver';
import type { PlanePulse } from './plane-wave';

/** Fields that are Re Σ exp(rate · t) times a solution at a complex frequency. */
export interface Spectrum {
  /** `wavenumber` and `data` are those of a stored wave. In the background, they leave out the plane wave. */
  nodes: {
    rate: Complex;
    wavenumber: number;
    data: unknown;
    /** About its size over the strongest one's. */
    strength: number;
  }[];
  planePulse?: PlanePulse;
  /** Whether they leave it out on the surfaces too. */
  isScattered?: boolean;
  /** The time that a wave takes over the solver's unit of length, in s. */
  transit: number;
}

/** An engine may add to both. `parts` is empty in the stored solution, and holds the record of one time when that is read. */
export interface PulseData<Part = { time: number }> {
  engine: 'spectrum' | 'dg' | 'finite-difference';
  spectrum?: Spectrum;
  parts: Part[];
}

export const isPulse = (stored: StoredWave): stored is StoredWave<PulseData> =>
  'engine' in (stored.data as object);
