/** A model in 3D as a Maxwell problem. */
import { modulus, times, type Complex } from '../../algebra/complex';
import type { Vec3 } from '../../geometry/vec3';
import { GROUND, type Face } from '../../mesh/mesh';
import { regionAt } from '../../meshing/classify';
import { toSolver, type Scene } from '../../meshing/scene';
import { SPEED_OF_LIGHT, VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import type { MaxwellProblem, Wall } from '../maxwell/problem';
import { maxwellSolver } from '../maxwell/solver';
import type { Situation } from '../scalar/situation';
import { FaceConditions } from '../waves/conditions';
import { isZero } from '../waves/phasors';
import { atSolverOrigin, phasorAt, wavenumberFor, waveRegions } from '../waves/regions';
import type { WaveSolver } from '../waves/solver';
import { isIsotropic, mediumOf, uniformMedium, type Coefficient, type Medium } from './media';
import type { ElectromagneticModel, Substance } from './model';

/** The phase of a complex frequency goes into both, so that the problem's wavenumber stays real. */
function relativeTo({ physics }: ElectromagneticModel, phase: Complex, medium: Medium): Medium {
  const { constant } = medium;
  if (constant)
    return uniformMedium(
      times(constant.permittivity, times(phase, 1 / physics.permittivity)),
      times(constant.permeability, times(phase, 1 / physics.permeability)),
    );
  const relative =
    (key: 'permittivity' | 'permeability') =>
    (point: Vec3): Coefficient => {
      const [value, factor] = [medium[key](point), times(phase, 1 / physics[key])];
      return isIsotropic(value)
        ? times(value, factor)
        : value.map((row) => row.map((entry) => times(entry, factor)));
    };
  return { permittivity: relative('permittivity'), permeability: relative('permeability') };
}

export function spatialSolver(model: ElectromagneticModel, situation: Situation, scene: Scene): WaveSolver {
  const { permittivity, permeability, planeWave } = model.physics;
  const slowness = Math.sqrt(permittivity * permeability) / SPEED_OF_LIGHT;
  const metres = scene.scaling.size * model.metresPerUnit;
  const background = wavenumberFor(model, slowness * metres);
  const { phase = [1, 0] } = background;
  const impedance = (VACUUM_PERMEABILITY * permeability) / slowness;
  const regions = waveRegions<Substance, Medium>(
    model,
    scene,
    situation,
    uniformMedium(phase, phase),
    (body, substance) => relativeTo(model, phase, mediumOf(model, scene, body, substance)),
  );
  const conditions = new FaceConditions(
    model.bodies,
    model.physics.conditions,
    (region) => regions.has(region),
    () => false,
  );
  const gaps = model.physics.conditions.filter((condition) => condition.type === 'voltageGap');

  const wallOn = (face: Face): Wall | undefined => {
    const solved = [face.back, face.front].filter((region) => regions.has(region));
    const condition = solved.length ? conditions.on(face).at(0)?.condition : undefined;
    if (!condition && solved.length === 2 && face.sheet === undefined) return undefined;
    if (!condition || condition.type === 'perfectConductor') return { type: 'conductor' };
    if (face.back === GROUND || face.front === GROUND)
      throw new InputError(`${condition.place}.on`, 'lies in the ground plane, which shorts it');
    if (condition.type === 'voltageGap') return { type: 'gap', port: gaps.indexOf(condition) };
    if (condition.type === 'powerLaw') throw new Error('A power law has no frequency.');
    if (isZero(condition.value)) return { type: 'conductor' };
    return {
      type: 'impedance',
      at(point) {
        const ratio = times(phasorAt(scene, condition.value, point), 1 / impedance);
        if (modulus(ratio) && ratio[0] >= 0) return ratio;
        throw new InputError(condition.value.place, 'must have no negative real part, nor vanish in places');
      },
    };
  };

  const dipoles = model.physics.dipoles.map(({ place, at: given, direction, moment }) => {
    const at = toSolver(scene.scaling, given);
    const region = regionAt({ pieces: scene.pieces }, at);
    const { method, label } = regions.get(region) ?? {};
    if (!method) throw new InputError(`${place}.at`, 'is inside a body that is not solved');
    if (method !== 'bem')
      throw new InputError(
        `${place}.at`,
        `is among the finite elements of ${label}, which cannot hold a dipole; put a small body around it with the interior "bem"`,
      );
    return { place, region, at, direction, moment: times(moment, impedance / metres ** 2) };
  });
  const problem: MaxwellProblem = {
    scene,
    ...background,
    regions,
    planeWave: planeWave && atSolverOrigin(planeWave, scene, background),
    dipoles,
    gaps: gaps.map(({ place, direction, voltage }) => ({
      place,
      direction,
      voltage: times(voltage, 1 / metres),
    })),
    wallOn,
  };
  return maxwellSolver(model, situation, problem, impedance, (surfaces) => {
    conditions.check(surfaces);
    surfaces.faces.forEach(wallOn);
  });
}
