import { BACKGROUND, belongsTo, ENCLOSED, type Face, type Mesh } from '../mesh/mesh';
import { InputError, quoted } from '../project/errors';
import type { Body, Drawing, Selection } from '../project/model';
import { selectionText } from '../project/resolve/model';
import { suggestion } from '../project/suggest';

export function bodyIndex(bodies: readonly Body[], name: string): number {
  return bodies.findIndex((body) => body.name === name);
}

/** Tests whether a face is one of those named, or part of the surface of a body that is named. */
export function selector(bodies: readonly Body[], selections: readonly Selection[]): (face: Face) => boolean {
  const wanted = selections
    .map(({ body, face }) => ({ index: bodyIndex(bodies, body), name: face }))
    .filter(({ index }) => index >= 0);
  return (face) =>
    wanted.some(({ index, name }) =>
      name === undefined
        ? belongsTo(face, index)
        : face.names.some((own) => own.body === index && own.name === name),
    );
}

/** What a maximum is taken over: the solved regions that are named, or all; and the other bodies' surfaces and the faces. */
export function scopeOf(bodies: readonly Body[], solved: Iterable<number>, on?: readonly Selection[]) {
  const isBackground = (region: number): boolean =>
    region === BACKGROUND || region === ENCLOSED || bodies[region].material === 'background';
  const names = (region: number, body: string): boolean =>
    body === 'background' ? isBackground(region) : region >= 0 && region === bodyIndex(bodies, body);
  const volumes = new Set(
    [...solved].filter(
      (region) => !on || on.some(({ body, face }) => face === undefined && names(region, body)),
    ),
  );
  const surfaces = (on ?? []).filter(
    ({ body, face }) => face !== undefined || ![...volumes].some((region) => names(region, body)),
  );
  return { volumes, isSelected: selector(bodies, surfaces) };
}

/** Whether the background, or a pocket of it, lies beyond a body's face. */
export function facesBackground(bodies: readonly Body[], { back, front }: Face, body: number): boolean {
  const region = back === body ? front : back;
  return region === BACKGROUND || region === ENCLOSED || bodies[region]?.material === 'background';
}

/** Of the faces that bound a solved region, those that a condition covers. On a solved body, what faces the background. */
export function coverageOf(
  bodies: readonly Body[],
  selection: Selection,
  isSolved: (region: number) => boolean,
): { body: number; covers(face: Face): boolean } {
  const [body, isSelected] = [bodyIndex(bodies, selection.body), selector(bodies, [selection])];
  const isWhole = selection.face !== undefined || !isSolved(body);
  const covers = (face: Face): boolean =>
    isSelected(face) &&
    (isSolved(face.back) || isSolved(face.front)) &&
    (isWhole || facesBackground(bodies, face, body));
  return { body, covers };
}

export interface Claim<Condition> {
  condition: Condition;
  selection: Selection;
  body: number;
  covers(face: Face): boolean;
}

/** One for each selection of each condition. Refuses one that covers none of the faces. */
export function claimsOf<Condition extends { on: readonly Selection[] }>(
  bodies: readonly Body[],
  conditions: readonly Condition[],
  isSolved: (region: number) => boolean,
  faces: readonly Face[],
): Claim<Condition>[] {
  const claims = conditions.flatMap((condition) =>
    condition.on.map((selection) => ({ condition, selection, ...coverageOf(bodies, selection, isSolved) })),
  );
  const idle = claims.find(({ covers }) => !faces.some(covers));
  if (!idle) return claims;
  const hint =
    isSolved(idle.body) && idle.selection.face === undefined
      ? 'the background; name an interface by its face'
      : 'a region that is solved';
  throw new InputError(
    idle.selection.place,
    `the selection is empty: no part of ${quoted(selectionText(idle.selection))} faces ${hint}`,
  );
}

/** Those that cover a face. A face's condition overrides its body's. */
export function standingOn<Condition>(face: Face, all: readonly Claim<Condition>[]): Claim<Condition>[] {
  const found = all.filter(({ covers }) => covers(face));
  return found.filter(
    ({ selection, body }) =>
      selection.face !== undefined ||
      !found.some((other) => other.body === body && other.selection.face !== undefined),
  );
}

export function faceNames(mesh: Mesh, body: number): string[] {
  return [
    ...new Set(
      mesh.faces.flatMap(({ names }) => names.filter((own) => own.body === body).map(({ name }) => name)),
    ),
  ];
}

/** Refuses a face that is not there, which also catches one that an edit has removed. */
export function checkSelections(
  { bodies, symmetryPlanes }: Drawing,
  selections: readonly Selection[],
  mesh: Mesh,
): void {
  for (const { place, body, face } of selections) {
    const names = faceNames(mesh, bodyIndex(bodies, body));
    if (face !== undefined && !names.includes(face)) {
      const where = symmetryPlanes.length ? ' on the kept side of the symmetry planes' : '';
      throw new InputError(
        place,
        `the selection is empty: ${quoted(body)} has no face ${quoted(face)}${where}.${suggestion(face, names)}`,
      );
    }
  }
}
