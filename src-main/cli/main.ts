import { Command, CommanderError, Option } from 'commander';
import { InputError } from '../../src-core';
import { WrongSystem } from '../../src-core/native/addon';
import { LENGTH_UNITS } from '../../src-core/project/constants';
import { messageOf } from '../../src-core/project/errors';
import { LIMITS } from '../../src-core/project/limits';
import { resultsFolderOf } from '../files/stored-results';
import { version } from '../install';
import { startServer } from '../server/server';
import { SolverEnded } from '../worker/supervisor';
import { runOnSlurm, type SlurmFlags } from './cluster';
import { addJobCommands, addSlurmOptions } from './cluster-commands';
import { compare, methodOption, type CompareFlags } from './compare';
import { EXIT, Interrupted } from './exit';
import { assignment, byteCount, wholeNumber } from './options';
import { printable } from './report';
import { check, load, render, run, USUAL_FRAMES, type Flags } from './study';
import { sweepOption } from './sweep-option';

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

const runCommand = sweepingCommand('run', 'solve, and write results.json, CSV tables and VTU fields')
  .option('--json', 'print JSON only')
  .option('--out <dir>', 'folder for the results (default: NAME.results, or NAME.sweep)')
  .option(
    '--frames <n>',
    `most times in a transient study's PVD series, or 0 for none (default: ${USUAL_FRAMES})`,
    wholeNumber(0, LIMITS.times),
  )
  .action((file: string, flags: SlurmFlags) => (flags.slurm ? runOnSlurm(file, flags) : run(file, flags)));
addSlurmOptions(runCommand);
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
addJobCommands(program);
program
  .command('serve')
  .description('serve the app on this computer, and print its address')
  .argument('[file]', 'a project or a mesh to open')
  .option('--port <n>', 'port (default: any free one)', wholeNumber(0, 65535))
  .action(serve);
program.addHelpText(
  'after',
  '\nExit status: 0 solved, 2 input refused, 3 accuracy not reached, not converged, or a point of a sweep failed (results are written), 4 a cluster job is not finished, 1 a fault of Outfield.',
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
