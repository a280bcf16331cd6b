/** The mesh of one primitive on its own. Its inside is region 0, and its faces' names are those of body 0. */
import { largest, range } from '../../algebra/collections';
import { determinant, IDENTITY, mapPoint, scaling, type Affine } from '../../geometry/affine';
import { diagonalOf, extentOf, mapBounds } from '../../geometry/bounds';
import {
  capsOf,
  formBounds,
  isSheet,
  qualified,
  sweptBy,
  type Form,
  type NamedSurface,
  type Primitive,
} from '../../geometry/forms';
import { cross, dot, norm, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, edgeKey, edgeNode, flipped, type Face, type Mesh } from '../../mesh/mesh';
import { snapEdges } from '../../mesh/snap';
import { InputError } from '../../project/errors';
import { profileOutlines } from '../planar/outlines';
import { triangulateRegions } from '../planar/triangulate';
import { COINCIDENCE } from '../scene';
import { meshBall } from './ball';
import { Sweep, type SweepPath } from './sweep';

export type Solid = Extract<Primitive, { frame: Affine }>;
type Swept = Exclude<Solid, { kind: 'ball' }>;

export interface Resolution {
  /** Wanted edge length; may be infinite. */
  size: number;
  /** Divides the mesher's own sizes and angles. */
  detail: number;
  /** The frame in which lengths are measured. Shapes that are alike get the same mesh from the same resolution. */
  frame: Affine;
}

const MAX_TURN = Math.PI / 4;

/** A map of the plane that gives the same lengths as the frame's first two axes. */
function metricOf({ axes: [u, v] }: Affine): Affine {
  const length = norm(u);
  return {
    ...IDENTITY,
    axes: [
      [length, 0, 0],
      [dot(u, v) / length, norm(cross(u, v)) / length, 0],
      [0, 0, 1],
    ],
  };
}

/** Two elements along the longest extent; more on a slender body, whose ends need resolving. */
export function naturalSize(extents: readonly number[]): number {
  const [, middle, longest] = extents.toSorted((a, b) => a - b);
  return Math.max(longest / 16, Math.min(longest / 2, 4 * middle));
}

function meshProfile(profile: Form, metric: Affine, size: number, detail: number, withCells: boolean): Mesh {
  const outlines = profileOutlines(profile, { metric, maxTurn: MAX_TURN / detail, sizeOf: () => size });
  if (!withCells || isSheet(profile)) return outlines;
  const mesh = triangulateRegions(outlines, (region) => region === 0, {
    metric,
    minDegrees: 25,
    maxArea: 0.6 * size * size,
    splitSegments: false,
  });
  if (!mesh) throw new InputError(profile.place, 'the curves of this profile come too close to be meshed');
  return mesh;
}

function pathOf(solid: Swept, profile: Mesh, steps: number): SweepPath {
  const inProfile = (a: number, b: number): Vec3 =>
    a === b ? profile.points[a] : edgeNode(profile, edgeKey(a, b));
  const stations = range(steps + 1).map((k) => k / steps);
  if (solid.kind !== 'revolution') {
    const position: SweepPath['position'] = (a, b, z) =>
      mapPoint(solid.frame, [inProfile(a, b)[0], inProfile(a, b)[1], z]);
    return { stations, closed: false, position, isPinned: () => false };
  }
  const tolerance = COINCIDENCE * diagonalOf(formBounds(solid.profile));
  if (
    profile.facets.some(
      ({ corners: [a, b] }) =>
        Math.min(inProfile(a, a)[0], inProfile(b, b)[0], inProfile(a, b)[0]) < -tolerance,
    )
  ) {
    throw new InputError(solid.place, 'the profile crosses the axis: its r must not be negative');
  }
  const position: SweepPath['position'] = (a, b, t) => {
    const [r, z] = inProfile(a, b);
    return mapPoint(solid.frame, [r * Math.cos(t * solid.angle), r * Math.sin(t * solid.angle), z]);
  };
  return {
    stations,
    closed: solid.angle >= 2 * Math.PI,
    position,
    isPinned: (vertex) => profile.points[vertex][0] <= tolerance,
  };
}

