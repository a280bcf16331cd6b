/** From a material to its relative permittivity and permeability at the model's frequency, under exp(−iωt). */
import { modulus, over, plus, times, type Complex } from '../../algebra/complex';
import { ZERO, type Vec3 } from '../../geometry/vec3';
import { placeText, type Scene } from '../../meshing/scene';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import type { Body, SpatialValue } from '../../project/model';
import { coefficientOf, valueAtPoint } from '../scalar/regions';
import { phasorAt } from '../waves/regions';
import type { ElectromagneticModel, Property, Substance } from './model';

/** One value, or the rows of a symmetric tensor in the model's axes. */
export type Coefficient = Complex | readonly (readonly Complex[])[];

export const isIsotropic = (value: Coefficient): value is Complex => typeof value[0] === 'number';

export interface Medium {
  permittivity(point: Vec3): Coefficient;
  permeability(point: Vec3): Coefficient;
  /** If it is isotropic, and the same everywhere. */
  constant?: { permittivity: Complex; permeability: Complex };
}

export function uniformMedium(permittivity: Complex, permeability: Complex): Medium {
  return {
    permittivity: () => permittivity,
    permeability: () => permeability,
    constant: { permittivity, permeability },
  };
}

export function mediumOf(
  model: ElectromagneticModel,
  scene: Scene,
  body: Body,
  substance: Substance,
): Medium {
  const refuse = (noun: string, cause: string, point?: Vec3, advice = ''): never => {
    throw new InputError(
      `${body.place}.material`,
      `the ${noun} of ${quoted(body.name)} ${cause}${point ? ` at ${placeText(scene, point)}` : ''}${advice}`,
    );
  };
  const isUniform = (value: { constant?: unknown }): boolean => value.constant !== undefined;
  const lossAt = (value: SpatialValue, noun: string, point: Vec3): number => {
    const loss = valueAtPoint(scene, value, point);
    return loss >= 0 ? loss : refuse(noun, 'is negative', isUniform(value) ? undefined : point);
  };
  /** The property times `factor`, plus `shift` on the diagonal. */
  const readerOf = (property: Property, noun: string) => {
    if (!('place' in property)) {
      const { coefficient } = coefficientOf(body, property, scene, noun);
      return (point: Vec3, factor: Complex, shift: Complex): Coefficient =>
        (coefficient(point) as Vec3[]).map((row, i) =>
          row.map((entry, j) => (i === j ? plus(times(factor, entry), shift) : times(factor, entry))),
        );
    }
    return (point: Vec3, factor: Complex, shift: Complex): Coefficient => {
      const typed = phasorAt(scene, property, point);
      const [value, where] = [plus(times(factor, typed), shift), isUniform(property) ? undefined : point];
      if (typed[1] < 0 || value[1] < 0)
        refuse(noun, 'has gain', where, ': phasors go as exp(+jωt), so a loss has a negative imaginary part');
      return modulus(value) ? value : refuse(noun, 'is zero', where);
    };
  };
  const [electric, magnetic] = [
    readerOf(substance.permittivity, 'permittivity'),
    readerOf(substance.permeability, 'permeability'),
  ];
  const permittivity = (point: Vec3): Coefficient =>
    electric(
      point,
      [1, lossAt(substance.lossTangent, 'loss tangent', point)],
      over(
        [0, lossAt(substance.conductivity, 'conductivity', point) / VACUUM_PERMITTIVITY],
        [2 * Math.PI * model.frequency, model.growth ?? 0],
      ),
    );
  const permeability = (point: Vec3): Coefficient => magnetic(point, [1, 0], [0, 0]);
  return Object.values(substance).every(isUniform)
    ? uniformMedium(permittivity(ZERO) as Complex, permeability(ZERO) as Complex)
    : { permittivity, permeability };
}
