/** Solves a line model by a plan: at once if it is linear, and else by Newton's method on functions. */
import { largest, smallest, sum } from '../../algebra/collections';
import { dampedNewton } from '../../algebra/newton';
import { Piecewise } from '../../line/chebyshev/piecewise';
import { chopped } from '../../line/chebyshev/series';
import type { LineSolution } from '../../line/solution';
import { attempt, InputError, unlessRefused } from '../../project/errors';
import { rootFrom } from '../transport/first-guess';
import { heightOf } from './fields';
import { solveWith, type Plan } from './methods';
import {
  coefficientOf,
  hasCentre,
  isNonlinear,
  jointsOf,
  sourceOf,
  type LineModel,
  type Station,
} from './model';
import {
  areaAt,
  breaksOf,
  fittedOn,
  stated,
  stressOf,
  type Derivatives,
  type Linearisation,
} from './stating';

export interface Solved {
  derivatives: Derivatives;
  /** Of the last linear problem. */
  linear: LineSolution;
  newtonSteps?: number;
  /** Why Newton's method found nothing. */
  failure?: string;
}

/** A step of this share of the solution's range is the last, since the next would be about its square. */
const NEGLIGIBLE = 1e-9;
/** Where a tangent is taken: the share of a function that is dropped, and that of the radius within which it is constant. */
const [ROUGH, CORE] = [1e-10, 1e-6];

/**
 * A tangent is off by the square of the distance from where it is taken. So it is taken at a plainer function, without
 * the noise of the last solve, and without the ever smaller pieces that close in on a centre.
 */
function tangentAt(model: LineModel, derivatives: Derivatives): Linearisation {
  const core = hasCentre(model) ? CORE * model.layers[0].to : -Infinity;
  const plainer = (curve: Piecewise): Piecewise => {
    const negligible = ROUGH * heightOf(curve);
    const { breaks, pieces } = curve.mapped((series) => chopped(series, negligible));
    const last = breaks.findLastIndex((x) => x <= core);
    if (last < 1) return new Piecewise(breaks, pieces);
    return new Piecewise(
      [0, ...breaks.slice(last)],
      [Float64Array.of(curve.at(breaks[last])), ...pieces.slice(last)],
    );
  };
  return { derivatives: derivatives.map(plainer) };
}

function solveLinear(model: LineModel, plan: Plan, at?: Linearisation): Solved {
  const { problem, offset } = stated(model, plan.cuts, at);
  const linear = solveWith(plan, problem);
  const derivatives = linear.derivatives.map((own, order) =>
    order ? own.times(model.metresPerUnit ** -order) : offset.isZero ? own : own.plus(offset),
  );
  return { derivatives, linear };
}

const supplyOf = ({ law, supply = 0, spring = 0 }: Station, u: number): number =>
  law?.at(u) ?? supply - spring * u;

/** ∫ (f − cu) dV up to each x. */
function producedBy(model: LineModel, u: Piecewise): Piecewise {
  const density = fittedOn(
    model,
    u.breaks,
    (medium, x) => areaAt(model, x) * (sourceOf(medium, x) - coefficientOf(medium, 0, 0, x) * u.at(x)),
  );
  return density.times(model.metresPerUnit).antiderivative();
}

/** The mean of the given values; or without any, the value at which a line that has it throughout is in balance. */
export function firstGuess(model: LineModel): Linearisation {
  const [{ stations, firstGuess: typed }, joints] = [model.physics, jointsOf(model.layers)];
  const given = stations.flatMap(({ derivative, value }) => (derivative ? [] : (value ?? [])));
  const [none, one] = [0, 1].map((u) => producedBy(model, Piecewise.constant(u, joints)).at(joints.at(-1)!));
  const surplus = (u: number): number =>
    none + u * (one - none) + sum(stations.map((own) => areaAt(model, joints[own.joint]) * supplyOf(own, u)));
  const value =
    typed ?? (given.length ? sum(given) / given.length : (unlessRefused(() => rootFrom(0, surplus)) ?? 0));
  const spread = given.length > 1 && largest(given) - smallest(given);
  const slope = (spread || 1) / ((joints.at(-1)! - joints[0]) * model.metresPerUnit);
  return { derivatives: [value, slope].map((own) => Piecewise.constant(own, joints)), isFrozen: true };
}

