import { range, remembered } from '../algebra/collections';
import { projectOnto, type Surface } from '../geometry/surfaces';
import { norm, type Vec3 } from '../geometry/vec3';
import { edgeKey, EDGES, flipped, type Mesh, type Simplex } from './mesh';
import { SimplexMap } from './simplex-map';
import { snapEdges, surfacesByEdge } from './snap';

/** The sign of the determinant of a segment's or a triangle's barycentric coordinates. */
function isReversed([a, b, c]: number[][]): boolean {
  if (!c) return b[1] < a[1];
  return (b[1] - a[1]) * (c[2] - a[2]) < (b[2] - a[2]) * (c[1] - a[1]);
}

/**
 * Every refinement puts new vertices on edges and lists each simplex's children; this does the rest.
 * Children inherit their parent's map, and with `snap` move on to the exact surfaces.
 */
export class Subdivision {
  readonly points: Vec3[];
  private readonly known = new Map<string, number>();
  private readonly births: { a: number; b: number; t: number }[] = [];
  private readonly surfaces?: Map<number, Surface[]>;

  constructor(
    private readonly mesh: Mesh,
    snap: boolean,
  ) {
    this.points = [...mesh.points];
    this.surfaces = snap ? surfacesByEdge(mesh) : undefined;
  }

  /** The vertex at parameter t on the edge from a to b. */
  vertexOn(a: number, b: number, t = 0.5): number {
    const key = edgeKey(a, b);
    return remembered(this.known, `${key} ${a < b ? t : 1 - t}`, () => {
      const point = new SimplexMap(this.mesh, [a, b]).at([1 - t, t]);
      const surfaces = this.surfaces?.get(key);
      this.births.push({ a, b, t });
      return this.points.push(surfaces ? projectOnto(surfaces, point) : point) - 1;
    });
  }

  /** Children may be listed in either orientation. */
  finish(childrenOf: (corners: number[]) => number[][]): Mesh {
    const bulges = new Map<number, Vec3>();
    const divided = (parents: Simplex[], areFacets: boolean): Simplex[] =>
      parents.flatMap((parent) => {
        const map = new SimplexMap(this.mesh, parent.corners);
        return childrenOf(parent.corners).map((listed): Simplex => {
          const weightsOf = (corners: number[]): number[][] =>
            corners.map((corner) => this.weights(corner, parent.corners));
          const corners = areFacets && isReversed(weightsOf(listed)) ? flipped(listed) : listed;
          const child: Simplex = { corners, tag: parent.tag };
          if (parent.polyhedron) child.polyhedron = parent.polyhedron;
          if (!map.curved && !parent.origin) return child;
          const weights = weightsOf(corners);
          for (const [i, j] of EDGES[corners.length]) {
            const bulge = map.bulgeBetween(weights[i], weights[j]);
            if (norm(bulge) > 0) bulges.set(edgeKey(corners[i], corners[j]), bulge);
          }
          child.origin = parent.origin && descend(parent.origin, weights);
          return child;
        });
      });
    const [cells, facets] = [divided(this.mesh.cells, false), divided(this.mesh.facets, true)];
    const refined = { ...this.mesh, points: this.points, bulges, cells, facets };
    return this.surfaces ? snapEdges(refined) : refined;
  }

  private weights(vertex: number, corners: number[]): number[] {
    const { a, b, t } = this.births[vertex - this.mesh.points.length] ?? { a: vertex, b: -1, t: 0 };
    return corners.map((corner) => (corner === a ? 1 - t : corner === b ? t : 0));
  }
}

function descend({ root, corners }: NonNullable<Simplex['origin']>, weights: number[][]): Simplex['origin'] {
  return { root, corners: weights.map((own) => inRoot(corners, own)) };
}

/** From coordinates in a simplex to those in its root. */
export function inRoot(corners: number[][], weights: readonly number[]): number[] {
  return corners.map((_, axis) => corners.reduce((total, corner, k) => total + weights[k] * corner[axis], 0));
}

/** The mesh with each simplex as its own root, which its descendants will remember. */
export function rooted(mesh: Mesh): Mesh {
  const marked = (simplices: Simplex[]): Simplex[] => {
    const count = simplices[0]?.corners.length ?? 0;
    const corners = range(count).map((i) => range(count).map((j) => Number(i === j)));
    return simplices.map((simplex, root) => ({ ...simplex, origin: { root, corners } }));
  };
  return { ...mesh, facets: marked(mesh.facets), cells: marked(mesh.cells) };
}
