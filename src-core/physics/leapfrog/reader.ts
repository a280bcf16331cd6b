import type { StoredWave, WaveReader } from '../waves/solver';

export function leapfrogReader(_stored: StoredWave<never>, _tolerance: number): WaveReader {
  throw new Error('There is no such solution.');
}
