/** Where the outputs that are maxima lie. */
import type { Vec3 } from '../../src-core/geometry/vec3';
import { valueWithUnit } from '../../src-core/study/entries';
import { perEntryNames, tablesOf } from '../../src-core/study/tables';
import { memoLast } from '../document/memo';
import type { AppState, Solved } from '../document/store';

export interface Peak {
  at: Vec3;
  /** Its name, and its value as the table has it. */
  text: string;
  field?: string;
  /** Absent where it only grew with refinement, as on a sharp corner. */
  value?: number;
}

const located = memoLast((solved: Solved | undefined): Peak[] => {
  if (!solved?.project) return [];
  const { results, project, hasOtherOutputs } = solved;
  const found = Object.entries(results.outputs).filter(([, { location }]) => location);
  const tables = tablesOf({ ...results, outputs: Object.fromEntries(found) }, perEntryNames(project));
  return found.map(([name, { location, value, errorEstimate }], k) => {
    const [[x, y = 0, z = 0], { rows, unit }] = [location!, tables[k]];
    const output = hasOtherOutputs ? undefined : project.outputs?.find((own) => own.name === name);
    return {
      at: [x, y, z],
      text: `${name} ${valueWithUnit(rows[0].cells[0], unit)}`,
      field: output && 'field' in output ? output.field : undefined,
      value: errorEstimate === null && results.solver.passes > 1 ? undefined : (value as number),
    };
  });
});

export const peaksOf = ({ solved }: AppState): Peak[] => located(solved);
