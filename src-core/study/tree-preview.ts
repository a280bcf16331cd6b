/** A tree as drawn: the meshed generations as tubes, and some of the others as lines. */
import { boundsOf } from '../geometry/bounds';
import { branchesOf, treeOf, tubesOf } from '../geometry/tree';
import { packPoints } from '../geometry/vec3';
import { TREE_FACES } from '../physics/tree/model';
import type { Drawing } from '../project/model';
import { wallsOf } from './pictures/tubes';
import type { Preview } from './results';

/** The lines go on for so many generations, or until there are so many of them. */
const [MOST_GENERATIONS, MOST_LINES] = [4, 1500];

export function previewTree({ space, lengthUnit, bodies: [body] }: Drawing): Preview {
  const tree = treeOf(body);
  const fitting = Math.floor(Math.log(MOST_LINES) / Math.log(tree.children.length));
  const branches = branchesOf(
    tree,
    Math.max(tree.depth + 1, Math.min(fitting, tree.depth + MOST_GENERATIONS)),
  );
  const tubes = tubesOf(tree, branches);
  const meshed = tubes.filter((_, k) => branches[k].generation <= tree.depth);
  const { points, normals, triangles } = wallsOf(
    meshed,
    meshed.map(() => 1),
  );
  const lines = tubes.slice(meshed.length).flatMap(({ from, to }) => [from, to]);
  const corners = triangles.flatMap((triangle) => triangle.corners);
  const faceOf = triangles.map(({ branch, closes = -1 }) =>
    closes === 1 && branches[branch].generation < tree.depth ? -1 : closes,
  );
  return {
    space,
    lengthUnit,
    bounds: boundsOf([...points, ...lines]),
    bodies: [
      {
        name: body.name,
        faces: TREE_FACES,
        triangles: packPoints(corners.map((corner) => points[corner])),
        normals: packPoints(corners.map((corner) => normals[corner])),
        lines: packPoints(lines),
        faceOf: Int32Array.from(faceOf),
        faceParts: TREE_FACES.map((_, face) => [face]),
      },
    ],
    symmetryPlanes: [],
    imports: [],
  };
}
