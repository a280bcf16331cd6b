/** A drawing in the solver's coordinates: centred, and under 1 across, so that nanometres and kilometres behave alike. */
import { affineOf, compose, IDENTITY, mapPoint, scaling, translation, type Affine } from '../geometry/affine';
import { isDegenerate, selfContact } from '../geometry/arrangement';
import { centerOf, diagonalOf, gapBetween, isEmpty, unionOf, type Bounds } from '../geometry/bounds';
import { formBounds, isSheet, primitivesOf, type Form } from '../geometry/forms';
import { boundsWithImages } from '../geometry/mirrors';
import { formOf } from '../geometry/shape-form';
import { norm, scale, step, unit, type Vec3 } from '../geometry/vec3';
import { ENCLOSED } from '../mesh/mesh';
import { InputError, quoted } from '../project/errors';
import { formatPoint, formatShort } from '../project/format-number';
import {
  dimensionOf,
  type Drawing,
  type Mirror,
  type Plane,
  type Shape,
  type SymmetryPlane,
} from '../project/model';
import { Importer, type Tools } from './imports/importer';
import type { ImportReport } from './imports/report';

/** Points closer than this, in the solver's coordinates, are one point. */
export const COINCIDENCE = 1e-7;

/** For a second try, where surfaces are too close to tell apart and too far to join at the first. */
export const LOOSE_COINCIDENCE = 8 * COINCIDENCE;

/** Ends the file name of a mesh that was edited by hand. */
export const EDITED_SUFFIX = '.edited.msh';

export interface Piece {
  region: number;
  /** For messages. */
  label: string;
  place: string;
  form: Form;
  sheet: boolean;
  /** Wanted edge length; infinite where it is left to the mesher. */
  size: number;
  patches: { name: string; form: Form }[];
  /** Whether it is an edited mesh, which the mesher does not refine of its own accord. */
  kept?: boolean;
}

/** A point of the project is center + size × the solver's point. */
export interface Scaling {
  center: Vec3;
  size: number;
}

export interface Scene {
  dimension: number;
  /** Whether it is axisymmetric. The axis is then x = 0 in the solver's coordinates too. */
  revolved?: boolean;
  /** A later piece replaces earlier ones. */
  pieces: Piece[];
  /** With a unit normal. */
  ground?: Plane;
  symmetry: readonly SymmetryPlane[];
  meshPatches: { place: string; form: Form; levels: number }[];
  /** Round the bodies that have no piece, since they are not meshed. */
  unmeshed?: Bounds;
  scaling: Scaling;
  imports: ImportReport[];
}

/** The planes at which the model is cut, and in which the exterior has images. The ground plane is an odd one. */
export function cuttingPlanes({
  ground,
  symmetry = [],
}: Partial<Pick<Scene, 'ground' | 'symmetry'>>): Mirror[] {
  return ground ? [{ ...ground, sign: -1 }, ...symmetry] : [...symmetry];
}

const AXIS: SymmetryPlane = { place: 'the axis', point: [0, 0, 0], normal: [1, 0, 0], sign: 1, isAxis: true };

/** With the axis, if it has one, as the last of its symmetry planes. */
export function cutAtAxis(scene: Scene): Scene {
  return scene.revolved ? { ...scene, revolved: false, symmetry: [...scene.symmetry, AXIS] } : scene;
}

export const toProject = ({ center, size }: Scaling, point: Vec3): Vec3 => step(center, size, point);
export const toSolver = ({ center, size }: Scaling, point: Vec3): Vec3 =>
  scale(step(point, -1, center), 1 / size);

/** In the project's coordinates, as many as the drawing has, and without round-off about zero. */
export function tidyPoint(scene: Pick<Scene, 'dimension' | 'scaling'>, point: Vec3): number[] {
  const tidy = (coordinate: number): number =>
    Math.abs(coordinate) < COINCIDENCE * scene.scaling.size ? 0 : coordinate;
  return toProject(scene.scaling, point).slice(0, scene.dimension).map(tidy);
}

export function placeText(scene: Pick<Scene, 'dimension' | 'scaling'>, point: Vec3): string {
  return formatPoint(tidyPoint(scene, point));
}

export function labelsOf(pieces: readonly Pick<Piece, 'label'>[]): string {
  const labels = pieces.slice(0, 6).map(({ label }) => label);
  return (
    labels.join(', ') + (pieces.length > labels.length ? ` and ${pieces.length - labels.length} more` : '')
  );
}

export function labelsNear({ pieces }: Scene, point: Vec3): string {
  return labelsOf(
    pieces.filter(({ form }) => gapBetween(formBounds(form), { min: point, max: point }) < 1e-2),
  );
}

export function emptyPiece({ place, label }: Piece): InputError {
  return new InputError(
    place,
    `nothing is left of ${label}: its boolean is empty, or later bodies replace all of it`,
  );
}

