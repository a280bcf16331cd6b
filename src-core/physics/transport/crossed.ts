/** The faces that an output takes the flux through. */
import { SIDES, type Face, type Mesh } from '../../mesh/mesh';
import type { Selection } from '../../project/model';
import { isFixed, type ScalarProblem } from '../scalar/problem';
import { bodyIndex, facesBackground, selector } from '../selections';

/** Whether the conditions alone tell the flux through a face. */
export function isGivenOn(
  { wiring, regions }: Pick<ScalarProblem, 'wiring' | 'regions'>,
  face: Face,
): boolean {
  return !isFixed(wiring, face) && !SIDES.every((side) => regions.has(face[side]));
}

/** As for a condition, a solved body stands for what faces the background; one that is buried, for all its surface. */
export function facesOf(
  { model: { bodies }, regions }: ScalarProblem,
  mesh: Mesh,
  selection: Selection,
): boolean[] {
  const [body, all] = [bodyIndex(bodies, selection.body), mesh.faces.map(selector(bodies, [selection]))];
  const outer = mesh.faces.map((face, tag) => all[tag] && facesBackground(bodies, face, body));
  return selection.face === undefined && regions.has(body) && outer.includes(true) ? outer : all;
}

/** Where a region's balance gives only the sum of what passes chosen faces and others. */
export function partedVertices(problem: ScalarProblem, mesh: Mesh, on: readonly Selection[]): Set<number> {
  const chosen = on.map((selection) => ({
    body: bodyIndex(problem.model.bodies, selection.body),
    faces: facesOf(problem, mesh, selection),
  }));
  const parted = new Set<number>();
  for (const region of problem.regions.keys()) {
    const [within, beyond] = [new Set<number>(), new Set<number>()];
    for (const { corners, tag } of mesh.facets) {
      const face = mesh.faces[tag];
      if (face.onAxis || isGivenOn(problem, face) || SIDES.every((side) => face[side] !== region)) continue;
      const isChosen = chosen.some(
        ({ body, faces }) => faces[tag] && (body === region || !problem.regions.has(body)),
      );
      for (const corner of corners) (isChosen ? within : beyond).add(corner);
    }
    for (const vertex of within) if (beyond.has(vertex)) parted.add(vertex);
  }
  return parted;
}
