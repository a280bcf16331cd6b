/** The steps on one mesh, from the model to its frames, energies and outputs. */
import { largest, range } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { addScaled, scaled } from '../../algebra/vectors';
import { packPoints, type Vec3 } from '../../geometry/vec3';
import type { Barycentric } from '../../mesh/simplex-map';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { Densities } from '../../time/convolution/calderon';
import type { Workspace } from '../../time/recording';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { overTime, timeAxis } from '../over-time';
import type { Evaluation, Indicator, SolveOptions } from '../physics';
import { isEnergy, type EnergyOutput } from '../pulses/energy';
import { accuracyOf, fieldOutput, framesOf } from '../pulses/frames';
import { backgroundOf, type PlanePulse } from '../pulses/plane-wave';
import { radiatedNodes } from '../pulses/radiation';
import { witnessed, witnessTimes, type Witnessed } from '../pulses/witnesses';
import { RegionFinder } from '../region-finder';
import type { Maximum, Probe } from '../scalar/resolve';
import { WaveField } from '../waves/field';
import type { StoredWave } from '../waves/solver';
import { storedWave } from '../waves/wave-physics';
import type { OpenBoundary } from './boundary';
import type { Interior } from './interior';
import { march, type State } from './march';
import { leapfrogReader, type Frame, type LeapfrogData } from './reader';
import { sourcesOf } from './sources';

export interface Discretisation {
  interior: Interior;
  boundary: OpenBoundary;
  isMetal: boolean[];
}

export interface RunRequest extends Discretisation {
  model: ElectromagneticModel;
  scene: Scene;
  regions: number[];
  workspace: Workspace;
  planePulse?: PlanePulse;
  /** In s. */
  step: number;
  steps: number;
  stride: number;
  upwinding: number;
  options: SolveOptions;
}

/** The witnesses at which the fields show where the error is. */
const TELLING = [5, 11, 17];

/** The frames and energies at some times, from the steps on either side of each. */
class Track {
  readonly frames;
  readonly energies: Record<EnergyOutput['type'], number[]> = { energy: [], radiatedEnergy: [] };

  constructor(
    private readonly request: RunRequest,
    readonly times: number[],
    name: string,
  ) {
    const { workspace, interior, step } = request;
    this.frames = framesOf<Frame>(workspace, [name, packPoints(interior.space.mesh.points), step], times);
  }

  /** `after` is the state after step n, counted from 1. */
  take(before: State, after: State, n: number): void {
    const [{ times, energies }, { interior, step }] = [this, this.request];
    for (let k = energies.energy.length; times[k] <= n * step; k++) {
      const share = times[k] / step - (n - 1);
      const [electric, magnetic] = (['electric', 'magnetic'] as const).map((kind) =>
        addScaled(scaled(before[kind], 1 - share), share, after[kind]),
      );
      this.frames.append({ time: times[k], electric, magnetic });
      energies.energy.push((1 - share) * interior.energyOf(before) + share * interior.energyOf(after));
      energies.radiatedEnergy.push((1 - share) * before.radiated + share * after.radiated);
    }
  }
}

export class Run {
  readonly warnings: string[];
  private readonly reported: Track;
  private readonly witnesses: Track;
  private readonly solution: StoredWave<LeapfrogData>;
  /** The largest at any witness or at the start, in the steps' unit. */
  private readonly mostEnergy: number;

