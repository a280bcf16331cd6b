/** Copeland's (2008) meshes of the unit cube, and errors on them. */
import { range, remembered, sum } from '../../src-core/algebra/collections';
import { meshFileOf } from '../../src-core/formats/from-mesh';
import { writeMsh } from '../../src-core/formats/write-msh';
import { add, combination } from '../../src-core/geometry/vec3';
import { emptyMesh } from '../../src-core/mesh/mesh';
import { outerTriangles } from '../../src-core/mesh/polyhedra';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { placementOf } from '../../src-core/boundary/polyhedra/shape';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { embedded } from './projects';

export function meshOfTetrahedra(tetrahedra) {
  const [mesh, numbers] = [emptyMesh(3), new Map()];
  const vertexAt = (point) =>
    remembered(numbers, point.map((own) => Math.round(1e9 * own)).join(), () => mesh.points.push(point) - 1);
  mesh.cells = tetrahedra.map((points) => ({ corners: points.map(vertexAt), tag: 0 }));
  return mesh;
}

export const placementOfAll = (mesh) =>
  placementOf(
    mesh,
    outerTriangles(
      mesh,
      mesh.cells.map(({ corners }) => corners),
    ),
  );

/** Six about the diagonal from the origin. */
export const CUBE_TETRAHEDRA = [
  [0, 1],
  [0, 2],
  [1, 0],
  [1, 2],
  [2, 0],
  [2, 1],
].map(([first, second]) =>
  [[], [first], [first, second], [0, 1, 2]].map((axes) =>
    range(3).map((axis) => Number(axes.includes(axis))),
  ),
);

/** Cubes of 24 tetrahedra each, four on each face in turn; h is half a cube's side. */
export function paperMesh(h) {
  const count = 1 / (2 * h);
  const ring = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ];
  return meshOfTetrahedra(
    range(count ** 3).flatMap((cube) => {
      const middle = range(3).map((axis) => h * (1 + 2 * (Math.floor(cube / count ** axis) % count)));
      return range(24).map((k) => {
        const [axis, side] = [Math.floor(k / 8), Math.floor(k / 4) % 2 ? 1 : -1];
        const at = ([u, v]) =>
          add(
            middle,
            range(3).map((own) => h * [side, u, v][(own + 3 - axis) % 3]),
          );
        return [middle, at([0, 0]), at(ring[k % 4]), at(ring[(k + 1) % 4])];
      });
    }),
  );
}

/** Moves the vertices inside the unit cube by up to `reach`, the same way each time. */
export function shaken(mesh, reach) {
  const points = mesh.points.map((point, vertex) =>
    point.some((own) => own < 1e-9 || own > 1 - 1e-9)
      ? point
      : point.map((own, axis) => own + (reach / Math.sqrt(3)) * Math.sin(1e3 * (3 * vertex + axis) ** 1.5)),
  );
  return { ...mesh, points };
}

/** As a body's shape. `polyhedronOf` numbers the polyhedra, by cell. */
export function imported(mesh, polyhedronOf = (cell) => cell) {
  const cells = mesh.cells.map(({ corners }, cell) => ({
    corners,
    names: [],
    polyhedron: polyhedronOf(cell),
  }));
  return embedded('cells.msh', writeMsh(meshFileOf(mesh, [], cells, (point) => point)));
}

/** The root of ∫ square(cell, weights, point) over the cells. Those near `peak` are integrated at a high order. */
export function normOver(mesh, square, peak = undefined) {
  return Math.sqrt(
    sum(
      mesh.cells.map(({ corners }, cell) => {
        const map = new SimplexMap(mesh, corners);
        const isNear =
          peak && map.corners.some((corner) => Math.hypot(...combination([corner, peak], [1, -1])) < 0.13);
        const rule = simplexRule(4, isNear ? 19 : mesh.cells.length < 2000 ? 4 : 2);
        return (
          Math.abs(map.differential(rule[0].at).jacobian) *
          sum(rule.map(({ at, weight }) => weight * square(cell, at, map.at(at))))
        );
      }),
    ),
  );
}
