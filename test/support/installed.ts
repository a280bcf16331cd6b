/** Outfield as a user installs it, and what must hold wherever the package came from. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { serveFrom } from './app';
import { scratchFolder } from './meshes';
import { relativeError } from './projects';
import { exactCharge, wires } from './sweeps';

export function run(cwd: string, program: string, args: string[], env = {}) {
  return spawnSync(program, args, { cwd, encoding: 'utf8', env: { ...process.env, ...env } });
}

/** Gives its stdout. */
export function succeeds(...command: Parameters<typeof run>): string {
  const { status, stdout, stderr } = run(...command);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** An empty npm project outside the checkout, which lasts for the suite. */
export function usersProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'outfield é '));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

/** A page's scripts, each with what the page says that it prints. */
export function scriptsIn(page: string) {
  const blocks = readFileSync(join('docs', page), 'utf8').matchAll(
    /```js\n(.*?)```(?:\s+```text\n(.*?)```)?/gs,
  );
  return [...blocks].map(([, code, printed]) => ({ code, printed }));
}

/** Lists the errors in TypeScript files, with those in the libraries' own types. Node's types are not installed. */
export function typeErrors(project: string, files: Record<string, string>, resolution = 'nodenext') {
  for (const [name, code] of Object.entries(files)) writeFileSync(join(project, name), code);
  const module = resolution === 'bundler' ? 'preserve' : resolution;
  const flags = ['--strict', '--noEmit', '--skipDefaultLibCheck', '--target', 'es2022', '--module', module];
  const tsc = [resolve('node_modules/typescript/bin/tsc'), ...flags, '--moduleResolution', resolution];
  const { status, stdout, stderr } = run(project, process.execPath, [...tsc, ...Object.keys(files)]);
  return status === 0 ? '' : stdout + stderr || 'tsc failed';
}

export function folderWithWires(swept?): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'wires.outfield'), JSON.stringify(wires(swept)));
  return folder;
}

export const commandIn = (project: string) => join(project, 'node_modules', '.bin', 'outfield');

export function expectSolves(command: string): void {
  const { status, stdout, stderr } = run(folderWithWires(), command, ['run', 'wires.outfield', '--json']);
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/build/i);
  expect(relativeError(JSON.parse(stdout).outputs.Q.value, exactCharge({ distance: 4 }))).toBeLessThan(1e-3);
}

/** A copy of what is installed, which a test may damage. */
export function copyOfPackage(project: string): string {
  const folder = scratchFolder();
  cpSync(join(project, 'node_modules', 'outfield'), folder, { recursive: true });
  return folder;
}

export function itWorksIn(project: string): void {
  it('solves on the command line, and builds nothing', () => expectSolves(commandIn(project)));

  it('serves the window, with its examples and a solver', async () => {
    const { url, stop } = await serveFrom(commandIn(project), scratchFolder());
    onTestFinished(() => stop());
    const [, script] = /src="\.\/(.*?\.js)"/.exec(await (await fetch(url)).text())!;
    expect((await fetch(url + script)).status).toBe(200);
    const post = (route, request) =>
      fetch(`${url}api/${route}`, {
        method: 'POST',
        body: JSON.stringify(request),
      });
    expect((await post('example', { id: 'two-wires' })).status).toBe(200);
    const events = (await (await post('solve', { project: wires() })).text()).trim().split('\n');
    const { value } = JSON.parse(events.at(-1)!).results.outputs.Q;
    expect(relativeError(value, exactCharge({ distance: 4 }))).toBeLessThan(1e-3);
  });

  it("prints what the manual says of the library's examples", () => {
    const scripts = scriptsIn('library.md');
    expect(scripts.length).toBeGreaterThan(0);
    for (const { code, printed } of scripts) {
      writeFileSync(join(project, 'example.mjs'), code);
      expect(succeeds(project, process.execPath, ['example.mjs'])).toBe(printed);
    }
  });
}
