// From geometry to an answer within 1e-4, beside NGSolve.
import { largest } from '../../src-core/algebra/collections';
import { CUBE, slope, SPHERE, twoSpheres } from '../support/formulas';
import {
  body,
  box,
  capacitance,
  dielectric,
  fieldAt,
  forceOn,
  held,
  loneConductor,
  spatial,
  sphere,
} from '../support/projects';
import { inMegabytes, inSeconds, peer, printHeader, printRow, THREADS, want } from './programs';
import { measure } from './study';

const [ACCURACY, WANTED_RATIO] = [1e-4, 3];
/** These solves are short, and both programs take several to warm up. */
const REPEATS = { tuned: 20, automatic: 2 };
const DENSE = { use_fmm: false };

function pairEnergy(distance: number): number {
  const [[a, mutual], [, b]] = twoSpheres(0.01, 0.02, distance);
  return (a * 1000 ** 2 - 2 * mutual * 1000 * 500 + b * 500 ** 2) / 2;
}

/** `tuned` and `ngsolve` are the quickest settings that a search found to reach the accuracy, knowing the answer. */
const MODELS = {
  cube: {
    project: loneConductor(box([0, 0, 0], [1, 1, 1])),
    exact: { C: CUBE * SPHERE },
    tuned: { accuracy: 3e-3, method: { order: 4 } },
    ngsolve: { size: 2, layers: 1, ratio: 0.1, order: 4, bonus: 0, fmm: DENSE },
  },
  'two-spheres': {
    project: spatial(
      [body('a', sphere(0.01)), body('b', sphere(0.02, [0.05, 0, 0]))],
      [held('a', 1000), held('b', -500)],
      [capacitance, forceOn('b')],
    ),
    exact: { C: twoSpheres(0.01, 0.02, 0.05), F: [slope(pairEnergy, 0.05), 0, 0] },
    tuned: { mesh: {}, method: { order: 3, tolerance: 3e-4 } },
    ngsolve: { curvature: 1, order: 3, geometry_order: 5, bonus: 0, fmm: DENSE, continuous: true },
  },
  'graded-ball': {
    project: spatial(
      [dielectric('a', sphere(1), '2 + 3*(x^2 + y^2 + z^2)')],
      [],
      [
        fieldAt([
          [0.2, 0.1, 0.3],
          [0, 0, 1.01],
          [0.9, 0, 1.2],
        ]),
      ],
      { physics: { background: { field: [0, 0, 1] } } },
    ),
    // From the radial equation.
    exact: { E: [-0.0182152, -0.0091076, 0.57854974, 0, 0, 1.92805561, 0.20398435, 0, 1.13032333] },
    tuned: { mesh: {}, method: { order: 4, exterior: 'johnson-nedelec', tolerance: 1e-3 } },
    ngsolve: {
      curvature: 1.1,
      size: 0.15,
      order: 5,
      geometry_order: 4,
      boundary_order: 2,
      bonus: 0,
      fmm: DENSE,
    },
  },
};

/** The worst of the outputs, each against its largest entry. An entry that is null is waived. */
function errorOf(values, exact): number {
  const errors = Object.keys(exact).map((name) => {
    const [found, wanted] = [[values[name]].flat(2), [exact[name]].flat(2)];
    return (
      largest(wanted.map((entry, k) => Math.abs((found[k] ?? entry) - entry))) / largest(wanted.map(Math.abs))
    );
  });
  return largest(errors);
}

export function benchAnswers(): void {
  printHeader('Time to 1e-4', 'model', 'program', 'time', 'peak memory', 'error', 'ratio');
  for (const [model, { project, exact, tuned, ngsolve: settings }] of Object.entries(MODELS)) {
    const request = { model, settings, threads: THREADS, repeats: REPEATS.tuned };
    const ngsolve = peer('ngsolve_answers.py', JSON.stringify(request));
    const report = (program, { seconds, peakBytes }, values) => {
      const [error, isPeer] = [errorOf(values, exact), program.startsWith('NGSolve')];
      const ratio = isPeer ? '' : (ngsolve.seconds / seconds).toPrecision(2);
      printRow(
        isPeer ? model : '',
        program,
        inSeconds(seconds),
        inMegabytes(peakBytes),
        error.toExponential(1),
        ratio,
      );
      want(error <= ACCURACY, `${model} to ${ACCURACY} by ${program}`);
    };
    report('NGSolve, tuned', ngsolve, ngsolve.outputs);
    const times = Object.entries({ tuned, automatic: { accuracy: ACCURACY } }).map(([how, own]) => {
      const run = measure({ project: { ...project, ...own }, repeats: REPEATS[how] });
      const values = Object.entries(run.results.outputs).map(([name, { value }]) => [name, value]);
      report(`Outfield, ${how}`, run, Object.fromEntries(values));
      return run.seconds;
    });
    want(
      ngsolve.seconds >= WANTED_RATIO * Math.min(...times),
      `${model} ${WANTED_RATIO} times as fast as NGSolve`,
    );
  }
}
