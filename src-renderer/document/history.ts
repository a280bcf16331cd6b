/** Undo and redo, as snapshots. Projects are never changed in place, so snapshots share all that an edit left alone. */
import type { Project } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';

interface Entry {
  label: string;
  project: Project;
}

export interface History {
  past: readonly Entry[];
  future: readonly Entry[];
  /** Edits of one gesture, such as a drag or the typing of a number, make one entry. */
  gesture?: string;
}

export interface Timeline {
  project: Project;
  history: History;
}

export const NO_HISTORY: History = { past: [], future: [] };

export function recorded(now: Timeline, project: Project, label: string, gesture?: string): Timeline {
  if (sameData(now.project, project)) return now;
  const { past } = now.history;
  const goesOn = gesture !== undefined && gesture === now.history.gesture;
  if (!goesOn)
    return { project, history: { past: [...past, { label, project: now.project }], future: [], gesture } };
  const isBack = sameData(past.at(-1)!.project, project);
  return { project, history: isBack ? { past: past.slice(0, -1), future: [] } : now.history };
}

export function undone(now: Timeline): Timeline {
  const { past, future } = now.history;
  const last = past.at(-1);
  if (!last) return now;
  const history = {
    past: past.slice(0, -1),
    future: [...future, { label: last.label, project: now.project }],
  };
  return { project: last.project, history };
}

export function redone(now: Timeline): Timeline {
  const reversed = ({ project, history: { past, future } }: Timeline): Timeline => ({
    project,
    history: { past: future, future: past },
  });
  return reversed(undone(reversed(now)));
}
