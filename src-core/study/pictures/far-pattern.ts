/** The size of the far field round a plane of directions, and over all of them. NaN below the ground. */
import { largest, range, remembered } from '../../algebra/collections';
import { AXES, combination, dot, norm, packPoints, unit, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, spaceDimension } from '../../mesh/mesh';
import { sizesOf, type WaveField } from '../../physics/waves/field';
import { farFieldUnit } from '../../physics/waves/model';
import { InputError } from '../../project/errors';
import type { FarCut, FarLobe, PolarPlane } from './types';

/** Steps along half a turn for each unit of kR, and their bounds. Lobes are about π/kR wide. */
const STEPS = {
  cut: { perSize: 12, least: 180, most: 1800 },
  lobe: { perSize: 5, least: 44, most: 90 },
};

/** The axis at 0°, and the one at 90°. */
const PLANES: Record<PolarPlane, Vec3[]> = {
  xy: [AXES[0], AXES[1]],
  xz: [AXES[2], AXES[0]],
  yz: [AXES[2], AXES[1]],
};

/** An even number, so that the axes are among the directions. */
function stepsOf({ stored }: WaveField, { perSize, least, most }: typeof STEPS.cut): number {
  const { mesh, sources, wavenumber, ground } = stored;
  const reach = largest([...mesh.points, ...sources].map(norm), 0);
  const toImage = ground ? Math.abs(dot(ground.point, unit(ground.normal))) : 0;
  return 2 * Math.ceil(Math.min(most, Math.max(least, perSize * wavenumber * (reach + toImage))) / 2);
}

/** An axisymmetric model turns about the drawing's y. */
function sizesTowards(field: WaveField, directions: readonly Vec3[]): Float64Array {
  const { mesh, ground, regions } = field.stored;
  if (!regions.includes(BACKGROUND)) throw new InputError('', 'no wave leaves a model without an exterior');
  const [distinct, places]: [Vec3[], Map<string, number>] = [[], new Map()];
  const placeOf = directions.map(([x, y, z]) => {
    const own: Vec3 = mesh.revolved ? [Math.hypot(x, z), y, 0] : [x, y, z];
    if (ground && dot(own, unit(ground.normal)) < -1e-9) return -1;
    return remembered(places, own.map((part) => part.toFixed(9)).join(), () => distinct.push(own) - 1);
  });
  const sizes = distinct.length ? sizesOf(field.farField(distinct), field.farComponents) : [];
  return Float64Array.from(placeOf, (place) => sizes[place] ?? NaN);
}

function commonOf({ stored: { physics, mesh, frequency } }: WaveField) {
  return { frequency, unit: farFieldUnit(physics, spaceDimension(mesh) === 2) };
}

/** A drawing in two dimensions has only its own plane: from x in the plane, and from the axis if it is revolved. */
export function farCut(field: WaveField, plane: PolarPlane): FarCut {
  const [{ mesh }, steps] = [field.stored, stepsOf(field, STEPS.cut)];
  const axes = mesh.revolved ? [AXES[1], AXES[0]] : PLANES[mesh.dimension === 2 ? 'xy' : plane];
  const degrees = Float64Array.from(range(2 * steps + 1), (k) => (180 * k) / steps);
  const directions = Array.from(degrees, (angle) =>
    combination(axes, [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)]),
  );
  const names = mesh.revolved ? ['z', 'r'] : axes.map((axis) => 'xyz'[AXES.indexOf(axis)]);
  return { ...commonOf(field), axes: names, degrees, sizes: sizesTowards(field, directions) };
}

export function farLobe(field: WaveField): FarLobe {
  const [{ mesh }, rings] = [field.stored, stepsOf(field, STEPS.lobe)];
  if (spaceDimension(mesh) === 2) throw new InputError('', 'a planar model has no lobe; see its polar plot');
  const [axes, sectors] = [mesh.revolved ? [AXES[2], AXES[0], AXES[1]] : [...AXES], 2 * rings];
  const directions = range(rings + 1).flatMap((ring) =>
    range(sectors).map((sector) => {
      const [theta, phi] = [ring, sector].map((k) => (Math.PI * k) / rings);
      const radius = Math.sin(theta);
      return combination(axes, [radius * Math.cos(phi), radius * Math.sin(phi), Math.cos(theta)]);
    }),
  );
  const sizes = sizesTowards(field, directions);
  const triangles = range(rings * sectors).flatMap((corner) => {
    const next = corner + ((corner + 1) % sectors ? 1 : 1 - sectors);
    return [
      [corner, corner + sectors, next + sectors],
      [corner, next + sectors, next],
    ];
  });
  const cells = triangles.filter((corners) => corners.every((corner) => !Number.isNaN(sizes[corner])));
  return {
    ...commonOf(field),
    directions: packPoints(directions),
    sizes,
    cells: Int32Array.from(cells.flat()),
  };
}
