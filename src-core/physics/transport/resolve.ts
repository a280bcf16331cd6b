/** From a valid project file to a transport model, with the checks that need no mesh. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import { AXIS_NAMES, type Drawing, type SpatialValue } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
  selectionText,
} from '../../project/resolve/model';
import type { ProjectOf } from '../../project/schema/project';
import { POTENTIAL } from '../potential-flow/declaration';
import { resolveFlow } from '../potential-flow/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import {
  checkObstacles,
  needsOf,
  resolveDensity,
  resolveFieldOutput,
  resolveTensor,
  selectBodies,
  selectParts,
} from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import {
  carriedSituation,
  resolveInitial,
  resolveInTime,
  resolveVelocity,
  startClock,
} from '../advection/resolve';
import { resolveSpecies, speciesNamed } from '../species/resolve';
import {
  LAW_VARIABLES,
  transport,
  type MaterialInput,
  type OutputInput,
  type PhysicsInput,
} from './declaration';
import type { Condition, Release, Substance, Transport, TransportModel, TransportOutput } from './model';

export type TransportProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput | FieldOutputInput>;

function resolveSubstance(input: MaterialInput, place: string, values: Evaluator): Substance {
  const reaction = resolveDensity(input.reaction, `${place}.reaction`, values);
  if ((reaction?.constant ?? 0) < 0)
    throw new InputError(`${place}.reaction`, `must not be negative, but is ${reaction!.constant}`);
  return {
    diffusion: resolveTensor(input.diffusion, `${place}.diffusion`, values, LAW_VARIABLES),
    reaction,
    source: resolveDensity(input.source, `${place}.source`, values),
    velocity: resolveVelocity(input.velocity, `${place}.velocity`, values),
    isFluid: input.velocity === POTENTIAL,
    initial: resolveInitial(input.initial, `${place}.initial`, values),
  };
}

export const normalsOf = ({ space }: Evaluator): string[] => AXIS_NAMES[space].map((axis) => `n${axis}`);

/** `unknown` is what the formula calls the solution. */
export function resolveSupply(
  formula: Formula,
  place: string,
  values: Evaluator,
  quantity: Quantity,
  unknown: string,
): Pick<Condition, 'supply' | 'law'> {
  const law = values.spatial(formula, place, quantity, [unknown, ...normalsOf(values)]);
  return law.uses.has(unknown)
    ? { law: { ...law, isLinear: false } }
    : { supply: values.spatial(formula, place, quantity, normalsOf(values)) };
}

export function resolveFirstGuess(
  formula: Formula | undefined,
  values: Evaluator,
  quantity: Quantity,
  laws: readonly (SpatialValue | undefined)[],
  { zones, transport: own }: Situation,
): number | undefined {
  if (formula === undefined) return undefined;
  if (own?.isTransient)
    throw new InputError(
      'physics.firstGuess',
      'has nothing to act on: each step in time starts from the one before',
    );
  if (zones.some(({ law }) => law === 'value') || laws.some((law) => law && !law.isLinear))
    return values.number(formula, 'physics.firstGuess', quantity);
  throw new InputError('physics.firstGuess', "has nothing to act on: no law depends on the solution's value");
}

function resolveReleases(input: PhysicsInput, values: Evaluator, { bodies }: Drawing): Release[] {
  return (input.conditions ?? []).flatMap((condition, k) => {
    if (condition.type !== 'source') return [];
    const place = `physics.conditions[${k}]`;
    const on = selectBodies(
      resolveSelection(condition.on, `${place}.on`, bodies),
      'a source fills whole bodies',
    );
    const hollow = on.find(
      ({ body }) => typeof bodies.find(({ name }) => name === body)!.material !== 'object',
    );
    if (hollow)
      throw new InputError(
        hollow.place,
        `a source needs a material of its own, which ${quoted(hollow.body)} lacks`,
      );
    return {
      on,
      value: values.spatial(condition.value, `${place}.value`),
      species: speciesNamed(condition.species, place, input),
    };
  });
}

