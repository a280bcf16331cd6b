/** Each species as a scalar problem, with what that leaves out. */
import { largest, sum } from '../../algebra/collections';
import { dot, norm, scale, unit } from '../../geometry/vec3';
import { BACKGROUND, SIDES, type Face, type Mesh, type Side } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { OutputContext } from '../scalar/outputs/context';
import { isFixed, type ScalarProblem } from '../scalar/problem';
import { scalarPhysics, type ScalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { modelOfSpecies, speciesOf } from '../species/alone';
import type { Species, TransportModel } from '../transport/model';
import { statementOf } from '../transport/transport';
import { carriersOf, type Carrier, type Fluid } from './carried';

export interface Stated {
  species: Species;
  /** Of the species alone. */
  model: TransportModel;
  /** Its steady diffusion, with finite elements in all bounded regions. */
  diffusing: ScalarPhysics;
  carriers: ReadonlyMap<number, Carrier>;
  warningsOn(context: OutputContext): string[];
}

/** Of the highest speed: less across a surface is taken for the error of its shape. */
const GRAZING = 1e-2;

/** Whether what flows out of a region through a face is gone. Between two materials it goes on. */
export const isOpen = (carriers: Stated['carriers'], face: Face, side: Side): boolean =>
  !carriers.has(face[side === 'back' ? 'front' : 'back']);

/** The middles of the facets around the bodies that have a material. */
function rimOf(surfaces: Mesh, carriers: Stated['carriers']) {
  const middle = centroid(surfaces.dimension);
  return surfaces.facets.flatMap(({ corners, tag }) => {
    const [face, map] = [surfaces.faces[tag], new SimplexMap(surfaces, corners)];
    return SIDES.filter((side) => carriers.has(face[side]) && !face.onAxis).map((side) => ({
      face,
      side,
      point: map.at(middle),
      normal: unit(map.normal(middle)),
      carrier: carriers.get(face[side])!,
    }));
  });
}

/** Where the flow clearly leaves the materials, or enters them. */
function openings(surfaces: Mesh, carriers: Stated['carriers']) {
  const ofSolved = rimOf(surfaces, carriers).flatMap(({ face, side, point, normal, carrier }) => {
    const leaves = carrier.solved?.fluid.leaves(face, scale(normal, side === 'back' ? 1 : -1));
    return leaves === undefined ? [] : { face, region: face[side], point, leaves };
  });
  return [...ofSolved, ...openingsByFormulas(surfaces, carriers)];
}

function openingsByFormulas(surfaces: Mesh, carriers: Stated['carriers']) {
  const places = rimOf(surfaces, carriers).flatMap((place) =>
    place.carrier.velocity ? { ...place, velocity: place.carrier.velocity(place.point) } : [],
  );
  const fastest = largest(places.map(({ velocity }) => norm(velocity)));
  return places.flatMap(({ face, side, point, normal, velocity }) => {
    const outward = (side === 'back' ? 1 : -1) * dot(velocity, normal);
    return isOpen(carriers, face, side) && Math.abs(outward) > GRAZING * fastest
      ? { face, region: face[side], point, leaves: outward > 0 }
      : [];
  });
}

/** With surroundings, a fluid comes in at their temperature. Without, nothing tells at which. */
export function checkInlets(
  { carriers }: Stated,
  { wiring, regions, scene }: ScalarProblem,
  surfaces: Mesh,
): void {
  const inlet = openings(surfaces, carriers).find(
    ({ face, leaves }) =>
      !leaves && !isFixed(wiring, face) && !SIDES.every((side) => regions.has(face[side])),
  );
  if (inlet)
    throw new InputError(
      'physics.conditions',
      `the flow enters ${regions.get(inlet.region)!.label} at ${placeText(scene, inlet.point)}, where no condition gives its temperature`,
    );
}

export function statedSpecies(
  whole: TransportModel,
  situation: Situation,
  scene: Scene,
  fluid?: Fluid,
): Stated[] {
  const { exterior, order, boundaryOrder } = whole.method;
  const zones = situation.zones.map((zone) => ({ ...zone, interior: undefined }));
  return speciesOf(whole).map((species, index) => {
    const model = modelOfSpecies(whole, index);
    const [carriers, { inTime, isLogarithmic }] = [carriersOf(model, species, scene, fluid), model.physics];
    const statement = statementOf(
      { ...model, method: { interior: 'fem', exterior, order, boundaryOrder } },
      { ...situation, zones },
      scene,
      {
        anchored: (surfaces) =>
          new Set([
            ...(inTime || species.rate?.uses.size
              ? carriers.keys()
              : openings(surfaces, carriers).flatMap(({ region, leaves }) => (leaves ? region : []))),
            ...(isLogarithmic ? [BACKGROUND] : []),
          ]),
        typicalValue(surfaces) {
          if (!inTime) return undefined;
          const values = rimOf(surfaces, carriers).map(({ carrier, point }) => carrier.initial?.(point) ?? 0);
          return values.every((value) => value === values[0]) ? values[0] : sum(values) / values.length;
        },
      },
    );
    return {
      species,
      model,
      diffusing: scalarPhysics(statement),
      carriers,
      warningsOn: statement.warningsOn!,
    };
  });
}
