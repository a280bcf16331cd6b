/** The direct solver. Each piece of boundary elements becomes S = W + BᵀV⁻¹B with B = ½ + K (Costabel and Stephan 1990). */
import { inverseOn, systemProduct, type BlockSystem, type DenseBlock } from '../../algebra/block-system';
import { definite, withResources, type Resources } from '../../algebra/resources';
import { addAt, addScaled, indicesFrom, inner, restricted } from '../../algebra/vectors';
import type { KelvinOperators } from '../../boundary/kelvin/operators';
import { native, type DenseMatrix } from '../../native/addon';
import type { SolveOptions } from '../physics';
import type { Discretisation, Domain } from './discretise';
import { rigidMotions, withoutMotions } from './motions';
import type { Remote, SolidProblem } from './problem';
import { assembleStiffness } from './stiffness';
import { operatorsOf, remoteTerms, type SolidSolution } from './system';

/** ⟨t, v⟩ = Su − load. */
interface Steklov {
  block: DenseBlock;
  load?: Float64Array;
  traction(trace: Float64Array): Float64Array;
}

/**
 * S ← PSP, where P takes away the rigid motions R: S − RYᵀ − YRᵀ with Y = SR − ½RRᵀSR. Quadrature errors on a rigid
 * motion would be multiplied by a stiff inclusion's modulus.
 */
function freeOfMotions(matrix: DenseMatrix, motions: readonly Float64Array[]): void {
  withResources(({ own }) => {
    const [modes, forces] = [0, 1].map(() => own(new (native().DenseMatrix)(motions.length, matrix.columns)));
    motions.forEach((motion, row) => {
      const force = matrix.apply(motion);
      modes.addToRow(row, 1, motion);
      forces.addToRow(row, -1, force);
      for (const other of motions) forces.addToRow(row, inner(other, force) / 2, other);
    });
    matrix.addProduct(modes, forces);
    matrix.addProduct(forces, modes);
  });
}

/** The columns −⟨1, ψ⟩ of the constant far away. */
function addFarColumns(traceTerm: DenseMatrix, { laplace }: KelvinOperators): void {
  const [areas, rows] = [laplace.fluxAreas(), indicesFrom(0, traceTerm.rows)];
  traceTerm.addEntries(
    rows,
    rows.map((row) => traceTerm.columns - 2 + (row % 2)),
    Float64Array.from(rows, (row) => -areas[row >> 1]),
  );
}

function steklovOf(
  domain: Domain,
  operators: KelvinOperators,
  remote: Remote | undefined,
  { own }: Resources,
): Steklov {
  const factor = definite(own(native().denseCholesky(own(operators.singleLayer()))));
  const [reduced, matrix] = [own(operators.traceTerm()), own(operators.hypersingular())];
  if (domain.trace.size > domain.nodes.length) addFarColumns(reduced, operators);
  factor.divideByLower(reduced);
  matrix.addGram(reduced);
  const block = { matrix, dofs: domain.dofs, scale: 1, symmetric: true };
  if (!domain.isUnbounded) {
    const motions = rigidMotions(domain.nodes, operators.geometry.dimension);
    freeOfMotions(matrix, motions);
    return { block, traction: (trace) => factor.solveUpper(reduced.apply(withoutMotions(trace, motions))) };
  }
  const { onFluxes, onTraces } = remoteTerms(operators, remote!);
  const known = factor.solveLower(onFluxes);
  return {
    block,
    load: addScaled(reduced.applyTransposed(known), -1, onTraces),
    traction: (trace) => factor.solveUpper(addScaled(reduced.apply(trace), -1, known)),
  };
}

/** `applied` is the load of the given tractions. */
export function solveDirectly(
  problem: SolidProblem,
  discretisation: Discretisation,
  applied: Float64Array,
  options: SolveOptions,
): SolidSolution {
  const { tolerance, admit, onProgress } = options;
  const { mesh, size, fixed, skeleton, domains, macro } = discretisation;
  return withResources((resources) => {
    onProgress('assembling', 0);
    const load = applied.slice();
    const ofCells = assembleStiffness(problem, discretisation, load, resources);
    const withMacro = macro?.assemble(discretisation, ofCells, load, options, resources);
    const pieces = domains.map((domain, k) => {
      onProgress('assembling', 0.1 + (0.5 * k) / domains.length);
      const piece = steklovOf(domain, operatorsOf(mesh, domain, tolerance), problem.remote, resources);
      if (piece.load) addAt(load, domain.dofs, 1, piece.load);
      return piece;
    });
    onProgress('solving', 0.6);
    const system: BlockSystem = {
      size,
      skeleton,
      sparse: withMacro?.sparse ?? ofCells,
      needsPivoting: macro && !macro.elements.isSymmetric,
      blocks: pieces.map(({ block }) => block),
    };
    const inverse = inverseOn(system, indicesFrom(fixed.length, size), resources, admit);
    const displacement = new Float64Array(size);
    displacement.set(fixed);
    const residualOf = (): Float64Array => addScaled(systemProduct(system, displacement), -1, load);
    // A second step takes away what a high contrast or a slender part leaves of round-off.
    for (let step = 0; step < 2; step++) addScaled(displacement, -1, inverse(residualOf()));
    return {
      displacement,
      residual: residualOf(),
      tractions: pieces.map(({ block, traction }) => traction(restricted(displacement, block.dofs))),
      macro: withMacro?.solutionFrom(displacement),
      iterations: 0,
      converged: true,
    };
  });
}
