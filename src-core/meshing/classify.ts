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
import { heightOver } from '../geometry/mirrors';
import { dot, step, type Vec3 } from '../geometry/vec3';
import { BACKGROUND, ENCLOSED, GROUND, isCutAway, MIRRORED, type Face } from '../mesh/mesh';
import { InputError } from '../project/errors';
import { COINCIDENCE, type Piece, type Scene } from './scene';

export type Layout = Pick<Scene, 'pieces' | 'ground'> & Partial<Pick<Scene, 'symmetry'>>;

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
  return ground ? heightOver(ground, point) : Infinity;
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

/**
 * In a symmetry plane only the kept side counts. A body's own face there is inside the whole model, and loses its names.
 * The exterior has no wall in the plane, since its images take care of that; so a sheet there has it on both sides.
 */
function inSymmetryPlane(layout: Layout, inPlane: number, drawn: Face, normal: Vec3): Face | undefined {
  const plane = layout.symmetry![inPlane];
  const { sheet } = drawn;
  const keepsFront = dot(normal, plane.normal) > 0;
  const kept = keepsFront ? drawn.front : drawn.back;
  if (sheet === undefined && (kept === BACKGROUND || isCutAway(kept))) return undefined;
  if (sheet !== undefined && (plane.sign < 0 || plane.isAxis)) {
    const { place, label } = layout.pieces.find(({ region }) => region === sheet)!;
    if (plane.isAxis)
      throw new InputError(place, `${label} lies on the axis, where it has no area; give it a radius`);
    throw new InputError(
      place,
      `${label} lies in the odd plane ${plane.place}, all of which is at 0 V already. Remove the sheet, or make the plane even.`,
    );
  }
  const beyond = kept === BACKGROUND ? BACKGROUND : plane.sign < 0 ? GROUND : MIRRORED;
  const [back, front] = keepsFront ? [beyond, kept] : [kept, beyond];
  return {
    back,
    front,
    sheet,
    names: drawn.names.filter(({ body }) => body === sheet),
    inPlane,
    ...(plane.isAxis && { onAxis: true }),
  };
}

/** Nothing for a surface that separates nothing and carries nothing. Beyond a symmetry plane, it is what was drawn. */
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
  const inPlane = (layout.symmetry ?? []).findIndex(
    (plane) =>
      heightOver(plane, sides[0]) * heightOver(plane, sides[1]) < 0 &&
      Math.abs(dot(normal, plane.normal)) > 0.999,
  );
  if (!sheet && inPlane < 0 && (isBareGround || (back === front && !isNamedWithin))) return undefined;
  const names = owners.flatMap(({ region: body, form, patches }) => {
    const own = primitivesOf(form).flatMap((primitive) => passages.get(primitive)?.names ?? []);
    const patched = patches.filter((patch) => covers(patch.form)).map(({ name }) => name);
    return [...new Set([...own, ...patched])].map((name) => ({ body, name }));
  });
  const face = { back, front, sheet: sheet?.region, names };
  return inPlane < 0 ? face : inSymmetryPlane(layout, inPlane, face, normal);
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
