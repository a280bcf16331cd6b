/** What selections stand for on a line, and which conditions count where several meet. */
import { groupBy, range } from '../../../algebra/collections';
import { SAME_PLACE, type Layer } from '../../../geometry/intervals';
import { InputError, quoted } from '../../../project/errors';
import { formatShort } from '../../../project/format-number';
import type { Body, Selection } from '../../../project/model';
import { resolveSelection, selectionText } from '../../../project/resolve/model';
import { suggestion } from '../../../project/suggest';
import { hasCentre, jointsOf, type LayerEnd, type Profile } from '../model';

export const jointOf = ({ layer, end }: LayerEnd): number => layer + end;

/** A condition at one of the joints that it covers. */
export interface Placed<Input> extends LayerEnd {
  input: Input;
  place: string;
  /** Whether it came there with its whole body. */
  isOfBody: boolean;
}

export class Places {
  readonly joints: number[];
  private readonly slack: number;

  constructor(
    readonly layers: readonly Layer[],
    readonly bodies: readonly Body[],
    readonly profile: Profile,
  ) {
    this.joints = jointsOf(layers);
    this.slack = SAME_PLACE * Math.max(-this.joints[0], this.joints.at(-1)!);
  }

  /** With joints at these places too. */
  cutAt(places: readonly number[]): Places {
    const sorted = places.toSorted((a, b) => a - b);
    const distinct = sorted.filter((x, k) => !k || x - sorted[k - 1] > this.slack);
    const layers = this.layers.flatMap((layer) => {
      const inner = distinct.filter((x) => x > layer.from + this.slack && x < layer.to - this.slack);
      return [layer.from, ...inner].map((from, k): Layer => ({
        from,
        to: inner[k] ?? layer.to,
        body: layer.body,
        names: [k ? [] : layer.names[0], k < inner.length ? [] : layer.names[1]],
      }));
    });
    return new Places(layers, this.bodies, this.profile);
  }

  select(on: string | string[], place: string): Selection[] {
    return resolveSelection(on, place, this.bodies);
  }

  layersOf(body: string): number[] {
    return range(this.layers.length).filter((k) => this.bodies[this.layers[k].body].name === body);
  }

  /** The layers that a point lies in or on: none, one or two. */
  around(x: number): number[] {
    return range(this.layers.length).filter(
      (k) => x >= this.layers[k].from - this.slack && x <= this.layers[k].to + this.slack,
    );
  }

  /** At the upper one. */
  isAtEnd(x: number): boolean {
    return Math.abs(x - this.joints.at(-1)!) <= this.slack;
  }

  isOuter(joint: number): boolean {
    return joint === 0 || joint === this.layers.length;
  }

  isCentre(joint: number): boolean {
    return joint === 0 && hasCentre(this);
  }

  /** Where the body meets another one, or nothing. */
  surfaceOf(body: string): LayerEnd[] {
    return this.layersOf(body).flatMap((layer) =>
      [0, 1].flatMap((end) =>
        this.layers[layer + 2 * end - 1]?.body === this.layers[layer].body ? [] : { layer, end },
      ),
    );
  }

  /** A body stands for those of its ends that are the line's, but not for the centre. */
  endsOf({ body, face, place }: Selection): LayerEnd[] {
    const surface = this.surfaceOf(body);
    if (face === undefined)
      return surface.filter((own) => this.isOuter(jointOf(own)) && !this.isCentre(jointOf(own)));
    const namesOf = ({ layer, end }: LayerEnd) => this.layers[layer].names[end];
    const ends = surface.filter((own) => namesOf(own).includes(face));
    if (ends.length) return ends;
    const cause = ['left', 'right'].includes(face) ? ', since a later body replaces that end' : '';
    throw new InputError(
      place,
      `the selection is empty: ${quoted(body)} has no face ${quoted(face)}${cause}.${suggestion(face, [...new Set(surface.flatMap(namesOf))])}`,
    );
  }

  /** The ends that a condition covers, or with `at` the joint there. */
  covered<Input extends { on: string | string[] }>(
    input: Input,
    place: string,
    at?: number,
  ): Placed<Input>[] {
    const selections = this.select(input.on, `${place}.on`);
    if (at !== undefined) return [{ ...this.within(selections, at, place), input, place, isOfBody: false }];
    const all = selections.flatMap((selection) => {
      const ends = this.endsOf(selection);
      if (!ends.length)
        throw new InputError(
          selection.place,
          `the selection is empty: ${quoted(selection.body)} has no end that faces the surroundings. Name a face, such as ${quoted(`${selection.body}.right`)}`,
        );
      return ends.map((end) => ({ ...end, input, place, isOfBody: selection.face === undefined }));
    });
    return [...groupBy(all, jointOf).values()].map((same) => same.find((own) => !own.isOfBody) ?? same[0]);
  }

  describe(joint: number): string {
    return `x = ${formatShort(this.joints[joint], 10)}`;
  }

  private within(selections: readonly Selection[], x: number, place: string): LayerEnd {
    const face = selections.find((own) => own.face !== undefined);
    if (face)
      throw new InputError(`${place}.at`, `goes with a body, but ${quoted(selectionText(face))} is a face`);
    const own = selections.flatMap(({ body }) => this.layersOf(body));
    const layer = this.around(x).find((k) => own.includes(k));
    if (layer === undefined)
      throw new InputError(
        `${place}.at`,
        `${formatShort(x, 10)} is not within ${quoted(selections[0].body)}`,
      );
    const { from, to } = this.layers[layer];
    return { layer, end: Number(to - x < x - from) };
  }
}

/** At each joint, a face's conditions override its body's. Those that are left must all add up, or be only one. */
export function prevailing<Input>(
  placed: readonly Placed<Input>[],
  places: Places,
  clash: (first: Input, second: Input) => boolean,
): Placed<Input>[] {
  return [...groupBy(placed, jointOf)].flatMap(([joint, all]) => {
    const kept = all.some(({ isOfBody }) => !isOfBody) ? all.filter(({ isOfBody }) => !isOfBody) : all;
    for (const [k, later] of kept.entries()) {
      const earlier = kept.slice(0, k).find(({ input }) => clash(input, later.input));
      if (earlier)
        throw new InputError(later.place, `conflicts with ${earlier.place} at ${places.describe(joint)}`);
    }
    return kept;
  });
}
