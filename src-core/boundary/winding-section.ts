/** Integrals of 1/R and of its gradient over the section of a winding. */
import { largest, lazy, smallest, sum } from '../algebra/collections';
import { areaOf, type Sides } from '../geometry/legs';
import { lagrangeAt } from '../spaces/lagrange';
import { gaussRule } from '../spaces/quadrature';

/** What `Section.integrate` leaves: ∬ w ∇(1/R) by the source's x and y, and ∬ w/R. The weight w is x on an arc, and else 1. */
export const integrals = new Float64Array(3);

/** Each follows from Gauss's theorem in the section's plane. */
function inClosedForm(sides: Sides, x: number, y: number, off: number, isArc: boolean): void {
  let [byX, byY, plain, lever] = [0, 0, 0, 0];
  for (let k = 0; k < sides.length; k++) {
    const side = sides[k];
    const dx = side[2] - side[0];
    const dy = side[3] - side[1];
    const length = Math.sqrt(dx * dx + dy * dy);
    const tx = dx / length;
    const ty = dy / length;
    const from = (side[0] - x) * tx + (side[1] - y) * ty;
    const to = from + length;
    const height = (side[0] - x) * ty - (side[1] - y) * tx;
    const square = height * height + off * off + 1e-40;
    const first = Math.sqrt(from * from + square);
    const second = Math.sqrt(to * to + square);
    // ∫ 1/R along the side, without differences that cancel.
    const logarithm = Math.log(
      from >= 0
        ? (to + second) / (from + first)
        : to <= 0
          ? (first - from) / (second - to)
          : ((to + second) * (first - from)) / square,
    );
    const a = square + off * first;
    const b = square + off * second;
    plain +=
      height * logarithm -
      off * Math.atan2(height * (to * a - from * b), a * b + height * height * from * to);
    const weighted = isArc ? (x + height * ty) * logarithm + tx * (second - first) : logarithm;
    byX += ty * weighted;
    byY -= tx * weighted;
    lever += (ty * (to * second - from * first + square * logarithm)) / 2;
  }
  integrals[0] = isArc ? byX - plain : byX;
  integrals[1] = byY;
  integrals[2] = isArc ? x * plain + lever : plain;
}

function distanceToSides(sides: Sides, x: number, y: number): number {
  let least = Infinity;
  for (const side of sides) {
    const dx = side[2] - side[0];
    const dy = side[3] - side[1];
    const t = Math.max(0, Math.min(1, ((x - side[0]) * dx + (y - side[1]) * dy) / (dx * dx + dy * dy)));
    least = Math.min(least, (side[0] + t * dx - x) ** 2 + (side[1] + t * dy - y) ** 2);
  }
  return Math.sqrt(least);
}

/** From this many of its radii off, filaments on a grid of this many a side stand for a section, to about 1e-7. */
const GRIDS = [
  [2000, 2],
  [120, 3],
  [30, 4],
  [7, 6],
];
/** What a side costs in closed form, in filaments. */
const SIDE_COST = 8;

const known = new WeakMap<Sides, Section>();

export class Section {
  readonly area: number;
  private readonly middle: number[];
  private readonly halves: number[];
  private readonly radius: number;
  private readonly grids: { square: number; filaments(): Float64Array }[];

  private constructor(private readonly sides: Sides) {
    const ranges = [0, 1].map((axis) =>
      [smallest, largest].map((end) => end(sides.map((side) => side[axis]))),
    );
    [this.middle, this.halves] = [1, -1].map((sign) =>
      ranges.map(([least, most]) => (most + sign * least) / 2),
    );
    [this.area, this.radius] = [areaOf(sides), Math.hypot(...this.halves)];
    this.grids = GRIDS.filter(([, count]) => count ** 2 < SIDE_COST * sides.length).map(([reach, count]) => ({
      square: (reach * largest(this.halves)) ** 2,
      filaments: lazy(() => this.filaments(count)),
    }));
  }

  static of(sides: Sides): Section {
    return known.get(sides) ?? known.set(sides, new Section(sides)).get(sides)!;
  }

  /** From its outline; from far off, at most that. */
  distanceTo(x: number, y: number): number {
    const rough = Math.hypot(x - this.middle[0], y - this.middle[1]) - this.radius;
    return rough > 3 * this.radius ? rough : distanceToSides(this.sides, x, y);
  }

  /** Fills `integrals` for a point at (x, y), and `off` the section's plane. */
  integrate(x: number, y: number, off: number, isArc: boolean): void {
    const square = (x - this.middle[0]) ** 2 + (y - this.middle[1]) ** 2 + off * off;
    let grid = 0;
    while (grid < this.grids.length && square < this.grids[grid].square) grid++;
    if (grid === this.grids.length) return inClosedForm(this.sides, x, y, off, isArc);
    const filaments = this.grids[grid].filaments();
    integrals[0] = integrals[1] = integrals[2] = 0;
    for (let k = 0; k < filaments.length; k += 3) {
      const dx = x - filaments[k];
      const dy = y - filaments[k + 1];
      const inverse = 1 / (dx * dx + dy * dy + off * off);
      const share = filaments[k + 2] * (isArc ? filaments[k] : 1) * Math.sqrt(inverse);
      integrals[0] += share * inverse * dx;
      integrals[1] += share * inverse * dy;
      integrals[2] += share;
    }
  }

  /** x, y and the weight of each: the integral of its Lagrange function over the section, by Green's theorem. */
  private filaments(count: number): Float64Array {
    const rule = gaussRule(count);
    const [xs, ys] = [0, 1].map((axis) =>
      rule.map(({ at }) => this.middle[axis] + (at[1] - at[0]) * this.halves[axis]),
    );
    const weights = xs.map(() => ys.map(() => 0));
    for (const [ax, ay, bx, by] of this.sides) {
      for (const { at, weight } of rule) {
        const [reach, across] = [
          at[0] * ax + at[1] * bx - this.middle[0],
          lagrangeAt(ys, at[0] * ay + at[1] * by),
        ];
        const values = rule.map((inner) => lagrangeAt(xs, this.middle[0] + inner.at[1] * reach));
        weights.forEach((row, i) => {
          const primitive = reach * sum(rule.map((inner, k) => inner.weight * values[k][i]));
          across.forEach((own, j) => (row[j] += weight * (by - ay) * primitive * own));
        });
      }
    }
    return Float64Array.from(xs.flatMap((x, i) => ys.flatMap((y, j) => [x, y, weights[i][j]])));
  }
}
