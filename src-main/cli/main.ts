import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { checkProject, InputError, type Project, type StudyOptions } from '../../src-core';
import { WrongSystem } from '../../src-core/native/addon';
import { LENGTH_UNITS, type LengthUnit } from '../../src-core/project/constants';
import { messageOf } from '../../src-core/project/errors';
import { LIMITS } from '../../src-core/project/limits';
import { readableJson } from '../../src-core/project/stringify';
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
import { version } from '../install';
import { findBrowser, renderPicture } from '../render';
import type { PictureSize } from '../server/api';
import { startServer } from '../server/server';
import type { StudyJob } from '../worker/protocol';
import { SolverEnded } from '../worker/supervisor';
import { compare, methodOption, type CompareFlags } from './compare';
import { assignment, byteCount, wholeNumber } from './options';
import { checkText, printable, resultsText } from './report';
import { inSolver, Interrupted } from './solver';
import { checkSweep, sweep } from './sweep';
import { planOf, sweepOption, type SweepFlags } from './sweep-option';

const EXIT = { solved: 0, fault: 1, refused: 2, inaccurate: 3 };
/** Times in a series for ParaView. */
const USUAL_FRAMES = 50;

interface Flags extends SweepFlags {
  out?: string;
  json?: boolean;
  frames?: number;
  set?: Record<string, string>;
  threads?: number;
  memory?: number;
  unit?: LengthUnit;
}

function load(file: string, flags: Flags): [Project, StudyOptions] {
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

async function run(file: string, flags: Flags): Promise<void> {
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
async function render(file: string, flags: Flags & Partial<PictureSize> & { out: string }): Promise<void> {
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
    const shown = flags.set ? { ...project, parameters: { ...project.parameters, ...flags.set } } : project;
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

async function check(file: string, flags: Flags): Promise<void> {
  const [project, options] = load(file, flags);
  const plan = planOf(project, flags.set, flags);
  const [report, swept] = [await checkProject(project, options), plan && checkSweep(plan)];
  process.stdout.write(
    flags.json
      ? readableJson({ ...report, sweep: swept?.report })
      : checkText(report, project.lengthUnit ?? 'm') + (swept?.text ?? ''),
  );
}

async function serve(file: string | undefined, { port }: { port?: number }): Promise<void> {
  const server = await startServer({ file, port });
  console.log(server.url);
  console.error('Open that address in a browser. Ctrl+C stops the server.');
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => void server.close());
}

const program = new Command('outfield')
  .description('Fields in unbounded space, with error estimates.')
  .version(version())
  .exitOverride();

function studyCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', 'a project, or a mesh to take as one conductor')
    .option('--set <name=value>', 'replace a parameter; may be repeated', assignment)
    .option('--threads <n>', 'number of threads (default: all cores)', wholeNumber(1, 1024))
    .option('--memory <size>', 'memory limit, such as 4GB (default: 80% of what is free)', byteCount)
    .addOption(new Option('--unit <unit>', 'length unit of a mesh file (default: m)').choices(LENGTH_UNITS));
}

function sweepingCommand(name: string, description: string): Command {
  // As a negation, it would override --sweep in silence.
  const noSweep = Object.assign(new Option('--no-sweep', "take the project's own values only"), {
    negate: false,
  });
  return studyCommand(name, description)
    .option(
      '--sweep <name=values>',
      "A,B,C or FROM:TO:COUNT[:log] or FROM:TO:step=STEP; may be repeated for a grid (default: the project's sweep)",
      sweepOption,
    )
    .addOption(noSweep.conflicts('sweep'));
}

sweepingCommand('run', 'solve, and write results.json, CSV tables and VTU fields')
  .option('--json', 'print JSON only')
  .option('--out <dir>', 'folder for the results (default: NAME.results, or NAME.sweep)')
  .option(
    '--frames <n>',
    `most times in a transient study's PVD series, or 0 for none (default: ${USUAL_FRAMES})`,
    wholeNumber(0, LIMITS.times),
  )
  .action(run);
sweepingCommand('check', 'validate, report on imports, and forecast memory and time')
  .option('--json', 'print JSON only')
  .action(check);
studyCommand(
  'compare',
  'solve by several methods on finer and finer meshes, and report errors, times and rates',
)
  .option(
    '--method <key=value,…>',
    "a method, such as interior=ldg,order=2; may be repeated (default: the project's list, or all that fit)",
    methodOption,
  )
  .option(
    '--levels <n>',
    'meshes for each method (default: 4; 2 in 3D, and 8 on a line)',
    wholeNumber(1, LIMITS.comparedLevels),
  )
  .option('--species <name>', 'the species that is compared (default: all together)')
  .option('--exact <formula>', 'the exact solution (default: the finest run)')
  .option('--json', 'print JSON only')
  .option('--out <dir>', 'folder for the results (default: NAME.comparison)')
  .action(async (file: string, flags: Flags & CompareFlags) => {
    const folder = flags.out ?? resultsFolderOf(file).replace(/results$/, 'comparison');
    process.exitCode = (await compare(...load(file, flags), folder, flags)) ? EXIT.solved : EXIT.inaccurate;
  });
studyCommand('render', "draw the project's figure, solving first if its stored results do not fit")
  .requiredOption('--out <file.png>', 'the picture')
  .option(
    '--width <pixels>',
    'width (default: 1600)',
    wholeNumber(LIMITS.smallestPicture, LIMITS.largestPicture),
  )
  .option(
    '--height <pixels>',
    'height (default: 5/8 of the width)',
    wholeNumber(LIMITS.smallestPicture, LIMITS.largestPicture),
  )
  .option('--transparent', 'leave the background empty')
  .option('--no-legend', 'leave out the colour bars, the axes and the scale bar')
  .action(render);
program
  .command('serve')
  .description('serve the app on this computer, and print its address')
  .argument('[file]', 'a project or a mesh to open')
  .option('--port <n>', 'port (default: any free one)', wholeNumber(0, 65535))
  .action(serve);
program.addHelpText(
  'after',
  '\nExit status: 0 solved, 2 input refused, 3 accuracy not reached, not converged, or a point of a sweep failed (results are written), 1 a fault of Outfield.',
);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => {});

try {
  // Left to itself, Commander misreads the arguments in an Electron that runs as Node.
  await program.parseAsync(process.argv);
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.refused;
  else if (error instanceof Interrupted) process.exitCode = error.exitCode;
  else if (error instanceof SolverEnded) {
    console.error(`error: ${error.message}`);
    process.exitCode = error.isForMemory ? EXIT.refused : EXIT.fault;
  } else if (error instanceof InputError) {
    console.error(`error: ${printable(error.message)}`);
    process.exitCode = EXIT.refused;
  } else if (error instanceof WrongSystem) {
    console.error(`error: ${error.message}`);
    process.exitCode = EXIT.fault;
  } else {
    console.error(
      `Outfield failed, through no fault of the input: ${(error instanceof Error && error.stack) || messageOf(error)}`,
    );
    process.exitCode = EXIT.fault;
  }
}
