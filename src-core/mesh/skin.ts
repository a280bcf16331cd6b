/**
 * Thin layers under a region's surface. Its cells draw back from the facets, and prisms, cut into simplices, fill the
 * room. A vertex has as many layers as fit without crushing a cell. The facets keep their places, and only
 * those on an axis are cut.
 */
import { append, bestBy, range, smallest } from '../algebra/collections';
import { dot, lerp, scale, step, unit, type Vec3 } from '../geometry/vec3';
import { latticeOf } from './lattice';
import {
  edgeKey,
  EDGES,
  flipped,
  longestEdge,
  type Face,
  type Geometry,
  type Mesh,
  type Simplex,
} from './mesh';
import { SimplexMap } from './simplex-map';

export interface Skin {
  region: number;
  /** Of the layers' floors, rising. */
  depths: readonly number[];
  /** Whether a face of the region has layers under it. */
  covers(face: Face): boolean;
}

/** Of its volume, at any point. */
const LEAST_LEFT = 0.2;
/** Of the cosine between a vertex's way inwards and the normals around it. */
const LEAST_SLOPE = 0.3;
/** Of the longest edge at a vertex. */
const DEEPEST = 0.7;

/** The step that goes a unit deep under the facets around a vertex, from the axis of the narrowest cone round their normals. */
function inwards(normals: Vec3[]): Vec3 | undefined {
  let axis = normals[0];
  for (let round = 2; round < 60; round++)
    axis = lerp(
      axis,
      bestBy(normals, (normal) => -dot(normal, axis))!,
      1 / round,
    );
  const slope = smallest(normals.map((normal) => dot(normal, unit(axis))));
  return slope > LEAST_SLOPE ? scale(unit(axis), 1 / Math.max(0.5, slope)) : undefined;
}

/** A corner of a new cell: a vertex of the old mesh, and how many layers below it. */
type Node = [vertex: number, level: number];

class Layering {
  private readonly ways = new Map<number, Vec3>();
  private readonly levels = new Map<number, number>();
  private readonly floors: { corners: number[]; sign: number }[] = [];
  /** The facets along which a vertex on the axis moves. */
  private readonly axial: number[] = [];
  private readonly touching: number[];
  private readonly samples: number[][];

  constructor(
    private readonly mesh: Mesh,
    private readonly skin: Skin,
  ) {
    const [normals, lengths, held] = [
      new Map<number, Vec3[]>(),
      new Map<number, number>(),
      new Set<number>(),
    ];
    const onAxis = new Set<number>();
    for (const [facet, { corners, tag }] of mesh.facets.entries()) {
      const face = mesh.faces[tag];
      if (face.back !== skin.region && face.front !== skin.region) continue;
      if (!skin.covers(face)) {
        for (const corner of corners) (face.onAxis ? onAxis : held).add(corner);
        if (face.onAxis) this.axial.push(facet);
        continue;
      }
      const [map, sign] = [new SimplexMap(mesh, corners), face.front === skin.region ? 1 : -1];
      this.floors.push({ corners, sign });
      for (const corner of corners) {
        append(normals, corner, scale(unit(map.normal(corners.map((own) => Number(own === corner)))), sign));
        lengths.set(corner, Math.max(lengths.get(corner) ?? 0, longestEdge(mesh, corners)));
      }
    }
    for (const [vertex, own] of normals) {
      const mirrored = onAxis.has(vertex) ? own.map(([r, z]): Vec3 => [-r, z, 0]) : [];
      const way = held.has(vertex) ? undefined : inwards([...own, ...mirrored]);
      if (!way) continue;
      this.ways.set(vertex, onAxis.has(vertex) ? [0, way[1], 0] : way);
      this.levels.set(vertex, skin.depths.filter((depth) => depth < DEEPEST * lengths.get(vertex)!).length);
    }
    this.touching = [...mesh.cells.keys()].filter(
      (cell) =>
        mesh.cells[cell].tag === skin.region && mesh.cells[cell].corners.some((own) => this.levelOf(own)),
    );
    const count = mesh.dimension + 1;
    this.samples = latticeOf(count, 2).points.map((at) => at.map((weight) => 0.96 * weight + 0.04 / count));
  }

  /** Takes layers away until all is sound. */
  fit(): void {
    for (let changed: Set<number> | undefined; changed?.size !== 0;) {
      const isDue = (corners: number[]): boolean =>
        !changed || corners.some((corner) => changed!.has(corner));
      const crushed = [
        ...this.touching
          .map((cell) => this.mesh.cells[cell].corners)
          .filter((own) => isDue(own) && !this.survives(own)),
        ...this.floors
          .filter((floor) => isDue(floor.corners) && !this.isSound(floor))
          .map(({ corners }) => corners),
      ];
      changed = new Set(
        crushed.flatMap((corners) => {
          const deepest = Math.max(...corners.map((corner) => this.levelOf(corner)));
          return corners.filter((corner) => deepest && this.levelOf(corner) === deepest);
        }),
      );
      for (const vertex of changed) this.levels.set(vertex, this.levelOf(vertex) - 1);
    }
  }

