/**
 * Surface currents of Raviart and Thomas (1977); at order 1, those of Rao, Wilton and Glisson (1982). Each is n × w for
 * an edge function w, where n is the normal of the triangle with its corners in ascending order. Times the surface
 * element it is w_ξ x_η − w_η x_ξ, and its divergence is −curl w: both are polynomials.
 */
import { range, remembered, sum } from '../algebra/collections';
import { cross, dot, norm, type Vec3 } from '../geometry/vec3';
import { SimplexMap, type Barycentric } from '../mesh/simplex-map';
import type { PanelFunctions } from '../native/addon';
import { nodePositions } from '../spaces/lagrange';
import { edgeFunctions, edgeShapes } from '../spaces/nedelec';
import { simplexRule } from '../spaces/quadrature';
import { lagrangeFunctions, type PanelGeometry } from './panels';

/** Times the surface element. */
export function currentOf([along, across]: Vec3, [first, second]: readonly Vec3[]): Vec3 {
  return [
    along * second[0] - across * first[0],
    along * second[1] - across * first[1],
    along * second[2] - across * first[2],
  ];
}

/** The hierarchical functions λa and λaλb, whose surface curls are the currents without divergence. */
function streamValues(order: number, at: Barycentric): number[] {
  const edges = edgeFunctions(3, 1).map(({ support: [a, b] }) => at[a] * at[b]);
  return order === 1 ? [...at] : [...at, ...edges];
}

function tabulate(order: number) {
  const functions = edgeFunctions(3, order);
  const rule = simplexRule(3, order).map((point) => ({
    ...point,
    ...edgeShapes(order, point.at),
    streams: streamValues(order, point.at),
  }));
  const streams = rule[0].streams.length;
  return {
    functions,
    count: functions.length,
    streams,
    rule,
    /** By Lagrange node of degree order − 1, then by function. */
    divergences: nodePositions(3, order - 1).map((at) => edgeShapes(order, at).curls.map((curl) => -curl[2])),
    /** ∫ n · (uᵢ × uⱼ), which is the same on every triangle. */
    twists: functions.map((_, i) =>
      functions.map((__, j) =>
        sum(rule.map(({ weight, values }) => weight * cross(values[i], values[j])[2])),
      ),
    ),
    /** By function, its share in the curl of each stream function. */
    curlsOfStreams: functions.map(({ support: [a, b, c], rank }, local) =>
      range(streams).map((stream) =>
        c !== undefined ? 0 : rank ? Number(stream === local) : Number(stream === b) - Number(stream === a),
      ),
    ),
  };
}

export type CurrentElement = ReturnType<typeof tabulate>;

const elements = new Map<number, CurrentElement>();

export const currentElement = (order: number): CurrentElement =>
  remembered(elements, order, () => tabulate(order));

/** Of one triangle, by rows. */
export interface Grams {
  /** ∫ u · v, and ∫ div u div v. */
  currents: Float64Array;
  charges: Float64Array;
  /** The same of the stream functions, and of their curls. */
  streams: Float64Array;
  loops: Float64Array;
}

export function gramsOf(map: SimplexMap, order: number): Grams {
  const { count, streams: size, rule, curlsOfStreams } = currentElement(order);
  const [currents, charges, streams, loops] = [count, count, size, size].map((n) => new Float64Array(n * n));
  for (const { at, weight, values, curls, streams: shapes } of rule) {
    const tangents = map.tangents(at);
    const jacobian = norm(cross(tangents[0], tangents[1]));
    const own = values.map((value) => currentOf(value, tangents));
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++) {
        currents[i * count + j] += (weight / jacobian) * dot(own[i], own[j]);
        charges[i * count + j] += (weight / jacobian) * (curls[i][2] * curls[j][2]);
      }
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) streams[i * size + j] += weight * jacobian * (shapes[i] * shapes[j]);
  }
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      let entry = 0;
      for (let a = 0; a < size; a++)
        for (let b = 0; b < size; b++)
          entry += curlsOfStreams[a][i] * curlsOfStreams[b][j] * currents[a * count + b];
      loops[i * size + j] = loops[j * size + i] = entry;
    }
  return { currents, charges, streams, loops };
}

type Triangles = readonly { corners: number[] }[];

/** Each local function times its entry in `weights`; if `summed`, their sum on each panel. */
export function currentFunctions(
  geometry: PanelGeometry,
  panels: Triangles,
  order: number,
  weights: ArrayLike<number>,
  summed = false,
): PanelFunctions {
  const maps = panels.map(({ corners }) => new SimplexMap(geometry, corners));
  const degree = order + Number(maps.some((map) => map.curved));
  const nodes = nodePositions(3, degree).map((at) => ({ at, ...edgeShapes(order, at) }));
  const [{ count }, perFunction] = [currentElement(order), 3 * nodes.length];
  const coefficients = new Float64Array(panels.length * (summed ? 1 : count) * perFunction);
  maps.forEach((map, panel) =>
    nodes.forEach(({ at, values }, node) => {
      const tangents = map.tangents(at);
      values.forEach((value, local) => {
        const [current, index] = [currentOf(value, tangents), panel * count + local];
        for (let axis = 0; axis < 3; axis++)
          coefficients[(summed ? panel : index) * perFunction + axis * nodes.length + node] +=
            weights[index] * current[axis];
      });
    }),
  );
  return {
    ...lagrangeFunctions(geometry, panels, degree),
    referenceMeasure: true,
    channels: 3,
    coefficients,
  };
}

/** The Lagrange functions that hold the divergences. */
export function chargeFunctions(geometry: PanelGeometry, panels: Triangles, order: number): PanelFunctions {
  return { ...lagrangeFunctions(geometry, panels, order - 1), referenceMeasure: true };
}

/** Of `currentFunctions`. */
export function divergenceFunctions(
  geometry: PanelGeometry,
  panels: Triangles,
  order: number,
  weights: ArrayLike<number>,
  summed = false,
): PanelFunctions {
  const { count, divergences } = currentElement(order);
  const coefficients = new Float64Array(panels.length * (summed ? 1 : count) * divergences.length);
  for (let index = 0; index < weights.length; index++)
    divergences.forEach((row, node) => {
      coefficients[(summed ? Math.floor(index / count) : index) * divergences.length + node] +=
        weights[index] * row[index % count];
    });
  return { ...chargeFunctions(geometry, panels, order), coefficients };
}
