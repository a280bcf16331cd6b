/**
 * An elastic model in the solver's coordinates. Displacements are divided by the model's size as lengths are, so that
 * strains and stresses keep their values.
 */
import type { MacroSettings } from '../../coupling/macro/elements';
import type { Vec3 } from '../../geometry/vec3';
import { BACKGROUND } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { Interior } from '../../project/method';
import type { SpatialValue } from '../../project/model';
import type { Method } from '../physics';
import { solvedPieces, valueAtPoint } from '../scalar/regions';
import { interiorOf, type Situation } from '../scalar/situation';
import type { Faces } from './faces';
import { solidOf, type Gradient, type Solid } from './hooke';
import type { Elastic, ElasticModel, Stress } from './model';
import { isGraded } from './resolve';

export interface SolidRegion {
  method: Interior;
  label: string;
  place: string;
  /** Set unless the material is graded. */
  constant?: Solid;
  solidAt(point: Vec3): Solid;
  force?(point: Vec3): Vec3;
}

/** Far away, the displacement is strain · (x − origin), plus a constant in the plane. */
export interface Remote {
  stress: Stress;
  strain: Gradient;
  origin: Vec3;
  /** Is added to all that is read. It stays out of the solve, where a large one would cost digits. */
  translation: Vec3;
  /** By axis, whether a support holds the unbounded solid. In the plane, that frees the constant. */
  isHeld: readonly boolean[];
}

export interface SolidProblem {
  model: ElasticModel;
  scene: Scene;
  regions: ReadonlyMap<number, SolidRegion>;
  method: Method;
  faces: Faces;
  /** Only of an unbounded solid. */
  remote?: Remote;
  /** Once the starting mesh has settled it, if there are macro-elements. */
  macro?: MacroSettings;
}

/** In one unit of the solver's coordinates. */
export const metresOf = (model: ElasticModel, scene: Scene): number =>
  scene.scaling.size * model.metresPerUnit;

export function vectorAt(
  scene: Scene,
  components: readonly SpatialValue[],
  point: Vec3,
  factor: number,
  more?: readonly number[],
): Vec3 {
  const [x, y, z = 0] = components.map((own) => factor * valueAtPoint(scene, own, point, more));
  return [x, y, z];
}

export function solidRegions(
  model: ElasticModel,
  scene: Scene,
  situation: Situation,
): SolidProblem['regions'] {
  const { background, plane } = model.physics;
  const sheet = scene.pieces.find((piece) => piece.sheet);
  if (sheet)
    throw new InputError(
      sheet.place,
      `${sheet.label} is a sheet, or a surface that is not closed; elasticity takes only bodies with an inside. Draw a crack as a narrow notch.`,
    );
  const filledWith = (material: Elastic): Pick<SolidRegion, 'constant' | 'solidAt' | 'force'> => {
    const { youngsModulus, poissonRatio, forceDensity } = material;
    const constant = isGraded(material)
      ? undefined
      : solidOf(youngsModulus.constant!, poissonRatio.constant!, plane);
    return {
      constant,
      solidAt: (point) =>
        constant ??
        solidOf(valueAtPoint(scene, youngsModulus, point), valueAtPoint(scene, poissonRatio, point), plane),
      force: forceDensity && ((point) => vectorAt(scene, forceDensity, point, metresOf(model, scene))),
    };
  };
  const regions = new Map<number, SolidRegion>();
  if (situation.hasExterior)
    regions.set(BACKGROUND, {
      ...filledWith(background!),
      method: 'bem',
      place: 'physics.background',
      label: 'the background',
    });
  for (const { piece, zone } of solvedPieces(scene, situation)) {
    const { material = 'background' } = model.bodies[piece.region] ?? {};
    regions.set(piece.region, {
      ...filledWith(material === 'background' ? background! : material),
      method: interiorOf(zone, model.method, situation),
      place: piece.place,
      label: piece.label,
    });
  }
  return regions;
}
