/** Runs electron-builder itself on our configuration, with a stand-in for Electron that is Node. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'electron-builder';

/** How Electron's binary marks its fuses, with their version and their number. */
export const FUSES = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x08';

const plist = (name) =>
  `<plist version="1.0"><dict><key>CFBundleExecutable</key><string>${name}</string></dict></plist>`;

function standInFiles(platform, folder) {
  const script = [
    '#!/bin/sh',
    '[ "$ELECTRON_RUN_AS_NODE" = 1 ] || { echo "A window would open." >&2; exit 99; }',
    `exec '${process.execPath}' --require '${join(folder, 'version.cjs')}' "$@"`,
    `# ${FUSES}00000001`,
  ].join('\n');
  if (platform !== 'mac') return { [platform === 'win' ? 'electron.exe' : 'electron']: script };
  const helper = 'Electron.app/Contents/Frameworks/Electron Helper.app/Contents';
  return {
    'Electron.app/Contents/MacOS/Electron': script,
    'Electron.app/Contents/Info.plist': plist('Electron'),
    'Electron.app/Contents/Resources/electron.icns': '',
    'Electron.app/Contents/Frameworks/Electron Framework.framework/Electron Framework': script,
    [`${helper}/MacOS/Electron Helper`]: script,
    [`${helper}/Info.plist`]: plist('Electron Helper'),
  };
}

/** Outside the checkout, and under a name with a space and an accent, as users' folders have. */
export function stagingFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'outfield stagé-'));
  return { folder, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

/**
 * Gives the folder of the unpacked app. An installer's target stops where it would fetch its tools, and hands
 * `onOptions` what they would be given.
 */
export async function stage(
  folder,
  platform: 'linux' | 'mac' | 'win',
  { targets = ['dir'], config = {}, onOptions = (_options) => {} } = {},
) {
  const electronDist = join(folder, `electron-${platform}`);
  // Libraries behave otherwise where they find this.
  writeFileSync(join(folder, 'version.cjs'), "process.versions.electron = '45.0.0';");
  for (const [name, content] of Object.entries(standInFiles(platform, folder))) {
    mkdirSync(dirname(join(electronDist, name)), { recursive: true });
    writeFileSync(join(electronDist, name), content, { mode: 0o755 });
  }
  let unpacked = '';
  const afterPack = ({ appOutDir }) => void (unpacked = appOutDir);
  await build({
    [platform]: targets,
    publish: 'never',
    config: { electronDist, directories: { output: folder }, afterPack, ...config },
    effectiveOptionComputed: async (options) => (onOptions(options), true),
  });
  return unpacked;
}
