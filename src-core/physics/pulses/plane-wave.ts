/** A plane pulse, exact at any place and time. Points are in the solver's coordinates, and all else is SI. */
import { largest, smallest } from '../../algebra/collections';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { cross, dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import { toSolver, type Scene } from '../../meshing/scene';
import { SPEED_OF_LIGHT, VACUUM_PERMEABILITY } from '../../project/constants';
import type { AcousticModel } from '../acoustics/model';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { survey, type Surveyed } from './survey';

export type PulseModel = AcousticModel | ElectromagneticModel;

/** As plain data. */
export interface PlanePulse {
  /** The wave and its reflection in the ground. Each is its `fields` times g(t − delay − slowness · x). */
  rays: { slowness: Vec3; delay: number; fields: Record<string, readonly number[]> }[];
  /** g, from t = 0 on. */
  spacing: number;
  samples: Float64Array;
}

/** In m/s, and in Pa·s/m or Ω. `transit` is the time that a wave takes over the solver's unit of length. */
export function backgroundOf({ physics, metresPerUnit }: PulseModel, { scaling }: Pick<Scene, 'scaling'>) {
  const isSound = physics.type === 'acoustics';
  const speed = isSound
    ? physics.soundSpeed
    : SPEED_OF_LIGHT / Math.sqrt(physics.permittivity * physics.permeability);
  const impedance = speed * (isSound ? physics.density : VACUUM_PERMEABILITY * physics.permeability);
  return { speed, impedance, transit: (scaling.size * metresPerUnit) / speed };
}

export interface Arrival extends Surveyed {
  /** By how much the wave reaches the model before the project's origin, in s. */
  lead: number;
  /** For steps that go on `beyond` the end, in s. */
  pulse(beyond?: number): PlanePulse;
}

/** Pictures reach less far upstream than this, in the solver's unit. */
const REACH = 4;
const SAMPLES_PER_RADIAN = 12;
const MOST_SAMPLES = 1e6;

/** The model's plane wave, from when it meets the first of these points. */
export function arrivalOf(
  model: PulseModel,
  scene: Scene,
  points: readonly Vec3[],
  accuracy: number,
): Arrival | undefined {
  const { physics, timing, outputs } = model;
  if (!physics.planeWave) return undefined;
  const [{ direction, signal: given }, { transit, impedance }] = [
    physics.planeWave,
    backgroundOf(model, scene),
  ];
  const first = smallest(points.map((point) => dot(direction, point)));
  const lead = transit * (dot(direction, toSolver(scene.scaling, ZERO)) - first);
  const surveyed = survey(given!, { end: timing!.end, accuracy, lead });
  const rayOf = (turn: (vector: Vec3) => Vec3, origin: Vec3, sign: number): PlanePulse['rays'][number] => {
    const [along, electric] = [
      turn(direction),
      physics.type === 'acoustics' ? undefined : scale(turn(physics.planeWave!.polarization), sign),
    ];
    return {
      slowness: scale(along, transit),
      delay: transit * (dot(direction, origin) - first),
      fields: electric
        ? { electricField: electric, magneticField: scale(cross(along, electric), 1 / impedance) }
        : { pressure: [1], particleVelocity: scale(along, 1 / impedance) },
    };
  };
  const pulse = (beyond = 0): PlanePulse => {
    const { ground } = scene;
    const upstream = outputs
      .flatMap((output) => (output.type === 'probe' ? output.points : []))
      .map((point) => first - dot(direction, toSolver(scene.scaling, point)));
    const span = timing!.end + beyond + transit * largest(upstream, REACH);
    const spacing = Math.max(span / MOST_SAMPLES, 1 / (SAMPLES_PER_RADIAN * surveyed.highest));
    return {
      rays: [
        rayOf((vector) => vector, ZERO, 1),
        ...(ground
          ? [rayOf((vector) => mirroredVector(ground, vector), mirroredPoint(ground, ZERO), -1)]
          : []),
      ],
      spacing,
      samples: Float64Array.from({ length: Math.ceil(span / spacing) + 4 }, (_, k) =>
        surveyed.signal.at(k * spacing),
      ),
    };
  };
  return { ...surveyed, lead, pulse };
}

/** By the cubic through four samples; NaN beyond the last. */
function signalAt({ spacing, samples }: PlanePulse, time: number): number {
  if (time <= 0) return 0;
  const k = Math.floor(time / spacing);
  const x = time / spacing - k;
  const [before, left, right, after] = [samples[k - 1] ?? 0, samples[k], samples[k + 1], samples[k + 2]];
  return (
    ((x + 1) * (x - 2) * ((x - 1) * left - x * right)) / 2 +
    (x * (x - 1) * ((x + 1) * after - (x - 2) * before)) / 6
  );
}

/** By point, then by component. */
export function pulseAt(
  pulse: PlanePulse,
  field: string,
  points: readonly Vec3[],
  time: number,
): Float64Array {
  const count = pulse.rays[0].fields[field].length;
  const values = new Float64Array(count * points.length);
  for (const { slowness, delay, fields } of pulse.rays)
    points.forEach((point, k) => {
      const value = signalAt(pulse, time - delay - dot(slowness, point));
      for (let axis = 0; axis < count; axis++) values[count * k + axis] += value * fields[field][axis];
    });
  return values;
}
