/** Faces with any number of corners, as OBJ and PLY hold them, cut into triangles. */
import { add, cross, distance, dot, norm, sub, ZERO, type Vec3 } from '../geometry/vec3';
import { FormatError } from './byte-reader';
import { checkCount } from './capacity';
import type { ElementBlock, MeshFile } from './mesh-file';
import { counted } from './text';

/** Triples of indices, by clipping ears (Meisters 1975); nothing if the outline crosses itself. */
function triangulate(points: readonly Vec3[]): number[] | undefined {
  const local = points.map((point) => sub(point, points[0]));
  const normal = local.reduce((sum, point, k) => add(sum, cross(point, local[(k + 1) % local.length])), ZERO);
  const area = (a: number, b: number, c: number): number =>
    dot(normal, cross(sub(local[b], local[a]), sub(local[c], local[a])));
  const slack = 1e-9 * dot(normal, normal);
  const left = [...local.keys()];
  const cornerAt = (k: number): [number, number, number] => [
    left.at(k - 1)!,
    left[k],
    left[(k + 1) % left.length],
  ];
  const hollow = left.filter((_, k) => area(...cornerAt(k)) <= slack);
  const blocks = (other: number, [a, b, c]: number[]): boolean =>
    Math.min(area(a, b, other), area(b, c, other), area(c, a, other)) >= -slack &&
    [a, b, c].every((corner) => distance(local[corner], local[other]) > 0);
  const triangles: number[] = [];
  for (let [k, misses] = [1, 0]; left.length > 2 && misses < left.length; k = (k + 1) % left.length) {
    const ear = cornerAt(k);
    if (area(...ear) > slack && !hollow.some((other) => blocks(other, ear))) {
      triangles.push(...ear);
      left.splice(k, 1);
      misses = 0;
    } else misses++;
  }
  // What is left may only be corners on a line, whose flat triangles are mended later.
  const size = local.reduce((most, point) => Math.max(most, norm(point)), 0);
  for (let k = 2; k < left.length; k++) {
    const [a, b, c] = [left[0], left[k - 1], left[k]];
    if (norm(cross(sub(local[b], local[a]), sub(local[c], local[a]))) > 1e-5 * size ** 2) return undefined;
    triangles.push(a, b, c);
  }
  return triangles;
}

/** Faces of the same groups, as the count of each one's corners followed by their indices. */
export interface FaceList {
  groups: number[];
  faces: number[];
}

/** Points that no face uses are left out, so that they do not count towards the size. */
export function meshOfFaces(
  coordinates: readonly number[],
  lists: readonly FaceList[],
): Pick<MeshFile, 'points' | 'blocks'> & { notes: string[] } {
  const renumbered = new Int32Array(coordinates.length / 3).fill(-1);
  const points: number[] = [];
  const pointAt = (index: number): Vec3 => [
    coordinates[3 * index],
    coordinates[3 * index + 1],
    coordinates[3 * index + 2],
  ];
  const used = (index: number): number => {
    if (renumbered[index] < 0) renumbered[index] = points.push(...pointAt(index)) / 3 - 1;
    return renumbered[index];
  };
  let polygons = 0;
  const blocks = lists.map(({ groups, faces }): ElementBlock => {
    const nodes: number[] = [];
    for (let at = 0; at < faces.length; at += faces[at] + 1) {
      // Clipping ears takes a time that grows with the square of the corners.
      checkCount(faces[at], 'corners in one face');
      const corners = faces.slice(at + 1, at + 1 + faces[at]);
      const order = corners.length === 3 ? [0, 1, 2] : triangulate(corners.map(pointAt));
      if (!order)
        throw new FormatError(`its face with a corner at (${pointAt(corners[0]).join(', ')}) crosses itself`);
      if (corners.length > 3) polygons++;
      for (const k of order) nodes.push(used(corners[k]));
    }
    return { kind: 'triangle', nodesPerElement: 3, nodes: Int32Array.from(nodes), groups };
  });
  return {
    points: Float64Array.from(points),
    blocks,
    notes: polygons ? [`Cut ${counted(polygons, 'polygon')} into triangles.`] : [],
  };
}
