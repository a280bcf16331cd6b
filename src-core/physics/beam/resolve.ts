/** An Euler-Bernoulli beam: (EI w″)″ − (N w′)′ + k w = q, with the deflection w and all forces upwards. */
import { InputError, quoted } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { SpatialValue } from '../../project/model';
import { checkUnique } from '../../project/resolve/model';
import { samplesOf, type LinePhysics, type Medium, type Station, type Term } from '../line/model';
import { jointOf, prevailing, type Placed, type Places } from '../line/resolve/places';
import { checked, combined, positive } from '../line/resolve/values';
import { resolveDensity, selectBodies } from '../scalar/resolve';
import type { ConditionInput, MaterialInput, PhysicsInput } from './declaration';

type AtPoint = Exclude<ConditionInput, { type: 'load' }>;

/** The second moment of area and the distance of the farthest fibre, in SI, as far as they are given. */
function resolveSection(input: MaterialInput, place: string, values: Evaluator) {
  const { section, secondMoment, fibreDistance } = input;
  const metres = (value: SpatialValue) => combined([value], (own) => own * values.metresPerUnit);
  const length = (formula: Formula, key: string) =>
    metres(positive(values.spatial(formula, `${place}.${key}`, 'length')));
  if (!section)
    return {
      inertia:
        secondMoment === undefined
          ? undefined
          : positive(values.spatial(secondMoment, `${place}.secondMoment`, 'secondMoment')),
      fibre: fibreDistance === undefined ? undefined : length(fibreDistance, 'fibreDistance'),
    };
  const twice = (['secondMoment', 'fibreDistance'] as const).find((key) => input[key] !== undefined);
  if (twice) throw new InputError(`${place}.${twice}`, 'follows from the "section"; give one or the other');
  if (section.type === 'rectangle') {
    const [width, height] = [
      length(section.width, 'section.width'),
      length(section.height, 'section.height'),
    ];
    return {
      inertia: combined([width, height], (b, h) => (b * h ** 3) / 12),
      fibre: combined([height], (h) => h / 2),
    };
  }
  const radius = length(section.radius, 'section.radius');
  const bore = metres(values.spatial(section.innerRadius ?? 0, `${place}.section.innerRadius`, 'length'));
  const share = checked(
    combined([bore, radius], (inner, outer) => inner / outer),
    (found) => found >= 0 && found < 1,
    'over the radius must be from 0 up to but not including 1',
  );
  return {
    inertia: combined([radius, share], (r, s) => (Math.PI / 4) * r ** 4 * (1 - s ** 4)),
    fibre: radius,
  };
}

function resolveStiffness(input: MaterialInput, place: string, values: Evaluator, inertia?: SpatialValue) {
  const { youngsModulus, bendingStiffness } = input;
  if (bendingStiffness !== undefined) {
    const own = `${place}.bendingStiffness`;
    if (inertia && youngsModulus !== undefined)
      throw new InputError(own, "follows from Young's modulus and the section; give one or the other");
    return positive(values.spatial(bendingStiffness, own, 'bendingStiffness'));
  }
  if (youngsModulus === undefined || !inertia)
    throw new InputError(
      place,
      'a beam needs a "youngsModulus" with a "section" or a "secondMoment", or else a "bendingStiffness"',
    );
  const modulus = positive(values.spatial(youngsModulus, `${place}.youngsModulus`, 'pressure'));
  return combined([modulus, inertia], (E, I) => E * I);
}

export function beamMedium(input: MaterialInput, place: string, values: Evaluator): Medium {
  const { inertia, fibre } = resolveSection(input, place, values);
  if (fibre && !inertia)
    throw new InputError(`${place}.fibreDistance`, 'gives the stress only with a "secondMoment"');
  const tension = resolveDensity(input.axialForce, `${place}.axialForce`, values, 'force');
  const bed = resolveDensity(input.foundation, `${place}.foundation`, values, 'foundation');
  const terms: Term[] = [{ test: 2, trial: 2, value: resolveStiffness(input, place, values, inertia) }];
  if (tension) terms.push({ test: 1, trial: 1, value: tension });
  if (bed)
    terms.push({ test: 0, trial: 0, value: checked(bed, (found) => found >= 0, 'must not be negative') });
  return { terms, sources: [], stressPerMoment: fibre && combined([fibre, inertia!], (c, I) => c / I) };
}

