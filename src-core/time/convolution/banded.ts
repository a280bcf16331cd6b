/** Convolutions of one sequence of long vectors with many scalar kernels that end: one matrix product for each step. */
import { range } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { native, type DenseMatrix, type Disposable } from '../../native/addon';

export class BandedHistory implements Disposable {
  /** A ring of the latest entries, with a row for each stage. */
  private readonly ring: DenseMatrix;
  private readonly band: number;
  private newest = 0;

  /** Weights go as `convolutionWeights` gives them. */
  constructor(
    private readonly weights: readonly Float64Array[],
    private readonly stages: number,
    private readonly width: number,
  ) {
    this.band = weights[0].length / stages ** 2;
    this.ring = new (native().DenseMatrix)(this.band * stages, width);
  }

  /** Puts an entry in the place of the newest. */
  replace(entry: readonly Float64Array[]): void {
    entry.forEach((vector, stage) => {
      const row = this.newest * this.stages + stage;
      this.ring.addToRow(row, -1, this.ring.row(row));
      this.ring.addToRow(row, 1, vector);
    });
  }

  push(entry: readonly Float64Array[]): void {
    this.newest = (this.newest + 1) % this.band;
    this.replace(entry);
  }

  /** Gives Σ_(j≤n) W_(n−j) x_j at the newest entry, for each kernel and stage. */
  forEachSum(take: (sum: Float64Array, kernel: number, stage: number) => void): void {
    const { weights, stages, band } = this;
    const count = weights.length * stages;
    withResources(({ own }) => {
      const [factors, sums] = [
        own(new (native().DenseMatrix)(band * stages, count)),
        own(new (native().DenseMatrix)(count, this.width)),
      ];
      const row = new Float64Array(count);
      for (let place = 0; place < band * stages; place++) {
        const lag = (this.newest - Math.floor(place / stages) + band) % band;
        for (let k = 0; k < count; k++)
          row[k] = weights[Math.floor(k / stages)][(lag * stages + (k % stages)) * stages + (place % stages)];
        factors.addToRow(place, 1, row);
      }
      sums.addProduct(factors, this.ring);
      for (const k of range(count)) take(sums.row(k), Math.floor(k / stages), k % stages);
    });
  }

  dispose(): void {
    this.ring.dispose();
  }
}
