/** One instant of a spectrum. What its frequencies give at a set of places is kept, so that other instants cost only a sum. */
import { createHash } from 'node:crypto';
import { remembered } from '../../algebra/collections';
import { exponential, times, type Complex, type ComplexVector } from '../../algebra/complex';
import { withResources } from '../../algebra/resources';
import { addScaled } from '../../algebra/vectors';
import { boundsOf, gapBetween } from '../../geometry/bounds';
import { cross, packPoints, scale, unit, unpackPoints, type Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import { BACKGROUND } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { InputError } from '../../project/errors';
import { phasorReaderOf } from '../waves/phasor-readers';
import type { SidedLocation, StoredWave, WaveReader } from '../waves/solver';
import { pulseAt } from './plane-wave';
import type { Spectrum } from './stored';

/** Of the readings that are kept for one spectrum. Those that were used longest ago go first. */
const MOST_BYTES = 8e8;

type Phasors = Record<'re' | 'im', Float32Array | Float64Array>;

/** Pictures need only single precision. */
const MOST_DOUBLES = 3000;

/** In pictures, a weak frequency needs few digits. Those are the high ones, which cost most. */
const LOOSEST = 1e-2;

const readings = new WeakMap<object, Map<string, Phasors[]>>();

const bytesOf = (reading: Phasors[]): number => 2 * reading.length * (reading[0]?.re.byteLength ?? 0);

const numbersOf = (places: readonly (Location | SidedLocation)[]): Float64Array => {
  const count = 2 + (places[0]?.weights.length ?? 0);
  const numbers = new Float64Array(count * places.length);
  places.forEach((place, k) => {
    numbers[count * k] = place.index;
    numbers[count * k + 1] = Number('side' in place && place.side === 'back');
    numbers.set(place.weights, count * k + 2);
  });
  return numbers;
};

export const realField = (re: Float64Array): ComplexVector => ({ re, im: new Float64Array(re.length) });

export class SpectrumReader implements WaveReader {
  private readonly factors: Complex[];

  /** `shareOf` multiplies each node, to tell how much the result depends on it. */
  constructor(
    private readonly stored: StoredWave,
    private readonly spectrum: Spectrum,
    private readonly time: number,
    private readonly tolerance: number,
    shareOf: (node: number) => Complex = () => [1, 0],
  ) {
    this.factors = spectrum.nodes.map(({ rate }, node) =>
      times(exponential(times(rate, time)), shareOf(node)),
    );
  }

  inRegion(field: string, region: number, points: readonly Vec3[]): ComplexVector {
    const values = this.summed(`${field} in ${region}`, packPoints(points), (own) =>
      own.inRegion(field, region, points),
    );
    return realField(region === BACKGROUND ? this.outside(values, field, points) : values);
  }

  inCells(field: string, places: readonly Location[]): ComplexVector {
    return realField(
      this.summed(`${field} in cells`, numbersOf(places), (own) => own.inCells(field, places)),
    );
  }

  onFacets(field: string, places: readonly SidedLocation[]): ComplexVector {
    const values = this.summed(`${field} on facets`, numbersOf(places), (own) => own.onFacets(field, places));
    const [{ mesh }, { planePulse, isScattered }] = [this.stored, this.spectrum];
    if (!planePulse || !isScattered) return realField(values);
    const maps = places.map(({ index }) => new SimplexMap(mesh, mesh.facets[index].corners));
    const points = places.map(({ weights }, k) => maps[k].at(weights));
    if (field !== 'surfaceCurrent')
      return realField(addScaled(values, 1, pulseAt(planePulse, field, points, this.time)));
    const currents = unpackPoints(pulseAt(planePulse, 'magneticField', points, this.time)).map(
      (magnetic, k) =>
        scale(cross(unit(maps[k].normal(places[k].weights)), magnetic), places[k].side === 'front' ? 1 : -1),
    );
    return realField(addScaled(values, 1, packPoints(currents)));
  }

  incident(field: string, points: readonly Vec3[]): ComplexVector {
    const { planePulse } = this.spectrum;
    if (planePulse && !this.stored.sources.length)
      return realField(pulseAt(planePulse, field, points, this.time));
    const values = this.summed(`${field} applied`, packPoints(points), (own) => own.incident(field, points));
    return realField(this.outside(values, field, points));
  }

  farField(): never {
    throw new InputError('', 'a far field needs a frequency study');
  }

  dispose(): void {}

  /** Adds the plane wave. Where nothing can have arrived yet, the sum holds only what comes round from the next period. */
  private outside(values: Float64Array, field: string, points: readonly Vec3[]): Float64Array {
    const [{ mesh, sources }, { planePulse, transit }] = [this.stored, this.spectrum];
    const [count, near] = [values.length / points.length, boundsOf([...mesh.points, ...sources], 0.05)];
    points.forEach((point, k) => {
      if (transit * gapBetween(near, { min: point, max: point }) > this.time)
        values.fill(0, count * k, count * (k + 1));
    });
    return planePulse ? addScaled(values, 1, pulseAt(planePulse, field, points, this.time)) : values;
  }

  private summed(
    name: string,
    where: Float64Array,
    read: (reader: WaveReader) => ComplexVector,
  ): Float64Array {
    if (!where.length) return new Float64Array(0);
    const { nodes } = this.spectrum;
    const known = remembered(readings, nodes, () => new Map<string, Phasors[]>());
    const key = `${name} ${this.tolerance} ${createHash('sha1').update(where).digest('base64')}`;
    const reading =
      known.get(key) ??
      nodes.map(({ wavenumber, data, strength }) =>
        withResources(({ own }): Phasors => {
          const relaxed = where.length > MOST_DOUBLES ? Math.min(LOOSEST, this.tolerance / strength) : 0;
          const tolerance = Math.max(this.tolerance, relaxed);
          const { re, im } = read(own(phasorReaderOf({ ...this.stored, wavenumber, data }, tolerance)));
          return re.length > MOST_DOUBLES
            ? { re: Float32Array.from(re), im: Float32Array.from(im) }
            : { re, im };
        }),
      );
    known.delete(key);
    let bytes = bytesOf(reading);
    for (const [other, kept] of [...known].reverse())
      if ((bytes += bytesOf(kept)) > MOST_BYTES) known.delete(other);
    known.set(key, reading);
    const values = new Float64Array(reading[0].re.length);
    reading.forEach(({ re, im }, node) => {
      const [a, b] = this.factors[node];
      for (let k = 0; k < values.length; k++) values[k] += a * re[k] - b * im[k];
    });
    return values;
  }
}
