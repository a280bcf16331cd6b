import type { Project } from '../../src-core/physics/declarations';
import { messageOf } from '../../src-core/project/errors';
import { call } from './client';
import { latestOnly, useApp } from './store';

const PAUSE_MS = 250;
const nextPreview = latestOnly();
let timer: ReturnType<typeof setTimeout> | undefined;

export async function refreshPreview(): Promise<void> {
  const [{ document }, signal] = [useApp.getState(), nextPreview()];
  try {
    if (document)
      useApp.setState({ preview: await call('preview', document, signal), previewError: undefined });
  } catch (error) {
    if (!signal.aborted) useApp.setState({ previewError: messageOf(error) });
  }
}

/** Replaces parts of the open project. Projects are never changed in place, so identity tells whether two differ. */
export function edit(changes: Partial<Project>): void {
  const { document } = useApp.getState();
  if (!document) return;
  useApp.setState({ document: { ...document, project: { ...document.project, ...changes } } });
  if (changes.parameters || changes.lengthUnit) {
    clearTimeout(timer);
    timer = setTimeout(refreshPreview, PAUSE_MS);
  }
}
