/** From a project's flow to its model, with the checks that need no mesh. */
import { norm } from '../../geometry/vec3';
import { InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import { formatShort } from '../../project/format-number';
import type { Drawing, SpatialValue } from '../../project/model';
import { resolveSelection } from '../../project/resolve/model';
import type { Substance } from '../transport/model';
import { POTENTIAL, type FlowInput } from './declaration';
import type { Opening, PotentialFlow } from './model';

export const FLOW_PLACE = 'physics.flow';

function checkedSpeed(speed: SpatialValue): SpatialValue {
  if (speed.signals?.length) throw new InputError(speed.place, 'cannot vary in time');
  if (speed.constant !== undefined && speed.constant <= 0)
    throw new InputError(speed.place, `must be positive, but is ${formatShort(speed.constant)}`);
  return speed;
}

export function resolveFlow(
  input: FlowInput | undefined,
  values: Evaluator,
  drawing: Drawing<Substance>,
): PotentialFlow | undefined {
  const fluid = drawing.bodies.find(({ material }) => typeof material === 'object' && material.isFluid);
  if (!input && !fluid) return undefined;
  if (!fluid) throw new InputError(FLOW_PLACE, `has nothing to act on: no body's velocity is "${POTENTIAL}"`);
  const stream = input?.stream && values.vector(input.stream, `${FLOW_PLACE}.stream`, 'speed');
  const openings = (input?.conditions ?? []).map((condition, k): Opening => {
    const place = `${FLOW_PLACE}.conditions[${k}]`;
    return {
      place,
      on: resolveSelection(condition.on, `${place}.on`, drawing.bodies),
      speed:
        condition.type === 'inlet'
          ? checkedSpeed(values.spatial(condition.speed, `${place}.speed`, 'speed'))
          : undefined,
    };
  });
  const [inlet, outlet] = [openings.find(({ speed }) => speed), openings.find(({ speed }) => !speed)];
  if (!inlet && !(stream && norm(stream)))
    throw new InputError(
      FLOW_PLACE,
      `the velocity of ${quoted(fluid.name)} is "${POTENTIAL}", but nothing drives it: give a stream, or an inlet and an outlet`,
    );
  if (drawing.space === 'axisymmetric' && stream?.[0])
    throw new InputError(`${FLOW_PLACE}.stream`, 'must be along the axis, with 0 for r');
  if (stream && outlet)
    throw new InputError(
      outlet.place,
      'an outlet does not go with a stream, in which the fluid leaves freely',
    );
  if (!stream && !outlet) throw new InputError(inlet!.place, 'what enters must leave: add an outlet');
  return { stream, openings };
}
