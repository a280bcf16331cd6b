/** The fields of a stored solution, in SI. A current that crosses the drawing is along +z, or along +φ. */
import { lazy, remembered } from '../../algebra/collections';
import { complexZeros, expI, times, type ComplexVector } from '../../algebra/complex';
import { LayerPotential } from '../../boundary/potentials';
import { decayingGradients } from '../../boundary/spherical-harmonics';
import { add, cross, norm, scale, step, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { EDGES, edgeKey, sidesOf, simplexKey, SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import { gradientAt, valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { ascending, edgeShapes } from '../../spaces/nedelec';
import { edgeField, framesOf } from '../../volume/edge-forms';
import { curveOfTable, type Curve } from '../magnetostatics/curve';
import type { SidedLocation, StoredWave, WaveReader } from '../waves/solver';
import type { Air } from './air';
import { sourceFields } from './sources';
import { EdgeNumbers } from './space';
import type { EddyData, State, StoredMedium } from './stored';

/** What all the frames on one mesh share. */
function toolsOn(mesh: Mesh, { order, firstLayer }: EddyData) {
  return {
    numbers: new EdgeNumbers(mesh, order, firstLayer),
    cells: lazy(() => new Locator(mesh, mesh.cells)),
    facets: lazy(() => new Locator(mesh, mesh.facets)),
    curves: new Map<number, Curve>(),
    /** By facet. */
    neighbours: lazy(() => {
      const [byKey, onFacets] = [
        new Map<string, number[]>(),
        new Set(mesh.facets.flatMap(({ corners }) => corners)),
      ];
      const found = mesh.facets.map(({ corners }) => remembered(byKey, simplexKey(corners), () => []));
      mesh.cells.forEach(({ corners }, cell) => {
        for (const side of sidesOf(corners))
          if (side.every((corner) => onFacets.has(corner))) byKey.get(simplexKey(side))?.push(cell);
      });
      return found;
    }),
  };
}

const known = new WeakMap<Mesh, ReturnType<typeof toolsOn>>();

export function toolsFor(mesh: Mesh, data: EddyData): ReturnType<typeof toolsOn> {
  return remembered(known, mesh, () => toolsOn(mesh, data));
}

const among = (corners: readonly number[], own: readonly number[], at: readonly number[]): number[] =>
  corners.map((corner) => at[own.indexOf(corner)] ?? 0);

/** By part, in the solver's units. */
export interface Local {
  fields: Vec3[];
  curls: Vec3[];
}

export class EddyReader implements WaveReader {
  private readonly mesh: Mesh;
  private readonly data: EddyData;
  private readonly tools: ReturnType<typeof toolsOn>;
  private readonly media: Map<number, StoredMedium>;
  private readonly layers = new Map<Air, LayerPotential[]>();
  /** By part, a potential on each facet whose gradient is the field along it. */
  private readonly traces = lazy(() => this.data.parts.map((part) => this.traceOf(part)));

  constructor(
    private readonly stored: StoredWave<EddyData>,
    private readonly tolerance: number,
  ) {
    [this.mesh, this.data] = [stored.mesh, stored.data];
    this.tools = toolsFor(this.mesh, this.data);
    this.media = new Map(this.data.media.map((medium) => [medium.region, medium]));
  }

  inRegion(field: string, region: number, points: readonly Vec3[]): ComplexVector {
    const medium = this.media.get(region);
    if (medium)
      return this.packed(
        field,
        points.map((point) => [this.total(field, this.inBody(medium, point), () => point), medium]),
      );
    const air = this.data.airs.find(({ regions }) => regions.includes(region));
    if (!air || field === 'currentDensity') return complexZeros(3 * points.length);
    const induced = this.inducedIn(air, points);
    return this.packed(
      field,
      points.map((point, k) => [
        {
          fields: this.ofSources(air.sources, point).map((own, part) => add(own, induced[k][part])),
          curls: [],
        },
      ]),
    );
  }

  inCells(field: string, places: readonly Location[]): ComplexVector {
    return this.packed(
      field,
      places.map((place) => {
        const { corners, tag } = this.mesh.cells[place.index];
        const point = () => new SimplexMap(this.mesh, corners).at(place.weights);
        return [this.total(field, this.inCell(place), point), this.media.get(tag)];
      }),
    );
  }

  onFacets(field: string, places: readonly SidedLocation[]): ComplexVector {
    const { mesh } = this;
    const values = complexZeros(3 * places.length);
    places.forEach((place, k) => {
      const { corners, tag } = mesh.facets[place.index];
      const face = mesh.faces[tag];
      const [region, medium] = [face[place.side], this.media.get(face[place.side])];
      const point = () => new SimplexMap(mesh, corners).at(place.weights);
      const isIdle =
        !medium && (this.data.shell || face.onAxis || SIDES.every((side) => !this.media.has(face[side])));
      const { re, im } = isIdle
        ? this.inRegion(field, region, [point()])
        : this.packed(field, [
            [
              medium ? this.total(field, this.besideFacet(place, medium), point) : this.overFacet(place),
              medium,
            ],
          ]);
      values.re.set(re, 3 * k);
      values.im.set(im, 3 * k);
    });
    return values;
  }

  incident(field: string, points: readonly Vec3[]): ComplexVector {
    const applied = this.data.airs.flatMap(({ sources }) => sources);
    return this.packed(
      field,
      points.map((point) => [{ fields: this.ofSources(applied, point), curls: [] }]),
    );
  }

  farField(): ComplexVector {
    throw new InputError('', 'only waves have a far field');
  }

  dispose(): void {
    for (const layer of [...this.layers.values()].flat()) layer.dispose();
  }

  /** By part. The caller disposes of them. */
  layersOn(panels: Air['panels']): LayerPotential[] {
    return this.data.parts.map(({ flux: values }, part) => {
      const flux = { degree: this.data.order - 1, values };
      return new LayerPotential(
        this.mesh,
        panels,
        { trace: this.traces()[part], flux: { back: flux, front: flux } },
        this.tolerance,
      );
    });
  }

  ofSources(sources: Air['sources'], point: Vec3): Vec3[] {
    const amplitudes = this.data.parts.map(({ drives }) => drives);
    return sourceFields(sources, amplitudes, point, this.mesh.dimension === 2 && !this.mesh.revolved);
  }

  /** On the side of the open air; beside a facet that has none, only the part along it. */
  overFacet({ index, weights }: Location): Local {
    const { corners, tag } = this.mesh.facets[index];
    const map = new SimplexMap(this.mesh, corners);
    const outOfAir = scale(unit(map.normal(weights)), this.media.has(this.mesh.faces[tag].back) ? -1 : 1);
    const fields = this.data.parts.map(({ flux }, part) =>
      step(
        gradientAt(this.traces()[part], index, map, weights),
        valueAt({ degree: this.data.order - 1, values: flux }, index, weights),
        outOfAir,
      ),
    );
    return { fields, curls: [] };
  }

  /** At a point of a region with cells. One just beyond them is read from the nearest. */
  amongCells(region: number, point: Vec3): Local {
    const { mesh, tools } = this;
    for (let reach = 1e-9; reach < 10; reach *= 30) {
      const place = tools.cells().cellAt(point, (cell) => mesh.cells[cell].tag === region, reach);
      if (place) return this.inCell(place);
    }
    return { fields: [], curls: [] };
  }

  inCell({ index, weights }: Location): Local {
    const [{ mesh, data }, { corners, dofs, order }] = [this, this.tools.numbers.cells];
    const at = among(corners[index], mesh.cells[index].corners, weights);
    const [frames, shapes] = [framesOf(new SimplexMap(mesh, corners[index]), at), edgeShapes(order, at)];
    const first = index * shapes.values.length;
    const conducts = this.media.get(mesh.cells[index].tag)!.conducts;
    return {
      fields: data.parts.map(({ field }) => edgeField(frames.values, shapes.values, field, dofs, first)),
      curls: conducts
        ? data.parts.map(({ circulating }) => edgeField(frames.curls, shapes.curls, circulating, dofs, first))
        : [],
    };
  }

  /** By point and part, what the bodies add in the open air. */
  private inducedIn(air: Air, points: readonly Vec3[]): Vec3[][] {
    const { shell, parts } = this.data;
    if (shell) {
      const series = parts.map(({ harmonics }) => harmonics!);
      return points.map((point) => decayingGradients(shell, series, point));
    }
    const byPart = remembered(this.layers, air, () => this.layersOn(air.panels)).map((layer) =>
      layer.gradients(points),
    );
    return points.map((_, k) => byPart.map((own) => own[k]));
  }

  /** Within a shell, the sources' field is not in the cells. */
  private total(field: string, local: Local, point: () => Vec3): Local {
    if (!this.data.shell || field === 'currentDensity') return local;
    const applied = this.ofSources(this.data.airs[0].sources, point());
    return { ...local, fields: local.fields.map((own, part) => add(own, applied[part])) };
  }

  private inBody(medium: StoredMedium, point: Vec3): Local {
    if (!medium.depths) return this.amongCells(medium.region, point);
    const foot = this.tools.facets().closest(point, (facet) => medium.depths![facet] > 0)!;
    return this.inSkin(foot, medium, foot.distance);
  }

  private besideFacet(place: SidedLocation, medium: StoredMedium): Local {
    if (medium.depths) return this.inSkin(place, medium, 0);
    const { cells, facets } = this.mesh;
    const index = this.tools.neighbours()[place.index].find((cell) => cells[cell].tag === medium.region)!;
    return this.inCell({
      index,
      weights: among(cells[index].corners, facets[place.index].corners, place.weights),
    });
  }

  /** Under a surface impedance all falls as exp(−kd), with k = (1 − i)/δ. */
  private inSkin(place: Location, { region, permeability, depths }: StoredMedium, depth: number): Local {
    const [{ corners, tag }, δ] = [this.mesh.facets[place.index], depths![place.index]];
    if (!δ) return { fields: [], curls: [] };
    const outwards = scale(
      unit(new SimplexMap(this.mesh, corners).normal(place.weights)),
      this.mesh.faces[tag].back === region ? 1 : -1,
    );
    const outside = this.overFacet(place).fields;
    const currents = outside.map((own) => cross(outwards, own));
    const fields = outside.map((own, part) => {
      const along = cross(currents[part], outwards);
      return step(along, 1 / permeability, step(own, -1, along));
    });
    const turned = ([re, im]: Vec3[], [a, b]: readonly number[]): Vec3[] => [
      step(scale(re, a), -b, im),
      step(scale(im, a), b, re),
    ];
    const decay = expI([depth / δ, depth / δ]);
    return { fields: turned(fields, decay), curls: turned(currents, times(decay, [1 / δ, -1 / δ])) };
  }

  private traceOf({ field }: State): BrokenFunction {
    const [{ numbers }, { order }] = [this.tools, this.data];
    const values = this.mesh.facets.flatMap(({ corners }) => {
      const [first] = ascending(corners);
      const atCorners = corners.map((corner) =>
        corner === first ? 0 : field[numbers.onEdge(edgeKey(first, corner))],
      );
      const middles = EDGES[order === 2 ? corners.length : 0].map(
        ([i, j]) =>
          (atCorners[i] + atCorners[j]) / 2 + field[numbers.onEdge(edgeKey(corners[i], corners[j])) + 1] / 4,
      );
      return [...atCorners, ...middles];
    });
    return { degree: order, values: Float64Array.from(values) };
  }

  private inUnits(field: string, { fields, curls }: Local, medium?: StoredMedium): Vec3[] {
    if (field === 'magneticField') return fields.map((own) => scale(own, 1 / VACUUM_PERMEABILITY));
    if (field === 'currentDensity') {
      const metres = this.stored.scaling.size * this.stored.metresPerUnit;
      return curls.map((own) => scale(own, (this.mesh.revolved ? -1 : 1) / (VACUUM_PERMEABILITY * metres)));
    }
    if (!medium?.rows) return fields.map((own) => scale(own, medium?.permeability ?? 1));
    const curve = remembered(this.tools.curves, medium.region, () => curveOfTable(medium.rows!, ''));
    return fields.map((own) =>
      norm(own) ? scale(own, curve.at(norm(own) / VACUUM_PERMEABILITY)[0] / norm(own)) : ZERO,
    );
  }

  private packed(field: string, locals: [Local, StoredMedium?][]): ComplexVector {
    const values = complexZeros(3 * locals.length);
    locals.forEach(([local, medium], k) =>
      this.inUnits(field, local, medium).forEach((own, part) => values[part ? 'im' : 're'].set(own, 3 * k)),
    );
    return values;
  }
}
