/** What a solve will cost. */
import type { Budget, Size } from '../physics';
import { forecast as ofDiffusion } from '../scalar/forecast';
import { KEPT_SOLVERS, type Setting } from './equations';
import type { Space } from './space';

export function forecast({ shared, stated }: Setting, space: Space, budget: Budget): Size {
  const one = ofDiffusion(shared, space.discretisation, { ...budget, solver: 'direct' });
  const { inTime } = stated[0].model.physics;
  return {
    ...one,
    solver: budget.solver ?? shared.method.solver ?? 'direct',
    unknowns: stated.length * one.unknowns,
    memoryBytes: stated.length * (inTime ? KEPT_SOLVERS : 2) * one.memoryBytes,
    seconds: stated.length * (inTime ? 30 : 2) * one.seconds,
  };
}
