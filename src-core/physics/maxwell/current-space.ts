/**
 * The electric currents J = H × n on the boundaries of the regions with boundary elements, n pointing out of each. Two
 * such regions share one layer where H is continuous between them (Poggio and Miller 1973), and any other side has its
 * own. Kirchhoff's law holds for each region at each edge, but at the ground, where the current runs into its image.
 */
import { append, groupBy, lazy } from '../../algebra/collections';
import { nullSpace } from '../../algebra/null-space';
import { currentElement } from '../../boundary/currents';
import { GROUND, SIDES, type Mesh } from '../../mesh/mesh';
import { hasLayers, type MaxwellProblem } from './problem';
import {
  EDGE_SENSES,
  emptyNumbering,
  liesOnGround,
  type Numbering,
  type SurfaceSpace,
  type Triangle,
} from './surface-space';

/** A layer as a region sees it. */
export interface Panel {
  region: number;
  facet: number;
  layer: number;
  /** The region's current is the layer's times this. */
  sign: number;
  /** 1 if the triangle's normal points out of the region, −1 if into it, and 0 on a sheet within it. */
  outward: number;
  isShared: boolean;
}

export interface CurrentSpace extends SurfaceSpace {
  /** By layer. */
  panels: Panel[][];
}

function layersOf(problem: MaxwellProblem, { faces }: Mesh, triangles: readonly Triangle[]): Panel[][] {
  const layers: Panel[][] = [];
  triangles.forEach(({ tag, turn }, facet) => {
    const face = faces[tag];
    if (face.back === GROUND || face.front === GROUND) return;
    const isSheet = face.back === face.front;
    const sides = (isSheet ? SIDES.slice(1) : SIDES)
      .map((side) => ({ region: face[side], facet, outward: isSheet ? 0 : side === 'back' ? turn : -turn }))
      .filter(({ region }) => hasLayers(problem, region));
    if (sides.length === 2 && !problem.wallOn(face))
      layers.push(
        sides.map((side) => ({ ...side, layer: layers.length, sign: side.outward, isShared: true })),
      );
    else for (const side of sides) layers.push([{ ...side, layer: layers.length, sign: 1, isShared: false }]);
  });
  return layers;
}

/** A layer, with the place in it of an edge or a corner. */
type Place = readonly [layer: number, local: number];

export function currentSpace(
  problem: MaxwellProblem,
  mesh: Mesh,
  all: readonly Triangle[],
  order: number,
): CurrentSpace {
  const panels = layersOf(problem, mesh, all);
  const triangles = panels.map(([{ facet }]) => all[facet]);
  const [atEdge, atCorner] = [new Map<number, Place[]>(), new Map<number, Place[]>()];
  triangles.forEach(({ edges, corners }, layer) => {
    edges.forEach((edge, local) => append(atEdge, edge, [layer, local]));
    corners.forEach((corner, local) => append(atCorner, corner, [layer, local]));
  });
  /** The factors on these layers' functions with which no current is lost at the edges. */
  const balanced = (places: readonly Place[], edges: Iterable<number>): number[][] => {
    const equations = [...edges].flatMap((edge) => {
      if (liesOnGround(mesh, problem.scene.ground, edge)) return [];
      const flows = atEdge
        .get(edge)!
        .flatMap(([layer, local]) =>
          panels[layer].map(({ region, sign }) => ({ region, layer, flow: sign * EDGE_SENSES[local] })),
        );
      return [...groupBy(flows, ({ region }) => region).values()].map((own) =>
        places.map(([layer]) => own.find((other) => other.layer === layer)?.flow ?? 0),
      );
    });
    return nullSpace(equations, places.length);
  };
  const add = (to: Numbering, count: number, places: readonly Place[], offset: number, basis: number[][]) => {
    for (const factors of basis) {
      places.forEach(([layer, local], k) => {
        if (factors[k]) to.shares[layer * count + offset + local].push([to.size, factors[k]]);
      });
      to.size++;
    }
  };
  const { count, streams: streamCount } = currentElement(order);
  const currents = emptyNumbering(count * panels.length);
  const onEdges = [...atEdge].map(([edge, places]) => ({ places, basis: balanced(places, [edge]) }));
  for (const { places, basis } of onEdges)
    for (let rank = 0; rank < order; rank++) add(currents, count, places, 3 * rank, basis);
  for (const layer of panels.keys())
    for (let local = 3 * order; local < count; local++) add(currents, count, [[layer, local]], 0, [[1]]);
  const streams = lazy(() => {
    const numbering = emptyNumbering(streamCount * panels.length);
    for (const places of atCorner.values()) {
      // Edge k lies opposite corner 2 − k.
      const edges = places.flatMap(([layer, local]) =>
        triangles[layer].edges.filter((_, k) => k !== 2 - local),
      );
      add(numbering, streamCount, places, 0, balanced(places, new Set(edges)));
    }
    if (order > 1) for (const { places, basis } of onEdges) add(numbering, streamCount, places, 3, basis);
    return numbering;
  });
  return { ...currents, order, triangles, panels, streams };
}
