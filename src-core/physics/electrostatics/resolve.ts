/** From a valid project file to an electrostatic model, with the checks that need no mesh. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import type { Body, Drawing, Selection } from '../../project/model';
import {
  checkUnique,
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
  selectionText,
} from '../../project/resolve/model';
import { cosineBetween } from '../../project/resolve/planes';
import type { ProjectOf } from '../../project/schema/project';
import type { FieldOutputInput } from '../scalar/declaration';
import {
  checkObstacles,
  needsOf,
  resolveDensity,
  resolveFieldOutput,
  resolveTensor,
  selectBodies,
} from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import {
  electrostatics,
  type ConductorInput,
  type MaterialInput,
  type OutputInput,
  type PhysicsInput,
} from './declaration';
import type { Conductor, Dielectric, ElectrostaticModel, ElectrostaticOutput, Electrostatics } from './model';

export type ElectrostaticProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput | FieldOutputInput>;

function resolveDielectric(input: MaterialInput, place: string, values: Evaluator): Dielectric {
  return {
    chargeDensity: resolveDensity(input.chargeDensity, `${place}.chargeDensity`, values, 'chargeDensity'),
    permittivity: resolveTensor(input.permittivity, `${place}.permittivity`, values),
  };
}

const backgroundCharge = ({ background }: PhysicsInput, values: Evaluator) =>
  resolveDensity(background?.chargeDensity, 'physics.background.chargeDensity', values, 'chargeDensity');

function resolveConductor(
  input: ConductorInput,
  place: string,
  values: Evaluator,
  bodies: readonly Body[],
): Conductor {
  const on = resolveSelection(input.on, `${place}.on`, bodies);
  const net = { name: input.name ?? on.map(selectionText).join('+'), place, on };
  if (input.voltage !== undefined && input.charge === undefined) {
    return { ...net, voltage: values.number(input.voltage, `${place}.voltage`, 'voltage') };
  }
  if (input.charge !== undefined && input.voltage === undefined) {
    return {
      ...net,
      charge: values.number(
        input.charge,
        `${place}.charge`,
        values.space === 'planar' ? 'lineCharge' : 'charge',
      ),
    };
  }
  throw new InputError(place, 'a conductor needs either "voltage" or "charge"');
}

function resolvePhysics(input: PhysicsInput, values: Evaluator, drawing: Drawing): Electrostatics {
  const conductors = (input.conditions ?? []).map((condition, k) =>
    resolveConductor(condition, `physics.conditions[${k}]`, values, drawing.bodies),
  );
  const taken = new Map<string, Conductor>();
  for (const conductor of conductors) {
    for (const selection of conductor.on) {
      const other = taken.get(selectionText(selection)) ?? conductor;
      if (other !== conductor)
        throw new InputError(
          selection.place,
          `${quoted(selectionText(selection))} already has a condition, ${other.place}`,
        );
      taken.set(selectionText(selection), conductor);
    }
  }
  checkUnique(conductors);
  checkObstacles(drawing.bodies, conductors);
  const { permittivity = 1, field } = input.background ?? {};
  const background = {
    permittivity: values.positive(permittivity, 'physics.background.permittivity'),
    field: field ? values.vector(field, 'physics.background.field', 'electricField') : ([0, 0, 0] as const),
    chargeDensity: backgroundCharge(input, values),
  };
  return { type: 'electrostatics', conductors, background, exterior: input.exterior ?? true };
}

function checkSurroundings({ exterior, background }: Electrostatics, drawing: Drawing): void {
  const strength = Math.hypot(...background.field);
  const { chargeDensity } = background;
  if (drawing.space === 'axisymmetric' && background.field[0])
    throw new InputError('physics.background.field', 'must be along z in an axisymmetric model');
  if (chargeDensity && !drawing.artificialBoundary)
    throw new InputError(
      chargeDensity.place,
      'needs an artificial boundary, within which the background has cells',
    );
  if (chargeDensity && (drawing.groundPlane || drawing.symmetryPlanes.length))
    throw new InputError(
      chargeDensity.place,
      'cannot go with a ground plane or symmetry planes; give the charge to a body',
    );
  if (!exterior) {
    const needsOutside = strength ? 'physics.background.field' : drawing.groundPlane && 'physics.groundPlane';
    if (needsOutside) throw new InputError(needsOutside, 'needs the exterior, but "exterior" is false');
    const usesBackground =
      drawing.artificialBoundary || drawing.bodies.some((body) => body.material === 'background');
    if (background.permittivity !== 1 && !usesBackground) {
      throw new InputError(
        'physics.background.permittivity',
        'has no effect: "exterior" is false, and no body is of the background',
      );
    }
  }
  const normal = drawing.groundPlane?.normal;
  if (normal && strength) {
    const along = Math.abs(normal.reduce((sum, component, k) => sum + component * background.field[k], 0));
    if (along < (1 - 1e-12) * strength * Math.hypot(...normal)) {
      throw new InputError(
        'physics.background.field',
        'must be perpendicular to the ground plane, which is at 0 V',
      );
    }
  }
  for (const plane of strength ? drawing.symmetryPlanes : []) {
    const cosine = Math.abs(cosineBetween(plane.normal, background.field));
    if (plane.sign > 0 ? cosine > 1e-9 : cosine < 1 - 1e-12) {
      const rule = plane.sign > 0 ? 'parallel to the even' : 'perpendicular to the odd';
      throw new InputError('physics.background.field', `must be ${rule} plane ${plane.place}`);
    }
  }
}

function resolveOutput(
  input: OutputInput | FieldOutputInput,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
  physics: Electrostatics,
): ElectrostaticOutput {
  const request = resolveOutputRequest(input, place, values);
  /** Outputs may also name a net, or the background. */
  const select = (on: string | string[], allowed?: string): Selection[] =>
    [on].flat().flatMap((text) => {
      if (text === allowed) return [{ place: `${place}.on`, body: text }];
      const net = bodies.some((body) => body.name === text)
        ? undefined
        : physics.conductors.find(({ name }) => name === text);
      return (
        net?.on.map((selection) => ({ ...selection, place: `${place}.on` })) ??
        resolveSelection(text, `${place}.on`, bodies)
      );
    });
  switch (input.type) {
    case 'capacitanceMatrix':
      if (!physics.conductors.length) throw new InputError(place, 'a capacitance matrix needs a conductor');
      return { ...request, type: input.type };
    case 'energy':
      if (Math.hypot(...physics.background.field))
        throw new InputError(place, 'the energy of an applied field in unbounded space is infinite');
      if (physics.exterior && physics.background.chargeDensity)
        throw new InputError(
          place,
          'the energy of charge in the unbounded background is not available; give the charge to a body',
        );
      return { ...request, type: input.type };
    case 'charge':
      return { ...request, type: input.type, on: select(input.on) };
    case 'force':
      return {
        ...request,
        type: input.type,
        on: selectBodies(select(input.on), 'a force acts on whole bodies'),
      };
    case 'maximum':
    case 'probe':
      return resolveFieldOutput(input, place, values, {
        bodies,
        readouts: electrostatics.readouts(),
        select: (on) => select(on, 'background'),
      });
  }
}

