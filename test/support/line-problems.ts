import type { LineCoefficient, LineProblem, PointCondition } from '../../src-core/line/problem';
import type { Piecewise } from '../../src-core/line/chebyshev/piecewise';

type Given = number | LineCoefficient;

export const coefficient = (given: Given): LineCoefficient =>
  typeof given === 'number' ? () => given : given;

/** Zero for u and its derivatives under K, at both ends. */
export function clamped(halfOrder: number, last = 1): PointCondition[] {
  return [0, last].flatMap((index) =>
    Array.from({ length: halfOrder }, (_, derivative) => ({ index, derivative, value: 0 })),
  );
}

/** −(au′)′ + bu′ + cu = f. */
export function secondOrder(
  { a = 1, b = 0, c = 0, f = 0 }: Partial<Record<'a' | 'b' | 'c' | 'f', Given>>,
  breaks = [-1, 1],
  conditions = clamped(1, breaks.length - 1),
): LineProblem {
  const terms = [
    { test: 1, trial: 1, coefficient: coefficient(a) },
    { test: 0, trial: 1, coefficient: coefficient(b) },
    { test: 0, trial: 0, coefficient: coefficient(c) },
  ];
  return { breaks, halfOrder: 1, terms, source: coefficient(f), conditions };
}

/** Σ (−1)ⁱ Dⁱ(aᵢ Dⁱu) = f, with the leading coefficient last. */
export function evenOrder(
  coefficients: Given[],
  f: Given,
  breaks = [-1, 1],
  conditions = clamped(coefficients.length - 1, breaks.length - 1),
): LineProblem {
  const terms = coefficients.map((a, i) => ({ test: i, trial: i, coefficient: coefficient(a) }));
  return { breaks, halfOrder: coefficients.length - 1, terms, source: coefficient(f), conditions };
}

/** The largest difference at 401 points, over the largest exact value. */
export function relativeError(found: Piecewise, exact: (x: number) => number): number {
  const [from, to] = [found.breaks[0], found.breaks.at(-1)!];
  const points = Array.from(
    { length: 401 },
    (_, k) => from + (to - from) * (k % 400 ? (k + 0.0137) / 400 : k / 400),
  );
  return (
    Math.max(...points.map((x) => Math.abs(found.at(x) - exact(x)))) /
    Math.max(...points.map((x) => Math.abs(exact(x))))
  );
}
