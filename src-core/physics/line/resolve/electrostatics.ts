/** Electrostatics on a line: −D(ε Du) = ρ. */
import { VACUUM_PERMITTIVITY } from '../../../project/constants';
import { InputError } from '../../../project/errors';
import type { Evaluator } from '../../../project/expressions/evaluator';
import { checkUnique, selectionText } from '../../../project/resolve/model';
import type { ConductorInput, MaterialInput, PhysicsInput } from '../../electrostatics/declaration';
import { resolveDensity, resolveTensor } from '../../scalar/resolve';
import type { LinePhysics, Medium, Net } from '../model';
import { jointOf, type Places } from './places';
import { exteriorStations } from './surfaces';
import { combined, positive, single } from './values';

const CHARGES = { plane: 'surfaceCharge', cylindrical: 'lineCharge', spherical: 'charge' } as const;

export function dielectricMedium(input: MaterialInput, place: string, values: Evaluator): Medium {
  const relative = positive(single(resolveTensor(input.permittivity, `${place}.permittivity`, values)));
  const source = resolveDensity(input.chargeDensity, `${place}.chargeDensity`, values, 'chargeDensity');
  return {
    terms: [{ test: 1, trial: 1, value: combined([relative], (value) => value * VACUUM_PERMITTIVITY) }],
    sources: source ? [source] : [],
  };
}

function resolveNet(input: ConductorInput, place: string, places: Places, values: Evaluator): Net {
  const on = places.select(input.on, `${place}.on`);
  const joints = on.flatMap((selection) => {
    if (selection.face === undefined)
      return places
        .surfaceOf(selection.body)
        .flatMap((end) => (places.isCentre(jointOf(end)) ? [] : jointOf(end)));
    const own = places.endsOf(selection).map(jointOf);
    if (own.some((joint) => places.isCentre(joint)))
      throw new InputError(selection.place, 'the centre has no area, and so takes no condition');
    return own;
  });
  if ((input.voltage === undefined) === (input.charge === undefined))
    throw new InputError(place, 'a conductor needs either "voltage" or "charge"');
  const net = { name: input.name ?? on.map(selectionText).join('+'), place, joints: [...new Set(joints)] };
  return input.voltage === undefined
    ? { ...net, charge: values.number(input.charge!, `${place}.charge`, CHARGES[places.profile]) }
    : { ...net, voltage: values.number(input.voltage, `${place}.voltage`, 'voltage') };
}

/** The bodies that a conductor takes all of. */
export const conductingBodies = ({ conditions = [] }: PhysicsInput): string[] =>
  conditions.flatMap(({ on }) => on);

export function resolveLineElectrostatics(
  input: PhysicsInput,
  media: readonly Medium[],
  places: Places,
  values: Evaluator,
): LinePhysics {
  const nets = (input.conditions ?? []).map((own, k) =>
    resolveNet(own, `physics.conditions[${k}]`, places, values),
  );
  checkUnique(nets);
  for (const [k, net] of nets.entries())
    for (const joint of net.joints) {
      const other = nets.slice(0, k).find(({ joints }) => joints.includes(joint));
      if (other)
        throw new InputError(
          net.place,
          `touches ${other.place} at ${places.describe(joint)}; make them one conductor`,
        );
    }
  const [{ permittivity }, place] = [input.background ?? {}, 'physics.background.permittivity'];
  const isUnbounded = (input.exterior ?? true) && places.profile === 'spherical';
  const relative = values.positive(permittivity ?? 1, place);
  if (relative !== 1 && !isUnbounded)
    throw new InputError(place, 'has nothing to act on: only round a ball with an exterior is there a field');
  if (!isUnbounded && nets.every(({ voltage }) => voltage === undefined))
    throw new InputError(
      'physics.conditions',
      'nothing sets the level of the potential: give a conductor a voltage',
    );
  const background = { diffusion: relative * VACUUM_PERMITTIVITY, value: 0 };
  return {
    type: 'electrostatics',
    halfOrder: 1,
    media,
    nets,
    conducting: conductingBodies(input).flatMap((body) => places.layersOf(body)),
    stations: [
      ...nets.flatMap((net) =>
        net.joints.map((joint) => ({ place: net.place, joint, derivative: 0, value: net.voltage ?? 0 })),
      ),
      ...exteriorStations(isUnbounded ? background : undefined, places, values),
    ],
  };
}
