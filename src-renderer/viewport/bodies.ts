import { schemeTableau10 } from 'd3-scale-chromatic';
import {
  BufferGeometry,
  DoubleSide,
  Float32BufferAttribute,
  GridHelper,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Vector3,
  type Object3D,
} from 'three';
import { centerOf } from '../../src-core/geometry/bounds';
import { cross, dot, step, sub, unit } from '../../src-core/geometry/vec3';
import type { BodyPreview, Preview } from '../../src-core/study/results';
import { positions } from './placement';

const INK = '#212529';

export function bodyColour(index: number): string {
  return schemeTableau10[index % schemeTableau10.length];
}

export function outline(lines: ArrayLike<number>, { bounds }: Preview, colour = INK): Object3D {
  return new LineSegments(
    new BufferGeometry().setAttribute('position', positions(lines, bounds)),
    new LineBasicMaterial({ color: colour }),
  );
}

export function bodyMesh(
  { triangles, normals }: Omit<BodyPreview, 'name'>,
  preview: Preview,
  color: string,
  opacity: number,
): Object3D {
  const geometry = new BufferGeometry()
    .setAttribute('position', positions(triangles, preview.bounds))
    .setAttribute('normal', new Float32BufferAttribute(normals, 3));
  const Material = preview.space === 'planar' ? MeshBasicMaterial : MeshLambertMaterial;
  // Surfaces are pushed back a little, so that lines on them stay whole.
  const offset = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  return new Mesh(
    geometry,
    new Material({
      color,
      opacity,
      transparent: opacity < 1,
      depthWrite: opacity === 1,
      side: DoubleSide,
      ...offset,
    }),
  );
}

/** A grid in space, a line in the plane. */
export function groundMarks(preview: Preview): Object3D[] {
  const { groundPlane, bounds, space } = preview;
  if (!groundPlane) return [];
  const [normal, center] = [unit(groundPlane.normal), centerOf(bounds)];
  const foot = step(center, dot(sub(groundPlane.point, center), normal), normal);
  if (space === 'planar') {
    const reach = 5 * Math.hypot(...sub(bounds.max, bounds.min));
    return [
      outline(
        [-reach, reach].flatMap((t) => step(foot, t, cross(normal, [0, 0, 1]))),
        preview,
      ),
    ];
  }
  const grid = new GridHelper(1.6, 16, '#adb5bd', '#adb5bd');
  grid.position.fromArray(positions(foot, bounds).array);
  grid.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), new Vector3(...normal));
  return [grid];
}
