/** The branches of a self-similar tree of tubes, and how they are laid out in space. */
import { bestBy, sum } from '../algebra/collections';
import { InputError } from '../project/errors';
import type { Body, TreeChild, TreeShape } from '../project/model';
import { affineOf, compose, keepsProportions, mapVector, type Affine } from './affine';
import { closestOnSegment, distanceToSegment } from './proximity';
import { combination, cross, norm, step, unit, type Vec3 } from './vec3';

/** With its transforms put into its sizes. `frame` holds its inlet and its bearing: it grows along −z. */
export type Tree = Omit<TreeShape, 'type'> & { frame: Affine };

export interface Branch {
  /** 1 for the root. A child adds a digit to its parent's: 11, 12, 121. */
  number: number;
  /** Its place in the list; −1 for the root. */
  parent: number;
  /** Which of its parent's children it is, from 0. */
  rank: number;
  generation: number;
  length: number;
  /** Its section over the root's. */
  area: number;
  /** How far from the inlet it starts, along the tree. */
  start: number;
}

export interface Tube {
  from: Vec3;
  to: Vec3;
  radius: number;
  /** Unit vectors across it, right-handed with its direction. */
  across: [Vec3, Vec3];
}

/** What holds where the branching ends. */
export type Tips = 'soft' | 'hard';

/** Between a child and its parent's axis, in radians. */
const SPREAD = 0.7;
/** A volume that converges more slowly than this is as good as infinite. */
const ROUND_OFF = 1e-12;

/** ηₙ = Σ μₖ αₖ²ⁿ⁻¹. From one generation to the next, η₀ multiplies the ease of a steady flow, and η₁ the volume. */
export const momentOf = (children: readonly TreeChild[], n: number): number =>
  sum(children.map(({ lengthRatio, areaRatio }) => areaRatio * lengthRatio ** (2 * n - 1)));

/** What the tips act as, whichever they are; nothing if their kind matters. */
export function forcedTips(children: readonly TreeChild[]): Tips | undefined {
  if (momentOf(children, 0) <= 1) return 'hard';
  return momentOf(children, 1) >= 1 - ROUND_OFF ? 'soft' : undefined;
}

export function treeOf({ shape, transform, place }: Body): Tree {
  if (shape.type !== 'tree') throw new InputError(`${shape.place}.type`, 'must be "tree" in the tree space');
  const frame = compose(affineOf(transform), affineOf(shape.transform));
  if (!keepsProportions(frame)) throw new InputError(place, 'a tree must be scaled alike along all axes');
  const [{ length, radius, children, depth }, factor] = [shape, norm(frame.axes[0])];
  return { length: factor * length, radius: factor * radius, children, depth, frame };
}

/** Generation by generation, down to `depth`. */
export function branchesOf({ length, children }: Pick<Tree, 'length' | 'children'>, depth: number): Branch[] {
  const branches = [{ number: 1, parent: -1, rank: 0, generation: 0, length, area: 1, start: 0 }];
  for (let parent = 0; branches[parent].generation < depth; parent++) {
    const own = branches[parent];
    children.forEach(({ lengthRatio, areaRatio }, rank) =>
      branches.push({
        number: 10 * own.number + rank + 1,
        parent,
        rank,
        generation: own.generation + 1,
        length: own.length * lengthRatio,
        area: own.area * areaRatio,
        start: own.start + own.length,
      }),
    );
  }
  return branches;
}

/** Children stand evenly round their parent's axis, turned by half a place in each generation. The angles are only for the eye. */
export function tubesOf({ radius, children, frame }: Tree, branches: readonly Branch[]): Tube[] {
  const tubes: Tube[] = [];
  const tilt = children.length > 1 ? SPREAD : 0;
  for (const { parent, rank, length, area } of branches) {
    let [from, along, side] = [frame.origin, unit(mapVector(frame, [0, 0, -1])), unit(frame.axes[0])];
    if (parent >= 0) {
      const { to, across } = tubes[parent];
      const turn = (2 * Math.PI * (rank + (parent ? 0.5 : 0))) / children.length;
      const pair = [cross(...across), combination(across, [Math.cos(turn), Math.sin(turn)])];
      from = to;
      along = combination(pair, [Math.cos(tilt), Math.sin(tilt)]);
      side = combination(pair, [-Math.sin(tilt), Math.cos(tilt)]);
    }
    const across: Tube['across'] = [side, cross(along, side)];
    tubes.push({ from, to: step(from, length, along), radius: radius * Math.sqrt(area), across });
  }
  return tubes;
}

/** The tube that a point is deepest in, the share of its length at which it lies, and how many radii off its axis. */
export function nearestPlace(
  tubes: readonly Tube[],
  point: Vec3,
): { branch: number; share: number; radii: number } {
  const radiiOff = ({ from, to, radius }: Tube): number => distanceToSegment(point, from, to) / radius;
  const tube = bestBy(tubes, (own) => -radiiOff(own))!;
  return {
    branch: tubes.indexOf(tube),
    share: closestOnSegment(point, tube.from, tube.to),
    radii: radiiOff(tube),
  };
}

/** The unit vector from the axis to the wall. */
export const towardsWall = ({ across }: Tube, angle: number): Vec3 =>
  combination(across, [Math.cos(angle), Math.sin(angle)]);
