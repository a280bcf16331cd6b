/** Currents on layers, each of which covers one facet. Their functions are those of `boundary/currents.ts`. */
import { lazy, range } from '../../algebra/collections';
import { times, type Complex } from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import { Triplets } from '../../algebra/triplets';
import { currentElement, gramsOf, type Grams } from '../../boundary/currents';
import { heightOver } from '../../geometry/mirrors';
import { cross, norm, sub, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey, edgeNode, longestEdge, type Mesh, type Simplex } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { COINCIDENCE } from '../../meshing/scene';
import type { Plane } from '../../project/model';
import { ascending, edgeFunctions } from '../../spaces/nedelec';

/** A facet with its corners in ascending order. */
export interface Triangle extends Simplex {
  /** 1 if that keeps its normal, and −1 if it turns it. */
  turn: number;
  /** The keys of its edges, in the order of their functions. */
  edges: number[];
  map: SimplexMap;
  /** Of the longest edge, and of the flat triangle. */
  length: number;
  area: number;
  grams(): Grams;
}

/** Whether each edge, from its lower corner, runs with the triangle's orientation. */
export const EDGE_SENSES = [1, -1, 1];

export function trianglesOf(mesh: Mesh, order: number): Triangle[] {
  return mesh.facets.map(({ corners: given, tag }) => {
    const [corners, [a, b, c]] = [ascending(given), given];
    const map = new SimplexMap(mesh, corners);
    return {
      corners,
      tag,
      turn: Math.sign(b - a) * Math.sign(c - a) * Math.sign(c - b),
      edges: edgeFunctions(3, 1).map(({ support: [i, j] }) => edgeKey(corners[i], corners[j])),
      map,
      length: longestEdge(mesh, corners),
      area: norm(cross(sub(mesh.points[b], mesh.points[a]), sub(mesh.points[c], mesh.points[a]))) / 2,
      grams: lazy(() => gramsOf(map, order)),
    };
  });
}

export const thicknessOf = ({ area, length }: Triangle): number => (2 * area) / length;

export const isOnGround = (ground: Plane | undefined, point: Vec3): boolean =>
  !!ground && heightOver(ground, point) < COINCIDENCE;

export function liesOnGround(mesh: Mesh, ground: Plane | undefined, edge: number): boolean {
  return (
    edgeEnds(edge).every((end) => isOnGround(ground, mesh.points[end])) &&
    isOnGround(ground, edgeNode(mesh, edge))
  );
}

export type Share = readonly [unknown: number, weight: number];

export interface Numbering {
  size: number;
  /** By layer and local function, what its coefficient is made of. */
  shares: Share[][];
}

export const emptyNumbering = (functions: number): Numbering => ({
  size: 0,
  shares: range(functions).map(() => []),
});

export interface SurfaceSpace extends Numbering {
  order: number;
  triangles: Triangle[];
  /** The stream functions whose curls lie in the space. */
  streams(): Numbering;
}

/** Adds one layer's Σ factor × matrix, on the unknowns. */
export function addLayerMatrix(
  entries: ComplexTriplets,
  { shares }: Numbering,
  layer: number,
  terms: readonly (readonly [factor: Complex, matrix: Float64Array])[],
): void {
  const count = Math.sqrt(terms[0][1].length);
  for (let i = 0; i < count; i++)
    for (let j = 0; j < count; j++) {
      let [re, im] = [0, 0];
      for (const [factor, matrix] of terms) {
        re += factor[0] * matrix[i * count + j];
        im += factor[1] * matrix[i * count + j];
      }
      for (const [row, first] of shares[layer * count + i])
        for (const [column, second] of shares[layer * count + j])
          entries.add(row, column, times([re, im], first * second));
    }
}

/** From the stream functions to their curls. Each unknown is alone in some function's coefficient, and is read there. */
export function curlMatrix({ order, shares, size }: SurfaceSpace, streams: Numbering): Triplets {
  const { count, streams: perLayer, curlsOfStreams } = currentElement(order);
  const [curls, isDone] = [new Triplets(), new Uint8Array(size)];
  shares.forEach((own, index) => {
    if (own.length !== 1 || isDone[own[0][0]]) return;
    const [[unknown, weight], layer] = [own[0], Math.floor(index / count)];
    isDone[unknown] = 1;
    curlsOfStreams[index % count].forEach((factor, local) => {
      if (!factor) return;
      for (const [stream, share] of streams.shares[layer * perLayer + local])
        curls.add(unknown, stream, (factor * share) / weight);
    });
  });
  return curls;
}
