/** Assignments name bodies and faces, and so must follow them through renames, booleans and deletion. */
import type { Project } from '../../../src-core/physics/declarations';
import { valueAt } from '../paths';
import { itemNamed, textOf, type BodyItem, type Item } from '../items';

interface Owner {
  on?: string | string[];
  side?: string;
}

function listsOf(project: Project) {
  return [
    ['condition', project.physics.conditions],
    ['output', project.outputs],
    ['meshSize', project.meshSizes],
    ['flow', valueAt(project.physics, ['flow', 'conditions']) as Owner[] | undefined],
  ] as const;
}

export function assignmentsOf(project: Project): { owner: Owner; item: Item }[] {
  return listsOf(project).flatMap(([kind, list = []]) =>
    list.map((owner, index) => ({
      owner: owner as Owner,
      item: kind === 'flow' ? { kind } : { kind, index },
    })),
  );
}

export const selectionOf = (texts: readonly string[]): string | string[] =>
  texts.length === 1 ? texts[0] : [...texts];

/**
 * Redirects every reference to a body or a face. One that is sent nowhere is dropped, and so is an assignment that has
 * none left. Call it while the bodies still have their old names.
 */
export function redirect(
  project: Project,
  target: (item: BodyItem, owner?: Item['kind']) => BodyItem | undefined,
): void {
  const follow = (text: string, owner?: Item['kind']): string[] => {
    const item = itemNamed(project, text);
    const moved = item && target(item, owner);
    return item ? (moved ? [textOf(moved)] : []) : [text];
  };
  const wholeBody = (name: string): string | undefined => target({ kind: 'body', body: name })?.body;
  for (const [kind, list = []] of listsOf(project)) {
    for (let index = list.length - 1; index >= 0; index--) {
      const owner = list[index] as Owner;
      if (owner.side !== undefined && owner.side !== 'background') owner.side = wholeBody(owner.side);
      if (owner.on === undefined) continue;
      const texts = [...new Set([owner.on].flat().flatMap((text) => follow(text, kind)))];
      if (!texts.length) list.splice(index, 1);
      else if (texts.join('\n') !== [owner.on].flat().join('\n')) owner.on = selectionOf(texts);
    }
  }
  for (const sketch of project.sketches ?? []) if (sketch.on !== undefined) sketch.on = wholeBody(sketch.on);
  if (project.figure?.hidden)
    project.figure.hidden = project.figure.hidden.flatMap((name) => {
      const moved = target({ kind: 'body', body: name });
      return moved && moved.face === undefined ? [moved.body] : [];
    });
}

/** A face's name is a path of names, such as `bore.side`. */
export function renameFace(project: Project, body: string, from: string, to: string): void {
  redirect(project, (item) =>
    item.body === body && item.face !== undefined
      ? { ...item, face: `.${item.face}.`.replace(`.${from}.`, () => `.${to}.`).slice(1, -1) }
      : item,
  );
}
