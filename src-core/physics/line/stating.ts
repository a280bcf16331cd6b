/**
 * A line model as the problem that its methods take. That is stated over the project's own x, so that formulas jump
 * exactly where they are typed to, and with the area as a weight.
 */
import { range } from '../../algebra/collections';
import { mergedBreaks, pieceAt, Piecewise } from '../../line/chebyshev/piecewise';
import type { LineProblem, LineTerm, PointCondition } from '../../line/problem';
import {
  AREAS,
  coefficientOf,
  inside,
  jointsOf,
  sourceOf,
  type LineModel,
  type Medium,
  type Station,
} from './model';

/** u, Du, … in SI, over the project's x. */
export type Derivatives = readonly Piecewise[];

/** Where laws are linearised. A frozen one only lends its values to the coefficients. */
export interface Linearisation {
  derivatives: Derivatives;
  isFrozen?: boolean;
}

/** What the methods solve for is u less the sum of the jumps below it. */
export interface Stated {
  problem: LineProblem;
  offset: Piecewise;
}

export function areaAt({ profile, metresPerUnit }: LineModel, x: number): number {
  const { factor, power } = AREAS[profile];
  return factor * (x * metresPerUnit) ** power;
}

/** A function of the medium, on breaks that include the joints. */
export function fittedOn(
  { layers, physics }: LineModel,
  breaks: readonly number[],
  f: (medium: Medium, x: number) => number,
): Piecewise {
  const joints = jointsOf(layers);
  const owners = breaks.map((x) => layers[pieceAt(joints, x)]);
  return Piecewise.of((x, piece) => f(physics.media[owners[piece].body], inside(owners[piece], x)), breaks);
}

export const breaksOf = (derivatives: Derivatives): number[] =>
  mergedBreaks(...new Set(derivatives.map(({ breaks }) => breaks)));

export const stateAt = ([u, slope]: Derivatives, x: number): number[] => [u.at(x), Math.abs(slope.at(x))];

/** Σ c Dʲu over the terms that are tested with Dⁱv: a flux, or a bending moment. */
export function stressOf(model: LineModel, derivatives: Derivatives, test: number): Piecewise {
  const [breaks, all] = [breaksOf(derivatives), model.physics.media.flatMap(({ terms }) => terms)];
  const terms = all.filter((term) => term.test === test);
  const isLaw = terms.some(({ value }) => value.uses.size);
  return [...new Set(terms.map(({ trial }) => trial))].reduce(
    (total, trial) => {
      const coefficient = fittedOn(model, breaks, (medium, x) =>
        coefficientOf(medium, test, trial, x, isLaw ? stateAt(derivatives, x) : undefined),
      );
      return total.plus(coefficient.times(derivatives[trial]));
    },
    Piecewise.constant(0, breaks),
  );
}

/** The derivatives of the diffusion by u and by |Du|. */
function slopesOf({ terms }: Medium, x: number, state: number[]): [number, number] {
  const { value } = terms.find(({ test, trial }) => test === 1 && trial === 1)!;
  const slope = (name: string): number =>
    (value.uses.has(name) && value.slope?.(name)?.(x, 0, 0, state)) || 0;
  return [slope('u') + slope('T'), slope('gradient')];
}

/** The tangent to a law at u. The slope of one that is not linear only steers Newton's method, and may be rough. */
function tangentOf({ at, isLinear }: NonNullable<Station['law']>, u: number) {
  const [low, high] = isLinear ? [0, 2 ** 20] : [-1, 1].map((side) => u + side * 1e-6 * (Math.abs(u) || 1));
  const spring = (at(low) - at(high)) / (high - low);
  return { spring, supply: isLinear ? at(0) : at(u) + spring * u };
}

function offsetOf({ layers, physics }: LineModel): Piecewise {
  let reached = 0;
  const pieces = range(layers.length).map((k) =>
    Float64Array.of((reached += physics.stations.find(({ joint, jump }) => joint === k && jump)?.jump ?? 0)),
  );
  return new Piecewise(jointsOf(layers), pieces);
}

/**
 * Newton's method replaces the flux A(u, |Du|) Du by its tangent. The part g of that which is known, and what a flow
 * carries of the offset, load the test function's derivative.
 */
function knownFlux(
  model: LineModel,
  offset: Piecewise,
  at: Linearisation | undefined,
): Piecewise | undefined {
  const terms = model.physics.media.flatMap((medium) => medium.terms);
  const state = at && !at.isFrozen && terms.some(({ value }) => value.uses.size) ? at.derivatives : undefined;
  if (!state && (offset.isZero || !terms.some(({ test, trial }) => test > trial))) return undefined;
  const { breaks } = offset;
  return fittedOn(model, state ? breaksOf(state) : breaks, (medium, x) => {
    const carried = -coefficientOf(medium, 1, 0, x) * offset.at(x);
    if (!state) return carried;
    const [u, strength] = stateAt(state, x);
    const [byValue, byStrength] = slopesOf(medium, x, [u, strength]);
    return carried + (byValue * (u - offset.at(x)) + byStrength * strength) * state[1].at(x);
  });
}

