/**
 * The hybrid form of Hsiao, Steinbach and Wendland (2000): S = MᵀV⁻¹FV⁻¹M, with F the Galerkin matrix of (½ + K)V.
 * It is symmetric, and needs no W. F is no product of two matrices on the fluxes, so it goes through a richer space Y.
 */
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { range, sum } from '../algebra/collections';
import { withResources, type Resources } from '../algebra/resources';
import { addScaled, indicesFrom, scaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import { dense } from '../boundary/integral';
import { lagrangeFunctions } from '../boundary/panels';
import { norm } from '../geometry/vec3';
import { emptyMesh, type Mesh } from '../mesh/mesh';
import { halvedFacets } from '../mesh/refine';
import { SimplexMap } from '../mesh/simplex-map';
import { inRoot, rooted } from '../mesh/subdivision';
import { native, type DenseMatrix, type PanelSpace } from '../native/addon';
import { nodeCount, nodePositions, shapeValues } from '../spaces/lagrange';
import { simplexRule } from '../spaces/quadrature';
import { addOuter } from '../volume/element';
import type { Subdomain } from './problem';
import { FluxEquation, type Steklov } from './steklov';

/** The fluxes, written on the smaller panels. */
function embedded({ flux }: Calderon, fine: Mesh): PanelSpace {
  const positions = nodePositions(fine.dimension, flux.degree);
  const coefficients = fine.facets.flatMap(({ origin }) => {
    const byNode = positions.map((at) => shapeValues(flux.degree, inRoot(origin!.corners, at)));
    return positions.flatMap((_, local) => byNode.map((values) => values[local]));
  });
  return {
    functions: {
      ...lagrangeFunctions(fine, fine.facets, flux.degree),
      coefficients: Float64Array.from(coefficients),
    },
    dofs: Int32Array.from(
      fine.facets.flatMap(({ origin }) =>
        positions.map((_, k) => flux.dofs[origin!.root * positions.length + k]),
      ),
    ),
    size: flux.size,
  };
}

/** Discontinuous polynomials, orthonormal on each panel. */
function orthonormal(fine: Mesh, facets: Mesh['facets'], degree: number): PanelSpace {
  const count = nodeCount(fine.dimension, degree);
  const coefficients = facets.flatMap(({ corners }) => {
    const [map, mass] = [new SimplexMap(fine, corners), new Float64Array(count ** 2)];
    for (const { at, weight } of simplexRule(fine.dimension, degree))
      addOuter(mass, weight * norm(map.normal(at)), shapeValues(degree, at), shapeValues(degree, at));
    const matrix = Matrix.from1DArray(count, count, mass);
    return inverse(
      new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix,
    ).to1DArray();
  });
  const functions = {
    ...lagrangeFunctions(fine, facets, degree),
    coefficients: Float64Array.from(coefficients),
  };
  return { functions, dofs: indicesFrom(0, count * facets.length), size: count * facets.length };
}

/** Y lies on panels a quarter as long in the plane; in space, where that would cost too much, on fewer. */
function composedMatrix(operators: Calderon, lasting: Resources): DenseMatrix {
  const { geometry, panels, flux, tolerance } = operators;
  const { dimension, points, bulges } = geometry;
  const own = {
    ...emptyMesh(dimension),
    points: [...points],
    bulges: new Map(bulges),
    facets: panels.map(({ corners }, tag) => ({ corners, tag })),
  };
  const fine = range(dimension === 2 ? 2 : Math.min(1, flux.degree)).reduce(halvedFacets, rooted(own));
  const walls = fine.facets.filter(({ tag }) => !panels[tag].twoSided);
  const [fluxes, rich] = [embedded(operators, fine), orthonormal(fine, walls, Math.max(1, flux.degree))];
  const composed = lasting.own(dense(operators.singleLayer()));
  // A sheet has 1 in place of ½, and no double layer.
  const count = flux.dofs.length / panels.length;
  for (const dof of new Set(flux.dofs.filter((_, k) => !panels[Math.floor(k / count)].twoSided)))
    composed.addToRow(dof, -0.5, composed.row(dof));
  withResources((passing) => {
    const double = passing.own(
      dense({ kernel: { name: 'laplaceDouble' }, test: fluxes, trial: rich, tolerance }),
    );
    const adjoint = passing.own(double.transposed());
    double.dispose();
    composed.addProduct(
      adjoint,
      passing.own(dense({ kernel: { name: 'laplaceSingle' }, test: rich, trial: fluxes, tolerance })),
    );
  });
  return composed;
}

/** As printed, the form leaves a constant some flux, which a high coefficient would magnify. So means are taken out. */
function withoutConstants(matrix: DenseMatrix, { integrals, trace }: Calderon): void {
  const areas = integrals.moments(trace);
  const [mean, flux] = [scaled(areas, 1 / sum(areas)), matrix.apply(areas.map(() => 1))];
  const rest = addScaled(flux.slice(), -sum(flux), mean);
  for (const row of areas.keys())
    matrix.addToRow(row, -1, addScaled(scaled(mean, flux[row]), mean[row], rest));
}

export function hybridCoupling(subdomain: Subdomain, resources: Resources): Steklov {
  const [equation, { own }] = [new FluxEquation(subdomain, resources), resources];
  const [mass, composed] = [equation.mass(), composedMatrix(subdomain.operators, resources)];
  equation.factor.divideByLower(composed);
  const reduced = own(composed.transposed());
  equation.factor.divideByLower(reduced);
  const [half, whole, matrix] = [mass.rows, mass.columns, mass.columns].map((rows) =>
    own(new (native().DenseMatrix)(rows, mass.columns)),
  );
  half.addProduct(reduced, mass);
  whole.addProduct(mass, half);
  for (const term of [whole, own(whole.transposed())])
    matrix.addBlock(term, indicesFrom(0, mass.columns), 0.5);
  withoutConstants(matrix, subdomain.operators);
  return { matrix, symmetric: true, load: mass.applyTransposed(equation.known), flux: equation.flux };
}
