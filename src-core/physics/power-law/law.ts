/**
 * The law e = c|x|^(α−1) x at many points, with a pair (x, e) on it at each, about which it is linearised. Its slope is
 * infinite at zero, so Newton's method in x alone overshoots wherever the field falls. Here e is an unknown too, as in
 * Chan, Golub and Mulet (1999), and each step ends by taking the pair back to the law. That needs no line search.
 */
import type { CurrentSurface } from './surface';

export interface Coating {
  /** c and α, by point. A perfect conductor has c = 0. */
  factors: Float64Array;
  exponents: Float64Array;
}

/** Of |e|/|x|. Near zero the law is a line of this slope, which moves x by less than 1e-8 of e. */
const MOST_IMPEDANCE = 1e8;

/** The e with e + (e/c)^(1/α) = total. The left side is convex, so Newton's method falls to it from above. */
function shareOf(total: number, factor: number, exponent: number): number {
  let e = Math.min(total, factor * total ** exponent);
  for (let change = e; change > 1e-14 * e; e -= change) {
    const x = (e / factor) ** (1 / exponent);
    change = (e + x - total) / (1 + x / (exponent * e));
  }
  return e;
}

export class LawState {
  readonly x: Float64Array;
  readonly e: Float64Array;
  /** The slope is impedance × (I − softening × direction ⊗ direction). */
  private readonly impedances: Float64Array;
  private readonly directions: Float64Array;
  private readonly softenings: Float64Array;

  /** It starts at zero. The law is applied to fields that are `scale` times these. */
  constructor(
    private readonly coating: Coating,
    private readonly scale: number,
  ) {
    const { length } = coating.factors;
    [this.x, this.e, this.directions] = [0, 1, 2].map(() => new Float64Array(3 * length));
    [this.impedances, this.softenings] = [0, 1].map(() => new Float64Array(length));
  }

  /**
   * To the law from a pair off it: along x + e = constant, or at the same x if that makes e smaller. Where `isCautious`,
   * the slope is the secant's, with which the iteration is slow but sure (Kačanov).
   */
  moveTo(x: Float64Array, e: Float64Array, isCautious = false): this {
    const { factors, exponents } = this.coating;
    for (let point = 0, k = 0; point < factors.length; point++, k += 3) {
      const exponent = exponents[point];
      const factor = factors[point] * this.scale ** (exponent - 1);
      const given = Math.sqrt(x[k] ** 2 + x[k + 1] ** 2 + x[k + 2] ** 2);
      const direct = Math.min(factor * given ** exponent, MOST_IMPEDANCE * given);
      const total = Math.sqrt((x[k] + e[k]) ** 2 + (x[k + 1] + e[k + 1]) ** 2 + (x[k + 2] + e[k + 2]) ** 2);
      const isDirect = isCautious || exponent === 1 || given + direct < total;
      const strength = isDirect
        ? direct
        : Math.min(shareOf(total, factor, exponent), total / (1 + 1 / MOST_IMPEDANCE));
      const size = isDirect
        ? given
        : Math.max((strength / factor) ** (1 / exponent), strength / MOST_IMPEDANCE);
      for (let axis = k; axis < k + 3; axis++) {
        this.directions[axis] = (isDirect ? x[axis] / given : (x[axis] + e[axis]) / total) || 0;
        this.x[axis] = size * this.directions[axis];
        this.e[axis] = strength * this.directions[axis];
      }
      const secant = factor * size ** (exponent - 1);
      this.impedances[point] = Math.min(MOST_IMPEDANCE, secant);
      this.softenings[point] = isCautious || secant >= MOST_IMPEDANCE ? 0 : 1 - exponent;
    }
    return this;
  }

  /** Of the linearised law. */
  at(x: Float64Array): Float64Array {
    const [{ directions, impedances, softenings }, e] = [this, this.e.slice()];
    for (let point = 0, k = 0; point < impedances.length; point++, k += 3) {
      let along = 0;
      for (let axis = k; axis < k + 3; axis++) along += directions[axis] * (x[axis] - this.x[axis]);
      for (let axis = k; axis < k + 3; axis++)
        e[axis] +=
          impedances[point] * (x[axis] - this.x[axis] - softenings[point] * along * directions[axis]);
    }
    return e;
  }

  /** Adds ∫ v · slope u, by panel, row and column. */
  addMatrices(entries: Float64Array, { count, perPanel, values, weights }: CurrentSurface): void {
    const [{ directions, impedances, softenings }, along] = [this, new Float64Array(count)];
    for (let point = 0; point < weights.length; point++) {
      const [first, own, weight] = [
        Math.floor(point / perPanel) * count * count,
        3 * point * count,
        weights[point] * impedances[point],
      ];
      for (let i = 0, a = own; i < count; i++, a += 3)
        along[i] =
          values[a] * directions[3 * point] +
          values[a + 1] * directions[3 * point + 1] +
          values[a + 2] * directions[3 * point + 2];
      for (let i = 0, a = own; i < count; i++, a += 3)
        for (let j = 0, b = own; j < count; j++, b += 3)
          entries[first + i * count + j] +=
            weight *
            (values[a] * values[b] +
              values[a + 1] * values[b + 1] +
              values[a + 2] * values[b + 2] -
              softenings[point] * along[i] * along[j]);
    }
  }
}