function resolveFarField({ farField, exterior = true }: PhysicsInput, { space }: Drawing): boolean {
  if (farField && !exterior)
    throw new InputError('physics.farField', 'has nothing to act on, since "exterior" is false');
  if (farField === 'logarithmic' && space !== 'planar')
    throw new InputError('physics.farField', '"logarithmic" is only for planar models');
  return farField === 'logarithmic';
}

function resolvePhysics(
  project: TransportProject,
  values: Evaluator,
  drawing: Drawing<Substance>,
  situation: Situation,
): Transport {
  const input = project.physics;
  const species = resolveSpecies(input, values, Object.keys(project.parameters ?? {}));
  const conditions = (input.conditions ?? []).flatMap((condition, k): Condition | [] => {
    if (condition.type === 'source') return [];
    const place = `physics.conditions[${k}]`;
    const onSurface = (formula: Formula | undefined, key: string) =>
      formula === undefined
        ? undefined
        : values.spatial(formula, `${place}.${key}`, 'number', normalsOf(values));
    const common = {
      place,
      on: resolveSelection(condition.on, `${place}.on`, drawing.bodies),
      isJump: condition.type === 'jump',
      species: speciesNamed(condition.species, place, input),
    };
    if (condition.type === 'flux')
      return { ...common, ...resolveSupply(condition.value, `${place}.value`, values, 'number', 'u') };
    const value = onSurface(condition.value, 'value');
    if (condition.type === 'value') return { ...common, value };
    if (!value && condition.flux === undefined)
      throw new InputError(place, 'a jump needs "value", "flux" or both');
    return { ...common, jump: value, supply: onSurface(condition.flux, 'flux') };
  });
  const flow = resolveFlow(input.flow, values, drawing);
  checkObstacles(drawing.bodies, [...conditions, ...(flow?.openings ?? [])]);
  const source = resolveDensity(input.background?.source, 'physics.background.source', values);
  if (source && !drawing.artificialBoundary)
    throw new InputError(source.place, 'needs an artificial boundary, within which the background has cells');
  const laws = [...conditions.map(({ law }) => law), ...(species ?? []).map(({ rate }) => rate)];
  return {
    type: 'transport',
    conditions,
    background: { source, diffusion: 1, value: 0 },
    exterior: input.exterior ?? true,
    firstGuess: resolveFirstGuess(input.firstGuess, values, 'number', laws, situation),
    isLogarithmic: resolveFarField(input, drawing),
    flow,
    species,
    releases: resolveReleases(input, values, drawing),
    inTime: resolveInTime(project, values, 'number'),
  };
}

