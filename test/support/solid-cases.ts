/** Elastic models of each kind that a preconditioner must cover. Each takes more keys for its project. */
import { range } from '../../src-core/algebra/collections';
import { body, box, circle, ellipse, rectangle, sphere, substance } from './projects';
import { fixed, free, peakOf, plate, probe, reaction, roller, solid, STEEL, traction } from './solids';

const times = (factor, poissonRatio = 0.2) => ({ youngsModulus: factor * STEEL.youngsModulus, poissonRatio });
const remote = (material = STEEL) => ({
  background: { ...material, stress: { xx: 1e6, yy: -3e5, xy: 4e5 } },
});
const readings = (points) => [probe('displacement', points), probe('vonMises', points)];

/** A plate with a hole and an inclusion, clamped on the left. */
const withInclusion = (outer, inner, contrast, load) => (more) =>
  plate(
    [
      substance('plate', rectangle([10, 20], [16, 24]), STEEL, { method: { interior: outer } }),
      substance('grain', ellipse([0.9, 0.5], [12, 22]), times(contrast), { method: { interior: inner } }),
      body('hole', circle(0.6, [14.3, 22.4])),
    ],
    [fixed('plate.xmin'), free('hole'), load ?? traction('plate.xmax', [1e6, 2e5])],
    [
      ...readings([
        [12.2, 22.1],
        [14, 21],
        [15.5, 23],
      ]),
      reaction('plate.xmin'),
    ],
    more,
  );

const fibres = (material, interior, matrix?) => (more) =>
  plate(
    range(6).map((k) => {
      const shape = ellipse([1, 0.6], [3 * (k % 3) + 0.2 * k, k < 3 ? 0 : 2]);
      return material ? substance(`f${k}`, shape, material, { method: { interior } }) : body(`f${k}`, shape);
    }),
    material ? [] : range(6).map((k) => free(`f${k}`)),
    readings([
      [1.6, 0.8],
      [4, 3.5],
    ]),
    { physics: { plane: 'strain', ...remote(matrix) }, ...more },
  );

export const PLATES = {
  'holes in an unbounded plate': fibres(undefined, 'bem'),
  'holes in rubber': fibres(undefined, 'bem', times(1e-5, 0.499)),
  'rigid fibres': fibres(times(1e6), 'bem'),
  'soft fibres': fibres(times(1e-6), 'bem'),
  'rigid fibres of cells': fibres(times(1e6), 'fem'),
  'soft fibres of cells': fibres(times(1e-6), 'fem'),
  'a rigid grain among cells': withInclusion('fem', 'bem', 1e6),
  'a soft grain among cells': withInclusion('fem', 'bem', 1e-4),
  'a rigid grain in a bounded plate': withInclusion('bem', 'bem', 1e6),
  'a plate of cells alone': withInclusion('fem', 'fem', 10),
  'a given stretch': withInclusion(
    'bem',
    'fem',
    2,
    fixed('plate.xmax', { only: 'x', displacement: [1e-4, 0] }),
  ),
  'a slender cantilever': (more) =>
    plate(
      [substance('beam', rectangle([0, 0], [10, 0.5]), STEEL, { method: { interior: 'bem' } })],
      [fixed('beam.xmin'), traction('beam.xmax', [0, 1e4])],
      [
        ...readings([
          [10, 0.25],
          [5, 0.4],
        ]),
        reaction('beam.xmin'),
      ],
      more,
    ),
  'two pins, one pulled': (more) =>
    plate(
      [body('left', circle(1)), body('right', ellipse([1, 0.5], [4, 1]))],
      [fixed('left'), traction('right', [1e6, 0])],
      [
        ...readings([
          [2, 1],
          [-3, 2],
        ]),
        reaction('left'),
      ],
      { physics: { background: STEEL }, ...more },
    ),
};

/** Spheres of radius 1 on a cubic grid, three radii apart. Without a material they are pores. */
export const spheres = (count, material?) => (more) => {
  const side = Math.ceil(Math.cbrt(count) - 1e-9);
  const bodies = range(count).map((k) => {
    const shape = sphere(
      1,
      [k % side, Math.floor(k / side) % side, Math.floor(k / side ** 2)].map((n) => 3 * n),
    );
    return material
      ? substance(`s${k}`, shape, material, { method: { interior: 'bem' } })
      : body(`s${k}`, shape);
  });
  const outputs = [
    ...readings([
      [1.5, 0.2, 0.1],
      [0.3, 1.4, 0],
    ]),
    peakOf('vonMises'),
  ];
  return solid(bodies, material ? [] : bodies.map(({ name }) => free(name)), outputs, {
    physics: remote(),
    ...more,
  });
};

export const block =
  (interior, material = STEEL) =>
  (more) =>
    solid(
      [substance('block', box([1, 2, 3], [5, 4, 4.5]), material, { method: { interior } })],
      [
        roller('block.xmin', 'x'),
        roller('block.zmin', 'z'),
        roller('block.ymax', 'y'),
        traction('block.xmax', [1e6, 0, 3e5]),
      ],
      [
        ...readings([
          [5, 3, 4],
          [3, 2.7, 4],
        ]),
        reaction('block.xmin'),
      ],
      more,
    );

export const SOLIDS = {
  pores: spheres(2),
  'rigid spheres': spheres(2, times(1e5)),
  'a block on rollers': block('bem'),
};
