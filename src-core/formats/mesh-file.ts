export type ElementKind =
  'point' | 'line' | 'triangle' | 'quadrilateral' | 'tetrahedron' | 'hexahedron' | 'prism' | 'pyramid';

/** The name of the element data that tell which polyhedron each cell is part of. */
export const POLYHEDRON_DATA = 'polyhedron';

/** Elements of one kind that belong to the same groups. */
export interface ElementBlock {
  kind: ElementKind;
  /** Corners first, then for second-order elements the other nodes in Gmsh's order. */
  nodesPerElement: number;
  /** Indices into the file's points, from 0. */
  nodes: Int32Array;
  /** Indices into the file's groups. Elements may be in several groups, or in none. */
  groups: number[];
  /** By element, the number of the polyhedron that it is part of; negative for none. */
  polyhedra?: Int32Array;
}

export interface FileGroup {
  dimension: 0 | 1 | 2 | 3;
  tag: number;
  /** The tag as text, for a group that has no name. */
  name: string;
}

/** A mesh as its file holds it: not welded, oriented or scaled. Each element stands once. */
export interface MeshFile {
  /** For people, such as "Gmsh 4.1 binary". */
  format: string;
  /** x, y, z of each point; all finite. */
  points: Float64Array;
  blocks: ElementBlock[];
  groups: FileGroup[];
  /** What reading changed or left out, a sentence each. */
  notes?: string[];
}
