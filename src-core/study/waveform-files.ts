/** Waveforms that a project links to, read into it. */
import { readWaveformText } from '../formats/waveform-text';
import { decodeText } from '../formats/text';
import type { Project } from '../physics/declarations';
import { InputError, quoted } from '../project/errors';
import { toolsFor, type StudyOptions } from './environment';

/** With a table in the place of each linked file. */
export function withWaveforms(project: Project, options: StudyOptions): Project {
  const loaded = (data: unknown, place: string): unknown => {
    if (typeof data !== 'object' || data === null || 'table' in data) return data;
    if (Array.isArray(data)) return data.map((item, k) => loaded(item, `${place}[${k}]`));
    if (!('csv' in data))
      return Object.fromEntries(
        Object.entries(data).map(([key, own]) => [key, loaded(own, `${place}.${key}`)]),
      );
    const [file, at] = [data.csv as string, `${place}.csv`];
    const text = decodeText(toolsFor(options).readFile(file, at));
    try {
      return { table: readWaveformText(text) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(at, `${quoted(file)}: ${error.message}`) : error;
    }
  };
  return project.study?.type === 'transient'
    ? { ...project, physics: loaded(project.physics, 'physics') as Project['physics'] }
    : project;
}
