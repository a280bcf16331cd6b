/** What each region is, and how it is solved. Lengths are the solver's, and permittivities stay relative. */
import { compose, IDENTITY, mapVector, rotation, scaling } from '../../geometry/affine';
import { add, combination, cross, dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED } from '../../mesh/mesh';
import { placeText, toProject, type Scene } from '../../meshing/scene';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import type { Body, SpatialValue } from '../../project/model';
import type { Medium } from '../../volume/diffusion';
import type { Dielectric, ElectrostaticModel } from './model';

export interface Region extends Medium {
  method: 'fem' | 'bem';
  /** Where it is one number throughout. */
  permittivity?: number;
  place: string;
  label: string;
}

/** The solved regions; obstacles, conductors and what lies beyond a bounded model are absent. */
export type Regions = ReadonlyMap<number, Region>;

/** Tensors turn and mirror with their body, but do not stretch. */
function turnOf({ transform }: Body) {
  if (!transform) return IDENTITY;
  const [x, y, z] = transform.scale.map(Math.sign);
  return compose(transform.rotate ? rotation(transform.rotate) : IDENTITY, scaling([x, y, z]));
}

function mediumOf(
  body: Body,
  { permittivity, chargeDensity }: Dielectric,
  model: ElectrostaticModel,
  scene: Scene,
): Medium {
  const at = (value: SpatialValue, point: Vec3): number =>
    value.constant ?? value.at(...toProject(scene.scaling, point));
  const refuse = (cause: string, point: Vec3): never => {
    throw new InputError(
      `${body.place}.material`,
      `the permittivity of ${quoted(body.name)} is not ${cause} at ${placeText(scene, point)}`,
    );
  };
  const sourceFactor = (scene.scaling.size * model.metresPerUnit) ** 2 / VACUUM_PERMITTIVITY;
  const source = chargeDensity && ((point: Vec3) => sourceFactor * at(chargeDensity, point));
  if ('place' in permittivity) {
    const coefficient = (point: Vec3): number => {
      const value = at(permittivity, point);
      return value > 0 ? value : refuse('positive', point);
    };
    return { coefficient, source };
  }
  const turn = turnOf(body);
  const coefficient = (point: Vec3): Vec3[] => {
    const entry = (i: number, j: number): number =>
      permittivity[i]?.[j] ? at(permittivity[i][j], point) : Number(i === j);
    const [a, b, c] = [0, 1, 2].map((i): Vec3 => [entry(i, 0), entry(i, 1), entry(i, 2)]);
    if (Math.abs(a[1] - b[0]) + Math.abs(a[2] - c[0]) + Math.abs(b[2] - c[1]) > 1e-9 * Math.abs(a[0] + b[1]))
      refuse('symmetric', point);
    if (!(a[0] > 0 && cross(a, b)[2] > 0 && dot(cross(a, b), c) > 0)) refuse('positive definite', point);
    // R ε Rᵀ, row by row.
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
  const isConstant = permittivity.flat().every(({ constant }) => constant !== undefined);
  const constant = isConstant ? coefficient(ZERO) : undefined;
  return { coefficient: constant ? () => constant : coefficient, source };
}

export function regionsOf(model: ElectrostaticModel, scene: Scene): Regions {
  const { physics, method } = model;
  const regions = new Map<number, Region>();
  const plain = (permittivity: number) => ({ permittivity, coefficient: () => permittivity });
  const background = plain(physics.background.permittivity);
  if (physics.exterior)
    regions.set(BACKGROUND, {
      ...background,
      method: 'bem',
      place: 'physics.background',
      label: 'the background',
    });
  for (const { region, place, label, sheet } of scene.pieces) {
    if (region === ENCLOSED) {
      regions.set(region, { ...background, method: method.interior ?? 'fem', place, label });
      continue;
    }
    const body = model.bodies[region];
    const isConductor = physics.conductors.some(({ on }) =>
      on.some((selection) => selection.body === body.name && selection.face === undefined),
    );
    if (isConductor || body.material === undefined) continue;
    if (sheet)
      throw new InputError(
        `${place}.material`,
        `${label} is a sheet, or a surface that is not closed, and so has no inside for a material`,
      );
    if (body.material === 'background') {
      regions.set(region, { ...background, method: method.interior ?? 'bem', place, label });
      continue;
    }
    const permittivity =
      'place' in body.material.permittivity ? body.material.permittivity.constant : undefined;
    const needsCells = permittivity === undefined || body.material.chargeDensity !== undefined;
    if (needsCells && method.interior === 'bem') {
      throw new InputError(
        'method.interior',
        `"bem" needs constant, isotropic materials without volume charge, which ${label} is not`,
      );
    }
    regions.set(region, {
      ...mediumOf(body, body.material, model, scene),
      permittivity,
      method: needsCells ? 'fem' : (method.interior ?? 'bem'),
      place,
      label,
    });
  }
  if (!regions.size)
    throw new InputError(
      'physics.exterior',
      'is false, and no body has a material: there is nothing to solve',
    );
  return regions;
}

/** u_inc = offset + gradient · x, in volts and the solver's coordinates. */
export interface AppliedPotential {
  offset: number;
  gradient: Vec3;
}

/** The applied potential vanishes at the project's origin, or on the ground plane or an odd plane. */
export function appliedPotential(
  model: ElectrostaticModel,
  { scaling: { center, size } }: Scene,
): AppliedPotential {
  const slope = scale(model.physics.background.field, -model.metresPerUnit);
  const zero = model.groundPlane ?? model.symmetryPlanes.find(({ sign }) => sign < 0);
  return {
    offset: dot(slope, add(center, scale(zero?.point ?? ZERO, -1))),
    gradient: scale(slope, size),
  };
}
