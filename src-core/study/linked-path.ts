/** Finds a linked file whose path was written on another system. */
import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join, parse, resolve, sep, win32 } from 'node:path';

const SPELLINGS = [(name: string) => name.normalize(), (name: string) => name.normalize().toLowerCase()];

function entriesLike(folder: string, name: string): string[] {
  try {
    if (existsSync(join(folder, name))) return [name];
    const entries = readdirSync(folder);
    const fits = SPELLINGS.map((spelt) => entries.filter((entry) => spelt(entry) === spelt(name)));
    return fits.find(({ length }) => length) ?? [];
  } catch {
    return [];
  }
}

/** Windows and macOS ignore case, and macOS also how an accent is composed. */
function search(baseDir: string, file: string): { path: string; rivals?: string[] } {
  const exact = resolve(baseDir, file);
  if (existsSync(exact)) return { path: exact };
  const wanted = resolve(baseDir, file.replaceAll('\\', '/'));
  let path = parse(wanted).root;
  for (const name of wanted.slice(path.length).split(sep)) {
    const entries = entriesLike(path, name);
    if (entries.length !== 1) return { path: wanted, rivals: entries.length ? entries : undefined };
    path = join(path, entries[0]);
  }
  return { path };
}

/** Absolute. The file of just that name if there is one, and else the only one that another system would take for it. */
export const linkedPath = (baseDir: string, file: string): string => search(baseDir, file).path;

/** Why a link finds no file, if there is more to say than that. */
export function faultOfLink(baseDir: string, file: string): string | undefined {
  const { path, rivals } = search(baseDir, file);
  if (rivals) return `it could mean ${rivals.map((name) => JSON.stringify(name)).join(' or ')}`;
  return win32.isAbsolute(file) && !isAbsolute(file) && !existsSync(path)
    ? 'it is a full path of Windows; make it relative to the project'
    : undefined;
}
