import type { FilePurpose } from '../../src-main/server/api';
import { call } from './client';
import { useApp, type Question } from './store';

function ask<Answer>(question: (answer: (value: Answer) => void) => Question): Promise<Answer> {
  return new Promise<Answer>((resolve) => useApp.setState({ question: question(resolve) })).finally(() =>
    useApp.setState({ question: undefined }),
  );
}

/** Null if the user goes back. */
export function askChoice(title: string, message: string, ...actions: string[]): Promise<string | null> {
  return ask((answer) => ({ kind: 'choice', title, message, actions, answer }));
}

export function askText(title: string, label: string, initial: string): Promise<string | null> {
  return ask((answer) => ({ kind: 'text', title, label, initial, answer }));
}

export function askPath(purpose: FilePurpose, name?: string, title?: string): Promise<string | null> {
  if (useApp.getState().startup?.hasNativeDialogs) return call('choose', { purpose, name });
  return ask((answer) => ({ kind: 'file', purpose, name, title, answer }));
}
