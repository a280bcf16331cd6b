import { Partition, remembered } from '../algebra/collections';
import { angleBetween } from '../geometry/vec3';
import { edgeEnds, type Geometry } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import type { Panel } from './panels';

export interface FluxSpace {
  degree: number;
  /** By panel, then node. */
  dofs: Int32Array;
  size: number;
}

const MAX_CREASE = 0.45;

/**
 * Constants on each panel, or linear functions that are continuous wherever the flux is: between two panels of one
 * `kind` that meet smoothly. That converges as fast as the discontinuous space, with a sixth of its unknowns.
 */
export function fluxSpace(
  geometry: Geometry,
  panels: readonly Panel[],
  degree: number,
  kindOf: (panel: Panel) => string,
): FluxSpace {
  if (degree === 0 || !panels.length)
    return { degree, dofs: Int32Array.from(panels.keys()), size: panels.length };
  const count = panels[0].corners.length;
  const nodes = new Partition(count * panels.length);
  for (const [key, meeting] of facetsByRidge(panels)) {
    if (meeting.length !== 2 || kindOf(panels[meeting[0]]) !== kindOf(panels[meeting[1]])) continue;
    const ends = edgeEnds(key);
    const [first, second] = meeting.map((index) => {
      const { corners } = panels[index];
      return new SimplexMap(geometry, corners).normal(
        corners.map((corner) => (ends.includes(corner) ? 1 / (count - 1) : 0)),
      );
    });
    if (angleBetween(first, second) > MAX_CREASE) continue;
    for (const end of ends)
      nodes.join(meeting.map((index) => count * index + panels[index].corners.indexOf(end)));
  }
  const numbers = new Map<number, number>();
  const dofs = Int32Array.from({ length: count * panels.length }, (_, node) =>
    remembered(numbers, nodes.find(node), () => numbers.size),
  );
  return { degree, dofs, size: numbers.size };
}
