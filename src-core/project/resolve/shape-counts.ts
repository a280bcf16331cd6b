/** How much shapes come to with their arrays written out, found without writing them out. */
import { sum } from '../../algebra/collections';
import { InputError } from '../errors';
import { formatCount } from '../format-number';
import { LIMITS } from '../limits';
import type { Shape } from '../model';

function total(shape: Shape, ofPrimitive: (primitive: Shape) => number): number {
  if (shape.type === 'array') return shape.count * total(shape.of, ofPrimitive);
  if ('of' in shape) return sum(shape.of.map((operand) => total(operand, ofPrimitive)));
  return 'profile' in shape ? total(shape.profile, ofPrimitive) : ofPrimitive(shape);
}

function pointsOf(primitive: Shape): number {
  if (primitive.type !== 'sketch') return 'points' in primitive ? primitive.points.length : 1;
  const segments = primitive.paths.flatMap((path) => path.segments);
  return sum(segments.map((segment) => (segment.type === 'spline' ? segment.through.length : 0) + 1));
}

export const pointCount = (shape: Shape): number => total(shape, pointsOf);

export function checkShapeCounts(shapes: readonly Shape[], place: string): void {
  if (sum(shapes.map((shape) => total(shape, () => 1))) > LIMITS.shapes)
    throw new InputError(place, `has more than the limit of ${LIMITS.shapes} shapes`);
  if (sum(shapes.map(pointCount)) > LIMITS.allPoints)
    throw new InputError(place, `has more than the limit of ${formatCount(LIMITS.allPoints)} points`);
}
