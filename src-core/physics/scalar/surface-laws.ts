/** Faces whose supply g depends on u. At a state s they add −g′(s) to the matrix, and g(s) − g′(s)s to the load. */
import { inner } from '../../algebra/vectors';
import { norm, unit, type Vec3 } from '../../geometry/vec3';
import { ringLength } from '../../mesh/mesh';
import { isSurfaceFace } from '../../mesh/seams';
import { SimplexMap } from '../../mesh/simplex-map';
import { shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import type { Contributor } from '../../volume/assemble';
import { addOuter } from '../../volume/element';
import type { Assembly, Surroundings } from '../../volume/interior';
import type { FaceData, ScalarProblem, Wiring } from './problem';

/** Of the central differences that give a law's derivatives. */
export const RELATIVE_STEP = 1e-5;

/** The `normal` has unit length. */
export function slopeOfLaw(
  law: NonNullable<FaceData['law']>,
  { typicalValue = 0, reference = 0 }: Wiring,
  point: Vec3,
  normal: Vec3,
  value: number,
): number {
  const change = law.isLinear
    ? 1 + Math.abs(value)
    : RELATIVE_STEP * (Math.abs(value) + Math.abs(typicalValue + reference) + 1e-4);
  return (law.at(point, normal, value + change) - law.at(point, normal, value - change)) / (2 * change);
}

export class SurfaceLaws implements Contributor {
  /** Whether some supply grew with u at the last state. */
  needsPivoting = false;
  readonly facets: { corners: number[]; nodes: number[]; law: NonNullable<FaceData['law']> }[];

  constructor(
    private readonly problem: ScalarProblem,
    private readonly around: Surroundings,
  ) {
    const [{ wiring, regions }, { mesh, facetNodes }] = [problem, around];
    const count = facetNodes.length / mesh.facets.length;
    this.facets = mesh.facets.flatMap(({ corners, tag }, facet) => {
      const face = mesh.faces[tag];
      const law = wiring.dataOn?.(face).law;
      if (!law || !isSurfaceFace(face)) return [];
      const region = regions.has(face.back) ? face.back : face.front;
      const nodes = Array.from(facetNodes.subarray(facet * count, (facet + 1) * count), (node) =>
        around.shifted(node, region),
      );
      return [{ corners, nodes, law }];
    });
  }

  get isLinear(): boolean {
    return this.facets.every(({ law }) => law.isLinear);
  }

  assemble({ collect, stateAt }: Assembly): void {
    const [
      {
        mesh,
        nodes: { degree },
      },
      { wiring },
    ] = [this.around, this.problem];
    const rule = simplexRule(mesh.dimension, degree + 1).map((point) => ({
      ...point,
      shapes: shapeValues(degree, point.at),
    }));
    this.needsPivoting = false;
    for (const { corners, nodes, law } of this.facets) {
      const [map, state] = [new SimplexMap(mesh, corners), stateAt(nodes)];
      const [matrix, load] = [new Float64Array(nodes.length ** 2), new Float64Array(nodes.length)];
      for (const { at, weight, shapes } of rule) {
        const [point, normal, value] = [
          map.at(at),
          map.normal(at),
          state ? inner(shapes, state) : (wiring.typicalValue ?? 0),
        ];
        const slope = slopeOfLaw(law, wiring, point, unit(normal), value);
        const measure = weight * norm(normal) * ringLength(mesh, point);
        const known = measure * (law.at(point, unit(normal), value) - slope * value);
        this.needsPivoting ||= slope > 0;
        addOuter(matrix, -measure * slope, shapes, shapes);
        shapes.forEach((shape, k) => (load[k] += known * shape));
      }
      collect(nodes, matrix, load);
    }
  }
}
