/** The windings of a coil's body, in any space. */
import { bestBy, largest, sum } from '../../algebra/collections';
import type { Winding } from '../../boundary/windings';
import { IDENTITY, mapPoint, type Affine } from '../../geometry/affine';
import { diagonalOf } from '../../geometry/bounds';
import { mapCurve } from '../../geometry/curves';
import { formBounds, primitivesOf, strokesOf, type Form, type Primitive } from '../../geometry/forms';
import { areaOf, encloses, legsOf, type Leg, type Sides } from '../../geometry/legs';
import { rectangleStrokes } from '../../geometry/shape-form';
import {
  AXES,
  cross,
  dot,
  midpoint,
  norm,
  perpendiculars,
  step,
  sub,
  unit,
  ZERO,
  type Vec3,
} from '../../geometry/vec3';
import { edgeKey, flipped } from '../../mesh/mesh';
import { connectedParts } from '../../mesh/topology';
import { profileOutlines } from '../../meshing/planar/outlines';
import { COINCIDENCE, type Piece, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';

interface Axis {
  origin: Vec3;
  direction: Vec3;
}

const isRound = ({ axes: [u, v, w] }: Affine): boolean =>
  Math.abs(norm(u) / norm(v) - 1) +
    Math.abs(dot(unit(u), unit(v))) +
    norm(cross(unit(cross(u, v)), unit(w))) <
  1e-9;

/** Of a cylinder, a tube, a torus or a whole revolution. */
function axisOf(primitive: Primitive): Axis | undefined {
  const turns =
    primitive.kind === 'extrusion'
      ? primitive.bore !== undefined
      : primitive.kind === 'revolution' && primitive.angle >= 2 * Math.PI;
  return turns && 'frame' in primitive && isRound(primitive.frame)
    ? { origin: primitive.frame.origin, direction: unit(primitive.frame.axes[2]) }
    : undefined;
}

function mappedProfile(form: Form, frame: Affine): Form {
  if (form.kind === 'boolean')
    return { ...form, of: form.of.map((operand) => mappedProfile(operand, frame)) };
  const strokes = strokesOf(form).map(({ curve, from, to, names }) => ({
    curve: mapCurve(frame, curve),
    from: mapPoint(frame, from),
    to: mapPoint(frame, to),
    names,
  }));
  return { kind: 'outline', path: [], place: form.place, strokes, closed: true };
}

/** The section of a form whose primitives all turn about one axis. */
function meridianOf(form: Form, axis: Axis): Form {
  if (form.kind === 'boolean') return { ...form, of: form.of.map((operand) => meridianOf(operand, axis)) };
  if (form.kind !== 'extrusion' && form.kind !== 'revolution') return form;
  const { origin, axes } = form.frame;
  const profile: Form =
    form.kind === 'revolution'
      ? form.profile
      : {
          kind: 'outline',
          path: [],
          place: form.place,
          closed: true,
          strokes: rectangleStrokes([form.bore!, 0, 0], [1, 1, 0]),
        };
  return mappedProfile(profile, {
    origin: [0, dot(sub(origin, axis.origin), axis.direction), 0],
    axes: [[norm(axes[0]), 0, 0], [0, dot(axes[2], axis.direction), 0], AXES[2]],
  });
}

/** Its separate parts, each with its holes. A curved segment becomes two sides that hold the same area. */
function partsOf(profile: Form, maxTurn: number): { sides: Sides; longestChord: number }[] {
  const { points, facets, faces, bulges } = profileOutlines(profile, {
    metric: IDENTITY,
    maxTurn,
    sizeOf: () => Infinity,
  });
  const loops = connectedParts(facets, points.length).map((members) => {
    const chains = members.map((facet): Vec3[] => {
      const { corners, tag } = facets[facet];
      const [from, to] = (faces[tag].back === 0 ? corners : flipped(corners)).map((corner) => points[corner]);
      const bulge = bulges.get(edgeKey(corners[0], corners[1]));
      return bulge ? [from, step(midpoint(from, to), 4 / 3, bulge), to] : [from, to];
    });
    return {
      sides: chains.flatMap((chain): Sides =>
        chain.slice(1).map(([x, y], k) => [chain[k][0], chain[k][1], x, y]),
      ),
      longestChord: largest(chains.map((chain) => (chain[2] ? norm(sub(chain[0], chain[2])) : 0))),
    };
  });
  const outer = loops.filter(({ sides }) => areaOf(sides) > 0);
  for (const hole of loops.filter((loop) => !outer.includes(loop))) {
    const [[x, y]] = hole.sides;
    const around = bestBy(outer, ({ sides }) => (encloses(sides, x, y) ? -areaOf(sides) : -Infinity))!;
    [around.sides, around.longestChord] = [
      [...around.sides, ...hole.sides],
      Math.max(around.longestChord, hole.longestChord),
    ];
  }
  return outer;
}

/** How far a round section may turn along a side: its error goes as the fourth power far off, and as the square close by. */
const turnsFor = (accuracy: number): number[] => [
  Math.min(0.5, 1.5 * accuracy ** 0.25),
  Math.min(0.3, Math.max(0.01, Math.sqrt(2 * accuracy))),
];

function sweptAlong(profile: Form, way: Omit<Leg, 'sides'>, accuracy: number): Winding[] {
  const [far, close] = turnsFor(accuracy).map((turn) => partsOf(profile, turn));
  return far.map(({ sides, longestChord }, k): Leg[] => [
    { ...way, sides, close: longestChord ? { sides: close[k].sides, reach: 1.5 * longestChord } : undefined },
  ]);
}

function ringsOf(profile: Form, { origin, direction }: Axis, accuracy: number): Winding[] {
  const axes: Leg['axes'] = [...perpendiculars(direction), direction];
  return sweptAlong(profile, { isArc: true, origin, axes, length: 2 * Math.PI }, accuracy);
}

/** In the plane only a winding's section counts, and this leg keeps it where it is drawn. */
const ACROSS_PLANE: Omit<Leg, 'sides'> = {
  isArc: false,
  origin: ZERO,
  axes: [AXES[0], [0, 0, -1], AXES[1]],
  length: 1,
};

function windingsIn(form: Form, piece: Piece, accuracy: number): Winding[] {
  const axes = primitivesOf(form).map(axisOf);
  const [first] = axes;
  const isCoaxial = (other?: Axis): boolean =>
    !!other &&
    norm(cross(first!.direction, other.direction)) +
      norm(cross(first!.direction, sub(other.origin, first!.origin))) <
      COINCIDENCE;
  if (first && axes.every(isCoaxial)) return ringsOf(meridianOf(form, first), first, accuracy);
  if (form.kind === 'boolean' && form.operation === 'union')
    return form.of.flatMap((operand) => windingsIn(operand, piece, accuracy));
  const [far, close] = turnsFor(accuracy).map((turn) => 4 * Math.ceil(Math.PI / turn));
  if (form.kind !== 'boolean' && form.winding) return [legsOf(form.winding, form.place, [far, close])];
  throw new InputError(
    `${piece.place}.shape`,
    `${piece.label} is a coil, and so must be a cylinder, a torus, a whole revolution, a racetrack or a path, with its proportions kept; or a union of those, or a difference on one axis`,
  );
}

/** Each with its share of the body's turns, which is that of the section's area. */
export function windingsOf(
  { revolved, dimension }: Scene,
  piece: Piece,
  accuracy: number,
): { winding: Winding; share: number }[] {
  const bounds = formBounds(piece.form);
  if (piece.sheet)
    throw new InputError(
      `${piece.place}.shape`,
      `${piece.label} is a coil, and so needs a section with an area`,
    );
  if (revolved && bounds.min[0] < -COINCIDENCE * diagonalOf(bounds))
    throw new InputError(
      `${piece.place}.shape`,
      `${piece.label} is a coil, and so must not reach across the axis`,
    );
  const windings = revolved
    ? ringsOf(piece.form, { origin: ZERO, direction: AXES[1] }, accuracy)
    : dimension === 2
      ? sweptAlong(piece.form, ACROSS_PLANE, accuracy)
      : windingsIn(piece.form, piece, accuracy);
  const areas = windings.map(([{ sides }]) => areaOf(sides));
  return windings.map((winding, k) => ({ winding, share: areas[k] / sum(areas) }));
}
