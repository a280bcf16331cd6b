// The dense Laplace single layer on a sphere of 8192 flat triangles, beside Bempp-cl in one run.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { largest, range, sum } from '../../src-core/algebra/collections';
import { lagrangeFunctions } from '../../src-core/boundary/panels';
import { unit } from '../../src-core/geometry/vec3';
import { emptyMesh, type Mesh } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { native } from '../../src-core/native/addon';

/** What the solver takes for an accuracy of 1e-3. */
const TOLERANCE = 1e-5;
const REPEATS = 3;
const WANTED_RATIO = 5;

function sphere(): Mesh {
  let mesh = emptyMesh(3);
  mesh.points = [
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ];
  mesh.faces = [{ back: 0, front: -1, names: [] }];
  mesh.facets = range(4).flatMap((k) =>
    [
      [k, (k + 1) % 4, 4],
      [(k + 1) % 4, k, 5],
    ].map((corners) => ({ corners, tag: 0 })),
  );
  while (mesh.facets.length < 8192) {
    mesh = refineUniformly(mesh);
    mesh.points = mesh.points.map(unit);
  }
  return mesh;
}

function pythonWithBempp(): string {
  if (process.env.BEMPP_PYTHON) return process.env.BEMPP_PYTHON;
  const python = join('.venv', process.platform === 'win32' ? 'Scripts' : 'bin', 'python');
  if (spawnSync(python, ['-m', 'pip', 'show', 'bempp-cl']).status !== 0) {
    console.log(
      'Installing Bempp-cl 0.4.2 into .venv. Its OpenCL back end also needs a driver, such as pocl-opencl-icd.',
    );
    execFileSync('python3', ['-m', 'venv', '.venv'], { stdio: 'inherit' });
    execFileSync(
      python,
      ['-m', 'pip', 'install', '-q', 'bempp-cl==0.4.2', 'pyopencl', 'meshio', 'numba', 'scipy'],
      { stdio: 'inherit' },
    );
  }
  return python;
}

function ours(mesh: Mesh, rows: number[]) {
  const runs = range(REPEATS + 1).map(() => {
    const start = performance.now();
    const space = {
      functions: lagrangeFunctions(mesh, mesh.facets, 0),
      dofs: Int32Array.from(mesh.facets.keys()),
      size: mesh.facets.length,
    };
    const matrix = native().assemble('laplaceSingle', space, null, TOLERANCE);
    const seconds = (performance.now() - start) / 1000;
    const entries = rows.flatMap((row) => [...matrix.row(row)]);
    matrix.dispose();
    return { seconds, entries };
  });
  return { seconds: Math.min(...runs.slice(1).map(({ seconds }) => seconds)), entries: runs[0].entries };
}

function theirs(mesh: Mesh, rows: number[]) {
  const folder = mkdtempSync(join(tmpdir(), 'outfield-bench-'));
  try {
    const request = {
      points: mesh.points,
      triangles: mesh.facets.map(({ corners }) => corners),
      rows,
      repeats: REPEATS,
    };
    writeFileSync(join(folder, 'request.json'), JSON.stringify(request));
    execFileSync(pythonWithBempp(), ['test/bench/bempp_single_layer.py', folder], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const numbers = (name: string) => [
      ...new Float64Array(new Uint8Array(readFileSync(join(folder, name))).buffer),
    ];
    const seconds: Record<string, number> = JSON.parse(readFileSync(join(folder, 'seconds.json'), 'utf8'));
    return { seconds, entries: numbers('rows.bin'), reference: numbers('reference.bin') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const mesh = sphere();
const rows = range(32).map((k) => 255 * k + 7);
const [own, bempp] = [ours(mesh, rows), theirs(mesh, rows)];
const errorsOf = (entries: number[]) => ({
  worstEntry: largest(entries.map((entry, k) => Math.abs(entry / bempp.reference[k] - 1))),
  frobenius: Math.sqrt(
    sum(entries.map((entry, k) => (entry - bempp.reference[k]) ** 2)) /
      sum(bempp.reference.map((entry) => entry ** 2)),
  ),
});
const [ownErrors, theirErrors] = [errorsOf(own.entries), errorsOf(bempp.entries)];
const ratio = Math.min(...Object.values(bempp.seconds)) / own.seconds;
const describe = ({ worstEntry, frobenius }: typeof ownErrors) =>
  `worst entry ${worstEntry.toExponential(1)}, Frobenius norm ${frobenius.toExponential(1)}`;

console.log(
  `${mesh.facets.length} triangles, ${cpus().length} cores of ${cpus()[0].model}; best of ${REPEATS} after warm-up`,
);
console.log(`Outfield: ${own.seconds.toFixed(2)} s; relative error: ${describe(ownErrors)}`);
console.log(
  `Bempp-cl: ${Object.entries(bempp.seconds)
    .map(([device, seconds]) => `${seconds.toFixed(2)} s (${device})`)
    .join(', ')}; relative error: ${describe(theirErrors)}`,
);
console.log(`Outfield is ${ratio.toFixed(1)} times as fast as the faster back end.`);
if (
  ratio < WANTED_RATIO ||
  ownErrors.worstEntry > theirErrors.worstEntry ||
  ownErrors.frobenius > theirErrors.frobenius
) {
  console.error(`Wanted: ${WANTED_RATIO} times as fast, and no less accurate.`);
  process.exitCode = 1;
}
