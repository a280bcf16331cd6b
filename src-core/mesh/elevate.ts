/** Quartic shapes for elements of high order, which quadratic ones would hold back. */
import { projectOnto, isFlat, type Surface } from '../geometry/surfaces';
import { combination, scale, sub, type Vec3 } from '../geometry/vec3';
import { edgeEnds, EDGES, ripplesByEdge, type Geometry, type Mesh, type Ripple } from './mesh';
import { SimplexMap, type Barycentric } from './simplex-map';
import { surfacesByEdge } from './snap';
import { foldedAt } from './validity';

/**
 * How far a simplex is from its surfaces at each place. Its own nodes may be off them too, as in layers, and stay
 * there; so the quadratic through their offsets is taken away.
 */
function offsetsOf(
  geometry: Geometry,
  corners: number[],
  surfaces: Surface[],
  places: Barycentric[],
): Vec3[] {
  const map = new SimplexMap(geometry, corners);
  const offsetAt = (at: Barycentric): Vec3 => sub(projectOnto(surfaces, map.at(at)), map.at(at));
  const nodes = [...corners.map((_, k) => [k, k]), ...EDGES[corners.length]];
  const atNodes = nodes.map(([i, j]) =>
    offsetAt(corners.map((_, k) => (Number(k === i) + Number(k === j)) / 2)),
  );
  return places.map((at) => {
    const shapes = nodes.map(([i, j]) => (i === j ? at[i] * (2 * at[i] - 1) : 4 * at[i] * at[j]));
    return sub(offsetAt(at), combination(atNodes, shapes));
  });
}

/** The ripple of an edge that moves its points at t = ¼ and ¾ by these offsets. */
export function rippleThrough(corners: number[], offsets: Vec3[]): Ripple {
  return {
    corners,
    coefficients: [combination(offsets, [16 / 3, -16 / 3]), combination(offsets, [32 / 3, 32 / 3])],
  };
}

/** Through the surfaces at the quarters of the edge. */
function edgeRipple(mesh: Mesh, key: number, surfaces: Surface[]): Ripple {
  const [corners, quarters] = [edgeEnds(key), [0.25, 0.75].map((t) => [1 - t, t])];
  return rippleThrough(corners, offsetsOf(mesh, corners, surfaces, quarters));
}

/** Through the surface at the three inner nodes of degree 4, at each of which λaλbλc is 1/32. */
function facetRipple(geometry: Geometry, corners: number[], surface: Surface): Ripple {
  const places = corners.map((_, i) => corners.map((__, k) => (k === i ? 0.5 : 0.25)));
  const offsets = offsetsOf(geometry, corners, [surface], places);
  const mean = combination(offsets, [1 / 3, 1 / 3, 1 / 3]);
  return {
    corners,
    coefficients: [scale(mean, 32), scale(sub(offsets[0], mean), 128), scale(sub(offsets[1], mean), 128)],
  };
}

/** The mesh with ripples wherever it has exact curved surfaces, or as it is if that would fold an element. */
export function elevated(mesh: Mesh): Mesh {
  const onEdges = [...surfacesByEdge(mesh)]
    .filter(([key]) => mesh.bulges.has(key))
    .map(([key, surfaces]) => edgeRipple(mesh, key, surfaces));
  if (!onEdges.length) return mesh;
  const withEdges = { ...mesh, ripples: ripplesByEdge(onEdges) };
  const onFacets = mesh.facets.flatMap(({ corners, tag }) => {
    const { surface } = mesh.faces[tag];
    const isCurved =
      corners.length === 3 && surface && !isFlat(surface) && new SimplexMap(mesh, corners).curved;
    return isCurved ? [facetRipple(withEdges, corners, surface)] : [];
  });
  const whole = { ...mesh, ripples: ripplesByEdge([...onEdges, ...onFacets]) };
  return foldedAt(whole) ? mesh : whole;
}
