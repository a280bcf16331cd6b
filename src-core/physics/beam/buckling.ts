/** Beyond its first buckling load a beam's equation still has a solution, but no beam stays in it. */
import { attempt, InputError } from '../../project/errors';
import { solveWith } from '../line/methods';
import { samplesOf, type LineModel } from '../line/model';
import { stated } from '../line/stating';

/**
 * Refuses a beam whose energy is not definite. Conjugate gradients on a scattered load find that out, as a direction
 * of negative curvature. Gives the warnings.
 */
export function checkStability(model: LineModel): string[] {
  const { type, media } = model.physics;
  if (type !== 'beam' || !samplesOf(model.layers, media, 1, 1).some((force) => force < 0)) return [];
  const { problem } = stated(model, []);
  const plan = { interior: 'chebyshev', options: { solver: 'cg', tolerance: 1e-3 }, cuts: [] } as const;
  const outcome = attempt(() => solveWith(plan, problem));
  if (!(outcome instanceof InputError))
    return outcome.converged ? [] : ['It could not be told whether the compression makes the beam buckle.'];
  if (outcome.place !== 'method.solver' && !outcome.reason.includes('buckling')) throw outcome;
  const forces = media.flatMap(({ terms }) => terms.filter(({ test }) => test === 1));
  throw new InputError(
    (forces.find(({ value }) => (value.constant ?? -1) < 0) ?? forces[0]).value.place,
    'the beam buckles: the compression is at or beyond its first critical load. Lower it, or stiffen or support the beam',
  );
}
