/** The project's declaration as a tree that forms can walk. `schema/parts.ts` says what its metadata means. */
import { lazy } from '../../src-core/algebra/collections';
import { projectJsonSchema, type Project } from '../../src-core/physics/declarations';
import { suitsStudy } from '../../src-core/physics/presentation';
import type { Space } from '../../src-core/project/model';
import type { Path } from '../document/paths';
import { spaceHasType } from './spaces';

/** As much of JSON Schema as the declaration uses. */
export interface Node {
  $ref?: string;
  $defs?: Record<string, Node>;
  type?: string | string[];
  const?: unknown;
  enum?: string[];
  anyOf?: Node[];
  oneOf?: Node[];
  properties?: Record<string, Node>;
  additionalProperties?: Node | false;
  required?: string[];
  items?: Node;
  minItems?: number;
  maxItems?: number;
  default?: unknown;

  title?: string;
  description?: string;
  placeholder?: string;
  unit?: string;
  planarUnit?: string;
  /** The coordinates, or one variable by its name. */
  variables?: string;
  moreVariables?: string[];
  /** The physics that have it; and for each choice, the one that has that. */
  physics?: string[];
  physicsOf?: Record<string, string[]>;
  names?: 'selection' | 'side' | 'species';
  perAxis?: boolean;
  /** It holds a real and an imaginary part. */
  isComplex?: boolean;
  /** It is the table among the ways to give a waveform. */
  isWaveform?: boolean;
  /** Of a list that may be lengthened: the name of one entry. */
  entry?: string;
  /** The dimension of the shapes below it, where that is not the project's. */
  dimension?: number;
  only?: '3d';
  notIn?: Space;
  onlyIn?: Space;
  /** The headings of a table of numbers. */
  columns?: string[];
  /** Its choices are the user's own names. */
  verbatim?: boolean;
  initial?: Record<string, unknown>;
  first?: Record<string, unknown>;
  oneOfKeys?: string[];

  /** Of a condition: the words on the button that adds it, to one item and to several. */
  action?: string;
  joinedAction?: string;
  /** The same, for a whole body that has no material. */
  obstacleAction?: string;
  /** Of a load that is a vector: its first size, as a total. */
  firstPull?: string;
  /** The key whose value the tree shows. */
  headline?: string;
  wholeBodies?: boolean;
  /** Whether a surface may have it together with others that do. */
  addsUp?: boolean;
  /** Conditions of one role stand for each other when the physics changes. */
  counterpart?: { role: string; key: string };
}

export const projectNode = lazy(() => projectJsonSchema() as Node);

export function resolved({ $ref, ...own }: Node): Node {
  return $ref ? { ...resolved(projectNode().$defs![$ref.split('/').at(-1)!]), ...own } : own;
}

export function isFormula(node: Node): boolean {
  const types = [node.type ?? node.anyOf?.map(({ type }) => type) ?? []].flat();
  return types.length === 2 && types.includes('number') && types.includes('string');
}

/** Whether it takes a waveform in a transient study. */
export const isSignal = (node: Node): boolean => !!resolved(node).anyOf?.some(({ isWaveform }) => isWaveform);

export const unitOf = (node: Node, space: string | undefined): string =>
  (space === 'planar' && node.planarUnit) || node.unit || '';

/** Whether it is a formula in the coordinates and the time. */
export const variesInTime = (node: Node): boolean => !!node.moreVariables?.includes('t');

export const typesOf = ({ oneOf = [] }: Node): string[] =>
  oneOf.map(({ properties }) => properties!.type.const as string);

export const belongsTo = (physics: string | undefined, node: Node): boolean =>
  !physics || (node.physics?.includes(physics) ?? true);

/** Those of a union's types that a project can have. */
export const typesFor = ({ physics, space, study }: Project, node: Node): string[] =>
  typesOf({ oneOf: node.oneOf?.filter((own) => belongsTo(physics.type, own) && own.notIn !== space) }).filter(
    (type) => suitsStudy({ physics, study }, type) && spaceHasType({ physics, space }, type),
  );

