/** The step of a linear problem in time, and the complex frequencies that are worth solving. */
import { largest, sum } from '../../algebra/collections';
import { minus, modulus } from '../../algebra/complex';
import { InputError } from '../../project/errors';
import { formatWithUnit } from '../../project/format-number';
import { LIMITS } from '../../project/limits';
import type { Quadrature } from '../../project/method';
import type { Timing } from '../../project/resolve/time';
import { PERIOD } from '../../time/convolution/band';
import { Contour } from '../../time/convolution/contour';
import type { Drives } from './drives';
import { aliasingFor } from './survey';

export interface Plan {
  contour: Contour;
  /** The nodes that are solved, and by node the share that the sources have in it. */
  solved: number[];
  sizes: number[];
  /** About what the steps leave in any field. */
  error: number;
}

/** Of the accuracy: what an automatic step may leave, and what the nodes that are left out may have had. */
const [STEP_SHARE, NEGLIGIBLE] = [1 / 30, 1 / 30];
/** exp(−σ · transit) must stay far from underflow. */
const MOST_DECAY = 200;

/** The factor by which an error of the frequencies' solutions has grown at the end. */
export const amplificationFor = (accuracy: number): number => aliasingFor(accuracy) ** (-1 / PERIOD);

export function checkSampling({ step }: Timing, resolved: number): void {
  if (step && step * resolved > Math.PI)
    throw new InputError(
      'study.step',
      `is too long to sample the sources, which need at most ${formatWithUnit(Math.PI / resolved, 's', 3)}`,
    );
}

/** A shorter step needs no more frequencies, so an automatic one is simply short enough. */
export function planOf(
  drives: Drives,
  timing: Timing,
  scheme: Quadrature,
  accuracy: number,
  transit: number,
): Plan {
  const { end, step: typed } = timing;
  checkSampling(timing, drives.resolved);
  const planFor = (length: number, step: number): Plan => {
    const contour = new Contour(
      scheme,
      step,
      length,
      aliasingFor(accuracy),
      Math.ceil((drives.highest * length * step) / (2 * Math.PI)),
    );
    const [{ nodes }, sizes] = [contour, drives.sizesOn(contour)];
    const errors = nodes.map(
      ({ s, rate, isPrincipal }, k) => sizes[k] * (isPrincipal ? end * modulus(minus(s, rate)) : 1),
    );
    const total = sum(sizes);
    const ofStages = sum(sizes.filter((_, k) => !nodes[k].isPrincipal)) / total;
    const least =
      ofStages < NEGLIGIBLE * accuracy
        ? Infinity
        : (NEGLIGIBLE * accuracy * largest(sizes)) / amplificationFor(accuracy);
    const solved = [...nodes.keys()].filter((k) =>
      nodes[k].isPrincipal
        ? modulus(nodes[k].s) < 10 * drives.highest
        : sizes[k] > least && nodes[k].s[0] * transit < MOST_DECAY,
    );
    return { contour, solved, sizes, error: sum(errors) / total };
  };
  if (typed) return planFor(2 * Math.ceil((PERIOD * end) / typed / 2 - 1e-9), typed);
  for (let steps = 4 * Math.ceil((drives.highest * end) / 4); ; steps *= 2) {
    const plan = planFor(PERIOD * steps, end / steps);
    if (plan.error < STEP_SHARE * accuracy || 2 * steps > LIMITS.timeSteps) return plan;
  }
}
