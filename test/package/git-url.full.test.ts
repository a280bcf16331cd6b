import { cpSync, existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { itWorksIn, scriptsIn, succeeds, typeErrors, usersProject } from '../support/installed';

const BUILT = 'src-core/native/target/release';

describe('the package that npm builds from the last commit', () => {
  const project = usersProject();

  beforeAll(() => {
    // The crate is compiled anew, but not the crates that it uses.
    const target = join(project, 'target');
    if (existsSync(BUILT))
      cpSync(realpathSync(BUILT), join(target, 'release'), { recursive: true, preserveTimestamps: true });
    const url = `git+${pathToFileURL('.')}`;
    succeeds(project, 'npm', ['install', '--prefer-offline', url], { CARGO_TARGET_DIR: target });
  }, 3_600_000);

  itWorksIn(project);

  it('has types', () => {
    expect(typeErrors(project, { 'example.ts': scriptsIn('library.md')[0].code })).toBe('');
  });
});
