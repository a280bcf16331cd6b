/**
 * Steinbach and Wendland's (1998) preconditioners, 4 M⁻¹BM⁻ᵀ: B is the operator of opposite order on the partners of
 * the unknown functions, and M the mass matrix between the two. The factor 4 brings the eigenvalues close to 1.
 */
import { massInverse } from '../../algebra/mass-inverse';
import {
  diagonalOperator,
  oneByOne,
  productOf,
  scaledOperator,
  sumOf,
  type Operator,
} from '../../algebra/operator';
import type { Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { addAt, inner, restricted } from '../../algebra/vectors';
import type { Calderon } from '../calderon';
import { compressed, operatorOf } from '../integral';
import { onConstants, partsOf, type Part } from './constants';
import { pairingOf } from './pairings';

/** What stands in for the hypersingular operator on the constants. */
export type Remedy = 'rank-one' | 'shift' | 'splitting';

/** x ↦ x + Σ a (b·x)·factor, over the parts. */
function rankOneUpdates(parts: Part[], a: Float64Array, b: Float64Array, factors: number[]): Operator {
  return oneByOne((x) =>
    parts.reduce(
      (y, { dofs }, k) =>
        addAt(y, dofs, factors[k] * inner(restricted(b, dofs), restricted(x, dofs)), restricted(a, dofs)),
      x.slice() as Float64Array,
    ),
  );
}

/**
 * The constant of each part takes the place of its last function, and the others lose their means. Their mass matrix
 * is then M less a term of rank one, and is inverted by Sherman and Morrison's formula. The constants' own entry is
 * 1/|Γ|², which the paper prints as |Γ|².
 */
function splitting(
  parts: Part[],
  mixedMass: Triplets,
  opposite: Operator,
  integrals: Float64Array[],
  sweeps?: number,
): Operator {
  const [ofPartners, ofFluxes] = integrals;
  const ones = ofFluxes.map(() => 1);
  const isKept = ones.slice();
  for (const { dofs } of parts) isKept[dofs[dofs.length - 1]] = 0;
  const [[rows, columns, values], cutMass] = [mixedMass.arrays, new Triplets()];
  values.forEach(
    (value, k) => isKept[rows[k]] && isKept[columns[k]] && cutMass.add(rows[k], columns[k], value),
  );
  const cut = diagonalOperator(isKept);
  const [inverse, transposed] = massInverse(cutMass, ones.length, sweeps).map((own) => productOf(own, cut));
  const [[left], [right]] = [inverse([ofPartners]), transposed([ofFluxes])];
  const factors = parts.map(
    ({ dofs, area }) => 1 / (area - inner(restricted(ofFluxes, dofs), restricted(left, dofs))),
  );
  const means = parts.map(({ area }) => -1 / area);
  return sumOf(
    productOf(
      rankOneUpdates(parts, ones, ofFluxes, means),
      rankOneUpdates(parts, left, ofFluxes, factors),
      inverse,
      opposite,
      rankOneUpdates(parts, right, ofPartners, factors),
      transposed,
      rankOneUpdates(parts, ofFluxes, ones, means),
    ),
    onConstants(parts, ones),
  );
}

/** The paper leaves the shift open; its tables are those of 1 on a curve of length 2. */
function shiftsOf(parts: Part[], size: number, dimension: number): Float64Array {
  const shifts = new Float64Array(size);
  for (const { dofs, radius } of parts)
    for (const dof of dofs) shifts[dof] = (dimension === 3 ? 0.25 : 1 / Math.PI) / radius;
  return shifts;
}

/** Close to V⁻¹. */
export function pairedFluxInverse(
  operators: Calderon,
  remedy: Remedy,
  sweeps: number | undefined,
  { own }: Resources,
): Operator {
  const { curls, mixedMass, mass } = pairingOf(operators);
  const { size } = operators.flux;
  const opposite = operatorOf(own(compressed({ ...operators.singleLayer(), test: curls })));
  const parts = partsOf(operators, operators.flux);
  const ofPartners = mixedMass.addProduct(new Float64Array(size), new Float64Array(size).fill(1));
  if (remedy === 'splitting')
    return scaledOperator(
      4,
      splitting(parts, mixedMass, opposite, [ofPartners, operators.fluxAreas()], sweeps),
    );
  const cure =
    remedy === 'rank-one'
      ? onConstants(parts, ofPartners)
      : productOf(diagonalOperator(shiftsOf(parts, size, operators.geometry.dimension)), mass.operator(size));
  const [inverse, transposed] = massInverse(mixedMass, size, sweeps);
  return scaledOperator(4, productOf(inverse, sumOf(opposite, cure), transposed));
}

/** Close to the inverse of W and of the Steklov-Poincaré operator. Traces are their own partners. */
export function pairedTraceInverse(
  operators: Calderon,
  sweeps: number | undefined,
  { own }: Resources,
): Operator {
  const { trace, integrals } = operators;
  const opposite = operatorOf(
    own(compressed({ ...operators.singleLayer(), test: operators.lagrangeSpace(trace) })),
  );
  const [inverse, transposed] = massInverse(integrals.mass(trace, trace), trace.size, sweeps);
  return scaledOperator(4, productOf(transposed, opposite, inverse));
}
