/**
 * Opposite-order preconditioners that need no dual mesh and no inverse mass matrix (Stevenson and van Venetië 2020).
 * The opposite operator acts on hat functions, through their lumped masses D, and covers the smooth part. In place of
 * the paper's diagonal for the rest, inverses of the operator's own blocks also cover thin layers and narrow gaps.
 * Hats stay free on the rim of a sheet.
 */
import { sum } from '../../algebra/collections';
import { diagonalOperator, productOf, scaledOperator, sumOf, type Operator } from '../../algebra/operator';
import type { Resources } from '../../algebra/resources';
import { heightOver } from '../../geometry/mirrors';
import type { LeafInverses, PanelSpace } from '../../native/addon';
import { linearInterpolation, renumbered } from '../../spaces/nodal-space';
import type { Calderon } from '../calderon';
import { roughSingleLayer } from '../integral';
import { curlFunctions, lagrangeFunctions } from '../panels';
import { SurfaceIntegrals, type SurfaceSpace } from '../surface-integrals';
import { partsOf, onConstants } from './constants';

/** On the panels made flat, which is quicker and as good. */
function hatsOf({ geometry, panels }: Calderon) {
  const flat = { ...geometry, bulges: new Map(), ripples: undefined };
  const { local, originals } = renumbered(Int32Array.from(panels.flatMap(({ corners }) => corners)));
  const hats: SurfaceSpace = { degree: 1, dofs: local, size: originals.length };
  return { flat, hats };
}

/** 4 I A Iᵀ, with I the interpolation from the hats: V and W multiply to about a quarter. */
function throughHats(
  corners: number,
  space: SurfaceSpace,
  hats: SurfaceSpace,
  inner: (gather: Operator) => Operator,
): Operator {
  const interpolation = linearInterpolation(corners, space.degree, space.dofs, hats.dofs);
  const gather = interpolation.operator(hats.size, true);
  return productOf(interpolation.operator(space.size), scaledOperator(4, inner(gather)), gather);
}

const lumped = (masses: Float64Array, opposite: Operator): Operator => {
  const divide = diagonalOperator(masses.map((mass) => 1 / mass));
  return productOf(divide, opposite, divide);
};

/** A block of V that could take up a net charge would answer a smooth potential as if the others were not there. */
export function neutralBlocks(operators: Calderon): LeafInverses {
  return { shift: new Float64Array(operators.flux.size), constraint: operators.fluxAreas() };
}

/** At a height t over a plane at 0 V, V⁻¹ is larger by about 1/t. A hat that reaches the plane takes its own mean height. */
function nearPlanes({ geometry, panels }: Calderon, hats: SurfaceSpace, masses: Float64Array): Operator {
  const diagonal = new Float64Array(hats.size);
  for (const plane of geometry.mirrors?.filter(({ sign }) => sign < 0) ?? []) {
    const heights = new Float64Array(hats.size);
    panels.forEach(({ corners }, panel) => {
      const height =
        sum(corners.map((corner) => heightOver(plane, geometry.points[corner]))) / corners.length;
      for (const hat of hats.dofs.subarray(panel * corners.length, (panel + 1) * corners.length))
        heights[hat] = Math.max(heights[hat], height);
    });
    heights.forEach((height, hat) => height > 1e-9 && (diagonal[hat] += masses[hat] / (4 * height)));
  }
  return diagonalOperator(diagonal);
}

/** Close to V⁻¹. `blocks` are its `neutralBlocks`. */
export function lumpedFluxInverse(operators: Calderon, blocks: Operator, resources: Resources): Operator {
  const { geometry, panels, flux } = operators;
  const { flat, hats } = hatsOf(operators);
  const curls: PanelSpace = { ...hats, functions: curlFunctions(flat, panels, 1) };
  const smooth = throughHats(geometry.dimension, flux, hats, (gather) => {
    const [masses] = gather([operators.fluxAreas()]);
    const constants = onConstants(partsOf(operators, hats), masses);
    return lumped(
      masses,
      sumOf(roughSingleLayer(curls, resources), constants, nearPlanes(operators, hats, masses)),
    );
  });
  return sumOf(smooth, blocks);
}

/** Close to the inverse of the Steklov-Poincaré operator, but for its constants. */
export function lumpedTraceInverse(operators: Calderon, blocks: Operator, resources: Resources): Operator {
  const { geometry, panels, trace } = operators;
  const { flat, hats } = hatsOf(operators);
  const masses = new SurfaceIntegrals(flat, panels, 1).moments(hats);
  const single = roughSingleLayer({ ...hats, functions: lagrangeFunctions(flat, panels, 1) }, resources);
  return sumOf(
    throughHats(geometry.dimension, trace, hats, () => lumped(masses, single)),
    blocks,
  );
}
