/** From a valid project file to an acoustic model, with the checks that need no mesh. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { Drawing } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
} from '../../project/resolve/model';
import type { ProjectOf } from '../../project/schema/project';
import { checkCausal, resolveSource, resolveSpatialSignal, resolveSurfaceSource } from '../pulses/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import { checkObstacles } from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import { NORMAL_VARIABLES } from '../transport/declaration';
import type { WaveOutputInput } from '../waves/declaration';
import { isZero, resolveSpatialPhasor } from '../waves/phasors';
import {
  checkExcitation,
  resolvePlaneWave,
  resolvePosition,
  resolveStudy,
  resolveWaveOutput,
} from '../waves/resolve';
import { acoustics, AIR, type ConditionInput, type MaterialInput, type PhysicsInput } from './declaration';
import type { AcousticCondition, AcousticModel, DuctTerms, Fluid } from './model';

export type AcousticProject = ProjectOf<MaterialInput, PhysicsInput, WaveOutputInput | FieldOutputInput>;

const QUANTITY_OF = { pressure: 'pressure', velocity: 'speed', impedance: 'acousticImpedance' } as const;

type DuctFaceInput = Extract<ConditionInput, { type: 'open' | 'periodic' }>;

const isDuctFace = (input: ConditionInput): input is DuctFaceInput =>
  input.type === 'open' || input.type === 'periodic';

/** The place of the first thing that only a duct can have. */
function firstDuctTerm({ conditions = [], source, initial }: PhysicsInput): string | undefined {
  const face = conditions.findIndex(isDuctFace);
  if (face >= 0) return `physics.conditions[${face}]`;
  return source !== undefined ? 'physics.source' : initial && 'physics.initial';
}

function resolveDuctTerms(
  { conditions = [], source, initial: { pressure, rate } = {} }: PhysicsInput,
  values: Evaluator,
  { bodies }: Drawing,
): DuctTerms {
  const atStart = (formula: Formula | undefined, key: string, quantity: Quantity) =>
    formula ? values.spatial(formula, `physics.initial.${key}`, quantity) : undefined;
  return {
    faces: conditions.flatMap((input, k) => {
      const place = `physics.conditions[${k}]`;
      if (!isDuctFace(input)) return [];
      return { place, type: input.type, on: resolveSelection(input.on, `${place}.on`, bodies) };
    }),
    source: source ? resolveSpatialSignal(source, 'physics.source', values, 'soundSource') : undefined,
    initial: {
      pressure: atStart(pressure, 'pressure', 'pressure'),
      rate: atStart(rate, 'rate', 'pressureRate'),
    },
  };
}

function resolveCondition(
  input: Exclude<ConditionInput, DuctFaceInput>,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
): AcousticCondition {
  const type = input.type === 'hard' ? 'velocity' : input.type === 'soft' ? 'pressure' : input.type;
  const where = [`${place}.value`, values, QUANTITY_OF[type], NORMAL_VARIABLES] as const;
  return {
    place,
    on: resolveSelection(input.on, `${place}.on`, bodies),
    type,
    ...(input.type === 'impedance'
      ? { value: resolveSpatialPhasor(input.value, ...where) }
      : resolveSurfaceSource('value' in input ? input.value : 0, ...where)),
  };
}

export function resolveAcousticDrawing(project: AcousticProject, values: Evaluator): Drawing<Fluid> {
  return resolveDrawing(project, values, (input: MaterialInput, place) => ({
    density: resolveSpatialPhasor(input.density ?? AIR.density, `${place}.density`, values, 'density'),
    soundSpeed: resolveSpatialPhasor(
      input.soundSpeed ?? AIR.soundSpeed,
      `${place}.soundSpeed`,
      values,
      'speed',
    ),
    lossFactor: values.spatial(input.lossFactor ?? 0, `${place}.lossFactor`),
  }));
}

function pulsesOf({ physics, study, method, bodies }: AcousticProject): Situation['pulses'] {
  if (study?.type !== 'transient') return undefined;
  const cause = firstDuctTerm(physics);
  const isChosen = [method, ...bodies.map((body) => body.method)].some(
    (own) => own?.interior === 'finite-difference',
  );
  const hasOpenEnd = physics.conditions?.some(({ type }) => type === 'open');
  return cause || isChosen ? { needs: 'finite-difference', cause, hasOpenEnd } : {};
}

