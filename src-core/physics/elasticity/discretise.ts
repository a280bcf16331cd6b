/** The unknowns on a mesh: a displacement at each Lagrange node, and tractions on the panels of boundary elements. */
import { largest, range } from '../../algebra/collections';
import { fluxSpace } from '../../boundary/flux-space';
import type { Panel } from '../../boundary/panels';
import { enclosedVolume, piecesOf } from '../../boundary/pieces';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import type { Vec3 } from '../../geometry/vec3';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { placeText } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { nodePositions } from '../../spaces/lagrange';
import { NodeNumbers, renumbered } from '../../spaces/nodal-space';
import { valueAtPoint } from '../scalar/regions';
import type { Solid } from './hooke';
import { MacroPieces } from './macro-pieces';
import { metresOf, type SolidProblem } from './problem';

/** A connected piece of a region of boundary elements. Its vectors go by function, and then axis. */
export interface Domain {
  region: number;
  solid: Solid;
  panels: Panel[];
  flux: SurfaceSpace;
  /** In an unbounded plane, its last function is on no panel: it stands for the constant far away. */
  trace: SurfaceSpace;
  /** Of the trace functions that are on panels. */
  nodes: Vec3[];
  /** The unknown of each entry of a vector of traces. */
  dofs: Int32Array;
  isUnbounded: boolean;
}

export interface Discretisation {
  mesh: Mesh;
  /** By simplex, then node. */
  cellNodes: Int32Array;
  facetNodes: Int32Array;
  /** By node, then axis. The given unknowns come first, and those of the skeleton last. */
  dofOf: Int32Array;
  size: number;
  /** The values of the given ones. */
  fixed: Float64Array;
  /** How many are on boundary elements, and not given. */
  skeleton: number;
  domains: Domain[];
  /** Of an unbounded plane, the node of the constant far away. */
  farNode?: number;
  macro?: MacroPieces;
}

/** Of these nodes, by node and then axis. */
export function dofsOf(
  { mesh, dofOf }: Pick<Discretisation, 'mesh' | 'dofOf'>,
  nodes: ArrayLike<number>,
): Int32Array {
  const { dimension } = mesh;
  return new Int32Array(dimension * nodes.length).map(
    (_, k) => dofOf[dimension * nodes[Math.floor(k / dimension)] + (k % dimension)],
  );
}

function positionsOf(mesh: Mesh, facetNodes: Int32Array, order: number): Map<number, Vec3> {
  const [positions, places] = [new Map<number, Vec3>(), nodePositions(mesh.dimension, order)];
  mesh.facets.forEach(({ corners }, facet) => {
    const map = new SimplexMap(mesh, corners);
    places.forEach((at, k) => positions.set(facetNodes[facet * places.length + k], map.at(at)));
  });
  return positions;
}

/** By entry of `dofOf`. Refuses supports that meet with different displacements: the force between them is infinite. */
function givenValues(
  { model, scene, faces }: SolidProblem,
  mesh: Mesh,
  facetNodes: Int32Array,
  positions: Map<number, Vec3>,
): Map<number, number> {
  const [{ dimension }, count] = [mesh, facetNodes.length / mesh.facets.length];
  const claims = mesh.facets.flatMap(({ tag }, facet) =>
    faces.held(mesh.faces[tag]).flatMap((given, axis) =>
      given
        ? Array.from(facetNodes.subarray(facet * count, (facet + 1) * count), (node) => ({
            given,
            node,
            entry: dimension * node + axis,
            value: valueAtPoint(scene, given, positions.get(node)!) / metresOf(model, scene),
          }))
        : [],
    ),
  );
  const [values, size] = [new Map<number, number>(), largest(claims.map(({ value }) => Math.abs(value)))];
  for (const { given, node, entry, value } of claims) {
    if (Math.abs(value - (values.get(entry) ?? value)) > 1e-6 * size)
      throw new InputError(
        given.place,
        `differs from the displacement of another support where they meet, at ${placeText(scene, positions.get(node)!)}; that would take an infinite force`,
      );
    values.set(entry, value);
  }
  return values;
}

export function discretise(problem: SolidProblem, mesh: Mesh): Discretisation {
  const [{ method, regions, remote }, { dimension }] = [problem, mesh];
  const numbers = new NodeNumbers(method.order, mesh.points.length);
  const [cellNodes, facetNodes] = [numbers.of(mesh.cells), numbers.of(mesh.facets)];
  const positions = positionsOf(mesh, facetNodes, method.order);
  const given = givenValues(problem, mesh, facetNodes, positions);
  const farNode = remote && dimension === 2 ? numbers.size : undefined;
  remote?.isHeld.forEach((isHeld, axis) => farNode && !isHeld && given.set(dimension * farNode + axis, 0));
  const macro = problem.macro && new MacroPieces(problem, mesh, facetNodes);
  for (const entry of macro?.idleEntries() ?? []) given.set(entry, 0);
  const pieces = [...regions].flatMap(([region, { method: own, constant }]) =>
    (own === 'bem' ? piecesOf(mesh, region) : []).map((panels) => {
      const { local, originals } = renumbered(numbers.of(panels));
      const isUnbounded = region === BACKGROUND && enclosedVolume(mesh, panels) < 0;
      const members = isUnbounded && farNode ? [...originals, farNode] : originals;
      return {
        members,
        region,
        solid: constant!,
        panels,
        flux: fluxSpace(mesh, panels, method.boundaryOrder!, ({ facet }) => String(mesh.facets[facet].tag)),
        trace: { degree: method.order, dofs: local, size: members.length },
        nodes: originals.map((node) => positions.get(node)!),
        isUnbounded,
      };
    }),
  );
  const [INNER, SKELETON] = [1, 2];
  const roles = new Uint8Array(numbers.size + 1);
  for (const nodes of [cellNodes, facetNodes]) for (const node of nodes) roles[node] = INNER;
  for (const { members } of pieces) for (const node of members) roles[node] = SKELETON;
  const dofOf = new Int32Array(dimension * roles.length).fill(-1);
  let size = 0;
  for (const entry of given.keys()) dofOf[entry] = size++;
  const [beforeSkeleton] = [INNER, SKELETON].map((role) => {
    for (const entry of range(dofOf.length))
      if (dofOf[entry] < 0 && roles[Math.floor(entry / dimension)] === role) dofOf[entry] = size++;
    return size;
  });
  return {
    mesh,
    cellNodes,
    facetNodes,
    dofOf,
    size,
    fixed: Float64Array.from(given.values()),
    skeleton: size - beforeSkeleton,
    domains: pieces.map(({ members, ...piece }) => ({ ...piece, dofs: dofsOf({ mesh, dofOf }, members) })),
    farNode,
    macro,
  };
}
