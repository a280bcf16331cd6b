/** Which conditions hold on a face. */
import { BACKGROUND, ENCLOSED, GROUND, type Face, type Mesh } from '../../mesh/mesh';
import { InputError, quoted } from '../../project/errors';
import type { Body, Selection } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { bodyIndex, facesBackground, selector } from '../selections';

interface Condition {
  place: string;
  type: string;
  on: readonly Selection[];
}

export class FaceConditions<Own extends Condition> {
  private readonly claims;

  /** `isSolved` tells it of a region, and `addsUp` of a condition that may share a face with others of its kind. */
  constructor(
    bodies: readonly Body[],
    conditions: readonly Own[],
    private readonly isSolved: (region: number) => boolean,
    private readonly addsUp: (condition: Own) => boolean,
  ) {
    this.claims = conditions.flatMap((condition) =>
      condition.on.map((selection) => {
        const [body, isNamed] = [bodyIndex(bodies, selection.body), selector(bodies, [selection])];
        const isWhole = selection.face !== undefined || !isSolved(body);
        const covers = (face: Face): boolean =>
          !face.onAxis && isNamed(face) && (isWhole || facesBackground(bodies, face, body));
        return { condition, selection, body, covers };
      }),
    );
  }

  /** Each with the sign that turns the face's normal out of the body that it names. */
  on(face: Face): { condition: Own; turn: 1 | -1 }[] {
    const all = this.claims.filter(({ covers }) => covers(face));
    // A sheet overrides the surface that it lies on, as a face does its body.
    const rankOf = ({ selection, body }: (typeof all)[number]): number =>
      2 * Number(face.sheet === body) + Number(selection.face !== undefined);
    const highest = all.filter((claim) => all.every((other) => rankOf(other) <= rankOf(claim)));
    const own = highest.filter(
      (claim, k) => highest.findIndex(({ condition }) => condition === claim.condition) === k,
    );
    if (own.length > 1 && !own.every(({ condition }) => this.addsUp(condition)))
      throw new InputError(
        own[1].selection.place,
        `${quoted(selectionText(own[1].selection))} already has the condition ${own[0].condition.place}`,
      );
    return own.map(({ condition, body }) => ({ condition, turn: this.isOutward(face, body) ? 1 : -1 }));
  }

  /** Refuses a selection that covers nothing beside a solved region. */
  check({ faces }: Mesh): void {
    const wetted = faces.filter(({ back, front }) => this.isSolved(back) || this.isSolved(front));
    for (const face of wetted) this.on(face);
    const idle = this.claims.find(
      ({ covers, selection, body }) =>
        (selection.face !== undefined || this.isSolved(body)) && !wetted.some(covers),
    );
    if (idle)
      throw new InputError(
        idle.selection.place,
        `has nothing to act on: ${quoted(selectionText(idle.selection))} has no surface towards the background, or a solved region`,
      );
  }

  /** A sheet that lies on a body or on the ground moves out of that. */
  private isOutward({ back, front, sheet }: Face, body: number): boolean {
    if (sheet !== body || back === front) return front !== body;
    const depthOf = (region: number): number =>
      region === GROUND ? Infinity : region === BACKGROUND || region === ENCLOSED ? -1 : region;
    return depthOf(back) > depthOf(front);
  }
}
