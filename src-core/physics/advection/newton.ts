/** Solves the equations of all species: at once if they are linear, and else by damped, inexact Newton steps (Kurics 2010). */
import { largest, smallest } from '../../algebra/collections';
import { dampedNewton } from '../../algebra/newton';
import { addScaled } from '../../algebra/vectors';
import type { SpeciesIterate } from '../../coupling/species/system';
import { InputError } from '../../project/errors';
import type { Equations, Stepped } from './equations';
import type { Data, Ledger } from './terms';

/** Of the last linear solve. */
export interface Effort extends Pick<SpeciesIterate, 'iterations' | 'residuals'> {
  newtonSteps?: number;
}

/** By species. */
export interface Found extends Effort {
  values: Float64Array[];
  ledgers: Ledger[];
  converged: boolean;
  /** Of a law, at the values that a step overshot to. */
  refusal?: InputError;
}

/** The most that a Newton step may leave of its residual. */
const ROUGHEST = 0.3;

export function solveEquations(
  equations: Equations,
  data: readonly Data[],
  guess: readonly Float64Array[],
  stage?: Stepped,
): Found {
  const { tolerance, reduction = Math.max(1e-13, tolerance / 100) } = equations.options;
  const at = (unknowns: Float64Array) => {
    const values = equations.spread(unknowns, data);
    const ledgers = equations.ledgersOfStage(values, data, stage);
    const lack = equations.gathered(
      ledgers.map(({ taken, supplied }) => addScaled(supplied.slice(), -1, taken)),
    );
    return { unknowns, values, ledgers, lack };
  };
  let now = at(equations.unknownsOf(guess, data));
  let effort: Effort = { iterations: 0 };
  const stepFrom = ({ unknowns, values, lack }: typeof now, share: number) => {
    const { system, solver } = equations.linearised(values, stage?.weight);
    const { solution, converged, iterations, residuals } = solver.solve(system, lack, share);
    effort = { iterations, residuals };
    return { unknowns: addScaled(solution, 1, unknowns), converged };
  };
  if (equations.isLinear) {
    const { unknowns, converged } = stepFrom(now, reduction);
    return { ...at(unknowns), ...effort, converged };
  }

  const { solver } = equations.latest(now.values, stage?.weight);
  const [first, { size }] = [solver.sizeOf(now.lack), equations.space];
  let [relative, refusal]: [number, InputError?] = [1];
  const { state, converged, residuals } = dampedNewton<Float64Array>(
    {
      residual(unknowns) {
        try {
          if (unknowns !== now.unknowns) now = at(unknowns);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refusal = error;
          return Infinity;
        }
        return (relative = first && solver.sizeOf(now.lack) / first);
      },
      target() {
        const step = stepFrom(now, Math.min(ROUGHEST, Math.max(relative, reduction / relative / 10)));
        return step.converged ? step.unknowns : undefined;
      },
      between: (from, to, t) => from.map((value, k) => value + t * (to[k] - value)),
      isNegligible: (from, to) =>
        equations.terms.every((_, s) => {
          const [before, after] = [from, to].map((own) => own.subarray(s * size, (s + 1) * size));
          const span = Math.max(largest(after), -smallest(after));
          return after.every((value, k) => Math.abs(value - before[k]) <= reduction * span);
        }),
    },
    now.unknowns,
    { reduction, maxSteps: stage ? 12 : 60 },
  );
  const last = state === now.unknowns ? now : at(state);
  return { ...last, ...effort, converged, newtonSteps: residuals.length - 1, refusal };
}
