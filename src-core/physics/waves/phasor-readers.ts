import { acousticReader } from '../acoustics/acoustics';
import { planarReader } from '../electromagnetics/planar';
import { MaxwellReader } from '../maxwell/reader';
import type { StoredWave, WaveReader } from './solver';

/** Of sound or light at one frequency, which may be complex. */
export function phasorReaderOf(stored: StoredWave, tolerance: number): WaveReader {
  // Each is only ever given the data of its own solver.
  const own = stored as StoredWave<never>;
  if (stored.physics === 'acoustics') return acousticReader(own, tolerance);
  return stored.mesh.dimension === 2 ? planarReader(own, tolerance) : new MaxwellReader(own, tolerance);
}
