/** A model as the cells take it: lengths in the solver's unit, times in transits of that, and H times the background's impedance. */
import { scale, type Vec3 } from '../../geometry/vec3';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import { isIsotropic, mediumOf, type Coefficient } from '../electromagnetics/media';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { backgroundOf } from '../pulses/plane-wave';
import { valueAtPoint } from '../scalar/regions';
import type { Situation } from '../scalar/situation';
import { FaceConditions } from '../waves/conditions';
import { isOpen } from './boundary';
import type { Materials } from './interior';
import type { Property } from './masses';

const NOT_HERE = 'is not available with the interior "dg"';

export function checkModel({ physics }: ElectromagneticModel, situation: Situation, scene: Scene): void {
  if (!situation.zones.length)
    throw new InputError(
      situation.pulses!.cause ?? 'method.interior',
      'acts in the meshed region, and there is none: give a body a material, or add an artificial boundary',
    );
  if (scene.ground) throw new InputError('physics.groundPlane', NOT_HERE);
  if (physics.dipoles.length)
    throw new InputError(
      physics.dipoles[0].place,
      `a dipole ${NOT_HERE}; give a "currentDensity" in its place`,
    );
  const other = physics.conditions.find(({ type }) => type !== 'perfectConductor');
  if (other)
    throw new InputError(
      other.place,
      `${quoted(other.type)} ${NOT_HERE}, whose surfaces can only be perfect conductors`,
    );
}

/** By face. All metal must lie among the cells. */
export function metalFaces(
  model: ElectromagneticModel,
  scene: Scene,
  regions: readonly number[],
  mesh: Mesh,
): boolean[] {
  const isSolved = (region: number): boolean => regions.includes(region);
  const conditions = new FaceConditions(model.bodies, model.physics.conditions, isSolved, () => false);
  const isMetal = mesh.faces.map(
    (face) =>
      SIDES.some((side) => isSolved(face[side])) &&
      (face.sheet !== undefined ||
        !SIDES.every((side) => isSolved(face[side])) ||
        conditions.on(face).length > 0),
  );
  const exposed = mesh.facets.find(({ tag }) => isMetal[tag] && isOpen(mesh.faces[tag]));
  if (!exposed) return isMetal;
  const { sheet, back, front } = mesh.faces[exposed.tag];
  const [body, point] = [
    model.bodies[sheet ?? Math.max(back, front)],
    new SimplexMap(mesh, exposed.corners).at(centroid(3)),
  ];
  throw new InputError(
    body?.place ?? 'artificialBoundary',
    `metal meets the open background at ${placeText(scene, point)}, but "dg" needs cells all round it; enclose it in an artificial boundary, or in a body of the material "background"`,
  );
}

export function materialsOf(
  model: ElectromagneticModel,
  scene: Scene,
  regions: readonly number[],
): Materials {
  const substances = model.bodies.map(({ material }, region) =>
    regions.includes(region) && typeof material === 'object' ? material : undefined,
  );
  // Conductivity goes into the imaginary part, so the real one is the same at any frequency.
  const media = substances.map(
    (substance, region) =>
      substance && mediumOf({ ...model, frequency: 1 }, scene, model.bodies[region], substance),
  );
  const relative =
    (key: 'permittivity' | 'permeability'): Property =>
    (region, point) => {
      const value: Coefficient | undefined = media[region]?.constant?.[key] ?? media[region]?.[key](point);
      if (!value) return 1;
      if (!isIsotropic(value))
        return value.map(([x, y, z]): Vec3 => scale([x[0], y[0], z[0]], 1 / model.physics[key]));
      if (value[0] > 0) return value[0] / model.physics[key];
      const { name, place } = model.bodies[region];
      throw new InputError(
        `${place}.material`,
        `the ${key} of ${quoted(name)} is not positive at ${placeText(scene, point)}`,
      );
    };
  const factor = backgroundOf(model, scene).impedance * scene.scaling.size * model.metresPerUnit;
  return {
    permittivity: relative('permittivity'),
    permeability: relative('permeability'),
    conductivity: substances.some((substance) => substance && substance.conductivity.constant !== 0)
      ? (region, point) =>
          substances[region] ? factor * valueAtPoint(scene, substances[region].conductivity, point) : 0
      : undefined,
  };
}