function divisions(
  solid: Swept,
  { size: wanted, detail, frame }: Resolution,
): { metric: Affine; size: number; steps: number } {
  const bounds = formBounds(solid.profile);
  const parts = (length: number, size: number): number => Math.max(1, Math.ceil(length / size - 1e-6));
  if (solid.kind !== 'revolution') {
    const [metric, height] = [metricOf(frame), solid.kind === 'sheet' ? 0 : norm(frame.axes[2])];
    const size = Math.min(
      wanted,
      naturalSize([...extentOf(mapBounds(metric, bounds)).slice(0, 2), height]) / detail,
    );
    return { metric, size, steps: parts(height, size) };
  }
  const across = largest(frame.axes.slice(0, 2).map(norm));
  const [metric, radius] = [scaling([across, norm(frame.axes[2]), 1]), across * bounds.max[0]];
  const size = Math.min(
    wanted,
    naturalSize([2 * radius, 2 * radius, extentOf(mapBounds(metric, bounds))[1]]) / detail,
  );
  // A thin ring needs short steps, or its elements bulge by more than their own width.
  const turn =
    Math.min(MAX_TURN, Math.max(0.1, 1.5 * Math.sqrt(diagonalOf(mapBounds(metric, bounds)) / radius))) /
    detail;
  return { metric, size, steps: Math.max(2, parts(solid.angle, turn), parts(radius * solid.angle, size)) };
}

function meshSwept(solid: Swept, resolution: Resolution, withCells: boolean): Mesh {
  const { metric, size, steps } = divisions(solid, resolution);
  const caps = isSheet(solid.profile) ? [] : capsOf(solid);
  const profile = meshProfile(solid.profile, metric, size, resolution.detail, withCells || caps.length > 0);
  const sweep = new Sweep(pathOf(solid, profile, steps));
  const back = isSheet(solid) ? BACKGROUND : 0;
  const addFace = ({ surface, names }: NamedSurface, rims?: Face['rims']): number =>
    sweep.mesh.faces.push({
      back,
      front: BACKGROUND,
      names: names.map((name) => ({ body: 0, name })),
      surface,
      rims,
    }) - 1;
  const walls = profile.faces.map(({ surface, names }) => {
    if (surface?.kind !== 'extruded') throw new Error('A profile is made of curves.');
    return sweptBy(solid, { curve: surface.curve, names: names.map(({ name }) => name) });
  });
  // (r, z, φ) is left-handed.
  const isMirrored = determinant(solid.frame) < 0 !== (solid.kind === 'revolution');
  const oriented = (corners: number[], isOutward: boolean): number[] =>
    isOutward !== isMirrored ? corners : flipped(corners);
  if (solid.kind !== 'sheet') {
    const tags = walls.map((wall) => addFace(wall));
    for (const { corners, tag } of profile.facets)
      sweep.addWall(oriented(corners, profile.faces[tag].front !== 0), tags[tag]);
  }
  caps.forEach((cap, end) => {
    const tag = addFace(cap, solid.kind === 'sheet' ? walls.map(({ surface }) => surface) : undefined);
    for (const { corners } of profile.cells) sweep.addCap(oriented(corners, end === 1), end === 1, tag);
  });
  if (withCells) for (const { corners } of profile.cells) sweep.addPrisms(corners, 0);
  return snapEdges(sweep.mesh);
}

export function meshSolid(solid: Solid, resolution: Resolution, withCells: boolean): Mesh {
  if (solid.kind !== 'ball') return meshSwept(solid, resolution, withCells);
  const radius = largest(resolution.frame.axes.map(norm));
  const parts = Math.ceil(Math.max(2 * resolution.detail, (1.2 * radius) / resolution.size) - 1e-6);
  return meshBall(solid.frame, parts, qualified(['side'], solid.path), withCells);
}
