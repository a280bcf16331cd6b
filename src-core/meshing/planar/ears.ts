import { dot, unit } from '../../geometry/vec3';
import { edgeKey, type Mesh } from '../../mesh/mesh';
import { splitEdges } from '../../mesh/refine';
import { SimplexMap } from '../../mesh/simplex-map';
import { Subdivision } from '../../mesh/subdivision';

/** Of 155°. */
const FLAT_COSINE = -0.9;

/**
 * Cuts each triangle that has two sides on one smooth curve. Its Jacobian vanishes where they meet, which spoils
 * gradients there, and halving would hand that corner down for ever.
 */
export function withoutEars(mesh: Mesh): Mesh {
  const walls = new Set(mesh.facets.map(({ corners }) => edgeKey(corners[0], corners[1])));
  const bases = mesh.cells.flatMap(({ corners }) =>
    corners.flatMap((tip) => {
      const ends = corners.filter((corner) => corner !== tip);
      const base = edgeKey(ends[0], ends[1]);
      if (walls.has(base) || !ends.every((end) => walls.has(edgeKey(tip, end)))) return [];
      const [first, second] = ends.map((end) => unit(new SimplexMap(mesh, [tip, end]).tangents([1, 0])[0]));
      return dot(first, second) < FLAT_COSINE ? [base] : [];
    }),
  );
  return bases.length ? splitEdges(mesh, new Set(bases), new Subdivision(mesh, true)) : mesh;
}
