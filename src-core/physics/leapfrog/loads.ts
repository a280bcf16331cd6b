/** Given fields, tested with the functions of the cells and of the boundary. */
import { range } from '../../algebra/collections';
import { inner, scaled } from '../../algebra/vectors';
import { currentOf } from '../../boundary/currents';
import { dot, type Vec3 } from '../../geometry/vec3';
import { simplexRule } from '../../spaces/quadrature';
import type { OpenBoundary } from './boundary';
import type { CellSpace } from './cells';
import { times, type Mass, type Property } from './masses';

/** Of a field F that comes from outside: ½ ∫ (ν × F) · w, and ½ ∫ F · b. */
export interface Trace {
  onCells: Float64Array;
  onCurrents: Float64Array;
}

export class BoundaryLoads {
  readonly points: Vec3[] = [];
  /** By point, function u of the face and axis: n × u, times half the point's weight. */
  private readonly currents: Float64Array;

  constructor(private readonly boundary: OpenBoundary) {
    const { element } = boundary.space;
    const rule = simplexRule(3).map((point) => ({ ...point, values: element.valuesAt(point.at) }));
    this.currents = Float64Array.from(
      boundary.panels.flatMap(({ map }) =>
        rule.flatMap(({ at, weight, values }) => {
          this.points.push(map.at(at));
          const tangents = map.tangents(at);
          return values.flatMap((value) => currentOf(value, tangents).map((part) => (part * weight) / 2));
        }),
      ),
    );
  }

  /** From its values at the points. */
  traceOf(field: Float64Array): Trace {
    const { boundary, currents, points } = this;
    const { space, panels } = boundary;
    const [{ onFace }, perPanel] = [space.element, points.length / panels.length];
    const trace = { onCells: new Float64Array(space.size), onCurrents: new Float64Array(boundary.size) };
    let entry = 0;
    panels.forEach(({ face, outward, currents: own }, panel) => {
      const moments = new Float64Array(onFace);
      for (let at = 3 * perPanel * panel; at < 3 * perPanel * (panel + 1); at += 3)
        for (let i = 0; i < onFace; i++)
          for (let axis = 0; axis < 3; axis++) moments[i] += currents[entry++] * field[at + axis];
      moments.forEach((moment, i) => (trace.onCells[space.unknownOn(face, i)] -= outward * moment));
      own.forEach(({ dof, sign }, i) => (trace.onCurrents[dof] += sign * moments[i]));
    });
    return trace;
  }
}

/** Between the points at which a source is checked in each step. A prime, so that they wander through the rule. */
const STRIDE = 17;
const SAME_SHAPE = 1e-9;

export class CellLoads {
  private readonly rule;
  /** By cell, and then by the points of its rule. */
  readonly points: Vec3[];

  constructor(private readonly space: CellSpace) {
    const { element, maps } = space;
    this.rule = simplexRule(4, element.order + 1).map((point) => ({
      ...point,
      values: element.valuesAt(point.at),
    }));
    this.points = maps.flatMap((map) => this.rule.map(({ at }) => map.at(at)));
  }

  /** ∫ property F · w, and ∫ property F · F, from the values of F at the points. */
  momentsOf(field: readonly Vec3[], property: Property = () => 1): { moments: Float64Array; square: number } {
    const [{ rule, points }, { maps, mesh, size, element }] = [this, this.space];
    const moments = new Float64Array(size);
    let square = 0;
    maps.forEach((map, cell) => {
      const straight = map.curved ? undefined : map.differential(rule[0].at);
      rule.forEach(({ at, weight, values }, k) => {
        const value = field[cell * rule.length + k];
        if (!value[0] && !value[1] && !value[2]) return;
        const { gradients, jacobian } = straight ?? map.differential(at);
        const flux = times(property(mesh.cells[cell].tag, points[cell * rule.length + k]), value);
        const [parts, measure] = [times(gradients, flux), weight * Math.abs(jacobian)];
        for (let i = 0; i < values.length; i++)
          moments[cell * element.count + i] += measure * dot(parts, values[i]);
        square += measure * dot(flux, value);
      });
    });
    return { moments, square };
  }

  /** The closest field in energy, and the share of the given one's norm that it misses. */
  projected(field: readonly Vec3[], property: Property, mass: Mass): { field: Float64Array; missed: number } {
    const { moments, square } = this.momentsOf(field, property);
    const found = mass.divide(moments.slice());
    return { field: found, missed: square && Math.sqrt(Math.max(0, 1 - inner(found, moments) / square)) };
  }

  /**
   * The moments of a source in time, which is given by the index of a point. Most keep their shape. While a changing
   * sample of the points confirms that, the last moments are only scaled.
   */
  inTime(sourceAt: (point: number, time: number) => Vec3): (time: number) => Float64Array {
    const { length } = this.points;
    let known: { shape: Vec3[]; moments: Float64Array; peak: number; axis: number } | undefined;
    let calls = 0;
    const factorAt = (time: number): number | undefined => {
      if (!known) return undefined;
      const { shape, peak, axis } = known;
      const value = sourceAt(peak, time)[axis];
      const factor = value && value / shape[peak][axis];
      for (let point = calls++ % STRIDE; point < length; point += STRIDE)
        if (
          !sourceAt(point, time).every(
            (part, k) => Math.abs(part - factor * shape[point][k]) <= SAME_SHAPE * Math.abs(value),
          )
        )
          return undefined;
      return Number.isFinite(factor) ? factor : undefined;
    };
    return (time) => {
      const factor = factorAt(time);
      if (factor !== undefined) return scaled(known!.moments, factor);
      const shape = range(length).map((point) => sourceAt(point, time));
      let [peak, axis] = [0, 0];
      shape.forEach((value, point) =>
        value.forEach((part, k) => {
          if (Math.abs(part) > Math.abs(shape[peak][axis])) [peak, axis] = [point, k];
        }),
      );
      known = { shape, peak, axis, moments: this.momentsOf(shape).moments };
      return known.moments;
    };
  }
}
