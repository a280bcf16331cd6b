/** The inlets and outlets of a potential flow. */
import type { Project } from '../../../src-core/physics/declarations';
import type { FlowInput } from '../../../src-core/physics/potential-flow/declaration';
import { copyOf, setAt, valueAt } from '../paths';
import { selectionOf } from './references';

export type Opening = NonNullable<FlowInput['conditions']>[number];

export const OPENINGS = ['physics', 'flow', 'conditions'];

export const openingsOf = (project: Project): Opening[] => (valueAt(project, OPENINGS) ?? []) as Opening[];

/** Without a `type`, these surfaces are walls again. */
export function setOpening(project: Project, texts: readonly string[], type?: Opening['type']): void {
  const kept = openingsOf(project).flatMap((opening) => {
    const left = [opening.on].flat().filter((text) => !texts.includes(text));
    return left.length ? [{ ...opening, on: selectionOf(left) }] : [];
  });
  const all = [
    ...kept,
    ...(type ? [{ type, on: selectionOf(texts), ...(type === 'inlet' && { speed: 1 }) }] : []),
  ];
  const flow = copyOf({
    stream: valueAt(project, ['physics', 'flow', 'stream']),
    conditions: all.length ? all : undefined,
  });
  setAt(project, ['physics', 'flow'], Object.keys(flow).length ? flow : undefined);
}
