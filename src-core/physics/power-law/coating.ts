/** From a model's conditions to the law at each point, with the checks of what the steps can take. */
import { groupBy } from '../../algebra/collections';
import { BACKGROUND, edgeEnds, type Mesh } from '../../mesh/mesh';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { trianglesOf } from '../maxwell/surface-space';
import type { Situation } from '../scalar/situation';
import { FaceConditions } from '../waves/conditions';
import { phasorAt } from '../waves/regions';
import type { Coating } from './law';
import type { CurrentSurface } from './surface';

export function checkModel(
  { physics, groundPlane, bodies }: ElectromagneticModel,
  { zones }: Situation,
  { pieces }: Scene,
): void {
  const refuse = (place: string | undefined, what: string): void => {
    if (place)
      throw new InputError(
        place,
        `${what} does not go with a power law, which takes a plane wave on solid obstacles in open space`,
      );
  };
  refuse(groundPlane && 'physics.groundPlane', 'a ground plane');
  refuse(physics.dipoles[0]?.place, 'a dipole');
  refuse(physics.conditions.find(({ type }) => type === 'voltageGap')?.place, 'a voltage gap');
  refuse(zones[0]?.place, zones[0]?.body === undefined ? 'an artificial boundary' : 'a body with a material');
  refuse(bodies[pieces.find(({ sheet }) => sheet)?.region ?? -1]?.place, 'a sheet');
}

export function checkSurfaces(scene: Scene, mesh: Mesh): void {
  const uses = groupBy(
    trianglesOf(mesh, 1).flatMap(({ edges }) => edges),
    (edge) => edge,
  );
  const [pinch] = [...uses.values()].find(({ length }) => length !== 2) ?? [];
  if (pinch !== undefined)
    throw new InputError(
      'bodies',
      `a power law needs closed surfaces, but near ${placeText(scene, mesh.points[edgeEnds(pinch)[0]])} they are open, or touch along an edge`,
    );
}

export function conditionsOf({ bodies, physics }: ElectromagneticModel) {
  return new FaceConditions(
    bodies,
    physics.conditions,
    (region) => region === BACKGROUND,
    () => false,
  );
}

/** Between E and Z₀H, both in V/m. `impedance` is Z₀. */
export function coatingOf(
  model: ElectromagneticModel,
  scene: Scene,
  mesh: Mesh,
  surface: CurrentSurface,
  impedance: number,
): Coating {
  const conditions = conditionsOf(model);
  const byFace = mesh.faces.map((face) => conditions.on(face).at(0)?.condition);
  const [factors, exponents] = [0, 1].map((first) => new Float64Array(surface.points.length).fill(first));
  surface.points.forEach((point, k) => {
    const condition = byFace[surface.panels[Math.floor(k / surface.perPanel)].tag];
    if (condition?.type === 'impedance') {
      factors[k] = phasorAt(scene, condition.value, point)[0] / impedance;
      if (factors[k] < 0) throw new InputError(condition.value.place, 'must not be negative');
    } else if (condition?.type === 'powerLaw') {
      exponents[k] = condition.exponent;
      factors[k] =
        condition.referenceField ** (1 - exponents[k]) *
        ((condition.impedance ?? impedance) / impedance) ** exponents[k];
    }
  });
  return { factors, exponents };
}
