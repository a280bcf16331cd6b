/** The Electron shell on the real server, with a mock for Electron. It shows our logic, and nothing of Electron's. */
import { EventEmitter } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { unpack } from '../../src-core/project/packing';
import { launchFile } from '../../src-main/desktop/launch-file';
import { menuTemplate } from '../../src-main/desktop/menus';
import { findBrowser } from '../../src-main/render';
import { scratchFolder } from '../support/meshes';
import { pretendPlatform } from './platform';

const electron = vi.hoisted(() => ({ app: {}, dialog: {}, BrowserWindow: {}, Menu: {}, shell: {} }));
vi.mock('electron', () => electron);

const spy = (act?) => vi.fn<(...given: unknown[]) => unknown>(act);

const mock = (names, more = {}) =>
  Object.assign(new EventEmitter(), Object.fromEntries(names.split(' ').map((name) => [name, spy()])), more);

function gate() {
  let open;
  return Object.assign(new Promise((opened) => (open = opened)), { open });
}

/** Whether a listener prevented the event's default. */
function prevents(emitter, name, details = {}, ...more) {
  const preventDefault = spy();
  emitter.emit(name, { ...details, preventDefault }, ...more);
  return preventDefault.mock.calls.length > 0;
}

async function launch(argumentsIn = (_folder) => []) {
  const [folder, ready, loading, loaded] = [scratchFolder(), gate(), gate(), gate()];
  const project = (name) => join(folder, `${name}.outfield`);
  for (const name of ['a', 'b']) copyFileSync('examples/cube.outfield', project(name));
  const session = mock('setPermissionRequestHandler setPermissionCheckHandler setSpellCheckerLanguages');
  const page = mock('setWindowOpenHandler reload getURL', {
    session,
    executeJavaScript: spy(async () => {}),
  });
  const window = mock('isDestroyed isMinimized destroy', {
    webContents: page,
    loadURL: (url) => (loading.open(url), loaded),
  });
  Object.assign(electron, {
    app: mock('quit exit addRecentDocument', {
      whenReady: () => ready,
      getPath: () => folder,
      commandLine: mock('appendSwitch'),
    }),
    dialog: mock('showErrorBox showMessageBox showMessageBoxSync showSaveDialog showOpenDialog'),
    BrowserWindow: spy(function () {
      return window;
    }),
    Menu: mock('setApplicationMenu'),
  });
  const { argv } = process;
  process.argv = ['outfield-desktop', ...argumentsIn(folder)];
  vi.stubEnv('XDG_CONFIG_HOME', folder);
  onTestFinished(() => {
    electron.app.emit('will-quit');
    process.argv = argv;
    vi.unstubAllEnvs();
  });
  // The query makes it run afresh.
  await import(/* @vite-ignore */ `${resolve('src-main/desktop/main.ts')}?launch=${basename(folder)}`);
  const call = async (route, request = {}) => {
    const answer = await fetch(`${await loading}api/${route}`, {
      method: 'POST',
      body: JSON.stringify(request),
    });
    expect(answer.status).toBe(200);
    return unpack(new Uint8Array(await answer.arrayBuffer()));
  };
  const start = () => (ready.open(), loaded.open(), loading);
  return { ...electron, page, window, ready, loading, loaded, start, call, project, folder };
}

describe('the file that the app starts with', () => {
  it.each([
    [['app', '--no-sandbox', 'a.outfield'], true, resolve('a.outfield')],
    [['app', 'file:///home/me/caf%C3%A9%201.outfield'], true, '/home/me/café 1.outfield'],
    [['app', '--inspect=0'], true, undefined],
    [['electron', '--inspect=0', '.', 'a.outfield'], false, resolve('a.outfield')],
    [['electron', '--inspect=0', '.'], false, undefined],
  ])('is read from %j', (argv, isPacked, file) => expect(launchFile(argv, isPacked)).toBe(file));

  it('is the one that macOS names before the app is ready, and one named while it loads follows', async () => {
    const { app, page, ready, loading, loaded, call, project } = await launch();
    expect(prevents(app, 'open-file', {}, project('a'))).toBe(true);
    ready.open();
    await loading;
    prevents(app, 'open-file', {}, project('b'));
    expect((await call('startup')).file).toBe(project('a'));
    expect(page.executeJavaScript).not.toHaveBeenCalled();
    loaded.open();
    expect((await call('open', { path: project('b') })).project.title).toMatch(/cube/i);
    expect(page.executeJavaScript.mock.calls).toEqual([
      [expect.stringContaining(JSON.stringify(project('b')))],
    ]);
  });

  it('is named if it is broken, and the app starts without it', async () => {
    const { app, dialog, start, call, project } = await launch((folder) => [join(folder, 'a.outfield')]);
    writeFileSync(project('a'), '{ "format": ');
    await start();
    expect(dialog.showErrorBox.mock.calls).toEqual([
      [`${project('a')} cannot be opened`, expect.any(String)],
    ]);
    expect(await call('startup')).toMatchObject({ hasNativeDialogs: true });
    expect(app.exit).not.toHaveBeenCalled();
  });
});

