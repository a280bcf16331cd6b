/** From materials to the regions that are solved, in the solver's coordinates. */
import { compose, IDENTITY, mapVector, rotation, scaling } from '../../geometry/affine';
import { combination, cross, dot, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED } from '../../mesh/mesh';
import { placeText, toProject, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import type { Body, Model, SpatialTensor, SpatialValue } from '../../project/model';
import type { Medium } from '../../volume/medium';
import type { Region, Regions } from './problem';
import { constantOf } from './resolve';
import { interiorOf, type Situation } from './situation';

export type Filling = Omit<Region, 'method' | 'place' | 'label'>;

/** Round-off must not take a point on an axis across it, where a root or an angle would notice. */
export function valueAtPoint(
  { scaling: frame }: Scene,
  value: SpatialValue,
  point: Vec3,
  more?: readonly number[],
): number {
  if (value.constant !== undefined) return value.constant;
  const [x, y, z] = toProject(frame, point);
  const tidy = (coordinate: number): number => (Math.abs(coordinate) < 1e-14 * frame.size ? 0 : coordinate);
  return value.at(tidy(x), tidy(y), tidy(z), more);
}

/** Tensors turn and mirror with their body, but do not stretch. */
export function turnOf({ transform }: Body) {
  if (!transform) return IDENTITY;
  const [x, y, z] = transform.scale.map(Math.sign);
  return compose(transform.rotate ? rotation(transform.rotate) : IDENTITY, scaling([x, y, z]));
}

/** `noun` names it in a refusal. */
export function coefficientOf(
  body: Body,
  tensor: SpatialTensor,
  scene: Scene,
  noun: string,
): Pick<Medium, 'coefficient' | 'constant'> {
  const refuse = (cause: string, point: Vec3): never => {
    throw new InputError(
      `${body.place}.material`,
      `the ${noun} of ${quoted(body.name)} is not ${cause} at ${placeText(scene, point)}`,
    );
  };
  if ('place' in tensor) {
    const coefficient = (point: Vec3): number => {
      const value = valueAtPoint(scene, tensor, point);
      return value > 0 ? value : refuse('positive', point);
    };
    return { coefficient, constant: constantOf(tensor) };
  }
  const turn = turnOf(body);
  const coefficient = (point: Vec3): Vec3[] => {
    const entry = (i: number, j: number): number =>
      tensor[i]?.[j] ? valueAtPoint(scene, tensor[i][j], point) : Number(i === j);
    const [a, b, c] = [0, 1, 2].map((i): Vec3 => [entry(i, 0), entry(i, 1), entry(i, 2)]);
    if (Math.abs(a[1] - b[0]) + Math.abs(a[2] - c[0]) + Math.abs(b[2] - c[1]) > 1e-9 * Math.abs(a[0] + b[1]))
      refuse('symmetric', point);
    if (!(a[0] > 0 && cross(a, b)[2] > 0 && dot(cross(a, b), c) > 0)) refuse('positive definite', point);
    // R A Rᵀ, row by row.
    return [0, 1, 2].map((i) =>
      mapVector(
        turn,
        combination(
          [a, b, c],
          turn.axes.map((axis) => axis[i]),
        ),
      ),
    );
  };
  const fixed = tensor.flat().every(({ constant }) => constant !== undefined) ? coefficient(ZERO) : undefined;
  return { coefficient: fixed ? () => fixed : coefficient };
}

export function sourceOf(
  density: SpatialValue | undefined,
  factor: number,
  scene: Scene,
): Pick<Region, 'source' | 'uniformSource'> {
  if (!density) return {};
  return {
    source: (point) => factor * valueAtPoint(scene, density, point),
    uniformSource: density.constant && factor * density.constant,
  };
}

/** The pieces whose inside is solved. */
export function solvedPieces({ pieces }: Scene, { zones, hasExterior }: Situation) {
  if (!hasExterior && !zones.length)
    throw new InputError(
      'physics',
      'there is nothing to solve: the exterior is left out, and no body has a material',
    );
  return pieces.flatMap((piece) => {
    const { region, place, label, sheet } = piece;
    const zone = zones.find(({ body = ENCLOSED }) => body === region);
    if (!zone) return [];
    if (sheet)
      throw new InputError(
        `${place}.material`,
        `${label} is a sheet, or a surface that is not closed, and so has no inside for a material`,
      );
    return { piece, zone };
  });
}

/** The exterior gets no source here: only the Dirichlet-to-Neumann map can take it. */
export function regionsOf<Material>(
  model: Model<Material>,
  scene: Scene,
  situation: Situation,
  background: Filling,
  fillingOf: (body: Body<Material>, material: Material) => Filling,
): Regions {
  const regions = new Map<number, Region>();
  const { coefficient, constant } = background;
  if (situation.hasExterior)
    regions.set(BACKGROUND, {
      coefficient,
      constant,
      method: 'bem',
      place: 'physics.background',
      label: 'the background',
    });
  for (const { piece, zone } of solvedPieces(scene, situation)) {
    const { region, place, label } = piece;
    const body: Body<Material> | undefined = model.bodies[region];
    const filling =
      !body || body.material === 'background' ? background : fillingOf(body, body.material as Material);
    regions.set(region, { ...filling, method: interiorOf(zone, model.method, situation), place, label });
  }
  return regions;
}
