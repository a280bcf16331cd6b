/** GMRES with LU factors on the right: those of the whole system, or of each species' own block. */
import { largest, range } from '../../algebra/collections';
import { gcgLs, type Paired } from '../../algebra/least-squares';
import { levelsOf } from '../../algebra/levels';
import { addProduct } from '../../algebra/pattern';
import {
  keptDirections,
  weighed,
  type Iteration,
  type IterationMaker,
  type Setting,
  type Weights,
} from './iteration';
import { GroupFactors } from './ordering';
import { leaking } from './stand-ins';
import type { SpeciesSystem } from './system';

/** For the norm √Σ ρ²/diagonal, in which rows of any scale count as they do in energy. */
export function overDiagonal(diagonal: Float64Array, residual: Float64Array, weights?: Weights): Paired {
  const dual = new Float64Array(residual.length);
  for (let k = 0; k < dual.length; k++) dual[k] = residual[k] / diagonal[k];
  return [residual, weighed(dual, weights)];
}

function gmresWith(from: (rhs: Float64Array) => Float64Array, setting: Setting, width: number): Iteration {
  const { ordering, diagonal, admit } = setting;
  const measure = (residual: Float64Array, weights?: Weights): Paired =>
    overDiagonal(diagonal(), residual, weights);
  return {
    measure,
    run: (system, rhs, goal, weights) =>
      gcgLs(
        { apply: (x) => ordering.product(system, x), measure: (residual) => measure(residual, weights) },
        rhs,
        goal,
        { ...keptDirections(rhs.length, admit), from },
      ),
    worth: ordering.stepsPerFactorisation(width),
  };
}

/** rhsₛ ← rhsₛ − M Σ diag(wₛᵣ) xᵣ, over the species r outside the group. */
function subtractKnown(system: SpeciesSystem, group: number[], x: Float64Array, rhs: Float64Array): void {
  const { size, pattern, species, mass, reactions } = system;
  for (const s of group) {
    const known = reactions.filter(({ row, column }) => row === s && !group.includes(column));
    if (!known.length) continue;
    const [rates, own] = [new Float64Array(size), rhs.subarray(s * size, (s + 1) * size)];
    for (const { column, weights } of known) {
      const { fixed } = species[column];
      for (let i = 0; i < size; i++) if (!fixed[i]) rates[i] += weights[i] * x[column * size + i];
    }
    addProduct(own, -1, pattern, mass, rates);
    for (let i = 0; i < size; i++) if (species[s].fixed[i]) own[i] = 0;
  }
}

/** Only species that depend on each other are factorised together. A chain of decays is solved link by link. */
export const wholeFactors: IterationMaker = (given, setting, { own }) => {
  const system = {
    ...given,
    reactions: given.reactions.filter(({ weights }) => weights.some((w) => w !== 0)),
  };
  const levels = levelsOf(system.species.length, system.reactions);
  const factors = own(new GroupFactors(setting.ordering, false, setting.admit));
  if (factors.add(system, levels.flat()).length) return undefined;
  const inverse = (rhs: Float64Array): Float64Array => {
    const [solution, rest] = [new Float64Array(rhs.length), levels.length > 1 ? rhs.slice() : rhs];
    let first = 0;
    for (const groups of levels) {
      if (first) for (const group of groups) subtractKnown(system, group, solution, rest);
      factors.solveSome(rest, solution, first, (first += groups.length));
    }
    return solution;
  };
  return { ...gmresWith(inverse, setting, largest(levels.flat().map(({ length }) => length))), inverse };
};

export const ownFactors: IterationMaker = (system, setting, { own }) => {
  const factors = own(new GroupFactors(setting.ordering, false, setting.admit));
  const singular = factors.add(
    system,
    range(system.species.length).map((s) => [s]),
  );
  // A species may be held only by its reactions with others. Its stand-in then leaks a little.
  const species = system.species.map((block, s) =>
    singular.some(([other]) => other === s) ? { ...block, matrix: leaking(system, block.matrix) } : block,
  );
  if (singular.length && factors.add({ ...system, species }, singular).length) return undefined;
  return gmresWith((rhs) => factors.solve(rhs), setting, 1);
};
