/**
 * One mode beyond an open end (Sofronov, Dovgilovich and Krasnov 2014). From its amplitude f on the face, it is
 * f(t − z/c) − (z/c) ∫ f(t') K(t − t', z) dt' at a distance z, where K = c²λ² Σ K_(m+1)(cλt) (λz)^(2m)/(2^m m!).
 * Each exponential of the kernels has one running integral, so a step costs the same however many came before.
 */
import { range } from '../../algebra/collections';
import { exponential, plus, times, type Complex } from '../../algebra/complex';
import { lagrangeAt } from '../../spaces/lagrange';
import { gaussRule } from '../../spaces/quadrature';
import { amplitudesOf, EXPONENTS } from './kernel';

export interface Scheme {
  /** Half the order of the differences, and so the number of ghost planes. */
  reach: number;
  /** Of the kernel's series in z. */
  terms: number;
  step: number;
}

/** What the modes of one end share. */
export function continuations(
  { reach, terms, step }: Scheme,
  spacing: number,
  speed: number,
): (wavenumber: number) => Continuation {
  const levels = range(2 * reach + 1);
  const amplitudes = range(terms).map((m) => amplitudesOf(m + 1));
  // Closed forms of the weights would cancel for short steps.
  const rule = gaussRule(8).map(({ at: [, s], weight }) => ({ s, weight, shares: lagrangeAt(levels, s) }));
  const delays = range(reach).map((plane): Delay => {
    const steps = ((plane + 1) * spacing) / (speed * step);
    const skipped = Math.max(0, Math.round(steps) - reach);
    return { skipped, shares: Float64Array.from(lagrangeAt(levels, steps - skipped)) };
  });
  const total = (parts: Complex[]): Complex => parts.reduce(plus);
  return (λ) => {
    const rows = (λ ? EXPONENTS : []).flatMap((exponent, l) => {
      const after = (time: number): Complex => exponential(times(exponent, speed * λ * time));
      const decays = rule.map(({ s }) => after(s * step));
      const intakes = levels.map((level) =>
        total(rule.map(({ weight, shares }, k) => times(decays[k], step * weight * shares[level]))),
      );
      const outlets = range(reach).map((plane) => {
        const z = (plane + 1) * spacing;
        const series = amplitudes.map((own, m) =>
          times(
            own[l],
            range(m).reduce((product, k) => (product * (λ * z) ** 2) / (2 * k + 2), 1),
          ),
        );
        return times(times(total(series), after(z / speed)), z * speed * λ ** 2);
      });
      return [after(step), ...intakes, ...outlets].flat();
    });
    return new Continuation(Float64Array.from(rows), delays);
  };
}

/** The time to a ghost plane, as weights on the levels that lie `skipped` and more steps back. */
interface Delay {
  skipped: number;
  shares: Float64Array;
}

export class Continuation {
  /** The latest amplitudes, the newest first. */
  private readonly recent: Float64Array;
  private readonly integrals: Float64Array;
  /** By ghost plane, a ring of what will arrive there. */
  private readonly underWay: Float64Array[];
  private readonly leaving: Float64Array;
  private level = 0;

  /** `table` has, for each exponential, its decay over a step, its weights on the recent levels, and those of the planes on it. */
  constructor(
    private readonly table: Float64Array,
    private readonly delays: readonly Delay[],
  ) {
    this.recent = new Float64Array(2 * delays.length + 1);
    this.integrals = new Float64Array(table.length && 2 * EXPONENTS.length);
    this.underWay = delays.map(({ skipped, shares }) => new Float64Array(skipped + shares.length));
    this.leaving = new Float64Array(delays.length);
  }

  /** Takes the amplitude at the next level, and sets those on the ghost planes. */
  advance(amplitude: number, ghosts: Float64Array): void {
    const { table, recent, integrals, leaving, delays } = this;
    for (let k = recent.length - 1; k > 0; k--) recent[k] = recent[k - 1];
    recent[0] = amplitude;
    for (let plane = 0; plane < leaving.length; plane++) leaving[plane] = amplitude;
    for (let l = 0, at = 0; l < integrals.length; l += 2) {
      let re = table[at] * integrals[l] - table[at + 1] * integrals[l + 1];
      let im = table[at] * integrals[l + 1] + table[at + 1] * integrals[l];
      at += 2;
      for (let k = 0; k < recent.length; k++, at += 2) {
        re += table[at] * recent[k];
        im += table[at + 1] * recent[k];
      }
      integrals[l] = re;
      integrals[l + 1] = im;
      for (let plane = 0; plane < leaving.length; plane++, at += 2)
        leaving[plane] -= table[at] * re - table[at + 1] * im;
    }
    for (let plane = 0; plane < delays.length; plane++) {
      const { skipped, shares } = delays[plane];
      const ring = this.underWay[plane];
      ring[this.level % ring.length] = leaving[plane];
      let value = 0;
      for (let k = 0, at = (this.level + ring.length - skipped) % ring.length; k < shares.length; k++) {
        value += shares[k] * ring[at];
        at = at ? at - 1 : ring.length - 1;
      }
      ghosts[plane] = value;
    }
    this.level++;
  }
}
