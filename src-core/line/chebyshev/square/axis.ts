/**
 * Polynomials of one degree along one side of the square. The basis is (1 − t)/2, (1 + t)/2, and from k = 2 on
 * (Pₖ − Pₖ₋₂)/√(4k − 2), which vanish at both ends and whose derivatives are orthonormal.
 */
import { range } from '../../../algebra/collections';
import { chebyshevPoint, chebyshevWeights, powerOfTwoFrom, valuesOf, type Series } from '../series';
import { BAND, bandedInverse, decoupled, type Banded } from './tables';

/** Data are sampled at no fewer points than this, so that a low degree does not step over their features. */
const FEWEST_INTERVALS = 128;

/** The one or two Legendre polynomials that a function of the basis is made of, or its derivative. */
function legendreTerms(k: number, isSlope: boolean): [degree: number, share: number][] {
  if (isSlope) return [k < 2 ? [0, k - 0.5] : [k - 1, Math.sqrt(k - 0.5)]];
  const factor = 1 / Math.sqrt(4 * k - 2);
  return k < 2
    ? [
        [0, 0.5],
        [1, k - 0.5],
      ]
    : [
        [k, factor],
        [k - 2, -factor],
      ];
}

export class Axis {
  readonly size: number;
  /** Of Clenshaw and Curtis's rule, which is exact for the product of two polynomials. The points fall. */
  readonly points: number[];
  readonly weights: Float64Array;
  readonly mass: Banded;
  readonly stiffness: Banded;
  /** From moments to the coefficients of the functions that vanish at the ends. It leaves the first two as they are. */
  readonly innerMassInverse: (moments: Float64Array) => Float64Array;
  /** For values and for slopes. */
  private readonly terms: [degree: number, share: number][][][];
  /** Pₖ = Σ (2 − δⱼ₀) λ₍ₖ₋ⱼ₎/₂ λ₍ₖ₊ⱼ₎/₂ Tⱼ over j of the parity of k, with λₘ = (2m choose m)/4ᵐ. */
  private readonly λ: Float64Array;

  constructor(readonly degree: number) {
    const intervals = Math.max(powerOfTwoFrom(2 * degree), FEWEST_INTERVALS);
    this.size = degree + 1;
    this.points = range(intervals + 1).map((j) => chebyshevPoint(j, intervals));
    this.weights = chebyshevWeights(intervals);
    this.terms = [false, true].map((isSlope) => range(this.size).map((k) => legendreTerms(k, isSlope)));
    [this.mass, this.stiffness] = this.terms.map((terms) =>
      new Float64Array(BAND * this.size).map((_, entry) => {
        const i = Math.floor(entry / BAND);
        let total = 0;
        for (const [m, a] of terms[i])
          for (const [n, b] of terms[i + (entry % BAND)] ?? []) if (m === n) total += (a * b) / (m + 0.5);
        return total;
      }),
    );
    this.innerMassInverse = bandedInverse(decoupled(this.mass, [0, 1]));
    this.λ = new Float64Array(this.size).fill(1);
    for (let m = 1; m <= degree; m++) this.λ[m] = this.λ[m - 1] * (1 - 0.5 / m);
  }

  /** The sums cost n²/4. The asymptotically fast conversions would gain only at degrees of several thousands. */
  seriesOf(coefficients: Float64Array, isSlope = false): Series {
    const [{ size, λ }, terms] = [this, this.terms[Number(isSlope)]];
    const [legendre, series] = [new Float64Array(size), new Float64Array(size)];
    for (let k = 0; k < size; k++)
      for (const term of terms[k]) legendre[term[0]] += term[1] * coefficients[k];
    for (let j = 0; j < size; j++) {
      let total = 0;
      for (let m = 0; j + 2 * m < size; m++) total += λ[m] * λ[m + j] * legendre[j + 2 * m];
      series[j] = j ? 2 * total : total;
    }
    return series;
  }

  valuesOf(coefficients: Float64Array, isSlope = false): Float64Array {
    return valuesOf(this.seriesOf(coefficients, isSlope), this.points.length - 1);
  }

  /** The integrals of what has these values, times each function of the basis or its derivative. */
  momentsOf(values: Float64Array, isSlope = false): Float64Array {
    const [{ size, λ, weights }, terms] = [this, this.terms[Number(isSlope)]];
    const weighted = new Float64Array(values.length);
    for (let j = 0; j < values.length; j++) weighted[j] = weights[j] * values[j];
    const [ofChebyshev, ofLegendre] = [valuesOf(weighted, values.length - 1), new Float64Array(size)];
    ofChebyshev[0] /= 2;
    for (let k = 0; k < size; k++) {
      let total = 0;
      for (let m = 0; 2 * m <= k; m++) total += λ[m] * λ[k - m] * ofChebyshev[k - 2 * m];
      ofLegendre[k] = 2 * total;
    }
    const moments = new Float64Array(size);
    for (let k = 0; k < size; k++) for (const term of terms[k]) moments[k] += term[1] * ofLegendre[term[0]];
    return moments;
  }

  /** The polynomial with these values at −1 and 1 that is nearest in L² to what has the other values. */
  nearest(values: Float64Array, ends: readonly number[]): Float64Array {
    // In this order a constant leaves no rounding, and so a level solution has no flux at all.
    const rest = values.map((value, j) => value - ends[0] - ((ends[1] - ends[0]) * (1 + this.points[j])) / 2);
    const coefficients = this.innerMassInverse(this.momentsOf(rest));
    coefficients.set(ends);
    return coefficients;
  }
}
