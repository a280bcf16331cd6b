/** Field lines. Where there are conductors, they start there in equal shares of the charge, so their density shows the flux. */
import { range, sum } from '../../algebra/collections';
import { scatteredVector } from '../../algebra/spectrum';
import type { Reading } from '../../boundary/particular';
import { centerOf, extentOf, gapBetween } from '../../geometry/bounds';
import {
  add,
  AXES,
  combination,
  cross,
  distance,
  dot,
  norm,
  packPoints,
  perpendiculars,
  scale,
  step,
  sub,
  unit,
  unpackPoints,
  ZERO,
  type Vec3,
} from '../../geometry/vec3';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { toProject } from '../../meshing/scene';
import { valueAt } from '../../spaces/broken-function';
import type { Sampler } from './sampler';
import type { PictureSource } from './source';
import type { WaveSampler } from './wave-sampler';

/** In the solver's coordinates, where the model is about 1 across. */
const STEP = { least: 1e-3, most: 0.03, shareOfGap: 0.35 };
const MAX_STEPS = { open: 220, closing: 600 };
/** A line has closed once it passes its start within this distance. */
const CLOSING_GAP = 0.02;
const VOLUME_SAMPLES = 2000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

interface Line {
  points: Vec3[];
  /** 1 along the field, −1 against it. */
  sense: number;
  /** The direction and the length of the step before. */
  before?: { direction: Vec3; length: number };
  /** One that runs into a conductor is dropped, since a line from that conductor stands for it. */
  mustEscape?: boolean;
  hasHit?: boolean;
  /** The other half of a line that may close. */
  twin?: Line;
  isClosed?: boolean;
}

/** A field whose lines are followed. */
interface Traced {
  source: PictureSource;
  isMagnetic: boolean;
  /** Nothing where none is solved. */
  vectorsAt(points: readonly Vec3[]): (Vec3 | undefined)[];
}

interface Patch {
  point: Vec3;
  charge: number;
}

/** Halves the patches by charge across their longest extent, so that the seeds spread evenly. */
function spread(patches: Patch[], count: number): Patch[] {
  if (count < 1 || !patches.length) return [];
  const total = sum(patches.map(({ charge }) => Math.abs(charge)));
  const mean = patches.reduce<Vec3>(
    (at, { point, charge }) => step(at, Math.abs(charge) / total, point),
    [0, 0, 0],
  );
  if (count === 1 || patches.length === 1)
    return [
      patches.reduce((best, patch) =>
        distance(patch.point, mean) < distance(best.point, mean) ? patch : best,
      ),
    ];
  const widths = range(3).map((k) =>
    sum(patches.map(({ point, charge }) => Math.abs(charge) * (point[k] - mean[k]) ** 2)),
  );
  const axis = widths.indexOf(Math.max(...widths));
  const sorted = patches.toSorted((a, b) => a.point[axis] - b.point[axis]);
  let left = (total * (count >> 1)) / count;
  const middle = Math.max(
    1,
    sorted.findIndex(({ charge }) => (left -= Math.abs(charge)) < 0),
  );
  return [
    ...spread(sorted.slice(0, middle), count >> 1),
    ...spread(sorted.slice(middle), count - (count >> 1)),
  ];
}

