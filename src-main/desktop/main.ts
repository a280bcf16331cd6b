/**
 * The Electron shell. A process has one window and one project, and takes no lock against a second: that is how two
 * projects are open at once. Nothing here may await `whenReady` at the top level, since Electron awaits this module.
 */
import { app, dialog, Menu } from 'electron';
import { messageOf } from '../../src-core/project/errors';
import { launchFile } from './launch-file';
import { openHidden, openWindow } from './window';

const renderUrl = process.env.OUTFIELD_RENDER_URL;

/** macOS names a file by an event, which may come before the app is ready, or while the page loads. */
let waiting: string | undefined;
let open = (path: string): void => void (waiting = path);

async function start(): Promise<void> {
  const first = waiting ?? launchFile(process.argv, !process.defaultApp);
  waiting = undefined;
  open = await openWindow(first);
  if (waiting) open(waiting);
}

app.on('open-file', (event, path) => {
  event.preventDefault();
  open(path);
});
app.on('window-all-closed', () => app.quit());
// Without a graphics card, as in a virtual machine, there would be no view. Only our own page is ever shown.
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
// The installer's shortcut has this id, by which the taskbar groups windows.
if (process.platform === 'win32' && app.isPackaged) app.setAppUserModelId('app.outfield.desktop');
Menu.setApplicationMenu(null);
app
  .whenReady()
  .then(() => (renderUrl ? openHidden(renderUrl) : start()))
  .catch((error: unknown) => {
    if (!renderUrl) dialog.showErrorBox('Outfield cannot start', messageOf(error));
    app.exit(2);
  });
