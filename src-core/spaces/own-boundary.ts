/** A mesh of its own for the exterior's side of the artificial boundary, in the plane. */
import { range, sum } from '../algebra/collections';
import { footOnSurface } from '../geometry/surfaces';
import { norm, sub, type Vec3 } from '../geometry/vec3';
import { chainsOf, isCrease, linkOf, type Chain } from '../mesh/chains';
import { elevated, rippleThrough } from '../mesh/elevate';
import { BACKGROUND, bendEdge, edgeKey, ENCLOSED, type Face, type Mesh, type Side } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { gaussRule } from './quadrature';

export const isArtificial = ({ back, front }: Face): boolean =>
  (back === ENCLOSED && front === BACKGROUND) || (back === BACKGROUND && front === ENCLOSED);

/** A chain by its arc length. */
export class Ruler {
  /** At each vertex, the last included. */
  readonly marks = [0];
  private readonly maps: SimplexMap[];

  constructor(
    private readonly mesh: Mesh,
    private readonly chain: Chain,
  ) {
    this.maps = chain.links.map(({ corners }) => new SimplexMap(mesh, corners));
    for (const link of this.maps.keys()) this.marks.push(this.marks[link] + this.lengthOf(link, 1));
  }

  get length(): number {
    return this.marks.at(-1)!;
  }

  /** From the index of a link plus the parameter on it. On a closed chain it goes on turn after turn. */
  lengthTo(position: number): number {
    const turns = this.chain.closed ? Math.floor(position / this.maps.length) : 0;
    const rest = position - turns * this.maps.length;
    const link = Math.min(this.maps.length - 1, Math.floor(rest));
    return turns * this.length + this.marks[link] + this.lengthOf(link, rest - link);
  }

  /** On the exact curve. */
  pointAt(length: number): Vec3 {
    const link = Math.min(
      this.maps.length - 1,
      this.marks.findLastIndex((mark) => mark <= length),
    );
    const [map, wanted] = [this.maps[link], length - this.marks[link]];
    let t = wanted / (this.marks[link + 1] - this.marks[link]);
    for (let round = 0; round < 4; round++)
      t -= (this.lengthOf(link, t) - wanted) / norm(map.normal([1 - t, t]));
    const { surface } = this.mesh.faces[this.mesh.facets[this.chain.links[link].facet].tag];
    return surface ? footOnSurface(surface, map.at([1 - t, t])).foot : map.at([1 - t, t]);
  }

  private lengthOf(link: number, t: number): number {
    return (
      t *
      sum(
        gaussRule(6).map(
          ({ at, weight }) => weight * norm(this.maps[link].normal([1 - t * at[1], t * at[1]])),
        ),
      )
    );
  }
}

/**
 * Gives the exterior `share` times as many arcs as the cells have segments, between each two corners of the boundary.
 * They are as long as each other if `isUniform`, and otherwise follow the grading of the segments.
 */
export function withOwnBoundary(start: Mesh, share: number, isUniform: boolean): Mesh {
  const links = [...start.facets.keys()]
    .filter((facet) => isArtificial(start.faces[start.facets[facet].tag]))
    .map((facet) => linkOf(start, facet, ENCLOSED));
  const chains = chainsOf(links, (before, after) =>
    isCrease(start, [before.facet, after.facet], after.corners[0]),
  );
  const exact = start.ripples ? start : elevated(start);
  const mesh = {
    ...start,
    points: [...start.points],
    bulges: new Map(start.bulges),
    ripples: new Map(start.ripples),
    facets: [...start.facets],
    faces: [...start.faces],
  };
  const added = (face: Partial<Face>, only: Side): number =>
    mesh.faces.push({ names: [], ...face, back: ENCLOSED, front: BACKGROUND, only }) - 1;
  const [tag, inner] = [
    added({}, 'front'),
    start.faces.map((face) => (isArtificial(face) ? added(face, 'back') : -1)),
  ];
  for (const chain of chains.filter((own) => own.links.length > 1)) {
    const [ruler, { length }] = [new Ruler(exact, chain), chain.links];
    const [first, last] = [chain.links[0].corners[0], chain.links[length - 1].corners[1]];
    const count = Math.max(first === last ? 3 : 1, Math.ceil(share * length - 1e-6));
    const marks = range(count + 1).map((k) =>
      isUniform ? (k * ruler.length) / count : ruler.lengthTo((k * length) / count),
    );
    const vertices = range(count).map((k) =>
      k || chain.closed ? mesh.points.push(ruler.pointAt(marks[k])) - 1 : first,
    );
    vertices.push(chain.closed ? vertices[0] : last);
    for (const { facet, corners } of chain.links)
      mesh.facets[facet] = { corners, tag: inner[start.facets[facet].tag] };
    for (let k = 0; k < count; k++) {
      const corners = [vertices[k], vertices[k + 1]];
      const [key, pointAt] = [
        edgeKey(corners[0], corners[1]),
        (t: number) => ruler.pointAt(marks[k] + t * (marks[k + 1] - marks[k])),
      ];
      bendEdge(mesh, key, pointAt(0.5));
      const parabola = new SimplexMap(mesh, corners);
      mesh.ripples.set(key, [
        rippleThrough(
          corners,
          [0.25, 0.75].map((t) => sub(pointAt(t), parabola.at([1 - t, t]))),
        ),
      ]);
      mesh.facets.push({ corners, tag });
    }
  }
  return mesh;
}
