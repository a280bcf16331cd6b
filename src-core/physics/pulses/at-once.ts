/** Linear waves in time, for any model that has a frequency study: each complex frequency is one such solve. */
import { largest, range } from '../../algebra/collections';
import { conjugate, minus, plus, times } from '../../algebra/complex';
import { withResources } from '../../algebra/resources';
import { packPoints } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import type { Quadrature } from '../../project/method';
import { Journal } from '../../time/journal';
import { runFile, type Workspace } from '../../time/recording';
import { relativeDifference } from '../difference';
import type { Evaluation, Physics, SolveOptions } from '../physics';
import type { Situation } from '../scalar/situation';
import type { WaveOutput } from '../waves/model';
import { phasorSolverOf } from '../waves/phasor-solvers';
import { coarsenessWarnings } from '../waves/resolution';
import type { StoredWave, WaveSolution } from '../waves/solver';
import { storedWave, wavePhysics } from '../waves/wave-physics';
import { drivesOf, isConjugated, type Drives } from './drives';
import { checkEnergies, isEnergy } from './energy';
import { addedError, errorsOfEnds, LONG_STEP } from './errors';
import { accuracyOf, instantsOf } from './frames';
import { SpectrumOutputs, type Shares } from './outputs';
import { backgroundOf, type PulseModel } from './plane-wave';
import { amplificationFor, planOf, type Plan } from './steps';
import type { PulseData, Spectrum } from './stored';

type Solved = Spectrum['nodes'][number] &
  Pick<WaveSolution, 'iterations' | 'converged' | 'polygons' | 'warnings'>;

/** Of the nodes, this many tell where to refine. */
const TELLING = 3;
/** Of a solve, in units of its boundary and volume elements: about what it stores. */
const BYTES_PER_ELEMENT = 500;

/** What the steps, the band's end, the next period and the start from rest leave in an output. */
function errorInTime(
  outputs: SpectrumOutputs,
  output: WaveOutput,
  found: Evaluation & { peak: number },
  { plan, drives, model }: { plan: Plan; drives: Drives; model: PulseModel },
): Evaluation['added'] {
  const [{ times: reported, step }, accuracy] = [model.timing!, accuracyOf(model)];
  const nodes = plan.solved.map((node) => plan.contour.nodes[node]);
  const top = nodes.flatMap(({ isPrincipal }, k) => (isPrincipal ? k : [])).slice(-2);
  const changeBy = (shares: Shares): number =>
    relativeDifference(found, outputs.at(output, reported, shares).values, output.perEntry);
  // The steps put s for the rate, and no part of the answer at t has been under way for longer than t.
  const exactly: Shares = (k, time) => {
    const slip = times(minus(nodes[k].s, nodes[k].rate), time);
    return nodes[k].isPrincipal ? plus([1, 0], isConjugated(nodes[k]) ? conjugate(slip) : slip) : [0, 0];
  };
  const [ofSteps, ofBand] = isEnergy(output)
    ? [2 * plan.error, (2 * largest(top.map((k) => plan.sizes[plan.solved[k]]))) / largest(plan.sizes)]
    : [changeBy(exactly), changeBy((k) => [Number(!top.includes(k)), 0])];
  return addedError([
    [ofSteps, step ? LONG_STEP : 'the steps in time leave too large an error'],
    [
      Math.max(ofBand, drives.lost),
      'a source has sharp bends, whose highest frequencies are left out; smooth it',
    ],
    ...errorsOfEnds(output, found.peak, drives.error, accuracy),
  ]);
}

