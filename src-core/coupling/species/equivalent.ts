/**
 * Preconditioning by an equivalent operator (Kurics 2010). It has the principal part and the fixed unknowns of L, so
 * that the preconditioned operator is the identity plus a compact one, and the steps do not grow in number as the mesh
 * is refined. It has one block for each species. Inner products are those of a symmetric such operator S.
 */
import { range } from '../../algebra/collections';
import { cgn, copyOf, gcgLs, update, type Paired } from '../../algebra/least-squares';
import { keptDirections, weighed, type IterationMaker, type Setting, type Weights } from './iteration';
import { GroupFactors } from './ordering';
import { diffusions, symmetricParts, type StandIn } from './stand-ins';
import type { SpeciesSystem } from './system';

/** Factorises each species' first stand-in that allows it, and returns the system of those. */
function factorFirst(
  system: SpeciesSystem,
  factors: GroupFactors,
  standInsOf: (s: number) => Iterator<StandIn>,
): SpeciesSystem | undefined {
  const all = range(system.species.length);
  const [offers, chosen]: [Iterator<StandIn>[], StandIn[]] = [all.map(standInsOf), []];
  for (let left = all.map((s) => [s]); ;) {
    for (const [s] of left) if (!(chosen[s] = offers[s].next().value as StandIn)) return undefined;
    const standIn = {
      ...system,
      species: system.species.map((block, s) => ({ ...block, matrix: chosen[s].matrix })),
      reactions: chosen.flatMap(({ reactions }) => reactions),
    };
    left = factors.add(standIn, left);
    if (!left.length) return standIn;
  }
}

/** K, with constant coefficients. Where that is singular, what stands for the species in S. */
function* meanFlows(system: SpeciesSystem, energy: SpeciesSystem, s: number): Generator<StandIn> {
  const ownIn = ({ reactions }: SpeciesSystem) =>
    reactions.filter(({ row, column }) => row === s && column === s);
  yield { matrix: system.species[s].meanFlow(), reactions: ownIn(system) };
  yield { matrix: energy.species[s].matrix, reactions: ownIn(energy) };
}

function timesSymmetricPart({ ordering }: Setting, system: SpeciesSystem, x: Float64Array): Float64Array {
  return update(ordering.product(system, x), 0.5, 0.5, ordering.product(system, x, true));
}

export const equivalentOperator: IterationMaker = (first, setting, { own }) => {
  const { ordering, solver, preconditioner, directions, shift = 0, admit } = setting;
  const S = own(new GroupFactors(ordering, true, admit));
  const energy = factorFirst(first, S, (s) =>
    preconditioner === 'diffusion' ? diffusions(first, s, shift) : symmetricParts(first, s),
  );
  if (!energy) return undefined;
  const K = preconditioner === 'mean-flow' ? own(new GroupFactors(ordering, false, admit)) : S;
  if (K !== S && !factorFirst(first, K, (s) => meanFlows(first, energy, s))) return undefined;
  // GCG-LS only multiplies by S, which was factorised to see that it is definite.
  if (K !== S && solver !== 'cgn') S.dispose();

  const measure = (residual: Float64Array, weights?: Weights): Paired => {
    const r = K.solve(residual);
    return [r, weighed(K === S ? residual : timesSymmetricPart(setting, energy, r), weights)];
  };
  return {
    measure,
    run(system, rhs, goal, weights) {
      const equation = {
        apply: (x: Float64Array) => ordering.product(system, x),
        measure: (residual: Float64Array) => measure(residual, weights),
      };
      // Weights spoil the skew symmetry on which few directions rely.
      if (solver !== 'cgn')
        return gcgLs(
          equation,
          rhs,
          goal,
          keptDirections(rhs.length, admit, weights ? undefined : directions),
        );
      return cgn(equation, rhs, goal, ([r, dual]) => {
        const pulled = K !== S ? K.solve(dual, true) : weights ? weighed(copyOf(r), weights) : r;
        const image = ordering.product(system, pulled, true);
        return [weighed(S.solve(image), weights, -1), image];
      });
    },
    worth: ordering.stepsPerFactorisation(1),
  };
};
