/**
 * The boundary of a region as the native kernels take it. Signs are fixed here: the normal n points out of the region,
 * φ = ∂u/∂n, and within the region u = Vφ − Du, with G = 1/4πr or −ln r/2π.
 */
import { AXES, combination, packPoints, type Vec3 } from '../geometry/vec3';
import { nodesOf, type Geometry, type Mesh } from '../mesh/mesh';
import { SimplexMap, type Barycentric } from '../mesh/simplex-map';
import type { PanelFunctions } from '../native/addon';
import type { Mirror } from '../project/model';
import { nodePositions, shapeDerivatives } from '../spaces/lagrange';

export interface Panel {
  /** Its index among the mesh's facets. */
  facet: number;
  /** The facet's, swapped where need be to turn the normal out of the region. */
  corners: number[];
  side: 'back' | 'front';
  /** A sheet with the region on both sides. Its φ is the sum of both, and it carries no double layer. */
  twoSided: boolean;
}

/** Where each node of a panel stands among its facet's. The swap is its own inverse. */
export function nodeOrder({ corners, side }: Panel, degree: number): number[] {
  if (degree === 0) return [0];
  const all = side === 'back' ? [0, 1, 2, 3, 4, 5] : corners.length === 2 ? [1, 0, 2] : [1, 0, 2, 3, 5, 4];
  return all.slice(0, degree === 1 ? corners.length : 3 * (corners.length - 1));
}

/** The entries that a facet-by-facet array has for these panels, in their node order. */
export function onPanels(panels: readonly Panel[], degree: number, byFacet: ArrayLike<number>): number[] {
  return panels.flatMap((panel) =>
    nodeOrder(panel, degree).map((node, _, all) => byFacet[panel.facet * all.length + node]),
  );
}

export function panelsOf(mesh: Mesh, region: number): Panel[] {
  return mesh.facets.flatMap(({ corners, tag }, facet): Panel[] => {
    const { back, front } = mesh.faces[tag];
    if (back === region) return [{ facet, corners, side: 'back', twoSided: front === region }];
    return front === region
      ? [{ facet, corners: [corners[1], corners[0], ...corners.slice(2)], side: 'front', twoSided: false }]
      : [];
  });
}

/** A mesh with the planes, at right angles to each other, in which the region's Green function has images. */
export interface PanelGeometry extends Geometry {
  dimension: number;
  mirrors?: readonly Mirror[];
}

export function lagrangeFunctions(
  geometry: PanelGeometry,
  panels: readonly Pick<Panel, 'corners'>[],
  degree: number,
): PanelFunctions {
  const { dimension, mirrors = [] } = geometry;
  const nodes = packPoints(panels.flatMap(({ corners }) => nodesOf(geometry, corners)));
  return { dimension, nodes, degree, referenceMeasure: false, channels: 1, mirrors };
}

/** n × ∇ of each Lagrange function, times the surface element: u_ξ x_η − u_η x_ξ, a polynomial. */
function scaledCurls(map: SimplexMap, degree: number, at: Barycentric): Vec3[] {
  const [first, second = AXES[2]] = map.tangents(at);
  return shapeDerivatives(degree, at).map(([alongFirst, alongSecond = 0]) =>
    combination([second, first], [alongFirst, -alongSecond]),
  );
}

/**
 * The surface curls of the Lagrange functions, or with `values` of one function that has those at the panels' nodes.
 * In the plane only the z component is kept. The curl of an odd image is the even image of the curl.
 */
export function curlFunctions(
  geometry: PanelGeometry,
  panels: readonly Pick<Panel, 'corners'>[],
  degree: number,
  values?: readonly number[],
): PanelFunctions {
  const { dimension, mirrors = [] } = geometry;
  const maps = panels.map(({ corners }) => new SimplexMap(geometry, corners));
  const curlDegree = dimension === 3 && maps.some((map) => map.curved) ? degree : degree - 1;
  const [positions, axes] = [nodePositions(dimension, curlDegree), dimension === 3 ? [0, 1, 2] : [2]];
  const coefficients = maps.flatMap((map, panel) => {
    const curls = positions.map((at) => {
      const each = scaledCurls(map, degree, at);
      const own = values?.slice(panel * each.length, (panel + 1) * each.length);
      return own
        ? [
            combination(
              each,
              own.map((value) => value - own[0]),
            ),
          ]
        : each;
    });
    return curls[0].flatMap((_, local) => axes.flatMap((axis) => curls.map((atNode) => atNode[local][axis])));
  });
  return {
    ...lagrangeFunctions(geometry, panels, curlDegree),
    referenceMeasure: true,
    channels: axes.length,
    coefficients: Float64Array.from(coefficients),
    mirrors: mirrors.map((mirror) => ({ ...mirror, sign: -mirror.sign })),
  };
}
