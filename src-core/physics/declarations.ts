/** Project files, with every physics declared. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { InputError, listed, quoted } from '../project/errors';
import type { Evaluator, Parameters } from '../project/expressions/evaluator';
import { isOneOf } from '../project/method';
import type { Drawing } from '../project/model';
import { evaluatorOf } from '../project/resolve/model';
import { pathIn } from '../project/resolve/shapes';
import { object, variants } from '../project/schema/parts';
import { projectSchema } from '../project/schema/project';
import type { StudyInput } from '../project/schema/study';
import { parseJson, validate } from '../project/schema/validate';
import { readableJson } from '../project/stringify';
import { acoustics } from './acoustics/declaration';
import { acousticSituation, resolveAcousticDrawing, resolveAcoustics } from './acoustics/resolve';
import { beam } from './beam/declaration';
import { eddyCurrents } from './eddy/declaration';
import { eddySituation, resolveEddyCurrents, resolveEddyDrawing } from './eddy/resolve';
import { elasticity } from './elasticity/declaration';
import { elasticSituation, resolveElasticDrawing, resolveElasticity } from './elasticity/resolve';
import { electromagnetics } from './electromagnetics/declaration';
import {
  electromagneticSituation,
  resolveElectromagneticDrawing,
  resolveElectromagnetics,
} from './electromagnetics/resolve';
import { electrostatics } from './electrostatics/declaration';
import {
  electrostaticSituation,
  resolveElectrostaticDrawing,
  resolveElectrostatics,
} from './electrostatics/resolve';
import { heat } from './heat/declaration';
import { heatSituation, resolveHeat, resolveHeatDrawing } from './heat/resolve';
import { LINE_PHYSICS, type LineModel } from './line/model';
import { checkOffTheLine, lineSituation, resolveLine, resolveLineDrawing } from './line/resolve/model';
import { magnetostatics } from './magnetostatics/declaration';
import { magneticSituation, resolveMagneticDrawing, resolveMagnetostatics } from './magnetostatics/resolve';
import { fieldOutputs, type FieldDeclaration } from './scalar/declaration';
import { checkMethod } from './scalar/objections';
import type { Situation } from './scalar/situation';
import { transport } from './transport/declaration';
import { resolveTransport, resolveTransportDrawing, transportSituation } from './transport/resolve';
import type { TreeModel } from './tree/model';
import { resolveTree, resolveTreeDrawing, treeSituation } from './tree/resolve';
import { isWavePhysics, type PhasorPhysicsName } from './waves/model';

/** What the window builds its forms and pictures from. */
export const PHYSICS = {
  electrostatics,
  magnetostatics,
  heat,
  transport,
  acoustics,
  electromagnetics,
  eddyCurrents,
  elasticity,
  beam,
};
export type PhysicsName = keyof typeof PHYSICS;
export type ScalarPhysicsName = Exclude<PhysicsName, PhasorPhysicsName | 'elasticity' | 'beam'>;

export const FIELDS: Record<string, FieldDeclaration> = Object.assign(
  {},
  ...Object.values(PHYSICS).map(({ fields }) => fields),
);

/** A line also plots what transport carries along it. */
export const LINE_FIELDS: Record<string, Pick<FieldDeclaration, 'label' | 'unit'>> = {
  ...FIELDS,
  flux: { label: 'Flux', unit: 'm/s' },
};

const NAMES = Object.keys(PHYSICS) as PhysicsName[];

/** Marks schemas with the physics that have them, so that forms offer them only there. */
function withOwners<Schemas extends Record<string, z.ZodType> | readonly z.ZodType[]>(
  part: 'material' | 'outputs',
  schemas: Schemas,
): Schemas {
  const marked = Object.entries(schemas).map(
    ([key, own]) =>
      [
        key,
        (own as z.ZodType).meta({
          physics: NAMES.filter((name) =>
            part === 'material'
              ? key in PHYSICS[name].material
              : (PHYSICS[name].outputs as readonly unknown[]).includes(own),
          ),
        }),
      ] as const,
  );
  return (Array.isArray(schemas) ? marked.map(([, own]) => own) : Object.fromEntries(marked)) as Schemas;
}

