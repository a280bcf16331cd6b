/** From a valid project file to a magnetostatic model, with the checks that need no mesh. */
import { sum } from '../../algebra/collections';
import { InputError, quoted } from '../../project/errors';
import { type Evaluator, type Formula } from '../../project/expressions/evaluator';
import { formatShort } from '../../project/format-number';
import { isOneOf } from '../../project/method';
import { type Body, type Drawing, type Selection, type Shape, type Vec3 } from '../../project/model';
import {
  resolveDrawing,
  resolveOutputRequest,
  resolveOutputs,
  resolveSelection,
  resolveSettings,
} from '../../project/resolve/model';
import type { ProjectOf } from '../../project/schema/project';
import type { FieldOutputInput } from '../scalar/declaration';
import {
  constantOf,
  needsOf,
  resolveFieldOutput,
  resolveTensor,
  selectBodies,
  selectParts,
} from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import { resolveCircuits } from './circuits';
import { curveOfFormula, curveOfTable, type Curve } from './curve';
import { magnetostatics, type MaterialInput, type OutputInput, type PhysicsInput } from './declaration';
import type { Circuit, Magnetic, MagneticModel, MagneticOutput, Magnetostatics } from './model';

export type MagneticProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput | FieldOutputInput>;

export function resolveCurve(bh: MaterialInput['bh'], place: string, values: Evaluator): Curve | undefined {
  if (bh === undefined) return undefined;
  return Array.isArray(bh)
    ? curveOfTable(bh, place)
    : curveOfFormula(values.functionOf('H', bh, place, 'fluxDensity'), place);
}

function resolveMagnetic(
  { permeability, bh, remanence }: MaterialInput,
  place: string,
  values: Evaluator,
): Magnetic {
  if (bh !== undefined && (permeability !== undefined || remanence))
    throw new InputError(
      `${place}.bh`,
      `cannot go with a ${remanence ? 'remanence; a magnet has a recoil permeability' : 'permeability; give one of them'}`,
    );
  if (remanence && remanence.length !== values.dimension)
    throw new InputError(
      `${place}.remanence`,
      `needs ${values.dimension} numbers, but has ${remanence.length}`,
    );
  const components = remanence?.map((own, k) =>
    values.spatial(own, `${place}.remanence[${k}]`, 'fluxDensity'),
  );
  return {
    permeability: resolveTensor(permeability, `${place}.permeability`, values),
    curve: resolveCurve(bh, `${place}.bh`, values),
    remanence: components?.some(({ constant }) => constant !== 0) ? components : undefined,
  };
}

export function isLikeAir(material: Body<Magnetic>['material']): boolean {
  return (
    typeof material !== 'object' ||
    (constantOf(material.permeability) === 1 && !material.curve && !material.remanence)
  );
}

/** Round an axis, only a remanence along it is the same everywhere. */
export function isUniform({ remanence = [] }: Magnetic, { transform }: Body, { space }: Drawing): boolean {
  const isAskew =
    space === 'axisymmetric' &&
    (remanence[0]?.constant !== 0 || (transform?.rotate?.degrees ?? 0) % 180 !== 0);
  return !remanence.length || (!isAskew && remanence.every(({ constant }) => constant !== undefined));
}

function circuitsOf(
  { conditions = [] }: PhysicsInput,
  values: Evaluator,
  { bodies }: Drawing<Magnetic>,
): Circuit[] {
  return resolveCircuits(conditions, values, bodies, {
    currentOf: ({ current }, place) => values.number(current, place, 'current'),
    signBetween: (first, second) =>
      [1, -1].find((sign) => Math.abs(first - sign * second) <= 1e-12 * Math.abs(first)),
    coilOf(_input, body, _turns, { on }) {
      if (isLikeAir(bodies[body].material)) return {};
      throw new InputError(
        on,
        `${quoted(bodies[body].name)} has a magnetic material, which a coil cannot have`,
      );
    },
  });
}

/** In the plane, a net current has a field that falls as 1/r, and so an infinite energy. */
function checkReturn(terms: number[], place: string, what: string): void {
  if (Math.abs(sum(terms)) > 1e-9 * sum(terms.map(Math.abs)))
    throw new InputError(
      place,
      `is infinite in the plane, since ${what} sum to ${formatShort(sum(terms))}, not to zero. Add the return conductors, as coils of the same name with the opposite current.`,
    );
}

/** A coil's name stands for its bodies. `rule` says why a face is refused. */
export function bodiesOrCoils(
  on: string | string[],
  place: string,
  { bodies, circuits }: { bodies: readonly Body[]; circuits: readonly Pick<Circuit, 'name' | 'coils'>[] },
  rule: string,
): Selection[] {
  const named = [on].flat().flatMap((text) => {
    const circuit = bodies.some(({ name }) => name === text)
      ? undefined
      : circuits.find(({ name }) => name === text);
    return circuit?.coils.map(({ body }) => bodies[body].name) ?? [text];
  });
  return selectBodies(resolveSelection(named.length > 1 ? named : named[0], place, bodies), rule);
}

