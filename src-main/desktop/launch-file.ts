import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * The file that the app was started with. Chromium's switches may stand anywhere, an Electron that is not packed is
 * first given the app's folder, and a Linux desktop may give a file's URL.
 */
export function launchFile(argv: readonly string[], isPacked: boolean): string | undefined {
  const given = argv.slice(1).filter((argument) => !argument.startsWith('-'))[isPacked ? 0 : 1];
  return given ? resolve(given.startsWith('file://') ? fileURLToPath(given) : given) : undefined;
}
