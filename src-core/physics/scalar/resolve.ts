/** What the scalar physics resolve alike. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { Body, OutputRequest, Selection, SpatialTensor, SpatialValue, Vec3 } from '../../project/model';
import { resolveOutputRequest, resolveSelection, selectionText } from '../../project/resolve/model';
import { suggestion } from '../../project/suggest';
import type { FieldOutputInput, TensorInput } from './declaration';
import type { Needs } from './situation';

export type Maximum = OutputRequest & { type: 'maximum'; field: string; on?: readonly Selection[] };
export type Probe = OutputRequest & {
  type: 'probe';
  field: string;
  points: readonly Vec3[];
  part: 'total' | 'scattered';
  /** A body's name, or "background". */
  side?: string;
};

/** `variables` are those of the solution that a single value may use. */
export function resolveTensor(
  input: TensorInput = 1,
  place: string,
  values: Evaluator,
  variables: readonly string[] = [],
  quantity: Quantity = 'number',
): SpatialTensor {
  if (!Array.isArray(input)) {
    if (typeof input === 'object') throw new InputError(place, 'can be complex only for waves');
    const value = values.spatial(input, place, quantity, variables);
    if (value.constant !== undefined) values.positive(value.constant, place);
    return value;
  }
  const size = values.dimension;
  const isFull = input.every((row) => Array.isArray(row) && row.length === size);
  if (input.length !== size || (!isFull && input.some(Array.isArray))) {
    throw new InputError(place, `a tensor needs ${size} diagonal entries, or ${size} rows of ${size}`);
  }
  return input.map((row, i) =>
    input.map((_, j) =>
      Array.isArray(row)
        ? values.spatial(row[j], `${place}[${i}][${j}]`, quantity)
        : values.spatial(i === j ? row : 0, `${place}[${i}]`, quantity),
    ),
  );
}

/** Nothing for one that is zero everywhere. */
export function resolveDensity(
  input: Formula | undefined,
  place: string,
  values: Evaluator,
  quantity?: Quantity,
): SpatialValue | undefined {
  const density = values.spatial(input ?? 0, place, quantity);
  return density.constant === 0 ? undefined : density;
}

export function constantOf(coefficient: SpatialTensor): number | undefined {
  return 'place' in coefficient ? coefficient.constant : undefined;
}

/** Without a coefficient, that of the background. */
export function needsOf(coefficient: SpatialTensor | undefined, source: SpatialValue | undefined): Needs {
  return {
    needsCells:
      (!!coefficient && constantOf(coefficient) === undefined) || (!!source && source.constant === undefined),
    prefersCells: !!source,
    hasSource: !!source,
    needsSimplices: Array.isArray(coefficient) ? 'it is anisotropic' : undefined,
  };
}

/** Refuses an obstacle that no condition names. */
export function checkObstacles(
  bodies: readonly Body[],
  conditions: readonly { on: readonly Selection[] }[],
): void {
  const bare = bodies.find(
    ({ name, material }) =>
      material === undefined && !conditions.some(({ on }) => on.some(({ body }) => body === name)),
  );
  if (bare)
    throw new InputError(
      bare.place,
      `${quoted(bare.name)} has no material, and no condition names it. Give it one or the other.`,
    );
}

/** As `resolveSelection`, but "background" may be named too. */
export function selectParts(on: string | string[], place: string, bodies: readonly Body[]): Selection[] {
  return [on]
    .flat()
    .flatMap((text) =>
      text === 'background' ? [{ place, body: text }] : resolveSelection(text, place, bodies),
    );
}

/** Refuses a face. `rule` says why. */
export function selectBodies(on: Selection[], rule: string): Selection[] {
  const face = on.find((selection) => selection.face !== undefined);
  if (face) throw new InputError(face.place, `${rule}, but ${quoted(selectionText(face))} is a face`);
  return on;
}

export function resolveFieldOutput(
  input: FieldOutputInput,
  place: string,
  values: Evaluator,
  {
    bodies,
    readouts,
    select,
  }: {
    bodies: readonly Body[];
    readouts: Record<string, unknown>;
    select(on: string | string[]): Selection[];
  },
): Maximum | Probe {
  const fields = Object.keys(readouts);
  if (!fields.includes(input.field))
    throw new InputError(
      `${place}.field`,
      `${quoted(input.field)} is a field of another physics, or of another space.${suggestion('', fields)}`,
    );
  const request = { ...resolveOutputRequest(input, place, values), field: input.field };
  if (input.type === 'maximum')
    return { ...request, type: input.type, on: input.on === undefined ? undefined : select(input.on) };
  const { type, side, part = 'total' } = input;
  const sides = ['background', ...bodies.map((body) => body.name)];
  if (side !== undefined && !sides.includes(side))
    throw new InputError(`${place}.side`, `there is no body ${quoted(side)}.${suggestion(side, sides)}`);
  const points = input.points.map((point, k) => values.vector(point, `${place}.points[${k}]`, 'length'));
  const beyond = values.space === 'axisymmetric' ? points.findIndex(([r]) => r < 0) : -1;
  if (beyond >= 0) throw new InputError(`${place}.points[${beyond}]`, 'its r must not be negative');
  return { ...request, type, side, part, points };
}
