/**
 * A boundary value problem of order 2K on an interval, in weak form. It is what every method of the line takes:
 * Σ ∫ c Dʲu Dⁱv + Σ spring Dᵏu Dᵏv = ∫ f v + Σ load Dᵏv, with the second sums over the breaks.
 */

/** `piece` is the interval between two breaks that x is taken to lie in, which tells the sides of a break apart. */
export type LineCoefficient = (x: number, piece: number) => number;

/** ∫ c Dʲu Dⁱv. The one with i = j = K leads, and all others have i + j < 2K and i ≤ K. */
export interface LineTerm {
  /** i. */
  test: number;
  /** j. It is above K only where the leading coefficient is smooth. */
  trial: number;
  coefficient: LineCoefficient;
}

/** What holds for one derivative at one break. Where nothing is said, an end is free and an inner break is joined. */
export interface PointCondition {
  /** Among the breaks. */
  index: number;
  /** k, which is under K. */
  derivative: number;
  /** Of Dᵏu, if that is given. */
  value?: number;
  load?: number;
  spring?: number;
}

export interface LineProblem {
  /** Rising, from one end to the other. Data may also jump or kink between them, where a method has to find that. */
  breaks: readonly number[];
  /** K. */
  halfOrder: number;
  terms: readonly LineTerm[];
  source: LineCoefficient;
  conditions: readonly PointCondition[];
}
