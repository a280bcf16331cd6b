/** One entry of an output, with its type known. */
import { InputError, listed, quoted } from '../project/errors';
import { suggestion } from '../project/suggest';
import { isPhasor, type Entry } from './entries';
import type { Nested, OutputResult, Phasor } from './results';

function entryAt(output: OutputResult | undefined, places: readonly (string | number)[]): Entry {
  if (!output) throw new InputError('', 'the results have no such output');
  const { axes, value } = output;
  if (places.length !== axes.length) {
    const wanted = axes.length ? `a place along each of ${listed(axes.map(({ name }) => name))}` : 'no place';
    throw new InputError('', `this output takes ${wanted}, but got ${places.length}`);
  }
  return axes.reduce((inner, { name, labels }, axis) => {
    const place = places[axis];
    const index = typeof place === 'string' ? labels.indexOf(place) : place;
    if (Number.isInteger(index) && index >= 0 && index < labels.length) return (inner as Nested[])[index];
    throw new InputError(
      name,
      typeof place === 'string'
        ? `there is no ${quoted(place)}.${suggestion(place, labels)}`
        : `${place} is not an index from 0 to ${labels.length - 1}`,
    );
  }, value) as Entry;
}

/** A real entry. It takes a label, or an index from 0, for each of the output's `axes`. */
export function numberAt(output: OutputResult | undefined, ...places: (string | number)[]): number {
  const entry = entryAt(output, places);
  if (isPhasor(entry)) throw new InputError('', 'this output is complex; read it with phasorAt');
  return entry;
}

/** A complex entry, by the same places as in `numberAt`. */
export function phasorAt(output: OutputResult | undefined, ...places: (string | number)[]): Phasor {
  const entry = entryAt(output, places);
  if (!isPhasor(entry)) throw new InputError('', 'this output is real; read it with numberAt');
  return entry;
}
