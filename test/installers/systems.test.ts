import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { findGmsh, usualPlaces } from '../../src-core/meshing/gmsh/places';
import { Gmsh } from '../../src-core/meshing/gmsh/program';
import { MemoryBudget } from '../../src-core/study/memory';
import { scratchFolder } from '../support/meshes';
import { pretendPlatform } from './platform';

vi.mock('node:os', async (original) => ({ ...(await original()), freemem: () => 1e8, totalmem: () => 8e9 }));
afterEach(() => vi.unstubAllEnvs());

function program(...parts) {
  const path = join(...parts);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, '#!/bin/sh\necho "Error : I was found"', { mode: 0o755 });
  return path;
}

describe('Gmsh, off PATH', () => {
  it('is looked for where Homebrew, MacPorts and its own image put it on macOS', () => {
    expect(usualPlaces('darwin', {}, '/Users/me')).toEqual(
      expect.arrayContaining([
        '/opt/homebrew/bin/gmsh',
        '/usr/local/bin/gmsh',
        '/opt/local/bin/gmsh',
        '/Applications/Gmsh.app/Contents/MacOS/gmsh',
      ]),
    );
  });

  it('is found in the newest unpacked archive on Windows, unless PATH has one', () => {
    const root = scratchFolder();
    const env = { LOCALAPPDATA: join(root, 'absent'), ProgramFiles: root, PATH: join(root, 'tools') };
    expect(findGmsh('win32', env, root)).toBe('gmsh');
    const [, newest] = ['4.9.5', '4.15.0'].map((own) => program(root, `gmsh-${own}-Windows64`, 'gmsh.exe'));
    expect(findGmsh('win32', env, root)).toBe(newest);
    program(root, 'tools', 'gmsh.exe');
    expect(findGmsh('win32', env, root)).toBe('gmsh');
  });

  it.runIf(process.platform === 'linux')("is run from the user's own programs on Linux", () => {
    const home = scratchFolder();
    program(home, '.local', 'bin', 'gmsh');
    for (const name of ['HOME', 'PATH']) vi.stubEnv(name, home);
    vi.stubEnv('OUTFIELD_GMSH', '');
    expect(() => new Gmsh().run({ place: '', task: 'mesh', dimension: 2, script: [] })).toThrow(
      'I was found',
    );
  });
});

describe('the memory of a solve', () => {
  it.each([
    ['darwin', true],
    ['linux', false],
  ])('on %s may exceed what is reported free: %s', (platform, fits) => {
    pretendPlatform(platform);
    expect(new MemoryBudget(undefined, '').limit > 3.5e9).toBe(fits);
  });
});