  /** The old cells keep their places, and the prisms come after them. */
  finish(): Mesh {
    const { mesh } = this;
    const [points, bulges, firsts] = [[...mesh.points], new Map(mesh.bulges), new Map<number, number>()];
    for (const [vertex, levels] of this.levels) {
      firsts.set(vertex, points.length - 1);
      for (let level = 1; level <= levels; level++) points.push(this.pointOf([vertex, level]));
    }
    const cornersOf = (nodes: Node[]): number[] => {
      const corners = nodes.map(([vertex, level]) => (level ? firsts.get(vertex)! + level : vertex));
      for (const [i, j] of EDGES[nodes.length]) {
        const bulge = mesh.bulges.get(edgeKey(nodes[i][0], nodes[j][0]));
        if (bulge) bulges.set(edgeKey(corners[i], corners[j]), bulge);
      }
      return corners;
    };
    const cells: Simplex[] = [...mesh.cells];
    for (const cell of this.touching)
      cells[cell] = { corners: cornersOf(this.lowered(cells[cell].corners)), tag: this.skin.region };
    for (const { corners } of this.floors)
      for (const nodes of this.prismsUnder(corners))
        cells.push({ corners: cornersOf(nodes), tag: this.skin.region });
    const facets = [...mesh.facets];
    for (const facet of this.axial) {
      const { corners, tag } = facets[facet];
      facets[facet] = { corners: cornersOf(this.lowered(corners)), tag };
      corners.forEach((vertex, end) => {
        for (const level of range(this.levelOf(vertex))) {
          const down = cornersOf([
            [vertex, level],
            [vertex, level + 1],
          ]);
          facets.push({ corners: end ? flipped(down) : down, tag });
        }
      });
    }
    return { ...mesh, points, bulges, cells, facets };
  }

  private levelOf(vertex: number): number {
    return this.levels.get(vertex) ?? 0;
  }

  private lowered(corners: number[]): Node[] {
    return corners.map((corner) => [corner, this.levelOf(corner)]);
  }

  private pointOf([vertex, level]: Node): Vec3 {
    const point = this.mesh.points[vertex];
    return level ? step(point, this.skin.depths[level - 1], this.ways.get(vertex)!) : point;
  }

  /** Each simplex lowers one corner by one layer, in the order of the vertices, on which neighbours agree. */
  private prismsUnder(corners: number[]): Node[][] {
    const floor = corners.map((corner): Node => [corner, 0]);
    const order = range(corners.length).sort((i, j) => corners[i] - corners[j]);
    return range(this.skin.depths.length).flatMap((level) =>
      order.flatMap((k) => {
        if (level >= this.levelOf(corners[k])) return [];
        const above = [...floor];
        floor[k] = [corners[k], level + 1];
        return [[...above, floor[k]]];
      }),
    );
  }

  private mapOf(nodes: Node[]): SimplexMap {
    const geometry = {
      points: nodes.map((node) => this.pointOf(node)),
      bulges: new Map(),
    } satisfies Geometry;
    for (const [i, j] of EDGES[nodes.length]) {
      const bulge = this.mesh.bulges.get(edgeKey(nodes[i][0], nodes[j][0]));
      if (bulge) geometry.bulges.set(edgeKey(i, j), bulge);
    }
    return new SimplexMap(geometry, range(nodes.length));
  }

  private survives(corners: number[]): boolean {
    const [before, after] = [new SimplexMap(this.mesh, corners), this.mapOf(this.lowered(corners))];
    const volumeOf = (map: SimplexMap, at: number[]): number =>
      corners.length === 4 ? map.differential(at).jacobian : map.normal(at)[2];
    return (before.curved ? this.samples : [this.samples[0]]).every(
      (at) => volumeOf(after, at) / volumeOf(before, at) > LEAST_LEFT,
    );
  }

  /** A prism's Jacobian is the height of the corner that it lowers, times the area of the floor that it starts from. */
  private isSound({ corners, sign }: Layering['floors'][number]): boolean {
    const top = new SimplexMap(this.mesh, corners);
    const places = corners.map((_, i) => corners.map((__, j) => Number(i === j)));
    return this.prismsUnder(corners).every((nodes) => {
      const [floor, way] = [this.mapOf(nodes.slice(0, -1)), this.ways.get(nodes.at(-1)![0])!];
      return places.every(
        (at) => sign * dot(floor.normal(at), unit(way)) > LEAST_LEFT * Math.hypot(...top.normal(at)),
      );
    });
  }
}

export function withSkins(start: Mesh, skins: readonly Skin[]): Mesh {
  return skins.reduce((mesh, skin) => {
    const layering = new Layering(mesh, skin);
    layering.fit();
    return layering.finish();
  }, start);
}
