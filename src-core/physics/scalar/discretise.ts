/** The spaces of a problem on one layout: each region's elements, what joins them, and the unknowns that are left. */
import { groupBy, remembered, sum } from '../../algebra/collections';
import { PolyhedralElements } from '../../coupling/polyhedral';
import { BUBBLE_CONSTANTS, ThreeField, usualIntervals } from '../../coupling/three-field';
import { BACKGROUND, ENCLOSED, SIDES, sidesBounded, type Face, type Mesh, type Side } from '../../mesh/mesh';
import { halvedFacets } from '../../mesh/refine';
import { seamsOf, type Seam } from '../../mesh/seams';
import { inRoot, rooted } from '../../mesh/subdivision';
import { InputError } from '../../project/errors';
import { isOneOf } from '../../project/method';
import { finestAccuracy } from '../../project/model';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import { dualProjection, mortarBetween, standardProjection } from '../../spaces/mortar-projection';
import { NodeNumbers } from '../../spaces/nodal-space';
import { combinationOf, Nodes, type Unknowns } from '../../spaces/unknowns';
import { ContinuousElements } from '../../volume/continuous';
import {
  DiscontinuousElements,
  penaltyRule,
  usualPenalty,
  type DgSettings,
} from '../../volume/discontinuous';
import type { Interior, Surroundings } from '../../volume/interior';
import { VirtualElements } from '../../volume/virtual';
import { domainsOf, type Domain } from './domains';
import { facetCounts, type Layout } from './layout';
import { MacroRegions } from './macro-regions';
import { isFixed, type ScalarProblem } from './problem';
import { fixNodes, jumpOffsets, offsetsBySide } from './surface-data';
import { SurfaceLaws } from './surface-laws';

/** The facets as boundary elements see them: the layout's, or their halves. */
interface Skeleton {
  mesh: Mesh;
  /** By facet, then node. */
  nodes: Int32Array;
  /** With jumps, what each side adds to the nodes' values. */
  offsets?: Record<Side, BrokenFunction>;
}

export interface Discretisation {
  layout: Layout;
  skeleton: Skeleton;
  unknowns: Unknowns;
  /** By the skeleton's facet, then node. */
  facetDofs: Int32Array;
  interiors: Interior[];
  threeField?: ThreeField;
  surfaceLaws: SurfaceLaws;
  domains: Domain[];
  /** It is among the interiors too. */
  macro?: MacroRegions;
}

function dgSettingsOf({ method, regions, wiring }: ScalarProblem, cells: number): DgSettings {
  const { dgForm: form = 'local', beta = [0, 0], order } = method;
  return {
    form,
    beta: [beta[0], beta[1], 0],
    penalty: penaltyRule(form, method.penalty ?? usualPenalty(form), order, cells),
    contactOf(face: Face) {
      const others = SIDES.map((side) => regions.get(face[side])?.method).filter(
        (own) => own && own !== 'ldg',
      );
      if (isFixed(wiring, face)) return 'fixed';
      if (others[0] === 'bem' && method.continuity === 'multipliers') return 'multipliers';
      return face.only || others.length ? 'merged' : 'none';
    },
  };
}

/** For Laplace's equation, a lone tetrahedron's Dirichlet-to-Neumann map is its finite element matrix. */
function withoutLoneCells(polygons: Int32Array): Int32Array {
  const members = groupBy(polygons, (own) => own);
  return polygons.map((own) => (members.get(own)!.length > 1 ? own : -1));
}

function cellTolerance({ model }: ScalarProblem): number {
  const finest = finestAccuracy(model);
  return finest ? Math.min(1e-5, finest / 300) : (model.method.tolerance ?? 1e-6);
}

function interiorsOf(
  problem: ScalarProblem,
  { mesh, polygons, composite }: Layout,
  around: Surroundings,
  dg?: Partial<DgSettings>,
): Interior[] {
  const groups = polygons && mesh.dimension === 3 ? withoutLoneCells(polygons) : undefined;
  const methodOf = (cell: number) => {
    const { method } = problem.regions.get(mesh.cells[cell].tag)!;
    return method === 'polyhedral' && groups![cell] < 0 ? 'fem' : method;
  };
  return [...groupBy(mesh.cells.keys(), methodOf)].map(([method, cells]) => {
    const hanging = composite?.hanging.filter(({ fine }) => methodOf(fine.cell) === method) ?? [];
    if (method === 'cvem') return new VirtualElements(around, cells, polygons!);
    if (method === 'polyhedral') return new PolyhedralElements(around, groups!, cellTolerance(problem));
    if (method === 'fem') return new ContinuousElements(around, cells, hanging);
    return new DiscontinuousElements(around, cells, hanging, {
      ...dgSettingsOf(problem, cells.length),
      ...dg,
    });
  });
}

/**
 * Ties one side of a seam to the other. The mortar exterior leads the cells by the L² projection (Bertoluzza and
 * Falletta 2019). With dual multipliers the finer side leads (Yang and Yu 2006), but for two cases: the cells lead the
 * Dirichlet-to-Neumann map, and a body leads the background where their iteration solves it with a given trace.
 */
function tieSeam(
  { method }: ScalarProblem,
  { mesh, nodes, offsetAt }: Surroundings,
  { regions, chains }: Seam,
): void {
  const isMortar = regions.includes(BACKGROUND) && method.exterior === 'mortar';
  const follower = isMortar
    ? ENCLOSED
    : regions.includes(BACKGROUND) || method.solver !== 'dirichlet-neumann'
      ? BACKGROUND
      : ENCLOSED;
  const slave = regions.includes(follower)
    ? regions.indexOf(follower)
    : Number(chains[1].links.length <= chains[0].links.length);
  const mortar = mortarBetween(mesh, [chains[slave], chains[1 - slave]], nodes.degree, (corners) =>
    nodes.on([{ corners }]),
  );
  for (const [node, terms] of (isMortar ? standardProjection : dualProjection)(mortar)) {
    // A jump is projected with the trace, from the finer nodes.
    const projected = sum([...terms].map(([leader, weight]) => weight * offsetAt(leader, regions[slave])));
    nodes.tie(node, terms, projected - offsetAt(node, regions[slave]));
  }
}

