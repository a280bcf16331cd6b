/** A condition at a point of a line can become another kind in its place. */
import type { Project } from '../../../src-core/physics/declarations';
import { initialOf, typesFor, variantOf } from '../../forms/schema';
import { copyOf, setAt } from '../paths';
import { conditionNode } from './setup';
import { isPointLoad } from './stations';

const PLACING = ['name', 'on', 'at'];

/** Its own among them. A support stays a support, and a load a load. */
export function kindsLike(project: Project, index: number): string[] {
  const [condition, node] = [project.physics.conditions![index], conditionNode(project)];
  const nodeOf = (type: string) => variantOf(node, type);
  if (nodeOf(condition.type).wholeBodies) return [condition.type];
  return typesFor(project, node).filter(
    (type) =>
      !nodeOf(type).wholeBodies &&
      isPointLoad(type) === isPointLoad(condition.type) &&
      (!('at' in condition) || 'at' in nodeOf(type).properties!),
  );
}

export function setKind(project: Project, index: number, type: string): void {
  const node = variantOf(conditionNode(project), type);
  const kept = Object.entries(project.physics.conditions![index]).filter(
    ([key]) => PLACING.includes(key) && key in node.properties!,
  );
  const changed = { ...(initialOf(node, 1) as object), ...Object.fromEntries(kept) };
  setAt(project, ['physics', 'conditions', index], copyOf(changed));
}
