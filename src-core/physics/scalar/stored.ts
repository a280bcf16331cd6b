import { range } from '../../algebra/collections';
import type { Bounds } from '../../geometry/bounds';
import { SimplexMap } from '../../mesh/simplex-map';
import type { Scaling } from '../../meshing/scene';
import { unlessRefused } from '../../project/errors';
import type { PassPicture } from '../../project/field-grid';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { nodePositions } from '../../spaces/lagrange';
import type { Series } from '../../time/recording';
import type { ScalarPhysicsName } from '../declarations';
import type { FieldData } from './field';
import type { OutputContext } from './outputs/context';
import { isFixed, metres } from './problem';
import { supplyOn } from './surface-data';
import { wholeModel } from './whole-model';

/** All that pictures and probes need later, as plain data. It is of the whole model, images included. */
export interface StoredSolution extends FieldData {
  /** Electrostatics if it is absent. */
  physics?: ScalarPhysicsName;
  scaling: Scaling;
  metresPerUnit: number;
  /**
   * The physics' surface field. In electrostatics it is in C/m²: free charge on conductors, and polarisation charge
   * between dielectrics. In transport and heat it is the flux that the facets supply.
   */
  surfaceCharge: BrokenFunction;
  /** Of what is drawn but not meshed, as coils are. */
  extent?: Bounds;
  /** Those of the accuracy loop. */
  passes?: PassPicture[];
  /** By face, whether its value is given. */
  conducting: boolean[];
  /** Of a model with species. The fields above are those of the first. */
  species?: { name: string; part: FieldPart }[];
  /** Of a transient study. The fields above are those of its last time; a frame's `part` lists each species' own. */
  series?: Series;
}

/** What differs between the species and the times of one solution. */
export type FieldPart = Pick<StoredSolution, 'potential' | 'surfaceCharge' | 'fluxes' | 'conducting'>;

function surfaceField({ problem, mesh, field }: OutputContext, factor: number): BrokenFunction {
  const { wiring, regions, method } = problem;
  const degree = Math.max(1, method.order - 1);
  const positions = nodePositions(mesh.dimension, degree);
  const values = mesh.facets.flatMap(({ corners, tag }, facet) => {
    const [face, map, sides] = [mesh.faces[tag], new SimplexMap(mesh, corners), field.solvedSides(facet)];
    const [isHeld, data] = [isFixed(wiring, face), wiring.dataOn?.(face)];
    return positions.map((at) => {
      if (!factor) return 0;
      // A coefficient need not be defined beyond its body, and a given flux may be infinite at a corner.
      const inside = at.map((weight) => 0.999 * weight + 0.001 / at.length);
      if (data && !isHeld) {
        const value = valueAt(field.data.potential.trace, facet, at);
        return unlessRefused(() => supplyOn(map, data, at, value)) ?? supplyOn(map, data, inside, value);
      }
      const point = map.at(inside);
      return (isHeld || sides.length === 2 ? sides : []).reduce((total, side) => {
        const { law, coefficient } = regions.get(face[side])!;
        const reading = law && field.onFacet(facet, side, at);
        const own =
          reading && Number.isFinite(reading.value)
            ? law.at(point, reading.value, Math.hypot(...reading.gradient)).coefficient
            : undefined;
        return total + field.inflowAt(facet, side, at, isHeld ? (own ?? coefficient(point)) : 1);
      }, 0);
    });
  });
  return { degree, values: Float64Array.from(values, (flux) => (factor * flux) / metres(problem)) };
}

/** At the cells' nodes, or rather a little inside, since a coefficient need not be defined beyond its body. */
function cellFluxes({ problem, mesh, field }: OutputContext): BrokenFunction[] {
  const degree = Math.min(2, problem.method.order);
  const places = nodePositions(mesh.dimension + 1, degree).map((at) =>
    at.map((weight) => 0.9999 * weight + 0.0001 / at.length),
  );
  const fluxes = mesh.cells.flatMap((_, index) =>
    places.map((weights) => field.inCell({ index, weights }).flux!),
  );
  return range(mesh.dimension).map((axis) => ({
    degree,
    values: Float64Array.from(fluxes, (flux) => flux[axis]),
  }));
}

/** With the physics' own values. */
function raisedBy(
  reference: number,
  { potential, applied, macroElements }: FieldData,
): Pick<FieldData, 'potential' | 'applied' | 'macroElements'> {
  const raised = (own: BrokenFunction): BrokenFunction => ({
    ...own,
    values: own.values.map((value) => value + reference),
  });
  const { trace, cells, sides } = potential;
  return {
    potential: {
      ...potential,
      trace: raised(trace),
      cells: raised(cells),
      sides: sides && { back: raised(sides.back), front: raised(sides.front) },
    },
    applied: { ...applied, offset: applied.offset + reference },
    macroElements: macroElements?.map((own) => ({ ...own, trace: own.trace.map(raised) })),
  };
}

export function storedSolution(context: OutputContext, surfaceFactor: number): StoredSolution {
  const { problem, field, mesh } = context;
  const plain = (simplices: typeof mesh.cells) => simplices.map(({ corners, tag }) => ({ corners, tag }));
  const kept = {
    ...field.data,
    ...(problem.wiring.reference && raisedBy(problem.wiring.reference, field.data)),
    fluxes: field.data.fluxes && { ...field.data.fluxes, cells: cellFluxes(context) },
    physics: problem.physics,
    mesh: { ...mesh, facets: plain(mesh.facets), cells: plain(mesh.cells) },
    scaling: problem.scene.scaling,
    extent: problem.scene.unmeshed,
    metresPerUnit: problem.model.metresPerUnit,
    surfaceCharge: surfaceField(context, surfaceFactor),
    conducting: mesh.faces.map((face) => isFixed(problem.wiring, face)),
  };
  return wholeModel(kept, problem.scene.symmetry);
}
