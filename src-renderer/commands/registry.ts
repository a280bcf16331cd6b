import { reporting, useApp, type AppState } from '../document/store';
import type { Command, Commands } from './command';

const registered: Commands = {};

export const IS_MAC = /Mac/.test(navigator.platform);

/** Commands use panels' actions and panels show commands, so they meet here rather than by importing each other. */
export function registerCommands(...groups: Commands[]): void {
  Object.assign(registered, ...groups);
}

export const commandIds = (): string[] => Object.keys(registered);

export const keysLabel = (keys: string): string =>
  keys
    .replace('mod', IS_MAC ? '⌘' : 'Ctrl')
    .replace('shift', 'Shift')
    .replace('Escape', 'Esc');

export function commandNamed(id: string): Command & { hint: string } {
  const command = registered[id];
  return {
    ...command,
    hint: command.label.replace('…', '') + (command.keys ? ` (${keysLabel(command.keys[0])})` : ''),
  };
}

export const suits = (command: Command, state: AppState): boolean =>
  !state.document || (command.suits?.(state) ?? true);

export const objectionTo = (command: Command, state: AppState): string | undefined =>
  (state.document && command.objection?.(state)) || undefined;

export function isEnabled(command: Command, state: AppState): boolean {
  if (!suits(command, state)) return false;
  return (
    command.isGlobal || (!!state.document && !objectionTo(command, state) && (command.when?.(state) ?? true))
  );
}

/** Nothing runs behind a dialog. */
export function runCommand(id: string): void {
  const state = useApp.getState();
  if (Object.hasOwn(registered, id) && !state.question && !state.dialog && isEnabled(registered[id], state))
    void reporting(registered[id].run);
}
