/**
 * The unknowns of the electric field: edge functions on the cells, and their tangential traces on the facets. A
 * conductor holds its own at zero, and a gap at the field that it impresses; those of the gaps come after the free ones.
 */
import { groupBy, largest, lazy, remembered, smallest } from '../../algebra/collections';
import { currentElement } from '../../boundary/currents';
import { dot, sub, ZERO } from '../../geometry/vec3';
import { edgeEnds, edgeKey, nodesOf, type Mesh } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import { ascending, edgeFunctions } from '../../spaces/nedelec';
import { hasLayers, type MaxwellProblem } from './problem';
import { emptyNumbering, liesOnGround, type Share, type SurfaceSpace, type Triangle } from './surface-space';

export interface EdgeSpace {
  order: number;
  /** Of the free unknowns, and of those with the gaps'. */
  size: number;
  fullSize: number;
  /** Of an edge, a facet or a cell with these ascending corners, by edge function; −1 where the field is zero. */
  unknownsOf(corners: readonly number[]): number[];
  /** By gap, the field that has the line integral 1 across it. */
  liftings: Share[][];
  /** The facets whose tangential field is free. */
  facets: number[];
  /** The magnetic currents n × E of the free unknowns, with a layer on each of these. */
  traces(): SurfaceSpace;
}

/** The share of a gap's voltage that may fall along an edge of the metal beside it, for a rim that is not quite square. */
const MOST_SHORTED = 0.05;

type Support = number | string;

const supportOf = (corners: readonly number[], places: readonly number[]): Support =>
  places.length === 2
    ? edgeKey(corners[places[0]], corners[places[1]])
    : `${corners[places[0]]} ${corners[places[1]]} ${corners[places[2]]}`;

/** The gradient of d · x over the width, by edge: its coefficients of w_ab and of ∇(λaλb). */
function gapFields(problem: MaxwellProblem, mesh: Mesh, bands: Triangle[], port: number) {
  const { direction, place } = problem.gaps[port];
  const heights = bands.flatMap(({ corners }) => nodesOf(mesh, corners).map((node) => dot(node, direction)));
  const width = largest(heights) - smallest(heights);
  if (!bands.length) throw new InputError(`${place}.on`, 'has no surface beside a solved region');
  if (width < 1e-6)
    throw new InputError(
      `${place}.direction`,
      'must run along the surface of the gap, not at right angles to it',
    );
  return [...new Set(bands.flatMap(({ edges }) => edges))].map((edge) => {
    const [from, to] = edgeEnds(edge).map((end) => mesh.points[end]);
    const [rise, bulge] = [sub(to, from), mesh.bulges.get(edge) ?? ZERO];
    return { edge, coefficients: [dot(direction, rise) / width, (4 * dot(direction, bulge)) / width] };
  });
}

export function edgeSpace(
  problem: MaxwellProblem,
  mesh: Mesh,
  triangles: readonly Triangle[],
  order: number,
): EdgeSpace {
  const walls = mesh.faces.map(problem.wallOn);
  const byWall = groupBy(triangles.keys(), (facet) => {
    const [{ back, front }, wall] = [mesh.faces[triangles[facet].tag], walls[triangles[facet].tag]];
    // Such a sheet's law is stated for its current.
    if (wall?.type === 'impedance' && back === front && hasLayers(problem, back)) return 'none';
    return !wall || wall.type === 'impedance' ? 'free' : wall.type === 'gap' ? wall.port : 'metal';
  });
  const on = (wall: number | 'metal' | 'free') => (byWall.get(wall) ?? []).map((facet) => triangles[facet]);
  const [metal, firsts] = [new Set<Support>(), new Map<Support, number>()];
  for (const { edges } of on('metal')) for (const edge of edges) metal.add(edge);
  for (const { edges } of triangles)
    for (const edge of edges) if (liesOnGround(mesh, problem.scene.ground, edge)) metal.add(edge);
  const held = new Set(metal);
  for (const { corners } of on('metal')) held.add(supportOf(corners, [0, 1, 2]));
  for (const port of problem.gaps.keys())
    for (const { corners, edges } of on(port))
      for (const support of [...edges, supportOf(corners, [0, 1, 2])]) held.add(support);

  let count = 0;
  const number = (support: Support): number => remembered(firsts, support, () => (count += order) - order);
  for (const corners of [...on('free'), ...mesh.cells].map((simplex) => ascending(simplex.corners)))
    for (const { support, rank } of edgeFunctions(corners.length, order)) {
      const key = !rank && supportOf(corners, support);
      if (key !== false && !held.has(key)) number(key);
    }
  const size = count;
  const liftings = problem.gaps.map(({ place }, port) =>
    gapFields(problem, mesh, on(port), port).flatMap(({ edge, coefficients }): Share[] => {
      if (!metal.has(edge))
        return coefficients.slice(0, order).map((value, rank) => [number(edge) + rank, value]);
      if (Math.abs(coefficients[0]) < MOST_SHORTED) return [];
      throw new InputError(
        place,
        'is shorted by the metal along its side: a gap must cut right across its conductor, with "direction" leading from one rim to the other',
      );
    }),
  );
  const unknownsOf = (corners: readonly number[]): number[] =>
    edgeFunctions(corners.length, order).map(
      ({ support, rank }) => (firsts.get(supportOf(corners, support)) ?? -1 - rank) + rank,
    );

  const traces = lazy((): SurfaceSpace => {
    const own = on('free');
    const shares = own.flatMap(({ corners }) =>
      unknownsOf(corners).map((unknown): Share[] => (unknown >= 0 && unknown < size ? [[unknown, 1]] : [])),
    );
    return { order, size, shares, triangles: own, streams: lazy(() => potentialsOn(own, held, order)) };
  });
  return { order, size, fullSize: count, unknownsOf, liftings, facets: byWall.get('free') ?? [], traces };
}

/** Those whose gradients vanish along the edges that are held. */
function potentialsOn(triangles: readonly Triangle[], held: ReadonlySet<Support>, order: number) {
  const { streams } = currentElement(order);
  const ends = new Set(
    triangles.flatMap(({ edges }) => edges.filter((edge) => held.has(edge)).flatMap(edgeEnds)),
  );
  const [numbering, numbers] = [emptyNumbering(streams * triangles.length), new Map<number, number>()];
  triangles.forEach(({ corners, edges }, layer) =>
    [...corners, ...edges].slice(0, streams).forEach((node, local) => {
      if ((local < 3 ? ends : held).has(node)) return;
      const key = local < 3 ? edgeKey(node, node) : node;
      numbering.shares[layer * streams + local].push([remembered(numbers, key, () => numbering.size++), 1]);
    }),
  );
  return numbering;
}
