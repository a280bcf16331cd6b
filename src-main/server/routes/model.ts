import type { Hono } from 'hono';
import { z } from 'zod';
import { LENGTH_UNITS } from '../../../src-core/project/constants';
import { SPACES } from '../../../src-core/project/model';
import { name } from '../../../src-core/project/schema/parts';
import { gmshSettings } from '../../files/settings';
import type { StudyJob } from '../../worker/protocol';
import type { ProjectDocument } from '../api';
import { document, point, route, streamedRoute, type Services } from './router';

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
  z.object({ kind: z.enum(['merge', 'split']), cells: z.array(index) }),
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
    upload.extend({ unit, lengthUnit: unit, space: z.enum(SPACES).optional() }),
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
  route(api, 'waveform', document.extend({ place: z.string() }), (request) =>
    drawing.run('waveform', { ...jobOf(request), place: request.place }),
  );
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

  streamedRoute(api, 'solve', document, (request, signal, send) =>
    solver.solve(jobOf(request), signal, (progress) => send({ progress })),
  );
  streamedRoute(api, 'compare', document, async (request, signal, send) => ({
    comparison: await solver.alone('compare', jobOf(request), signal, (progress) => send({ progress })),
  }));
}
