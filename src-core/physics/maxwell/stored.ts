/** A solution as plain data. */
import { complexZeros, type ComplexVector } from '../../algebra/complex';
import type { Triplets } from '../../algebra/triplets';
import type { Plane } from '../../project/model';
import type { WavePolyhedra } from '../polyhedral/waves';
import { cellFields } from './cells';
import type { Incident } from './incident';
import { addMapped } from './phasors';
import type { MaxwellProblem, Wall } from './problem';
import type { Spaces } from './spaces';
import type { State } from './system';

/** The currents on the boundary of a region with boundary elements. */
export interface RegionCurrents {
  region: number;
  incident: Incident;
  ground?: Plane;
  /** By panel; `outward` is that of a `Panel`. */
  facets: Int32Array;
  outward: Int32Array;
  /** By panel and local function. The magnetic current is empty if it is zero. */
  electric: ComplexVector;
  magnetic: ComplexVector;
}

export interface MaxwellData {
  order: number;
  /** The background's, in Ω. */
  impedance: number;
  /** Of the plane wave and all dipoles, in the background. */
  incident: Incident;
  /** By face. */
  walls: (Wall['type'] | 'none')[];
  regions: RegionCurrents[];
  cells: ReturnType<typeof cellFields>;
  polyhedra?: WavePolyhedra;
}

export function storedData(
  problem: MaxwellProblem,
  { mesh, boundaries, edges }: Spaces,
  { currents, fields }: State,
  impedance: number,
  incident: Incident,
): MaxwellData {
  const regions = boundaries.map((boundary): RegionCurrents => {
    const { region, ground, panels, size, dofs, signs, toElectric, toMagnetic } = boundary;
    const byPanel = (map: Triplets, unknowns: ComplexVector): ComplexVector => {
      const own = addMapped(size, map, unknowns);
      const [re, im] = [own.re, own.im].map((part) =>
        Float64Array.from(dofs, (dof, k) => signs[k] * part[dof]),
      );
      return { re, im };
    };
    return {
      region,
      incident: boundary.incident,
      ground,
      facets: Int32Array.from(panels, ({ facet }) => facet),
      outward: Int32Array.from(panels, ({ outward }) => outward),
      electric: byPanel(toElectric, currents),
      magnetic: toMagnetic.count ? byPanel(toMagnetic, fields) : complexZeros(0),
    };
  });
  return {
    order: edges.order,
    impedance,
    incident,
    walls: mesh.faces.map((face) => problem.wallOn(face)?.type ?? 'none'),
    regions,
    cells: cellFields(problem, mesh, edges, fields),
  };
}

export function withoutPlaneWave(data: MaxwellData): MaxwellData {
  return {
    ...data,
    incident: { ...data.incident, waves: [] },
    regions: data.regions.map((own) => ({ ...own, incident: { ...own.incident, waves: [] } })),
  };
}
