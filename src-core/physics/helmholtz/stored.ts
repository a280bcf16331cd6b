/** A solution as plain data, by its values at the nodes of each simplex. */
import {
  complexVector,
  complexZeros,
  entriesAt,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { nodeOrder } from '../../boundary/panels';
import { BACKGROUND, SIDES, spaceDimension, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { nodePositions } from '../../spaces/lagrange';
import type { WavePolyhedra } from '../polyhedral/waves';
import { complexOf } from '../waves/regions';
import type { BoundaryPart } from './boundary';
import type { Incident } from './incident';
import type { Nodes } from './nodes';
import type { HelmholtzProblem } from './problem';
import { mirrorsOf } from './surface';

export interface HelmholtzData {
  degree: number;
  cells: ComplexVector;
  /** a in the cells. */
  coefficient: ComplexVector & { degree: number };
  trace: Record<Side, ComplexVector>;
  /** ∂u/∂n out of a side with boundary elements. A held sheet has only the sum of its two, which they share. */
  flux: Record<Side, ComplexVector>;
  /** The regions of boundary elements. */
  layered: { region: number; a: Complex; incident: Incident }[];
  /** All sources, in the background's medium. */
  undisturbed: Incident;
  polyhedra?: WavePolyhedra;
}

function coefficientIn(
  { regions }: HelmholtzProblem,
  mesh: Mesh,
  highest: number,
): HelmholtzData['coefficient'] {
  const degree = [...regions.values()].every(({ constant }) => constant) ? 0 : highest;
  // A coefficient need not be defined beyond its body, so it is taken a little inside.
  const places = nodePositions(mesh.dimension + 1, degree).map((at) =>
    at.map((weight) => 0.9999 * weight + 0.0001 / at.length),
  );
  const values = mesh.cells.flatMap(({ corners, tag }) => {
    const [map, medium] = [new SimplexMap(mesh, corners), regions.get(tag)!];
    return places.map((at) => (medium.constant ?? medium.at(map.at(at))).a);
  });
  return { degree, ...complexVector(values) };
}

export function storedData(
  problem: HelmholtzProblem,
  mesh: Mesh,
  { degree, cells, sides }: Nodes,
  solution: ComplexVector,
  parts: readonly BoundaryPart[],
  incidents: readonly Incident[],
): HelmholtzData {
  const flux = { back: complexZeros(sides.back.length), front: complexZeros(sides.front.length) };
  for (const part of parts) {
    const values = entriesAt(part.fluxOf(solution, true), part.surface.flux.dofs);
    part.surface.panels.forEach((panel, index) =>
      nodeOrder(panel, degree).forEach((node, k, { length }) => {
        for (const side of panel.twoSided ? SIDES : [panel.side])
          for (const key of ['re', 'im'] as const)
            flux[side][key][panel.facet * length + node] =
              values[key][index * length + k] / (panel.twoSided ? 2 : 1);
      }),
    );
  }
  const [back, front] = SIDES.map((side) => {
    const of = (part: Float64Array) => Float64Array.from(sides[side], (node) => (node < 0 ? 0 : part[node]));
    return { re: of(solution.re), im: of(solution.im) };
  });
  const { regions, planeWave, sources, scene, groundSign } = problem;
  return {
    degree,
    cells: entriesAt(solution, cells),
    coefficient: coefficientIn(problem, mesh, degree),
    trace: { back, front },
    flux,
    layered: parts.map(({ surface: { region } }, k) => ({
      region,
      a: regions.get(region)!.constant!.a,
      incident: incidents[k],
    })),
    undisturbed: {
      dimension: spaceDimension(mesh),
      wavenumber: complexOf(problem),
      mirrors: mirrorsOf(BACKGROUND, scene.ground, groundSign),
      planeWave,
      sources: sources.map(({ at, strength }) => ({ at, strength })),
    },
  };
}

export function withoutPlaneWave(data: HelmholtzData): HelmholtzData {
  return {
    ...data,
    layered: data.layered.map((own) => ({ ...own, incident: { ...own.incident, planeWave: undefined } })),
    undisturbed: { ...data.undisturbed, planeWave: undefined },
  };
}
