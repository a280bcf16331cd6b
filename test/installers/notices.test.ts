import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagesOf, writeNotices } from '../../scripts/notices.mjs';
import { scratchFolder } from '../support/meshes';

const noticesOf = (part, dist = 'dist') => readFileSync(join(dist, 'licences', `${part}.txt`), 'utf8');

/** The notices of a bundle that holds one package. */
function noticesWith(manifest, files = {}) {
  const root = scratchFolder();
  const folder = join(root, 'node_modules', 'outer', 'node_modules', '@some', 'thing');
  mkdirSync(folder, { recursive: true });
  const json = JSON.stringify({ name: '@some/thing', version: '1.2.3', ...manifest });
  for (const [name, text] of Object.entries({ 'package.json': json, ...files }))
    writeFileSync(join(folder, name), text);
  const bundled = ['src/own.ts', 'node_modules\\outer\\node_modules\\@some\\thing\\lib\\index.js'];
  writeNotices(root, 'program', packagesOf(bundled, root));
  return noticesOf('program', root);
}

describe('the licence notices', () => {
  it('name every package whose code is in the program', () => {
    const code = ['cli', 'worker', 'desktop', 'index'].map((name) => readFileSync(`dist/${name}.js`, 'utf8'));
    const marks = code.join('\n').matchAll(/^\/\/ .*node_modules\/((?:@[^/\n]+\/)?[^/\n]+)/gm);
    const names = new Set([...marks].map(([, name]) => name));
    expect(names).toContain('zod');
    for (const name of names) expect(noticesOf('program')).toContain(`=\n${name} `);
  });

  it.each([
    ['window', 'three ', 'MIT License'],
    ['window', '@fontsource-variable/inter ', 'SIL OPEN FONT LICENSE'],
    ['window', 'mediabunny ', 'Mozilla Public License'],
    ['program', 'mathjs ', '--- NOTICE'],
    ['program', 'fft.js ', 'Copyright Fedor Indutny'],
    ['program', 'ml-array-rescale ', 'Permission is hereby granted'],
    ['solver', 'faer ', 'Permission is hereby granted'],
    ['solver', 'faer ', 'COPYING.EIGEN.MPL2'],
    ['solver', 'METIS\n', 'Regents of the University of Minnesota'],
    ['solver', 'Parts of the GNU C Library', 'GNU LESSER GENERAL PUBLIC LICENSE'],
    ['solver', "Rust's standard library", 'Permission is hereby granted'],
  ])('of the %s give %j with %j', (part, name, words) => {
    const notices = noticesOf(part).split(/^={100}\n/m);
    expect(notices.find((notice) => notice.startsWith(name))).toContain(words);
  });

  it("give a package's own text, or else the standard one", () => {
    const own = noticesWith({ license: 'ISC' }, { 'LICENCE.md': 'Its own words.' });
    expect(own).toMatch(/@some\/thing 1\.2\.3\nLicence: ISC[^]*Its own words\.\n$/);
    expect(noticesWith({ license: 'ISC' })).toContain('Permission to use, copy, modify');
  });

  it('fail on a package without a licence, or without its text', () => {
    for (const license of [undefined, 'UNLICENSED'])
      expect(() => noticesWith({ license })).toThrow('@some/thing 1.2.3 has no licence');
    expect(() => noticesWith({ license: 'SEE LICENSE IN gone.txt' })).toThrow('without the text');
  });
});
