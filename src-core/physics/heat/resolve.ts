/** From a valid project file to the transport model that heat is, with the checks that need no mesh. */
import { STEFAN_BOLTZMANN } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import { formatShort } from '../../project/format-number';
import type { Drawing, SpatialValue } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
} from '../../project/resolve/model';
import type { ProjectOf } from '../../project/schema/project';
import {
  carriedSituation,
  resolveInitial,
  resolveInTime,
  resolveVelocity,
  startClock,
} from '../advection/resolve';
import type { CoilInput } from '../induction/declaration';
import { idleNames, idleSelections, resolveInduction, sizesWithout, thermalPart } from '../induction/resolve';
import { POTENTIAL } from '../potential-flow/declaration';
import { resolveFlow } from '../potential-flow/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import {
  checkObstacles,
  resolveDensity,
  resolveFieldOutput,
  resolveTensor,
  selectParts,
} from '../scalar/resolve';
import type { Situation } from '../scalar/situation';
import type { Condition, Substance, TransportModel, TransportOutput } from '../transport/model';
import { resolveFirstGuess, resolveSupply, situationOfSubstances } from '../transport/resolve';
import {
  heat,
  type ConditionInput,
  type MaterialInput,
  type OutputInput,
  type PhysicsInput,
} from './declaration';

export type HeatProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput | FieldOutputInput>;

const IN_KELVINS = 'is in kelvins, and so must not be negative';

/** Refuses a value out of its range: at once if it is constant, and else where it is read. */
function within(value: SpatialValue, most: number, rule: string, least = 0): SpatialValue {
  const checked = (found: number): number => {
    if (found >= least && found <= most) return found;
    throw new InputError(value.place, `${rule}, but is ${formatShort(found)}`);
  };
  if (value.constant !== undefined) checked(value.constant);
  return { ...value, at: (...where) => checked(value.at(...where)) };
}

export function resolveCondition(
  input: Exclude<ConditionInput, CoilInput>,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
): Condition {
  const common = { place, on: resolveSelection(input.on, `${place}.on`, bodies), isJump: false };
  const read = (formula: Formula, key: string, quantity: Quantity, variables: string[] = []) =>
    values.spatial(formula, `${place}.${key}`, quantity, variables);
  const absolute = (formula: Formula, key: string) =>
    within(read(formula, key, 'temperature'), Infinity, IN_KELVINS);
  if (input.type === 'temperature') return { ...common, value: absolute(input.value, 'value') };
  if (input.type === 'flux')
    return { ...common, ...resolveSupply(input.value, `${place}.value`, values, 'heatFlux', 'T') };
  const [ambient, isRadiation] = [absolute(input.ambient, 'ambient'), input.type === 'radiation'];
  const factor =
    input.type === 'radiation'
      ? within(read(input.emissivity, 'emissivity', 'number', ['T']), 1, 'must be from 0 to 1')
      : within(
          read(input.coefficient, 'coefficient', 'heatTransfer', ['T']),
          Infinity,
          'must not be negative',
        );
  if (factor.constant === 0) return { ...common, supply: factor };
  // T|T|³ keeps rising where one of Newton's steps passes zero.
  const level = (T: number): number => (isRadiation ? STEFAN_BOLTZMANN * T * Math.abs(T) ** 3 : T);
  const at: SpatialValue['at'] = (x, y, z, state) =>
    factor.at(x, y, z, state) * (level(ambient.at(x, y, z)) - level(state![0]));
  const signals = [factor, ambient].flatMap((value) => value.signals ?? []);
  const isLinear = !isRadiation && !factor.uses.size;
  return { ...common, law: { place, uses: new Set(['T']), at, isLinear, signals } };
}

export function resolveBackground({ background = {} }: PhysicsInput, values: Evaluator, drawing: Drawing) {
  const [{ thermalConductivity, temperature }, place] = [background, 'physics.background'];
  const pocket = drawing.artificialBoundary
    ? 'artificialBoundary'
    : drawing.bodies.find(({ material }) => material === 'background')?.place;
  if (thermalConductivity === undefined && (pocket || temperature !== undefined))
    throw new InputError(pocket ?? `${place}.temperature`, 'needs a background with a "thermalConductivity"');
  if (thermalConductivity !== undefined && temperature === undefined && !pocket)
    throw new InputError(
      `${place}.temperature`,
      'is missing: a background that conducts needs its temperature far away',
    );
  const value = values.number(temperature ?? 0, `${place}.temperature`, 'temperature');
  if (value < 0)
    throw new InputError(
      `${place}.temperature`,
      `is in kelvins, and so must not be negative, but is ${value}`,
    );
  return {
    diffusion: values.positive(
      thermalConductivity ?? 1,
      `${place}.thermalConductivity`,
      'thermalConductivity',
    ),
    value,
  };
}

const isUnbounded = ({ background }: PhysicsInput): boolean => background?.temperature !== undefined;

