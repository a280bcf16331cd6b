/** A job's own copy of a project, with the files that it links to. */
import { basename } from 'node:path';
import { validateProject, type Project } from '../../src-core';
import { remembered } from '../../src-core/algebra/collections';
import { quoted } from '../../src-core/project/errors';
import { relink } from '../../src-core/project/imports';
import { toolsFor } from '../../src-core/study/environment';
import type { NamedFile } from '../files/field-files';
import { checkReachable } from '../files/reach';
import { digest, sourceOf } from '../files/stored-results';
import type { PointOutcome } from '../sweep/folder';
import type { StudyJob } from '../worker/protocol';

export interface JobProject {
  file: string;
  baseDir: string;
  project: Project;
  /** By the path of each linked file's copy, the one that the user typed. */
  links: Record<string, string>;
}

/** Of all that a job's tasks and their results depend on. */
export const digestOfJob = (project: Project, baseDir?: string): string =>
  digest(JSON.stringify([sourceOf(project, baseDir).outputs, validateProject(project).sweep]));

/** The copies have plain names, which every zip program and file system keeps. They end as before, which tells their format. */
export function withOwnFiles({ project: given, options: { baseDir }, reachable }: StudyJob) {
  const [project, copies] = [validateProject(given), new Map<string, string>()];
  const files: NamedFile[] = [];
  const checkAccess =
    reachable === 'everything' ? undefined : (path: string) => checkReachable(path, reachable);
  relink(project, (file) =>
    remembered(copies, file, () => {
      const name = `linked/${files.length + 1}-${basename(file)
        .replace(/[^\w.-]/g, '_')
        .slice(-40)}`;
      files.push([name, toolsFor({ baseDir, checkAccess }).readFile(file, '')]);
      return name;
    }),
  );
  return { project, files, links: Object.fromEntries([...copies].map(([typed, name]) => [name, typed])) };
}

/** Warnings and failures name a linked file as the user did. */
export function withTypedNames(outcome: PointOutcome, { links }: JobProject): PointOutcome {
  const restored = (text: string): string =>
    text.replace(/"(linked\/[\w.-]+)"/g, (found, name: string) =>
      links[name] ? quoted(links[name]) : found,
    );
  if ('failure' in outcome) return { ...outcome, failure: restored(outcome.failure) };
  const { results } = outcome.stored;
  return {
    ...outcome,
    stored: { ...outcome.stored, results: { ...results, warnings: results.warnings.map(restored) } },
  };
}
