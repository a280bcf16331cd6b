/** One body's part of a mesh, on its own, so that it can be edited and stand for the body's shape. */
import { groupBy, remembered } from '../../algebra/collections';
import type { NamedSimplex } from '../../formats/from-mesh';
import { contains } from '../../geometry/forms';
import { midpoint, step, type Vec3 } from '../../geometry/vec3';
import { Welder } from '../../geometry/welder';
import {
  belongsTo,
  edgeEnds,
  edgeKey,
  edgesOf,
  flipped,
  isCutAway,
  type Mesh,
  type Simplex,
} from '../../mesh/mesh';
import { ownPolyhedra } from '../../mesh/polyhedra';
import { splitEdges } from '../../mesh/refine';
import { Subdivision } from '../../mesh/subdivision';
import { connectedParts } from '../../mesh/topology';
import { samplePoint } from '../parts';
import { COINCIDENCE, labelsOf, type Piece, type Scene } from '../scene';

export interface BodyFacet extends NamedSimplex {
  /** Its index in the whole mesh, if it is there. */
  source?: number;
  /** Whether it is a named facet between the body's cells. */
  inner?: boolean;
}

/** Vertices have the numbers that they have in the whole mesh. */
export interface BodyMesh {
  dimension: number;
  points: readonly Vec3[];
  bulges: ReadonlyMap<number, Vec3>;
  /** Oriented out of the body. */
  facets: BodyFacet[];
  /** Empty where the inside is to be meshed afresh. */
  cells: number[][];
  /** By cell, a number for the polyhedron that it is part of, or −1. */
  polyhedra: Int32Array;
}

/** Why an edit cannot be made, and where in the solver's coordinates. */
export class EditRefusal extends Error {
  constructor(
    reason: string,
    readonly at?: Vec3,
  ) {
    super(reason);
  }
}

/** Adds the body's hidden facets, halved along their rims as often as their neighbours in the mesh have been. */
function withHidden(mesh: Mesh, own: Simplex[], hidden: Mesh, body: number): Mesh {
  let rest = { ...hidden, facets: hidden.facets.filter(({ tag }) => belongsTo(hidden.faces[tag], body)) };
  if (!rest.facets.length) return { ...mesh, facets: own };
  const welder = new Welder(COINCIDENCE / 100);
  const vertices = new Map(
    own.flatMap(({ corners }) => corners.map((corner) => [welder.add(mesh.points[corner]), corner])),
  );
  const isHalved = (key: number): boolean => {
    const [a, b] = edgeEnds(key);
    return vertices.has(welder.add(midpoint(rest.points[a], rest.points[b])));
  };
  while (mesh.dimension === 3) {
    const halved = new Set(rest.facets.flatMap(({ corners }) => edgesOf(corners).filter(isHalved)));
    if (!halved.size) break;
    rest = splitEdges(rest, halved, new Subdivision(rest, false));
  }
  const [points, bulges] = [[...mesh.points], new Map(mesh.bulges)];
  const indexOf = (corner: number): number =>
    remembered(vertices, welder.add(rest.points[corner]), () => points.push(rest.points[corner]) - 1);
  const added = rest.facets.map(({ corners, tag }) => {
    for (const key of edgesOf(corners)) {
      const [[a, b], bulge] = [edgeEnds(key).map(indexOf), rest.bulges.get(key)];
      if (bulge && !bulges.has(edgeKey(a, b))) bulges.set(edgeKey(a, b), bulge);
    }
    return { corners: corners.map(indexOf), tag: mesh.faces.length + tag };
  });
  return { ...mesh, points, bulges, faces: [...mesh.faces, ...rest.faces], facets: [...own, ...added] };
}

/** The pieces whose own surfaces run along a face. */
function piecesAlong({ pieces }: Scene, mesh: Mesh, facets: Simplex[]): Piece[] {
  const { back, front, sheet } = mesh.faces[facets[0].tag];
  const { point, normal } = samplePoint(mesh, facets);
  const [behind, ahead] = [-1, 1].map((side) => step(point, 30 * side * COINCIDENCE, normal));
  return pieces.filter(
    ({ region, form }) =>
      region === sheet ||
      ([back, front].includes(region) && contains(form, behind) !== contains(form, ahead)),
  );
}

/** The exact surface of a neighbour and the elements that follow it would part, and leave slivers between. */
function checkCurvedContact(surface: Mesh, along: Map<number, Piece[]>, { region }: Piece): void {
  const isCurved = ({ corners }: Simplex): boolean => edgesOf(corners).some((key) => surface.bulges.has(key));
  const isPlanar = surface.dimension === 2;
  if (!surface.facets.some(isCurved)) return;
  for (const facet of isPlanar ? surface.facets.filter(isCurved) : surface.facets) {
    const others = along
      .get(facet.tag)!
      .filter((other) => other.region !== region && !(isPlanar && other.form.kind === 'faceted'));
    const { back, front, inPlane } = surface.faces[facet.tag];
    if (!others.length && !isCutAway(back) && !isCutAway(front)) continue;
    const plane = inPlane === undefined ? 'the ground plane' : 'a symmetry plane';
    throw new EditRefusal(
      `its mesh is curved, and it touches ${labelsOf(others) || plane}; a mesh may touch other shapes only if it is flat`,
      surface.points[facet.corners[0]],
    );
  }
}

/** Later bodies that lie wholly inside are no part of its shape: they go on replacing what they cover. */
export function bodyMeshOf(scene: Scene, mesh: Mesh, hidden: Mesh, piece: Piece): BodyMesh {
  const { region } = piece;
  const isInner = ({ back, front, sheet, names }: Mesh['faces'][number]): boolean =>
    back === region && front === region && sheet === undefined && names.length > 0;
  const isOwn = mesh.faces.map((face) => belongsTo(face, region) || isInner(face));
  const sources = [...mesh.facets.keys()].filter((index) => isOwn[mesh.facets[index].tag]);
  const whole = withHidden(
    mesh,
    sources.map((index) => mesh.facets[index]),
    hidden,
    region,
  );
  const along = new Map(
    [...groupBy(whole.facets, ({ tag }) => tag)].map(([tag, facets]) => [
      tag,
      piecesAlong(scene, whole, facets),
    ]),
  );
  const isForeign = (index: number): boolean => {
    const { tag } = whole.facets[index];
    const { back, front } = whole.faces[tag];
    return Math.max(back, front) > region && !along.get(tag)!.includes(piece);
  };
  const kept = connectedParts(whole.facets, whole.points.length)
    .filter((part) => !part.every(isForeign))
    .flat();
  checkCurvedContact({ ...whole, facets: kept.map((index) => whole.facets[index]) }, along, piece);
  const names = whole.faces.map((face) =>
    face.names.filter(({ body }) => body === region).map(({ name }) => name),
  );
  const facets = kept.map((index): BodyFacet => {
    const { corners, tag } = whole.facets[index];
    const face = whole.faces[tag];
    return {
      corners: face.front === region && face.back !== region ? flipped(corners) : corners,
      names: names[tag],
      source: sources[index],
      inner: isInner(face),
    };
  });
  const holdsOthers =
    kept.length < whole.facets.length ||
    mesh.faces.some(({ back, front, sheet }) => sheet !== undefined && back === region && front === region);
  const cells = holdsOthers ? [] : mesh.cells.filter(({ tag }) => tag === region);
  return {
    dimension: mesh.dimension,
    points: whole.points,
    bulges: whole.bulges,
    facets,
    cells: cells.map(({ corners }) => corners),
    polyhedra: ownPolyhedra(cells),
  };
}
