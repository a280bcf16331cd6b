/** How much a file may hold. What follows the heap is refused before it could end the process. */
import { getHeapStatistics } from 'node:v8';
import { formatCount } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { FormatError } from './byte-reader';

const HEAP = getHeapStatistics().heap_size_limit;

/** On the JavaScript heap, with all the meshes of one pass. */
const HEAP_BYTES_PER_ELEMENT = 2500;
/** A file's text is held several times over on its way into a model. */
const HEAP_BYTES_PER_BYTE = 8;

export const MOST_ELEMENTS = Math.floor(HEAP / HEAP_BYTES_PER_ELEMENT);
export const MOST_FILE_BYTES = Math.min(LIMITS.fileBytes, HEAP / HEAP_BYTES_PER_BYTE);

const MOST = {
  elements: MOST_ELEMENTS,
  nodes: 4 * MOST_ELEMENTS,
  entities: MOST_ELEMENTS,
  'entries in one list': 4 * MOST_ELEMENTS,
  'group codes': 6 * MOST_ELEMENTS,
  groups: LIMITS.fileGroups,
  'groups for one element': LIMITS.elementGroups,
  'sets of groups': 10 * LIMITS.fileGroups,
  curves: LIMITS.drawingCurves,
  'corners in one face': LIMITS.faceCorners,
  'lines in its header': 10_000,
};

export type Counted = keyof typeof MOST;

/** Of what a file holds so far, or announces. */
export function checkCount(count: number, what: Counted, subject = 'it'): void {
  if (count > MOST[what])
    throw new FormatError(`${subject} has more than the limit of ${formatCount(MOST[what])} ${what}`);
}
