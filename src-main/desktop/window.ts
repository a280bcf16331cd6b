/** A locked-down window on the local server, with native menus and dialogs. */
import { join } from 'node:path';
import { app, BrowserWindow, dialog, Menu, shell, type BrowserWindowConstructorOptions } from 'electron';
import { InputError } from '../../src-core/project/errors';
import { ROOT } from '../install';
import type { Shell } from '../server/routes/router';
import { startServer, type RunningServer } from '../server/server';
import { chooseFile, guideExport } from './dialogs';
import { menuTemplate } from './menus';

function lockedWindow(options: BrowserWindowConstructorOptions): BrowserWindow {
  const window = new BrowserWindow({
    ...options,
    webPreferences: {
      ...options.webPreferences,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  // The page never leaves itself. Neither loadURL nor a redirect raises this event.
  webContents.on('will-navigate', (event) => event.url === webContents.getURL() || event.preventDefault());
  webContents.session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  webContents.session.setPermissionCheckHandler(() => false);
  // With any language, Chromium fetches a dictionary from the internet.
  webContents.session.setSpellCheckerLanguages([]);
  return window;
}

/** The page listens for these events, so it needs no preload script. */
function tell(window: BrowserWindow, event: 'outfield-command' | 'outfield-open', detail: string): void {
  if (window.isDestroyed()) return;
  window.webContents
    .executeJavaScript(`dispatchEvent(new CustomEvent('${event}', ${JSON.stringify({ detail })}))`)
    .catch(console.error);
}

function shellOf(window: BrowserWindow): Shell {
  return {
    choose: (request) => chooseFile(window, request),
    setMenus(menus) {
      const template = menuTemplate(menus, process.platform, {
        run: (id) => tell(window, 'outfield-command', id),
        editText: (action) => window.webContents[action](),
        showLicences: () => void shell.openPath(join(ROOT, 'dist', 'licences')),
      });
      Menu.setApplicationMenu(Menu.buildFromTemplate(template));
    },
    noteRecent: (path) => app.addRecentDocument(path),
  };
}

function guardWork(window: BrowserWindow): void {
  const { webContents } = window;
  webContents.on('will-prevent-unload', (event) => {
    const answer = dialog.showMessageBoxSync(window, {
      type: 'question',
      message: 'The project has unsaved changes.',
      detail: 'If you close now, Outfield will offer to recover them when it next starts.',
      buttons: ['Keep editing', 'Close'],
      defaultId: 0,
      cancelId: 0,
    });
    // This overrules the page, which wants to stay.
    if (answer === 1) event.preventDefault();
  });
  // It asks first, since a page that cannot start would be loaded again without end.
  webContents.on('render-process-gone', async (_event, { reason }) => {
    if (reason === 'clean-exit' || window.isDestroyed()) return;
    const { response } = await dialog.showMessageBox(window, {
      type: 'error',
      message: `The window has stopped (${reason}).`,
      detail: 'Outfield will offer to recover any unsaved changes.',
      buttons: ['Reload', 'Quit'],
      defaultId: 0,
      cancelId: 1,
    });
    if (response === 0) webContents.reload();
    else window.destroy();
  });
}

/** Resolves, once the page is there, to a function that opens a file in it. */
export async function openWindow(file: string | undefined): Promise<(path: string) => void> {
  const window = lockedWindow({
    width: 1400,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    title: 'Outfield',
    // The other systems take it from the program.
    icon: process.platform === 'linux' ? join(ROOT, 'packaging', 'icon.png') : undefined,
  });
  const own = shellOf(window);
  const server = await startServer({ file, shell: own }).catch((error: unknown): Promise<RunningServer> => {
    if (!file || !(error instanceof InputError)) throw error;
    dialog.showErrorBox(`${file} cannot be opened`, error.message);
    return startServer({ shell: own });
  });
  app.on('will-quit', () => void server.close());
  guardWork(window);
  window.webContents.session.on('will-download', (_event, item) => guideExport(item));
  // Closing the window while it loads is no fault.
  await window.loadURL(server.url).catch((error: unknown) => {
    if (!window.isDestroyed()) throw error;
  });
  return (path) => {
    if (window.isDestroyed()) return;
    server.grant(path);
    if (window.isMinimized()) window.restore();
    tell(window, 'outfield-open', path);
  };
}

/** For `outfield render`, whose own server gets the picture. */
export function openHidden(url: string): Promise<void> {
  app.dock?.hide();
  const window = lockedWindow({ show: false, webPreferences: { backgroundThrottling: false } });
  window.webContents.on('render-process-gone', () => app.exit(1));
  return window.loadURL(url);
}
