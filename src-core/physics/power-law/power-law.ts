/** A pulse on obstacles with a nonlinear coating, as the accuracy loop sees it. */
import { sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { diameterBound } from '../../geometry/bounds';
import { packPoints } from '../../geometry/vec3';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatWithUnit } from '../../project/format-number';
import type { Quadrature } from '../../project/method';
import { calderonForecast } from '../../time/convolution/calderon';
import { QUADRATURE_SCHEMES } from '../../time/convolution/schemes';
import type { Workspace } from '../../time/recording';
import { relativeDifference } from '../difference';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { spatialSolver } from '../electromagnetics/spatial';
import { trianglesOf } from '../maxwell/surface-space';
import type { Physics, SolveOptions } from '../physics';
import { outlineOf } from '../pulses/drives';
import { checkEnergies } from '../pulses/energy';
import { addedError, errorsOfEnds, LONG_STEP } from '../pulses/errors';
import { accuracyOf, instantsOf } from '../pulses/frames';
import { SpectrumOutputs } from '../pulses/outputs';
import { arrivalOf, backgroundOf, pulseAt, type PulseModel } from '../pulses/plane-wave';
import { radiatedNodes } from '../pulses/radiation';
import { checkSampling } from '../pulses/steps';
import type { PulseData } from '../pulses/stored';
import type { Situation } from '../scalar/situation';
import { coarsenessWarnings } from '../waves/resolution';
import type { StoredWave } from '../waves/solver';
import { storedWave, wavePhysics } from '../waves/wave-physics';
import { checkModel, checkSurfaces, coatingOf, conditionsOf } from './coating';
import { march } from './march';
import { CurrentSurface } from './surface';

/** The angle that the highest frequency that matters turns in a step, on a starting mesh that will be halved. */
const FIRST_ANGLES: Partial<Record<Quadrature, number>> = { bdf2: 0.3, 'radau-2': 1, 'radau-3': 1.8 };
/** Of the shift times the end. Its exponential multiplies every error. */
const MOST_SHIFT = 8;
/** Steps go on beyond the end, so that the currents are known around it. */
const EXTRA_STEPS = 4;
const [LEAST_TOLERANCE, MOST_TOLERANCE] = [1e-7, 1e-4];

/** The side of a square with two facets' mean area. It halves with the mesh. */
const edgeOf = (mesh: Mesh): number =>
  Math.sqrt((2 * sum(trianglesOf(mesh, 1).map(({ area }) => area))) / mesh.facets.length);

/** The same bodies at one frequency, and as metal. They need the same mesh. */
function asMetal(model: ElectromagneticModel, frequency: number): ElectromagneticModel {
  const conditions = model.physics.conditions.map(({ place, on }) => ({
    place,
    on,
    type: 'perfectConductor' as const,
  }));
  return {
    ...model,
    frequency,
    method: { ...model.method, order: model.method.order ?? 1, refinement: 'uniform' },
    physics: { ...model.physics, conditions },
  };
}

