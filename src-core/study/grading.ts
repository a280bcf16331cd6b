/** Meshes graded towards singular ridges, as far as their exponents and the accuracy call for. */
import { smallest } from '../algebra/collections';
import { boundsOf } from '../geometry/bounds';
import { BoxTree } from '../geometry/box-tree';
import { heightOver } from '../geometry/mirrors';
import { distanceToSegment } from '../geometry/proximity';
import { distance } from '../geometry/vec3';
import { elevated } from '../mesh/elevate';
import { addLayers } from '../mesh/layers';
import { edgeEnds, longestEdge, type Mesh } from '../mesh/mesh';
import { refineLocally } from '../mesh/refine';
import { COINCIDENCE } from '../meshing/scene';
import { SINGULAR_BELOW } from '../physics/order';
import type { Physics } from '../physics/physics';
import type { Plane } from '../project/model';

export interface Graded {
  mesh: Mesh;
  /** The vertices at which the field is infinite. */
  singular: Set<number>;
  /** The least exponent of a ridge; 1 if none is singular. */
  exponent: number;
}

/** Ridges with a larger exponent are left to ordinary refinement. */
const GRADED_BELOW = 0.87;
const LAYER_RATIO = 0.3;
const SHORTEST_EDGE = 1e-9;
/** Over a cutting plane; it leaves the loop room to halve a few times more. */
const LEAST_HEIGHT = 40 * COINCIDENCE;
/** The longest segment, in units of its distance from a singular corner. */
const FACING_LENGTH = 2.5;

const isGraded = ({ method }: Physics<unknown>): boolean => method.refinement !== 'uniform';

/** The element at a ridge, τ times as thick as it was, holds an error of about 0.1 (1 − λ)² τ^(2λ). */
function stepsOf(
  exponents: Map<number, number>,
  ratio: number,
  error: number,
): { key: number; layers: number }[] {
  const stepsFor = (exponent: number): number =>
    Math.ceil(Math.log(error / (0.1 * (1 - exponent) ** 2)) / (2 * exponent * Math.log(ratio)));
  const sharp = [...exponents].filter(([, exponent]) => exponent < GRADED_BELOW);
  return sharp
    .map(([key, exponent]) => ({ key, layers: Math.min(30, stepsFor(exponent)) }))
    .filter(({ layers }) => layers > 0);
}

/**
 * Across a thin region, the flux on a segment varies over its distance from a singular corner. One much longer than
 * that misses the peak when halved too, and the two solutions agree on a wrong value.
 */
function facingCorners(start: Mesh, corners: readonly number[]): Mesh {
  const tree = new BoxTree(corners.map((corner) => boundsOf([start.points[corner]])));
  for (let mesh = start; ;) {
    const { points } = mesh;
    const isCoarse = (ends: number[]): boolean => {
      const [from, to] = ends.map((end) => points[end]);
      const reach = distance(from, to) / FACING_LENGTH;
      return (
        reach > SHORTEST_EDGE &&
        tree
          .near(boundsOf([from, to]), reach)
          .some((k) => !ends.includes(corners[k]) && distanceToSegment(points[corners[k]], from, to) < reach)
      );
    };
    const coarse = mesh.facets.map((facet) => facet.corners).filter(isCoarse);
    if (!coarse.length) return mesh;
    mesh = refineLocally(mesh, coarse);
  }
}

/**
 * In the plane, repeated halving at a corner costs little, and is done once, before the loop. It stops short of the
 * cutting `planes`: a node that all but lies in one is taken for its own image.
 */
export function gradedAtCorners(
  physics: Physics<unknown>,
  start: Mesh,
  accuracy: number | undefined,
  planes: readonly Plane[],
): Mesh {
  if (start.dimension !== 2 || accuracy === undefined || !isGraded(physics)) return start;
  const steps = stepsOf(physics.singularities(start), 0.5, accuracy / 30);
  const sharp = steps.map(({ key }) => edgeEnds(key)[0]);
  for (let [mesh, round] = [facingCorners(start, sharp), 0]; ; round++) {
    const corners = new Set(steps.filter(({ layers }) => layers > round).map(({ key }) => edgeEnds(key)[0]));
    const isLow = (vertex: number): boolean =>
      planes.some((plane) => {
        const height = heightOver(plane, mesh.points[vertex]);
        return height > COINCIDENCE && height < LEAST_HEIGHT;
      });
    for (const { corners: ends } of mesh.facets)
      if (ends.some(isLow)) ends.forEach((end) => corners.delete(end));
    const touching = [...mesh.facets, ...mesh.cells]
      .map((simplex) => simplex.corners)
      .filter((own) => own.some((corner) => corners.has(corner)) && longestEdge(mesh, own) > SHORTEST_EDGE);
    if (!touching.length) return mesh;
    mesh = refineLocally(mesh, touching);
  }
}

/** In space, thin layers along the edges, which leave about `layerError` in the innermost. */
export function graded(physics: Physics<unknown>, base: Mesh, layerError: number | undefined): Graded {
  const exponents = physics.singularities(base);
  const { mesh, singular } = addLayers(
    base,
    layerError && base.dimension === 3 && isGraded(physics)
      ? stepsOf(exponents, LAYER_RATIO, layerError)
      : [],
    LAYER_RATIO,
  );
  for (const [key, exponent] of exponents)
    if (exponent < SINGULAR_BELOW) edgeEnds(key).forEach((end) => singular.add(end));
  const shaped = physics.method.order > 2 ? elevated(mesh) : mesh;
  return { mesh: shaped, singular, exponent: smallest([1, ...exponents.values()]) };
}
