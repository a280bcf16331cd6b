import { ductReader } from '../duct/reader';
import { EddyReader } from '../eddy/reader';
import { leapfrogReader } from '../leapfrog/reader';
import { SpectrumReader } from '../pulses/spectrum-reader';
import { isPulse } from '../pulses/stored';
import { phasorReaderOf } from './phasor-readers';
import type { StoredWave, WaveReader } from './solver';

export function waveReaderOf(stored: StoredWave, tolerance: number): WaveReader {
  // Each is only ever given the data of its own solver.
  const own = stored as StoredWave<never>;
  if (stored.physics === 'eddyCurrents') return new EddyReader(own, tolerance);
  if (!isPulse(stored)) return phasorReaderOf(own, tolerance);
  const { engine, spectrum, parts } = stored.data;
  if (engine === 'spectrum') return new SpectrumReader(stored, spectrum!, parts[0].time, tolerance);
  return (engine === 'dg' ? leapfrogReader : ductReader)(own, tolerance);
}
