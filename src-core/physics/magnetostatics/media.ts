/** Magnetic materials as media of the scalar problem. The gradient of u is in teslas. */
import { mapVector } from '../../geometry/affine';
import { scale, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Scene } from '../../meshing/scene';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import type { Body } from '../../project/model';
import { applyCoefficient, type Coefficient, type Law } from '../../volume/medium';
import { coefficientOf, turnOf, valueAtPoint, type Filling } from '../scalar/regions';
import type { Curve } from './curve';
import type { Magnetic, MagneticModel } from './model';
import { isUniform } from './resolve';

export const AIR: Filling = { constant: 1, coefficient: () => 1 };

/** Of teslas. Below it a curve is taken for straight. */
const FAINT = 1e-11;
const TYPICAL_TESLA = 0.1;

/** The flux against the gradient is μ₀H against B in the plane, and B against μ₀H elsewhere. */
function lawOf(curve: Curve, isPlanar: boolean): Law {
  return {
    usesValue: false,
    saturates: !isPlanar,
    at(_point, _value, given) {
      const slope = Math.max(FAINT, given);
      const H = isPlanar ? curve.inverse(slope) : slope / VACUUM_PERMEABILITY;
      const [B, dB] = curve.at(H);
      const [secant, tangent] = [B / H, dB].map((own) =>
        isPlanar ? VACUUM_PERMEABILITY / own : own / VACUUM_PERMEABILITY,
      );
      return { coefficient: secant, byValue: 0, bySlope: given > FAINT ? (tangent - secant) / slope : 0 };
    },
  };
}

/** As a linear medium: with B/H of the state at which it is taken, or with the slope there. */
export function frozen(law: Law, isIncremental: boolean): Law {
  return {
    ...law,
    isFrozen: true,
    at: (...state) => ({ ...law.at(...state), ...(!isIncremental && { bySlope: 0 }) }),
  };
}

/** A quarter turn takes ∇u to B, and so the reluctivity μ⁻¹ to μ/det μ. */
function reluctivityOf(permeability: Coefficient): Coefficient {
  if (typeof permeability === 'number') return 1 / permeability;
  const [[a, b], [, d]] = permeability;
  return permeability.map((row) => scale(row, 1 / (a * d - b * b)));
}

/** The ∇u whose curl is this, in the plane. */
export const unturned = ([x, y]: Vec3): Vec3 => [-y, x, 0];

export function remanenceOf(
  body: Body,
  { remanence }: Magnetic,
  scene: Scene,
): ((point: Vec3) => Vec3) | undefined {
  if (!remanence) return undefined;
  const turn = turnOf(body);
  return (point) => {
    const [x, y, z = 0] = remanence.map((component) => valueAtPoint(scene, component, point));
    return mapVector(turn, [x, y, z]);
  };
}

export function fillingOf(model: MagneticModel, scene: Scene, body: Body, material: Magnetic): Filling {
  const isPlanar = model.space === 'planar';
  if (material.curve) {
    const law = lawOf(material.curve, isPlanar);
    // A steel's permeability may be low at the origin, where no working iron is.
    const { coefficient } = law.at(
      ZERO,
      0,
      isPlanar ? TYPICAL_TESLA : VACUUM_PERMEABILITY * material.curve.inverse(TYPICAL_TESLA),
    );
    return { law, coefficient: () => coefficient };
  }
  const [{ coefficient, constant }, remanence] = [
    coefficientOf(body, material.permeability, scene, 'permeability'),
    remanenceOf(body, material, scene),
  ];
  const uniformity = { isUniform: isUniform(material, body, model) };
  if (!isPlanar) return { coefficient, constant, polarisation: remanence, ...uniformity };
  const reluctivity = (point: Vec3): Coefficient => reluctivityOf(coefficient(point));
  return {
    coefficient: reluctivity,
    constant: constant && 1 / constant,
    polarisation: remanence && ((point) => applyCoefficient(reluctivity(point), unturned(remanence(point)))),
    ...uniformity,
  };
}
