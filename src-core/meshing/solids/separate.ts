/** The built-in mesher in space: primitives and imports that lie apart or nested. */
import { primitiveContains, primitivesOf, type Primitive } from '../../geometry/forms';
import { mergeMeshes } from '../../mesh/merge';
import type { Mesh } from '../../mesh/mesh';
import { sizeOfFace } from '../classify';
import {
  importedCells,
  importSets,
  partOfImports,
  partOfPrimitive,
  placeInScene,
  samplePoint,
  type Imported,
  type Part,
} from '../parts';
import { cuttingPlanes, type Piece, type Scene } from '../scene';
import { ContactSurface } from './contact';
import { meshSolid, type Resolution, type Solid } from './primitives';
import { areAlike, isCoatedBy, meshShell } from './shell';

interface Item {
  piece: Piece;
  source: Solid | Imported[];
  part: Part;
}

/** The pieces whose surfaces meet each other, a patch or a cutting plane. */
export interface Contact {
  pieces: Piece[];
  /** What touches nothing, and so keeps its own mesh. */
  free: Part[];
}

/** With more balls than this, each starts as a bare icosahedron. */
const MANY = 12;

function itemsOf(scene: Scene, detail: number): Item[] {
  const owners = new Map(
    scene.pieces.flatMap((piece) =>
      primitivesOf(piece.form).map((primitive): [Primitive, Piece] => [primitive, piece]),
    ),
  );
  const solids = [...owners.keys()].filter((primitive) => 'frame' in primitive);
  return [
    ...solids.map((source) => {
      const mesh = meshSolid(source, { size: Infinity, detail, frame: source.frame }, false);
      return { piece: owners.get(source)!, source, part: partOfPrimitive(source, mesh) };
    }),
    ...importSets([...owners.keys()]).map((source) => ({
      piece: owners.get(source[0])!,
      source,
      part: partOfImports(source, 3),
    })),
  ];
}

function findContact(scene: Scene, items: Item[]): Contact | undefined {
  const touching = new Set(items.filter(({ piece }) => piece.patches.length));
  const planes = cuttingPlanes(scene).map((plane) => ContactSurface.ofPlane(plane));
  const surfaces =
    items.length > 1 || planes.length ? items.map(({ part }) => new ContactSurface(part.mesh)) : [];
  surfaces.forEach((surface, i) => {
    if (planes.some((plane) => surface.touches(plane))) touching.add(items[i]);
    for (let j = 0; j < i; j++) {
      const [a, b] = [items[i].source, items[j].source];
      const isCoat = !Array.isArray(a) && !Array.isArray(b) && (isCoatedBy(a, b) || isCoatedBy(b, a));
      const isKnown = isCoat || (touching.has(items[i]) && touching.has(items[j]));
      if (!isKnown && surface.touches(surfaces[j])) touching.add(items[i]).add(items[j]);
    }
  });
  if (!touching.size) return undefined;
  return {
    pieces: scene.pieces.filter((piece) => [...touching].some((item) => item.piece === piece)),
    free: items.filter((item) => !touching.has(item)).map(({ part }) => part),
  };
}

/** For each item, those directly inside it. */
function nesting(items: Item[], placed: Map<Item, Mesh>): Map<Item, Item[]> {
  const points = new Map(
    items.map((item) => [item, samplePoint(placed.get(item)!, placed.get(item)!.facets.slice(0, 1)).point]),
  );
  const holds = (outer: Item, inner: Item): boolean =>
    outer !== inner &&
    [outer.source].flat().some((primitive) => primitiveContains(primitive, points.get(inner)!));
  return new Map(
    items.map((outer) => {
      const inside = items.filter((inner) => holds(outer, inner));
      return [outer, inside.filter((inner) => !inside.some((between) => holds(between, inner)))];
    }),
  );
}

/** Regions that it cannot fill are left without cells. */
export function meshSeparate(
  scene: Scene,
  isMeshed: (region: number) => boolean,
  fineness: number,
): { mesh: Mesh } | { contact: Contact } {
  const all = itemsOf(scene, fineness);
  const contact = findContact(scene, all);
  if (contact) return { contact };
  const placed = new Map(all.map((item) => [item, placeInScene(scene, item.part)]));
  const items = all.filter((item) => placed.get(item)!.facets.length);
  const facesOf = (item: Item) => [
    ...new Set(placed.get(item)!.facets.map(({ tag }) => placed.get(item)!.faces[tag])),
  ];
  const needsCells = items.some((item) =>
    facesOf(item).some(({ back, front }) => isMeshed(back) || isMeshed(front)),
  );
  const children = needsCells ? nesting(items, placed) : new Map<Item, Item[]>();

  const unfilled = new Set<number>();
  const cores = new Map<Item, Item>();
  for (const [item, inside] of children) {
    const [{ source }, [child]] = [item, inside];
    const regions = facesOf(item).flatMap(({ back, front, sheet }) =>
      Array.isArray(source) && source.length > 1 ? [back, front] : sheet === undefined ? [back] : [],
    );
    const isShell =
      inside.length === 1 &&
      !Array.isArray(source) &&
      !Array.isArray(child.source) &&
      areAlike(child.source, source);
    if (isShell && isMeshed(regions[0])) cores.set(item, child);
    else if (
      child ||
      (Array.isArray(source) &&
        !source.every(({ mesh }) => mesh.cells.length || mesh.facets.every(({ role }) => role === 'sheet')))
    ) {
      regions.forEach((region) => unfilled.add(region));
    }
  }
  const isFilled = (region: number): boolean => isMeshed(region) && !unfilled.has(region);

  /** Shells within shells share one resolution: that which gives the finest mesh. */
  const resolutionOf = (item: Item): Resolution => {
    const chain = new Set([item]);
    for (const link of chain)
      for (const [outer, inner] of cores) if (outer === link || inner === link) chain.add(outer).add(inner);
    const own = [...chain].map((link) => ({
      frame: (link.source as Solid).frame,
      size: Math.min(...facesOf(link).map((face) => sizeOfFace(scene, face))),
      detail: (link.source as Solid).kind === 'ball' && items.length > MANY ? fineness / 2 : fineness,
    }));
    const rank = ({ frame, size }: Resolution): number =>
      Math.hypot(...frame.axes.flat()) * (1 / size + 1e-9);
    return own.reduce((best, other) => (rank(other) > rank(best) ? other : best));
  };
  const surfaceOf = (item: Item, withCells = false): Mesh =>
    meshSolid(item.source as Solid, resolutionOf(item), withCells);

  const meshes = items.flatMap((item): Mesh[] => {
    if (Array.isArray(item.source))
      return [{ ...placed.get(item)!, cells: needsCells ? importedCells(scene, item.source, isFilled) : [] }];
    const [{ back, sheet }, core] = [facesOf(item)[0], cores.get(item)];
    const filled = sheet === undefined && isFilled(back);
    const own = surfaceOf(item, filled && !core);
    const mesh = {
      ...placeInScene(scene, partOfPrimitive(item.source, own)),
      cells: own.cells.map(({ corners }) => ({ corners, tag: back })),
    };
    return filled && core ? [mesh, meshShell(surfaceOf(core), own, back)] : [mesh];
  });
  // A surface's own nodes come first, and so hold where a shell's differ.
  return {
    mesh: mergeMeshes(
      3,
      meshes.toSorted((a, b) => Number(!a.facets.length) - Number(!b.facets.length)),
    ),
  };
}
