/** Eddy currents as the accuracy loop sees them. */
import { largest, lazy } from '../../algebra/collections';
import { withResources, type Resources } from '../../algebra/resources';
import type { Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatWithUnit } from '../../project/format-number';
import type { Scheme } from '../../project/method';
import { finestAccuracy } from '../../project/model';
import type { Workspace } from '../../time/recording';
import { Survey } from '../../time/survey';
import type { Evaluation, Method, Physics, Solved, SolveOptions } from '../physics';
import { checkSelections } from '../selections';
import type { StoredWave } from '../waves/solver';
import { singularRidges } from '../wedges';
import { airsOf } from './air';
import { forecastOf, roughBytes } from './forecast';
import { formulationOf, type Formulation } from './formulation';
import { indicatorsOf } from './indicators';
import { signalsOf, type EddyModel } from './model';
import { clustersOf } from './modes';
import { evaluator } from './outputs/evaluate';
import { hasCells, problemOf, type EddyProblem } from './problem';
import { EddyReader, toolsFor } from './reader';
import {
  errorUnderLayers,
  layered,
  layeringFor,
  measureSkin,
  unresolvedSkins,
  type SkinMeasures,
} from './skin';
import type { EddyData, State } from './stored';
import { storedOf } from './storing';
import { spaceOf, type Layout } from './system';
import { solveInTime, type Stepped } from './transient';

/** Of a conductor's thickness: a skin that is thinner is not meshed. */
const THINNEST_SKIN = 2e-4;
/** Of the accuracy: the shares that a surface impedance and the steps in time may take. */
const [IMPEDANCE_SHARE, STEPPING_SHARE] = [0.3, 0.25];

export class EddyPhysics implements Physics<StoredWave> {
  readonly scene: Scene;
  readonly method: Method;
  readonly warnings: string[] = [];
  private readonly problem: EddyProblem;
  private readonly formulation: Formulation;
  private readonly accuracy?: number;
  private readonly survey?: Survey;
  private readonly rates: { fastest: number; slowest: number };
  private readonly layouts = new WeakMap<Mesh, Mesh>();
  private skins = new Map<number, SkinMeasures>();
  /** Of the starting mesh. */
  private facets?: number;

  constructor(
    private readonly model: EddyModel,
    drawn: Scene,
    private readonly workspace?: Workspace,
  ) {
    this.accuracy = finestAccuracy(model);
    this.formulation = formulationOf(model);
    this.problem = problemOf(model, drawn, this.accuracy ?? 1e-3, this.formulation.hasOpenShell);
    this.scene = this.problem.scene;
    const { timing, frequency, method } = model;
    const chosen = Object.entries(method).filter(([, value]) => value !== undefined);
    this.method = {
      interior: 'fem',
      skin: 'mesh',
      ...this.formulation.method,
      ...Object.fromEntries(chosen),
    };
    if (timing) this.method.timeScheme ??= 'tr-bdf2';
    this.survey =
      timing &&
      new Survey(
        signalsOf(model.physics).map(({ waveform }) => waveform),
        timing,
      );
    const ω = 2 * Math.PI * (frequency ?? 0);
    this.rates = { fastest: this.survey?.fastestRate() ?? ω, slowest: timing ? 1 / timing.times.at(-1)! : ω };
    this.rates.slowest = Math.min(this.rates.slowest, this.rates.fastest);
    for (const medium of this.problem.media.values())
      medium.isSurface = method.skin === 'impedance' && !!medium.diffusivity;
  }

  readonly isMeshed = (region: number): boolean => hasCells(this.problem, region);

  readonly select = (surfaces: Mesh): (() => boolean) => {
    checkSelections(
      this.model,
      this.model.outputs.flatMap((output) => ('on' in output && output.on) || []),
      surfaces,
    );
    return () => true;
  };

  /** Outside a thin skin, the field goes round an edge as round a wall. */
  singularities(mesh: Mesh): Map<number, number> {
    const { media } = this.problem;
    const isWall = (region: number): boolean => {
      const skin = this.skinsOn(mesh).get(region);
      return !!skin && media.get(region)!.permeability * skin.depths[0] < skin.thickness / 10;
    };
    return singularRidges(mesh, {
      coefficient: (region) => (isWall(region) ? undefined : (media.get(region)?.permeability ?? 1)),
      isFixed: () => false,
      planes: this.scene.revolved ? [{ point: [0, 0, 0], normal: [1, 0, 0], sign: 1 }] : [],
    });
  }

  settle(mesh: Mesh): void {
    const { problem, model, accuracy = 1e-3 } = this;
    const skins = this.skinsOn(mesh);
    this.facets = mesh.facets.length;
    const isThin = (region: number): boolean => {
      const skin = skins.get(region);
      return (
        !skin ||
        skin.impedanceError < IMPEDANCE_SHARE * accuracy ||
        skin.depths[1] < THINNEST_SKIN * skin.thickness
      );
    };
    // Currents cross between conductors that touch, so all of them or none must have cells.
    for (const cluster of model.timing || model.method.skin || this.formulation.needsCells
      ? []
      : clustersOf(problem, mesh))
      if (cluster.every(isThin)) for (const region of cluster) problem.media.get(region)!.isSurface = true;
    for (const [region, { depths, impedanceError }] of skins) {
      if (!problem.media.get(region)!.isSurface) continue;
      const { label } = this.scene.pieces.find((piece) => piece.region === region)!;
      if (impedanceError === 1)
        throw new InputError(
          'method.skin',
          `"impedance" needs a skin far thinner than the body, but in ${label} it is ${formatWithUnit(depths[1] * problem.metres, 'm', 3)} deep`,
        );
      this.method.skin = 'impedance';
      this.warnings.push(
        `The skin of ${label} is thin, so a surface impedance stands for its inside. The estimates include the error of that.`,
      );
    }
  }

