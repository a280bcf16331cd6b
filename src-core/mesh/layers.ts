/**
 * Geometric layers towards singular edges. They are thin across an edge and long along it, so they
 * resolve a singularity with far fewer elements than isotropic refinement (von Petersdorff and Stephan 1990).
 */
import { append, groupBy, largest, Partition, range, remembered, smallest } from '../algebra/collections';
import { distanceToSegment } from '../geometry/proximity';
import { angleBetween, distance, sub } from '../geometry/vec3';
import { edgeEnds, edgeKey, edgesOf, type Mesh } from './mesh';
import { splitEdges } from './refine';
import { Subdivision } from './subdivision';

export interface GradedRidge {
  /** An edge's. */
  key: number;
  layers: number;
}

interface Ridge extends GradedRidge {
  colour: number;
}

const SMOOTH_TURN = 0.9;
/** Thinner layers cost more quadrature than they gain. */
const MAX_ASPECT = 3000;
const MIN_THICKNESS = 1e-10;

function allEdges(mesh: Mesh): Set<number> {
  return new Set([...mesh.facets, ...mesh.cells].flatMap(({ corners }) => edgesOf(corners)));
}

function byVertex<Item extends GradedRidge>(ridges: readonly Item[]): Map<number, Item[]> {
  const at = new Map<number, Item[]>();
  for (const ridge of ridges) for (const end of edgeEnds(ridge.key)) append(at, end, ridge);
  return at;
}

/** Joins ridges into smooth curves, and colours these so that no edge joins two of one colour. */
function coloured(mesh: Mesh, ridges: readonly GradedRidge[]): Ridge[] {
  const at = byVertex(ridges.map((ridge, index) => ({ ...ridge, index })));
  const curves = new Partition(ridges.length);
  for (const [vertex, meeting] of at) {
    if (meeting.length !== 2) continue;
    const [before, after] = meeting.map(
      ({ key }) => mesh.points[edgeEnds(key).find((end) => end !== vertex)!],
    );
    const here = mesh.points[vertex];
    if (angleBetween(sub(here, before), sub(after, here)) < SMOOTH_TURN)
      curves.join(meeting.map(({ index }) => index));
  }
  const rivals = new Map<number, number[]>();
  for (const key of allEdges(mesh)) {
    const met = edgeEnds(key).flatMap((end) => at.get(end)?.map(({ index }) => curves.find(index)) ?? []);
    for (const curve of met) for (const other of met) if (other !== curve) append(rivals, curve, other);
  }
  const colours = new Map<number, number>();
  return [...groupBy(ridges.keys(), (index) => curves.find(index))].flatMap(([curve, members]) => {
    const taken = new Set(rivals.get(curve)?.map((other) => colours.get(other)));
    const colour = range(taken.size + 1).find((candidate) => !taken.has(candidate))!;
    colours.set(curve, colour);
    return members.map((index) => ({ ...ridges[index], colour }));
  });
}

/** For each vertex next to a ridge, where the layers cut the edges that lead to it, from the ridge outwards. */
function cutsTowards(mesh: Mesh, at: Map<number, Ridge[]>, ratio: number): Map<number, number[]> {
  const feet = new Map<number, number[]>();
  for (const [a, b] of [...allEdges(mesh)].map(edgeEnds)) {
    if (at.has(a) !== at.has(b)) append(feet, at.has(a) ? b : a, at.has(a) ? a : b);
  }
  const heights = new Map<number, number>();
  const reach = new Map<number, number>();
  for (const [vertex, own] of feet) {
    const ends = own.flatMap((foot) =>
      at.get(foot)!.map(({ key }) => edgeEnds(key).map((end) => mesh.points[end])),
    );
    const height = smallest(ends.map(([from, to]) => distanceToSegment(mesh.points[vertex], from, to)));
    heights.set(vertex, height);
    for (const foot of own) reach.set(foot, Math.max(reach.get(foot) ?? 0, height));
  }
  const cutsOf = (vertex: number, own: number[]): number[] => {
    const ridges = own.flatMap((foot) => at.get(foot)!);
    const [layers, scale] = [
      largest(ridges.map((ridge) => ridge.layers)),
      largest(own.map((foot) => reach.get(foot)!)),
    ];
    const length = largest(
      ridges.map(({ key }) => distance(mesh.points[edgeEnds(key)[0]], mesh.points[edgeEnds(key)[1]])),
    );
    const thicknesses = range(layers).map((k) => scale * ratio ** (layers - k));
    return thicknesses
      .filter((thickness) => thickness > Math.max(length / MAX_ASPECT, MIN_THICKNESS))
      .map((thickness) => thickness / heights.get(vertex)!)
      .filter((t) => t < 0.6);
  };
  return new Map([...feet].map(([vertex, own]) => [vertex, cutsOf(vertex, own)]));
}

