/**
 * The boundary of a region as the native kernels take it. Signs are fixed here: the normal n points out of the region,
 * φ = ∂u/∂n, and within the region u = Vφ − Du, with G = 1/4πr or −ln r/2π.
 */
import { remembered } from '../algebra/collections';
import { AXES } from '../geometry/vec3';
import { flipped, nodesOf, type Geometry, type Mesh, type Side } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import type { PanelFunctions } from '../native/addon';
import type { Mirror } from '../project/model';
import { nodeIndices, nodePositions, shapeDerivatives } from '../spaces/lagrange';

export interface Panel {
  /** Its index among the mesh's facets. */
  facet: number;
  /** The facet's, swapped where need be to turn the normal out of the region. */
  corners: number[];
  side: Side;
  /** A sheet with the region on both sides. Its φ is the sum of both, and it carries no double layer. */
  twoSided: boolean;
}

const orders = new Map<number, number[]>();

/** Where each node of a panel stands among its facet's. The swap is its own inverse. */
export function nodeOrder({ corners, side }: Panel, degree: number): number[] {
  return remembered(orders, (side === 'back' ? 1 : -1) * (5 * degree + corners.length), () => {
    const nodes = nodeIndices(corners.length, degree);
    const names = nodes.map(String);
    return nodes.map((index) => names.indexOf(String(side === 'back' ? index : flipped(index))));
  });
}

/** The entries that a facet-by-facet array has for these panels, in their node order. */
export function onPanels(panels: readonly Panel[], degree: number, byFacet: ArrayLike<number>): number[] {
  const entries: number[] = [];
  for (const panel of panels) {
    const order = nodeOrder(panel, degree);
    for (const node of order) entries.push(byFacet[panel.facet * order.length + node]);
  }
  return entries;
}

export function panelsOf(mesh: Mesh, region: number): Panel[] {
  return mesh.facets.flatMap(({ corners, tag }, facet): Panel[] => {
    const { back, front, only, onAxis } = mesh.faces[tag];
    if (onAxis || (only && mesh.faces[tag][only] !== region)) return [];
    if (back === region) return [{ facet, corners, side: 'back', twoSided: front === region }];
    return front === region
      ? [{ facet, corners: [corners[1], corners[0], ...corners.slice(2)], side: 'front', twoSided: false }]
      : [];
  });
}

/** A mesh with the planes, at right angles to each other, in which the region's Green function has images. */
export interface PanelGeometry extends Geometry {
  dimension: number;
  revolved?: boolean;
  mirrors?: readonly Mirror[];
}

export function lagrangeFunctions(
  geometry: PanelGeometry,
  panels: readonly Pick<Panel, 'corners'>[],
  degree: number,
): PanelFunctions {
  const { dimension, revolved, mirrors = [] } = geometry;
  const mapDegree = geometry.ripples ? 4 : 2;
  const places = nodePositions(dimension, mapDegree);
  const nodes = new Float64Array(3 * places.length * panels.length);
  let next = 0;
  for (const { corners } of panels) {
    const map = geometry.ripples && new SimplexMap(geometry, corners);
    for (const node of map ? places.map((at) => map.at(at)) : nodesOf(geometry, corners))
      for (let axis = 0; axis < 3; axis++) nodes[next++] = node[axis];
  }
  return { dimension, revolved, mapDegree, nodes, degree, referenceMeasure: false, channels: 1, mirrors };
}

/** Functions that are surface curls: in space they have three channels, and the curl of an odd image is an even image. */
export function asCurls(functions: PanelFunctions, coefficients: Float64Array): PanelFunctions {
  return {
    ...functions,
    referenceMeasure: true,
    channels: functions.dimension === 3 ? 3 : 1,
    coefficients,
    mirrors: functions.mirrors.map((mirror) => ({ ...mirror, sign: -mirror.sign })),
  };
}

/**
 * The surface curls of the Lagrange functions, or with `values` of one function that has those at the panels' nodes.
 * Times the surface element, n × ∇u is u_ξ x_η − u_η x_ξ: a polynomial, which on a quartic panel is interpolated.
 * In the plane only the z component is kept.
 */
export function curlFunctions(
  geometry: PanelGeometry,
  panels: readonly Pick<Panel, 'corners'>[],
  degree: number,
  values?: readonly number[],
): PanelFunctions {
  const { dimension } = geometry;
  const maps = panels.map(({ corners }) => new SimplexMap(geometry, corners));
  const curlDegree = dimension === 3 && maps.some((map) => map.curved) ? degree : degree - 1;
  const [positions, axes] = [nodePositions(dimension, curlDegree), dimension === 3 ? [0, 1, 2] : [2]];
  const slopes = positions.map((at) => shapeDerivatives(degree, at));
  const count = slopes[0].length;
  const perFunction = axes.length * positions.length;
  const coefficients = new Float64Array(panels.length * (values ? 1 : count) * perFunction);
  maps.forEach((map, panel) =>
    positions.forEach((at, node) => {
      const [first, second = AXES[2]] = map.tangents(at);
      for (let local = 0; local < count; local++) {
        const [alongFirst, alongSecond = 0] = slopes[node][local];
        const weight = values ? values[panel * count + local] - values[panel * count] : 1;
        const start = (values ? panel : panel * count + local) * perFunction + node;
        for (let k = 0; k < axes.length; k++)
          coefficients[start + k * positions.length] +=
            weight * (alongFirst * second[axes[k]] - alongSecond * first[axes[k]]);
      }
    }),
  );
  return asCurls(lagrangeFunctions(geometry, panels, curlDegree), coefficients);
}