export function powerLawPhysics(
  given: PulseModel,
  situation: Situation,
  drawn: Scene,
  workspace?: Workspace,
): Physics<StoredWave> {
  const model = given as ElectromagneticModel;
  checkModel(model, situation, drawn);
  checkEnergies(model, [BACKGROUND]);
  const [timing, accuracy, { transit, impedance }] = [
    model.timing!,
    accuracyOf(model),
    backgroundOf(model, drawn),
  ];
  const [scheme, { shift = 0 }] = [(model.method.timeScheme ?? 'radau-2') as Quadrature, model.method];
  if (shift * timing.end > MOST_SHIFT)
    throw new InputError(
      'method.shift',
      `must be at most ${formatWithUnit(MOST_SHIFT / timing.end, 'Hz', 3)} in a study of this length`,
    );
  let arrival = arrivalOf(model, drawn, outlineOf(drawn).points, accuracy)!;
  const metal = asMetal(model, arrival.resolved / (2 * Math.PI));
  const sizing = spatialSolver(metal, situation, drawn);
  const single = wavePhysics(metal, drawn, sizing);
  const [{ scene }, { order }, warnings]: [typeof single, typeof single.method, string[]] = [
    single,
    single.method,
    [],
  ];
  let [stepsPerEdge, isEstimated] = [0, false];

  /** An automatic step halves with the mesh, so that the loop sees its error. */
  const stepOn = (mesh: Mesh): number =>
    timing.step ?? timing.end / (4 * Math.ceil(stepsPerEdge / edgeOf(mesh) / 4));
  const stepping = (step: number, tolerance: number) => ({
    scheme,
    step: step / transit,
    steps: Math.ceil(timing.end / step - 1e-9) + EXTRA_STEPS,
    // A fixed mesh's usual tolerance is far under the error of these elements, and would cost several times as much.
    tolerance:
      isEstimated || model.method.tolerance
        ? Math.max(LEAST_TOLERANCE, Math.min(MOST_TOLERANCE, tolerance))
        : MOST_TOLERANCE,
  });

  const solveWith = (mesh: Mesh, step: number, options: SolveOptions, [from, to]: number[]) => {
    const [surface, planePulse] = [new CurrentSurface(mesh, order), arrival.pulse((EXTRA_STEPS + 1) * step)];
    const { densities, ...outcome } = march({
      ...stepping(step, options.tolerance),
      surface,
      coating: coatingOf(model, scene, mesh, surface, impedance),
      reduction: options.tolerance / 10,
      shift: shift * transit,
      isTraceByLaw: model.method.trace === 'law',
      incident: (time) => ({
        electric: pulseAt(planePulse, 'electricField', surface.points, time * transit),
        magnetic: pulseAt(planePulse, 'magneticField', surface.points, time * transit).map(
          (value) => value * impedance,
        ),
      }),
      onProgress(stage, fraction, time) {
        if (time) workspace!.onTime?.(Math.min(timing.end, time * transit), timing.end);
        options.onProgress(stage, from + ((to - from) * (fraction + Number(stage === 'solving'))) / 2);
      },
    });
    const conditions = conditionsOf(model);
    const nodes = radiatedNodes({
      densities,
      first: step,
      step,
      transit,
      highest: (2 * Math.PI * order) / (edgeOf(mesh) * transit),
      accuracy,
      order,
      impedance,
      walls: mesh.faces.map((face) =>
        (conditions.on(face).at(0)?.condition.type ?? 'perfectConductor') === 'perfectConductor'
          ? 'conductor'
          : 'impedance',
      ),
      facets: Int32Array.from(mesh.facets.keys()),
      outward: Int32Array.from(surface.sides, (side) => -side),
      onPanels: (density) => surface.onPanels(density),
    });
    const data: PulseData = {
      engine: 'spectrum',
      spectrum: { nodes, planePulse, transit, isScattered: true },
      parts: [],
    };
    const stored = storedWave(model, scene, mesh, { ...sizing, data });
    const outputs = withResources((resources) => {
      const reader = new SpectrumOutputs(
        model,
        stored,
        { ...options, order, tolerance: options.tolerance / 10 },
        resources,
      );
      return outcome.converged ? model.outputs.map((output) => reader.of(output)) : [];
    });
    return { ...outcome, stored, outputs };
  };

  return {
    ...single,
    method: { ...single.method, timeScheme: scheme },
    warnings,
    settle(mesh, wanted) {
      checkSurfaces(scene, mesh);
      arrival = arrivalOf(model, scene, mesh.points, accuracy)!;
      checkSampling(timing, arrival.resolved);
      warnings.push(...arrival.warnings);
      isEstimated = wanted !== undefined;
      stepsPerEdge =
        ((isEstimated ? 1 : 2) * edgeOf(mesh) * timing.end * arrival.resolved) / FIRST_ANGLES[scheme]!;
    },
    forecast(mesh, { tolerance }) {
      const [unknowns, charges] = (order === 1 ? [1.5, 1] : [5, 3]).map((each) => each * mesh.facets.length);
      const request = { ...stepping(stepOn(mesh), tolerance), longestDelay: diameterBound(mesh.points) };
      const [{ memoryBytes, seconds }, entries] = [
        calderonForecast(request, unknowns, charges),
        (QUADRATURE_SCHEMES[scheme].stages.length * unknowns) ** 2,
      ];
      return {
        solver: 'krylov',
        unknowns: 2 * unknowns,
        boundaryElements: mesh.facets.length,
        volumeElements: 0,
        memoryBytes: 2e8 + memoryBytes + 24 * entries + 400 * request.steps * unknowns,
        seconds: seconds + request.steps * (3e-8 * entries + 1e-4 * unknowns),
      };
    },
    roughBytes: (facets) => 200 * facets ** 2,
    solve(mesh, options) {
      const [step, isDoubled] = [stepOn(mesh), isEstimated && !!timing.step];
      const { stored, outputs, ...outcome } = solveWith(mesh, step, options, [0, isDoubled ? 0.7 : 0.95]);
      // No mesh shows the error of a fixed step, but a step twice as long does.
      const others =
        isDoubled && outcome.converged ? solveWith(mesh, 2 * step, options, [0.7, 0.95]).outputs : undefined;
      return {
        ...outcome,
        diverged: !outcome.converged,
        outputs: outputs.map((output, k) => ({
          ...output,
          added: addedError([
            [
              others
                ? others[k]
                  ? relativeDifference(output, others[k].values, model.outputs[k].perEntry)
                  : 1
                : 0,
              LONG_STEP,
            ],
            ...errorsOfEnds(model.outputs[k], output.peak, arrival.error, accuracy),
          ]),
        })),
        timeSteps: Math.ceil(timing.end / step - 1e-9),
        warnings: () => coarsenessWarnings(scene, sizing, mesh),
        indicators: () => [[]],
        estimators: () => [],
        stored: () => ({
          ...stored,
          series: instantsOf(workspace!, [packPoints(mesh.points), step], timing.times),
        }),
      };
    },
  };
}
