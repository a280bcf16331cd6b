/** What the app keeps between launches: recent files, the theme, and unsaved work. The port changes, so a page cannot. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { validateProject } from '../../src-core';
import { fileFault } from '../../src-core/study/environment';
import type { ProjectDocument, Recovery, Theme } from '../server/api';
import { writeAtomically } from './atomic';
import { cannotWriteTo } from './exchange';
import { isRunningElsewhere, removeLitter } from './owners';
import { settingsPath } from './settings';
import { checkVersion } from './versions';

const MAX_RECENT = 10;

/** The keys of a later Outfield are kept. */
const stateSchema = z.looseObject({
  theme: z.enum(['light', 'dark', 'auto']).catch('auto'),
  recent: z.array(z.string()).catch([]),
});

interface Autosave {
  version: 1;
  /** Of the server that wrote it. */
  pid: number;
  savedAt: number;
  document: ProjectDocument;
}

const listedSchema = z.object({
  pid: z.number(),
  savedAt: z.number(),
  document: z.object({ project: z.object({ title: z.string().optional() }), path: z.string().optional() }),
});

const folder = (): string => dirname(settingsPath());
const autosavePath = (id: string): string => join(folder(), 'unsaved', `${id}.json`);

function write(path: string, data: unknown): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  } catch (error) {
    throw cannotWriteTo(dirname(path), fileFault(error));
  }
  writeAtomically(path, JSON.stringify(data));
}

export function readState(): { theme: Theme; recent: string[] } {
  try {
    return stateSchema.parse(JSON.parse(readFileSync(join(folder(), 'state.json'), 'utf8')));
  } catch {
    return stateSchema.parse({});
  }
}

export function changeState(changes: Partial<ReturnType<typeof readState>>): void {
  try {
    write(join(folder(), 'state.json'), { ...readState(), ...changes });
  } catch {
    // A home folder that cannot be written must not keep a project from opening or saving.
  }
}

export function noteRecent(path: string): void {
  changeState({ recent: [...new Set([path, ...readState().recent])].slice(0, MAX_RECENT) });
}

export function autosave(id: string, document: ProjectDocument | undefined): void {
  if (!document) rmSync(autosavePath(id), { force: true });
  else
    write(autosavePath(id), {
      version: 1,
      pid: process.pid,
      savedAt: Date.now(),
      document,
    } satisfies Autosave);
}

const uncheckedAutosave = (id: string) => JSON.parse(readFileSync(autosavePath(id), 'utf8')) as Autosave;

export function readAutosave(id: string): Autosave {
  const saved = uncheckedAutosave(id);
  checkVersion(saved, 'The unsaved work');
  return { ...saved, document: { ...saved.document, project: validateProject(saved.document.project) } };
}

/** The newest first. Process numbers are reused, so work that seems to be open elsewhere is listed too, and marked. */
export function recoveries(): Recovery[] {
  const unsaved = join(folder(), 'unsaved');
  removeLitter(unsaved);
  const ids = existsSync(unsaved)
    ? readdirSync(unsaved).flatMap((name) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? [])
    : [];
  const found = ids.flatMap((id): Recovery[] => {
    try {
      // The work of a later Outfield is listed too, so that it does not seem lost. Recovering it says why it cannot be.
      const { pid, savedAt, document } = listedSchema.parse(uncheckedAutosave(id));
      const { project, path } = document;
      return [{ id, savedAt, title: project.title, path, mayBeOpen: isRunningElsewhere(pid) }];
    } catch {
      return [];
    }
  });
  return found.toSorted((a, b) => b.savedAt - a.savedAt);
}
