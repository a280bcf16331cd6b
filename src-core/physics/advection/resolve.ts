/** What heat and transport resolve alike of flows and of time. */
import { InputError } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { Clock, Drawing, SpatialValue } from '../../project/model';
import { resolveTiming } from '../../project/resolve/time';
import type { ProjectOf } from '../../project/schema/project';
import { POTENTIAL } from '../potential-flow/declaration';
import { againstRectangle } from '../rectangle/objections';
import type { Situation } from '../scalar/situation';
import type { Substance, Transport } from '../transport/model';

type AnyProject = Pick<
  ProjectOf<unknown, { initial?: Formula }, { type: string }>,
  'study' | 'physics' | 'outputs'
>;

/** In a transient study, lets the formulas that are resolved from now on use t. */
export function startClock({ study }: AnyProject, values: Evaluator): Clock | undefined {
  return study?.type === 'transient' ? values.startClock() : undefined;
}

/** Nothing for one that is zero everywhere, or that no formula gives. */
export function resolveVelocity(
  input: readonly Formula[] | typeof POTENTIAL | undefined,
  place: string,
  values: Evaluator,
): SpatialValue[] | undefined {
  if (!input || input === POTENTIAL) return undefined;
  if (input.length !== values.dimension)
    throw new InputError(place, `needs ${values.dimension} components, but has ${input.length}`);
  const components = input.map((formula, k) => values.spatial(formula, `${place}[${k}]`, 'speed'));
  return components.every(({ constant }) => constant === 0) ? undefined : components;
}

export function resolveInitial(
  formula: Formula | undefined,
  place: string,
  values: Evaluator,
  quantity?: Quantity,
): SpatialValue | undefined {
  if (formula === undefined) return undefined;
  if (!values.hasClock) throw new InputError(place, 'has nothing to act on: the study is not transient');
  return values.spatial(formula, place, quantity);
}

export function resolveInTime(
  { study, physics }: AnyProject,
  values: Evaluator,
  quantity: Quantity,
): Transport['inTime'] {
  const initial = resolveInitial(physics.initial, 'physics.initial', values, quantity);
  if (study?.type !== 'transient') return undefined;
  return { ...resolveTiming(study, values), clock: values.startClock(), initial };
}

function againstGrid({ space, bodies, meshSizes }: Drawing<Substance>, { hasExterior }: Situation) {
  const { shape, transform, material } = bodies.at(0) ?? {};
  const diffusion = typeof material === 'object' ? material.diffusion : [];
  const isFull = !('place' in diffusion) && diffusion.some((row, i) => row[1 - i]?.constant !== 0);
  const reasons = [
    space !== 'planar' && 'works only in planar models',
    (bodies.length !== 1 || shape?.type !== 'rectangle' || !!transform?.rotate) &&
      'needs a model that is one rectangle, which is not rotated',
    hasExterior && 'needs a bounded model, with no exterior',
    isFull && 'has five points, and so cannot hold a tensor with entries off its diagonal',
    meshSizes.length > 0 && 'has an even grid, and so no local mesh sizes',
  ];
  return reasons.find(Boolean) as string | undefined;
}

/** `cause` is what else the physics has that steady diffusion lacks. */
export function carriedSituation(
  situation: Situation,
  { study, outputs }: AnyProject,
  drawing: Drawing<Substance>,
  { cause, hasDrift = false }: { cause?: string; hasDrift?: boolean } = {},
): Situation {
  const isTransient = study?.type === 'transient';
  const hasVelocity =
    hasDrift ||
    drawing.bodies.some(
      ({ material }) => typeof material === 'object' && (material.velocity || material.isFluid),
    );
  const causes = [
    isTransient && 'a transient study',
    cause,
    hasVelocity && 'a flow',
    outputs?.some(({ type }) => type === 'balance') && 'a balance among the outputs',
  ];
  return {
    ...situation,
    transport: {
      cause: causes.find(Boolean) as string | undefined,
      isTransient,
      hasVelocity,
      againstGrid: againstGrid(drawing, situation),
      againstRectangle: againstRectangle(drawing, situation),
    },
  };
}
