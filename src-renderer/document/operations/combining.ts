/** Booleans and arrays. The operands stay in the project as shapes, and so stay editable. */
import type { Project } from '../../../src-core/physics/declarations';
import { InputError, quoted } from '../../../src-core/project/errors';
import type { BooleanOperation } from '../../../src-core/project/model';
import type { ShapeInput } from '../../../src-core/project/schema/shapes';
import { branchOf, materialNode } from '../../forms/schema';
import type { BodyItem } from '../items';
import { copyOf } from '../paths';
import { bodyNamed, type BodyInput } from './bodies';
import { redirect } from './references';
import { transformed } from './transforms';

/** Moves a body's transform into its shapes. A tensor or a vector turns with the body but not with a shape, so it would change. */
function settle(project: Project, body: BodyInput): void {
  const { transform, material } = body;
  if (!transform) return;
  const properties = typeof material === 'string' ? project.materials?.[material] : material;
  const hasDirection = Object.entries(properties ?? {}).some(
    ([key, value]) => branchOf(materialNode().properties![key], value).perAxis,
  );
  if ((transform.rotate || transform.scale) && hasDirection)
    throw new InputError(
      '',
      `The material of ${quoted(body.name)} has a direction, which would no longer turn with it. Turn the body afterwards.`,
    );
  for (const owner of [body, ...(body.patches ?? [])])
    owner.shape = transformed(owner.shape, copyOf(transform));
  delete body.transform;
}

export const named = (shape: ShapeInput, name: string): ShapeInput =>
  shape.name === undefined ? { ...shape, name } : { type: 'union', name, of: [shape] };

/**
 * The first body takes in the others. Their faces become its faces, under their names. What was assigned to one of
 * them as a whole goes, unless the union has nothing of that kind itself.
 */
export function combine(project: Project, operation: BooleanOperation, names: readonly string[]): BodyItem {
  const [first, ...others] = names.map((name) => bodyNamed(project, name));
  for (const body of [first, ...others]) settle(project, body);
  const isBare =
    first.material === undefined &&
    !project.physics.conditions?.some(({ on }) => [on].flat().includes(first.name));
  let keepsFaces = false;
  let inherits = isBare && operation === 'union';
  redirect(project, (item, owner) => {
    const body = [first, ...others].find(({ name }) => name === item.body);
    if (!body) return item;
    if (item.face === undefined) {
      const isHeir = owner === 'condition' && inherits;
      inherits &&= !isHeir;
      return body === first || isHeir || (owner === 'output' && operation === 'union')
        ? { kind: 'body', body: first.name }
        : undefined;
    }
    const isPatch = body.patches?.some(({ name }) => name === item.face);
    keepsFaces ||= body === first && !isPatch;
    return {
      kind: 'body',
      body: first.name,
      face: isPatch && body === first ? item.face : `${body.name}.${item.face}`,
    };
  });
  const patches = others.flatMap(({ name, patches: own = [] }) =>
    own.map((patch) => ({ ...patch, name: `${name}.${patch.name}` })),
  );
  if (patches.length) first.patches = [...(first.patches ?? []), ...patches];
  const of = [
    keepsFaces ? named(first.shape, first.name) : first.shape,
    ...others.map(({ shape, name }) => named(shape, name)),
  ];
  first.shape = { type: operation, of };
  project.bodies = project.bodies.filter(({ name }) => name === first.name || !names.includes(name));
  return { kind: 'body', body: first.name };
}

export type Repetition = Pick<ShapeInput & { type: 'array' }, 'count' | 'step' | 'rotate'>;

/** The copies are one body, and so one conductor. Patches repeat with them. */
export function repeat(project: Project, name: string, repetition: Repetition): void {
  const body = bodyNamed(project, name);
  settle(project, body);
  for (const owner of [body, ...(body.patches ?? [])])
    owner.shape = { type: 'array', of: owner.shape, ...copyOf(repetition) };
}
