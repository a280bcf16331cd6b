/**
 * The Galerkin boundary operators of Lamé's equations for one region. The normal points out of it, t = σn, and within
 * it u = Vt − Du. So Vt = (½ + K)u and Wu = (½ − K′)t, where K′ is the transpose of K.
 */
import type { Triplets } from '../../algebra/triplets';
import { AXES } from '../../geometry/vec3';
import type { DenseMatrix } from '../../native/addon';
import { Calderon } from '../calderon';
import { dense, type Integral } from '../integral';
import type { Panel, PanelGeometry } from '../panels';
import type { SurfaceSpace } from '../surface-integrals';
import {
  checkKelvin,
  gunterKernel,
  gunterMixing,
  plainMixing,
  singleKernel,
  vectorSpace,
  type Solid,
} from './forms';

export type { Solid } from './forms';

/** An integral on vectors, plus a scalar matrix that acts on each axis alike. */
export interface KelvinForm {
  tensor: Integral;
  scalar?: { integral: Integral; weight: number; entries?: Triplets };
}

function denseForm({ tensor, scalar }: KelvinForm): DenseMatrix {
  const matrix = dense(tensor);
  if (!scalar) return matrix;
  const block = dense(scalar.integral);
  if (scalar.entries) block.addEntries(...scalar.entries.arrays);
  matrix.addOnEachAxis(block, scalar.weight);
  block.dispose();
  return matrix;
}

/**
 * `flux` and `trace` are scalar spaces, and the unknown of their function k along an axis is `dimension · k + axis`.
 * Traces must be continuous on closed surfaces. The caller disposes of the matrices.
 */
export class KelvinOperators {
  /** Laplace's operators on the same spaces, with the surface's integrals and its parts. */
  readonly laplace: Calderon;

  constructor(
    readonly geometry: PanelGeometry,
    readonly panels: readonly Panel[],
    readonly flux: SurfaceSpace,
    readonly trace: SurfaceSpace,
    readonly solid: Solid,
    readonly tolerance: number,
  ) {
    checkKelvin(geometry, solid);
    this.laplace = new Calderon(geometry, panels, flux, trace, tolerance);
  }

  /**
   * V, on tractions. It is positive definite for ν < ½. In the plane, where G = −ln r/2π, that needs the panels to fit
   * in a circle of radius exp(1/(6 − 8ν)) > 1, as a model that is 0.9 across does.
   */
  singleLayer(): DenseMatrix {
    return denseForm(this.singleForm());
  }

  /** ½M + K, from traces to tractions. */
  traceTerm(): DenseMatrix {
    return denseForm(this.traceForm());
  }

  /** W, on traces. It vanishes on the rigid motions of each closed surface. */
  hypersingular(): DenseMatrix {
    return denseForm(this.hypersingularForm());
  }

  singleForm(): KelvinForm {
    const test = vectorSpace(this.laplace.singleLayer().test, plainMixing(this.geometry.dimension));
    return { tensor: { kernel: singleKernel(this.solid), test, tolerance: this.tolerance } };
  }

  traceForm(): KelvinForm {
    const trial = vectorSpace(this.laplace.hypersingular().test, gunterMixing(this.geometry.dimension));
    return {
      tensor: { ...this.singleForm().tensor, kernel: gunterKernel(this.solid), trial },
      scalar: { ...this.laplace.traceTerm(), weight: 1 },
    };
  }

  /**
   * ⟨Wu, v⟩ = ∬ Mv · (2μG − 4μ²U)Mu + 2μG Σ curl vᵢ · curl uᵢ − μG (n · curl v)(n · curl u), after Han (1994).
   * In the plane the last term vanishes, and the one before is 2μG Mv · Mu.
   */
  hypersingularForm(): KelvinForm {
    const [{ dimension }, { shear, poisson }, { tolerance }] = [this.geometry, this.solid, this];
    const [curls, gunter, stiffness] = [
      this.laplace.hypersingular(),
      gunterMixing(dimension),
      shear / (1 - poisson),
    ];
    if (dimension === 2) {
      const kernel = { name: 'tensor', isotropic: stiffness, dyadic: -stiffness } as const;
      return { tensor: { kernel, test: vectorSpace(curls.test, gunter), tolerance } };
    }
    const [isotropic, dyadic] = [(2 * poisson - 1) * stiffness, -stiffness];
    // The kernel's trace is (3 · isotropic + dyadic) G, and n · curl φeⱼ is component j of the surface curl.
    const kernel = {
      name: 'tensor',
      isotropic,
      dyadic,
      traceShare: -shear / (3 * isotropic + dyadic),
    } as const;
    const withTwist = gunter.map((channels, axis) => [...channels, [...AXES[axis]]]);
    return {
      tensor: { kernel, test: vectorSpace(curls.test, withTwist), tolerance },
      scalar: { integral: curls, weight: 2 * shear },
    };
  }
}
