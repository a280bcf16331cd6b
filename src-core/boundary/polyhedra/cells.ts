/** A mesh's polyhedra, as elements need them. */
import { groupBy, lazy, sum } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import type { Mesh } from '../../mesh/mesh';
import { polyhedraOf, volumeOf, type Polyhedron } from '../../mesh/polyhedra';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { diameterOf, placementOf, type Placement } from './shape';

/** In diameters. Nearer to a face, the representation formula shows the steps of the flux between triangles. */
const LEAST_DEPTH = 0.02;
/** A picture has more points than this, and shows the interpolant on the tetrahedra. */
const MOST_REPRESENTED = 2000;

export class PolyhedralCell {
  /** For each vertex of its tetrahedra, 4·cell + corner of one that has it. */
  readonly places = new Map<number, number>();
  /** The vertices that lie on none of its faces, and so carry no unknown. */
  readonly inner: number[];
  readonly parts: number[];
  readonly region: number;
  readonly triangles: number[][];
  /** Is made anew each time, since a large mesh's would fill the heap. */
  readonly placement = (): Placement => placementOf(this.mesh, this.triangles);

  constructor(
    private readonly mesh: Mesh,
    polyhedron: Polyhedron,
    readonly index: number,
  ) {
    ({ parts: this.parts, region: this.region, triangles: this.triangles } = polyhedron);
    for (const cell of this.parts)
      mesh.cells[cell].corners.forEach((vertex, k) => this.places.set(vertex, 4 * cell + k));
    const outer = new Set(this.triangles.flat());
    this.inner = [...this.places.keys()].filter((vertex) => !outer.has(vertex));
  }

  /** Of each of some numbers, from their values in the middles of its tetrahedra. */
  means<Values extends readonly number[]>(valuesAt: (point: Vec3) => Values): Values {
    const corners = this.parts.map((cell) => this.mesh.cells[cell].corners);
    const volumes = corners.map((own) => volumeOf(this.mesh, own));
    const samples = corners.map((own) => valuesAt(new SimplexMap(this.mesh, own).at(centroid(4))));
    const mean = (first: number, k: number): number =>
      first + sum(samples.map((values, part) => volumes[part] * (values[k] - first))) / sum(volumes);
    return samples[0].map(mean) as readonly number[] as Values;
  }

  diameter(): number {
    return diameterOf(this.mesh, [...this.places.keys()]);
  }

  isDeep(point: Vec3, diameter: number): boolean {
    return this.triangles.every(
      (corners) => new SimplexMap(this.mesh, corners).closest(point).distance > LEAST_DEPTH * diameter,
    );
  }
}

export class PolyhedralCells {
  readonly all: PolyhedralCell[];
  private readonly byPart = lazy(
    () => new Map(this.all.flatMap((own) => own.parts.map((cell) => [cell, own]))),
  );

  /** `polygons` tells, by cell, which one it is part of, or −1. */
  constructor(
    mesh: Mesh,
    readonly polygons: Int32Array,
  ) {
    this.all = polyhedraOf(mesh, polygons).map(
      (polyhedron, index) => new PolyhedralCell(mesh, polyhedron, index),
    );
  }

  /** Of making their elements on two cores, if no two are congruent. */
  get seconds(): number {
    return sum(this.all.map(({ triangles: { length } }) => length * (2e-4 + 4e-6 * length)));
  }

  holding(cell: number): PolyhedralCell | undefined {
    return this.byPart().get(cell);
  }

  /** The points to read by the representation formula, as indices for each polyhedron. */
  represented(points: readonly Vec3[], locations: readonly (Location | undefined)[]) {
    if (points.length > MOST_REPRESENTED) return [];
    return [...groupBy(points.keys(), (k) => this.holding(locations[k]?.index ?? -1))].flatMap(
      ([cell, all]) => {
        if (!cell) return [];
        const placement = cell.placement();
        const members = all.filter((k) => cell.isDeep(points[k], placement.diameter));
        return members.length ? { cell, placement, members } : [];
      },
    );
  }
}