function surfaceSeeds({ solution, field }: Sampler, count: number): Line[] {
  const { mesh, surfaceCharge, conducting } = solution;
  const hasConductors = mesh.facets.some(({ tag }) => conducting[tag]);
  const places =
    mesh.dimension === 2 ? range(16).map((k) => [(k + 0.5) / 16, 1 - (k + 0.5) / 16]) : [centroid(3)];
  const patches = mesh.facets.flatMap(({ corners, tag }, facet) => {
    if (hasConductors && !conducting[tag]) return [];
    const [map, face] = [new SimplexMap(mesh, corners), mesh.faces[tag]];
    const sides = (['back', 'front'] as const).filter((side) => field.methods.has(face[side]));
    return places.flatMap((weights) =>
      sides.map((side): Patch => {
        const [normal, density] = [
          map.normal(weights),
          hasConductors ? valueAt(surfaceCharge, facet, weights) : 1,
        ];
        const outward = scale(unit(normal), side === 'front' ? 1 : -1);
        const point = step(map.at(weights), STEP.least / 2, outward);
        return { point, charge: (density * norm(normal)) / sides.length };
      }),
    );
  });
  const signed = [1, -1].map((sign) => patches.filter(({ charge }) => sign * charge > 0));
  const totals = signed.map((own) => sum(own.map(({ charge }) => Math.abs(charge))));
  return signed.flatMap((own, k) =>
    spread(own, Math.round((count * totals[k]) / Math.max(...totals))).flatMap(({ point }) =>
      (hasConductors ? [k ? -1 : 1] : [1, -1]).map((sense) => ({
        points: [point],
        sense,
        mustEscape: k === 1,
      })),
    ),
  );
}

/** Evenly over a segment or a disc across the applied field, each moved upstream to where its line enters the picture. */
function upstreamSeeds(sampler: Sampler, count: number): Line[] {
  const { applied, ground, mesh } = sampler.solution;
  const [along, bounds] = [unit(scale(applied.gradient, -1)), sampler.surroundings()];
  const [u, v] = mesh.dimension === 2 ? [cross(AXES[2], along), ZERO] : perpendiculars(along);
  const halfWidth = sum(extentOf(bounds).map((length, k) => Math.abs(length * u[k]))) / 2;
  return range(count).map((k) => {
    const [share, angle] = [(k + 0.5) / count, k * GOLDEN_ANGLE];
    const radius = 0.5 * halfWidth * Math.sqrt(share);
    const offsets =
      mesh.dimension === 2
        ? [halfWidth * (2 * share - 1), 0]
        : [radius * Math.cos(angle), radius * Math.sin(angle)];
    const across = add(centerOf(bounds), combination([u, v], offsets));
    const entries = along.map((slope, axis) =>
      slope ? (bounds[slope > 0 ? 'min' : 'max'][axis] - across[axis]) / slope : -Infinity,
    );
    const start = step(across, Math.max(...entries), along);
    const depth = ground ? dot(sub(ground.point, start), ground.normal) + STEP.least : 0;
    return { points: [ground && depth > 0 ? step(start, depth, ground.normal) : start], sense: 1 };
  });
}

/** Lines of B close on themselves. They start among the bodies, in equal shares of its strength. */
function volumeSeeds({ source: sampler, vectorsAt }: Traced, count: number): Line[] {
  const [{ min }, extent, random] = [
    sampler.bodies(),
    extentOf(sampler.bodies()),
    scatteredVector(3 * VOLUME_SAMPLES),
  ];
  const points = range(VOLUME_SAMPLES).map((k) =>
    add(
      min,
      combination(
        AXES,
        extent.map((length, axis) => length * (0.5 + random[3 * k + axis])),
      ),
    ),
  );
  const patches = vectorsAt(points).flatMap((vector, k) => {
    // Round an axis, the flux through a stretch of the section grows with r.
    const weight = sampler.solution.mesh.revolved ? points[k][0] : 1;
    const charge = vector ? weight * norm(vector) : 0;
    return charge > 0 ? [{ point: points[k], charge }] : [];
  });
  return spread(patches, count).flatMap(({ point }) => {
    const [ahead, behind] = [1, -1].map((sense): Line => ({ points: [point], sense }));
    [ahead.twin, behind.twin] = [behind, ahead];
    return [ahead, behind];
  });
}

/** Whether its last step has passed its own start, the way that it set out. */
function hasClosed({ points }: Line): boolean {
  const [start, second] = points;
  const [before, after] = points.slice(-2).map((point) => dot(sub(point, start), sub(second, start)));
  return before < 0 && after >= 0 && distance(points.at(-1)!, start) < CLOSING_GAP;
}

function directionOf({ readers, roles }: Sampler, reading: Reading): Vec3 {
  return roles.vector === 'gradient' ? scale(reading.gradient, -1) : readers[roles.vector].read(reading);
}

