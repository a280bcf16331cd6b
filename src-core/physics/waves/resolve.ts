/** What acoustics and electromagnetics resolve alike. */
import { range } from '../../algebra/collections';
import { modulus } from '../../algebra/complex';
import { heightOver } from '../../geometry/mirrors';
import { dot, unit } from '../../geometry/vec3';
import { InputError } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { Drawing, Vec3 } from '../../project/model';
import { resolveOutputRequest } from '../../project/resolve/model';
import { resolveTiming } from '../../project/resolve/time';
import type { StudyInput } from '../../project/schema/study';
import { checkOutputType, resolveSource } from '../pulses/resolve';
import type { FieldOutputInput } from '../scalar/declaration';
import { resolveFieldOutput, selectParts } from '../scalar/resolve';
import type { SignalInput, WaveOutputInput, WaveReadout } from './declaration';
import type { PlaneWave, WaveModel, WaveOutput } from './model';

/** From here on, an evaluator without a frequency stands for a transient study. */
export function resolveStudy(
  study: StudyInput | undefined,
  values: Evaluator,
  physics: string,
): Pick<WaveModel, 'frequency' | 'timing'> {
  if (study?.type === 'transient') return { frequency: 0, timing: resolveTiming(study, values) };
  if (values.frequency !== undefined) return { frequency: values.frequency };
  throw new InputError('study', `${physics} needs a study of the type "frequency" or "transient"`);
}

export function resolvePlaneWave(
  input: { direction: Formula[]; amplitude?: SignalInput },
  values: Evaluator,
  { groundPlane }: Drawing,
  quantity: Quantity,
): PlaneWave {
  const place = 'physics.background.planeWave';
  const direction = unit(values.direction(input.direction, `${place}.direction`));
  if (values.space === 'axisymmetric' && direction[0] !== 0)
    throw new InputError(`${place}.direction`, 'must be along z in an axisymmetric model');
  if (groundPlane && dot(direction, unit(groundPlane.normal)) > 1e-12)
    throw new InputError(
      `${place}.direction`,
      'comes out of the ground plane; it must travel down or along it',
    );
  const { phasor: amplitude, signal } = resolveSource(
    input.amplitude,
    `${place}.amplitude`,
    values,
    quantity,
  );
  if (!modulus(amplitude)) throw new InputError(`${place}.amplitude`, 'must not be zero');
  return { direction, amplitude, signal };
}

/** Of a point source. */
export function resolvePosition(
  input: Formula[],
  place: string,
  values: Evaluator,
  { groundPlane }: Drawing,
): Vec3 {
  const at = values.vector(input, place, 'length');
  if (values.space === 'axisymmetric' && at[0] !== 0)
    throw new InputError(place, 'must be on the axis in an axisymmetric model');
  if (groundPlane && heightOver(groundPlane, at) < 0)
    throw new InputError(place, 'is below the ground plane');
  return at;
}

const STEPS = 72;

export function resolveDirections(
  input: Formula[][] | undefined,
  place: string,
  values: Evaluator,
  { groundPlane, space }: Drawing,
): Vec3[] {
  const isSeen = (direction: Vec3): boolean =>
    !groundPlane || dot(direction, unit(groundPlane.normal)) > -1e-9;
  if (!input) {
    const around = range(space === 'axisymmetric' ? STEPS / 2 + 1 : STEPS).map((k): Vec3 => {
      const [cos, sin] = [Math.cos, Math.sin].map(
        (of) => Number(of((2 * Math.PI * k) / STEPS).toFixed(15)) + 0,
      );
      return space === '3d' ? [sin, 0, cos] : space === 'planar' ? [cos, sin, 0] : [sin, cos, 0];
    });
    return around.filter(isSeen);
  }
  return input.map((formulas, k) => {
    const direction = unit(values.direction(formulas, `${place}[${k}]`));
    if (!isSeen(direction)) throw new InputError(`${place}[${k}]`, 'points below the ground plane');
    return direction;
  });
}

export interface Excitation {
  exterior: boolean;
  hasPlaneWave: boolean;
  /** The place of any other source. */
  otherSource?: string;
}

export function checkExcitation({ exterior, hasPlaneWave, otherSource }: Excitation, others: string): void {
  if (hasPlaneWave && !exterior)
    throw new InputError('physics.background.planeWave', 'cannot reach a model without an exterior');
  if (!hasPlaneWave && !otherSource)
    throw new InputError('physics', `nothing excites the model: give it a plane wave${others}`);
}

export function checkCrossSection(place: string, { hasPlaneWave, otherSource }: Excitation): void {
  if (!hasPlaneWave) throw new InputError(place, 'a cross-section needs a plane wave in the background');
  if (otherSource)
    throw new InputError(
      place,
      `a cross-section needs the plane wave to be the only source, but ${otherSource} is one too`,
    );
}

export function resolveWaveOutput(
  input: WaveOutputInput | FieldOutputInput,
  place: string,
  values: Evaluator,
  {
    drawing,
    readouts,
    excitation,
  }: { drawing: Drawing; readouts: Record<string, WaveReadout>; excitation: Excitation },
): WaveOutput {
  const { bodies } = drawing;
  checkOutputType(input, place, values, readouts);
  if (input.type === 'probe' || input.type === 'maximum') {
    // Decibels show a quiet point as clearly as a loud one.
    const perEntry = input.perEntry ?? !!readouts[input.field]?.level;
    return resolveFieldOutput({ ...input, perEntry }, place, values, {
      bodies,
      readouts,
      select: (on) => selectParts(on, `${place}.on`, bodies),
    });
  }
  if (input.type === 'energy') return { ...resolveOutputRequest(input, place, values), type: input.type };
  if (!excitation.exterior) throw new InputError(place, 'no wave leaves a model without an exterior');
  const request = resolveOutputRequest(input, place, values);
  if (input.type === 'farField')
    return {
      ...request,
      type: input.type,
      directions: resolveDirections(input.directions, `${place}.directions`, values, drawing),
    };
  if (input.type !== 'radiatedPower' && input.type !== 'radiatedEnergy') checkCrossSection(place, excitation);
  return { ...request, type: input.type };
}
