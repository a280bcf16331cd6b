/** A waveform as text: times in s, and values. */
import { InputError } from '../project/errors';
import { numberIn, textRows } from './number-table';

export function readWaveformText(text: string, _unit?: string): [time: number, value: number][] {
  const { rows } = textRows(text, (cell) => !Number.isNaN(numberIn(cell, '.')));
  return rows.map(({ cells, line }) => {
    const [time, value] = cells.map((cell) => numberIn(cell, '.'));
    if (!Number.isFinite(time + value)) throw new InputError(`line ${line}`, 'needs two numbers');
    return [time, value];
  });
}
