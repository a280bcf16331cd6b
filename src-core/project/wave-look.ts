/** From a field of phasors to the real one that a picture shows. */
import { magnitudes, type GridField } from './field-grid';
import type { Figure } from './schema/figure';

export type WaveLook = Pick<NonNullable<Figure['wave']>, 'show' | 'phase'> & { component?: 'x' | 'y' | 'z' };

/** a cos θ − b sin θ: the real part of (a + jb) exp(jθ). */
export function turnedBy(a: Float64Array, b: Float64Array, degrees: number): Float64Array {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  const turned = new Float64Array(a.length);
  for (let k = 0; k < a.length; k++) turned[k] = a[k] * cos - b[k] * sin;
  return turned;
}

function componentOf(field: GridField, axis: number): GridField {
  const picked = (all: Float64Array) => all.filter((_, k) => k % 3 === axis);
  return {
    ...field,
    components: 1,
    values: picked(field.values),
    imaginary: field.imaginary && picked(field.imaginary),
  };
}

/** Of a field that is no phasor, only a component is taken. */
export function shownField(given: GridField, { show, phase = 0, component }: WaveLook): GridField {
  const whole = component && given.components === 3 ? componentOf(given, 'xyz'.indexOf(component)) : given;
  const { imaginary, ...field } = whole;
  if (!imaginary) return whole;
  if (show === 'amplitude') return { ...field, components: 1, values: magnitudes(whole) };
  return {
    ...field,
    values: turnedBy(field.values, imaginary, phase),
    quadrature: turnedBy(field.values, imaginary, phase - 90),
  };
}

/** Of an instant, the sizes of the phasors that it was taken from; of any other field, its magnitudes. */
export const amplitudes = (field: GridField): Float64Array =>
  magnitudes({ ...field, imaginary: field.quadrature ?? field.imaginary });
