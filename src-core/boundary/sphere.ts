import { distance, dot, norm, type Vec3 } from '../geometry/vec3';
import type { Face } from '../mesh/mesh';

export interface Sphere {
  center: Vec3;
  radius: number;
}

/** The sphere that all these faces lie on, if there is one. */
export function sphereOf(faces: readonly Face[]): Sphere | undefined {
  const first = faces[0]?.surface?.frame;
  if (!first) return undefined;
  const [center, radius] = [first.origin, norm(first.axes[0])];
  const liesOnIt = ({ surface }: Face): boolean =>
    surface?.kind === 'sphere' &&
    distance(surface.frame.origin, center) < 1e-7 &&
    surface.frame.axes.every((a, i, axes) =>
      axes.every((b, j) => Math.abs(dot(a, b) / radius ** 2 - Number(i === j)) < 1e-7),
    );
  return faces.every(liesOnIt) ? { center, radius } : undefined;
}
