/** Series Σ cₖTₖ(t) on [−1, 1], held as their coefficients. None is empty, and no function here changes one. */
import FFT from 'fft.js';
import { remembered } from '../../algebra/collections';
import { addScaled, inner } from '../../algebra/vectors';

export type Series = Float64Array;

/** Up to this many terms in the shorter factor, a product is quicker term by term. */
const SHORT = 48;

const transforms = new Map<number, { fft: FFT; even: Float64Array; spectrum: Float64Array }>();

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(least, 2)));
}

/** cos(πj/n), which falls from 1 to −1. The sine keeps the points symmetric. */
export function chebyshevPoint(j: number, n: number): number {
  return Math.sin((Math.PI * (n - 2 * j)) / (2 * n));
}

/** Σ xₖ cos(πjk/n) for j = 0 … n, with n a power of two. */
function cosineSums(x: Float64Array, n: number): Float64Array {
  const { fft, even, spectrum } = remembered(transforms, n, () => ({
    fft: new FFT(2 * n),
    even: new Float64Array(2 * n),
    spectrum: new Float64Array(4 * n),
  }));
  even.fill(0).set(x);
  fft.realTransform(spectrum, even);
  const sums = new Float64Array(n + 1);
  for (let j = 0; j <= n; j++) sums[j] = spectrum[2 * j];
  return sums;
}

/** At the n + 1 Chebyshev points, with n a power of two and at least the degree. */
export function valuesOf(series: Series, n: number): Float64Array {
  return cosineSums(series, n);
}

/** Through values at the n + 1 Chebyshev points, with n a power of two. */
export function seriesThrough(values: Float64Array): Series {
  const n = values.length - 1;
  const halved = values.slice();
  halved[0] /= 2;
  halved[n] /= 2;
  const series = cosineSums(halved, n);
  for (let k = 0; k <= n; k++) series[k] *= (k % n ? 2 : 1) / n;
  return series;
}

/** Clenshaw's (1955) recurrence. */
export function valueAt(series: Series, t: number): number {
  let next = 0;
  let after = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const here = series[k] + 2 * t * next - after;
    after = next;
    next = here;
  }
  return series[0] + t * next - after;
}

/** At t = ±1. */
export function endValue(series: Series, end: number): number {
  let total = 0;
  for (let k = series.length - 1; k >= 0; k--) total += k % 2 ? end * series[k] : series[k];
  return total;
}

export function sizeOf(series: Series): number {
  return Math.sqrt(inner(series, series));
}

/** Without the last terms, as far as they are no larger than `negligible`. */
export function chopped(series: Series, negligible = (Number.EPSILON / 4) * sizeOf(series)): Series {
  let length = series.length;
  while (length > 1 && Math.abs(series[length - 1]) <= negligible) length--;
  return length < series.length ? series.slice(0, length) : series;
}

/** a + t·b. */
export function seriesSum(a: Series, t: number, b: Series): Series {
  const total = new Float64Array(Math.max(a.length, b.length));
  total.set(a);
  return chopped(addScaled(total, t, b));
}

export function seriesProduct(a: Series, b: Series): Series {
  const degree = a.length + b.length - 2;
  if (Math.min(a.length, b.length) > SHORT) {
    const n = powerOfTwoFrom(degree);
    const [values, others] = [valuesOf(a, n), valuesOf(b, n)];
    for (let j = 0; j <= n; j++) values[j] *= others[j];
    return chopped(seriesThrough(values).subarray(0, degree + 1));
  }
  // 2 TᵢTⱼ = Tᵢ₊ⱼ + T|ᵢ₋ⱼ|.
  const product = new Float64Array(degree + 1);
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--) {
      const half = (a[i] * b[j]) / 2;
      product[i + j] += half;
      product[Math.abs(i - j)] += half;
    }
  return chopped(product);
}

/** `factor` times the derivative. */
export function seriesDerivative(series: Series, factor = 1): Series {
  const slope = new Float64Array(series.length + 1);
  for (let k = series.length - 1; k > 0; k--) slope[k - 1] = slope[k + 1] + 2 * k * factor * series[k];
  slope[0] /= 2;
  return slope.slice(0, Math.max(series.length - 1, 1));
}

