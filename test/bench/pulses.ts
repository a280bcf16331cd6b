// Pulses on a sphere of given numbers of edges and steps.
import { fieldsAt, light, LIGHT_SPEED, VACUUM_IMPEDANCE } from '../support/light';
import { body, sphere } from '../support/projects';
import { inMegabytes, inSeconds, printHeader, printRow, want } from './programs';
import { forecastBytes, measure } from './study';

const [MOST_SECONDS, MOST_BYTES, MOST_RATIO] = [1800, 12e9, 2.6];
const END = 8 / LIGHT_SPEED;

const SURFACES = {
  impedance: { size: 0.095, least: 5000, condition: { type: 'impedance', value: VACUUM_IMPEDANCE / 2 } },
  'power law': { size: 0.14, least: 2000, condition: { type: 'powerLaw', exponent: 0.5, referenceField: 1 } },
};

function pulsedBall({ size, condition }, steps) {
  const amplitude = `3 * exp(-4 * (${LIGHT_SPEED} * t - 3)^2)`;
  const project = light(1, [body('ball', sphere(1))], [{ ...condition, on: 'ball' }], fieldsAt([[0, 0, -3]]), {
    background: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0], amplitude } },
    mesh: { size },
    method: { order: 1, timeScheme: 'radau-2', tolerance: 1e-4 },
  });
  return { ...project, study: { type: 'transient', end: END, count: 64, step: END / steps } };
}

export function benchPulses(): void {
  printHeader('Pulses on a sphere', 'surface', 'edges', 'steps', 'time', 'peak memory', 'forecast', 'ratio');
  for (const [label, surface] of Object.entries(SURFACES)) {
    let before;
    for (const steps of [128, 256]) {
      const project = pulsedBall(surface, steps);
      const { results, seconds, peakBytes } = measure({ project });
      const [edges, ratio] = [1.5 * results.solver.boundaryElements, before && seconds / before];
      printRow(label, edges, steps, inSeconds(seconds), ...[peakBytes, forecastBytes(project)].map(inMegabytes), ratio?.toFixed(2) ?? '');
      want(
        results.status === 'solved' && edges >= surface.least && seconds < MOST_SECONDS && peakBytes < MOST_BYTES,
        `${label} over ${steps} steps within its time and memory`,
      );
      want(!(ratio > MOST_RATIO), `${label} at most ${MOST_RATIO} times as long for twice the steps`);
      before = seconds;
    }
  }
}
