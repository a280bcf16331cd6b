/** The meshes that the accuracy loop went through, coloured by where it found the error. */
import { largest } from '../../algebra/collections';
import { packPoints, type Vec3 } from '../../geometry/vec3';
import type { Mesh, Simplex } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { latticeOf } from '../../mesh/lattice';
import { toProject, type Scaling } from '../../meshing/scene';
import type { FieldGrid, PassPicture } from '../../project/field-grid';
import { edgePieces, elementEdges } from '../elements';

/** A pass's mesh, with each element's share of the squared error. */
export interface Marked {
  mesh: Mesh;
  facets: Float64Array;
  cells: Float64Array;
  unknowns: number;
}

/** Beyond this many elements a pass is not kept, since its picture would outweigh the solution. */
const MOST_ELEMENTS = 60_000;

function gridOf(mesh: Mesh, scaling: Scaling, simplices: Simplex[], shares: ArrayLike<number>): FieldGrid {
  const [points, cells, values]: [Vec3[], number[], number[]] = [[], [], []];
  simplices.forEach(({ corners }, index) => {
    const map = new SimplexMap(mesh, corners);
    const lattice = latticeOf(corners.length, map.curved ? 3 : 1);
    for (const part of lattice.simplices) cells.push(...part.map((corner) => points.length + corner));
    for (const at of lattice.points) values[points.push(toProject(scaling, map.at(at))) - 1] = shares[index];
  });
  const pointsPerCell = simplices[0].corners.length as 2 | 3;
  return {
    points: packPoints(points),
    pointsPerCell,
    cells: Int32Array.from(cells),
    cellBody: new Int32Array(cells.length / pointsPerCell).fill(-1),
    fields: [{ name: 'errorShare', unit: '', components: 1, values: Float64Array.from(values) }],
  };
}

/** In 3D only the facets are drawn, and each also shows the worst cell at its corners. */
export function passPictures(passes: readonly Marked[], scaling: Scaling): PassPicture[] {
  return passes.flatMap(({ mesh, facets, cells, unknowns }, index) => {
    const drawn = mesh.dimension === 2 ? mesh.cells : [];
    if (!mesh.facets.length || mesh.facets.length + drawn.length > MOST_ELEMENTS) return [];
    const beneath = new Float64Array(mesh.points.length);
    if (mesh.dimension === 3)
      mesh.cells.forEach(({ corners }, cell) =>
        corners.forEach((corner) => (beneath[corner] = Math.max(beneath[corner], cells[cell]))),
      );
    const shares = facets.map(
      (own, facet) => own + largest(mesh.facets[facet].corners.map((corner) => beneath[corner])),
    );
    return {
      pass: index + 1,
      unknowns,
      facets: gridOf(mesh, scaling, mesh.facets, shares),
      cells: drawn.length ? gridOf(mesh, scaling, drawn, cells) : undefined,
      edges: edgePieces(mesh, elementEdges(mesh), scaling),
    };
  });
}
