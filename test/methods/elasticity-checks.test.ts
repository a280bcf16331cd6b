import { describe, expect, it } from 'vitest';
import { compareMethods, decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { principalStress, solidOf } from '../../src-core/physics/elasticity/hooke';
import { leastExponent } from '../../src-core/physics/elasticity/wedge-exponent';
import { tablesOf } from '../../src-core/study/tables';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  circle,
  ELL,
  rectangle,
  relativeError,
  segment,
  solve,
  sphere,
  substance,
} from '../support/projects';
import {
  fixed,
  free,
  peakOf,
  plate,
  pressure,
  probe,
  reaction,
  roller,
  solid,
  STEEL,
  traction,
} from '../support/solids';

const bar = substance('bar', rectangle([0, 0], [4, 1]), STEEL);
const [clamp, pull] = [fixed('bar.xmin'), traction('bar.xmax', [1e6, 0])];
const ofBar = (conditions, outputs = [], more = {}) =>
  plate([bar], conditions, outputs, { mesh: {}, ...more });
const withBodies = (bodies, conditions = [clamp], outputs = []) =>
  plate([bar, ...bodies], conditions, outputs, { mesh: {} });
const inSteel = (background = {}, more = {}) =>
  plate([body('hole', circle(1))], [free('hole')], [], {
    physics: { background: { ...STEEL, ...background } },
    ...more,
  });

describe('a part that is free to move', () => {
  it.each([
    [[pull], /"bar" is free to move along x and y, and to turn about z/],
    [[roller('bar.xmin', 'x')], /"bar" is free to move along y\. Hold/],
    [[roller('bar.xmin', 'y'), roller('bar.ymin', 'x')], /"bar" is free to turn about z\./],
  ])('is refused, with the motion named', (conditions, message) =>
    expect(solve(ofBar(conditions))).rejects.toThrow(message),
  );

  it('is named among others, also where it is a piece of one body or lies in a cavity', async () => {
    const cut = body('cut', rectangle([2, -1], [3, 2]));
    await expect(solve(withBodies([cut], [clamp, free('cut')]))).rejects.toThrow(
      /the part of "bar" at \([34], [01]\) is free/,
    );
    const project = inSteel();
    project.bodies.push(substance('seed', circle(0.5), STEEL));
    await expect(solve(project)).rejects.toThrow(/the part of "seed" at .* is free to move/);
  });

  it('is refused in space', () =>
    expect(
      solve(
        solid([substance('bar', box([0, 0, 0], [1, 2, 3]), STEEL)], [roller('bar.zmin', 'z')], [], {
          method: { interior: 'bem' },
        }),
      ),
    ).rejects.toThrow(/free to move along x and y, and to turn about z\./));

  it('is refused where it hangs by a corner', () =>
    expect(solve(withBodies([substance('flap', rectangle([4, 1], [5, 2]), STEEL)]))).rejects.toThrow(
      /at \(4, 1\) only by a point/,
    ));
});

