// Makes the calls that change a disk fail. A process that preloads it takes its fault from FAULTY_DISK.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const CHANGES = ['openSync', 'writeFileSync', 'fsyncSync', 'renameSync', 'mkdirSync', 'rmSync', 'rmdirSync'];

/**
 * Counts the changes, or those whose name and paths match `where`, and strikes at number `at`. `once` fails that one
 * with a full disk, and `kill` ends the process there. `halt` fails it and all that follow, which leaves the disk as a
 * kill would. A write that is struck is half done. Gives the function that ends this, and tells whether it struck.
 */
export function breakDisk({ kind, at = 1, where = '' }) {
  const originals = Object.fromEntries(CHANGES.map((name) => [name, fs[name]]));
  let [count, isInside] = [0, false];
  for (const name of CHANGES)
    fs[name] = (...args) => {
      const isReading = name === 'openSync' && (args[1] ?? 'r') === 'r';
      if (isInside || isReading) return originals[name](...args);
      const paths = args.slice(0, name === 'renameSync' ? 2 : 1);
      const isStruck = new RegExp(where).test([name, ...paths].join(' ')) && ++count === at;
      isInside = true;
      try {
        if (!isStruck && !(kind === 'halt' && count >= at)) return originals[name](...args);
        if (isStruck && name === 'writeFileSync')
          originals[name](args[0], args[1].slice(0, args[1].length / 2));
        if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
        throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
      } finally {
        isInside = false;
      }
    };
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
    return count >= at;
  };
}

if (process.env.FAULTY_DISK) breakDisk(JSON.parse(process.env.FAULTY_DISK));
