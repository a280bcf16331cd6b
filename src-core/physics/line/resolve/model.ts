/** From a valid project file in the line space to its model. */
import { checkLayers, layersOf } from '../../../geometry/intervals';
import { InputError, quoted } from '../../../project/errors';
import type { Evaluator } from '../../../project/expressions/evaluator';
import type { Drawing } from '../../../project/model';
import { resolveDrawing, resolveOutputs, resolveSettings } from '../../../project/resolve/model';
import { suggestion } from '../../../project/suggest';
import { beam } from '../../beam/declaration';
import { beamMedium, positionsOf, resolveBeam } from '../../beam/resolve';
import type { Project } from '../../declarations';
import { electrostatics } from '../../electrostatics/declaration';
import { heat } from '../../heat/declaration';
import { situationOf, type Situation } from '../../scalar/situation';
import { transport } from '../../transport/declaration';
import {
  isNonlinear,
  LINE_CONDITIONS,
  NOT_ON_A_LINE,
  samplesOf,
  type LineModel,
  type LinePhysics,
  type LinePhysicsName,
  type Medium,
} from '../model';
import { conductingBodies, dielectricMedium, resolveLineElectrostatics } from './electrostatics';
import { heatMedium, resolveLineHeat } from './heat';
import { OutputResolver } from './outputs';
import { Places } from './places';
import { inWeakForm, resolveLineTransport, transportMedium } from './transport';
import { refuseKeys } from './values';

type Material = NonNullable<Project['materials']>[string];
type MediumMaker = (input: Material, place: string, values: Evaluator) => Medium;

const MEDIA = {
  transport: transportMedium,
  heat: heatMedium,
  electrostatics: dielectricMedium,
  beam: beamMedium,
} as Record<LinePhysicsName, MediumMaker>;
const DECLARATIONS = { transport, heat, electrostatics, beam };

/** Materials are left as they are typed, so that a model can be drawn before they are complete. */
export function resolveLineDrawing(project: Project, values: Evaluator): Drawing<Material> {
  refuseKeys(project, '', NOT_ON_A_LINE.project);
  refuseKeys(project.physics, 'physics', NOT_ON_A_LINE.physics);
  project.bodies.forEach((body, k) =>
    refuseKeys({ ...body, method: body.method?.interior }, `bodies[${k}]`, NOT_ON_A_LINE.body),
  );
  return resolveDrawing(
    project as Parameters<typeof resolveDrawing<Material, Material>>[0],
    values,
    (input) => input,
  );
}

function placesOf({ radial, physics }: Project, { bodies, lengthUnit }: Drawing): Places {
  const layers = layersOf(bodies);
  checkLayers(layers, bodies, lengthUnit);
  if (radial && physics.type === 'beam') throw new InputError('radial', 'a beam is straight; leave this out');
  if (radial && layers[0].from < 0)
    throw new InputError(
      `${bodies[layers[0].body].place}.shape`,
      `x is the radius of a radial profile, and so must not be negative, but starts at ${layers[0].from}`,
    );
  return new Places(layers, bodies, radial ?? 'plane');
}

/** By body. A conductor needs no material, since it holds no field. */
function materialsOf({ physics, bodies: typed }: Project, { bodies }: Drawing<Material>) {
  const conducting = physics.type === 'electrostatics' ? conductingBodies(physics) : [];
  return bodies.map(({ name, place, material }, k) => {
    if (conducting.includes(name)) return { input: {} as Material, place };
    if (typeof material !== 'object')
      throw new InputError(
        place,
        `${quoted(name)} needs a material of its own, as every body on a line does`,
      );
    const named = typed[k].material;
    return { input: material, place: typeof named === 'string' ? `materials.${named}` : `${place}.material` };
  });
}

function mediaOf(project: Project, drawing: Drawing<Material>, values: Evaluator): Medium[] {
  const known = new Map<Material, Medium>();
  return materialsOf(project, drawing).map(({ input, place }) => {
    refuseKeys(input, place, NOT_ON_A_LINE.material);
    if (project.radial && project.physics.type === 'transport' && input.terms)
      throw new InputError(`${place}.terms`, 'are not available in a radial profile');
    if (!known.has(input))
      known.set(input, MEDIA[project.physics.type as LinePhysicsName](input, place, values));
    return known.get(input)!;
  });
}

function situationWith(
  drawing: Drawing,
  places: Places,
  media: readonly Medium[],
  halfOrder: number,
  type: string,
): Situation {
  const terms = media.flatMap((medium) => medium.terms);
  const [lopsided, law] = [
    terms.find(({ test, trial }) => test !== trial),
    terms.find(({ value }) => value.uses.size),
  ];
  const negative = terms.find(
    ({ test, trial }) =>
      test === trial &&
      test < halfOrder &&
      samplesOf(places.layers, media, test, trial).some((value) => value < 0),
  );
  const asymmetry =
    (lopsided && `${lopsided.value.place} makes it unsymmetric`) ??
    (law && `${law.value.place} depends on the solution`);
  return {
    ...situationOf(drawing, { hasExterior: false, hasOuterSource: false }, () => undefined),
    line: {
      halfOrder,
      asymmetry,
      // A beam that is not definite buckles, and is refused.
      indefiniteness: negative && type !== 'beam' ? `${negative.value.place} has the other sign` : undefined,
    },
  };
}

