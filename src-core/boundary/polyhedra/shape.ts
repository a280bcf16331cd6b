/** A polyhedron's surface in a frame of its own, with diameter 1, which is the same for all that are similar. */
import { bestBy, largest, sum } from '../../algebra/collections';
import { combination, cross, distance, dot, scale, step, sub, unit, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey, edgesOf, flipped, type Geometry } from '../../mesh/mesh';
import type { Panel, PanelGeometry } from '../panels';

export interface Shape extends PanelGeometry {
  /** Equal for shapes that agree to nine digits. */
  key: string;
  panels: Panel[];
  /** By their keys, in rising order. */
  edges: number[];
}

export interface Placement {
  shape: Shape;
  /** The mesh's, by the shape's. */
  vertices: number[];
  diameter: number;
  /** From the mesh's coordinates to the shape's. */
  toShape(point: Vec3): Vec3;
  /** The shape's, of unit length. They may be left-handed. */
  axes: Vec3[];
}

/** The odd factor keeps round numbers away from where rounding flips. */
export const rounded = (value: number): number => Math.round(1.0123456789e9 * value);

function frameOn({ points }: Geometry, [a, b, c]: number[], turn: number, diameter: number) {
  const along = unit(sub(points[b], points[a]));
  const third = sub(points[c], points[a]);
  const across = unit(step(third, -dot(third, along), along));
  const axes = [along, across, scale(cross(along, across), turn)];
  const turned = (vector: Vec3): Vec3 => [
    dot(vector, axes[0]) / diameter,
    dot(vector, axes[1]) / diameter,
    dot(vector, axes[2]) / diameter,
  ];
  return { axes, turn, turned, toShape: (point: Vec3) => turned(sub(point, points[a])) };
}

/** It starts from a longest edge, with z out of a triangle beside that. A moment of the vertices settles ties. */
function ownFrame(mesh: Geometry, triangles: readonly number[][], vertices: number[], diameter: number) {
  const starts = triangles.flatMap(([a, b, c]) =>
    [
      [a, b, c],
      [b, c, a],
      [c, a, b],
    ].map((corners) => ({
      corners,
      length: rounded(distance(mesh.points[corners[0]], mesh.points[corners[1]]) / diameter),
    })),
  );
  const longest = largest(starts.map(({ length }) => length));
  const frames = starts
    .filter(({ length }) => length === longest)
    .flatMap(({ corners }) => [
      frameOn(mesh, corners, 1, diameter),
      frameOn(mesh, flipped(corners), -1, diameter),
    ]);
  return bestBy(frames, ({ toShape }) =>
    rounded(sum(vertices.map((vertex) => (1 + dot(toShape(mesh.points[vertex]), [0.31, 0.47, 0.59])) ** 3))),
  )!;
}

const inOrder = (a: number[], b: number[]): number => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

export function diameterOf({ points }: Geometry, vertices: readonly number[]): number {
  return largest(vertices.map((a) => largest(vertices.map((b) => distance(points[a], points[b])))));
}

/** The normals of `triangles` point outwards. */
export function placementOf(mesh: Geometry, triangles: readonly number[][]): Placement {
  const own = [...new Set(triangles.flat())];
  const diameter = diameterOf(mesh, own);
  const { axes, turn, turned, toShape } = ownFrame(mesh, triangles, own, diameter);
  const sorted = own
    .map((vertex) => ({ vertex, digits: toShape(mesh.points[vertex]).map(rounded) }))
    .sort((a, b) => inOrder(a.digits, b.digits));
  const [vertices, places] = [
    sorted.map(({ vertex }) => vertex),
    new Map(sorted.map(({ vertex }, k) => [vertex, k])),
  ];
  const faces = triangles
    .map((triangle) => {
      const corners = (turn > 0 ? triangle : flipped(triangle)).map((vertex) => places.get(vertex)!);
      const first = corners.indexOf(Math.min(...corners));
      return corners.map((_, k) => corners[(first + k) % 3]);
    })
    .sort(inOrder);
  const edges = [...new Set(faces.flatMap(edgesOf))].sort((a, b) => a - b);
  const bulges = new Map<number, Vec3>();
  for (const key of edges) {
    const [a, b] = edgeEnds(key);
    const bulge = mesh.bulges.get(edgeKey(vertices[a], vertices[b]));
    if (bulge) bulges.set(key, turned(bulge));
  }
  const shape: Shape = {
    key: [
      sorted.map(({ digits }) => digits),
      faces,
      [...bulges].map(([key, bulge]) => [key, bulge.map(rounded)]),
    ].join(';'),
    dimension: 3,
    points: vertices.map((vertex) => toShape(mesh.points[vertex])),
    bulges,
    panels: faces.map((corners, facet) => ({ facet, corners, side: 'back', twoSided: false })),
    edges,
  };
  return { shape, vertices, diameter, toShape, axes };
}

/** Vectors by point and component, from the shape's axes to the mesh's, times a factor. */
export function turnedBack({ axes }: Placement, factor: number, components: Float64Array): Float64Array {
  const turned = new Float64Array(components.length);
  for (let k = 0; k < components.length; k += 3)
    turned.set(scale(combination(axes, components.subarray(k, k + 3)), factor), k);
  return turned;
}
