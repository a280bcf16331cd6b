/**
 * K_m(t) = J_m(t)/t^m as Re Σ a_(m,l) exp(b_l t). Poisson's integral C_m ∫ (1 − x²)^(m − 1/2) exp(ixt) dx over (−1, 1)
 * is taken along x = tanh(u + 0.6i), on which every exponential decays, by the midpoint rule in u.
 */
import { range } from '../../algebra/collections';
import { over, reciprocal, times, timesI, type Complex } from '../../algebra/complex';

/** They leave under 1e-10 at all times, for m from 1 to 4. */
const [COUNT, SPACING, HEIGHT] = [52, 0.16, 0.6];

const NODES = range(COUNT).map((l) => {
  const u = (l + 0.5) * SPACING;
  const cosh: Complex = [Math.cosh(u) * Math.cos(HEIGHT), Math.sinh(u) * Math.sin(HEIGHT)];
  const sinh: Complex = [Math.sinh(u) * Math.cos(HEIGHT), Math.cosh(u) * Math.sin(HEIGHT)];
  return { tanh: over(sinh, cosh), sech: reciprocal(cosh) };
});

/** The b_l, which all m share. */
export const EXPONENTS: readonly Complex[] = NODES.map(({ tanh }) => timesI(tanh));

/** The a_(m,l). C_m = 1/(2^m √π Γ(m + 1/2)) is 1/(π (2m − 1)!!). */
export function amplitudesOf(m: number): Complex[] {
  const factor = range(m).reduce((product, k) => product / (2 * k + 1), (2 * SPACING) / Math.PI);
  return NODES.map(({ sech }) =>
    range(2 * m + 1).reduce<Complex>((product) => times(product, sech), [factor, 0]),
  );
}
