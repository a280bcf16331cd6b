/** The sources of a model of eddy currents: its coils, and the applied field. */
import { range, sum } from '../../algebra/collections';
import { modulus, plus, times, type Complex } from '../../algebra/complex';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { Drawing } from '../../project/model';
import { resolveWaveform, type Timing } from '../../project/resolve/time';
import { resolveCircuits } from '../magnetostatics/circuits';
import { resolvePhasor } from '../waves/phasors';
import type { PhysicsInput, SignalInput } from './declaration';
import type { Circuit, EddyCurrents, Metal, Signal } from './model';

export interface Setting {
  values: Evaluator;
  drawing: Drawing<Metal>;
  timing?: Timing;
}

function resolveSignal(
  input: SignalInput,
  place: string,
  { values, timing }: Setting,
  quantity: Quantity,
): Signal {
  const isWaveform = typeof input === 'object' && !('re' in input);
  if (!timing) {
    if (isWaveform) throw new InputError(place, 'can be a waveform only in a transient study; give its peak');
    return { phasor: resolvePhasor(input, place, values, quantity), waveform: { at: () => 0, knots: [] } };
  }
  if (typeof input === 'object' && 're' in input)
    throw new InputError(place, 'can be complex only in a frequency study; give a formula in t');
  return { phasor: [0, 0], waveform: resolveWaveform(input, place, values, quantity) };
}

const SAMPLES = 2000;

/** Numbers that tell signals apart, as phasors. */
function samplesOf(signals: readonly Signal[], timing?: Timing): Complex[][] {
  if (!timing) return signals.map(({ phasor }) => [phasor]);
  const knots = signals
    .flatMap(({ waveform }) => waveform.knots)
    .filter((time) => time > 0 && time <= timing.end);
  const instants = [...range(SAMPLES).map((k) => (timing.end * (k + 0.618)) / SAMPLES), ...knots];
  return signals.map(({ waveform }) => instants.map((time) => [waveform.at(time), 0]));
}

/** Whether Σ factor × signal vanishes throughout. */
export function cancel(terms: readonly [number, Signal][], timing?: Timing): boolean {
  const samples = samplesOf(
    terms.map(([, signal]) => signal),
    timing,
  );
  return range(samples[0]?.length ?? 0).every((k) => {
    const parts = terms.map(([factor], term) => times(samples[term][k], factor));
    return modulus(parts.reduce(plus)) <= 1e-9 * sum(parts.map(modulus));
  });
}

function checkCoil(
  { name, material }: Drawing<Metal>['bodies'][number],
  isSolid: boolean,
  place: string,
): void {
  const metal = typeof material === 'object' ? material : undefined;
  if (isSolid && !metal?.conductivity)
    throw new InputError(
      place,
      `${quoted(name)} is a solid conductor, and so needs a material with a conductivity`,
    );
  if (!isSolid && metal && (metal.permeability !== 1 || metal.curve))
    throw new InputError(place, `${quoted(name)} has a magnetic material, which a stranded coil cannot have`);
  if (!isSolid && metal?.conductivity && metal.conductivity.constant === undefined)
    throw new InputError(metal.conductivity.place, `must not vary in the stranded coil ${quoted(name)}`);
}

function circuitsOf({ conditions = [] }: PhysicsInput, setting: Setting): Circuit[] {
  const { values, drawing, timing } = setting;
  return resolveCircuits(conditions, values, drawing.bodies, {
    currentOf: ({ current }, place) => resolveSignal(current, place, setting, 'current'),
    signBetween: (first, second) =>
      [1, -1].find((sign) =>
        cancel(
          [
            [1, first],
            [-sign, second],
          ],
          timing,
        ),
      ),
    coilOf({ solid: isSolid = false }, body, turns, { condition, on }) {
      if (isSolid && Math.abs(turns) !== 1)
        throw new InputError(
          `${condition}.turns`,
          'must be 1 or -1 for a solid conductor; draw each turn as a body',
        );
      checkCoil(drawing.bodies[body], isSolid, on);
      return { isSolid };
    },
  });
}

function resolveApplied({ background }: PhysicsInput, setting: Setting): EddyCurrents['applied'] {
  const [{ values, timing }, field, place] = [
    setting,
    background?.fluxDensity,
    'physics.background.fluxDensity',
  ];
  if (field && field.length !== values.dimension)
    throw new InputError(place, `needs ${values.dimension} numbers, but has ${field.length}`);
  const applied = (field ?? [])
    .map((input, axis) => ({
      axis,
      signal: resolveSignal(input, `${place}[${axis}]`, setting, 'fluxDensity'),
    }))
    .filter(({ signal }) => !cancel([[1, signal]], timing));
  if (values.space === 'axisymmetric' && applied[0]?.axis === 0)
    throw new InputError(place, 'must be along z in an axisymmetric model');
  return applied;
}

export function resolveSources(input: PhysicsInput, setting: Setting): EddyCurrents {
  const [circuits, applied] = [circuitsOf(input, setting), resolveApplied(input, setting)];
  if (!applied.length && circuits.every(({ current }) => cancel([[1, current]], setting.timing)))
    throw new InputError('physics', 'nothing drives the field: give a coil a current, or apply a field');
  return { type: 'eddyCurrents', circuits, applied, exterior: true };
}
