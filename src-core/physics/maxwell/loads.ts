/** The incident fields, tested with a boundary's functions. */
import { addToEntry, complexZeros, minus, times, type ComplexVector } from '../../algebra/complex';
import { currentElement, currentOf } from '../../boundary/currents';
import { distance, type Vec3 } from '../../geometry/vec3';
import { latticeOf } from '../../mesh/lattice';
import { centroid, type SimplexMap } from '../../mesh/simplex-map';
import { inRoot } from '../../mesh/subdivision';
import { edgeShapes } from '../../spaces/nedelec';
import { simplexRule, type QuadraturePoint } from '../../spaces/quadrature';
import type { Boundary } from './boundary';
import { incidentAt } from './incident';
import { component } from './phasors';

const DEGREE = 3;
const MOST_HALVINGS = 20;
const WHOLE = latticeOf(3, 1).simplices[0].map((corner) => latticeOf(3, 1).points[corner]);

/** Parts of a triangle, as their corners in it, each of which is small beside its distance from the sources. */
function partsOf(map: SimplexMap, sources: readonly Vec3[], part = WHOLE, depth = 0): [number[][], number][] {
  const middle = map.at(inRoot(part, centroid(3)));
  const reach = 2.5 * Math.max(...part.map((corner) => distance(map.at(corner), middle)));
  if (depth === MOST_HALVINGS || sources.every((source) => distance(source, middle) > reach))
    return [[part, 4 ** -depth]];
  const { points, simplices } = latticeOf(3, 2);
  return simplices.flatMap((corners) =>
    partsOf(
      map,
      sources,
      corners.map((corner) => inRoot(part, points[corner])),
      depth + 1,
    ),
  );
}

/** ∫ v · E and ∫ v · H. The gradient in E is integrated by parts, so that it leaves nothing on a loop. */
export function incidentLoads(boundary: Boundary): { electric: ComplexVector; magnetic: ComplexVector } {
  const { order, incident, panels, dofs, signs, size } = boundary;
  const loads = { electric: complexZeros(size), magnetic: complexZeros(size) };
  if (!incident.waves.length && !incident.dipoles.length) return loads;
  const tabulated = (rule: QuadraturePoint[]) =>
    rule.map((point) => ({ ...point, ...edgeShapes(order, point.at) }));
  const [plain, { count }] = [tabulated(simplexRule(3, DEGREE)), currentElement(order)];
  const sources = incident.dipoles.map(({ at }) => at);
  panels.forEach(({ map }, panel) => {
    const parts = sources.length ? partsOf(map, sources) : [];
    const points = parts.flatMap(([part, share]) =>
      plain.map(({ at, weight }) => ({ at: inRoot(part, at), weight: weight * share })),
    );
    for (const { at, weight, values, curls } of parts.length > 1 ? tabulated(points) : plain) {
      const [tangents, { induced, potential, magnetic }] = [
        map.tangents(at),
        incidentAt(incident, map.at(at)),
      ];
      for (let local = 0, index = panel * count; local < count; local++, index++) {
        const [current, share] = [currentOf(values[local], tangents), weight * signs[index]];
        const electric = minus(component(current, induced), times(potential, curls[local][2]));
        addToEntry(loads.electric, dofs[index], times(electric, share));
        addToEntry(loads.magnetic, dofs[index], times(component(current, magnetic), share));
      }
    }
  });
  return loads;
}
