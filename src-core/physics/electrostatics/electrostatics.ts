/** Electrostatics as a scalar problem. */
import { add, dot, scale, ZERO } from '../../geometry/vec3';
import type { Scene } from '../../meshing/scene';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { Evaluation } from '../physics';
import { maximum } from '../scalar/outputs/maximum';
import { probe } from '../scalar/outputs/probe';
import { metres, type AppliedPotential } from '../scalar/problem';
import { coefficientOf, regionsOf, sourceOf } from '../scalar/regions';
import { scalarPhysics, type ScalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { bodyIndex } from '../selections';
import type { ElectrostaticModel, ElectrostaticOutput } from './model';
import { capacitanceMatrix, charge, energy } from './outputs/circuit';
import { force } from './outputs/force';
import { coulombs, type Context } from './problem';
import { checkMaterials, evenCopiesOf, imageWarning } from './symmetry';
import { wire } from './wiring';

function evaluate(context: Context, output: ElectrostaticOutput): Evaluation {
  switch (output.type) {
    case 'capacitanceMatrix':
      return capacitanceMatrix(context, output.place);
    case 'energy':
      return energy(context);
    case 'charge':
      return charge(context, output.on);
    case 'force':
      return force(context, output.on, output.place);
    case 'probe':
      return probe(context, output);
    case 'maximum':
      return maximum(context, output);
  }
}

/** The applied potential vanishes at the project's origin, or on the ground plane or an odd plane. */
function appliedPotential(model: ElectrostaticModel, { scaling: { center, size } }: Scene): AppliedPotential {
  const slope = scale(model.physics.background.field, -model.metresPerUnit);
  const zero = model.groundPlane ?? model.symmetryPlanes.find(({ sign }) => sign < 0);
  return { offset: dot(slope, add(center, scale(zero?.point ?? ZERO, -1))), gradient: scale(slope, size) };
}

export function electrostatics(model: ElectrostaticModel, situation: Situation, scene: Scene): ScalarPhysics {
  const [{ conductors, background }, types] = [model.physics, new Set(model.outputs.map(({ type }) => type))];
  const perDensity = metres({ model, scene }) ** 2 / VACUUM_PERMITTIVITY;
  const around = {
    constant: background.permittivity,
    coefficient: () => background.permittivity,
    ...sourceOf(background.chargeDensity, perDensity, scene),
  };
  const regions = regionsOf(model, scene, situation, around, (body, { permittivity, chargeDensity }) => ({
    ...coefficientOf(body, permittivity, scene, 'permittivity'),
    ...sourceOf(chargeDensity, perDensity, scene),
  }));
  checkMaterials(scene, regions);
  return scalarPhysics({
    problem: {
      physics: 'electrostatics',
      model,
      scene,
      regions,
      applied: appliedPotential(model, scene),
      refuseImbalance(flux) {
        const amount = formatShort(flux * coulombs({ model, scene }) * evenCopiesOf(scene), 3);
        throw new InputError(
          'physics.conditions',
          `in the plane all free charge must sum to zero, but it sums to ${amount} C/m. Balance it, hold a conductor at a voltage, or add a ground plane.`,
        );
      },
    },
    situation,
    selections: [...conductors, ...model.outputs].flatMap((item) => ('on' in item ? (item.on ?? []) : [])),
    wire: (surfaces) => wire(model, scene, regions, surfaces),
    outerSource: situation.hasOuterSource
      ? { place: background.chargeDensity!.place, at: around.source! }
      : undefined,
    evaluate: (context) => model.outputs.map((output) => evaluate(context, output)),
    hardest: types.has('probe') || types.has('maximum') ? 'point' : types.has('force') ? 'force' : 'energy',
    needsUnits: types.has('capacitanceMatrix') || types.has('charge'),
    surfaceFactor: VACUUM_PERMITTIVITY,
    solidValues: ({ wiring }, { voltages }) =>
      wiring.terminals.flatMap((terminal, k) =>
        terminal.conductors
          .flatMap((net) => conductors[net].on.filter(({ face }) => face === undefined))
          .map(({ body }): [number, number] => [bodyIndex(model.bodies, body), voltages[k]]),
      ),
    imageWarning: (region, plane) => imageWarning(model, region, plane),
  });
}
