// Builds what is stale. All talk goes to stderr, so that stdout stays the command's own.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { cratesOf, packagesOf, writeNotices } from './notices.mjs';
import { checkNode, fail, isAtLeast } from './requirements.mjs';

export const ROOT = join(dirname(fileURLToPath(import.meta.url)), '..');
export const DIST = join(ROOT, 'dist');
const CRATE = join(ROOT, 'src-core', 'native');
const LIBRARY = 'src-main/library/main.ts';

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .toSorted()
    .flatMap((name) => (name === 'target' ? [] : filesUnder(join(path, name))));
}

function fingerprint(sources) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of sources.flatMap((source) => filesUnder(join(ROOT, source))))
    hash.update(relative(ROOT, file)).update(readFileSync(file));
  return hash.digest('hex');
}

function findCargo() {
  const least = /rust-version = "(.*)"/.exec(readFileSync(join(CRATE, 'Cargo.toml'), 'utf8'))[1];
  for (const cargo of ['cargo', join(homedir(), '.cargo', 'bin', 'cargo')]) {
    const version = /cargo (\S+)/.exec(
      spawnSync(cargo, ['--version'], { encoding: 'utf8' }).stdout ?? '',
    )?.[1];
    if (version && !isAtLeast(version, least))
      fail(`Outfield needs Rust ${least} or later, but found ${version}. Run: rustup update`);
    if (version) return cargo;
  }
  return fail(
    'Outfield needs Rust to build its solver, and cargo was not found. Install it from https://rustup.rs, then run this again.',
  );
}

function buildNative() {
  const cargo = findCargo();
  console.error('Building the native library. The first time, this takes a few minutes.');
  const target = resolve(process.env.CARGO_TARGET_DIR || join(CRATE, 'target'));
  const { status } = spawnSync(cargo, ['build', '--release', '--locked', '--target-dir', target], {
    cwd: CRATE,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) {
    fail(
      'The native library did not build. If a linker or a C compiler is missing, install build-essential (Debian, Ubuntu), the Xcode command line tools (macOS) or the Visual Studio build tools (Windows).',
    );
  }
  const library =
    { win32: 'outfield_native.dll', darwin: 'liboutfield_native.dylib' }[process.platform] ??
    'liboutfield_native.so';
  // Overwriting a library in place would crash the programs that have it loaded.
  mkdirSync(join(DIST, 'native'), { recursive: true });
  copyFileSync(join(target, 'release', library), join(DIST, 'native', 'outfield.tmp'));
  renameSync(join(DIST, 'native', 'outfield.tmp'), join(DIST, 'native', 'outfield.node'));
}

export async function bundle(entryPoints, prelude = '') {
  const { build } = await import('esbuild');
  return build({
    metafile: true,
    absWorkingDir: ROOT,
    entryPoints,
    outdir: DIST,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    external: ['electron', 'playwright-core'],
    // Bundled CommonJS packages still call require for Node's own modules.
    banner: {
      js: `import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);${prelude}`,
    },
    logLevel: 'error',
  });
}

async function buildProgram() {
  console.error('Building the program.');
  const programs = await bundle({
    cli: 'src-main/cli/main.ts',
    worker: 'src-main/worker/main.ts',
    desktop: 'src-main/desktop/main.ts',
  });
  // Zod keeps its settings and schemas on globalThis, where they would mix with those of the user's script.
  const library = await bundle({ index: LIBRARY }, ' const globalThis = Object.create(global);');
  const outputs = [programs, library].flatMap(({ metafile }) => Object.values(metafile.outputs));
  const bundled = outputs.flatMap(({ inputs }) => Object.keys(inputs));
  writeNotices(DIST, 'program', packagesOf(bundled, ROOT));
}

async function buildWindow() {
  console.error('Building the window.');
  const [{ build }, { default: react }] = await Promise.all([import('vite'), import('@vitejs/plugin-react')]);
  const options = {
    outDir: join(DIST, 'window'),
    emptyOutDir: true,
    assetsDir: '',
    chunkSizeWarningLimit: 4000,
  };
  const { output } = await build({
    configFile: false,
    root: join(ROOT, 'src-renderer'),
    base: './',
    plugins: [react()],
    logLevel: 'error',
    build: options,
  });
  const bundled = output.flatMap((file) => file.moduleIds ?? file.originalFileNames);
  writeNotices(DIST, 'window', packagesOf(bundled, join(ROOT, 'src-renderer')));
}

/** One file, with only what the library's exports need. */
async function buildTypes() {
  console.error("Building the library's types.");
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  const types = await rollup({
    input: join(ROOT, LIBRARY),
    plugins: [dts({ tsconfig: join(ROOT, 'tsconfig.json'), compilerOptions: { noCheck: true } })],
    external: /^node:/,
    treeshake: { moduleSideEffects: false },
    logLevel: 'silent',
  });
  await types.write({ file: join(DIST, 'index.d.ts') });
}

const COMMON = ['scripts/build.mjs', 'scripts/notices.mjs', 'package-lock.json', 'src-core'];
const PARTS = {
  native: {
    make: buildNative,
    product: 'native/outfield.node',
    sources: ['src', '.cargo', 'Cargo.toml', 'Cargo.lock', 'build.rs'].map(
      (name) => `src-core/native/${name}`,
    ),
  },
  crates: {
    make: () => writeNotices(DIST, 'solver', cratesOf(findCargo(), CRATE)),
    product: 'licences/solver.txt',
    sources: ['scripts/notices.mjs', 'src-core/native/Cargo.lock'],
  },
  program: { make: buildProgram, product: 'cli.js', sources: [...COMMON, 'src-main'] },
  window: { make: buildWindow, product: 'window/index.html', sources: [...COMMON, 'src-renderer'] },
  types: { make: buildTypes, product: 'index.d.ts', sources: [...COMMON, 'src-main'] },
};

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}

/** Commands that start together take turns to build. */
async function exclusively(work) {
  const lock = join(DIST, 'build.lock');
  mkdirSync(DIST, { recursive: true });
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
      break;
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
      await sleep(200);
      const owner = Number(readFileSync(lock, { encoding: 'utf8', flag: 'a+' }));
      if (!owner || owner === process.pid || !isAlive(owner)) rmSync(lock, { force: true });
    }
  }
  try {
    await work();
  } finally {
    rmSync(lock, { force: true });
  }
}

/** Only a package needs the types, which are slow to build. */
export const ALL_PARTS = Object.keys(PARTS);

export async function buildStale(names = ALL_PARTS.filter((name) => name !== 'types')) {
  checkNode();
  if (!existsSync(join(ROOT, 'node_modules', 'esbuild')))
    fail("Outfield's packages are not installed. Run: npm install");
  for (const name of names) {
    const { make, product, sources } = PARTS[name];
    const [stamp, wanted] = [join(DIST, `${name}.stamp`), fingerprint(sources)];
    const isFresh = () =>
      existsSync(join(DIST, product)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted;
    if (isFresh()) continue;
    await exclusively(async () => {
      if (isFresh()) return;
      await make();
      writeFileSync(stamp, wanted);
    });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await buildStale(process.argv.includes('--all') ? ALL_PARTS : undefined);
