/** What a piece of surface is: decided from the exact shapes, so that names and regions never depend on a mesher. */
import {
  contains,
  evaluate,
  isSheet,
  primitiveContains,
  primitivesOf,
  type Form,
  type Primitive,
} from '../geometry/forms';
import { dot, step, sub, type Vec3 } from '../geometry/vec3';
import { BACKGROUND, ENCLOSED, GROUND, type Face } from '../mesh/mesh';
import { InputError } from '../project/errors';
import { COINCIDENCE, type Piece, type Scene } from './scene';

export type Layout = Pick<Scene, 'pieces' | 'ground'>;

/** How a primitive's own surface passes through a point. */
export interface Passage {
  names: readonly string[];
  role: 'wall' | 'sheet' | 'inner';
}

export interface SurfacePoint {
  point: Vec3;
  /** Of unit length. */
  normal: Vec3;
  passages: ReadonlyMap<Primitive, Passage>;
}

function heightOf({ ground }: Layout, point: Vec3): number {
  return ground ? dot(sub(point, ground.point), ground.normal) : Infinity;
}

function belowGround({ place, label }: Piece): InputError {
  return new InputError(place, `${label} reaches below the ground plane`);
}

/** The index of the piece that holds a point, or −1. */
function pieceAt({ pieces }: Layout, point: Vec3): number {
  return pieces.findLastIndex(({ sheet, form }) => !sheet && contains(form, point));
}

export function regionAt(layout: Layout, point: Vec3): number {
  const piece: Piece | undefined = layout.pieces[pieceAt(layout, point)];
  if (heightOf(layout, point) >= 0) return piece?.region ?? BACKGROUND;
  if (piece && piece.region !== ENCLOSED) throw belowGround(piece);
  return GROUND;
}

/** Nothing for a surface that separates nothing and carries nothing. */
export function classify(
  layout: Layout,
  { point, normal, passages }: SurfacePoint,
  tolerance = COINCIDENCE,
): Face | undefined {
  const sides = [-3, 3].map((reach) => step(point, reach * tolerance, normal));
  const [back, front] = sides.map((side) => regionAt(layout, side));
  const passes = (primitive: Primitive, role: Passage['role']): boolean =>
    passages.get(primitive)?.role === role;
  const covers = (form: Form): boolean =>
    evaluate(
      form,
      (primitive) =>
        passes(primitive, 'sheet') ||
        (!isSheet(primitive) && sides.some((side) => primitiveContains(primitive, side))),
    );
  // A later solid replaces a sheet that it holds, but not one that lies on its surface.
  const buried = Math.min(...sides.map((side) => pieceAt(layout, side)));
  const isPassed = (form: Form, role: Passage['role']): boolean =>
    primitivesOf(form).some((primitive) => passes(primitive, role));
  const sheet = layout.pieces.findLast(
    ({ form }, index) => index >= buried && isPassed(form, 'sheet') && covers(form),
  );
  if (sheet && heightOf(layout, point) < -tolerance) throw belowGround(sheet);
  const owners = layout.pieces.filter(
    (piece) => piece === sheet || piece.region === back || piece.region === front,
  );
  const isNamedWithin = owners.some(({ form }) => isPassed(form, 'inner'));
  const isBareGround = [back, front].every((region) => region === BACKGROUND || region === GROUND);
  if (!sheet && (isBareGround || (back === front && !isNamedWithin))) return undefined;
  const names = owners.flatMap(({ region: body, form, patches }) => {
    const own = primitivesOf(form).flatMap((primitive) => passages.get(primitive)?.names ?? []);
    const patched = patches.filter((patch) => covers(patch.form)).map(({ name }) => name);
    return [...new Set([...own, ...patched])].map((name) => ({ body, name }));
  });
  return { back, front, sheet: sheet?.region, names };
}

/** Every primitive that takes part in cutting the surfaces, patches included. */
export function cuttingPrimitives({ pieces }: Layout): Primitive[] {
  return pieces.flatMap(({ form, patches }) =>
    [form, ...patches.map((patch) => patch.form)].flatMap(primitivesOf),
  );
}

/** The smallest size that a face's bodies ask for. */
export function sizeOfFace({ pieces }: Layout, { back, front, sheet }: Face): number {
  return Math.min(
    ...pieces
      .filter(({ region }) => region === back || region === front || region === sheet)
      .map(({ size }) => size),
  );
}
