/** What the elements of scalar and vector waves share: eliminating the flux, and doing that once for each shape. */
import { range, remembered } from '../../algebra/collections';
import {
  addMultiple,
  addToEntry,
  complexZeros,
  entryOf,
  modulus,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { complexLu, type ComplexMatrix } from '../../algebra/complex-matrix';
import { withResources, type Resources } from '../../algebra/resources';
import { inner } from '../../algebra/vectors';
import { rounded, type Placement, type Shape } from './shape';

/** On a shape. */
export interface Element {
  /** Symmetric, by rows. */
  matrix: ComplexVector;
  /** For each unknown, the flux of the solution that has only that one. */
  fluxes: ComplexVector[];
}

/** The matrix D + factor · BᵀV⁻¹B, and the fluxes factor · V⁻¹B. V is emptied. */
export function condensed(
  D: ComplexMatrix,
  V: ComplexMatrix,
  B: ComplexMatrix,
  factor: Complex,
  { own }: Resources,
): Element {
  const count = B.columns;
  const [matrix, direct] = [complexZeros(count * count), range(count).map((k) => D.row(k))];
  const [rows, inverse] = [range(B.rows).map((k) => B.row(k)), own(complexLu(V))];
  const columns = range(count).map((j) => ({
    re: Float64Array.from(rows, ({ re }) => re[j]),
    im: Float64Array.from(rows, ({ im }) => im[j]),
  }));
  const fluxes = columns.map((column) => addMultiple(complexZeros(B.rows), factor, inverse.solve(column)));
  // Both halves are averaged. Copying one would spoil how round-off cancels on a gradient, whose energy is only k².
  columns.forEach(({ re, im }, i) =>
    fluxes.forEach((flux, j) => {
      const half: Complex = [
        (direct[i].re[j] + inner(re, flux.re) - inner(im, flux.im)) / 2,
        (direct[i].im[j] + inner(re, flux.im) + inner(im, flux.re)) / 2,
      ];
      addToEntry(matrix, i * count + j, half);
      addToEntry(matrix, j * count + i, half);
    }),
  );
  return { matrix, fluxes };
}

export function fluxOf({ fluxes }: Element, unknowns: ComplexVector): ComplexVector {
  return fluxes.reduce(
    (total, flux, k) => addMultiple(total, entryOf(unknowns, k), flux),
    complexZeros(fluxes[0].re.length),
  );
}

export type ElementMaker = (
  shape: Shape,
  wavenumber: Complex,
  tolerance: number,
  resources: Resources,
) => Element;

/** Of the elements that are kept, in complex numbers. */
const MOST_KEPT = 4e6;

const weightOf = ({ matrix, fluxes }: Element): number =>
  matrix.re.length + fluxes.length * (30 + fluxes[0].re.length);

/** Makes an element only for a shape that it has not lately seen with that wavenumber times diameter. */
export function cachedElements(
  make: ElementMaker,
): (placement: Placement, wavenumber: Complex, tolerance: number) => Element {
  const known = new Map<string, Element & { tolerance: number }>();
  let kept = 0;
  return ({ shape, diameter }, given, wanted) => {
    const wavenumber = times(given, diameter);
    const size = modulus(wavenumber);
    // In a cell that is small beside the wavelength, the error of the static part must not drown the rest.
    const tolerance = size
      ? Math.max(1e-11, Math.min(wanted, 10 ** Math.floor(Math.log10(size / 3000))))
      : wanted;
    const digits = size && [Math.log(size), Math.atan2(wavenumber[1], wavenumber[0])].map(rounded);
    const key = `${shape.key} ${digits}`;
    if ((known.get(key)?.tolerance ?? 0) > tolerance) known.delete(key);
    return remembered(known, key, () => {
      const element = {
        ...withResources((resources) => make(shape, wavenumber, tolerance, resources)),
        tolerance,
      };
      if (kept > MOST_KEPT) known.clear();
      kept = (known.size && kept) + weightOf(element);
      return element;
    });
  };
}
