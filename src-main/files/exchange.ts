/**
 * Replaces several files of a folder as one. The new files are written to a hidden folder, with a plan. That folder is
 * then renamed to EXCHANGE, which only one process can do at a time. All old files move into it before any new one
 * moves out, so the two never stand side by side. Renaming it back completes the exchange; until then it can be undone,
 * at once after an error, and by the next process that comes after a kill.
 */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  utimesSync,
} from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../src-core/project/errors';
import { fileFault } from '../../src-core/study/environment';
import { syncFolder, writeSuccessor, type Content } from './atomic';
import { mayBeRunning, OWNER, removeFolder, temporaryPath, tried } from './owners';
import { realPath } from './reach';

const EXCHANGE = '.outfield-exchange';
/** An exchange whose plan has not been touched for this long has lost its process, on whichever computer. */
const SILENT_MILLISECONDS = 20e3;
const MOVES_PER_TOUCH = 50;
const PAUSE_MILLISECONDS = 10;
const MOST_ATTEMPTS = 20;

const names = z.array(z.string().refine((name) => !name.split(/[/\\]/).includes('..')));
const planSchema = z.object({ leaving: names, coming: names });
type Plan = z.infer<typeof planSchema>;
type Move = [from: string, to: string];

/** A plan is named after the process that carries it out. */
const PLAN = /^([0-9a-f]{8}-\d+)\.json$/;
const OWN_PLAN = `${OWNER}.json`;

const entryAt = (path: string) => lstatSync(path, { throwIfNoEntry: false });

export const cannotWriteTo = (folder: string, cause: string): InputError =>
  new InputError('', `cannot write to ${JSON.stringify(folder)}: ${cause}`);

function movesOf(folder: string, { leaving, coming }: Plan): Move[] {
  return [
    ...leaving.map((name): Move => [join(folder, name), join(folder, EXCHANGE, 'old', name)]),
    ...coming.map((name): Move => [join(folder, EXCHANGE, 'new', name), join(folder, name)]),
  ];
}

function carryOut(folder: string, moves: readonly Move[], isDue: (move: Move) => boolean): void {
  moves.forEach(([from, to], k) => {
    if (k % MOVES_PER_TOUCH === 0) utimesSync(join(folder, EXCHANGE, OWN_PLAN), new Date(), new Date());
    if (!isDue([from, to])) return;
    if (!existsSync(dirname(to))) mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  });
}

function finish(folder: string, { leaving, coming }: Plan): void {
  const spent = temporaryPath(folder);
  renameSync(join(folder, EXCHANGE), spent);
  syncFolder(folder);
  removeFolder(spent);
  for (const below of new Set([...leaving, ...coming].map(dirname)))
    if (below !== '.') tried(() => rmdirSync(join(folder, below)));
}

/** It may itself be interrupted, and begun again. */
function undo(folder: string, plan: Plan): void {
  // The folder may have come from anyone, so its plan must move nothing beyond it.
  const root = realPath(folder) + sep;
  const isInside = (path: string): boolean => (realPath(dirname(path)) + sep).startsWith(root);
  const back = movesOf(folder, plan).map(([from, to]): Move => [to, from]);
  carryOut(
    folder,
    back.toReversed(),
    (move) => move.every(isInside) && !!entryAt(move[0]) && !entryAt(move[1]),
  );
  finish(folder, plan);
}

/** Undoes an exchange whose process has gone. Tells whether another process is still at work. */
function isBusy(folder: string): boolean {
  const exchange = join(folder, EXCHANGE);
  if (!entryAt(exchange)?.isDirectory()) return false;
  const name = readdirSync(exchange).find((own) => PLAN.test(own));
  if (!name) return false;
  const [path, owner] = [join(exchange, name), PLAN.exec(name)![1]];
  const silence = Math.abs(Date.now() - lstatSync(path).ctimeMs);
  if (owner !== OWNER && mayBeRunning(owner) && silence < SILENT_MILLISECONDS) return true;
  const plan = planSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  // Of several that find it, only one can rename it.
  renameSync(path, join(exchange, OWN_PLAN));
  undo(folder, plan);
  return false;
}

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);

/** Comes before reading a folder: waits for an exchange that is under way, and undoes one that was cut short. */
export function settle(folder: string): void {
  while (tried(() => isBusy(folder))) pause();
}

function takeTurn(folder: string, staged: string): void {
  for (let attempt = 1; ; attempt++) {
    settle(folder);
    try {
      return renameSync(staged, join(folder, EXCHANGE));
    } catch (error) {
      const isTaken = /^(ENOTEMPTY|EEXIST|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '');
      if (!isTaken) throw error;
      if (attempt === MOST_ATTEMPTS)
        throw existsSync(join(folder, EXCHANGE)) ? new Error(`its folder ${EXCHANGE} is in the way`) : error;
      pause();
    }
  }
}

function exchange(folder: string, staged: string, coming: string[], stale: () => readonly string[]): void {
  const writePlan = (within: string, plan: Plan): void => {
    const draft = join(within, 'plan');
    writeSuccessor(draft, JSON.stringify(plan), draft);
    renameSync(draft, join(within, OWN_PLAN));
  };
  let plan: Plan = { leaving: [], coming: [] };
  writePlan(staged, plan);
  takeTurn(folder, staged);
  try {
    // Only now can no other process change what the folder holds.
    const blocked = coming.find((name) => entryAt(join(folder, name))?.isDirectory());
    if (blocked) throw new Error(`${JSON.stringify(blocked)} is a folder`);
    const leaving = [...new Set([...coming.toReversed(), ...stale()])].filter(
      (name) => entryAt(join(folder, name))?.isDirectory() === false,
    );
    plan = { leaving, coming };
    writePlan(join(folder, EXCHANGE), plan);
    syncFolder(join(folder, EXCHANGE));
    carryOut(folder, movesOf(folder, plan), () => true);
    finish(folder, plan);
  } catch (error) {
    tried(() => undo(folder, plan));
    throw error;
  }
}

/** Removes a folder and those above it up to `top`, as far as they are empty. */
export function removeEmpty(folder: string, top: string): void {
  tried(() => {
    for (let empty = resolve(folder); empty.length >= top.length; empty = dirname(empty)) rmdirSync(empty);
  });
}

/**
 * Puts these files into the folder, and removes the `stale` ones, all or nothing. They come in their order, and those
 * that they replace go in the opposite one, so a file that vouches for others belongs last. `stale` may throw to refuse.
 * It is asked during the exchange, so it must not call `settle`, which would undo that.
 */
export function replaceFiles(
  folder: string,
  files: Iterable<readonly [name: string, content: Content]>,
  stale: () => readonly string[] = () => [],
): void {
  const writing = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError ? error : cannotWriteTo(folder, fileFault(error));
    }
  };
  const [staged, coming]: [string, string[]] = [temporaryPath(folder), []];
  let made: string | undefined;
  try {
    made = writing(() => mkdirSync(resolve(folder), { recursive: true }));
    writing(() => mkdirSync(staged));
    // Making a file's content may fail too, which is no fault of the folder.
    for (const [name, content] of files)
      writing(() => {
        const path = join(staged, 'new', name);
        if (!existsSync(dirname(path))) mkdirSync(dirname(path), { recursive: true });
        writeSuccessor(path, content, join(folder, name));
        coming.push(name);
      });
    writing(() => exchange(folder, staged, coming, stale));
  } finally {
    removeFolder(staged);
    if (made) removeEmpty(folder, made);
  }
}

/** Of Outfield's own work in a folder. */
export const isExchange = (name: string): boolean => name === EXCHANGE;