/**
 * The flux, plus all that is produced and supplied up to x, is constant between two given values, and towards a free
 * end it is that end's. How far it is from that measures the residual in H⁻¹.
 */
function residualOf(model: LineModel, derivatives: Derivatives): number {
  const [{ stations }, joints, [u]] = [model.physics, jointsOf(model.layers), derivatives];
  let supplied = 0;
  const steps = joints.map((x, joint) => {
    for (const own of stations)
      if (own.joint === joint) supplied += areaAt(model, x) * supplyOf(own, u.at(x));
    return Float64Array.of(supplied);
  });
  const produced = producedBy(model, u.on(breaksOf(derivatives)));
  const balance = stressOf(model, derivatives, 1)
    .times(Piecewise.of((x) => areaAt(model, x), joints))
    .plus(produced)
    .plus(new Piecewise(joints, steps.slice(0, -1)));
  const [start, end, total] = [joints[0], joints.at(-1)!, supplied + produced.at(joints.at(-1)!)];
  const held = stations
    .flatMap(({ joint, value }) => (value === undefined ? [] : joints[joint]))
    .sort((a, b) => a - b);
  if (!held.length) return Math.hypot(balance.norm(), total * Math.sqrt(end - start));
  const stretches = [...held, end].flatMap((to, k) => {
    const from = held[k - 1] ?? start;
    if (from === to) return [];
    const own = balance.between(from, to);
    return own.minus(!k ? 0 : k === held.length ? total : own.integral() / (to - from)).norm();
  });
  return Math.hypot(...stretches);
}

/** The largest change of u, and what it is measured against. */
function stepOf({ derivatives: [from] }: Solved, { derivatives: [to] }: Solved) {
  const { min, max } = to.extrema();
  return {
    change: heightOf(to.minus(from)),
    spread: max.value - min.value,
    height: Math.max(max.value, -min.value),
  };
}

export function solveModel(model: LineModel, plan: Plan): Solved {
  if (!isNonlinear(model.physics)) return solveLinear(model, plan);
  let obstacle: InputError | undefined;
  const tried = <Answer>(work: () => Answer): Answer | undefined => {
    const answer = attempt(work);
    if (!(answer instanceof InputError)) return answer;
    obstacle = answer;
    return undefined;
  };
  const start = solveLinear(model, plan, plan.start ? tangentAt(model, plan.start) : firstGuess(model));
  let lastStep = 0;
  const { state, converged, residuals } = dampedNewton<Solved>(
    {
      residual: ({ derivatives }) => tried(() => residualOf(model, derivatives)) ?? Infinity,
      target: ({ derivatives }) => tried(() => solveLinear(model, plan, tangentAt(model, derivatives))),
      between: (from, to, t) =>
        t === 1
          ? to
          : {
              ...to,
              derivatives: from.derivatives.map((own, k) => own.times(1 - t).plus(to.derivatives[k], t)),
            },
      isNegligible(from, to) {
        const [{ change, spread, height }, { rounding, truncation = 0 }] = [stepOf(from, to), to.linear];
        lastStep = change && change / Math.max(spread, NEGLIGIBLE ** 0.5 * height);
        return change <= NEGLIGIBLE * spread + 10 * (rounding + truncation) * height;
      },
    },
    start,
    { reduction: 0 },
  );
  const newtonSteps = residuals.length;
  if (converged) {
    // Where a law jumps, each step only shrinks by some rate, and all that would follow add up to rate / (1 − rate) of the last.
    const rate = Math.min(0.9, residuals.at(-1)! / residuals.at(-2)! || 0);
    const [left, { truncation = 0, rounding, isLimitedByRounding }] = [
      (4 * lastStep * rate) / (1 - rate),
      state.linear,
    ];
    const verdict = {
      truncation: truncation + left,
      isLimitedByRounding: isLimitedByRounding && left < 1000 * rounding,
    };
    return { ...state, linear: { ...state.linear, ...verdict }, newtonSteps };
  }
  const cause = obstacle ? `On the way, ${obstacle.message}.` : 'The law may have none for these sources.';
  const failure = `Newton's method found no solution in ${newtonSteps} steps, so there are no results. ${cause}`;
  return { ...state, newtonSteps, failure };
}
