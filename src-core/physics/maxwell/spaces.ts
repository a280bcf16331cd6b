import { PolyhedralCells } from '../../boundary/polyhedra/cells';
import type { Mesh } from '../../mesh/mesh';
import { boundariesOf, type Boundary } from './boundary';
import { currentSpace, type CurrentSpace } from './current-space';
import { edgeSpace, type EdgeSpace } from './edge-space';
import type { MaxwellProblem } from './problem';
import { trianglesOf, type Triangle } from './surface-space';

/** The unknowns on one mesh. */
export interface Spaces {
  mesh: Mesh;
  /** By facet. */
  triangles: Triangle[];
  currents: CurrentSpace;
  edges: EdgeSpace;
  boundaries: Boundary[];
  polyhedra?: PolyhedralCells;
}

export function spacesOf(problem: MaxwellProblem, mesh: Mesh, order: number, polygons?: Int32Array): Spaces {
  const triangles = trianglesOf(mesh, order);
  const [currents, edges] = [
    currentSpace(problem, mesh, triangles, order),
    edgeSpace(problem, mesh, triangles, order),
  ];
  return {
    mesh,
    triangles,
    currents,
    edges,
    boundaries: boundariesOf(problem, mesh, currents, edges),
    polyhedra: polygons && new PolyhedralCells(mesh, polygons),
  };
}