export function lineSituation(project: Project, drawing: Drawing<Material>, values: Evaluator): Situation {
  const [places, given, { type }] = [
    placesOf(project, drawing),
    mediaOf(project, drawing, values),
    project.physics,
  ];
  const { media, halfOrder } =
    type === 'transport' ? inWeakForm(given, places) : { media: given, halfOrder: type === 'beam' ? 2 : 1 };
  return situationWith(drawing, places, media, halfOrder, type);
}

function resolvePhysics(
  project: Project,
  drawing: Drawing<Material>,
  places: Places,
  values: Evaluator,
): LinePhysics {
  const [{ physics }, media] = [project, mediaOf(project, drawing, values)];
  switch (physics.type) {
    case 'transport':
      return resolveLineTransport(physics, media, places, values);
    case 'heat':
      return resolveLineHeat(physics, media, places, values, drawing);
    case 'electrostatics':
      return resolveLineElectrostatics(physics, media, places, values);
    case 'beam':
      return resolveBeam(physics, media, places, values);
    default:
      throw new Error(`${physics.type} has no equation on a line`);
  }
}

/** Refuses a second-order equation to whose solution any constant could be added. */
function checkLevel({ type, stations, media }: LinePhysics, { layers }: Places): void {
  const isSet =
    stations.some(
      ({ derivative, value, spring, law }) => !derivative && (value !== undefined || spring || law),
    ) || samplesOf(layers, media, 0, 0).some(Boolean);
  if (isSet) return;
  throw new InputError(
    'physics.conditions',
    type === 'heat'
      ? 'nothing sets the level of the temperature: give a face a temperature, convection or radiation'
      : 'nothing sets the level of u: give a face a value, or a material a reaction',
  );
}

function resolveFirstGuess({ physics: input }: Project, physics: LinePhysics, values: Evaluator) {
  if (!('firstGuess' in input) || input.firstGuess === undefined) return undefined;
  if (isNonlinear(physics)) return values.number(input.firstGuess, 'physics.firstGuess');
  throw new InputError('physics.firstGuess', "has nothing to act on: no law depends on the solution's value");
}

export function resolveLine(project: Project, values: Evaluator): LineModel {
  const { study, physics: input } = project;
  const type = input.type as LinePhysicsName;
  if (study && study.type !== 'static') throw new InputError('study.type', 'a line has only a static study');
  refuseKeys('background' in input ? input.background : {}, 'physics.background', NOT_ON_A_LINE.background);
  input.conditions?.forEach((condition, k) => {
    if (!LINE_CONDITIONS[type].includes(condition.type))
      throw new InputError(
        `physics.conditions[${k}].type`,
        `${quoted(condition.type)} is not available on a line.${suggestion('', LINE_CONDITIONS[type])}`,
      );
  });
  const drawing = resolveLineDrawing(project, values);
  const positions = input.type === 'beam' ? positionsOf(input, values).flatMap((x) => x ?? []) : [];
  const places = placesOf(project, drawing).cutAt(positions);
  const physics = resolvePhysics(project, drawing, places, values);
  if (type === 'heat' || type === 'transport') checkLevel(physics, places);
  const resolver = new OutputResolver(physics, places, values, Object.keys(DECLARATIONS[type].readouts()));
  const outputs = resolveOutputs(project.outputs, (output, place) => resolver.resolve(output, place));
  return {
    ...drawing,
    ...resolveSettings(project as Parameters<typeof resolveSettings>[0], values),
    layers: places.layers,
    profile: places.profile,
    physics: { ...physics, firstGuess: resolveFirstGuess(project, physics, values) },
    outputs,
    situation: situationWith(drawing, places, physics.media, physics.halfOrder, type),
  };
}

/** Refuses, in a project of another space, what only a line has. */
export function checkOffTheLine({ radial, physics, bodies, materials = {} }: Project): void {
  const refuse = (place: string): never => {
    throw new InputError(place, 'needs "space": "line"');
  };
  if (radial) refuse('radial');
  if (physics.type === 'beam') throw new InputError('physics.type', 'a beam needs "space": "line"');
  if (physics.type !== 'transport') return;
  physics.conditions?.forEach((own, k) => {
    if ('derivative' in own && own.derivative !== undefined) refuse(`physics.conditions[${k}].derivative`);
  });
  bodies.forEach(({ material }, k) => {
    if (typeof material === 'object' && material.terms) refuse(`bodies[${k}].material.terms`);
    if (typeof material === 'string' && materials[material]?.terms) refuse(`materials.${material}.terms`);
  });
}
