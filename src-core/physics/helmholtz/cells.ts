/** ∫ a∇u·∇v − buv over the cells, less ∫ (βu + g)v over their walls. */
import { addToEntry, times, type Complex, type ComplexVector } from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import { norm, unit } from '../../geometry/vec3';
import { ringLength, SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { nodeCount, shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import { addOuter, CellShapes } from '../../volume/element';
import type { Nodes } from './nodes';
import type { HelmholtzProblem } from './problem';

/** An element's matrix, by rows. */
class LocalMatrix {
  private readonly parts: Float64Array[];

  constructor(private readonly dofs: Int32Array) {
    this.parts = [0, 1].map(() => new Float64Array(dofs.length ** 2));
  }

  addSquare(factor: Complex, shapes: ArrayLike<number>): void {
    this.parts.forEach((part, k) => factor[k] && addOuter(part, factor[k], shapes, shapes));
  }

  addTo(matrix: ComplexTriplets): void {
    const [dofs, [re, im]] = [this.dofs, this.parts];
    re.forEach((value, k) =>
      matrix.add(dofs[Math.floor(k / dofs.length)], dofs[k % dofs.length], [value, im[k]]),
    );
  }
}

/** Those that are no part of a polyhedron. */
export function addCells(
  { regions }: HelmholtzProblem,
  mesh: Mesh,
  nodes: Nodes,
  matrix: ComplexTriplets,
  polygons?: Int32Array,
): void {
  const [shapes, count] = [new CellShapes(mesh, nodes.degree), nodeCount(mesh.dimension + 1, nodes.degree)];
  mesh.cells.forEach(({ tag }, cell) => {
    if (polygons && polygons[cell] >= 0) return;
    const [medium, local] = [
      regions.get(tag)!,
      new LocalMatrix(nodes.cells.subarray(cell * count, (cell + 1) * count)),
    ];
    for (const { point, weight, values, gradients } of shapes.samplesOn(cell)) {
      const { a, b } = medium.constant ?? medium.at(point);
      for (const along of gradients) local.addSquare(times(a, weight), along);
      local.addSquare(times(b, -weight), values);
    }
    local.addTo(matrix);
  });
}

export function addWallsOfCells(
  { regions, wallOn }: HelmholtzProblem,
  mesh: Mesh,
  { degree, sides }: Nodes,
  matrix: ComplexTriplets,
  load: ComplexVector,
): void {
  const rule = simplexRule(mesh.dimension, degree + 1).map((own) => ({
    ...own,
    shapes: shapeValues(degree, own.at),
  }));
  const [walls, count] = [mesh.faces.map((face) => wallOn(face)), nodeCount(mesh.dimension, degree)];
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const { admittance, drive } = walls[tag] ?? {};
    for (const side of admittance || drive ? SIDES : []) {
      if ((regions.get(mesh.faces[tag][side])?.method ?? 'bem') === 'bem') continue;
      const [map, dofs] = [
        new SimplexMap(mesh, corners),
        sides[side].subarray(facet * count, (facet + 1) * count),
      ];
      const local = new LocalMatrix(dofs);
      for (const { at, weight, shapes } of rule) {
        const [point, normal] = [map.at(at), map.normal(at)];
        const area = weight * norm(normal) * ringLength(mesh, point);
        if (admittance) local.addSquare(times(admittance(point, unit(normal)), -area), shapes);
        const given = drive && times(drive(point, unit(normal)), side === 'back' ? area : -area);
        if (given) shapes.forEach((shape, k) => addToEntry(load, dofs[k], times(given, shape)));
      }
      if (admittance) local.addTo(matrix);
    }
  });
}
