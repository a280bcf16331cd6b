/** The degree of the potential that reaches an accuracy soonest, as measured on the models with exact answers. */
import { smallest } from '../algebra/collections';
import type { Mesh } from '../mesh/mesh';

export interface Demand {
  accuracy: number;
  /** Of the outputs: one that is read at a point converges half as fast as an energy, and a force takes two passes. */
  hardest: 'point' | 'force' | 'energy';
  /** Of the singular ridges. */
  exponents: Iterable<number>;
}

/** Above this, an exponent is not told from the kinks between curved elements. */
export const SINGULAR_BELOW = 0.97;
/** A starting mesh with more facets than this is fine enough for order 2. */
const mostFacets = (accuracy: number): number => 10 / Math.sqrt(accuracy);

export function bestOrder(mesh: Mesh, { accuracy, hardest, exponents }: Demand): number {
  const isPointwise = hardest === 'point';
  if (mesh.dimension === 2) return accuracy > 1e-4 ? 2 : isPointwise ? 4 : 3;
  // Layers along sharp edges already hold the error down, and their thin panels cost most at a high order.
  if (smallest([1, ...exponents]) < SINGULAR_BELOW || mesh.facets.length > mostFacets(accuracy)) return 2;
  if (isPointwise) return accuracy > 1e-3 ? 2 : accuracy > 1e-4 ? 3 : 4;
  return accuracy > (hardest === 'force' ? 1e-3 : 3e-4) ? 2 : accuracy > 1e-7 ? 3 : 4;
}
