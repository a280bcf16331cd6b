/**
 * The sparse operators of Olver and Townsend (2013), acting on series in the ultraspherical polynomials C⁽λ⁾ on
 * [−1, 1]. λ = 0 stands for Chebyshev's T. Each keeps a band of coefficients a band, so a matrix is built by columns.
 */

/** Σ values[k] C⁽λ⁾ of degree first + k. */
export interface Band {
  λ: number;
  first: number;
  values: Float64Array;
}

export const chebyshevBand = (values: Float64Array, first = 0): Band => ({ λ: 0, first, values });

/** Tₖ′ = k C⁽¹⁾ₖ₋₁, and C⁽λ⁾ₖ′ = 2λ C⁽λ⁺¹⁾ₖ₋₁. */
export function differentiated({ λ, first, values }: Band): Band {
  const slopes = values.map((value, k) => value * (λ ? 2 * λ : first + k));
  return { λ: λ + 1, first: Math.max(0, first - 1), values: first ? slopes : slopes.subarray(1) };
}

/** The same function in the next basis: C⁽λ⁾ₖ = λ/(λ + k) (C⁽λ⁺¹⁾ₖ − C⁽λ⁺¹⁾ₖ₋₂), and 2Tₖ = C⁽¹⁾ₖ − C⁽¹⁾ₖ₋₂. */
function raised({ λ, first, values }: Band): Band {
  const below = Math.min(first, 2);
  const next = new Float64Array(values.length + below);
  for (let k = 0; k < values.length; k++) {
    const degree = first + k;
    const share = values[k] * (λ ? λ / (λ + degree) : degree ? 0.5 : 1);
    next[below + k] += share;
    if (degree >= 2) next[below + k - 2] -= share;
  }
  return { λ: λ + 1, first: first - below, values: next };
}

export function converted(band: Band, λ: number): Band {
  return band.λ < λ ? converted(raised(band), λ) : band;
}

/**
 * Times a Chebyshev series, by Clenshaw's recurrence with multiplication by x in place of x:
 * 2(k + λ) x C⁽λ⁾ₖ = (k + 1) C⁽λ⁾ₖ₊₁ + (k + 2λ − 1) C⁽λ⁾ₖ₋₁.
 */
export function multiplied({ λ, first, values }: Band, factor: Float64Array): Band {
  const reach = factor.length - 1;
  const below = Math.min(first, reach);
  const [start, length] = [first - below, below + values.length + reach];
  const [up, down] = [new Float64Array(length), new Float64Array(length)];
  for (let k = 0, degree = start; k < length; k++, degree++) {
    up[k] = λ ? (degree + 1) / (2 * (degree + λ)) : degree ? 0.5 : 1;
    down[k] = 1 - up[k];
  }
  let [latest, before] = [new Float64Array(length), new Float64Array(length)];
  for (let step = reach; step >= 0; step--) {
    const [spread, times] = [reach - step, step ? 2 : 1];
    const end = below + values.length + spread;
    for (let k = Math.max(0, below - spread); k < end; k++) {
      const fromBelow = k ? up[k - 1] * latest[k - 1] : 0;
      const fromAbove = k + 1 < length ? down[k + 1] * latest[k + 1] : 0;
      before[k] = times * (fromBelow + fromAbove) - before[k];
    }
    for (let k = 0; k < values.length; k++) before[below + k] += factor[step] * values[k];
    [latest, before] = [before, latest];
  }
  return { λ, first: start, values: latest };
}

/** The right preconditioner's diagonal for an equation of this order, which makes its leading part the identity. */
export function columnScale(order: number, degree: number): number {
  let scale = degree < order ? 1 : 1 / degree;
  for (let k = 1; k < order; k++) scale /= 2 * k;
  return scale;
}
