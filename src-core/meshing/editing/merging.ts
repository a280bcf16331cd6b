/** Joins cells into a polyhedron, and parts them again. */
import { groupBy } from '../../algebra/collections';
import { sidesOf, simplexKey } from '../../mesh/mesh';
import { isBall } from '../../mesh/polyhedra';
import { LIMITS } from '../../project/limits';
import { EditRefusal, type BodyMesh } from './body-mesh';
import { middleOf } from './checks';

/** `chosen` are places among its cells. Each brings the rest of its polyhedron. */
function withWholePolyhedra({ cells, polyhedra }: BodyMesh, chosen: readonly number[]): Set<number> {
  const touched = new Set(chosen.map((cell) => polyhedra[cell]).filter((own) => own >= 0));
  return new Set([...chosen, ...[...cells.keys()].filter((cell) => touched.has(polyhedra[cell]))]);
}

export function mergeCells(mesh: BodyMesh, chosen: readonly number[]): BodyMesh {
  const members = withWholePolyhedra(mesh, chosen);
  const tetrahedra = [...members].map((cell) => mesh.cells[cell]);
  if (groupBy(members, (cell) => (mesh.polyhedra[cell] < 0 ? -1 - cell : mesh.polyhedra[cell])).size < 2)
    throw new EditRefusal('choose two or more');
  if (members.size > LIMITS.polyhedronCells)
    throw new EditRefusal(
      `a polyhedron holds at most ${LIMITS.polyhedronCells} tetrahedra, and these are ${members.size}`,
    );
  if (!isBall(tetrahedra))
    throw new EditRefusal(
      'they must join by their faces into one solid that has no hole, and touches itself nowhere',
      middleOf(mesh, tetrahedra[0]),
    );
  const uses = groupBy(tetrahedra.flatMap(sidesOf), simplexKey);
  const between = mesh.facets.find(({ corners }) => uses.get(simplexKey(corners))?.length === 2);
  if (between) throw new EditRefusal('a named face lies between them', middleOf(mesh, between.corners));
  const merged = mesh.polyhedra.reduce((next, own) => Math.max(next, own + 1), 0);
  return { ...mesh, polyhedra: mesh.polyhedra.map((own, cell) => (members.has(cell) ? merged : own)) };
}

/** Each tetrahedron becomes a polyhedron of its own. */
export function splitCells(mesh: BodyMesh, chosen: readonly number[]): BodyMesh {
  const members = withWholePolyhedra(mesh, chosen);
  const parts = [...members].map((cell) => mesh.polyhedra[cell]).filter((own) => own >= 0);
  if (new Set(parts).size === parts.length) throw new EditRefusal('they are single tetrahedra');
  let next = mesh.polyhedra.reduce((free, own) => Math.max(free, own + 1), 0);
  return { ...mesh, polyhedra: mesh.polyhedra.map((own, cell) => (members.has(cell) ? next++ : own)) };
}
