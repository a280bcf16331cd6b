/** A sweep on disk: a folder for each point, from which alone the merged files are made. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { sweep as sweepSchema, type SweepInput } from '../../src-core/project/schema/sweep';
import { readableJson } from '../../src-core/project/stringify';
import {
  mergeSweep,
  projectAt,
  type PointResult,
  type SweepPlan,
  type SweepPoint,
  type SweepResults,
} from '../../src-core/study/sweep';
import { sweepCsv } from '../../src-core/study/sweep-table';
import { replaceFiles, settle } from '../files/exchange';
import type { NamedFile } from '../files/field-files';
import { resultFilesIn, SWEEP_TABLE, writeResults } from '../files/results';
import { digest, readOutputs, readResults, sourceOf, type StoredResults } from '../files/stored-results';

const NOTE_FILE = 'point.json';
const LONGEST_NAME = 100;

const noteSchema = z.object({
  version: z.literal(1),
  /** Of all that the point's results depend on. */
  digest: z.string(),
  failure: z.string().optional(),
  /** The limit, if the point ran short of memory. */
  memoryLimitBytes: z.number().optional(),
});

type Note = z.infer<typeof noteSchema>;

export type PointOutcome = ({ stored: StoredResults } | { failure: string }) & Pick<Note, 'memoryLimitBytes'>;

export function readJson<Data>(path: string, schema: z.ZodType<Data>): Data | undefined {
  settle(dirname(path));
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}

/** The sweep that was last run into a folder. */
export function storedSweep(folder: string): SweepInput | undefined {
  return readJson(join(folder, 'results.json'), z.object({ sweep: sweepSchema }))?.sweep;
}

/** By its values, so that a point keeps its folder when the sweep grows around it. */
export function folderOf({ parameters }: SweepPoint): string {
  const name = Object.entries(parameters)
    .map(([key, value]) => `${key}=${value}`)
    .join(',');
  return `points/${name.length <= LONGEST_NAME && /^[\w=,.+-]+$/.test(name) ? name : digest(name)}`;
}

export class SweepFolder {
  /** Of all that the points share, so that linked files are read once. */
  private readonly shared: string;

  constructor(
    readonly path: string,
    readonly plan: SweepPlan,
    baseDir?: string,
  ) {
    const overrides = Object.fromEntries(plan.parameters.map(({ name }) => [name, 0]));
    this.shared = sourceOf(projectAt(plan, { overrides }), baseDir).outputs;
  }

  pathOf(point: SweepPoint): string {
    return join(this.path, folderOf(point));
  }

  /** Whether the points of one are also those of the other, where their values are the same. */
  hasModelOf(other: SweepFolder): boolean {
    return this.shared === other.shared;
  }

  /** What is missing or damaged is pending, and so is what is stale, unless that is asked for. */
  read(point: SweepPoint, evenIfStale = false): PointResult {
    const [note, place] = [this.noteOf(point, evenIfStale), { parameters: point.parameters }];
    const folder = folderOf(point);
    if (note?.failure !== undefined) return { ...place, status: 'failed', folder, failure: note.failure };
    const results = note && readOutputs(join(this.path, folder));
    if (!results) return { ...place, status: 'pending', folder };
    const { status, outputs, solver, warnings } = results;
    return { ...place, status, folder, outputs, solver, warnings };
  }

  readAll(evenIfStale = false): SweepResults {
    return mergeSweep(
      this.plan,
      this.plan.points.map((point) => this.read(point, evenIfStale)),
    );
  }

  /** With its field. */
  readSolution(point: SweepPoint): StoredResults | undefined {
    return this.noteOf(point) && readResults(this.pathOf(point));
  }

  /** The limit under which a point ran short of memory, if it did. */
  memoryLimitOf(point: SweepPoint): number | undefined {
    return this.noteOf(point)?.memoryLimitBytes;
  }

  write(point: SweepPoint, outcome: PointOutcome): void {
    const folder = this.pathOf(point);
    const note: Note = {
      version: 1,
      digest: this.digestOf(point),
      failure: 'failure' in outcome ? outcome.failure : undefined,
      memoryLimitBytes: outcome.memoryLimitBytes,
    };
    const notes: NamedFile[] = [[NOTE_FILE, readableJson(note)]];
    if ('stored' in outcome) writeResults(folder, outcome.stored, undefined, notes);
    // A point that is tried again with more memory keeps what it had reached, if that fails.
    else if (!this.read(point).outputs) replaceFiles(folder, notes, () => resultFilesIn(folder));
  }

  /** Takes a point that has results from another folder of the same model. */
  copy(point: SweepPoint, from: SweepFolder): void {
    const stored = from.readSolution(point);
    if (stored) this.write(point, { stored, memoryLimitBytes: from.memoryLimitOf(point) });
  }

  writeMerged(results: SweepResults): void {
    const files: NamedFile[] = [
      [SWEEP_TABLE, sweepCsv(results)],
      ['results.json', readableJson(results)],
    ];
    replaceFiles(this.path, files, () => resultFilesIn(this.path));
  }

  private digestOf({ overrides }: SweepPoint): string {
    return digest(JSON.stringify([this.shared, overrides]));
  }

  private noteOf(point: SweepPoint, evenIfStale = false): Note | undefined {
    const note = readJson(join(this.pathOf(point), NOTE_FILE), noteSchema);
    return evenIfStale || note?.digest === this.digestOf(point) ? note : undefined;
  }
}
