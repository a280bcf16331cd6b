import { describe, expect, it } from 'vitest';
import { largest, range } from '../../src-core/algebra/collections';
import { spectrumChart, spectrumOf, spectrumRows } from '../../src-renderer/results/spectra';

const [CENTRE, WIDTH, END] = [4e-3, 5e-4, 1e-2];
const bell = (time) => Math.exp(-(((time - CENTRE) / WIDTH) ** 2));
const evenly = (count) => range(count).map((k) => (END * (k + 1)) / count);

function spectrumAt(times, signal = bell, driven = 0) {
  const output = { unit: 'Pa', axes: [{ name: 'time', labels: [], values: times }] };
  return spectrumOf({ name: 'p', output, entries: [{ label: '', values: times.map(signal) }] }, [0], driven);
}

/** Of the exported rows against √π w exp(−(πfw)² − j2πfc), as a share of its peak. */
function errorOf(spectrum) {
  const errors = spectrumRows(spectrum)
    .slice(1)
    .map(([frequency, , re, im]) => {
      const [size, angle] = [
        Math.exp(-((Math.PI * frequency * WIDTH) ** 2)),
        -2 * Math.PI * frequency * CENTRE,
      ];
      const scale = Math.sqrt(Math.PI) * WIDTH;
      return Math.hypot(re / scale - size * Math.cos(angle), im / scale - size * Math.sin(angle));
    });
  return largest(errors);
}

describe('the spectrum of an output', () => {
  it('is exact in size and phase at even instants, up to half their rate', () => {
    const spectrum = spectrumAt(evenly(100));
    const rows = spectrumRows(spectrum);
    expect(errorOf(spectrum)).toBeLessThan(1e-12);
    expect(rows[0]).toEqual(['frequency (Hz)', 'p size (Pa/Hz)', 'p re (Pa/Hz)', 'p im (Pa/Hz)']);
    expect(rows.at(-1)[0]).toBeCloseTo(5000, 6);
    expect(spectrum.notes).toEqual([]);
  });

  it('converges at fourth order at uneven instants', () => {
    const [coarse, fine] = [80, 160].map((count) =>
      errorOf(spectrumAt(evenly(count).map((time) => END * (time / END) ** 1.3))),
    );
    expect(coarse).toBeLessThan(2e-3);
    expect(coarse / fine).toBeGreaterThan(13);
  });

  it('says when it would mislead', () => {
    const notesOf = (...given) => spectrumAt(...given).notes.join(' ');
    expect(notesOf(evenly(100).slice(0, 42))).toMatch(/not died out/);
    expect(notesOf(evenly(100).slice(38))).toMatch(/begun before/);
    expect(notesOf(evenly(14))).toMatch(/undersampled/);
    // This tone folds over to nothing but its envelope.
    const tone = (time) => bell(time) * Math.cos(2 * Math.PI * 1e4 * time);
    expect(notesOf(evenly(100), tone, 1e4)).toMatch(/undersampled/);
  });

  it('is drawn over the band of the pulse, and in full on a log scale', () => {
    const ends = [false, true].map(
      (isLog) => spectrumChart(spectrumAt(evenly(400)), 'size', isLog).series[0].points.at(-1)[0],
    );
    expect(ends[0]).toBeGreaterThan(1.47);
    expect(ends[0]).toBeLessThan(2.2);
    expect(ends[1]).toBeCloseTo(20, 6);
  });
});