describe('the desktop window', () => {
  it('is sandboxed, gets no permission, and stays on its page', async () => {
    const { page, BrowserWindow, start } = await launch();
    page.getURL.mockReturnValue(await start());
    expect(BrowserWindow.mock.calls[0][0].webPreferences).toMatchObject({
      sandbox: true,
      nodeIntegration: false,
    });
    const answer = spy();
    page.session.setPermissionRequestHandler.mock.calls[0][0](page, 'media', answer);
    expect(answer).toHaveBeenCalledWith(false);
    expect(page.session.setPermissionCheckHandler.mock.calls[0][0]()).toBe(false);
    expect(page.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
    expect(prevents(page, 'will-navigate', { url: 'file:///dropped.stl' })).toBe(true);
  });

  it('closes on unsaved work only if the user says so', async () => {
    const { page, dialog, start } = await launch();
    await start();
    const closesAfter = (choose) => {
      dialog.showMessageBoxSync.mockImplementation((_window, options) => choose(options));
      return prevents(page, 'will-prevent-unload');
    };
    expect(closesAfter(({ cancelId }) => cancelId)).toBe(false);
    expect(closesAfter(({ defaultId }) => defaultId)).toBe(false);
    expect(closesAfter(({ buttons }) => buttons.indexOf('Close'))).toBe(true);
  });

  it('loads a page that has crashed again only if asked', async () => {
    const { page, window, dialog, start } = await launch();
    await start();
    for (const response of [0, 1]) {
      dialog.showMessageBox.mockResolvedValue({ response });
      page.emit('render-process-gone', {}, { reason: 'oom' });
    }
    await vi.waitFor(() => expect(window.destroy).toHaveBeenCalledOnce());
    expect(page.reload).toHaveBeenCalledOnce();
  });

  it("adds a project's extension, and asks again before that replaces a file", async () => {
    const { dialog, start, call, project, folder } = await launch();
    await start();
    const save = () => call('choose', { purpose: 'save', name: 'new.outfield' });
    dialog.showSaveDialog.mockResolvedValueOnce({ filePath: join(folder, 'v1.2') });
    expect(await save()).toBe(project('v1.2'));
    dialog.showSaveDialog.mockResolvedValueOnce({ filePath: join(folder, 'a') });
    dialog.showSaveDialog.mockResolvedValueOnce({ canceled: true, filePath: '' });
    expect(await save()).toBeNull();
    const offered = dialog.showSaveDialog.mock.calls.map(([, { defaultPath }]) => defaultPath);
    expect(offered).toEqual(['new', 'new', 'a'].map(project));
  });

  it('reports an export that was not written, but not one that was cancelled', async () => {
    const { page, dialog, start } = await launch();
    await start();
    for (const state of ['completed', 'cancelled', 'interrupted']) {
      const item = mock('setSaveDialogOptions', { getFilename: () => `${state}.csv` });
      page.session.emit('will-download', {}, item);
      item.emit('done', {}, state);
    }
    expect(dialog.showErrorBox.mock.calls.map(([title]) => title)).toEqual([
      'interrupted.csv was not exported',
    ]);
  });

  it('is not tried for a picture on Linux without a display', () => {
    pretendPlatform('linux');
    process.versions.electron = '45.0.0';
    onTestFinished(() => void (delete process.versions.electron, vi.unstubAllEnvs()));
    for (const name of ['PATH', 'OUTFIELD_CHROMIUM', 'DISPLAY', 'WAYLAND_DISPLAY']) vi.stubEnv(name, '');
    expect(findBrowser).toThrow('Electron needs a display');
    vi.stubEnv('DISPLAY', ':0');
    expect(findBrowser()).toEqual({ path: process.execPath, isElectron: true });
  });
});

describe('the native menu bar', () => {
  const items = [
    { id: 'redo', label: 'Redo', keys: 'mod+shift+Z', enabled: true },
    null,
    { id: 'delete', label: 'Delete', keys: 'Delete', enabled: false },
  ];
  const editMenu = (actions) => menuTemplate([{ label: 'Edit', items }], 'darwin', actions);

  it("runs the page's commands, and takes no plain key from text fields", () => {
    const run = spy();
    const [app, { submenu }] = editMenu({ run });
    submenu[0].click(null, null, {});
    expect([app.role, run.mock.calls]).toEqual(['appMenu', [['redo']]]);
    expect(submenu.slice(0, 3)).toMatchObject([
      { accelerator: 'CmdOrCtrl+Shift+Z' },
      { type: 'separator' },
      { accelerator: undefined, enabled: false },
    ]);
    expect(submenu.map(({ role }) => role)).toContain('paste');
  });

  it('gives a text field the shortcut that the page has left to it, on macOS', () => {
    const actions = { run: spy(), editText: spy() };
    editMenu(actions)[1].submenu[0].click(null, null, { triggeredByAccelerator: true, metaKey: true });
    expect([actions.run.mock.calls, actions.editText.mock.calls]).toEqual([[], [['redo']]]);
  });
});
