/**
 * Maxwell's equations in the solver's coordinates: curl E = ikμH and curl H = −ikεE, where k, ε and μ are relative to the
 * background, and H is the magnetic field times the background's impedance.
 */
import { modulus, plus, squareRoot, times, type Complex } from '../../algebra/complex';
import type { Vec3 } from '../../geometry/vec3';
import type { Face, Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { isIsotropic, type Coefficient, type Medium } from '../electromagnetics/media';
import type { Wavenumber, WaveRegion } from '../waves/regions';

export type Wall =
  | { type: 'conductor' }
  /** Relative to the background's. */
  | { type: 'impedance'; at(point: Vec3): Complex }
  /** `port` counts the gaps. */
  | { type: 'gap'; port: number };

interface Gap {
  place: string;
  direction: Vec3;
  /** Over the metres in the solver's unit. */
  voltage: Complex;
}

export interface PlaneWave {
  direction: Vec3;
  polarization: Vec3;
  /** At the solver's origin. */
  amplitude: Complex;
}

export interface Dipole {
  at: Vec3;
  direction: Vec3;
  /** Of its current, in the unit of H times an area. */
  moment: Complex;
}

/** A phase is in every ε and μ too, the background's included. */
export interface MaxwellProblem extends Wavenumber {
  scene: Scene;
  regions: Map<number, WaveRegion<Medium>>;
  planeWave?: PlaneWave;
  dipoles: (Dipole & { place: string; region: number })[];
  gaps: Gap[];
  /** Nothing where the tangential fields are continuous. */
  wallOn(face: Face): Wall | undefined;
}

export const hasLayers = ({ regions }: MaxwellProblem, region: number): boolean =>
  regions.get(region)?.method === 'bem';

/** Whether there is nothing but a plane wave on perfect conductors. */
export function isBareMetal({ dipoles, regions, wallOn }: MaxwellProblem, { faces }: Mesh): boolean {
  return (
    !dipoles.length &&
    regions.size === 1 &&
    faces.every((face) => (wallOn(face)?.type ?? 'conductor') === 'conductor')
  );
}

/** Of a wave that decays as it travels. */
export function wavenumberIn(wavenumber: number, permittivity: Complex, permeability: Complex): Complex {
  const rootOf = ([re, im]: Complex): Complex => squareRoot([re, Math.abs(im)]);
  return times(times(rootOf(permittivity), rootOf(permeability)), wavenumber);
}

/** No eigenvalue is larger. */
export function boundOf(value: Coefficient): number {
  return isIsotropic(value)
    ? modulus(value)
    : Math.max(...value.map((row) => row.reduce((total, entry) => total + modulus(entry), 0)));
}

export function meanOf(value: Coefficient): Complex {
  return isIsotropic(value) ? value : times(value.map((row, k) => row[k]).reduce(plus), 1 / 3);
}
