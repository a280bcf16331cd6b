/**
 * An inverse of ik (aV − b V(div, div)/k²) − R, for the single layer V, that depends on neither mesh nor frequency.
 * V is about 1/2γ with γ = √(−Δ − k²), so the inverse is 2γ/a on loops and −2k²/bγ on the currents that carry charge
 * (Hiptmair and Urzúa-Torres 2020). Since 1/γ = (2/π) ∫ ds/(γ² + s²), a few sparse factorisations with shifts in geometric
 * progression give both, on thin panels too.
 */
import { smallest, sum } from '../../algebra/collections';
import {
  addMultiple,
  complexZeros,
  expI,
  minus,
  modulus,
  multipleOf,
  over,
  plus,
  times,
  type Complex,
  type ComplexOperator,
} from '../../algebra/complex';
import { complexSparseLu } from '../../algebra/complex-matrix';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import type { Resources } from '../../algebra/resources';
import type { Grams } from '../../boundary/currents';
import { addMapped } from './phasors';
import { addLayerMatrix, curlMatrix, thicknessOf, type Numbering, type SurfaceSpace } from './surface-space';

/** a, b and R of a layer. */
export interface LayerWeights {
  currents: Complex;
  charges: Complex;
  resistance: Complex;
}

const RATIO = 16;
/** The trapezoidal rule in ln s weighs each shift s by this times s. */
const WEIGHT = (2 / Math.PI) * Math.log(RATIO);
/** The lowest wavenumber on a surface as large as the model. */
const LEAST_SHIFT = 5;

export function shiftsFor({ triangles, order }: SurfaceSpace, wavenumber: number): number[] {
  const highest = (5 * order) / smallest(triangles.map(thicknessOf));
  const shifts = [Math.max(wavenumber, LEAST_SHIFT)];
  while (shifts.at(-1)! * Math.sqrt(RATIO) < highest) shifts.push(RATIO * shifts.at(-1)!);
  return shifts;
}

export function layerPreconditioner(
  space: SurfaceSpace,
  weights: readonly LayerWeights[],
  k: number,
  { own }: Resources,
): ComplexOperator {
  const { triangles, size } = space;
  if (!size) return (x) => x;
  /** With R in the part of a and b that it takes for waves of this wavenumber. */
  const assembled = (
    numbering: Numbering,
    shift: number,
    termsOf: (grams: Grams, a: Complex, b: Complex) => [Complex, Float64Array][],
  ): ComplexTriplets => {
    const entries = new ComplexTriplets(numbering.size, numbering.size);
    weights.forEach(({ currents, charges, resistance }, layer) => {
      const a = plus(currents, times(resistance, [0, (2 * shift) / k]));
      const b = plus(charges, times(resistance, [0, (-2 * k) / shift]));
      addLayerMatrix(entries, numbering, layer, termsOf(triangles[layer].grams(), a, b));
    });
    return entries;
  };
  const inverseOf = (entries: ComplexTriplets, factor: Complex): ComplexOperator => {
    if (!entries.rows) return (x) => x;
    const factors = own(complexSparseLu(entries));
    return (x) => multipleOf(factors.solve(x), factor);
  };
  const areas = triangles.map(({ area }) => area);
  const indices = weights.map(({ currents, charges }) =>
    Math.sqrt(modulus(currents) / (modulus(charges) || 1)),
  );
  const wavenumber = (k * sum(indices.map((index, layer) => index * areas[layer]))) / sum(areas);
  const [shifts, streams] = [shiftsFor(space, wavenumber), space.streams()];
  const curls = curlMatrix(space, streams);
  const ofLoops = shifts.map((shift) =>
    inverseOf(
      assembled(streams, shift, (grams, a) => [
        [a, grams.loops],
        [times(a, shift ** 2), grams.streams],
      ]),
      [0, (-2 * WEIGHT * shift) / k],
    ),
  );
  const ofCurrents = shifts.map((shift, level) => {
    // The first shift turns away from the branch point of γ, which gives the waves that radiate their phase.
    const turned = times(expI([level ? 0 : (-Math.PI / 4) * (wavenumber / shift), 0]), shift);
    return inverseOf(
      assembled(space, shift, (grams, a, b) => [
        [b, grams.charges],
        [minus(times(b, times(turned, turned)), times(a, k * k)), grams.currents],
      ]),
      times(turned, [0, 2 * WEIGHT * k]),
    );
  });
  if (wavenumber < LEAST_SHIFT / 3) {
    // A loop round a handle or a hole has no stream function. Two passes of a filter keep it, and damp all charge.
    const sharpness = 3 / (wavenumber * LEAST_SHIFT);
    const mass = assembled(space, LEAST_SHIFT, (grams, a) => [[a, grams.currents]]);
    const filter = inverseOf(
      assembled(space, LEAST_SHIFT, (grams, a) => [
        [times(a, sharpness), grams.charges],
        [a, grams.currents],
      ]),
      [1, 0],
    );
    ofCurrents.push((x) => multipleOf(filter(mass.apply(filter(x))), over([LEAST_SHIFT, 0], [0, k])));
  }
  const summed =
    (operators: ComplexOperator[]): ComplexOperator =>
    (x) =>
      operators.reduce(
        (total, operator) => addMultiple(total, [1, 0], operator(x)),
        complexZeros(x.re.length),
      );
  return (x) =>
    addMapped(summed(ofCurrents)(x), curls, summed(ofLoops)(addMapped(streams.size, curls, x, true)));
}
