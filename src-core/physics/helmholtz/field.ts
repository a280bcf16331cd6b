/** A stored solution of Helmholtz's equation, read anywhere: u, or its flux a∇u with three components. */
import { append, lazy, remembered } from '../../algebra/collections';
import {
  addMultiple,
  complexVector,
  entryOf,
  multipleOf,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { HelmholtzLayers } from '../../boundary/helmholtz';
import { onPanels } from '../../boundary/panels';
import { PolyhedralCells } from '../../boundary/polyhedra/cells';
import { step, unit, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { gradientAt, valueAt } from '../../spaces/broken-function';
import { replaceAt } from '../polyhedral/waves';
import type { SidedLocation } from '../waves/solver';
import { farFieldOf } from './far-field';
import { incidentAt } from './incident';
import { sideOfCell } from './nodes';
import { insidePolyhedron } from './polyhedra';
import type { HelmholtzData } from './stored';
import { sidesAround } from './surface';

export type Wanted = 'values' | 'gradients';

function phasorIn(degree: number, { re, im }: ComplexVector, { index, weights }: Location): Complex {
  return [valueAt({ degree, values: re }, index, weights), valueAt({ degree, values: im }, index, weights)];
}

const timesVector = (a: Complex, [re, im]: Vec3[]): Complex[] =>
  re.map((part, axis) => times(a, [part, im[axis]]));

export class HelmholtzField {
  readonly farField = lazy(() => farFieldOf(this.mesh, this.data));
  private readonly layers = new Map<number, HelmholtzLayers>();
  private readonly cells = lazy(() => new Locator(this.mesh, this.mesh.cells));
  private readonly polyhedra = lazy(
    () => this.data.polyhedra && new PolyhedralCells(this.mesh, this.data.polyhedra.polygons),
  );
  private readonly cellsByVertex = lazy(() => {
    const found = new Map<number, number[]>();
    this.mesh.cells.forEach(({ corners }, cell) => corners.forEach((corner) => append(found, corner, cell)));
    return found;
  });

  constructor(
    private readonly mesh: Mesh,
    private readonly data: HelmholtzData,
    private readonly tolerance: number,
  ) {}

  inRegion(wanted: Wanted, region: number, points: readonly Vec3[]): ComplexVector {
    const layered = this.data.layered.find((own) => own.region === region);
    if (layered) {
      const total = addMultiple(
        this.layersOf(layered)[wanted](points),
        [1, 0],
        incidentAt(layered.incident, wanted, points),
      );
      return wanted === 'values' ? total : multipleOf(total, layered.a);
    }
    const isOwn = (cell: number): boolean => this.mesh.cells[cell].tag === region;
    const nowhere = Array<Complex>(wanted === 'values' ? 1 : 3).fill([NaN, NaN]);
    const places = points.map(
      (point) => this.cells().cellAt(point, isOwn, 1e-9) ?? this.cells().cellAt(point, isOwn, 1e-2),
    );
    const found = complexVector(places.flatMap((place) => (place ? this.inCell(wanted, place) : nowhere)));
    const { polyhedra, cells } = this.data;
    for (const own of this.polyhedra()?.represented(points, places) ?? []) {
      const inside = insidePolyhedron(
        own,
        polyhedra!,
        cells,
        wanted,
        own.members.map((k) => points[k]),
      );
      replaceAt(
        found,
        own.members,
        wanted === 'values' ? inside : multipleOf(inside, entryOf(polyhedra!.factors, own.cell.index)),
      );
    }
    return found;
  }

  inCells(wanted: Wanted, places: readonly Location[]): ComplexVector {
    return complexVector(places.flatMap((place) => this.inCell(wanted, place)));
  }

  onFacets(wanted: Wanted, places: readonly SidedLocation[]): ComplexVector {
    const { degree, trace } = this.data;
    return complexVector(
      places.flatMap((place) =>
        wanted === 'values' ? [phasorIn(degree, trace[place.side], place)] : this.fluxOn(place),
      ),
    );
  }

  incident(wanted: Wanted, points: readonly Vec3[]): ComplexVector {
    return incidentAt(this.data.undisturbed, wanted, points);
  }

  dispose(): void {
    for (const layers of this.layers.values()) layers.dispose();
  }

  private layersOf({
    region,
    incident: { mirrors, wavenumber },
  }: HelmholtzData['layered'][number]): HelmholtzLayers {
    return remembered(this.layers, region, () => {
      const [{ degree }, panels] = [this.data, sidesAround(this.mesh, region)];
      const [trace, flux] = [this.data.trace, this.data.flux].map((sides) => {
        const of = (key: 're' | 'im') =>
          Float64Array.from(panels.flatMap((panel) => onPanels([panel], degree, sides[panel.side][key])));
        return { re: of('re'), im: of('im') };
      });
      return new HelmholtzLayers(
        { ...this.mesh, mirrors },
        panels,
        { degree, trace, flux },
        wavenumber,
        this.tolerance,
      );
    });
  }

  private gradientsOf({ re, im }: ComplexVector, map: SimplexMap, { index, weights }: Location): Vec3[] {
    return [re, im].map((values) => gradientAt({ degree: this.data.degree, values }, index, map, weights));
  }

  private inCell(wanted: Wanted, place: Location): Complex[] {
    const { degree, cells, coefficient } = this.data;
    if (wanted === 'values') return [phasorIn(degree, cells, place)];
    const map = new SimplexMap(this.mesh, this.mesh.cells[place.index].corners);
    return timesVector(phasorIn(coefficient.degree, coefficient, place), this.gradientsOf(cells, map, place));
  }

  private fluxOn(place: SidedLocation): Complex[] {
    const [{ mesh }, { index, weights, side }, { degree, trace, flux, layered }] = [this, place, this.data];
    const { corners, tag } = mesh.facets[index];
    const a = layered.find(({ region }) => region === mesh.faces[tag][side])?.a;
    if (a) {
      const map = new SimplexMap(mesh, corners);
      const [normal, across] = [
        unit(map.normal(weights)),
        times(phasorIn(degree, flux[side], place), side === 'back' ? 1 : -1),
      ];
      return timesVector(
        a,
        this.gradientsOf(trace[side], map, place).map((along, part) => step(along, across[part], normal)),
      );
    }
    const cell = this.cellsByVertex()
      .get(corners[0])!
      .find(
        (own) =>
          corners.every((corner) => mesh.cells[own].corners.includes(corner)) &&
          sideOfCell(mesh, index, own) === side,
      )!;
    return this.inCell('gradients', {
      index: cell,
      weights: mesh.cells[cell].corners.map((corner) => weights[corners.indexOf(corner)] ?? 0),
    });
  }
}
