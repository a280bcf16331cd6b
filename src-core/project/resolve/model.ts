/** From a valid project file to a model: the part that is the same for every physics. */
import { METRES_PER_UNIT } from '../constants';
import { InputError, quoted } from '../errors';
import { Evaluator, type Formula, type Parameters } from '../expressions/evaluator';
import { LIMITS } from '../limits';
import type { Body, Drawing, LocalSize, Model, OutputRequest, Selection } from '../model';
import type { ProjectOf } from '../schema/project';
import { suggestion } from '../suggest';
import { resolveFrequencies } from './frequencies';
import { resolveMethod, wholeNumber } from './method';
import { resolvePlanes, type PlanesInput } from './planes';
import { checkShapeCounts } from './shape-counts';
import { resolveShape, resolveTransform } from './shapes';

export const DEFAULT_ACCURACY = 0.01;

type AnyProject<Material = unknown> = ProjectOf<Material, PlanesInput & { type: string }>;

function valuesAt(
  { parameters = {}, space, lengthUnit = 'm' }: AnyProject,
  overrides: Parameters,
  frequency?: number,
) {
  return new Evaluator(parameters, overrides, space, METRES_PER_UNIT[lengthUnit], frequency);
}

/** In Hz; nothing for a static study. */
export function frequenciesOf(project: AnyProject, overrides: Parameters = {}): number[] | undefined {
  return resolveFrequencies(project.study, (frequency) => valuesAt(project, overrides, frequency));
}

/** In a frequency study, at the first frequency unless another is given. */
export function evaluatorOf(project: AnyProject, overrides: Parameters = {}, frequency?: number): Evaluator {
  return valuesAt(project, overrides, frequency ?? frequenciesOf(project, overrides)?.[0]);
}

export function checkUnique(items: readonly { name: string; place: string }[]): void {
  const seen = new Map<string, string>();
  for (const { name, place } of items) {
    if (seen.has(name))
      throw new InputError(place, `the name ${quoted(name)} is already taken by ${seen.get(name)}`);
    seen.set(name, place);
  }
}

export function resolveDrawing<Input extends object, Material>(
  project: AnyProject<Input>,
  values: Evaluator,
  resolveMaterial: (input: Input, place: string) => Material,
): Drawing<Material> {
  const entries = Object.entries<Input>(project.materials ?? {});
  const named = new Map<string, Material | 'background'>(
    entries.map(([name, input]) => [name, resolveMaterial(input, `materials.${name}`)]),
  );
  if (named.has('background'))
    throw new InputError('materials.background', 'this name is kept for the surrounding medium');
  named.set('background', 'background');
  const materialOf = (input: Input | string, place: string): Material | 'background' => {
    if (typeof input !== 'string') return resolveMaterial(input, place);
    if (named.has(input)) return named.get(input)!;
    throw new InputError(
      place,
      `there is no material ${quoted(input)}.${suggestion(input, [...named.keys()])}`,
    );
  };
  const bodies = project.bodies.map((body, index): Body<Material> => {
    const place = `bodies[${index}]`;
    if (body.name === 'background')
      throw new InputError(`${place}.name`, '"background" is kept for the surrounding medium');
    const patches = (body.patches ?? []).map(({ name, shape }, k) => ({
      name,
      shape: resolveShape(shape, `${place}.patches[${k}].shape`, values),
    }));
    const material = body.material as Input | string | undefined;
    return {
      name: body.name,
      place,
      shape: resolveShape(body.shape, `${place}.shape`, values),
      transform: body.transform && resolveTransform(body.transform, `${place}.transform`, values),
      material: material === undefined ? undefined : materialOf(material, `${place}.material`),
      meshSize:
        body.meshSize === undefined
          ? undefined
          : values.positive(body.meshSize, `${place}.meshSize`, 'length'),
      interior: body.method?.interior,
      patches,
    };
  });
  if (!bodies.length) throw new InputError('bodies', 'the project has no body');
  checkUnique(bodies);
  checkShapeCounts(
    bodies.flatMap((body) => [body, ...body.patches].map(({ shape }) => shape)),
    'bodies',
  );
  const boundary = project.artificialBoundary;
  return {
    space: project.space,
    lengthUnit: project.lengthUnit ?? 'm',
    metresPerUnit: values.metresPerUnit,
    bodies,
    artificialBoundary: boundary && {
      shape: resolveShape(boundary.shape, 'artificialBoundary.shape', values),
    },
    ...resolvePlanes(project.physics, values),
    meshSizes: (project.meshSizes ?? []).map((input, k) =>
      resolveLocalSize(input, `meshSizes[${k}]`, values, bodies),
    ),
    meshPatches: (project.meshPatches ?? []).map(({ shape, levels = 2 }, k) => ({
      place: `meshPatches[${k}]`,
      shape: resolveShape(shape, `meshPatches[${k}].shape`, values),
      levels: wholeNumber(levels, `meshPatches[${k}].levels`, values, 1, LIMITS.patchLevels),
    })),
  };
}

