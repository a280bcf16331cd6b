/** From a valid project file to an electrostatic model, with the checks that need no mesh. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import type { Body, Drawing, Selection, SpatialTensor } from '../../project/model';
import {
  checkUnique,
  resolveDrawing,
  resolveOutputRequest,
  resolveSelection,
  resolveSettings,
  selectionText,
} from '../../project/resolve/model';
import { cosineBetween } from '../../project/resolve/planes';
import type { ProjectOf } from '../../project/schema/project';
import { suggestion } from '../../project/suggest';
import type { ConductorInput, MaterialInput, OutputInput, PhysicsInput } from './declaration';
import type { Conductor, Dielectric, ElectrostaticModel, ElectrostaticOutput, Electrostatics } from './model';

function resolvePermittivity(
  input: MaterialInput['permittivity'] = 1,
  place: string,
  values: Evaluator,
): SpatialTensor {
  if (!Array.isArray(input)) {
    const value = values.spatial(input, place);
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
        ? values.spatial(row[j], `${place}[${i}][${j}]`)
        : values.spatial(i === j ? row : 0, `${place}[${i}]`),
    ),
  );
}

function resolveDielectric(input: MaterialInput, place: string, values: Evaluator): Dielectric {
  const density = values.spatial(input.chargeDensity ?? 0, `${place}.chargeDensity`, 'chargeDensity');
  return {
    permittivity: resolvePermittivity(input.permittivity, `${place}.permittivity`, values),
    chargeDensity: density.constant === 0 ? undefined : density,
  };
}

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
  for (const body of drawing.bodies) {
    if (
      body.material === undefined &&
      !conductors.some(({ on }) => on.some((selection) => selection.body === body.name))
    ) {
      throw new InputError(
        body.place,
        `${quoted(body.name)} has no material, and no condition names it. Give it one or the other.`,
      );
    }
  }
  const { permittivity = 1, field } = input.background ?? {};
  const background = {
    permittivity: values.positive(permittivity, 'physics.background.permittivity'),
    field: field ? values.vector(field, 'physics.background.field', 'electricField') : ([0, 0, 0] as const),
  };
  return { type: 'electrostatics', conductors, background, exterior: input.exterior ?? true };
}

function checkSurroundings({ exterior, background }: Electrostatics, drawing: Drawing): void {
  const strength = Math.hypot(...background.field);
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
  input: OutputInput,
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
      return { ...request, type: input.type };
    case 'charge':
      return { ...request, type: input.type, on: select(input.on) };
    case 'force': {
      const on = select(input.on);
      const face = on.find((selection) => selection.face !== undefined);
      if (face)
        throw new InputError(
          face.place,
          `a force acts on whole bodies, but ${quoted(selectionText(face))} is a face`,
        );
      return { ...request, type: input.type, on };
    }
    case 'maximum':
      return {
        ...request,
        type: input.type,
        field: input.field,
        on: input.on === undefined ? undefined : select(input.on, 'background'),
      };
    case 'probe': {
      const { type, field, side, part = 'total' } = input;
      const sides = ['background', ...bodies.map((body) => body.name)];
      if (side !== undefined && !sides.includes(side)) {
        throw new InputError(`${place}.side`, `there is no body ${quoted(side)}.${suggestion(side, sides)}`);
      }
      const points = input.points.map((point, k) => values.vector(point, `${place}.points[${k}]`, 'length'));
      return { ...request, type, field, side, part, points };
    }
  }
}

type ElectrostaticProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput>;

export function resolveElectrostaticDrawing(
  project: ElectrostaticProject,
  values: Evaluator,
): Drawing<Dielectric> {
  return resolveDrawing(project, values, (input: MaterialInput, place) =>
    resolveDielectric(input, place, values),
  );
}

export function resolveElectrostatics(project: ElectrostaticProject, values: Evaluator): ElectrostaticModel {
  const drawing = resolveElectrostaticDrawing(project, values);
  const physics = resolvePhysics(project.physics, values, drawing);
  checkSurroundings(physics, drawing);
  const outputs = (project.outputs ?? []).map((output, k) =>
    resolveOutput(output, `outputs[${k}]`, values, drawing, physics),
  );
  checkUnique(outputs);
  return { ...drawing, ...resolveSettings(project, values), physics, outputs };
}
