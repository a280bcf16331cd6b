import { dot, unit } from '../../geometry/vec3';
import { SimplexMap } from '../../mesh/simplex-map';
import type { Scaling } from '../../meshing/scene';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import type { BrokenFunction } from '../../spaces/broken-function';
import { nodePositions } from '../../spaces/lagrange';
import { applyCoefficient } from '../../volume/diffusion';
import type { FieldData } from './field';
import type { OutputContext } from './outputs/context';
import { metres } from './problem';
import { wholeModel } from './whole-model';

/** All that pictures and probes need later, as plain data. It is of the whole model, images included. */
export interface StoredSolution extends FieldData {
  scaling: Scaling;
  metresPerUnit: number;
  /** In C/m², on the facets: free charge on conductors, and polarisation charge between dielectrics. */
  surfaceCharge: BrokenFunction;
  /** By face. */
  conducting: boolean[];
}

function surfaceCharge({ problem, mesh, field }: OutputContext): BrokenFunction {
  const degree = Math.max(1, problem.method.order - 1);
  const positions = nodePositions(mesh.dimension, degree);
  const values = mesh.facets.flatMap(({ corners, tag }, facet) => {
    const [face, map, sides] = [mesh.faces[tag], new SimplexMap(mesh, corners), field.solvedSides(facet)];
    const isConductor = problem.wiring.terminalOf(face) !== undefined;
    return positions.map((at) =>
      (isConductor || sides.length === 2 ? sides : []).reduce((total, side) => {
        // A permittivity need not be defined beyond its body, so it is taken a little inside the facet.
        const coefficient = isConductor
          ? problem.regions
              .get(face[side])!
              .coefficient(map.at(at.map((weight) => 0.999 * weight + 0.001 / at.length)))
          : 1;
        const flux = dot(
          applyCoefficient(coefficient, field.onFacet(facet, side, at).gradient),
          unit(map.normal(at)),
        );
        return total + (side === 'back' ? flux : -flux);
      }, 0),
    );
  });
  return {
    degree,
    values: Float64Array.from(values, (flux) => (VACUUM_PERMITTIVITY * flux) / metres(problem)),
  };
}

export function storedSolution(context: OutputContext): StoredSolution {
  const { problem, field, mesh } = context;
  const plain = (simplices: typeof mesh.cells) => simplices.map(({ corners, tag }) => ({ corners, tag }));
  const kept = {
    ...field.data,
    mesh: { ...mesh, facets: plain(mesh.facets), cells: plain(mesh.cells) },
    scaling: problem.scene.scaling,
    metresPerUnit: problem.model.metresPerUnit,
    surfaceCharge: surfaceCharge(context),
    conducting: mesh.faces.map((face) => problem.wiring.terminalOf(face) !== undefined),
  };
  return wholeModel(kept, problem.scene.symmetry);
}
