/** The native dialogs for files. Left to itself, Electron would start each of them in Downloads. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { app, dialog, type BrowserWindow, type DownloadItem } from 'electron';
import { extensionOf } from '../../src-core/formats/read-mesh';
import { IMPORT_EXTENSIONS } from '../../src-core/study/starter';
import { readState } from '../files/app-state';
import { PROJECT_EXTENSION } from '../files/projects';
import type { Routes } from '../server/api';

const filter = (name: string, extensions: string[]) => [
  { name, extensions: extensions.map((extension) => extension.slice(1)) },
];

const FILTERS = {
  open: filter('Projects, meshes and drawings', [PROJECT_EXTENSION, ...IMPORT_EXTENSIONS]),
  import: filter('Meshes and drawings', IMPORT_EXTENSIONS),
  save: filter('Outfield project', [PROJECT_EXTENSION]),
};

function lastFolder(): string {
  return readState().recent.map(dirname).find(existsSync) ?? app.getPath('home');
}

async function chooseProjectName(window: BrowserWindow, defaultPath: string): Promise<string | undefined> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    filters: FILTERS.save,
    defaultPath,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled) return undefined;
  if (extensionOf(filePath) === PROJECT_EXTENSION) return filePath;
  // Some dialogs of Linux add no extension, and so have not asked about replacing the file that has it.
  const completed = filePath + PROJECT_EXTENSION;
  return existsSync(completed) ? chooseProjectName(window, completed) : completed;
}

export async function chooseFile(
  window: BrowserWindow,
  { purpose, name = '' }: Routes['choose'][0],
): Promise<string | undefined> {
  if (purpose === 'save') return chooseProjectName(window, join(lastFolder(), basename(name)));
  const { filePaths } = await dialog.showOpenDialog(window, {
    filters: FILTERS[purpose],
    defaultPath: lastFolder(),
    properties: ['openFile'],
  });
  return filePaths[0];
}

/** An export is a download. Electron asks where to put it, but says nothing if it cannot be written. */
export function guideExport(item: DownloadItem): void {
  const name = item.getFilename();
  item.setSaveDialogOptions({ title: 'Export', defaultPath: join(lastFolder(), name) });
  item.once('done', (_event, state) => {
    if (state === 'interrupted')
      dialog.showErrorBox(`${name} was not exported`, 'The disk may be full, or the folder read-only.');
  });
}
