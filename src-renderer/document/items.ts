/** What can be selected. */
import type { Project } from '../../src-core/physics/declarations';
import { selectionText, splitSelection } from '../../src-core/project/resolve/model';
import { valueAt, type Path } from './paths';
import { isCarried } from './transport';

export type Item =
  | { kind: 'project' | 'parameters' | 'species' | 'flow' | 'study' | 'sweep' | 'exterior' | 'boundary' }
  | { kind: 'body'; body: string; face?: string }
  | { kind: 'material'; name: string }
  | { kind: 'condition' | 'output' | 'meshSize' | 'meshPatch' | 'sketch'; index: number }
  | { kind: 'curve'; sketch: number; index: number };

export type BodyItem = Item & { kind: 'body' };

export function pathOf(project: Project, item: Item): Path {
  switch (item.kind) {
    case 'body':
      return ['bodies', project.bodies.findIndex(({ name }) => name === item.body)];
    case 'boundary':
      return ['artificialBoundary'];
    case 'exterior':
      return ['physics'];
    case 'material':
      return ['materials', item.name];
    case 'condition':
      return ['physics', 'conditions', item.index];
    case 'output':
      return ['outputs', item.index];
    case 'meshSize':
      return ['meshSizes', item.index];
    case 'meshPatch':
      return ['meshPatches', item.index];
    case 'sketch':
      return ['sketches', item.index];
    case 'curve':
      return ['sketches', item.sketch, 'shapes', item.index];
    default:
      return [];
  }
}

export const exists = (project: Project, item: Item): boolean =>
  valueAt(project, pathOf(project, item)) !== undefined;

/** What to select to mend a refusal at this place. */
export function itemAt(project: Project, place: string): Item | undefined {
  const [, key, digits] =
    /^(physics\.(?:conditions|species|flow|initial|firstGuess)|\w+)(?:\[(\d+)\])?/.exec(place) ?? [];
  const index = Number(digits);
  if (key === 'bodies') return project.bodies[index] && { kind: 'body', body: project.bodies[index].name };
  if (key === 'materials') {
    const name = Object.keys(project.materials ?? {}).find((own) =>
      `${place}.`.startsWith(`materials.${own}.`),
    );
    return name === undefined ? undefined : { kind: 'material', name };
  }
  const items: Record<string, Item | undefined> = {
    'physics.conditions': { kind: 'condition', index },
    'physics.species': { kind: 'species' },
    'physics.flow': { kind: 'flow' },
    'physics.initial': { kind: isCarried(project) ? 'study' : 'exterior' },
    'physics.firstGuess': { kind: 'study' },
    outputs: { kind: 'output', index },
    meshSizes: { kind: 'meshSize', index },
    meshPatches: { kind: 'meshPatch', index: index || 0 },
    physics: { kind: 'exterior' },
    artificialBoundary: { kind: 'boundary' },
    parameters: { kind: 'parameters' },
    sweep: { kind: 'sweep' },
    study: { kind: 'study' },
    accuracy: { kind: 'study' },
    mesh: { kind: 'study' },
    method: { kind: 'study' },
  };
  return items[key];
}

export const bodyItems = (items: readonly Item[]): BodyItem[] => items.filter((item) => item.kind === 'body');
export const bodyNames = (items: readonly Item[]): string[] => [
  ...new Set(bodyItems(items).map(({ body }) => body)),
];

/** As `on` names it. */
export const textOf = (item: BodyItem): string => selectionText(item);

export function itemNamed({ bodies }: Pick<Project, 'bodies'>, text: string): BodyItem | undefined {
  const found = splitSelection(
    text,
    bodies.map(({ name }) => name),
  );
  return found && { kind: 'body', ...found };
}

/** Whether a condition names the body, or a face of it. */
export const hasCondition = (project: Project, body: string): boolean =>
  (project.physics.conditions ?? []).some(({ on }) =>
    [on].flat().some((text) => itemNamed(project, text)?.body === body),
  );

/** The bodies and faces that selected items are, or act on. */
export function coveredBy(project: Project, items: readonly Item[]): BodyItem[] {
  return items.flatMap((item) => {
    if (item.kind === 'body') return [item];
    if (item.kind === 'material')
      return project.bodies.flatMap(({ name, material }): BodyItem[] =>
        material === item.name ? [{ kind: 'body', body: name }] : [],
      );
    const on = valueAt(project, [...pathOf(project, item), 'on']) as string | string[] | undefined;
    return [on ?? []].flat().flatMap((text) => itemNamed(project, text) ?? []);
  });
}