export function atOncePhysics(
  model: PulseModel,
  situation: Situation,
  drawn: Scene,
  workspace?: Workspace,
): Physics<StoredWave> {
  const [timing, accuracy, { transit }] = [model.timing!, accuracyOf(model), backgroundOf(model, drawn)];
  const timeScheme = (model.method.timeScheme ?? 'radau-3') as Quadrature;
  // The mesh is made for the highest frequency that matters, before the bodies' exact outline is known.
  let drives = drivesOf(model, drawn, accuracy);
  let plan: Plan;
  const nominal = { ...model, frequency: drives.resolved / (2 * Math.PI), growth: 1 / timing.end };
  const sizing = phasorSolverOf(nominal, situation, drawn);
  const single = wavePhysics(nominal, drawn, sizing);
  const [{ scene }, warnings]: [typeof single, string[]] = [single, []];
  checkEnergies(model, sizing.regions);

  /** Each goes to disk as it is found, so that a stopped run need not solve it again. */
  const solveNodes = (mesh: Mesh, options: SolveOptions, inputs: unknown): Solved[] => {
    const [journal, modelAt] = [
      new Journal<Solved>(runFile(workspace!, inputs, 'checkpoint')),
      drives.modelsOn(plan.contour),
    ];
    const [count, found] = [plan.solved.length, journal.positions.length];
    if (found) workspace!.onResume?.(found < count ? `frequency ${found + 1} of ${count}` : undefined);
    const solved: Solved[] = [];
    for (const [k, node] of plan.solved.entries()) {
      if (k >= found) {
        const own = modelAt(node);
        const solver = phasorSolverOf(
          { ...own, method: { ...own.method, order: sizing.method.order } },
          situation,
          drawn,
        );
        const wanted = (accuracy * largest(plan.sizes)) / (5 * amplificationFor(accuracy) * plan.sizes[node]);
        const {
          data,
          iterations,
          converged,
          polygons,
          warnings: notes,
        } = solver.solve(mesh, {
          ...options,
          tolerance: Math.max(
            1e-11,
            Math.min(options.tolerance * Math.min(30, largest(plan.sizes) / plan.sizes[node]), wanted, 1e-3),
          ),
          onProgress: (_, fraction) => options.onProgress('solving', (0.9 * (k + fraction)) / count),
        });
        const { rate } = plan.contour.nodes[node];
        journal.append({
          rate: isConjugated(plan.contour.nodes[node]) ? conjugate(rate) : rate,
          wavenumber: solver.wavenumber,
          strength: plan.sizes[node] / largest(plan.sizes),
          data: solver.withoutPlaneWave(data),
          iterations,
          converged,
          polygons,
          warnings: notes,
        });
      }
      solved.push(journal.at(k));
    }
    return solved;
  };

  return {
    ...single,
    warnings,
    get method() {
      return { ...single.method, timeScheme };
    },
    settle(mesh, wanted) {
      single.settle(mesh, wanted);
      drives = drivesOf(model, scene, accuracy, mesh);
      plan = planOf(drives, timing, timeScheme, accuracy, transit);
      warnings.push(...drives.warnings);
    },
    forecast(mesh, budget) {
      const [size, count] = [single.forecast(mesh, budget), plan.solved.length];
      const stored = count * BYTES_PER_ELEMENT * (mesh.facets.length + mesh.cells.length);
      return { ...size, seconds: count * size.seconds, memoryBytes: size.memoryBytes + 3 * stored };
    },
    solve(mesh, options) {
      const inputs = [
        packPoints(mesh.points),
        mesh.facets.length,
        mesh.cells.length,
        sizing.method,
        options.tolerance,
      ];
      const solved = solveNodes(mesh, options, inputs);
      const nodes = solved.map(({ rate, wavenumber, data, strength }) => ({
        rate,
        wavenumber,
        data,
        strength,
      }));
      const data: PulseData = {
        engine: 'spectrum',
        spectrum: { nodes, transit, planePulse: drives.arrival?.pulse() },
        parts: [],
      };
      const stored = storedWave(model, scene, mesh, { ...sizing, polygons: solved[0].polygons, data });
      options.onProgress('evaluating', 0.9);
      const tolerance = Math.min(options.tolerance, accuracy / amplificationFor(accuracy)) / 10;
      const principal = range(solved.length).filter((k) => plan.contour.nodes[plan.solved[k]].isPrincipal);
      const strong = principal.filter((k) => plan.sizes[plan.solved[k]] > 0.1 * largest(plan.sizes));
      const telling = new Set(
        range(TELLING).map((k) => strong[Math.ceil(((k + 1) * strong.length) / TELLING) - 1]),
      );
      return {
        outputs: withResources((resources) => {
          const outputs = new SpectrumOutputs(
            model,
            stored,
            { ...options, tolerance, order: sizing.method.order },
            resources,
          );
          return model.outputs.map((output) => {
            const found = outputs.of(output);
            return { ...found, added: errorInTime(outputs, output, found, { plan, drives, model }) };
          });
        }),
        iterations: largest(solved.map(({ iterations }) => iterations)),
        converged: solved.every(({ converged }) => converged),
        timeSteps: Math.ceil(timing.end / plan.contour.step - 1e-9),
        warnings: () => [
          ...(solved.find(({ warnings: own }) => own?.length)?.warnings ?? []),
          ...coarsenessWarnings(scene, sizing, mesh),
        ],
        indicators: () => [[...telling].flatMap((k) => sizing.indicators(mesh, solved[k].data))],
        estimators: () => [],
        stored: () => ({ ...stored, series: instantsOf(workspace!, inputs, timing.times) }),
      };
    },
  };
}
