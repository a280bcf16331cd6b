/** The weak form ∫ ∇v · A∇u + cuv − fv of Lagrange elements in linear media, with the sums left to the crate. */
import { range } from '../algebra/collections';
import type { Resources } from '../algebra/resources';
import { addAt, addScaled } from '../algebra/vectors';
import { combination, dot } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { native, type SparseMatrix } from '../native/addon';
import { nodeCount, shapeDerivatives, shapeValues } from '../spaces/lagrange';
import type { NodalSpace } from '../spaces/nodal-space';
import { simplexRule } from '../spaces/quadrature';
import type { Media, Medium } from './medium';

/** The entries on and above the diagonal of a symmetric matrix, by its size. */
const PAIRS = [0, 1, 2, 3].map((size) => range(size).flatMap((a) => range(a + 1).map((b) => [a, b])));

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
    }));
    this.terms = this.rule.length * (this.pairs.length + Number(withReaction));
    this.table = new Float64Array(this.terms * count ** 2);
    let next = 0;
    for (const { at, shapes } of this.rule) {
      const slopes = shapeDerivatives(degree, at);
      for (const [a, b] of this.pairs)
        for (const row of slopes)
          for (const column of slopes)
            this.table[next++] = row[a] * column[b] + (a === b ? 0 : row[b] * column[a]);
      for (const row of withReaction ? shapes : [])
        for (const column of shapes) this.table[next++] = row * column;
    }
  }

  /** Writes a cell's weights from `start` on, and returns its load, if it has a source. */
  weigh(
    corners: readonly number[],
    medium: Medium,
    weights: Float64Array,
    start = 0,
  ): Float64Array | undefined {
    const { pairs, rule } = this;
    const map = new SimplexMap(this.mesh, corners);
    const constant = map.curved ? undefined : map.differential(rule[0].at);
    const load = medium.source && new Float64Array(this.count);
    for (const { at, weight, shapes } of rule) {
      const { gradients, jacobian } = constant ?? map.differential(at);
      const [point, measure] = [map.at(at), weight * Math.abs(jacobian)];
      const coefficient = medium.coefficient(point);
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
      const source = measure * medium.source!(point);
      for (let i = 0; i < load.length; i++) load[i] += source * shapes[i];
    }
    return load;
  }

  /** Au − f on one cell. */
  residual(corners: readonly number[], medium: Medium, values: Float64Array): Float64Array {
    const { count, table } = this;
    const [weights, residual] = [new Float64Array(this.terms), new Float64Array(count)];
    const load = this.weigh(corners, medium, weights);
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
      const sources = local.weigh(corners, mediumOf(tag), weights, k * terms);
      if (sources) addAt(load, dofs.subarray(k * count, (k + 1) * count), 1, sources);
    });
    matrix.addElements(dofs, count, table, weights.subarray(0, cells.length * terms));
  }
  return { matrix, load };
}
