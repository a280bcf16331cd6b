/** The strokes of engineering symbols, as SVG paths. Each starts from the point that it acts on, and y runs down. */
import { range } from '../../src-core/algebra/collections';

const HEAD = { length: 6, half: 3 };

/** The open head of an arrow that arrives at a point along a direction. */
function head(x: number, y: number, dx: number, dy: number): string {
  const size = Math.hypot(dx, dy);
  const [u, v, back] = [dx / size, dy / size, Math.min(HEAD.length, size)];
  const barb = (side: number): string =>
    `${x - back * u + side * HEAD.half * v},${y - back * v - side * HEAD.half * u}`;
  return `M${barb(1)}L${x},${y}L${barb(-1)}`;
}

export const arrow = (x0: number, y0: number, x1: number, y1: number): string =>
  `M${x0},${y0}L${x1},${y1}${head(x1, y1, x1 - x0, y1 - y0)}`;

/** Level ground, hatched beneath. */
const ground = (y: number): string =>
  `M-13,${y}H13${range(6)
    .map((k) => `M${13 - 5 * k},${y}l-4,5`)
    .join('')}`;

/** An upright wall, hatched on one side. */
export const hatchedWall = (x: number, top: number, bottom: number, side: number): string =>
  `M${x},${top}V${bottom}${range(Math.floor((bottom - top) / 6))
    .map((k) => `M${x},${top + 6 * k}l${7 * side},6`)
    .join('')}`;

const ring = (x: number, y: number, radius: number): string =>
  `M${x - radius},${y}a${radius},${radius} 0 1 0 ${2 * radius},0a${radius},${radius} 0 1 0 ${-2 * radius},0`;

/** From the axis of a beam that is `half` thick on either side of it. */
export function support(type: string, outward: number, half: number): string {
  switch (type) {
    case 'pinned':
      return `M0,${half}l-9,15h18z${ground(half + 15)}`;
    case 'spring':
      return `M0,${half}v3l6,2l-12,3l12,3l-12,3l6,2v3${ground(half + 19)}`;
    case 'clamped':
      return outward
        ? hatchedWall(0, -half - 15, half + 15, outward)
        : `M-7,${-half - 4}h14V${half + 15}h-14z${ground(half + 15)}`;
    case 'sliding': {
      const [side, top, bottom] = [outward || 1, outward ? -half - 12 : half, half + (outward ? 12 : 24)];
      const rollers = [top + 6, bottom - 6].map((y) => ring(3.5 * side, y, 3)).join('');
      return `M0,${top}V${bottom}${rollers}${hatchedWall(7 * side, top, bottom, side)}`;
    }
    default:
      return ring(0, half + 6, 3);
  }
}

/** Over the top of the beam's axis, counterclockwise if `sign` is positive. */
export function couple(radius: number, sign: number): string {
  const [x, y] = [(sign < 0 ? -0.87 : 0.87) * radius, radius / 2];
  return `M${x},${y}A${radius},${radius} 0 1 ${Number(sign < 0)} ${-x},${y}${head(-x, y, 0.3 * x, radius)}`;
}

/** Beside the face of a wall, within `height` about the point. `sign` is positive for what enters. */
export function exchange(type: string, outward: number, height: number, sign: number): string {
  const [near, far, half] = [4 * outward, 22 * outward, Math.min(22, height / 2 - 3)];
  const rows = half > 12 ? [-half + 5, 0, half - 5] : [0];
  switch (type) {
    case 'convection': {
      const wave = (2 * half - 6) / 4;
      const rising = (x: number): string =>
        `M${x},${half}q4,${-wave / 2} 0,${-wave}t0,${-wave}t0,${-wave}t0,${-wave}v-6${head(x, -half, 0, -6)}`;
      return rising(8 * outward) + rising(18 * outward);
    }
    case 'radiation':
      return rows
        .map(
          (y) =>
            `M${near},${y}l${2 * outward},-3l${4 * outward},6l${4 * outward},-6l${2 * outward},3${arrow(16 * outward, y, far, y)}`,
        )
        .join('');
    case 'flux':
      if (!sign) return hatchedWall(0, -half, half, outward);
      return rows.map((y) => (sign > 0 ? arrow(far, y, near, y) : arrow(near, y, far, y))).join('');
    default:
      return `M0,0H${16 * outward}${ring(19 * outward, 0, 3)}`;
  }
}
