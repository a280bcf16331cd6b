/** The fields of a solved line, at points and as curves. Lengths are the project's. */
import { largest, range, sum } from '../../algebra/collections';
import { packPoints, type Vec3 } from '../../geometry/vec3';
import { mergedBreaks, pieceAt, Piecewise, type Side } from '../../line/chebyshev/piecewise';
import type { StoredLine } from '../../physics/line/stored';
import type { FieldGrid, GridField } from '../../project/field-grid';
import type { LineCurves } from './types';

/** Steps along the whole line; more for each degree of a piece; and the most, unless there are more pieces. */
const STEPS = { even: 600, perDegree: 4, most: 40_000 };
/** Of a field's largest magnitude. What jumps by less is continuous. */
const JUMP = 1e-9;

interface Place {
  x: number;
  side: Side;
}

export class LineSampler {
  private readonly line: StoredLine['line'];
  private readonly functions: Piecewise[];

  constructor({ line }: StoredLine) {
    [this.line, this.functions] = [
      line,
      line.curves.map(({ breaks, pieces }) => new Piecewise(breaks, pieces)),
    ];
  }

  /** By their x alone. NaN beyond the ends. */
  at(points: readonly Vec3[]): GridField[] {
    return this.fieldsAt(points.map(([x]) => ({ x, side: 'right' })));
  }

  curves(): LineCurves {
    const places = this.places();
    return {
      x: Float64Array.from(places, ({ x }) => x),
      body: Int32Array.from(places, (place) => this.line.bodies[this.layerOf(place)]),
      fields: this.fieldsAt(places),
    };
  }

  /** The line, cell by cell. */
  axes(): FieldGrid {
    const { x, body, fields } = this.curves();
    const ends = range(x.length).filter((k) => x[k] > x[k - 1]);
    return {
      points: packPoints(Array.from(x, (own): Vec3 => [own, 0, 0])),
      pointsPerCell: 2,
      cells: Int32Array.from(ends.flatMap((k) => [k - 1, k])),
      cellBody: Int32Array.from(ends, (k) => body[k]),
      fields,
    };
  }

  private layerOf({ x, side }: Place): number {
    return pieceAt(this.line.joints, x, side);
  }

  private places(): Place[] {
    const [{ joints }, { functions }] = [this.line, this];
    const extrema = functions.map((curve) => curve.extrema());
    const heights = extrema.map(({ min, max }) => Math.max(max.value, -min.value));
    const peaks = extrema.flatMap(({ min, max }) => [min.x, max.x]);
    const breaks = mergedBreaks(joints, peaks, ...functions.map((curve) => curve.breaks));
    const length = joints.at(-1)! - joints[0];
    const counts = breaks.slice(1).map((to, k) => {
      const shares = functions.map((curve) => {
        const piece = curve.pieceAt(breaks[k]);
        return (curve.pieces[piece].length - 2) / (curve.breaks[piece + 1] - curve.breaks[piece]);
      });
      return (to - breaks[k]) * Math.max(STEPS.even / length, STEPS.perDegree * largest(shares));
    });
    const kept = Math.min(1, STEPS.most / sum(counts));
    const jumps = (x: number): boolean =>
      joints.includes(x) ||
      functions.some((curve, k) => Math.abs(curve.at(x) - curve.at(x, 'left')) > JUMP * heights[k]);
    return counts.flatMap((wanted, k): Place[] => {
      const [from, to, count] = [breaks[k], breaks[k + 1], Math.ceil(kept * wanted)];
      const within = range(count - 1).map((step) => from + ((to - from) * (step + 1)) / count);
      return [
        ...(jumps(from) ? [{ x: from, side: 'right' } as const] : []),
        ...[...within, to].map((x) => ({ x, side: 'left' }) as const),
      ];
    });
  }

  private fieldsAt(places: readonly Place[]): GridField[] {
    const { joints, curves } = this.line;
    return curves.map(({ name, unit, absent }, k) => ({
      name,
      unit,
      components: 1,
      values: Float64Array.from(places, (place) =>
        place.x >= joints[0] && place.x <= joints.at(-1)! && !absent.includes(this.layerOf(place))
          ? this.functions[k].at(place.x, place.side)
          : NaN,
      ),
    }));
  }
}
