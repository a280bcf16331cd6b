/** Where coils that are not meshed lie among the other bodies. */
import { pointsIn } from '../../boundary/winding-integrals';
import type { Winding } from '../../boundary/windings';
import { gapBetween, unionOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import type { Vec3 } from '../../geometry/vec3';
import { regionAt } from '../../meshing/classify';
import { emptyPiece, type Piece, type Scene } from '../../meshing/scene';
import { attempt, InputError } from '../../project/errors';
import type { Body } from '../../project/model';
import { pathIn } from '../../project/resolve/shapes';
import { windingsOf } from './coils';
import type { Circuit } from './model';
import type { Wound } from './problem';

export const coilsOf = (circuits: readonly Pick<Circuit, 'coils'>[]) =>
  circuits.flatMap(({ coils }, circuit) => coils.map((coil) => ({ ...coil, circuit })));

const pointsOf = ({ revolved, dimension }: Scene, winding: Winding): Vec3[] =>
  pointsIn(winding).map(([x, y, z]) => [revolved ? Math.hypot(x, z) : x, y, dimension === 3 ? z : 0]);

/** What later bodies leave of a coil. In 3D they must turn about its axis. */
function leftOf(scene: Scene, piece: Piece, accuracy: number): ReturnType<typeof windingsOf> {
  const whole = windingsOf(scene, piece, accuracy);
  const points = whole.flatMap(({ winding }) => pointsOf(scene, winding));
  const later = scene.pieces.filter(
    ({ region, form, sheet }) =>
      region > piece.region &&
      !sheet &&
      !gapBetween(formBounds(form), formBounds(piece.form)) &&
      (scene.dimension === 2 || points.some((point) => contains(form, point))),
  );
  if (!later.length) return whole;
  if (points.every((point) => later.some(({ form }) => contains(form, point)))) throw emptyPiece(piece);
  const form = {
    kind: 'boolean',
    operation: 'difference',
    place: piece.place,
    of: [piece, ...later].map((own) => own.form),
  } as const;
  const left = attempt(() => windingsOf(scene, { ...piece, form }, accuracy));
  if (!(left instanceof InputError)) return left;
  throw new InputError(
    later[0].place,
    `${later[0].label} cuts into the coil ${piece.label}, and leaves it no even section. Move it, or put it before the coil, which then replaces that part of it.`,
  );
}

/** Takes the coils out of the scene, but for those that replace a part of a region that is no air: they stay as pockets of it. */
export function withoutCoils(
  {
    bodies,
    circuits,
    isAir,
  }: { bodies: readonly Body[]; circuits: readonly Pick<Circuit, 'coils'>[]; isAir(region: number): boolean },
  drawn: Scene,
  accuracy: number,
): { scene: Scene; windings: Wound[] } {
  const coils = coilsOf(circuits).map((coil) => ({
    ...coil,
    piece: drawn.pieces.find(({ region }) => region === coil.body)!,
  }));
  const others = drawn.pieces.filter((piece) => coils.every((coil) => coil.piece !== piece));
  const wound = coils.flatMap(({ piece, turns, ...coil }) =>
    leftOf(drawn, piece, accuracy).map(({ winding, share }) => {
      const points = pointsOf(drawn, winding);
      const host = points
        .map((point) => regionAt({ pieces: others }, point))
        .find((region) => region < coil.body && !isAir(region));
      if (host !== undefined && pathIn(bodies[coil.body].shape))
        throw new InputError(
          piece.place,
          `the path of ${piece.label} runs through ${others.find(({ region }) => region === host)!.label}; leave room for it`,
        );
      return { ...coil, winding, turns: share * turns, points, isPocket: host !== undefined };
    }),
  );
  const pieces = drawn.pieces.filter(
    (piece) =>
      others.includes(piece) || wound.some(({ body, isPocket }) => isPocket && body === piece.region),
  );
  const sized = coils.find(({ piece, body }) => !pieces.includes(piece) && bodies[body].meshSize);
  if (sized)
    throw new InputError(
      `${sized.piece.place}.meshSize`,
      `has nothing to act on: ${sized.piece.label} is a coil, which is not meshed`,
    );
  return {
    scene: {
      ...drawn,
      pieces,
      unmeshed: coils.length ? unionOf(coils.map(({ piece }) => formBounds(piece.form))) : undefined,
    },
    windings: wound.map(({ winding, body, circuit, turns, points }) => ({
      winding,
      body,
      circuit,
      turns,
      // A point by a round section's outline may fall into the body that touches it.
      homes: new Set(points.map((point) => regionAt({ pieces }, point)).filter(isAir)),
    })),
  };
}
