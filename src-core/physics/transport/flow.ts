/** The flux that leaves bodies through their faces. */
import { groupBy, remembered, sum } from '../../algebra/collections';
import { dot, norm, unit, type Vec3 } from '../../geometry/vec3';
import { ringLength, spaceDimension, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { InputError, quoted } from '../../project/errors';
import type { Selection } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { valueAt } from '../../spaces/broken-function';
import { shapeValues } from '../../spaces/lagrange';
import { NodeNumbers } from '../../spaces/nodal-space';
import { simplexRule } from '../../spaces/quadrature';
import { CellIntegrator } from '../../volume/diffusion';
import { fluxIn } from '../../volume/medium';
import type { Evaluation } from '../physics';
import { unitOf, type OutputContext } from '../scalar/outputs/context';
import { hasCells, isFixed, metres } from '../scalar/problem';
import { supplyOn } from '../scalar/surface-data';
import { bodyIndex } from '../selections';
import { facesOf, isGivenOn, partedVertices } from './crossed';

/** Of what passes the innermost facets at a singular ridge, how much may be put down to the wrong face. */
const DOUBTFUL_SHARE = 0.5;

/** What a facet passes to a region, by node of the facet. */
export interface Inflow {
  facet: number;
  region: number;
  flows: number[];
  area: number;
  /** Whether a condition or a reaction gives it, and not the solution's slope. */
  isGiven: boolean;
}

export function inflowOf(
  { problem: { wiring, regions, method }, mesh, field }: OutputContext,
  facet: number,
  side: Side,
): Inflow {
  const { corners, tag } = mesh.facets[facet];
  const [face, map] = [mesh.faces[tag], new SimplexMap(mesh, corners)];
  const isGiven = isGivenOn({ wiring, regions }, face);
  const region = regions.get(face[side])!;
  const inflow: Inflow = {
    facet,
    region: face[side],
    flows: shapeValues(
      method.order,
      corners.map(() => 0),
    ).fill(0),
    area: 0,
    isGiven,
  };
  const fluxAt = (at: number[]): Vec3 => {
    const { value, gradient } = field.onFacet(facet, side, at);
    return fluxIn(region, map.at(at), value, gradient);
  };
  for (const { at, weight } of simplexRule(mesh.dimension, method.order + 1)) {
    const measure = weight * norm(map.normal(at)) * ringLength(mesh, map.at(at));
    const density = isGiven
      ? supplyOn(map, wiring.dataOn!(face), at, valueAt(field.data.potential.trace, facet, at))
      : hasCells(region)
        ? (side === 'back' ? 1 : -1) * dot(fluxAt(at), unit(map.normal(at)))
        : field.inflowAt(facet, side, at, region.constant!);
    shapeValues(method.order, at).forEach((shape, k) => (inflow.flows[k] += measure * density * shape));
    inflow.area += measure;
  }
  return inflow;
}

/** Gives the inflows that slopes gave a share, by area, of what each node's `total` has beyond all inflows there. */
export function balance(
  inflows: Inflow[],
  nodesOf: (inflow: Inflow) => Int32Array,
  totalAt: (node: number) => number,
): void {
  const nodes = new Map<number, { lack: number; area: number }>();
  for (const inflow of inflows) {
    nodesOf(inflow).forEach((node, k) => {
      const own = remembered(nodes, node, () => ({ lack: totalAt(node), area: 0 }));
      own.lack -= inflow.flows[k];
      if (!inflow.isGiven) own.area += inflow.area;
    });
  }
  for (const inflow of inflows.filter(({ isGiven }) => !isGiven)) {
    nodesOf(inflow).forEach(
      (node, k) => (inflow.flows[k] += (nodes.get(node)!.lack * inflow.area) / nodes.get(node)!.area),
    );
    inflow.isGiven = true;
  }
}

function residualsIn(
  { problem, mesh, solution }: OutputContext,
  region: number,
  numbers: NodeNumbers,
  vertices: ReadonlySet<number>,
): Map<number, number> {
  const [medium, { degree, values }] = [problem.regions.get(region)!, solution.potential.cells];
  const [local, totals] = [new CellIntegrator(mesh, degree, !!medium.reaction), new Map<number, number>()];
  mesh.cells.forEach((cell, index) => {
    if (cell.tag !== region || !cell.corners.some((corner) => vertices.has(corner))) return;
    const residuals = local.residual(
      cell.corners,
      medium,
      values.subarray(index * local.count, (index + 1) * local.count),
    );
    numbers.of([cell]).forEach((node, k) => totals.set(node, (totals.get(node) ?? 0) + residuals[k]));
  });
  return totals;
}

/** Slopes converge slowly, so they are corrected by the reactions of given values, and by the residuals of conforming cells. */
function allInflows(context: OutputContext): Inflow[] {
  const {
    problem,
    mesh,
    field,
    isConforming,
    solution: { facetDofs, state },
  } = context;
  const inflows = mesh.facets.flatMap(({ tag }, facet) =>
    mesh.faces[tag].onAxis ? [] : field.solvedSides(facet).map((side) => inflowOf(context, facet, side)),
  );
  const held = inflows.filter(({ facet }) => isFixed(problem.wiring, mesh.faces[mesh.facets[facet].tag]));
  const dofsOf = ({ facet, flows: { length } }: Inflow): Int32Array =>
    facetDofs!.subarray(facet * length, (facet + 1) * length);
  if (facetDofs && held.every((inflow) => dofsOf(inflow).every((dof) => dof < state.reactions.length))) {
    balance(held, dofsOf, (dof) => state.reactions[dof]);
    // A reaction does not tell the two sides of an interface apart.
    for (const inflow of held)
      inflow.isGiven =
        new Set(
          field.solvedSides(inflow.facet).map((side) => mesh.faces[mesh.facets[inflow.facet].tag][side]),
        ).size === 1;
  }
  const numbers = new NodeNumbers(problem.method.order, mesh.points.length);
  for (const [region, own] of groupBy(inflows, (inflow) => inflow.region)) {
    if (!isConforming || !hasCells(problem.regions.get(region))) continue;
    const totals = residualsIn(
      context,
      region,
      numbers,
      new Set(own.flatMap(({ facet }) => mesh.facets[facet].corners)),
    );
    balance(
      own,
      ({ facet }) => numbers.of([mesh.facets[facet]]),
      (node) => totals.get(node)!,
    );
  }
  return inflows;
}

export const unitOfAmount = ({ mesh }: OutputContext): string => (spaceDimension(mesh) === 2 ? 'm²' : 'm³');

/** What leaves an obstacle or a sheet is what enters the regions around it. */
export function outflow(
  context: OutputContext,
  on: readonly Selection[],
  inflows = allInflows(context),
): Evaluation {
  const { problem, mesh, field } = context;
  const signs = new Map<Inflow, number>();
  for (const selection of on) {
    const [body, chosen] = [
      bodyIndex(problem.model.bodies, selection.body),
      facesOf(problem, mesh, selection),
    ];
    const isSolved = problem.regions.has(body);
    const found = inflows.filter(
      ({ facet, region }) => chosen[mesh.facets[facet].tag] && (!isSolved || region === body),
    );
    if (!found.length)
      throw new InputError(
        selection.place,
        `the selection is empty: no part of ${quoted(selectionText(selection))} faces a region that is solved`,
      );
    for (const inflow of found) signs.set(inflow, isSolved ? -1 : 1);
  }
  const factor = metres(problem) ** (spaceDimension(mesh) - 2);
  const isFromSlopes = [...signs.keys()].some(({ isGiven }) => !isGiven);
  const [total, magnitude] = [
    sum([...signs].map(([{ flows }, sign]) => sign * sum(flows))),
    sum(inflows.map(({ flows }) => Math.abs(sum(flows)))),
  ];
  const [parted, regions] = [
    partedVertices(problem, mesh, on),
    new Set([...signs.keys()].map(({ region }) => region)),
  ];
  const inDoubt = inflows.filter(
    ({ facet, region }) =>
      regions.has(region) &&
      mesh.facets[facet].corners.some((corner) => parted.has(corner) && context.singular.has(corner)),
  );
  const doubt = DOUBTFUL_SHARE * sum(inDoubt.map(({ flows }) => Math.abs(sum(flows))));
  return {
    values: [factor * total],
    unit: problem.physics === 'heat' ? unitOf(context, 'W') : `${unitOfAmount(context)}/s`,
    axes: [],
    naturalScale: factor * magnitude,
    unseen: doubt && doubt / Math.max(Math.abs(total), magnitude / 1000),
    kind: isFromSlopes ? 'gradient' : 'value',
    caution: isFromSlopes ? 3 : 1,
    // The error of the boundary integrals, which is ten times that of the field's.
    floor: [...field.methods.values()].includes('bem') ? 20 * field.tolerance : 0,
  };
}