export function variantOf(node: Node, type: unknown): Node {
  return { dimension: node.dimension, ...node.oneOf![Math.max(0, typesOf(node).indexOf(type as string))] };
}

/** The branch of a union that a value takes. Help and units that stand on the union pass to it. */
export function branchOf(given: Node, value: unknown): Node {
  const node = resolved(given);
  if (node.oneOf) return value === undefined ? node : variantOf(node, (value as { type?: string }).type);
  if (!node.anyOf || isFormula(node) || node.names) return node;
  const kind = Array.isArray(value) ? 'array' : typeof value === 'object' ? 'object' : undefined;
  const { anyOf, ...shared } = node;
  const branches = anyOf.map(resolved);
  const alike = branches.filter(({ type }) => (kind ? type === kind : type !== 'array' && type !== 'object'));
  const branch =
    alike.find(({ required = [] }) => required.every((key) => key in (value as object))) ??
    alike[0] ??
    branches[0];
  return { ...branch, ...shared };
}

function childOf(node: Node, key: string | number): Node | undefined {
  return typeof key === 'number'
    ? node.items
    : (node.properties?.[key] ?? (node.additionalProperties || undefined));
}

export function nodeAt(root: Node, value: unknown, path: Path): Node {
  if (!path.length) return resolved(root);
  const inner = (value as Record<string | number, unknown> | undefined)?.[path[0]];
  return nodeAt(childOf(branchOf(root, value), path[0])!, inner, path.slice(1));
}

/** The values whose nodes pass a test, without those within them. */
export function placesOf(
  node: Node,
  value: unknown,
  test: (node: Node) => boolean,
  path: Path,
): { path: Path; value: unknown; node: Node }[] {
  if (test(node)) return [{ path, value, node }];
  if (typeof value !== 'object' || !value) return [];
  return Object.entries(value).flatMap(([name, own]) => {
    const key = Array.isArray(value) ? Number(name) : name;
    const child = childOf(branchOf(node, value), key);
    return child && own !== undefined ? placesOf(child, own, test, [...path, key]) : [];
  });
}

/** A new value with all that is required. `position` is its place in its list. */
export function initialOf(given: Node, dimension: number, position = 0): unknown {
  const node = branchOf(given, undefined);
  if (node.const !== undefined || node.enum) return node.const ?? node.enum![0];
  if (node.type === 'array')
    return Array.from({ length: node.perAxis ? dimension : (node.minItems ?? 0) }, () =>
      initialOf(node.items!, dimension),
    );
  if (!node.properties) return isFormula(node) ? 0 : '';
  const axis = (index: number): number[] => Array.from({ length: dimension }, (_, k) => Number(k === index));
  const directions = new Map<unknown, number[]>([
    ['up', axis(dimension - 1)],
    ['nextAxis', axis(position % dimension)],
  ]);
  const entries = [
    ...(node.required ?? []).map((key) => [key, initialOf(node.properties![key], dimension)]),
    ...Object.entries(node.initial ?? {}).map(([key, value]) => [key, directions.get(value) ?? value]),
  ] as [string, unknown][];
  return Object.fromEntries(entries.filter(([key]) => dimension === 3 || !node.properties![key].only));
}

export const materialNode = (): Node => resolved(projectNode().$defs!.material);

/** Rewrites every expression in place. */
export function mapFormulas(given: Node, container: object, rewrite: (text: string) => string): void {
  const [node, values] = [branchOf(given, container), container as Record<string, unknown>];
  for (const [key, value] of Object.entries(values)) {
    const child = childOf(node, Array.isArray(container) ? 0 : key);
    if (!child) continue;
    if (typeof value === 'object' && value) mapFormulas(child, value, rewrite);
    else if (typeof value === 'string' && isFormula(branchOf(child, value))) values[key] = rewrite(value);
  }
}

const LABELS: Record<string, string> = {
  center: 'Centre',
  min: 'Lowest corner',
  max: 'Highest corner',
  of: 'Made of',
  on: 'Applies to',
};

/** `meshSize` is "Mesh size". */
export function labelOf(key: string, node?: Node): string {
  const words = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return node?.title ?? LABELS[key] ?? words[0].toUpperCase() + words.slice(1);
}
