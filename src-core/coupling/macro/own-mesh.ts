/**
 * The one mesh of a family of macro-elements. It is everywhere finer, by a factor, than the facets of any of them, so
 * it follows their grading and their refinement.
 */
import { append, firstFailing, largest, range, remembered } from '../../algebra/collections';
import { determinant, mapPoint, mapVector, unmapPoint } from '../../geometry/affine';
import type { Vec3 } from '../../geometry/vec3';
import { chainsOf, isCrease, type Chain } from '../../mesh/chains';
import { elevated } from '../../mesh/elevate';
import { Locator } from '../../mesh/locate';
import { mergeMeshes } from '../../mesh/merge';
import { bendEdge, edgeKey, emptyMesh, flipped, longestEdge, type Mesh } from '../../mesh/mesh';
import { halvedFacets, refineLocally, refineUniformly } from '../../mesh/refine';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { foldedAt } from '../../mesh/validity';
import { Ruler } from '../../spaces/own-boundary';
import type { Copy, Family } from './congruence';

/** Of a triangle over those of a copy in its place, beyond which it is cut. */
const MOST_COARSER = 1.6;
const MOST_ROUNDS = 12;

/** Where a copy's facets have their middles, on the first of its family. */
function middlesOf(mesh: Mesh, { piece, isometry }: Copy): Vec3[] {
  return piece.panels.map(({ corners }) =>
    unmapPoint(isometry, new SimplexMap(mesh, corners).at(centroid(mesh.dimension))),
  );
}

/** By chain and then copy, the arc lengths at which it is cut, in rising order and from before the start to beyond the end. */
function cutsOf(mesh: Mesh, family: Family, chains: Chain[], rulers: Ruler[]): number[][][] {
  const places = chains.flatMap(({ links }, chain) => links.map((_, link) => ({ chain, link })));
  const locator = new Locator(
    mesh,
    chains.flatMap(({ links }) => links),
  );
  const byCopy = family.map((copy) => {
    const [ends, middles] = [new Map<number, number[]>(), middlesOf(mesh, copy)];
    copy.piece.panels.forEach(({ corners }, k) => {
      const { chain } = places[locator.closest(middles[k])!.index];
      for (const corner of corners) append(ends, chain, corner);
    });
    return rulers.map((ruler, chain) => {
      const lengths = [...new Set(ends.get(chain))].map((vertex) => {
        const point = unmapPoint(copy.isometry, mesh.points[vertex]);
        const { index, weights } = locator.closest(point, (other) => places[other].chain === chain)!;
        return ruler.lengthTo(places[index].link + weights[1]);
      });
      lengths.sort((a, b) => a - b);
      if (!chains[chain].closed) return [0, ...lengths.slice(1, -1), ruler.length];
      return [lengths.at(-1)! - ruler.length, ...lengths, lengths[0] + ruler.length];
    });
  });
  return chains.map((_, chain) => byCopy.map((own) => own[chain]));
}

/** Arc lengths from 0 to `length`, with as many between two cuts as the finest copy there asks for. */
function marksBetween(cuts: number[][], length: number, fineness: number, least: number): number[] {
  const breaks = [...new Set([0, length, ...cuts.flat().filter((cut) => cut > 0 && cut < length)])].sort(
    (a, b) => a - b,
  );
  const counts = [0];
  for (let k = 1; k < breaks.length; k++) {
    const densities = cuts.map((own) => {
      const next = firstFailing(own.length, (index) => own[index] <= breaks[k - 1]);
      return 1 / (own[next] - own[next - 1]);
    });
    counts.push(counts[k - 1] + largest(densities) * (breaks[k] - breaks[k - 1]));
  }
  const total = counts.at(-1)!;
  const parts = Math.max(least, Math.ceil(fineness * total - 1e-3));
  const inner = range(parts).map((part) => {
    const wanted = (total * part) / parts;
    const k = firstFailing(counts.length, (index) => counts[index] <= wanted);
    return (
      breaks[k - 1] + ((wanted - counts[k - 1]) / (counts[k] - counts[k - 1])) * (breaks[k] - breaks[k - 1])
    );
  });
  return [...inner, length];
}

