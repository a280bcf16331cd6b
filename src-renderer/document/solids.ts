/** What the window asks about a project of elasticity. */
import { scale, type Vec3 } from '../../src-core/geometry/vec3';
import type { Project } from '../../src-core/physics/declarations';
import { isUnbounded } from '../../src-core/physics/elasticity/resolve';
import type { Preview } from '../../src-core/study/results';
import type { BodyItem } from './items';
import { bodyBeyond, spotsOn, type SurfaceSpot } from './surfaces';

export const isElastic = ({ physics }: Pick<Project, 'physics'>): boolean => physics.type === 'elasticity';

export const isBoundedSolid = ({ physics }: Pick<Project, 'physics'>): boolean =>
  physics.type === 'elasticity' && !isUnbounded(physics);

/** Where a condition on a body or a face acts. `outward` points out of the solid, and `normal` out of that body. */
export function actingSpots(
  project: Project,
  preview: Preview,
  { body: name, face }: BodyItem,
): (SurfaceSpot & { outward: Vec3 })[] {
  const isSolid = (own: string | undefined): boolean =>
    own === undefined
      ? !isBoundedSolid(project)
      : project.bodies.some((body) => body.name === own && body.material !== undefined);
  const body = preview.bodies.find((own) => own.name === name);
  return (body ? spotsOn(preview, body, face) : [])
    .filter((spot) =>
      isSolid(name) ? face !== undefined || !bodyBeyond(preview, spot) : isSolid(bodyBeyond(preview, spot)),
    )
    .map((spot) => ({ ...spot, outward: scale(spot.normal, isSolid(name) ? 1 : -1) }));
}

/** Whether a body only takes material away from a bounded solid. */
export function isHole(project: Project, { name, material }: Project['bodies'][number]): boolean {
  const own = (project.physics.conditions ?? []).filter(({ on }) => [on].flat().includes(name));
  return (
    isBoundedSolid(project) &&
    material === undefined &&
    own.length > 0 &&
    own.every(({ type }) => type !== 'fixed')
  );
}
