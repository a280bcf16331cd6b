/**
 * Opposite-order preconditioners that need no dual mesh and no inverse mass matrix (Stevenson and van Venetië 2020).
 * The opposite operator acts on hat functions, through their lumped masses D, and covers the smooth part. In place of
 * the paper's diagonal for the rest, inverses of the operator's own blocks also cover thin layers and narrow gaps.
 * Hats stay free on the rim of a sheet.
 */
import { diagonalOperator, productOf, scaledOperator, sumOf, type Operator } from '../../algebra/operator';
import type { Resources } from '../../algebra/resources';
import type { PanelSpace } from '../../native/addon';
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

/** Close to V⁻¹. */
export function lumpedFluxInverse(operators: Calderon, blocks: Operator, resources: Resources): Operator {
  const { geometry, panels, flux } = operators;
  const { flat, hats } = hatsOf(operators);
  const curls: PanelSpace = { ...hats, functions: curlFunctions(flat, panels, 1) };
  const smooth = throughHats(geometry.dimension, flux, hats, (gather) => {
    const [masses] = gather([operators.fluxAreas()]);
    return lumped(
      masses,
      sumOf(roughSingleLayer(curls, resources), onConstants(partsOf(operators, hats), masses)),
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
