/**
 * −div(a∇u) = f on polyhedra, each with the means of a and f. Inside one, u is the bowl q = −f|x − c|²/6a plus the
 * harmonic function that has the rest of its values on the faces.
 */
import { range, sum } from '../algebra/collections';
import type { Complex } from '../algebra/complex';
import { addScaled, inner, scaled } from '../algebra/vectors';
import { readParticular, type Particular, type Reading } from '../boundary/particular';
import { PolyhedralCells, type PolyhedralCell } from '../boundary/polyhedra/cells';
import { scalarInside, scalarMatrix } from '../boundary/polyhedra/scalar';
import type { Placement } from '../boundary/polyhedra/shape';
import { add, dot, unpackPoints, ZERO, type Vec3 } from '../geometry/vec3';
import type { Location } from '../mesh/locate';
import { SimplexMap } from '../mesh/simplex-map';
import { simplexRule } from '../spaces/quadrature';
import type { Assembly, Interior, Surroundings } from '../volume/interior';
import type { Medium } from '../volume/medium';

const STATIC: Complex = [0, 0];

/** Quadrature leaves a constant a little energy, which beside a far weaker medium would count. */
function withoutConstants(matrix: Float64Array, count: number): Float64Array {
  const means = range(count).map((row) => sum(matrix.subarray(row * count, (row + 1) * count)) / count);
  const mean = sum(means) / count;
  return matrix.map((entry, k) => entry - means[Math.floor(k / count)] - means[k % count] + mean);
}

export class PolyhedralElements implements Interior {
  readonly needsPivoting = false;
  readonly used: number[][];
  private readonly cells: PolyhedralCells;

  /** `polygons` tells, by the mesh's cell, which polyhedron it is part of, or −1. */
  constructor(
    private readonly around: Surroundings,
    polygons: Int32Array,
    private readonly tolerance: number,
  ) {
    this.cells = new PolyhedralCells(around.mesh, polygons);
    this.used = this.cells.all.map(({ triangles, region }) =>
      [...new Set(triangles.flat())].map((vertex) => around.shifted(vertex, region)),
    );
  }

  get seconds(): number {
    return this.cells.seconds;
  }

  assemble({ mediumOf, collect, shifts }: Assembly): void {
    for (const cell of this.cells.all) {
      const medium = mediumOf(cell.region);
      if (!medium) continue;
      const [placement, { coefficient, bowl }] = [cell.placement(), this.contentOf(cell, medium)];
      const { vertices } = placement;
      const matrix = scaled(
        withoutConstants(scalarMatrix(placement, STATIC, this.tolerance).re, vertices.length),
        coefficient,
      );
      const shift = shifts.own && this.joined(cell, shifts.own).values;
      const known = vertices.map((vertex) => this.bowlAt(bowl, vertex) - (shift?.get(vertex) ?? 0));
      const load = Float64Array.from(vertices, (_, row) => inner(known, matrix.subarray(row * known.length)));
      if (bowl) addScaled(load, -coefficient, this.outflows(cell, vertices, bowl));
      collect(
        vertices.map((vertex) => this.around.shifted(vertex, cell.region)),
        matrix,
        load,
      );
    }
  }

  /** The inner vertices are left to `complete`. */
  write(valueOf: (node: number) => number, values: Float64Array): void {
    const { mesh, shifted } = this.around;
    for (const { parts, region, inner: left } of this.cells.all)
      for (const cell of parts)
        mesh.cells[cell].corners.forEach(
          (vertex, k) =>
            (values[4 * cell + k] = left.includes(vertex) ? 0 : valueOf(shifted(vertex, region))),
        );
  }

  /** Gives the inner vertices their values, once all else is written. */
  complete(values: Float64Array, withSources: boolean): void {
    const { mesh } = this.around;
    for (const cell of this.cells.all.filter((own) => own.inner.length)) {
      const { values: given, rises } = this.joined(cell, values);
      const found = this.inside(
        cell,
        cell.placement(),
        given,
        cell.inner.map((vertex) => mesh.points[vertex]),
        withSources,
        false,
      );
      for (const part of cell.parts)
        mesh.cells[part].corners.forEach((vertex, k) => {
          if (cell.inner.includes(vertex))
            values[4 * part + k] = found[cell.inner.indexOf(vertex)].value - rises.get(part)!;
        });
    }
  }

