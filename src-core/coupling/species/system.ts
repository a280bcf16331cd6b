/**
 * The linear equations of some species on one mesh, which need not be symmetric. Vectors hold one species after the
 * other. Row i of species s is (Lₛxₛ + M Σ diag(wₛᵣ) xᵣ + dₛ S xₛ)ᵢ, and at a fixed unknown it is that unknown alone.
 */
import type { DenseBlock } from '../../algebra/block-system';
import type { Iterate } from '../../algebra/krylov';
import type { Pattern } from '../../algebra/pattern';
import type { Disposable } from '../../native/addon';

/** Matrices are values on the system's pattern, with rows for test functions. They ignore what is fixed. */
export interface SpeciesBlock {
  /** Lₛ: diffusion, convection, decay, the laws of surfaces, and in time the storage over the step's weight. */
  matrix: Float64Array;
  /** By unknown, 1 where its value is given. Right-hand sides and solutions vanish there. */
  fixed: Uint8Array;
  /** dₛ, the species' diffusion in the exterior. */
  outside: number;
  /** Lₛ without convection and decay. */
  principal(): Float64Array;
  /** Lₛ with the velocity and the decay each replaced by the middle of its range, component by component. */
  meanFlow(): Float64Array;
}

export interface SpeciesSystem {
  /** The unknowns of each species. */
  size: number;
  pattern: Pattern;
  species: SpeciesBlock[];
  /** M, over the bodies that have a material. Times a rate in 1/s, it is in the unit of Lₛ. */
  mass: Float64Array;
  /** wₛᵣ by unknown, for the pairs that react. A species may be paired with itself. */
  reactions: { row: number; column: number; weights: Float64Array }[];
  /** S, the exterior's Steklov-Poincaré operator. */
  exterior?: Omit<DenseBlock, 'scale'>;
}

export interface SpeciesIterate extends Iterate {
  /** Of an iteration: the residual over the first one, at the start and after each step. */
  residuals?: number[];
  /** Set where a factorisation shows that. The solution is then zero. */
  isSingular?: boolean;
  /** Set where it took new factors, with which `sizeOf` measures in another norm. */
  hasNewNorm?: boolean;
}

/** It is made for one system, and keeps its factors for others with the same pattern and fixed unknowns. */
export interface SpeciesSolver extends Disposable {
  /** To a residual that is `reduction` times the right-hand side, or less. */
  solve(system: SpeciesSystem, rhs: Float64Array, reduction: number): SpeciesIterate;
  /** Of a residual, in the norm that the solver reduces. */
  sizeOf(residual: Float64Array): number;
}
