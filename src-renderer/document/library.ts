import type { Project } from '../../src-core/physics/declarations';
import { presentationOf, suitsStudy, type LibraryEntry } from '../../src-core/physics/presentation';
import { dimensionOf } from '../../src-core/project/model';
import { materialNode } from '../forms/schema';

/** A loss that is the same at every frequency has no form in time. */
function withoutLoss(entry: LibraryEntry): LibraryEntry {
  const { lossTangent, ...properties } = entry.properties as { lossTangent?: number };
  return lossTangent === undefined ? entry : { ...entry, name: `${entry.name}, without loss`, properties };
}

/** That of the project's physics and study, with vectors that suit its space. */
export function libraryOf(project: Project): LibraryEntry[] {
  const fitted = ([key, value]: [string, unknown]) => [
    key,
    materialNode().properties![key].perAxis ? (value as number[]).slice(-dimensionOf(project.space)) : value,
  ];
  return presentationOf(project)
    .library.map((entry) => (suitsStudy(project, 'lossTangent') ? entry : withoutLoss(entry)))
    .filter(({ properties }) => Object.keys(properties).every((key) => suitsStudy(project, key)))
    .map((entry) => ({
      ...entry,
      properties: Object.fromEntries(Object.entries(entry.properties).map(fitted)),
    }));
}
