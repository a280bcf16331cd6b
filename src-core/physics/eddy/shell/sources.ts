/** The sources' fields in the conductors' cells. */
import { remembered } from '../../../algebra/collections';
import { combination, dot, type Vec3 } from '../../../geometry/vec3';
import { edgeNode } from '../../../mesh/mesh';
import { shapeValues } from '../../../spaces/lagrange';
import { simplexRule } from '../../../spaces/quadrature';
import { edgePoints } from '../../../volume/edge-forms';
import { signalsOf } from '../model';
import { conducts } from '../problem';
import { unitPotential } from '../sources';
import { nodesOn } from '../space';
import type { Layout } from '../system';

/** Some fields at the quadrature points of these regions. Windings are costly, so each is interpolated by quadratics. */
export function* interpolatedIn(
  { mesh, numbers: { cells } }: Layout,
  counts: (region: number) => boolean,
  fields: readonly ((point: Vec3) => Vec3)[],
) {
  const known = fields.map(() => new Map<number, Vec3>());
  // At the points of `edgePoints`.
  const shapes = simplexRule(4, 2).map(({ at }) => shapeValues(2, at));
  for (const [cell, { tag }] of mesh.cells.entries()) {
    if (!counts(tag)) continue;
    const nodes = nodesOn(cells.corners[cell], 2);
    const atNodes = fields.map((field, k) =>
      nodes.map((node) => remembered(known[k], node, () => field(edgeNode(mesh, node)))),
    );
    let point = 0;
    for (const at of edgePoints(mesh, cells, [cell])) {
      const weights = shapes[point++];
      yield { at, values: atNodes.map((own) => combination(own, weights)) };
    }
  }
}

/**
 * By drive and edge function: ∫ hₛ · v over the conductors, less ∮ hₛ · n φ for a v that is ∇φ on their surface. With
 * hₛ = curl A that is ∫ A · curl v, in which no error of quadrature can leave a net flux.
 */
export function sourceMoments(layout: Layout): Float64Array[] {
  const { problem, numbers } = layout;
  const sources = problem.sources.map(({ source }) => source);
  const moments = signalsOf(problem.model.physics).map(() => new Float64Array(numbers.size));
  const potentials = sources.map((source) => (point: Vec3) => unitPotential(source, point, false));
  for (const { at, values } of interpolatedIn(layout, (region) => conducts(problem, region), potentials))
    sources.forEach(({ drive, strength }, k) => {
      const [x, y, z] = at.frames.curls.map((axis) => strength * at.weight * dot(axis, values[k]));
      at.shapes.curls.forEach(
        (curl, own, { length }) =>
          (moments[drive][numbers.cells.dofs[at.element * length + own]] +=
            x * curl[0] + y * curl[1] + z * curl[2]),
      );
    });
  return moments;
}
