import { lazy } from '../../algebra/collections';
import type { ComplexVector } from '../../algebra/complex';
import { boundsOf } from '../../geometry/bounds';
import type { Vec3 } from '../../geometry/vec3';
import type { Location, Locator } from '../../mesh/locate';
import { BACKGROUND } from '../../mesh/mesh';
import { FIELDS, PHYSICS } from '../../physics/declarations';
import type { Roles } from '../../physics/scalar/declaration';
import type { WaveReadout } from '../../physics/waves/declaration';
import { decibels, sizesOf, WaveField, type Part } from '../../physics/waves/field';
import type { SidedLocation, StoredWave } from '../../physics/waves/solver';
import type { GridField } from '../../project/field-grid';
import { acrossAxis, ON_SURFACE, surroundingsOf, toleranceFor, type PictureSource } from './source';

/** Reads one frequency of a stored study, as phasors under exp(+jωt) and their levels; or one instant. */
export class WaveSampler implements PictureSource {
  readonly field: WaveField;
  readonly wavelength?: number;
  private readonly roles: Roles;
  private readonly readouts: Record<string, WaveReadout>;
  readonly bodies = lazy(() => {
    const { mesh, sources, unmeshed } = this.solution;
    return boundsOf([...mesh.points, ...sources, ...(unmeshed ? [unmeshed.min, unmeshed.max] : [])]);
  });
  readonly surroundings = lazy(() =>
    surroundingsOf(this.solution, this.bodies(), this.solution.regions.includes(BACKGROUND)),
  );

  constructor(
    readonly solution: StoredWave,
    readonly part: Part,
  ) {
    this.field = new WaveField(solution, 10 * toleranceFor(solution.mesh));
    this.wavelength = solution.wavenumber ? (2 * Math.PI) / solution.wavenumber : undefined;
    this.roles = PHYSICS[solution.physics].roles;
    const readouts = Object.entries<WaveReadout>(PHYSICS[solution.physics].readouts());
    // A level is a mean over a period.
    this.readouts = Object.fromEntries(readouts.filter(([, { level }]) => !level || !solution.series));
  }

  facets(): Locator {
    return this.field.finder.facets();
  }

  isSurface(facet: number): boolean {
    return (
      this.field.solvedSides(facet).length > 0 &&
      !(this.roles.showsInside && this.solution.mesh.faces[this.solution.mesh.facets[facet].tag].onAxis)
    );
  }

  regionsAt(points: readonly Vec3[]): number[] {
    return this.field.finder.regionsAt(points);
  }

  needsField(name: string): boolean | undefined {
    if (!Object.hasOwn(this.readouts, name)) return undefined;
    return (this.readouts[name].level?.field ?? name) !== this.roles.value;
  }

  /** Beyond the axis of an axisymmetric model lies its mirror image. */
  at(points: readonly Vec3[], withField: boolean): GridField[] {
    const isBeyond = ([r]: Vec3): boolean => !!this.solution.mesh.revolved && r < 0;
    const own = points.map((point) => (isBeyond(point) ? acrossAxis(point) : point));
    const regions = this.regionsAt(own);
    return this.fieldsOf(withField, (name) => {
      const { re, im } = this.field.at(name, own, this.part, regions);
      if (re.length > points.length)
        for (const k of points.keys())
          if (isBeyond(points[k])) [re[3 * k], im[3 * k]] = [-re[3 * k], -im[3 * k]];
      return { re, im };
    });
  }

  inRegions(points: readonly Vec3[], regions: number[], withField: boolean) {
    const fields = this.fieldsOf(withField, (name) => {
      const { re, im } = this.field.at(name, points, this.part, regions);
      return { re: re.map((value) => value || 0), im: im.map((value) => value || 0) };
    });
    return { fields, isKnown: regions.map((region) => this.solution.regions.includes(region)) };
  }

  atChosen(points: readonly Vec3[]): GridField[] {
    const feet = points.map((point) =>
      this.facets().closest(point, (own) => this.isSurface(own), ON_SURFACE),
    );
    const [fields, touching] = [this.at(points, true), [...feet.keys()].filter((k) => feet[k])];
    if (!touching.length) return fields;
    const onSurface = this.onSurface(touching.map((k) => feet[k]!));
    fields.forEach((field, index) => {
      const count = field.components;
      for (const key of ['values', 'imaginary'] as const)
        touching.forEach((k, place) =>
          field[key]?.set(onSurface[index][key]!.subarray(count * place, count * (place + 1)), count * k),
        );
    });
    return fields;
  }

  /** The fields are those of the outer side, or of the inner if the physics says so. A free sheet has others on each side, so it shows only its current. */
  onSurface(places: readonly Location[]): GridField[] {
    const { mesh } = this.solution;
    const faceOf = ({ index }: Location) => mesh.faces[mesh.facets[index].tag];
    const rankOf = (region: number): number =>
      this.roles.showsInside ? this.solution.regions.indexOf(region) : region;
    const sided = places.map((place): SidedLocation => {
      const face = faceOf(place);
      const sides = this.field.solvedSides(place.index).toSorted((a, b) => rankOf(face[a]) - rankOf(face[b]));
      return { ...place, side: sides[0] };
    });
    const fields = this.fieldsOf(true, (name) => {
      const [phasors, count] = [this.field.onFacets(name, sided, this.part), this.field.componentsOf(name)];
      places.forEach((place, k) => {
        if (faceOf(place).back !== faceOf(place).front) return;
        for (const parts of [phasors.re, phasors.im]) parts.fill(NaN, count * k, count * (k + 1));
      });
      return phasors;
    });
    const { surface } = this.roles;
    return surface ? [...fields, this.named(surface, this.field.onFacets(surface, sided, 'total'))] : fields;
  }

  inCells(places: readonly Location[]): GridField[] {
    return this.fieldsOf(true, (name) => this.field.inCells(name, places, this.part));
  }

  dispose(): void {
    this.field.dispose();
  }

  private named(name: string, { re, im }: ComplexVector): GridField {
    const components = this.field.componentsOf(name);
    return {
      name,
      unit: FIELDS[name].unit,
      components,
      values: re,
      ...(!this.solution.series && { imaginary: im }),
    };
  }

  private fieldsOf(withField: boolean, read: (name: string) => ComplexVector): GridField[] {
    const wanted = Object.entries(this.readouts).filter(([name]) => withField || !this.needsField(name));
    const phasors = new Map(wanted.flatMap(([name, { level }]) => (level ? [] : [[name, read(name)]])));
    return wanted.map(([name, { level }]) => {
      if (!level) return this.named(name, phasors.get(name)!);
      const sizes = sizesOf(phasors.get(level.field)!, this.field.componentsOf(level.field));
      const values = sizes.map((size) => decibels(size, level.reference));
      return { name, unit: FIELDS[name].unit, components: 1, values };
    });
  }
}
