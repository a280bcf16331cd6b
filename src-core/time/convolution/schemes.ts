/**
 * The methods that convolution quadrature is built on (Lubich 1988; Lubich and Ostermann 1993). Each is a symbol Δ(ζ)
 * with one row for each stage, and K(∂t) becomes K(Δ(ζ)/τ). Entry n of a sequence holds the times (n + cᵢ)τ.
 */
import { range } from '../../algebra/collections';
import { minus, modulus, over, plus, times, type Complex } from '../../algebra/complex';
import type { Quadrature } from '../../project/method';

/** An eigenvalue of Δ(ζ). Its projector is right ⊗ left. */
interface Mode {
  symbol: Complex;
  right: Complex[];
  left: Complex[];
}

interface Scheme {
  /** The cᵢ; the last is 1. */
  stages: number[];
  /** The principal one first: that which tends to 0 as ζ tends to 1. */
  modesAt(ζ: Complex): Mode[];
}

const ONE: Complex = [1, 0];

function multistep(symbolAt: (ζ: Complex) => Complex): Scheme {
  return { stages: [1], modesAt: (ζ) => [{ symbol: symbolAt(ζ), right: [ONE], left: [ONE] }] };
}

/** By the iteration of Durand and Kerner. The coefficients rise. */
function rootsOf(coefficients: Complex[]): Complex[] {
  const monic = coefficients.map((coefficient) => over(coefficient, coefficients.at(-1)!));
  const roots = range(monic.length - 1).map((k): Complex => [2 - 1.7 * k, 3.1 * k - 2.3]);
  for (let [round, change] = [0, 1]; round < 200 && change > 1e-15; round++) {
    change = 0;
    roots.forEach((root, k) => {
      const value = monic.reduceRight((total, coefficient) => plus(times(total, root), coefficient));
      const move = roots.reduce((rest, other, j) => (j === k ? rest : over(rest, minus(root, other))), value);
      roots[k] = minus(root, move);
      change = Math.max(change, modulus(move) / (1 + modulus(root)));
    });
  }
  return roots;
}

function determinant(rows: Complex[][]): Complex {
  if (!rows.length) return ONE;
  return rows[0].map((entry, j) => times(entry, cofactor(rows, 0, j))).reduce(plus);
}

function cofactor(rows: Complex[][], i: number, j: number): Complex {
  return times(determinant(rows.toSpliced(i, 1).map((row) => row.toSpliced(j, 1))), (-1) ** (i + j));
}

/**
 * Δ(ζ) = 𝒜⁻¹(I − ζ 1 eₘᵀ). Its eigenvalues z solve ζR(z) = 1, where R = P/Q is the stability function, and its
 * eigenvectors are (I − z𝒜)⁻¹1 and eₘᵀ(I − z𝒜)⁻¹𝒜.
 */
function radau(matrix: number[][], numerator: number[], denominator: number[]): Scheme {
  const all = range(matrix.length);
  const modeOf = (symbol: Complex): Mode => {
    const rows = matrix.map((row, i) => row.map((entry, j) => minus([+(i === j), 0], times(symbol, entry))));
    const adjugate = all.map((i) => all.map((j) => cofactor(rows, j, i)));
    const right = adjugate.map((row) => row.reduce(plus));
    const left = all.map((j) => all.map((i) => times(adjugate.at(-1)![i], matrix[i][j])).reduce(plus));
    const product = all.map((i) => times(left[i], right[i])).reduce(plus);
    return { symbol, right, left: left.map((entry) => over(entry, product)) };
  };
  return {
    stages: matrix.map((row, i) => (i + 1 < all.length ? row.reduce((a, b) => a + b) : 1)),
    modesAt: (ζ) =>
      rootsOf(denominator.map((entry, k) => minus([entry, 0], times(ζ, numerator[k] ?? 0))))
        .sort((a, b) => a[0] - b[0])
        .map(modeOf),
  };
}

const ROOT = Math.sqrt(6);

export const QUADRATURE_SCHEMES: Record<Quadrature, Scheme> = {
  bdf2: multistep((ζ) => times(times(minus(ONE, ζ), minus([3, 0], ζ)), 0.5)),
  trapezoidal: multistep((ζ) => times(over(minus(ONE, ζ), plus(ONE, ζ)), 2)),
  'radau-2': radau(
    [
      [5 / 12, -1 / 12],
      [3 / 4, 1 / 4],
    ],
    [1, 1 / 3],
    [1, -2 / 3, 1 / 6],
  ),
  'radau-3': radau(
    [
      [(88 - 7 * ROOT) / 360, (296 - 169 * ROOT) / 1800, (-2 + 3 * ROOT) / 225],
      [(296 + 169 * ROOT) / 1800, (88 + 7 * ROOT) / 360, (-2 - 3 * ROOT) / 225],
      [(16 - ROOT) / 36, (16 + ROOT) / 36, 1 / 9],
    ],
    [1, 2 / 5, 1 / 20],
    [1, -3 / 5, 3 / 20, -1 / 60],
  ),
};

/**
 * The exponents pτ of the upper half of `length` points ζ = exp(−pτ) on a circle. They are turned by half a place, so
 * that all come in conjugate pairs and none has the frequency zero. `aliasing` is the radius to the power `length`.
 */
export const exponentAt = (index: number, length: number, aliasing: number): Complex => [
  -Math.log(aliasing) / length,
  (2 * Math.PI * (index + 0.5)) / length,
];
