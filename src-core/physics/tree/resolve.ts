/** From a valid project file in the tree space to its model. */
import { sum } from '../../algebra/collections';
import { branchesOf, treeOf, type Branch } from '../../geometry/tree';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import { formatShort } from '../../project/format-number';
import type { Body, Drawing } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
} from '../../project/resolve/model';
import { resolveTiming } from '../../project/resolve/time';
import { suggestion } from '../../project/suggest';
import { AIR, type ConditionInput, type MaterialInput } from '../acoustics/declaration';
import type { AcousticProject } from '../acoustics/resolve';
import { resolveSource } from '../pulses/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import {
  TREE_FACES,
  TREE_FIELDS,
  TREE_VARIABLES,
  type Inlet,
  type TreeField,
  type TreeModel,
  type TreeOutput,
  type TreePhysics,
  type TreePoint,
} from './model';

export const TREE_CONDITIONS = ['hard', 'soft', 'impedance', 'pressure', 'velocity'];
export const TREE_OUTPUTS = ['probe', 'maximum', 'energy', 'radiatedEnergy'];

const FLUID = { density: 'density', soundSpeed: 'speed' } as const;

/** Refuses the first of these keys that is given. */
function refuseKeys(input: object, place: string, keys: readonly string[]): void {
  const [key] = Object.entries(input).find(([own, value]) => keys.includes(own) && value !== undefined) ?? [];
  if (key) throw new InputError(place ? `${place}.${key}` : key, 'has no meaning on a tree');
}

function checkKeys(project: AcousticProject): void {
  const { physics, bodies, method = {} } = project;
  refuseKeys(project, '', ['artificialBoundary', 'meshSizes', 'meshPatches', 'comparison', 'sketches']);
  refuseKeys(physics, 'physics', ['exterior', 'groundPlane']);
  refuseKeys(physics.background ?? {}, 'physics.background', ['planeWave', 'pointSources']);
  refuseKeys(bodies[0], 'bodies[0]', ['method', 'patches']);
  refuseKeys(bodies[0].shape, 'bodies[0].shape', ['name']);
  const [chosen] = Object.entries(method).find(([, value]) => value !== undefined) ?? [];
  if (chosen) throw new InputError(`method.${chosen}`, 'a tree has one method, with nothing to choose');
}

export function resolveTreeDrawing(project: AcousticProject, values: Evaluator): Drawing {
  if (project.bodies.length > 1) throw new InputError('bodies[1]', 'the tree space holds one body');
  return resolveDrawing(project, values, (input: MaterialInput) => input);
}

export function treeSituation(_project: AcousticProject, drawing: Drawing): Situation {
  return situationOf(drawing, { hasExterior: false, hasOuterSource: false }, () => undefined);
}

/** The body's material, or else the background. */
function resolveFluid(
  { bodies: [{ name, material }], materials, physics }: AcousticProject,
  values: Evaluator,
) {
  const isNamed = typeof material === 'string';
  const own = isNamed ? materials?.[material] : material;
  const place = !own ? 'physics.background' : isNamed ? `materials.${material}` : 'bodies[0].material';
  if (own?.lossFactor) refuseKeys(own, place, ['lossFactor']);
  const property = (key: keyof typeof FLUID): number => {
    if (own && physics.background?.[key] !== undefined)
      throw new InputError(
        `physics.background.${key}`,
        `has nothing to act on, since ${quoted(name)} has a material; leave it out`,
      );
    const input = own ? own[key] : (physics.background?.[key] ?? AIR[key]);
    if (input === undefined)
      throw new InputError('bodies[0].material', `the material of ${quoted(name)} has no "${key}"`);
    if (
      typeof input === 'object' ||
      values.spatial(input, `${place}.${key}`, FLUID[key]).constant === undefined
    )
      throw new InputError(`${place}.${key}`, 'must be one real number throughout a tree');
    return values.positive(input, `${place}.${key}`, FLUID[key]);
  };
  return { density: property('density'), soundSpeed: property('soundSpeed') };
}

type Placed = ConditionInput & { place: string };

/** Those that name the face, or else those on the whole body. */
function conditionsOn(face: string, { physics }: AcousticProject, bodies: readonly Body[]): Placed[] {
  const all = (physics.conditions ?? []).map((input, k) => {
    const place = `physics.conditions[${k}]`;
    if (!TREE_CONDITIONS.includes(input.type))
      throw new InputError(`${place}.type`, `${quoted(input.type)} has no meaning on a tree`);
    const on = resolveSelection(input.on, `${place}.on`, bodies);
    const lost = on.find((own) => own.face !== undefined && !TREE_FACES.includes(own.face));
    if (lost)
      throw new InputError(
        lost.place,
        `a tree has no face ${quoted(lost.face!)}.${suggestion(lost.face!, TREE_FACES)}`,
      );
    return { condition: { ...input, place }, faces: on.map((own) => own.face) };
  });
  const [own, whole] = [face, undefined].map((wanted) =>
    all.filter(({ faces }) => faces.includes(wanted)).map(({ condition }) => condition),
  );
  const found = own.length ? own : whole;
  if (found.length > 1 && found.some(({ type }) => type !== 'velocity' && type !== 'impedance'))
    throw new InputError(found[1].place, `conflicts with ${found[0].place} on the ${face}`);
  return found;
}

