/** The flags and commands for clusters. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../src-core';
import { objectionTo, secondsOf, type SbatchOptions } from '../cluster/slurm';
import { collect, status, task } from './cluster';
import { wholeNumber } from './options';

const UNITS: Record<string, number> = { m: 60, min: 60, h: 3600, d: 86_400 };

function duration(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(min|m|h|d)$/.exec(text) ?? [];
  const seconds = unit ? Number(amount) * UNITS[unit] : secondsOf(text);
  if (seconds && seconds <= 365 * UNITS.d) return seconds;
  throw new InvalidArgumentError('It must be a time of at most a year, such as 30min, 4h, 2d or 04:00:00.');
}

function sbatchOption(text: string, earlier: SbatchOptions = {}): SbatchOptions {
  const [, name, value] = /^(?:--)?([^=]*)(?:=(.*))?$/s.exec(text)!;
  const objection = Object.hasOwn(earlier, name) ? 'That option is already given.' : objectionTo(name);
  if (objection) throw new InvalidArgumentError(objection);
  return { ...earlier, [name]: value ?? true };
}

export function addSlurmOptions(run: Command): void {
  const dependent = [
    new Option('--time <time>', 'time for each task, such as 4h (default: from the forecast)').argParser(
      duration,
    ),
    new Option('--partition <name>', "Slurm's partition"),
    new Option('--account <name>', "Slurm's account"),
    new Option('--sbatch <name[=value]>', 'another option for sbatch; may be repeated').argParser(
      sbatchOption,
    ),
    new Option('--job <dir>', "the job's folder (default: NAME.job)"),
    new Option('--no-submit', "only make the job's folder, to copy to a cluster"),
  ];
  run.optionsGroup('On a cluster, where --memory and --threads are for each task:');
  run.option(
    '--slurm',
    "submit a sweep's points or a study's frequencies as a job array; the file may be a job's folder",
  );
  for (const option of dependent) run.addOption(option);
  run.hook('preAction', () => {
    const idle = dependent.find((option) => run.getOptionValueSource(option.attributeName()) === 'cli');
    if (idle && !run.opts().slurm) throw new InputError(idle.long!, 'has nothing to act on without --slurm');
  });
}

export function addJobCommands(program: Command): void {
  const jobCommand = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<job>', "a job's folder, or the project that it lies beside")
      .option('--json', 'print JSON only');
  jobCommand('status', 'tell how far a cluster job is').action(status);
  jobCommand('collect', "submit again what was killed, and merge a cluster job's results")
    .option('--out <dir>', 'folder for the results (default: NAME.sweep or NAME.results, beside NAME.job)')
    .option('--wait', 'go on until the job is finished')
    .option('--no-resubmit', 'submit nothing')
    .action(collect);
  program
    .command('task', { hidden: true })
    .description("solve one task of the job in the working folder; a job's script runs this")
    .argument('<submission>')
    .argument('<place>', 'in the array', wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .argument('<version>')
    .action((name: string, place: number, version: string) => task({ name, place, version }));
}