function glue(problem: ScalarProblem, around: Surroundings, interiors: Interior[]): ThreeField | undefined {
  const [{ method, wiring }, { mesh }] = [problem, around];
  const seams = seamsOf(mesh).filter(
    ({ chains }) => !isFixed(wiring, mesh.faces[mesh.facets[chains[0].links[0].facet].tag]),
  );
  const byThreeFields = seams.filter(
    ({ regions }) => method.gluing === 'three-field' && !regions.includes(BACKGROUND),
  );
  for (const seam of seams) if (!byThreeFields.includes(seam)) tieSeam(problem, around, seam);
  if (method.gluing !== 'three-field') return undefined;
  const { γ, δ } = BUBBLE_CONSTANTS[method.bubble!];
  const share = method.interfaceElements! / (problem.startingFacets ?? facetCounts(mesh)).seams;
  const given = ({ chains }: Seam): number =>
    Math.max(chains[0].closed ? 3 : 1, Math.round(share * sum(chains.map(({ links }) => links.length))));
  if (method.interfaceElements && !byThreeFields.length)
    throw new InputError(
      'method.interfaceElements',
      'has nothing to act on: no two parts meet with meshes of their own',
    );
  return new ThreeField(around, interiors[0] as ContinuousElements, byThreeFields, {
    γ: method.penalty ?? γ,
    δ,
    intervalsOn: method.interfaceElements ? given : usualIntervals,
    supplyOn: (face) => wiring.dataOn?.(face).supply,
  });
}

/** The nodes of the halves follow those of the whole facets. */
function halved({ mesh: whole, nodes: leaders, offsets }: Skeleton, nodes: Nodes): Skeleton {
  const [mesh, { degree }] = [halvedFacets(rooted(whole)), nodes];
  const positions = nodePositions(mesh.dimension, degree);
  const places = mesh.facets.flatMap(({ origin }) =>
    positions.map((at) => ({ root: origin!.root, at: inRoot(origin!.corners, at) })),
  );
  const made = new Map<number, number>();
  const followerAt = ({ root, at }: (typeof places)[number]): number => {
    const [node] = nodes.add(1);
    nodes.tie(node, combinationOf(leaders.subarray(root * positions.length), shapeValues(degree, at)));
    return node;
  };
  const onHalves = (own: BrokenFunction): BrokenFunction => ({
    degree,
    values: Float64Array.from(places, ({ root, at }) => valueAt(own, root, at)),
  });
  return {
    mesh,
    nodes: new NodeNumbers(degree, mesh.points.length)
      .of(mesh.facets)
      .map((number, k) => remembered(made, number, () => followerAt(places[k]))),
    offsets: offsets && { back: onHalves(offsets.back), front: onHalves(offsets.front) },
  };
}

/** `dg` replaces settings of the discontinuous elements. */
export function discretise(problem: ScalarProblem, layout: Layout, dg?: Partial<DgSettings>): Discretisation {
  const [{ regions, method, wiring }, { mesh }] = [problem, layout];
  const nodes = new Nodes(method.order, mesh.points.length);
  const facetNodes = nodes.on(mesh.facets);
  const count = facetNodes.length / mesh.facets.length;
  const jumps = jumpOffsets(
    problem,
    mesh,
    method.order,
    facetNodes,
    fixNodes(problem, mesh, nodes, facetNodes),
  );
  const offsetAt = (node: number, region: number): number => jumps.get(node)?.get(region) ?? 0;
  const whole = {
    mesh,
    nodes: facetNodes,
    offsets: jumps.size ? offsetsBySide(mesh, method.order, facetNodes, offsetAt) : undefined,
  };
  const known = new Map<string, number>();
  const around: Surroundings = {
    mesh,
    nodes,
    facetNodes,
    mediumOf: (region) => regions.get(region)!,
    offsetAt,
    shifted(node, region, own = node) {
      const offset = offsetAt(node, region);
      return offset ? remembered(known, `${own} ${region}`, () => nodes.above(own, offset)) : own;
    },
  };
  const macro = problem.macro && new MacroRegions(problem, around);
  const interiors = [...interiorsOf(problem, layout, around, dg), ...(macro ? [macro] : [])];
  const threeField = glue(problem, around, interiors);
  const surfaceLaws = new SurfaceLaws(problem, around);
  const skeleton = isOneOf(method.fluxSpace, 'halved', 'dual') ? halved(whole, nodes) : whole;
  const hasPanels = mesh.faces.map((face) =>
    sidesBounded(face).some((side) => regions.get(face[side])?.method === 'bem'),
  );
  skeleton.nodes.forEach(
    (node, k) => hasPanels[skeleton.mesh.facets[Math.floor(k / count)].tag] && nodes.putOnSkeleton(node),
  );
  const used = [
    ...interiors.flatMap((interior) => interior.used),
    ...(threeField?.grids.map((grid) => grid.nodes) ?? []),
    facetNodes,
  ];
  const unknowns = nodes.number(wiring.terminals.length, used);
  const facetDofs = skeleton.nodes.map((node) => unknowns.dofOf[node]);
  return {
    layout,
    skeleton,
    unknowns,
    facetDofs,
    interiors,
    threeField,
    surfaceLaws,
    macro,
    domains: domainsOf(problem, skeleton.mesh, facetDofs, mesh.points.length),
  };
}
