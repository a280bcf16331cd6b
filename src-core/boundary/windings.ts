/**
 * Biot and Savart's law for a current that is spread evenly over a winding's section, anywhere, inside it too.
 * The integral over the section is in closed form, and that along the winding by Gauss rules that crowd to the point.
 */
import { sum } from '../algebra/collections';
import { type Leg } from '../geometry/legs';
import { add, combination, distance, dot, lerp, step, sub, ZERO, type Vec3 } from '../geometry/vec3';
import { gaussRule } from '../spaces/quadrature';
import { integrals, Section } from './winding-section';

/** It carries a unit of current along its legs. */
export type Winding = readonly Leg[];

export interface Current {
  winding: Winding;
  strength: number;
}

const RULE = gaussRule(6);
/** Of t in s = δ sinh t, for one rule; and of an angle. */
const [WIDEST, MOST_TURN] = [1.5, 1.7];

/** Quadrature over [from, to], which has 0 at an end or outside, for a function that is singular at ±iδ. */
function crowded(
  from: number,
  to: number,
  δ: number,
  isArc: boolean,
  visit: (s: number, weight: number) => void,
): void {
  const [low, high] = [Math.asinh(from / δ), Math.asinh(to / δ)];
  if (high - low > WIDEST || (isArc && to - from > MOST_TURN)) {
    const middle = δ * Math.sinh((low + high) / 2);
    crowded(from, middle, δ, isArc, visit);
    return crowded(middle, to, δ, isArc, visit);
  }
  for (const { at, weight } of RULE) {
    const growth = Math.exp(low + at[1] * (high - low));
    visit((δ * (growth - 1 / growth)) / 2, (weight * (high - low) * δ * (growth + 1 / growth)) / 2);
  }
}

/** The field, or the vector potential whose curl it is. */
function ofLeg(leg: Leg, point: Vec3, isPotential: boolean): Vec3 {
  const { isArc, origin, axes, length, close } = leg;
  const [px, pt, y] = axes.map((axis) => dot(axis, sub(point, origin)));
  const x = isArc ? Math.hypot(px, pt) : px;
  const roughGap = Section.of(leg.sides).distanceTo(x, y);
  const isClose = close && !isPotential && roughGap < close.reach;
  const section = Section.of(isClose ? close.sides : leg.sides);
  const [{ area }, isRing] = [section, isArc && length > 6.28];
  const gap = Math.max(1e-5 * Math.sqrt(area), isClose ? section.distanceTo(x, y) : roughGap);
  const δ = isArc ? 2 * Math.asinh(gap / (2 * Math.sqrt(Math.max(x, 1e-3 * gap) * (x + gap)))) : gap;
  const angle = Math.atan2(pt, px);
  const nearest = isArc ? angle + 2 * Math.PI * Math.round((length / 2 - angle) / (2 * Math.PI)) : pt;
  let [outward, forward, upward] = [0, 0, 0];
  const visit = (s: number, weight: number): void => {
    const cos = isArc ? Math.cos(s) : 1;
    const sin = isArc ? Math.sin(s) : 0;
    section.integrate(x * cos, y, Math.abs(isArc ? x * sin : s), isArc);
    const turning = weight * integrals[isPotential ? 2 : 1];
    // The two halves of a ring are mirror images.
    const odd = isRing ? 0 : sin;
    outward += turning * (isPotential ? -odd : cos);
    forward += turning * (isPotential ? cos : odd);
    if (!isPotential) upward -= weight * integrals[0];
  };
  const [from, to] = isRing ? [0, Math.PI] : [-nearest, length - nearest];
  if (from < 0) crowded(from, Math.min(0, to), δ, isArc, visit);
  if (to > 0) crowded(Math.max(0, from), to, δ, isArc, visit);
  const [cos, sin, factor] = [
    isArc ? Math.cos(angle) : 1,
    isArc ? Math.sin(angle) : 0,
    (isRing ? 2 : 1) / (4 * Math.PI * area),
  ];
  return combination(axes, [
    factor * (outward * cos - forward * sin),
    factor * (outward * sin + forward * cos),
    factor * upward,
  ]);
}

export function fieldOfWinding(winding: Winding, point: Vec3): Vec3 {
  return winding.reduce((total, leg) => add(total, ofLeg(leg, point, false)), ZERO);
}

export function potentialOfWinding(winding: Winding, point: Vec3): Vec3 {
  return winding.reduce((total, leg) => add(total, ofLeg(leg, point, true)), ZERO);
}

export function fieldOfCurrents(currents: readonly Current[], point: Vec3): Vec3 {
  return currents.reduce(
    (total, { winding, strength }) =>
      strength ? step(total, strength, fieldOfWinding(winding, point)) : total,
    ZERO,
  );
}

/** The length over which the field varies at a point outside the winding. */
export function scaleAt(winding: Winding, point: Vec3): number {
  return Math.min(
    ...winding.map(({ isArc, origin, axes, length, sides }) => {
      const [x, t, y] = axes.map((axis) => dot(axis, sub(point, origin)));
      const beyond = isArc ? 0 : Math.max(0, -t, t - length);
      return (
        Math.hypot(Section.of(sides).distanceTo(isArc ? Math.hypot(x, t) : x, y), beyond) +
        0.05 * Math.sqrt(Section.of(sides).area)
      );
    }),
  );
}

/** ∫ H·dl along a straight line: to about 1e-7 of the current, or roughly. */
export function alongLine(winding: Winding, from: Vec3, to: Vec3, isRough = false): number {
  const middle = lerp(from, to, 0.5);
  const ratio = distance(from, to) / scaleAt(winding, middle);
  if (ratio > 1) return alongLine(winding, from, middle, isRough) + alongLine(winding, middle, to, isRough);
  const count = isRough ? 1 : ratio < 0.08 ? 2 : ratio < 0.3 ? 3 : 5;
  return sum(
    gaussRule(count).map(
      ({ at, weight }) => weight * dot(fieldOfWinding(winding, lerp(from, to, at[1])), sub(to, from)),
    ),
  );
}
