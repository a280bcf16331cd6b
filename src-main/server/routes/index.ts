import { Hono } from 'hono';
import { InputError } from '../../../src-core';
import { Forbidden } from '../../files/reach';
import { AlreadyExists } from '../user-files';
import { appRoutes } from './app';
import { fileRoutes } from './files';
import { modelRoutes } from './model';
import { pictureRoutes } from './pictures';
import type { Services } from './router';
import { sweepRoutes } from './sweeps';

function statusOf(error: Error): 400 | 403 | 409 | 500 {
  if (error instanceof Forbidden) return 403;
  if (error instanceof AlreadyExists) return 409;
  return error instanceof InputError ? 400 : 500;
}

export function apiRoutes(services: Services): Hono {
  const api = new Hono();
  for (const add of [appRoutes, fileRoutes, modelRoutes, pictureRoutes, sweepRoutes]) add(api, services);
  return api.onError((error, context) => context.text(error.message, statusOf(error)));
}
