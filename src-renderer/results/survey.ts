/** The instants over which the colour scales of a transient study are fixed. */
import { largest, range } from '../../src-core/algebra/collections';
import type { Project } from '../../src-core/physics/declarations';
import { unlessRefused } from '../../src-core/project/errors';
import type { Results } from '../../src-core/study/results';
import { signalsOf, waveformOf } from '../document/signals';
import { valuesOf } from '../document/validity';
import { hasWaves } from '../document/waves';
import { peakTimesOf } from './time';

/** A wave goes on changing between the peaks of its sources. */
const EVENLY = { waves: 14, others: 6 };
const MOST_PEAKS = 10;

/** Where each source is highest and lowest, and where it has risen and fallen fastest. */
function sourcePeaks(project: Project, times: readonly number[]): number[] {
  const values = valuesOf(project);
  return signalsOf(project).flatMap(({ signal, quantity }) => {
    const waveform = values && signal ? waveformOf(signal, values, quantity) : undefined;
    const levels = waveform && unlessRefused(() => times.map((time) => waveform.at(time)));
    if (!levels) return [];
    const slopes = levels.map(
      (level, k) => (level - (levels[k - 1] ?? 0)) / (times[k] - (times[k - 1] ?? 0)) || 0,
    );
    return [levels, slopes].flatMap((all) =>
      [all, all.map((own) => -own)].flatMap((signed) => {
        const peak = largest(signed);
        return peak > 0 ? times[signed.findLastIndex((own) => own >= 0.999 * peak)] : [];
      }),
    );
  });
}

/** Those at which the outputs and the sources peak, and a few more from the first to the last. */
export function surveyTimes(project: Project, results: Results, times: readonly number[]): number[] {
  const peaks = [
    ...peakTimesOf(results).filter((time) => times.includes(time)),
    ...sourcePeaks(project, times),
  ];
  const count = EVENLY[hasWaves(project) ? 'waves' : 'others'];
  const even = range(count).map((k) => times[Math.round((k * (times.length - 1)) / (count - 1))]);
  return [...new Set([...[...new Set(peaks)].slice(0, MOST_PEAKS), ...even])];
}
