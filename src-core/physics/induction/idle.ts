import { pointsIn } from '../../boundary/winding-integrals';
import { gapBetween, unionOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import type { Piece, Scene } from '../../meshing/scene';
import { windingsOf } from '../magnetostatics/coils';

/** A coil along a path goes round what it heats, so their boxes tell nothing. */
function mayOverlap(scene: Scene, piece: Piece, other: Piece): boolean {
  const { form } = piece;
  if (piece.sheet || gapBetween(formBounds(other.form), formBounds(form))) return false;
  if (form.kind !== 'faceted' || !form.winding) return true;
  return windingsOf(scene, piece, 1e-2).some(({ winding }) =>
    pointsIn(winding).some((point) => contains(other.form, point)),
  );
}

/** Takes out the bodies that are part of the surroundings, but for those that may replace a part of an earlier one. */
export function withoutIdle(scene: Scene, idle: readonly number[]): Scene {
  const solid = scene.pieces.filter(({ region }) => region >= 0 && !idle.includes(region));
  const left = scene.pieces.filter(
    (piece) =>
      idle.includes(piece.region) &&
      !solid.some((other) => other.region < piece.region && mayOverlap(scene, piece, other)),
  );
  return {
    ...scene,
    pieces: scene.pieces.filter((piece) => !left.includes(piece)),
    unmeshed: left.length ? unionOf(left.map(({ form }) => formBounds(form))) : undefined,
  };
}