const readoutsOf = (name: PhysicsName) => ({
  ...PHYSICS[name].readouts('planar'),
  ...PHYSICS[name].readouts('3d'),
});
const probed = NAMES.flatMap((name) => Object.keys(readoutsOf(name))).map((field) => [
  field,
  NAMES.filter((name) => field in readoutsOf(name)),
]);
const outputs = [
  ...electrostatics.outputs,
  ...magnetostatics.outputs,
  ...heat.outputs,
  ...transport.outputs,
  ...electromagnetics.outputs,
  ...eddyCurrents.outputs,
  ...elasticity.outputs,
  ...beam.outputs,
] as const;

const schema = projectSchema({
  material: object(
    withOwners('material', {
      ...electrostatics.material,
      ...magnetostatics.material,
      ...heat.material,
      ...transport.material,
      ...acoustics.material,
      ...electromagnetics.material,
      ...elasticity.material,
      ...beam.material,
    }),
  ).meta({ id: 'material' }),
  physics: variants([
    electrostatics.physics,
    magnetostatics.physics,
    heat.physics,
    transport.physics,
    acoustics.physics,
    electromagnetics.physics,
    eddyCurrents.physics,
    elasticity.physics,
    beam.physics,
  ]),
  output: variants([
    ...withOwners('outputs', [...new Set(outputs)] as unknown as typeof outputs),
    ...fieldOutputs(Object.fromEntries(probed)),
  ]),
  fields: FIELDS,
});

/** The content of a project file. */
export type Project = z.infer<typeof schema>;

/** A beam has none. */
export const backgroundOf = ({ physics }: Pick<Project, 'physics'>) =>
  ('background' in physics && physics.background) || {};

export const declarationOf = ({ physics }: Pick<Project, 'physics'>) => PHYSICS[physics.type];

/** Checks the structure, and returns a copy with its keys in the schema's order. */
export function validateProject(data: unknown): Project {
  return validate(schema, data);
}

export function parseProject(text: string): Project {
  return validateProject(parseJson(text));
}

export function stringifyProject(project: Project): string {
  return readableJson(validateProject(project));
}

export function projectJsonSchema(): object {
  return { ...z.toJSONSchema(schema), title: 'Outfield project' };
}

export function studiesOf(physics: PhysicsName): StudyInput['type'][] {
  if (physics === 'heat' || physics === 'transport') return ['static', 'transient'];
  return physics === 'eddyCurrents' || isWavePhysics(physics) ? ['frequency', 'transient'] : ['static'];
}

/** Whether an output is of a type that a physics has. */
export function offers(physics: PhysicsName, type: string): boolean {
  const owners = NAMES.filter((name) => PHYSICS[name].outputs.some(({ shape }) => shape.type.value === type));
  return !owners.length || owners.includes(physics);
}

export type ResolvedProject = ReturnType<
  | typeof resolveElectrostatics
  | typeof resolveMagnetostatics
  | typeof resolveTransport
  | typeof resolveAcoustics
  | typeof resolveElectromagnetics
  | typeof resolveEddyCurrents
  | typeof resolveElasticity
>;

interface Resolver {
  model(project: Project, values: Evaluator): ResolvedProject | TreeModel | LineModel;
  drawing(project: Project, values: Evaluator): Drawing;
  situation(project: Project, drawing: Drawing, values: Evaluator): Situation;
}

const ON_A_LINE = { model: resolveLine, drawing: resolveLineDrawing, situation: lineSituation } as Resolver;

