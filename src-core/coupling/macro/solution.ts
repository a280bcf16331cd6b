/** What macro-elements have found, as plain data: on their own meshes, and in outline on the facets around them. */
import { Matrix, solve } from 'ml-matrix';
import { groupBy, range, remembered } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { dot, norm, sub, unit, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import {
  edgeEnds,
  edgeKey,
  emptyMesh,
  longestEdge,
  ripplesByEdge,
  type Mesh,
  type Side,
} from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { nodeCount, nodePositions, shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import type { Cauchy } from './condensed';
import { joined, type PlacedElement } from './placed';

/** Of one region. Its mesh has the faces of the whole one, and its functions go by component. */
export interface OwnSolution {
  region: number;
  mesh: Mesh;
  trace: BrokenFunction[];
  /** Out of the region. */
  flux: BrokenFunction[];
}

const joinedMeshes = new WeakMap<PlacedElement, Mesh>();

function joinedMesh(meshes: Mesh[]): Mesh {
  const all: Mesh = { ...emptyMesh(meshes[0].dimension), faces: meshes[0].faces };
  const ripples = meshes.flatMap(({ points, bulges, facets, ripples: own }) => {
    const first = all.points.length;
    const moved = <Item extends { corners: number[] }>(item: Item): Item => ({
      ...item,
      corners: item.corners.map((corner) => first + corner),
    });
    for (const point of points) all.points.push(point);
    for (const facet of facets) all.facets.push(moved(facet));
    for (const [key, bulge] of bulges)
      all.bulges.set(edgeKey(first + edgeEnds(key)[0], first + edgeEnds(key)[1]), bulge);
    return [...(own?.values() ?? [])].flat().map(moved);
  });
  return ripples.length ? { ...all, ripples: ripplesByEdge(ripples) } : all;
}

export function ownSolutions(elements: readonly PlacedElement[], found: readonly Cauchy[]): OwnSolution[] {
  return [...groupBy(elements.keys(), (k) => elements[k].piece.region)].map(([region, members]) => {
    const functionsOf = (kind: keyof Cauchy): BrokenFunction[] => {
      const parts = members.map((k) => elements[k].functionsOf(kind, found[k][kind]));
      return parts[0].map(({ degree }, axis) => ({
        degree,
        values: joined(parts.map((own) => own[axis].values)),
      }));
    };
    const mesh = remembered(joinedMeshes, elements[members[0]], () =>
      joinedMesh(members.map((k) => elements[k].mesh)),
    );
    return { region, mesh, trace: functionsOf('trace'), flux: functionsOf('flux') };
  });
}

/**
 * Writes into functions on the facets of `mesh` those that have the moments of an element's own, facet by facet. So
 * each facet keeps the force, or the flux, that the element has there.
 */
export function projectOnFacets(
  mesh: Mesh,
  { samples, piece }: PlacedElement,
  own: readonly BrokenFunction[],
  onSide: (side: Side) => readonly BrokenFunction[],
): void {
  const [{ degree }, byFacet] = [onSide('back')[0], groupBy(samples, ({ facet }) => facet)];
  const count = nodeCount(mesh.dimension, degree);
  const rule = simplexRule(mesh.dimension, degree).map((point) => ({
    ...point,
    shapes: shapeValues(degree, point.at),
  }));
  for (const { facet, side } of piece.panels) {
    const map = new SimplexMap(mesh, mesh.facets[facet].corners);
    const [gram, moments] = [range(count), own].map((rows) => rows.map(() => new Float64Array(count)));
    for (const { at, weight, shapes } of rule) {
      const [measure, values] = [weight * norm(map.normal(at)), Float64Array.from(shapes)];
      gram.forEach((row, k) => addScaled(row, measure * shapes[k], values));
    }
    for (const { panel, at, onFacet, measure } of byFacet.get(facet) ?? []) {
      const shapes = Float64Array.from(shapeValues(degree, onFacet));
      moments.forEach((row, axis) => addScaled(row, measure * valueAt(own[axis], panel, at), shapes));
    }
    const found = solve(new Matrix(gram), new Matrix(moments).transpose());
    onSide(side).forEach(({ values }, axis) => values.set(found.getColumn(axis), facet * count));
  }
}

/** Of a facet, how far the two meshes may be apart on a curved edge. */
const OFF_EDGE = 0.02;
const ON_PANEL = 1e-12;
const locators = new WeakMap<Mesh, Locator>();

/** Finds places of the whole mesh on a region's own. */
export class OwnPlaces {
  private readonly locator: Locator;

  constructor(
    private readonly whole: Mesh,
    private readonly own: Mesh,
    private readonly region: number,
  ) {
    this.locator = remembered(locators, own, () => new Locator(own, own.facets));
  }

  /** Where facets meet, on a panel over this one. */
  over(facet: number, at: Barycentric): Location {
    const { corners, tag } = this.whole.facets[facet];
    const map = new SimplexMap(this.whole, corners);
    const inside = map.at(at.map((weight) => weight + 1e-6 * (1 / at.length - weight)));
    const { index } = this.locator.closest(inside, (panel) => this.own.facets[panel].tag === tag)!;
    return { index, weights: this.locator.maps[index].closest(map.at(at)).weights };
  }

  /** Those of its vertices that lie on the edges and corners which these vertices of the whole mesh span. */
  verticesOn(vertices: ReadonlySet<number>): number[] {
    const { whole, own } = this;
    const touching = whole.facets.filter(({ corners }) => corners.some((corner) => vertices.has(corner)));
    const locator = new Locator(whole, touching);
    return [...(touching.length ? own.points.keys() : [])].filter((vertex) => {
      const { index, weights, distance } = locator.closest(own.points[vertex])!;
      const { corners } = touching[index];
      const isOnThem = corners.every((corner, k) => vertices.has(corner) || weights[k] < OFF_EDGE);
      return isOnThem && distance < OFF_EDGE * longestEdge(whole, corners);
    });
  }

  /** About how many panels lie along a facet. */
  finenessOver(facet: number): number {
    const { corners } = this.whole.facets[facet];
    const panel = this.own.facets[this.over(facet, centroid(corners.length)).index];
    return Math.max(1, Math.round(longestEdge(this.whole, corners) / longestEdge(this.own, panel.corners)));
  }

  /**
   * At points that the whole mesh has in the region. The own mesh follows a curve more closely, and may have some of
   * them just beyond its surface; those are read on it.
   */
  read<Reading>(
    points: readonly Vec3[],
    inside: (points: Vec3[]) => Reading[],
    onPanel: (panel: number, side: Side, at: Barycentric) => Reading,
  ): Reading[] {
    const onSurface = points.map((point) => {
      const { index, weights, point: foot, distance } = this.locator.closest(point)!;
      const [{ tag, corners }, map] = [this.own.facets[index], this.locator.maps[index]];
      const side = this.own.faces[tag].back === this.region ? 'back' : 'front';
      const height = dot(sub(point, foot), unit(map.normal(weights))) * (side === 'back' ? 1 : -1);
      const isBeyond = height > 0.99 * distance && distance < longestEdge(this.own, corners);
      return isBeyond || distance < ON_PANEL ? onPanel(index, side, weights) : undefined;
    });
    const readings = inside(points.filter((_, k) => !onSurface[k]));
    let next = 0;
    return onSurface.map((reading) => reading ?? readings[next++]);
  }

  /** Writes an element's own function at the nodes of these facets. */
  interpolate(own: BrokenFunction, facets: Iterable<number>, { degree, values }: BrokenFunction): void {
    const places = nodePositions(this.whole.dimension, degree);
    for (const facet of facets)
      places.forEach((at, k) => {
        const { index, weights } = this.over(facet, at);
        values[facet * places.length + k] = valueAt(own, index, weights);
      });
  }
}
