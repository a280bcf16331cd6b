import { InputError } from '../../project/errors';
import type { StoredWave, WaveReader } from './solver';

export function waveReaderOf(stored: StoredWave, _tolerance: number): WaveReader {
  throw new InputError('physics.type', `${stored.physics} is not available in this version`);
}
