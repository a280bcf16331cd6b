/**
 * A task for each frequency of a study. A local run also gives each its own mesh, accuracy loop and estimates, so
 * nothing is lost by solving them apart, and the same function merges them.
 */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeSolution, encodeSolution, type Project, type Results, type StoredWaves } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import { pack, unpack } from '../../src-core/project/packing';
import { frequenciesOf } from '../../src-core/project/resolve/model';
import { frequencyLabel, isFieldStored, mergeFrequencies } from '../../src-core/study/frequency-study';
import { writeAtomically } from '../files/atomic';
import { standardFieldFiles } from '../files/field-files';
import { tried } from '../files/owners';
import { makeFolder, writeResults } from '../files/results';
import { digest, readSource, resultsFolderOf, sourceOf, type Source } from '../files/stored-results';
import type { PointOutcome } from '../sweep/folder';
import { solvePoint } from '../sweep/solve-point';
import { withTypedNames, type JobProject } from './job-project';
import type { Ending, MergeRequest, TaskRun, Tasks } from './tasks';

const CHECKSUM_LENGTH = digest('').length;

export class FrequencyTasks implements Tasks {
  readonly noun = 'frequency';
  readonly count: number;
  readonly resultsFolderOf = resultsFolderOf;
  private readonly frequencies: number[];
  private readonly source: Source;

  constructor(private readonly copy: JobProject) {
    this.frequencies = frequenciesOf(copy.project)!;
    this.count = this.frequencies.length;
    this.source = sourceOf(copy.project, copy.baseDir);
  }

  labelOf(index: number): string {
    return frequencyLabel(this.frequencies[index]);
  }

  placeOf(index: number) {
    return { frequency: this.frequencies[index] };
  }

  endingOf(index: number): Ending | undefined {
    const outcome = this.read(index);
    if (!outcome) return undefined;
    const end =
      'stored' in outcome ? { status: outcome.stored.results.status } : { failure: outcome.failure };
    return { ...end, isShortOfMemory: outcome.memoryLimitBytes !== undefined };
  }

  async solve(index: number, { worker, options, control, mayKeep }: TaskRun): Promise<void> {
    const [{ project }, frequency] = [this.copy, this.frequencies[index]];
    const outcome = await solvePoint(
      worker,
      { project, frequency, options, reachable: 'everything' },
      control,
    );
    if ('stored' in outcome && !isFieldStored(index, this.count)) outcome.stored.solution = new Uint8Array();
    if (mayKeep('stored' in outcome)) this.write(index, withTypedNames(outcome, this.copy));
  }

  fits(project: Project, baseDir?: string): boolean {
    return sourceOf(project, baseDir).outputs === this.source.outputs;
  }

  findsResults(folder: string, project: Project, baseDir: string): boolean {
    return readSource(folder)?.outputs === sourceOf(project, baseDir).outputs;
  }

  merge({ folder, withFields }: MergeRequest): Results | undefined {
    const parts = range(this.count).flatMap((index) => {
      const outcome = this.read(index);
      return outcome && 'stored' in outcome ? outcome.stored : [];
    });
    if (parts.length < this.count) return undefined;
    const results = mergeFrequencies(
      parts.map((part) => part.results),
      this.frequencies,
    );
    const frames = parts
      .filter((_, index) => isFieldStored(index, this.count))
      .flatMap(({ solution }) => (decodeSolution(solution) as StoredWaves).frames);
    const fields = results.solver.diverged
      ? []
      : standardFieldFiles({ frames }, this.copy.project.figure?.wave, []);
    const stored = { results, solution: encodeSolution({ frames }), source: this.source };
    writeResults(folder, stored, withFields ? fields : undefined);
    return results;
  }

  private fileOf(index: number): string {
    return join(this.copy.baseDir, 'frequencies', `${index}.bin`);
  }

  /** It fits only a file that is whole, of this project and of this frequency. */
  private checksumOf(index: number, packed: Uint8Array): string {
    return digest(`${this.source.outputs} ${index} ${digest(packed)}`);
  }

  private write(index: number, outcome: PointOutcome): void {
    // As JSON, a Buffer would be a list of numbers.
    const stored = 'stored' in outcome && {
      ...outcome.stored,
      solution: new Uint8Array(outcome.stored.solution),
    };
    const packed = pack(stored ? { ...outcome, stored } : outcome);
    makeFolder(dirname(this.fileOf(index)));
    writeAtomically(this.fileOf(index), Buffer.concat([Buffer.from(this.checksumOf(index, packed)), packed]));
  }

  private read(index: number): PointOutcome | undefined {
    return tried(() => {
      const bytes = readFileSync(this.fileOf(index));
      const packed = bytes.subarray(CHECKSUM_LENGTH);
      const isWhole = bytes.toString('latin1', 0, CHECKSUM_LENGTH) === this.checksumOf(index, packed);
      return isWhole ? (unpack(packed) as PointOutcome) : undefined;
    });
  }
}
