/**
 * Leapfrog in the cells, coupled to BDF2 convolution quadrature on the open boundary (Kovács and Lubich 2017), where the
 * background's speed of light is 1. With the scattered traces φ = H × ν and ψ = −E × ν, and no incident wave,
 * M_ε E′ = curl H − M_σ E − J − Cφ,  M_μ H′ = −curl E − Cψ,  B(∂t)(φ, ψ) = (CᵀE, CᵀH − ατ² P_μ ψ′).
 * The coupling is skew, so energy leaves only through B. Upwinding adds −ηSE and −ηSH, from the last known fields.
 */
import type { Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { native } from '../../native/addon';
import { SteppedCalderon, type Densities } from '../../time/convolution/calderon';
import type { OpenBoundary } from './boundary';
import type { Fields, Interior } from './interior';
import type { Trace } from './loads';
import { addBlockProduct } from './masses';

export interface March {
  interior: Interior;
  boundary: OpenBoundary;
  step: number;
  steps: number;
  /**
   * m, for the symbol δ(ζᵐ)/mτ in the place of δ(ζ)/τ. It too has order 2 and a positive real part, so the coupling stays
   * stable, but the smallest cell no longer decides how sharp the boundary's kernels are, or how long its history is.
   */
  stride: number;
  /** Of the integrals. */
  tolerance: number;
  /** α. */
  stabilisation: number;
  /** η: 0 for central fluxes, and 1 for upwind ones. */
  upwinding: number;
  initial?: Partial<Fields>;
  /** ∫ J · w. */
  current?(time: number): Float64Array;
  incident?(field: keyof Fields, time: number): Trace;
  onAssembly?(fraction: number): void;
}

export interface State extends Fields {
  /** What the scattered field has carried through the boundary. */
  radiated: number;
  /** Half a step earlier; nothing at the start. */
  densities?: Densities;
}

/** B₀ + diag(first, second), factorised. */
function stepMatrix(calderon: SteppedCalderon, diagonal: [Triplets, number][], { own }: Resources) {
  const { single, curl } = calderon.leading();
  const size = single.rows;
  const matrix = own(new (native().DenseMatrix)(2 * size, 2 * size));
  diagonal.forEach(([entries, factor], k) => {
    const [rows, columns, values] = entries.arrays;
    const [i, j] = [rows, columns].map((indices) => indices.map((index) => index + k * size));
    matrix.addEntries(i, j, scaled(values, factor));
    matrix.addAt(single, k * size, k * size, 1);
    matrix.addAt(curl, k * size, (1 - k) * size, k ? -1 : 1);
  });
  single.dispose();
  curl.dispose();
  return own(native().denseLu(matrix));
}

/** Gives the state at t = 0 and after each step. It never changes one that it has given. */
export function* march(request: March, resources: Resources): Generator<State> {
  const { interior, boundary, step, steps, stride, stabilisation, upwinding, initial, current, incident } =
    request;
  const [{ space }, { size, coupling }] = [interior, boundary];
  const calderon = new SteppedCalderon(
    {
      tolerance: request.tolerance,
      step: stride * step,
      steps: Math.ceil(steps / stride),
      sequences: stride,
      ...boundary.spaces(),
      scheme: 'bdf2',
      longestDelay: boundary.diameter,
      onProgress: request.onAssembly,
    },
    resources,
  );
  const { conduction, damped } = interior.conducting(step);
  const [stabiliser, weight] = [boundary.through(interior.magnetic), 2 * stabilisation * step];
  const factors = stepMatrix(
    calderon,
    [
      [boundary.through(damped), step / 2],
      [stabiliser, weight],
    ],
    resources,
  );

  const zeros = (): Float64Array => new Float64Array(space.size);
  const tested = (field: Float64Array): Float64Array =>
    coupling.addProduct(new Float64Array(size), field, true);
  let [electric, magnetic] = [initial?.electric ?? zeros(), initial?.magnetic ?? zeros()];
  let [ψ, radiated, arriving] = [new Float64Array(size) as Float64Array, 0, incident?.('electric', 0)];
  /** −H′. */
  const magneticFall = (earlier: Float64Array): Float64Array => {
    const load = coupling.addProduct(space.curl(electric, 'electric'), ψ);
    if (upwinding) interior.jumps().magnetic.addProduct(load, upwinding, earlier);
    return interior.magnetic.divide(arriving ? addScaled(load, 1, arriving.onCells) : load);
  };
  /** CᵀE or CᵀH, without the incident wave. */
  const scatteredTrace = (field: Float64Array, trace?: Trace): Float64Array =>
    trace ? addScaled(tested(field), -1, trace.onCurrents) : tested(field);
  let fall = magneticFall(magnetic);
  yield { electric, magnetic, radiated };

  for (let n = 0; n < steps; n++) {
    const halfway = addScaled(magnetic.slice(), -step / 2, fall);
    const [passing, before] = [incident?.('magnetic', (n + 0.5) * step), scatteredTrace(electric, arriving)];
    arriving = incident?.('electric', (n + 1) * step);
    const load = space.curl(halfway, 'magnetic');
    if (passing) addScaled(load, 1, passing.onCells);
    if (current) addScaled(load, -1, current((n + 0.5) * step));
    if (upwinding) interior.jumps().electric.addProduct(load, -upwinding, electric);
    if (conduction) addBlockProduct(load, -1, conduction, electric, space.element.count);
    electric = addScaled(electric.slice(), step, damped.divide(load));

    // The unknowns are φ at the half step, and the mean of ψ at its two ends.
    const meanTrace = (): Float64Array =>
      scaled(addScaled(scatteredTrace(electric, arriving), 1, before), 0.5);
    const [magneticTrace, history] = [scatteredTrace(halfway, passing), calderon.openStep()];
    const rhs = new Float64Array(2 * size);
    rhs.set(addScaled(meanTrace(), -1, history[0]));
    rhs.set(stabiliser.addProduct(addScaled(magneticTrace.slice(), -1, history[1]), scaled(ψ, weight)), size);
    const solution = factors.solve(rhs);
    const densities: Densities = [solution.slice(0, size), solution.slice(size)];
    calderon.closeStep(densities);

    addScaled(electric, -step, damped.divide(coupling.addProduct(zeros(), densities[0])));
    ψ = addScaled(scaled(densities[1], 2), -1, ψ);
    fall = magneticFall(halfway);
    magnetic = addScaled(halfway, -step / 2, fall);
    radiated += step * (inner(densities[0], meanTrace()) + inner(densities[1], magneticTrace));
    yield { electric, magnetic, radiated, densities };
  }
}
