/** A plane through the solution, as a grid of triangles that are cut where regions meet. */
import { range, remembered } from '../../algebra/collections';
import { boundsOf, centerOf, extentOf } from '../../geometry/bounds';
import { AXES, midpoint, packPoints, step, type Vec3 } from '../../geometry/vec3';
import { edgeKey, GROUND, type Mesh } from '../../mesh/mesh';
import { toProject, toSolver } from '../../meshing/scene';
import type { FieldGrid } from '../../project/field-grid';
import { refinedTo } from './slice-refinement';
import { NUDGE, type PictureSource } from './source';
import type { SliceRequest } from './types';

/** Halvings of an edge that crosses from one region to another. */
const BISECTIONS = 5;
/** A slice through many waves is finer than was asked, by a factor of at most `MOST_SHARPENING`. */
const SQUARES_PER_WAVELENGTH = 10;
const MOST_SHARPENING = 2;
/** Where cells are small, a slice may have this many points for each square of a square grid. */
const MOST_POINTS_PER_SQUARE = 2.5;
/** Of one mesh, so many layouts are kept. */
const MOST_KEPT = 12;

function planeGrid(sampler: PictureSource, { axis: wanted, position, at, within, resolution }: SliceRequest) {
  const { mesh, scaling } = sampler.solution;
  const axis = mesh.dimension === 2 ? 2 : wanted;
  let bounds = within
    ? boundsOf([within.min, within.max].map((corner) => toSolver(scaling, corner)))
    : sampler.surroundings();
  if (mesh.revolved)
    bounds = boundsOf([bounds.min, bounds.max].map(([r, z]): Vec3 => [Math.max(0, r), z, 0]));
  const across = [(axis + 1) % 3, (axis + 2) % 3];
  const lengths = across.map((k) => extentOf(bounds)[k]);
  const longest = Math.max(...lengths);
  const perWave = (SQUARES_PER_WAVELENGTH * longest) / (sampler.wavelength ?? Infinity);
  const squares = Math.max(resolution, Math.min(MOST_SHARPENING * resolution, perWave));
  const [columns, rows] = lengths.map((length) => Math.max(8, Math.round((squares * length) / longest)));
  const bodies = sampler.bodies();
  const level =
    at === undefined
      ? bodies.min[axis] + position * extentOf(bodies)[axis]
      : (at - scaling.center[axis]) / scaling.size;
  const onPlane = step(centerOf(bounds), level - centerOf(bounds)[axis], AXES[axis]);
  const middle = step(onPlane, 1, mesh.dimension === 2 ? [NUDGE[0], NUDGE[1], -onPlane[2]] : NUDGE);
  const points = range(rows + 1).flatMap((j) =>
    range(columns + 1).map((i) =>
      step(
        step(middle, (i / columns - 0.5) * lengths[0], AXES[across[0]]),
        (j / rows - 0.5) * lengths[1],
        AXES[across[1]],
      ),
    ),
  );
  const triangles = range(rows * columns)
    .map((square) => square + Math.floor(square / columns))
    .flatMap((corner) => [
      [corner + columns + 2, corner, corner + 1],
      [corner, corner + columns + 2, corner + columns + 1],
    ]);
  const most = MOST_POINTS_PER_SQUARE * resolution ** 2;
  return {
    points,
    triangles: sampler.detailAt ? refinedTo(sampler.detailAt, points, triangles, most) : triangles,
  };
}

/** Each corner keeps the part of its triangle that reaches to the borders on its two edges. */
function cutAtBorders(sampler: PictureSource, points: Vec3[], regions: number[], triangles: number[][]) {
  const brackets = new Map<number, { ends: number[]; sides: Vec3[]; first: number }>();
  const border = (own: number, other: number): number => {
    const { ends, first } = remembered(brackets, edgeKey(own, other), () => ({
      ends: [own, other],
      sides: [points[own], points[other]],
      first: points.length + 2 * brackets.size,
    }));
    return first + ends.indexOf(own);
  };
  const parts = triangles.flatMap((corners) => {
    if (corners.every((corner) => regions[corner] === regions[corners[0]])) return [corners];
    const junction = new Set(corners.map((corner) => regions[corner])).size === 3;
    const pieces = range(3).flatMap((k) => {
      const [a, b, c] = range(3).map((turn) => corners[(k + turn) % 3]);
      if (regions[a] === regions[b])
        return [
          [a, b, border(b, c)],
          [a, border(b, c), border(a, c)],
        ];
      return regions[a] === regions[c] ? [] : [[a, border(a, b), border(a, c)]];
    });
    return junction ? [...pieces, corners.map((own, k) => border(own, corners[(k + 1) % 3]))] : pieces;
  });
  const all = [...brackets.values()];
  for (let round = 0; round < BISECTIONS && all.length; round++) {
    const middles = all.map(({ sides }) => midpoint(sides[0], sides[1]));
    sampler.regionsAt(middles).forEach((region, k) => {
      all[k].sides[region === regions[all[k].ends[0]] ? 0 : 1] = middles[k];
    });
  }
  // A third region may lie between the ends, so a side is read in the region where it really is.
  const read = all.flatMap(({ sides }) => sides);
  const found = read.length ? sampler.regionsAt(read) : [];
  return {
    triangles: parts,
    drawn: [...points, ...all.flatMap(({ sides: [a, b] }) => [midpoint(a, b), midpoint(a, b)])],
    read: [...points, ...read],
    regions: [...regions, ...found],
  };
}

type Layout = ReturnType<typeof cutAtBorders>;

/** By request, the last that was used at the end. */
const layouts = new WeakMap<Mesh, Map<string, Layout>>();

function layoutOf(sampler: PictureSource, request: SliceRequest): Layout {
  const laidOut = (): Layout => {
    const { points, triangles } = planeGrid(sampler, request);
    return cutAtBorders(sampler, points, sampler.regionsAt(points), triangles);
  };
  if (!sampler.sharesMesh) return laidOut();
  const kept = remembered(layouts, sampler.solution.mesh, () => new Map<string, Layout>());
  const key = JSON.stringify({ ...request, withField: undefined });
  const layout = kept.get(key) ?? laidOut();
  kept.delete(key);
  if (kept.set(key, layout).size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return layout;
}

export function sliceOf(sampler: PictureSource, request: SliceRequest): FieldGrid {
  const cut = layoutOf(sampler, request);
  const { fields, isKnown } = sampler.inRegions(cut.read, cut.regions, request.withField);
  const kept = cut.triangles.filter(
    (corners) =>
      corners.every((corner) => isKnown[corner]) && corners.some((corner) => cut.regions[corner] !== GROUND),
  );
  return {
    points: packPoints(cut.drawn.map((point) => toProject(sampler.solution.scaling, point))),
    pointsPerCell: 3,
    cells: Int32Array.from(kept.flat()),
    cellBody: Int32Array.from(kept, ([corner]) => Math.max(-1, cut.regions[corner])),
    fields,
  };
}
