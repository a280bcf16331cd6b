/**
 * Where transient runs keep their frames and checkpoints. Each run has a folder of its own, KEY.OWNER.ID, so no two
 * ever write to one file. It starts from the latest folder with its key: by a rename if that has no owner, which only
 * one run can win, and else by a copy.
 */
import { randomUUID } from 'node:crypto';
import { constants, copyFileSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Project, StudyOptions } from '../../src-core';
import { folderFor } from '../../src-core/study/transient-study';
import { buildStamp } from '../install';
import { removeEmpty } from './exchange';
import { KEPT_MILLISECONDS, mayBeRunning, OWNER, removeFolder, tried } from './owners';
import { cachePath } from './settings';
import { digest, sourceOf } from './stored-results';

const UNFINISHED = 'unfinished';
const NAME = /^(?<key>[0-9a-f]{24}|solved)\.(?:stopped|(?<owner>[0-9a-f]{8}-\d+))\.[0-9a-f]{8}$/;
/** Of runs that were stopped, in one place. */
const MOST_KEPT = 5;

interface Found {
  path: string;
  key: string;
  mayBeInUse: boolean;
  changedAt: number;
}

/** The latest first. */
function runsIn(root: string): Found[] {
  const found = (tried(() => readdirSync(root)) ?? []).flatMap((name) => {
    const [path, { key, owner } = {}] = [join(root, name), NAME.exec(name)?.groups];
    const changedAt = key && tried(() => statSync(path).mtimeMs);
    const mayBeInUse = !!owner && mayBeRunning(owner);
    return changedAt ? { path, key, mayBeInUse, changedAt } : [];
  });
  return found.toSorted((a, b) => b.changedAt - a.changedAt);
}

const hasCheckpoint = (path: string): boolean =>
  !!tried(() => readdirSync(path).some((name) => name.endsWith('.checkpoint')));

/** Checkpoints go first, so that the frames reach at least as far as they do. */
function copyRun(from: string, to: string): void {
  const names = tried(() => readdirSync(from)) ?? [];
  for (const ending of ['.checkpoint', '.frames'])
    for (const name of names.filter((own) => own.endsWith(ending)))
      tried(() => copyFileSync(join(from, name), join(to, name), constants.COPYFILE_FICLONE));
}

function tidy(root: string): void {
  const runs = runsIn(root);
  const kept = runs.filter(({ key, mayBeInUse }) => key !== 'solved' && !mayBeInUse).slice(0, MOST_KEPT);
  for (const run of runs) {
    const isOld = Date.now() - run.changedAt > KEPT_MILLISECONDS;
    if (run.mayBeInUse ? isOld && run.key !== 'solved' : isOld || !kept.includes(run)) removeFolder(run.path);
  }
}

export class RunFolder {
  readonly path: string;
  private readonly root: string;
  /** The highest of the folders above `path` that were made for it, or that hold nothing but runs. */
  private readonly top: string;

  /** Nothing unless the study is transient. Without a folder of `results`, it is in the user's cache. */
  static for(project: Project, options: StudyOptions, results?: string): RunFolder | undefined {
    if (project.study?.type !== 'transient') return undefined;
    const { outputs } = sourceOf(project, options.baseDir, options.overrides);
    return new RunFolder(digest(outputs + buildStamp()).slice(0, 24), results);
  }

  private constructor(
    private readonly key: string,
    private readonly results?: string,
  ) {
    this.top = this.root = resolve(results ?? cachePath(), UNFINISHED);
    while (!tried(() => statSync(dirname(this.top)))) this.top = dirname(this.top);
    this.path = this.named(key, OWNER);
    const earlier = runsIn(this.root).find((run) => run.key === key && hasCheckpoint(run.path));
    if (earlier && !earlier.mayBeInUse) tried(() => renameSync(earlier.path, this.path));
    folderFor({ workDir: this.path });
    if (earlier?.mayBeInUse) copyRun(earlier.path, this.path);
    tidy(this.root);
  }

  /** Moves the frames to a folder that outlasts the run, which the caller removes. Gives their new path. */
  takeFrames(file: string): string {
    const path = join(folderFor({ workDir: this.named('solved', OWNER) }), 'frames');
    renameSync(file, path);
    return path;
  }

  /** The run has ended, and its frames are where they belong. Beside its results, no stopped run is of use any more. */
  finish(): void {
    removeFolder(this.path);
    for (const { path, key, mayBeInUse } of runsIn(this.root))
      if (!mayBeInUse && (this.results || key === this.key)) removeFolder(path);
  }

  /** What a run that has not finished can go on from is left for the next. */
  close(): void {
    if (hasCheckpoint(this.path)) tried(() => renameSync(this.path, this.named(this.key, 'stopped')));
    else removeFolder(this.path);
    if (this.results) removeEmpty(this.root, this.top);
  }

  private named(key: string, owner: string): string {
    return join(this.root, `${key}.${owner}.${randomUUID().slice(0, 8)}`);
  }
}
