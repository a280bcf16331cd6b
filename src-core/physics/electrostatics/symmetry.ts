/** What symmetry planes ask of the materials, and how many copies of the solved part an output stands for. */
import { range } from '../../algebra/collections';
import { extentOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { AXES, distance, norm, type Vec3 } from '../../geometry/vec3';
import { placeText, type Piece, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import type { SymmetryPlane } from '../../project/model';
import { applyCoefficient } from '../../volume/medium';
import type { Region, Regions } from '../scalar/problem';
import type { ElectrostaticModel } from './model';

/** Of the solved part, in the whole model. */
export const copiesOf = ({ symmetry }: Scene): number => 2 ** symmetry.length;

/** Of a net's solved part, in that net: an image in an odd plane is another conductor. */
export const evenCopiesOf = ({ symmetry }: Scene): number =>
  2 ** symmetry.filter(({ sign }) => sign > 0).length;

/** For a body that is drawn on both sides of a plane, if its condition cannot hold on both. */
export function imageWarning(
  { bodies, physics }: ElectrostaticModel,
  region: number,
  plane: SymmetryPlane,
): string | undefined {
  const name = bodies[region]?.name;
  const isLive = physics.conductors.some(
    ({ on, voltage, charge }) =>
      (voltage || charge) && on.some(({ body, face }) => body === name && face === undefined),
  );
  if (plane.sign > 0 || !isLive) return undefined;
  return `${quoted(name)} is drawn on both sides of the odd plane ${plane.place}. Its part beyond that plane was solved at the opposite voltage and charge.`;
}

const SAMPLES = 400;
/** Multiples of these, less their whole parts, fill the unit cube evenly. */
const STRIDES = [2, 3, 5].map(Math.sqrt);

function pointsWithin({ form }: Piece): Vec3[] {
  const bounds = formBounds(form);
  const along = (axis: number, k: number): number =>
    bounds.min[axis] + extentOf(bounds)[axis] * (((k + 1) * STRIDES[axis]) % 1);
  return range(SAMPLES)
    .map((k): Vec3 => [along(0, k), along(1, k), along(2, k)])
    .filter((point) => contains(form, point));
}

/** With R the reflection, ε(Rx) = R ε(x) R and ρ(Rx) = ±ρ(x). `density` is the scale of ρ. */
function brokenRule(region: Region, plane: SymmetryPlane, point: Vec3, density: number): string | undefined {
  const image = mirroredPoint(plane, point);
  const isMirrored = AXES.every((axis) => {
    const own = applyCoefficient(region.coefficient(point), axis);
    const other = applyCoefficient(region.coefficient(image), mirroredVector(plane, axis));
    return distance(mirroredVector(plane, own), other) <= 1e-6 * norm(own);
  });
  if (!isMirrored) return 'permittivity is not symmetric';
  if (region.source && Math.abs(region.source(image) - plane.sign * region.source(point)) > 1e-6 * density)
    return `charge density is not ${plane.sign > 0 ? 'even' : 'odd'}`;
  return undefined;
}

/** Where a body is drawn on both sides of a plane, its material must be what the image puts there. */
export function checkMaterials(scene: Scene, regions: Regions): void {
  if (!scene.symmetry.length) return;
  for (const piece of scene.pieces) {
    const region = regions.get(piece.region);
    if (!region || (region.constant !== undefined && !region.source)) continue;
    const points = pointsWithin(piece);
    const density = Math.max(0, ...points.map((point) => Math.abs(region.source?.(point) ?? 0)));
    for (const plane of scene.symmetry) {
      for (const point of points.filter((own) => contains(piece.form, mirroredPoint(plane, own)))) {
        const rule = brokenRule(region, plane, point, density);
        if (!rule) continue;
        throw new InputError(
          `${piece.place}.material`,
          `${piece.label} is drawn on both sides of ${plane.place}, but its ${rule} about that plane, at ${placeText(scene, point)}`,
        );
      }
    }
  }
}
