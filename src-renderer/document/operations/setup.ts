/** Conditions, outputs, materials and parameters. */
import { declarationOf, type Project } from '../../../src-core/physics/declarations';
import { InputError, quoted } from '../../../src-core/project/errors';
import { Evaluator } from '../../../src-core/project/expressions/evaluator';
import { dimensionOf } from '../../../src-core/project/model';
import type { Preview } from '../../../src-core/study/results';
import { initialOf, mapFormulas, nodeAt, projectNode, variantOf } from '../../forms/schema';
import { itemNamed, pathOf, textOf, type BodyItem, type Item } from '../items';
import { libraryOf } from '../library';
import { isLine } from '../lines';
import { copyOf, setAt, valueAt, type Path } from '../paths';
import { speciesNames } from '../transport';
import { removeBodies } from './bodies';
import { freeName, withWordReplaced } from './formulas';
import { addInduction } from './induction';
import { keepInnerFace, removeLayer } from './layers';
import { renameFace, selectionOf } from './references';
import { firstPull } from './solids';
import { withPulses } from './sources';
import { firstProbePoint, freeStation } from './stations';
import { removeSwept } from './sweep';

type Condition = NonNullable<Project['physics']['conditions']>[number];
type Output = NonNullable<Project['outputs']>[number];

export const conditionNode = (project: Project) =>
  nodeAt(projectNode(), project, ['physics', 'conditions', -1]);
export const outputNode = (project: Project) => nodeAt(projectNode(), project, ['outputs', -1]);

/** Whether one place can have both: they add up, or one is a source within the body and the other on its surface. */
function goTogether(project: Project, ...types: string[]): boolean {
  const nodes = types.map((type) => variantOf(conditionNode(project), type));
  return (
    nodes.every(({ addsUp }) => addsUp) || nodes.some(({ addsUp, wholeBodies }) => addsUp && wholeBodies)
  );
}

/** A support along one axis leaves the others to a load. */
const isRollerUnder = (project: Project, own: Condition, type: string): boolean =>
  'only' in own && !!own.only && !!variantOf(conditionNode(project), type).addsUp;

/**
 * Whether these places have room for a condition beside those that they have. Where those are each for one species,
 * the new one is for the first that is left.
 */
export function roomFor(
  project: Project,
  type: string,
  texts: readonly string[],
): { species?: string } | undefined {
  const taken = ((project.physics.conditions ?? []) as Condition[])
    .filter((own) => !('at' in own) && [own.on].flat().some((text) => texts.includes(text)))
    .filter((own) => !isRollerUnder(project, own, type))
    .filter((own) => own.type === type || !goTogether(project, own.type, type))
    .map((own) => valueAt(own, ['species']));
  if (!taken.length) return {};
  const species = speciesNames({ ...project }).find((name) => !taken.includes(name));
  return species && !taken.includes(undefined) ? { species } : undefined;
}

/** Without room for the new one, what is selected leaves the conditions that do not go with it. */
export function addCondition(
  project: Project,
  type: string,
  items: readonly BodyItem[],
  preview?: Preview,
): Item {
  const [texts, node] = [items.map(textOf), variantOf(conditionNode(project), type)];
  const at = freeStation(project, type, items);
  const room = at === undefined ? roomFor(project, type, texts) : { at };
  const kept = (project.physics.conditions ?? []).flatMap((condition) => {
    const isRewound = type === 'coil' && condition.type === type;
    if (room || (!isRewound && goTogether(project, condition.type, type))) return [condition];
    const left = [condition.on].flat().filter((text) => !texts.includes(text));
    return left.length ? [{ ...condition, on: selectionOf(left) }] : [];
  });
  const initial = {
    ...withPulses(
      project,
      ['physics', 'conditions', kept.length],
      initialOf(node, dimensionOf(project.space)) as Condition,
    ),
    ...(node.firstPull && {
      value: firstPull(
        project,
        preview,
        items,
        node.firstPull + (type === 'force' && project.space === 'planar' ? '/m' : ''),
      ),
    }),
    ...(!kept.length && node.first),
  };
  setAt(project, ['physics', 'conditions'], [...kept, { ...initial, on: selectionOf(texts), ...room }]);
  if (type === 'coil') addInduction(project);
  return { kind: 'condition', index: kept.length };
}

