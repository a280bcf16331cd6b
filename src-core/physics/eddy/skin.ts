/** The skin of each conductor: how deep it is, the layers of cells that hold it, and when an impedance can stand for them. */
import { largest, smallest, sum } from '../../algebra/collections';
import { lengthOf } from '../../algebra/complex';
import { angleBetween, dot, norm, scale, sub, unit, type Vec3 } from '../../geometry/vec3';
import { Locator } from '../../mesh/locate';
import {
  edgeEnds,
  edgeLength,
  edgesOf,
  ringLength,
  SIDES,
  sidesOf,
  simplexKey,
  spaceDimension,
  type Mesh,
} from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { withSkins } from '../../mesh/skin';
import { facetsByRidge } from '../../mesh/topology';
import type { WaveReader } from '../waves/solver';
import { conducts, hasCells, type EddyProblem, type Medium } from './problem';
import { isInsulated } from './space';
import type { Layout } from './system';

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

/** Of the cells under a surface, in skin depths for each order of the elements. */
const THICKEST_CELL = 1;

/** For a mesh that is solved once, and so has no estimate to tell. */
export function unresolvedSkins({ problem, mesh, numbers }: Layout, rate: number): string[] {
  const sides = new Map<string, number[]>();
  const onFacets = new Set(mesh.facets.flatMap(({ corners }) => corners));
  for (const { corners, tag } of mesh.cells)
    for (const side of conducts(problem, tag) ? sidesOf(corners) : [])
      if (side.every((corner) => onFacets.has(corner))) sides.set(simplexKey(side), corners);
  return problem.scene.pieces.flatMap(({ region, label }) => {
    const walls = conducts(problem, region) ? wallsOf(problem, mesh, region) : [];
    const coarse = walls.filter(({ corners, middle }) => {
      const cell = sides.get(simplexKey(corners))!;
      const ordered = [corners[0], cell.find((corner) => !corners.includes(corner))!, ...corners.slice(1)];
      const height = 1 / norm(new SimplexMap(mesh, ordered).differential(centroid(cell.length)).gradients[0]);
      return height > THICKEST_CELL * numbers.order * depthAt(problem.media.get(region)!, middle, rate);
    });
    if (sum(coarse.map(({ area }) => area)) <= 0.05 * sum(walls.map(({ area }) => area))) return [];
    return [`The mesh is too coarse for the skin of ${label}. Give an "accuracy", or a smaller mesh size.`];
  });
}

/**
 * Layers are no deeper than the cells are wide. While those are between one and several skin depths, halving them takes
 * away as much of the layers as it gains, and the error stays near a thousandth, unseen. A facet counts by its heat.
 */
export function errorUnderLayers({ problem, mesh }: Layout, rate: number, reader: WaveReader): number {
  let [error, total] = [0, 0];
  for (const region of [...problem.media.keys()].filter((own) => conducts(problem, own)))
    for (const wall of wallsOf(problem, mesh, region)) {
      const shortest = smallest(edgesOf(wall.corners).map((key) => edgeLength(mesh, key)));
      const side = mesh.faces[mesh.facets[wall.facet].tag].back === region ? 'back' : 'front';
      const current = reader.onFacets('currentDensity', [
        { index: wall.facet, side, weights: centroid(mesh.dimension) },
      ]);
      const medium = problem.media.get(region)!;
      const depth = depthAt(medium, wall.middle, rate);
      const [width, heat] = [
        shortest / depth,
        wall.area * depth * medium.diffusivity!(wall.middle) * lengthOf(current) ** 2,
      ];
      error += 1.5e-3 * heat * Math.min(1, (width / 1.6) ** 4, Math.exp(4 - width));
      total += heat;
    }
  return total && error / total;
}