/** A force or a torque, on bodies or coils. */
export function resolveForce(
  { type, on, about }: { type: 'force' | 'torque'; on: string | string[]; about?: Formula[] },
  place: string,
  values: Evaluator,
  parts: Parameters<typeof bodiesOrCoils>[2] & Pick<Drawing, 'space'>,
): { type: 'force' | 'torque'; on: Selection[]; about: Vec3 } {
  if (type === 'torque' && parts.space === 'axisymmetric')
    throw new InputError(place, 'an axisymmetric model has no torque');
  return {
    type,
    on: bodiesOrCoils(on, `${place}.on`, parts, `a ${type} acts on whole bodies`),
    about: about ? values.vector(about, `${place}.about`, 'length') : [0, 0, 0],
  };
}

function resolveOutput(
  input: OutputInput | FieldOutputInput,
  place: string,
  values: Evaluator,
  { bodies, space }: Drawing,
  { circuits, applied }: Magnetostatics,
): MagneticOutput {
  if (input.type === 'maximum' || input.type === 'probe')
    return resolveFieldOutput(input, place, values, {
      bodies,
      readouts: magnetostatics.readouts(space),
      select: (on) => selectParts(on, `${place}.on`, bodies),
    });
  const request = resolveOutputRequest(input, place, values);
  if (input.type === 'force' || input.type === 'torque')
    return { ...request, ...resolveForce(input, place, values, { bodies, space, circuits }) };
  if (input.type === 'energy' || input.type === 'coenergy') {
    if (Math.hypot(...applied))
      throw new InputError(
        place,
        'the energy of an applied field in unbounded space is infinite. Delete this output; a probe, a maximum or a force can take its place.',
      );
    if (space === 'planar')
      checkReturn(
        circuits.flatMap(({ current, coils }) => coils.map(({ turns }) => turns * current)),
        place,
        'the ampere-turns',
      );
    return { ...request, type: input.type };
  }
  if (!circuits.length) throw new InputError(place, 'needs a coil');
  for (const { name, coils } of space === 'planar' ? circuits : [])
    checkReturn(
      coils.map(({ turns }) => turns),
      place,
      `the turns of ${quoted(name)}`,
    );
  return input.type === 'fluxLinkage'
    ? { ...request, type: input.type }
    : { ...request, type: input.type, isIncremental: input.kind === 'incremental' };
}

export function resolveMagneticDrawing(project: MagneticProject, values: Evaluator): Drawing<Magnetic> {
  return resolveDrawing(project, values, (input: MaterialInput, place) =>
    resolveMagnetic(input, place, values),
  );
}

/** A permeability from which a core that links a coil converges much sooner with cells, which can be cut. */
const STRONG = 5;

function mayHaveHole(shape: Shape): boolean {
  if (shape.type === 'cylinder') return !!shape.innerRadius;
  if (shape.type === 'sketch') return shape.paths.length > 1;
  if (shape.type === 'extrude') return mayHaveHole(shape.profile);
  return !isOneOf(shape.type, 'sphere', 'ellipsoid', 'box', 'circle', 'ellipse', 'rectangle', 'polygon');
}

/** Round an axis, cells cost little, and a later body may have hollowed it out. */
const mayLinkCoil = ({ shape }: Body, { space }: Drawing): boolean =>
  space === 'axisymmetric' || (space === '3d' && mayHaveHole(shape));

/** Coils are regions with a source in the plane, and are not meshed elsewhere. */
export function magneticSituation({ physics }: MagneticProject, drawing: Drawing<Magnetic>): Situation {
  const coils = (physics.conditions ?? []).flatMap(({ on }) => on);
  return situationOf(drawing, { hasExterior: true, hasOuterSource: false }, (body) => {
    const { material = undefined } = body ?? { material: 'background' as const };
    if (body && coils.includes(body.name))
      return drawing.space === 'planar' ? { needsCells: false, prefersCells: true } : undefined;
    if (typeof material !== 'object') return material && needsOf(undefined, undefined);
    const varies = !isUniform(material, body!, drawing);
    return {
      needsCells: needsOf(material.permeability, undefined).needsCells || !!material.curve || varies,
      prefersCells:
        coils.length > 0 && (constantOf(material.permeability) ?? 0) > STRONG && mayLinkCoil(body!, drawing),
      needsSimplices: needsOf(material.permeability, undefined).needsSimplices,
      needsFem: varies ? 'its remanence varies' : undefined,
      law: material.curve && 'gradient',
    };
  });
}

export function resolveMagnetostatics(
  project: MagneticProject,
  values: Evaluator,
): MagneticModel & { situation: Situation } {
  const drawing = resolveMagneticDrawing(project, values);
  const [field, place] = [project.physics.background?.fluxDensity, 'physics.background.fluxDensity'];
  const physics: Magnetostatics = {
    type: 'magnetostatics',
    circuits: circuitsOf(project.physics, values, drawing),
    applied: field ? values.vector(field, place, 'fluxDensity') : [0, 0, 0],
    exterior: true,
  };
  if (drawing.space === 'axisymmetric' && physics.applied[0])
    throw new InputError(place, 'must be along z in an axisymmetric model');
  const outputs = resolveOutputs(project.outputs, (output, place) =>
    resolveOutput(output, place, values, drawing, physics),
  );
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics,
    outputs,
    situation: magneticSituation(project, drawing),
  };
}
