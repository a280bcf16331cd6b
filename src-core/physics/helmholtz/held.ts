import { append } from '../../algebra/collections';
import { plus, times, type Complex } from '../../algebra/complex';
import { heightOver } from '../../geometry/mirrors';
import { unit } from '../../geometry/vec3';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { COINCIDENCE } from '../../meshing/scene';
import { nodePositions } from '../../spaces/lagrange';
import type { Nodes } from './nodes';
import type { HelmholtzProblem } from './problem';

export interface Held {
  /** By node. Where faces disagree, their mean. */
  values: Map<number, Complex>;
  /** The nodes in a ground plane about which u is odd. */
  grounded: Set<number>;
}

export function heldNodes(
  { wallOn, scene, groundSign }: HelmholtzProblem,
  mesh: Mesh,
  { degree, sides }: Nodes,
): Held {
  const [walls, positions] = [mesh.faces.map((face) => wallOn(face)), nodePositions(mesh.dimension, degree)];
  const [given, grounded] = [new Map<number, Complex[]>(), new Set<number>()];
  const ground = groundSign < 0 ? scene.ground : undefined;
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const held = walls[tag]?.held;
    if (!held && !ground) return;
    const map = new SimplexMap(mesh, corners);
    positions.forEach((at, k) => {
      for (const node of SIDES.map((side) => sides[side][facet * positions.length + k]).filter(
        (own) => own >= 0,
      )) {
        if (ground && heightOver(ground, map.at(at)) < COINCIDENCE) grounded.add(node);
        if (held) append(given, node, held(map.at(at), unit(map.normal(at))));
      }
    });
  });
  for (const node of grounded) given.set(node, [[0, 0]]);
  return {
    values: new Map([...given].map(([node, all]) => [node, times(all.reduce(plus), 1 / all.length)])),
    grounded,
  };
}
