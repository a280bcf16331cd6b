import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  commandIn,
  copyOfPackage,
  expectSolves,
  folderWithWires,
  itWorksIn,
  run,
  scriptsIn,
  succeeds,
  typeErrors,
  usersProject,
} from '../support/installed';
import { scratchFolder } from '../support/meshes';
import { lacksChromium } from '../support/programs';

describe('the package that npm pack makes', () => {
  const project = usersProject();
  const command = commandIn(project);
  let tarball: string;

  beforeAll(() => {
    const printed = succeeds('.', 'npm', ['pack', '--silent', '--pack-destination', project]);
    // The build says nothing on stdout, so a shell can take the name from there.
    tarball = join(project, printed.trim());
    succeeds(project, 'npm', ['install', '--prefer-offline', tarball]);
  }, 900_000);

  itWorksIn(project);

  it('holds the programs and their notices, and neither sources nor tools', () => {
    const listed = (...path) => readdirSync(join(project, 'node_modules', ...path));
    expect(listed().filter((name) => !name.startsWith('.'))).toEqual(['outfield', 'zod']);
    expect(listed('outfield').join(' ')).not.toMatch(/src-|test/);
    expect(listed('outfield', 'dist').join(' ')).not.toMatch(/tool-|lock/);
    expect(listed('outfield', 'dist', 'licences')).toEqual(readdirSync('dist/licences'));
    expect(listed('outfield', 'examples', 'thumbnails')).toEqual(readdirSync('examples/thumbnails'));
  });

  it('installs its command globally', () => {
    const prefix = scratchFolder();
    succeeds(prefix, 'npm', ['install', '--global', '--prefix', prefix, '--prefer-offline', tarball]);
    expectSolves(join(prefix, 'bin', 'outfield'));
  });

  it('checks, compares and sweeps', () => {
    const folder = folderWithWires([{ name: 'distance', values: [3, 5] }]);
    const json = (...args) => JSON.parse(succeeds(folder, command, [...args, 'wires.outfield', '--json']));
    expect(json('check').forecast.unknowns).toBeGreaterThan(0);
    expect(json('compare', '--method', 'order=1', '--levels', '2').methods[0].runs).toHaveLength(2);
    expect(json('run').points.map(({ status }) => status)).toEqual(['solved', 'solved']);
  });

  it.skipIf(lacksChromium())('draws a picture', () => {
    const folder = folderWithWires();
    succeeds(folder, command, ['render', 'wires.outfield', '--out', 'wires.png', '--width', '400']);
    expect(readFileSync(join(folder, 'wires.png')).readUInt32BE(16)).toBe(400);
  });

  it('says what to do on a system that it was not made on', () => {
    const [copy, folder] = [copyOfPackage(project), folderWithWires()];
    const library = join(copy, 'dist', 'native', 'outfield.node');
    // The signature of macOS, or there that of Linux.
    const signature = process.platform === 'darwin' ? '7f454c46' : 'cffaedfe';
    writeFileSync(library, readFileSync(library).fill(signature, 0, 4, 'hex'));
    const { status, stderr } = run(folder, join(copy, 'scripts', 'outfield.mjs'), ['run', 'wires.outfield']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: .* does not load on this system .* Run "npm pack"[^\n]*\n$/);
  });

  it('is imported without a trace', () => {
    const script = `
      const traces = () => [Reflect.ownKeys(globalThis).map(String), process.eventNames().map(String), process.report.getReport().sharedObjects];
      const before = traces();
      await import('outfield');
      console.log(JSON.stringify([before, traces()]));`;
    const printed = succeeds(project, process.execPath, ['--input-type=module', '--eval', script]);
    const [before, after] = JSON.parse(printed);
    expect(after).toEqual(before);
  });

  it.each(['nodenext', 'bundler'])(
    "has types that take the manual's scripts and refuse misspelt keys, resolved as by %s",
    (resolution) => {
      const scripts = ['library.md', 'sweeps.md', 'transient.md'].flatMap((page) =>
        scriptsIn(page).map(({ code }, k) => [`${page}-${k}.ts`, code]),
      );
      const consumer = readFileSync('test/package/consumer.ts', 'utf8');
      expect(
        typeErrors(project, { ...Object.fromEntries(scripts), 'consumer.ts': consumer }, resolution),
      ).toBe('');
    },
  );
});

describe('a fresh checkout', () => {
  /** Its scripts alone, and no packages to fetch. */
  function checkout() {
    const folder = scratchFolder();
    const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
    const bare = { ...manifest, dependencies: {}, devDependencies: {} };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(bare));
    cpSync('scripts', join(folder, 'scripts'), { recursive: true });
    return folder;
  }

  it('builds nothing in npm install or npm ci', () => {
    const folder = checkout();
    for (const install of ['install', 'ci']) succeeds(folder, 'npm', [install]);
    expect(existsSync(join(folder, 'dist'))).toBe(false);
  });

  it('says how to install it globally', () => {
    const { status, stderr } = run('.', 'npm', [
      'install',
      '--global',
      '--prefix',
      scratchFolder(),
      checkout(),
    ]);
    expect(status).not.toBe(0);
    expect(stderr).toContain('run "npm install" and "npm pack" in a clone');
  });

  it('is not packed without being built', () => {
    const { status, stderr } = run(checkout(), 'npm', ['pack']);
    expect(status).not.toBe(0);
    expect(stderr).toContain('Run: npm install');
  });
});
