/** Curved virtual elements, as Desiderio, Falletta, Ferrari and Scuderi (2022) couple them to boundary elements. */
import { groupBy, sum } from '../algebra/collections';
import { addScaled, inner, scaled } from '../algebra/vectors';
import { cross, sub } from '../geometry/vec3';
import { edgeKey, EDGES, edgesOf, flipped, type Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { nodePositions } from '../spaces/lagrange';
import { collectElement } from './element';
import type { Assembly, Interior, Surroundings } from './interior';
import { meanCoefficient } from './medium';
import { monomialCount, VirtualElement, type Polygon } from './virtual-element';

function counterclockwise({ points }: Mesh, corners: number[]): number[] {
  const [a, b, c] = corners.map((corner) => points[corner]);
  return cross(sub(b, a), sub(c, a))[2] > 0 ? corners : flipped(corners);
}

interface Cell extends Polygon {
  /** The mesh's cells that make it up. */
  parts: number[];
  region: number;
  nodes: number[];
  /** Known once it is assembled. */
  shown?: Pick<VirtualElement, 'monomials' | 'projection'>;
}

export class VirtualElements implements Interior {
  readonly needsPivoting: boolean;
  readonly used: number[][];
  private readonly polygons: Cell[];

  /** `polygonOf` tells, by the mesh's cell, which polygon it is part of. */
  constructor(
    private readonly around: Surroundings,
    cells: readonly number[],
    polygonOf: ArrayLike<number>,
  ) {
    const { mesh, nodes, mediumOf } = around;
    const walls = new Set(mesh.facets.flatMap(({ corners }) => edgesOf(corners)));
    this.polygons = [...groupBy(cells, (cell) => polygonOf[cell]).values()].map((parts): Cell => {
      const region = mesh.cells[parts[0]].tag;
      const triangles = parts.map((cell) => counterclockwise(mesh, mesh.cells[cell].corners));
      const sides = triangles.flatMap((corners) => EDGES[3].map((ends) => ends.map((end) => corners[end])));
      const outline = [...groupBy(sides, ([a, b]) => edgeKey(a, b))].flatMap(([key, uses]) =>
        uses.length === 1 || walls.has(key) ? uses : [],
      );
      const along = outline.map((corners) => [...nodes.on([{ corners }])]);
      const outer = [...new Set(along.flat())];
      const own = [
        ...outer.map((node) => around.shifted(node, region)),
        ...nodes.add(monomialCount(nodes.degree - 2)),
      ];
      const edges = outline.map((corners, k) => ({
        corners,
        places: along[k].map((node) => outer.indexOf(node)),
      }));
      return { parts, region, triangles, edges, nodes: own, count: own.length };
    });
    this.used = this.polygons.map((polygon) => polygon.nodes);
    this.needsPivoting = this.polygons.some(({ region }) => mediumOf(region).law?.usesValue);
  }

  assemble({ mediumOf, collect, stateAt }: Assembly): void {
    for (const polygon of this.polygons) {
      const [medium, { nodes }] = [mediumOf(polygon.region), polygon];
      if (!medium) continue;
      const element = new VirtualElement(this.around.mesh, polygon, this.around.nodes.degree);
      polygon.shown = { monomials: element.monomials, projection: element.projection };
      if (medium.constant !== undefined && !medium.reaction) {
        const matrix = scaled(addScaled(element.stiffness(), 1, element.stabilisation()), medium.constant);
        collect(nodes, matrix, medium.source && Float64Array.from(element.load(medium.source)));
        continue;
      }
      const samples = element.samples();
      const typical =
        sum(samples.map(({ point, weight }) => weight * meanCoefficient(medium.coefficient(point), 2))) /
        sum(samples.map(({ weight }) => weight));
      collectElement({ nodes, samples }, medium, collect, medium.law && stateAt(nodes));
      collect(nodes, scaled(element.stabilisation(), typical));
    }
  }

  write(valueOf: (node: number) => number, values: Float64Array): void {
    const { mesh, nodes } = this.around;
    const positions = nodePositions(3, nodes.degree);
    for (const polygon of this.polygons) {
      const [{ monomials, projection }, own] = [polygon.shown!, polygon.nodes.map(valueOf)];
      const coefficients = projection.map((row) => inner(row, own));
      for (const cell of polygon.parts) {
        const map = new SimplexMap(mesh, mesh.cells[cell].corners);
        positions.forEach(
          (at, k) => (values[cell * positions.length + k] = inner(coefficients, monomials.at(map.at(at)))),
        );
      }
    }
  }
}
