/** Planar facets, put end to end. */
import { footOnSurface } from '../geometry/surfaces';
import { cross, dot, norm, unit, type Vec3 } from '../geometry/vec3';
import { flipped, type Mesh } from './mesh';
import { SimplexMap } from './simplex-map';

export interface Link {
  facet: number;
  /** In the chain's direction. */
  corners: number[];
}

export interface Chain {
  links: Link[];
  closed: boolean;
}

/** A facet with this region behind it. */
export function linkOf({ facets, faces }: Mesh, facet: number, behind: number): Link {
  const { corners, tag } = facets[facet];
  return { facet, corners: faces[tag].back === behind ? corners : flipped(corners) };
}

/** Whether the exact curves of two facets meet at an angle, in the vertex that they share. */
export function isCrease(mesh: Mesh, facets: readonly number[], vertex: number): boolean {
  const [first, second] = facets.map((facet): Vec3[] => {
    const { corners, tag } = mesh.facets[facet];
    const { surface } = mesh.faces[tag];
    const map = new SimplexMap(mesh, corners[0] === vertex ? corners : flipped(corners));
    const normal = surface ? footOnSurface(surface, mesh.points[vertex]).normal : unit(map.normal([1, 0]));
    return [normal, map.tangents([1, 0])[0]];
  });
  return norm(cross(first[0], second[0])) > 1e-3 || dot(first[1], second[1]) > 0;
}

/** A chain ends where links fork or stop, and where `parts` says that two do not join. */
export function chainsOf(links: readonly Link[], parts: (before: Link, after: Link) => boolean): Chain[] {
  const [starting, ending] = [0, 1].map((end) => {
    const only = new Map<number, Link | undefined>();
    for (const link of links) only.set(link.corners[end], only.has(link.corners[end]) ? undefined : link);
    return only;
  });
  const following = (link: Link): Link | undefined => {
    const next = starting.get(link.corners[1]);
    return next && ending.get(link.corners[1]) && !parts(link, next) ? next : undefined;
  };
  const [successors, taken] = [new Set(links.map(following)), new Set<Link>()];
  return [...links.filter((link) => !successors.has(link)), ...links].flatMap((first) => {
    const own: Link[] = [];
    for (let link: Link | undefined = first; link && !taken.has(link); link = following(link)) {
      taken.add(link);
      own.push(link);
    }
    return own.length ? [{ links: own, closed: successors.has(first) }] : [];
  });
}
