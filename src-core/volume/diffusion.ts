/** The weak form ∫ ∇v · (A∇u − P) + cuv − fv of Lagrange elements, where it is symmetric. The sums are left to the crate. */
import { range } from '../algebra/collections';
import type { Resources } from '../algebra/resources';
import { addAt, addScaled, inner } from '../algebra/vectors';
import { combination, dot, norm, step, sub, ZERO, type Vec3 } from '../geometry/vec3';
import { ringLength, type Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { native, type SparseMatrix } from '../native/addon';
import { nodeCount, shapeDerivatives, shapeValues } from '../spaces/lagrange';
import type { NodalSpace } from '../spaces/nodal-space';
import { simplexRule } from '../spaces/quadrature';
import { applyCoefficient, tangentOf, type Media, type Medium } from './medium';

/** The entries on and above the diagonal of a symmetric matrix, by its size. */
const PAIRS = [0, 1, 2, 3].map((size) => range(size).flatMap((a) => range(a + 1).map((b) => [a, b])));

function gradientOf(values: Float64Array, slopes: number[][], duals: Vec3[]): Vec3 {
  const along = [0, 0, 0];
  for (let i = 1; i < values.length; i++)
    for (let axis = 0; axis < duals.length; axis++) along[axis] += (values[i] - values[0]) * slopes[i][axis];
  return combination(duals, along);
}

/** At a cell's nodes. */
export interface CellState {
  /** The solution, at which a law is linearised. */
  about?: Float64Array;
  /** What the solution has beyond its unknowns. */
  shift?: Float64Array;
}

/**
 * In reference coordinates the coefficient is ∇λₐ · A∇λ_b. A cell's matrix is the sum of its entries at each
 * quadrature point, the `weights`, times matrices that are the same for all cells, the `table`.
 */
export class CellIntegrator {
  readonly count: number;
  readonly table: Float64Array;
  /** Weights of one cell. */
  readonly terms: number;
  private readonly rule;
  private readonly pairs: number[][];

  constructor(
    private readonly mesh: Mesh,
    degree: number,
    private readonly withReaction = false,
  ) {
    const count = (this.count = nodeCount(mesh.dimension + 1, degree));
    this.pairs = PAIRS[mesh.dimension];
    this.rule = simplexRule(mesh.dimension + 1, degree).map((point) => ({
      ...point,
      shapes: shapeValues(degree, point.at),
      slopes: shapeDerivatives(degree, point.at),
    }));
    this.terms = this.rule.length * (this.pairs.length + Number(withReaction));
    this.table = new Float64Array(this.terms * count ** 2);
    let next = 0;
    for (const { shapes, slopes } of this.rule) {
      for (const [a, b] of this.pairs)
        for (const row of slopes)
          for (const column of slopes)
            this.table[next++] = row[a] * column[b] + (a === b ? 0 : row[b] * column[a]);
      for (const row of withReaction ? shapes : [])
        for (const column of shapes) this.table[next++] = row * column;
    }
  }

  /** Writes a cell's weights from `start` on, and returns its load, if it has any. */
  weigh(
    corners: readonly number[],
    medium: Medium,
    weights: Float64Array,
    start = 0,
    { about, shift }: CellState = {},
  ): Float64Array | undefined {
    const { pairs, rule } = this;
    const map = new SimplexMap(this.mesh, corners);
    const constant = map.curved ? undefined : map.differential(rule[0].at);
    const [law, polarisation] = [about && medium.law, medium.isUniform ? undefined : medium.polarisation];
    const load = medium.source || law || polarisation || shift ? new Float64Array(this.count) : undefined;
    for (const { at, weight, shapes, slopes } of rule) {
      const { gradients, jacobian } = constant ?? map.differential(at);
      const point = map.at(at);
      const measure = weight * Math.abs(jacobian) * ringLength(this.mesh, point);
      const gradient = law && gradientOf(about!, slopes, gradients);
      const linearised = law?.at(point, inner(shapes, about!), norm(gradient!));
      const coefficient = linearised ? tangentOf(linearised, gradient!) : medium.coefficient(point);
      for (const pair of pairs) {
        const [first, second] = [gradients[pair[0]], gradients[pair[1]]];
        weights[start++] =
          measure *
          (typeof coefficient === 'number'
            ? coefficient * dot(first, second)
            : dot(first, combination(coefficient, second)));
      }
      if (this.withReaction) weights[start++] = measure * (medium.reaction?.(point) ?? 0);
      if (!load) continue;
      const source = measure * (medium.source?.(point) ?? 0);
      for (let i = 0; i < load.length; i++) load[i] += source * shapes[i];
      // The flux that the unknowns do not account for.
      let known = polarisation?.(point) ?? ZERO;
      if (linearised && !law!.isFrozen) known = step(known, linearised.bySlope * norm(gradient!), gradient!);
      if (shift) known = sub(known, applyCoefficient(coefficient, gradientOf(shift, slopes, gradients)));
      for (let axis = 0; known !== ZERO && axis < gradients.length; axis++) {
        const share = measure * dot(known, gradients[axis]);
        for (let i = 0; i < load.length; i++) load[i] += share * slopes[i][axis];
      }
    }
    return load;
  }

  /** Au − f on one cell. */
  residual(corners: readonly number[], medium: Medium, values: Float64Array): Float64Array {
    const { count, table } = this;
    const [weights, residual] = [new Float64Array(this.terms), new Float64Array(count)];
    const load = this.weigh(corners, medium, weights, 0, { about: values });
    for (let [term, next] = [0, 0]; term < weights.length; term++)
      for (let i = 0; i < count; i++)
        for (let j = 0; j < count; j++) residual[i] += weights[term] * table[next++] * values[j];
    return load ? addScaled(residual, -1, load) : residual;
  }
}

/** Entries of local matrices that go to the crate at a time. */
const BATCH_ENTRIES = 4e5;

export function assembleDiffusion(
  mesh: Mesh,
  space: NodalSpace,
  mediumOf: Media,
  { own }: Resources,
  stateOn: (cell: number) => CellState | undefined = () => undefined,
): { matrix: SparseMatrix; load: Float64Array } {
  const local = new CellIntegrator(
    mesh,
    space.degree,
    mesh.cells.some(({ tag }) => mediumOf(tag).reaction),
  );
  const { count, terms, table } = local;
  const matrix = own(native().sparseForElements(space.size, space.cellDofs, count));
  const [load, batch] = [new Float64Array(space.size), Math.ceil(BATCH_ENTRIES / count ** 2)];
  const weights = new Float64Array(batch * terms);
  for (let first = 0; first < mesh.cells.length; first += batch) {
    const cells = mesh.cells.slice(first, first + batch);
    const dofs = space.cellDofs.subarray(first * count, (first + cells.length) * count);
    cells.forEach(({ corners, tag }, k) => {
      const sources = local.weigh(corners, mediumOf(tag), weights, k * terms, stateOn(first + k));
      if (sources) addAt(load, dofs.subarray(k * count, (k + 1) * count), 1, sources);
    });
    matrix.addElements(dofs, count, table, weights.subarray(0, cells.length * terms));
  }
  return { matrix, load };
}