  constructor(private readonly request: RunRequest) {
    const { model, scene, interior, boundary, isMetal, workspace, planePulse, step, steps, options } =
      request;
    const [{ end, times }, { transit, impedance }] = [model.timing!, backgroundOf(model, scene)];
    const [{ mesh, element }, { warnings, ...sources }] = [
      interior.space,
      sourcesOf(model, scene, request, planePulse),
    ];
    this.warnings = warnings;
    this.reported = new Track(request, times, 'reported');
    this.witnesses = new Track(request, witnessTimes(end), 'witnesses');
    const densities: Densities[] = [];
    let first = 0;
    withResources((resources) => {
      const states = march(
        {
          ...sources,
          ...request,
          step: step / transit,
          tolerance: options.tolerance,
          stabilisation: model.method.penalty ?? 1,
          onAssembly: (fraction) => options.onProgress('assembling', fraction / 2),
        },
        resources,
      );
      let before = states.next().value as State;
      first = interior.energyOf(before);
      for (const after of states) {
        const n = densities.push(after.densities!);
        for (const track of [this.reported, this.witnesses]) track.take(before, after, n);
        workspace.onTime?.(Math.min(end, n * step), end);
        options.onProgress('solving', 0.5 + (0.45 * n) / steps);
        before = after;
      }
    });
    this.mostEnergy = largest([...this.witnesses.energies.energy, ...this.reported.energies.energy], first);
    if (this.mostEnergy === 0)
      throw new InputError(
        'physics',
        'nothing excites the model: its sources are zero throughout the meshed region, or too narrow for its mesh',
      );
    options.onProgress('evaluating', 0.95);
    const nodes = radiatedNodes({
      densities,
      first: step / 2,
      step,
      transit,
      highest: (2 * Math.PI * element.order) / (boundary.edge * transit),
      accuracy: accuracyOf(model),
      order: boundary.order + 1,
      impedance,
      walls: isMetal.map((own) => (own ? 'conductor' : 'none')),
      facets: Int32Array.from(boundary.panels, ({ facet }) => facet),
      outward: Int32Array.from(boundary.panels, ({ outward }) => -outward),
      onPanels: (density) => boundary.onPanels(density),
    });
    const spectrum = { nodes, planePulse, transit, isScattered: true };
    const data: LeapfrogData = {
      engine: 'dg',
      spectrum,
      parts: [],
      order: element.order,
      impedance,
      isMetal,
    };
    this.solution = storedWave(model, scene, mesh, {
      wavenumber: 0,
      regions: request.regions,
      sources: [],
      data,
    });
  }

  stored(): StoredWave {
    return { ...this.solution, series: this.reported.frames.series() };
  }

  outputs(): Witnessed[] {
    const { solution, reported, witnesses } = this;
    return withResources(({ own }) => {
      const finder = own(new RegionFinder(solution.mesh, solution.regions, solution));
      return this.request.model.outputs.map((output) => {
        const [found, { values }] = [reported, witnesses].map((track) =>
          isEnergy(output)
            ? this.energy(track, output)
            : this.field(track, output as Probe | Maximum, finder),
        );
        return witnessed(found, reported.times, values);
      });
    });
  }

  indicators(): Indicator[] {
    const { space } = this.request.interior;
    return TELLING.flatMap((witness) => {
      const { electric } = this.witnesses.frames.at(witness);
      // The components are asked for one place in turn.
      let last: { cell: number; at: Barycentric; value: Vec3 } | undefined;
      const valueAt = (cell: number, at: Barycentric): Vec3 => {
        if (last?.cell !== cell || last.at !== at)
          last = { cell, at, value: space.valueAt(electric, cell, space.mesh.cells[cell].corners, at) };
        return last.value;
      };
      return range(3).map((axis): Indicator => ({
        on: 'cells',
        kind: 'field',
        valueAt: (cell, at) => valueAt(cell, at)[axis],
        weightOf: () => 1,
      }));
    });
  }

  private energy({ energies, times }: Track, { type }: EnergyOutput): Evaluation {
    const { model, scene } = this.request;
    const { transit, impedance } = backgroundOf(model, scene);
    const joules = (transit * (scene.scaling.size * model.metresPerUnit) ** 2) / impedance;
    return {
      values: energies[type].map((value) => joules * value),
      unit: 'J',
      axes: [timeAxis(times)],
      naturalScale: joules * this.mostEnergy,
      kind: 'value',
    };
  }

  private field({ frames, times }: Track, output: Probe | Maximum, finder: RegionFinder): Evaluation {
    const [{ solution }, { model, options }] = [this, this.request];
    const instants = times.map((_, k) => {
      const stored = { ...solution, data: { ...solution.data, parts: [frames.at(k)] } };
      const field = new WaveField(
        stored,
        options.tolerance,
        finder,
        leapfrogReader(stored, options.tolerance),
      );
      return fieldOutput({ model, singular: options.singular, field }, output);
    });
    return overTime(instants, times);
  }
}
