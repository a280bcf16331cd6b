/** Polyhedral cells in Helmholtz's equation. `values` are by cell and then corner. */
import { entriesAt, entryOf, type ComplexVector } from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import type { PolyhedralCell, PolyhedralCells } from '../../boundary/polyhedra/cells';
import { scalarInside, scalarMatrix } from '../../boundary/polyhedra/scalar';
import type { Placement } from '../../boundary/polyhedra/shape';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { addPolyhedron, replaceAt, type WavePolyhedra } from '../polyhedral/waves';
import type { Nodes } from './nodes';

export function innerNodes({ inner, places }: PolyhedralCell, nodes: Nodes): number[] {
  return inner.map((vertex) => nodes.cells[places.get(vertex)!]);
}

/** The node of an inner vertex is in no element, and gets a row of its own. */
export function addPolyhedra(
  cells: PolyhedralCells,
  data: WavePolyhedra,
  nodes: Nodes,
  matrix: ComplexTriplets,
): void {
  for (const cell of cells.all) {
    const [placement, nodeAt] = [
      cell.placement(),
      (vertex: number): number => nodes.cells[cell.places.get(vertex)!],
    ];
    const element = scalarMatrix(placement, entryOf(data.wavenumbers, cell.index), data.tolerance);
    addPolyhedron(matrix, data, cell, element, placement.vertices.map(nodeAt));
    for (const node of innerNodes(cell, nodes)) matrix.add(node, node, [1, 0]);
  }
}

export function insidePolyhedron(
  { cell, placement }: { cell: PolyhedralCell; placement: Placement },
  { wavenumbers, tolerance }: WavePolyhedra,
  values: ComplexVector,
  wanted: 'values' | 'gradients',
  points: readonly Vec3[],
): ComplexVector {
  const trace = entriesAt(
    values,
    Int32Array.from(placement.vertices, (vertex) => cell.places.get(vertex)!),
  );
  return scalarInside(placement, entryOf(wavenumbers, cell.index), tolerance, trace, wanted, points);
}

export function fillInnerNodes(
  mesh: Mesh,
  cells: PolyhedralCells,
  data: WavePolyhedra,
  nodes: Nodes,
  solution: ComplexVector,
): void {
  const values = entriesAt(solution, nodes.cells);
  for (const cell of cells.all.filter(({ inner }) => inner.length)) {
    const points = cell.inner.map((vertex) => mesh.points[vertex]);
    const found = insidePolyhedron({ cell, placement: cell.placement() }, data, values, 'values', points);
    replaceAt(solution, innerNodes(cell, nodes), found);
  }
}
