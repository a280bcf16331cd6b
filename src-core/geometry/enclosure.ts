import { BoxTree } from './box-tree';
import { boundsOf, type Bounds } from './bounds';
import { piercing } from './proximity';
import { add, AXES, cross, dot, lerp, sub, unit, type Vec3 } from './vec3';

/** Far from every direction that a drawing is likely to hold. */
const RAY: Vec3 = [0.8314696123, 0.4713967368, 0.2939251247];

/** Flat triangles, or segments in the plane, for asking what they enclose and whether they cross. */
export class Enclosure {
  private readonly tree: BoxTree;
  private readonly ray: Vec3;

  constructor(private readonly facets: readonly Vec3[][]) {
    this.tree = new BoxTree(facets.map((corners) => boundsOf(corners)));
    this.ray = facets[0]?.length === 2 ? [RAY[0], RAY[1], 0] : RAY;
  }

  get direction(): Vec3 {
    return this.ray;
  }

  /** Whether a ray from the point crosses an odd number of facets, apart from the one that it starts on. */
  contains(point: Vec3, own = -1): boolean {
    const isHit = ({ min, max }: Bounds): boolean => {
      let [enter, leave] = [0, Infinity];
      for (let k = 0; k < 3 && this.ray[k]; k++) {
        enter = Math.max(enter, (min[k] - point[k]) / this.ray[k]);
        leave = Math.min(leave, (max[k] - point[k]) / this.ray[k]);
      }
      return enter <= leave * (1 + 1e-12);
    };
    const crossed = this.tree.select(isHit).filter((index) => {
      const [a, b, c = add(a, AXES[2])] = this.facets[index];
      const { t, inside } = piercing(point, this.ray, [a, b, c]);
      return index !== own && t > 0 && inside >= 0;
    });
    return crossed.length % 2 === 1;
  }

  /** A point where an edge of one triangle passes through the inside of another. */
  crossing(): Vec3 | undefined {
    const { facets } = this;
    return this.tree.findPair(
      (a, b) => edgeThrough(facets[a], facets[b]) ?? edgeThrough(facets[b], facets[a]),
    );
  }
}

/** Six times the volume of the tetrahedron; its sign tells on which side of the triangle the point is. */
function side(point: Vec3, triangle: readonly Vec3[]): number {
  const a = triangle[0];
  return dot(sub(point, a), cross(sub(triangle[1], a), sub(triangle[2], a)));
}

function edgeThrough(corners: readonly Vec3[], triangle: readonly Vec3[]): Vec3 | undefined {
  const margin = 1e-4;
  for (let k = 0; k < 3; k++) {
    const from = corners[k];
    const to = corners[(k + 1) % 3];
    if (triangle.includes(from) || triangle.includes(to)) continue;
    if (side(from, triangle) * side(to, triangle) >= 0) continue;
    const { t, inside } = piercing(from, sub(to, from), triangle);
    if (t > margin && t < 1 - margin && inside > margin && !isGrazing(from, to, triangle))
      return lerp(from, to, t);
  }
  return undefined;
}

function isGrazing(from: Vec3, to: Vec3, [a, b, c]: readonly Vec3[]): boolean {
  return Math.abs(dot(unit(sub(to, from)), unit(cross(sub(b, a), sub(c, a))))) < 1e-3;
}
