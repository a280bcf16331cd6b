import { describe, expect, it } from 'vitest';
import { IN_FULL } from '../support/experiments';
import { lacksGmsh } from '../support/programs';
import {
  body,
  circle,
  ellipse,
  rectangle,
  relativeError,
  solve,
  sphere,
  substance,
  within,
} from '../support/projects';
import {
  bulkOf,
  expectExact,
  fixed,
  free,
  peakOf,
  plate,
  probe,
  reaction,
  shearOf,
  solid,
  STEEL,
} from '../support/solids';

const { youngsModulus: E, poissonRatio: ν } = STEEL;

describe('an unbounded plate', () => {
  const remote = (stress, more = {}) => ({ physics: { background: { ...STEEL, stress }, ...more } });

  it.each([
    ['alone', {}],
    ['within an artificial boundary', within(rectangle([495, -205], [505, -195]))],
  ])("has Inglis's peak at a turned and shifted elliptic hole, %s", async (_, more) => {
    const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
    const transform = { rotate: { axis: [0, 0, 1], degrees: 90 / Math.PI }, translate: [500, -200] };
    const results = await solve(
      plate([body('hole', ellipse([3, 1]), { transform })], [free('hole')], [peakOf('vonMises')], {
        ...remote({ xx: 1e6 * sin * sin, yy: 1e6 * cos * cos, xy: -1e6 * sin * cos }),
        lengthUnit: 'um',
        accuracy: 1e-3,
        ...more,
      }),
    );
    expectExact(results, { peak: 7e6 }, 1e-3);
    const [x, y] = results.outputs.peak.location;
    expect(Math.abs((x - 500) * cos + (y + 200) * sin)).toBeCloseTo(3, 2);
  });

  it("has Kirsch's field round a hole, and a displacement that is the remote one at the origin", async () => {
    const points = [
      [7, 3],
      [5, 4.5],
    ];
    const results = await solve(
      plate(
        [body('hole', circle(1, [5, 3]))],
        [free('hole')],
        [
          probe('stressXX', points),
          probe('stressXX', points, { name: 'extra', part: 'scattered' }),
          probe('displacement', [[6, 3]]),
        ],
        { ...remote({ xx: 1e6 }), accuracy: 1e-4 },
      ),
    );
    const extra = [-2.5 / 4 + 1.5 / 16, 0.5 / 1.5 ** 2 + 1.5 / 1.5 ** 4].map((share) => 1e6 * share);
    const displacement = [((5 + 3) * 1e6) / E, (-ν * 3 * 1e6) / E];
    expectExact(results, { stressXX: extra.map((own) => own + 1e6), extra, displacement }, 1e-4);
  });

  it.each([
    ['bem', 1e-3],
    ['bem', 1e6],
    ['fem', 5],
  ])(
    "has Eshelby's uniform stress in a round inclusion of %s, %d times as stiff",
    async (interior, ratio) => {
      const inner = { youngsModulus: ratio * E, poissonRatio: 0.1 };
      const [g, κ, κi] = [shearOf(inner) / shearOf(STEEL), 3 - 4 * ν, 3 - 4 * 0.1];
      const [mean, deviator] = [(g * (κ + 1)) / (2 * g + κi - 1), (g * (κ + 1)) / (g * κ + 1)];
      const results = await solve(
        plate(
          [substance('fibre', circle(2, [1, 1]), inner)],
          [],
          [
            probe(
              'stressXX',
              [
                [1.5, 0.2],
                [3, 1],
              ],
              { side: 'fibre' },
            ),
            peakOf('stressYY', 'fibre'),
          ],
          { ...remote({ xx: 3e6, yy: 1e6 }, { plane: 'strain' }), accuracy: 1e-3, method: { interior } },
        ),
      );
      const xx = 2e6 * mean + 1e6 * deviator;
      expectExact(results, { stressXX: [xx, xx], peak: 2e6 * mean - 1e6 * deviator }, 1e-3);
    },
  );

  it('gives all of a load to a support, and warns where there is none', async () => {
    const pins = [body('pin', circle(1)), body('post', circle(0.5, [4, 1]))];
    const [pull, outputs] = [
      { type: 'force', on: 'pin', value: [300, -400] },
      [probe('displacement', [[1, 0]])],
    ];
    const held = await solve(plate(pins, [pull, fixed('post')], [...outputs, reaction('post')], remote({})));
    expect(relativeError(held.outputs.R.value, [-300, 400])).toBeLessThan(1e-4);
    expect(held.warnings).toEqual([]);
    const adrift = await solve(plate(pins, [pull, free('post')], outputs, remote({})));
    expect(adrift.warnings.join()).toMatch(/moves without limit/);
  });
});

describe('an unbounded solid', () => {
  const remote = (stress = {}, more = {}) => ({ physics: { background: { ...STEEL, stress, ...more } } });

  it('has the peak of Southwell and Gough at a pore', async () => {
    const results = await solve(
      solid([body('pore', sphere(2, [9, -4, 1]))], [free('pore')], [peakOf('stressYY')], {
        ...remote({ yy: 1e6 }, { poissonRatio: 0.2 }),
        lengthUnit: 'nm',
      }),
    );
    expectExact(results, { peak: 2e6 }, 0.01);
    expect(results.outputs.peak.location[1]).toBeCloseTo(-4, 0);
  });

  it('resists the shift of a rigid ball', async () => {
    const results = await solve(
      solid(
        [body('ball', sphere(5))],
        [fixed('ball', { displacement: [0, '1 um', 0] })],
        [reaction('ball')],
        {
          ...remote(),
          lengthUnit: 'mm',
          accuracy: 1e-3,
        },
      ),
    );
    expectExact(
      results,
      { R: [0, (24 * Math.PI * shearOf(STEEL) * 5e-3 * 1e-6 * (1 - ν)) / (5 - 6 * ν), 0] },
      1e-3,
    );
  });

  it.runIf(IN_FULL && !lacksGmsh()).each(['bem', 'fem'])('presses on a soft ball of %s', async (interior) => {
    const soft = { youngsModulus: 20e9, poissonRatio: 0.4 };
    const [k, ki, μ] = [bulkOf(STEEL), bulkOf(soft), shearOf(STEEL)];
    const inside = (-1e6 * ki * (3 * k + 4 * μ)) / (k * (3 * ki + 4 * μ));
    const results = await solve(
      solid(
        [substance('ball', sphere(1), soft)],
        [],
        [
          probe('stressZZ', [
            [0.2, 0.1, 0.3],
            [0, 0, 2],
          ]),
        ],
        {
          ...remote({ xx: -1e6, yy: -1e6, zz: -1e6 }),
          method: { interior },
        },
      ),
    );
    expectExact(results, { stressZZ: [inside, -1e6 + (inside + 1e6) / 8] }, 0.01);
  });
});
