/** Picking cells, vertices and edges of the mesh. */
import { bestBy } from '../../../src-core/algebra/collections';
import { closestOnSegment, distanceToSegment } from '../../../src-core/geometry/proximity';
import { distance, dot, lerp, sub, type Vec3 } from '../../../src-core/geometry/vec3';
import { formatShort } from '../../../src-core/project/format-number';
import type { MeshPreview } from '../../../src-core/study/mesh-types';
import { projectOf, useApp } from '../../document/store';
import { useView } from '../../viewport/current';
import { fromScene } from '../../viewport/frame';
import type { Pointer, Spot } from '../../viewport/pointer';
import { addPointSize, flipEdge } from './actions';
import {
  centroidOf,
  cornersOfCell,
  flooded,
  isCutAway,
  longestEdgeOf,
  normalOf,
  vertexOf,
  wholeCells,
  type MeshSelection,
} from './selection';

const REACH_POINTS = 5;

type Kind = MeshSelection['kind'];

function cellAt(
  mesh: MeshPreview,
  { stage, x, y }: Spot,
): { kind: Kind; index: number; point: Vec3 } | undefined {
  if (mesh.facets.pointsPerCell === 2) {
    const target = stage.onPlane(x, y);
    const footOn = (facet: number): Vec3 => {
      const [from, to] = cornersOfCell(mesh.facets, facet).map((corner) => vertexOf(mesh, corner));
      return lerp(from, to, closestOnSegment(target, from, to));
    };
    const index = bestBy(mesh.facets.body.keys(), (facet) => -distance(footOn(facet), target));
    if (index !== undefined && distance(footOn(index), target) <= REACH_POINTS * stage.pixel)
      return { kind: 'facets', index, point: footOn(index) };
  }
  const hit = stage.hitsAt(x, y).find(({ object }) => object.userData.pick.chosen);
  if (!hit) return undefined;
  const { kind, chosen, trianglesEach } = hit.object.userData.pick as {
    kind: Kind;
    chosen: number[];
    trianglesEach: number;
  };
  return {
    kind,
    index: chosen[Math.floor(hit.faceIndex! / trianglesEach)],
    point: fromScene(stage.frame, hit.point),
  };
}

/** With `adds`, they join the selection; or leave it, if all are in it. */
function choose(kind: Kind, cells: readonly number[], adds: boolean): void {
  const before = useApp.getState().meshSelection;
  const chosen = new Set(adds && before?.kind === kind && before.vertex === undefined ? before.indices : []);
  const areIn = cells.every((cell) => chosen.has(cell));
  for (const cell of cells) void (areIn ? chosen.delete(cell) : chosen.add(cell));
  useApp.setState({ meshSelection: chosen.size ? { kind, indices: [...chosen] } : undefined });
}

export const meshPointer: Pointer = {
  hover(spot) {
    const mesh = useApp.getState().mesh?.preview;
    const cell = mesh && cellAt(mesh, spot);
    if (!cell) return useView.setState({ hover: undefined });
    const simplices = mesh[cell.kind];
    const lines = [
      `${projectOf().bodies[simplices.body[cell.index]]?.name ?? 'Background'}, longest edge ${formatShort(longestEdgeOf(mesh, simplices, cell.index), 3)}`,
      ...(simplices.pointsPerCell > 2 ? [`Quality ${simplices.quality[cell.index].toFixed(2)}`] : []),
    ];
    useView.setState({ hover: { x: spot.x, y: spot.y, point: cell.point, lines } });
  },
  click(spot) {
    const { mesh: { preview: mesh } = {}, tool, floodDegrees } = useApp.getState();
    const cell = mesh && cellAt(mesh, spot);
    if (!cell) return spot.adds || useApp.setState({ meshSelection: undefined });
    const { kind, index, point } = cell;
    const corners = cornersOfCell(mesh[kind], index);
    if (tool === 'size') return addPointSize(point, longestEdgeOf(mesh, mesh[kind], index));
    if (tool === 'vertex') {
      const vertex = bestBy(corners, (corner) => -distance(vertexOf(mesh, corner), point));
      return useApp.setState({ meshSelection: { kind, indices: [index], vertex } });
    }
    if (tool === 'flip' && kind === 'facets') {
      const edges = corners.map((corner, k): [number, number] => [corner, corners.at(k - 1)!]);
      return flipEdge(
        index,
        bestBy(edges, ([a, b]) => -distanceToSegment(point, vertexOf(mesh, a), vertexOf(mesh, b)))!,
      );
    }
    const reached = tool === 'flood' ? flooded(mesh, kind, index, floodDegrees) : [index];
    return choose(kind, kind === 'cells' ? wholeCells(mesh, reached) : reached, spot.adds);
  },
  /** In space, the triangles that face the eye; with Alt, those behind too. In the plane, the cells; with Alt or without cells, the segments. */
  box(from, to) {
    const [{ stage }, mesh, { bodies, figure }] = [from, useApp.getState().mesh?.preview, projectOf()];
    if (!mesh) return;
    const isPlanar = mesh.facets.pointsPerCell === 2;
    const kind = isPlanar && mesh.cells.body.length && !to.isFree ? 'cells' : 'facets';
    const { direction, orthographic } = stage.rig.pose;
    const eye = fromScene(stage.frame, stage.rig.camera.position);
    const isInBox = (cell: number): boolean => {
      const [middle, body] = [centroidOf(mesh, mesh[kind], cell), mesh[kind].body[cell]];
      const [x, y] = stage.toScreen(middle);
      if (
        (x - from.x) * (x - to.x) > 0 ||
        (y - from.y) * (y - to.y) > 0 ||
        figure?.hidden?.includes(bodies[body]?.name)
      )
        return false;
      if (isPlanar) return true;
      const isFacing = dot(normalOf(mesh, cell), orthographic ? direction.toArray() : sub(eye, middle)) > 0;
      return body >= 0 && (isFacing || to.isFree) && !(figure?.clip && isCutAway(middle, figure.clip));
    };
    choose(kind, [...mesh[kind].body.keys()].filter(isInBox), to.adds);
  },
};
