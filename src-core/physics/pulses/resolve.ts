/** The sources of waves, which are phasors at a frequency and signals in time, and what only one of these studies has. */
import type { Complex } from '../../algebra/complex';
import { InputError, quoted, unlessRefused } from '../../project/errors';
import type { Evaluator, Formula } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import { resolveWaveform } from '../../project/resolve/time';
import type { PhasorInput, SignalInput, WaveReadout } from '../waves/declaration';
import type { Driven, Signal } from '../waves/model';
import { resolvePhasor, resolveSpatialPhasor, type SpatialPhasor } from '../waves/phasors';

const isComplex = (input: unknown): input is PhasorInput & object =>
  typeof input === 'object' && input !== null && 're' in input;

function asPhasor(input: SignalInput, place: string): PhasorInput {
  if (typeof input !== 'object' || isComplex(input)) return input;
  throw new InputError(place, 'a waveform needs a transient study; give a peak for a frequency study');
}

function uniformSignal(input: SignalInput, place: string, values: Evaluator, quantity: Quantity): Signal {
  if (isComplex(input)) throw new InputError(place, 'a phasor needs a frequency study; give a formula in t');
  return { place, variesInSpace: false, at: resolveWaveform(input, place, values, quantity).at };
}

/** A formula in the coordinates, the variables in `more` and t. */
export function resolveSpatialSignal(
  formula: Formula,
  place: string,
  values: Evaluator,
  quantity: Quantity,
  more: readonly string[] = [],
): Signal {
  const value = values.ofSpaceAndTime(formula, place, quantity, more);
  return (
    unlessRefused(() => uniformSignal(formula, place, values, quantity)) ?? {
      place,
      variesInSpace: true,
      // A normal has three components, and nr is its first again.
      at: (time, [x, y, z] = [0, 0, 0], others = []) =>
        value.at(x, y, z, [...more.map((_, k) => others[k] ?? others[0]), time]),
    }
  );
}

/** At a frequency, 1 stands for what is left out. */
export function resolveSource(
  input: SignalInput | undefined,
  place: string,
  values: Evaluator,
  quantity: Quantity,
): Driven & { phasor: Complex } {
  if (values.frequency !== undefined)
    return { phasor: resolvePhasor(asPhasor(input ?? 1, place), place, values, quantity) };
  if (input === undefined) throw new InputError(place, 'is missing: a transient study needs a formula in t');
  return { phasor: [1, 0], signal: uniformSignal(input, place, values, quantity) };
}

/** One that may vary over a surface. A plain zero has no signal. */
export function resolveSurfaceSource(
  input: SignalInput,
  place: string,
  values: Evaluator,
  quantity: Quantity,
  more: readonly string[],
): Driven & { value: SpatialPhasor } {
  if (values.frequency !== undefined || input === 0)
    return { value: resolveSpatialPhasor(asPhasor(input, place), place, values, quantity, more) };
  return {
    value: resolveSpatialPhasor(1, place, values),
    signal:
      typeof input === 'object'
        ? uniformSignal(input, place, values, quantity)
        : resolveSpatialSignal(input, place, values, quantity, more),
  };
}

interface Lossy {
  materials?: Record<string, object>;
  bodies: { material?: string | object }[];
  physics: { conditions?: { type: string; value?: unknown }[] };
}

/** A loss that is the same at all frequencies would answer before it is struck, so it has no form in time. */
export function checkCausal({ materials, bodies, physics }: Lossy, properties: string[], loss: string): void {
  const refuse = (place: string): never => {
    throw new InputError(
      place,
      'a loss that is the same at every frequency has no form in time; use a frequency study, or leave it out',
    );
  };
  bodies.forEach(({ material }, k) => {
    const isNamed = typeof material === 'string';
    const [own, place] = isNamed
      ? [materials?.[material], `materials.${material}`]
      : [material, `bodies[${k}].material`];
    for (const [key, value] of Object.entries(own ?? {}))
      if (key === loss ? value !== 0 : properties.includes(key) && isComplex(value))
        refuse(`${place}.${key}`);
  });
  physics.conditions?.forEach(({ type, value }, k) => {
    if (type === 'impedance' && isComplex(value))
      throw new InputError(`physics.conditions[${k}].value`, 'must be real in a transient study');
  });
}

const OUTPUTS_IN_TIME = ['energy', 'radiatedEnergy'];

export function checkOutputType(
  { type, field }: { type: string; field?: string },
  place: string,
  { frequency }: Evaluator,
  readouts: Record<string, WaveReadout>,
): void {
  const isTransient = frequency === undefined;
  if (field === undefined && OUTPUTS_IN_TIME.includes(type) !== isTransient)
    throw new InputError(
      `${place}.type`,
      `${quoted(type)} needs a ${isTransient ? 'frequency' : 'transient'} study`,
    );
  if (isTransient && field !== undefined && readouts[field]?.level)
    throw new InputError(
      `${place}.field`,
      `${quoted(field)} is a mean over a period, so it needs a frequency study`,
    );
}
