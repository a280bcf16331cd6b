/** Rigid motions, and the refusal of a part that its supports leave free to make one. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { groupBy, Partition, range } from '../../algebra/collections';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { enclosedVolume, piecesOf } from '../../boundary/pieces';
import { AXES, combination, cross, scale, sub, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { labelsOf, placeText, toSolver, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatPoint } from '../../project/format-number';
import { integralsOn } from './faces';
import { strainOf } from './hooke';
import type { Remote, SolidProblem } from './problem';

type Wired = Omit<SolidProblem, 'method' | 'remote'>;

/** Pieces that are bonded along faces, and so move as one. */
interface Part {
  regions: number[];
  facets: number[];
  isUnbounded: boolean;
}

/** The mean square of a lever arm that holds nothing. */
const NO_LEVER = 1e-13;

const turningAxes = (dimension: number): readonly Vec3[] => (dimension === 2 ? [AXES[2]] : AXES);
const meanOf = (points: readonly Vec3[]): Vec3 =>
  combination(points, Array<number>(points.length).fill(1 / points.length));

/** Orthonormal, by node and then axis. */
export function rigidMotions(nodes: readonly Vec3[], dimension: number): Float64Array[] {
  const center = meanOf(nodes);
  const fields = [
    ...AXES.slice(0, dimension).map((axis) => () => axis),
    ...turningAxes(dimension).map((axis) => (node: Vec3) => cross(axis, sub(node, center))),
  ];
  const motions: Float64Array[] = [];
  for (const field of fields) {
    const own = Float64Array.from(nodes.flatMap((node) => field(node).slice(0, dimension)));
    withoutMotions(own, motions);
    motions.push(scaled(own, 1 / Math.sqrt(inner(own, own))));
  }
  return motions;
}

/** In place. */
export function withoutMotions(vector: Float64Array, motions: readonly Float64Array[]): Float64Array {
  for (const motion of motions) addScaled(vector, -inner(vector, motion), motion);
  return vector;
}

export function refuseHinge(scene: Scene, labels: string, point: Vec3): never {
  throw new InputError(
    'bodies',
    `the solid of ${labels} is joined at ${placeText(scene, point)} only by a point${scene.dimension === 3 ? ' or an edge' : ''}, which can carry no force. Let the parts overlap there, or leave a gap.`,
  );
}

function partsOf({ regions, scene }: Wired, surfaces: Mesh): Part[] {
  const pieces = [...regions.keys()].flatMap((region) =>
    piecesOf(surfaces, region).map((panels) => ({ region, panels })),
  );
  const [bonds, owners] = [new Partition(pieces.length), new Map<number, number>()];
  pieces.forEach(({ panels }, piece) => {
    for (const { facet } of panels) {
      bonds.join([piece, owners.get(facet) ?? piece]);
      owners.set(facet, piece);
    }
  });
  const atVertex = new Map<number, number>();
  for (const [facet, piece] of owners)
    for (const corner of surfaces.facets[facet].corners) {
      const other = atVertex.get(corner) ?? piece;
      if (bonds.find(other) !== bonds.find(piece)) {
        const touching = new Set([piece, other].map((own) => regions.get(pieces[own].region)!));
        refuseHinge(scene, labelsOf([...touching]), surfaces.points[corner]);
      }
      atVertex.set(corner, piece);
    }
  return [...groupBy(pieces.keys(), (piece) => bonds.find(piece)).values()].map((members) => {
    const own = members.map((piece) => pieces[piece]);
    return {
      regions: [...new Set(own.map(({ region }) => region))],
      facets: own.flatMap(({ panels }) => panels.map(({ facet }) => facet)),
      isUnbounded: own.some(
        ({ region, panels }) => region === BACKGROUND && enclosedVolume(surfaces, panels) < 0,
      ),
    };
  });
}

/** By axis, the vertices that are held along it. */
function heldPoints({ faces }: Wired, surfaces: Mesh, { facets }: Part): Vec3[][] {
  const own = facets.map((facet) => surfaces.facets[facet]);
  return range(surfaces.dimension).map((axis) =>
    own
      .filter(({ tag }) => faces.held(surfaces.faces[tag])[axis])
      .flatMap(({ corners }) => corners.map((corner) => surfaces.points[corner])),
  );
}

