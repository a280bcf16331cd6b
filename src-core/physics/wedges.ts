/**
 * Where div(a∇u) = 0 is singular. Across an edge or at a planar corner, u goes as r^λ f(θ), with f a sine of λθ in
 * each wedge; f and af′ are continuous between wedges (Kellogg 1974). The field is unbounded where λ < 1.
 */
import { bestBy, remembered } from '../algebra/collections';
import { heightOver } from '../geometry/mirrors';
import { footOnSurface } from '../geometry/surfaces';
import { AXES, combination, cross, dot, perpendiculars, scale, sub, unit, type Vec3 } from '../geometry/vec3';
import { edgeEnds, isCutFace, SIDES, type Face, type Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import type { Mirror } from '../project/model';

export interface WedgeMedia {
  /** Nothing for a region that is not solved. */
  coefficient(region: number): number | undefined;
  isFixed(face: Face): boolean;
  /** Whether nothing crosses a face although both its sides are solved. */
  isWall?(face: Face): boolean;
  /** Whether a region is a magnet. */
  isPolarised?(region: number): boolean;
  /** Where the model is cut. An odd plane holds the solution fixed, and no flux crosses an even one. */
  planes: readonly Mirror[];
}

/** A facet as seen along its ridge, with the coefficient of the wedge that follows it counterclockwise. */
interface Spoke {
  angle: number;
  fixed: boolean;
  isWall?: boolean;
  coefficient?: number;
  /** That of the wedge that it ends. */
  before?: number;
}

type Wedge = [angle: number, coefficient: number];

/** (f, af′/λ) after the wedges. */
function carried(wedges: Wedge[], exponent: number, start: [number, number]): [number, number] {
  return wedges.reduce(([f, g], [angle, a]): [number, number] => {
    const [cos, sin] = [Math.cos(exponent * angle), Math.sin(exponent * angle)];
    return [f * cos + (g / a) * sin, g * cos - f * a * sin];
  }, start);
}

const STEP = 0.01;
/** Stands for r ln r, as at the edge of a magnet. */
export const LOGARITHMIC = 0.85;

function firstRoot(mismatch: (exponent: number) => number): number {
  for (let [exponent, before] = [STEP, mismatch(STEP / 100)]; exponent < 1 - STEP / 2; exponent += STEP) {
    const value = mismatch(exponent);
    if (value * before <= 0) return exponent - (STEP * value) / (value - before);
    before = value;
  }
  return 1;
}

function leastExponent(spokes: Spoke[]): number {
  const count = spokes.length;
  const wedgeAfter = (k: number): Wedge => [
    spokes[(k + 1) % count].angle - spokes[k].angle + (k === count - 1 ? 2 * Math.PI : 0),
    spokes[k].coefficient!,
  ];
  const isWall = (k: number): boolean =>
    spokes[k].fixed || spokes[k].isWall || !spokes[k].coefficient || !spokes.at(k - 1)!.coefficient;
  const starts = [...spokes.keys()].filter(isWall);
  if (!starts.length) {
    const ring = spokes.map((_, k) => wedgeAfter(k));
    return firstRoot(
      (exponent) => carried(ring, exponent, [1, 0])[0] + carried(ring, exponent, [0, 1])[1] - 2,
    );
  }
  const exponents = starts
    .filter((start) => spokes[start].coefficient)
    .map((start) => {
      const chain = [wedgeAfter(start)];
      let end = (start + 1) % count;
      for (; !isWall(end); end = (end + 1) % count) chain.push(wedgeAfter(end));
      return firstRoot(
        (exponent) =>
          carried(chain, exponent, spokes[start].fixed ? [0, 1] : [1, 0])[spokes[end].fixed ? 0 : 1],
      );
    });
  return Math.min(1, ...exponents);
}

/** A ridge's direction, and the angles about it. */
export function frameOfRidge(mesh: Mesh, ends: readonly number[]) {
  const axis = mesh.dimension === 2 ? AXES[2] : unit(sub(mesh.points[ends[1]], mesh.points[ends[0]]));
  const [u, v] = perpendiculars(axis);
  return {
    axis,
    u,
    v,
    angleOf: (direction: Vec3): number => Math.atan2(dot(direction, v), dot(direction, u)),
  };
}

/** How a facet leaves the middle of a ridge, with the regions before and after it counterclockwise. */
export function leaving(mesh: Mesh, ends: readonly number[], axis: Vec3, facet: number) {
  const { corners, tag } = mesh.facets[facet];
  const map = new SimplexMap(mesh, corners);
  const at = corners.map((corner) => (ends.includes(corner) ? 1 / (corners.length - 1) : 0));
  const towardsApex = at.slice(1).map((weight) => (weight ? -weight : 1));
  // Facets that leave the ridge along one tangent are ordered by where they bend to.
  const ahead = at.map((weight) => (weight ? 0.999 * weight : 0.001));
  const inward = combination(map.tangents(ahead), towardsApex);
  const face = mesh.faces[tag];
  const regions =
    dot(map.normal(at), cross(axis, inward)) > 0 ? [face.back, face.front] : [face.front, face.back];
  return { face, map, at, ahead, inward, regions };
}

function spokesAround(mesh: Mesh, key: number, facets: number[], media: WedgeMedia): Spoke[] {
  const ends = edgeEnds(key);
  const { axis, angleOf } = frameOfRidge(mesh, ends);
  const planes = media.planes.filter((plane) =>
    ends.every((end) => Math.abs(heightOver(plane, mesh.points[end])) < 1e-6),
  );
  const spokes = facets.map((index): Spoke => {
    const { face, map, at, inward, regions } = leaving(mesh, ends, axis, index);
    const [before, coefficient] = regions.map(media.coefficient);
    // A surface that meets a plane squarely runs smoothly into its image, whatever kink its facets have.
    const square = planes.find(
      ({ normal }) =>
        face.surface &&
        dot(unit(inward), normal) > 0.9 &&
        Math.abs(dot(footOnSurface(face.surface, map.at(at)).normal, normal)) < 1e-6,
    );
    return {
      angle: angleOf(square?.normal ?? inward),
      fixed: media.isFixed(face),
      isWall: media.isWall?.(face),
      coefficient,
      before,
    };
  });
  // The exterior and the conductors have no facets in the planes.
  const walls = planes.flatMap(({ normal, sign }) =>
    [1, -1].flatMap((side): Spoke[] => {
      const direction = scale(cross(normal, axis), side);
      if (planes.some((other) => dot(direction, other.normal) < -0.5)) return [];
      const angle = angleOf(direction);
      const taken = spokes.find((spoke) => Math.cos(spoke.angle - angle) > 1 - 1e-8);
      // The kept side follows the spoke on side 1, and what is cut away follows the other.
      if (taken && side < 0) taken.coefficient = undefined;
      const next = bestBy(spokes, (spoke) => -((spoke.angle - angle + 2 * Math.PI) % (2 * Math.PI)))!;
      return taken ? [] : [{ angle, fixed: sign < 0, coefficient: side > 0 ? next.before : undefined }];
    }),
  );
  return [...spokes, ...walls].sort((a, b) => a.angle - b.angle);
}

/** The ridges at which λ is under 0.99, with λ. */
export function singularRidges(mesh: Mesh, media: WedgeMedia): Map<number, number> {
  const [found, known] = [new Map<number, number>(), new Map<string, number>()];
  for (const [key, facets] of facetsByRidge(mesh.facets)) {
    const [first, second] = facets.map((index) => mesh.facets[index].tag);
    if (facets.length === 2 && first === second && mesh.faces[first].surface) continue;
    const spokes = spokesAround(mesh, key, facets, media);
    const pattern = spokes
      .map(
        ({ angle, fixed, isWall, coefficient }) =>
          `${(angle - spokes[0].angle).toFixed(2)} ${fixed} ${isWall} ${coefficient?.toPrecision(3)}`,
      )
      .join();
    const isOfMagnet = facets.some((facet) =>
      SIDES.some((side) => media.isPolarised?.(mesh.faces[mesh.facets[facet].tag][side])),
    );
    const isKink = spokes.some(
      ({ angle, coefficient }, k) =>
        coefficient && Math.abs(Math.sin(angle - spokes.at(k + 1 - spokes.length)!.angle)) > 0.3,
    );
    const isCut = facets.some((facet) => isCutFace(mesh.faces[mesh.facets[facet].tag]));
    const exponent = Math.min(
      isOfMagnet && isKink && !isCut ? LOGARITHMIC : 1,
      remembered(known, pattern, () => leastExponent(spokes)),
    );
    if (exponent < 0.99) found.set(key, exponent);
  }
  return found;
}
