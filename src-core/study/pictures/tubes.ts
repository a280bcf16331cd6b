/** The walls of a tree's tubes, as triangles. */
import { range } from '../../algebra/collections';
import { towardsWall, type Tube } from '../../geometry/tree';
import { combination, cross, lerp, step, type Vec3 } from '../../geometry/vec3';

export interface Walls {
  points: Vec3[];
  normals: Vec3[];
  /** By point: its branch, and the share of that one's length at which it lies. */
  places: { branch: number; share: number }[];
  /** By triangle: its corners, and the end of its tube that it closes, 0 or 1, if it does. */
  triangles: { corners: number[]; branch: number; closes?: number }[];
}

/** A ring of the wall. `lift` is the angle of its normal towards the tube's direction. */
interface Ring {
  share: number;
  radius: number;
  advance: number;
  lift: number;
}

/** Each tube has so many `lengths` along it. The inlet is closed by a disc, and every far end by a dome, which joins the children. */
export function wallsOf(tubes: readonly Tube[], lengths: readonly number[]): Walls {
  const walls: Walls = { points: [], normals: [], places: [], triangles: [] };
  const [sides, domeRings] = tubes.length > 500 ? [6, 1] : [12, 2];
  tubes.forEach((tube, branch) => {
    const along = cross(...tube.across);
    const addStrip = (rings: Ring[], closes?: number): void => {
      const first = walls.points.length;
      for (const { share, radius, advance, lift } of rings) {
        const middle = step(lerp(tube.from, tube.to, share), advance * tube.radius, along);
        for (const side of range(sides)) {
          const outward = towardsWall(tube, (2 * Math.PI * side) / sides);
          walls.points.push(step(middle, radius * tube.radius, outward));
          walls.normals.push(combination([outward, along], [Math.cos(lift), Math.sin(lift)]));
          walls.places.push({ branch, share });
        }
      }
      for (const k of range((rings.length - 1) * sides)) {
        const [own, next] = [first + k, first + k + (k % sides === sides - 1 ? 1 - sides : 1)];
        walls.triangles.push(
          { corners: [own, next, next + sides], branch, closes },
          { corners: [own, next + sides, own + sides], branch, closes },
        );
      }
    };
    if (!branch)
      addStrip(
        [0, 1].map((radius) => ({ share: 0, radius, advance: 0, lift: -Math.PI / 2 })),
        0,
      );
    addStrip(
      range(lengths[branch] + 1).map((k) => ({ share: k / lengths[branch], radius: 1, advance: 0, lift: 0 })),
    );
    const lifts = range(domeRings + 1).map((k) => (k * Math.PI) / (2 * domeRings));
    addStrip(
      lifts.map((lift) => ({ share: 1, radius: Math.cos(lift), advance: Math.sin(lift), lift })),
      1,
    );
  });
  return walls;
}
