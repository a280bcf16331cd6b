/**
 * The sums Σ_(j<n) w_(n−j) x_j of a sequence that becomes known one entry at a time, in O(N log² N) for N of them
 * (Hairer, Lubich and Schlichte 1985). Whenever a block of 2ᵏ entries is complete, its part in the next 2ᵏ sums is one FFT.
 */
import FFT from 'fft.js';
import { remembered } from '../../algebra/collections';

/** Within blocks of this length, terms are added one by one. */
const SHORTEST = 64;

/** Weights, with their transforms. Many histories may share one. */
export class Kernel {
  private readonly levels = new Map<number, { fft: FFT; spectrum: Float64Array }>();

  constructor(readonly weights: Float64Array) {}

  /** What a block gives to as many sums after it. */
  spread(block: Float64Array): Float64Array {
    const length = 2 * block.length;
    const { fft, spectrum } = remembered(this.levels, length, () => {
      const made = new FFT(length);
      return { fft: made, spectrum: transformed(made, this.weights.subarray(0, length)) };
    });
    const [product, sums] = [transformed(fft, block), new Float64Array(2 * length)];
    for (let k = 0; k < product.length; k += 2) {
      const [re, im] = [product[k], product[k + 1]];
      product[k] = re * spectrum[k] - im * spectrum[k + 1];
      product[k + 1] = re * spectrum[k + 1] + im * spectrum[k];
    }
    fft.inverseTransform(sums, product);
    return block.map((_, k) => sums[length + 2 * k]);
  }
}

function transformed(fft: FFT, values: Float64Array): Float64Array {
  const [padded, spectrum] = [new Float64Array(fft.size), new Float64Array(2 * fft.size)];
  padded.set(values);
  fft.realTransform(spectrum, padded);
  fft.completeSpectrum(spectrum);
  return spectrum;
}

/** Takes as many entries as the kernel has weights. */
export class History {
  private readonly entries: Float64Array;
  private readonly ahead: Float64Array;
  private count = 0;

  constructor(private readonly kernel: Kernel) {
    [this.entries, this.ahead] = [0, 1].map(() => new Float64Array(kernel.weights.length));
  }

  /** For the entry that comes next. */
  sum(): number {
    const { count, entries, kernel } = this;
    let total = this.ahead[count];
    for (let j = count - (count % SHORTEST); j < count; j++) total += kernel.weights[count - j] * entries[j];
    return total;
  }

  push(entry: number): void {
    this.entries[this.count] = entry;
    const { entries, ahead } = this;
    const count = ++this.count;
    if (count % SHORTEST || count >= entries.length) return;
    const parts = this.kernel.spread(entries.subarray(count - (count & -count), count));
    for (let k = 0; k < parts.length && count + k < ahead.length; k++) ahead[count + k] += parts[k];
  }
}
