/**
 * −div(a∇u) − bu = Σ sδ in the solver's coordinates, with a = 1 in the background and outgoing waves far away.
 * Sound and each polarisation in the plane are stated as one of these.
 */
import { over, squareRoot, type Complex } from '../../algebra/complex';
import type { Vec3 } from '../../geometry/vec3';
import type { Face } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import type { PlaneWave } from '../waves/model';
import type { Wavenumber, WaveRegion } from '../waves/regions';

export interface Coefficients {
  a: Complex;
  b: Complex;
}

export interface Medium {
  at(point: Vec3): Coefficients;
  constant?: Coefficients;
}

/** The root of b/a with which a wave does not grow. */
export function wavenumberOf({ a, b }: Coefficients): Complex {
  const [re, im] = squareRoot(over(b, a));
  return im < 0 ? [-re, -im] : [re, im];
}

export const isLossy = ({ a, b }: Coefficients): boolean => a[1] !== 0 || b[1] !== 0;

/** At a point of a face, whose own normal has unit length. */
export type FaceValue = (point: Vec3, normal: Vec3) => Complex;

/** A face that waves do not cross. With nothing set, no flux goes through it. */
export interface Wall {
  held?: FaceValue;
  /** β, where a ∂u/∂n has the term βu on each side, with n out of that side. */
  admittance?: FaceValue;
  /** What a ∂u/∂n has besides, along the face's normal. */
  drive?: FaceValue;
}

interface PointSource {
  place: string;
  at: Vec3;
  strength: Complex;
}

export interface HelmholtzProblem extends Wavenumber {
  scene: Scene;
  regions: ReadonlyMap<number, WaveRegion<Medium>>;
  /** Of the images in the ground plane. */
  groundSign: 1 | -1;
  /** With its amplitude at the solver's origin. */
  planeWave?: PlaneWave;
  sources: readonly PointSource[];
  /** Nothing for an interface between two solved regions. */
  wallOn(face: Face): Wall | undefined;
}