/** `factor` times the antiderivative that has no constant term. */
export function seriesAntiderivative(series: Series, factor = 1): Series {
  const { length } = series;
  const primitive = new Float64Array(length + 1);
  for (let k = 1; k <= length; k++) {
    const before = k === 1 ? 2 * series[0] : series[k - 1];
    primitive[k] = (factor * (before - (k + 1 < length ? series[k + 1] : 0))) / (2 * k);
  }
  return chopped(primitive);
}

/** Over [−1, 1], which is Clenshaw and Curtis's (1960) rule. */
export function seriesIntegral(series: Series): number {
  let total = 0;
  for (let k = (series.length - 1) & ~1; k >= 0; k -= 2) total += (2 * series[k]) / (1 - k * k);
  return total;
}

const rules = new Map<number, Float64Array>();
const moments = new WeakMap<Series, Float64Array>();

/** Clenshaw and Curtis's weights of the n + 1 Chebyshev points. */
export function chebyshevWeights(n: number): Float64Array {
  return remembered(rules, n, () =>
    seriesThrough(new Float64Array(n + 1).map((_, k) => (k % 2 ? 0 : 2 / (1 - k * k)))),
  );
}

/** ∫ ab over [−1, 1]. The moments ∫ Tₖb are kept, so that more products with the same b are only sums. */
export function seriesInner(a: Series, b: Series): number {
  let known = moments.get(b);
  if (!known || known.length < a.length) {
    const n = powerOfTwoFrom(a.length + b.length - 2);
    const [values, weights] = [valuesOf(b, n), chebyshevWeights(n)];
    for (let j = 0; j <= n; j++) values[j] *= weights[j];
    moments.set(b, (known = cosineSums(values, n).subarray(0, n + 2 - b.length)));
  }
  return inner(a, known);
}

/** The part over [from, to], stretched to [−1, 1]. */
export function seriesOver(series: Series, from: number, to: number): Series {
  if (series.length === 1) return series;
  const n = powerOfTwoFrom(series.length - 1);
  const values = new Float64Array(n + 1).map((_, j) =>
    valueAt(series, (from + to) / 2 + ((to - from) / 2) * chebyshevPoint(j, n)),
  );
  return chopped(seriesThrough(values).subarray(0, series.length), Number.EPSILON * sizeOf(series));
}

/** Of the peaks among the samples, so many of the highest are followed up. */
const PEAKS = 16;

/** Where `sign` times the series is largest. */
export function seriesPeak(series: Series, sign: number): number {
  if (series.length <= 2) return sign * (series[1] ?? 0) > 0 ? 1 : -1;
  const n = powerOfTwoFrom(8 * series.length);
  const values = valuesOf(series, n).map((value) => sign * value);
  const peaks: { j: number; height: number }[] = [];
  for (let j = 0; j <= n; j++) {
    // The values are even about both ends. The height is that of the parabola through three of them.
    const [before, here, after] = [values[Math.abs(j - 1)], values[j], values[n - Math.abs(n - j - 1)]];
    if (here >= before && here >= after)
      peaks.push({ j, height: here + ((after - before) ** 2 / (8 * (2 * here - before - after)) || 0) });
  }
  const slope = seriesDerivative(series, sign);
  const places = peaks
    .toSorted((a, b) => b.height - a.height)
    .slice(0, PEAKS)
    .map(({ j }) => {
      let [low, high] = [chebyshevPoint(Math.min(j + 1, n), n), chebyshevPoint(Math.max(j - 1, 0), n)];
      while (high - low > 2 * Number.EPSILON) {
        const middle = (low + high) / 2;
        if (valueAt(slope, middle) > 0) low = middle;
        else high = middle;
      }
      return low;
    });
  const candidates = [-1, 1, ...places];
  const heights = candidates.map((t) => sign * valueAt(series, t));
  return candidates[Math.max(heights.indexOf(Math.max(...heights)), 0)];
}
