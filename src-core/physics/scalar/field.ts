/** A solved potential, read anywhere. It needs the mesh and numbers only, so a stored solution is read alike. */
import { groupBy, largest, remembered, smallest } from '../../algebra/collections';
import { panelsOf } from '../../boundary/panels';
import { readParticular, type Particular, type Reading } from '../../boundary/particular';
import { LayerPotential } from '../../boundary/potentials';
import { fieldOfCurrents, type Current } from '../../boundary/windings';
import { OwnPlaces, type OwnSolution } from '../../coupling/macro/solution';
import { add, dot, norm, scale, step, sub, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { CellFinder } from '../../mesh/cell-finder';
import type { Location, Locator } from '../../mesh/locate';
import { BACKGROUND, GROUND, isCutFace, SIDES, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { cuttingPlanes } from '../../meshing/scene';
import type { Mirror, Plane, SymmetryPlane } from '../../project/model';
import { gradientAt, valueAt, type BrokenFunction } from '../../spaces/broken-function';
import type { Interior } from '../../volume/interior';
import { applyCoefficient, fluxIn, type Coefficient, type Media } from '../../volume/medium';
import { RectanglePolynomial, type RectangleSeries } from '../rectangle/frame';
import { RegionFinder } from '../region-finder';
import { onOwnMesh } from './own-field';
import type { Potential } from './potential';
import type { AppliedPotential } from './problem';

export type { Reading };

export interface FieldData {
  mesh: Mesh;
  ground?: Plane;
  applied: AppliedPotential;
  /** The solved regions; "fem" stands for cells of any kind. */
  methods: [region: number, method: 'fem' | 'bem'][];
  /** The regions that are conductors throughout. One with an image in an odd plane is there with both voltages. */
  voltages: [region: number, volts: number][];
  potential: Potential;
  /** What regions of boundary elements with sources add to their layers. */
  particulars?: [region: number, Particular][];
  /** The regions whose gradient is ∇u less the field of these currents. */
  currents?: [region: number, Current[]][];
  /** For a physics that shows the flux: what gives it in regions of boundary elements, and in cells its components. */
  fluxes?: {
    uniform: [region: number, { coefficient: number; polarisation: Vec3 }][];
    cells?: BrokenFunction[];
  };
  /** By cell, the polygon that it is part of; −1 for one that stands alone. */
  polygons?: Int32Array;
  /** The solution itself, where that is one polynomial and the cells only draw it. */
  polynomial?: RectangleSeries;
  /** Points in their regions are read from these. */
  macroElements?: OwnSolution[];
}

export class Field {
  readonly methods: Map<number, 'fem' | 'bem'>;
  readonly particulars: Map<number, Particular>;
  readonly currents: Map<number, Current[]>;
  readonly polynomial?: RectanglePolynomial;
  readonly facets = (): Locator => this.finder.facets();
  private readonly cells: CellFinder;
  /** By region of macro-elements. */
  readonly own: Map<number, { field: Field; places: OwnPlaces }>;
  private readonly layers = new Map<number, LayerPotential>();
  private readonly finder: RegionFinder;

  /** With `symmetry`, the data are those of the kept part, and points are read only there. `media` give the flux in cells. */
  constructor(
    readonly data: FieldData,
    readonly tolerance: number,
    private readonly symmetry: readonly SymmetryPlane[] = [],
    private readonly media?: Media,
    private readonly interior?: Pick<Interior, 'read'>,
  ) {
    [this.currents, this.cells] = [new Map(data.currents), new CellFinder(data.mesh)];
    [this.methods, this.particulars] = [new Map(data.methods), new Map(data.particulars)];
    this.polynomial = data.polynomial && new RectanglePolynomial(data.polynomial);
    this.finder = new RegionFinder(data.mesh, [...this.methods.keys()], { ground: data.ground, symmetry });
    this.own = new Map(
      data.macroElements?.map((own) => [
        own.region,
        {
          field: new Field(onOwnMesh(data, own), tolerance, symmetry),
          places: new OwnPlaces(data.mesh, own.mesh, own.region),
        },
      ]),
    );
  }

  /** The largest difference of potential in the model, infinity included. */
  get voltageScale(): number {
    const { potential, applied } = this.data;
    const far = this.methods.has(BACKGROUND) ? [potential.atInfinity + applied.offset] : [];
    const lists = [potential.trace.values, potential.cells.values, far];
    const [least, most] = [smallest(lists.map(smallest)), largest(lists.map((values) => largest(values)))];
    const isOdd = this.symmetry.some(({ sign }) => sign < 0);
    return Math.max(
      isOdd ? 2 * Math.max(most, -least) : most - least,
      norm(applied.gradient),
      ...[...this.currents.values()].flat().map(({ strength }) => Math.abs(strength)),
    );
  }

  /** Whether a facet is one of the whole model, as those that a symmetry plane cuts from a region are not. */
  isSurface(facet: number): boolean {
    return !isCutFace(this.data.mesh.faces[this.data.mesh.facets[facet].tag]);
  }

  /** The planes in which a region's surfaces have the images that make up its boundary in the whole model. */
  mirrorsOf(region: number): Mirror[] {
    return cuttingPlanes({
      ground: region === BACKGROUND ? this.data.ground : undefined,
      symmetry: this.symmetry,
    });
  }

  appliedAt(point: Vec3): Reading {
    const { offset, gradient } = this.data.applied;
    return { value: offset + dot(gradient, point), gradient, flux: gradient };
  }

  /** The sides of a facet that are solved. Boundary elements give a sheet one flux for both, which is its back's. */
  solvedSides(facet: number): Side[] {
    const face = this.data.mesh.faces[this.data.mesh.facets[facet].tag];
    if (face.back === face.front && this.methods.get(face.back) === 'bem') return ['back'];
    return SIDES.filter((side) => this.methods.has(face[side]));
  }

  /** The limit at a facet from one solved side. */
  onFacet(facet: number, side: Side, at: Barycentric): Reading {
    const own = this.ownBeside(facet, side);
    if (!own) return this.outlineOn(facet, side, at);
    const { index, weights } = own.places.over(facet, at);
    return own.field.onFacet(index, side, weights);
  }

  /** How many times finer than a facet the solution on one of its sides is. */
  finenessOn(facet: number, side: Side): number {
    return this.ownBeside(facet, side)?.places.finenessOver(facet) ?? 1;
  }

  private ownBeside(facet: number, side: Side) {
    return this.own.get(this.data.mesh.faces[this.data.mesh.facets[facet].tag][side]);
  }

  /** From the facet's own functions, which quadrature on it integrates exactly. */
  private outlineOn(facet: number, side: Side, at: Barycentric): Reading {
    const { mesh, potential } = this.data;
    const { corners, tag } = mesh.facets[facet];
    const map = new SimplexMap(mesh, corners);
    const [region, trace] = [mesh.faces[tag][side], potential.sides?.[side] ?? potential.trace];
    if (this.methods.get(region) !== 'bem') return this.inCell(this.cells.cellBeside(facet, side, at));
    const flux = valueAt(potential.flux[side], facet, at);
    const gradient = step(
      gradientAt(trace, facet, map, at),
      side === 'back' ? flux : -flux,
      unit(map.normal(at)),
    );
    const harmonic = { value: valueAt(trace, facet, at), gradient };
    return this.particulars.has(region) || this.data.fluxes
      ? this.completed(region, map.at(at), harmonic, true)
      : harmonic;
  }

  /** The flux from a facet into one solved side. A sheet among boundary elements has that of both sides. */
  inflowAt(facet: number, side: Side, at: Barycentric, coefficient: Coefficient): number {
    const { mesh, potential } = this.data;
    const { corners, tag } = mesh.facets[facet];
    const face = mesh.faces[tag];
    if (
      this.methods.get(face[side]) === 'bem' &&
      (face.back === face.front || !this.particulars.has(face[side]))
    )
      return (coefficient as number) * valueAt(potential.flux[side], facet, at);
    const normal = unit(new SimplexMap(mesh, corners).normal(at));
    return (
      (side === 'back' ? 1 : -1) *
      dot(applyCoefficient(coefficient, this.outlineOn(facet, side, at).gradient), normal)
    );
  }

  /** `solved` replaces the value and the gradient of the cell's polynomial. */
  inCell({ index, weights }: Location, solved?: Reading): Reading {
    const [{ mesh, potential, fluxes }, { corners, tag }] = [this.data, this.data.mesh.cells[index]];
    const map = new SimplexMap(mesh, corners);
    const reading = solved ??
      this.polynomial?.read(map.at(weights)) ?? {
        value: valueAt(potential.cells, index, weights),
        gradient: gradientAt(potential.cells, index, map, weights),
      };
    if (!fluxes) return reading;
    const point = map.at(weights);
    const { value, gradient } = this.completed(tag, point, reading, true);
    if (this.media) return { value, gradient, flux: fluxIn(this.media(tag), point, value, gradient) };
    const [x, y, z = 0] = fluxes.cells!.map((component) => valueAt(component, index, weights));
    return { value, gradient, flux: [x, y, z] };
  }

  /** Releases the native memory that reading has taken. The field cannot be read in space after that. */
  dispose(): void {
    for (const layer of this.layers.values()) layer.dispose();
    for (const { field } of this.own.values()) field.dispose();
    this.finder.dispose();
  }

  regionsAt(points: readonly Vec3[]): number[] {
    return this.finder.regionsAt(points);
  }

  /** Nothing for a point whose region is neither solved nor a conductor. The gradient is zero unless it is asked for. */
  read(points: readonly Vec3[], regions: readonly number[], withGradient: boolean): (Reading | undefined)[] {
    const readings: (Reading | undefined)[] = [];
    for (const [region, members] of groupBy(points.keys(), (k) => regions[k])) {
      const own = members.map((k) => points[k]);
      const method = this.methods.get(region);
      const found =
        method === 'bem'
          ? this.fromLayers(region, own, withGradient)
          : method
            ? this.fromCells(region, own)
            : this.inConductor(region, own);
      members.forEach((k, place) => (readings[k] = found[place]));
    }
    return readings;
  }

  /** Between a conductor and its image at the opposite voltage, the nearest surface decides. */
  private inConductor(region: number, points: Vec3[]): (Reading | undefined)[] {
    const { mesh, potential, voltages } = this.data;
    const own =
      region === GROUND ? [0] : voltages.flatMap(([body, volts]) => (body === region ? [volts] : []));
    const isOwn = (facet: number): boolean =>
      SIDES.some((side) => mesh.faces[mesh.facets[facet].tag][side] === region);
    const isUniform = own.every((volts) => volts === own[0]);
    return points.map((point) => {
      if (!own.length) return undefined;
      const foot = isUniform ? undefined : this.facets().closest(point, isOwn);
      return { value: foot ? valueAt(potential.trace, foot.index, foot.weights) : own[0], gradient: ZERO };
    });
  }

  private fromLayers(region: number, points: Vec3[], withGradient: boolean): Reading[] {
    const { mesh, potential } = this.data;
    const [isExterior, own] = [region === BACKGROUND, this.own.get(region)];
    if (own)
      return own.places.read(
        points,
        (inside) => own.field.fromLayers(region, inside, withGradient),
        (facet, side, at) => own.field.onFacet(facet, side, at),
      );
    const layer = remembered(
      this.layers,
      region,
      () =>
        new LayerPotential(
          { ...mesh, mirrors: this.mirrorsOf(region) },
          panelsOf(mesh, region).filter(({ facet }) => this.isSurface(facet)),
          potential,
          this.tolerance,
        ),
    );
    const [values, gradients] = [layer.values(points), withGradient ? layer.gradients(points) : []];
    return points.map((point, k) => {
      const far = isExterior ? this.appliedAt(point) : { value: 0, gradient: ZERO };
      return this.completed(
        region,
        point,
        {
          value: values[k] + far.value + (isExterior ? potential.atInfinity : 0),
          gradient: withGradient ? add(gradients[k], far.gradient) : ZERO,
        },
        withGradient,
      );
    });
  }

  /** Adds what is known in a region to the part that was solved for. */
  private completed(region: number, point: Vec3, solved: Reading, withGradient: boolean): Reading {
    const [particular, currents] = [this.particulars.get(region), withGradient && this.currents.get(region)];
    const known = particular ? readParticular(particular, point) : { value: 0, gradient: ZERO };
    const gradient = sub(
      add(solved.gradient, known.gradient),
      currents ? fieldOfCurrents(currents, point) : ZERO,
    );
    const [, uniform] = this.data.fluxes?.uniform.find(([own]) => own === region) ?? [];
    return {
      value: solved.value + known.value,
      gradient,
      flux: uniform && sub(scale(gradient, uniform.coefficient), uniform.polarisation),
    };
  }

  private fromCells(region: number, points: Vec3[]): (Reading | undefined)[] {
    const locations = points.map((point) => this.cellAt(region, point));
    const solved = this.interior?.read?.(this.data.potential.cells.values, points, locations);
    return locations.map((location, k) => location && this.inCell(location, solved?.get(k)));
  }

  anyCellAt(point: Vec3): Location | undefined {
    return this.cells.anyCellAt(point);
  }

  cellAt(region: number, point: Vec3): Location | undefined {
    return this.cells.cellAt(region, point);
  }
}
