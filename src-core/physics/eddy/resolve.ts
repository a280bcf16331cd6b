/** From a valid project file to a model of eddy currents, with the checks that need no mesh. */
import { largest, sum } from '../../algebra/collections';
import { modulus, over } from '../../algebra/complex';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import { formatShort } from '../../project/format-number';
import type { Body, Drawing } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSettings,
} from '../../project/resolve/model';
import { resolveTiming } from '../../project/resolve/time';
import type { ProjectOf } from '../../project/schema/project';
import { SURVEY } from '../magnetostatics/curve';
import { bodiesOrCoils, resolveCurve, resolveForce } from '../magnetostatics/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import {
  constantOf,
  resolveDensity,
  resolveFieldOutput,
  resolveTensor,
  selectParts,
} from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import { cancel, resolveSources, type Setting } from './circuits';
import { eddyCurrents, type MaterialInput, type OutputInput, type PhysicsInput } from './declaration';
import type { EddyCurrents, EddyModel, EddyOutput, Metal } from './model';

export type EddyProject = ProjectOf<
  MaterialInput & { remanence?: unknown },
  PhysicsInput,
  OutputInput | FieldOutputInput
>;

function resolveMetal(
  { conductivity, permeability, bh }: MaterialInput,
  place: string,
  values: Evaluator,
): Metal {
  if (bh !== undefined && permeability !== undefined)
    throw new InputError(`${place}.bh`, 'cannot go with a permeability; give one of them');
  const σ = resolveDensity(conductivity, `${place}.conductivity`, values, 'conductivity');
  if (σ?.constant !== undefined) values.positive(σ.constant, σ.place);
  const [curve, μ] = [
    resolveCurve(bh, `${place}.bh`, values),
    constantOf(resolveTensor(permeability, `${place}.permeability`, values)),
  ];
  if (μ === undefined)
    throw new InputError(
      `${place}.permeability`,
      'must be one number for eddy currents: no tensor, and the same everywhere',
    );
  const steepest = curve && largest(SURVEY.slice(1).map((H) => curve.at(H)[0] / (VACUUM_PERMEABILITY * H)));
  return { conductivity: σ, permeability: steepest ?? μ, curve };
}

/** Nothing for one that is like air. */
export function metalOf({ material }: Body<Metal>): Metal | undefined {
  if (typeof material !== 'object') return undefined;
  return material.conductivity || material.curve || material.permeability !== 1 ? material : undefined;
}

/** A body's material as it is written, and where. */
function inputOf({ bodies, materials }: EddyProject, index: number) {
  const { material } = bodies[index];
  return typeof material === 'string'
    ? { input: materials?.[material], place: `materials.${material}` }
    : { input: material, place: `bodies[${index}].material` };
}

function checkMaterials(project: EddyProject, { drawing, timing }: Setting): void {
  drawing.bodies.forEach((body, index) => {
    const [{ input, place }, metal] = [inputOf(project, index), metalOf(body)];
    if (input?.remanence)
      throw new InputError(
        `${place}.remanence`,
        'eddy currents start from no field, and so cannot have a permanent magnet',
      );
    if (!metal?.curve || timing) return;
    const initial = metal.curve.at(0)[1] / VACUUM_PERMEABILITY;
    throw new InputError(
      `${place}.bh`,
      `a frequency study is linear, and cannot follow a B-H curve. Use a transient study, or give a "permeability" in its place: this curve has ${formatShort(initial, 3)} in weak fields, and at most ${formatShort(metal.permeability, 3)}.`,
    );
  });
}

