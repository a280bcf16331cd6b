/** The starting mesh as the window shows and edits it: plain data, which the window may import too. */
import type { Vec3 } from '../project/model';
import type { ShapeInput } from '../project/schema/shapes';

/** Straight simplices of one kind. */
export interface Simplices {
  pointsPerCell: 2 | 3 | 4;
  corners: Int32Array;
  /** For each, the index of its body; −1 for the background or an artificial boundary. */
  body: Int32Array;
  /** From 0 for a flat one to 1 for a regular one: the ratio of inner to outer radius, scaled. 1 for a segment. */
  quality: Float64Array;
}

/** The elements that the method makes of the triangles, with their curves. All is x, y, z in the project's length unit. */
export interface DrawnMesh {
  /** By body, the corners of triangles that fill its cells; −1 for the background. */
  fills: { body: number; corners: Float64Array }[];
  /** Both ends of each piece of the elements' edges, and of the facets. */
  edges: Float64Array;
  outlines: Float64Array;
  /** The ends of the facets. */
  nodes: Float64Array;
  /** Of the cells, if they are other than the triangles. */
  count?: number;
}

/** The polyhedra that the method makes of the tetrahedra. */
export interface DrawnPolyhedra {
  count: number;
  /** By cell, the one that it is part of; −1 for a cell that stands alone. */
  ofCell: Int32Array;
  /** Both vertices of each edge of a cell as it is solved, and one of that cell's tetrahedra. */
  edges: Int32Array;
  /** Both vertices of each edge on the surfaces, and a facet beside it. */
  surfaceEdges: Int32Array;
}

export interface MeshPreview {
  /** x, y, z of each vertex, in the project's length unit. */
  points: Float64Array;
  /** Triangles in space, segments in the plane; oriented out of their body. */
  facets: Simplices;
  /** Finite elements, where there are any. */
  cells: Simplices;
  /** The ends of each edge along which an imported surface is open. */
  openEdges: Int32Array;
  /** In the plane, unless the mesh is very fine. */
  drawn?: DrawnMesh;
  /** In space, unless the mesh is very fine. */
  polyhedra?: DrawnPolyhedra;
}

/** Indices are those of the project's MeshPreview. All that an edit names must be of one body. */
export type MeshEdit =
  | { kind: 'move'; vertex: number; to: Vec3 }
  | { kind: 'flip'; edge: [number, number] }
  | { kind: 'delete'; facets: number[] }
  /** Closes the holes that these facets border; with none, all holes of the body. */
  | { kind: 'fill'; facets: number[] }
  | { kind: 'name'; facets: number[]; name: string }
  /** Makes one polyhedron of those that these cells are parts of, or parts them into tetrahedra. */
  | { kind: 'merge' | 'split'; cells: number[] };

export interface MeshEditRequest {
  body: number;
  edit: MeshEdit;
}

/** The body's new shape: an embedded mesh in the project's coordinates, with its faces and patches as groups. */
export type EditedShape = ShapeInput & { type: 'import' };
