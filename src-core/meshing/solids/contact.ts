import { BoxTree } from '../../geometry/box-tree';
import { boundsOf, gapBetween, unionOf } from '../../geometry/bounds';
import { betweenTriangles } from '../../geometry/proximity';
import { footOnSurface, isFlat, type Surface } from '../../geometry/surfaces';
import { perpendiculars, dot, step, ZERO, type Vec3 } from '../../geometry/vec3';
import { latticeOf } from '../../mesh/lattice';
import { bendEdge, edgeKey, EDGES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { Plane } from '../../project/model';
import { LOOSE_COINCIDENCE } from '../scene';

interface Shard {
  map: SimplexMap;
  surface?: Surface;
  /** Its quarters, once they have been needed. */
  parts?: Shard[];
}

/** Splits of shards after which two surfaces count as touching. */
const BUDGET = 50_000;

function quarters({ map, surface }: Shard): Shard[] {
  const at = (weights: number[]): Vec3 =>
    surface && !isFlat(surface) ? footOnSurface(surface, map.at(weights)).foot : map.at(weights);
  const { points, simplices } = latticeOf(3, 2);
  const geometry = { points: points.map(at), bulges: new Map<number, Vec3>() };
  return simplices.map((corners) => {
    for (const [a, b] of EDGES[3].map((ends) => ends.map((end) => corners[end]))) {
      bendEdge(geometry, edgeKey(a, b), at(points[a].map((weight, k) => (weight + points[b][k]) / 2)));
    }
    return { map: new SimplexMap(geometry, corners), surface };
  });
}

/** A surface, for asking whether it meets another. */
export class ContactSurface {
  private readonly shards: Shard[];
  private readonly tree: BoxTree;
  private readonly bounds;

  constructor(mesh: Pick<Mesh, 'points' | 'bulges' | 'facets' | 'faces'>) {
    this.shards = mesh.facets.map(({ corners, tag }) => ({
      map: new SimplexMap(mesh, corners),
      surface: mesh.faces[tag]?.surface,
    }));
    this.tree = new BoxTree(this.shards.map(({ map }) => boundsOf(map.corners, map.sagitta)));
    this.bounds = unionOf(this.tree.boxes);
  }

  /** The part of a plane that the model can reach. */
  static ofPlane({ point, normal }: Plane): ContactSurface {
    const [[u, v], foot] = [perpendiculars(normal), step(ZERO, dot(point, normal), normal)];
    const points = [step(foot, 3, u), step(step(foot, -2, u), 3, v), step(step(foot, -2, u), -3, v)];
    return new ContactSurface({
      points,
      bulges: new Map(),
      facets: [{ corners: [0, 1, 2], tag: 0 }],
      faces: [],
    });
  }

  touches(other: ContactSurface): boolean {
    if (gapBetween(this.bounds, other.bounds) > LOOSE_COINCIDENCE) return false;
    let splits = 0;
    const meets = (a: Shard, b: Shard): boolean => {
      const slack = a.map.sagitta + b.map.sagitta;
      if (betweenTriangles(a.map.corners, b.map.corners) > slack + LOOSE_COINCIDENCE) return false;
      if (slack < LOOSE_COINCIDENCE || ++splits > BUDGET) return true;
      const [rough, smooth] = a.map.sagitta >= b.map.sagitta ? [a, b] : [b, a];
      return (rough.parts ??= quarters(rough)).some((part) => meets(part, smooth));
    };
    return this.shards.some((shard, index) =>
      other.tree
        .near(this.tree.boxes[index], LOOSE_COINCIDENCE)
        .some((near) => meets(shard, other.shards[near])),
    );
  }
}
