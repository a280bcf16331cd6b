/**
 * The three-field coupling of Erath and Schorr (2017), in which the exterior has a trace ξ of its own. With C = K − ½,
 *   Vφ − Cξ = Mu − u∞ − u_inc,   Cᵀφ + Wξ = −∂ₙu_inc,
 * and the flux is tested as it is. So S = Mᵀ(V + CW⁻¹Cᵀ)⁻¹M is symmetric and semidefinite whatever lies inside, and
 * no double layer is taken of u or of a jump. ξ is eliminated through R = W + CᵀV⁻¹C, the operator of the bodies' insides.
 */
import { groupBy, Partition, range, sum } from '../algebra/collections';
import { IndefiniteError, withResources, type Resources } from '../algebra/resources';
import { addScaled, indicesFrom, inner, scaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import { dense } from '../boundary/integral';
import { native, type DenseMatrix } from '../native/addon';
import type { Subdomain } from './problem';
import { FluxEquation, type Steklov } from './steklov';

/**
 * Neither W nor C sees a constant on all the surfaces of one solid. `floating` lists the unknowns of each, on which ξ
 * gets the mean zero. It is zero itself on sheets, on odd planes, at u∞, and on a solid that is all one unknown.
 */
function freedomOf({ operators, far }: Subdomain): { isFree: boolean[]; floating: number[][] } {
  const { trace, panels } = operators;
  const [count, joined, grounded] = [
    trace.dofs.length / panels.length,
    new Partition(trace.size),
    far?.grounded,
  ];
  const isFree = range(trace.size).map(() => false);
  for (const solid of operators.solids()) {
    const dofs = solid.flatMap((panel) => [...trace.dofs.subarray(panel * count, (panel + 1) * count)]);
    joined.join(dofs);
    for (const dof of dofs) isFree[dof] = !grounded?.has(dof);
  }
  const floating = [...groupBy(isFree.keys(), (dof) => joined.find(dof)).values()].filter((dofs) =>
    dofs.every((dof) => isFree[dof]),
  );
  for (const dofs of floating) if (dofs.length === 1) isFree[dofs[0]] = false;
  return { isFree, floating: floating.filter((dofs) => dofs.length > 1) };
}

/** Takes from a matrix what quadrature errors give it on the constants, so that the means of ξ vanish exactly. */
function withoutConstants(matrix: DenseMatrix, floating: number[][], areas: Float64Array): void {
  for (const dofs of floating) {
    const [ones, mean] = [new Float64Array(areas.length), new Float64Array(areas.length)];
    const area = sum(dofs.map((dof) => areas[dof]));
    for (const dof of dofs) [ones[dof], mean[dof]] = [1, areas[dof] / area];
    matrix.apply(ones).forEach((excess, row) => matrix.addToRow(row, -excess, mean));
  }
}

/** R, with a term of rank one for each mean, and the identity where ξ is zero. */
function insideOperator(
  operators: Calderon,
  double: DenseMatrix,
  { isFree, floating }: ReturnType<typeof freedomOf>,
  areas: Float64Array,
  { own }: Resources,
): DenseMatrix {
  const whole = own(dense(operators.hypersingular()));
  whole.addGram(double);
  const [matrix, diagonal] = [own(new (native().DenseMatrix)(whole.rows, whole.rows)), whole.diagonal()];
  matrix.addBlock(
    whole,
    Int32Array.from(isFree, (free, dof) => (free ? dof : -1)),
    1,
  );
  whole.dispose();
  const held = indicesFrom(0, isFree.length).filter((dof) => !isFree[dof]);
  matrix.addEntries(held, held, new Float64Array(held.length).fill(1));
  for (const dofs of floating) {
    const mean = new Float64Array(areas.length);
    for (const dof of dofs) mean[dof] = areas[dof];
    const weight = sum(dofs.map((dof) => diagonal[dof])) / dofs.length / inner(mean, mean);
    for (const dof of dofs) matrix.addToRow(dof, weight * mean[dof], mean);
  }
  return matrix;
}

export function ownTraceCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const [{ operators, offset }, { own }] = [subdomain, resources];
  const equation = new FluxEquation({ ...subdomain, offset: undefined }, resources);
  // From here on M, C and the known terms are divided by L, where V = LLᵀ.
  const [{ factor, trace: double, known, terms }, mass] = [equation, equation.mass()];
  double.addAt(mass, 0, 0, -1);
  if (offset) addScaled(known, -1, factor.solveLower(operators.massOnKnown(offset)));
  const [freedom, areas, size] = [
    freedomOf(subdomain),
    operators.integrals.moments(operators.trace),
    mass.columns,
  ];
  withoutConstants(double, freedom.floating, areas);
  const inside = withResources((passing) =>
    own(native().denseCholesky(insideOperator(operators, double, freedom, areas, passing))),
  );
  if (!inside) throw new IndefiniteError('The operator of the exterior trace is not positive definite.');
  const onFree = (rows: Float64Array): Float64Array =>
    rows.map((row, dof) => (freedom.isFree[dof] ? row : 0));

  const matrix = own(new (native().DenseMatrix)(size, size));
  matrix.addGram(mass);
  withResources((passing) => {
    const [mixed, square] = range(2).map(() => passing.own(new (native().DenseMatrix)(size, size)));
    mixed.addProduct(double, mass);
    freedom.isFree.forEach((isFree, dof) => isFree || mixed.addToRow(dof, -1, mixed.row(dof)));
    inside.divideByLower(mixed);
    square.addGram(mixed);
    matrix.addAt(square, 0, 0, -1);
  });

  /** ξ, and Lᵀφ. */
  const solved = (trace: Float64Array, withKnown: boolean): [Float64Array, Float64Array] => {
    const given = addScaled(mass.apply(trace), -Number(withKnown), known);
    const load = addScaled(scaled(terms.onTraces, Number(withKnown)), -1, double.applyTransposed(given));
    const ξ = inside.solveUpper(inside.solveLower(onFree(load)));
    return [ξ, addScaled(given, 1, double.apply(ξ))];
  };
  return {
    matrix,
    symmetric: true,
    load: scaled(mass.applyTransposed(solved(new Float64Array(size), true)[1]), -1),
    flux: (trace, withKnown) => factor.solveUpper(solved(trace, withKnown)[1]),
    ownTrace: (trace, withKnown) => solved(trace, withKnown)[0],
  };
}
