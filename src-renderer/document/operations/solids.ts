/** First values for a solid: its surroundings, and the direction of a new load. */
import { bestBy, range } from '../../../src-core/algebra/collections';
import { add, ZERO } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { elasticity } from '../../../src-core/physics/elasticity/declaration';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { dimensionOf } from '../../../src-core/project/model';
import type { Preview } from '../../../src-core/study/results';
import type { BodyItem } from '../items';
import { copyOf, setAt } from '../paths';
import { actingSpots } from '../solids';

/** An unbounded solid starts as steel that is pulled along the last axis. A bounded one keeps a background that pockets need. */
export function setUnbounded(project: Project, isUnbounded: boolean): void {
  const { physics, space, bodies, artificialBoundary } = project;
  if (physics.type !== 'elasticity') return;
  const { stress, ...constants } = copyOf(physics.background ?? {});
  const isNeeded = !!artificialBoundary || bodies.some(({ material }) => material === 'background');
  const unbounded = {
    ...elasticity.library[0].properties,
    ...constants,
    stress: stress ?? { [space === '3d' ? 'zz' : 'yy']: '1 MPa' },
  };
  setAt(physics, ['background'], isUnbounded ? unbounded : isNeeded ? constants : undefined);
  setAt(physics, ['exterior'], isUnbounded || !isNeeded ? undefined : false);
}

/** Along the axis that is nearest to pulling on these faces; round a closed surface, along the last. */
export function firstPull(
  project: Project,
  preview: Preview | undefined,
  items: readonly BodyItem[],
  size: string,
): Formula[] {
  const axes = range(dimensionOf(project.space));
  const spots = preview ? items.flatMap((item) => actingSpots(project, preview, item)) : [];
  const total = spots.reduce((all, { outward }) => add(all, outward), ZERO);
  const nearest = bestBy(axes, (axis) => Math.abs(total[axis]))!;
  const [along, sign] =
    Math.abs(total[nearest]) > 0.2 * spots.length ? [nearest, total[nearest]] : [axes.length - 1, 1];
  return axes.map((axis) => (axis !== along ? 0 : sign < 0 ? `-${size}` : size));
}
