/** Why a solver could not go on, in words for its user. */
import { WrongSystem } from '../../src-core/native/addon';
import { InputError, messageOf } from '../../src-core/project/errors';
import { fileFault } from '../../src-core/study/environment';

/** The process ended in the middle of a job, or ran out of memory and must be ended. */
export class SolverEnded extends Error {
  constructor(
    message: string,
    readonly isForMemory = false,
  ) {
    super(message);
  }
}

const ADVICE = 'Ask for less accuracy or a coarser mesh, or close other programs.';
const UNCHANGED = 'The project and its earlier results are unchanged.';

/** What V8, Rust, C++, METIS and the system say as an allocation fails. A thread needs memory for its stack. */
const HEAP_IS_FULL = /JavaScript heap out of memory|JavaScript (OOM|out of memory)/;
const ALLOCATION_FAILED =
  /allocation (of \d+ bytes )?failed|out ?of ?memory|\bOOM\b|bad_alloc|AllocError|cannot allocate memory|failed to (allocate|map segment)|ThreadPoolBuildError/i;

/** Nothing unless these last words of a process, or of an error, tell of a lack of memory. */
export function lackOfMemoryIn(words: string): SolverEnded | undefined {
  const cause = HEAP_IS_FULL.test(words)
    ? "Node's heap is full"
    : ALLOCATION_FAILED.test(words) && 'the system would give it no more';
  return cause
    ? new SolverEnded(`The solver ran out of memory: ${cause}. ${ADVICE} ${UNCHANGED}`, true)
    : undefined;
}

/** `cause` is a signal, an exit status or the error of a start. */
export function endingBy(cause: unknown): SolverEnded {
  const stopped = `The solver stopped unexpectedly (${typeof cause === 'number' ? `status ${cause}` : messageOf(cause)})`;
  return cause === 'SIGKILL'
    ? new SolverEnded(`${stopped}, as when the system runs out of memory. ${ADVICE} ${UNCHANGED}`, true)
    : new SolverEnded(`${stopped}, perhaps for lack of memory. ${UNCHANGED}`);
}

/** The error that a solver's process has met, with its own stack. */
export const errorOf = (fault: Pick<Error, 'name' | 'message' | 'stack'>): Error =>
  Object.assign(fault.name === 'WrongSystem' ? new WrongSystem() : new Error(), fault);

/** A disk that fails under a solver's own files is no fault of Outfield. */
export function refusalFor(error: unknown): InputError | undefined {
  if (error instanceof InputError) return error;
  const { syscall = '', path } = (error ?? {}) as NodeJS.ErrnoException;
  if (!/^(write|mkdtemp|mkdir)$/.test(syscall)) return undefined;
  const file = path ? JSON.stringify(path) : 'a temporary file';
  return new InputError('', `cannot write ${file}: ${fileFault(error)}`);
}