describe('bad input', () => {
  const material = (own) => plate([{ ...bar, material: own }], [clamp], []);
  it.each([
    [material({ youngsModulus: 1e9 }), /"bar" has no "poissonRatio"/],
    [material({ ...STEEL, poissonRatio: 0.5 }), /poissonRatio: must be above −1 and below 0.5, but is 0.5/],
    [material({ ...STEEL, youngsModulus: '1e9*(3 - x)' }), /youngsModulus: must be positive/],
    [material({ ...STEEL, youngsModulus: '3 V' }), /should be in Pa/],
    [{ ...material({ ...STEEL, forceDensity: [0, 1] }), method: { interior: 'bem' } }, /no force density/],
    [ofBar([roller('bar.xmin', 'z')]), /only: a planar model has only/],
    [
      ofBar([fixed('bar.xmin', { only: 'x', displacement: [0, 1] })]),
      /displacement\[1\]: has nothing to act on/,
    ],
    [ofBar([clamp, traction('bar.xmin', [1, 0])]), /"bar.xmin" already has a condition/],
    [ofBar([clamp, pull, free('bar.xmax')]), /"bar.xmax" already has a condition/],
    [ofBar([clamp, traction('bar.xmax', [1, 0, 0])]), /needs 2 numbers/],
    [ofBar([clamp, fixed('bar.ymin', { displacement: [0, 1e-3] })]), /where they meet, at \(0, 0\)/],
    [ofBar([clamp], [reaction('bar.xmax')]), /no "fixed" face/],
    [ofBar([clamp], [probe('stressYZ', [[1, 0.5]])]), /"stressYZ" is a field of another/],
    [ofBar([clamp], [probe('vonMises', [[5, 0.5]])]), /outside the bounded model/],
    [ofBar([clamp], [probe('vonMises', [[1, 0.5]], { part: 'scattered' })]), /no remote stress/],
    [ofBar([clamp], [], { physics: { background: { stress: { xx: 1 } } } }), /needs an unbounded solid/],
    [ofBar([clamp], [], { space: 'axisymmetric' }), /not in "axisymmetric"/],
    [ofBar([clamp], [], { method: { interior: 'ldg' } }), /not available for elasticity/],
    [ofBar([clamp], [], { method: { gluing: 'dual-mortar' } }), /not available for elasticity/],
    [ofBar([clamp], [], { method: { boundaryOrder: 1 } }), /no boundary elements/],
    [withBodies([body('hole', circle(0.2, [1, 0.5]))]), /"hole" has no material, and no condition/],
    [
      withBodies([body('crack', segment([1, 0.2], [1, 0.8]))], [clamp, free('crack')]),
      /Draw a crack as a narrow notch/,
    ],
    [
      withBodies([substance('tip', rectangle([4, 0], [5, 1]), STEEL)], [clamp, free('tip.xmin')]),
      /cannot be free/,
    ],
    [
      withBodies(
        [substance('tip', rectangle([4, 0], [5, 1]), { ...STEEL, poissonRatio: 0 })],
        [clamp],
        [probe('stressYY', [[4, 0.5]])],
      ),
      /choose a "side"/,
    ],
    [inSteel({ stress: { zz: 1 } }), /stress.zz: cannot be given in a planar model/],
    [inSteel({ poissonRatio: undefined }), /background.poissonRatio: is missing/],
    [inSteel({ stress: { xx: 1 } }, { outputs: [peakOf('displacement')] }), /has no maximum/],
    [solid([body('pore', sphere(1))], [free('pore')], []), /nothing to solve/],
    [solid([body('pore', sphere(1))], [free('pore')], [], { physics: { plane: 'strain' } }), /not planar/],
  ])('is refused: %#', (project, message) => expect(solve(project)).rejects.toThrow(message));
});

