/** A rectangle of any size, place and angle, as the image of the square [−1, 1]². */
import { bestBy } from '../../algebra/collections';
import { boundsOf, centerOf, extentOf } from '../../geometry/bounds';
import { combination, distance, dot, step, sub, unit, type Vec3 } from '../../geometry/vec3';
import { SquarePolynomial, type SquareSeries } from '../../line/chebyshev/square/polynomial';
import type { Mesh } from '../../mesh/mesh';

export interface Frame {
  center: Vec3;
  /** Of unit length. */
  axes: Vec3[];
  /** Half the sides. */
  reaches: number[];
}

/** A solution that is one polynomial, as plain data. */
export interface RectangleSeries extends SquareSeries {
  frame: Frame;
}

export const alongAxes = (axes: readonly Vec3[], point: Vec3): Vec3 => [
  dot(axes[0], point),
  dot(axes[1], point),
  0,
];

/** Of any mesh of a rectangle. The first axis is the one nearer to x. */
export function frameOf({ points, facets }: Mesh): Frame {
  const [from, to] = bestBy(
    facets.map(({ corners }) => corners.map((corner) => points[corner])),
    ([a, b]) => distance(a, b),
  )!;
  const [x, y] = unit(sub(to, from));
  const [cos, sin] = bestBy(
    [
      [x, y],
      [-y, x],
      [-x, -y],
      [y, -x],
    ],
    ([along]) => along,
  )!;
  const axes: Vec3[] = [
    [cos, sin, 0],
    [-sin, cos, 0],
  ];
  const bounds = boundsOf(points.map((point) => alongAxes(axes, point)));
  return {
    center: combination(axes, centerOf(bounds)),
    axes,
    reaches: extentOf(bounds)
      .slice(0, 2)
      .map((side) => side / 2),
  };
}

export function fromSquare({ center, axes, reaches }: Frame, s: number, t: number): Vec3 {
  return step(step(center, s * reaches[0], axes[0]), t * reaches[1], axes[1]);
}

export function toSquare({ center, axes, reaches }: Frame, point: Vec3): [s: number, t: number] {
  const [along, across] = alongAxes(axes, sub(point, center));
  return [along / reaches[0], across / reaches[1]];
}

/** Counted as the square's: s = −1, s = 1, t = −1 and t = 1. */
export function sideOfFacet(frame: Frame, { points, facets }: Mesh, facet: number): number {
  const [s, t] = toSquare(
    frame,
    combination(
      facets[facet].corners.map((corner) => points[corner]),
      [0.5, 0.5],
    ),
  );
  return Math.abs(s) > Math.abs(t) ? Number(s > 0) : 2 + Number(t > 0);
}

export class RectanglePolynomial {
  private readonly onSquare: SquarePolynomial;
  readonly frame: Frame;

  constructor(series: RectangleSeries) {
    [this.onSquare, this.frame] = [new SquarePolynomial(series), series.frame];
  }

  valueAt(point: Vec3): number {
    return this.onSquare.valueAt(...toSquare(this.frame, point));
  }

  read(point: Vec3): { value: number; gradient: Vec3 } {
    const [{ axes, reaches }, [value, byS, byT]] = [
      this.frame,
      this.onSquare.at(...toSquare(this.frame, point)),
    ];
    return { value, gradient: combination(axes, [byS / reaches[0], byT / reaches[1]]) };
  }
}
