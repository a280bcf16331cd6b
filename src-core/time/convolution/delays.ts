/**
 * A retarded kernel depends on the frequency through exp(−sr), and over all the distances of a model that family has a
 * low rank: exp(−sr) ≈ Σ f_q(s) φ_q(r), where the φ_q are the real and imaginary parts of a few of its own members. They
 * are picked greedily, by Gram-Schmidt with pivoting. So a few matrices stand for all weights, and the history becomes
 * convolutions with the scalars f_q. These are sums of pure delays, so their weights end soon after the longest.
 */
import { bestBy, largest, range } from '../../algebra/collections';
import { exponential, minus, modulus, times, type Complex, type ComplexVector } from '../../algebra/complex';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import type { Quadrature } from '../../project/method';
import { QUADRATURE_SCHEMES } from './schemes';
import { convolutionWeights } from './weights';

export interface DelayRequest {
  /** Not the trapezoidal rule, whose frequencies have no bound. */
  scheme: Quadrature;
  step: number;
  steps: number;
  longestDelay: number;
  tolerance: number;
}

export interface Delays {
  /** Each gives its real part as a layer, and then its imaginary part if that is needed. */
  frequencies: { s: Complex; hasImaginary: boolean }[];
  /** Of f_q, by layer. All have the same length. */
  weights: Float64Array[];
}

/** The values of sτ at which the steps use the kernel, as closely as its members differ. */
function candidatesOf(scheme: Quadrature, steps: number, longest: number): Complex[] {
  const [found, last]: Complex[][] = [[], []];
  const spacing = Math.min(0.02, 0.5 / longest);
  for (let angle = spacing / 2; angle < Math.PI; angle += spacing)
    QUADRATURE_SCHEMES[scheme].modesAt(exponential([-1 / steps, -angle])).forEach(({ symbol }, rank) => {
      if (!last[rank] || modulus(minus(symbol, last[rank])) > symbol[0] / 10)
        found.push((last[rank] = symbol));
    });
  return found;
}

/** In steps. They resolve every member that has not decayed, and crowd at the ends as Chebyshev's points do. */
function delaysOf(candidates: readonly Complex[], longest: number, tolerance: number): number[] {
  const delays = [0];
  for (let delay = 0; delay < longest; delays.push(delay)) {
    const fastest = largest(candidates.map((s) => (Math.exp(-s[0] * delay) > tolerance ? modulus(s) : 0)));
    delay = Math.min(
      longest,
      delay + Math.min(1.2 / fastest, 0.01 + 0.25 * Math.min(delay, longest - delay)),
    );
  }
  return delays;
}

/** exp(−sr), and the (1 + sr) exp(−sr) of the kernel's gradient. */
function memberAt(s: Complex, delays: readonly number[]): ComplexVector {
  const [re, im] = [0, 1].map(() => new Float64Array(2 * delays.length));
  delays.forEach((delay, k) => {
    const value = exponential(times(s, -delay));
    [re[2 * k], im[2 * k]] = value;
    [re[2 * k + 1], im[2 * k + 1]] = times(
      times(value, [1 + s[0] * delay, s[1] * delay]),
      1 / (1 + 0.3 * delay),
    );
  });
  return { re, im };
}

function peakOf(values: Float64Array): number {
  let peak = 0;
  for (let k = 0; k < values.length; k++) peak = Math.max(peak, Math.abs(values[k]));
  return peak;
}

/** The layers are QR, with Q in `basis` and R by `columns`. */
function skeletonOf(candidates: readonly Complex[], delays: readonly number[], tolerance: number) {
  const [basis, columns, picked]: [Float64Array[], number[][], Delays['frequencies']] = [[], [], []];
  let rests = candidates.map((s) => ({ s, ...memberAt(s, delays), peak: Infinity }));
  for (;;) {
    for (const rest of rests) rest.peak = Math.max(peakOf(rest.re), peakOf(rest.im));
    rests = rests.filter(({ peak }) => peak > tolerance);
    const worst = bestBy(rests, ({ re, im }) => inner(re, re) + inner(im, im));
    if (!worst) return { basis, columns, picked };
    const [member, count] = [memberAt(worst.s, delays), basis.length];
    for (const part of [member.re, member.im]) {
      const column = basis.map(() => 0);
      for (let round = 0; round < 2; round++)
        basis.forEach((vector, k) => {
          const share = inner(vector, part);
          column[k] += share;
          addScaled(part, -share, vector);
        });
      if (part === member.im && peakOf(part) < tolerance) break;
      const length = Math.sqrt(inner(part, part));
      const unit = scaled(part, 1 / length);
      basis.push(unit);
      columns.push([...column, length]);
      for (const { re, im } of rests) for (const rest of [re, im]) addScaled(rest, -inner(unit, rest), unit);
    }
    picked.push({ s: worst.s, hasImaginary: basis.length === count + 2 });
  }
}

export function separateDelays({ scheme, step, steps, longestDelay, tolerance }: DelayRequest): Delays {
  const longest = longestDelay / step;
  const candidates = candidatesOf(scheme, steps, longest);
  const delays = delaysOf(candidates, longest, tolerance / 100);
  const { basis, columns, picked } = skeletonOf(candidates, delays, tolerance);
  const [block, count] = [QUADRATURE_SCHEMES[scheme].stages.length ** 2, Math.ceil(1.4 * longest + 60)];
  const orthogonal = convolutionWeights({ scheme, step: 1, count }, (s) => {
    const member = memberAt(s, delays);
    const [re, im] = [member.re, member.im].map((part) =>
      Float64Array.from(basis, (unit) => inner(unit, part)),
    );
    return { re, im };
  });
  const last = largest(
    orthogonal.map((own) => own.findLastIndex((weight) => Math.abs(weight) > tolerance / 100)),
  );
  const weights: Float64Array[] = orthogonal.map((own) =>
    own.slice(0, block * Math.min(steps, 1 + Math.floor(last / block))),
  );
  for (const q of range(weights.length).reverse()) {
    weights[q] = scaled(weights[q], 1 / columns[q][q]);
    for (let k = 0; k < q; k++) addScaled(weights[k], -columns[q][k], weights[q]);
  }
  return { frequencies: picked.map((own) => ({ ...own, s: times(own.s, 1 / step) })), weights };
}

/** About how many layers that gives, fitted to what it does. */
export function layersForecast({ scheme, step, longestDelay, tolerance }: DelayRequest): number {
  const [longest, digits] = [longestDelay / step, -Math.log(tolerance)];
  // A wave that turns by θ in a step fades by θ^power / constant in each.
  const [power, constant, factor] =
    scheme === 'bdf2' ? [4, 4, 0.62] : scheme === 'radau-2' ? [4, 72, 0.53] : [6, 7200, 0.53];
  const angle = ((constant * digits) / longest) ** (1 / power);
  return Math.ceil(factor * angle * longest + 0.8 * digits);
}
