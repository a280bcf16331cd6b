/** Flows, steps in time and reactions with exact answers. */
import { range, sum } from '../../src-core/algebra/collections';
import { output, temperatureAt, thermal } from './magnets';
import {
  box,
  circle,
  given,
  jump,
  rectangle,
  sphere,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from './projects';

const { PI, exp, sin, cos, sqrt, log } = Math;
export const BOUNDED = { exterior: false };
export const during = (end, times = [end / 2, end], more = {}) => ({
  study: { type: 'transient', end, times, ...more },
});
export const balance = { name: 'balance', type: 'balance' };
export const fluxThrough = (on, more = {}) => output(on, 'flux', { on, ...more });
export const STEEL = { thermalConductivity: 40, density: 8000, specificHeat: 500 };
const DIFFUSIVITY = 1e-5;

/** Between walls that it hardly reaches. Its variance is 2Dt + 16 mm². */
function puff(method) {
  const at = (x, y, t) =>
    (16 / (16 + 8 * t)) * exp(-((x - 120 - 15 * t) ** 2 + (y + 50) ** 2) / (32 + 16 * t));
  const points = [
    [135, -50],
    [150, -47],
  ];
  return {
    project: transport(
      [substance('water', rectangle([90, -80], [190, -20]), { diffusion: 4e-6, velocity: ['15 mm/s', 0] })],
      [],
      [uAt(points)],
      {
        lengthUnit: 'mm',
        physics: { ...BOUNDED, initial: 'exp(-((x - 120)^2 + (y + 50)^2) / 32)' },
        method,
        ...during(2),
      },
    ),
    exact: { u: [1, 2].map((t) => points.map(([x, y]) => at(x, y, t))) },
  };
}

/** 20 mm of steel at 300 K, one face of which is suddenly held at 400 K. */
function quenchedSlab(method) {
  const modes = range(200).map((k) => ((k + 0.5) * PI) / 0.02);
  const flowAt = (t) =>
    ((-40 * 100 * 2) / 0.02) * 0.01 * sum(modes.map((k) => exp(-DIFFUSIVITY * k * k * t)));
  return {
    project: thermal(
      'planar',
      [substance('slab', rectangle([5, 0], [25, 10]), STEEL)],
      [{ type: 'temperature', on: 'slab.xmin', value: 400 }],
      [output('Q', 'heatFlow', { on: 'slab.xmin' })],
      { lengthUnit: 'mm', physics: { initial: 300 }, method, ...during(20, [2, 20]) },
    ),
    exact: { Q: [2, 20].map(flowAt) },
  };
}

/** With a Biot number of 1, the modes are sin(kr)/r with kR = π/2, 3π/2 … */
function coolingBall(space) {
  const modes = range(40).map((k) => (k + 0.5) * PI);
  const decayed = (t, weightOf) =>
    sum(modes.map((k) => weightOf(k) * exp((-DIFFUSIVITY * k * k * t) / 0.05 ** 2)));
  const [shape, centre] = space === '3d' ? [sphere(5, [20, 0, 7]), [20, 0, 7]] : [circle(5, [0, 7]), [0, 7]];
  const capacity = 4e6 * (4 / 3) * PI * 0.05 ** 3;
  const lost = (t) => 500 * capacity * (1 - decayed(t, (k) => 6 / k ** 4));
  return {
    project: thermal(
      space,
      [substance('ball', shape, { ...STEEL, initialTemperature: 800 })],
      [{ type: 'convection', on: 'ball', coefficient: 800, ambient: 300 }],
      [temperatureAt([centre]), balance],
      { lengthUnit: 'cm', ...during(200) },
    ),
    exact: {
      T: [100, 200].map((t) => [300 + 500 * decayed(t, (k) => (2 * sin(k)) / k)]),
      balance: [100, 200].map((t) => [-lost(t), 0, lost(t), 0]),
    },
  };
}

/** u = exp(−π²t/4) sin(πr/2)/r inside, and that of the surface over r outside. */
function fadingBall(more) {
  const at = (r, t) => (exp((-PI * PI * t) / 4) * (r < 1 ? sin((PI * r) / 2) : 1)) / r;
  const points = [0.5, 1.2, 3].map((r) => [r, 0]);
  return {
    project: transport(
      [substance('ball', circle(1), { initial: 'sin(pi*hypot(r, z)/2)/hypot(r, z)' })],
      [],
      [uAt(points), fluxThrough('ball')],
      {
        space: 'axisymmetric',
        ...during(0.5),
        ...more,
      },
    ),
    exact: {
      u: [0.25, 0.5].map((t) => points.map(([r]) => at(r, t))),
      ball: [0.25, 0.5].map((t) => 4 * PI * at(1, t)),
    },
  };
}

/** A → B in a plug flow, with u″ − 5u′ = 6u for A, and A + B = 1. */
function decayChain(method, space = 'planar') {
  const isSolid = space === '3d';
  const shape = isSolid ? box([1, 0, 0], [3, 0.6, 0.5]) : rectangle([1, 0], [3, 0.3]);
  const first = (x) => (6 * exp(1 - x) + exp(6 * (x - 3) - 2)) / (6 + exp(-14));
  return {
    project: transport(
      [substance('pipe', shape, { velocity: isSolid ? [5, 0, 0] : [5, 0] })],
      [
        { ...given('pipe.xmin', 1), species: 'A' },
        { ...given('pipe.xmin', 0), species: 'B' },
      ],
      [uAt([isSolid ? [2, 0.1, 0.2] : [2, 0.1]]), fluxThrough('pipe.xmax', { species: 'B' })],
      {
        space,
        method,
        physics: {
          ...BOUNDED,
          species: [
            { name: 'A', rate: '-6*A' },
            { name: 'B', rate: '6*A' },
          ],
        },
      },
    ),
    exact: { u: [[first(2)], [1 - first(2)]], 'pipe.xmax': 1.5 * (1 - first(3)) },
  };
}

/** Fisher's front, by Ablowitz and Zeppetella (1979), here carried along at 1 m/s. */
function front(method) {
  const formula = '(1 + exp((x - t - 5*t/sqrt(6))/sqrt(6)))^-2';
  const at = (x, t) => (1 + exp((x - t - (5 * t) / sqrt(6)) / sqrt(6))) ** -2;
  return {
    project: transport(
      [substance('strip', rectangle([-10, 0], [15, 4]), { velocity: [1, 0] })],
      [given(['strip.xmin', 'strip.xmax'], formula)],
      [uAt([[3, 1]], { species: 'n' })],
      {
        method,
        physics: { ...BOUNDED, species: [{ name: 'n', rate: 'n*(1 - n)', initial: formula }] },
        ...during(2),
      },
    ),
    exact: { u: [1, 2].map((t) => [at(3, t)]) },
  };
}

const STIRRED = (material, physics, outputs, study) =>
  transport([substance('tank', circle(1, [3, 1]), material)], [], outputs, {
    physics: { ...BOUNDED, ...physics },
    ...study,
  });

export const TRANSPORT_CASES = {
  'a puff in a stream, in millimetres': puff(undefined),
  'a slab that is suddenly heated': quenchedSlab(undefined),
  'that slab, by volumes and backward Euler': quenchedSlab({ interior: 'fvm', timeScheme: 'backward-euler' }),
  'just under a face that is suddenly heated': {
    // At twice √(αt), the rise is erfc 1 of the face's.
    project: thermal(
      'planar',
      [substance('slab', rectangle([0, 0], [0.1, 0.05]), STEEL)],
      [{ type: 'temperature', on: 'slab.xmin', value: 800 }],
      [temperatureAt([[2 * sqrt(DIFFUSIVITY * 0.003), 0.021]])],
      { physics: { initial: 300 }, ...during(0.003, [0.003]) },
    ),
    exact: { T: [300 + 500 * 0.15729920705] },
  },
  'a ball that cools, round an axis': coolingBall('axisymmetric'),
  'a ball that cools, in space': { ...coolingBall('3d'), isSlow: true },
  'a ball that fades into the exterior': fadingBall({}),
  'that ball within an artificial boundary': fadingBall(within(circle(1.6))),
  'a decay chain in a pipe': decayChain({ interior: 'fem' }),
  'that chain, by volumes': decayChain({ interior: 'fvm' }),
  'that chain, in space': decayChain({ interior: 'fem' }, '3d'),
  'a front that grows and drifts': front({ interior: 'fem' }),
  'that front, by volumes': front({ interior: 'fvm' }),
  'A + B → C in a stirred tank': {
    project: STIRRED(
      { velocity: ['1 - y', 'x - 3'] },
      {
        species: [
          { name: 'A', rate: '-4*A*B', initial: 1 },
          { name: 'B', rate: '-4*A*B', initial: 1, diffusion: 3 },
          { name: 'C', rate: '4*A*B' },
        ],
      },
      [{ name: 'total', type: 'integral' }],
      during(2),
    ),
    exact: { total: [1, 2].map((t) => [1, 1, 4 * t].map((share) => (PI * share) / (1 + 4 * t))) },
  },
  'a pulse far shorter than the study': {
    project: STIRRED(
      { source: '(t > 61.3 and t < 61.4) * 10', reaction: 0.01 },
      {},
      [uAt([[3, 1]])],
      during(100),
    ),
    exact: { u: [[0], [1000 * (exp(-0.386) - exp(-0.387))]] },
  },
  'a source that sweeps through in a moment': {
    project: STIRRED(
      { source: 'exp(-(x - 20*(t - 61.3))^2)', diffusion: 5 },
      {},
      [uAt([[3, 1]])],
      during(100),
    ),
    exact: { u: [[0], [sqrt(PI) / 20]] },
  },
  'a flow that turns, and a diffusion that follows u': {
    // u = 2 + x + sin t, so div(−(1 + u)∇u) = −1.
    project: transport(
      [
        substance('a', rectangle([0, 0], [1, 0.5]), {
          diffusion: '1 + u',
          velocity: ['cos(3*t)', 'sin(3*t)'],
          source: 'cos(t) - 1 + cos(3*t)',
          initial: '2 + x',
        }),
      ],
      [given('a', '2 + x + sin(t)')],
      [uAt([[0.3, 0.2]]), fluxThrough('a.xmax')],
      { physics: BOUNDED, ...during(1) },
    ),
    exact: {
      u: [0.5, 1].map((t) => [2.3 + sin(t)]),
      'a.xmax': [0.5, 1].map((t) => 0.5 * (cos(3 * t) * (3 + sin(t)) - 4 - sin(t))),
    },
  },
  'a jump that grows between two bodies': {
    // u = t + x²/2 on the left, and 3t + x² on the right.
    project: transport(
      [
        substance('a', rectangle([0, 0], [1, 1]), { initial: 'x^2/2' }),
        substance('b', rectangle([1, 0], [2, 1]), { diffusion: 1.5, initial: 'x^2' }),
      ],
      [jump('b.xmin', '2*t + 0.5', -2), supplied('b.xmax', 6)],
      [
        uAt([
          [0.5, 0.5],
          [1.5, 0.2],
        ]),
        fluxThrough('a.xmax'),
      ],
      { physics: BOUNDED, method: { interior: 'fvm' }, ...during(1) },
    ),
    exact: { u: [0.5, 1].map((t) => [t + 0.125, 3 * t + 2.25]), 'a.xmax': [-1, -1] },
  },
  'a logarithmic far field, in centimetres': {
    project: transport(
      [substance('a', circle(300, [100, 0]), { source: 2 })],
      [],
      [uAt([[700, 0]]), { name: 'C', type: 'logCoefficient' }],
      { lengthUnit: 'cm', physics: { farField: 'logarithmic' } },
    ),
    exact: { u: [-9 * log(6)], C: -9 },
  },
  'two species that leave a ball at their own rates': {
    project: transport(
      [substance('ball', circle(1))],
      [{ type: 'source', on: 'ball', value: 3, species: 'B' }],
      [uAt([[2, 0]])],
      { space: 'axisymmetric', physics: { species: [{ name: 'A', diffusion: 4, rate: 6 }, { name: 'B' }] } },
    ),
    exact: { u: [[0.25], [0.5]] },
  },
  'water that is heated in a pipe': {
    // ρcv ∂T/∂z = q far from the outlet, and all but k/ρcv of the pipe's heat leaves with the flow.
    project: thermal(
      'axisymmetric',
      [
        substance('water', rectangle([0, 0], [10, 50]), {
          thermalConductivity: 0.6,
          density: 1000,
          specificHeat: 4000,
          velocity: [0, '1 mm/s'],
          heatSource: 4e6,
        }),
      ],
      [{ type: 'temperature', on: 'water.ymin', value: 290 }],
      [temperatureAt([[5, 30]]), output('Q', 'heatFlow', { on: ['water.ymin', 'water.ymax'] })],
      { lengthUnit: 'mm' },
    ),
    exact: { T: [320], Q: 4e6 * PI * 1e-4 * 0.05 },
  },
};
