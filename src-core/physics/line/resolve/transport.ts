/** Transport on a line: Σ Dⁱ(c Dʲu) + D(−A Du + bu) + cu = f. */
import { largest } from '../../../algebra/collections';
import { InputError } from '../../../project/errors';
import type { Evaluator, Formula } from '../../../project/expressions/evaluator';
import { LIMITS } from '../../../project/limits';
import { wholeNumber } from '../../../project/resolve/method';
import { resolveDensity, resolveTensor, selectBodies } from '../../scalar/resolve';
import { LAW_VARIABLES, type MaterialInput, type PhysicsInput } from '../../transport/declaration';
import { resolveSupply } from '../../transport/resolve';
import { coefficientOf, inside, type LinePhysics, type Medium, type Station, type Term } from '../model';
import { jointOf, prevailing, type Placed, type Places } from './places';
import { exteriorStations, stationOf } from './surfaces';
import { checked, combined, positive, single } from './values';

type Condition = NonNullable<PhysicsInput['conditions']>[number];
type OnSurface = Exclude<Condition, { type: 'source' }>;

const negated = (term: Term): Term => ({ ...term, value: combined([term.value], (value) => -value) });

/** By parts, Dⁱ(c Dʲu) v becomes (−1)ⁱ c Dʲu Dⁱv. */
function resolveTerms({ terms = [] }: MaterialInput, place: string, values: Evaluator): Term[] {
  return terms.map(({ coefficient, derivative, outer = 0 }, k) => {
    const own = `${place}.terms[${k}]`;
    const term = {
      test: wholeNumber(outer, `${own}.outer`, values, 0, LIMITS.lineOrder / 2),
      trial: wholeNumber(derivative, `${own}.derivative`, values, 0, LIMITS.lineOrder),
      value: values.spatial(coefficient, `${own}.coefficient`),
    };
    return term.test % 2 ? negated(term) : term;
  });
}

export function transportMedium(input: MaterialInput, place: string, values: Evaluator): Medium {
  const { diffusion, velocity, terms: typed } = input;
  if (typeof velocity === 'string')
    throw new InputError(`${place}.velocity`, 'a line has no potential flow; give a formula');
  if (velocity && velocity.length !== 1)
    throw new InputError(`${place}.velocity`, `needs 1 number, but has ${velocity.length}`);
  const [flow, reaction, source] = [
    resolveDensity(velocity?.[0], `${place}.velocity[0]`, values, 'speed'),
    resolveDensity(input.reaction, `${place}.reaction`, values),
    resolveDensity(input.source, `${place}.source`, values),
  ];
  const terms = resolveTerms(input, place, values).filter(({ value }) => value.constant !== 0);
  if (!typed || diffusion !== undefined) {
    const value = single(resolveTensor(diffusion, `${place}.diffusion`, values, typed ? [] : LAW_VARIABLES));
    terms.push({ test: 1, trial: 1, value: positive(value) });
  }
  if (flow) terms.push(negated({ test: 1, trial: 0, value: flow }));
  if (reaction) terms.push({ test: 0, trial: 0, value: reaction });
  return { terms, sources: source ? [source] : [] };
}

const orderOf = ({ terms }: Medium): number =>
  largest(
    terms.map(({ test, trial }) => test + trial),
    0,
  );

/** The weak form whose leading term is c Dᴷu Dᴷv with c > 0. `sign` is −1 if the equation had to be negated for that. */
export function inWeakForm(given: readonly Medium[], { layers, bodies }: Places) {
  const order = orderOf(given[0]);
  const odd = given.findIndex((medium) => orderOf(medium) !== order || order % 2 || !order);
  if (odd >= 0)
    throw new InputError(
      `${bodies[odd].place}.material`,
      odd
        ? `its equation has the order ${orderOf(given[odd])}, but that of the first body has ${order}`
        : `the order of the equation must be 2, 4 or a higher even number, but is ${order}`,
    );
  if (order > LIMITS.lineOrder)
    throw new InputError('bodies[0].material', `the order of the equation is at most ${LIMITS.lineOrder}`);
  const halfOrder = order / 2;
  const leading = given.flatMap(({ terms }) => terms.filter(({ test, trial }) => test + trial === order));
  const lopsided = leading.find(({ test }) => test !== halfOrder);
  const [{ constant }] = leading.map((term) => ((term.test - halfOrder) % 2 ? negated(term) : term).value);
  const media = given.map((medium) => ({
    ...medium,
    terms: medium.terms.map((term) => {
      if (term.test + term.trial < order) {
        if (term.test <= halfOrder) return term;
        throw new InputError(term.value.place, `its "outer" must be at most ${halfOrder}, half the order`);
      }
      const { value } = (term.test - halfOrder) % 2 ? negated(term) : term;
      if (lopsided && (value.constant === undefined || value.constant !== constant))
        throw new InputError(
          value.place,
          `the highest derivative needs one constant coefficient throughout, unless its "outer" is ${halfOrder}; divide the equation by it`,
        );
      return { test: halfOrder, trial: halfOrder, value };
    }),
  }));
  if (leading.some(({ value }) => value.uses.size)) return { halfOrder, media, sign: 1 };
  const [first] = layers;
  const sign =
    Math.sign(coefficientOf(media[first.body], halfOrder, halfOrder, inside(first, first.from))) || 1;
  const signed = (term: Term): Term => {
    const own = sign < 0 ? negated(term) : term;
    if (term.test + term.trial < order) return own;
    const rule = 'leads the equation, and so must keep one sign and not vanish';
    return { ...own, value: checked(own.value, (found) => found > 0, rule) };
  };
  return { halfOrder, sign, media: media.map((own) => ({ ...own, terms: own.terms.map(signed) })) };
}

