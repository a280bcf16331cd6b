/** Walls, sheets and their orientation, derived from a welded file. The file's own order is never trusted. */
import { append, bestBy, lazy } from '../../algebra/collections';
import { FormatError } from '../../formats/byte-reader';
import { Enclosure } from '../../geometry/enclosure';
import type { Faceted } from '../../geometry/forms';
import { add, cross, distance, dot, norm, sub } from '../../geometry/vec3';
import { edgeEnds, edgeKey, flipped, longestEdge, sidesOf, simplexKey } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { connectedParts, facetsByRidge, ridgeKey } from '../../mesh/topology';
import { quoted } from '../../project/errors';
import { formatPoint } from '../../project/format-number';
import { suggestion } from '../../project/suggest';
import type { FileSimplex, WeldedFile } from './weld';

export type OrientedPart = Pick<Faceted, 'facets' | 'cells'> & {
  /** By cell, the number of the polyhedron that it is part of. */
  polyhedra?: (number | undefined)[];
  /** Of the walls, in the welded file's coordinates. */
  enclosure(): Enclosure;
  /** Loops of edges along which a surface is open; in the plane, open paths. */
  holes: number;
  notes: string[];
};

type Facet = Faceted['facets'][number];

const CROSSING_REMEDY =
  'Unite the overlapping parts, or remesh it, in the program that made it; parts that are named objects or solids may overlap as separate bodies.';

function straight(file: WeldedFile, corners: number[]): SimplexMap {
  return new SimplexMap({ points: file.points, bulges: new Map() }, corners);
}

function enclosureOf({ points }: WeldedFile, simplices: readonly { corners: number[] }[]): Enclosure {
  return new Enclosure(simplices.map(({ corners }) => corners.map((corner) => points[corner])));
}

function isFlattened(file: WeldedFile, corners: number[]): boolean {
  if (corners.length === 3) {
    const [a, b, c] = corners.map((corner) => file.points[corner]);
    const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
    return !(norm(cross(sub(b, a), sub(c, a))) > 1e-9 * longest ** 2);
  }
  const { jacobian } = straight(file, corners).differential(centroid(corners.length));
  return !(Math.abs(jacobian) > 1e-9 * longestEdge(file, corners) ** (corners.length - 1));
}

function placeOf(file: WeldedFile, corners: number[]): string {
  return formatPoint(add(file.center, straight(file, corners).at(centroid(corners.length))));
}

const NO_NAMES: readonly string[] = [];
const namesByGroups = new WeakMap<number[], string[]>();

/** The simplices of one block share one list. */
function namesOf(file: WeldedFile, simplex: FileSimplex | undefined): readonly string[] {
  if (!simplex?.groups.length) return NO_NAMES;
  const { groups } = simplex;
  if (!namesByGroups.has(groups))
    namesByGroups.set(
      groups,
      groups.map((group) => file.groups[group].name),
    );
  return namesByGroups.get(groups)!;
}

function fromCells(file: WeldedFile, cells: number[][], named: FileSimplex[]): OrientedPart {
  const sides = new Map<string, { corners: number[]; opposite: number }[]>();
  for (const cell of cells) {
    if (isFlattened(file, cell)) throw new FormatError(`its cell at ${placeOf(file, cell)} is flat`);
    sidesOf(cell).forEach((corners, k) => append(sides, simplexKey(corners), { corners, opposite: cell[k] }));
  }
  const byKey = new Map(named.map((simplex) => [simplexKey(simplex.corners), simplex]));
  const facets: Facet[] = [];
  for (const [key, [{ corners, opposite }, ...others]] of sides) {
    const normal = straight(file, corners).normal(centroid(corners.length));
    const isAhead = (vertex: number): boolean =>
      dot(normal, sub(file.points[vertex], file.points[corners[0]])) > 0;
    if (others.length > 1 || others.some((other) => isAhead(other.opposite) === isAhead(opposite))) {
      throw new FormatError(`its cells overlap at ${placeOf(file, corners)}`);
    }
    const names = namesOf(file, byKey.get(key));
    if (!others.length || names.length) {
      facets.push({
        corners: isAhead(opposite) ? flipped(corners) : corners,
        names,
        role: others.length ? 'inner' : 'wall',
      });
    }
  }
  const enclosure = lazy(() =>
    enclosureOf(
      file,
      facets.filter(({ role }) => role === 'wall'),
    ),
  );
  return { facets, cells, enclosure, holes: 0, notes: [] };
}

/** A triangle with its corners on a line has no area; the neighbour across its long edge is cut at its middle corner. */
function withoutFlatTriangles(file: WeldedFile, given: FileSimplex[]): FileSimplex[] {
  let simplices = given;
  for (let round = 0; round < 20; round++) {
    const flat = new Set(
      simplices.filter(({ corners }) => corners.length === 3 && isFlattened(file, corners)),
    );
    if (!flat.size) break;
    const middles = new Map<number, number>();
    for (const { corners } of flat) {
      const ends = bestBy(sidesOf(corners), (side) => longestEdge(file, side))!;
      middles.set(
        ridgeKey(ends),
        corners.find((corner) => !ends.includes(corner))!,
      );
    }
    simplices = simplices.flatMap((simplex) => {
      const ends = sidesOf(simplex.corners).find(
        (side) => middles.has(ridgeKey(side)) && !simplex.corners.includes(middles.get(ridgeKey(side))!),
      );
      if (!ends) return flat.has(simplex) ? [] : [simplex];
      return ends.map((end) => ({
        ...simplex,
        corners: simplex.corners.map((corner) => (corner === end ? middles.get(ridgeKey(ends))! : corner)),
      }));
    });
  }
  return simplices;
}

