import { InputError } from '../../project/errors';
import { acousticReader } from '../acoustics/acoustics';
import { planarReader } from '../electromagnetics/planar';
import type { StoredWave, WaveReader } from './solver';

export function waveReaderOf(stored: StoredWave, tolerance: number): WaveReader {
  // Each is only ever given the data of its own solver.
  const own = stored as StoredWave<never>;
  if (stored.physics === 'acoustics') return acousticReader(own, tolerance);
  if (stored.mesh.dimension === 2) return planarReader(own, tolerance);
  throw new InputError('space', 'electromagnetic waves in 3D are not available in this version');
}
