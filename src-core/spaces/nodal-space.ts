import { edgeKey, edgesOf, type Mesh, type Simplex } from '../mesh/mesh';

/**
 * Continuous Lagrange functions on a mesh's facets and cells. The first unknowns are terminals, each of which stands
 * for all the nodes tied to it; then come those inside cells; last, those on the skeleton that dense blocks couple.
 */
export interface NodalSpace {
  degree: number;
  size: number;
  terminals: number;
  skeletonSize: number;
  /** By simplex, then node. */
  facetDofs: Int32Array;
  cellDofs: Int32Array;
}

/** An edge's key; for a vertex, that of the vertex with itself. */
export function nodeKeys(corners: readonly number[], degree: number): number[] {
  const vertices = corners.map((corner) => edgeKey(corner, corner));
  return degree === 2 ? [...vertices, ...edgesOf(corners)] : vertices;
}

export function nodalSpace(
  mesh: Mesh,
  degree: number,
  terminals: number,
  terminalOf: (face: number) => number | undefined,
  isOnSkeleton: (face: number) => boolean,
): NodalSpace {
  const keysOf = (simplices: Simplex[]): number[] =>
    simplices.flatMap(({ corners }) => nodeKeys(corners, degree));
  const dofs = new Map<number, number>();
  for (const { corners, tag } of mesh.facets) {
    const terminal = terminalOf(tag);
    if (terminal !== undefined) for (const key of nodeKeys(corners, degree)) dofs.set(key, terminal);
  }
  const skeleton = new Set(
    keysOf(mesh.facets.filter(({ tag }) => isOnSkeleton(tag))).filter((key) => !dofs.has(key)),
  );
  const [onCells, onFacets] = [keysOf(mesh.cells), keysOf(mesh.facets)];
  let size = terminals;
  for (const key of onCells) if (!dofs.has(key) && !skeleton.has(key)) dofs.set(key, size++);
  for (const key of skeleton) dofs.set(key, size++);
  const numbered = (keys: number[]): Int32Array => Int32Array.from(keys, (key) => dofs.get(key)!);
  return {
    degree,
    size,
    terminals,
    skeletonSize: skeleton.size,
    facetDofs: numbered(onFacets),
    cellDofs: numbered(onCells),
  };
}
