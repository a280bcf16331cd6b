import type { Mesh } from '../mesh/mesh';

export function bestOrder(
  _mesh: Mesh,
  _accuracy: number,
  _singular: Map<number, number>,
  _pointwise: boolean,
): number {
  return 2;
}
