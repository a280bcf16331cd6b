/**
 * The Dirichlet-Neumann iteration of Yang and Yu (2006). The exterior gives its flux for the last trace; the background
 * within the artificial boundary is solved with that flux, and with the bodies' last trace; the bodies are solved with
 * the flux that this leaves them. The new traces are relaxed by θ. It does not converge for every θ < 1, as the paper
 * claims, so θ is chosen from the spectrum unless it is given.
 */
import {
  blockDiagonal,
  inverseOn,
  systemProduct,
  type BlockSystem,
  type Inverse,
} from '../algebra/block-system';
import { bestBy, largest, range } from '../algebra/collections';
import { restrictedSum } from '../algebra/sparse';
import { ritzValues, scatteredVector } from '../algebra/spectrum';
import { addAt, addScaled, indicesFrom, restricted } from '../algebra/vectors';
import { BACKGROUND, ENCLOSED } from '../mesh/mesh';
import { native } from '../native/addon';
import { InputError } from '../project/errors';
import type { Assembled, Corrector } from './assembled';

const MAX_STEPS = 5000;
/** An update this many times the least so far shows that the iteration diverges. */
const GROWTH = 1e3;
const MAX_HALVINGS = 6;

/** The equations of some regions alone, the unknowns that they touch, and those equations made definite. */
function partOf(
  { problem, system, resources }: Assembled,
  isMember: (region: number) => boolean,
  isHeldBy?: (region: number) => boolean,
) {
  const { stiffness } = problem.assemble(
    (region) => (isMember(region) ? problem.mediumOf(region) : undefined),
    resources,
  );
  const own: BlockSystem = {
    ...system,
    sparse: stiffness,
    blocks: system.blocks.filter((_, k) => isMember(problem.subdomains[k].region)),
  };
  const diagonal = addScaled(blockDiagonal(own), 1, stiffness?.diagonal() ?? new Float64Array());
  const none = new Int32Array();
  const sparse =
    stiffness ??
    resources.own(native().sparseFromEntries(system.size, system.size, none, none, new Float64Array()));
  const anchored = resources.own(
    restrictedSum(sparse, problem.anchors(isMember, isHeldBy), indicesFrom(0, system.size)),
  );
  return { system: own, touches: (dof: number) => diagonal[dof] > 0, definite: { ...own, sparse: anchored } };
}

/** One sweep as the correction that it makes to a residual, and the unknowns that it relaxes. */
function sweepOf(assembled: Assembled): { sweep: Inverse; traces: Int32Array } {
  const { problem, system, free, resources, admit } = assembled;
  const isBody = (region: number): boolean => region >= 0;
  const [inner, outer] = [
    partOf(assembled, isBody),
    partOf(assembled, (region) => region === ENCLOSED, isBody),
  ];
  const exterior = blockDiagonal({
    ...system,
    blocks: system.blocks.filter((_, k) => problem.subdomains[k].region === BACKGROUND),
  });
  if (free.some((dof) => !inner.touches(dof) && !outer.touches(dof)))
    throw new InputError(
      'method.solver',
      '"dirichlet-neumann" cannot solve on an obstacle without a given value that the exterior touches; put it within the artificial boundary',
    );
  const solveOuter = inverseOn(
    outer.definite,
    free.filter((dof) => !inner.touches(dof)),
    resources,
    admit,
  );
  const solveInner = inverseOn(inner.definite, free.filter(inner.touches), resources, admit);
  return {
    traces: free.filter((dof) => exterior[dof] > 0 || (inner.touches(dof) && outer.touches(dof))),
    sweep(residual) {
      const correction = solveOuter(residual);
      return addScaled(
        correction,
        1,
        solveInner(addScaled(residual.slice(), -1, systemProduct(outer.system, correction))),
      );
    },
  };
}

/** The θ for which 1 − θλ is least over the estimated eigenvalues, with a margin on the largest. */
function bestRelaxation({ system }: Assembled, sweep: Inverse, traces: Int32Array): number {
  const onTraces: Inverse = (values) =>
    restricted(sweep(systemProduct(system, addAt(new Float64Array(system.size), traces, 1, values))), traces);
  const estimates = ritzValues(onTraces, scatteredVector(traces.length), 20).filter(({ re }) => re > 0);
  const highest = largest(
    estimates.map(({ re }) => re),
    1,
  );
  const spectrum = [...estimates, { re: 1.05 * highest, im: 0 }];
  return bestBy(
    range(400).map((k) => (k + 1) / (200 * highest)),
    (θ) => -largest(spectrum.map(({ re, im }) => Math.hypot(1 - θ * re, θ * im))),
  )!;
}

export function dirichletNeumann(assembled: Assembled, tolerance: number, given?: number): Corrector {
  const [{ system }, { sweep, traces }] = [assembled, sweepOf(assembled)];
  let θ = given ?? bestRelaxation(assembled, sweep, traces);
  const run: Corrector = (residual, start) => {
    const [solution, updates] = [new Float64Array(system.size), [] as number[]];
    for (let least = Infinity; ;) {
      const step = sweep(addScaled(residual.slice(), -1, systemProduct(system, solution)));
      for (const dof of traces) step[dof] *= θ;
      addScaled(solution, 1, step);
      const update = largest(restricted(step, traces).map(Math.abs), 0);
      const iterations = updates.push(update);
      // With a contraction ρ, the updates that are still to come add up to ρ/(1 − ρ) of this one.
      const ρ = iterations > 4 ? (update / updates.at(-5)!) ** 0.25 : 0.999;
      const size = largest(
        solution.map((value, dof) => Math.abs(value + start[dof])),
        0,
      );
      const converged =
        update <= 1e-14 * size || (ρ < 1 && update * Math.max(1, ρ / (1 - ρ)) <= tolerance * size);
      const diverged =
        !Number.isFinite(update) ||
        (!converged && (update > GROWTH * least || (iterations === MAX_STEPS && update > updates[0])));
      if (converged || diverged || iterations === MAX_STEPS)
        return { solution, iterations, converged: converged && !diverged, diverged, relaxation: θ };
      least = Math.min(least, update);
    }
  };
  return (residual, start) => {
    for (let halvings = 0; ; halvings++, θ /= 2) {
      const outcome = run(residual, start);
      if (!outcome.diverged || given !== undefined || halvings === MAX_HALVINGS) return outcome;
    }
  };
}