/** Nothing unless the study or a flow needs it, since a material may be shared with sound. */
function resolveCapacity(input: MaterialInput, place: string, values: Evaluator, isTransient: boolean) {
  const { density, specificHeat, velocity } = input;
  if (density === undefined || specificHeat === undefined || (!isTransient && !velocity)) return undefined;
  if (typeof density === 'object') throw new InputError(`${place}.density`, 'can be complex only for waves');
  return Object.entries({ density, specificHeat }).map(([key, formula]) => {
    const value = values.spatial(formula, `${place}.${key}`, key as Quantity);
    if (value.signals?.length) throw new InputError(value.place, 'cannot vary in time');
    return within(value, Infinity, 'must be positive', Number.MIN_VALUE);
  });
}

export function resolveHeatDrawing(project: HeatProject, values: Evaluator): Drawing<Substance> {
  const isTransient = !!startClock(project, values);
  const drawing = resolveDrawing(thermalPart(project), values, (input: MaterialInput, place) => {
    const initial = resolveInitial(
      input.initialTemperature,
      `${place}.initialTemperature`,
      values,
      'temperature',
    );
    return {
      diffusion: resolveTensor(
        input.thermalConductivity,
        `${place}.thermalConductivity`,
        values,
        ['T'],
        'thermalConductivity',
      ),
      source: resolveDensity(input.heatSource, `${place}.heatSource`, values, 'heatSource'),
      velocity: resolveVelocity(input.velocity, `${place}.velocity`, values),
      isFluid: input.velocity === POTENTIAL,
      capacity: resolveCapacity(input, place, values, isTransient),
      initial: initial && within(initial, Infinity, IN_KELVINS),
    };
  });
  return { ...drawing, meshSizes: sizesWithout(drawing.meshSizes, idleNames(project)) };
}

export function heatSituation(project: HeatProject, drawing: Drawing<Substance>): Situation {
  const situation = situationOfSubstances(drawing, isUnbounded(project.physics));
  return project.physics.induction
    ? { ...carriedSituation(situation, project, drawing, { cause: 'induction heating' }), hasInduction: true }
    : carriedSituation(situation, project, drawing);
}

function checkMaterials({ bodies, materials, study }: HeatProject): void {
  bodies.forEach(({ name, material }, k) => {
    const own = typeof material === 'string' ? materials?.[material] : material;
    if (!own) return;
    const cause = study?.type === 'transient' ? 'a transient study' : own.velocity && 'its flow';
    for (const key of [
      'thermalConductivity',
      ...(cause ? ['density', 'specificHeat'] : []),
    ] as (keyof typeof own)[])
      if (own[key] === undefined)
        throw new InputError(
          `bodies[${k}].material`,
          `the material of ${quoted(name)} has no "${key}"${key === 'thermalConductivity' ? '' : `, which ${cause} needs`}`,
        );
  });
}

export function resolveHeat(
  project: HeatProject,
  values: Evaluator,
): TransportModel & { situation: Situation } {
  const induction = resolveInduction(project, values);
  const drawing = resolveHeatDrawing(project, values);
  const { bodies } = drawing;
  checkMaterials(thermalPart(project));
  const conditions = (project.physics.conditions ?? []).flatMap((input, k) =>
    input.type === 'coil' ? [] : resolveCondition(input, `physics.conditions[${k}]`, values, drawing),
  );
  const flow = resolveFlow(project.physics.flow, values, drawing);
  checkObstacles(bodies, [...conditions, idleSelections(project), ...(flow?.openings ?? [])]);
  const outputs = resolveOutputs(project.outputs, (input, place): TransportOutput => {
    if (input.type === 'heatFlow')
      return {
        ...resolveOutputRequest(input, place, values),
        type: input.type,
        on: resolveSelection(input.on, `${place}.on`, bodies),
      };
    if (input.type === 'loss') return { ...resolveOutputRequest(input, place, values), type: input.type };
    if (input.type === 'balance') return { ...resolveOutputRequest(input, place, values), type: input.type };
    if ('part' in input && input.part === 'scattered')
      throw new InputError(`${place}.part`, 'has nothing to act on: heat has no applied field');
    return resolveFieldOutput(input, place, values, {
      bodies,
      readouts: heat.readouts(),
      select: (on) => selectParts(on, `${place}.on`, bodies),
    });
  });
  const [situation, inTime] = [
    heatSituation(project, drawing),
    resolveInTime(project, values, 'temperature'),
  ];
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics: {
      type: 'heat',
      conditions,
      background: resolveBackground(project.physics, values, drawing),
      exterior: isUnbounded(project.physics),
      flow,
      induction,
      firstGuess: resolveFirstGuess(
        project.physics.firstGuess,
        values,
        'temperature',
        conditions.map(({ law }) => law),
        situation,
      ),
      inTime: inTime && {
        ...inTime,
        initial: inTime.initial && within(inTime.initial, Infinity, IN_KELVINS),
      },
    },
    outputs,
    situation,
  };
}
