/** From a model to its physics and its starting mesh, and the words for a solve that fails. */
import { IndefiniteError } from '../algebra/resources';
import { ENCLOSED } from '../mesh/mesh';
import { cutAtAxis, cuttingPlanes, labelsOf, sceneOf, type Scene } from '../meshing/scene';
import { native } from '../native/addon';
import type { ResolvedProject } from '../physics/declarations';
import type { Physics, Solved } from '../physics/physics';
import { lostPolyhedra } from '../physics/polyhedral/lost';
import { InputError, quoted } from '../project/errors';
import { formatShort } from '../project/format-number';
import type { MethodChoice } from '../project/method';
import { finestAccuracy } from '../project/model';
import { toolsFor, type StudyOptions } from './environment';
import { gradedAtCorners } from './grading';
import { MemoryBudget } from './memory';
import { meshDrawing, placeOfSize } from './mesh-sizes';

/** A STEP part keeps the quadratic surface that it was first meshed with. */
const STEP_ACCURACY = 3e-4;

function importWarnings({ imports }: Scene, accuracy = 1): string[] {
  return imports.flatMap(({ file, format, notes }) => [
    ...notes
      .filter((note) => /^(It is not closed|Left out)/.test(note))
      .map((note) => `${quoted(file)}: ${note}`),
    ...(format === 'STEP' && accuracy < STEP_ACCURACY
      ? [
          `${quoted(file)}: its curved faces are followed to about ${STEP_ACCURACY} of their radius, which the error estimates leave out.`,
        ]
      : []),
  ]);
}

function toleranceFor(accuracy: number | undefined, given: number | undefined): number {
  if (accuracy === undefined) return given ?? 1e-6;
  if (given === undefined) return Math.max(1e-11, Math.min(3e-5, accuracy / 20));
  throw new InputError(
    'method.tolerance',
    'follows from the accuracy; give it only with a "mesh" and no "accuracy"',
  );
}

function checkAdaptivity({ refinement, tightening, preconditioner }: MethodChoice, accuracy?: number): void {
  const keys = { refinement, tightening, preconditioner: preconditioner === 'multilevel' };
  const [key] = Object.entries(keys).find(([, value]) => value) ?? [];
  if (key && accuracy === undefined)
    throw new InputError(
      `method.${key}`,
      'has nothing to act on: without an "accuracy" the mesh is not refined',
    );
}

export type PhysicsMaker<Made> = (model: ResolvedProject, scene: Scene) => Made;

/** Everything up to the starting mesh. */
export function prepareModel<Made extends Physics<unknown>>(
  model: ResolvedProject,
  options: StudyOptions,
  make: PhysicsMaker<Made>,
) {
  native().setThreads(options.threads ?? 0);
  options.onProgress?.({ stage: 'meshing', pass: 1, fraction: 0 });
  const tools = toolsFor(options);
  const physics = make(model, sceneOf(model, tools, model.mesh?.size));
  const { scene } = physics;
  const outputs = model.outputs.map((output) => ({ ...output, accuracy: output.accuracy ?? model.accuracy }));
  const accuracy = finestAccuracy(model);
  const tolerance = toleranceFor(accuracy, model.method.tolerance);
  checkAdaptivity(model.method, accuracy);
  const memory = new MemoryBudget(options.memoryLimitBytes, placeOfSize(model));
  // By region, since surfaces may be meshed more than once.
  const meshWarnings = new Map<number, string>();
  const ungraded = meshDrawing(model, scene, {
    ...physics,
    gmsh: tools.gmsh,
    willAdapt: accuracy !== undefined,
    admit: (facets, cells, place) => memory.admit(facets + cells, physics.roughBytes(facets, cells), place),
    // With the exterior around it, the artificial boundary's shape does not change the answer.
    warn: (warning, region) =>
      (region !== ENCLOSED || !model.physics.exterior) && meshWarnings.set(region, warning),
  });
  const regridded = physics.regridded?.(ungraded) ?? ungraded;
  const mesh = gradedAtCorners(physics, regridded, accuracy, cuttingPlanes(cutAtAxis(scene)));
  physics.settle(mesh, accuracy);
  return {
    model,
    scene,
    physics,
    outputs,
    accuracy,
    tolerance,
    memory,
    mesh,
    warnings: [
      ...importWarnings(scene, accuracy),
      ...lostPolyhedra(model, scene, mesh, physics.method),
      ...meshWarnings.values(),
      ...physics.warnings,
    ],
  };
}

export function failureOf({
  failure,
  diverged,
  iterations,
  newtonSteps,
  relaxation,
}: Solved<unknown>): string {
  if (failure) return failure;
  const advice =
    relaxation === undefined
      ? ''
      : ' A high contrast between coefficients, or a low relaxation, makes it slow; choose another solver.';
  if (!diverged)
    return `The iteration did not converge in ${iterations} steps, so the values are not to be trusted.${advice}`;
  if (newtonSteps !== undefined)
    return `Newton's method found no solution in ${newtonSteps} steps, so there are no results. The law may have none for these sources.`;
  return `The iteration diverged in ${iterations} steps with a relaxation of ${formatShort(relaxation!)}, so there are no results. Lower it, leave it to be estimated, or choose another solver.`;
}

/** Turns the failure of a factorisation into a refusal. */
export function unlessSingular<Result>(scene: Scene, solve: () => Result): Result {
  try {
    return solve();
  } catch (error) {
    if (!(error instanceof IndefiniteError)) throw error;
    throw new InputError(
      'bodies',
      `the equations are singular: surfaces of ${labelsOf(scene.pieces)} overlap or nearly coincide, or a closed-off region touches no conductor`,
    );
  }
}
