/** Two wires of radius 1 mm, whose distance and voltage can be swept. */
import { body, chargeOn, circle, EPS0, forceOn, held, planar } from './projects';

export const wires = (swept?, more = {}) =>
  planar(
    [body('a', circle(1)), body('b', circle(1, ['distance', 0]))],
    [held('a', 'voltage'), held('b', 0)],
    [chargeOn('a'), forceOn('a')],
    {
      lengthUnit: 'mm',
      parameters: { distance: 4, voltage: 1 },
      accuracy: 1e-3,
      ...(swept && { sweep: { parameters: swept } }),
      ...more,
    },
  );

/** Q = π ε₀ V / acosh(d / 2a), per metre. */
export const exactCharge = ({ distance, voltage = 1 }) =>
  (Math.PI * EPS0 * voltage) / Math.acosh(distance / 2);
