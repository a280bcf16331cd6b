/** Hooke's law, and the fields that are read from a stress. Plane stress is plane strain with ν/(1 + ν) for ν. */
import type { Solid } from '../../boundary/kelvin/operators';
import { AXES, combination, dot, step, ZERO, type Vec3 } from '../../geometry/vec3';
import type { SolidField } from './declaration';
import type { Plane, Stress } from './model';

export type { Solid };

/** ∂uᵢ/∂xⱼ, by rows. */
export type Gradient = readonly Vec3[];

/** The axes of each component of a stress. */
const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [1, 2],
  [0, 2],
];

export const NO_STRESS: Stress = [0, 0, 0, 0, 0, 0];

export function solidOf(youngsModulus: number, poissonRatio: number, plane?: Plane): Solid {
  return {
    shear: youngsModulus / (2 + 2 * poissonRatio),
    poisson: plane === 'stress' ? poissonRatio / (1 + poissonRatio) : poissonRatio,
  };
}

/** Lamé's λ. */
export const lameOf = ({ shear, poisson }: Solid): number => (2 * shear * poisson) / (1 - 2 * poisson);

export function stressOf(solid: Solid, gradient: Gradient, plane?: Plane): Stress {
  const [x, y, z = ZERO] = gradient;
  const [rows, dilation] = [[x, y, z], lameOf(solid) * (x[0] + y[1] + z[2])];
  const stress = PAIRS.map(([i, j]) => solid.shear * (rows[i][j] + rows[j][i]) + (i === j ? dilation : 0));
  if (plane === 'stress') stress[2] = 0;
  return stress;
}

const rowsOf = ([xx, yy, zz, xy, yz, xz]: Stress): Vec3[] => [
  [xx, xy, xz],
  [xy, yy, yz],
  [xz, yz, zz],
];

export const tractionOf = (stress: Stress, normal: Vec3): Vec3 => combination(rowsOf(stress), normal);

/** The symmetric gradient that has this stress. In the plane, its zz must be zero. */
export function strainOf(solid: Solid, stress: Stress, dimension: number): Gradient {
  const lame = lameOf(solid);
  const dilation = (lame * (stress[0] + stress[1] + stress[2])) / (dimension * lame + 2 * solid.shear);
  return rowsOf(stress).map((row, i) =>
    i < dimension ? combination([row, AXES[i]], [0.5 / solid.shear, (-0.5 * dilation) / solid.shear]) : ZERO,
  );
}

/**
 * On a surface, the gradient along it and the traction t fix the derivative d across it:
 * μ(d + (d·n)n) + λ(d·n)n is what t has beyond the traction of that gradient.
 */
export function surfaceStress(
  solid: Solid,
  along: Gradient,
  traction: Vec3,
  normal: Vec3,
  plane?: Plane,
): Stress {
  const rest = step(traction, -1, tractionOf(stressOf(solid, along), normal));
  const [{ shear }, pull] = [solid, dot(rest, normal)];
  const across = combination([rest, normal], [1 / shear, pull / (lameOf(solid) + 2 * shear) - pull / shear]);
  return stressOf(
    solid,
    along.map((row, i) => step(row, across[i], normal)),
    plane,
  );
}

export function vonMises([xx, yy, zz, xy, yz, xz]: Stress): number {
  const differences = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2;
  return Math.sqrt(differences / 2 + 3 * (xy * xy + yz * yz + xz * xz));
}

/** By Lode's angle, which follows from the determinant of the deviator. */
export function principalStress(stress: Stress): number {
  const [mean, size] = [(stress[0] + stress[1] + stress[2]) / 3, vonMises(stress)];
  if (size === 0) return mean;
  const [xx, yy, zz, xy, yz, xz] = stress.map((own, k) => (own - (k < 3 ? mean : 0)) / size);
  const determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy;
  return mean + (2 / 3) * size * Math.cos(Math.acos(Math.max(-1, Math.min(1, 13.5 * determinant))) / 3);
}

export const STRESS_FIELDS: Record<Exclude<SolidField, 'displacement'>, (stress: Stress) => number> = {
  vonMises,
  principalStress,
  stressXX: (stress) => stress[0],
  stressYY: (stress) => stress[1],
  stressZZ: (stress) => stress[2],
  stressXY: (stress) => stress[3],
  stressYZ: (stress) => stress[4],
  stressXZ: (stress) => stress[5],
};

/** Nothing for the displacement. */
export const stressReader = (field: string): ((stress: Stress) => number) | undefined =>
  field === 'displacement' ? undefined : STRESS_FIELDS[field as keyof typeof STRESS_FIELDS];