  readonly adapted = (mesh: Mesh): Mesh => mesh;

  /** The layers grow in number as the surface is refined, so that halving the mesh halves them too. */
  layoutOf(mesh: Mesh): { mesh: Mesh } {
    if (!this.facets) this.settle(mesh);
    const refinement = (mesh.facets.length / this.facets!) ** (1 / (mesh.dimension - 1));
    const layering = layeringFor(this.accuracy ?? 1e-3, refinement);
    // Elements of order 1 gain nothing by being thin.
    const skins = this.method.order === 2 ? this.skinsOn(mesh) : new Map();
    if (!this.layouts.has(mesh))
      this.layouts.set(mesh, layered(this.problem, mesh, skins, this.rates, layering));
    return { mesh: this.layouts.get(mesh)! };
  }

  forecast(mesh: Mesh) {
    return {
      ...forecastOf(this.problem, this.layoutOf(mesh).mesh, this.method),
      solver: this.method.solver!,
    };
  }

  readonly roughBytes = roughBytes;

  solve(given: Mesh, options: SolveOptions): Solved<StoredWave> {
    const [{ problem, rates }, { mesh }] = [this, this.layoutOf(given)];
    const [airs, firstLayer] = [
      airsOf(problem, mesh),
      given.cells.filter(({ tag }) => hasCells(problem, tag)).length,
    ];
    const empty = this.formulation.stored(
      storedOf({ problem, mesh, airs }, { order: this.method.order, firstLayer }, rates.fastest),
    );
    const layout = { problem, mesh, airs, numbers: toolsFor(empty.mesh, empty.data).numbers };
    const storedWith = (parts: State[]): StoredWave<EddyData> => ({
      ...empty,
      data: { ...empty.data, parts },
    });
    return withResources((resources) => {
      const evaluate = lazy(() => evaluator(layout, empty, options, resources));
      const { cases, warnings, ...solved } = this.model.timing
        ? this.inTime(layout, empty, options, evaluate, resources)
        : this.atFrequency(layout, empty, options, evaluate, resources);
      return {
        ...solved,
        unknowns: spaceOf(layout).size,
        warnings: () => [
          ...warnings,
          ...(this.accuracy === undefined ? unresolvedSkins(layout, rates.fastest) : []),
        ],
        indicators: () =>
          cases().map((parts) =>
            indicatorsOf(layout, given, storedWith(parts), Math.sqrt(rates.fastest * rates.slowest)),
          ),
        estimators: () => [],
      };
    });
  }

  private skinsOn(mesh: Mesh): Map<number, SkinMeasures> {
    for (const [region, { diffusivity }] of this.skins.size ? [] : this.problem.media) {
      const skin = diffusivity && measureSkin(this.problem, mesh, region, this.rates.fastest);
      if (skin) this.skins.set(region, skin);
    }
    return this.skins;
  }

  private atFrequency(
    layout: Layout,
    empty: StoredWave<EddyData>,
    options: SolveOptions,
    evaluate: () => ReturnType<typeof evaluator>,
    resources: Resources,
  ) {
    const [ω, skins] = [this.rates.fastest, [...this.skins]];
    const { parts, voltages, ...iterated } = this.formulation.atFrequency(layout, ω, options, resources);
    options.onProgress('evaluating', 0.9);
    const error = largest(
      skins.map(([region, { impedanceError }]) =>
        this.problem.media.get(region)!.isSurface ? impedanceError : 0,
      ),
      0,
    );
    const limit = 'a surface impedance is no better at this skin depth and on this shape';
    const stored = { ...empty, data: { ...empty.data, parts } };
    const outputs = iterated.diverged ? [] : evaluate()({ parts, voltages });
    const unseen =
      outputs.length && this.method.order === 2
        ? errorUnderLayers(layout, ω, new EddyReader(stored, 1e-3))
        : 0;
    return {
      outputs: outputs.map((output): Evaluation => ({
        ...output,
        unseen,
        ...(error && { added: { error, limit } }),
      })),
      ...iterated,
      warnings: [],
      cases: () => [parts],
      stored: () => stored,
    };
  }

  private inTime(
    layout: Layout,
    empty: StoredWave<EddyData>,
    options: SolveOptions,
    evaluate: () => ReturnType<typeof evaluator>,
    resources: Resources,
  ) {
    const [timing, allowance] = [this.model.timing!, STEPPING_SHARE * (this.accuracy ?? 1e-3)];
    let made: Stepped | undefined;
    const run = solveInTime({
      layout,
      timing,
      scheme: this.method.timeScheme as Scheme,
      allowance,
      workspace: this.workspace!,
      options,
      equations: () =>
        (made = this.formulation.inTime(layout, this.survey!, allowance / 100, options, resources)),
      evaluate: (moment) => evaluate()(moment),
    });
    const series = run && { file: run.frames.path, times: timing.times, positions: run.frames.positions };
    return {
      outputs: run?.outputs ?? [],
      iterations: made?.iterations ?? 0,
      relaxation: made?.relaxation,
      converged: !!run,
      diverged: !run,
      newtonSteps: made?.newtonSteps,
      timeSteps: run?.steps,
      warnings: run?.warnings ?? [],
      cases: () => run!.samples().map((part) => [part]),
      stored: () => ({ ...empty, series }),
    };
  }
}
