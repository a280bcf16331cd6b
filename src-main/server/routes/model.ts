import type { Hono } from 'hono';
import { stream } from 'hono/streaming';
import { z } from 'zod';
import type { Progress } from '../../../src-core';
import { LENGTH_UNITS } from '../../../src-core/project/constants';
import { messageOf } from '../../../src-core/project/errors';
import { name } from '../../../src-core/project/schema/parts';
import { gmshSettings } from '../../files/settings';
import type { StudyJob } from '../../worker/protocol';
import type { JobEvent, Outcomes, ProjectDocument } from '../api';
import { document, point, requestOf, route, type Services } from './router';

const index = z.number().int().min(0);
const facets = z.array(index);
const unit = z.enum(LENGTH_UNITS).optional();
const upload = z.object({ file: z.string().min(1), data: z.string() });
const edit = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('move'), vertex: index, to: point }),
  z.object({ kind: z.literal('flip'), edge: z.tuple([index, index]) }),
  z.object({ kind: z.literal('delete'), facets }),
  z.object({ kind: z.literal('fill'), facets }),
  z.object({ kind: z.literal('name'), facets, name }),
]);

export function modelRoutes(api: Hono, { files, solver }: Services): void {
  const { drawing, tasks, checking } = solver;
  const jobOf = ({ project, baseDir }: ProjectDocument): StudyJob => ({
    project,
    options: { baseDir, gmsh: gmshSettings() },
    reachable: files.reachable,
  });

  route(
    api,
    'inspect',
    upload.extend({ unit, lengthUnit: unit, space: z.enum(['3d', 'planar']).optional() }),
    (request, signal) => drawing.run('inspect', { request, gmsh: gmshSettings() }, { signal }),
  );
  route(
    api,
    'rework',
    upload.extend({ kind: z.enum(['fill', 'remesh']), size: z.number().positive().optional() }),
    (request, signal) => tasks.run('rework', { request, gmsh: gmshSettings() }, { signal }),
  );
  route(api, 'preview', document.extend({ draft: z.boolean().optional() }), (request, signal) =>
    drawing.run(request.draft ? 'draft' : 'preview', jobOf(request), { signal }),
  );
  route(api, 'check', document, (request, signal) => checking.run('check', jobOf(request), { signal }));
  route(api, 'mesh', document, (request, signal) => tasks.run('mesh', jobOf(request), { signal }));
  route(api, 'editMesh', document.extend({ body: index, edit }), (request, signal) =>
    tasks.run('editMesh', { ...jobOf(request), body: request.body, edit: request.edit }, { signal }),
  );
  route(
    api,
    'exportMesh',
    document.extend({ format: z.enum(['msh', 'stl']) }),
    async (request, signal) =>
      // A plain array, since a Buffer would be packed as JSON.
      new Uint8Array(
        await tasks.run('exportMesh', { ...jobOf(request), format: request.format }, { signal }),
      ),
  );

  const streamed = <Job extends keyof Outcomes>(
    name: Job,
    run: (
      job: StudyJob,
      signal: AbortSignal,
      onProgress: (progress: Progress) => void,
    ) => Promise<Outcomes[Job]>,
  ) =>
    api.post(`/${name}`, async (context) => {
      const job = jobOf(await requestOf(context, document));
      return stream(context, async (lines) => {
        const cancelled = new AbortController();
        lines.onAbort(() => cancelled.abort());
        const send = (event: JobEvent<Job>) => lines.writeln(JSON.stringify(event));
        const outcome = run(job, cancelled.signal, (progress) => void send({ progress }));
        await send(await outcome.catch((error: unknown) => ({ error: messageOf(error) })));
      });
    });
  streamed('solve', async (...request) => {
    const stored = await solver.alone('solve', ...request);
    return { results: stored.results, solution: solver.keep(stored) };
  });
  streamed('compare', async (...request) => ({ comparison: await solver.alone('compare', ...request) }));
}
