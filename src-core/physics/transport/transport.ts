/** Steady transport without convection: −div(A∇u) + cu = f in the bodies, and −Δu = f in the background. */
import { sum } from '../../algebra/collections';
import { ZERO, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { Body, SpatialValue } from '../../project/model';
import type { Law } from '../../volume/medium';
import { metres, type Wiring } from '../scalar/problem';
import { coefficientOf, regionsOf, sourceOf, valueAtPoint, type Filling } from '../scalar/regions';
import { scalarPhysics, type ScalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { valueOn } from '../scalar/surface-data';
import type { Substance, TransportModel } from './model';
import { evaluate } from './outputs';
import { wire } from './wiring';

/** Of the central differences that give a law's derivatives. */
const RELATIVE_STEP = 1e-5;

/** `length` is the solver's unit, in metres. The flux must grow with the gradient, or the solution need not be unique. */
function lawOf(body: Body, diffusion: SpatialValue, scene: Scene, length: number): Law {
  const [usesValue, usesSlope] = [diffusion.uses.has('u'), diffusion.uses.has('gradient')];
  return {
    usesValue,
    at(point, value, slope) {
      const k = (u: number, g: number): number => valueAtPoint(scene, diffusion, point, [u, g / length]);
      const [du, dg] = [RELATIVE_STEP * (Math.abs(value) + 1e-4), RELATIVE_STEP * slope];
      const [coefficient, byValue, bySlope] = [
        k(value, slope),
        usesValue && slope ? (k(value + du, slope) - k(value - du, slope)) / (2 * du) : 0,
        usesSlope && slope ? (k(value, slope + dg) - k(value, slope - dg)) / (2 * dg) : 0,
      ];
      if (coefficient > 0 && coefficient + bySlope * slope > 0) return { coefficient, byValue, bySlope };
      const cause = coefficient > 0 ? 'lets the flux fall as the gradient grows' : 'is not positive';
      throw new InputError(
        diffusion.place,
        `the diffusion of ${quoted(body.name)} ${cause} at ${placeText(scene, point)}, with u = ${formatShort(value)} and gradient = ${formatShort(slope / length)}`,
      );
    },
  };
}

/** The mean of the given values, at which Newton's method first takes a law. */
function meanValue(surfaces: Mesh, wiring: Wiring): number {
  const values = surfaces.facets.flatMap(({ corners, tag }) => {
    const { value } = wiring.dataOn!(surfaces.faces[tag]);
    return value ? [valueOn(new SimplexMap(surfaces, corners), value, centroid(corners.length))] : [];
  });
  return sum(values) / (values.length || 1);
}

export function transport(model: TransportModel, situation: Situation, scene: Scene): ScalarPhysics {
  const [length, { background, conditions }] = [metres({ model, scene }), model.physics];
  let typicalValue = 0;
  const fillingOf = (body: Body, { diffusion, reaction, source }: Substance): Filling => {
    const law =
      'uses' in diffusion && diffusion.uses.size ? lawOf(body, diffusion, scene, length) : undefined;
    const decay = (point: Vec3): number => {
      const value = valueAtPoint(scene, reaction!, point);
      if (value < 0)
        throw new InputError(
          reaction!.place,
          `must not be negative, but is ${formatShort(value)} at ${placeText(scene, point)}`,
        );
      return length ** 2 * value;
    };
    return {
      ...(law
        ? { law, coefficient: (point) => law.at(point, typicalValue, 0).coefficient }
        : coefficientOf(body, diffusion, scene, 'diffusion')),
      ...sourceOf(source, length ** 2, scene),
      reaction: reaction && decay,
    };
  };
  const around = { constant: 1, coefficient: () => 1, ...sourceOf(background.source, length ** 2, scene) };
  const regions = regionsOf(model, scene, situation, around, fillingOf);
  return scalarPhysics({
    problem: {
      physics: 'transport',
      model,
      scene,
      regions,
      applied: { offset: 0, gradient: ZERO },
      refuseImbalance(flux) {
        throw new InputError(
          'physics.conditions',
          `in the plane u stays bounded only if all sources and fluxes sum to zero, but they sum to ${formatShort(flux, 3)}. Balance them, or give a value or a reaction somewhere.`,
        );
      },
    },
    situation,
    selections: [...conditions, ...model.outputs].flatMap((item) => ('on' in item ? (item.on ?? []) : [])),
    wire(surfaces) {
      const wiring = wire(model, scene, regions, surfaces);
      if (situation.zones.some(({ law }) => law === 'value')) typicalValue = meanValue(surfaces, wiring);
      return wiring;
    },
    outerSource: situation.hasOuterSource
      ? { place: background.source!.place, at: around.source! }
      : undefined,
    evaluate: (context) => model.outputs.map((output) => evaluate(context, output)),
    hardest: model.outputs.some(({ type }) => type === 'probe' || type === 'maximum') ? 'point' : 'energy',
    needsUnits: false,
    surfaceFactor: 1,
  });
}
