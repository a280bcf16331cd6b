/** Krylov iterations on the assembled system, in which each part is solved exactly. */
import { inverseOn, systemProduct, type BlockSystem, type Inverse } from '../algebra/block-system';
import { range, sum } from '../algebra/collections';
import { conjugateGradients, gmres, reducingBy, solveTogether, type Iterate } from '../algebra/krylov';
import { oneByOne } from '../algebra/operator';
import { addAt, addScaled, indicesFrom, inner, restricted } from '../algebra/vectors';
import { dense } from '../boundary/integral';
import { native } from '../native/addon';
import { blockOf, type Assembled, type Corrector } from './assembled';
import { robinOf } from './problem';
import type { InterfaceGrid } from './three-field';

const MAX_ITERATIONS = 3000;

function iterate(
  { blocks }: BlockSystem,
  matrix: Inverse,
  preconditioner: Inverse,
  rhs: Float64Array,
  reduction: number,
): Iterate {
  const method = blocks.every(({ symmetric }) => symmetric) ? conjugateGradients : gmres;
  const operators = { matrix: oneByOne(matrix), preconditioner: oneByOne(preconditioner) };
  return solveTogether([method(rhs, reducingBy(reduction, MAX_ITERATIONS))], operators)[0];
}

export function onFreeUnknowns({ system, problem }: Assembled): Inverse {
  return (x) => systemProduct(system, x).fill(0, 0, problem.unknowns.fixed.length);
}

export function preconditionedBy(
  assembled: Assembled,
  preconditioner: Inverse,
  reduction: number,
): Corrector {
  return (residual) =>
    iterate(assembled.system, onFreeUnknowns(assembled), preconditioner, residual, reduction);
}

/**
 * The system with W in place of each Steklov-Poincaré operator (Hsiao, Steinbach and Wendland 2000). W gives no energy
 * to a constant on one surface, which has some in the exterior and in a region with several surfaces.
 */
export function hypersingularInverse({ problem, system, free, resources, admit }: Assembled): Inverse {
  const blocks = problem.subdomains.map((subdomain) => {
    const { operators, far } = subdomain;
    const [matrix, diagonal] = [
      resources.own(dense(operators.hypersingular())),
      indicesFrom(0, operators.trace.size),
    ];
    if (far || operators.parts().length > 1) matrix.addEntries(diagonal, diagonal, robinOf(subdomain));
    return blockOf(subdomain, { matrix, symmetric: true }, problem.unknowns, resources);
  });
  return inverseOn({ ...system, blocks }, free, resources, admit);
}

/** M⁻¹VM⁻¹ on each subdomain's traces, which suits any law on them (Ganesh and Steinbach 1999). */
export function singleLayerInverse({
  problem: { subdomains, unknowns },
  resources: { own },
}: Assembled): Inverse {
  const parts = subdomains.map(({ operators, dofs, coefficient, far }) => {
    const { trace, integrals } = operators;
    const singleLayer = own(dense({ ...operators.singleLayer(), test: operators.lagrangeSpace(trace) }));
    const entries = integrals.mass(trace, trace);
    if (far?.infinity !== undefined) {
      // u∞ has no area, and is left as it is.
      entries.add(far.infinity, far.infinity, 1);
      singleLayer.addEntries(Int32Array.of(far.infinity), Int32Array.of(far.infinity), Float64Array.of(1));
    }
    const mass = own(
      new (native().SparseLu)(own(native().sparseFromEntries(trace.size, trace.size, ...entries.arrays))),
    );
    return (y: Float64Array, x: Float64Array) =>
      addAt(y, dofs, 1 / coefficient, mass.solve(singleLayer.apply(mass.solve(restricted(x, dofs)))));
  });
  return (x) =>
    parts
      .reduce((y, addTo) => addTo(y, x), new Float64Array(x.length) as Float64Array)
      .fill(0, 0, unknowns.fixed.length);
}

/** What lies on each side of a seam. */
export interface Side {
  coefficient: number;
  /** Its area over the seam's length. */
  width: number;
}

/** The unknowns of ψ: all but the ends of an open seam. */
export function gridNodes({ seam, nodes }: InterfaceGrid): number[] {
  return nodes.slice(seam.chains[0].closed ? 0 : 1, -1);
}

/**
 * Transforms to sines (on a closed seam, with cosines), and divides mode n by its energy, where the paper multiplies.
 * That is (a₁ + a₂)k for the wavenumber k. The local Neumann form takes in the sides' widths L through tanh(kL).
 */
export function sineInverse(grid: InterfaceGrid, sides: readonly Side[], isLocalNeumann: boolean): Inverse {
  const [{ closed }, intervals, length] = [grid.seam.chains[0], grid.nodes.length - 1, grid.marks.at(-1)!];
  const [count, total] = [gridNodes(grid).length, sum(sides.map(({ coefficient }) => coefficient))];
  const modes = range(count).map((n) => {
    const angle = ((closed ? 2 * n : n + 1) * Math.PI) / intervals;
    const shape = Float64Array.from(range(count), (j) =>
      closed ? Math.cos(angle * j) + Math.sin(angle * j) : Math.sin(angle * (j + 1)),
    );
    const k = (closed ? 2 * Math.max(0.5, Math.min(n, count - n)) : n + 1) * (Math.PI / length);
    const compliance = isLocalNeumann
      ? sum(sides.map(({ coefficient, width }) => coefficient * Math.tanh(k * width))) / total ** 2
      : 1 / total;
    return { shape, factor: (compliance * intervals) / (k * length * inner(shape, shape)) };
  });
  return (x) =>
    modes.reduce(
      (y, { shape, factor }) => addScaled(y, factor * inner(shape, x), shape),
      new Float64Array(count) as Float64Array,
    );
}

/** The system's Schur complement on some unknowns, and what gives the others. */
export function schurComplement({ system, free, resources, admit }: Assembled, dofs: Int32Array) {
  const isKept = new Set(dofs);
  const parts = inverseOn(
    system,
    free.filter((dof) => !isKept.has(dof)),
    resources,
    admit,
  );
  const extended = (values: Float64Array, rhs: Float64Array): Float64Array => {
    const x = addAt(new Float64Array(system.size), dofs, 1, values);
    return addScaled(x, 1, parts(addScaled(rhs.slice(), -1, systemProduct(system, x))));
  };
  const outflow = (values: Float64Array, rhs = new Float64Array(system.size) as Float64Array): Float64Array =>
    restricted(addScaled(systemProduct(system, extended(values, rhs)), -1, rhs), dofs);
  return { extended, outflow };
}

/** Iterates on the interfaces alone, each with its own preconditioner. A step costs one solve in every part. */
export function onInterfaces(
  assembled: Assembled,
  interfaces: { dofs: number[]; inverse: Inverse }[],
  reduction: number,
): Corrector {
  const dofs = Int32Array.from(interfaces.flatMap((own) => own.dofs));
  const { extended, outflow } = schurComplement(assembled, dofs);
  const preconditioner: Inverse = (x) => {
    let end = 0;
    return Float64Array.from(
      interfaces.flatMap((own) => [...own.inverse(x.slice(end, (end += own.dofs.length)))]),
    );
  };
  return (residual) => {
    const rhs = outflow(new Float64Array(dofs.length), residual).map((value) => -value);
    const found = iterate(assembled.system, (values) => outflow(values), preconditioner, rhs, reduction);
    return { ...found, solution: extended(found.solution, residual) };
  };
}
