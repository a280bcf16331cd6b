/**
 * Scattering from surfaces on which E × ν + a(H × ν) × ν = 0 (Nick 2023), where the speed of light is 1. The scattered
 * traces φ = H × ν and ψ = −E × ν solve [A, K − P/2; −K − P/2, A](∂t)(φ, ψ) + (∫ v · a(φ + Hᵢ × ν), 0) = (−∫ v · Eᵢ, 0).
 */
import { largest, range } from '../../algebra/collections';
import { withResources, type Resources } from '../../algebra/resources';
import { addScaled, scaled } from '../../algebra/vectors';
import { diameterBound } from '../../geometry/bounds';
import { native } from '../../native/addon';
import type { Quadrature } from '../../project/method';
import { SteppedCalderon, type Densities } from '../../time/convolution/calderon';
import { QUADRATURE_SCHEMES } from '../../time/convolution/schemes';
import { LawState, type Coating } from './law';
import { StepSolver, type StepOutcome } from './newton';
import type { CurrentSurface } from './surface';

export interface March {
  surface: CurrentSurface;
  coating: Coating;
  scheme: Quadrature;
  step: number;
  steps: number;
  /** Of the integrals; and of each step's residual, relative to the incident field's largest norm. */
  tolerance: number;
  reduction: number;
  /** σ: the steps are taken for exp(−σt) times the fields. */
  shift: number;
  /** Whether the ψ that is given back is (a(φ + Hᵢ × ν) + Eᵢ) × ν, in place of the one that was solved. */
  isTraceByLaw?: boolean;
  /** At the surface's points. */
  incident(time: number): { electric: Float64Array; magnetic: Float64Array };
  onProgress?(stage: 'assembling' | 'solving', fraction: number, time?: number): void;
}

/** With ψ = A₀⁻¹r₂ + Xφ, the first weight leaves S = A₀ + (K₀ − P/2)X on φ. */
function eliminated(calderon: SteppedCalderon, surface: CurrentSurface, { own }: Resources) {
  const { single, curl } = calderon.leading();
  const [rows, columns, twists] = surface.twist().arrays;
  const addTwist = (matrix: typeof curl, factor: number): void => {
    for (const stage of range(calderon.stages)) {
      const [i, j] = [rows, columns].map((indices) => indices.map((index) => index + stage * surface.size));
      matrix.addEntries(i, j, scaled(twists, factor));
    }
  };
  const [schur, upperTransposed] = [
    own(new (native().DenseMatrix)(single.rows, single.rows)),
    own(curl.transposed()),
  ];
  schur.addAt(single, 0, 0, 1);
  // P is skew.
  addTwist(upperTransposed, 0.5);
  addTwist(own(curl), 0.5);
  const factors = own(native().denseLu(own(single)));
  factors.divide(curl);
  schur.addProduct(upperTransposed, curl);
  return { schur, factors, upperTransposed, follower: curl };
}

/** The densities at the end of each step, and the most that a step took. It stops at one that fails. */
export function march(request: March): StepOutcome & { densities: Densities[] } {
  const { surface, coating, scheme, step, steps, reduction, shift, incident, onProgress } = request;
  const [{ stages }, { size }] = [QUADRATURE_SCHEMES[scheme], surface];
  const corners = surface.panels.flatMap(({ map }) => map.corners);
  const peak = Math.sqrt(
    largest(range(steps).map((n) => surface.squareOf(incident((n + 1) * step).electric))),
  );
  return withResources((resources) => {
    const calderon = new SteppedCalderon(
      {
        ...request,
        ...surface.spaces(),
        longestDelay: diameterBound([...corners, ...surface.points]),
        onProgress: (fraction) => onProgress?.('assembling', fraction),
      },
      resources,
    );
    const { schur, factors, upperTransposed, follower } = eliminated(calderon, surface, resources);
    const solver = new StepSolver(
      surface,
      schur,
      stages.length,
      (0.5 + stages.length) / step + shift,
      resources,
    );
    const outcome = { converged: true, newtonSteps: 0, iterations: 0, densities: [] as Densities[] };
    const φ = new Float64Array(stages.length * size);
    const project = request.isTraceByLaw && surface.projector(resources);
    let last = new LawState(coating, 1);
    for (let n = 0; n < steps && outcome.converged; n++) {
      const [first, second] = calderon.openStep();
      const rest = factors.solve(scaled(second, -1));
      const load = addScaled(scaled(first, -1), -1, upperTransposed.applyTransposed(rest));
      const growths = stages.map((stage) => Math.exp(shift * (n + stage) * step));
      const offsets = stages.map((stage, k) => {
        const { electric, magnetic } = incident((n + stage) * step);
        surface.addMoments(load.subarray(k * size, (k + 1) * size), scaled(electric, -1 / growths[k]));
        φ.copyWithin(k * size, φ.length - size);
        return scaled(surface.turned(magnetic), 1 / growths[k]);
      });
      const laws = growths.map((growth) => new LawState(coating, growth).moveTo(last.x, last.e));
      const taken = solver.solve(φ, laws, offsets, load, (reduction * peak) / growths.at(-1)!);
      const ψ = addScaled(rest, 1, follower.apply(φ));
      calderon.closeStep([φ, ψ]);
      last = laws.at(-1)!;
      const growth = growths.at(-1)!;
      outcome.densities.push([
        scaled(φ.subarray(-size), growth),
        project
          ? project(surface.turned(addScaled(incident((n + 1) * step).electric, growth, last.e)))
          : scaled(ψ.subarray(-size), growth),
      ]);
      outcome.converged = taken.converged;
      for (const key of ['newtonSteps', 'iterations'] as const)
        outcome[key] = Math.max(outcome[key], taken[key]);
      onProgress?.('solving', (n + 1) / steps, (n + 1) * step);
    }
    return outcome;
  });
}
