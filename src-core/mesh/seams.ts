/** Surfaces that have a mesh for each side, in the plane. */
import { groupBy } from '../algebra/collections';
import { chainsOf, linkOf, type Chain } from './chains';
import { Locator } from './locate';
import { BACKGROUND, edgeKey, longestEdge, type Face, type Mesh } from './mesh';
import { halveEdges } from './refine';
import { SimplexMap } from './simplex-map';

/** Both chains run the same way, with the first region behind them. If they are open, they share their ends. */
export interface Seam {
  regions: number[];
  chains: Chain[];
}

/** Of the two meshes of a seam, the one that stands for its surface: the exterior's, or else that of its back. */
export function isSurfaceFace({ front, only }: Face): boolean {
  return !only || only === (front === BACKGROUND ? 'front' : 'back');
}

export function seamsOf(mesh: Mesh): Seam[] {
  const faceOf = (facet: number): Face => mesh.faces[mesh.facets[facet].tag];
  if (!mesh.faces.some(({ only }) => only)) return [];
  const doubled = [...mesh.facets.keys()].filter((facet) => faceOf(facet).only);
  return [...groupBy(doubled, (facet) => `${faceOf(facet).back} ${faceOf(facet).front}`).values()].flatMap(
    (facets) => {
      const { back, front } = faceOf(facets[0]);
      const sides = (['back', 'front'] as const).map((side) =>
        facets.filter((facet) => faceOf(facet).only === side).map((facet) => linkOf(mesh, facet, back)),
      );
      const vertices = sides.map((links) => new Set(links.flatMap(({ corners }) => corners)));
      const [own, others] = sides.map((links, side) =>
        chainsOf(links, ({ corners }) => vertices[1 - side].has(corners[1])),
      );
      const owners = others.flatMap((chain) => chain.links.map(() => chain));
      const locator = new Locator(
        mesh,
        others.flatMap(({ links }) => links),
      );
      return own.map((chain): Seam => {
        const middle = new SimplexMap(mesh, chain.links[chain.links.length >> 1].corners).at([0.5, 0.5]);
        return { regions: [back, front], chains: [chain, owners[locator.closest(middle)!.index]] };
      });
    },
  );
}

/**
 * Where each vertex of `other` lies on a chain, as the index of a link plus the parameter on it. The positions rise,
 * and on a closed chain run on for one whole turn.
 */
export function positionsOn(mesh: Mesh, { links, closed }: Chain, other: Chain): number[] {
  const locator = new Locator(mesh, links);
  const positions: number[] = [];
  for (const { corners } of other.links) {
    const { index, weights } = locator.closest(mesh.points[corners[0]])!;
    const [found, before] = [index + weights[1], positions.at(-1)];
    const rounded = Math.abs(found - Math.round(found)) < 1e-9 ? Math.round(found) : found;
    if (before === undefined) positions.push(closed ? rounded : 0);
    else positions.push(closed && rounded < before ? rounded + links.length : rounded);
  }
  return [...positions, positions[0] + links.length];
}

/** The coarser side limits what passes through a seam, so refining the other alone would not converge. */
export function balancedAcrossSeams(mesh: Mesh): Mesh {
  const tooLong = seamsOf(mesh).flatMap(({ chains }) =>
    chains.flatMap(({ links }, side) => {
      const others = chains[1 - side].links;
      const locator = new Locator(mesh, others);
      return links.flatMap(({ corners }) => {
        const across = others[locator.closest(new SimplexMap(mesh, corners).at([0.5, 0.5]))!.index].corners;
        return longestEdge(mesh, across) > 3 * longestEdge(mesh, corners)
          ? [edgeKey(across[0], across[1])]
          : [];
      });
    }),
  );
  return tooLong.length ? balancedAcrossSeams(halveEdges(mesh, tooLong)) : mesh;
}
