/** From bodies to the regions that waves are solved in. */
import { expI, modulus, times, type Complex } from '../../algebra/complex';
import { dot, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND } from '../../mesh/mesh';
import { toProject, type Scene } from '../../meshing/scene';
import type { Interior } from '../../project/method';
import type { Body } from '../../project/model';
import type { Method } from '../physics';
import { solvedPieces } from '../scalar/regions';
import { interiorOf, type Situation } from '../scalar/situation';
import type { PlaneWave, WaveModel } from './model';
import type { SpatialPhasor } from './phasors';

export type WaveRegion<Medium> = Medium & { method: Interior; label: string };

export function phasorAt(
  { scaling }: Scene,
  value: SpatialPhasor,
  point: Vec3,
  more?: readonly number[],
): Complex {
  return value.constant ?? value.at(...toProject(scaling, point), more);
}

/** The background's wavenumber is `wavenumber` times `phase`. Only a field that grows in time has a phase. */
export interface Wavenumber {
  wavenumber: number;
  phase?: Complex;
}

/** `transit` is the time that a wave takes over the solver's unit of length. */
export function wavenumberFor({ frequency, growth = 0 }: WaveModel, transit: number): Wavenumber {
  const rate: Complex = [2 * Math.PI * frequency, growth];
  return { wavenumber: transit * modulus(rate), phase: growth ? times(rate, 1 / modulus(rate)) : undefined };
}

export const complexOf = ({ wavenumber, phase = [1, 0] }: Wavenumber): Complex => times(phase, wavenumber);

/** With its amplitude at the solver's origin. One that grows has it there already, since at the project's it might overflow. */
export function atSolverOrigin<Wave extends PlaneWave>(
  wave: Wave,
  { scaling }: Scene,
  { wavenumber, phase: growing }: Wavenumber,
): Wave {
  if (growing) return wave;
  const phase = (wavenumber * dot(wave.direction, scaling.center)) / scaling.size;
  return { ...wave, amplitude: times(wave.amplitude, expI([phase, 0])) };
}

export function waveRegions<Material, Medium>(
  model: WaveModel<Material>,
  scene: Scene,
  situation: Situation,
  background: Medium,
  mediumOf: (body: Body<Material>, material: Material) => Medium,
): Map<number, WaveRegion<Medium>> {
  const regions = new Map<number, WaveRegion<Medium>>();
  if (situation.hasExterior)
    regions.set(BACKGROUND, { ...background, method: 'bem', label: 'the background' });
  for (const { piece, zone } of solvedPieces(scene, situation)) {
    const body: Body<Material> | undefined = model.bodies[piece.region];
    const medium =
      !body || body.material === 'background' ? background : mediumOf(body, body.material as Material);
    regions.set(piece.region, {
      ...medium,
      method: interiorOf(zone, model.method, situation),
      label: piece.label,
    });
  }
  return regions;
}

/** Fills in what the project leaves out of its method. */
export function waveMethod({ method, bodies }: WaveModel, situation: Situation, order: number): Method {
  const interiors = situation.zones.map((zone) => interiorOf(zone, method, situation));
  const overrides = bodies.flatMap(({ name, interior }) => (interior ? [[name, interior] as const] : []));
  return {
    ...method,
    interior: method.interior ?? interiors.find((own) => own !== 'bem') ?? 'bem',
    bodies: overrides.length ? Object.fromEntries(overrides) : undefined,
    exterior: situation.hasExterior ? 'symmetric' : undefined,
    order: method.order ?? (interiors.includes('polyhedral') ? 1 : order),
  };
}
