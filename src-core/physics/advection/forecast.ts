/** What a solve will cost, and which solver is quicker. */
import { sum } from '../../algebra/collections';
import { panelsOf } from '../../boundary/panels';
import { automaticSolver, costOf, entriesPerRow, type Workload } from '../../coupling/species/cost';
import { BACKGROUND } from '../../mesh/mesh';
import type { Budget, Size } from '../physics';
import { forecast as ofDiffusion } from '../scalar/forecast';
import { KEPT_SOLVERS, type Setting } from './equations';
import type { Space } from './space';

/** Of a run whose steps are chosen for it: the lengths that they take, and the stages of all of them. */
const IN_TIME = { weights: 8, stages: 120 };
const NEWTON_STEPS = { steady: 6, inTime: 3 };
/** What a species keeps beside the solver: its matrices, and its stored field by cell. */
const OF_SPECIES = { matrices: 4, cellBytes: 150 };
/** To form one residual, for each entry of a species' matrix. */
const SECONDS_PER_ENTRY = 2e-8;

function workloadOf({ shared, stated }: Setting, { size, mesh, discretisation }: Space): Workload {
  const [{ inTime }, species] = [stated[0].model.physics, stated.map((own) => own.species)];
  const isLinear =
    species.every(({ rate }) => rate?.isLinear ?? true) &&
    ![...shared.regions.values()].some(({ law }) => law);
  const newtonSteps = isLinear ? 1 : NEWTON_STEPS[inTime ? 'inTime' : 'steady'];
  const stages = !inTime ? 1 : inTime.step ? (2 * inTime.end) / inTime.step : IN_TIME.stages;
  return {
    unknowns: size,
    boundary: sum(discretisation.domains.map(({ dofs }) => dofs.length)),
    dimension: mesh.dimension,
    order: shared.method.order,
    species: species.length,
    links: species.flatMap(({ rate }, row) =>
      species.flatMap(({ name }, column) => (rate?.uses.has(name) ? { row, column } : [])),
    ),
    factorisations: (inTime ? IN_TIME.weights : 1) * Math.ceil(newtonSteps / 2),
    solves: stages * newtonSteps,
    kept: inTime ? KEPT_SOLVERS : 1,
  };
}

/** A stream has dense matrices on the nodes that face the background, while it is solved. */
function bytesOfStream({ mesh, degree }: Space): number {
  const nodes = panelsOf(mesh, BACKGROUND).length * (mesh.dimension === 2 ? degree : degree ** 2);
  return 8 * 4 * nodes ** 2;
}

/** Steady diffusion stands for the mesh, the exterior and the assembly, which all species share. */
export function forecast(setting: Setting, space: Space, budget: Budget): Size {
  const [{ method }, work] = [setting.shared, workloadOf(setting, space)];
  const one = ofDiffusion(setting.shared, space.discretisation, { ...budget, solver: 'direct' });
  const entries = work.species * work.unknowns * entriesPerRow(work.dimension, work.order);
  const bytes =
    one.memoryBytes +
    8 * (OF_SPECIES.matrices + work.kept) * entries +
    8 * work.kept * work.links.length * work.unknowns +
    OF_SPECIES.cellBytes * work.species * one.volumeElements;
  const solver = budget.solver ?? method.solver ?? automaticSolver(work, budget.memoryLimit - bytes);
  const cost = costOf(work, { ...method, solver });
  return {
    ...one,
    solver,
    unknowns: work.species * one.unknowns,
    memoryBytes:
      bytes + Math.max(cost.bytes, setting.stated[0].model.physics.flow?.stream ? bytesOfStream(space) : 0),
    seconds: 2 * one.seconds + cost.seconds + SECONDS_PER_ENTRY * (1 + work.solves) * entries,
  };
}
