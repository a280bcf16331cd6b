/** Given values, jumps and supplies, at the nodes of the facets. */
import { append, bestBy } from '../../algebra/collections';
import { norm, unit } from '../../geometry/vec3';
import { ringLength, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { BrokenFunction } from '../../spaces/broken-function';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import type { Nodes } from '../../spaces/unknowns';
import { hasCells, isFixed, type FaceData, type ScalarProblem, type SurfaceValue } from './problem';

export function valueOn(map: SimplexMap, data: SurfaceValue, at: readonly number[]): number {
  return data(map.at(at), unit(map.normal(at)));
}

/** All that a face supplies where the solution has this value. */
export function supplyOn(
  map: SimplexMap,
  { supply, law }: FaceData,
  at: readonly number[],
  value: number,
): number {
  const byLaw = law && Number.isFinite(value) ? law.at(map.at(at), unit(map.normal(at)), value) : 0;
  return byLaw + (supply ? valueOn(map, supply, at) : 0);
}

/** Fixes the nodes of terminals and of given values. Returns, for the latter, the region whose value it is. */
export function fixNodes(
  { wiring, regions }: ScalarProblem,
  mesh: Mesh,
  nodes: Pick<Nodes, 'degree' | 'give' | 'hold'>,
  facetNodes: Int32Array,
): Map<number, number> {
  const [positions, owners] = [nodePositions(mesh.dimension, nodes.degree), new Map<number, number>()];
  const [terminals, values] = [
    mesh.faces.map(wiring.terminalOf),
    mesh.faces.map((face) => wiring.dataOn?.(face).value),
  ];
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const [terminal, value, { back, front }] = [terminals[tag], values[tag], mesh.faces[tag]];
    const map = value && new SimplexMap(mesh, corners);
    positions.forEach((at, local) => {
      const node = facetNodes[facet * positions.length + local];
      if (terminal !== undefined) nodes.hold(node, terminal);
      else if (map) {
        nodes.give(node, valueOn(map, value, at));
        owners.set(node, regions.has(back) ? back : front);
      }
    });
  });
  return owners;
}

/**
 * By node on a face with a jump, what each region there adds to the node's value. One region adds nothing: that of a
 * given value, or else one with cells, since boundary elements can take a jump more accurately.
 */
export function jumpOffsets(
  { wiring, regions }: ScalarProblem,
  mesh: Mesh,
  degree: number,
  facetNodes: Int32Array,
  owners: ReadonlyMap<number, number>,
): Map<number, Map<number, number>> {
  const [positions, jumps] = [
    nodePositions(mesh.dimension, degree),
    mesh.faces.map((face) => wiring.dataOn?.(face).jump),
  ];
  const steps = new Map<number, { back: number; front: number; jump: number }[]>();
  for (const hasJump of jumps.some(Boolean) ? [true, false] : []) {
    mesh.facets.forEach(({ corners, tag }, facet) => {
      const [face, jump] = [mesh.faces[tag], jumps[tag]];
      if (!!jump !== hasJump || !regions.has(face.back) || !regions.has(face.front) || isFixed(wiring, face))
        return;
      const map = new SimplexMap(mesh, corners);
      positions.forEach((at, local) => {
        const node = facetNodes[facet * positions.length + local];
        if (jump || steps.has(node))
          append(steps, node, { ...face, jump: jump ? valueOn(map, jump, at) : 0 });
      });
    });
  }
  return new Map(
    [...steps].map(([node, own]) => {
      const rank = (region: number): number =>
        region === owners.get(node) ? Infinity : 1e6 * Number(hasCells(regions.get(region))) + region;
      const offsets = new Map([
        [
          bestBy(
            own.flatMap(({ back, front }) => [back, front]),
            rank,
          )!,
          0,
        ],
      ]);
      for (let round = 0; round < own.length; round++) {
        const next = own.find(({ back, front }) => offsets.has(back) !== offsets.has(front));
        if (next && offsets.has(next.back)) offsets.set(next.front, offsets.get(next.back)! - next.jump);
        else if (next) offsets.set(next.back, offsets.get(next.front)! + next.jump);
      }
      return [node, offsets];
    }),
  );
}

/** At the facets' nodes, what the region on each side adds to their values. */
export function offsetsBySide(
  mesh: Mesh,
  degree: number,
  facetNodes: Int32Array,
  offsetAt: (node: number, region: number) => number,
): Record<Side, BrokenFunction> {
  const count = facetNodes.length / mesh.facets.length;
  const on = (side: Side): BrokenFunction => ({
    degree,
    values: Float64Array.from(facetNodes, (node, k) =>
      offsetAt(node, mesh.faces[mesh.facets[Math.floor(k / count)].tag][side]),
    ),
  });
  return { back: on('back'), front: on('front') };
}

/** Adds ∫ g v over the facets that have a density g. `dofs` are by facet, then node. */
export function addSurfaceLoad(
  load: Float64Array,
  mesh: Mesh,
  degree: number,
  dofs: Int32Array,
  densities: readonly (SurfaceValue | undefined)[],
): void {
  const rule = simplexRule(mesh.dimension, degree + 1).map((point) => ({
    ...point,
    shapes: shapeValues(degree, point.at),
  }));
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const density = densities[tag];
    if (!density || mesh.faces[tag].onAxis) return;
    const map = new SimplexMap(mesh, corners);
    for (const { at, weight, shapes } of rule) {
      const share = weight * norm(map.normal(at)) * ringLength(mesh, map.at(at)) * valueOn(map, density, at);
      shapes.forEach((shape, k) => (load[dofs[facet * shapes.length + k]] += share * shape));
    }
  });
}
