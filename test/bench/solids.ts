// Kelvin's operators beside Laplace's, and solids with many pores.
import { range, smallest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { dense } from '../../src-core/boundary/integral';
import { CompressedForm } from '../../src-core/boundary/kelvin/compressed';
import { panelsOf } from '../../src-core/boundary/panels';
import { kelvinOperators } from '../support/kelvin';
import { body, spatial, sphere } from '../support/projects';
import * as assembly from './assembly';
import { inMegabytes, inSeconds, outfield, printHeader, printRow, REPEATS, want } from './programs';
import { COLUMNS, run } from './scale';

const TOLERANCE = 5e-5;
const PORES = (process.env.OUTFIELD_BENCH_PORES ?? '8,27,64').split(',').map(Number);

/** For each operator: the dense and compressed sizes, and the least time of each task. */
export function kelvinJob({ triangles }) {
  const mesh = assembly.sphere(triangles);
  const operators = kelvinOperators(mesh, panelsOf(mesh, 0), { shear: 1, poisson: 0.3 }, 1, TOLERANCE);
  const { laplace } = operators;
  const seconds = (work) =>
    smallest(
      range(REPEATS).map(() => {
        const start = performance.now();
        withResources(work);
        return (performance.now() - start) / 1000;
      }),
    );
  const cases = [
    ['V', operators.singleForm(), () => operators.singleLayer(), laplace.singleLayer()],
    ['K', operators.traceForm(), () => operators.traceTerm(), laplace.traceTerm().integral],
    ['W', operators.hypersingularForm(), () => operators.hypersingular(), laplace.hypersingular()],
  ] as const;
  return cases.map(([name, form, assemble, scalar]) => {
    const { test, trial = test } = form.tensor;
    let compressedBytes = 0;
    return {
      name,
      times: [
        seconds(({ own }) => own(dense(scalar))),
        seconds(({ own }) => own(assemble())),
        seconds((resources) => (compressedBytes = new CompressedForm(form, resources).bytes())),
      ],
      bytes: [8 * test.size * trial.size, compressedBytes],
    };
  });
}

export function benchKelvin(): void {
  const triangles = Number(process.env.OUTFIELD_BENCH_TRIANGLES ?? 2048);
  const columns = ["Laplace's, dense", 'dense', 'compressed', 'dense size', 'compressed size'];
  printHeader(`Kelvin's operators on ${triangles} flat triangles`, 'operator', ...columns);
  for (const { name, times, bytes } of outfield('kelvin', { triangles }))
    printRow(name, ...times.map(inSeconds), ...bytes.map(inMegabytes));
}

/** Pores that hold the remote pressure leave the stress uniform, however they lie. */
function pores(count: number) {
  const [side, pressure, youngsModulus, poissonRatio] = [Math.ceil(Math.cbrt(count) - 1e-9), 1e6, 2e11, 0.3];
  const bodies = range(count).map((k) =>
    body(
      `p${k}`,
      sphere(
        1,
        [k, k / side, k / side ** 2].map((place) => 3 * (Math.floor(place) % side)),
      ),
    ),
  );
  const project = spatial(
    bodies,
    bodies.map(({ name }) => ({ type: 'pressure', on: name, value: pressure })),
    [{ name: 'stress', type: 'probe', field: 'stressXX', points: [[1.2, 0.3, 0.1]] }],
    {
      physics: {
        type: 'elasticity',
        background: { youngsModulus, poissonRatio, stress: { xx: -pressure, yy: -pressure, zz: -pressure } },
      },
      method: { solver: 'krylov', order: 2, tolerance: 1e-5 },
    },
  );
  return { project, exact: -pressure };
}

export function benchPores(): void {
  printHeader('Pores in an unbounded solid', 'pores', 'triangles', ...COLUMNS);
  const counts = PORES.map((count) => run([String(count)], pores(count), 0.7).iterations);
  want(counts.at(-1)! <= 1.5 * counts[0], 'iterations that hardly grow with the number of pores');
}
