/** Far away, G tends to c exp(ikr − ik d·y) over r, or over √r in the plane, and −∂G/∂n to ik d·n times that. */
import { largest, range } from '../../algebra/collections';
import {
  addToEntry,
  complexZeros,
  entryOf,
  expI,
  plus,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { dot, norm, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ringLength, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import { radiationSums } from '../waves/radiation';
import type { Incident } from './incident';
import type { HelmholtzData } from './stored';
import { sidesAround } from './surface';

/** Monopoles and dipoles that radiate as the surface and the sources do: four channels at each point. */
function emittersOf(
  mesh: Mesh,
  { degree, trace, flux }: HelmholtzData,
  { sources, wavenumber: [k] }: Incident,
) {
  const rule = simplexRule(mesh.dimension, degree).map((own) => ({
    ...own,
    shapes: shapeValues(degree, own.at),
  }));
  const panels = sidesAround(mesh, BACKGROUND);
  const radius = k * largest(mesh.points.map(([r]) => r));
  // The trapezoidal rule round a ring is exact once it has more points than the ring has harmonics.
  const turns = mesh.revolved ? Math.ceil(radius + 5 * Math.cbrt(radius) + 8) : 1;
  const angles = range(turns).map((turn) =>
    [Math.cos, Math.sin].map((of) => of((2 * Math.PI * turn) / turns)),
  );
  const count = panels.length * rule.length * turns + sources.length;
  const [points, strengths] = [new Float64Array(3 * count), complexZeros(4 * count)];
  let next = 0;
  for (const { facet, side } of panels) {
    const map = new SimplexMap(mesh, mesh.facets[facet].corners);
    for (const { at, weight, shapes } of rule) {
      const [point, normal] = [map.at(at), map.normal(at)];
      const share = (weight * ringLength(mesh, point)) / turns;
      const [φ, u] = [flux, trace].map((own) =>
        shapes.reduce(
          (total: Complex, shape, node) =>
            plus(total, times(entryOf(own[side], facet * shapes.length + node), shape * share)),
          [0, 0],
        ),
      );
      for (const [cos, sin] of angles) {
        const turned = ([x, y, z]: Vec3): Vec3 => [x * cos, y, z + x * sin];
        points.set(turned(point), 3 * next);
        addToEntry(strengths, 4 * next, times(φ, norm(normal)));
        turned(normal).forEach((part, axis) =>
          addToEntry(strengths, 4 * next + 1 + axis, times(u, side === 'back' ? part : -part)),
        );
        next++;
      }
    }
  }
  sources.forEach(({ at, strength }, index) => {
    points.set(at, 3 * (next + index));
    addToEntry(strengths, 4 * (next + index), strength);
  });
  return { points, strengths };
}

export function farFieldOf(mesh: Mesh, data: HelmholtzData): (directions: readonly Vec3[]) => ComplexVector {
  const { incident } = data.layered.find(({ region }) => region === BACKGROUND)!;
  const [{ points, strengths }, [k]] = [emittersOf(mesh, data, incident), incident.wavenumber];
  const factor: Complex =
    incident.dimension === 3
      ? [1 / (4 * Math.PI), 0]
      : times(expI([Math.PI / 4, 0]), 1 / Math.sqrt(8 * Math.PI * k));
  return (directions) => {
    const far = complexZeros(directions.length);
    for (const mirror of [undefined, ...incident.mirrors]) {
      const seen = directions.map((direction) => (mirror ? mirroredVector(mirror, direction) : direction));
      const sums = radiationSums(points, strengths, 4, k, seen);
      seen.forEach((direction, index) => {
        const own = direction.reduce(
          (total: Complex, part, axis) =>
            plus(total, times(entryOf(sums, 4 * index + 1 + axis), [0, k * part])),
          entryOf(sums, 4 * index),
        );
        const delay = mirror
          ? times(expI([-k * dot(directions[index], mirroredPoint(mirror, ZERO)), 0]), mirror.sign)
          : 1;
        addToEntry(far, index, times(times(own, factor), delay));
      });
    }
    return far;
  };
}
