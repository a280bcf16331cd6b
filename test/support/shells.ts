/** Structured meshes of a conductor in a shell, and backward Euler on them. */
import { range } from '../../src-core/algebra/collections';
import { addScaled } from '../../src-core/algebra/vectors';
import { scaling } from '../../src-core/geometry/affine';
import { cross, dot, lerp, midpoint, norm, scale, sub, unit } from '../../src-core/geometry/vec3';
import {
  BACKGROUND,
  bendEdge,
  edgeEnds,
  edgesOf,
  emptyMesh,
  ENCLOSED,
  flipped,
  sidesOf,
} from '../../src-core/mesh/mesh';
import { ShellSystem } from '../../src-core/physics/eddy/shell/system';
import { EdgeNumbers } from '../../src-core/physics/eddy/space';

export const asCube = (point) => scale(point, 2);
export const asBall = (point) => scale(point, Math.max(...point.map(Math.abs)) / (norm(point) || 1));

const WALKS = range(3).flatMap((a) => range(3).flatMap((b) => (a === b ? [] : [[a, b, 3 - a - b]])));

/** `place` maps [−1, 1]³ to the conductor. Its edge has n nodes, and so has each ray across the shell. */
export function shellMesh(n, place, radius) {
  const mesh = emptyMesh(3);
  const strides = [1, n, n * n];
  const indicesOf = (node) => strides.map((stride) => Math.floor(node / stride) % n);
  mesh.points = range(n ** 3).map((node) => place(indicesOf(node).map((index) => (2 * index) / (n - 1) - 1)));
  // Each small cube is walked across away from the middle, so that no tetrahedron of a ball is flat.
  for (const lowest of range(n ** 3).filter((own) => !indicesOf(own).includes(n - 1))) {
    const moves = indicesOf(lowest).map((index, axis) => (2 * index < n - 1 ? -1 : 1) * strides[axis]);
    const start = moves.reduce((node, move) => node - Math.min(0, move), lowest);
    for (const walk of WALKS)
      mesh.cells.push({
        corners: walk.reduce((corners, axis) => [...corners, corners.at(-1) + moves[axis]], [start]),
        tag: 0,
      });
  }
  const isWall = (side) =>
    range(3).some((axis) => [0, n - 1].some((end) => side.every((node) => indicesOf(node)[axis] === end)));
  const walls = mesh.cells.flatMap(({ corners }) => sidesOf(corners).filter(isWall));
  const rays = new Map([...new Set(walls.flat())].map((node) => [node, [node]]));
  for (const [node, ray] of rays) {
    const start = mesh.points[node];
    for (let k = 1; k < n; k++)
      ray.push(mesh.points.push(lerp(start, scale(unit(start), radius), k / (n - 1))) - 1);
  }
  for (const wall of walls) {
    const [a, b, c] = wall.map((node) => rays.get(node));
    for (let k = 1; k < n; k++) {
      const stairs = [a[k - 1], b[k - 1], c[k - 1], a[k], b[k], c[k]];
      for (const first of range(3))
        mesh.cells.push({ corners: stairs.slice(first, first + 4), tag: ENCLOSED });
    }
    const [p, q, r] = wall.map((node) => mesh.points[node]);
    const outwards = dot(cross(sub(q, p), sub(r, p)), p) > 0 ? wall : flipped(wall);
    const outermost = outwards.map((node) => rays.get(node).at(-1));
    mesh.facets.push({ corners: outwards, tag: 0 }, { corners: outermost, tag: 1 });
    for (const key of edgesOf(outermost))
      bendEdge(mesh, key, scale(unit(midpoint(...edgeEnds(key).map((end) => mesh.points[end]))), radius));
  }
  const surface = { kind: 'sphere', frame: scaling([radius, radius, radius]) };
  mesh.faces = [
    { back: 0, front: ENCLOSED, names: [] },
    { back: ENCLOSED, front: BACKGROUND, names: [], surface },
  ];
  return mesh;
}

/** With μσ = 1, the lowest order and the degrees up to 9. `problem` adds to what the equations ask of one. */
export function shellSystem(mesh, drivesOn, resources, problem = {}) {
  const media = new Map([
    [0, { permeability: 1, diffusivity: () => 1 }],
    [ENCLOSED, { permeability: 1 }],
  ]);
  const layout = { problem: { ...problem, media }, mesh, numbers: new EdgeNumbers(mesh, 1) };
  const shell = { center: [0, 0, 0], radius: norm(mesh.points.at(-1)), degree: 9 };
  return new ShellSystem(layout, shell, drivesOn(layout), { admit() {}, onProgress() {} }, resources);
}

/** For each step's drives, what `solve` makes of the right-hand side and the last solution. */
export function backwardEuler(system, τ, drives, solve) {
  const [known, steps] = [new Float64Array(system.size), []];
  for (const own of drives) {
    const given = new Float64Array(system.size);
    given.set(own, system.firstDrive);
    const rhs = addScaled(known.slice(), -1, system.stored(given));
    steps.push(solve(rhs, steps.at(-1)?.solution ?? new Float64Array(system.size)));
    addScaled(known, -τ, system.resistance.apply(steps.at(-1).solution));
  }
  return steps;
}
