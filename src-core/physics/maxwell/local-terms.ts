/** The sparse parts of the system. */
import { reciprocal, times, type Complex } from '../../algebra/complex';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import { Triplets } from '../../algebra/triplets';
import { currentElement, currentOf } from '../../boundary/currents';
import { cross, dot, norm, type Vec3 } from '../../geometry/vec3';
import type { WavePolyhedra } from '../polyhedral/waves';
import { addPolyhedra } from './polyhedra';
import { addCells } from './cells';
import type { MaxwellProblem } from './problem';
import type { Spaces } from './spaces';
import { addLayerMatrix, type Share, type Triangle } from './surface-space';

export interface LocalTerms {
  /** On the edge unknowns: the cells, and −∫ v · u / Z where a surface has the impedance Z. */
  ofFields: ComplexTriplets;
  /** On the currents: ∫ Z v · u on the sheets within boundary elements. */
  ofCurrents: ComplexTriplets;
  /** Currents by edge unknowns: ∫ J · E, halved on all but sheets. It cancels where two regions share J. */
  coupling: Triplets;
}

/** ∫ c v · u, as two terms of `addLayerMatrix`. */
function weightedGram({ map }: Triangle, order: number, at: (point: Vec3) => Complex) {
  const { count, rule } = currentElement(order);
  const [re, im] = [new Float64Array(count * count), new Float64Array(count * count)];
  for (const point of rule) {
    const tangents = map.tangents(point.at);
    const weight = times(at(map.at(point.at)), point.weight / norm(cross(tangents[0], tangents[1])));
    const currents = point.values.map((value) => currentOf(value, tangents));
    for (let index = 0; index < count * count; index++) {
      const product = dot(currents[Math.floor(index / count)], currents[index % count]);
      re[index] += weight[0] * product;
      im[index] += weight[1] * product;
    }
  }
  return [
    [[1, 0], re],
    [[0, 1], im],
  ] as const;
}

export function localTerms(
  problem: MaxwellProblem,
  { mesh, triangles, currents, edges, polyhedra }: Spaces,
  media?: WavePolyhedra,
): LocalTerms {
  const [{ order }, walls] = [edges, mesh.faces.map(problem.wallOn)];
  const ofFields = new ComplexTriplets(edges.fullSize, edges.fullSize);
  addCells(ofFields, problem, mesh, edges, media?.polygons);
  if (media) addPolyhedra(ofFields, mesh, polyhedra!, media, edges);
  for (const triangle of edges.facets.map((facet) => triangles[facet])) {
    const wall = walls[triangle.tag];
    if (wall?.type !== 'impedance') continue;
    const shares = edges
      .unknownsOf(triangle.corners)
      .map((unknown): Share[] => (unknown < 0 ? [] : [[unknown, 1]]));
    const terms = weightedGram(triangle, order, (point) => times(reciprocal(wall.at(point)), -1));
    addLayerMatrix(ofFields, { size: edges.fullSize, shares }, 0, terms);
  }
  const [ofCurrents, coupling] = [new ComplexTriplets(currents.size, currents.size), new Triplets()];
  const { count, twists } = currentElement(order);
  currents.panels.forEach(([{ isShared, outward }], layer) => {
    const triangle = currents.triangles[layer];
    const wall = walls[triangle.tag];
    if (!outward && wall?.type === 'impedance')
      addLayerMatrix(ofCurrents, currents, layer, weightedGram(triangle, order, wall.at));
    else if (!isShared)
      edges.unknownsOf(triangle.corners).forEach((column, j) => {
        for (let i = 0; i < count && column >= 0; i++)
          for (const [row, weight] of currents.shares[layer * count + i])
            coupling.add(row, column, weight * twists[i][j] * (outward ? 0.5 : 1));
      });
  });
  return { ofFields, ofCurrents, coupling };
}
