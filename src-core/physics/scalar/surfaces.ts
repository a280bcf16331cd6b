/** What a method asks of the model's surfaces, which only their mesh shows. */
import { range, sum } from '../../algebra/collections';
import { scatteredVector } from '../../algebra/spectrum';
import { circleOf } from '../../boundary/circle';
import type { Circle } from '../../boundary/outer-source';
import { sphereOf, type Sphere } from '../../boundary/sphere';
import type { Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED, ringLength, spaceDimension, type Face, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { leakAt } from '../../mesh/validity';
import { regionAt } from '../../meshing/classify';
import { InputError } from '../../project/errors';
import { formatError } from '../../project/format-number';
import { isOneOf } from '../../project/method';
import { isArtificial } from '../../spaces/own-boundary';
import { meanCoefficient } from '../../volume/medium';
import { isFixed, type ScalarProblem } from './problem';

const bordersExterior = ({ back, front }: Face): boolean => back === BACKGROUND || front === BACKGROUND;

/**
 * Johnson and Nédélec's coupling, and so the mortar, takes its stability from the energy inside. The three-field one
 * needs some, however little, since its fluxes do not see every trace. Returns warnings.
 */
export function checkStability({ method, regions, wiring }: ScalarProblem, surfaces: Mesh): string[] {
  if (!isOneOf(method.exterior, 'johnson-nedelec', 'mortar', 'three-field')) return [];
  return surfaces.facets.flatMap(({ corners, tag }) => {
    const face = surfaces.faces[tag];
    if (!bordersExterior(face) || face.back === face.front || isFixed(wiring, face)) return [];
    const inside = regions.get(face.back === BACKGROUND ? face.front : face.back);
    if (!inside)
      throw new InputError(
        'method.exterior',
        `"${method.exterior}" cannot solve around an insulating obstacle; use "symmetric", or put it within an artificial boundary`,
      );
    if (method.exterior === 'three-field') return [];
    const coefficient = inside.coefficient(new SimplexMap(surfaces, corners).at(centroid(corners.length)));
    return 4 * meanCoefficient(coefficient, surfaces.dimension) > regions.get(BACKGROUND)!.constant!
      ? []
      : [
          `The coefficient of ${inside.label} is under a quarter of the background's, where "${method.exterior}" may be unstable; "symmetric" is safe.`,
        ];
  });
}

/** A boundary with a mesh of its own is closed, and has only the background on both sides. */
export function checkOwnBoundary({ method }: ScalarProblem, surfaces: Mesh): void {
  if (method.exterior !== 'mortar' && !method.boundaryElements) return;
  const facets = surfaces.facets.filter(({ tag }) => isArtificial(surfaces.faces[tag]));
  if (!facets.length || leakAt({ ...surfaces, facets }, (region) => region === ENCLOSED))
    throw new InputError(
      'method.exterior',
      `"${method.exterior}" needs an artificial boundary that no body and no plane touches or cuts`,
    );
}

/** `find` tells the round shape that some faces lie on, and `name` what it is called. */
function roundAround<Round>(
  { regions }: ScalarProblem,
  { faces }: Mesh,
  find: (faces: Face[]) => Round | undefined,
  name: string,
): Round {
  const around = faces.filter(bordersExterior);
  const round =
    around.every(({ back, front }) => back !== front && regions.has(back) && regions.has(front)) &&
    find(around);
  if (round) return round;
  throw new InputError(
    'method.exterior',
    `"dtn" needs an artificial boundary that is a ${name}, with all bodies inside it`,
  );
}

export const circleAround = (problem: ScalarProblem, surfaces: Mesh): Circle =>
  roundAround(problem, surfaces, circleOf, 'circle');

export const sphereAround = (problem: ScalarProblem, surfaces: Mesh): Sphere =>
  roundAround(problem, surfaces, sphereOf, 'sphere');

const SAMPLES = 20_000;
const NEGLIGIBLE = 1e-6;

/** For a source of the background that the method leaves out beyond the bodies and the artificial boundary. */
export function lostSourceWarnings({ scene }: ScalarProblem, source: (point: Vec3) => number): string[] {
  const [{ dimension }, random] = [scene, scatteredVector(4 * SAMPLES)];
  const shares = range(SAMPLES).map((k) => {
    // Evenly in direction and in ln r, from a hundredth of the model's size to a hundred times.
    const [r, angle] = [100 ** (2 * random[4 * k]), 2 * Math.PI * random[4 * k + 1]];
    const z = dimension === 3 ? 2 * random[4 * k + 2] : 0;
    const point: Vec3 = [
      r * Math.sqrt(1 - z * z) * Math.cos(angle),
      r * Math.sqrt(1 - z * z) * Math.sin(angle),
      r * z,
    ];
    if (scene.revolved && point[0] < 0) return { amount: 0, lost: 0 };
    const region = regionAt({ pieces: scene.pieces }, point);
    const amount =
      region === BACKGROUND || region === ENCLOSED
        ? Math.abs(source(point)) * r ** dimension * ringLength(scene, point)
        : 0;
    return { amount, lost: region === BACKGROUND ? amount : 0 };
  });
  const lost = sum(shares.map((share) => share.lost)) / sum(shares.map(({ amount }) => amount));
  if (!(lost > NEGLIGIBLE)) return [];
  return [
    `About ${formatError(lost)} of the background's source lies beyond the artificial boundary. It is left out, and the error estimates do not show that. Enlarge the boundary${spaceDimension(scene) === 2 ? ', or make it a circle and use the exterior "dtn"' : ''}.`,
  ];
}
