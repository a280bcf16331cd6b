import {
  declarationOf,
  offers,
  PHYSICS,
  type PhysicsName,
  type Project,
} from '../../../src-core/physics/declarations';
import { presentationOf, suitsStudy } from '../../../src-core/physics/presentation';
import { dimensionOf } from '../../../src-core/project/model';
import { initialOf, variantOf } from '../../forms/schema';
import { libraryOf } from '../library';
import { copyOf, valueAt } from '../paths';
import { isTransient } from '../time';
import { hasWaves } from '../waves';
import { conditionNode } from './setup';
import { setFirstStudy } from './study';

type Condition = NonNullable<Project['physics']['conditions']>[number];
type Output = NonNullable<Project['outputs']>[number];

/** A coil keeps its name and its turns, and a current that is a plain value. */
function woundAnew(condition: Condition, before: Project, after: Project): Condition {
  const to = variantOf(conditionNode(after), presentationOf(after).winding!.condition);
  const isPlain = (value: unknown): boolean =>
    typeof value === 'number' || (typeof value === 'string' && !isTransient(before));
  const kept = Object.entries(condition).filter(
    ([key, value]) => key in to.properties! && (key !== to.headline || isPlain(value)),
  );
  return { ...(initialOf(to, dimensionOf(after.space)) as Condition), ...Object.fromEntries(kept) };
}

/** The value goes along unless both have a unit: volts say nothing about kelvins. */
function counterpartOf(condition: Condition, before: Project, after: Project): Condition[] {
  if (condition.type === presentationOf(before).winding?.condition && presentationOf(after).winding)
    return [woundAnew(condition, before, after)];
  const from = variantOf(conditionNode(before), condition.type);
  const value = from.counterpart && valueAt(condition, [from.counterpart.key]);
  const to = conditionNode(after).oneOf!.find(
    ({ counterpart }) => counterpart?.role === from.counterpart?.role,
  );
  if (value === undefined || !to) return [];
  const [source, target] = [from, to].map(({ properties, counterpart }) => properties![counterpart!.key]);
  const [unknown, renamed = unknown] = [source, target].map(({ moreVariables }) => moreVariables?.[0]);
  const kept =
    typeof value === 'string' && unknown
      ? value.replace(new RegExp(`(?<![\\w.])${unknown}\\b`, 'g'), renamed!)
      : value;
  return [
    {
      ...(initialOf(to, dimensionOf(after.space)) as Condition),
      on: condition.on,
      ...(!(source.unit && target.unit) && { [to.counterpart!.key]: kept }),
    },
  ];
}

function outputsFor(before: Project, type: PhysicsName): Output[] {
  const [readouts, { roles }] = [declarationOf(before).readouts(before.space), PHYSICS[type]];
  return (before.outputs ?? []).flatMap((output): Output[] => {
    if (!offers(type, output.type)) return [];
    if (!('field' in output)) return [output];
    const like = readouts[output.field]?.of === 'value' ? roles.value : roles.vector;
    const field = output.field in PHYSICS[type].readouts(before.space) ? output.field : like;
    return [{ ...output, ...('part' in output && { part: undefined }), field }];
  });
}

/** Keeps the bodies, materials and method, and of the conditions and outputs what has a counterpart. The study starts anew. */
export function setPhysics(project: Project, type: PhysicsName): void {
  const [before, bare] = [{ ...project }, { ...project, physics: { type } } as Project];
  const conditions = (before.physics.conditions ?? []).flatMap((own) => counterpartOf(own, before, bare));
  const mayBeBounded = 'exterior' in PHYSICS[type].physics.shape;
  project.physics = copyOf({
    type,
    exterior: mayBeBounded ? valueAt(before.physics, ['exterior']) : undefined,
    conditions: conditions.length ? conditions : undefined,
  }) as Project['physics'];
  setFirstStudy(project);
  const outputs = outputsFor(before, type).filter(
    (output) => !hasWaves(project) || suitsStudy(project, output.type),
  );
  project.outputs = copyOf(outputs.length ? outputs : [PHYSICS[type].firstOutput]);
  for (const { name, properties } of libraryOf(project)) {
    const own = project.materials?.[name];
    if (own && !Object.keys(PHYSICS[type].material).some((key) => key in own))
      Object.assign(own, copyOf(properties));
  }
  for (const key of ['surface', 'space', 'contourField', 'plots', 'wave'] as const)
    delete project.figure?.[key];
}
