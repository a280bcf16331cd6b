import { BACKGROUND, belongsTo, ENCLOSED, type Face, type Mesh } from '../mesh/mesh';
import { InputError, quoted } from '../project/errors';
import type { Body, Drawing, Selection } from '../project/model';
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
