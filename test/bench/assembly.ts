// Dense operators on a sphere of 8192 flat triangles, beside Bempp-cl: Laplace's, and those of waves at k = 5.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { dense } from '../../src-core/boundary/integral';
import { denseWave } from '../../src-core/boundary/wave-operators';
import { unit } from '../../src-core/geometry/vec3';
import { emptyMesh, type Mesh } from '../../src-core/mesh/mesh';
import { refineUniformly } from '../../src-core/mesh/refine';
import { peakMemory } from '../../src-core/study/memory';
import { edgesOf, laplaceIntegral, waveIntegral } from './operators';
import { inMegabytes, inSeconds, outfield, peer, printHeader, printRow, REPEATS, want } from './programs';

const WANTED_RATIO = 8;
const TRIANGLES = Number(process.env.OUTFIELD_BENCH_TRIANGLES ?? 8192);
const WAVENUMBER = 5;
/** Tolerances at which each operator is more accurate than Bempp-cl's. */
const TOLERANCES = { laplace: { V: 5e-5, K: 2e-4, W: 3e-5 }, waves: { V: 5e-5, W: 1e-4, E: 1e-4 } };

export function sphere(triangles = TRIANGLES): Mesh {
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
  while (mesh.facets.length < triangles) {
    mesh = refineUniformly(mesh);
    mesh.points = mesh.points.map(unit);
  }
  return mesh;
}

/** A complex row has its real parts first. */
export function assemblyJob({ operator, rows, tolerance, wavenumber }) {
  const mesh = sphere();
  const runs = range(REPEATS + 1).map(() => {
    const start = performance.now();
    const matrix = wavenumber
      ? denseWave({ ...waveIntegral(operator, mesh, wavenumber), tolerance })
      : dense({ ...laplaceIntegral(operator, mesh), tolerance });
    const seconds = (performance.now() - start) / 1000;
    const entries = rows.map((row) => matrix.row(row));
    matrix.dispose();
    return { seconds, entries };
  });
  const seconds = smallest(runs.slice(1).map((run) => run.seconds));
  const entries = runs[0].entries.flatMap((row) => (wavenumber ? [...row.re, ...row.im] : [...row]));
  return { seconds, peakBytes: peakMemory(), entries };
}

/** The largest error against the largest entry, and the Frobenius norm's. */
function errorsOf(entries: number[], reference: number[]): number[] {
  const errors = entries.map((entry, k) => Math.abs(entry - reference[k]));
  const length = (values: number[]) => Math.sqrt(sum(values.map((value) => value ** 2)));
  return [largest(errors) / largest(reference.map(Math.abs)), length(errors) / length(reference)];
}

function compare(title: string, tolerances: Record<string, number>, wavenumber: number): void {
  const [mesh, folder] = [sphere(), mkdtempSync(join(tmpdir(), 'outfield-bench-'))];
  const rows = range(32).map((k) => (mesh.facets.length / 64 - 1) * k + 7);
  printHeader(title, 'operator', 'program', 'time', 'peak memory', 'worst entry', 'Frobenius norm', 'ratio');
  try {
    const triangles = mesh.facets.map(({ corners }) => corners);
    writeFileSync(
      join(folder, 'mesh.json'),
      JSON.stringify({ points: mesh.points, triangles, edges: edgesOf(mesh).edges }),
    );
    for (const [operator, tolerance] of Object.entries(tolerances)) {
      const own = outfield('assembly', { operator, rows, tolerance, wavenumber });
      const bempp = peer(
        'bempp_operators.py',
        folder,
        JSON.stringify({ operator, rows, wavenumber, repeats: REPEATS }),
      );
      const [ownErrors, theirErrors] = [own, bempp].map(({ entries }) => errorsOf(entries, bempp.reference));
      const ratio = bempp.seconds / own.seconds;
      const cells = (run, errors) => [
        inSeconds(run.seconds),
        inMegabytes(run.peakBytes),
        ...errors.map((error) => error.toExponential(1)),
      ];
      printRow(operator, 'Outfield', ...cells(own, ownErrors), ratio.toFixed(1));
      printRow('', `Bempp-cl, ${bempp.device}`, ...cells(bempp, theirErrors), '');
      want(ratio >= WANTED_RATIO, `${operator} ${WANTED_RATIO} times as fast as Bempp-cl`);
      want(
        ownErrors.every((error, k) => error <= theirErrors[k]),
        `${operator} no less accurate than Bempp-cl`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const benchAssembly = (): void => compare('Dense assembly', TOLERANCES.laplace, 0);
export const benchWaveAssembly = (): void =>
  compare('Dense assembly for waves', TOLERANCES.waves, WAVENUMBER);
