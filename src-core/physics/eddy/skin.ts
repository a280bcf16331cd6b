/** The skin of each conductor: how deep it is, the layers of cells that hold it, and when an impedance can stand for them. */
import { largest, smallest, sum } from '../../algebra/collections';
import { angleBetween, dot, norm, scale, sub, unit, type Vec3 } from '../../geometry/vec3';
import { Locator } from '../../mesh/locate';
import { edgeEnds, ringLength, SIDES, spaceDimension, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { withSkins } from '../../mesh/skin';
import { facetsByRidge } from '../../mesh/topology';
import { conducts, hasCells, type EddyProblem, type Medium } from './problem';
import { isInsulated } from './space';

/** The angular frequencies between which the field varies. */
export interface Rates {
  fastest: number;
  slowest: number;
}

export const depthAt = ({ permeability, diffusivity }: Medium, point: Vec3, rate: number): number =>
  Math.sqrt((2 * diffusivity!(point)) / (permeability * rate));

export interface Wall {
  facet: number;
  corners: number[];
  middle: Vec3;
  /** Out of the conductor, with unit length. */
  normal: Vec3;
  area: number;
}

/** Where a conductor's currents end. */
export function wallsOf(problem: EddyProblem, mesh: Mesh, region: number): Wall[] {
  const at = centroid(mesh.dimension);
  return mesh.facets.flatMap(({ corners, tag }, facet) => {
    const side = SIDES.find((own) => mesh.faces[tag][own] === region);
    if (!side || !isInsulated(problem, mesh.faces[tag])) return [];
    const map = new SimplexMap(mesh, corners);
    const [middle, normal] = [map.at(at), map.normal(at)];
    const area = (norm(normal) * ringLength(mesh, middle)) / (mesh.dimension - 1);
    return [{ facet, corners, middle, area, normal: scale(unit(normal), side === 'back' ? 1 : -1) }];
  });
}

export interface SkinMeasures {
  /** The least and the greatest on its surface. */
  depths: [number, number];
  /** Twice its volume over its area: that of a plate, and two thirds of a ball's radius. */
  thickness: number;
  /** The relative error that a surface impedance would leave. */
  impedanceError: number;
}

const SHARP_TURN = 0.5;
/** In skin depths: a wall that is thinner lets the field through. */
const OPAQUE = 7;

function isSharp(mesh: Mesh, walls: Wall[]): boolean {
  return [...facetsByRidge(walls)].some(([key, pair]) => {
    const ends: number[] = edgeEnds(key);
    const normals = pair.map((k) => {
      const { corners, normal } = walls[k];
      const own = new SimplexMap(mesh, corners).normal(
        corners.map((corner) => Number(ends.includes(corner)) / (corners.length - 1)),
      );
      return scale(own, Math.sign(dot(own, normal)));
    });
    return pair.length === 2 && angleBetween(normals[0], normals[1]) > SHARP_TURN;
  });
}

/** The share of the surface that has another behind it within this distance. */
function thinShare(mesh: Mesh, walls: Wall[], reach: number): number {
  const locator = new Locator(mesh, walls);
  const isThin = ({ middle, normal }: Wall): boolean => {
    const foot = locator.closest(middle, (other) => dot(walls[other].normal, normal) < -0.5, reach);
    return !!foot && dot(sub(foot.point, middle), normal) < 0;
  };
  return sum(walls.filter(isThin).map(({ area }) => area)) / sum(walls.map(({ area }) => area));
}

/** A surface impedance errs as the depth over the radius of curvature, and at a sharp edge as the cube root of that. */
export function measureSkin(
  problem: EddyProblem,
  mesh: Mesh,
  region: number,
  rate: number,
): SkinMeasures | undefined {
  const [walls, medium] = [wallsOf(problem, mesh, region), problem.media.get(region)!];
  if (!walls.length) return undefined;
  const all = walls.map(({ middle }) => depthAt(medium, middle, rate));
  const cones = mesh.facets.map(({ corners, tag }) => {
    const [{ back, front }, at] = [mesh.faces[tag], centroid(mesh.dimension)];
    const sign = Number(back === region) - Number(front === region);
    const map = sign && new SimplexMap(mesh, corners);
    return (
      map && (sign * dot(map.at(at), map.normal(at)) * ringLength(mesh, map.at(at))) / (mesh.dimension - 1)
    );
  });
  const thickness = (2 * Math.abs(sum(cones))) / spaceDimension(mesh) / sum(walls.map(({ area }) => area));
  const ratio = largest(all) / thickness;
  const impedanceError =
    ratio > 0.2
      ? 1
      : 0.6 * ratio +
        (isSharp(mesh, walls) ? 0.4 * Math.cbrt(ratio) : 0) +
        thinShare(mesh, walls, OPAQUE * largest(all));
  return { depths: [smallest(all), largest(all)], thickness, impedanceError: Math.min(1, impedanceError) };
}

export interface Layering {
  /** The first layer's thickness, in skin depths. */
  step: number;
  /** In skin depths. */
  reach: number;
}

/**
 * Of a mesh that is `refinement` times as fine as the first. The error of the loss goes as the fourth power of the step,
 * and the coarse cells under the layers spoil about 4 exp(−2 reach) of it.
 */
export function layeringFor(accuracy: number, refinement: number): Layering {
  return {
    step: Math.min(1, (100 * accuracy) ** 0.25) / refinement,
    reach: Math.log((20 * refinement ** 2) / accuracy) / 2,
  };
}

/** Each is thicker than the one before, so that all hold a like share of the error. */
function floorsOf(least: number, greatest: number, { step, reach }: Layering): number[] {
  const floors: number[] = [];
  for (let depth = 0; depth < Math.min(1, greatest * reach);)
    floors.push((depth += step * (1.1 * least + 1.3 * depth)));
  return floors;
}

/** Saturation deepens a skin by up to the root of this. */
const MOST_SATURATION = 100;

/** With layers in the conductors, and without the cells of those that have a surface impedance. */
export function layered(
  problem: EddyProblem,
  mesh: Mesh,
  skins: ReadonlyMap<number, SkinMeasures>,
  rates: Rates,
  layering: Layering,
): Mesh {
  const kept = { ...mesh, cells: mesh.cells.filter(({ tag }) => hasCells(problem, tag)) };
  return withSkins(
    kept,
    [...skins]
      .filter(([region]) => conducts(problem, region))
      .map(([region, { depths }]) => {
        const { curve, permeability } = problem.media.get(region)!;
        const spread =
          (rates.fastest / rates.slowest) * (curve ? Math.min(permeability, MOST_SATURATION) : 1);
        return {
          region,
          depths: floorsOf(depths[0], depths[1] * Math.sqrt(spread), layering),
          covers: (face) => isInsulated(problem, face),
        };
      }),
  );
}
