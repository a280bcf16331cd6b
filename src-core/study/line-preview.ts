/** A line as drawn: each body's stretches along the x axis. */
import { boundsOf } from '../geometry/bounds';
import { layersOf, type Layer } from '../geometry/intervals';
import { packPoints, ZERO, type Vec3 } from '../geometry/vec3';
import type { Drawing } from '../project/model';
import type { Preview } from './results';

const endsOf = ({ from, to }: Layer): Vec3[] => [from, to].map((x) => [x, 0, 0]);

export function previewLine({ space, lengthUnit, bodies }: Drawing): Preview {
  const layers = layersOf(bodies);
  return {
    space,
    lengthUnit,
    bounds: boundsOf(layers.length ? layers.flatMap(endsOf) : [ZERO]),
    bodies: bodies.map(({ name }, index) => {
      const own = layers.filter(({ body }) => body === index);
      const faces = [...new Set(own.flatMap(({ names }) => names.flat()))];
      return {
        name,
        faces,
        triangles: new Float64Array(),
        normals: new Float64Array(),
        lines: packPoints(own.flatMap(endsOf)),
        faceOf: new Int32Array(own.length).fill(-1),
        faceParts: faces.map((_, face) => [face]),
      };
    }),
    symmetryPlanes: [],
    imports: [],
  };
}
