/** Hermite's interpolants between the two ends of [−1, 1]. */
import { range } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import { seriesProduct, seriesSum, type Series } from '../chebyshev/series';

export function repeated<Value>(times: number, step: (value: Value) => Value, value: Value): Value {
  return times ? repeated(times - 1, step, step(value)) : value;
}

/**
 * The polynomial of degree 2K − 1 whose kth derivative is 1 at t = end, while its others below the Kth vanish at both
 * ends: with s = 1 − end · t, it is (−end · s)ᵏ/k! (1 − s/2)ᴷ Σ C(K − 1 + m, m) (s/2)ᵐ over m < K − k.
 */
export function endPolynomial(halfOrder: number, end: number, derivative: number): Series {
  const power = (base: number[], exponent: number): Series =>
    repeated<Series>(exponent, (own) => seriesProduct(own, Float64Array.from(base)), Float64Array.of(1));
  let total: Series = Float64Array.of(0);
  for (let m = 0, weight = 1; m < halfOrder - derivative; weight *= (halfOrder + m) / ++m)
    total = seriesSum(total, weight, power([0.5, -end / 2], m));
  const product = seriesProduct(
    seriesProduct(total, power([0.5, end / 2], halfOrder)),
    power([-end, 1], derivative),
  );
  return scaled(product, 1 / range(derivative).reduce((factorial, k) => factorial * (k + 1), 1));
}
