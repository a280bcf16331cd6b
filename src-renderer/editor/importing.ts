/** Brings meshes, CAD parts and drawings into a project. */
import { decodeJson } from '../../src-core/formats/encoding';
import type { Project } from '../../src-core/physics/declarations';
import { InputError } from '../../src-core/project/errors';
import { formatBytes } from '../../src-core/project/format-number';
import { LIMITS } from '../../src-core/project/limits';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { parseProject } from '../../src-core/physics/declarations';
import type { ImportPlan } from '../../src-core/study/import-types';
import { askPath } from '../document/asking';
import { call } from '../document/client';
import { edit } from '../document/editing';
import { blankProject, openPath, replaceDocument, showDocument } from '../document/files';
import type { Item } from '../document/items';
import { addBody } from '../document/operations/bodies';
import { copyOf } from '../document/paths';
import { busyWith, log, useApp } from '../document/store';

const isImportable = (name: string): boolean =>
  useApp.getState().startup!.importExtensions.some((extension) => name.toLowerCase().endsWith(extension));

async function importPath(path: string): Promise<void> {
  useApp.setState({
    dialog: { kind: 'import', ...(await busyWith('Reading', () => call('read', { path }))) },
  });
}

export async function chooseAndImport(): Promise<void> {
  const path = await askPath('import');
  if (path) await importPath(path);
}

/** A mesh is opened by importing it into a new project. */
export async function openAny(path: string): Promise<void> {
  if (!isImportable(path)) await openPath(path);
  else if (await replaceDocument(async () => undefined)) await importPath(path);
}

export async function chooseAndOpen(): Promise<void> {
  const path = await askPath('open');
  if (path) await openAny(path);
}

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve((reader.result as string).replace(/^data:[^,]*,?/, '')));
    reader.addEventListener('error', () => reject(new InputError(file.name, 'cannot be read')));
    reader.readAsDataURL(file);
  });
}

/** A browser does not tell where a dropped file lies, so a dropped project opens as a copy. */
export async function takeDropped(files: readonly File[]): Promise<void> {
  if (files.length !== 1) throw new InputError('', 'Drop one file at a time.');
  const [file] = files;
  if (file.size > LIMITS.fileBytes)
    throw new InputError(file.name, `is larger than the limit of ${formatBytes(LIMITS.fileBytes)}`);
  if (isImportable(file.name) && useApp.getState().document?.project.space === 'tree')
    throw new InputError(file.name, 'cannot be imported into a tree of tubes');
  if (isImportable(file.name) && useApp.getState().document?.project.space === 'line')
    throw new InputError(file.name, 'cannot be imported into a line');
  if (isImportable(file.name))
    useApp.setState({ dialog: { kind: 'import', file: file.name, data: await base64Of(file) } });
  else if (/\.outfield$/i.test(file.name))
    await replaceDocument(async () => ({
      project: parseProject(decodeJson(new Uint8Array(await file.arrayBuffer()))),
    }));
  else
    throw new InputError(
      file.name,
      `is not a project, nor one of ${useApp.getState().startup!.importExtensions.join(', ')}`,
    );
}

/** A drawing comes into a model in space as a solid of this height, or without one as a sheet. */
function addImported(project: Project, plan: ImportPlan, height?: Formula): Item[] {
  return plan.bodies.map(({ name, shape: given }) => {
    const profile = copyOf(given);
    if (!plan.isDrawing || project.space !== '3d') return addBody(project, { name, shape: profile });
    return addBody(project, {
      name,
      shape: height === undefined ? { type: 'sheet', profile } : { type: 'extrude', profile, height },
    });
  });
}

export function finishImport(plan: ImportPlan, height?: Formula): void {
  const { file, notes } = plan.report;
  if (!useApp.getState().document)
    showDocument({
      project: {
        ...blankProject(plan.space),
        title: file.replace(/\.[^.]*$/, ''),
        lengthUnit: plan.lengthUnit,
      },
    });
  edit(`Import ${file}`, (project) => addImported(project, plan, height));
  useApp.setState({
    dialog: undefined,
    mode: 'model',
    sketching: undefined,
    tool: 'select',
    points: [],
    wantsFit: true,
  });
  for (const text of [`Imported ${file} in ${plan.unit}.`, ...notes]) log(text);
}
