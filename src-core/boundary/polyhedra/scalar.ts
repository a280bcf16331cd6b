/**
 * A polyhedron's Dirichlet-to-Neumann map for Δu + k²u = 0, as its element matrix (Copeland 2008):
 * S = W + (½ + K)ᵀV⁻¹(½ + K), with u linear and the flux constant on each triangle. k = 0 gives Laplace's equation.
 */
import {
  entriesAt,
  modulus,
  multipleOf,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { ComplexMatrix } from '../../algebra/complex-matrix';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import { withResources } from '../../algebra/resources';
import { indicesFrom } from '../../algebra/vectors';
import type { Vec3 } from '../../geometry/vec3';
import { HelmholtzIntegrals, HelmholtzLayers } from '../helmholtz';
import { dense } from '../integral';
import { SurfaceIntegrals } from '../surface-integrals';
import { denseWave, type WaveIntegral } from '../wave-operators';
import { cachedElements, condensed, fluxOf } from './element';
import { turnedBack, type Placement, type Shape } from './shape';

const cornersOf = ({ panels }: Shape): Int32Array =>
  Int32Array.from(panels.flatMap(({ corners }) => corners));

/** Laplace's own kernels are four times as quick. At k = 0 only the first term counts. */
function denseStatic({ kernel, terms: [{ test, trial }], tolerance }: WaveIntegral): ComplexMatrix {
  const real = dense({
    kernel: { name: kernel === 'single' ? 'laplaceSingle' : 'laplaceDouble' },
    test,
    trial,
    tolerance,
  });
  const [matrix, entries] = [
    new ComplexMatrix(real.rows, real.columns),
    new ComplexTriplets(real.rows, real.columns),
  ];
  for (let row = 0; row < real.rows; row++)
    real.row(row).forEach((entry, column) => entries.add(row, column, [entry, 0]));
  real.dispose();
  matrix.addEntries(entries);
  return matrix;
}

const elementOf = cachedElements((shape, wavenumber, tolerance, resources) => {
  const [{ panels, points }, { own }] = [shape, resources];
  const trace = { panels, degree: 1, dofs: cornersOf(shape), size: points.length };
  const flux = { panels, degree: 0, dofs: indicesFrom(0, panels.length), size: panels.length };
  const integrals = new HelmholtzIntegrals(shape, wavenumber, tolerance);
  const [W, V, B] = [
    integrals.hypersingular(trace),
    integrals.layer('single', flux),
    integrals.layer('double', flux, trace),
  ].map((integral) => own(modulus(wavenumber) ? denseWave(integral) : denseStatic(integral)));
  const [half, [rows, columns, masses]] = [
    new ComplexTriplets(B.rows, B.columns),
    new SurfaceIntegrals(shape, panels, 1).mass(flux, trace).arrays,
  ];
  masses.forEach((mass, k) => half.add(rows[k], columns[k], [mass / 2, 0]));
  B.addEntries(half);
  return condensed(W, V, B, [1, 0], resources);
});

/** Stands for ∫ ∇u·∇v − k²uv. By rows, on the placement's vertices. */
export function scalarMatrix(placement: Placement, wavenumber: Complex, tolerance: number): ComplexVector {
  return multipleOf(elementOf(placement, wavenumber, tolerance).matrix, [placement.diameter, 0]);
}

/** u = Vφ − Du or its gradient at points inside, from u at the placement's vertices. */
export function scalarInside(
  placement: Placement,
  wavenumber: Complex,
  tolerance: number,
  values: ComplexVector,
  wanted: 'values' | 'gradients',
  points: readonly Vec3[],
): ComplexVector {
  const { shape, diameter, toShape } = placement;
  const fluxes = fluxOf(elementOf(placement, wavenumber, tolerance), values);
  const corners = cornersOf(shape);
  const data = {
    degree: 1,
    trace: entriesAt(values, corners),
    flux: entriesAt(
      fluxes,
      corners.map((_, k) => Math.floor(k / 3)),
    ),
  };
  const { re, im } = withResources(({ own }) =>
    own(new HelmholtzLayers(shape, shape.panels, data, times(wavenumber, diameter), tolerance))[wanted](
      points.map(toShape),
    ),
  );
  return wanted === 'values'
    ? { re, im }
    : { re: turnedBack(placement, 1 / diameter, re), im: turnedBack(placement, 1 / diameter, im) };
}
