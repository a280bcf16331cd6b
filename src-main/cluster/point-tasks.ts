/** A task for each point of a sweep. They write to a sweep's folder of the job's own. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { planSweep, type Project, type SweepPlan, type SweepResults } from '../../src-core';
import { describePoint, hasBegun, projectAt } from '../../src-core/study/sweep';
import { SOLUTION_FILE, sweepFolderOf } from '../files/stored-results';
import { SweepFolder } from '../sweep/folder';
import { solveIn } from '../sweep/solve-point';
import { withTypedNames, type JobProject } from './job-project';
import { isComplete, type Ending, type MergeRequest, type TaskRun, type Tasks } from './tasks';

export class PointTasks implements Tasks {
  readonly noun = 'point';
  readonly count: number;
  readonly resultsFolderOf = sweepFolderOf;
  private readonly plan: SweepPlan;
  private readonly own: SweepFolder;

  constructor(private readonly copy: JobProject) {
    this.plan = planSweep(copy.project);
    this.count = this.plan.points.length;
    this.own = this.folderAt(sweepFolderOf(copy.file));
  }

  labelOf(index: number): string {
    return describePoint(this.plan.parameters, this.plan.points[index].parameters);
  }

  placeOf(index: number) {
    return { parameters: this.plan.points[index].parameters };
  }

  endingOf(index: number, folder = this.own): Ending | undefined {
    const point = this.plan.points[index];
    const { status, failure } = folder.read(point);
    const isShortOfMemory = folder.memoryLimitOf(point) !== undefined;
    if (status === 'failed') return { failure, isShortOfMemory };
    const isWhole = status !== 'pending' && existsSync(join(folder.pathOf(point), SOLUTION_FILE));
    return isWhole ? { status, isShortOfMemory } : undefined;
  }

  async solve(index: number, { worker, options, control, mayKeep }: TaskRun): Promise<void> {
    const point = this.plan.points[index];
    const job = { project: projectAt(this.plan, point), options, reachable: 'everything' } as const;
    await solveIn(this.own.pathOf(point), worker, job, control, (outcome) => {
      if (!mayKeep('stored' in outcome)) return false;
      this.own.write(point, withTypedNames(outcome, this.copy));
      return true;
    });
  }

  fits(project: Project, baseDir = '.'): boolean {
    return this.own.hasModelOf(this.folderAt('', project, baseDir));
  }

  findsResults(folder: string, project: Project, baseDir: string): boolean {
    return hasBegun(this.folderAt(folder, project, baseDir).readAll());
  }

  resumeFrom(folder: string): void {
    const earlier = this.folderAt(folder);
    this.plan.points.forEach((point, index) => {
      if (isComplete(this.endingOf(index, earlier))) this.own.copy(point, earlier);
    });
  }

  merge({ folder, failures }: MergeRequest): SweepResults {
    const [target, isOwn] = [this.folderAt(folder), resolve(folder) === resolve(this.own.path)];
    this.plan.points.forEach((point, index) => {
      if (isOwn || isComplete(this.endingOf(index, target))) return;
      const failure = failures.get(index);
      if (this.endingOf(index)?.status) target.copy(point, this.own);
      else if (failure !== undefined && !this.endingOf(index, target)?.status)
        target.write(point, { failure, memoryLimitBytes: this.own.memoryLimitOf(point) });
    });
    const results = target.readAll();
    target.writeMerged(results);
    return results;
  }

  private folderAt(path: string, project = this.copy.project, baseDir = this.copy.baseDir): SweepFolder {
    return new SweepFolder(
      path,
      { ...this.plan, project: { ...project, sweep: this.plan.project.sweep } },
      baseDir,
    );
  }
}
