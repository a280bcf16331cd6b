import { Partition } from '../algebra/collections';
import { indicesFrom } from '../algebra/vectors';
import { angleBetween } from '../geometry/vec3';
import { edgeEnds, type Geometry } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import { nodeCount } from '../spaces/lagrange';
import { NodeNumbers, renumbered } from '../spaces/nodal-space';
import type { Panel } from './panels';
import type { SurfaceSpace } from './surface-integrals';

const MAX_CREASE = 0.45;

function meetSmoothly(geometry: Geometry, pair: readonly Panel[], ends: readonly number[]): boolean {
  const [first, second] = pair.map(({ corners }) =>
    new SimplexMap(geometry, corners).normal(
      corners.map((corner) => (ends.includes(corner) ? 1 / (corners.length - 1) : 0)),
    ),
  );
  return angleBetween(first, second) <= MAX_CREASE;
}

/** The ridges at which the flux is continuous, each with its two panels. */
function* smoothJoints(geometry: Geometry, panels: readonly Panel[], kindOf: (panel: Panel) => string) {
  for (const [key, meeting] of facetsByRidge(panels)) {
    const [pair, ends] = [meeting.map((index) => panels[index]), edgeEnds(key)];
    if (pair.length === 2 && kindOf(pair[0]) === kindOf(pair[1]) && meetSmoothly(geometry, pair, ends))
      yield { meeting, ends };
  }
}

/**
 * Constants on each panel, or polynomials that are continuous wherever the flux is: between two panels of one `kind`
 * that meet smoothly. That converges as fast as the discontinuous space, with a sixth of its unknowns at degree 1.
 */
export function fluxSpace(
  geometry: Geometry,
  panels: readonly Panel[],
  degree: number,
  kindOf: (panel: Panel) => string,
): SurfaceSpace {
  if (degree === 0 || !panels.length)
    return { degree, dofs: indicesFrom(0, panels.length), size: panels.length };
  const numbers = new NodeNumbers(degree, geometry.points.length).of(panels);
  const count = numbers.length / panels.length;
  const nodes = new Partition(numbers.length);
  for (const { meeting } of smoothJoints(geometry, panels, kindOf)) {
    const [first, second] = meeting.map((index) => count * index);
    for (let node = first; node < first + count; node++)
      for (let twin = second; twin < second + count; twin++)
        if (numbers[node] === numbers[twin]) nodes.join([node, twin]);
  }
  const { local, originals } = renumbered(numbers.map((_, node) => nodes.find(node)));
  return { degree, dofs: local, size: originals.length };
}

export function discontinuousSpace(
  dimension: number,
  panels: readonly Panel[],
  degree: number,
): SurfaceSpace {
  const size = panels.length * nodeCount(dimension, degree);
  return { degree, dofs: indicesFrom(0, size), size };
}

/** On segments that were halved: constants from one midpoint to the next, cut at corners and where the kind changes. */
export function dualSpace(
  geometry: Geometry,
  panels: readonly Panel[],
  isMidpoint: (vertex: number) => boolean,
  kindOf: (panel: Panel) => string,
): SurfaceSpace {
  const cells = new Partition(panels.length);
  for (const { meeting, ends } of smoothJoints(geometry, panels, kindOf))
    if (!isMidpoint(ends[0])) cells.join(meeting);
  const { local, originals } = renumbered(indicesFrom(0, panels.length).map((panel) => cells.find(panel)));
  return { degree: 0, dofs: local, size: originals.length };
}
