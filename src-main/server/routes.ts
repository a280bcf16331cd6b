import { dirname } from 'node:path';
import { Hono, type Context } from 'hono';
import { stream } from 'hono/streaming';
import { z } from 'zod';
import { InputError, validateProject } from '../../src-core';
import { messageOf } from '../../src-core/project/errors';
import { pack } from '../../src-core/project/packing';
import { parseJson, parseWith } from '../../src-core/project/schema/validate';
import { isMeshFile } from '../files/projects';
import { Forbidden } from '../files/reach';
import { gmshSettings } from '../files/settings';
import { version } from '../install';
import type { StudyJob } from '../worker/protocol';
import type { ProjectDocument, Routes, SolveEvent } from './api';
import { readExamples } from './examples';
import type { Solver } from './solver';
import { AlreadyExists, type UserFiles } from './user-files';

/** Shows a native dialog, and gives the chosen path. */
export type Dialogs = (request: Routes['choose'][0]) => Promise<string | undefined>;

export interface Services {
  files: UserFiles;
  solver: Solver;
  file?: string;
  dialogs?: Dialogs;
}

const SLICE_RESOLUTION = 180;

const path = z
  .string()
  .min(1)
  .regex(/^[^\0]*$/, 'is not a valid path');
const document = z.object({ project: z.unknown().transform(validateProject), baseDir: path.optional() });
const solution = z.object({ solution: z.string() });

export function apiRoutes({ files, solver, file, dialogs }: Services): Hono {
  const api = new Hono();
  const examples = readExamples();
  const requestOf = async <Request>(context: Context, schema: z.ZodType<Request>): Promise<Request> =>
    parseWith(schema, parseJson(await context.req.text()));
  const route = <Name extends keyof Routes>(
    name: Name,
    schema: z.ZodType<Routes[Name][0]>,
    answer: (request: Routes[Name][0], signal: AbortSignal) => Routes[Name][1] | Promise<Routes[Name][1]>,
  ): void => {
    api.post(`/${name}`, async (context) =>
      context.body(pack(await answer(await requestOf(context, schema), context.req.raw.signal))),
    );
  };
  const jobOf = ({ project, baseDir }: ProjectDocument): StudyJob => ({
    project,
    options: { baseDir, gmsh: gmshSettings() },
    reachable: files.reachable,
  });

  route('startup', z.object({}), () => ({
    version: version(),
    file,
    hasNativeDialogs: dialogs !== undefined,
    examples: [...examples].map(([id, { title = id, description = '' }]) => ({ id, title, description })),
  }));
  route('browse', z.object({ folder: path.optional() }), ({ folder }) => files.list(folder));
  route(
    'choose',
    z.object({ purpose: z.enum(['open', 'save']), name: z.string().optional() }),
    async (request) => {
      const chosen = await dialogs?.(request);
      if (chosen) files.grant(chosen);
      return chosen ?? null;
    },
  );
  route('open', z.object({ path }), async (request) => {
    files.checkOpenable(request.path);
    const [project, baseDir] = [await solver.drawing.run('open', request), dirname(request.path)];
    files.grantImports(project, baseDir);
    return { project, baseDir, path: isMeshFile(request.path) ? undefined : request.path };
  });
  route(
    'example',
    z.object({ id: z.string().refine((id) => examples.has(id), 'is not an example') }),
    ({ id }) => ({ project: examples.get(id)! }),
  );
  route('save', document.extend({ path, replace: z.boolean() }), (request) => files.save(request));
  route('preview', document, (request, signal) => solver.drawing.run('preview', jobOf(request), { signal }));
  route('surface', solution, (request, signal) => solver.picture(request.solution, 'surface', null, signal));
  route(
    'slice',
    solution.extend({ axis: z.literal([0, 1, 2]), position: z.number().min(-1).max(2) }),
    ({ solution: id, axis, position }, signal) =>
      solver.picture(id, 'slice', { axis, position, resolution: SLICE_RESOLUTION, withField: false }, signal),
  );

  api.post('/solve', async (context) => {
    const job = jobOf(await requestOf(context, document));
    return stream(context, async (lines) => {
      const cancelled = new AbortController();
      lines.onAbort(() => cancelled.abort());
      const send = (event: SolveEvent) => lines.writeln(JSON.stringify(event));
      const solved = solver.solve(job, cancelled.signal, (progress) => void send({ progress }));
      await send(await solved.catch((error: unknown) => ({ error: messageOf(error) })));
    });
  });

  return api.onError((error, context) =>
    context.text(
      error.message,
      error instanceof Forbidden
        ? 403
        : error instanceof AlreadyExists
          ? 409
          : error instanceof InputError
            ? 400
            : 500,
    ),
  );
}
