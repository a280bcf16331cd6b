import { offers, PHYSICS, type PhysicsName, type Project } from '../../../src-core/physics/declarations';
import { copyOf } from '../paths';

type Condition = NonNullable<Project['physics']['conditions']>[number];
type Output = NonNullable<Project['outputs']>[number];

/** A voltage and a given value stand for each other. */
function counterpart(condition: Condition): Condition[] {
  const { on } = condition;
  if (condition.type === 'value') return [{ type: 'conductor', on, voltage: condition.value }];
  return condition.type === 'conductor' && condition.voltage !== undefined
    ? [{ type: 'value', on, value: condition.voltage }]
    : [];
}

/** Keeps the bodies, materials and method, and of the conditions and outputs what has a counterpart. */
export function setPhysics(project: Project, type: PhysicsName): void {
  const [before, after] = [PHYSICS[project.physics.type].roles, PHYSICS[type].roles];
  const conditions = (project.physics.conditions ?? []).flatMap(counterpart);
  project.physics = copyOf({
    type,
    exterior: project.physics.exterior,
    conditions: conditions.length ? conditions : undefined,
  }) as Project['physics'];
  const outputs = (project.outputs ?? []).flatMap((output): Output[] => {
    if (!offers(type, output.type)) return [];
    if (!('field' in output)) return [output];
    return [
      {
        ...output,
        ...('part' in output && { part: undefined }),
        field: output.field === before.vector ? after.vector : after.value,
      },
    ];
  });
  project.outputs = copyOf(outputs.length ? outputs : [PHYSICS[type].firstOutput]);
  for (const key of ['surface', 'space', 'plots'] as const) delete project.figure?.[key];
}
