import { describe, expect, it } from 'vitest';
import { lacksGmsh } from '../support/programs';
import { body, box, circle, rectangle, relativeError, solve, sphere, substance } from '../support/projects';
import {
  expectExact,
  fixed,
  peakOf,
  plate,
  pressure,
  probe,
  reaction,
  roller,
  shearOf,
  solid,
  STEEL,
  traction,
} from '../support/solids';

const { youngsModulus: E, poissonRatio: ν } = STEEL;

describe('a uniform stress', () => {
  const pulled = (more) =>
    plate(
      [substance('bar', rectangle([100, 50], [130, 60]), STEEL)],
      [
        roller('bar.xmin', 'x'),
        roller('bar.ymin', 'y'),
        { type: 'force', on: 'bar.xmax', value: ['10 kN/m', 0] },
      ],
      [
        probe('displacement', [
          [130, 60],
          [115, 55],
        ]),
        probe('stressXX', [
          [100, 53],
          [117, 54],
          [130, 60],
        ]),
        probe('stressZZ', [[117, 54]]),
        peakOf('vonMises'),
        reaction('bar.xmin'),
      ],
      { lengthUnit: 'mm', mesh: { size: 5 }, ...more },
    );

  it.each([
    ['fem', 1, 'stress'],
    ['fem', 2, 'strain'],
    ['fem', 4, 'stress'],
    ['bem', 1, 'strain'],
    ['bem', 2, 'stress'],
  ])('is exact by %s of order %i in plane %s', async (interior, order, plane) => {
    const { outputs } = await solve(
      pulled({ physics: { plane }, method: { interior, order, tolerance: 1e-10 } }),
    );
    const [along, across] = plane === 'stress' ? [1, -ν] : [1 - ν * ν, -ν * (1 + ν)];
    const moved = (x, y) => [(1e6 / E) * along * x, (1e6 / E) * across * y];
    expect(relativeError(outputs.displacement.value, [moved(0.03, 0.01), moved(0.015, 0.005)])).toBeLessThan(
      1e-7,
    );
    expect(relativeError(outputs.stressXX.value, [1e6, 1e6, 1e6])).toBeLessThan(1e-6);
    expect(outputs.stressZZ.value[0] / 1e6).toBeCloseTo(plane === 'stress' ? 0 : ν, 6);
    expect(outputs.peak.value / 1e6).toBeCloseTo(plane === 'stress' ? 1 : Math.sqrt(1 - ν + ν * ν), 5);
    expect(relativeError(outputs.R.value, [-1e4, 0])).toBeLessThan(1e-8);
    expect(outputs.R.unit).toBe('N/m');
  });

  it.runIf(!lacksGmsh()).each(['fem', 'bem'])(
    'is exact in a box under a given stretch, by %s',
    async (interior) => {
      const { outputs } = await solve(
        solid(
          [substance('bar', box([1, 2, 3], [2, 4, 6]), STEEL)],
          [
            ...['x', 'y', 'z'].map((axis) => roller(`bar.${axis}min`, axis)),
            fixed('bar.zmax', { only: 'z', displacement: [0, 0, '3 um'] }),
          ],
          [
            probe('displacement', [
              [2, 4, 6],
              [1.5, 3, 4.5],
            ]),
            peakOf('principalStress'),
            reaction('bar.zmax'),
          ],
          { lengthUnit: 'cm', mesh: {}, method: { interior, tolerance: 1e-7 } },
        ),
      );
      const corner = [-ν * 1e-6, -ν * 2e-6, 3e-6];
      expect(relativeError(outputs.displacement.value, [corner, corner.map((own) => own / 2)])).toBeLessThan(
        1e-5,
      );
      expect(outputs.peak.value / (1e-4 * E)).toBeCloseTo(1, 4);
      expect(relativeError(outputs.R.value, [0, 0, 1e-4 * E * 2e-4])).toBeLessThan(1e-5);
    },
  );
});

describe("Lamé's thick tube", () => {
  const [a, b, p] = [1, 2, 1e7];
  const hoop = (r) => ((p * a * a) / (b * b - a * a)) * (1 + (b * b) / (r * r));
  const radial = (r) => (((1 + ν) * p * a * a) / (E * (b * b - a * a))) * ((1 - 2 * ν) * r + (b * b) / r);
  const quarter = (more) =>
    plate(
      [
        substance('tube', { type: 'intersection', of: [circle(b), rectangle([0, 0], [3, 3])] }, STEEL),
        body('bore', circle(a)),
      ],
      [roller('tube.xmin', 'x'), roller('tube.ymin', 'y'), pressure('bore', p)],
      [
        probe('stressYY', [
          [a, 0],
          [1.5, 0],
        ]),
        probe('displacement', [[0.9, 1.2]]),
        peakOf('principalStress'),
        reaction('tube.ymin'),
      ],
      { physics: { plane: 'strain' }, ...more },
    );
  const exact = {
    stressYY: [hoop(a), hoop(1.5)],
    displacement: [0.6 * radial(1.5), 0.8 * radial(1.5)],
    peak: hoop(a),
    R: [0, -p * a],
  };

  it.each([
    ['fem', 1e-2],
    ['fem', 1e-5],
    ['bem', 1e-4],
  ])('is found by %s to %d', async (interior, accuracy) => {
    const results = await solve(quarter({ accuracy, method: { interior } }));
    expectExact(results, exact, accuracy);
    expect(Math.hypot(...results.outputs.peak.location)).toBeCloseTo(a, 3);
    expect(results.warnings).toEqual([]);
  });

  it.each([1, 2])('has a stress that converges as h to the order, %i', async (order) => {
    const errors = [];
    for (const size of [0.1, 0.025]) {
      const { outputs } = await solve(quarter({ mesh: { size }, method: { order } }));
      errors.push(relativeError(outputs.stressYY.value, exact.stressYY));
    }
    expect(Math.log(errors[0] / errors[1]) / Math.log(4)).toBeGreaterThan(order - 0.3);
  });

  it('takes a higher order for rubber, and warns of a low one', async () => {
    const rubber = (more) => {
      const project = quarter(more);
      project.bodies[0].material = { ...STEEL, poissonRatio: 0.4999 };
      return solve(project);
    };
    expectExact(await rubber({ accuracy: 0.01 }), { peak: exact.peak, stressYY: exact.stressYY }, 0.01);
    expect((await rubber({ mesh: {}, method: { order: 1 } })).warnings.join()).toMatch(
      /"tube" is nearly incompressible/,
    );
  });
});

