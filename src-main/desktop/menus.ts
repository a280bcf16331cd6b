import type { KeyboardEvent, MenuItemConstructorOptions as Item } from 'electron';
import type { MenuSpec } from '../server/api';

const SEPARATOR: Item = { type: 'separator' };

/** A plain key would be taken from the text fields, so only those with Ctrl or Cmd are shown. The page handles all. */
function acceleratorOf(keys = ''): string | undefined {
  return keys.startsWith('mod+') ? keys.replace('mod', 'CmdOrCtrl').replace('shift', 'Shift') : undefined;
}

export interface MenuActions {
  run(id: string): void;
  /** In the field that has the focus. */
  editText(action: 'undo' | 'redo'): void;
  showLicences(): void;
}

/** The page's commands as a native menu bar, with what each platform expects around them. */
export function menuTemplate(
  menus: readonly MenuSpec[],
  platform: string,
  { run, editText, showLicences }: MenuActions,
): Item[] {
  const isMac = platform === 'darwin';
  const extras: Record<string, Item[]> = {
    File: isMac
      ? [{ role: 'recentDocuments', submenu: [{ role: 'clearRecentDocuments' }] }]
      : [{ role: 'quit' }],
    Edit: [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }],
    View: [{ role: 'togglefullscreen' }],
    Help: [{ label: 'Third-party licences', click: showLicences }],
  };
  // macOS ignores `registerAccelerator`, and gives the menu the keys that the page has left to a dialog or a field.
  const choose = (id: string, { triggeredByAccelerator, metaKey }: KeyboardEvent): void => {
    if (!(isMac && triggeredByAccelerator && metaKey)) run(id);
    else if (id === 'undo' || id === 'redo') editText(id);
  };
  const own = menus.map(({ label, items }) => ({
    label,
    submenu: [
      ...items.map((item): Item =>
        item
          ? {
              label: item.label,
              enabled: item.enabled,
              accelerator: acceleratorOf(item.keys),
              registerAccelerator: false,
              click: (_item, _window, event) => choose(item.id, event),
            }
          : SEPARATOR,
      ),
      ...(Object.hasOwn(extras, label) ? [SEPARATOR, ...extras[label]] : []),
    ],
  }));
  return isMac ? [{ role: 'appMenu' }, ...own, { role: 'windowMenu' }] : own;
}