/** Each smooth stretch of a face is cut afresh. */
function inPlane(mesh: Mesh, family: Family, fineness: number): Mesh {
  const tagOf = ({ facet }: { facet: number }): number => mesh.facets[facet].tag;
  const chains = chainsOf(
    family[0].piece.panels,
    (before, after) =>
      tagOf(before) !== tagOf(after) || isCrease(mesh, [before.facet, after.facet], after.corners[0]),
  );
  const rulers = chains.map((chain) => new Ruler(mesh, chain));
  const [own, cuts] = [{ ...emptyMesh(2), faces: mesh.faces }, cutsOf(mesh, family, chains, rulers)];
  const kept = new Map<number, number>();
  const keep = (vertex: number): number =>
    remembered(kept, vertex, () => own.points.push(mesh.points[vertex]) - 1);
  chains.forEach(({ links }, chain) => {
    const [ruler, first, last] = [rulers[chain], keep(links[0].corners[0]), keep(links.at(-1)!.corners[1])];
    const isCurved = links.some(({ corners }) => mesh.bulges.has(edgeKey(corners[0], corners[1])));
    // A coarse mesh may follow the skeleton loosely, but not the shape.
    const marks = marksBetween(cuts[chain], ruler.length, fineness, isCurved ? links.length : 1);
    const vertices = [
      first,
      ...marks.slice(1, -1).map((mark) => own.points.push(ruler.pointAt(mark)) - 1),
      last,
    ];
    for (let k = 1; k < marks.length; k++) {
      own.facets.push({ corners: [vertices[k - 1], vertices[k]], tag: tagOf(links[0]) });
      if (isCurved)
        bendEdge(own, edgeKey(vertices[k - 1], vertices[k]), ruler.pointAt((marks[k - 1] + marks[k]) / 2));
    }
  });
  return own;
}

/** The first one's triangles, cut where a copy has smaller ones, and then halved until they are fine enough. */
function inSpace(mesh: Mesh, [first, ...others]: Family, fineness: number): Mesh {
  const facets = first.piece.panels.map(({ corners, facet }) => ({ corners, tag: mesh.facets[facet].tag }));
  const compact = mergeMeshes(3, [{ ...mesh, facets, cells: [] }]);
  let own: Mesh = {
    ...compact,
    faces: mesh.faces,
    facets: compact.facets.map(({ corners }, k) => ({ corners, tag: facets[k].tag })),
  };
  const wanted = others.flatMap((copy) =>
    middlesOf(mesh, copy).map((point, k) => ({
      point,
      size: longestEdge(mesh, copy.piece.panels[k].corners),
    })),
  );
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const [current, locator] = [own, new Locator(own, own.facets)];
    const coarse = wanted.flatMap(({ point, size }) => {
      const { corners } = current.facets[locator.closest(point)!.index];
      return longestEdge(current, corners) > MOST_COARSER * size ? [corners] : [];
    });
    if (!coarse.length) break;
    own = refineLocally(own, new Set(coarse));
  }
  for (let parts = 1; parts < fineness; parts *= 2) {
    const snapped = refineUniformly(own);
    // Thin layers along a curved edge may not bear being moved onto the surface.
    own = foldedAt(snapped) ? halvedFacets(own) : snapped;
  }
  return own;
}

/** In the place of the family's first. Its normals point outwards, and its tags are those of `mesh`. */
export function ownMeshOf(mesh: Mesh, family: Family, fineness: number, degree: number): Mesh {
  const own = (mesh.dimension === 2 ? inPlane : inSpace)(mesh, family, fineness);
  return degree > 2 ? elevated(own) : own;
}

/**
 * The family's mesh in the place of a copy, with its facets turned as those of their faces are. `isTurned` tells, by
 * facet, whether that swapped its first two corners.
 */
export function placedMesh(own: Mesh, { isometry, tags, piece }: Copy): { mesh: Mesh; isTurned: boolean[] } {
  const turned = (vector: Vec3): Vec3 => mapVector(isometry, vector);
  const isMirrored = determinant(isometry) < 0;
  const isTurned = own.facets.map(
    ({ tag }) => (own.faces[tags.get(tag)!].back === piece.region) === isMirrored,
  );
  const ripples = [...(own.ripples ?? [])].map(
    ([key, list]) =>
      [key, list.map((ripple) => ({ ...ripple, coefficients: ripple.coefficients.map(turned) }))] as const,
  );
  const mesh = {
    ...own,
    points: own.points.map((point) => mapPoint(isometry, point)),
    bulges: new Map([...own.bulges].map(([key, bulge]) => [key, turned(bulge)])),
    ripples: own.ripples && new Map(ripples),
    facets: own.facets.map(({ corners, tag }, k) => ({
      corners: isTurned[k] ? flipped(corners) : corners,
      tag: tags.get(tag)!,
    })),
  };
  return { mesh, isTurned };
}
