/**
 * Where the series on the sphere is cut off, and what that leaves. If the conductors reach to the share ρ of its radius,
 * the terms of degree l fall at least as ρˡ. The currents feel what is left out only as its square.
 */
import { range, sum } from '../../../algebra/collections';
import { degreeAt } from '../../../boundary/spherical-harmonics';
import { formatError } from '../../../project/format-number';
import type { Evaluation } from '../../physics';
import type { EddyProblem } from '../problem';
import type { EddyData, Shell } from '../stored';

const [LEAST_DEGREE, HIGHEST_DEGREE] = [9, 32];
/** In units of the tolerance, which is at most a hundredth of the accuracy: the error that the degree is chosen for. */
const SLACK = 10;
/** What is tolerated without a warning where no accuracy is asked for. */
const USUAL_ERROR = 1e-2;

export function degreeFor({ reach }: Shell, problem: EddyProblem): number {
  const tolerance = problem.model.method.tolerance ?? problem.tolerance;
  const suffices = (l: number): boolean =>
    l >= LEAST_DEGREE && ((l + 2) * reach ** l) / 2 <= SLACK * tolerance;
  return range(HIGHEST_DEGREE).find(suffices) ?? HIGHEST_DEGREE;
}

/** The share of the field on the sphere that lies beyond the series, from its last two degrees: a symmetric field lacks one. */
function tailOf({ reach }: Shell, series: readonly Float64Array[]): number {
  const squares = range(degreeAt(series[0].length)).map(() => 0);
  for (const coefficients of series)
    coefficients.forEach(
      (value, place) => (squares[degreeAt(place)] += ((degreeAt(place) + 1) * value) ** 2),
    );
  const last = sum(squares.slice(-2));
  // Terms of many degrees may peak at one point, where they add up in full.
  return last && Math.min(1, (Math.sqrt(last / sum(squares)) * reach) / (1 - reach));
}

/** An output whose estimate is no less than the error of the series. */
export function withTruncation(
  output: Evaluation,
  accuracy: number | undefined,
  { shell, parts }: EddyData,
): Evaluation {
  if (!shell) return output;
  const tail = tailOf(
    shell,
    parts.map(({ harmonics }) => harmonics!),
  );
  const error = output.kind === 'integral' ? tail ** 2 : tail;
  const floored = { ...output, floor: Math.max(output.floor ?? 0, error) };
  if (error <= (accuracy ?? USUAL_ERROR)) return floored;
  const warning = `The series on the artificial boundary may leave an error of ${formatError(error)}. Enlarge the sphere, or centre it on the conductors.`;
  return {
    ...floored,
    added: { error: 0, limit: 'the sphere is too close to the conductors' },
    warnings: [...(output.warnings ?? []), warning],
  };
}
