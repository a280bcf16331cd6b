import type { Project } from '../../src-core/physics/declarations';
import { presentationOf, suitsStudy, type LibraryEntry } from '../../src-core/physics/presentation';
import { dimensionOf } from '../../src-core/project/model';
import { materialNode } from '../forms/schema';

/** That of the project's physics and study, with vectors that suit its space. */
export function libraryOf(project: Project): LibraryEntry[] {
  const fitted = ([key, value]: [string, unknown]) => [
    key,
    materialNode().properties![key].perAxis ? (value as number[]).slice(-dimensionOf(project.space)) : value,
  ];
  return presentationOf(project)
    .library.filter(({ properties }) => Object.keys(properties).every((key) => suitsStudy(project, key)))
    .map((entry) => ({
      ...entry,
      properties: Object.fromEntries(Object.entries(entry.properties).map(fitted)),
    }));
}
