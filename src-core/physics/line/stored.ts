import { FIELDS, LINE_FIELDS } from '../declarations';
import { heightOf, type LineFields } from './fields';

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

/** Of a field's scale. */
const ROUNDING = 1e-9;

/** Where diffusion and the flow cancel, a plot would blow their rounding up to its full height. */
function storedFlux({ flux }: LineFields): StoredCurve {
  const { curve, scale } = flux();
  const { breaks, pieces } = heightOf(curve) > ROUNDING * scale ? curve : curve.times(0);
  return { name: 'flux', unit: LINE_FIELDS.flux.unit, breaks, pieces, absent: [] };
}

/** What is not solved has no curves. */
export function storedLine(fields: LineFields, isSolved: boolean): StoredLine {
  const [{ layers, physics }, { joints, byName }] = [fields.model, fields];
  const bare = [...layers.keys()].filter((k) => !physics.media[layers[k].body].stressPerMoment);
  const curves = Object.entries(isSolved ? byName : {}).flatMap(([name, field]): StoredCurve | [] => {
    const absent = name === 'bendingStress' ? bare : [];
    if (absent.length === layers.length) return [];
    const { breaks, pieces } = field().curve;
    return { name, unit: FIELDS[name].unit, breaks, pieces, absent };
  });
  if (isSolved && physics.type === 'transport' && physics.halfOrder === 1) curves.push(storedFlux(fields));
  return { line: { joints, bodies: layers.map(({ body }) => body), curves } };
}
