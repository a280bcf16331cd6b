/** A scalar problem on a rectangle, as one on the square. */
import { range } from '../../algebra/collections';
import { dot, scale, type Vec3 } from '../../geometry/vec3';
import { alongSide, type SideCondition, type SquareProblem } from '../../line/chebyshev/square/samples';
import type { Face, Mesh } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import { applyCoefficient } from '../../volume/medium';
import type { ScalarProblem } from '../scalar/problem';
import { slopeOfLaw } from '../scalar/surface-laws';
import { fromSquare, sideOfFacet, type Frame } from './frame';

/** The one face of each side. */
export function facesOfSides(frame: Frame, mesh: Mesh): Face[] {
  const tags = range(4).map(() => new Set<number>());
  mesh.facets.forEach(({ tag }, facet) => tags[sideOfFacet(frame, mesh, facet)].add(tag));
  if (mesh.bulges.size || tags.some(({ size }) => size !== 1))
    throw new InputError(
      'method.interior',
      '"chebyshev" needs a rectangle whose four sides are straight and whole',
    );
  return tags.map(([tag]) => mesh.faces[tag]);
}

function conditionOn(
  { wiring, regions }: ScalarProblem,
  frame: Frame,
  face: Face,
  side: number,
): SideCondition {
  const [{ value, supply, law }, along, end] = [wiring.dataOn!(face), alongSide(side), side % 2 ? 1 : -1];
  const normal = scale(frame.axes[1 - along], regions.has(face.back) ? end : -end);
  const pointAt = (place: number): Vec3 =>
    along ? fromSquare(frame, end, place) : fromSquare(frame, place, end);
  if (value) return { value: (place) => value(pointAt(place), normal) };
  const reach = frame.reaches[along];
  return {
    supply: (place, u) =>
      reach * ((supply?.(pointAt(place), normal) ?? 0) + (law?.at(pointAt(place), normal, u) ?? 0)),
    transfer: (place, u) => (law ? -reach * slopeOfLaw(law, wiring, pointAt(place), normal, u) : 0),
  };
}

export function onSquare(problem: ScalarProblem, frame: Frame, faces: readonly Face[]): SquareProblem {
  const [{ coefficient, reaction, source }] = problem.regions.values();
  const [[first, second], [a, b]] = [frame.axes, frame.reaches];
  const byArea = (f?: (point: Vec3) => number) =>
    f && ((s: number, t: number) => a * b * f(fromSquare(frame, s, t)));
  return {
    diffusion(s, t) {
      const own = coefficient(fromSquare(frame, s, t));
      if (typeof own === 'number') return [(own * b) / a, (own * a) / b, 0];
      const [one, other] = [applyCoefficient(own, first), applyCoefficient(own, second)];
      return [(dot(first, one) * b) / a, (dot(second, other) * a) / b, dot(first, other)];
    },
    reaction: byArea(reaction),
    source: byArea(source),
    typicalValue: problem.wiring.typicalValue,
    sides: faces.map((face, side) => conditionOn(problem, frame, face, side)),
  };
}

/** Of linear laws: whether some side supplies more as u grows, which may make the problem indefinite. */
export function isSupplyRising({ sides }: SquareProblem): boolean {
  return sides.some(
    (side) => 'transfer' in side && range(256).some((k) => side.transfer((k + 0.5) / 128 - 1, 0) < 0),
  );
}
