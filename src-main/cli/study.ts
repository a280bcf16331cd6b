/** `outfield run`, `render` and `check`, on this computer. */
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { checkProject, InputError, type Project, type StudyOptions } from '../../src-core';
import type { LengthUnit } from '../../src-core/project/constants';
import { readableJson } from '../../src-core/project/stringify';
import { withParameters } from '../../src-core/study/sweep';
import { perEntryNames } from '../../src-core/study/tables';
import { writeAtomically } from '../files/atomic';
import { lacksFrames } from '../files/frames';
import { isMeshFile, openProject } from '../files/projects';
import { checkResultsFolder, checkWritableFolder } from '../files/results';
import { RunFolder } from '../files/run-folder';
import { gmshSettings } from '../files/settings';
import {
  readResults,
  resultsFolderOf,
  sourceOf,
  sweepFolderOf,
  type StoredResults,
} from '../files/stored-results';
import { findBrowser, renderPicture } from '../render';
import type { PictureSize } from '../server/api';
import type { StudyJob } from '../worker/protocol';
import { EXIT } from './exit';
import { checkText, printable, resultsText } from './report';
import { inSolver } from './solver';
import { checkSweep, sweep } from './sweep';
import { planOf, type SweepFlags } from './sweep-option';

/** Times in a series for ParaView. */
export const USUAL_FRAMES = 50;

export interface Flags extends SweepFlags {
  out?: string;
  json?: boolean;
  frames?: number;
  set?: Record<string, string>;
  threads?: number;
  memory?: number;
  unit?: LengthUnit;
}

export function load(file: string, flags: Flags): [Project, StudyOptions] {
  if (flags.unit && !isMeshFile(file))
    throw new InputError('--unit', 'is for a mesh file; a project has its own "lengthUnit"');
  const options = {
    baseDir: dirname(resolve(file)),
    overrides: flags.set,
    threads: flags.threads,
    memoryLimitBytes: flags.memory,
    gmsh: gmshSettings(),
  };
  return [openProject(file, flags.unit), options];
}

/** The frames of a transient study last until `handle` has ended. Without a folder of `results`, it works in the user's cache. */
async function solving(
  project: Project,
  options: StudyOptions,
  results: string | undefined,
  handle: (job: StudyJob) => Promise<void>,
): Promise<void> {
  const folder = RunFolder.for(project, options, results);
  try {
    await handle({ project, options: { ...options, workDir: folder?.path }, reachable: 'everything' });
    folder?.finish();
  } finally {
    folder?.close();
  }
}

export async function run(file: string, flags: Flags): Promise<void> {
  const [project, options] = load(file, flags);
  const plan = planOf(project, flags.set, flags);
  if (flags.frames !== undefined && (plan || project.study?.type !== 'transient'))
    throw new InputError(
      '--frames',
      `has nothing to act on: ${plan ? 'a sweep writes no VTU files' : 'the study is not transient'}`,
    );
  if (plan) {
    const { overrides: _, ...shared } = options;
    const end = await sweep(plan, shared, flags.out ?? sweepFolderOf(file), flags.json ?? false);
    process.exitCode = typeof end === 'number' ? end : end === 'solved' ? EXIT.solved : EXIT.inaccurate;
    return;
  }
  const folder = flags.out ?? resultsFolderOf(file);
  checkResultsFolder(folder);
  await solving(project, options, folder, async (job) => {
    const mostTimes = flags.frames ?? USUAL_FRAMES;
    const { results, times } = await inSolver('solveInto', { ...job, folder, mostTimes }, folder);
    if (flags.frames === undefined && mostTimes < times)
      console.error(`The series has ${mostTimes} of the ${times} times; --frames ${times} writes all.`);
    process.stdout.write(
      flags.json ? readableJson(results) : resultsText(results, perEntryNames(project), folder),
    );
    process.exitCode = results.status === 'solved' ? EXIT.solved : EXIT.inaccurate;
  });
}

/** Solves only if the project has no stored results that fit it. */
export async function render(
  file: string,
  flags: Flags & Partial<PictureSize> & { out: string },
): Promise<void> {
  const [project, options] = load(file, flags);
  if (!/\.png$/i.test(flags.out)) throw new InputError('--out', 'the name of the picture must end in .png');
  if (!statSync(dirname(flags.out), { throwIfNoEntry: false })?.isDirectory())
    throw new InputError('--out', `there is no folder ${JSON.stringify(dirname(flags.out))}`);
  checkWritableFolder(dirname(flags.out));
  const browser = findBrowser();
  const earlier = readResults(resultsFolderOf(file));
  const fits = earlier?.source?.outputs === sourceOf(project, options.baseDir, flags.set).outputs;
  const draw = async (stored: StoredResults): Promise<void> => {
    if (stored.results.solver.diverged) {
      console.error(`error: ${printable(stored.results.warnings.at(-1)!)}`);
      process.exitCode = EXIT.inaccurate;
      return;
    }
    const { width = 1600, height = Math.round((width * 5) / 8), transparent = false, legend = true } = flags;
    const shown = flags.set ? withParameters(project, flags.set) : project;
    const document = { project: shown, baseDir: options.baseDir };
    writeAtomically(
      flags.out,
      await renderPicture(browser, document, stored, { width, height, transparent, legend }),
    );
    for (const warning of stored.results.warnings) console.error(`Warning: ${printable(warning)}`);
    process.exitCode = stored.results.status === 'solved' ? EXIT.solved : EXIT.inaccurate;
  };
  await (earlier && fits && !lacksFrames(earlier)
    ? draw(earlier)
    : solving(project, options, undefined, async (job) => draw(await inSolver('solve', job))));
}

export async function check(file: string, flags: Flags): Promise<void> {
  const [project, options] = load(file, flags);
  const plan = planOf(project, flags.set, flags);
  const [report, swept] = [await checkProject(project, options), plan && checkSweep(plan)];
  process.stdout.write(
    flags.json
      ? readableJson({ ...report, sweep: swept?.report })
      : checkText(report, project.lengthUnit ?? 'm') + (swept?.text ?? ''),
  );
}
