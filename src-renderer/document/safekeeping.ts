/** Autosave, and a watch on the project's file. */
import { messageOf } from '../../src-core/project/errors';
import { call } from './client';
import { follow } from './follow';
import { busyWith, isModified, showError, useApp } from './store';

const WATCH_MS = 2000;

async function lookAtFile(): Promise<void> {
  const { document, busy } = useApp.getState();
  if (!document?.path || !document.stamp || busy.includes('Saving')) return;
  const stamp = await call('stamp', { path: document.path }).catch(() => document.stamp);
  const now = useApp.getState();
  const changedOnDisk = stamp === document.stamp ? undefined : stamp;
  if (
    now.document?.stamp === document.stamp &&
    !now.busy.includes('Saving') &&
    changedOnDisk !== now.changedOnDisk
  )
    useApp.setState({ changedOnDisk });
}

/** The window's project then counts as an unsaved change to what is on disk. */
export function keepOwnVersion(): void {
  useApp.setState(({ document, changedOnDisk }) => ({
    document: { ...document!, stamp: changedOnDisk ?? undefined },
    clean: undefined,
    changedOnDisk: undefined,
  }));
}

export function startSafekeeping(): void {
  follow({
    input: (state) =>
      state.document && { id: state.id, document: isModified(state) ? state.document : undefined },
    fetch: (request) => busyWith('Keeping your changes', () => call('autosave', request)),
    take: () => {},
    refuse: (error) => showError(`Unsaved changes are not being kept: ${messageOf(error)}`),
    patience: Infinity,
  });
  setInterval(lookAtFile, WATCH_MS);
  addEventListener('focus', lookAtFile);
  addEventListener('beforeunload', (event) => {
    const state = useApp.getState();
    if (isModified(state) || state.solved?.isUnstored) event.preventDefault();
  });
}
