/** The flux that leaves bodies through their faces. */
import { remembered, sum } from '../../algebra/collections';
import { dot, norm, unit } from '../../geometry/vec3';
import { ringLength, SIDES, spaceDimension, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { InputError, quoted } from '../../project/errors';
import type { Selection } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { valueAt } from '../../spaces/broken-function';
import { shapeValues } from '../../spaces/lagrange';
import { NodeNumbers } from '../../spaces/nodal-space';
import { simplexRule } from '../../spaces/quadrature';
import { CellIntegrator } from '../../volume/diffusion';
import type { Evaluation } from '../physics';
import { unitOf, type OutputContext } from '../scalar/outputs/context';
import { hasCells, isFixed, metres } from '../scalar/problem';
import { supplyOn } from '../scalar/surface-data';
import { bodyIndex, facesBackground, selector } from '../selections';

/** What a facet passes to a region, by node of the facet. */
interface Inflow {
  facet: number;
  flows: number[];
  area: number;
  /** Whether a condition gives it, and not the solution's slope. */
  isGiven: boolean;
}

function inflowOf(
  { problem: { wiring, regions, method }, mesh, field }: OutputContext,
  facet: number,
  side: Side,
): Inflow {
  const { corners, tag } = mesh.facets[facet];
  const [face, map] = [mesh.faces[tag], new SimplexMap(mesh, corners)];
  const isGiven = !isFixed(wiring, face) && !SIDES.every((own) => regions.has(face[own]));
  const region = regions.get(face[side])!;
  const inflow: Inflow = {
    facet,
    flows: shapeValues(
      method.order,
      corners.map(() => 0),
    ).fill(0),
    area: 0,
    isGiven,
  };
  for (const { at, weight } of simplexRule(mesh.dimension, method.order + 1)) {
    const measure = weight * norm(map.normal(at)) * ringLength(mesh, map.at(at));
    const density = isGiven
      ? supplyOn(map, wiring.dataOn!(face), at, valueAt(field.data.potential.trace, facet, at))
      : hasCells(region)
        ? (side === 'back' ? 1 : -1) * dot(field.onFacet(facet, side, at).flux!, unit(map.normal(at)))
        : field.inflowAt(facet, side, at, region.constant!);
    shapeValues(method.order, at).forEach((shape, k) => (inflow.flows[k] += measure * density * shape));
    inflow.area += measure;
  }
  return inflow;
}

/**
 * By facet. The residuals of conforming cells tell each node's inflow more accurately than their slopes do, so what the
 * slopes lack of it is shared out by area.
 */
function inflowsInto(context: OutputContext, region: number): Map<number, number> {
  const { problem, mesh, field, isConforming, solution } = context;
  const [medium, { degree, values }] = [problem.regions.get(region)!, solution.potential.cells];
  const inflows = mesh.facets.flatMap(({ tag }, facet) =>
    mesh.faces[tag].onAxis
      ? []
      : field
          .solvedSides(facet)
          .flatMap((side) => (mesh.faces[tag][side] === region ? [inflowOf(context, facet, side)] : [])),
  );
  const numbers = new NodeNumbers(degree, mesh.points.length);
  const nodesOf = ({ facet }: Inflow): Int32Array => numbers.of([mesh.facets[facet]]);
  const balances = new Map<number, { lack: number; area: number }>();
  if (isConforming && hasCells(medium)) {
    for (const inflow of inflows) {
      nodesOf(inflow).forEach((node, k) => {
        const balance = remembered(balances, node, () => ({ lack: 0, area: 0 }));
        balance.lack -= inflow.flows[k];
        if (!inflow.isGiven) balance.area += inflow.area;
      });
    }
    const local = new CellIntegrator(mesh, degree, !!medium.reaction);
    mesh.cells.forEach((cell, index) => {
      if (cell.tag !== region || !cell.corners.some((corner) => balances.has(corner))) return;
      const residuals = local.residual(
        cell.corners,
        medium,
        values.subarray(index * local.count, (index + 1) * local.count),
      );
      numbers
        .of([cell])
        .forEach((node, k) => balances.has(node) && (balances.get(node)!.lack += residuals[k]));
    });
  }
  const totals = new Map<number, number>();
  for (const inflow of inflows) {
    const shares =
      inflow.isGiven || !balances.size
        ? []
        : Array.from(
            nodesOf(inflow),
            (node) => (balances.get(node)!.lack * inflow.area) / balances.get(node)!.area,
          );
    totals.set(inflow.facet, (totals.get(inflow.facet) ?? 0) + sum(inflow.flows) + sum(shares));
  }
  return totals;
}

/** As for a condition, a solved body stands for what faces the background; one that is buried, for all its surface. */
function facesOf(
  {
    problem: {
      model: { bodies },
      regions,
    },
    mesh,
  }: OutputContext,
  selection: Selection,
): boolean[] {
  const [body, all] = [bodyIndex(bodies, selection.body), mesh.faces.map(selector(bodies, [selection]))];
  const outer = mesh.faces.map((face, tag) => all[tag] && facesBackground(bodies, face, body));
  return selection.face === undefined && regions.has(body) && outer.includes(true) ? outer : all;
}

/** What leaves an obstacle or a sheet is what enters the regions around it. */
export function outflow(context: OutputContext, on: readonly Selection[]): Evaluation {
  const { problem, mesh, isConforming } = context;
  const [known, parts] = [new Map<number, Map<number, number>>(), new Map<string, number>()];
  for (const selection of on) {
    const [body, chosen] = [bodyIndex(problem.model.bodies, selection.body), facesOf(context, selection)];
    const isSolved = problem.regions.has(body);
    const around = new Set(
      isSolved ? [body] : mesh.faces.flatMap((face, tag) => (chosen[tag] ? [face.back, face.front] : [])),
    );
    const found = [...around]
      .filter((region) => problem.regions.has(region))
      .flatMap((region) =>
        [...remembered(known, region, () => inflowsInto(context, region))]
          .filter(([facet]) => chosen[mesh.facets[facet].tag])
          .map(([facet, inflow]) => ({ key: `${body} ${region} ${facet}`, inflow })),
      );
    if (!found.length)
      throw new InputError(
        selection.place,
        `the selection is empty: no part of ${quoted(selectionText(selection))} faces a region that is solved`,
      );
    for (const { key, inflow } of found) parts.set(key, isSolved ? -inflow : inflow);
  }
  const factor = metres(problem) ** (spaceDimension(mesh) - 2);
  const through = sum([...known.values()].flatMap((own) => [...own.values()].map(Math.abs)));
  return {
    values: [factor * sum(parts.values())],
    unit: unitOf(context, 'W'),
    axes: [],
    naturalScale: factor * through,
    kind: isConforming ? 'value' : 'gradient',
    // Unlike a residual, the flux of boundary elements has all the error of their integrals, which is ten times the field's.
    floor: [...known.keys()].some((region) => !hasCells(problem.regions.get(region)))
      ? 20 * context.field.tolerance
      : 0,
  };
}
