// Runs Outfield and its peers, each measurement in a process of its own so that its peak memory is its own.
import { execFileSync, spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const THREADS = availableParallelism();
export const REPEATS = 3;

const PEERS = ['bempp-cl==0.4.2', 'ngsolve==6.2.2608', 'pyopencl', 'meshio', 'numba', 'scipy'];

function python(): string {
  if (process.env.OUTFIELD_PEERS_PYTHON) return process.env.OUTFIELD_PEERS_PYTHON;
  const program = join('.venv', process.platform === 'win32' ? 'Scripts' : 'bin', 'python');
  if (['bempp-cl', 'ngsolve'].some((name) => spawnSync(program, ['-m', 'pip', 'show', name]).status !== 0)) {
    console.error(
      'Installing the peers into .venv. Bempp-cl is faster with an OpenCL driver, such as pocl-opencl-icd.',
    );
    execFileSync('python3', ['-m', 'venv', '.venv'], { stdio: 'inherit' });
    execFileSync(program, ['-m', 'pip', 'install', '-q', ...PEERS], { stdio: 'inherit' });
  }
  return program;
}

function answerOf(program: string, parameters: string[]) {
  const printed = execFileSync(program, parameters, {
    encoding: 'utf8',
    maxBuffer: 1e9,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(printed.trim().split('\n').at(-1)!);
}

export function peer(script: string, ...parameters: string[]) {
  return answerOf(python(), ['-B', join('test', 'bench', 'peers', script), ...parameters]);
}

/** One of the `JOBS` of bench.ts. */
export function outfield(job: string, request: unknown) {
  return answerOf(process.execPath, [fileURLToPath(import.meta.url), '--job', job, JSON.stringify(request)]);
}

export const inSeconds = (seconds: number): string => `${Number(seconds.toPrecision(2))} s`;
export const inMegabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(title: string, ...cells: string[]): void {
  console.log(`\n${title}\n`);
  printRow(...cells);
  console.log(`|${'---|'.repeat(cells.length)}`);
}

export function want(isMet: boolean, target: string): void {
  if (isMet) return;
  console.error(`Missed: ${target}.`);
  process.exitCode = 1;
}
