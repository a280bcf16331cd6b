/** What the waveforms of a run do, from samples: how fast they change, and where a step would miss something. */
import { firstFailing, largest, range } from '../algebra/collections';
import type { Timing, Waveform } from '../project/resolve/time';
import { lagrangeAt } from '../spaces/lagrange';

/** A pulse that is shorter than the study over this may pass unseen, unless a table gives it. */
const SAMPLES = 20_000;
/** Within a step, beside those of the survey. They avoid simple fractions, at which a sine might vanish. */
const SHARES = [0.013, 0.137, 0.291, 0.443, 0.719, 0.853, 0.987];

export class Survey {
  readonly peaks: number[];
  private readonly times: number[];
  private readonly values: number[][];

  constructor(
    private readonly waveforms: readonly Waveform[],
    private readonly timing: Timing,
  ) {
    const even = range(SAMPLES).map((k) => (timing.end * (k + 0.618)) / SAMPLES);
    const all = [...even, ...timing.times, ...waveforms.flatMap(({ knots }) => knots)];
    this.times = all.filter((time) => time > 0 && time <= timing.end).sort((a, b) => a - b);
    this.values = waveforms.map(({ at }) => this.times.map((time) => at(time)));
    this.peaks = this.values.map((own) => largest(own.map(Math.abs), 0));
  }

  /** All is at rest until the start, and at it. */
  at(time: number): number[] {
    return this.waveforms.map(({ at }) => (time > 0 ? at(time) : 0));
  }

  /** In 1/s: the fastest change that some report looks back on. For a sine it is the angular frequency. */
  fastestRate(): number {
    const { end, times: reports } = this.timing;
    const spans = range(60).map((k) => 1.3 ** -k);
    const rates = reports.map((report) => {
      const now = this.at(report);
      return largest(
        spans.flatMap((span) =>
          this.at(report * (1 - span)).map((value, k) => {
            const change = Math.abs(value - now[k]) / this.peaks[k];
            // A change too small to matter may be as sudden as it likes.
            return change > 0.03 ? change / (report * span) : 0;
          }),
        ),
      );
    });
    return largest(rates, 1 / end);
  }

  /** How far they stray between two times from a polynomial of this degree, as a share of their peaks. */
  roughness(from: number, to: number, degree: number): number {
    if (!(to > from)) return 0;
    const nodes = degree === 1 ? [from, to] : [from, from + 0.586 * (to - from), to];
    const known = nodes.map((time) => this.at(time));
    let worst = 0;
    const compare = (time: number, valueOf: (index: number) => number): void => {
      const shares = lagrangeAt(nodes, time);
      this.peaks.forEach((peak, k) => {
        const expected = shares.reduce((total, share, node) => total + share * known[node][k], 0);
        if (peak) worst = Math.max(worst, Math.abs(valueOf(k) - expected) / peak);
      });
    };
    for (const time of SHARES.map((share) => from + share * (to - from)))
      compare(time, (k) => this.waveforms[k].at(time));
    const first = firstFailing(this.times.length, (sample) => this.times[sample] <= from);
    for (let sample = first; this.times[sample] < to; sample++)
      compare(this.times[sample], (k) => this.values[k][sample]);
    return worst;
  }
}
