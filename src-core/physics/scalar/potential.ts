/** A solution as broken polynomials on cells and facets, which is all that is read later, whatever the method was. */
import { largest } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { nodeOrder } from '../../boundary/panels';
import type { CauchyData } from '../../boundary/potentials';
import type { OwnSolution } from '../../coupling/macro/solution';
import type { State } from '../../coupling/problem';
import { SIDES, type Mesh, type Side } from '../../mesh/mesh';
import { isSurfaceFace } from '../../mesh/seams';
import { gathered, raisedTo, type BrokenFunction } from '../../spaces/broken-function';
import { nodeCount } from '../../spaces/lagrange';
import { withFollowers } from '../../spaces/unknowns';
import type { Discretisation } from './discretise';
import type { ScalarProblem } from './problem';

/** Fluxes are per unit of the solver's length. Where the sides differ, `trace` is that of the outer one. */
export interface Potential extends CauchyData {
  cells: BrokenFunction;
  atInfinity: number;
  /** Their harmonic parts on their own meshes. On the facets, the rest has those in outline. */
  macroElements?: OwnSolution[];
}

/** With one set of facets for each surface. They need not be sides of its cells. */
export function solvedMesh({ skeleton: { mesh } }: Discretisation): Mesh {
  if (!mesh.faces.some(({ only }) => only)) return mesh;
  return {
    ...mesh,
    facets: mesh.facets.filter(({ tag }) => isSurfaceFace(mesh.faces[tag])),
    faces: mesh.faces.map((face) => ({ ...face, only: undefined })),
  };
}

export function surfaceDofs({ skeleton: { mesh }, facetDofs }: Discretisation): Int32Array {
  const [isKept, count] = [mesh.faces.map(isSurfaceFace), facetDofs.length / mesh.facets.length];
  return isKept.includes(false)
    ? facetDofs.filter((_, k) => isKept[mesh.facets[Math.floor(k / count)].tag])
    : facetDofs;
}

function fluxesOf(
  { skeleton: { mesh }, domains }: Discretisation,
  fluxes: Float64Array[],
  leastDegree: number,
): Record<Side, BrokenFunction> {
  const degree = largest(
    domains.map(({ flux }) => flux.degree),
    leastDegree,
  );
  const count = nodeCount(mesh.dimension, degree);
  const [back, front] = SIDES.map(() => ({ degree, values: new Float64Array(count * mesh.facets.length) }));
  const bySide = { back, front };
  domains.forEach(({ panels, flux }, index) => {
    const { values } = raisedTo(degree, mesh.dimension, gathered(flux.degree, flux.dofs, fluxes[index]));
    panels.forEach((panel, k) =>
      nodeOrder(panel, degree).forEach(
        (node, local) => (bySide[panel.side].values[panel.facet * count + node] = values[k * count + local]),
      ),
    );
  });
  return bySide;
}

/** `load` is what the state's sources bring; a terminal's unit potential has none. */
export function potentialOf(
  { wiring, method, regions }: ScalarProblem,
  discretisation: Discretisation,
  state: State,
  load?: { liftings?: Record<Side, BrokenFunction>; shifts?: Float64Array },
): Potential {
  const { liftings, shifts } = load ?? {};
  const { skeleton, unknowns, facetDofs, interiors, domains, macro } = discretisation;
  const [{ mesh, offsets }, degree] = [skeleton, method.order];
  const all = withFollowers(unknowns, state.unknowns);
  const cells = {
    degree,
    values: new Float64Array(mesh.cells.length * nodeCount(mesh.dimension + 1, degree)),
  };
  for (const interior of interiors) interior.write((node) => all[unknowns.dofOf[node]], cells.values);
  if (shifts) addScaled(cells.values, 1, shifts);
  for (const interior of interiors) interior.complete?.(cells.values, !!load);
  const isKept = mesh.faces.map(isSurfaceFace);
  const tagOf = (own: BrokenFunction, k: number): number =>
    mesh.facets[Math.floor((k * mesh.facets.length) / own.values.length)].tag;
  const kept = (own: BrokenFunction): BrokenFunction =>
    isKept.includes(false) ? { ...own, values: own.values.filter((_, k) => isKept[tagOf(own, k)]) } : own;
  const [shared, flux] = [
    gathered(degree, facetDofs, all),
    fluxesOf(discretisation, state.fluxes, macro ? degree : 0),
  ];
  const macroElements = macro?.solutionsOf(state.fluxes.slice(domains.length), { shared, flux }, liftings);
  const outer = mesh.faces.map(({ back, front }): Side =>
    regions.has(front) && (front < back || !regions.has(back)) ? 'front' : 'back',
  );
  const lifted = (own: BrokenFunction): BrokenFunction =>
    kept({
      ...own,
      values: addScaled(own.values.slice(), 1, raisedTo(own.degree, mesh.dimension, shared).values),
    });
  return {
    trace: kept(
      offsets
        ? {
            degree,
            values: shared.values.map((value, k) => value + offsets[outer[tagOf(shared, k)]].values[k]),
          }
        : shared,
    ),
    sides: liftings && { back: lifted(liftings.back), front: lifted(liftings.front) },
    flux: { back: kept(flux.back), front: kept(flux.front) },
    cells,
    atInfinity: wiring.infinity === undefined ? 0 : all[wiring.infinity],
    macroElements,
  };
}