/** The axes of the turns that move no held point along its held axis, once a translation has been added. */
function freeTurns(held: Vec3[][]): string[] {
  const axes = turningAxes(held.length);
  const gram = Matrix.zeros(axes.length, axes.length);
  held.forEach((points, along) => {
    const center = meanOf(points);
    for (const point of points) {
      const moves = axes.map((axis) => cross(axis, sub(point, center))[along]);
      for (const [i, first] of moves.entries())
        for (const [j, second] of moves.entries())
          gram.set(i, j, gram.get(i, j) + (first * second) / points.length);
    }
  });
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const free = [...realEigenvalues.keys()].filter((k) => realEigenvalues[k] < NO_LEVER);
  const named = [...axes.keys()].filter((k) => gram.get(k, k) < NO_LEVER);
  if (named.length === free.length) return named.map((k) => 'xyz'[AXES.indexOf(axes[k])]);
  return free.map((k) =>
    formatPoint(eigenvectorMatrix.getColumn(k).map((own) => Math.round(100 * own) / 100)),
  );
}

const joined = (words: string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words[0];

function checkHeld(problem: Wired, surfaces: Mesh, part: Part, isAlone: boolean): void {
  const held = heldPoints(problem, surfaces, part);
  const [slides, turns] = [
    held.flatMap((points, axis) => (points.length ? [] : 'xyz'[axis])),
    freeTurns(held),
  ];
  if (!slides.length && !turns.length) return;
  const motions = [
    slides.length ? `move along ${joined(slides)}` : [],
    turns.length ? `turn about ${joined(turns)}` : [],
  ].flat();
  const labels = labelsOf(part.regions.map((region) => problem.regions.get(region)!));
  const corner = surfaces.points[surfaces.facets[part.facets[0]].corners[0]];
  const subject = isAlone ? labels : `the part of ${labels} at ${placeText(problem.scene, corner)}`;
  throw new InputError(
    'physics.conditions',
    `${subject} ${isAlone && part.regions.length > 1 ? 'are' : 'is'} free to ${motions.join(', and to ')}. Hold it with a "fixed" condition.`,
  );
}

/** The centroid of those among these facets, if there are any. */
function middleOfSupports({ faces }: Wired, surfaces: Mesh, facets: Iterable<number>): Vec3 | undefined {
  const held = [...new Set(facets)]
    .map((facet) => surfaces.facets[facet])
    .filter(({ tag }) => faces.isHeld(surfaces.faces[tag]));
  const [integrals, constant] = [
    integralsOn(surfaces, held),
    { degree: 0, dofs: new Int32Array(held.length), size: 1 },
  ];
  const [x, y, z] = range(3).map((axis) => integrals.moments(constant, (point) => point[axis])[0]);
  return held.length ? scale([x, y, z], 1 / integrals.area(held.keys())) : undefined;
}

/**
 * Refuses a bounded part that can move, and gives the remote field of an unbounded one. That field vanishes in the
 * middle of the supports, so that it does not drag them, or else at the project's origin.
 */
export function anchored(problem: Wired, surfaces: Mesh): Remote | undefined {
  const parts = partsOf(problem, surfaces);
  for (const part of parts) if (!part.isUnbounded) checkHeld(problem, surfaces, part, parts.length === 1);
  const outer = parts.find(({ isUnbounded }) => isUnbounded);
  if (!outer) return undefined;
  const [held, stress] = [heldPoints(problem, surfaces, outer), problem.model.physics.remoteStress];
  const strain = strainOf(problem.regions.get(BACKGROUND)!.constant!, stress, surfaces.dimension);
  const middle =
    middleOfSupports(problem, surfaces, outer.facets) ??
    middleOfSupports(problem, surfaces, surfaces.facets.keys());
  return {
    stress,
    strain,
    origin: middle ?? ZERO,
    translation: middle ? ZERO : combination(strain, scale(toSolver(problem.scene.scaling, ZERO), -1)),
    isHeld: held.map((points) => points.length > 0),
  };
}
