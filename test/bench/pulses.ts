// Pulses on a sphere of given numbers of edges and steps.
import { fieldsAt, light, LIGHT_SPEED, VACUUM_IMPEDANCE } from '../support/light';
import { body, sphere } from '../support/projects';
import { inMegabytes, inSeconds, printHeader, printRow, want } from './programs';
import { forecastBytes, measure } from './study';

const [MOST_SECONDS, MOST_BYTES, MOST_RATIO] = [1800, 12e9, 2.6];

const SURFACES = {
  impedance: { size: 0.095, least: 5000, condition: { type: 'impedance', value: VACUUM_IMPEDANCE / 2 } },
  'power law': { size: 0.14, least: 2000, condition: { type: 'powerLaw', exponent: 0.5, referenceField: 1 } },
};

function pulsedBall({ size, condition }, steps, end) {
  const amplitude = `3 * exp(-4 * (${LIGHT_SPEED} * t - 3)^2)`;
  const project = light(
    1,
    [body('ball', sphere(1))],
    [{ ...condition, on: 'ball' }],
    fieldsAt([[0, 0, -3]]),
    {
      background: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0], amplitude } },
      mesh: { size },
      method: { order: 1, timeScheme: 'radau-2', tolerance: 1e-4 },
    },
  );
  return { ...project, study: { type: 'transient', end, count: 64, step: end / steps } };
}

export function benchPulses(): void {
  printHeader(
    'Pulses on a sphere',
    'surface',
    'edges',
    'steps',
    'ct at the end',
    'time',
    'peak memory',
    'forecast',
    'the first over this',
  );
  for (const [label, surface] of Object.entries(SURFACES)) {
    let longest;
    for (const [steps, end] of [
      [256, 8],
      [128, 4],
      [128, 8],
    ]) {
      const project = pulsedBall(surface, steps, end / LIGHT_SPEED);
      const { results, seconds, peakBytes } = measure({ project });
      longest ??= seconds;
      const [edges, ratio] = [1.5 * results.solver.boundaryElements, longest / seconds];
      printRow(
        label,
        edges,
        steps,
        end,
        inSeconds(seconds),
        ...[peakBytes, forecastBytes(project)].map(inMegabytes),
        ratio.toFixed(1),
      );
      want(
        results.status === 'solved' &&
          edges >= surface.least &&
          seconds < MOST_SECONDS &&
          peakBytes < MOST_BYTES,
        `${label} over ${steps} steps within its time and memory`,
      );
      want(ratio <= MOST_RATIO, `${label} at most ${MOST_RATIO} times as long for twice the steps`);
    }
  }
}
