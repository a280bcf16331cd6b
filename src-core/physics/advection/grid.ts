/** The tensor grid of finite differences, as a mesh of right triangles. Halving it gives such a grid again. */
import { bestBy, groupBy, range } from '../../algebra/collections';
import { boundsOf } from '../../geometry/bounds';
import { distance, midpoint, type Vec3 } from '../../geometry/vec3';
import { Locator } from '../../mesh/locate';
import { emptyMesh, flipped, type Mesh, type Simplex } from '../../mesh/mesh';
import { COINCIDENCE } from '../../meshing/scene';
import { fivePointScheme, type Scheme } from '../../volume/schemes';

/** Along each side of a square, where no size is given. */
const USUAL_INTERVALS = 8;

/** They pass through the `marks`, and are evenly spaced between those. */
function linesThrough(marks: readonly number[], spacing: number): number[] {
  const [first, ...rest] = marks.toSorted((a, b) => a - b);
  const lines = [first];
  for (const to of rest) {
    const from = lines.at(-1)!;
    const count = to - from < COINCIDENCE ? 0 : Math.ceil(((1 - 1e-9) * (to - from)) / spacing);
    for (const k of range(count)) lines.push(from + ((k + 1) / count) * (to - from));
  }
  return lines;
}

/** `drawn` is any mesh of the rectangle. Wherever two of its faces meet, the grid has a node. */
export function gridOver(drawn: Mesh, size: number): Mesh {
  const ends = drawn.facets.flatMap(({ corners, tag }) => corners.map((corner) => ({ corner, tag })));
  const { min, max } = boundsOf(drawn.points);
  const marks = [...groupBy(ends, ({ corner }) => corner)].flatMap(([corner, [a, b]]): Vec3[] =>
    a.tag === b.tag ? [] : [drawn.points[corner]],
  );
  const [width, height] = [max[0] - min[0], max[1] - min[1]];
  const [xs, ys] = [0, 1].map((axis) =>
    linesThrough(
      [min, max, ...marks].map((point) => point[axis]),
      Number.isFinite(size)
        ? size
        : Math.min(Math.sqrt(width * height) / USUAL_INTERVALS, (max[axis] - min[axis]) / 4),
    ),
  );
  const points = ys.flatMap((y) => xs.map((x): Vec3 => [x, y, 0]));
  const [columns, rows, [{ tag }]] = [xs.length - 1, ys.length - 1, drawn.cells];
  const node = (i: number, j: number): number => j * xs.length + i;
  const cells = range(rows).flatMap((j) =>
    range(columns).flatMap((i): Simplex[] => [
      { corners: [node(i, j), node(i + 1, j), node(i + 1, j + 1)], tag },
      { corners: [node(i, j), node(i + 1, j + 1), node(i, j + 1)], tag },
    ]),
  );
  // Anticlockwise, so that the rectangle is at their back.
  const rim = [
    ...range(columns).map((i) => [node(i, 0), node(i + 1, 0)]),
    ...range(rows).map((j) => [node(columns, j), node(columns, j + 1)]),
    ...range(columns).map((i) => [node(i + 1, rows), node(i, rows)]),
    ...range(rows).map((j) => [node(0, j + 1), node(0, j)]),
  ];
  const nearby = new Locator(drawn, drawn.facets);
  const facets = rim.map((corners): Simplex => {
    const face = drawn.facets[nearby.closest(midpoint(points[corners[0]], points[corners[1]]))!.index].tag;
    return { corners: drawn.faces[face].back === tag ? corners : flipped(corners), tag: face };
  });
  return { ...emptyMesh(2), points, cells, facets, faces: drawn.faces };
}

export function schemeOnGrid({ points, cells }: Mesh, cell: number): Scheme {
  const corners = cells[cell].corners.map((corner) => points[corner]);
  return fivePointScheme(bestBy(range(3), (k) => distance(corners[(k + 1) % 3], corners[(k + 2) % 3]))!);
}
