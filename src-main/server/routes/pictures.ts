import type { Hono } from 'hono';
import { z } from 'zod';
import { FIELDS } from '../../../src-core/physics/declarations';
import { point, route, type Services } from './router';

const solution = z.object({
  solution: z.string(),
  wave: z
    .object({
      frequency: z.number().optional(),
      time: z.number().optional(),
      species: z.string().optional(),
      part: z.enum(['total', 'scattered']).optional(),
    })
    .optional(),
});
const look = z.object({
  show: z.enum(['instant', 'amplitude']).optional(),
  phase: z.number().optional(),
  component: z.enum(['x', 'y', 'z']).optional(),
});
const slice = z.object({
  axis: z.literal([0, 1, 2]),
  position: z.number().min(-1).max(2).default(0.5),
  at: z.number().optional(),
  within: z.object({ min: point, max: point }).optional(),
  resolution: z.number().int().min(8).max(600).default(180),
  withField: z.boolean().default(false),
});

export function pictureRoutes(api: Hono, { solver }: Services): void {
  route(api, 'surface', solution, (request, signal) => solver.picture('surface', request, signal));
  route(api, 'elements', solution, (request, signal) => solver.picture('elements', request, signal));
  route(api, 'passes', solution, (request, signal) => solver.picture('passes', request, signal));
  route(api, 'slice', solution.extend(slice.shape), (request, signal) =>
    solver.picture('slice', request, signal),
  );
  route(
    api,
    'isosurfaces',
    solution.extend({
      field: z.enum(Object.keys(FIELDS).filter((name) => FIELDS[name].inSpace)),
      levels: z.array(z.number()).max(50),
      look: look.optional(),
    }),
    (request, signal) => solver.picture('isosurfaces', request, signal),
  );
  route(api, 'fieldLines', solution.extend({ count: z.number().int().min(1).max(1000) }), (request, signal) =>
    solver.picture('fieldLines', request, signal),
  );
  route(
    api,
    'path',
    solution.extend({ along: z.enum(['line', 'surface']), points: z.array(point).min(2).max(100) }),
    (request, signal) => solver.picture('path', request, signal),
  );
  route(api, 'sample', solution.extend({ points: z.array(point).min(1).max(100_000) }), (request, signal) =>
    solver.picture('sample', request, signal),
  );
  route(api, 'curves', solution, (request, signal) => solver.picture('curves', request, signal));
  route(api, 'frequencies', solution, (request, signal) => solver.picture('frequencies', request, signal));
  route(api, 'times', solution, (request, signal) => solver.picture('times', request, signal));
  route(api, 'extremeTimes', solution, (request, signal) => solver.picture('extremeTimes', request, signal));
  route(api, 'farCut', solution.extend({ plane: z.enum(['xy', 'xz', 'yz']) }), (request, signal) =>
    solver.picture('farCut', request, signal),
  );
  route(api, 'farLobe', solution, (request, signal) => solver.picture('farLobe', request, signal));
  for (const kind of ['vtu', 'pvd'] as const)
    route(api, kind, solution.extend({ slices: z.array(slice).max(10) }), (request, signal) =>
      solver.picture(kind, request, signal),
    );
}
