import type { ProjectDocument } from '../../src-main/server/api';
import { call, ServerError } from './client';
import { refreshPreview } from './editing';
import { fileStem, isModified, reporting, useApp, type Question } from './store';

function ask<Answer>(question: (answer: (value: Answer) => void) => Question): Promise<Answer> {
  return new Promise<Answer>((resolve) => useApp.setState({ question: question(resolve) })).finally(() =>
    useApp.setState({ question: undefined }),
  );
}

function confirm(message: string, action: string): Promise<boolean> {
  return ask((answer) => ({ kind: 'confirm', message, action, answer }));
}

function choosePath(purpose: 'open' | 'save', name?: string): Promise<string | null> {
  if (useApp.getState().startup?.hasNativeDialogs) return call('choose', { purpose, name });
  return ask((answer) => ({ kind: 'file', purpose, name, answer }));
}

/** The open project is replaced only once the new one has loaded. */
function replaceDocument(load: () => Promise<ProjectDocument | null>): Promise<void> {
  return reporting(async () => {
    if (isModified(useApp.getState()) && !(await confirm('The project has unsaved changes.', 'Discard them')))
      return;
    const document = await load();
    if (!document) return;
    useApp.getState().solving?.cancel();
    useApp.setState({
      document,
      clean: document.project,
      preview: undefined,
      previewError: undefined,
      solved: undefined,
      notice: undefined,
      error: undefined,
    });
    await refreshPreview();
  });
}

export function openExample(id: string): Promise<void> {
  return replaceDocument(() => call('example', { id }));
}

export function chooseAndOpen(): Promise<void> {
  return replaceDocument(async () => {
    const path = await choosePath('open');
    return path ? call('open', { path }) : null;
  });
}

export function save(asNew: boolean): Promise<void> {
  return reporting(async () => {
    const { document, startup } = useApp.getState();
    if (!document) return;
    const known = asNew ? undefined : document.path;
    const path = known ?? (await choosePath('save', `${fileStem(document)}.outfield`));
    if (!path) return;
    // A native dialog has asked about replacing already.
    const request = { ...document, path, replace: known !== undefined || startup!.hasNativeDialogs };
    const saved = await call('save', request).catch(async (error: unknown) => {
      if (!(error instanceof ServerError && error.status === 409)) throw error;
      return (await confirm(`${error.message}.`, 'Replace it'))
        ? call('save', { ...request, replace: true })
        : undefined;
    });
    if (!saved) return;
    useApp.setState(({ document: current, solved }) => {
      // Edits made while the file was being written stay, as unsaved ones.
      if (current?.project !== document.project) return { error: undefined };
      return {
        document: saved,
        clean: saved.project,
        error: undefined,
        solved: solved?.project === document.project ? { ...solved, project: saved.project } : solved,
      };
    });
  });
}

export function start(): Promise<void> {
  return reporting(async () => {
    const startup = await call('startup', {});
    useApp.setState({ startup });
    const path = startup.file;
    if (path) await replaceDocument(() => call('open', { path }));
  });
}
