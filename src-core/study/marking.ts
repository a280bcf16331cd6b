import { largest } from '../algebra/collections';
import { BoxTree } from '../geometry/box-tree';
import { distance, type Vec3 } from '../geometry/vec3';
import { longestEdge, type Mesh } from '../mesh/mesh';
import { bulk, refineLocally, refineUniformly } from '../mesh/refine';
import { balancedAcrossSeams } from '../mesh/seams';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import type { Method, Residuals } from '../physics/physics';
import { hasPolyhedra } from '../physics/polyhedral/layout';
import type { ResidualMap } from './indicators';

/** An output that is not yet accurate enough. */
export interface Goal {
  /** Its estimate over its target. */
  excess: number;
  focus?: readonly Vec3[];
  /** The output whose own contributions mark the elements. */
  output?: number;
}

const MAX_FOCUS = 200;
/** At a jump of the given values, an element may add as much to an output however small it is. */
const LEAST_SIZE = 1e-7;
/** The share beyond which all is halved. That keeps polyhedra congruent, so that few need a matrix of their own. */
const MOST_MARKED = { simplices: 0.75, polyhedra: 0.35 };

/** Refines where the goals' errors come from. */
export function refineFor(
  base: Mesh,
  errors: Residuals & Pick<ResidualMap, 'byOutput'>,
  goals: readonly Goal[],
  method: Method,
): Mesh {
  const { order } = method;
  const keepsCongruence = hasPolyhedra(method) && goals.some(({ excess }) => excess > 2);
  const simplices = [...base.facets, ...base.cells];
  const energies = [...errors.facets, ...errors.cells];
  const elements = simplices.map(({ corners }) => ({
    size: longestEdge(base, corners),
    middle: new SimplexMap(base, corners).at(centroid(corners.length)),
  }));
  const marked = new Set<number>();
  for (const { excess, focus, output } of goals) {
    const share = Math.min(0.95, Math.max(0.5, 1 - 0.5 / excess));
    const own = output === undefined ? undefined : errors.byOutput?.[output];
    if (own) {
      const contributions = [...own.facets, ...own.cells].map((part, k) =>
        elements[k].size > LEAST_SIZE ? part : 0,
      );
      bulk(contributions, share).forEach((index) => marked.add(index));
      continue;
    }
    if (!focus) {
      bulk(energies, share).forEach((index) => marked.add(index));
      continue;
    }
    const points = focus.filter((_, k) => k % Math.ceil(focus.length / MAX_FOCUS) === 0);
    const reaches = elements.map(({ middle }) => -largest(points.map((point) => -distance(point, middle))));
    // The error at a point is about Σ ηζ, with ζ the error of Green's function, whose derivatives fall off with distance.
    const adjoint = elements.map(
      ({ size }, k) =>
        (size / (reaches[k] + size)) ** (order + base.dimension / 2) /
        (reaches[k] + size) ** (base.dimension / 2),
    );
    bulk(
      energies.map((energy, k) => Math.sqrt(energy) * adjoint[k]),
      0.85 * share,
    ).forEach((index) => marked.add(index));
    elements.forEach(({ size }, k) => reaches[k] < 0.7 * size && marked.add(k));
  }
  // Facets that match across a thin layer are refined together: quadrature between them is fast only while they match.
  const middles = new BoxTree(
    base.facets.map((_, k) => ({ min: elements[k].middle, max: elements[k].middle })),
  );
  for (const index of [...marked].filter((k) => k < base.facets.length)) {
    const isTwin = (other: number): boolean =>
      !simplices[other].corners.some((corner) => simplices[index].corners.includes(corner));
    middles
      .near(middles.boxes[index], 0.05 * elements[index].size)
      .filter(isTwin)
      .forEach((twin) => marked.add(twin));
  }
  if (
    !marked.size ||
    marked.size > (keepsCongruence ? MOST_MARKED.polyhedra : MOST_MARKED.simplices) * simplices.length
  )
    return refineUniformly(base);
  return balancedAcrossSeams(
    refineLocally(
      base,
      [...marked].map((index) => simplices[index].corners),
    ),
  );
}
