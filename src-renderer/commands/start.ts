/** Registers the commands, and lets shortcuts and a desktop shell's menus run them. */
import { call } from '../document/client';
import { follow } from '../document/follow';
import { reporting, useApp } from '../document/store';
import { openAny } from '../editor/importing';
import { drawCommands } from './draw';
import { editCommands } from './edit';
import { fileCommands } from './file';
import { macroCommands } from './macro-elements';
import { lineCommands } from './lines';
import { menusOf } from './menus';
import { meshCommands } from './mesh';
import { commandIds, commandNamed, IS_MAC, isEnabled, registerCommands, runCommand } from './registry';
import { resultCommands } from './results';
import { suitingSpaces } from './spaces';
import { timeCommands } from './time';
import { viewCommands } from './view';

function keysOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  // Some keyboards need Shift for a digit.
  return [
    (IS_MAC ? metaKey : ctrlKey) && 'mod',
    shiftKey && !/\d/.test(key) && 'shift',
    key.length === 1 ? key.toUpperCase() : key,
  ]
    .filter(Boolean)
    .join('+');
}

function onKey(event: KeyboardEvent): void {
  const [state, target] = [useApp.getState(), event.target as HTMLElement];
  if (
    !event.key ||
    event.defaultPrevented ||
    event.altKey ||
    state.question ||
    state.dialog ||
    target.closest?.('[role=dialog], [role=menu]')
  )
    return;
  const keys = keysOf(event);
  const id = commandIds().find((own) => commandNamed(own).keys?.includes(keys));
  const isText = target.matches?.('input:not([type=checkbox], [type=radio]), textarea, select');
  const isTheFields =
    (isText && !/^mod|^F\d|^Escape/.test(keys)) ||
    (target.dataset?.ownUndo && /^(undo|redo|stepBack)$/.test(id ?? ''));
  if (!id || isTheFields || (target.ariaExpanded === 'true' && id === 'stepBack' && isText)) return;
  if (keys.startsWith('mod') || isEnabled(commandNamed(id), state)) event.preventDefault();
  // A name that is being typed counts from here on.
  if (target.dataset?.ownUndo) target.blur();
  runCommand(id);
}

export function startCommands(): void {
  const groups = [
    fileCommands,
    editCommands,
    drawCommands,
    lineCommands,
    macroCommands,
    meshCommands,
    resultCommands,
    timeCommands,
    viewCommands,
  ];
  registerCommands(...groups.map(suitingSpaces));
  addEventListener('keydown', onKey);
  addEventListener('outfield-command', (event) => runCommand((event as CustomEvent<string>).detail));
  addEventListener(
    'outfield-open',
    (event) => void reporting(() => openAny((event as CustomEvent<string>).detail)),
  );
  follow({
    input: (state) => (state.startup?.hasNativeDialogs ? { menus: menusOf(state) } : undefined),
    fetch: (request) => call('menus', request),
    take: () => {},
    patience: Infinity,
  });
}
