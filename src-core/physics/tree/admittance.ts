/**
 * The admittance of an endless self-similar tree (Joly and Kachanovska 2020), over that of an endless pipe as wide as its
 * root. With z = sℓ/c for a root of length ℓ, and the children's ratios αₖ of length and μₖ of area,
 *
 *     Y(z) = (F + tanh z) / (1 + F tanh z),    F = Σ μₖ Y(αₖz).
 *
 * It is their Dirichlet-to-Neumann symbol over s. Small trees come from a power series, and larger ones from those.
 */
import { firstFailing, groupBy, range, smallest, sum } from '../../algebra/collections';
import { complexZeros, modulus, type Complex, type ComplexVector } from '../../algebra/complex';
import { forcedTips, momentOf, type Tips } from '../../geometry/tree';
import type { TreeChild } from '../../project/model';

const TERMS = 16;
/** Of the series' radius of convergence, the share within which its terms reach round-off. */
const SAFE_SHARE = 0.3;
/** Beyond this Re z, the echo of the first junction is lost in round-off. */
const NO_ECHO = 20;

/** The cₙ of zY(z) = Σ cₙ (−z²)ⁿ. */
export function seriesOf(children: readonly TreeChild[], tips: Tips): number[] {
  const η = range(TERMS + 1).map((n) => momentOf(children, n));
  const c = [(forcedTips(children) ?? tips) === 'soft' ? 1 - 1 / η[0] : 0];
  // Of tan(ω)/ω, in ω².
  const t = [1];
  for (let n = 1; n <= TERMS; n++) {
    t.push(sum(range(n).map((k) => t[k] * t[n - 1 - k])) / (2 * n + 1));
    let rest = t[n - 1];
    for (let j = 0; j < n; j++)
      for (let k = 0; k < n && j + k <= n; k++) rest += t[n - j - k] * c[j] * η[k] * c[k];
    c.push(-rest / (1 + η[0] * c[0] - η[n] * (1 - c[0])));
  }
  return c;
}

/** The subtrees' sizes, falling. For each that is not among the smallest, `below` has the places of its children's. */
interface Lattice {
  least: number;
  sizes: number[];
  below: Int32Array;
  wanted: number[];
}

export class Admittance {
  /** Children of one length act as one. */
  private readonly children: TreeChild[];
  private readonly series: number[];
  /** The |z| up to which the series is used. */
  private readonly reach: number;
  private lattice?: Lattice;

  /** Of the trees whose roots have these lengths. */
  constructor(
    children: readonly TreeChild[],
    tips: Tips,
    private readonly lengths: readonly number[],
  ) {
    this.children = [...groupBy(children, ({ lengthRatio }) => lengthRatio)].map(([lengthRatio, same]) => ({
      lengthRatio,
      areaRatio: sum(same.map(({ areaRatio }) => areaRatio)),
    }));
    this.series = seriesOf(children, tips);
    const radius = Math.sqrt(Math.abs(this.series[TERMS - 1] / this.series[TERMS]));
    this.reach = SAFE_SHARE * Math.min(1, radius);
  }

  /** About how many subtrees a value at this |s|/c takes: the volume of a simplex of exponents. */
  subtreesAt(rate: number): number {
    const span = Math.max(0, Math.log((rate * Math.max(...this.lengths)) / this.reach));
    return this.children.reduce(
      (count, { lengthRatio }, k) => (count * (k + 1 - span / Math.log(lengthRatio))) / (k + 1),
      1,
    );
  }

  /** For each of the lengths, at a rate s/c with a positive real part. */
  at(rate: Complex): ComplexVector {
    const [[a, b], { children }, values] = [rate, this, complexZeros(this.lengths.length)];
    if (a * smallest(this.lengths) > NO_ECHO) return { ...values, re: values.re.fill(1) };
    const least = this.reach / modulus(rate);
    if (!this.lattice || least < this.lattice.least) this.lattice = this.latticeTo(least / 2);
    const { sizes, below, wanted } = this.lattice;
    const count = firstFailing(sizes.length, (k) => sizes[k] >= least);
    const { re, im } = complexZeros(count);
    const valueOf = (k: number): Complex =>
      k < count ? [re[k], im[k]] : this.bySeries(a * sizes[k], b * sizes[k]);
    for (let k = count - 1; k >= 0; k--) {
      if (a * sizes[k] > NO_ECHO) {
        re[k] = 1;
        continue;
      }
      let [fr, fi] = [0, 0];
      for (let j = 0; j < children.length; j++) {
        const value = valueOf(below[k * children.length + j]);
        fr += children[j].areaRatio * value[0];
        fi += children[j].areaRatio * value[1];
      }
      // tanh z = (u + iv)/(1 + iuv), which loses no digits near 0 or near a pole.
      const u = Math.tanh(a * sizes[k]);
      const v = Math.tan(b * sizes[k]);
      const nr = fr - fi * u * v + u;
      const ni = fi + fr * u * v + v;
      const dr = 1 + fr * u - fi * v;
      const di = u * v + fr * v + fi * u;
      re[k] = (nr * dr + ni * di) / (dr * dr + di * di);
      im[k] = (ni * dr - nr * di) / (dr * dr + di * di);
    }
    wanted.forEach((k, place) => ([values.re[place], values.im[place]] = valueOf(k)));
    return values;
  }

  private bySeries(a: number, b: number): Complex {
    const xr = b * b - a * a;
    const xi = -2 * a * b;
    let re = 0;
    let im = 0;
    for (let n = TERMS; n >= 0; n--) {
      const next = re * xr - im * xi + this.series[n];
      im = re * xi + im * xr;
      re = next;
    }
    return [(re * a + im * b) / (a * a + b * b), (im * a - re * b) / (a * a + b * b)];
  }

  /** Paths that differ only in their order lead to subtrees of one size, so the count grows as a power of the depth. */
  private latticeTo(least: number): Lattice {
    const found = new Map(this.lengths.map((size) => [sizeKey(size), size]));
    for (const size of found.values())
      for (const { lengthRatio } of size >= least ? this.children : [])
        if (!found.has(sizeKey(size * lengthRatio)))
          found.set(sizeKey(size * lengthRatio), size * lengthRatio);
    const sizes = [...found.values()].sort((a, b) => b - a);
    const places = new Map(sizes.map((size, k) => [sizeKey(size), k]));
    const below = sizes.flatMap((size) =>
      size >= least ? this.children.map(({ lengthRatio }) => places.get(sizeKey(size * lengthRatio))!) : [],
    );
    const wanted = this.lengths.map((size) => places.get(sizeKey(size))!);
    return { least, sizes, below: Int32Array.from(below), wanted };
  }
}

/** The same for sizes that differ by round-off. */
export const sizeKey = (size: number): number => Math.round(1e12 * Math.log(size));
