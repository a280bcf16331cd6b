/** Waveforms that a project links to, read into it. */
import { decodeText } from '../formats/encoding';
import { extensionOf } from '../formats/read-mesh';
import { readWaveformText } from '../formats/waveform-text';
import type { Project } from '../physics/declarations';
import { InputError, quoted } from '../project/errors';
import { QUANTITIES } from '../project/expressions/units';
import { linkedWaveforms } from '../project/imports';
import { toolsFor, type StudyOptions } from './environment';

const EXTENSIONS = ['.csv', '.tsv', '.txt', '.dat'];

/** With a table in the place of each linked file. */
export function withWaveforms(given: Project, options: StudyOptions): Project {
  if (given.study?.type !== 'transient' || !linkedWaveforms(given).length) return given;
  const project = { ...given, physics: structuredClone(given.physics) };
  for (const { link, place, key } of linkedWaveforms(project)) {
    const file = link.csv;
    if (!EXTENSIONS.includes(extensionOf(file)))
      throw new InputError(place, `the name ${quoted(file)} must end in one of ${EXTENSIONS.join(', ')}`);
    const text = decodeText(toolsFor(options).readFile(file, place));
    const unit = Object.entries(QUANTITIES).find(([quantity]) => quantity === key)?.[1].unit;
    try {
      Reflect.deleteProperty(Object.assign(link, { table: readWaveformText(text, unit) }), 'csv');
    } catch (error) {
      throw error instanceof InputError ? new InputError(place, `${quoted(file)}: ${error.message}`) : error;
    }
  }
  return project;
}
