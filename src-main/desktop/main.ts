/** The Electron shell: a locked-down window on the local server, with native dialogs. */
import { app, BrowserWindow, dialog, Menu } from 'electron';
import { messageOf } from '../../src-core/project/errors';
import { IMPORT_EXTENSIONS } from '../../src-core/study/starter';
import { PROJECT_EXTENSION } from '../files/projects';
import type { Dialogs } from '../server/routes';
import { startServer } from '../server/server';

const withoutDots = (extensions: string[]): string[] => extensions.map((extension) => extension.slice(1));

function dialogsOf(window: BrowserWindow): Dialogs {
  return async ({ purpose, name }) => {
    if (purpose === 'open') {
      const filters = [
        { name: 'Projects and meshes', extensions: withoutDots([PROJECT_EXTENSION, ...IMPORT_EXTENSIONS]) },
      ];
      return (await dialog.showOpenDialog(window, { filters, properties: ['openFile'] })).filePaths[0];
    }
    const filters = [{ name: 'Outfield project', extensions: withoutDots([PROJECT_EXTENSION]) }];
    return (await dialog.showSaveDialog(window, { filters, defaultPath: name })).filePath || undefined;
  };
}

let file = process.argv.slice(app.isPackaged ? 1 : 2).find((argument) => !argument.startsWith('-'));

async function openWindow(): Promise<void> {
  const window = new BrowserWindow({
    width: 1400,
    height: 900,
    title: 'Outfield',
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false },
  });
  const server = await startServer({ file, dialogs: dialogsOf(window) });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  webContents.on('will-navigate', (event) => event.url.startsWith(server.url) || event.preventDefault());
  webContents.on('will-prevent-unload', (event) => {
    const buttons = ['Keep editing', 'Discard changes'];
    if (
      dialog.showMessageBoxSync(window, {
        type: 'question',
        message: 'The project has unsaved changes.',
        buttons,
      }) === 1
    )
      event.preventDefault();
  });
  app.on('will-quit', () => void server.close());
  await window.loadURL(server.url);
}

app.on('open-file', (_event, path) => (file = path));
app.on('window-all-closed', () => app.quit());
Menu.setApplicationMenu(
  Menu.buildFromTemplate([
    { role: process.platform === 'darwin' ? 'appMenu' : 'fileMenu' },
    { role: 'editMenu' },
    { role: 'windowMenu' },
  ]),
);
app
  .whenReady()
  .then(openWindow)
  .catch((error: unknown) => {
    dialog.showErrorBox('Outfield cannot start', messageOf(error));
    app.exit(2);
  });
