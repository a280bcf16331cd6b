/** The weak form ∫ λ div u div v + 2μ ε(u):ε(v) of the cells, and the loads of force densities and tractions. */
import type { Resources } from '../../algebra/resources';
import { addAt } from '../../algebra/vectors';
import { norm, scale } from '../../geometry/vec3';
import { SimplexMap } from '../../mesh/simplex-map';
import { native, type SparseMatrix } from '../../native/addon';
import { nodeCount, shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import { CellShapes, type Sample } from '../../volume/element';
import { dofsOf, type Discretisation } from './discretise';
import { lameOf } from './hooke';
import type { SolidProblem, SolidRegion } from './problem';

/** Local matrices that go to the crate at a time. */
const BATCH = 32;

/** Σ wₖ gₐᵢ g_bⱼ over the samples, by the pairs (function i, axis a) and (j, b). */
function products(samples: Sample[], weights: number[], into: Float64Array): Float64Array {
  const [dimension, count] = [samples[0].gradients.length, samples[0].values.length];
  const [size, flat] = [dimension * count, new Float64Array(dimension * count)];
  into.fill(0);
  samples.forEach(({ gradients }, k) => {
    for (let axis = 0; axis < dimension; axis++)
      for (let i = 0; i < count; i++) flat[dimension * i + axis] = gradients[axis][i];
    for (let row = 0; row < size; row++) {
      const own = weights[k] * flat[row];
      for (let column = 0; column <= row; column++) into[row * size + column] += own * flat[column];
    }
  });
  for (let row = 0; row < size; row++)
    for (let column = 0; column < row; column++) into[column * size + row] = into[row * size + column];
  return into;
}

function writeStiffness(
  samples: Sample[],
  { constant, solidAt }: SolidRegion,
  matrix: Float64Array,
  scratch: Float64Array[],
): void {
  const [dimension, size] = [samples[0].gradients.length, Math.sqrt(matrix.length)];
  const solids = samples.map(({ point }) => solidAt(point));
  const shear = products(
    samples,
    samples.map(({ weight }, k) => weight * solids[k].shear),
    scratch[0],
  );
  const [dilation, factor] = constant
    ? [shear, lameOf(constant) / constant.shear]
    : [
        products(
          samples,
          samples.map(({ weight }, k) => weight * lameOf(solids[k])),
          scratch[1],
        ),
        1,
      ];
  for (let row = 0; row < size; row += dimension)
    for (let column = 0; column < size; column += dimension) {
      const first = row * size + column;
      let trace = 0;
      for (let a = 0; a < dimension; a++) trace += shear[first + a * size + a];
      for (let a = 0; a < dimension; a++)
        for (let b = 0; b < dimension; b++)
          matrix[first + a * size + b] =
            factor * dilation[first + a * size + b] + shear[first + b * size + a] + (a === b ? trace : 0);
    }
}

/** Adds the forces on the cells to `load`. Nothing without cells. */
export function assembleStiffness(
  { regions, method }: SolidProblem,
  discretisation: Discretisation,
  load: Float64Array,
  { own }: Resources,
): SparseMatrix | undefined {
  const { mesh, cellNodes, size } = discretisation;
  if (!mesh.cells.length) return undefined;
  const [{ dimension }, shapes] = [mesh, new CellShapes(mesh, method.order)];
  const [dofs, count] = [
    dofsOf(discretisation, cellNodes),
    dimension * nodeCount(dimension + 1, method.order),
  ];
  const matrix = own(native().sparseForElements(size, dofs, count));
  const [locals, scratch] = [
    new Float64Array(BATCH * count ** 2),
    [0, 1].map(() => new Float64Array(count ** 2)),
  ];
  for (let first = 0; first < mesh.cells.length; first += BATCH) {
    const cells = Math.min(BATCH, mesh.cells.length - first);
    for (let k = 0, cell = first; k < cells; k++, cell++) {
      const [region, samples] = [regions.get(mesh.cells[cell].tag)!, shapes.samplesOn(cell)];
      writeStiffness(samples, region, locals.subarray(k * count ** 2, (k + 1) * count ** 2), scratch);
      for (const { point, weight, values } of region.force ? samples : []) {
        const force = region.force!(point);
        for (let i = 0; i < count; i++)
          load[dofs[cell * count + i]] += weight * values[Math.floor(i / dimension)] * force[i % dimension];
      }
    }
    const identity = new Float64Array(cells ** 2).map((_, k) => Number(k % (cells + 1) === 0));
    const ownDofs = dofs.subarray(first * count, (first + cells) * count);
    matrix.addElements(ownDofs, count, locals.subarray(0, cells * count ** 2), identity);
  }
  return matrix;
}

/** ⟨t, v⟩ of the given tractions, by unknown, but for those that macro-elements keep to themselves. */
export function surfaceLoad({ faces, method }: SolidProblem, discretisation: Discretisation): Float64Array {
  const { mesh, facetNodes, size, macro } = discretisation;
  const [{ dimension }, load, tractions] = [mesh, new Float64Array(size), faces.tractionsOn(mesh)];
  const rule = simplexRule(dimension, method.order + 2).map((own) => ({
    ...own,
    shapes: shapeValues(method.order, own.at),
  }));
  const count = rule[0].shapes.length;
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const tractionAt = tractions[tag];
    if (!tractionAt) return;
    const [map, local] = [new SimplexMap(mesh, corners), new Float64Array(dimension * count)];
    for (const { at, weight, shapes } of rule) {
      const normal = map.normal(at);
      const force = scale(tractionAt(map.at(at), scale(normal, 1 / norm(normal))), weight * norm(normal));
      for (let i = 0; i < local.length; i++)
        if (!macro?.isKept[tag][i % dimension])
          local[i] += shapes[Math.floor(i / dimension)] * force[i % dimension];
    }
    addAt(load, dofsOf(discretisation, facetNodes.subarray(facet * count, (facet + 1) * count)), 1, local);
  });
  return load;
}
