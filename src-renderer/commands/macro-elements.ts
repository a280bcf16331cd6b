import { IconSquareDot } from '@tabler/icons-react';
import { edit } from '../document/editing';
import { bodyNames } from '../document/items';
import { isMarked, offersMacroElements } from '../document/macro-elements';
import { bodyNamed } from '../document/operations/bodies';
import { unmark, withMacroElement } from '../document/operations/macro-elements';
import { drawingOf } from '../document/previews';
import { busyWith, projectOf, useApp, type AppState } from '../document/store';
import { hasSelectedBodies, type Commands } from './command';

const TASK = 'Marking';

const areMarked = (state: AppState): boolean =>
  hasSelectedBodies(state) &&
  bodyNames(state.selection).every((name) => isMarked(bodyNamed(projectOf(state), name)));

async function toggle(): Promise<void> {
  const state = useApp.getState();
  const [names, before] = [bodyNames(state.selection), projectOf(state)];
  if (areMarked(state))
    return edit('Unmark a macro-element', (project) => names.forEach((name) => unmark(project, name)));
  let marked = before;
  for (const name of names) marked = await busyWith(TASK, () => withMacroElement(marked, name, drawingOf));
  if (useApp.getState().document?.project !== before)
    throw new Error('The model changed while the macro-element was being fitted. Mark it again.');
  edit('Mark a macro-element', (project) => {
    Object.assign(project, marked);
    return names.map((body) => ({ kind: 'body', body }));
  });
}

export const macroCommands: Commands = {
  macroElement: {
    label: 'Mark as a macro-element, or unmark',
    short: 'Macro',
    icon: IconSquareDot,
    suits: (state) => offersMacroElements(projectOf(state)),
    when: (state) => hasSelectedBodies(state) && !state.busy.includes(TASK),
    isActive: areMarked,
    run: toggle,
  },
};
