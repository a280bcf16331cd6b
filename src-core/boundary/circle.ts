/** The Dirichlet-to-Neumann map of a circle's exterior, which takes e^(inθ) to |n|/R times itself. */
import { range, sum } from '../algebra/collections';
import { distance, dot, norm } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import type { Circle } from './outer-source';

/** The circle that all these faces are arcs of, if there is one. */
export function circleOf(faces: readonly Mesh['faces'][number][]): Circle | undefined {
  const circles = faces.map(({ surface }) => {
    if (surface?.kind !== 'extruded' || surface.curve.kind !== 'arc') return undefined;
    const { center, u, v } = surface.curve;
    const radius = norm(u);
    return Math.abs(norm(v) - radius) + Math.abs(dot(u, v)) / radius < 1e-9 * radius
      ? { center, radius }
      : undefined;
  });
  const [first] = circles;
  const isSame = (other?: Circle): boolean =>
    !!other && distance(other.center, first!.center) + Math.abs(other.radius - first!.radius) < 1e-7;
  return first && circles.every(isSame) ? first : undefined;
}

/** Σ (k + x)⁻³ over k ≥ 0, with its tail by the formula of Euler and Maclaurin. */
function hurwitzZeta3(x: number): number {
  const far = 20 + x;
  const tail =
    1 / (2 * far ** 2) +
    1 / (2 * far ** 3) +
    1 / (4 * far ** 4) -
    1 / (12 * far ** 6) +
    1 / (12 * far ** 8) -
    3 / (20 * far ** 10);
  return sum(range(20).map((k) => (k + x) ** -3)) + tail;
}

/**
 * The first row of its circulant matrix, for hats on m equal arcs: (4m²/π³) Σ k⁻³ sin⁴(kπ/m) cos(2πkd/m) (Hu and Yu
 * 2001). The series converges slowly, so the terms with the same k mod m are summed exactly.
 */
export function circulantRow(m: number): Float64Array {
  const weights = range(m).map(
    (j) => j && (4 * hurwitzZeta3(j / m) * Math.sin((j * Math.PI) / m) ** 4) / (Math.PI ** 3 * m),
  );
  const cosines = range(m).map((j) => Math.cos((2 * Math.PI * j) / m));
  return Float64Array.from(range(m), (d) =>
    weights.reduce((total, weight, j) => total + weight * cosines[(j * d) % m], 0),
  );
}
