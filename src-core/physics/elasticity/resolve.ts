/** From a valid project file to an elastic model, with the checks that need no mesh. */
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
import type { FieldOutputInput } from '../scalar/declaration';
import { checkObstacles, resolveFieldOutput, selectParts } from '../scalar/resolve';
import { situationOf, type Situation } from '../scalar/situation';
import { normalsOf } from '../transport/resolve';
import {
  elasticity,
  type ConditionInput,
  type MaterialInput,
  type OutputInput,
  type PhysicsInput,
} from './declaration';
import {
  STRESS_COMPONENTS,
  type Condition,
  type Elastic,
  type ElasticModel,
  type ElasticOutput,
  type ElasticPhysics,
} from './model';

type ElasticProject = ProjectOf<MaterialInput, PhysicsInput, OutputInput | FieldOutputInput>;

const CONSTANTS = ['youngsModulus', 'poissonRatio'] as const;
const BACKGROUND = 'physics.background';

/** Refuses a value out of its range: at once if it is constant, and else where it is read. */
function between(value: SpatialValue, least: number, most: number, rule: string): SpatialValue {
  const checked = (found: number): number => {
    if (found > least && found < most) return found;
    throw new InputError(value.place, `${rule}, but is ${formatShort(found, 6)}`);
  };
  if (value.constant !== undefined) checked(value.constant);
  return { ...value, at: (...where) => checked(value.at(...where)) };
}

function componentsOf(
  formulas: readonly Formula[],
  place: string,
  values: Evaluator,
  quantity: Quantity,
  more?: string[],
): SpatialValue[] {
  if (formulas.length !== values.dimension)
    throw new InputError(place, `needs ${values.dimension} numbers, but has ${formulas.length}`);
  return formulas.map((own, axis) => values.spatial(own, `${place}[${axis}]`, quantity, more));
}

/** A material that lacks its constants can still be drawn. */
function resolveMaterial(input: MaterialInput, place: string, values: Evaluator): Elastic {
  const { youngsModulus = 1, poissonRatio = 0 } = input;
  const forceDensity =
    input.forceDensity && componentsOf(input.forceDensity, `${place}.forceDensity`, values, 'forceDensity');
  return {
    youngsModulus: between(
      values.spatial(youngsModulus, `${place}.youngsModulus`, 'pressure'),
      0,
      Infinity,
      'must be positive',
    ),
    poissonRatio: between(
      values.spatial(poissonRatio, `${place}.poissonRatio`),
      -1,
      0.5,
      'must be above −1 and below 0.5',
    ),
    forceDensity: forceDensity?.some(({ constant }) => constant !== 0) ? forceDensity : undefined,
  };
}

function resolveSupport(
  { displacement, only }: Extract<ConditionInput, { type: 'fixed' }>,
  place: string,
  values: Evaluator,
): (SpatialValue | undefined)[] {
  const held = only && 'xyz'.indexOf(only);
  if (held === values.dimension) throw new InputError(`${place}.only`, 'a planar model has only "x" and "y"');
  const given = displacement ?? Array<number>(values.dimension).fill(0);
  return componentsOf(given, `${place}.displacement`, values, 'displacement').map((own, axis) => {
    if (held === undefined || axis === held) return own;
    if (own.constant === 0) return undefined;
    throw new InputError(own.place, `has nothing to act on: the surface is held only along ${only}`);
  });
}

function resolveCondition(
  input: ConditionInput,
  place: string,
  values: Evaluator,
  { bodies }: Drawing,
): Condition {
  const common = { place, on: resolveSelection(input.on, `${place}.on`, bodies) };
  const [at, normals] = [`${place}.value`, normalsOf(values)];
  switch (input.type) {
    case 'free':
      return { ...common, type: input.type };
    case 'fixed':
      return { ...common, type: input.type, displacement: resolveSupport(input, place, values) };
    case 'traction':
      return {
        ...common,
        type: input.type,
        value: componentsOf(input.value, at, values, 'pressure', normals),
      };
    case 'pressure':
      return { ...common, type: input.type, value: values.spatial(input.value, at, 'pressure', normals) };
    case 'force':
      return {
        ...common,
        type: input.type,
        value: values.vector(input.value, at, values.dimension === 2 ? 'lineLoad' : 'force'),
      };
  }
}

export const isUnbounded = ({ exterior, background }: PhysicsInput): boolean =>
  exterior ?? background?.youngsModulus !== undefined;

