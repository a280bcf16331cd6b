/**
 * The local multilevel additive Schwarz preconditioner for V on discontinuous fluxes (Feischl, Führer, Praetorius and
 * Stephan 2015): a solve with the constants on the first panels, and a division for each Haar function, which moves a
 * unit charge across a ridge of a panel that a refinement made. Higher degrees add their functions less their means.
 */
import { groupBy, range, remembered, sum } from '../../algebra/collections';
import { oneByOne, type Operator } from '../../algebra/operator';
import { definite, type Resources } from '../../algebra/resources';
import { addScaled, inner } from '../../algebra/vectors';
import { discontinuousSpace } from '../../boundary/flux-space';
import { dense } from '../../boundary/integral';
import type { Mesh } from '../../mesh/mesh';
import { facetsByRidge } from '../../mesh/topology';
import { native, type Factorisation } from '../../native/addon';
import type { FluxStep } from './flux-step';

/** Between two members of the tree of panels. */
interface Haar {
  from: number;
  to: number;
  energy: number;
}

/** ⟨Vχ, χ⟩, for a function with these values on some panels' nodes. */
function energyIn(step: FluxStep): (dofs: number[], values: number[]) => number {
  const rows = new Map<number, Float64Array>();
  return (dofs, values) =>
    sum(
      dofs.map((dof, i) => {
        const row = remembered(rows, dof, () => step.singleLayer().row(dof));
        return values[i] * sum(dofs.map((other, j) => values[j] * row[other]));
      }),
    );
}

export class FluxHierarchy {
  /** The tree of all panels so far. One that a refinement leaves whole stays the same member. */
  private readonly parents: number[] = [];
  private readonly areas: number[] = [];
  private readonly haars: Haar[] = [];
  /** By facet of the last mesh. */
  private members?: Map<number, number>;
  private coarse?: { factor: Factorisation; size: number };

  constructor(private readonly lasting: Resources) {}

  /** Takes each mesh in turn, with its facets' origins in the one before, and gives the preconditioner on it. */
  extend(mesh: Mesh, step: FluxStep): Operator {
    const { operators } = step.subdomain;
    const [{ panels, flux }, moments, energyOf] = [operators, operators.fluxAreas(), energyIn(step)];
    const count = flux.size / panels.length;
    const dofsOf = (panel: number): number[] => range(count).map((k) => panel * count + k);
    const [before, known] = [this.members, this.parents.length];
    const parents = panels.map(({ facet }) => before?.get(mesh.facets[facet].origin!.root) ?? -1);
    const siblings = groupBy(parents, (parent) => parent);
    const leaves = parents.map((parent, panel) => {
      if (before && siblings.get(parent)!.length === 1) return parent;
      this.areas.push(operators.integrals.area([panel]));
      return this.parents.push(parent) - 1;
    });
    this.members = new Map(panels.map(({ facet }, panel) => [facet, leaves[panel]]));
    if (!before) {
      const [{ own }, constants] = [this.lasting, discontinuousSpace(mesh.dimension, panels, 0)];
      const matrix = own(dense({ ...operators.singleLayer(), test: operators.lagrangeSpace(constants) }));
      this.coarse = { factor: definite(own(native().denseCholesky(matrix))), size: panels.length };
    }
    for (const [first, ...others] of before ? facetsByRidge(panels).values() : [])
      for (const second of others) {
        const [from, to] = [leaves[first], leaves[second]];
        if (Math.max(from, to) < known) continue;
        const values = [1 / this.areas[from], -1 / this.areas[to]].flatMap((value) =>
          Array(count).fill(value),
        );
        this.haars.push({ from, to, energy: energyOf([first, second].flatMap(dofsOf), values) });
      }
    const bubbles = range(count > 1 ? flux.size : 0).map((dof) => {
      const panel = Math.floor(dof / count);
      const shape = dofsOf(panel).map(
        (other) => Number(other === dof) - moments[dof] / this.areas[leaves[panel]],
      );
      return {
        first: panel * count,
        shape: Float64Array.from(shape),
        energy: energyOf(dofsOf(panel), shape),
      };
    });
    return oneByOne((residual) => {
      const onMembers = new Float64Array(this.parents.length);
      residual.forEach((value, dof) => (onMembers[leaves[Math.floor(dof / count)]] += value));
      const constants = this.cycle(onMembers);
      const result = residual.map((_, dof) => constants[leaves[Math.floor(dof / count)]]);
      for (const { first, shape, energy } of bubbles)
        addScaled(result.subarray(first), inner(shape, residual.subarray(first)) / energy, shape);
      return result;
    });
  }

  private cycle(residual: Float64Array): Float64Array {
    const [{ parents, areas }, { factor, size }] = [this, this.coarse!];
    for (let member = parents.length - 1; member >= size; member--)
      residual[parents[member]] += residual[member];
    const result = new Float64Array(parents.length);
    result.set(factor.solve(residual.slice(0, size)));
    for (const { from, to, energy } of this.haars) {
      const charge = (residual[from] / areas[from] - residual[to] / areas[to]) / energy;
      result[from] += charge / areas[from];
      result[to] -= charge / areas[to];
    }
    for (let member = size; member < parents.length; member++) result[member] += result[parents[member]];
    return result;
  }
}