function resolveStation(
  placed: Placed<OnSurface>,
  places: Places,
  values: Evaluator,
  halfOrder: number,
): Station {
  const { input, place, end } = placed;
  const onSurface = (formula: Formula | undefined, key: string) =>
    formula === undefined ? undefined : values.spatial(formula, `${place}.${key}`, 'number', ['nx']);
  if (input.type === 'jump') {
    if (input.value === undefined && input.flux === undefined)
      throw new InputError(place, 'a jump needs "value", "flux" or both');
    if (places.isOuter(jointOf(placed)))
      throw new InputError(`${place}.on`, 'a jump lies between two bodies, and this is an end of the line');
    if (halfOrder > 1) throw new InputError(place, 'a jump is for equations of the second order');
    const { value, ...station } = stationOf(placed, places, {
      value: onSurface(input.value, 'value'),
      supply: onSurface(input.flux, 'flux'),
    });
    return { ...station, jump: value && (end ? -value : value) };
  }
  const derivative = wholeNumber(input.derivative ?? 0, `${place}.derivative`, values, 0, halfOrder - 1);
  const data =
    input.type === 'value'
      ? { value: onSurface(input.value, 'value') }
      : resolveSupply(input.value, `${place}.value`, values, 'number', 'u');
  if ('law' in data && halfOrder > 1)
    throw new InputError(`${place}.value`, 'can use u only in an equation of the second order');
  return { ...stationOf(placed, places, data), derivative };
}

/** What the flow carries out of an end is gone. */
function outflows(media: readonly Medium[], places: Places): Station[] {
  const { layers, joints } = places;
  return [0, layers.length].flatMap((joint): Station | [] => {
    const layer = layers[Math.max(0, joint - 1)];
    const velocity = -coefficientOf(media[layer.body], 1, 0, inside(layer, joints[joint]));
    const spring = joint ? velocity : -velocity;
    return spring > 0 && !places.isCentre(joint) ? { place: 'physics', joint, derivative: 0, spring } : [];
  });
}

export function resolveLineTransport(
  input: PhysicsInput,
  given: readonly Medium[],
  places: Places,
  values: Evaluator,
): LinePhysics {
  const { halfOrder, media: weak, sign } = inWeakForm(given, places);
  const conditions = (input.conditions ?? []).map((own, k) => ({ own, place: `physics.conditions[${k}]` }));
  const named = conditions.find(({ own }) => own.species !== undefined);
  if (named) throw new InputError(`${named.place}.species`, 'is not available on a line');
  const releases = conditions.flatMap(({ own, place }) => {
    if (own.type !== 'source') return [];
    const on = selectBodies(places.select(own.on, `${place}.on`), 'a source fills whole bodies');
    return { on: on.map(({ body }) => body), value: values.spatial(own.value, `${place}.value`) };
  });
  const media = weak.map((medium, body) => ({
    ...medium,
    sources: [
      ...medium.sources,
      ...releases.filter(({ on }) => on.includes(places.bodies[body].name)).map(({ value }) => value),
    ].map((source) => (sign < 0 ? combined([source], (value) => -value) : source)),
  }));
  const placed = conditions.flatMap(({ own, place }) =>
    own.type === 'source' ? [] : places.covered(own, place),
  );
  const derivativeOf = ({ input: own, place }: Placed<OnSurface>): number =>
    own.type === 'jump' ? 0 : values.number(own.derivative ?? 0, `${place}.derivative`);
  const stations = [...new Set(placed.map(derivativeOf))].flatMap((derivative) =>
    prevailing(
      placed.filter((own) => derivativeOf(own) === derivative),
      places,
      (first, second) => first.type !== 'flux' || second.type !== 'flux',
    ).map((own) => resolveStation(own, places, values, halfOrder)),
  );
  const background = (input.exterior ?? true) ? { diffusion: 1, value: 0 } : undefined;
  return {
    type: 'transport',
    halfOrder,
    media,
    stations: [...stations, ...outflows(media, places), ...exteriorStations(background, places, values)],
  };
}