/** One step of Adams and Bashforth's two-step rule, which needs one reading. Tells whether the line goes on. */
function advance({ source: sampler, isMagnetic }: Traced, line: Line, vector: Vec3 | undefined): boolean {
  const here = line.points.at(-1)!;
  const direction = vector && unit(scale(vector, line.sense));
  const foot = sampler.facets().closest(here, (facet) => sampler.isSurface(facet)) ?? {
    point: here,
    distance: Infinity,
  };
  if (!direction || !(norm(direction) > 0) || (line.before && dot(direction, line.before.direction) < -0.3)) {
    if (foot.distance < 3 * STEP.least) line.points.splice(-1, 1, foot.point);
    line.hasHit = foot.distance < 3 * STEP.least;
    return false;
  }
  const length = Math.min(
    isMagnetic ? STEP.most / 2 : STEP.most,
    Math.max(STEP.least, STEP.shareOfGap * foot.distance),
  );
  const bend =
    line.before && dot(direction, line.before.direction) > 0.9 ? length / line.before.length / 2 : 0;
  const next = step(here, length, step(direction, bend, sub(direction, line.before?.direction ?? direction)));
  line.before = { direction, length };
  const { ground } = sampler.solution;
  const height = ground ? dot(sub(next, ground.point), ground.normal) : 0;
  line.points.push(height < 0 ? step(next, -height, ground!.normal) : next);
  if (line.twin?.isClosed) return false;
  if (line.twin && hasClosed(line)) {
    line.points.splice(-1, 1, line.points[0]);
    line.isClosed = true;
    return false;
  }
  return height >= 0 && gapBetween(sampler.surroundings(), { min: next, max: next }) === 0;
}

/** Each line as x, y, z of its points, in the direction of the field. */
function followed(field: Traced, lines: Line[]): Float64Array[] {
  let active = lines;
  const most = MAX_STEPS[field.isMagnetic ? 'closing' : 'open'];
  for (let round = 0; round < most && active.length; round++) {
    const heads = active.map(({ points }) => points.at(-1)!);
    const vectors = field.vectorsAt(heads);
    active = active.filter((line, k) => advance(field, line, vectors[k]));
  }
  return lines
    .filter(
      ({ points, mustEscape, hasHit, twin }) =>
        points.length > 2 && !twin?.isClosed && !(mustEscape && hasHit),
    )
    .map(({ points, sense }) =>
      packPoints(
        (sense > 0 ? points : points.toReversed()).map((point) =>
          toProject(field.source.solution.scaling, point),
        ),
      ),
    );
}

export function fieldLines(sampler: Sampler, count: number): Float64Array[] {
  const { solution } = sampler;
  const isApplied = norm(solution.applied.gradient) > 0;
  const hasConductors = solution.conducting.includes(true);
  const field: Traced = {
    source: sampler,
    isMagnetic: !!sampler.roles.showsInside,
    vectorsAt: (points) =>
      sampler.read(points, true).map((reading) => reading && directionOf(sampler, reading)),
  };
  const lines = field.isMagnetic
    ? volumeSeeds(field, count)
    : [
        ...(isApplied ? upstreamSeeds(sampler, count) : []),
        ...(isApplied && !hasConductors
          ? []
          : surfaceSeeds(sampler, isApplied ? Math.ceil(count / 3) : count).filter(
              ({ mustEscape }) => !(isApplied && mustEscape),
            )),
      ];
  return followed(field, lines);
}

/** Of the main field at one instant of a transient study, which must be one whose lines close. */
export function linesOfInstant(source: WaveSampler, count: number): Float64Array[] {
  const vectorsAt: Traced['vectorsAt'] = (points) =>
    unpackPoints(source.at(points, false)[0].values).map((vector) =>
      Number.isNaN(vector[0]) ? undefined : vector,
    );
  const field = { source, isMagnetic: true, vectorsAt };
  return followed(field, volumeSeeds(field, count));
}