function resolveLocalSize(
  { on, at, radius, size: formula }: NonNullable<AnyProject['meshSizes']>[number],
  place: string,
  values: Evaluator,
  bodies: readonly Body[],
): LocalSize {
  const size = values.positive(formula, `${place}.size`, 'length');
  if (at && !on) {
    const reach = values.positive(radius ?? size, `${place}.radius`, 'length');
    return { place, size, at: values.vector(at, `${place}.at`, 'length'), radius: reach };
  }
  if (!on || at) throw new InputError(place, 'a mesh size needs either "on" or "at"');
  if (radius !== undefined) throw new InputError(`${place}.radius`, 'goes with "at", not with "on"');
  return { place, size, on: resolveSelection(on, `${place}.on`, bodies) };
}

/** Names may hold dots, so the longest body name that fits is taken. Nothing if none does. */
export function splitSelection(text: string, names: readonly string[]): Omit<Selection, 'place'> | undefined {
  const [body] = names
    .filter((name) => text === name || text.startsWith(`${name}.`))
    .sort((a, b) => b.length - a.length);
  if (body === undefined) return undefined;
  return text === body ? { body } : { body, face: text.slice(body.length + 1) };
}

export function resolveSelection(on: string | string[], place: string, bodies: readonly Body[]): Selection[] {
  return [on].flat().map((text, k) => {
    const itemPlace = Array.isArray(on) ? `${place}[${k}]` : place;
    const names = bodies.map((body) => body.name);
    const found = splitSelection(text, names);
    if (!found) {
      const [typed] = text.split('.');
      throw new InputError(itemPlace, `there is no body ${quoted(typed)}.${suggestion(typed, names)}`);
    }
    return { place: itemPlace, ...found };
  });
}

export function selectionText({ body, face }: Omit<Selection, 'place'>): string {
  return face === undefined ? body : `${body}.${face}`;
}

function resolveAccuracy(formula: Formula | undefined, place: string, values: Evaluator): number | undefined {
  if (formula === undefined) return undefined;
  const accuracy = values.number(formula, place);
  const finest = values.space === 'line' ? LIMITS.finestOnLine : LIMITS.finestAccuracy;
  if (accuracy >= finest && accuracy < 1) return accuracy;
  throw new InputError(
    place,
    `is a relative error, from ${finest} up to but not including 1; it is ${accuracy}`,
  );
}

export function resolveOutputRequest(
  input: { name: string; accuracy?: Formula; perEntry?: boolean },
  place: string,
  values: Evaluator,
): OutputRequest {
  const accuracy = resolveAccuracy(input.accuracy, `${place}.accuracy`, values);
  return { name: input.name, place, accuracy, perEntry: input.perEntry ?? false };
}

/** Resolves each of a project's outputs, whose names must differ. */
export function resolveOutputs<Input, Output extends OutputRequest>(
  inputs: readonly Input[] | undefined,
  resolve: (input: Input, place: string) => Output,
): Output[] {
  const outputs = (inputs ?? []).map((input, k) => resolve(input, `outputs[${k}]`));
  checkUnique(outputs);
  return outputs;
}

export function resolveSettings(
  project: AnyProject,
  values: Evaluator,
): Pick<Model, 'accuracy' | 'mesh' | 'method'> {
  const size = project.mesh?.size;
  return {
    accuracy:
      resolveAccuracy(project.accuracy, 'accuracy', values) ?? (project.mesh ? undefined : DEFAULT_ACCURACY),
    mesh: project.mesh && {
      size: size === undefined ? undefined : values.positive(size, 'mesh.size', 'length'),
    },
    method: resolveMethod(project.method, values),
  };
}
