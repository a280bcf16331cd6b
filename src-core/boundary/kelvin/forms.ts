/**
 * Kelvin's solution is U = ((3 − 4ν) G I + H)/4μ(1 − ν), with Laplace's G, and H = r rᵀ/4πr³ or r rᵀ/2πr². Günter's
 * derivative (Mu)ᵢ = nⱼ∂ᵢuⱼ − nᵢ∂ⱼuⱼ is tangential, and turns the double layer into Laplace's plus (2μU − G)Mu
 * (Kupradze 1979). No integral is then more singular than Laplace's.
 */
import { range } from '../../algebra/collections';
import type { Operator } from '../../algebra/operator';
import { cross, AXES, type Vec3 } from '../../geometry/vec3';
import type { PanelFunctions, PanelSpace, TensorKernel } from '../../native/addon';
import { nodeCount } from '../../spaces/lagrange';
import { withCoefficients } from '../integral';
import type { PanelGeometry } from '../panels';

/** In the plane, in plane strain. Plane stress is the same with ν/(1 + ν). */
export interface Solid {
  shear: number;
  poisson: number;
}

export function checkKelvin({ revolved, mirrors }: PanelGeometry, { shear, poisson }: Solid): void {
  if (revolved || mirrors?.length)
    throw new Error("Kelvin's kernels have no images in planes, and no form for a body of revolution.");
  if (!(shear > 0 && shear < Infinity && poisson > -1 && poisson <= 0.5))
    throw new Error("A solid needs a positive shear modulus, and a Poisson's ratio above −1 and up to 0.5.");
}

/** U. */
export function singleKernel({ shear, poisson }: Solid): TensorKernel {
  const dyadic = 1 / (4 * shear * (1 - poisson));
  return { name: 'tensor', isotropic: (3 - 4 * poisson) * dyadic, dyadic };
}

/** 2μU − G, which acts on Mu in the double layer. */
export function gunterKernel({ poisson }: Solid): TensorKernel {
  const dyadic = 1 / (2 * (1 - poisson));
  return { name: 'tensor', isotropic: (1 - 2 * poisson) * dyadic, dyadic };
}

/** By axis j, then channel: the weights of a scalar function's channels in the vector function along that axis. */
type Mixing = number[][][];

/** Of M(φeⱼ) = c × eⱼ, from the surface curl c of φ. In the plane, c has only its z component. */
export function gunterMixing(dimension: number): Mixing {
  const curls: readonly Vec3[] = dimension === 3 ? AXES : [AXES[2]];
  const axes = AXES.slice(0, dimension);
  return axes.map((axis) => axes.map((_, channel) => curls.map((curl) => cross(curl, axis)[channel])));
}

/** Of φeⱼ. */
export function plainMixing(dimension: number): Mixing {
  return AXES.slice(0, dimension).map((axis) => axis.slice(0, dimension).map((weight) => [weight]));
}

/** One function along each axis for each scalar one, whose unknown is `dimension · k + axis`. */
export function vectorSpace(scalars: PanelSpace, mixing: Mixing): PanelSpace {
  const { functions, dofs, size } = withCoefficients(scalars);
  const { dimension, degree } = functions;
  const [count, channels, given] = [nodeCount(dimension, degree), mixing[0].length, functions.coefficients!];
  const coefficients = new Float64Array(dofs.length * dimension * channels * count);
  let next = 0;
  for (let local = 0; local < dofs.length; local++)
    for (const alongAxis of mixing)
      for (const weights of alongAxis) {
        for (let from = 0; from < weights.length; from++)
          for (let node = 0; node < count; node++)
            coefficients[next + node] +=
              weights[from] * given[(local * weights.length + from) * count + node];
        next += count;
      }
  const vectorDofs = new Int32Array(dimension * dofs.length).map((_, k) => {
    const dof = dofs[Math.floor(k / dimension)];
    return dof < 0 ? -1 : dimension * dof + (k % dimension);
  });
  return { functions: { ...functions, channels, coefficients }, dofs: vectorDofs, size: dimension * size };
}

/** Densities on the same panels, as one with the channels of all. */
export function stacked(densities: readonly PanelFunctions[]): PanelFunctions {
  const [{ dimension, degree, channels, coefficients: first }] = densities;
  const length = channels * nodeCount(dimension, degree);
  const coefficients = new Float64Array(densities.length * first!.length);
  densities.forEach((density, index) =>
    density.coefficients!.forEach((value, k) => {
      coefficients[(Math.floor(k / length) * densities.length + index) * length + (k % length)] = value;
    }),
  );
  return { ...densities[0], channels: channels * densities.length, coefficients };
}

/** Each vector's parts along the axes, one vector after the other. */
export function byAxis(dimension: number, vectors: Float64Array[]): Float64Array[] {
  return vectors.flatMap((vector) =>
    range(dimension).map((axis) => {
      const part = new Float64Array(vector.length / dimension);
      for (let k = 0; k < part.length; k++) part[k] = vector[dimension * k + axis];
      return part;
    }),
  );
}

/** The inverse of `byAxis`. */
export function fromAxes(dimension: number, parts: Float64Array[]): Float64Array[] {
  return range(parts.length / dimension).map((index) => {
    const vector = new Float64Array(dimension * parts[dimension * index].length);
    for (let axis = 0; axis < dimension; axis++) {
      const part = parts[dimension * index + axis];
      for (let k = 0; k < part.length; k++) vector[dimension * k + axis] = part[k];
    }
    return vector;
  });
}

/** A ⊗ I. */
export function onEachAxis(dimension: number, scalar: Operator): Operator {
  return (vectors) => fromAxes(dimension, scalar(byAxis(dimension, vectors)));
}