function resolveOutput(
  input: OutputInput | FieldOutputInput,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
  physics: Transport,
): TransportOutput {
  const select = (on: string | string[]) => selectParts(on, `${place}.on`, bodies);
  if (input.type === 'maximum' || input.type === 'probe') {
    if ('part' in input && input.part === 'scattered')
      throw new InputError(`${place}.part`, 'has nothing to act on: transport has no applied field');
    const isOpen = input.type === 'maximum' && [input.on ?? 'background'].flat().includes('background');
    if (isOpen && physics.isLogarithmic && input.field === 'u')
      throw new InputError(place, 'a logarithmic far field need not have a maximum; name bodies with "on"');
    return resolveFieldOutput(input, place, values, { bodies, readouts: transport.readouts(), select });
  }
  const request = resolveOutputRequest(input, place, values);
  if (input.type === 'valueAtInfinity') {
    if (!physics.exterior) throw new InputError(place, 'a bounded model has no value at infinity');
    if (physics.isLogarithmic)
      throw new InputError(place, 'a logarithmic far field has no limit; "logCoefficient" gives its factor');
    return { ...request, type: input.type };
  }
  if (input.type === 'logCoefficient' && !physics.isLogarithmic)
    throw new InputError(place, 'needs the "farField" to be "logarithmic"');
  if (input.type === 'logCoefficient' || input.type === 'balance') return { ...request, type: input.type };
  if (input.type === 'flux')
    return { ...request, type: input.type, on: resolveSelection(input.on, `${place}.on`, bodies) };
  const on = input.on === undefined ? undefined : select(input.on);
  const hasInside = (name: string): boolean =>
    bodies.some((body) => body.name === name && body.material !== undefined);
  const hollow = on?.find(
    ({ body, face }) =>
      face !== undefined || !(hasInside(body) || (body === 'background' && input.type === 'error')),
  );
  if (hollow)
    throw new InputError(
      hollow.place,
      `it is taken over bodies that have a material, which ${quoted(selectionText(hollow))} is not`,
    );
  if (input.type === 'error')
    return {
      ...request,
      type: input.type,
      on,
      norm: input.norm ?? 'L2',
      exact: values.spatial(input.exact, `${place}.exact`),
    };
  if (!bodies.some(({ name }) => hasInside(name)))
    throw new InputError(place, 'an integral needs a body with a material');
  return { ...request, type: input.type, on };
}

export function resolveTransportDrawing(project: TransportProject, values: Evaluator): Drawing<Substance> {
  startClock(project, values);
  return resolveDrawing(project, values, (input: MaterialInput, place) =>
    resolveSubstance(input, place, values),
  );
}

/** An error is integrated over cells, so that a project with one gets them where the choice is free. */
export function transportSituation(
  project: TransportProject,
  drawing: Drawing<Substance>,
  values: Evaluator,
): Situation {
  const { exterior = true, background, species, farField, conditions } = project.physics;
  const source = resolveDensity(background?.source, 'physics.background.source', values);
  const prefersCells = !!project.outputs?.some(({ type }) => type === 'error');
  const cause =
    (species && 'species') ||
    (farField === 'logarithmic' && 'a logarithmic far field') ||
    (conditions?.some(({ type }) => type === 'source') && 'a source among the conditions');
  return carriedSituation(situationOfSubstances(drawing, exterior, source, prefersCells), project, drawing, {
    cause: cause || undefined,
    hasDrift: species?.some(({ velocity }) => velocity),
  });
}

/** `source` is the background's. */
export function situationOfSubstances(
  drawing: Drawing<Substance>,
  hasExterior: boolean,
  source?: SpatialValue,
  prefersCells = false,
): Situation {
  return situationOf(drawing, { hasExterior, hasOuterSource: !!source }, (body) => {
    const material = body ? body.material : 'background';
    if (!material) return undefined;
    const {
      diffusion,
      reaction,
      source: own,
    } = material === 'background' ? { diffusion: undefined, reaction: undefined, source } : material;
    const [needs, uses] = [
      needsOf(diffusion, own),
      diffusion && 'uses' in diffusion ? diffusion.uses : undefined,
    ];
    return {
      needsCells: needs.needsCells || !!reaction,
      hasSource: needs.hasSource,
      needsSimplices: reaction ? 'it has a reaction' : needs.needsSimplices,
      prefersCells: needs.prefersCells || prefersCells,
      law: uses?.has('u') || uses?.has('T') ? 'value' : uses?.size ? 'gradient' : undefined,
    };
  });
}

export function resolveTransport(
  project: TransportProject,
  values: Evaluator,
): TransportModel & { situation: Situation } {
  const drawing = resolveTransportDrawing(project, values);
  const situation = transportSituation(project, drawing, values);
  const physics = resolvePhysics(project, values, drawing, situation);
  const outputs = resolveOutputs(project.outputs, (output, place) => ({
    ...resolveOutput(output, place, values, drawing, physics),
    species: speciesNamed(output.species, place, project.physics),
  }));
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics,
    outputs,
    situation,
  };
}
