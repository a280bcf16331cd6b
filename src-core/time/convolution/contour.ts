/**
 * All frequencies at once (Banjai and Sauter 2008). A scaled Fourier transform turns the steps of a linear problem into
 * independent problems at complex frequencies, and those at which the data vanish need no solving.
 */
import { range } from '../../algebra/collections';
import { exponential, plus, times, type Complex } from '../../algebra/complex';
import type { Quadrature } from '../../project/method';
import { exponentAt, QUADRATURE_SCHEMES } from './schemes';

/** The solution is Re Σ exp(rate · t) K(s) amplitude. */
export interface Node {
  rate: Complex;
  s: Complex;
  /** Whether s tends to the rate as the step shrinks. The others carry only the error of the stages. */
  isPrincipal: boolean;
}

export class Contour {
  readonly nodes: Node[];
  /** At which data are sampled: by step, then by stage. */
  readonly times: number[];
  /** By node and stage. */
  private readonly factors: Complex[][];

  /**
   * The solution repeats after `length` steps, an even number, with the factor −`aliasing`. Of the frequencies, the
   * lowest `kept` are taken.
   */
  constructor(
    scheme: Quadrature,
    readonly step: number,
    private readonly length: number,
    aliasing: number,
    kept: number,
  ) {
    const { stages, modesAt } = QUADRATURE_SCHEMES[scheme];
    this.times = range(length).flatMap((n) => stages.map((stage) => (n + stage) * step));
    const modes = range(Math.min(kept, length / 2)).flatMap((index) => {
      const exponent = exponentAt(index, length, aliasing);
      const ζ = exponential(times(exponent, -1));
      return modesAt(ζ).map(({ symbol, right, left }, rank) => ({
        node: { rate: times(exponent, 1 / step), s: times(symbol, 1 / step), isPrincipal: !rank },
        factors: left.map((entry) => times(times(entry, right.at(-1)!), times(ζ, 2 / length))),
      }));
    });
    [this.nodes, this.factors] = [modes.map(({ node }) => node), modes.map(({ factors }) => factors)];
  }

  /** By node, of data at the `times`. */
  amplitudes(samples: ArrayLike<number>): Complex[] {
    let sums: Complex[] = [];
    return this.nodes.map(({ rate, isPrincipal }, node) => {
      const factors = this.factors[node];
      if (isPrincipal) {
        const [a, b] = exponential(times(rate, -this.step));
        sums = factors.map((_, stage) => {
          let [re, im] = [0, 0];
          for (let n = this.length - 1; n >= 0; n--) {
            const next = a * re - b * im + samples[n * factors.length + stage];
            im = a * im + b * re;
            re = next;
          }
          return [re, im];
        });
      }
      return factors.map((factor, stage) => times(factor, sums[stage])).reduce(plus);
    });
  }
}
