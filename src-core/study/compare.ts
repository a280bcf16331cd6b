/** Solves one model by several methods on meshes that are halved again and again, and measures each run's error. */
import { rmSync } from 'node:fs';
import { range, remembered } from '../algebra/collections';
import { refineUniformly } from '../mesh/refine';
import { toProject } from '../meshing/scene';
import {
  declarationOf,
  FIELDS,
  resolveGeometry,
  resolveProject,
  studiesOf,
  validateProject,
  type Project,
} from '../physics/declarations';
import type { LossSolver } from '../physics/induction/induction';
import type { LineModel } from '../physics/line/model';
import type { Physics } from '../physics/physics';
import { physicsOf } from '../physics/solvers';
import { speciesNamed } from '../physics/species/resolve';
import { InputError, refusalOf, TooLarge } from '../project/errors';
import type { Evaluator } from '../project/expressions/evaluator';
import { quantityWithUnit } from '../project/expressions/units';
import { formatWithUnit } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { dimensionOf, type SpatialValue } from '../project/model';
import { wholeNumber } from '../project/resolve/method';
import { evaluatorOf, frequenciesOf } from '../project/resolve/model';
import { resolveTiming } from '../project/resolve/time';
import type { MethodInput } from '../project/schema/method';
import { removeRuns } from '../time/recording';
import { LineRunner } from './compare-line';
import { labelOfMethod, usualLevels, usualMethods, type Comparison } from './comparison';
import { finestOf, measured } from './comparison-errors';
import { samplesFor, valuesAt, type Compared, type Samples, type Series } from './comparison-samples';
import type { StudyOptions } from './environment';
import { graded } from './grading';
import { lossSolverFor } from './induced-loss';
import { failureOf, unlessSingular } from './prepare';
import { prepare } from './run-study';
import { folderFor, instantOf, scalarFieldOf } from './transient-study';
import { withWaveforms } from './waveform-files';

/** Of integrals and iterations, by dimension. It must stay below the errors that are measured. */
const TOLERANCES = [undefined, undefined, 1e-10, 1e-6];

function withMethod(project: Project, method: MethodInput): Project {
  const tolerance = TOLERANCES[dimensionOf(project.space)];
  return {
    ...project,
    accuracy: undefined,
    mesh: project.mesh ?? {},
    outputs: [],
    method: { tolerance, ...method },
  };
}

/** Blames the entry of the list, where the study's own method would be blamed. */
function inList({ place, reason }: InputError, index: number): InputError {
  return new InputError(place.replace(/^method\b/, `comparison.methods[${index}]`), reason);
}

/** At the last time: the field of each of these species, by their places, or the only one. */
function fieldsOf(solution: Compared, species: readonly number[]): Compared[] {
  if ('solids' in solution) return [solution];
  const last = (solution.series?.times.length ?? 1) - 1;
  if ('data' in solution) return [solution.series ? instantOf(solution, last) : solution];
  return species.map((own) => scalarFieldOf(solution, last, own));
}

/** The places of those that are compared; a model without species counts as one. */
function comparedSpecies({ physics, comparison }: Project): { places: number[]; names?: string[] } {
  const table = physics.type === 'transport' ? physics : ({ type: 'transport' } as const);
  const all = 'species' in table ? table.species : undefined;
  const chosen = speciesNamed(comparison?.species, 'comparison', table);
  const places = chosen === undefined ? range(all?.length ?? 1) : [chosen];
  if (places.length > 1 && comparison?.exact !== undefined)
    throw new InputError('comparison.exact', 'is of one species; name that in "species"');
  return { places, names: all && places.map((place) => all[place].name) };
}

/** In a transient study, at the last time that it reports. */
function exactOf(project: Project, values: Evaluator): SpatialValue | undefined {
  const { physics, study, comparison: { exact } = {} } = project;
  if (exact === undefined) return undefined;
  if (!studiesOf(physics.type).includes('static'))
    throw new InputError(
      'comparison.exact',
      `is not available for ${physics.type === 'eddyCurrents' ? 'eddy currents' : 'waves'}, which are compared with the finest run`,
    );
  if (study?.type === 'transient') values.startClock().time = resolveTiming(study, values).times.at(-1)!;
  return values.spatial(
    exact,
    'comparison.exact',
    quantityWithUnit(FIELDS[declarationOf(project).roles.value].unit),
  );
}

class Runner {
  samples?: Samples;
  readonly warnings = new Set<string>();
  private readonly losses = new Map<MethodInput['skin'], LossSolver | undefined>();

  constructor(
    private readonly project: Project,
    private readonly levels: number,
    private readonly species: readonly number[],
    private readonly options: StudyOptions,
    /** For the frames of a transient study. */
    private readonly folder?: string,
  ) {}