export function resolveElectrostaticDrawing(
  project: ElectrostaticProject,
  values: Evaluator,
): Drawing<Dielectric> {
  return resolveDrawing(project, values, (input: MaterialInput, place) =>
    resolveDielectric(input, place, values),
  );
}

/** Boundary elements take a uniform charge through a bowl, which has no mirror images. */
export function electrostaticSituation(
  { physics }: ElectrostaticProject,
  drawing: Drawing<Dielectric>,
  values: Evaluator,
): Situation {
  const [around, conductors] = [
    backgroundCharge(physics, values),
    (physics.conditions ?? []).flatMap(({ on }) => on),
  ];
  return situationOf(drawing, { hasExterior: physics.exterior ?? true, hasOuterSource: !!around }, (body) => {
    if (!body || (body.material === 'background' && !conductors.includes(body.name)))
      return needsOf(undefined, around);
    if (typeof body.material !== 'object' || conductors.includes(body.name)) return undefined;
    const needs = needsOf(body.material.permittivity, body.material.chargeDensity);
    return {
      ...needs,
      needsCells: needs.needsCells || (needs.prefersCells && drawing.symmetryPlanes.length > 0),
    };
  });
}

export function resolveElectrostatics(
  project: ElectrostaticProject,
  values: Evaluator,
): ElectrostaticModel & { situation: Situation } {
  const drawing = resolveElectrostaticDrawing(project, values);
  const physics = resolvePhysics(project.physics, values, drawing);
  checkSurroundings(physics, drawing);
  const outputs = resolveOutputs(project.outputs, (output, place) =>
    resolveOutput(output, place, values, drawing, physics),
  );
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics,
    outputs,
    situation: electrostaticSituation(project, drawing, values),
  };
}
