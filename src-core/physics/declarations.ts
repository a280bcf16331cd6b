/** Project files, with every physics declared. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { InputError, quoted } from '../project/errors';
import type { Parameters } from '../project/expressions/evaluator';
import type { Drawing } from '../project/model';
import { evaluatorOf } from '../project/resolve/model';
import { object, variants } from '../project/schema/parts';
import { projectSchema } from '../project/schema/project';
import { parseJson, validate } from '../project/schema/validate';
import { readableJson } from '../project/stringify';
import { electrostatics } from './electrostatics/declaration';
import {
  electrostaticSituation,
  resolveElectrostaticDrawing,
  resolveElectrostatics,
  type ElectrostaticProject,
} from './electrostatics/resolve';
import { fieldOutputs, type FieldDeclaration } from './scalar/declaration';
import { checkMethod } from './scalar/objections';
import type { Situation } from './scalar/situation';
import { transport } from './transport/declaration';
import {
  resolveTransport,
  resolveTransportDrawing,
  transportSituation,
  type TransportProject,
} from './transport/resolve';

/** What the window builds its forms and pictures from. */
export const PHYSICS = { electrostatics, transport };
export type PhysicsName = keyof typeof PHYSICS;

export const FIELDS: Record<string, FieldDeclaration> = { ...electrostatics.fields, ...transport.fields };

/** Marks schemas as those of one physics, so that forms offer them only there. */
function ownedBy<Schemas extends Record<string, z.ZodType> | readonly z.ZodType[]>(
  physics: PhysicsName,
  schemas: Schemas,
): Schemas {
  const marked = Object.entries(schemas).map(
    ([key, own]) => [key, (own as z.ZodType).meta({ physics })] as const,
  );
  return (Array.isArray(schemas) ? marked.map(([, own]) => own) : Object.fromEntries(marked)) as Schemas;
}

const probed = Object.entries(PHYSICS).flatMap(([name, { roles }]) =>
  [roles.value, roles.vector].map((field) => [field, name]),
);

const schema = projectSchema({
  material: object({
    ...ownedBy('electrostatics', electrostatics.material),
    ...ownedBy('transport', transport.material),
  }).meta({ id: 'material' }),
  physics: variants([electrostatics.physics, transport.physics]),
  output: variants([
    ...ownedBy('electrostatics', electrostatics.outputs),
    ...ownedBy('transport', transport.outputs),
    ...fieldOutputs(Object.fromEntries(probed)),
  ]),
  fields: FIELDS,
});

/** The content of a project file. */
export type Project = z.infer<typeof schema>;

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

/** Whether an output is of a type that a physics has. */
export function offers(physics: PhysicsName, type: string): boolean {
  return Object.entries(PHYSICS).every(
    ([name, { outputs }]) => name === physics || outputs.every(({ shape }) => shape.type.value !== type),
  );
}

export type ResolvedProject = ReturnType<typeof resolveElectrostatics | typeof resolveTransport>;

export function resolveProject(project: Project, overrides?: Parameters): ResolvedProject {
  const [{ type }, values] = [project.physics, evaluatorOf(project, overrides)];
  project.outputs?.forEach((output, k) => {
    if (!offers(type, output.type))
      throw new InputError(`outputs[${k}].type`, `${quoted(output.type)} is no output of ${type}`);
  });
  const model =
    type === 'transport'
      ? resolveTransport(project as TransportProject, values)
      : resolveElectrostatics(project as ElectrostaticProject, values);
  checkMethod(model.method, model.situation);
  return model;
}

/** The bodies alone, which can be drawn while conditions are still missing; and what they allow of methods. */
export function resolveGeometry(
  project: Project,
  overrides?: Parameters,
): Drawing & { situation(): Situation } {
  const values = evaluatorOf(project, overrides);
  if (project.physics.type === 'transport') {
    const drawing = resolveTransportDrawing(project as TransportProject, values);
    return { ...drawing, situation: () => transportSituation(project as TransportProject, drawing, values) };
  }
  const drawing = resolveElectrostaticDrawing(project as ElectrostaticProject, values);
  return {
    ...drawing,
    situation: () => electrostaticSituation(project as ElectrostaticProject, drawing, values),
  };
}
