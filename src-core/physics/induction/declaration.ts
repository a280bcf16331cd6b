/** What a project file may say about heating by eddy currents. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { object, scalar } from '../../project/schema/parts';
import { coil as eddyCoil } from '../eddy/declaration';
import { phasor } from '../waves/declaration';

export const coil = object({
  ...eddyCoil.omit({ current: true }).shape,
  current: phasor(
    scalar(
      'current',
      "The peak in each turn: right-handed about the shape's axis, along +z in the plane, or along +φ.",
    ),
  ),
}).meta({
  ...eddyCoil.meta(),
  description: 'An alternating current, which heats the conductors near it by induction.',
  initial: { current: 100 },
  addsUp: true,
});

export const FIRST_INDUCTION = { frequency: '10 kHz' };

export const induction = object({
  frequency: scalar('frequency', 'Of the coils and the applied field.'),
  fluxDensity: z
    .array(phasor(scalar('fluxDensity', 'A component.')))
    .min(2)
    .max(3)
    .meta({ title: 'Applied field', description: 'The peak of a uniform field.', unit: 'T', perAxis: true })
    .optional(),
  power: scalar('number', 'Multiplies the loss. In a transient study it may use t, as in "t < 10".')
    .meta({ title: 'Share of the power', variables: 'time', placeholder: '1' })
    .optional(),
})
  .meta({
    title: 'Induction heating',
    description: 'The loss of eddy currents heats the bodies that have an electrical conductivity.',
    initial: FIRST_INDUCTION,
  })
  .optional();

export type CoilInput = z.infer<typeof coil>;
export type InductionInput = NonNullable<z.infer<typeof induction>>;
