/** A physics' fields in SI, from readings of the solver's u. */
import type { Reading } from '../../boundary/particular';
import { scale, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Space } from '../../project/model';
import { FIELDS, PHYSICS, type ScalarPhysicsName } from '../declarations';
import type { Readout } from './declaration';

export interface Reader extends Pick<Readout, 'of'> {
  name: string;
  unit: string;
  /** From the solver's units. */
  factor: number;
  /** A scalar is the first component. */
  read(reading: Reading): Vec3;
}

/** `metres` are those in the solver's unit of length, and `reference` is added to u. */
export function readersOf(
  physics: ScalarPhysicsName,
  space: Space,
  metres: number,
  reference = 0,
): Record<string, Reader> {
  const entries = Object.entries(PHYSICS[physics].readouts(space)).map(
    ([name, { of, power, isTurned, ...rest }]) => {
      const factor = rest.factor * metres ** power;
      const read = (reading: Reading): Vec3 => {
        const [x, y, z] = of === 'value' ? [reading.value + reference, 0, 0] : (reading[of] ?? ZERO);
        return scale(isTurned ? [y, -x, 0] : [x, y, z], factor);
      };
      return [name, { name, of, factor, read, unit: FIELDS[name].unit }];
    },
  );
  return Object.fromEntries(entries);
}
