/** Every change to the open project goes through here, and so can be undone. */
import { produce } from 'immer';
import type { Project } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';
import type { Figure } from '../../src-core/project/schema/figure';
import { recorded, redone, undone, type Timeline } from './history';
import { exists, type Item } from './items';
import { followHosts } from './operations/following';
import { projectOf, useApp, type Mode, type Tool } from './store';

/** Changes a draft of the project, and may tell what to select. It throws to refuse, and then nothing changes. */
export type Recipe = (project: Project) => Item[] | void;

function move(step: (now: Timeline) => Timeline, wanted?: readonly Item[]): void {
  const { document, history: before, selection, sketching } = useApp.getState();
  if (!document) return;
  const { project, history } = step({ project: document.project, history: before });
  const open: Item | undefined =
    sketching &&
    ('sketch' in sketching
      ? { kind: 'sketch', index: sketching.sketch }
      : { kind: 'body', body: sketching.profileOf });
  useApp.setState({
    document: project === document.project ? document : { ...document, project },
    history,
    selection: wanted ?? (selection.every((item) => exists(project, item)) ? selection : []),
    proposal: undefined,
    error: undefined,
    ...(open && !exists(project, open) && { sketching: undefined, tool: 'select', points: [] }),
    ...(project.sketches !== document.project.sketches && { chosenRegions: [] }),
  });
}

export function applied(base: Project, recipe: Recipe): { project: Project; selection?: Item[] } {
  let selection: Item[] | undefined;
  const project = produce(base, (draft) => {
    selection = recipe(draft) ?? undefined;
    followHosts(base, draft);
  });
  return { project, selection };
}

/** Edits with the same `gesture` are one entry until `endGesture`. A drag applies its whole way to its `base`. */
export function edit(label: string, recipe: Recipe, gesture?: string, base = projectOf()): void {
  const { project, selection } = applied(base, recipe);
  move((now) => recorded(now, project, label, gesture), selection);
}

export function endGesture(): void {
  const { history } = useApp.getState();
  if (history.gesture) useApp.setState({ history: { ...history, gesture: undefined } });
}

export const undo = (): void => move(undone);
export const redo = (): void => move(redone);

export function editFigure(label: string, changes: Figure, gesture?: string): void {
  const recipe: Recipe = (project) => {
    const entries = Object.entries({ ...project.figure, ...changes }).filter(
      ([, value]) => value !== undefined,
    );
    if (entries.length) project.figure = Object.fromEntries(entries);
    else delete project.figure;
  };
  edit(label, recipe, gesture);
}

/** With `adds`, an item joins the selection or leaves it. */
export function select(item: Item | undefined, adds = false): void {
  useApp.setState(({ selection }) => {
    const others = selection.filter((other) => other.kind === item?.kind && !sameData(other, item));
    if (!item) return { selection: [], proposal: undefined };
    const wasIn = selection.some((other) => sameData(other, item));
    return { selection: adds ? (wasIn ? others : [...others, item]) : [item], proposal: undefined };
  });
}

export function setTool(tool: Tool): void {
  useApp.setState({ tool, points: [] });
}

export function setMode(mode: Mode): void {
  if (mode !== useApp.getState().mode)
    useApp.setState({ mode, tool: 'select', points: [], sketching: undefined, proposal: undefined });
}

/** Opens an item in the inspector. */
export function inspect(item: Item, adds = false): void {
  setMode('model');
  select(item, adds);
}
