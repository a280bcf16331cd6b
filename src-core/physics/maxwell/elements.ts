/** The fields that a solution's own functions give, in its cells and on its panels. */
import { lazy } from '../../algebra/collections';
import { over, times, type ComplexVector } from '../../algebra/complex';
import { currentElement, currentOf } from '../../boundary/currents';
import { cross, norm, scale, type Vec3 } from '../../geometry/vec3';
import { sidesOf, simplexKey, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { ascending, edgeShapes } from '../../spaces/nedelec';
import { mappedShapes } from './cells';
import {
  added,
  along,
  combined,
  crossed,
  multiplied,
  NO_FIELD,
  phasorFrom,
  type Fields,
  type Phasor,
} from './phasors';
import type { MaxwellData, RegionCurrents } from './stored';

/** The coordinates of a place on some corners, among others that include them. */
const among = (corners: readonly number[], own: readonly number[], at: Barycentric): number[] =>
  corners.map((corner) => at[own.indexOf(corner)] ?? 0);

export class ElementFields {
  /** By facet and region. */
  private readonly panels = lazy(
    () =>
      new Map(
        this.data.regions.map((own) => [
          own.region,
          { own, places: new Map([...own.facets].map((facet, k) => [facet, k])) },
        ]),
      ),
  );
  private readonly cells = lazy(() => {
    const { cells, facets } = this.mesh;
    const byKey = new Map(facets.map(({ corners }): [string, number[]] => [simplexKey(corners), []]));
    cells.forEach(({ corners }, cell) =>
      sidesOf(corners).forEach((side) => byKey.get(simplexKey(side))?.push(cell)),
    );
    return byKey;
  });

  constructor(
    private readonly mesh: Mesh,
    private readonly data: MaxwellData,
  ) {}

  inCell(cell: number, weights: Barycentric): Fields {
    const [{ corners: given }, { order, cells }] = [this.mesh.cells[cell], this.data];
    const corners = ascending(given);
    const at = among(corners, given, weights);
    const { values } = mappedShapes(new SimplexMap(this.mesh, corners), at, edgeShapes(order, at));
    return {
      electric: combined(values, cells.electric, cell * values.length),
      magnetic: at
        .map((weight, k) => multiplied(phasorFrom(cells.magnetic, 12 * cell + 3 * k), [weight, 0]))
        .reduce(added),
    };
  }

  /** From a side that has cells. */
  besideFacet(facet: number, side: Side, weights: Barycentric): Fields {
    const { facets, faces, cells, points } = this.mesh;
    const { corners, tag } = facets[facet];
    const own = this.cells()
      .get(simplexKey(corners))!
      .filter((cell) => cells[cell].tag === faces[tag][side]);
    const isOnSide = (cell: number): boolean => {
      const apex = cells[cell].corners.find((corner) => !corners.includes(corner))!;
      const straight = new SimplexMap({ points, bulges: new Map() }, [...corners, apex]);
      return straight.differential([1, 0, 0, 0]).jacobian > 0 === (side === 'front');
    };
    const cell = own.length > 1 ? own.find(isOnSide)! : own[0];
    return this.inCell(cell, among(cells[cell].corners, corners, weights));
  }

  /**
   * With ν the unit normal into the side: E = ν × M + ν div J/ikε and H = J × ν + ν div M/ikμ. On a sheet within the
   * region these are the jumps from the other side. Nothing where the region has no panel.
   */
  onPanel(facet: number, side: Side, weights: Barycentric): Fields | undefined {
    const [{ corners: given, tag }, { order }] = [this.mesh.facets[facet], this.data];
    const region = this.panels().get(this.mesh.faces[tag][side]);
    const panel = region?.places.get(facet);
    if (panel === undefined) return undefined;
    const [corners, own]: [number[], RegionCurrents] = [ascending(given), region!.own];
    const at = among(corners, given, weights);
    const [tangents, { values, curls }] = [
      new SimplexMap(this.mesh, corners).tangents(at),
      edgeShapes(order, at),
    ];
    const [inward, jacobian] = [this.normalInto(facet, side, weights), norm(cross(tangents[0], tangents[1]))];
    const read = (density: ComplexVector) => {
      if (!density.re.length) return { current: NO_FIELD, divergence: [0, 0] as const };
      const first = panel * currentElement(order).count;
      const [[re, im], curl] = [combined(values, density, first), combined(curls, density, first)];
      const current: Phasor = [currentOf(re, tangents), currentOf(im, tangents)];
      return {
        current: multiplied(current, [1 / jacobian, 0]),
        divergence: times([curl[0][2], curl[1][2]], -1 / jacobian),
      };
    };
    const [electric, magnetic] = [read(own.electric), read(own.magnetic)];
    const { wavenumber, permittivity, permeability } = own.incident;
    return {
      electric: added(
        crossed(inward, magnetic.current),
        along(inward, over(electric.divergence, times([0, wavenumber], permittivity))),
      ),
      magnetic: added(
        crossed(scale(inward, -1), electric.current),
        along(inward, over(magnetic.divergence, times([0, wavenumber], permeability))),
      ),
    };
  }

  normalInto(facet: number, side: Side, weights: Barycentric): Vec3 {
    const normal = new SimplexMap(this.mesh, this.mesh.facets[facet].corners).normal(weights);
    return scale(normal, (side === 'front' ? 1 : -1) / norm(normal));
  }
}
