/** Waves at one frequency as the accuracy loop sees them, from their solver. */
import { withResources } from '../../algebra/resources';
import type { Mesh, Simplex } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { finestAccuracy, type Selection } from '../../project/model';
import type { Evaluation, Physics } from '../physics';
import { checkSelections } from '../selections';
import { WaveField } from './field';
import type { WaveModel } from './model';
import type { WaveContext } from './outputs/context';
import { directedOutput, outgoingSquare, portOutput, powerOutput } from './outputs/far';
import { maximum } from './outputs/maximum';
import { probe } from './outputs/probe';
import { coarsenessWarnings, resolvingWaves } from './resolution';
import type { StoredWave, WaveSolver } from './solver';

function evaluate(context: WaveContext): Evaluation[] {
  let square: number | undefined;
  return context.model.outputs.map((output) => {
    switch (output.type) {
      case 'probe':
        return probe(context, output);
      case 'maximum':
        return maximum(context, output);
      case 'farField':
      case 'radarCrossSection':
        return directedOutput(context, output);
      case 'inputImpedance':
      case 's11':
        return portOutput(context, output);
      case 'energy':
      case 'radiatedEnergy':
        throw new Error(`${output.type} is no output at a frequency.`);
      default:
        return powerOutput(context, output, (place) => (square ??= outgoingSquare(context, place)));
    }
  });
}

/** The polyhedra of a finer mesh are not parts of the coarser one's, so the error at a point scatters. */
function amongPolyhedra(output: Evaluation): Evaluation {
  return output.focus ? { ...output, caution: 2 * (output.caution ?? 1) } : output;
}

export function storedWave<Data>(
  model: WaveModel,
  scene: Scene,
  mesh: Mesh,
  {
    wavenumber,
    regions,
    sources,
    polygons,
    data,
  }: Pick<StoredWave<Data>, 'wavenumber' | 'regions' | 'sources' | 'polygons' | 'data'>,
): StoredWave<Data> {
  const plain = (simplices: Simplex[]) => simplices.map(({ corners, tag }) => ({ corners, tag }));
  return {
    physics: model.physics.type,
    frequency: model.frequency,
    wavenumber,
    mesh: { ...mesh, facets: plain(mesh.facets), cells: plain(mesh.cells) },
    polygons,
    scaling: scene.scaling,
    metresPerUnit: model.metresPerUnit,
    ground: scene.ground,
    regions,
    sources,
    data,
  };
}

export function wavePhysics(
  model: WaveModel<unknown, { conditions: readonly { on: readonly Selection[] }[] }>,
  drawn: Scene,
  solver: WaveSolver,
): Physics<StoredWave> {
  const scene = resolvingWaves(drawn, solver, finestAccuracy(model));
  const selections = [...model.physics.conditions, ...model.outputs].flatMap(
    (own) => ('on' in own && own.on) || [],
  );
  return {
    scene,
    get method() {
      return solver.method;
    },
    warnings: [],
    isMeshed: (region) => solver.isMeshed(region),
    select(surfaces) {
      checkSelections(model, selections, surfaces);
      return solver.select(surfaces);
    },
    singularities: (mesh) => solver.singularities(mesh),
    settle: (mesh, accuracy) => solver.settle(mesh, accuracy),
    adapted: (mesh) => mesh,
    layoutOf: (mesh) => solver.layoutOf(mesh),
    forecast: (mesh, budget) => solver.forecast(mesh, budget),
    roughBytes: (facets, cells) => solver.roughBytes(facets, cells),
    solve(mesh, options) {
      const solution = solver.solve(mesh, options);
      const stored = storedWave(model, scene, mesh, { ...solver, ...solution });
      options.onProgress('evaluating', 0.9);
      return {
        outputs: withResources(({ own }) => {
          const field = own(new WaveField(stored, options.tolerance / 10));
          return evaluate({ model, solver, solution, field, singular: options.singular });
        }).map((output) => (solution.polygons ? amongPolyhedra(output) : output)),
        iterations: solution.iterations,
        converged: solution.converged,
        warnings: () => [...(solution.warnings ?? []), ...coarsenessWarnings(scene, solver, mesh)],
        indicators: () => [solver.indicators(mesh, solution.data)],
        estimators: () => [],
        stored: () => stored,
      };
    },
  };
}