const walks = new Map<string, number[][][]>();

/** The monotone walks through a grid of these extents: the staircase triangulation of a product of simplices. */
export function staircases(extents: number[]): number[][][] {
  return remembered(walks, extents.join(), () => {
    if (extents.every((extent) => extent === 0)) return [[extents]];
    const lastSteps = [...extents.keys()].filter((axis) => extents[axis] > 0);
    return lastSteps.flatMap((axis) =>
      staircases(extents.with(axis, extents[axis] - 1)).map((walk) => [...walk, extents]),
    );
  });
}

/** The parts that the edge's new vertices cut a ridge into. */
function cutRidge(ridge: Ridge, chain: number[]): Ridge[] {
  return chain.slice(1).map((to, k) => ({ ...ridge, key: edgeKey(chain[k], to) }));
}

function addColour(start: Mesh, all: Ridge[], colour: number, ratio: number): [Mesh, Ridge[]] {
  const own = all.filter((ridge) => ridge.colour === colour);
  const [at, keys] = [byVertex(own), new Set(own.map(({ key }) => key))];
  const chords = new Set(
    [...allEdges(start)].filter((key) => !keys.has(key) && edgeEnds(key).every((end) => at.has(end))),
  );
  const halving = new Subdivision(start, false);
  const mesh = chords.size ? splitEdges(start, chords, halving) : start;
  const others = all
    .filter((ridge) => ridge.colour !== colour)
    .flatMap((ridge) => {
      const [a, b] = edgeEnds(ridge.key);
      return chords.has(ridge.key) ? cutRidge(ridge, [a, halving.vertexOn(a, b), b]) : [ridge];
    });

  const cuts = cutsTowards(mesh, at, ratio);
  const subdivision = new Subdivision(mesh, false);
  const vertexAt = (foot: number, top: number, level: number): number => {
    const t = cuts.get(top)![level - 1];
    return level === 0 ? foot : t === undefined ? top : subdivision.vertexOn(foot, top, t);
  };
  const ridges = others.flatMap((ridge) => {
    const [foot, top] = edgeEnds(ridge.key).sort((a, b) => Number(at.has(b)) - Number(at.has(a)));
    if (!at.has(foot) || at.has(top)) return [ridge];
    return cutRidge(
      ridge,
      range(cuts.get(top)!.length + 2).map((level) => vertexAt(foot, top, level)),
    );
  });
  // Between two levels lies (corners on the ridge) × (other corners) × (an interval), collapsed at both ends.
  const layered = subdivision.finish((corners) => {
    const sorted = corners.toSorted((a, b) => a - b);
    const [feet, tops] = [
      sorted.filter((corner) => at.has(corner)),
      sorted.filter((corner) => !at.has(corner)),
    ];
    if (!feet.length || !tops.length) return [corners];
    return range(largest(tops.map((top) => cuts.get(top)!.length)) + 1)
      .flatMap((level) =>
        staircases([feet.length - 1, tops.length - 1, 1]).map((walk) =>
          walk.map(([i, j, up]) => vertexAt(feet[i], tops[j], level + up)),
        ),
      )
      .filter((child) => new Set(child).size === child.length);
  });
  return [layered, ridges];
}

/** Each layer is `ratio` times as far from its ridge as the one before. Also returns the vertices on the ridges. */
export function addLayers(
  start: Mesh,
  graded: readonly GradedRidge[],
  ratio: number,
): { mesh: Mesh; singular: Set<number> } {
  let [mesh, ridges] = [start, graded.length ? coloured(start, graded) : []];
  const singular = new Set<number>();
  while (ridges.length) {
    const { colour } = ridges[0];
    for (const ridge of ridges)
      if (ridge.colour === colour) edgeEnds(ridge.key).forEach((end) => singular.add(end));
    [mesh, ridges] = addColour(mesh, ridges, colour, ratio);
  }
  return { mesh, singular };
}
