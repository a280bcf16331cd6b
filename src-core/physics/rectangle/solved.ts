/** One solve on a rectangle. The grid only carries the polynomial to the pictures. */
import { largest, smallest } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import type { KrylovSolver } from '../../line/chebyshev/iteration';
import { SquareSystem } from '../../line/chebyshev/square/galerkin';
import { LineRefusal } from '../../line/refusal';
import type { Mesh, Simplex } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { placeText } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatError } from '../../project/format-number';
import { finestAccuracy } from '../../project/model';
import type { BrokenFunction } from '../../spaces/broken-function';
import { nodePositions } from '../../spaces/lagrange';
import type { Solved, SolveOptions } from '../physics';
import { Field } from '../scalar/field';
import { indicatorsOf } from '../scalar/indicators';
import type { OutputContext } from '../scalar/outputs/context';
import type { Potential } from '../scalar/potential';
import type { ScalarProblem } from '../scalar/problem';
import { storedSolution, type StoredSolution } from '../scalar/stored';
import type { PlainOutput } from '../transport/outputs';
import { fromSquare, RectanglePolynomial, type Frame, type RectangleSeries } from './frame';
import { solveByNewton } from './newton';
import { outputsOf } from './outputs';
import { facesOfSides, onSquare } from './stated';

export interface Resolution {
  frame: Frame;
  mesh: Mesh;
  degrees: number[];
}

/** Without an accuracy, rougher data than this are warned of. */
const NOTABLE_ROUGHNESS = 1e-4;

function potentialOn(mesh: Mesh, polynomial: RectanglePolynomial, degree: number): Potential {
  const drawnOn = (simplices: Simplex[], corners: number): BrokenFunction => {
    const positions = nodePositions(corners, degree);
    const values = new Float64Array(simplices.length * positions.length);
    simplices.forEach((simplex, index) => {
      const map = new SimplexMap(mesh, simplex.corners);
      positions.forEach((at, k) => (values[index * positions.length + k] = polynomial.valueAt(map.at(at))));
    });
    return { degree, values };
  };
  const none = { degree: 0, values: new Float64Array(mesh.facets.length) };
  return {
    trace: drawnOn(mesh.facets, 2),
    cells: drawnOn(mesh.cells, 3),
    flux: { back: none, front: none },
    atInfinity: 0,
  };
}

function contextOf(
  problem: ScalarProblem,
  mesh: Mesh,
  polynomial: RectangleSeries,
  tolerance: number,
): OutputContext {
  const potential = potentialOn(mesh, new RectanglePolynomial(polynomial), problem.method.order);
  const [{ applied, regions }, [region]] = [problem, problem.regions.keys()];
  const field = new Field(
    {
      mesh,
      applied,
      potential,
      polynomial,
      methods: [[region, 'fem']],
      voltages: [],
      fluxes: { uniform: [] },
    },
    tolerance,
    [],
    (own) => regions.get(own)!,
  );
  const state = { unknowns: polynomial.coefficients, fluxes: [], reactions: new Float64Array() };
  const withoutTerminals = {
    voltages: [],
    charges: [],
    capacitance: [],
    sourceWork: NaN,
    unitPotentials: () => [],
  };
  return {
    problem,
    mesh,
    field,
    solution: { ...withoutTerminals, state, potential, iterations: 0, converged: true },
    singular: new Set(),
    isConforming: false,
    solveAlike() {
      throw new Error('No output of transport asks for a second solve.');
    },
  };
}

function dataWarnings({ problem, field }: OutputContext, system: SquareSystem): string[] {
  const { roughness } = system.samples;
  const jumps = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]
    .filter((ends) => {
      const values = system.valuesAtCorner(ends);
      return (
        largest(values) - smallest(values) > 1e-6 * field.voltageScale + 1e-11 * largest(values.map(Math.abs))
      );
    })
    .map(([s, t]) => placeText(problem.scene, fromSquare(field.polynomial!.frame, 2 * s - 1, 2 * t - 1)));
  return [
    roughness > (finestAccuracy(problem.model) ?? NOTABLE_ROUGHNESS) &&
      `The polynomial resolves the material and the conditions only to ${formatError(roughness)}. If they jump or kink, finite elements on separate bodies will do better.`,
    jumps.length > 0 &&
      `The given values jump at ${jumps.join(' and ')}. The flux is infinite there, and so is what passes either side; the rest converges slowly.`,
  ].filter((text) => text !== false);
}

function refusing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof LineRefusal)) throw error;
    throw new InputError(error.setting ? `method.${error.setting}` : 'physics.conditions', error.message);
  }
}

export function solveOn(
  problem: ScalarProblem,
  { frame, mesh, degrees }: Resolution,
  choice: { solver: KrylovSolver; restart?: number },
  { tolerance, onProgress }: SolveOptions,
  warningsOn: (context: OutputContext) => string[],
): Solved<StoredSolution> {
  onProgress('assembling', 0);
  const faces = facesOfSides(frame, mesh);
  const system = new SquareSystem(onSquare(problem, frame, faces), degrees);
  const options = {
    ...choice,
    tolerance: tolerance / 10,
    onStep: (share: number) => onProgress('solving', 0.1 + 0.7 * share),
  };
  const isLinear = faces.every((face) => problem.wiring.dataOn!(face).law?.isLinear ?? true);
  const { table, iterations, residuals, converged, newtonSteps } = refusing(() =>
    isLinear ? { ...system.solve(options), newtonSteps: undefined } : solveByNewton(system, options),
  );
  onProgress('evaluating', 0.8);
  const polynomial = { ...system.seriesOf(table), frame };
  const context = contextOf(problem, mesh, polynomial, tolerance);
  const diverged = !isLinear && !converged;
  const outputs = withResources(({ own }) => {
    own(context.field);
    return diverged ? [] : outputsOf(context, problem.model.outputs as PlainOutput[], system, table);
  });
  return {
    outputs: outputs.map((output) => ({ ...output, unseen: system.samples.roughness })),
    iterations,
    residualHistory: residuals,
    converged,
    diverged,
    newtonSteps,
    warnings: () => (diverged ? [] : [...warningsOn(context), ...dataWarnings(context, system)]),
    indicators: () => indicatorsOf(problem, mesh, mesh, [context.solution.potential]),
    estimators: () => [],
    stored() {
      const coefficients = polynomial.coefficients.with(
        0,
        polynomial.coefficients[0] + (problem.wiring.reference ?? 0),
      );
      return { ...storedSolution(context, 1), polynomial: { ...polynomial, coefficients } };
    },
  };
}
