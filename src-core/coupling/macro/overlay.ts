/** Quadrature on a macro-element's own panels that is exact for functions of the facets under them too. */
import { remembered } from '../../algebra/collections';
import type { Panel } from '../../boundary/panels';
import { dot, norm, scale, sub, unit, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { edgeEnds, edgesOf, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { inRoot } from '../../mesh/subdivision';
import { nodePositions } from '../../spaces/lagrange';
import { simplexRule, type QuadraturePoint } from '../../spaces/quadrature';

/** A point of both meshes. Its coordinates follow the corners of their facets. */
export interface Sample {
  panel: number;
  at: number[];
  facet: number;
  onFacet: number[];
  point: Vec3;
  /** Of the face, with unit length. */
  normal: Vec3;
  measure: number;
}

/** In a panel's coordinates. */
type Polygon = number[][];

/** Of a panel's width. On a curved surface, the chords of edges that coincide are a little apart. */
const THINNEST_CUT = { flat: 1e-10, curved: 0.03 };

/** A convex polygon in two, if the segment from a to b crosses it. */
function cutBy(polygon: Polygon, [a, b]: number[][], thinnest: number): Polygon[] {
  const [du, dv] = [b[1] - a[1], b[2] - a[2]];
  const length = Math.hypot(du, dv);
  const heights = polygon.map(([, u, v]) => (du * (v - a[2]) - dv * (u - a[1])) / length);
  const alongs = polygon.map(([, u, v]) => (du * (u - a[1]) + dv * (v - a[2])) / length);
  const isBeside = Math.max(...alongs) < thinnest || Math.min(...alongs) > length - thinnest;
  if (isBeside || !(Math.max(...heights) > thinnest && Math.min(...heights) < -thinnest)) return [polygon];
  return [1, -1].map((sign) =>
    polygon.flatMap((corner, k) => {
      const next = (k + 1) % polygon.length;
      const t = heights[k] / (heights[k] - heights[next]);
      const crossing = corner.map((weight, i) => weight + t * (polygon[next][i] - weight));
      return [
        ...(sign * heights[k] >= 0 ? [corner] : []),
        ...(heights[k] * heights[next] < 0 ? [crossing] : []),
      ];
    }),
  );
}

export class Overlay {
  private readonly locator: Locator;
  private last = 0;

  /** `under` are the element's panels in the `mesh` that it is part of. */
  constructor(
    private readonly own: Mesh,
    private readonly mesh: Mesh,
    private readonly under: readonly Panel[],
  ) {
    this.locator = new Locator(
      mesh,
      under.map(({ facet }) => mesh.facets[facet]),
    );
  }

  /** For products of two functions of this degree. */
  quadrature(degree: number): Sample[] {
    const rule = simplexRule(this.mesh.dimension, degree);
    return this.sampled((map, tag) =>
      (this.mesh.dimension === 2 ? this.segmentsOf(map, tag) : this.trianglesOf(map, tag)).flatMap(
        (corners) => {
          const [a, b, c] = corners;
          const share = c ? (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]) : b[1] - a[1];
          return rule.map(({ at, weight }) => ({
            at: inRoot(corners, at),
            weight: weight * Math.abs(share),
          }));
        },
      ),
    );
  }

  /** The Lagrange nodes of the own panels. A projection with these is an interpolation. */
  nodes(degree: number): Sample[] {
    const places = nodePositions(this.mesh.dimension, degree);
    return this.sampled(() => places.map((at) => ({ at, weight: 1 / places.length })));
  }

  private sampled(ruleOn: (map: SimplexMap, tag: number) => QuadraturePoint[]): Sample[] {
    return this.own.facets.flatMap(({ corners, tag }, panel) => {
      const map = new SimplexMap(this.own, corners);
      return ruleOn(map, tag).map(({ at, weight }): Sample => {
        const [point, normal] = [map.at(at), map.normal(at)];
        const { index, weights: onFacet } = this.footOf(point, tag);
        const [{ facet }, area] = [this.under[index], norm(normal)];
        return { panel, at, facet, onFacet, point, normal: scale(normal, 1 / area), measure: weight * area };
      });
    });
  }

  private tagOf(index: number): number {
    return this.mesh.facets[this.under[index].facet].tag;
  }

  /** Most points lie over the same facet as the one before. */
  private footOf(point: Vec3, tag: number): Location {
    const map = this.locator.maps[this.last];
    const { weights, distance } = map.closest(point);
    if (this.tagOf(this.last) === tag && Math.min(...weights) > 1e-9 && distance <= 1e-13 + map.sagitta / 10)
      return { index: this.last, weights };
    const foot = this.locator.closest(point, (index) => this.tagOf(index) === tag)!;
    this.last = foot.index;
    return foot;
  }

  /** The corners of the facets of its face that may lie under a panel. */
  private near(map: SimplexMap, tag: number): number[][] {
    const middle = centroid(this.mesh.dimension);
    const normal = unit(map.normal(middle));
    return this.locator
      .tree()
      .near(map.bounds, 1e-13 + map.sagitta)
      .filter(
        (index) =>
          this.tagOf(index) === tag && dot(unit(this.locator.maps[index].normal(middle)), normal) > 0.5,
      )
      .map((index) => this.under[index].corners);
  }

  private segmentsOf(map: SimplexMap, tag: number): Polygon[] {
    const cuts = [...new Set(this.near(map, tag).flat())]
      .map((vertex) => map.closest(this.mesh.points[vertex]).weights[1])
      .filter((t) => t > THINNEST_CUT.flat && t < 1 - THINNEST_CUT.flat);
    const ends = [0, ...cuts.sort((a, b) => a - b), 1].map((t) => [1 - t, t]);
    return ends.slice(1).map((end, k) => [ends[k], end]);
  }

  /** The panel, cut along the edges under it as they are seen from above its plane. */
  private trianglesOf(map: SimplexMap, tag: number): Polygon[] {
    const chords = new SimplexMap({ points: map.corners, bulges: new Map() }, [0, 1, 2]);
    const [{ gradients }, known] = [chords.differential(centroid(3)), new Map<number, number[]>()];
    const seen = (vertex: number): number[] =>
      remembered(known, vertex, () => {
        const [u, v] = gradients.map((gradient) =>
          dot(gradient, sub(this.mesh.points[vertex], map.corners[0])),
        );
        return [1 - u - v, u, v];
      });
    const thinnest = map.curved ? THINNEST_CUT.curved : THINNEST_CUT.flat;
    let polygons: Polygon[] = [nodePositions(3, 1)];
    for (const key of new Set(this.near(map, tag).flatMap(edgesOf)))
      polygons = polygons.flatMap((polygon) => cutBy(polygon, edgeEnds(key).map(seen), thinnest));
    return polygons.flatMap(([first, ...rest]) => rest.slice(1).map((corner, k) => [first, rest[k], corner]));
  }
}
