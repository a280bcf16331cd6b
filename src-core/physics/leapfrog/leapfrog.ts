/** Electromagnetic pulses in discontinuous elements with an exact open boundary, as the accuracy loop sees them. */
import { remembered } from '../../algebra/collections';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatCount, formatWithUnit } from '../../project/format-number';
import { LIMITS } from '../../project/limits';
import { calderonForecast } from '../../time/convolution/calderon';
import type { Workspace } from '../../time/recording';
import { relativeDifference } from '../difference';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { spatialSolver } from '../electromagnetics/spatial';
import type { Physics, SolveOptions } from '../physics';
import { outlineOf } from '../pulses/drives';
import { addedError, errorsOfEnds, LONG_STEP } from '../pulses/errors';
import { accuracyOf } from '../pulses/frames';
import { arrivalOf, backgroundOf, type PulseModel } from '../pulses/plane-wave';
import { checkSampling } from '../pulses/steps';
import type { Situation } from '../scalar/situation';
import { coarsenessWarnings } from '../waves/resolution';
import type { StoredWave } from '../waves/solver';
import { wavePhysics } from '../waves/wave-physics';
import { OpenBoundary } from './boundary';
import { CellSpace } from './cells';
import { Interior } from './interior';
import { checkModel, materialsOf, metalFaces } from './problem';
import { Run, type Discretisation } from './run';
import { bandOfCurrent } from './sources';

/** The angle that the highest frequency that matters may turn in a step of the boundary, on a starting mesh that will be halved. */
const FIRST_ANGLE = 0.6;
/** Of the boundary, while light crosses one of its panels. With more, the kernels are too sharp for their rules. */
const [LEAST_STEPS_PER_EDGE, MOST_STEPS_PER_EDGE] = [4, 7];
/** The most that leaves the step as long as central fluxes do. */
const UPWINDING = 0.3;
/** In wavelengths across the model: the least that a mesh is made for, where the sources have no frequency. */
const LEAST_WAVES = 0.5;
/** The boundary's steps go on beyond the end, so that the currents are known around it. */
const EXTRA_STEPS = 4;
/** Of the model, by light: a study that lasts more takes many minutes on any mesh. */
const MANY_CROSSINGS = 100;
/** Of the integrals. A project may choose a finer one. */
const TOLERANCE = 1e-3;