/** Each is only ever given a project of its own physics. */
const RESOLVERS = {
  electrostatics: {
    model: resolveElectrostatics,
    drawing: resolveElectrostaticDrawing,
    situation: electrostaticSituation,
  },
  magnetostatics: {
    model: resolveMagnetostatics,
    drawing: resolveMagneticDrawing,
    situation: magneticSituation,
  },
  heat: { model: resolveHeat, drawing: resolveHeatDrawing, situation: heatSituation },
  transport: { model: resolveTransport, drawing: resolveTransportDrawing, situation: transportSituation },
  acoustics: { model: resolveAcoustics, drawing: resolveAcousticDrawing, situation: acousticSituation },
  electromagnetics: {
    model: resolveElectromagnetics,
    drawing: resolveElectromagneticDrawing,
    situation: electromagneticSituation,
  },
  eddyCurrents: { model: resolveEddyCurrents, drawing: resolveEddyDrawing, situation: eddySituation },
  elasticity: { model: resolveElasticity, drawing: resolveElasticDrawing, situation: elasticSituation },
  beam: ON_A_LINE,
} as Record<PhysicsName, Resolver>;

function resolverOf(project: Project): Resolver {
  const [{ space }, { type }] = [project, project.physics];
  if (space === 'line') {
    if (!isOneOf(type, ...LINE_PHYSICS))
      throw new InputError('physics.type', `a line carries ${listed(LINE_PHYSICS)}, but not ${type}`);
    return ON_A_LINE;
  }
  checkOffTheLine(project);
  if (space !== 'tree') return RESOLVERS[type];
  if (type !== 'acoustics')
    throw new InputError('physics.type', `a tree carries only "acoustics", not ${type}`);
  return { model: resolveTree, drawing: resolveTreeDrawing, situation: treeSituation } as Resolver;
}

function checkPaths({ bodies, artificialBoundary, physics }: ResolvedProject): void {
  const coils =
    'circuits' in physics
      ? physics.circuits.flatMap((circuit) =>
          circuit.coils.flatMap((coil) => ('isSolid' in coil && coil.isSolid ? [] : coil.body)),
        )
      : ('induction' in physics && physics.induction?.idle.heat) || [];
  const path = [
    ...bodies.filter((_, body) => !coils.includes(body)),
    ...(artificialBoundary ? [artificialBoundary] : []),
  ]
    .map(({ shape }) => pathIn(shape))
    .find(Boolean);
  if (path)
    throw new InputError(
      path.place,
      `a path can only be the shape of a ${physics.type === 'eddyCurrents' ? 'stranded ' : ''}coil`,
    );
}

/** Waves are resolved at one frequency: the first, unless another is given. */
export function resolveProject(
  project: Project,
  overrides?: Parameters,
  frequency?: number,
): ResolvedProject | TreeModel | LineModel {
  const [{ type }, resolver] = [project.physics, resolverOf(project)];
  const study = project.study?.type ?? 'static';
  if (study !== 'static' && !studiesOf(type).includes(study))
    throw new InputError('study.type', `${type} has only a ${studiesOf(type).join(' or ')} study`);
  const values = evaluatorOf(project, overrides, frequency);
  project.outputs?.forEach((output, k) => {
    if (!offers(type, output.type))
      throw new InputError(`outputs[${k}].type`, `${quoted(output.type)} is no output of ${type}`);
    if ('species' in output && output.species !== undefined && type !== 'transport')
      throw new InputError(`outputs[${k}].species`, `has nothing to act on: ${type} has no species`);
  });
  const model = resolver.model(project, values);
  if ('tree' in model) return model;
  if (!('layers' in model)) {
    checkPaths(model);
    if ('induction' in model.physics && model.physics.induction) checkPaths(model.physics.induction.eddy);
  }
  checkMethod(model.method, model.situation);
  return model;
}

/** For what works on triangles and tetrahedra. */
export function resolveMeshed(project: Project, overrides?: Parameters, frequency?: number): ResolvedProject {
  const model = resolveProject(project, overrides, frequency);
  if ('tree' in model || 'layers' in model)
    throw new InputError('space', `this is not available for a ${model.space}`);
  return model;
}

/** The bodies alone, which can be drawn while conditions are still missing; and what they allow of methods. */
export function resolveGeometry(
  project: Project,
  overrides?: Parameters,
): Drawing & { situation(): Situation } {
  const [values, resolver] = [evaluatorOf(project, overrides), resolverOf(project)];
  const drawing = resolver.drawing(project, values);
  return { ...drawing, situation: () => resolver.situation(project, drawing, values) };
}
