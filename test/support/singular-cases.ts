/** Re-entrant corners, and the accuracy loop's passes on them with their true errors. */
import { AccuracyLoop } from '../../src-core/study/accuracy-loop';
import { prepare } from '../../src-core/study/run-study';
import { gaussRule } from '../../src-core/spaces/quadrature';
import { sum } from '../../src-core/algebra/collections';
import { box, given, relativeError, substance, transport, uAt } from './projects';

const integral = { name: 'I', type: 'integral' };
const BOUNDED = { physics: { exterior: false } };

/** r^⅔ sin ⅔t, which vanishes on the sides of the missing quadrant. */
const CORNER = 'r^(2/3) * cos(2/3 * atan2(-x - y, y - x))';
const cornerAt = ([x, y]) => Math.hypot(x, y) ** (2 / 3) * Math.cos((2 / 3) * Math.atan2(-x - y, y - x));
const PROBES = [
  [-0.3, 0.2],
  [0.1, 0.05],
  [-0.6, -0.7],
  [0.55, 0.6],
];
const OUTLINE = [
  [1, 0],
  [1, 1],
  [-1, 1],
  [-1, -1],
  [0, -1],
];

/** u is homogeneous of degree ⅔, so its integral is ⅜ of that of u x·n round the outer sides, where x·n = 1. */
const overSides = OUTLINE.slice(1).flatMap((to, k) => {
  const from = OUTLINE[k];
  return gaussRule(20).map(
    ({ at: [s, t], weight }) =>
      weight *
      Math.hypot(to[0] - from[0], to[1] - from[1]) *
      cornerAt([s * from[0] + t * to[0], s * from[1] + t * to[1]]),
  );
});

export const L_SHAPE = {
  project: transport(
    [substance('a', { type: 'polygon', points: [[0, 0], ...OUTLINE] })],
    [given('a', CORNER)],
    [integral, uAt(PROBES), { name: 'H1', type: 'error', exact: CORNER, norm: 'H1' }],
    BOUNDED,
  ),
  exact: { I: (3 / 8) * sum(overSides), u: PROBES.map(cornerAt) },
};

/** −Δu = 1 in a cube without an octant, with u = 0 around it. The integral is from boundary elements of orders 3
 * and 4 with layers, which agree to 1e-5. */
export const FICHERA = {
  project: transport(
    [
      substance(
        'a',
        { type: 'difference', of: [box([-1, -1, -1], [1, 1, 1]), box([0, 0, 0], [2, 2, 2])] },
        { source: 1 },
      ),
    ],
    [given('a', 0)],
    [integral],
    { ...BOUNDED, space: '3d' },
  ),
  exact: { I: 0.39812 },
};

/** Each pass's unknowns and values, and by output its estimate and its true error. The loop starts ungraded in the plane. */
export function passesOf({ project, exact }, method, accuracy, mostUnknowns = Infinity) {
  const { physics, outputs, tolerance, memory, mesh } = prepare({ ...project, accuracy, method }, {});
  const { mesh: plain } = prepare({ ...project, accuracy, method: { ...method, refinement: 'uniform' } }, {});
  const solves = new Map();
  const recording = {
    ...physics,
    solve(own, options) {
      const solved = physics.solve(own, options);
      if (!options.withoutOutputs)
        solves.set(physics.forecast(own, { tolerance, memoryLimit: Infinity }).unknowns, solved.outputs);
      return solved;
    },
    // A pass that is too large ends the loop as one that does not fit in memory would.
    forecast(own, budget) {
      const size = physics.forecast(own, budget);
      return size.unknowns > mostUnknowns ? { ...size, memoryBytes: Infinity } : size;
    },
  };
  const loop = new AccuracyLoop(recording, { outputs, accuracy, tolerance, memory, onProgress() {} });
  const { history } = loop.run(mesh.dimension === 2 ? plain : mesh);
  return history.map(({ unknowns, errorEstimates }, pass) => {
    const entries = outputs.map(({ name }, k) => {
      const values = solves.get(unknowns)[k].values;
      return [
        name,
        {
          values,
          estimate: errorEstimates[k],
          error: name in exact ? relativeError(values, exact[name]) : values[0],
        },
      ];
    });
    return { unknowns, marked: loop.marked[pass], ...Object.fromEntries(entries) };
  });
}