  run(method: MethodInput, onLevel: (level: number) => void): Series {
    const quiet = { ...this.options, onProgress: undefined };
    const {
      physics,
      scene,
      tolerance,
      memory,
      mesh: start,
      warnings,
    } = prepare<Physics<Compared>>(withMethod(this.project, method), quiet, (model, drawn) => {
      const loss = remembered(this.losses, method.skin, () => lossSolverFor(model, quiet));
      // The eddy currents are no part of any method's time.
      loss?.current();
      return physicsOf(model, drawn, this.folder ? { folder: this.folder, key: '' } : undefined, loss);
    });
    const series: Series = { label: labelOfMethod(method), runs: [] };
    for (const warning of warnings) this.warnings.add(warning);
    const solve = (base: typeof start) => {
      // No run may go on from the frames of another.
      if (this.folder) removeRuns(this.folder);
      const [started, { mesh, singular }] = [performance.now(), graded(physics, base, undefined)];
      const [size, elements] = [
        physics.forecast(mesh, { tolerance, memoryLimit: memory.limit }),
        mesh.facets.length + mesh.cells.length,
      ];
      memory.admit(elements, size.memoryBytes);
      const admit = (bytes: number): void => memory.admit(elements, process.memoryUsage.rss() + bytes);
      const solved = unlessSingular(scene, () =>
        physics.solve(mesh, { solver: size.solver, tolerance, singular, admit, onProgress() {} }),
      );
      return { solved, size, seconds: (performance.now() - started) / 1000 };
    };
    // The first solve also pays for compiling the method's code, so it is not timed.
    if (start.facets.length + start.cells.length < 2000) solve({ ...start });
    for (let [level, base] = [0, start]; level < this.levels; level++) {
      onLevel(level);
      try {
        if (level) memory.admit(2 ** base.dimension * (base.facets.length + base.cells.length), 0);
        const { solved, size, seconds } = solve((base = level ? refineUniformly(base) : base));
        if (!solved.converged) return { ...series, failure: failureOf(solved) };
        const fields = fieldsOf(solved.stored(), this.species);
        const samples = (this.samples ??= samplesFor(fields[0]));
        series.method = { ...physics.method, solver: size.solver };
        series.runs.push({
          run: {
            level,
            unknowns: size.unknowns,
            seconds,
            iterations: solved.iterations,
            ...(solved.iterations > 0 && solved.residualHistory && { residuals: solved.residualHistory }),
          },
          values: Float64Array.from(fields.flatMap((field) => [...valuesAt(field, samples, tolerance)])),
        });
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
        return { ...series, failure: `Level ${level} was left out, since ${error.reason}.` };
      }
    }
    return series;
  }
}

function compared(project: Project, options: StudyOptions, folder?: string): Comparison {
  if (project.space === 'tree')
    throw new InputError('space', 'a tree has one method, so there is nothing to compare');
  const [values, { methods: listed, levels: wanted } = {}] = [
    evaluatorOf(project, options.overrides),
    project.comparison,
  ];
  const levels = wholeNumber(
    wanted ?? usualLevels(values.dimension),
    'comparison.levels',
    values,
    1,
    LIMITS.comparedLevels,
  );
  const [species, exact] = [comparedSpecies(project), exactOf(project, values)];
  const refusalFor = (method: MethodInput) =>
    refusalOf(() => resolveProject(withMethod(project, method), options.overrides));
  const methods =
    listed ??
    usualMethods(resolveGeometry(project, options.overrides).situation()).filter(
      (method) => !refusalFor(method),
    );
  methods.forEach((method, index) => {
    const refusal = refusalFor(method);
    if (refusal) throw inList(refusal, index);
  });
  if (!methods.length) throw refusalFor({}) ?? new InputError('comparison.methods', 'has no method to run');
  const runner =
    project.space === 'line'
      ? new LineRunner(
          (method) => resolveProject(withMethod(project, method), options.overrides) as LineModel,
          levels,
        )
      : new Runner(project, levels, species.places, options, folder);
  if (folder)
    runner.warnings.add(
      'The methods are compared only at the last time. The levels refine the mesh, and not the steps in time, whose error may hide that of a fine mesh.',
    );
  if (frequenciesOf(project, options.overrides)?.[1])
    runner.warnings.add(
      `The methods are compared only at the first frequency, ${formatWithUnit(values.frequency!, 'Hz', 7)}.`,
    );
  const all = methods.map((method, index): Series => {
    const label = labelOfMethod(method);
    const onLevel = (level: number): void =>
      options.onProgress?.({
        stage: 'solving',
        pass: 1,
        fraction: (index + 4 ** (level - levels)) / methods.length,
        task: `${label}, level ${level}`,
      });
    try {
      return runner.run(method, onLevel);
    } catch (error) {
      // What one method cannot do on these surfaces does not cost the others their runs.
      if (!(error instanceof InputError) || !error.place.startsWith('method')) throw error;
      return { label, runs: [], failure: inList(error, index).message };
    }
  });
  const { samples } = runner;
  if (!samples)
    throw new InputError('comparison', `no method gave a result. ${all[0].label}: ${all[0].failure}`);
  const known = new Float64Array(samples.points.length).fill(NaN);
  for (const k of exact ? samples.solved : [])
    known[k] = exact!.at(...toProject(samples.scaling, samples.points[k]));
  const reference = exact
    ? { name: 'the exact solution', values: known }
    : (runner instanceof LineRunner && runner.reference()) || finestOf(all, samples);
  return {
    version: 1,
    reference: reference.name,
    ...(species.names && { species: species.names }),
    unit: FIELDS[declarationOf(project).roles.value].unit,
    raster: samples.raster,
    methods: all.map((series) => measured(series, reference, samples)),
    warnings: [...runner.warnings],
  };
}

/** Runs the project's `comparison`. Without a list of methods, it takes each usual one that the model allows. */
export async function compareMethods(given: Project, options: StudyOptions = {}): Promise<Comparison> {
  const project = withWaveforms(validateProject(given), options);
  if (project.study?.type !== 'transient') return compared(project, options);
  const folder = folderFor({});
  try {
    return compared(project, options, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
