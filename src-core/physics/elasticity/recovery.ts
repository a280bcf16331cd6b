/** From the unknowns of a solve to a field: the displacement on each simplex, and the best traction on each facet. */
import { range } from '../../algebra/collections';
import { restricted } from '../../algebra/vectors';
import { nodeOrder } from '../../boundary/panels';
import { combination, scale, sub, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { SIDES, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { raisedTo } from '../../spaces/broken-function';
import { nodeCount, nodePositions } from '../../spaces/lagrange';
import type { SolveOptions } from '../physics';
import { dofsOf, type Discretisation } from './discretise';
import { slightlyInside, SolidField, vectorOn, type StoredSolid, type VectorFunction } from './field';
import { tractionOf } from './hooke';
import type { SolidProblem } from './problem';
import type { SolidSolution } from './system';

/** Those of the boundary elements, at the nodes of this degree; zero on the other facets. */
function panelTractions(
  { mesh, domains }: Discretisation,
  solution: SolidSolution,
  degree: number,
): StoredSolid['tractions'] {
  const [{ dimension }, count] = [mesh, nodeCount(mesh.dimension, degree)];
  const [back, front] = SIDES.map(() =>
    range(dimension).map(() => ({ degree, values: new Float64Array(count * mesh.facets.length) })),
  );
  domains.forEach(({ panels, flux }, domain) =>
    range(dimension).forEach((axis) => {
      const own = Float64Array.from(flux.dofs, (dof) => solution.tractions[domain][dimension * dof + axis]);
      const { values } = raisedTo(degree, dimension, { degree: flux.degree, values: own });
      panels.forEach((panel, k) => {
        const target = (panel.side === 'back' ? back : front)[axis].values;
        nodeOrder(panel, degree).forEach(
          (node, local) => (target[panel.facet * count + node] = values[k * count + local]),
        );
      });
    }),
  );
  return { back, front };
}

/**
 * Along an axis that no support holds, the tractions of a facet's sides sum to its load. So a lone side has the load
 * itself, and cells take what is left by boundary elements, or else mostly by the softer side, whose error is less.
 */
function completeTractions(problem: SolidProblem, field: SolidField): void {
  const { mesh, tractions } = field.data;
  const [loads, places] = [
    problem.faces.tractionsOn(mesh),
    nodePositions(mesh.dimension, tractions.back[0].degree),
  ];
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const [face, map, sides] = [mesh.faces[tag], new SimplexMap(mesh, corners), field.solvedSides(facet)];
    const [held, hasCells] = [
      problem.faces.held(face),
      (side: Side) => field.regions.get(face[side])!.method === 'fem',
    ];
    const isBare = problem.faces.solvedSides(face).length === 1;
    places.forEach((at, node) => {
      const [normal, point] = [unit(map.normal(at)), map.at(slightlyInside(at))];
      const load = loads[tag]?.(point, normal) ?? ZERO;
      const computed = sides.map((side): Vec3 => {
        if (isBare && !held.some(Boolean)) return load;
        if (!hasCells(side)) return vectorOn(tractions[side], facet, at);
        const { stress } = field.inCell(field.cells.cellBeside(facet, side, at));
        return tractionOf(stress, scale(normal, side === 'back' ? 1 : -1));
      });
      const doubts = sides.map((side) =>
        isBare
          ? 1
          : hasCells(side) && sides.length === 2
            ? problem.regions.get(face[side])!.solidAt(point).shear
            : 0,
      );
      const excess = sub(combination(computed, [1, 1]), load);
      sides.forEach((side, k) =>
        tractions[side].forEach(({ values }, axis) => {
          const share = held[axis] || !doubts[k] ? 0 : doubts[k] / (doubts[0] + (doubts[1] ?? 0));
          values[facet * places.length + node] = computed[k][axis] - share * excess[axis];
        }),
      );
    });
  });
}

export function fieldOf(
  problem: SolidProblem,
  discretisation: Discretisation,
  solution: SolidSolution,
  { tolerance, singular }: Pick<SolveOptions, 'tolerance' | 'singular'>,
): SolidField {
  const [{ model, scene, regions, method, remote, faces }, { mesh, dofOf, farNode }] = [
    problem,
    discretisation,
  ];
  const gathered = (nodes: Int32Array): VectorFunction =>
    range(mesh.dimension).map((axis) => ({
      degree: method.order,
      values: restricted(
        solution.displacement,
        nodes.map((node) => dofOf[mesh.dimension * node + axis]),
      ),
    }));
  const [x = 0, y = 0] = restricted(solution.displacement, dofsOf(discretisation, farNode ? [farNode] : []));
  const data: StoredSolid = {
    physics: 'elasticity',
    mesh,
    scaling: scene.scaling,
    metresPerUnit: model.metresPerUnit,
    plane: model.physics.plane,
    solids: [...regions].map(([region, own]) => [
      region,
      { method: own.method === 'fem' ? 'fem' : 'bem', solid: own.constant },
    ]),
    remote: remote && { ...remote, far: [x, y, 0] },
    trace: gathered(discretisation.facetNodes),
    cells: gathered(discretisation.cellNodes),
    tractions: panelTractions(discretisation, solution, Math.max(2, method.order, method.boundaryOrder ?? 0)),
    held: mesh.faces.map((face) => faces.isHeld(face)),
    sharp: [...singular],
  };
  discretisation.macro?.addTo(data, solution.macro!);
  const field = new SolidField(data, tolerance / 10, (region, point) => regions.get(region)!.solidAt(point));
  completeTractions(problem, field);
  return field;
}

/** With the graded materials at the cells' nodes, since formulas are not stored. */
export function storedSolid({ regions, method }: SolidProblem, { data }: SolidField): StoredSolid {
  const [{ mesh }, degree] = [data, Math.max(2, method.order)];
  const plain = (simplices: typeof mesh.cells) => simplices.map(({ corners, tag }) => ({ corners, tag }));
  const places = nodePositions(mesh.dimension + 1, degree).map(slightlyInside);
  const solids = (data.solids.some(([, { solid }]) => !solid) ? mesh.cells : []).flatMap(
    ({ corners, tag }) => {
      const map = new SimplexMap(mesh, corners);
      return places.map((at) => regions.get(tag)!.solidAt(map.at(at)));
    },
  );
  const [shear, poisson] = (['shear', 'poisson'] as const).map((key) => ({
    degree,
    values: Float64Array.from(solids, (solid) => solid[key]),
  }));
  return {
    ...data,
    mesh: { ...mesh, facets: plain(mesh.facets), cells: plain(mesh.cells) },
    graded: solids.length ? { shear, poisson } : undefined,
  };
}