  /** By the representation formula, at those of the points that it suits. */
  read(
    values: Float64Array,
    points: readonly Vec3[],
    locations: readonly (Location | undefined)[],
  ): Map<number, Reading> {
    const entries = this.cells.represented(points, locations).flatMap(({ cell, placement, members }) => {
      const { values: given, rises } = this.joined(cell, values);
      return this.inside(
        cell,
        placement,
        given,
        members.map((k) => points[k]),
        true,
        true,
      ).map(({ value, gradient }, k): [number, Reading] => [
        members[k],
        { value: value - rises.get(locations[members[k]]!.index)!, gradient },
      ]);
    });
    return new Map(entries);
  }

  private contentOf(cell: PolyhedralCell, medium: Medium): { coefficient: number; bowl?: Particular } {
    if (medium.constant !== undefined && !medium.source) return { coefficient: medium.constant };
    const [coefficient, source, x, y, z] = cell.means((point) => [
      medium.coefficient(point) as number,
      medium.source?.(point) ?? 0,
      ...point,
    ]);
    return {
      coefficient,
      bowl: source ? { kind: 'bowl', center: [x, y, z], curvature: -source / (6 * coefficient) } : undefined,
    };
  }

  private bowlAt(bowl: Particular | undefined, vertex: number): number {
    return bowl ? readParticular(bowl, this.around.mesh.points[vertex]).value : 0;
  }

  /** ∮ v ∂q/∂n for the function of each vertex. */
  private outflows({ triangles }: PolyhedralCell, vertices: number[], bowl: Particular): Float64Array {
    const moments = new Float64Array(vertices.length);
    for (const corners of triangles) {
      const [map, rows] = [
        new SimplexMap(this.around.mesh, corners),
        corners.map((corner) => vertices.indexOf(corner)),
      ];
      for (const { at, weight } of simplexRule(3, 1)) {
        const flux = weight * dot(readParticular(bowl, map.at(at)).gradient, map.normal(at));
        rows.forEach((row, k) => (moments[row] += at[k] * flux));
      }
    }
    return moments;
  }

  /** A broken function by vertex. Across the cut of a winding it jumps by a constant, so each tetrahedron is raised by one. */
  private joined({ parts }: PolyhedralCell, broken: Float64Array) {
    const [values, rises] = [new Map<number, number>(), new Map<number, number>()];
    while (rises.size < parts.length) {
      for (const cell of parts) {
        const { corners } = this.around.mesh.cells[cell];
        const shared = corners.findIndex((vertex) => values.has(vertex));
        if (rises.has(cell) || (shared < 0 && rises.size)) continue;
        rises.set(cell, shared < 0 ? 0 : values.get(corners[shared])! - broken[4 * cell + shared]);
        corners.forEach((vertex, k) => values.set(vertex, broken[4 * cell + k] + rises.get(cell)!));
      }
    }
    return { values, rises };
  }

  private inside(
    cell: PolyhedralCell,
    placement: Placement,
    given: Map<number, number>,
    points: Vec3[],
    withSources: boolean,
    withGradient: boolean,
  ): Reading[] {
    const { bowl = undefined } = withSources ? this.contentOf(cell, this.around.mediumOf(cell.region)) : {};
    const harmonic = Float64Array.from(
      placement.vertices,
      (vertex) => given.get(vertex)! - this.bowlAt(bowl, vertex),
    );
    const [level] = harmonic;
    const trace = { re: harmonic.map((value) => value - level), im: new Float64Array(harmonic.length) };
    const layers = (wanted: 'values' | 'gradients') =>
      scalarInside(placement, STATIC, this.tolerance, trace, wanted, points).re;
    const [values, gradients] = [layers('values'), withGradient ? unpackPoints(layers('gradients')) : []];
    return points.map((point, k) => {
      const known = bowl ? readParticular(bowl, point) : { value: 0, gradient: ZERO };
      return { value: level + values[k] + known.value, gradient: add(gradients[k] ?? ZERO, known.gradient) };
    });
  }
}
