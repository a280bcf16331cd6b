/** The ground plane and the symmetry planes. */
import { InputError } from '../errors';
import type { Evaluator, Formula } from '../expressions/evaluator';
import type { Drawing, Plane, SymmetryPlane, Vec3 } from '../model';

interface PlaneInput {
  point: Formula[];
  normal: Formula[];
}

export interface PlanesInput {
  groundPlane?: PlaneInput;
  symmetryPlanes?: (PlaneInput & { parity: 'even' | 'odd' })[];
}

function resolvePlane({ point, normal }: PlaneInput, place: string, values: Evaluator): Plane {
  return {
    point: values.vector(point, `${place}.point`, 'length'),
    normal: values.direction(normal, `${place}.normal`),
  };
}

export function cosineBetween(a: Vec3, b: Vec3): number {
  const [first, second] = [Math.hypot(...a), Math.hypot(...b)];
  return a.reduce((sum, component, k) => sum + (component / first) * (b[k] / second), 0);
}

export function resolvePlanes(
  input: PlanesInput,
  values: Evaluator,
): Pick<Drawing, 'groundPlane' | 'symmetryPlanes'> {
  const groundPlane = input.groundPlane && resolvePlane(input.groundPlane, 'physics.groundPlane', values);
  const symmetryPlanes = (input.symmetryPlanes ?? []).map((own, k): SymmetryPlane => {
    const place = `physics.symmetryPlanes[${k}]`;
    const { point, normal } = resolvePlane(own, place, values);
    const [x, y, z] = normal.map((component) => component / Math.hypot(...normal));
    return { place, point, normal: [x, y, z], sign: own.parity === 'even' ? 1 : -1 };
  });
  // Only then are the images finite in number, and each the same in whichever order it is reflected.
  const earlier = groundPlane ? [{ ...groundPlane, place: 'the ground plane' }] : [];
  for (const plane of symmetryPlanes) {
    const askew = earlier.find(({ normal }) => Math.abs(cosineBetween(normal, plane.normal)) > 1e-12);
    if (askew)
      throw new InputError(`${plane.place}.normal`, `must be at right angles to that of ${askew.place}`);
    earlier.push(plane);
  }
  const tilted = earlier.find(({ normal }) => values.space === 'axisymmetric' && normal[0] !== 0);
  if (tilted)
    throw new InputError(
      `${tilted.place.startsWith('physics') ? tilted.place : 'physics.groundPlane'}.normal`,
      'must be along z in an axisymmetric model',
    );
  return { groundPlane, symmetryPlanes };
}
