import { add, ZERO, type Vec3 } from '../../../src-core/geometry/vec3';
import { InputError } from '../../../src-core/project/errors';
import type { Evaluator, Formula } from '../../../src-core/project/expressions/evaluator';
import { AXIS_NAMES } from '../../../src-core/project/model';
import { formulaOf } from '../../../src-core/project/resolve/formula-text';
import { shiftedPoint, tidyPoint } from '../../document/operations/formulas';

/** A point that was clicked or typed. */
export interface SketchPoint {
  at: Vec3;
  /** As the project will hold it. */
  formulas: Formula[];
  /** From the point before, if it was typed that way. */
  offset?: Formula[];
}

export const clickedPoint = (at: Vec3): SketchPoint => ({ at, formulas: tidyPoint(at, 2) });

/** At the commas, or semicolons, that no bracket holds. */
export function splitCoordinates(text: string): Formula[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth === 0 && ',;'.includes(character)) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => formulaOf(part.trim()));
}

function polar(length: Formula, degrees: Formula): Formula[] {
  return (['cos', 'sin'] as const).map((name, k) =>
    typeof length === 'number' && typeof degrees === 'number'
      ? tidyPoint(
          [length * Math.cos((degrees * Math.PI) / 180), length * Math.sin((degrees * Math.PI) / 180)],
          2,
        )[k]
      : `(${length}) * ${name}((${degrees}) * pi / 180)`,
  );
}

/** "x, y"; from the point before, "@dx, dy" or "@length < degrees"; and where one is asked for, a radius. */
export function typedPoint(
  given: string,
  before: SketchPoint | undefined,
  takesRadius: boolean,
  values: Evaluator,
): SketchPoint {
  const isRelative = given.trim().startsWith('@');
  const parts = splitCoordinates(given.trim().replace(/^@/, ''));
  const [, length, degrees] =
    (isRelative && parts.length === 1 && /^(.+)<(.+)$/.exec(String(parts[0]))) || [];
  const isRadius = takesRadius && parts.length === 1 && !length;
  const formulas = length
    ? polar(formulaOf(length.trim()), formulaOf(degrees.trim()))
    : isRadius
      ? [parts[0], 0]
      : parts;
  const [x, y] = AXIS_NAMES[values.space];
  if (formulas.length !== 2 || formulas.includes(''))
    throw new InputError(
      '',
      `Type "${x}, ${y}", or from the last point "@d${x}, d${y}" or "@length < degrees".`,
    );
  if (isRadius) values.positive(parts[0], '', 'length');
  const point = values.vector(formulas, '', 'length', 2);
  if (!isRelative && !isRadius) return { at: point, formulas };
  return {
    at: add(before?.at ?? ZERO, point),
    formulas: shiftedPoint(before?.formulas ?? [0, 0], formulas),
    offset: formulas,
  };
}
