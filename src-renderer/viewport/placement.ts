import { BufferAttribute } from 'three';
import { centerOf, diagonalOf, type Bounds } from '../../src-core/geometry/bounds';

/** Positions with the model centred and 1 across, since the graphics card has single precision only. */
export function positions(points: ArrayLike<number>, bounds: Bounds): BufferAttribute {
  const [center, size] = [centerOf(bounds), diagonalOf(bounds)];
  return new BufferAttribute(
    Float32Array.from(points, (coordinate, k) => (coordinate - center[k % 3]) / size),
    3,
  );
}
