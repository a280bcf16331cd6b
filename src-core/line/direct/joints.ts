/** The equations at the ends of segments: continuity, given values, and the balance of forces. */
import { groupBy, range, smallest, sum } from '../../algebra/collections';
import { nullSpace } from '../../algebra/null-space';
import { LineRefusal } from '../refusal';
import { addForm, emptyForm, type Form } from './equations';
import type { Segmented, Support } from './segments';

/** What a method knows of one derivative k at one end of a segment. */
export interface Trace {
  /** Dᵏu. */
  value: Form;
  /**
   * a(u, v) − (f, v) over the segment, for a v whose Dᵏ is 1 there, and whose other end values are 0. Unlike the flux
   * itself, it still says something where the leading coefficient vanishes, as on an axis.
   */
  force(): Form;
}

/** 2K equations for each segment. `side` is 0 at a segment's start, and 1 at its end. */
export function jointEquations(
  { segments, supports, halfOrder }: Segmented,
  traceOf: (segment: number, side: number, derivative: number) => Trace,
): Form[] {
  const placed = groupBy(supports, ({ x }) => x);
  return [segments[0].from, ...segments.map(({ to }) => to)].flatMap((x, joint) =>
    range(halfOrder).flatMap((derivative) => {
      const here = (placed.get(x) ?? []).filter((support) => support.derivative === derivative);
      const traces = [joint - 1, joint]
        .filter((segment) => segments[segment])
        .map((segment) => traceOf(segment, joint - segment, derivative));
      const given = here.find(({ value }) => value !== undefined)?.value;
      if (given !== undefined) return traces.map(({ value }) => addForm(emptyForm(given), 1, value));
      const spring = sum(here.map((support) => support.spring));
      const weight = 1 / Math.max(1, Math.abs(spring));
      const balance = emptyForm(weight * sum(here.map(({ load }) => load)));
      for (const { force } of traces) addForm(balance, weight, force());
      addForm(balance, weight * spring, traces[0].value);
      const [left, right] = traces;
      return right ? [addForm(addForm(emptyForm(), 1, left.value), -1, right.value), balance] : [balance];
    }),
  );
}

/** The polynomials under this degree that no support resists, by their coefficients. */
function freeMotions({ segments, supports, unit }: Segmented, below: number): number[][] {
  const resisted = supports
    .filter(({ value, spring }) => value !== undefined || spring)
    .map(({ x, derivative }) =>
      // The motions are sums of sᵐ/m!.
      range(below).map((power) =>
        range(power - derivative).reduce(
          (product, k) => (product * (x - segments[0].from)) / (unit * (k + 1)),
          power < derivative ? 0 : 1,
        ),
      ),
    );
  return nullSpace(resisted, below);
}

export function refuseIfFree(problem: Segmented): void {
  const motions = freeMotions(problem, smallest(problem.segments[0].terms.map(({ trial }) => trial)));
  if (!motions.length) return;
  throw new LineRefusal(
    motions.some((motion) => motion.slice(1).every((coefficient) => !coefficient))
      ? 'The problem is singular: nothing fixes the level of its solution, so any constant could be added. Give a value or a spring somewhere.'
      : 'The problem is singular: its solution is free to turn about a support. Give a second support, or fix a slope.',
  );
}

/** The problem with supports that hold its leading part alone: its own, or else springs at the ends too. */
export function withLeadingPartHeld(problem: Segmented): Segmented {
  const { segments, halfOrder, supports } = problem;
  if (!freeMotions(problem, halfOrder).length) return problem;
  const springs = [segments[0].from, segments.at(-1)!.to].flatMap((x) =>
    range(halfOrder).map((derivative): Support => ({ x, derivative, load: 0, spring: 1 })),
  );
  return { ...problem, supports: [...supports, ...springs] };
}
