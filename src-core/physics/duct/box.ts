/** A model's one box as a duct: where it lies, its fluid and its walls. What else the model holds is refused. */
import { range } from '../../algebra/collections';
import { affineOf, compose, scaling } from '../../geometry/affine';
import { qualified } from '../../geometry/forms';
import { dot, norm, sub, unit, type Vec3 } from '../../geometry/vec3';
import { InputError, quoted } from '../../project/errors';
import { formatPoint } from '../../project/format-number';
import { dimensionOf, type Selection } from '../../project/model';
import { suggestion } from '../../project/suggest';
import type { AcousticModel } from '../acoustics/model';
import type { Signal } from '../waves/model';
import { clamped, pointAt, type BoxFrame } from './frame';
import type { Side, Wall } from './grid';

export interface Face extends Side {
  /** With its body's. */
  name: string;
  wall: Wall;
  /** Of a soft wall its pressure, and of a hard one the velocities out of the box. */
  signals: Signal[];
}

export interface Box extends BoxFrame {
  /** Each axis's low face, then its high one. */
  faces: Face[];
  density: number;
  /** Beyond the box, it is that on the nearest face. */
  speedAt(place: Vec3): number;
  /** Of a speed that varies. */
  speedPlace?: string;
}

const SIDE_NAMES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'];

function checkSurroundings(model: AcousticModel): void {
  const { space, bodies, physics } = model;
  const [place, reason] =
    (
      [
        [space === 'axisymmetric' && 'space', 'a duct is a box in 3D, or a rectangle in the plane'],
        [!bodies.length && 'bodies', 'a duct needs a box, or in the plane a rectangle'],
        [bodies[1]?.place, 'a duct is a single body; give its "soundSpeed" as a formula where that varies'],
        [physics.planeWave && 'physics.background.planeWave', 'cannot reach a duct; drive one of its faces'],
        [physics.exterior && 'physics.exterior', 'a duct has no exterior, only faces that are "open"'],
        [model.groundPlane && 'physics.groundPlane', 'has nothing to act on: a duct has no exterior'],
        [model.artificialBoundary && 'artificialBoundary', 'has nothing to act on: a duct has no exterior'],
        [model.meshSizes[0]?.place, 'does not go with the uniform grid of a duct; give "mesh.size"'],
        [
          bodies[0]?.patches.length && `${bodies[0].place}.patches`,
          "a duct's conditions hold on whole faces; a velocity may vary over one by a formula",
        ],
      ] as const
    ).find(([own]) => own) ?? [];
  if (place) throw new InputError(place, reason!);
}

function frameOf({ bodies: [{ name, shape, transform }], space, metresPerUnit }: AcousticModel): BoxFrame {
  const [dimension, wanted] = [dimensionOf(space), space === '3d' ? 'box' : 'rectangle'];
  if (shape.type !== 'box' && shape.type !== 'rectangle')
    throw new InputError(
      shape.place,
      `a duct must be a ${wanted}, but ${quoted(name)} is of the type ${quoted(shape.type)}`,
    );
  const { origin, axes } = compose(
    affineOf(transform),
    affineOf(shape.transform),
    scaling(sub(shape.max, shape.min), shape.min),
  );
  const edges = axes.slice(0, dimension);
  const directions = edges.map(unit);
  if (directions.some((own, axis) => Math.abs(dot(own, directions[(axis + 1) % dimension])) > 1e-9))
    throw new InputError(shape.place, `a duct needs right angles, but the transforms shear ${quoted(name)}`);
  return { origin, directions, lengths: edges.map((edge) => metresPerUnit * norm(edge)), metresPerUnit };
}

/** As indices of a box's faces. */
export function selectedFaces({ bodies: [{ shape }], space }: AcousticModel, selection: Selection): number[] {
  const { place, body, face } = selection;
  const names = SIDE_NAMES.slice(0, 2 * dimensionOf(space));
  const path = shape.name === undefined ? [] : [shape.name];
  const found = [...names.keys()].filter((k) => !face || qualified([names[k]], path).includes(face));
  if (found.length) return found;
  throw new InputError(
    place,
    `the selection is empty: ${quoted(body)} has no face ${quoted(face!)}.${suggestion(face!, names)}`,
  );
}

/** A face's condition overrides its body's, and velocities add up. Without any it is hard. */
function facesOf(model: AcousticModel): Face[] {
  const { conditions, duct } = model.physics;
  const lined = conditions.find(({ type }) => type === 'impedance');
  if (lined)
    throw new InputError(lined.place, "a duct's walls have no impedance: they are hard, soft or driven");
  const given = [
    ...conditions.map((own) => ({ ...own, wall: (own.type === 'pressure' ? 'soft' : 'hard') as Wall })),
    ...duct!.faces.map((own) => ({ ...own, wall: own.type, signal: undefined })),
  ].flatMap((own) => own.on.map((on) => ({ ...own, isWhole: !on.face, faces: selectedFaces(model, on) })));
  const faces = range(2 * dimensionOf(model.space)).map((index) => {
    const name = quoted(`${model.bodies[0].name}.${SIDE_NAMES[index]}`);
    const all = given.filter((own) => own.faces.includes(index));
    const holding = all.some(({ isWhole }) => !isWhole) ? all.filter(({ isWhole }) => !isWhole) : all;
    const [first] = holding;
    const other = holding.find(
      ({ place, wall }) => place !== first.place && (wall !== 'hard' || first.wall !== 'hard'),
    );
    if (other) throw new InputError(other.place, `${name} has a condition already, from ${first.place}`);
    const signals = [...new Set(holding.flatMap(({ signal }) => signal ?? []))];
    return {
      axis: index >> 1,
      end: index % 2,
      name,
      wall: first?.wall ?? 'hard',
      signals,
      place: first?.place,
    };
  });
  const open = faces.find(({ wall }) => wall === 'open');
  faces.forEach(({ axis, name, wall, place }, index) => {
    const opposite = faces[index ^ 1];
    if (wall === 'open' && axis !== open!.axis)
      throw new InputError(
        place,
        `${name} and ${open!.name} meet at an edge, and a duct can be open only at one face, or two opposite ones`,
      );
    if (wall === 'periodic' && opposite.wall !== wall)
      throw new InputError(place, `${name} is periodic, so the opposite ${opposite.name} must be too`);
  });
  return faces;
}

function fluidOf({ bodies: [{ material }], physics }: AcousticModel, frame: BoxFrame) {
  if (typeof material !== 'object') return { density: physics.density, speedAt: () => physics.soundSpeed };
  const { density, soundSpeed } = material;
  if (!density.constant)
    throw new InputError(
      density.place,
      'must be the same throughout a duct; only the speed of sound may vary',
    );
  if (!(density.constant[0] > 0))
    throw new InputError(density.place, `must be positive, but is ${density.constant[0]}`);
  const speedAt = (place: Vec3): number => {
    const point = pointAt(frame, clamped(frame, place));
    const [speed] = soundSpeed.constant ?? soundSpeed.at(...point);
    if (speed > 0) return speed;
    const where = formatPoint(point.slice(0, frame.lengths.length));
    throw new InputError(soundSpeed.place, `must be positive, but is ${speed} at ${where}`);
  };
  return {
    density: density.constant[0],
    speedAt,
    speedPlace: soundSpeed.constant ? undefined : soundSpeed.place,
  };
}

export function boxOf(model: AcousticModel): Box {
  checkSurroundings(model);
  const frame = frameOf(model);
  return { ...frame, faces: facesOf(model), ...fluidOf(model, frame) };
}