/** Runs on the project's own coordinates, which its messages give. */
function checkOutlines(form: Form, label: string): void {
  for (const primitive of primitivesOf(form)) {
    if ('profile' in primitive) checkOutlines(primitive.profile, label);
    if (primitive.kind !== 'outline') continue;
    const tolerance = COINCIDENCE * diagonalOf(formBounds(primitive));
    const short = primitive.strokes.find(({ curve }) => isDegenerate(curve, tolerance));
    if (short)
      throw new InputError(
        primitive.place,
        `the outline of ${label} has an edge of no length at ${formatPoint(short.from.slice(0, 2))}`,
      );
    const contact = selfContact(
      primitive.strokes.map(({ curve }) => curve),
      tolerance,
    );
    if (contact)
      throw new InputError(
        primitive.place,
        `the outline of ${label} intersects itself at ${formatPoint(contact.slice(0, 2))}`,
      );
  }
}

function piecesOf(
  drawing: Drawing,
  frame: Affine,
  importer: Importer,
  sizeOf: (own?: number) => number,
): Piece[] {
  const dimension = dimensionOf(drawing.space);
  const placed = (shape: Shape, local: Affine): Form =>
    formOf(shape, { frame: compose(frame, local), path: [], dimension }, importer.load);
  const pieces = drawing.bodies.map(({ name, place, shape, transform, meshSize, patches }, region): Piece => {
    const form = placed(shape, affineOf(transform));
    const named = patches.map((patch) => ({
      name: patch.name,
      form: placed(patch.shape, affineOf(transform)),
    }));
    return {
      region,
      label: quoted(name),
      place,
      form,
      sheet: isSheet(form),
      size: sizeOf(meshSize),
      patches: named,
      kept: shape.type === 'import' && shape.file.endsWith(EDITED_SUFFIX),
    };
  });
  if (!drawing.artificialBoundary) return pieces;
  const [form, place] = [placed(drawing.artificialBoundary.shape, IDENTITY), 'artificialBoundary'];
  if (isSheet(form)) throw new InputError(place, 'must be closed');
  return [
    {
      region: ENCLOSED,
      label: 'the artificial boundary',
      place,
      form,
      sheet: false,
      size: sizeOf(),
      patches: [],
    },
    ...pieces,
  ];
}

export function sceneOf(drawing: Drawing, tools: Tools, meshSize = Infinity): Scene {
  const importer = new Importer(tools, drawing.metresPerUnit);
  const drawn = piecesOf(drawing, IDENTITY, importer, () => Infinity);
  const revolved = drawing.space === 'axisymmetric';
  const bounds = boundsWithImages(
    [...drawing.symmetryPlanes, ...(revolved ? [AXIS] : [])],
    unionOf(drawn.map(({ form }) => formBounds(form))),
  );
  // In the plane, a diameter under 1 also makes the single layer positive definite.
  const [center, size] = [centerOf(bounds), diagonalOf(bounds) / 0.9];
  for (const piece of drawn) {
    if (isEmpty(formBounds(piece.form))) throw emptyPiece(piece);
    if (revolved && formBounds(piece.form).max[0] <= COINCIDENCE * size)
      throw new InputError(
        piece.place,
        `${piece.label} has no part at r > 0, where an axisymmetric model is drawn`,
      );
    const own = diagonalOf(formBounds(piece.form));
    if (!(own > 1e-30 && own < 1e30))
      throw new InputError(
        piece.place,
        `the size of ${piece.label} is out of range, or lost in its distance from the origin`,
      );
  }
  for (const { form, place, label, patches } of drawn) {
    if (diagonalOf(formBounds(form)) < 10 * COINCIDENCE * size) {
      throw new InputError(
        place,
        `${label} is under the limit of ${formatShort(10 * COINCIDENCE)} times the size of the model`,
      );
    }
    for (const part of [form, ...patches.map((patch) => patch.form)]) checkOutlines(part, label);
  }
  if (norm(center) > 1e10 * size)
    throw new InputError(
      'bodies',
      'the model is farther from the origin than the limit of 1e10 times its size',
    );
  const frame = compose(scaling([1 / size, 1 / size, 1 / size]), translation(scale(center, -1)));
  const ground = drawing.groundPlane;
  return {
    dimension: dimensionOf(drawing.space),
    revolved,
    pieces: piecesOf(drawing, frame, importer, (own) => (own ?? meshSize) / size),
    ground: ground && { point: mapPoint(frame, ground.point), normal: unit(ground.normal) },
    symmetry: drawing.symmetryPlanes.map((plane) => ({ ...plane, point: mapPoint(frame, plane.point) })),
    meshPatches: drawing.meshPatches.map(({ shape, ...patch }) => ({
      ...patch,
      form: formOf(shape, { frame, path: [], dimension: dimensionOf(drawing.space) }, importer.load),
    })),
    scaling: { center, size },
    imports: [...importer.reports.values()],
  };
}
