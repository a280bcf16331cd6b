/** What a model of heat needs to be heated by eddy currents. */
import { PHYSICS, type Project } from '../../../src-core/physics/declarations';
import { FIRST_INDUCTION } from '../../../src-core/physics/induction/declaration';
import { valueAt } from '../paths';

/** Materials that the library of eddy currents knows by name get their electrical properties from it. */
export function addInduction(project: Project): void {
  if (project.physics.type !== 'heat') return;
  project.physics.induction ??= { ...FIRST_INDUCTION };
  for (const { name, properties } of PHYSICS.eddyCurrents.library) {
    const own = project.materials?.[name] as Record<string, unknown> | undefined;
    for (const key of ['conductivity', 'permeability'])
      if (own && valueAt(properties, [key]) !== undefined) own[key] ??= valueAt(properties, [key]);
  }
}