export function leapfrogPhysics(
  given: PulseModel,
  situation: Situation,
  drawn: Scene,
  workspace?: Workspace,
): Physics<StoredWave> {
  const { order = 2, boundaryOrder = 1, upwinding = UPWINDING } = given.method;
  const method = {
    ...given.method,
    interior: 'dg',
    order,
    boundaryOrder,
    upwinding,
    refinement: 'uniform',
  } as const;
  const model = { ...(given as ElectromagneticModel), method };
  checkModel(model, situation, drawn);
  const [timing, accuracy, { transit }] = [model.timing!, accuracyOf(model), backgroundOf(model, drawn)];
  let arrival = arrivalOf(model, drawn, outlineOf(drawn).points, accuracy);
  const resolved = Math.max(arrival?.resolved ?? 0, bandOfCurrent(model, drawn, accuracy));
  // The same bodies at the highest frequency that matters need the same mesh.
  const steady = { ...model, frequency: Math.max(resolved / (2 * Math.PI), LEAST_WAVES / transit) };
  const sizing = spatialSolver(steady, situation, drawn);
  const single = wavePhysics(steady, drawn, sizing);
  const [{ scene }, { regions }, warnings]: [typeof single, typeof sizing, string[]] = [single, sizing, []];
  const materials = materialsOf(model, scene, regions);
  const tolerance = method.tolerance ?? Math.min(TOLERANCE, accuracy / 3);
  let [stepsPerEdge, isEstimated] = [LEAST_STEPS_PER_EDGE, false];
  /** By output, the error of a fixed step. */
  let ofFixedStep: number[] | undefined;

  const known = new WeakMap<Mesh, Discretisation>();
  const discretised = (mesh: Mesh): Discretisation =>
    remembered(known, mesh, () => {
      const isMetal = metalFaces(model, scene, regions, mesh);
      const space = new CellSpace(mesh, order, isMetal);
      return {
        isMetal,
        interior: new Interior(space, materials),
        boundary: new OpenBoundary(space, boundaryOrder),
      };
    });

  /** In s: what suits the boundary. It halves with the mesh, so that the loop sees its error. */
  const outerStepOn = (mesh: Mesh): number => (discretised(mesh).boundary.edge * transit) / stepsPerEdge;
  const strideOn = (mesh: Mesh, step: number): number =>
    Math.max(1, Math.floor(outerStepOn(mesh) / step + 1e-9));

  /** In s. An automatic one divides the boundary's. */
  const stepOn = (mesh: Mesh): number => {
    const [limit, outer] = [discretised(mesh).interior.longestStep(upwinding) * transit, outerStepOn(mesh)];
    if (timing.step && timing.step > limit)
      throw new InputError(
        'study.step',
        `is unstable: ${formatCount(mesh.cells.length)} cells${isEstimated ? ', which the accuracy needs,' : ''} allow at most ${formatWithUnit(0.995 * limit, 's', 3)}. Shorten it, or leave it out`,
      );
    const steps = Math.ceil((timing.end * Math.ceil(outer / limit)) / outer);
    if (steps > LIMITS.timeSteps)
      throw new InputError(
        'study.end',
        `needs more than the limit of ${LIMITS.timeSteps} steps, since the smallest cells allow only ${formatWithUnit(limit, 's', 3)} each`,
      );
    return timing.step ?? timing.end / steps;
  };
  const stepsOf = (step: number): number => Math.ceil(timing.end / step - 1e-9);

  const runOn = (mesh: Mesh, step: number, options: SolveOptions): Run =>
    new Run({
      ...discretised(mesh),
      model,
      scene,
      regions,
      workspace: workspace!,
      planePulse: arrival?.pulse(),
      step,
      steps: stepsOf(step) + EXTRA_STEPS * strideOn(mesh, step),
      stride: strideOn(mesh, step),
      upwinding,
      options: { ...options, tolerance },
    });

  return {
    ...single,
    method: { ...single.method, solver: 'direct', timeScheme: 'bdf2' },
    warnings,
    isMeshed: (region) => region !== BACKGROUND && regions.includes(region),
    select(surfaces) {
      const isNeeded = single.select(surfaces);
      metalFaces(model, scene, regions, surfaces);
      return isNeeded;
    },
    settle(mesh, wanted) {
      arrival = arrivalOf(model, scene, mesh.points, accuracy);
      checkSampling(timing, resolved);
      warnings.push(...(arrival?.warnings ?? []));
      const crossings = timing.end / (transit * discretised(mesh).boundary.diameter);
      if (crossings > MANY_CROSSINGS)
        warnings.push(
          `Light crosses the model ${formatCount(Number(crossings.toPrecision(2)))} times in this study, and "dg" takes dozens of steps for each. A shorter pulse and study are far quicker${situation.pulses!.needs ? '' : ', and so is any other interior'}.`,
        );
      isEstimated = wanted !== undefined;
      const perEdge =
        ((isEstimated ? 1 : 2) * resolved * discretised(mesh).boundary.edge * transit) / FIRST_ANGLE;
      stepsPerEdge = Math.min(MOST_STEPS_PER_EDGE, Math.max(LEAST_STEPS_PER_EDGE, perEdge));
    },
    forecast(mesh) {
      const [{ interior, boundary }, step] = [discretised(mesh), stepOn(mesh)];
      const [{ size, element }, steps] = [interior.space, stepsOf(step)];
      const history = calderonForecast(
        {
          scheme: 'bdf2',
          step: (strideOn(mesh, step) * step) / transit,
          steps,
          tolerance,
          longestDelay: boundary.diameter,
        },
        boundary.size,
        boundary.panels.length,
      );
      return {
        solver: 'direct',
        unknowns: 2 * (size + boundary.size),
        boundaryElements: boundary.panels.length,
        volumeElements: mesh.cells.length,
        memoryBytes:
          2e8 +
          history.memoryBytes +
          32 * boundary.size ** 2 +
          size * (600 + 16 * element.count) +
          100 * steps * boundary.size,
        seconds: history.seconds + steps * (2e-8 * size * element.count + 4e-9 * boundary.size ** 2),
      };
    },
    roughBytes: (facets, cells) => 20 * facets ** 2 + 1e4 * cells,
    solve(mesh, options) {
      const step = stepOn(mesh);
      const run = runOn(mesh, step, options);
      const outputs = run.outputs();
      // No mesh shows the error of a fixed step. Half the step leaves a quarter of it, and costs least on the first mesh.
      if (isEstimated && timing.step)
        ofFixedStep ??= runOn(mesh, step / 2, {
          ...options,
          onProgress: () => options.onProgress('solving', 0.95),
        })
          .outputs()
          .map(
            ({ values }, k) => (4 / 3) * relativeDifference(outputs[k], values, model.outputs[k].perEntry),
          );
      return {
        outputs: outputs.map((output, k) => ({
          ...output,
          floor: tolerance,
          added: addedError([
            [ofFixedStep?.[k] ?? 0, LONG_STEP],
            ...errorsOfEnds(model.outputs[k], output.peak, arrival?.error ?? 0, accuracy),
          ]),
        })),
        iterations: 0,
        converged: true,
        timeSteps: stepsOf(step),
        warnings: () => [...run.warnings, ...(resolved ? coarsenessWarnings(scene, sizing, mesh) : [])],
        indicators: () => [run.indicators()],
        estimators: () => [],
        stored: () => run.stored(),
      };
    },
  };
}
