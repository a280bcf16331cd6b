/** One instant: the cells hold their own fields, and the background has what the boundary's currents radiate. */
import { lazy, remembered } from '../../algebra/collections';
import type { ComplexVector } from '../../algebra/complex';
import { add, cross, packPoints, scale, unit, unpackPoints, ZERO, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { BACKGROUND, SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { realField, SpectrumReader } from '../pulses/spectrum-reader';
import type { PulseData } from '../pulses/stored';
import type { SidedLocation, StoredWave, WaveReader } from '../waves/solver';
import { cellSpaceOf, type CellSpace } from './cells';
import type { Fields } from './interior';

export type Frame = Fields & { time: number };

export interface LeapfrogData extends PulseData<Frame> {
  order: number;
  /** The background's, in Ω. */
  impedance: number;
  /** By face. */
  isMetal: boolean[];
}

const locators = new WeakMap<Mesh, Locator>();

class LeapfrogReader implements WaveReader {
  private readonly outside: SpectrumReader;
  private readonly space: () => CellSpace;

  constructor(
    private readonly stored: StoredWave<LeapfrogData>,
    tolerance: number,
  ) {
    const { mesh, data } = stored;
    this.outside = new SpectrumReader(stored, data.spectrum!, data.parts[0].time, tolerance);
    this.space = lazy(() => cellSpaceOf(mesh, data.order, data.isMetal));
  }

  inRegion(field: string, region: number, points: readonly Vec3[]): ComplexVector {
    if (region === BACKGROUND) return this.outside.inRegion(field, region, points);
    const { mesh } = this.stored;
    const locator = remembered(locators, mesh, () => new Locator(mesh, mesh.cells));
    const isOwn = (cell: number): boolean => mesh.cells[cell].tag === region;
    const values = points.map((point): Vec3 => {
      // A point may lie just outside the curved cells.
      const place =
        locator.cellAt(point, isOwn, 0) ??
        locator.cellAt(point, isOwn, 0.01) ??
        locator.cellAt(point, isOwn, 1);
      return place ? this.inCell(field, place) : [NaN, NaN, NaN];
    });
    return realField(packPoints(values));
  }

  inCells(field: string, places: readonly Location[]): ComplexVector {
    return realField(packPoints(places.map((place) => this.inCell(field, place))));
  }

  onFacets(field: string, places: readonly SidedLocation[]): ComplexVector {
    if (field === 'surfaceCurrent')
      return realField(packPoints(places.map((place) => this.currentAt(place))));
    const { faces, facets } = this.stored.mesh;
    const isOutside = ({ index, side }: SidedLocation): boolean =>
      faces[facets[index].tag][side] === BACKGROUND;
    const outer = unpackPoints(this.outside.onFacets(field, places.filter(isOutside)).re);
    let next = 0;
    return realField(
      packPoints(places.map((place) => (isOutside(place) ? outer[next++] : this.beside(field, place)))),
    );
  }

  incident(field: string, points: readonly Vec3[]): ComplexVector {
    return this.stored.data.spectrum!.planePulse
      ? this.outside.incident(field, points)
      : realField(new Float64Array(3 * points.length));
  }

  farField(): never {
    return this.outside.farField();
  }

  dispose(): void {}

  private inCell(
    field: string,
    { index, weights }: Location,
    corners = this.stored.mesh.cells[index].corners,
  ): Vec3 {
    const { parts, impedance } = this.stored.data;
    return field === 'electricField'
      ? this.space().valueAt(parts[0].electric, index, corners, weights)
      : scale(this.space().valueAt(parts[0].magnetic, index, corners, weights), 1 / impedance);
  }

  private beside(field: string, { index, side, weights }: SidedLocation): Vec3 {
    const cell = this.space().faceAt(index, side) >> 2;
    return this.inCell(field, { index: cell, weights }, this.stored.mesh.facets[index].corners);
  }

  /** The jump of n × H across metal. */
  private currentAt({ index, weights }: Location): Vec3 {
    const { mesh, regions, data } = this.stored;
    const { corners, tag } = mesh.facets[index];
    if (!data.isMetal[tag]) return ZERO;
    const normal = unit(new SimplexMap(mesh, corners).normal(weights));
    return SIDES.filter((side) => regions.includes(mesh.faces[tag][side]))
      .map((side) =>
        cross(
          scale(normal, side === 'front' ? 1 : -1),
          this.beside('magneticField', { index, weights, side }),
        ),
      )
      .reduce(add, ZERO);
  }
}

export const leapfrogReader = (stored: StoredWave<LeapfrogData>, tolerance: number): WaveReader =>
  new LeapfrogReader(stored, tolerance);