function stationsOf(placed: Placed<AtPoint>, values: Evaluator): Station[] {
  const { input, place } = placed;
  const common = { place, joint: jointOf(placed), name: 'name' in input ? input.name : undefined };
  const read = (formula: Formula | undefined, key: string, quantity: Quantity): number =>
    values.number(formula ?? 0, `${place}.${key}`, quantity);
  const held = (formula: Formula | undefined, derivative: number): Station => ({
    ...common,
    derivative,
    value: derivative ? read(formula, 'slope', 'number') : read(formula, 'deflection', 'displacement'),
  });
  switch (input.type) {
    case 'clamped':
      return [held(input.deflection, 0), held(input.slope, 1)];
    case 'pinned':
      return [held(input.deflection, 0)];
    case 'sliding':
      return [held(input.slope, 1)];
    case 'free':
      return [];
    case 'force':
    case 'moment':
      return [
        {
          ...common,
          derivative: Number(input.type === 'moment'),
          supply: read(input.value, 'value', input.type),
        },
      ];
    case 'spring': {
      if (input.stiffness === undefined && input.rotationalStiffness === undefined)
        throw new InputError(place, 'a spring needs "stiffness", "rotationalStiffness" or both');
      return (['stiffness', 'rotationalStiffness'] as const).flatMap((key, derivative) => {
        const spring = read(input[key], key, derivative ? 'moment' : 'lineLoad');
        if (spring < 0) throw new InputError(`${place}.${key}`, `must not be negative, but is ${spring}`);
        return input[key] === undefined ? [] : { ...common, derivative, spring };
      });
    }
  }
}

/** Whether two supports cannot stand at one point. A spring may take what the other leaves free. */
function clash(first: AtPoint, second: AtPoint): boolean {
  if (first.type !== 'spring') return second.type !== 'spring' || clash(second, first);
  const { type } = second;
  return (
    type === 'clamped' ||
    type === 'free' ||
    (type === 'pinned' && first.stiffness !== undefined) ||
    (type === 'sliding' && first.rotationalStiffness !== undefined)
  );
}

/** Refuses a beam that can move without bending. Tension resists turning, as it does in a pendulum. */
function checkHeld(stations: readonly Station[], media: readonly Medium[], places: Places): void {
  if (samplesOf(places.layers, media, 0, 0).some(Boolean)) return;
  const holding = stations.filter(({ value, spring }) => value !== undefined || spring);
  const pivots = [...new Set(holding.filter(({ derivative }) => !derivative).map(({ joint }) => joint))];
  const turns =
    pivots.length < 2 &&
    !holding.some(({ derivative }) => derivative) &&
    !samplesOf(places.layers, media, 1, 1).some((force) => force > 0);
  if (pivots.length && !turns) return;
  const motion = pivots.length
    ? `turn about ${places.describe(pivots[0])}: support it at a second point, or clamp it`
    : `move up and down${turns ? ', and to turn' : ''}: give it supports, or a foundation`;
  throw new InputError('physics.conditions', `the beam is free to ${motion}`);
}

/** By condition, the x at which it acts, if it has one. */
export const positionsOf = ({ conditions = [] }: PhysicsInput, values: Evaluator): (number | undefined)[] =>
  conditions.map((own, k) =>
    'at' in own && own.at !== undefined
      ? values.number(own.at, `physics.conditions[${k}].at`, 'length')
      : undefined,
  );

export function resolveBeam(
  input: PhysicsInput,
  given: readonly Medium[],
  places: Places,
  values: Evaluator,
): LinePhysics {
  const positions = positionsOf(input, values);
  const conditions = (input.conditions ?? []).map((own, k) => ({ own, place: `physics.conditions[${k}]` }));
  checkUnique(
    conditions.flatMap(({ own, place }) => ('name' in own && own.name ? { name: own.name, place } : [])),
  );
  const loads = conditions.flatMap(({ own, place }) => {
    if (own.type !== 'load') return [];
    const on = selectBodies(places.select(own.on, `${place}.on`), 'a distributed load acts on whole bodies');
    return { on: on.map(({ body }) => body), value: values.spatial(own.value, `${place}.value`, 'lineLoad') };
  });
  const media = given.map((medium, body) => ({
    ...medium,
    sources: loads.filter(({ on }) => on.includes(places.bodies[body].name)).map(({ value }) => value),
  }));
  const isLoad = ({ type }: AtPoint): boolean => type === 'force' || type === 'moment';
  const placed = conditions.flatMap(({ own, place }, k) => {
    if (own.type === 'load') return [];
    const whole = places.select(own.on, `${place}.on`).find(({ face }) => face === undefined);
    if (isLoad(own) && whole && positions[k] === undefined)
      throw new InputError(
        whole.place,
        `a ${own.type} acts at a point: give "at", or name a face such as ${quoted(`${whole.body}.right`)}`,
      );
    return places.covered(own, place, positions[k]);
  });
  const supports = prevailing(
    placed.filter((own) => !isLoad(own.input)),
    places,
    clash,
  );
  const stations = [...supports, ...placed.filter((own) => isLoad(own.input))].flatMap((own) =>
    stationsOf(own, values),
  );
  checkHeld(stations, media, places);
  return { type: 'beam', halfOrder: 2, media, stations };
}