describe('singular corners', () => {
  const wedge = (degrees, first, last, dimension = 2) =>
    leastExponent({
      dimension,
      u: [1, 0, 0],
      v: [0, 1, 0],
      wedges: [{ angle: (degrees * Math.PI) / 180, solid: solidOf(1, 0.3, 'strain') }],
      held: [first, last].map((held) => (Array.isArray(held) ? held : Array(dimension).fill(held))),
    });

  it("have Williams's exponents", () => {
    expect(wedge(270, false, false)).toBeCloseTo(0.5445, 3);
    expect(wedge(360, false, false)).toBeCloseTo(0.5, 3);
    expect(wedge(90, true, false)).toBeCloseTo(0.7112, 3);
    expect(wedge(180, true, false, 3)).toBeCloseTo(0.5, 3);
    expect(wedge(135, [false, true], false)).toBeCloseTo(0.5445, 3);
    expect([
      wedge(90, false, false),
      wedge(179, false, false),
      wedge(90, [false, true], false),
      wedge(90, true, true, 3),
    ]).toEqual([1, 1, 1, 1]);
  });

  it('give a peak no estimate, and leave the rest honest', async () => {
    const ell = substance('ell', ELL, STEEL);
    const sides = [roller('ell.edge1', 'y'), roller('ell.edge6', 'x')];
    const run = (accuracy, interior) =>
      solve(
        plate(
          [ell],
          [...sides, pressure('ell.edge2', -1e6)],
          [peakOf('vonMises'), probe('displacement', [[2, 1]])],
          { accuracy, method: { interior } },
        ),
      );
    const [rough, fine] = [await run(1e-2, 'fem'), await run(1e-4, 'bem')];
    expect(rough.outputs.peak.errorEstimate).toBeNull();
    expect(rough.warnings.join()).toMatch(/singular edge or corner at \(1, 1\)/);
    expect(relativeError(rough.outputs.displacement.value, fine.outputs.displacement.value)).toBeLessThan(
      rough.outputs.displacement.errorEstimate,
    );
  });

  it.runIf(!lacksGmsh())('are warned of at a clamped edge in space', async () => {
    const block = substance('bar', box([0, 0, 0], [2, 1, 1]), STEEL);
    const results = await solve(
      solid([block], [clamp, traction('bar.xmax', [0, 0, 1e6])], [peakOf('vonMises'), reaction('bar')], {
        mesh: {},
      }),
    );
    expect(results.warnings.join()).toMatch(/singular edge or corner at \(0, /);
    expect(relativeError(results.outputs.R.value, [0, 0, -1e6])).toBeLessThan(1e-10);
  });
});

it('finds the largest principal stress', () => {
  expect(principalStress([2, 2, 2, 0, 0, 0])).toBe(2);
  expect(principalStress([0, 0, 0, 3, 0, 0])).toBeCloseTo(3, 12);
  expect(principalStress([0, 0, 0, -1, -1, -1])).toBeCloseTo(1, 7);
  expect(principalStress([-5, -1, -3, 0, 0, 0])).toBeCloseTo(-1, 12);
});

describe('a stored solid', () => {
  it('is read as its probes were, in cells, in layers and on surfaces', async () => {
    const points = [
      [0.3, 0.2],
      [2, 1.5],
      [3, 1],
      [3.5, 0],
    ];
    const graded = { youngsModulus: '50e9*(2 + x)', poissonRatio: 0.2 };
    const { results, solution } = await runStudy(
      plate(
        [substance('core', circle(1), graded), body('hole', circle(0.5, [3, 0]))],
        [free('hole')],
        [probe('vonMises', points), probe('displacement', points), peakOf('vonMises', 'hole')],
        {
          physics: { background: { ...STEEL, stress: { yy: 1e6 } } },
        },
      ),
    );
    const view = new SolutionView(decodeSolution(encodeSolution(solution)));
    const fields = Object.fromEntries(
      view.fieldsAt(points.map((point) => [...point, 0])).map(({ name, values }) => [name, [...values]]),
    );
    expect(relativeError(fields.vonMises, results.outputs.vonMises.value)).toBeLessThan(2e-3);
    expect(
      relativeError(
        fields.displacement.filter((_, k) => k % 3 < 2),
        results.outputs.displacement.value,
      ),
    ).toBeLessThan(1e-4);
    for (const grid of [
      view.surface(),
      view.volume(),
      view.slice({ axis: 2, position: 0.5, resolution: 16, withField: true }),
    ])
      expect(grid.fields.find(({ name }) => name === 'stressXY').values.every(Number.isFinite)).toBe(true);
    view.dispose();
    expect(tablesOf(results, new Set()).at(-1).form).toMatch(/^at \([23]\.5, /);
  });

  it('is compared between cells and boundary elements', async () => {
    const project = plate(
      [substance('ring', circle(2), STEEL), body('bore', circle(1))],
      [fixed('ring'), pressure('bore', 1e6)],
      [],
      { comparison: { levels: 3 } },
    );
    const { methods, unit } = await compareMethods(project);
    expect(unit).toBe('Pa');
    expect(methods.map(({ label }) => label)).toEqual([
      'fem, order 1',
      'fem, order 2',
      'bem, order 1',
      'bem, order 2',
    ]);
    expect(methods[0].rate).toBeGreaterThan(0.8);
    expect(methods[1].rate).toBeGreaterThan(1.6);
  });
});
