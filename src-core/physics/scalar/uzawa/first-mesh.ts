/** The adaptive iteration builds the mesh on which the accuracy loop then estimates the outputs. */
import { withResources } from '../../../algebra/resources';
import { addScaled } from '../../../algebra/vectors';
import type { Mesh } from '../../../mesh/mesh';
import { unlessRefused } from '../../../project/errors';
import type { AdaptOptions } from '../../physics';
import type { ScalarProblem } from '../problem';
import { AdaptiveUzawa } from './adaptive';

/** An energy's error is the square of the solution's, which the bound overstates by about this. */
const OVERSTATEMENT = 4;
/** By dimension. Beyond that the loop does better, which aims at the outputs and has layers for edges. */
const MOST_CELLS = [0, 0, 20_000, 3000];
const MAX_STEPS = 500;
/** With less, those steps would refine for an iterate that is still far from the solution. */
const LEAST_GAIN = 3 / MAX_STEPS;

export function meshByUzawa(
  problem: ScalarProblem,
  start: Mesh,
  { accuracy, tolerance, fits, onStep }: AdaptOptions,
): Mesh {
  const wanted = OVERSTATEMENT * Math.sqrt(accuracy);
  const mayRefine = (mesh: Mesh): boolean => mesh.cells.length < MOST_CELLS[mesh.dimension] && fits(mesh);
  // Refining is of no use while the iteration's own error is the larger, as when it overshoots.
  const leastTolerance = (size: number, update: number): number => Math.max(wanted * size, update) / 3;
  if (!mayRefine(start)) return start;
  const build = (): Mesh =>
    withResources((resources) => {
      const settings = { tolerance: tolerance / 10, leastTolerance, mayRefine };
      const iteration = new AdaptiveUzawa(problem, start, settings, resources);
      for (let steps = 1; ; steps++) {
        if (iteration.gain < LEAST_GAIN) return start;
        const { mesh, unknowns, flux, update, bound, size, diverged } = iteration.step();
        if (diverged) return start;
        const { cells, facets } = update.residuals;
        onStep(mesh, unknowns, {
          cells,
          facets:
            flux.residuals.facets.length === facets.length
              ? addScaled(facets, 1, flux.residuals.facets)
              : facets,
        });
        if (bound <= wanted * size || steps === MAX_STEPS || !mayRefine(mesh)) return mesh;
      }
    });
  // If it diverges, or steps to where a law is not defined, the solve on the starting mesh tells why.
  return unlessRefused(build) ?? start;
}
