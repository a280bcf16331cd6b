/** Surfaces that were meshed on their own, and what they are in the whole scene. */
import { bestBy, groupBy, remembered } from '../algebra/collections';
import { isSheet, qualified, type Primitive } from '../geometry/forms';
import { footOnSurface } from '../geometry/surfaces';
import { dot, norm, scale, unit, type Vec3 } from '../geometry/vec3';
import { BACKGROUND, simplexKey, type Mesh, type Simplex } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { connectedParts } from '../mesh/topology';
import { SimplexSet } from './imports/simplex-set';
import { classify, regionAt, type Layout, type Passage, type SurfacePoint } from './classify';

export type Imported = Extract<Primitive, { kind: 'faceted' }>;

export interface Part {
  mesh: Mesh;
  /** By face. */
  passages: Map<Primitive, Passage>[];
}

export function partOfPrimitive(primitive: Primitive, mesh: Mesh): Part {
  const role = isSheet(primitive) ? 'sheet' : 'wall';
  return {
    mesh,
    passages: mesh.faces.map(
      ({ names }) => new Map([[primitive, { role, names: names.map(({ name }) => name) }]]),
    ),
  };
}

/** Imports that share their points: groups of one file, placed alike. They conform, so they are one part. */
export function importSets(primitives: readonly Primitive[]): Imported[][] {
  const imports = primitives.filter((primitive) => primitive.kind === 'faceted');
  return [...groupBy(imports, ({ mesh }) => mesh.points).values()];
}

/** How the imports pass through a facet. Facets that are alike in this share one. */
interface Kind {
  passages: Map<Primitive, Passage>;
  /** What it becomes with one more passage. */
  next: Map<string, Kind>;
}

export function partOfImports(imports: readonly Imported[], dimension: number): Part {
  const plain: Kind = { passages: new Map(), next: new Map() };
  const shared = new SimplexSet<{ corners: number[]; kind: Kind }>();
  imports.forEach((primitive, index) => {
    const keys = new Map<readonly string[], Record<Passage['role'], string>>();
    for (const { corners, names, role } of primitive.mesh.facets) {
      const facet = shared.add({ corners, kind: plain });
      const key = remembered(keys, names, () => {
        const text = JSON.stringify([index, names]);
        return { wall: `wall${text}`, sheet: `sheet${text}`, inner: `inner${text}` };
      })[role];
      facet.kind = remembered(facet.kind.next, key, () => ({
        passages: new Map(facet.kind.passages).set(primitive, {
          role,
          names: qualified(names, primitive.path),
        }),
        next: new Map(),
      }));
    }
  });
  const { points, bulges } = imports[0].mesh;
  const mesh: Mesh = {
    dimension,
    points: [...points],
    bulges: new Map(bulges),
    facets: [],
    faces: [],
    cells: [],
  };
  const passages: Part['passages'] = [];
  for (const alike of groupBy(shared.values(), ({ kind }) => kind).values()) {
    for (const members of connectedParts(alike, points.length)) {
      const tag = mesh.faces.push({ back: 0, front: BACKGROUND, names: [] }) - 1;
      passages.push(alike[0].kind.passages);
      for (const member of members) mesh.facets.push({ corners: alike[member].corners, tag });
    }
  }
  return { mesh, passages };
}

/** The cells that the imports bring for the chosen regions. */
export function importedCells(
  layout: Layout,
  imports: readonly Imported[],
  isMeshed: (region: number) => boolean,
): Simplex[] {
  const geometry = { points: imports[0].mesh.points, bulges: new Map<number, Vec3>() };
  const distinct = new Map(
    imports.flatMap(({ mesh }) =>
      mesh.cells.map(
        (corners, cell) => [simplexKey(corners), { corners, polyhedron: mesh.polyhedra?.[cell] }] as const,
      ),
    ),
  );
  const tagged = [...distinct.values()].map(({ corners, polyhedron }) => ({
    corners,
    polyhedron,
    tag: regionAt(layout, new SimplexMap(geometry, corners).at(centroid(corners.length))),
  }));
  return tagged.filter(({ tag }) => isMeshed(tag));
}

/** A point well inside a face, on its exact surface. An import is classified on its flat facets. */
export function samplePoint(mesh: Mesh, facets: readonly Simplex[]): Omit<SurfacePoint, 'passages'> {
  const { surface } = mesh.faces[facets[0].tag];
  const geometry =
    surface || mesh.dimension === 2 ? mesh : { points: mesh.points, bulges: new Map<number, Vec3>() };
  const weights = mesh.dimension === 2 ? [0.47, 0.53] : [0.31, 0.33, 0.36];
  const map = bestBy(
    facets.map(({ corners }) => new SimplexMap(geometry, corners)),
    (candidate) => norm(candidate.normal(weights)),
  )!;
  const [point, normal] = [map.at(weights), unit(map.normal(weights))];
  if (!surface) return { point, normal };
  const exact = footOnSurface(surface, point);
  return { point: exact.foot, normal: scale(exact.normal, Math.sign(dot(exact.normal, normal))) };
}

/** The part's mesh with its faces' regions and names in the scene, and without the faces that are hidden there. */
export function placeInScene(layout: Layout, { mesh, passages }: Part): Mesh {
  const faces = [...mesh.faces];
  const facets = [...groupBy(mesh.facets, ({ tag }) => tag)].flatMap(([tag, own]) => {
    const face = classify(layout, { ...samplePoint(mesh, own), passages: passages[tag] });
    if (face) faces[tag] = { ...mesh.faces[tag], ...face };
    return face ? own : [];
  });
  return { ...mesh, faces, facets };
}
