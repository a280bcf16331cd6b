/** What a solve will cost. */
import { panelsOf } from '../../boundary/panels';
import { BACKGROUND } from '../../mesh/mesh';
import type { Budget, Size } from '../physics';
import { forecast as ofDiffusion } from '../scalar/forecast';
import { KEPT_SOLVERS, type Setting } from './equations';
import type { Space } from './space';

/** A stream has dense matrices on the nodes that face the background, while it is solved. */
function bytesOfStream({ mesh, degree }: Space): number {
  const nodes = panelsOf(mesh, BACKGROUND).length * (mesh.dimension === 2 ? degree : degree ** 2);
  return 8 * 4 * nodes ** 2;
}

export function forecast({ shared, stated }: Setting, space: Space, budget: Budget): Size {
  const one = ofDiffusion(shared, space.discretisation, { ...budget, solver: 'direct' });
  const { inTime, flow } = stated[0].model.physics;
  return {
    ...one,
    solver: budget.solver ?? shared.method.solver ?? 'direct',
    unknowns: stated.length * one.unknowns,
    memoryBytes: Math.max(
      stated.length * (inTime ? KEPT_SOLVERS : 2) * one.memoryBytes,
      flow?.stream ? one.memoryBytes + bytesOfStream(space) : 0,
    ),
    seconds: stated.length * (inTime ? 30 : 2) * one.seconds,
  };
}
