/** What the app keeps between launches: recent files, the theme, and unsaved work. The port changes, so a page cannot. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { validateProject } from '../../src-core';
import type { ProjectDocument, Recovery, Theme } from '../server/api';
import { writeAtomically } from './atomic';
import { settingsPath } from './settings';

const MAX_RECENT = 10;

const stateSchema = z.object({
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

const folder = (): string => dirname(settingsPath());
const autosavePath = (id: string): string => join(folder(), 'unsaved', `${id}.json`);

function write(path: string, data: unknown): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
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

export function readAutosave(id: string): Autosave {
  const saved = JSON.parse(readFileSync(autosavePath(id), 'utf8')) as Autosave;
  return { ...saved, document: { ...saved.document, project: validateProject(saved.document.project) } };
}

export function isRunningElsewhere(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The newest first. Process numbers are reused, so work that seems to be open elsewhere is listed too, and marked. */
export function recoveries(): Recovery[] {
  const unsaved = join(folder(), 'unsaved');
  const ids = existsSync(unsaved)
    ? readdirSync(unsaved).flatMap((name) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? [])
    : [];
  const found = ids.flatMap((id): Recovery[] => {
    try {
      const { pid, savedAt, document } = readAutosave(id);
      return [
        {
          id,
          savedAt,
          title: document.project.title,
          path: document.path,
          mayBeOpen: isRunningElsewhere(pid),
        },
      ];
    } catch {
      return [];
    }
  });
  return found.toSorted((a, b) => b.savedAt - a.savedAt);
}
