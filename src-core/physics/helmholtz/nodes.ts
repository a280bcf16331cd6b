/** The unknowns of u: continuous Lagrange functions, cut open along walls that have a solved region on both sides. */
import { append, Partition, range } from '../../algebra/collections';
import { heightOver } from '../../geometry/mirrors';
import { AXES, cross, dot, perpendiculars, scale, sub, unit, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, SIDES, sidesOf, simplexKey, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { facetsByRidge } from '../../mesh/topology';
import { cutAtAxis, cuttingPlanes } from '../../meshing/scene';
import type { Plane } from '../../project/model';
import { nodeCount, nodeIndices } from '../../spaces/lagrange';
import { NodeNumbers } from '../../spaces/nodal-space';
import type { HelmholtzProblem } from './problem';

export interface Nodes {
  degree: number;
  size: number;
  /** By cell, then node. */
  cells: Int32Array;
  /** By facet, then node; −1 on a side that is not solved. */
  sides: Record<Side, Int32Array>;
}

/** The normal of the flat facet. */
function chordNormal({ points }: Mesh, corners: readonly number[]): Vec3 {
  const [first, second, third] = corners.map((corner) => points[corner]);
  return cross(sub(second, first), third ? sub(third, first) : AXES[2]);
}

/** The side of a facet on which a cell lies that has it as one of its own. */
export function sideOfCell(mesh: Mesh, facet: number, cell: number): Side {
  const [{ corners, tag }, own] = [mesh.facets[facet], mesh.cells[cell]];
  const { back, front } = mesh.faces[tag];
  if (back !== front) return own.tag === back ? 'back' : 'front';
  const apex = mesh.points[own.corners.find((corner) => !corners.includes(corner))!];
  return dot(chordNormal(mesh, corners), sub(apex, mesh.points[corners[0]])) > 0 ? 'front' : 'back';
}

/** The pairs of facets' sides that bound one wedge at a ridge. None reaches through the ground or the axis. */
function wedgesAt(mesh: Mesh, key: number, facets: number[], planes: readonly Plane[]) {
  const ends = edgeEnds(key);
  const [start, end] = ends.map((vertex) => mesh.points[vertex]);
  const axis = mesh.dimension === 2 ? AXES[2] : unit(sub(end, start));
  const [u, v] = perpendiculars(axis);
  const angleOf = (direction: Vec3): number => Math.atan2(dot(direction, v), dot(direction, u));
  const spokes = facets.map((facet) => {
    const { corners } = mesh.facets[facet];
    const map = new SimplexMap(mesh, corners);
    const near = (depth: number) =>
      corners.map((own) => (ends.includes(own) ? (1 - depth) / (corners.length - 1) : depth));
    const inward = sub(map.at(near(1e-2)), map.at(near(0)));
    const [before, after] = dot(map.normal(near(0)), cross(axis, inward)) > 0 ? SIDES : SIDES.toReversed();
    return { angle: angleOf(inward), facet, before, after };
  });
  const barriers = planes
    .filter((plane) => [start, end].every((point) => Math.abs(heightOver(plane, point)) < 1e-7))
    .map(({ normal }) => ({ angle: angleOf(scale(normal, -1)) }));
  const around = [...spokes, ...barriers].sort((a, b) => a.angle - b.angle);
  return around.flatMap((first, k) => {
    const second = around[(k + 1) % around.length];
    type Spoke = (typeof spokes)[number];
    return 'facet' in first && 'facet' in second ? [[first as Spoke, second as Spoke]] : [];
  });
}

/** Gives the nodes of `cracks` one number for each set of cells and sides that hang together round them. */
function splitAlong(
  cracks: ReadonlySet<number>,
  mesh: Mesh,
  all: Int32Array,
  degree: number,
  planes: readonly Plane[],
): void {
  const [inCell, onFacet] = [mesh.dimension + 1, mesh.dimension].map((corners) => nodeCount(corners, degree));
  const placesOfCell = (cell: number): number[] => range(inCell).map((k) => cell * inCell + k);
  const placesOf = (facet: number, side: Side): number[] =>
    range(onFacet).map(
      (k) => mesh.cells.length * inCell + (facet + (side === 'front' ? mesh.facets.length : 0)) * onFacet + k,
    );
  const cut = new Set([...cracks].flatMap((facet) => placesOf(facet, 'back').map((place) => all[place])));
  const sets = new Partition(all.length);
  const join = (places: number[], others: number[]): void => {
    for (const place of places.filter((own) => cut.has(all[own])))
      for (const other of others) if (all[other] === all[place]) sets.join([place, other]);
  };
  const isNear = (places: number[]): boolean => places.some((place) => cut.has(all[place]));

  const facetOf = new Map(mesh.facets.map(({ corners }, facet) => [simplexKey(corners), facet]));
  const neighbours = new Map<string, number[]>();
  mesh.cells.forEach(({ corners }, cell) => {
    if (isNear(placesOfCell(cell)))
      for (const side of sidesOf(corners)) append(neighbours, simplexKey(side), cell);
  });
  for (const [key, cells] of neighbours) {
    const facet = facetOf.get(key);
    for (const cell of cells)
      join(
        placesOfCell(cell),
        facet === undefined ? placesOfCell(cells[0]) : placesOf(facet, sideOfCell(mesh, facet, cell)),
      );
  }
  for (const facet of mesh.facets.keys())
    if (!cracks.has(facet)) join(placesOf(facet, 'back'), placesOf(facet, 'front'));
  for (const [key, facets] of facetsByRidge(mesh.facets)) {
    if (!facets.some((facet) => SIDES.some((side) => isNear(placesOf(facet, side))))) continue;
    for (const [first, second] of wedgesAt(mesh, key, facets, planes)) {
      const apex = mesh.facets[first.facet].corners.findIndex((corner) => !edgeEnds(key).includes(corner));
      const onRidge = placesOf(first.facet, first.after).filter(
        (_, k) => !nodeIndices(mesh.dimension, degree)[k][apex],
      );
      join(onRidge, placesOf(second.facet, second.before));
    }
  }
  const first = all.reduce((most, number) => Math.max(most, number + 1), 0);
  all.set(all.map((number, place) => (cut.has(number) ? first + sets.find(place) : number)));
}

export function numberNodes({ regions, scene, wallOn }: HelmholtzProblem, mesh: Mesh, degree: number): Nodes {
  const numbers = new NodeNumbers(degree, mesh.points.length);
  const [cells, facets] = [numbers.of(mesh.cells), numbers.of(mesh.facets)];
  const count = nodeCount(mesh.dimension, degree);
  const all = new Int32Array(cells.length + 2 * facets.length);
  all.set(cells);
  SIDES.forEach((side, k) => {
    const isSolved = (place: number) =>
      regions.has(mesh.faces[mesh.facets[Math.floor(place / count)].tag][side]);
    all.set(
      facets.map((number, place) => (isSolved(place) ? number : -1)),
      cells.length + k * facets.length,
    );
  });
  const isCrack = mesh.faces.map((face) => {
    const wall = SIDES.every((side) => regions.has(face[side])) && wallOn(face);
    return wall && !wall.held;
  });
  const cracks = new Set([...mesh.facets.keys()].filter((facet) => isCrack[mesh.facets[facet].tag]));
  if (cracks.size) splitAlong(cracks, mesh, all, degree, cuttingPlanes(cutAtAxis(scene)));
  const dense = new Map<number, number>();
  all.forEach((number, place) => {
    if (number >= 0) all[place] = dense.get(number) ?? dense.set(number, dense.size).size - 1;
  });
  return {
    degree,
    size: dense.size,
    cells: all.subarray(0, cells.length),
    sides: {
      back: all.subarray(cells.length, cells.length + facets.length),
      front: all.subarray(cells.length + facets.length),
    },
  };
}
