/** What the groups of routes share. */
import type { Context, Hono } from 'hono';
import { stream } from 'hono/streaming';
import { z } from 'zod';
import { validateProject } from '../../../src-core';
import { messageOf } from '../../../src-core/project/errors';
import { pack } from '../../../src-core/project/packing';
import { parseJson, parseWith } from '../../../src-core/project/schema/validate';
import type { JobEvent, MenuSpec, Outcomes, Routes, Startup } from '../api';
import type { Solver } from '../solver';
import type { UserFiles } from '../user-files';

/** What a desktop shell does for the page. */
export interface Shell {
  /** Shows a native dialog, and gives the chosen path. */
  choose(request: Routes['choose'][0]): Promise<string | undefined>;
  setMenus(menus: MenuSpec[]): void;
  noteRecent(path: string): void;
}

export interface Rendering {
  request: NonNullable<Startup['render']>;
  deliver(answer: Routes['rendered'][0]): void;
}

export interface Services {
  files: UserFiles;
  solver: Solver;
  file?: string;
  shell?: Shell;
  rendering?: Rendering;
}

export const path = z
  .string()
  .min(1)
  .regex(/^[^\0]*$/, 'is not a valid path');
export const id = z.string().regex(/^[\w-]{1,64}$/, 'is not an id');
export const point = z.tuple([z.number(), z.number(), z.number()]);
export const document = z.object({
  project: z.unknown().transform(validateProject),
  baseDir: path.optional(),
});

async function requestOf<Request>(context: Context, schema: z.ZodType<Request>): Promise<Request> {
  return parseWith(schema, parseJson(await context.req.text()));
}

export function route<Name extends keyof Routes>(
  api: Hono,
  name: Name,
  schema: z.ZodType<Routes[Name][0]>,
  answer: (request: Routes[Name][0], signal: AbortSignal) => Routes[Name][1] | Promise<Routes[Name][1]>,
): void {
  api.post(`/${name}`, async (context) =>
    context.body(pack(await answer(await requestOf(context, schema), context.req.raw.signal))),
  );
}

/** A long job, which answers with a line of JSON for each event. Closing the request cancels it. */
export function streamedRoute<Job extends keyof Outcomes, Request>(
  api: Hono,
  name: Job,
  schema: z.ZodType<Request>,
  run: (
    request: Request,
    signal: AbortSignal,
    send: (event: JobEvent<Job>) => void,
  ) => Promise<Outcomes[Job]>,
): void {
  api.post(`/${name}`, async (context) => {
    const request = await requestOf(context, schema);
    return stream(context, async (lines) => {
      const cancelled = new AbortController();
      lines.onAbort(() => cancelled.abort());
      const send = (event: JobEvent<Job>) => lines.writeln(JSON.stringify(event));
      const outcome = run(request, cancelled.signal, (event) => void send(event));
      await send(await outcome.catch((error: unknown) => ({ error: messageOf(error) })));
    });
  });
}
