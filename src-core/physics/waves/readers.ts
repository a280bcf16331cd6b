import { acousticReader } from '../acoustics/acoustics';
import { EddyReader } from '../eddy/reader';
import { planarReader } from '../electromagnetics/planar';
import { MaxwellReader } from '../maxwell/reader';
import type { StoredWave, WaveReader } from './solver';

export function waveReaderOf(stored: StoredWave, tolerance: number): WaveReader {
  // Each is only ever given the data of its own solver.
  const own = stored as StoredWave<never>;
  if (stored.physics === 'eddyCurrents') return new EddyReader(own, tolerance);
  if (stored.physics === 'acoustics') return acousticReader(own, tolerance);
  return stored.mesh.dimension === 2 ? planarReader(own, tolerance) : new MaxwellReader(own, tolerance);
}
