/** Where Gmsh lies after the usual ways of installing it. An app that a desktop starts has little on its PATH. */
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Gmsh's archives unpack to folders such as gmsh-4.15.0-Windows64. The newest comes first. */
function unpackedIn(parent: string | undefined, program: string): string[] {
  try {
    return (parent ? readdirSync(parent) : [])
      .filter((name) => /^gmsh/i.test(name))
      .toSorted((a, b) => b.localeCompare(a, 'en', { numeric: true }))
      .map((name) => join(parent!, name, program));
  } catch {
    return [];
  }
}

export function usualPlaces(platform: string, env: NodeJS.ProcessEnv, home: string): string[] {
  if (platform === 'win32')
    return [env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Programs'), env.ProgramFiles].flatMap((parent) =>
      unpackedIn(parent, 'gmsh.exe'),
    );
  if (platform !== 'darwin') return [join(home, '.local', 'bin', 'gmsh')];
  return [
    ...['/opt/homebrew', '/usr/local', '/opt/local'].map((prefix) => `${prefix}/bin/gmsh`),
    ...['/', home].map((root) => join(root, 'Applications', 'Gmsh.app', 'Contents', 'MacOS', 'gmsh')),
  ];
}

/** PATH comes first. If Gmsh is nowhere, its plain name is left to fail. */
export function findGmsh(platform: string = process.platform, env = process.env, home = homedir()): string {
  const name = platform === 'win32' ? 'gmsh.exe' : 'gmsh';
  const isOnPath = env.PATH?.split(delimiter).some((folder) => folder && existsSync(join(folder, name)));
  return (!isOnPath && usualPlaces(platform, env, home).find(existsSync)) || 'gmsh';
}
