import { FIELDS } from '../declarations';
import type { LineFields } from './fields';

interface StoredCurve {
  name: string;
  unit: string;
  /** Those of a `Piecewise`, over the project's x. */
  breaks: readonly number[];
  pieces: readonly Float64Array[];
  /** The layers that do not have it. */
  absent: number[];
}

/** A solved line as plain data. */
export interface StoredLine {
  line: { joints: number[]; bodies: number[]; curves: StoredCurve[] };
  series?: undefined;
}

/** What is not solved has no curves. */
export function storedLine(
  { model: { layers, physics }, joints, byName }: LineFields,
  isSolved: boolean,
): StoredLine {
  const bare = [...layers.keys()].filter((k) => !physics.media[layers[k].body].stressPerMoment);
  const curves = Object.entries(isSolved ? byName : {}).flatMap(([name, field]): StoredCurve | [] => {
    const absent = name === 'bendingStress' ? bare : [];
    if (absent.length === layers.length) return [];
    const { breaks, pieces } = field().curve;
    return { name, unit: FIELDS[name].unit, breaks, pieces, absent };
  });
  return { line: { joints, bodies: layers.map(({ body }) => body), curves } };
}
