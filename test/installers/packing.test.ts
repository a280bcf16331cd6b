import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { getConfig, validateConfiguration } from 'app-builder-lib/out/util/config/config';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { IN_FULL } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { expectCommandSolves } from './command';
import { FUSES, stage, stagingFolder } from './staging';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .toSorted();

/** As a user puts it on PATH. */
function linkTo(resources) {
  const folder = scratchFolder();
  symlinkSync(relative(folder, join(resources, 'bin', 'outfield')), join(folder, 'outfield'));
  return join(folder, 'outfield');
}

describe('the configuration of the installers', () => {
  it("fits electron-builder's schema, which refuses a misspelt key", async () => {
    const config = await getConfig(process.cwd(), null, null);
    const validate = (own) => validateConfiguration(own, { isEnabled: false });
    await validate(config);
    const targets = [config.linux.target, config.win.target, config.mac.target];
    expect(targets.flat()).toEqual(['AppImage', 'deb', 'nsis', 'dmg']);
    await expect(validate({ ...config, deb: { recomends: ['gmsh'] } })).rejects.toThrow(/deb/);
  });

  it.skipIf(process.platform === 'win32')('refuses a system that the solver was not built for', async () => {
    await expect(stage(scratchFolder(), 'win')).rejects.toThrow(/win32 .* must be built on that system/);
  });
});

describe.runIf(process.platform === 'linux')('what electron-builder packs', () => {
  let [unpacked, appImageEntry, debEntry, fpm, mimeTypes] = ['', '', '', [], ''];
  const sourceOf = (installed) => fpm.find((word) => word.endsWith(`=${installed}`)).split('=')[0];
  const onOptions = (options) => {
    if (options.desktop) return void (appImageEntry = options.desktop);
    [fpm, debEntry] = [options[0], readFileSync(options[1], 'utf8')];
    mimeTypes = readFileSync(sourceOf('/usr/share/mime/packages/outfield-desktop.xml'), 'utf8');
  };
  let staging;
  beforeAll(async () => {
    staging = stagingFolder();
    unpacked = await stage(staging.folder, 'linux', { targets: ['AppImage', 'deb'], onOptions });
  }, 300_000);
  afterAll(() => staging.remove());

  it('is the program, the window, the examples and the notices, as plain files', () => {
    const examples = filesIn('examples').filter((name) => !/\.(results|sweep|comparison)\//.test(name));
    expect(filesIn(join(unpacked, 'resources', 'app'))).toEqual(
      [
        ...['cli.js', 'desktop.js', 'worker.js', 'native.stamp', 'program.stamp'].map(
          (name) => `dist/${name}`,
        ),
        ...['program', 'solver', 'window'].map((part) => `dist/licences/${part}.txt`),
        'dist/native/outfield.node',
        ...filesIn('dist/window').map((name) => `dist/window/${name}`),
        ...examples.map((name) => `examples/${name}`),
        'package.json',
        'packaging/icon.png',
      ].toSorted(),
    );
    expect(readFileSync(join(unpacked, 'outfield-desktop'), 'utf8')).toContain(`${FUSES}10000000`);
  });

  it('solves an example through a link to the launcher', () => {
    const resources = join(unpacked, 'resources');
    expectCommandSolves(linkTo(resources), resources);
  });

  it('opens projects from the desktop, in the sandbox', () => {
    for (const entry of [appImageEntry, debEntry]) {
      expect(entry).toMatch(/^MimeType=application\/x-outfield;$/m);
      expect(entry).toMatch(/^Exec=(AppRun|\/opt\/Outfield\/outfield-desktop) %U$/m);
    }
    expect(mimeTypes).toContain('<glob pattern="*.outfield"/>');
    expect(sourceOf('/usr/share/icons/hicolor/scalable/apps/outfield-desktop.svg')).toMatch(/icon\.svg$/);
  });

  it("puts the .deb's command on PATH", () => {
    const command = sourceOf('/usr/bin/outfield');
    const [, called] = /^exec \/opt\/Outfield\/(\S+) "\$@"$/m.exec(readFileSync(command, 'utf8'));
    for (const path of [command, join(sourceOf('/opt/Outfield'), called)])
      expect(statSync(path).mode & 0o100).toBe(0o100);
    // fpm reads no flag after the first path.
    expect(fpm.slice(fpm.indexOf(`${command}=/usr/bin/outfield`)).filter((word) => word[0] === '-')).toEqual(
      [],
    );
  });

  it.runIf(IN_FULL)('for macOS claims projects, and has a launcher that solves', async () => {
    // Making an icon of the PNG takes a tool that is downloaded.
    const icon = join(staging.folder, 'stand-in.icns');
    writeFileSync(icon, '');
    const mac = await stage(staging.folder, 'mac', { config: { beforePack: () => {}, mac: { icon } } });
    const contents = join(mac, 'Outfield.app', 'Contents');
    expect(readFileSync(join(contents, 'Info.plist'), 'utf8')).toMatch(
      /CFBundleTypeExtensions<\/key>\s*<array>\s*<string>outfield</,
    );
    expectCommandSolves(linkTo(join(contents, 'Resources')), join(contents, 'Resources'));
  });

  it.runIf(IN_FULL)('for Windows has what its launcher and its installer name', async () => {
    const config = { beforePack: () => {}, win: { signAndEditExecutable: false } };
    const windows = await stage(staging.folder, 'win', { config });
    const bin = join(windows, 'resources', 'bin');
    const named = (file, pattern, from) =>
      [...readFileSync(file, 'utf8').matchAll(pattern)].map(([, path]) => join(from, ...path.split('\\')));
    const paths = [
      ...named(join(bin, 'outfield.cmd'), /"%~dp0(.*?)"/g, bin),
      ...named('packaging/windows/installer.nsh', /\$INSTDIR\\([^" ]+)/g, windows),
    ];
    expect(paths.map((path) => existsSync(path))).toEqual([true, true, true, true]);
    expect(filesIn(join(windows, 'resources', 'app'))).toEqual(filesIn(join(unpacked, 'resources', 'app')));
  });
});
