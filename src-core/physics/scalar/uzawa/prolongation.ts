/** The same functions on a finer mesh, whose simplices have their origins in the coarser one. */
import { inner } from '../../../algebra/vectors';
import type { UzawaSystem } from '../../../coupling/uzawa/system';
import { flipped } from '../../../mesh/mesh';
import { inRoot } from '../../../mesh/subdivision';
import { gathered, valueAt } from '../../../spaces/broken-function';
import { nodePositions, shapeValues } from '../../../spaces/lagrange';

/** Writes the free unknowns of each of `finer`, and leaves the fixed ones, whose given values are interpolated anew. */
export function prolongUnknowns(
  { problem: from }: UzawaSystem,
  { problem: to, free }: UzawaSystem,
  pairs: [coarser: Float64Array, finer: Float64Array][],
): void {
  const { degree, cellDofs } = to.space!;
  const positions = nodePositions(to.mesh.dimension + 1, degree);
  const isDone = new Uint8Array(to.unknowns.size).fill(1, 0, to.unknowns.fixed.length);
  const sources = pairs.map(([coarser]) => gathered(degree, from.space!.cellDofs, coarser).values);
  cellDofs.forEach((dof, k) => {
    if (isDone[dof]) return;
    isDone[dof] = 1;
    const { root, corners } = to.mesh.cells[Math.floor(k / positions.length)].origin!;
    const shapes = shapeValues(degree, inRoot(corners, positions[k % positions.length]));
    pairs.forEach(
      ([, finer], own) => (finer[dof] = inner(shapes, sources[own].subarray(root * shapes.length))),
    );
  });
  for (const terminal of free.filter((dof) => dof < to.unknowns.terminals))
    for (const [coarser, finer] of pairs) finer[terminal] = coarser[terminal];
}

export function prolongedFluxes(
  { problem: from }: UzawaSystem,
  { problem: to }: UzawaSystem,
  fluxes: Float64Array[],
): Float64Array[] {
  return to.subdomains.map(({ operators: { panels, flux } }, index) => {
    const before = from.subdomains[index].operators;
    const [parents, source] = [
      new Map(before.panels.map(({ facet }, panel) => [facet, panel])),
      gathered(flux.degree, before.flux.dofs, fluxes[index]),
    ];
    const [finer, positions] = [new Float64Array(flux.size), nodePositions(to.mesh.dimension, flux.degree)];
    panels.forEach(({ facet, side }, panel) => {
      const { root, corners } = to.mesh.facets[facet].origin!;
      const turned = (at: number[]): number[] => (side === 'back' ? at : flipped(at));
      positions.forEach((at, node) => {
        const value = valueAt(source, parents.get(root)!, turned(inRoot(corners, turned(at))));
        finer[flux.dofs[panel * positions.length + node]] = value;
      });
    });
    return finer;
  });
}
