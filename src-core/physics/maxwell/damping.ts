/**
 * Behind a region's boundary its currents radiate no field. The electric field equation says so of the tangential part e,
 * which leaves the resonances of that cavity free. With e = α|η| n × h instead, the cavity is lossy and has none. Here h
 * is projected onto the currents in the norm of H(div), which smooths it, so that the equation stays one of the first
 * kind and keeps its accuracy (Buffa and Hiptmair 2005).
 */
import { addMultiple, entriesAt, modulus, multipleOf, over, type ComplexVector } from '../../algebra/complex';
import { definite, type Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { currentElement } from '../../boundary/currents';
import { native } from '../../native/addon';
import type { Boundary } from './boundary';
import { addMapped } from './phasors';

/** α. The iteration is quickest at about this. */
const STRENGTH = 0.5;

/** From J and the principal value of H, to α|η| ∫ v · (n × h). */
export function dampingOperator(
  { order, panels, dofs, signs, size, damped, wavenumber, incident }: Boundary,
  { own }: Resources,
): (current: ComplexVector, field: ComplexVector) => ComplexVector {
  const { count, twists } = currentElement(order);
  const places = new Int32Array(size).fill(-1);
  damped.forEach((dof, place) => (places[dof] = place));
  const [gram, twist, smoothing] = [new Triplets(), new Triplets(), modulus(wavenumber) ** -2];
  panels.forEach(({ grams, outward }, panel) => {
    for (let i = 0, first = panel * count; i < count; i++) {
      const row = places[dofs[first + i]];
      for (let j = 0; j < count && row >= 0; j++) {
        const [{ currents, charges }, column] = [grams(), dofs[first + j]];
        const sign = signs[first + i] * signs[first + j];
        twist.add(row, column, sign * outward * twists[i][j]);
        if (places[column] >= 0)
          gram.add(
            row,
            places[column],
            sign * (currents[i * count + j] + smoothing * charges[i * count + j]),
          );
      }
    }
  });
  const matrix = own(native().sparseFromEntries(damped.length, damped.length, ...gram.arrays));
  const factor = own(new (native().SparseCholesky)(matrix, 0));
  definite(factor.factor() ? factor : null);
  const impedance = Math.sqrt(modulus(over(incident.permeability, incident.permittivity)));
  return (current, field) => {
    const { re, im } = addMultiple(
      entriesAt(field, damped),
      [0.5, 0],
      addMapped(damped.length, twist, current),
    );
    const projected = { re: factor.solve(re), im: factor.solve(im) };
    return multipleOf(addMapped(size, twist, projected, true), [STRENGTH * impedance, 0]);
  };
}
