/** A solved displacement and its stress, read anywhere. It needs the mesh and numbers only, so a stored one is read alike. */
import { groupBy, remembered } from '../../algebra/collections';
import { KelvinPotential } from '../../boundary/kelvin/potential';
import { nodeOrder, panelsOf } from '../../boundary/panels';
import { OwnPlaces, type OwnSolution } from '../../coupling/macro/solution';
import { add, combination, scale, sub, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { CellFinder } from '../../mesh/cell-finder';
import type { Location, Locator } from '../../mesh/locate';
import { BACKGROUND, SIDES, sidesBounded, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import type { Scaling } from '../../meshing/scene';
import type { PassPicture } from '../../project/field-grid';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { shapeDerivatives, shapeValues } from '../../spaces/lagrange';
import { RegionFinder } from '../region-finder';
import { NO_STRESS, strainOf, stressOf, surfaceStress, type Gradient, type Solid } from './hooke';
import type { Plane, Stress } from './model';
import type { Remote } from './problem';
import { SmoothedStress } from './smoothing';

/** By axis. */
export type VectorFunction = BrokenFunction[];

/** All that pictures and probes need later, as plain data. Displacements are in the solver's unit of length. */
export interface StoredSolid {
  physics: 'elasticity';
  mesh: Mesh;
  scaling: Scaling;
  metresPerUnit: number;
  plane?: Plane;
  /** The regions that are solved: "fem" for cells, and "bem" for any that its surfaces stand for. A graded one has no `solid`. */
  solids: [region: number, { method: 'fem' | 'bem'; solid?: Solid }][];
  /** On the cells, if any region is graded. */
  graded?: Record<keyof Solid, BrokenFunction>;
  /** With the constant far away as `far`. */
  remote?: Omit<Remote, 'isHeld'> & { far: Vec3 };
  /** The displacement on the facets, and in the cells. */
  trace: VectorFunction;
  cells: VectorFunction;
  /** σn on the facets, with n out of each side. */
  tractions: Record<Side, VectorFunction>;
  /** Points in their regions are read from these, whose `flux` is σn. */
  macroElements?: OwnSolution[];
  /** By face, whether a support holds it. */
  held: boolean[];
  /** The vertices at which the stress is infinite. */
  sharp?: number[];
  /** Those of the accuracy loop. */
  passes?: PassPicture[];
  series?: never;
}

/** In SI. */
export interface Reading {
  displacement: Vec3;
  stress: Stress;
}

export function vectorOn(components: VectorFunction, simplex: number, at: Barycentric): Vec3 {
  const [shapes, total] = [shapeValues(components[0].degree, at), [0, 0, 0]];
  components.forEach(({ values }, axis) => {
    for (let k = 0; k < shapes.length; k++) total[axis] += shapes[k] * values[simplex * shapes.length + k];
  });
  return [total[0], total[1], total[2]];
}

/** On a facet, the gradient along it. */
function gradientOn(components: VectorFunction, simplex: number, map: SimplexMap, at: Barycentric): Gradient {
  const [derivatives, duals] = [shapeDerivatives(components[0].degree, at), map.differential(at).gradients];
  const start = simplex * derivatives.length;
  return components.map(({ values }) => {
    const slopes = [0, 0, 0];
    for (let k = 1; k < derivatives.length; k++)
      for (let along = 0; along < duals.length; along++)
        slopes[along] += derivatives[k][along] * (values[start + k] - values[start]);
    return combination(duals, slopes);
  });
}

export class SolidField {
  readonly regions: Map<number, StoredSolid['solids'][number][1]>;
  readonly cells: CellFinder;
  private readonly finder: RegionFinder;
  private readonly smoothed?: SmoothedStress;
  /** By region of macro-elements, that as one of boundary elements on its own mesh. */
  private readonly own = new Map<number, { field: SolidField; places: OwnPlaces }>();
  private readonly layers = new Map<number, KelvinPotential>();

  /** `gradedAt` gives the graded materials, if the data do not. */
  constructor(
    readonly data: StoredSolid,
    private readonly tolerance: number,
    private readonly gradedAt?: (region: number, point: Vec3) => Solid,
  ) {
    this.regions = new Map(data.solids);
    this.cells = new CellFinder(data.mesh);
    if (data.mesh.dimension === 3)
      this.smoothed = new SmoothedStress(data.mesh, data.trace[0].degree, new Set(data.sharp), (...place) =>
        this.stressOn(...place),
      );
    this.finder = new RegionFinder(data.mesh, [...this.regions.keys()], {});
    for (const { region, mesh, trace, flux } of data.macroElements ?? []) {
      const places = new OwnPlaces(data.mesh, mesh, region);
      const own = {
        ...data,
        mesh,
        trace,
        tractions: { back: flux, front: flux },
        macroElements: undefined,
        sharp: this.smoothed && places.verticesOn(new Set(data.sharp)),
      };
      this.own.set(region, { field: new SolidField(own, tolerance), places });
    }
  }

  facets(): Locator {
    return this.finder.facets();
  }

  regionsAt(points: readonly Vec3[]): number[] {
    return this.finder.regionsAt(points);
  }

  solvedSides(facet: number): Side[] {
    const face = this.data.mesh.faces[this.data.mesh.facets[facet].tag];
    return sidesBounded(face).filter((side) => this.regions.has(face[side]));
  }

  /** What the solid would have with no bodies in it. */
  remoteAt(point: Vec3): Reading {
    const { stress, strain, origin } = this.data.remote!;
    return { displacement: this.inMetres(combination(strain, sub(point, origin))), stress };
  }

  /** The limit from one solved side. In space it is smoothed, unless the `raw` one is asked for. */
  onFacet(facet: number, side: Side, at: Barycentric, raw = false): Reading {
    const { mesh, trace, held } = this.data;
    const { tag } = mesh.facets[facet];
    const own = this.own.get(mesh.faces[tag][side]);
    if (own) {
      const { index, weights } = own.places.over(facet, at);
      return own.field.onFacet(index, side, weights, raw);
    }
    const smoothed = raw ? undefined : this.smoothed?.at(facet, side, at);
    const isGiven = !held[tag] && SIDES.some((other) => !this.regions.has(mesh.faces[tag][other]));
    return {
      displacement: this.inMetres(vectorOn(trace, facet, at)),
      stress: smoothed && !isGiven ? smoothed : this.stressOn(facet, side, at, smoothed),
    };
  }

  /** How many times finer than a facet the solution on one of its sides is. */
  finenessOn(facet: number, side: Side): number {
    const { faces, facets } = this.data.mesh;
    return this.own.get(faces[facets[facet].tag][side])?.places.finenessOver(facet) ?? 1;
  }

  inCell(location: Location): Reading {
    const [{ mesh, cells, plane }, { index, weights }] = [this.data, location];
    const gradient = gradientOn(cells, index, new SimplexMap(mesh, mesh.cells[index].corners), weights);
    return {
      displacement: this.inMetres(vectorOn(cells, index, weights)),
      stress: stressOf(this.solidIn(location), gradient, plane),
    };
  }

  /** Nothing for a point whose region is not solved. What is not `wanted` may be left zero. */
  read(
    points: readonly Vec3[],
    regions: readonly number[],
    wanted: keyof Reading | 'both' = 'both',
  ): (Reading | undefined)[] {
    const readings = Array<Reading | undefined>(points.length).fill(undefined);
    for (const [region, members] of groupBy(points.keys(), (k) => regions[k])) {
      const [own, method] = [members.map((k) => points[k]), this.regions.get(region)?.method];
      if (!method) continue;
      const found =
        method === 'bem'
          ? this.fromLayers(region, own, wanted)
          : own.map((point) => this.cells.cellAt(region, point)).map((place) => place && this.inCell(place));
      members.forEach((k, place) => (readings[k] = found[place]));
    }
    return readings;
  }

  /** Releases the native memory that reading has taken. */
  dispose(): void {
    for (const layer of this.layers.values()) layer.dispose();
    for (const { field } of this.own.values()) field.dispose();
    this.finder.dispose();
  }

  /** From the traction, and so true to a given load; and from the strain along the surface, its own or that of `like`. */
  private stressOn(facet: number, side: Side, at: Barycentric, like?: Stress): Stress {
    const { mesh, trace, tractions, plane } = this.data;
    const { corners, tag } = mesh.facets[facet];
    const map = new SimplexMap(mesh, corners);
    const normal = scale(unit(map.normal(at)), side === 'back' ? 1 : -1);
    const solid =
      this.regions.get(mesh.faces[tag][side])!.solid ?? this.solidIn(this.cells.cellBeside(facet, side, at));
    const along = like ? strainOf(solid, like, 3) : gradientOn(trace, facet, map, at);
    return surfaceStress(solid, along, vectorOn(tractions[side], facet, at), normal, plane);
  }

  private inMetres(displacement: Vec3): Vec3 {
    const { remote, scaling, metresPerUnit } = this.data;
    return scale(remote ? add(displacement, remote.translation) : displacement, scaling.size * metresPerUnit);
  }

  private solidIn({ index, weights }: Location): Solid {
    const { mesh, graded } = this.data;
    const { corners, tag } = mesh.cells[index];
    return (
      this.regions.get(tag)!.solid ??
      this.gradedAt?.(tag, new SimplexMap(mesh, corners).at(slightlyInside(weights))) ?? {
        shear: valueAt(graded!.shear, index, weights),
        poisson: valueAt(graded!.poisson, index, weights),
      }
    );
  }

  private layerOf(region: number): KelvinPotential {
    const { mesh, trace, tractions } = this.data;
    const panels = panelsOf(mesh, region);
    const traction = tractions.back.map(({ degree, values }, axis) => {
      const own = values.slice();
      for (const panel of panels) {
        const count = nodeOrder(panel, degree).length;
        const [first, source] = [panel.facet * count, tractions[panel.side][axis].values];
        own.set(source.subarray(first, first + count), first);
      }
      return { degree, values: own };
    });
    return new KelvinPotential(
      mesh,
      panels,
      { trace, traction },
      this.regions.get(region)!.solid!,
      this.tolerance,
    );
  }

  private fromLayers(region: number, points: Vec3[], wanted: keyof Reading | 'both'): Reading[] {
    const own = this.own.get(region);
    if (own)
      return own.places.read(
        points,
        (inside) => own.field.fromLayers(region, inside, wanted),
        (facet, side, at) => own.field.onFacet(facet, side, at),
      );
    const [layer, solid] = [
      remembered(this.layers, region, () => this.layerOf(region)),
      this.regions.get(region)!.solid!,
    ];
    const remote = region === BACKGROUND ? this.data.remote : undefined;
    const [moves, gradients] = [
      wanted === 'stress' ? undefined : layer.displacements(points),
      wanted === 'displacement' ? undefined : layer.gradients(points),
    ];
    return points.map((point, k) => {
      const far = remote ? add(remote.far, combination(remote.strain, sub(point, remote.origin))) : ZERO;
      const gradient = gradients?.[k].map((row, axis) => (remote ? add(row, remote.strain[axis]) : row));
      return {
        displacement: moves ? this.inMetres(add(moves[k], far)) : ZERO,
        stress: gradient ? stressOf(solid, gradient, this.data.plane) : NO_STRESS,
      };
    });
  }
}

/** A formula need not be defined beyond its body or face, and may jump at the edge. */
export const slightlyInside = (at: Barycentric): number[] =>
  at.map((weight) => weight + 1e-9 * (1 / at.length - weight));
