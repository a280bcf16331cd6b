/** Solves on one mesh within the memory, with more digits or a sturdier solver where that is needed. */
import { IndefiniteError } from '../algebra/resources';
import type { Physics, Size, Solved, SolveOptions } from '../physics/physics';
import { InputError } from '../project/errors';
import type { Graded } from './grading';
import type { MemoryBudget } from './memory';
import type { Progress } from './results';

type Level = Graded & { size: Size };

export class LevelSolver<Stored> {
  constructor(
    private readonly physics: Physics<Stored>,
    private readonly memory: MemoryBudget,
    /** Of integrals and iterations. A solve that needs a finer one leaves it so. */
    public tolerance: number,
    private readonly onProgress: (progress: Pick<Progress, 'stage' | 'fraction' | 'unknowns'>) => void,
  ) {}

  admitted(level: Graded): Level {
    const size = this.physics.forecast(level.mesh, {
      tolerance: this.tolerance,
      memoryLimit: this.memory.limit,
    });
    this.memory.admit(level.mesh.facets.length + level.mesh.cells.length, size.memoryBytes);
    return { ...level, size };
  }

  /** The level with the direct solver, for when an iteration fails, if the choice is free and that fits. */
  private sturdier(level: Level): Level | undefined {
    const { limit } = this.memory;
    const size = this.physics.forecast(level.mesh, {
      tolerance: this.tolerance,
      memoryLimit: limit,
      solver: 'direct',
    });
    return this.physics.method.solver || level.size.solver === size.solver || size.memoryBytes > limit
      ? undefined
      : { ...level, size };
  }

  /** The solve takes the pass's progress `from` one fraction `to` another. */
  optionsFor({ mesh, singular, size }: Level, tolerance: number, from: number, to: number): SolveOptions {
    const { memory, onProgress } = this;
    return {
      solver: size.solver,
      tolerance,
      singular,
      isCoarser: to < 1,
      admit: (bytes) =>
        memory.admit(mesh.facets.length + mesh.cells.length, process.memoryUsage.rss() + bytes),
      onProgress: (stage, fraction) =>
        onProgress({
          stage,
          fraction: from + fraction * (to - from),
          unknowns: size.unknowns,
        }),
    };
  }

  solve(
    level: Level,
    wanted: number,
    from: number,
    to: number,
  ): Graded & { size: Size; solved: Solved<Stored> } {
    // Across a narrow gap, entries nearly cancel; if that spoils definiteness, they need more digits.
    for (let tolerance = wanted; ; tolerance /= 30) {
      try {
        const solved = this.physics.solve(level.mesh, this.optionsFor(level, tolerance, from, to));
        if (solved.outputs.some(({ values }) => !values.every(Number.isFinite))) {
          throw new InputError(
            'physics',
            'a result is not finite: the given values or sizes are out of range',
          );
        }
        this.tolerance *= tolerance / wanted;
        const sturdier = solved.converged ? undefined : this.sturdier(level);
        if (sturdier) return this.solve(sturdier, tolerance, from, to);
        // Macro-elements may have refined their own meshes.
        const budget = { tolerance, memoryLimit: Infinity, solver: level.size.solver };
        const size = solved.macroElements ? this.physics.forecast(level.mesh, budget) : level.size;
        return {
          ...level,
          size: { ...size, unknowns: solved.unknowns ?? size.unknowns },
          solved,
        };
      } catch (error) {
        if (!(error instanceof IndefiniteError) || tolerance < wanted / 100) throw error;
      }
    }
  }
}
