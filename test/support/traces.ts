import { NodeNumbers, renumbered } from '../../src-core/spaces/nodal-space';

/** Continuous functions on all facets. */
export function traceSpace(mesh, degree) {
  const { local, originals } = renumbered(new NodeNumbers(degree, mesh.points.length).of(mesh.facets));
  return { degree, dofs: local, size: originals.length };
}
