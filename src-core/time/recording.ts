/**
 * A run in time whose frames go to disk as they come, with checkpoints beside them. Its files are named after all that
 * it depends on, so the same run finds them again, and goes on from where it was stopped.
 */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatWithUnit } from '../project/format-number';
import { pack } from '../project/packing';
import { Journal } from './journal';
import { integrate, type Checkpoint, type Evolving, type Instant, type Stepping } from './stepper';

/** Where a study keeps its runs. `key` stands for the project. */
export interface Workspace {
  folder: string;
  key: string;
  /** Is told each step, before the run's own `onProgress`. */
  onTime?(time: number, end: number): void;
  /** Is told the time or the frequency that the run had reached, in words, unless it had ended. */
  onResume?(reached?: string): void;
}

/** The frames of a run: a journal, with the place in it of each time's record. */
export interface Series {
  file: string;
  times: number[];
  positions: number[];
  /** Of the records, which tell these frames from those of another run. */
  checksums?: number[];
}

export interface Recording<Frame> {
  /** One for each of the times, unless the run failed. */
  frames: Journal<Frame>;
  /** Nothing if it failed. */
  last?: Checkpoint;
}

/** The names of the files that runs make. */
const RUN_FILE = /^[0-9a-f]{24}\.(frames|checkpoint(\.new)?)$/;

/** Between checkpoints. */
const PAUSE_MILLISECONDS = 1000;

/** Removes the files of all runs in a folder, but for the one that is `kept`. */
export function removeRuns(folder: string, kept?: string): void {
  for (const name of readdirSync(folder))
    if (RUN_FILE.test(name) && join(folder, name) !== kept) rmSync(join(folder, name));
}

/** Of the run that these inputs tell from the study's others. */
export function runFile({ folder, key }: Workspace, inputs: unknown, kind: 'frames' | 'checkpoint'): string {
  return join(
    folder,
    `${createHash('sha256').update(pack({ key, inputs })).digest('hex').slice(0, 24)}.${kind}`,
  );
}

/** `system` is not asked for where the run is on disk already. */
export function record<Frame>(
  workspace: Workspace,
  inputs: unknown,
  run: Omit<Stepping, 'onStep'> & { onProgress(time: number): void },
  system: () => Evolving,
  frameOf: (instant: Instant) => Frame,
): Recording<Frame> {
  const { onTime, onResume } = workspace;
  const [frames, path] = [
    new Journal<Frame>(runFile(workspace, [inputs, run], 'frames')),
    runFile(workspace, [inputs, run], 'checkpoint'),
  ];
  const saved = existsSync(path) ? new Journal<Checkpoint>(path) : undefined;
  const found = saved?.positions.length ? saved.at(0) : undefined;
  const from = found && found.reported <= frames.positions.length ? found : undefined;
  frames.keep(from?.reported ?? 0);
  if (from)
    onResume?.(from.reported < run.times.length ? `t = ${formatWithUnit(from.time, 's', 4)}` : undefined);
  if (from?.reported === run.times.length) return { frames, last: from };

  let savedAt = -Infinity;
  const onStep: Stepping['onStep'] = (checkpoint, instants) => {
    for (const instant of instants) frames.append(frameOf(instant));
    if (checkpoint.reported === run.times.length || performance.now() - savedAt > PAUSE_MILLISECONDS) {
      Journal.replace(path, checkpoint);
      savedAt = performance.now();
    }
    onTime?.(checkpoint.time, run.end);
    run.onProgress(checkpoint.time);
  };
  return { frames, last: integrate(system(), { ...run, onStep }, from) };
}
