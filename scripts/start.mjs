// Opens the app in Electron; where that cannot run, serves it to a browser.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { buildStale, ROOT } from './build.mjs';

/** Electron fetches its binary when its package is first loaded, which may fail or hang offline. */
const DOWNLOAD_SECONDS = 180;

/** Runs Electron, or says why it cannot. */
function runElectron(files) {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display';
  const found = spawnSync(process.execPath, ['-p', "require('electron')"], {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 1000 * DOWNLOAD_SECONDS,
  });
  const binary = found.stdout.trim().split('\n').at(-1);
  if (found.status !== 0 || !existsSync(binary))
    return "Electron's binary is missing, and could not be downloaded";
  const started = Date.now();
  const { status, signal } = spawnSync(binary, [ROOT, ...files], { stdio: 'inherit' });
  const failedAtOnce = status !== 0 && signal !== 'SIGINT' && Date.now() - started < 5000;
  return failedAtOnce ? 'Electron did not start' : process.exit(status ?? 1);
}

await buildStale();
process.chdir(process.env.INIT_CWD ?? '.');
const files = process.argv.slice(2);
console.error(`No desktop window: ${runElectron(files)}. The same app is served here instead.`);
process.argv.splice(2, 0, 'serve');
await import('../dist/cli.js');
