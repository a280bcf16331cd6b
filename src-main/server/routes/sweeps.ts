import { existsSync } from 'node:fs';
import type { Hono } from 'hono';
import { z } from 'zod';
import { InputError, unlessRefused } from '../../../src-core/project/errors';
import { hasBegun, planSweep } from '../../../src-core/study/sweep';
import { Job, jobFiles, jobFolderAt } from '../../cluster/job';
import { describeTasks, failuresOf, survey } from '../../cluster/survey';
import { zipped, type NamedFile } from '../../files/field-files';
import { copyResults } from '../../files/results';
import { gmshSettings } from '../../files/settings';
import { readResults, sweepFolderOf } from '../../files/stored-results';
import { folderOf, storedSweep, SweepFolder } from '../../sweep/folder';
import { runSweep } from '../../sweep/run-sweep';
import type { SweepDocument, SweepPlace } from '../api';
import { document, id, path, route, streamedRoute, type Services } from './router';

const place = z.object({ id, path: path.optional() });
const folderName = z.string().regex(/^[\p{L}\p{N}_-]{1,120}$/u, 'is not a plain name');
const sweepDocument = document.extend(place.shape);

export function sweepRoutes(api: Hono, { files, solver }: Services): void {
  const folderAt = (own: SweepPlace): string => {
    if (!own.path) return solver.scratchFolder(own.id);
    files.checkWritable(own.path);
    return sweepFolderOf(own.path);
  };
  const open = (request: SweepDocument, plan = planSweep(request.project)): SweepFolder => {
    files.checkDocument(request);
    return new SweepFolder(folderAt(request), plan, request.baseDir);
  };

  streamedRoute(api, 'sweep', sweepDocument, async (request, signal, send) => ({
    results: await runSweep(open(request), {
      options: { baseDir: request.baseDir, gmsh: gmshSettings() },
      reachable: files.reachable,
      signal: AbortSignal.any([signal, solver.stopped]),
      onEvent: send,
    }),
  }));
  route(api, 'sweepResults', sweepDocument, (request) => {
    const [stored, plan] = [storedSweep(folderAt(request)), unlessRefused(() => planSweep(request.project))];
    if (!plan) return { stored };
    const folder = open(request, plan);
    const results = folder.readAll();
    const earlier = hasBegun(results) ? undefined : folder.readAll(true);
    return earlier && hasBegun(earlier) ? { stored, results: earlier, isStale: true } : { stored, results };
  });
  route(api, 'sweepPoint', sweepDocument.extend({ folder: z.string() }), (request) => {
    const folder = open(request);
    const point = folder.plan.points.find((own) => folderOf(own) === request.folder);
    const stored = point && folder.readSolution(point);
    if (!stored)
      throw new InputError('', 'That point has no stored field that fits the model. Press Solve for one.');
    return { results: stored.results, solution: solver.keep(stored) };
  });
  route(api, 'keepSweep', z.object({ from: place, to: place }), (request) => {
    const [from, to] = [request.from, request.to].map(folderAt);
    if (from !== to && existsSync(from)) copyResults(from, to);
    return null;
  });

  route(
    api,
    'exportJob',
    document.extend({ name: folderName }),
    async ({ project, baseDir, name }, signal) => {
      const job = { project, options: { baseDir, gmsh: gmshSettings() }, reachable: files.reachable };
      const made = await jobFiles(job, project, signal);
      return zipped(made.map(([file, content]): NamedFile => [`${name}.job/${file}`, content]));
    },
  );
  route(api, 'jobResults', z.object({ path, into: sweepDocument.optional() }), ({ path: file, into }) => {
    files.checkWritable(file);
    if (into) files.checkDocument(into);
    const found = jobFolderAt(file);
    if (found === undefined)
      throw new InputError(
        '',
        "That is not the project of a cluster job. Pick project.outfield in the job's folder.",
      );
    const job = new Job(found);
    const [{ tasks }, own] = [survey(job, false), job.tasks.resultsFolderOf(job.copy.file)];
    const summary = describeTasks(job, tasks);
    const fits = into && job.tasks.fits(into.project, into.baseDir);
    const folder = fits && job.copy.project.sweep ? folderAt(into) : own;
    const merged = job.tasks.merge({ folder, failures: failuresOf(tasks), withFields: false });
    if (!merged || ('points' in merged && !hasBegun(merged)))
      throw new InputError(
        '',
        `The job has no results to show yet (${summary}). Run “outfield collect” on the cluster, and copy the folder again.`,
      );
    if (!fits) return { summary, ownProject: job.copy.file };
    if ('points' in merged) return { summary, sweep: merged.sweep };
    return { summary, solved: { results: merged, solution: solver.keep(readResults(own)!) } };
  });
}
