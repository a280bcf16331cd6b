/** Checks a project in the line space, and forecasts its solve. */
import { largest, sum } from '../algebra/collections';
import { segmented } from '../line/direct/segments';
import { checkStability } from '../physics/beam/buckling';
import type { Project } from '../physics/declarations';
import { planOf, refusingAsInput } from '../physics/line/methods';
import { isNonlinear } from '../physics/line/model';
import { hasCells } from '../physics/line/objections';
import { firstGuess } from '../physics/line/solve';
import { stated } from '../physics/line/stating';
import type { StudyOptions } from './environment';
import { modelOf } from './line-study';
import { MemoryBudget } from './memory';
import type { CheckReport } from './results';

/** Roughly: for the process, and for each unknown. */
const [BASE_BYTES, BYTES, SECONDS] = [150e6, 20e3, 2e-4];

/** The forecast is from the degrees that the data need, which the solution may well exceed. */
export function checkLine(project: Project, options: StudyOptions): CheckReport {
  const model = modelOf(project, options);
  const [{ interior, options: own, cuts }, warnings] = [planOf(model), checkStability(model)];
  const { problem } = stated(model, cuts, isNonlinear(model.physics) ? firstGuess(model) : undefined);
  const degrees = refusingAsInput(() => segmented(problem)).segments.map(
    ({ source, terms }) =>
      own.order ??
      largest([source, ...terms.map(({ coefficient }) => coefficient)].map(({ length }) => length)) + 16,
  );
  const volumeElements = hasCells(interior) ? (own.elements ?? Math.ceil(sum(degrees) / 2)) : 0;
  const unknowns = volumeElements ? 2 * volumeElements + 2 : sum(degrees) + degrees.length;
  const memoryBytes = BASE_BYTES + BYTES * unknowns;
  new MemoryBudget(options.memoryLimitBytes, 'mesh.size').admit(volumeElements, memoryBytes);
  const solver = own.solver ?? (interior === 'chebyshev' ? 'krylov' : 'direct');
  return {
    imports: [],
    forecast: {
      solver,
      unknowns,
      boundaryElements: 0,
      volumeElements,
      memoryBytes,
      seconds: 0.1 + SECONDS * unknowns,
    },
    warnings,
  };
}