/**
 * By parts, ∫ S g v′ is −∫ (S g)′ v and a load wherever g jumps or ends. The area S stays exact, as a centre needs. The
 * difference is taken between series, since it may vanish, and one between values would then be noise.
 */
function sourceWith(model: LineModel, source: Piecewise, known: Piecewise) {
  const { power } = AREAS[model.profile];
  const plain = source.times(model.metresPerUnit).minus(known.derivative());
  const net = power ? plain.times(Piecewise.of((x) => x, known.breaks)).plus(known, -power) : plain;
  const factor = areaAt(model, 1);
  return { breaks: net.breaks, at: (x: number): number => factor * x ** Math.max(0, power - 1) * net.at(x) };
}

/**
 * A leading coefficient may fall to zero at a free end, as at the tip of a fin. Formulas are read just inside, so it is
 * set to zero there, by which the methods know it.
 */
function withTips({ layers, physics }: LineModel, term: LineTerm, breaks: readonly number[]): LineTerm {
  const tips = [0, 1].flatMap((end) => {
    const [piece, [x, next]] = end ? [breaks.length - 2, breaks.slice(-2).toReversed()] : [0, breaks];
    const isFree = !physics.stations.some(({ joint }) => joint === end * layers.length);
    return isFree && term.coefficient(x, piece) < 1e-10 * term.coefficient(x + (next - x) / 1000, piece)
      ? x
      : [];
  });
  return { ...term, coefficient: (x, piece) => (tips.includes(x) ? 0 : term.coefficient(x, piece)) };
}

/** @param cuts more breaks than the joints */
export function stated(model: LineModel, cuts: readonly number[], at?: Linearisation): Stated {
  const [{ layers, physics, metresPerUnit: metres }, offset] = [model, offsetOf(model)];
  const [joints, known] = [offset.breaks, knownFlux(model, offset, at)];
  const all = physics.media.flatMap(({ terms }) => terms);
  const state = all.some(({ value }) => value.uses.size) ? at!.derivatives : undefined;
  const [isTangent, hasJumps] = [!!state && !at!.isFrozen, !offset.isZero];
  const plainSource = (medium: Medium, x: number): number =>
    sourceOf(medium, x) - (hasJumps ? coefficientOf(medium, 0, 0, x) * offset.at(x) : 0);
  const byParts = known && sourceWith(model, fittedOn(model, known.breaks, plainSource), known);
  const breaks = mergedBreaks(joints, cuts, byParts?.breaks ?? []);
  const owners = breaks.map((x) => pieceAt(joints, x));
  const weighted =
    (factor: number, f: (medium: Medium, x: number) => number) =>
    (x: number, piece: number): number => {
      const layer = layers[owners[piece]];
      return factor * areaAt(model, x) * f(physics.media[layer.body], inside(layer, x));
    };

  const pairs = new Map(
    [...all, ...(isTangent ? [{ test: 1, trial: 0 }] : [])].map((own) => [`${own.test} ${own.trial}`, own]),
  );
  const terms = [...pairs.values()].map(({ test, trial }): LineTerm => ({
    test,
    trial,
    coefficient: weighted(metres ** (1 - test - trial), (medium, x) => {
      const here = state && stateAt(state, x);
      const plain = coefficientOf(medium, test, trial, x, here);
      if (!isTangent || test !== 1) return plain;
      const [byValue, byStrength] = slopesOf(medium, x, here!);
      return plain + (trial ? byStrength * here![1] : byValue * state![1].at(x));
    }),
  }));

  const loads = (known?.breaks ?? []).map((x, k, { length }): PointCondition => {
    const load = (k ? known!.at(x, 'left') : 0) - (k < length - 1 ? known!.at(x, 'right') : 0);
    return { index: breaks.indexOf(x), derivative: 0, load: areaAt(model, x) * load };
  });

  const conditions = physics.stations.map(({ joint, derivative, value, law, ...own }): PointCondition => {
    const x = joints[joint];
    const [index, shift, scale] = [breaks.indexOf(x), derivative ? 0 : offset.at(x), metres ** derivative];
    if (value !== undefined) return { index, derivative, value: (value - shift) * scale };
    const { spring = 0, supply = 0 } = law ? tangentOf(law, at?.derivatives[0].at(x) ?? 0) : own;
    const area = areaAt(model, x);
    return {
      index,
      derivative,
      load: (area * (supply - spring * shift)) / scale,
      spring: (area * spring) / scale ** 2,
    };
  });
  const keyOf = ({ index, derivative }: PointCondition): string => `${index} ${derivative}`;
  const held = new Set(conditions.filter(({ value }) => value !== undefined).map(keyOf));
  const acts = (own: PointCondition): boolean =>
    own.value !== undefined || (!held.has(keyOf(own)) && !!(own.load || own.spring));
  return {
    offset,
    problem: {
      breaks,
      halfOrder: physics.halfOrder,
      terms: terms.map((term) =>
        term.test + term.trial === 2 * physics.halfOrder ? withTips(model, term, breaks) : term,
      ),
      source: byParts?.at ?? weighted(metres, plainSource),
      conditions: [...conditions, ...loads].filter(acts),
    },
  };
}
