/** The error that is reported for an output after a pass, and what the next mesh must gain for it. */
import type { Size, Solved } from '../physics/physics';
import { firstPassCaution, noiseOf } from './estimate';
import type { Goal } from './marking';

/** The share of an estimate above which a pass has not helped. */
const STUCK = 0.8;
/** Above this estimate a thin layer may be unresolved. */
const ROUGH = 0.05;

interface Evidence {
  wanted: number;
  /** From the difference between the two meshes of this pass, and of the one before. */
  estimate: number;
  before?: number;
  /** Whether the output has residuals of its own to refine by. */
  hasResiduals: boolean;
  order: number;
  solver: Size['solver'];
  tolerance: number;
}

export const isRough = (solved: Solved<unknown>, error: number | null): boolean =>
  !!solved.mayHideLayers && (error ?? 0) > ROUGH;

export function assess(
  index: number,
  solved: Solved<unknown>,
  { wanted, estimate, before, hasResiduals, order, solver, tolerance }: Evidence,
): { error: number | null; goals: Goal[] } {
  const output = solved.outputs[index];
  if (output.unbounded || output.isDiagnostic) return { error: null, goals: [] };
  const [{ caution = 1 }, added] = [output, output.added?.error ?? 0];
  const own = Math.max(caution * estimate, output.unseen ?? 0);
  // Where the added error alone is too large, the mesh need only not be the worse of the two.
  const target = added < wanted ? Math.max(wanted - added, wanted / 10) : added;
  const { margin, share } = before === undefined ? firstPassCaution(output, order) : { margin: 1, share: 1 };
  // Error that comes from afar looks local at a point. Where refining there has not helped, all the mesh counts.
  const aim = hasResiduals ? { output: index } : output.focus && { focus: output.focus };
  const isStuck = before !== undefined && aim && !isRough(solved, own) && estimate > STUCK * before;
  const aims = isStuck ? [aim, {}] : [aim ?? {}];
  return {
    error: added + Math.max(output.floor ?? 0, margin * own, caution * noiseOf(output, solver, tolerance)),
    goals: margin * own > share * target ? aims.map((where) => ({ excess: own / target, ...where })) : [],
  };
}
