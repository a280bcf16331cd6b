/**
 * Maxwell's boundary operator B = [A, K; −K, A] in steps, where the speed of light is 1. With G = exp(−sr)/4πr,
 * A(s) = s ∬ G u · v + s⁻¹ ∬ G div u div v and K(s) = ∬ v · (∇G × u) (Kovács and Lubich 2017, with the signs of Nick 2023).
 * The charges are integrated in time before the kernel acts on them, so that nothing in the history is endless.
 */
import { range } from '../../algebra/collections';
import { withResources, type Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { addScaled } from '../../algebra/vectors';
import { native, type DenseMatrix, type PanelSpace, type SymmetricStack } from '../../native/addon';
import { BandedHistory } from './banded';
import { Calculus, weightAt, type Stages } from './calculus';
import { layersForecast, separateDelays, type DelayRequest, type Delays } from './delays';
import { QUADRATURE_SCHEMES } from './schemes';

export interface CalderonRequest extends DelayRequest {
  /** Any space whose normal components are continuous across edges. */
  currents: PanelSpace;
  /** Holds their divergences, to which `divergence` leads. */
  charges: PanelSpace;
  divergence: Triplets;
  /** σ, for B(s + σ). */
  shift?: number;
  /** Of independent sequences, which take their steps in turn and share the matrices. */
  sequences?: number;
  onProgress?(fraction: number): void;
}

/** φ and ψ. Each holds its stages one after the other. */
export type Densities = readonly [Float64Array, Float64Array];

/** Of the separation of the kernel, in units of the integrals' tolerance. */
const SEPARATION = 0.3;

export class SteppedCalderon {
  readonly stages: number;
  private readonly delays: Delays;
  /** ∬ G u · v, K, and G on the charges. */
  private readonly stacks: SymmetricStack[];
  private readonly sizes: number[];
  /** The first is the one whose turn it is. Its `calculus` is for φ, and for ψ. */
  private readonly sequences: { history: BandedHistory; calculus: { rate: Calculus; charge: Calculus }[] }[];

  constructor(
    private readonly request: CalderonRequest,
    { own }: Resources,
  ) {
    const { scheme, step, tolerance, currents, charges, shift = 0, onProgress } = request;
    this.stages = QUADRATURE_SCHEMES[scheme].stages.length;
    this.delays = separateDelays({ ...request, tolerance: SEPARATION * tolerance });
    this.sizes = [currents.size, currents.size, charges.size];
    this.stacks = this.sizes.map((size) => own(new (native().SymmetricStack)(size)));
    this.delays.frequencies.forEach(({ s: [re, im], hasImaginary }, k, { length }) => {
      onProgress?.(k / length);
      [currents, currents, charges].forEach((test, which) => {
        // exp(−sr) = exp(ikr) for k = is.
        const matrix = native().assembleWave({
          kernel: which === 1 ? 'curl' : 'single',
          wavenumber: [-im, re + shift],
          terms: [{ weight: [1, 0], test }],
          tolerance,
        });
        this.stacks[which].push(matrix, false);
        if (hasImaginary) this.stacks[which].push(matrix, true);
        matrix.dispose();
      });
    });
    this.sequences = range(request.sequences ?? 1).map(() => ({
      history: own(
        new BandedHistory(this.delays.weights, this.stages, 2 * (2 * currents.size + charges.size)),
      ),
      calculus: [0, 1].map(() => ({
        rate: new Calculus('derivative', scheme, step, shift),
        charge: new Calculus('integral', scheme, step, shift),
      })),
    }));
  }

  /** The first weights of A and K, with a block for each pair of stages. The caller disposes of them. */
  leading(): { single: DenseMatrix; curl: DenseMatrix } {
    const [{ stages }, [size, , charges], [{ rate, charge }]] = [
      this,
      this.sizes,
      this.sequences[0].calculus,
    ];
    const zeros = (rows: number, columns: number) => new (native().DenseMatrix)(rows, columns);
    const [single, curl] = [0, 1].map(() => zeros(stages * size, stages * size));
    const firsts = this.delays.weights.map((weights) => weightAt(weights, 0, stages));
    const factors = [rate.leading, undefined, charge.leading].map((factor) =>
      firsts.map((first) => (factor ? first.mmul(factor) : first)),
    );
    for (const pair of range(stages ** 2))
      withResources(({ own }) => {
        const [i, j] = [Math.floor(pair / stages), pair % stages];
        const [ofCurrents, ofCurl, ofCharges] = this.stacks.map((stack, which) =>
          own(stack.combination(Float64Array.from(factors[which], (factor) => factor.get(i, j)))),
        );
        const [divergence, half] = [own(zeros(charges, size)), own(zeros(charges, size))];
        divergence.addEntries(...this.request.divergence.arrays);
        half.addProduct(ofCharges, divergence);
        ofCurrents.addProduct(divergence, half);
        single.addAt(ofCurrents, i * size, j * size, 1);
        curl.addAt(ofCurl, i * size, j * size, 1);
      });
    return { single, curl };
  }

  /** Opens step n, and gives Σ_(j<n) B_(n−j) x_j. */
  openStep(): Densities {
    const [{ stages, sizes, delays }, [{ history }]] = [this, this.sequences];
    const [size, , charges] = sizes;
    history.push(
      this.entryOf(
        [0, 1].map(() => new Float64Array(stages * size)),
        'of',
      ),
    );
    const inputs = sizes.map((own) => new Float64Array(delays.weights.length * stages * 2 * own));
    history.forEachSum((sum, layer, stage) =>
      sizes.forEach((own, which) =>
        inputs[which].set(
          sum.subarray(2 * size * which, 2 * size * which + 2 * own),
          (layer * stages + stage) * 2 * own,
        ),
      ),
    );
    const [single, curl, scalar] = this.stacks.map((stack, which) => stack.apply(inputs[which], 2 * stages));
    const [first, second] = [0, 1].map((density) => {
      const total = new Float64Array(stages * size);
      for (const stage of range(stages)) {
        const part = (sums: Float64Array, of: number, length: number) =>
          sums.subarray((2 * stage + of) * length, (2 * stage + of + 1) * length);
        const own = total.subarray(stage * size, (stage + 1) * size);
        own.set(part(single, density, size));
        addScaled(own, density ? -1 : 1, part(curl, 1 - density, size));
        this.request.divergence.addProduct(own, part(scalar, density, charges), true);
      }
      return total;
    });
    return [first, second];
  }

  /** Closes it with x_n. */
  closeStep(densities: Densities): void {
    this.sequences[0].history.replace(this.entryOf(densities, 'push'));
    this.sequences.push(this.sequences.shift()!);
  }

  /** By stage: the rates of φ and ψ, themselves, and their charges. */
  private entryOf(densities: readonly Float64Array[], way: 'of' | 'push'): Stages {
    const [size, , charges] = this.sizes;
    const entry = range(this.stages).map(() => new Float64Array(4 * size + 2 * charges));
    densities.forEach((whole, density) => {
      const own = entry.map((_, stage) => whole.subarray(stage * size, (stage + 1) * size));
      const flows = own.map((vector) =>
        this.request.divergence.addProduct(new Float64Array(charges), vector),
      );
      const { rate, charge } = this.sequences[0].calculus[density];
      [rate[way](own), own, charge[way](flows)].forEach((parts, which) =>
        parts.forEach((part, stage) => entry[stage].set(part, 2 * size * which + density * part.length)),
      );
    });
    return entry;
  }
}

/** What a `SteppedCalderon` takes, with its leading weights. */
export function calderonForecast(request: DelayRequest, currents: number, charges: number) {
  const layers = layersForecast({ ...request, tolerance: SEPARATION * request.tolerance });
  const stages = QUADRATURE_SCHEMES[request.scheme].stages.length;
  const entries = (layers * (2 * currents ** 2 + charges ** 2)) / 2;
  // The integrals over neighbours follow the kernel, which varies within a step's length.
  const stepsPerPanel = (2.7 * request.longestDelay) / request.step / Math.sqrt(charges);
  return {
    memoryBytes: 4 * entries + 16 * (1 + stages ** 2) * currents ** 2,
    seconds:
      entries * (1e-7 + 2e-10 * stages * request.steps) +
      1.2e-4 * layers * charges * Math.max(2, stepsPerPanel),
  };
}
