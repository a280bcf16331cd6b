/** Even triangles on an imported surface. Gmsh cuts it at its sharp edges, maps each patch to the plane and meshes that. */
import { bestBy, groupBy, largest, Partition, range } from '../../../algebra/collections';
import { FormatError } from '../../../formats/byte-reader';
import type { MeshFile } from '../../../formats/mesh-file';
import { writeMsh } from '../../../formats/write-msh';
import { boundsOf } from '../../../geometry/bounds';
import { BoxTree } from '../../../geometry/box-tree';
import { angleBetween, dot, packPoints, unpackPoints } from '../../../geometry/vec3';
import { edgeEnds, flipped, type Mesh, type Simplex } from '../../../mesh/mesh';
import { refineToSize } from '../../../mesh/refine';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import { facetsByRidge } from '../../../mesh/topology';
import { leakAt } from '../../../mesh/validity';
import { formatShort } from '../../../project/format-number';
import { Enclosure } from '../../../geometry/enclosure';
import type { LoadedMesh } from '../loading';
import { admit, areaOf, blockOf, fileOf, normalOf, surfaceOf, volumeOf, type ReworkJob } from './surface';

/** Edges and corners that turn by more are kept. */
const SHARP_ANGLE = (40 * Math.PI) / 180;
/** Edges of the input may be this many times as long as the new ones. */
const INPUT_SLACK = 3;
/** How much the area and the volume may change; a single group's area may change by thrice that. */
const ALLOWED_CHANGE = 0.02;
/** Where no size is asked for, these counts of triangles are tried until the shape is kept. */
const NATURAL_COUNTS = [1500, 6000, 24_000];
const EQUILATERAL_AREA = Math.sqrt(3) / 4;
/** Triangles of a new patch that are asked which old face they lie on. */
const VOTERS = 15;

/** The edges between patches. A patch ends at its face's border and at sharp edges, but not at one that fades out in it. */
function patchBorders(mesh: Mesh): number[][] {
  const [ridges, patches] = [[...facetsByRidge(mesh.facets)], new Partition(mesh.facets.length)];
  for (const [, around] of ridges) {
    if (around.length !== 2) continue;
    const [a, b] = around.map((index) => mesh.facets[index]);
    if (a.tag === b.tag && angleBetween(normalOf(mesh, a), normalOf(mesh, b)) < SHARP_ANGLE)
      patches.join(around);
  }
  return ridges
    .filter(([, around]) => around.length !== 2 || patches.find(around[0]) !== patches.find(around[1]))
    .map(([key]) => edgeEnds(key));
}

/** Long slivers are cut first, since they distort the map to the plane. */
function inputOf(given: Mesh, length: number): Uint8Array {
  const mesh = refineToSize(
    given,
    () => INPUT_SLACK * length,
    () => Infinity,
  );
  const borders = patchBorders(mesh);
  const triangles = mesh.facets.map(({ corners }) => corners);
  const blocks = [blockOf('line', borders, []), blockOf('triangle', triangles, [])];
  return writeMsh({ format: 'Gmsh', points: packPoints(mesh.points), blocks, groups: [] });
}

/** Each patch of Gmsh's takes the face, and the orientation, of the old triangles under it. */
function labelled(old: Mesh, file: MeshFile): Mesh {
  const mesh: Mesh = { ...old, points: unpackPoints(file.points), facets: [] };
  const maps = old.facets.map(({ corners }) => new SimplexMap(old, corners));
  const tree = new BoxTree(maps.map(({ corners }) => boundsOf(corners)));
  const voteOf = (corners: number[]): { tag: number; agrees: boolean } => {
    const middle = new SimplexMap(mesh, corners).at(centroid(3));
    const under =
      old.facets[tree.nearest(middle, (index) => ({ ...maps[index].closest(middle), index }))!.index];
    return { tag: under.tag, agrees: dot(normalOf(old, under), normalOf(mesh, { corners, tag: 0 })) > 0 };
  };
  for (const { nodes } of file.blocks.filter(({ kind }) => kind === 'triangle')) {
    const triangles = range(nodes.length / 3).map((k) => Array.from(nodes.subarray(3 * k, 3 * k + 3)));
    const votes = range(VOTERS).map((k) => voteOf(triangles[Math.floor((k * triangles.length) / VOTERS)]));
    const [{ tag, agrees }] = bestBy(
      groupBy(votes, (vote) => JSON.stringify(vote)).values(),
      ({ length }) => length,
    )!;
    for (const corners of triangles) mesh.facets.push({ corners: agrees ? corners : flipped(corners), tag });
  }
  return mesh;
}

/** What is wrong with the new mesh; nothing if it has the old one's shape. */
function flawOf(old: Mesh, mesh: Mesh): string | undefined {
  const change = (before: number, after: number): number => (before ? Math.abs(after / before - 1) : 0);
  const [oldFaces, faces] = [old, mesh].map(({ facets }) => groupBy(facets, ({ tag }: Simplex) => tag));
  const ofFaces = [...oldFaces].map(([tag, own]) =>
    change(areaOf(old, own), areaOf(mesh, faces.get(tag) ?? [])),
  );
  const changes: [string, number, number][] = [
    ['its area', change(areaOf(old), areaOf(mesh)), ALLOWED_CHANGE],
    ['its volume', change(volumeOf(old), volumeOf(mesh)), ALLOWED_CHANGE],
    ['the area of a group', largest(ofFaces), 3 * ALLOWED_CHANGE],
  ];
  const worst = changes.find(([, found, allowed]) => !(found <= allowed));
  if (worst) return `${worst[0]} would change by ${formatShort(100 * worst[1], 2)}%`;
  if (leakAt(mesh, (region) => region >= 0)) return 'it would not stay closed';
  const triangles = mesh.facets.map(({ corners }) => corners.map((corner) => mesh.points[corner]));
  return new Enclosure(triangles).crossing() && 'it would pass through itself';
}

export function remeshedFile(loaded: LoadedMesh, { label, size, gmsh }: ReworkJob): MeshFile {
  const surface = surfaceOf(loaded);
  const unitCount = areaOf(surface.mesh) / EQUILATERAL_AREA;
  const lengths = size ? [size / surface.size] : NATURAL_COUNTS.map((count) => Math.sqrt(unitCount / count));
  admit(unitCount / lengths[0] ** 2);
  let flaw;
  for (const length of lengths) {
    const files = new Map([['surface.msh', inputOf(surface.mesh, length)]]);
    const script = [
      'Merge "surface.msh";',
      `ClassifySurfaces{Pi, 1, 1, ${SHARP_ANGLE}};`,
      'CreateGeometry;',
      'faces() = Surface{:};',
      'For k In {1:#faces()}',
      'Physical Surface(k) = {faces(k - 1)};',
      'EndFor',
      `Mesh.Algorithm = 6; Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeMax = ${length};`,
    ];
    const mesh = labelled(
      surface.mesh,
      gmsh.run({ place: '', task: `remesh ${label}`, dimension: 2, script, files }),
    );
    flaw = flawOf(surface.mesh, mesh);
    if (!flaw) return fileOf(surface, mesh);
  }
  throw new FormatError(
    `${flaw} at the size ${formatShort(lengths.at(-1)! * surface.size, 2)}; choose a smaller one`,
  );
}