it.runIf(!lacksGmsh())("finds the hoop stress in an octant of Lamé's thick sphere", async () => {
  const octant = { type: 'intersection', of: [sphere(2), box([0, 0, 0], [3, 3, 3])] };
  const results = await solve(
    solid(
      [substance('shell', octant, STEEL), body('bore', sphere(1))],
      [...['x', 'y', 'z'].map((axis) => roller(`shell.${axis}min`, axis)), pressure('bore', 7e6)],
      [peakOf('principalStress'), reaction('shell.zmin')],
      { accuracy: 0.05 },
    ),
  );
  expectExact(results, { peak: 5e6, R: [0, 0, (-7e6 * Math.PI) / 4] }, 0.05);
});

describe('bounded parts', () => {
  it.each(['fem', 'bem'])("bend as Timoshenko's cantilever, by %s", async (interior) => {
    const parameters = { P: 1e3, L: 20, I: 1 / 12, E, nu: ν };
    const displacement = ['-P*y*(2+nu)*(y^2-0.25)/(6*E*I)', 'P*nu*y^2*L/(2*E*I)'];
    const results = await solve(
      plate(
        [substance('beam', rectangle([0, -0.5], ['L', 0.5]), STEEL)],
        [fixed('beam.xmin', { displacement }), traction('beam.xmax', [0, 'P*(0.25-y^2)/(2*I)'])],
        [probe('displacement', [[20, 0]]), probe('stressXX', [[10, -0.5]]), reaction('beam.xmin')],
        { parameters, accuracy: 1e-3, method: { interior } },
      ),
    );
    const tip = (1e3 * 12 * ((4 + 5 * ν) * 0.25 * 20 + 2 * 20 ** 3)) / (6 * E);
    expectExact(results, { displacement: [0, tip], stressXX: [6e4], R: [0, -1e3] }, 1e-3);
  });

  it('take a graded material and a force density', async () => {
    // With ν = 0, E = 1e9 (1 + x/10) and x in cm, σ = f (L − x) and u = ∫ σ/E.
    const material = { youngsModulus: '1e9*(1 + x/10)', poissonRatio: 0, forceDensity: [2e4, 0] };
    const results = await solve(
      plate(
        [substance('bar', rectangle([0, 0], [10, 3]), material)],
        [fixed('bar.xmin')],
        [
          probe('displacement', [[10, 1]]),
          probe('stressXX', [
            [4, 1],
            [5, 3],
          ]),
          reaction('bar'),
        ],
        { lengthUnit: 'cm', accuracy: 1e-5 },
      ),
    );
    const tip = ((2e4 * 0.01) / 1e9) * (2 * Math.LN2 - 1);
    expectExact(results, { displacement: [tip, 0], stressXX: [1200, 1000], R: [-60, 0] }, 1e-5);
  });

  it('share a reaction between supports that meet', async () => {
    const shear = { displacement: ['1e-4*y', 0] };
    const results = await solve(
      plate(
        [substance('block', rectangle([0, 0], [2, 1]), STEEL)],
        [fixed('block', shear)],
        [reaction('block.ymax'), reaction('block.xmax', 'side')],
        { mesh: {} },
      ),
    );
    const τ = 1e-4 * shearOf(STEEL);
    expect(relativeError(results.outputs.R.value, [2 * τ, 0])).toBeLessThan(1e-9);
    expect(relativeError(results.outputs.side.value, [0, τ])).toBeLessThan(1e-9);
  });

  it.each(['fem', 'bem'])("have the peak beneath Hertz's pressure, by %s", async (interior) => {
    const ground = {
      type: 'polygon',
      points: [
        [-400, -400],
        [400, -400],
        [400, 0],
        [1, 0],
        [-1, 0],
        [-400, 0],
      ],
    };
    const results = await solve(
      plate(
        [
          substance('ground', ground, STEEL, {
            patches: [
              { name: 'contact', shape: rectangle([-1, -1], [1, 1]) },
              { name: 'foot', shape: rectangle([-500, -500], [500, -399]) },
            ],
          }),
        ],
        [fixed('ground.foot'), pressure('ground.contact', '1e9*sqrt(max(0, 1 - x^2))')],
        [peakOf('vonMises')],
        {
          physics: { plane: 'strain' },
          method: { interior },
          mesh: {},
          meshSizes: [{ at: [0, 0], radius: 2, size: 0.1 }],
        },
      ),
    );
    // Johnson (1985), section 6.1: yield starts at 1.79 Y, 0.70 a deep.
    expect(1e9 / results.outputs.peak.value).toBeCloseTo(1.79, 1.5);
    expect(results.outputs.peak.location[1]).toBeCloseTo(-0.7, 1);
  });
});
