/** Waveforms that a project links to, read into it. */
import { decodeText } from '../formats/encoding';
import { extensionOf } from '../formats/read-mesh';
import { readWaveformText } from '../formats/waveform-text';
import type { Project } from '../physics/declarations';
import { InputError, quoted } from '../project/errors';
import { QUANTITIES } from '../project/expressions/units';
import { linkedWaveforms, type LinkedWaveform } from '../project/imports';
import { toolsFor, type StudyOptions } from './environment';

const EXTENSIONS = ['.csv', '.tsv', '.txt', '.dat'];

export type WaveformRows = ReturnType<typeof readWaveformText>;

function rowsOf({ link, place, key }: LinkedWaveform, options: StudyOptions): WaveformRows {
  const file = link.csv;
  if (!EXTENSIONS.includes(extensionOf(file)))
    throw new InputError(place, `the name ${quoted(file)} must end in one of ${EXTENSIONS.join(', ')}`);
  const text = decodeText(toolsFor(options).readFile(file, place));
  const unit = Object.entries(QUANTITIES).find(([quantity]) => quantity === key)?.[1].unit;
  try {
    return readWaveformText(text, unit);
  } catch (error) {
    throw error instanceof InputError ? new InputError(place, `${quoted(file)}: ${error.message}`) : error;
  }
}

/** The rows of the file that the setting at a `place` links to. */
export function linkedRows(project: Project, place: string, options: StudyOptions): WaveformRows {
  const linked = linkedWaveforms(project).find((own) => own.place === `${place}.csv`);
  if (!linked) throw new InputError(place, 'links to no file');
  return rowsOf(linked, options);
}

/** With a table in the place of each linked file. */
export function withWaveforms(given: Project, options: StudyOptions): Project {
  if (given.study?.type !== 'transient' || !linkedWaveforms(given).length) return given;
  const project = { ...given, physics: structuredClone(given.physics) };
  for (const linked of linkedWaveforms(project))
    Reflect.deleteProperty(Object.assign(linked.link, { table: rowsOf(linked, options) }), 'csv');
  return project;
}