/** Whether a facet runs along its ridge forwards. Neighbours agree when they run along it opposite ways. */
function runsForward(corners: number[], key: number): boolean {
  if (corners.length === 2) return edgeKey(corners[0], corners[0]) === key;
  return corners.some(
    (corner, k) => corner < corners[(k + 1) % 3] && edgeKey(corner, corners[(k + 1) % 3]) === key,
  );
}

/** Turns facets to agree with their neighbours, in place, and returns the patches within which they now do. */
function agreeingPatches(facets: Facet[], around: Map<number, number[]>): number[][] {
  const [isReached, patches] = [new Uint8Array(facets.length), [] as number[][]];
  for (const seed of facets.keys()) {
    if (isReached[seed]) continue;
    const patch = [seed];
    isReached[seed] = 1;
    for (const index of patch) {
      for (const key of sidesOf(facets[index].corners).map(ridgeKey)) {
        const pair = around.get(key)!;
        const next = pair[0] + pair[1] - index;
        if (pair.length !== 2 || isReached[next]) continue;
        if (runsForward(facets[next].corners, key) === runsForward(facets[index].corners, key))
          facets[next].corners = flipped(facets[next].corners);
        isReached[next] = 1;
        patch.push(next);
      }
    }
    patches.push(patch);
  }
  return patches;
}

/** Makes a sheet of each connected part that is open, in place. Returns the ridges along which they are. */
function markSheets(file: WeldedFile, facets: Facet[], around: Map<number, number[]>): number[][] {
  const [ridges, open] = [[] as number[][], new Set<number>()];
  for (const [key, meeting] of around) {
    if (meeting.length % 2 === 0) continue;
    ridges.push(edgeEnds(key));
    open.add(meeting[0]);
  }
  for (const part of ridges.length ? connectedParts(facets, file.points.length) : [])
    if (part.some((index) => open.has(index))) for (const index of part) facets[index].role = 'sheet';
  return ridges;
}

function fromFacets(file: WeldedFile, given: FileSimplex[]): OrientedPart {
  const simplices = withoutFlatTriangles(file, given);
  if (!simplices.length) throw new FormatError('all of its triangles are flat');
  const facets = simplices.map((simplex): Facet => ({
    corners: simplex.corners,
    names: namesOf(file, simplex),
    role: 'wall',
  }));
  const around = facetsByRidge(facets);
  const open = markSheets(file, facets, around);
  const notes = open
    .slice(0, 1)
    .map(([vertex]) => formatPoint(add(file.center, file.points[vertex])))
    .map(
      (where) => `It is not closed, for one at ${where}; what is open is taken as a sheet without thickness.`,
    );
  const isSurface = facets[0].corners.length === 3;
  const rims = connectedParts(
    open.map((corners) => ({ corners })),
    file.points.length,
  ).length;
  const whole = enclosureOf(file, facets);
  const crossing = isSurface && whole.crossing();
  if (crossing)
    throw new FormatError(
      `its surface passes through itself at ${formatPoint(add(file.center, crossing))}. ${CROSSING_REMEDY}`,
    );

  const walls = facets.filter(({ role }) => role === 'wall');
  const enclosure = open.length ? enclosureOf(file, walls) : whole;
  const normalOf = ({ corners }: Facet) => straight(file, corners).normal(centroid(corners.length));
  for (const patch of agreeingPatches(facets, around).filter(([first]) => facets[first].role === 'wall')) {
    const facing = bestBy(
      patch.map((index) => facets[index]),
      (facet) => Math.abs(dot(normalOf(facet), enclosure.direction)) / Math.sqrt(norm(normalOf(facet))),
    )!;
    const isSolidAhead = enclosure.contains(
      straight(file, facing.corners).at(centroid(facing.corners.length)),
      walls.indexOf(facing),
    );
    if (isSolidAhead !== dot(normalOf(facing), enclosure.direction) > 0) continue;
    for (const index of patch) facets[index].corners = flipped(facets[index].corners);
  }
  return {
    facets,
    cells: [],
    enclosure: () => enclosure,
    holes: isSurface ? rims : Math.ceil(rims / 2),
    notes,
  };
}

/** Whether the triangles of a file, all groups together, pass through each other. */
export function crossesItself(file: WeldedFile): boolean {
  return enclosureOf(file, file.simplices[2]).crossing() !== undefined;
}

/** The part of a file that a body takes: all of it, or one physical group. */
export function orientedPart(file: WeldedFile, dimension: number, group: string | undefined): OrientedPart {
  let [cells, facets] = [file.simplices[dimension], file.simplices[dimension - 1]];
  if (group !== undefined) {
    const byName = file.groups.filter(({ name }) => name === group);
    const found = bestBy(
      byName.length ? byName : file.groups.filter(({ tag }) => String(tag) === group),
      (candidate) => candidate.dimension,
    );
    if (!found)
      throw new FormatError(
        `it has no group ${quoted(group)}.${suggestion(
          group,
          file.groups.map(({ name }) => name),
        )}`,
      );
    const index = file.groups.indexOf(found);
    const members = file.simplices[found.dimension].filter(({ groups }) => groups.includes(index));
    if (found.dimension < dimension - 1 || !members.length)
      throw new FormatError(
        `its group ${quoted(group)} holds no ${dimension === 3 ? 'surface or volume' : 'line or area'}`,
      );
    [cells, facets] = found.dimension === dimension ? [members, facets] : [[], members];
  }
  if (cells.length)
    return {
      ...fromCells(
        file,
        cells.map(({ corners }) => corners),
        facets,
      ),
      polyhedra: cells.map(({ polyhedron }) => polyhedron),
    };
  if (!facets.length)
    throw new FormatError(`it holds no ${dimension === 3 ? 'surface or volume' : 'line or area'}`);
  return fromFacets(file, facets);
}
