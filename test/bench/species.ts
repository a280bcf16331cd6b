// Ten reacting species by GCG-LS: its steps on a coarse mesh and a fine one, and what a second thread gains.
import { runStudy } from '../../src-core';
import { range, smallest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { speciesSolver } from '../../src-core/coupling/species/solver';
import type { SpeciesSystem } from '../../src-core/coupling/species/system';
import { Equations } from '../../src-core/physics/advection/equations';
import { onSquare, RING_OF_TEN } from '../support/species-square';
import { inMegabytes, inSeconds, outfield, printHeader, printRow, REPEATS, want } from './programs';

/** Squares along a side: 1,024 nodes, and 100,489. */
const SIDES = [31, Number(process.env.OUTFIELD_BENCH_SIDE ?? 316)];
const [MORE_STEPS, LEAST_GAIN] = [2, 1.6];
const [METHOD, REDUCTION] = [{ solver: 'gcg-ls', preconditioner: 'symmetric-part' } as const, 1e-8];

/** The solver's time is that of its ordering, factors and steps, on the system that the whole solve assembled. */
export async function speciesJob({ side, threads }: { side: number; threads: number }) {
  const project = onSquare(side, RING_OF_TEN, METHOD, { material: { velocity: [1, 0] } });
  const { linearised, gathered } = Equations.prototype;
  let [system, rhs]: [SpeciesSystem?, Float64Array?] = [];
  Equations.prototype.gathered = function (...given) {
    const found = gathered.apply(this, given);
    rhs ??= found;
    return found;
  };
  Equations.prototype.linearised = function (...given) {
    const found = linearised.apply(this, given);
    system ??= found.system;
    return found;
  };
  const { iterations, seconds, peakMemoryBytes } = (await runStudy(project as never, { threads })).results
    .solver;
  const times = range(REPEATS).map(() => {
    const start = performance.now();
    withResources(({ own }) =>
      own(speciesSolver(system!, { ...METHOD, admit() {} })).solve(system!, rhs!, REDUCTION),
    );
    return (performance.now() - start) / 1000;
  });
  return { iterations, solver: smallest(times), whole: seconds.total, peakMemoryBytes };
}

export function benchSpecies(): void {
  printHeader('Ten species by GCG-LS', 'nodes', 'threads', 'steps', 'solver', 'whole solve', 'memory');
  const [coarse, one, two] = [
    [SIDES[0], 2],
    [SIDES[1], 1],
    [SIDES[1], 2],
  ].map(([side, threads]) => {
    const found = outfield('species', { side, threads });
    const times = [found.solver, found.whole].map(inSeconds);
    printRow((side + 1) ** 2, threads, found.iterations, ...times, inMegabytes(found.peakMemoryBytes));
    return found;
  });
  const [ofSolver, ofWhole] = ['solver', 'whole'].map((part) => one[part] / two[part]);
  console.log(
    `\nTwo threads gain ${ofSolver.toFixed(2)} in the solver, and ${ofWhole.toFixed(2)} in the whole solve.`,
  );
  want(
    two.iterations <= coarse.iterations + MORE_STEPS,
    `a fine mesh takes at most ${MORE_STEPS} more steps`,
  );
  want(ofSolver >= LEAST_GAIN, `two threads solve species at least ${LEAST_GAIN} times as fast as one`);
}
