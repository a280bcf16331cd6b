/** A stored wave, read anywhere. Points are in the solver's coordinates; phasors come as users read them, in SI. */
import { groupBy } from '../../algebra/collections';
import { addMultiple, complexZeros, entryOf, expI, times, type ComplexVector } from '../../algebra/complex';
import { dot, type Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import { SIDES, spaceDimension, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { PHYSICS } from '../declarations';
import { RegionFinder } from '../region-finder';
import { toUser } from './phasors';
import { waveReaderOf } from './readers';
import type { SidedLocation, StoredWave, WaveReader } from './solver';

export type Part = 'total' | 'scattered';

/** The length of each phasor that has this many components. */
export function sizesOf({ re, im }: ComplexVector, components: number): Float64Array {
  const squares = new Float64Array(re.length / components);
  re.forEach((value, k) => (squares[Math.floor(k / components)] += value ** 2 + im[k] ** 2));
  return squares.map(Math.sqrt);
}

/** Where there is no field, as on a soft surface, the level stops here. */
const LEAST_LEVEL = -200;

export const decibels = (size: number, reference: number): number =>
  Math.max(LEAST_LEVEL, 20 * Math.log10(size / reference));

export class WaveField {
  constructor(
    readonly stored: StoredWave,
    tolerance: number,
    readonly finder = new RegionFinder(stored.mesh, stored.regions, stored),
    private readonly reader: WaveReader = waveReaderOf(stored, tolerance),
  ) {}

  /** Metres in the solver's unit of length. */
  get metres(): number {
    return this.stored.scaling.size * this.stored.metresPerUnit;
  }

  /** Of the far field, and of the field that it is the limit of. */
  get farComponents(): number {
    return this.componentsOf(PHYSICS[this.stored.physics].roles.value);
  }

  componentsOf(field: string): 1 | 3 {
    return PHYSICS[this.stored.physics].readouts()[field]?.of === 'value' ? 1 : 3;
  }

  solvedSides(facet: number): Side[] {
    const { mesh, regions } = this.stored;
    return SIDES.filter((side) => regions.includes(mesh.faces[mesh.facets[facet].tag][side]));
  }

  /** NaN where nothing is solved. */
  at(
    field: string,
    points: readonly Vec3[],
    part: Part,
    regions = this.finder.regionsAt(points),
  ): ComplexVector {
    const count = this.componentsOf(field);
    const values = complexZeros(count * points.length);
    values.re.fill(NaN);
    values.im.fill(NaN);
    for (const [region, members] of groupBy(points.keys(), (k) => regions[k])) {
      if (!this.stored.regions.includes(region)) continue;
      const own = members.map((k) => points[k]);
      const found = this.asPart(this.reader.inRegion(field, region, own), field, part, () => own);
      members.forEach((k, place) => {
        for (const key of ['re', 'im'] as const)
          values[key].set(found[key].subarray(count * place, count * (place + 1)), count * k);
      });
    }
    return values;
  }

  inCells(field: string, places: readonly Location[], part: Part): ComplexVector {
    const { mesh } = this.stored;
    return this.asPart(this.reader.inCells(field, places), field, part, () =>
      places.map(({ index, weights }) => new SimplexMap(mesh, mesh.cells[index].corners).at(weights)),
    );
  }

  /** From solved sides. A field that exists only on surfaces has no incident part. */
  onFacets(field: string, places: readonly SidedLocation[], part: Part): ComplexVector {
    const { mesh, physics } = this.stored;
    const points = () =>
      places.map(({ index, weights }) => new SimplexMap(mesh, mesh.facets[index].corners).at(weights));
    const isInSpace = field in PHYSICS[physics].readouts();
    return this.asPart(this.reader.onFacets(field, places), field, isInSpace ? part : 'total', points);
  }

  /** With distances in metres from the project's origin. An axisymmetric direction is r, z. */
  farField(directions: readonly Vec3[]): ComplexVector {
    const { mesh, scaling, wavenumber } = this.stored;
    const [far, count] = [this.reader.farField(directions), this.farComponents];
    const stretch = this.metres ** ((spaceDimension(mesh) - 1) / 2);
    directions.forEach((direction, k) => {
      const shift = times(expI([(-wavenumber * dot(direction, scaling.center)) / scaling.size, 0]), stretch);
      for (let entry = count * k; entry < count * (k + 1); entry++)
        [far.re[entry], far.im[entry]] = times(entryOf(far, entry), shift);
    });
    return toUser(far);
  }

  dispose(): void {
    this.finder.dispose();
    this.reader.dispose();
  }

  private asPart(
    total: ComplexVector,
    field: string,
    part: Part,
    points: () => readonly Vec3[],
  ): ComplexVector {
    return toUser(
      part === 'total' ? total : addMultiple(total, [-1, 0], this.reader.incident(field, points())),
    );
  }
}
