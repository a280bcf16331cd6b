/** From a valid project file to a model of electromagnetic waves, with the checks that need no mesh. */
import { modulus } from '../../algebra/complex';
import { dot, scale, step, unit } from '../../geometry/vec3';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import type { Drawing } from '../../project/model';
import {
  checkUnique,
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
} from '../../project/resolve/model';
import type { ProjectOf } from '../../project/schema/project';
import { suggestion } from '../../project/suggest';
import { checkCausal, checkOutputType, resolveSource, resolveSpatialSignal } from '../pulses/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import { checkObstacles, resolveTensor } from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import type { WaveOutputInput } from '../waves/declaration';
import type { WaveOutput } from '../waves/model';
import { resolveSpatialPhasor } from '../waves/phasors';
import {
  checkCrossSection,
  checkExcitation,
  resolveDirections,
  resolvePlaneWave,
  resolvePosition,
  resolveStudy,
  resolveWaveOutput,
} from '../waves/resolve';
import {
  electromagnetics,
  type ConditionInput,
  type MaterialInput,
  type OutputInput,
  type PhysicsInput,
} from './declaration';
import type { Condition, ElectromagneticModel, Property, Substance } from './model';

export type ElectromagneticProject = ProjectOf<
  MaterialInput,
  PhysicsInput,
  OutputInput | WaveOutputInput | FieldOutputInput
>;

/** Typed directions have few digits. */
const MOST_SKEW = 1e-3;

function resolveProperty(
  input: MaterialInput['permittivity'] = 1,
  place: string,
  values: Evaluator,
): Property {
  if (!Array.isArray(input)) return resolveSpatialPhasor(input, place, values);
  if (values.space !== '3d') throw new InputError(place, 'a tensor is available for waves only in 3D');
  return resolveTensor(input, place, values) as Property;
}

export function resolveElectromagneticDrawing(
  project: ElectromagneticProject,
  values: Evaluator,
): Drawing<Substance> {
  return resolveDrawing(project, values, (input: MaterialInput, place) => ({
    permittivity: resolveProperty(input.permittivity, `${place}.permittivity`, values),
    permeability: resolveProperty(input.permeability, `${place}.permeability`, values),
    lossTangent: values.spatial(input.lossTangent ?? 0, `${place}.lossTangent`),
    conductivity: values.spatial(input.conductivity ?? 0, `${place}.conductivity`, 'conductivity'),
  }));
}

/** The place of the first thing that only discontinuous elements can have. */
function firstVolumeTerm({ initial, currentDensity }: PhysicsInput): string | undefined {
  return currentDensity ? 'physics.currentDensity' : initial && 'physics.initial';
}

function resolveVolumeTerms(physics: PhysicsInput, values: Evaluator) {
  const place = firstVolumeTerm(physics);
  if (!place) return {};
  if (values.frequency !== undefined) throw new InputError(place, 'needs a transient study');
  if (values.space !== '3d') throw new InputError(place, 'is available only in 3D');
  const [electricField, magneticField] = (['electricField', 'magneticField'] as const).map((field) => {
    const parts = physics.initial?.[field]?.map((formula, axis) =>
      values.spatial(formula, `physics.initial.${field}[${axis}]`, field),
    );
    return parts?.some(({ constant }) => constant !== 0) ? parts : undefined;
  });
  const current = physics.currentDensity?.map((formula, axis) =>
    formula === 0
      ? undefined
      : resolveSpatialSignal(formula, `physics.currentDensity[${axis}]`, values, 'currentDensity'),
  );
  return {
    initial: electricField || magneticField ? { electricField, magneticField } : undefined,
    currentDensity: current?.some(Boolean) ? current : undefined,
  };
}

function pulsesOf(physics: PhysicsInput, { space }: Drawing): Situation['pulses'] {
  if (physics.conditions?.some(({ type }) => type === 'powerLaw'))
    return { needs: 'power-law', cause: 'a power law' };
  const cause = firstVolumeTerm(physics);
  return cause && space === '3d' ? { needs: 'dg', cause } : {};
}