export function addOutput(project: Project, type: string, given: object = {}): Item {
  const node = variantOf(outputNode(project), type);
  const outputs = (project.outputs ??= []);
  const field = node.properties!.field && { field: declarationOf(project).roles.value };
  const atInlet = project.space === 'tree' && type === 'probe' && { points: [[1, 0]] };
  const onLine = isLine(project) && type === 'probe' && { points: [firstProbePoint(project)] };
  const output = {
    ...(initialOf(node, dimensionOf(project.space)) as Output),
    ...field,
    ...atInlet,
    ...onLine,
    ...given,
  };
  output.name = freeName(
    type,
    outputs.map(({ name }) => name),
    true,
  );
  const supports = ((project.physics.conditions ?? []) as Condition[]).flatMap((own) =>
    type === 'reaction' && own.type === 'fixed' ? own.on : [],
  );
  const on =
    (given as { on?: unknown }).on ?? (supports.length ? selectionOf(supports) : project.bodies[0]?.name);
  if (node.required?.includes('on') && on === undefined)
    throw new InputError('', 'That output needs a body to act on.');
  setAt(output, ['on'], node.required?.includes('on') ? on : undefined);
  return { kind: 'output', index: outputs.push(output) - 1 };
}

/** Copies a material from the library, unless the project has one of that name; or makes a new one. */
export function addMaterial(project: Project, fromLibrary?: string): string {
  const materials = (project.materials ??= {});
  const entry = libraryOf(project).find(({ name }) => name === fromLibrary);
  const name = entry?.name ?? freeName('material', Object.keys(materials));
  const isNew = !materials[name];
  materials[name] ??= copyOf(entry?.properties ?? {});
  if (isNew && 'induction' in project.physics) addInduction(project);
  return name;
}

function withKeyRenamed<Value>(
  record: Record<string, Value>,
  from: string,
  to: string,
): Record<string, Value> {
  if (Object.hasOwn(record, to)) throw new InputError('', `The name ${quoted(to)} is taken.`);
  if (!to.trim() || to === '__proto__') throw new InputError('', `${quoted(to)} cannot be a name.`);
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key === from ? to : key, value]));
}

export function renameMaterial(project: Project, from: string, to: string): Item {
  if (to === 'background') throw new InputError('', '"background" is kept for the surrounding medium.');
  project.materials = withKeyRenamed(project.materials!, from, to);
  for (const body of project.bodies) if (body.material === from) body.material = to;
  return { kind: 'material', name: to };
}

/** Every expression follows. */
export function renameParameter(project: Project, from: string, to: string): void {
  void new Evaluator({ [to]: 0 }, {}, project.space, 1);
  if (speciesNames({ ...project }).includes(to))
    throw new InputError('', `${quoted(to)} is the name of a species.`);
  project.parameters = withKeyRenamed(project.parameters!, from, to);
  for (const swept of project.sweep?.parameters ?? []) if (swept.name === from) swept.name = to;
  mapFormulas(projectNode(), project, (text) => withWordReplaced(text, from, to));
}

/** Sets one value from a form. A new name for a face or a net takes its assignments along, and a parameter that is removed leaves the sweep. */
export function setValue(project: Project, path: Path, value: unknown): void {
  const before = valueAt(project, path);
  if (path.at(-1) === 'name' && typeof before === 'string' && typeof value === 'string') {
    if (path[0] === 'bodies') renameFace(project, project.bodies[path[1] as number].name, before, value);
    if (path[1] === 'conditions' && !itemNamed(project, before))
      for (const output of project.outputs ?? [])
        if ('on' in output && output.on)
          output.on = selectionOf([output.on].flat().map((text) => (text === before ? value : text)));
    if (path[1] === 'conditions')
      for (const output of project.outputs ?? [])
        if ('port' in output && output.port === before) output.port = value;
  }
  if (path[0] === 'parameters' && value === undefined) removeSwept(project, String(path[1]));
  setAt(project, path, value);
  if (path[0] === 'radial' && value && !before) keepInnerFace(project);
  if (path.at(-1) === 'induction' && value && !before) addInduction(project);
}

/** A face cannot be removed, but a patch can. */
export function removeItems(project: Project, items: readonly Item[]): void {
  const last = (item: Item): number => ('index' in item ? item.index : 0);
  for (const item of items.toSorted((a, b) => last(b) - last(a))) {
    const path = pathOf(project, item);
    if (item.kind === 'body') {
      const body = project.bodies[path[1] as number];
      if (item.face === undefined && isLine(project)) removeLayer(project, item.body);
      else if (item.face === undefined) removeBodies(project, [item.body]);
      else if (body?.patches) body.patches = body.patches.filter(({ name }) => name !== item.face);
    } else if (path.length && item.kind !== 'exterior') {
      if (item.kind === 'material')
        for (const body of project.bodies) if (body.material === item.name) delete body.material;
      setAt(project, path, undefined);
    }
  }
}
