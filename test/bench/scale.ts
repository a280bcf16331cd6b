// How time, memory and iterations grow with the mesh, and how well memory is forecast.
import { CUBE, depolarisation, SPHERE, torusCapacitance } from '../support/formulas';
import { box, dielectric, fieldAt, loneConductor, relativeError, spatial } from '../support/projects';
import { inMegabytes, inSeconds, printHeader, printRow, want } from './programs';
import { forecastBytes, measure } from './study';

export const COLUMNS = ['unknowns', 'iterations', 'time', 'peak memory', 'forecast', 'error'];

const conductor = (shape, exact) => ({
  project: loneConductor(shape),
  exact,
});
const SURFACES = {
  cube: { ...conductor(box([0, 0, 0], [1, 1, 1]), CUBE * SPHERE), sizes: [0.025, 0.008] },
  torus: {
    ...conductor(
      { type: 'torus', center: [0, 0, 0], axis: [0, 0, 1], majorRadius: 3, minorRadius: 1 },
      torusCapacitance(3, 1),
    ),
    sizes: [0.13, 0.04],
  },
};

export function run(label: string[], { project, exact }, size: number, slice = false) {
  const sized = { ...project, mesh: { size } };
  const { results, seconds, peakBytes, sliceSeconds } = measure({ project: sized, slice });
  const [{ solver, outputs, status }, forecast] = [results, forecastBytes(sized)];
  const elements = solver.volumeElements || solver.boundaryElements;
  printRow(
    ...label,
    ...[elements, solver.unknowns, solver.iterations].map((count) => count.toLocaleString('en')),
    inSeconds(seconds),
    ...[peakBytes, forecast].map(inMegabytes),
    relativeError(Object.values(outputs)[0].value, exact).toExponential(0),
    ...sliceSeconds.map(inSeconds),
  );
  want(status === 'solved', `${label} with ${elements} elements solved`);
  want(Math.abs(forecast / peakBytes - 1) <= 0.3, `the memory of ${label} forecast to 30%`);
  return { seconds, peakBytes, iterations: solver.iterations };
}

export function benchSurfaces(): void {
  printHeader('Capacitance', 'surface', 'triangles', ...COLUMNS, 'first slice', 'next slice');
  for (const [name, model] of Object.entries(SURFACES)) {
    const [small, large] = model.sizes.map((size) => run([name], model, size, true));
    want(large.peakBytes < 6e9, `the ${name} in 6 GB`);
    for (const [figure, most] of Object.entries({ seconds: 15, peakBytes: 14, iterations: 1.3 }))
      want(large[figure] <= most * small[figure], `${figure} of the ${name} growing at most ${most}-fold`);
  }
}

export function benchLargest(): void {
  printHeader('The largest models', 'surface', 'triangles', ...COLUMNS);
  for (const size of [0.0036, 0.00285]) run(['cube'], SURFACES.cube, size);
}

/** A dielectric ellipsoid in a uniform field, with linear finite elements inside. */
export function benchInterior(): void {
  printHeader('Finite elements in unbounded space', 'permittivity', 'tetrahedra', ...COLUMNS);
  const [radii, field] = [
    [1, 0.7, 0.8],
    [1, 2, 3],
  ];
  for (const permittivity of [4, 1e5, 1e-5]) {
    const bodies = [dielectric('a', { type: 'ellipsoid', center: [0, 0, 0], radii }, permittivity)];
    const project = spatial(bodies, [], [fieldAt([[0.2, 0.1, 0.3]])], {
      physics: { background: { field } },
      method: { interior: 'fem', order: 1 },
    });
    const exact = field.map(
      (applied, axis) => applied / (1 + (permittivity - 1) * depolarisation(radii, axis)),
    );
    const [small, large] = [0.06, 0.033].map((size) =>
      run([permittivity.toExponential(0)], { project, exact }, size),
    );
    want(large.peakBytes < 8e9, 'a million tetrahedra in 8 GB');
    want(large.iterations <= 1.3 * small.iterations, 'iterations that are nearly flat');
  }
}