/** A perfect conductor takes all of a body that it names, whatever its material. */
export function electromagneticSituation(
  { physics, study }: ElectromagneticProject,
  drawing: Drawing<Substance>,
): Situation {
  const metal = (physics.conditions ?? []).flatMap(({ type, on }) => (type === 'perfectConductor' ? on : []));
  const pulses = study?.type === 'transient' ? pulsesOf(physics, drawing) : undefined;
  const situation = situationOf(drawing, { hasExterior: true, hasOuterSource: false }, (body) => {
    if (body && (body.material === undefined || metal.includes(body.name))) return undefined;
    const properties = typeof body?.material === 'object' ? Object.values(body.material) : [];
    return {
      needsCells: properties.some(({ constant }) => constant === undefined),
      prefersCells: pulses?.needs === 'dg',
      needsSimplices: properties.some(Array.isArray) ? 'it is anisotropic' : undefined,
    };
  });
  return {
    ...situation,
    waves: drawing.space === '3d' ? 'maxwell' : 'scalar',
    pulses,
  };
}

function resolvePowerLaw(input: ConditionInput & { type: 'powerLaw' }, place: string, values: Evaluator) {
  if (values.frequency !== undefined)
    throw new InputError(place, 'a power law is not linear, so it needs a transient study');
  if (values.space !== '3d') throw new InputError(place, 'a power law is available only in 3D');
  const exponent = values.positive(input.exponent, `${place}.exponent`);
  if (exponent > 1) throw new InputError(`${place}.exponent`, `must be at most 1, but is ${exponent}`);
  return {
    type: input.type,
    exponent,
    referenceField: values.positive(input.referenceField, `${place}.referenceField`, 'electricField'),
    impedance:
      input.impedance === undefined
        ? undefined
        : values.positive(input.impedance, `${place}.impedance`, 'impedance'),
  };
}

function resolveCondition(
  input: ConditionInput,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
): Condition {
  const common = { place, on: resolveSelection(input.on, `${place}.on`, bodies) };
  if (input.type === 'perfectConductor') return { ...common, type: input.type };
  if (input.type === 'impedance')
    return {
      ...common,
      type: input.type,
      value: resolveSpatialPhasor(input.value, `${place}.value`, values, 'impedance'),
    };
  if (input.type === 'powerLaw') return { ...common, ...resolvePowerLaw(input, place, values) };
  if (values.space !== '3d') throw new InputError(place, 'a voltage gap is available only in 3D');
  const { phasor: voltage, signal } = resolveSource(input.voltage, `${place}.voltage`, values, 'voltage');
  if (!modulus(voltage))
    throw new InputError(`${place}.voltage`, 'must not be zero; a shorted gap is a perfect conductor');
  const direction = unit(values.direction(input.direction, `${place}.direction`));
  return { ...common, type: input.type, name: input.name, direction, voltage, signal };
}

function resolveSources({ background = {} }: PhysicsInput, values: Evaluator, drawing: Drawing) {
  const dipoles = (background.dipoles ?? []).map(({ at, direction, moment }, k) => {
    const place = `physics.background.dipoles[${k}]`;
    if (values.space !== '3d') throw new InputError(place, 'a dipole is available only in 3D');
    const { phasor, signal } = resolveSource(moment, `${place}.moment`, values, 'currentMoment');
    return {
      place,
      at: resolvePosition(at, `${place}.at`, values, drawing),
      direction: unit(values.direction(direction, `${place}.direction`)),
      moment: phasor,
      signal,
    };
  });
  if (!background.planeWave) return { dipoles };
  const wave = resolvePlaneWave(background.planeWave, values, drawing, 'electricField');
  const place = 'physics.background.planeWave.polarization';
  const typed = unit(values.direction(background.planeWave.polarization, place, 'number', 3));
  const skew = dot(typed, wave.direction);
  if (Math.abs(skew) > MOST_SKEW)
    throw new InputError(place, 'must be at right angles to the direction of travel');
  return { dipoles, planeWave: { ...wave, polarization: unit(step(typed, -skew, wave.direction)) } };
}

