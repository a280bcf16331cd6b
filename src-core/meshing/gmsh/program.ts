/** Gmsh, run as a separate program. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { MeshFile } from '../../formats/mesh-file';
import { readMeshFile } from '../../formats/read-mesh';
import { InputError } from '../../project/errors';
import { findGmsh } from './places';

export interface GmshSettings {
  /** The program; `gmsh` on PATH, or in a usual place, if left out. */
  path?: string;
  /** After which one run is given up. */
  seconds?: number;
}

export interface GmshJob {
  /** For messages: where in the project, and a task such as `mesh "board"`. */
  place: string;
  task: string;
  dimension: 2 | 3;
  script: string[];
  /** By the plain names that the script uses. Nothing that a user wrote goes into a script or a command line. */
  files?: Map<string, Uint8Array | string>;
}

const DEFAULT_SECONDS = 300;

const HOW_TO_INSTALL =
  'Install it ("apt install gmsh", "brew install gmsh", or from gmsh.info), and put it on PATH, in OUTFIELD_GMSH or in the settings.';

export class Gmsh {
  private readonly done = new Map<string, MeshFile>();

  constructor(
    private readonly settings: GmshSettings = {},
    private readonly onStart?: (task: string) => void,
  ) {}

  run(job: GmshJob): MeshFile {
    const key = job.files?.size ? undefined : job.script.join('\n');
    const result = (key && this.done.get(key)) || this.spawn(job);
    if (key) this.done.set(key, result);
    return result;
  }

  private spawn({ place, task, dimension, script, files }: GmshJob): MeshFile {
    const { path = process.env.OUTFIELD_GMSH || findGmsh(), seconds = DEFAULT_SECONDS } = this.settings;
    const refuse = (cause: string): never => {
      throw new InputError(place, cause);
    };
    this.onStart?.(task);
    const folder = mkdtempSync(join(tmpdir(), 'outfield-gmsh-'));
    try {
      for (const [name, content] of files ?? []) writeFileSync(join(folder, name), content);
      writeFileSync(join(folder, 'model.geo'), `${script.join('\n')}\n`);
      const { error, status, signal, stdout, stderr } = spawnSync(
        /[/\\]/.test(path) ? resolve(path) : path,
        ['model.geo', `-${dimension}`, '-format', 'msh41', '-bin', '-v', '1', '-nt', '1', '-o', 'result.msh'],
        // The user's own Gmsh options must not change the mesh.
        {
          cwd: folder,
          env: { ...process.env, GMSH_HOME: folder },
          timeout: 1000 * seconds,
          killSignal: 'SIGKILL',
          encoding: 'utf8',
          maxBuffer: 1 << 26,
        },
      );
      const code = (error as NodeJS.ErrnoException | undefined)?.code;
      if (code === 'ETIMEDOUT')
        refuse(
          `Gmsh was stopped after ${seconds} s of trying to ${task}. Simplify the shape, or allow more time in the settings.`,
        );
      if (error && code !== 'ENOBUFS')
        refuse(
          `Gmsh is needed to ${task}, but ${JSON.stringify(path)} ${code === 'ENOENT' ? 'was not found' : 'cannot be run'}. ${HOW_TO_INSTALL}`,
        );
      const complaint = /^Error\s*:\s*(.*)/m.exec(`${stderr}\n${stdout}`)?.[1].slice(0, 200);
      const result = join(folder, 'result.msh');
      if (complaint || status !== 0 || !existsSync(result)) {
        refuse(
          `Gmsh failed to ${task}: ${complaint ?? (signal ? `it was ended by ${signal}` : `it ended with status ${status} and no mesh`)}`,
        );
      }
      try {
        return readMeshFile('result.msh', readFileSync(result));
      } catch (fault) {
        if (!(fault instanceof InputError)) throw fault;
        return refuse(`Gmsh failed to ${task}: ${fault.reason}`);
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