function resolveBackground(
  physics: PhysicsInput,
  values: Evaluator,
  { artificialBoundary, bodies }: Drawing,
): Pick<ElasticPhysics, 'background' | 'remoteStress'> {
  const { stress = {}, ...constants } = physics.background ?? {};
  const pocket = artificialBoundary
    ? 'artificialBoundary'
    : bodies.find(({ material }) => material === 'background')?.place;
  const [isNeeded, isGiven] = [
    isUnbounded(physics) || !!pocket,
    CONSTANTS.some((key) => constants[key] !== undefined),
  ];
  if (isGiven && !isNeeded && physics.exterior === false)
    throw new InputError(BACKGROUND, 'has nothing to act on, since "exterior" is false');
  const missing = CONSTANTS.find((key) => constants[key] === undefined);
  if (missing && (isNeeded || isGiven))
    throw pocket && !isGiven
      ? new InputError(pocket, 'needs a background with a "youngsModulus" and a "poissonRatio"')
      : new InputError(`${BACKGROUND}.${missing}`, 'is missing: a solid needs both of its constants');
  const remoteStress = STRESS_COMPONENTS.map((name) => {
    const place = `${BACKGROUND}.stress.${name}`;
    const value = values.number(stress[name] ?? 0, place, 'pressure');
    if (value && !isUnbounded(physics))
      throw new InputError(place, 'needs an unbounded solid: give the background a "youngsModulus"');
    if (value && values.dimension === 2 && name.includes('z'))
      throw new InputError(place, 'cannot be given in a planar model, which takes xx, yy and xy');
    return value;
  });
  if (!isNeeded) return { remoteStress };
  const uniform = CONSTANTS.map((key, k) => [
    key,
    values.number(constants[key]!, `${BACKGROUND}.${key}`, k ? 'number' : 'pressure'),
  ]);
  return { remoteStress, background: resolveMaterial(Object.fromEntries(uniform), BACKGROUND, values) };
}

export function resolveElasticDrawing(project: ElasticProject, values: Evaluator): Drawing<Elastic> {
  return resolveDrawing(project, values, (input: MaterialInput, place) =>
    resolveMaterial(input, place, values),
  );
}

export const isGraded = ({ youngsModulus, poissonRatio }: Elastic): boolean =>
  youngsModulus.constant === undefined || poissonRatio.constant === undefined;

export function elasticSituation({ physics }: ElasticProject, drawing: Drawing<Elastic>): Situation {
  const hasExterior = isUnbounded(physics);
  const situation = situationOf(drawing, { hasExterior, hasOuterSource: false }, (body) => {
    const material = body ? body.material : 'background';
    if (!material) return undefined;
    const needsCells = material !== 'background' && (isGraded(material) || !!material.forceDensity);
    return { needsCells, prefersCells: !hasExterior };
  });
  return { ...situation, isElastic: true };
}

function checkMaterials({ bodies, materials }: ElasticProject): void {
  bodies.forEach(({ name, material }, k) => {
    const own = typeof material === 'string' ? materials?.[material] : material;
    const missing = own && CONSTANTS.find((key) => own[key] === undefined);
    if (missing)
      throw new InputError(`bodies[${k}].material`, `the material of ${quoted(name)} has no "${missing}"`);
  });
}

function outputsOf(project: ElasticProject, values: Evaluator, { bodies }: Drawing): ElasticOutput[] {
  return resolveOutputs(project.outputs, (input, place): ElasticOutput => {
    if (input.type === 'reaction')
      return {
        ...resolveOutputRequest(input, place, values),
        type: input.type,
        on: resolveSelection(input.on, `${place}.on`, bodies),
      };
    if ('part' in input && input.part === 'scattered' && !isUnbounded(project.physics))
      throw new InputError(`${place}.part`, 'has nothing to act on: a bounded model has no remote stress');
    return resolveFieldOutput(input, place, values, {
      bodies,
      readouts: elasticity.readouts(values.space),
      select: (on) => selectParts(on, `${place}.on`, bodies),
    });
  });
}

export function resolveElasticity(
  project: ElasticProject,
  values: Evaluator,
): ElasticModel & { situation: Situation } {
  const { physics, space } = project;
  if (space !== 'planar' && space !== '3d')
    throw new InputError('space', `elasticity is solved in "planar" and "3d" models, not in "${space}"`);
  if (physics.plane && space === '3d')
    throw new InputError('physics.plane', 'has nothing to act on: the model is not planar');
  const drawing = resolveElasticDrawing(project, values);
  checkMaterials(project);
  const conditions = (physics.conditions ?? []).map((input, k) =>
    resolveCondition(input, `physics.conditions[${k}]`, values, drawing),
  );
  checkObstacles(drawing.bodies, conditions);
  const [background, situation] = [
    resolveBackground(physics, values, drawing),
    elasticSituation(project, drawing),
  ];
  if (!situation.hasExterior && !situation.zones.length)
    throw new InputError(
      'bodies',
      'there is nothing to solve: give a body a material, or the background a "youngsModulus"',
    );
  const outputs = outputsOf(project, values, drawing);
  return {
    ...drawing,
    ...resolveSettings(project, values),
    physics: {
      type: 'elasticity',
      plane: space === 'planar' ? (physics.plane ?? 'stress') : undefined,
      exterior: situation.hasExterior,
      conditions,
      ...background,
    },
    outputs,
    situation,
  };
}