function portOf(name: string | undefined, place: string, gaps: readonly { name?: string }[]): number {
  if (!gaps.length) throw new InputError(place, 'needs a condition of the type "voltageGap"');
  const names = gaps.flatMap((gap) => gap.name ?? []);
  if (name === undefined && gaps.length === 1) return 0;
  if (name === undefined)
    throw new InputError(
      `${place}.port`,
      'is missing: there are several voltage gaps, so name them, and choose one',
    );
  const port = gaps.findIndex((gap) => gap.name === name);
  if (port >= 0) return port;
  throw new InputError(`${place}.port`, `there is no voltage gap ${quoted(name)}.${suggestion(name, names)}`);
}

export function resolveElectromagnetics(
  project: ElectromagneticProject,
  values: Evaluator,
): ElectromagneticModel & { situation: Situation } {
  const study = resolveStudy(project.study, values, 'electromagnetics');
  if (study.timing) checkCausal(project, ['permittivity', 'permeability'], 'lossTangent');
  if (project.space === 'axisymmetric')
    throw new InputError(
      'space',
      'electromagnetic waves are solved in 3D and in the plane, but not as axisymmetric',
    );
  const drawing = resolveElectromagneticDrawing(project, values);
  const conditions = (project.physics.conditions ?? []).map((input, k) =>
    resolveCondition(input, `physics.conditions[${k}]`, values, drawing),
  );
  checkObstacles(drawing.bodies, conditions);
  const gaps = conditions.filter((condition) => condition.type === 'voltageGap');
  checkUnique(gaps.flatMap(({ name, place }) => (name === undefined ? [] : { name, place })));
  const { dipoles, planeWave } = resolveSources(project.physics, values, drawing);
  const { initial, currentDensity } = resolveVolumeTerms(project.physics, values);
  const inCells = initial || currentDensity ? firstVolumeTerm(project.physics) : undefined;
  if (inCells && conditions.some(({ type }) => type === 'powerLaw'))
    throw new InputError(inCells, 'does not go with a power law');
  const excitation = {
    exterior: true,
    hasPlaneWave: !!planeWave,
    otherSource: [...dipoles, ...gaps][0]?.place ?? inCells,
  };
  const others = study.timing
    ? ', a dipole, a voltage gap, a current density or initial fields'
    : ', a dipole or a voltage gap';
  checkExcitation(excitation, project.space === '3d' ? others : '');
  const outputs = resolveOutputs(project.outputs, (input, place): WaveOutput => {
    const request = resolveOutputRequest(input, place, values);
    checkOutputType(input, place, values, electromagnetics.readouts());
    if (input.type === 'inputImpedance')
      return { ...request, type: input.type, port: portOf(input.port, place, gaps) };
    if (input.type === 's11')
      return {
        ...request,
        type: input.type,
        port: portOf(input.port, place, gaps),
        referenceImpedance: values.positive(
          input.referenceImpedance ?? 50,
          `${place}.referenceImpedance`,
          'impedance',
        ),
      };
    if (input.type !== 'radarCrossSection')
      return resolveWaveOutput(input, place, values, {
        drawing,
        readouts: electromagnetics.readouts(),
        excitation,
      });
    checkCrossSection(place, excitation);
    const directions = input.directions
      ? resolveDirections(input.directions, `${place}.directions`, values, drawing)
      : [scale(planeWave!.direction, -1)];
    return { ...request, type: input.type, directions };
  });
  const { permittivity = 1, permeability = 1 } = project.physics.background ?? {};
  return {
    ...drawing,
    ...resolveSettings(project, values),
    ...study,
    physics: {
      type: 'electromagnetics',
      exterior: true,
      permittivity: values.positive(permittivity, 'physics.background.permittivity'),
      permeability: values.positive(permeability, 'physics.background.permeability'),
      planeWave,
      dipoles,
      conditions,
      initial,
      currentDensity,
    },
    outputs,
    situation: electromagneticSituation(project, drawing),
  };
}