function resolveInlet(conditions: readonly Placed[], values: Evaluator): Inlet {
  const isHeld = conditions.some(({ type }) => type === 'soft' || type === 'pressure');
  const signals = conditions.flatMap((own) =>
    (own.type === 'pressure' || own.type === 'velocity') && own.value !== 0
      ? resolveSource(own.value, `${own.place}.value`, values, isHeld ? 'pressure' : 'speed').signal!
      : [],
  );
  const admittances = conditions.flatMap((own) => {
    if (own.type !== 'impedance') return [];
    if (typeof own.value === 'object')
      throw new InputError(`${own.place}.value`, 'must be real in a transient study');
    return 1 / values.positive(own.value, `${own.place}.value`, 'acousticImpedance');
  });
  return { holds: isHeld ? 'pressure' : 'velocity', signals, admittance: sum(admittances) };
}

function resolveTips([condition]: readonly Placed[], body: string): TreePhysics['tips'] {
  if (!condition) return { kind: 'hard' };
  const { type, place } = condition;
  if (type === 'soft' || type === 'hard') return { kind: type, place };
  throw new InputError(
    `${place}.on`,
    `the tips of a tree are soft or hard; put this on ${quoted(`${body}.root`)}`,
  );
}

function resolvePoint(input: Formula[], place: string, values: Evaluator, branches: Branch[]): TreePoint {
  if (input.length !== 2) throw new InputError(place, 'a point of a tree is [branch, distance along it]');
  const [number, distance] = [
    values.number(input[0], `${place}[0]`),
    values.number(input[1], `${place}[1]`, 'length'),
  ];
  const branch = branches.findIndex((own) => own.number === number);
  if (branch < 0)
    throw new InputError(
      `${place}[0]`,
      `no meshed branch has the number ${number}. The root is 1, a child adds a digit to its parent's, and the last is ${branches.at(-1)!.number}; a greater depth meshes more`,
    );
  const { length } = branches[branch];
  if (distance < 0 || distance > length * (1 + 1e-9))
    throw new InputError(
      `${place}[1]`,
      `must be from 0 to the length of branch ${number}, ${formatShort(length, 10)}`,
    );
  return { label: `(${number}, ${formatShort(distance, 6)})`, branch, share: Math.min(1, distance / length) };
}

function resolveOutput(
  input: NonNullable<AcousticProject['outputs']>[number],
  place: string,
  values: Evaluator,
  { bodies, branches }: Pick<TreeModel, 'bodies' | 'branches'>,
): TreeOutput {
  const request = resolveOutputRequest(input, place, values);
  if (input.type === 'energy' || input.type === 'radiatedEnergy') return { ...request, type: input.type };
  if (input.type !== 'probe' && input.type !== 'maximum')
    throw new InputError(
      `${place}.type`,
      `${quoted(input.type)} is no output of a tree.${suggestion('', TREE_OUTPUTS)}`,
    );
  if (!Object.hasOwn(TREE_FIELDS, input.field))
    throw new InputError(
      `${place}.field`,
      `${quoted(input.field)} is no field of a tree.${suggestion('', Object.keys(TREE_FIELDS))}`,
    );
  const field = input.field as TreeField;
  if (input.type === 'maximum') {
    const face = resolveSelection(input.on ?? [], `${place}.on`, bodies).find(
      (own) => own.face !== undefined,
    );
    if (face)
      throw new InputError(face.place, 'a maximum is over all meshed branches; use a probe at the root');
    return { ...request, type: input.type, field };
  }
  refuseKeys(input, place, input.part === 'scattered' ? ['part', 'side'] : ['side']);
  const points = input.points.map((point, k) =>
    resolvePoint(point, `${place}.points[${k}]`, values, branches),
  );
  return { ...request, type: input.type, field, points };
}

export function resolveTree(project: AcousticProject, values: Evaluator): TreeModel {
  const { study, physics } = project;
  if (study?.type !== 'transient')
    throw new InputError(study ? 'study.type' : 'study', 'a tree needs a study of the type "transient"');
  const drawing = resolveTreeDrawing(project, values);
  checkKeys(project);
  const [{ bodies }, tree] = [drawing, treeOf(drawing.bodies[0])];
  const branches = branchesOf(tree, tree.depth);
  const tips = resolveTips(conditionsOn('tips', project, bodies), bodies[0].name);
  const inlet = resolveInlet(conditionsOn('root', project, bodies), values);
  const atStart = (key: 'pressure' | 'rate', quantity: 'pressure' | 'pressureRate') =>
    physics.initial?.[key]
      ? values.spatial(physics.initial[key], `physics.initial.${key}`, quantity, TREE_VARIABLES)
      : undefined;
  const initial = { pressure: atStart('pressure', 'pressure'), rate: atStart('rate', 'pressureRate') };
  const source = physics.source
    ? values.ofSpaceAndTime(physics.source, 'physics.source', 'soundSource', TREE_VARIABLES)
    : undefined;
  if (!inlet.signals.length && !source && !initial.pressure && !initial.rate)
    throw new InputError(
      'physics',
      'nothing excites the tree: give its root a pressure or a velocity, or give a source or an initial state',
    );
  const outputs = resolveOutputs(project.outputs, (input, place) =>
    resolveOutput(input, place, values, { bodies, branches }),
  );
  return {
    ...drawing,
    ...resolveSettings(project, values),
    tree,
    branches,
    timing: resolveTiming(study, values),
    physics: { type: 'acoustics', ...resolveFluid(project, values), inlet, tips, source, initial },
    outputs,
  };
}
