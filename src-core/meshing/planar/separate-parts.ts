/** One mesh from meshes that were made for each region alone, and so need not match where the regions meet. */
import { append, remembered } from '../../algebra/collections';
import { isCrease } from '../../mesh/chains';
import { edgeKey, EDGES, emptyMesh, type Face, type Mesh, type Side, type Simplex } from '../../mesh/mesh';

/** Where faces meet or a surface has a corner. Every mesh of the scene has these vertices, at the same points. */
function junctionsOf(mesh: Mesh): Set<number> {
  const around = new Map<number, number[]>();
  mesh.facets.forEach(({ corners }, facet) => corners.forEach((corner) => append(around, corner, facet)));
  const kinds = mesh.faces.map(({ back, front, names }) => JSON.stringify([back, front, names]));
  const isJunction = ([vertex, facets]: [number, number[]]): boolean => {
    const tags = facets.map((facet) => mesh.facets[facet].tag);
    if (tags.length !== 2 || kinds[tags[0]] !== kinds[tags[1]]) return true;
    return (tags[0] !== tags[1] || !mesh.faces[tags[0]].surface) && isCrease(mesh, facets, vertex);
  };
  return new Set([...around].filter(isJunction).map(([vertex]) => vertex));
}

/**
 * Each part has all facets of the scene, and the cells of its region. A face between two such regions is taken from
 * both; they share only its junctions.
 */
export function joinedParts(parts: readonly { region: number; mesh: Mesh }[]): Mesh {
  const [whole, shared, edges] = [emptyMesh(2), new Map<string, number>(), new Map<number, Simplex>()];
  const isPart = (region: number): boolean => parts.some((part) => part.region === region);
  parts.forEach(({ region, mesh }, index) => {
    const [junctions, vertices, tags] = [
      junctionsOf(mesh),
      new Map<number, number>(),
      new Map<string, number>(),
    ];
    const added = (vertex: number): number => whole.points.push(mesh.points[vertex]) - 1;
    const moved = (before: number[]): number[] => {
      const corners = before.map((vertex) =>
        remembered(vertices, vertex, () =>
          junctions.has(vertex)
            ? remembered(shared, mesh.points[vertex].join(), () => added(vertex))
            : added(vertex),
        ),
      );
      for (const [i, j] of EDGES[corners.length]) {
        const bulge = mesh.bulges.get(edgeKey(before[i], before[j]));
        if (bulge) whole.bulges.set(edgeKey(corners[i], corners[j]), bulge);
      }
      return corners;
    };
    const tagFor = (tag: number, only?: Side): number =>
      remembered(
        tags,
        `${tag} ${only}`,
        () => whole.faces.push({ ...mesh.faces[tag], ...(only && { only }) } satisfies Face) - 1,
      );
    for (const { corners, tag } of mesh.facets) {
      const { back, front } = mesh.faces[tag];
      if (back !== region && front !== region && (index || isPart(back) || isPart(front))) continue;
      const isSeam = back !== front && isPart(back) && isPart(front);
      const own = moved(corners);
      const twin = edges.get(edgeKey(own[0], own[1]));
      // Two meshes of a single segment are one.
      if (twin) twin.tag = tagFor(tag);
      else {
        whole.facets.push({
          corners: own,
          tag: tagFor(tag, isSeam ? (back === region ? 'back' : 'front') : undefined),
        });
        edges.set(edgeKey(own[0], own[1]), whole.facets.at(-1)!);
      }
    }
    for (const { corners, tag } of mesh.cells)
      if (tag === region) whole.cells.push({ corners: moved(corners), tag });
  });
  return whole;
}
