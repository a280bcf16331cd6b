/** The texts of a job folder. They are the same for every job, so that nothing a user has typed is ever read by a shell. */
import { join } from 'node:path';
import { ROOT, version } from '../install';

export const SCRIPT = `#!/bin/sh
# Solves one task of this Outfield job. "outfield run FOLDER --slurm" submits it.
# What a node needs first, such as "module load gmsh", may be added below.

submission=$1 version=$2 runtime=$3 program=$4
set -- task "$submission" "$SLURM_ARRAY_TASK_ID" "$version"

if [ -n "\${OUTFIELD_COMMAND-}" ]; then
  exec "$OUTFIELD_COMMAND" "$@"
elif [ -x "$runtime" ] && [ -r "$program" ]; then
  # The runtime is Node, or the desktop app, which this makes act as Node.
  export ELECTRON_RUN_AS_NODE=1
  exec "$runtime" "$program" "$@"
elif command -v outfield >/dev/null; then
  exec outfield "$@"
fi
echo 'error: this node has no Outfield. Install it on a shared disk, or set OUTFIELD_COMMAND.' >&2
exit 127
`;

/** An AppImage's files are mounted only while it runs, so its tasks look for another command. */
export const scriptArguments = (submission: string): string[] => [
  submission,
  version(),
  ...(process.env.APPIMAGE ? [] : [process.execPath, join(ROOT, 'dist', 'cli.js')]),
];

export const INSTRUCTIONS = `This folder is an Outfield job for a Slurm cluster. Copy it to a disk that the nodes share.
There, with Outfield installed, and in this folder:

  outfield run . --slurm    submits it; add --partition or --account if the cluster needs them
  outfield status .         tells how far it is
  outfield collect .        submits again what was killed, and merges the results

To see the results in the window, copy this folder back, choose Results > Open a cluster job's results,
and pick project.outfield in it. Do not edit that file.
`;
