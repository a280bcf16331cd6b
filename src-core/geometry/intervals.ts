/** Bodies on a line: the stretches that each keeps, and the names of their ends. Lengths are the project's. */
import { range } from '../algebra/collections';
import { InputError, quoted } from '../project/errors';
import { formatShort } from '../project/format-number';
import type { Body, Shape, Transform } from '../project/model';

/** A stretch that one body fills. */
export interface Layer {
  from: number;
  to: number;
  body: number;
  /** Of its lower end and its upper one, among its body's faces. */
  names: readonly [readonly string[], readonly string[]];
}

type Span = Omit<Layer, 'body'>;

/** Of the largest coordinate. Ends that differ by less do so by rounding. */
export const SAME_PLACE = 1e-13;

function moved(spans: Span[], transform: Transform | undefined): Span[] {
  if (!transform) return spans;
  const [[factor], [shift]] = [transform.scale, transform.translate];
  return spans.map(({ from, to, names }) =>
    factor > 0
      ? { from: factor * from + shift, to: factor * to + shift, names }
      : { from: factor * to + shift, to: factor * from + shift, names: [names[1], names[0]] },
  );
}

/** A name stands for all the faces under it, and stands before each of theirs. */
function under(name: string | undefined, spans: Span[]): Span[] {
  if (name === undefined) return spans;
  const named = (own: readonly string[]) => [...own.map((face) => `${name}.${face}`), name, ...own];
  return spans.map((span) => ({ ...span, names: [named(span.names[0]), named(span.names[1])] }));
}

/** Cuts the line at every end, and joins the neighbouring parts that `ownerOf` gives to the same owner. */
function overlaid(groups: Span[][], ownerOf: (covering: number[]) => number | undefined): Layer[] {
  const sorted = groups.flatMap((spans) => spans.flatMap(({ from, to }) => [from, to])).sort((a, b) => a - b);
  const slack = SAME_PLACE * Math.max(-sorted[0], sorted.at(-1)!);
  const cuts = sorted.filter((x, k) => !k || x - sorted[k - 1] > slack);
  const parts: Omit<Layer, 'names'>[] = [];
  for (const [k, to] of cuts.slice(1).entries()) {
    const middle = (cuts[k] + to) / 2;
    const body = ownerOf(
      range(groups.length).filter((own) =>
        groups[own].some((span) => span.from < middle && middle < span.to),
      ),
    );
    const last = parts.at(-1);
    if (last && last.body === body && last.to === cuts[k]) last.to = to;
    else if (body !== undefined) parts.push({ from: cuts[k], to, body });
  }
  const namesAt = (spans: Span[], x: number): string[] =>
    spans.flatMap(({ from, to, names }) =>
      [from, to].flatMap((end, side) => (Math.abs(end - x) <= 2 * slack ? names[side] : [])),
    );
  return parts.map((part) => {
    const own = part.body < 0 ? groups.flat() : groups[part.body];
    return { ...part, names: [namesAt(own, part.from), namesAt(own, part.to)] };
  });
}

/** What a boolean keeps. An end is `left` or `right` by where it now stands, since a cut's right end is a left one. */
function joined(groups: Span[][], keeps: (covering: number[]) => boolean): Span[] {
  const others = (names: readonly string[]) => names.filter((name) => name !== 'left' && name !== 'right');
  return overlaid(groups, (covering) => (covering.length && keeps(covering) ? -1 : undefined)).map(
    ({ from, to, names }) => ({
      from,
      to,
      names: [
        ['left', ...others(names[0])],
        ['right', ...others(names[1])],
      ],
    }),
  );
}

function spansOf(shape: Shape): Span[] {
  const plain = (): Span[] => {
    switch (shape.type) {
      case 'interval':
        return [{ from: shape.min, to: shape.max, names: [['left'], ['right']] }];
      case 'union':
        return joined(shape.of.map(spansOf), () => true);
      case 'intersection':
        return joined(shape.of.map(spansOf), ({ length }) => length === shape.of.length);
      case 'difference':
        return joined(shape.of.map(spansOf), (covering) => covering.at(-1) === 0);
      case 'array': {
        const one = spansOf(shape.of);
        const copies = range(shape.count).map((k) =>
          under(`${k + 1}`, moved(one, { scale: [1, 1, 1], translate: [k * shape.step[0], 0, 0] })),
        );
        return joined(copies, () => true);
      }
      default:
        throw new InputError(`${shape.place}.type`, `"${shape.type}" is no shape of a line`);
    }
  };
  return under(shape.name, moved(plain(), shape.transform));
}

/** In rising order, with any gaps. A later body replaces earlier ones. */
export function layersOf(bodies: readonly Body[]): Layer[] {
  return overlaid(
    bodies.map(({ shape, transform }) => moved(spansOf(shape), transform)),
    (covering) => covering.at(-1),
  );
}

/** Refuses a body of which nothing is left, and a gap. */
export function checkLayers(layers: readonly Layer[], bodies: readonly Body[], lengthUnit: string): void {
  const lost = bodies.find((_, index) => !layers.some(({ body }) => body === index));
  if (lost)
    throw new InputError(
      lost.place,
      `nothing is left of ${quoted(lost.name)}: it is empty, or later bodies replace all of it`,
    );
  const next = layers.findIndex(({ from }, k) => k > 0 && from !== layers[k - 1].to);
  if (next < 0) return;
  const [{ to, body: before }, { from, body }] = [layers[next - 1], layers[next]];
  throw new InputError(
    `${bodies[body].place}.shape`,
    `there is a gap of ${formatShort(from - to)} ${lengthUnit} after x = ${formatShort(to, 10)}, between ${quoted(bodies[before].name)} and ${quoted(bodies[body].name)}. The bodies of a line must touch: close it, or fill it with a body`,
  );
}
