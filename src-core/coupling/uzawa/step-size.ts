/**
 * α of u ← u + αw. A step multiplies the error by 1 − αλ for each eigenvalue λ of R⁻¹L, so the limit is 2/λ_max, which
 * depends on the size of the model and on its materials.
 */
import { bestBy, largest, range, smallest } from '../../algebra/collections';

/** On the largest eigenvalue, which the estimates approach from below. */
const MARGIN = 1.15;
/** An update this many times the least so far shows that the iteration diverges. */
const GROWTH = 1e3;
/** Steps without gain, less half of those with one, that end an estimated α, and a given one. */
const PATIENCE = { estimated: 4, given: 200 };
const MAX_HALVINGS = 16;

export class StepSize {
  value: number;
  /** Of the eigenvalues. */
  readonly least: number;
  readonly most: number;
  private recent: number[] = [];
  private best = Infinity;
  private strikes = 0;
  private halvings = 0;

  constructor(
    spectrum: readonly { re: number; im: number }[],
    private readonly given?: number,
  ) {
    const parts = spectrum.length ? spectrum.map(({ re }) => re) : [1];
    [this.least, this.most] = [smallest(parts), MARGIN * largest(parts)];
    const outer = [...spectrum, { re: this.least, im: 0 }, { re: this.most, im: 0 }];
    this.value =
      given ??
      bestBy(
        range(400).map((k) => (k + 1) / (200 * this.most)),
        (α) => -largest(outer.map(({ re, im }) => Math.hypot(1 - α * re, α * im))),
      )!;
  }

  /**
   * Is told ‖w‖, and whether w points against the one before. A saturating law turns growth into a swing that hardly
   * decays, so that counts as growth.
   */
  judge(size: number, isReversed: boolean): 'kept' | 'halved' | 'diverged' {
    const before = this.recent.at(-2) ?? Infinity;
    const swing = this.given === undefined ? 0.9 : 0.9999;
    this.strikes = Math.max(0, this.strikes + (size > (isReversed ? swing : 1) * before ? 1 : -0.5));
    [this.recent, this.best] = [[...this.recent.slice(-1), size], Math.min(this.best, size || Infinity)];
    const patience = this.given === undefined ? PATIENCE.estimated : PATIENCE.given;
    if (Number.isFinite(size) && size <= GROWTH * this.best && this.strikes < patience) return 'kept';
    if (this.given !== undefined || this.halvings++ === MAX_HALVINGS) return 'diverged';
    this.value /= 2;
    this.restart();
    return 'halved';
  }

  /** Forgets the updates so far. */
  restart(): void {
    [this.recent, this.best, this.strikes] = [[], Infinity, 0];
  }
}
