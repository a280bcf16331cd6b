/** The counterpart of Biot and Savart's law in the plane: a unit current along +z, spread evenly over a polygon. */
import { areaOf, type Sides } from '../geometry/legs';
import { AXES, cross, step, ZERO, type Vec3 } from '../geometry/vec3';
import { conicalRule } from '../spaces/quadrature';

/** A = −∫ ln r / 2π over the section, and its curl. Gauss's theorem leaves ∫ ln r along the sides. */
export function ofStraightWinding(sides: Sides, [x, y]: Vec3): { potential: Vec3; field: Vec3 } {
  let [potential, alongX, alongY, area] = [0, 0, 0, 0];
  for (const [x0, y0, x1, y1] of sides) {
    const length = Math.hypot(x1 - x0, y1 - y0);
    const [tx, ty] = [(x1 - x0) / length, (y1 - y0) / length];
    const [height, start] = [(x0 - x) * ty - (y0 - y) * tx, (x0 - x) * tx + (y0 - y) * ty];
    const primitive = (s: number): number =>
      (s && s * Math.log(Math.hypot(s, height))) - s + (height && height * Math.atan(s / height));
    const logarithm = primitive(start + length) - primitive(start);
    potential -= height * (logarithm / 2 - length / 4);
    alongX -= tx * logarithm;
    alongY -= ty * logarithm;
    area += (height * length) / 2;
  }
  const factor = 1 / (2 * Math.PI * area);
  return { potential: [0, 0, factor * potential], field: [factor * alongX, factor * alongY, 0] };
}

/** The mean over a section, by a fan of triangles that count with their signs. */
export function meanOverSection(sides: Sides, f: (point: Vec3) => Vec3): Vec3 {
  const [x, y] = [0, 1].map((axis) => sides.reduce((total, side) => total + side[axis], 0) / sides.length);
  const [rule, area] = [conicalRule(3, sides.length > 12 ? 4 : 12), areaOf(sides)];
  let mean = ZERO;
  for (const [x0, y0, x1, y1] of sides) {
    const jacobian = (x0 - x) * (y1 - y) - (x1 - x) * (y0 - y);
    for (const { at, weight } of rule) {
      const point: Vec3 = [at[0] * x + at[1] * x0 + at[2] * x1, at[0] * y + at[1] * y0 + at[2] * y1, 0];
      mean = step(mean, (weight * jacobian) / area, f(point));
    }
  }
  return mean;
}

/** The force of a field on the unit current, and its moment about the origin. */
export function straightLoad(sides: Sides, field: (point: Vec3) => Vec3): { force: Vec3; torque: Vec3 } {
  const forceAt = (point: Vec3): Vec3 => cross(AXES[2], field(point));
  return {
    force: meanOverSection(sides, forceAt),
    torque: meanOverSection(sides, (point) => cross(point, forceAt(point))),
  };
}
