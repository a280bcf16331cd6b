import { gapBetween, unionOf } from '../../geometry/bounds';
import { formBounds } from '../../geometry/forms';
import type { Piece, Scene } from '../../meshing/scene';

/** Takes out the bodies that are part of the surroundings, but for those that may replace a part of an earlier one. */
export function withoutIdle(scene: Scene, idle: readonly number[]): Scene {
  const mayCut = ({ region, form, sheet }: Piece): boolean =>
    !sheet &&
    scene.pieces.some(
      (other) =>
        other.region >= 0 &&
        other.region < region &&
        !idle.includes(other.region) &&
        !gapBetween(formBounds(other.form), formBounds(form)),
    );
  const left = scene.pieces.filter((piece) => idle.includes(piece.region) && !mayCut(piece));
  return {
    ...scene,
    pieces: scene.pieces.filter((piece) => !left.includes(piece)),
    unmeshed: left.length ? unionOf(left.map(({ form }) => formBounds(form))) : undefined,
  };
}
