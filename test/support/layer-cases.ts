/** Steady flows at 1 m/s over 1 m, with thin layers and exact answers. The diffusion is one over the Péclet number. */
import { range, sum } from '../../src-core/algebra/collections';
import { layerCase } from './adaptive-volumes';
import { box, given, rectangle, substance, transport, uAt } from './projects';

const { PI, exp, sin, cos, sqrt, tanh, hypot, log } = Math;
const total = { name: 'total', type: 'integral' };
const leaving = { name: 'out', type: 'flux', on: 'a.xmax' };

function channel(peclet, width, dimension, material, conditions, outputs) {
  const shape = dimension === 3 ? box([0, 0, 0], [1, width, width]) : rectangle([0, 0], [1, width]);
  const velocity = [1, 0, 0].slice(0, dimension);
  return transport(
    [substance('a', shape, { diffusion: 1 / peclet, velocity, ...material })],
    conditions,
    outputs,
    {
      space: dimension === 3 ? '3d' : 'planar',
      physics: { exterior: false },
    },
  );
}

/** A uniform source between two ends at 0. The layer at the outlet is 1/Pe thick, and one probe is in it. */
export function outletLayer(peclet, dimension = 2) {
  const [places, width] = [[0.5, 1 - 1.5 / peclet], dimension === 3 ? 0.1 : 0.2];
  const points = places.map((x) => [x, 0.037, 0.061].slice(0, dimension));
  const [ends, section] = [given(['a.xmin', 'a.xmax'], 0), width ** (dimension - 1)];
  return {
    project: channel(peclet, width, dimension, { source: 1 }, [ends], [uAt(points), total]),
    exact: { u: places.map((x) => x - exp(peclet * (x - 1))), total: section * (0.5 - 1 / peclet) },
  };
}

/** Along the flow, the mode with this wavenumber across it: 1 at the inlet, with no slope at the outlet. */
function mode(peclet, k, x) {
  const root = hypot(peclet / 2, k);
  const [slow, fast] = [-(k * k) / (peclet / 2 + root), peclet / 2 + root];
  const reflected = (at) => (slow / fast) * exp(slow + fast * (at - 1));
  return (exp(slow * x) - reflected(x)) / (1 - reflected(0));
}

/** Two streams that come in side by side, and mix in a layer 2√(x/Pe) wide. */
export function mixingLayer(peclet) {
  const points = [0.4, -1.3].map((offset) => [0.8, 0.23 + offset / sqrt(peclet)]);
  const waves = range(2000).map((n) => 2 * PI * (n + 1));
  const at = ([x, y]) =>
    0.46 + sum(waves.map((k) => (4 / k) * sin(0.23 * k) * cos(k * y) * mode(peclet, k, x)));
  return {
    project: channel(peclet, 0.5, 2, {}, [given('a.xmin', 'y < 0.23')], [uAt(points)]),
    exact: { u: points.map(at) },
  };
}

/** Graetz's problem in a plug flow: a wall at 1 beside a stream that comes in at 0. */
export function wallLayer(peclet) {
  const [point, waves] = [[0.6, 1 / sqrt(peclet)], range(4000).map((n) => 2 * PI * (n + 0.5))];
  return {
    project: channel(peclet, 0.5, 2, {}, [given('a.xmin', 0), given('a.ymin', 1)], [uAt([point]), leaving]),
    exact: {
      u: 1 - sum(waves.map((k) => (4 / k) * sin(k * point[1]) * mode(peclet, k, point[0]))),
      out: 0.5 - sum(waves.map((k) => (4 / k ** 2) * mode(peclet, k, 1))),
    },
  };
}

/** From a Gaussian source, as the sum of the puffs that it has released, with their images in the walls. */
export function plume(peclet, dimension = 2) {
  const [variance, point] = [0.03 ** 2, [0.8, 0.21, 0.2].slice(0, dimension)];
  const square = `(x - 0.2)^2 + (y - 0.2)^2${dimension === 3 ? ' + (z - 0.2)^2' : ''}`;
  const puff = (t) => {
    const spread = variance + (2 * t) / peclet;
    const bell = (offset) => sqrt(variance / spread) * exp(-(offset ** 2) / (2 * spread));
    const across = point.slice(1).map((y) => sum(range(7).map((k) => bell(y - 0.2 + 0.4 * (k - 3)))));
    return across.reduce((product, factor) => product * factor, bell(point[0] - 0.2 - t));
  };
  const source = `exp(-(${square})/${2 * variance})`;
  return {
    project: channel(peclet, 0.4, dimension, { source }, [], [uAt([point])]),
    exact: { u: sum(range(3000).map((k) => puff((k + 0.5) / 1000))) / 1000 },
  };
}

/** A front 1/√Pe thick, which a flow carries round a quarter of a circle. A source keeps it from spreading. */
export function bentFront(peclet) {
  const [thickness, radius] = [1 / sqrt(peclet), 'hypot(x + 0.1, y)'];
  const front = `tanh((${radius} - 0.7)/${thickness})`;
  const source = `(1 - ${front}^2)*(2*${front} - ${thickness}/${radius})`;
  const points = [0.5, -1].map((offset) =>
    [0.28, 0.96].map((part, k) => part * (0.7 + offset * thickness) - 0.1 * (1 - k)),
  );
  return {
    project: channel(
      peclet,
      1,
      2,
      { velocity: ['-y', 'x + 0.1'], source },
      [given(['a.ymin', 'a.xmax', 'a.ymax', 'a.xmin'], front)],
      [uAt(points)],
    ),
    exact: { u: [0.5, -1].map(tanh) },
  };
}

/** Erath and Schorr's layer, with its exterior. */
export function layerInTheOpen(speed) {
  const { project } = layerCase(speed, {});
  const points = [
    [0.26, 0.1],
    [0.4, 0.3],
    [0.25, 1],
  ];
  return {
    project: { ...project, method: undefined, outputs: [uAt(points), ...project.outputs] },
    exact: { u: [0.5 + tanh(0.5) / 2, 0.5 + tanh(7.5) / 2, log(0.75)], C: 1 },
  };
}

/** No layer at all, in an oblique flow. */
export function smoothWave(peclet) {
  const material = { velocity: [1, 0.5], source: `1.5*cos(x + y) + ${2 / peclet}*sin(x + y)` };
  return {
    project: channel(
      peclet,
      1,
      2,
      material,
      [given(['a.xmin', 'a.ymin'], 'sin(x + y)')],
      [uAt([[0.7, 0.6]])],
    ),
    exact: { u: sin(1.3) },
  };
}