export function acousticSituation(project: AcousticProject, drawing: Drawing<Fluid>): Situation {
  const pulses = pulsesOf(project);
  const outside = { hasExterior: project.physics.exterior ?? !pulses?.needs, hasOuterSource: false };
  const situation = situationOf(drawing, outside, (body) => {
    // A duct without a material holds the background's fluid.
    if (body && body.material === undefined && !pulses?.needs) return undefined;
    const properties = typeof body?.material === 'object' ? Object.values(body.material) : [];
    return { needsCells: properties.some(({ constant }) => constant === undefined), prefersCells: false };
  });
  return { ...situation, waves: 'scalar', pulses };
}

function checkFluids({ bodies, materials }: AcousticProject): void {
  bodies.forEach(({ name, material }, k) => {
    const own = typeof material === 'string' ? materials?.[material] : material;
    const missing = own && (['density', 'soundSpeed'] as const).find((key) => own[key] === undefined);
    if (missing)
      throw new InputError(`bodies[${k}].material`, `the material of ${quoted(name)} has no "${missing}"`);
  });
}

export function resolveAcoustics(
  project: AcousticProject,
  values: Evaluator,
): AcousticModel & { situation: Situation } {
  const study = resolveStudy(project.study, values, 'acoustics');
  const drawing = resolveAcousticDrawing(project, values);
  checkFluids(project);
  if (study.timing) checkCausal(project, ['density', 'soundSpeed'], 'lossFactor');
  const ductTerm = firstDuctTerm(project.physics);
  if (ductTerm && !study.timing) throw new InputError(ductTerm, 'needs a transient study');
  const situation = acousticSituation(project, drawing);
  const exterior = situation.hasExterior;
  const [{ background = {} }, place] = [project.physics, 'physics.background'];
  const conditions = (project.physics.conditions ?? []).flatMap((input, k) =>
    isDuctFace(input) ? [] : resolveCondition(input, `physics.conditions[${k}]`, values, drawing),
  );
  const isDuct = situation.pulses?.needs === 'finite-difference';
  const duct = isDuct ? resolveDuctTerms(project.physics, values, drawing) : undefined;
  if (!duct) checkObstacles(drawing.bodies, conditions);
  const pointSources = (background.pointSources ?? []).map(({ at, volumeVelocity }, k) => {
    const own = `${place}.pointSources[${k}]`;
    const quantity = project.space === 'planar' ? 'areaVelocity' : 'volumeVelocity';
    const { phasor, signal } = resolveSource(volumeVelocity, `${own}.volumeVelocity`, values, quantity);
    return {
      place: own,
      at: resolvePosition(at, `${own}.at`, values, drawing),
      volumeVelocity: phasor,
      signal,
    };
  });
  const driven = conditions.filter(({ type, value }) => type !== 'impedance' && !isZero(value));
  const excitation = {
    exterior: exterior || !!duct,
    hasPlaneWave: !!background.planeWave,
    otherSource: [...pointSources, ...driven][0]?.place,
  };
  if (!duct) checkExcitation(excitation, ', a point source, or a surface with a velocity or a pressure');
  const outputs = resolveOutputs(project.outputs, (input, place) =>
    resolveWaveOutput(input, place, values, {
      drawing,
      readouts: acoustics.readouts(),
      excitation,
    }),
  );
  return {
    ...drawing,
    ...resolveSettings(project, values),
    ...study,
    physics: {
      type: 'acoustics',
      exterior,
      density: values.positive(background.density ?? AIR.density, `${place}.density`, 'density'),
      soundSpeed: values.positive(background.soundSpeed ?? AIR.soundSpeed, `${place}.soundSpeed`, 'speed'),
      planeWave: background.planeWave && resolvePlaneWave(background.planeWave, values, drawing, 'pressure'),
      pointSources,
      conditions,
      duct,
    },
    outputs,
    situation,
  };
}
