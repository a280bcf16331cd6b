import { basename, dirname } from 'node:path';
import type { Hono } from 'hono';
import { z } from 'zod';
import { refusalOf } from '../../../src-core/project/errors';
import { readUserFile } from '../../../src-core/study/environment';
import { autosave, noteRecent, readAutosave } from '../../files/app-state';
import { isMeshFile, stampOf } from '../../files/projects';
import { checkResultsFolder, writeResults } from '../../files/results';
import { readResults, resultsFolderOf, sourceOf } from '../../files/stored-results';
import { checkFolderVersion } from '../../files/versions';
import type { OpenedDocument, ProjectDocument } from '../api';
import { document, id, path, route, type Services } from './router';

const stamp = z.string().optional();

export function fileRoutes(api: Hono, { files, solver, shell }: Services): void {
  const remember = (file: string): void => {
    noteRecent(file);
    shell?.noteRecent(file);
  };
  const withResults = (opened: ProjectDocument): OpenedDocument => {
    if (opened.baseDir) files.grantImports(opened.project, opened.baseDir);
    if (!opened.path) return opened;
    const folder = resultsFolderOf(opened.path);
    const warning = refusalOf(() => checkFolderVersion(folder))?.message;
    if (warning) return { ...opened, warning };
    const stored = readResults(folder);
    if (!stored) return opened;
    const now = sourceOf(opened.project, opened.baseDir);
    const fits =
      (['outputs', 'field'] as const).find((part) => now[part] === stored.source?.[part]) ?? 'nothing';
    return { ...opened, solved: { results: stored.results, solution: solver.keep(stored), fits } };
  };

  route(api, 'browse', z.object({ folder: path.optional() }), ({ folder }) => files.list(folder));
  route(
    api,
    'choose',
    z.object({ purpose: z.enum(['open', 'save', 'import']), name: z.string().optional() }),
    async (request) => {
      const chosen = await shell?.choose(request);
      if (chosen) files.grant(chosen);
      return chosen ?? null;
    },
  );
  route(api, 'open', z.object({ path }), async (request) => {
    files.checkOpenable(request.path);
    const place = isMeshFile(request.path) ? {} : { path: request.path, stamp: stampOf(request.path) };
    const project = await solver.tasks.run('open', request);
    if (place.path) remember(place.path);
    return withResults({ project, baseDir: dirname(request.path), ...place });
  });
  route(api, 'read', z.object({ path }), (request) => {
    files.checkOpenable(request.path);
    return {
      file: basename(request.path),
      data: readUserFile(request.path, request.path, '').toString('base64'),
    };
  });
  route(api, 'save', document.extend({ path, stamp, replace: z.boolean() }), (request) => {
    const saved = files.save(request);
    remember(request.path);
    return saved;
  });
  route(api, 'keep', z.object({ path, solution: z.string() }), (request) => {
    files.checkWritable(request.path);
    writeResults(resultsFolderOf(request.path), solver.stored(request.solution));
    return null;
  });
  route(api, 'checkKeep', z.object({ path }), (request) => {
    files.checkWritable(request.path);
    return refusalOf(() => checkResultsFolder(resultsFolderOf(request.path)))?.reason ?? null;
  });
  route(api, 'stamp', z.object({ path }), (request) => {
    files.checkOpenable(request.path);
    return stampOf(request.path) ?? null;
  });
  route(
    api,
    'autosave',
    z.object({ id, document: document.extend({ path: path.optional(), stamp }).optional() }),
    (request) => {
      // Recovery opens what the document names, so that must be within reach now.
      if (request.document) files.checkDocument(request.document);
      autosave(request.id, request.document);
      return null;
    },
  );
  route(api, 'recover', z.object({ id }), (request) => {
    const recovered = readAutosave(request.id).document;
    if (recovered.path) files.grant(recovered.path);
    return withResults(recovered);
  });
}
