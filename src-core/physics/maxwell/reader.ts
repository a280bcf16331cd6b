import { groupBy, lazy } from '../../algebra/collections';
import { multipleOf, type ComplexVector } from '../../algebra/complex';
import { PolyhedralCells } from '../../boundary/polyhedra/cells';
import { step, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { BACKGROUND, longestEdge, SIDES } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { replaceAt } from '../polyhedral/waves';
import type { SidedLocation, StoredWave, WaveReader } from '../waves/solver';
import { ElementFields } from './elements';
import { farFieldOf } from './far-field';
import { incidentAt } from './incident';
import {
  added,
  along,
  component,
  crossed,
  multiplied,
  NO_FIELD,
  packPhasors,
  phasorFrom,
  type Fields,
  type Phasor,
} from './phasors';
import { insidePolyhedron } from './polyhedra';
import { RegionPotentials } from './potentials';
import type { MaxwellData } from './stored';

/** The mean of a sheet's two sides is read this share of a panel's thickness away from it. */
const OFFSET = 1e-3;

export class MaxwellReader implements WaveReader {
  private readonly elements: ElementFields;
  private readonly potentials: Map<number, RegionPotentials>;
  private readonly locator = lazy(() => new Locator(this.stored.mesh, this.stored.mesh.cells));
  private readonly polyhedra = lazy(
    () => this.stored.polygons && new PolyhedralCells(this.stored.mesh, this.stored.polygons),
  );
  private readonly far = lazy(() => {
    const { mesh, data } = this.stored;
    return farFieldOf(
      mesh,
      data.order,
      data.regions.find(({ region }) => region === BACKGROUND)!,
    );
  });

  constructor(
    private readonly stored: StoredWave<MaxwellData>,
    tolerance: number,
  ) {
    const { mesh, data } = stored;
    this.elements = new ElementFields(mesh, data);
    this.potentials = new Map(
      data.regions.map((own) => [own.region, new RegionPotentials(mesh, data.order, own, tolerance)]),
    );
  }

  inRegion(name: string, region: number, points: readonly Vec3[]): ComplexVector {
    const isOwn = (cell: number): boolean => this.stored.mesh.cells[cell].tag === region;
    const inCells = (field: keyof Fields): ComplexVector => {
      const [{ mesh, data }, locator] = [this.stored, this.locator()];
      // A point may lie just outside the curved cells.
      const places = points.map(
        (point) =>
          locator.cellAt(point, isOwn, 0) ??
          locator.cellAt(point, isOwn, 0.01) ??
          locator.cellAt(point, isOwn, 1),
      );
      const found = packPhasors(
        places.map((place) =>
          place ? this.elements.inCell(place.index, place.weights)[field] : multiplied(NO_FIELD, [NaN, NaN]),
        ),
      );
      for (const own of this.polyhedra()?.represented(points, places) ?? [])
        replaceAt(
          found,
          own.members,
          insidePolyhedron(
            mesh,
            own,
            data.polyhedra!,
            data.cells.electric,
            field,
            own.members.map((k) => points[k]),
          ),
        );
      return found;
    };
    return this.inSi(name, (field) => this.potentials.get(region)?.at(field, points) ?? inCells(field));
  }

  inCells(name: string, places: readonly Location[]): ComplexVector {
    return this.inSi(name, (field) =>
      packPhasors(places.map(({ index, weights }) => this.elements.inCell(index, weights)[field])),
    );
  }

  onFacets(name: string, places: readonly SidedLocation[]): ComplexVector {
    return this.inSi(name, (field) =>
      packPhasors(name === 'surfaceCurrent' ? this.currents(places) : this.limits(field, places)),
    );
  }

  incident(name: string, points: readonly Vec3[]): ComplexVector {
    return this.inSi(name, (field) =>
      packPhasors(points.map((point) => incidentAt(this.stored.data.incident, point)[field])),
    );
  }

  farField(directions: readonly Vec3[]): ComplexVector {
    return this.far()(directions);
  }

  dispose(): void {
    for (const potentials of this.potentials.values()) potentials.dispose();
  }

  private inSi(name: string, read: (field: keyof Fields) => ComplexVector): ComplexVector {
    return name === 'electricField'
      ? read('electric')
      : multipleOf(read('magnetic'), [1 / this.stored.data.impedance, 0]);
  }

  /** The jump of n × H, on metal and on surfaces with an impedance. */
  private currents(places: readonly SidedLocation[]): Phasor[] {
    const { mesh, data, regions } = this.stored;
    return places.map(({ index, weights }) => {
      const { tag } = mesh.facets[index];
      const face = mesh.faces[tag];
      const isOneLayer = face.back === face.front && this.potentials.has(face.back);
      const sides = data.walls[tag] === 'none' ? [] : isOneLayer ? SIDES.slice(1) : SIDES;
      return sides
        .filter((side) => regions.includes(face[side]))
        .map((side) => {
          const place = { index, weights, side };
          const field = isOneLayer
            ? this.elements.onPanel(index, side, weights)!.magnetic
            : this.limits('magnetic', [place])[0];
          return crossed(this.elements.normalInto(index, side, weights), field);
        })
        .reduce(added, NO_FIELD);
    });
  }

  private limits(field: keyof Fields, places: readonly SidedLocation[]): Phasor[] {
    const { mesh, data } = this.stored;
    const faceOf = (facet: number) => mesh.faces[mesh.facets[facet].tag];
    const values = places.map(({ index, side, weights }) =>
      this.potentials.has(faceOf(index)[side])
        ? this.elements.onPanel(index, side, weights)?.[field]
        : this.elements.besideFacet(index, side, weights)[field],
    );
    // The currents give only the jump across a sheet, and nothing on the ground.
    const open = [...places.keys()].filter((k) => {
      const { back, front } = faceOf(places[k].index);
      return !values[k] || (back === front && this.potentials.has(back));
    });
    for (const [region, members] of groupBy(open, (k) => faceOf(places[k].index)[places[k].side])) {
      const means = this.means(
        field,
        region,
        members.map((k) => places[k]),
      );
      members.forEach((k, order) => {
        const { index, side, weights } = places[k];
        const value = added(means[order], multiplied(values[k] ?? NO_FIELD, [0.5, 0]));
        const normal = this.elements.normalInto(index, side, weights);
        const across = along(normal, component(normal, value));
        if (data.walls[mesh.facets[index].tag] !== 'conductor') values[k] = value;
        else values[k] = field === 'electric' ? across : added(value, multiplied(across, [-1, 0]));
      });
    }
    return values as Phasor[];
  }

  private means(field: keyof Fields, region: number, places: readonly SidedLocation[]): Phasor[] {
    const { mesh } = this.stored;
    const points = places.flatMap(({ index, weights }) => {
      const map = new SimplexMap(mesh, mesh.facets[index].corners);
      const offset = OFFSET / longestEdge(mesh, mesh.facets[index].corners);
      return [offset, -offset].map((height) => step(map.at(weights), height, map.normal(weights)));
    });
    const found = this.potentials.get(region)!.at(field, points);
    return places.map((_, k) =>
      multiplied(added(phasorFrom(found, 6 * k), phasorFrom(found, 6 * k + 3)), [0.5, 0]),
    );
  }
}
