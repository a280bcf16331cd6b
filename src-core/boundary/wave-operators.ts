/** Galerkin matrices and potentials of G = exp(ikr)/4πr in space, and (i/4) H₀⁽¹⁾(kr) in the plane, for Im k ≥ 0. */
import type { Complex, ComplexVector } from '../algebra/complex';
import { ComplexMatrix } from '../algebra/complex-matrix';
import { native, type Disposable, type PanelFunctions, type WaveIntegral } from '../native/addon';

export type { WaveIntegral } from '../native/addon';

export interface WaveOperator extends Disposable {
  apply(x: ComplexVector): ComplexVector;
  applyTransposed(y: ComplexVector): ComplexVector;
  /** Ax and Aᵀy. */
  applyBoth(x: ComplexVector, y: ComplexVector): [ComplexVector, ComplexVector];
}

export function denseWave(integral: WaveIntegral): ComplexMatrix {
  const handle = native().assembleWave(integral);
  return new ComplexMatrix(handle.rows, handle.columns, handle);
}

/** In the H² format. Not for a body of revolution. */
export function compressedWave(integral: WaveIntegral): WaveOperator & { bytes(): number } {
  const matrix = new (native().CompressedWave)(integral);
  return {
    apply: (x) => matrix.apply(x, null)[0],
    applyTransposed: (y) => matrix.apply(null, y)[1],
    applyBoth: (x, y) => matrix.apply(x, y),
    bytes: () => matrix.bytes(),
    dispose: () => matrix.dispose(),
  };
}

/** ∫ k(x, y) f(y) for a complex density, which is one function on each panel. The gradient is ∇ₓG. */
export class WavePotential implements Disposable {
  private readonly handle;

  constructor(
    kernel: 'single' | 'double' | 'gradient',
    wavenumber: Complex,
    { re, im }: { re: PanelFunctions; im: PanelFunctions },
    tolerance: number,
  ) {
    this.handle = new (native().WavePotential)(kernel, wavenumber, re, im, tolerance);
  }

  /** By point, then channel of f, then component of k. */
  at(points: Float64Array): ComplexVector {
    return this.handle.at(points);
  }

  dispose(): void {
    this.handle.dispose();
  }
}
