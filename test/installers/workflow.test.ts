import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

const WORKFLOW = readFileSync('.github/workflows/installers.yml', 'utf8');

const actionlint = (input) => spawnSync('actionlint', ['-'], { input, encoding: 'utf8' });

// Debian has no package of it, so it may be missing in CI too.
const isMissing = spawnSync('actionlint', ['-version']).status !== 0;
if (isMissing) process.stderr.write('Skipping the tests that need actionlint, which is not installed.\n');

describe.skipIf(isMissing)('the workflow of the installers', () => {
  it('satisfies actionlint, which finds a misspelt name in it', () => {
    expect(actionlint(WORKFLOW)).toMatchObject({ status: 0, stdout: '' });
    expect(actionlint(WORKFLOW.replace('matrix.os', 'matrix.so')).status).toBe(1);
  });
});
