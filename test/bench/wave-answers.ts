// Waves from geometry to answer: spheres beside NGSolve, and large models.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../src-core/algebra/collections';
import { light, metal } from '../support/light';
import { mie } from '../support/mie';
import { partialWaves } from '../support/partial-waves';
import { INPUTS } from '../support/programs';
import { body, relativeError, sphere } from '../support/projects';
import { farAlong, on, scattering, sound, SPEED, waveAlong } from '../support/sound';
import { inMegabytes, inSeconds, peer, printHeader, printRow, THREADS, want } from './programs';
import { forecastBytes, measure } from './study';

const [ACCURACY, WANTED_RATIO, REPEATS] = [0.01, 2, 5];
const ANGLES = range(13).map((k) => (k * Math.PI) / 12);
const DIRECTIONS = ANGLES.map((angle) => [Math.sin(angle), 0, Math.cos(angle)]);
const COMMON = { geometry_order: 3, bonus: 0, fmm: { use_fmm: false } };

const hardBody = (k, shape, outputs, more = {}) =>
  sound('3d', k, [body('a', shape)], [on('hard', 'a')], waveAlong([0, 0, 1]), outputs, more);
const metalBall = (k, more = {}) =>
  light(k, [body('a', sphere(1))], [metal('a')], [farAlong(DIRECTIONS)], more);
const farOfMetal = (k) =>
  DIRECTIONS.map((direction) => Math.hypot(...mie(k, { core: 1 }).far(direction).flat()));
const sizesIn = ({ outputs }) =>
  outputs.far.value[0].map((entry) => Math.hypot(...[entry].flat().flatMap(({ re, im }) => [re, im])));

/** `tuned` and `ngsolve` are the quickest settings that a search found to reach the accuracy, knowing the answer. */
const MODELS = {
  'hard-sphere': {
    wavenumber: 10,
    project: hardBody(10, sphere(1), [farAlong(DIRECTIONS)]),
    exact: () => ANGLES.map((angle) => Math.hypot(...partialWaves(3, 10, 1, { ratio: [0, 0] }).far(angle))),
    tuned: { mesh: { size: 0.3 }, method: { order: 2, tolerance: 1e-3 } },
    ngsolve: {
      'NGSolve, double layer': { size: 0.7, order: 4, combined: false },
      'NGSolve, Burton-Miller': { size: 0.5, order: 3, combined: true },
    },
  },
  'metal-sphere': {
    wavenumber: 5,
    project: metalBall(5),
    exact: () => farOfMetal(5),
    tuned: { mesh: { size: 0.6 }, method: { order: 2, tolerance: 1e-3 } },
    ngsolve: { 'NGSolve, electric field': { size: 0.6, order: 2 } },
  },
};

export function benchWaveAnswers(): void {
  printHeader('Far field to 1%', 'model', 'program', 'time', 'peak memory', 'error', 'ratio');
  for (const [model, { wavenumber, project, exact, tuned, ngsolve }] of Object.entries(MODELS)) {
    const report = (program, { seconds, peakBytes }, far, ratio = '') => {
      const error = relativeError(far, exact());
      printRow(model, program, inSeconds(seconds), inMegabytes(peakBytes), error.toExponential(1), ratio);
      want(error <= ACCURACY, `${model} to ${ACCURACY} by ${program}`);
      return seconds;
    };
    const theirs = Object.entries(ngsolve).map(([program, settings]) => {
      const request = {
        model,
        wavenumber,
        angles: ANGLES,
        settings: { ...COMMON, ...settings },
        threads: THREADS,
        repeats: REPEATS,
      };
      const run = peer('ngsolve_waves.py', JSON.stringify(request));
      return report(program, run, run.far);
    });
    const ours = Object.entries({ tuned, automatic: { accuracy: ACCURACY } }).map(([how, own]) => {
      const run = measure({ project: { ...project, ...own }, repeats: REPEATS });
      const ratios = theirs.map((seconds) => (seconds / run.seconds).toPrecision(2));
      return report(`Outfield, ${how}`, run, sizesIn(run.results), ratios.join('; '));
    });
    want(
      Math.min(...theirs) >= WANTED_RATIO * Math.min(...ours),
      `${model} ${WANTED_RATIO} times as fast as NGSolve`,
    );
  }
}

export function benchLargeWaves(): void {
  printHeader(
    'Large models of waves',
    'model',
    'unknowns',
    'iterations',
    'time',
    'peak memory',
    'forecast',
    'error',
  );
  const run = (label, project, most, errorOf) => {
    const { results, seconds, peakBytes } = measure({ project });
    const { unknowns, iterations } = results.solver;
    printRow(
      label,
      unknowns.toLocaleString('en'),
      iterations,
      inSeconds(seconds),
      ...[peakBytes, forecastBytes(project)].map(inMegabytes),
      errorOf(results),
    );
    want(
      results.status === 'solved' && seconds < most.seconds && peakBytes < most.bytes,
      `${label} within its time and memory`,
    );
  };
  const file = join(INPUTS, 'example_head_max_f_16_kHz.ply');
  if (!existsSync(file)) console.error(`Skipping the head, since ${file} is not there.`);
  for (const [label, more] of existsSync(file)
    ? Object.entries({ 'as it is': { mesh: {} }, 'to 1%': {} })
    : []) {
    const head = hardBody(
      (2 * Math.PI * 8000) / SPEED,
      { type: 'import', file, unit: 'mm' },
      [scattering],
      more,
    );
    run(
      `head at 8 kHz, ${label}`,
      head,
      { seconds: 180, bytes: 4e9 },
      ({ outputs: { scattering: own } }) =>
        `${own.value[0].toPrecision(5)} m², estimate ${own.errorEstimate?.toExponential(0) ?? 'none'}`,
    );
  }
  const ball = metalBall(20, { mesh: { size: 0.037 }, method: { order: 2, tolerance: 1e-4 } });
  run('metal sphere, ka = 20', ball, { seconds: Infinity, bytes: 16e9 }, (results) =>
    relativeError(sizesIn(results), farOfMetal(20)).toExponential(0),
  );
}