/** In the plane, a net current has a field that falls as 1/r, and so an infinite inductance. */
function checkCircuits(
  type: string,
  place: string,
  { drawing, timing }: Setting,
  { circuits, applied }: EddyCurrents,
): void {
  if (!circuits.length) throw new InputError(place, 'needs a coil');
  if (type !== 'voltage' && timing)
    throw new InputError(place, 'needs a frequency study; in time, ask for the "voltage"');
  const idle = circuits.find(({ current }) => !modulus(current.phasor));
  if (type !== 'voltage' && idle)
    throw new InputError(place, `${quoted(idle.name)} has no current to divide by; ask for the "voltage"`);
  if (drawing.space !== 'planar') return;
  const turns = circuits.map(({ coils }) => sum(coils.map((coil) => coil.turns)));
  const isBalanced = cancel(
    circuits.map(({ current }, k) => [turns[k], current]),
    timing,
  );
  if (isBalanced && !(applied.length && turns.some(Boolean))) return;
  const areInPhase = () =>
    circuits.every(({ current }) => {
      const [re, im] = over(current.phasor, circuits[0].current.phasor);
      return Math.abs(im) <= 1e-9 * Math.abs(re);
    });
  if (type === 'resistance' && !applied.length && areInPhase()) return;
  throw new InputError(
    place,
    `has no value in the plane while a current does not return. Add the return conductors, as coils of the same name with the opposite current${timing || type === 'resistance' ? '' : ', or ask for the "resistance"'}.`,
  );
}

function resolveOutput(
  input: OutputInput | FieldOutputInput,
  place: string,
  setting: Setting,
  physics: EddyCurrents,
): EddyOutput {
  const [{ values, drawing }, { circuits }] = [setting, physics];
  const { bodies, space } = drawing;
  if (input.type === 'maximum' || input.type === 'probe')
    return resolveFieldOutput(input, place, values, {
      bodies,
      readouts: eddyCurrents.readouts(),
      select: (on) => selectParts(on, `${place}.on`, bodies),
    });
  const request = resolveOutputRequest(input, place, values);
  if (input.type === 'force' || input.type === 'torque')
    return { ...request, ...resolveForce(input, place, values, { bodies, space, circuits }) };
  if (input.type === 'loss') {
    const conductors = bodies.filter((body) => metalOf(body)?.conductivity).map(({ name }) => name);
    if (!conductors.length) throw new InputError(place, 'needs a body with a conductivity');
    const on = bodiesOrCoils(
      input.on ?? conductors,
      `${place}.on`,
      { bodies, circuits },
      'a loss is that of whole bodies',
    );
    const insulator = on.find(({ body }) => !conductors.includes(body));
    if (insulator)
      throw new InputError(insulator.place, `${quoted(insulator.body)} has no conductivity, and so no loss`);
    return { ...request, type: input.type, on };
  }
  checkCircuits(input.type, place, setting, physics);
  return { ...request, type: input.type };
}

export function resolveEddyDrawing(project: EddyProject, values: Evaluator): Drawing<Metal> {
  return resolveDrawing(project, values, (input: MaterialInput, place) => resolveMetal(input, place, values));
}

/** Stranded coils and pockets of air are not meshed. */
export function eddySituation({ physics, study }: EddyProject, drawing: Drawing<Metal>): Situation {
  const conditions = physics.conditions ?? [];
  const stranded = conditions.flatMap(({ on, solid }) => (solid ? [] : on));
  const situation = situationOf(drawing, { hasExterior: true, hasOuterSource: false }, (body) =>
    !body || (metalOf(body) && !stranded.includes(body.name))
      ? { needsCells: true, prefersCells: true }
      : undefined,
  );
  const eddy = {
    isTransient: study?.type === 'transient',
    isPlain: drawing.bodies.every((body) => (metalOf(body)?.permeability ?? 1) === 1),
    hasSolidCoil: conditions.some(({ solid }) => solid),
  };
  return { ...situation, eddy };
}

export function resolveEddyCurrents(
  project: EddyProject,
  values: Evaluator,
): EddyModel & { situation: Situation } {
  const { study } = project;
  if (!study || study.type === 'static')
    throw new InputError('study', 'eddy currents need a study of the type "frequency" or "transient"');
  const drawing = resolveEddyDrawing(project, values);
  const setting = {
    values,
    drawing,
    timing: study.type === 'transient' ? resolveTiming(study, values) : undefined,
  };
  checkMaterials(project, setting);
  const [physics, situation] = [resolveSources(project.physics, setting), eddySituation(project, drawing)];
  if (!situation.zones.some(({ body }) => body !== undefined))
    throw new InputError(
      'bodies',
      'nothing can carry eddy currents: give a body a conductivity, or use magnetostatics',
    );
  const outputs = resolveOutputs(project.outputs, (output, place) =>
    resolveOutput(output, place, setting, physics),
  );
  const { frequency } = values;
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics,
    outputs,
    frequency,
    timing: setting.timing,
    situation,
  };
}
