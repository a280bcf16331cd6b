import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import {
  addMultiple,
  complexVector,
  complexZeros,
  entriesOf,
  entryOf,
  lengthOf,
  minus,
  modulus,
  multipleOf,
  plus,
  times,
  timesI,
} from '../../src-core/algebra/complex';
import { withResources } from '../../src-core/algebra/resources';
import { dense } from '../../src-core/boundary/integral';
import { compressedWave, denseWave, WavePotential } from '../../src-core/boundary/wave-operators';
import { combination, cross, distance, norm, packPoints, scale, unit } from '../../src-core/geometry/vec3';
import { randomVector } from '../support/spectra';
import {
  brokenSpace,
  circleOf,
  cylindrical,
  functionsOn,
  oneFunction,
  sphereOf,
  spherical,
} from '../support/wave-bodies';

const ONE = [1, 0];
const WAVENUMBERS = [
  [1e-3, 0],
  [2.5, 0],
  [7, 0],
  [3, 2],
  [0, 6],
].map((k) => [k]);

const error = (found, exact) => modulus(minus(found, exact)) / modulus(exact);
const difference = (found, exact) =>
  lengthOf(addMultiple(multipleOf(found, ONE), [-1, 0], exact)) / lengthOf(exact);
const random = (size) => ({ re: randomVector(size), im: randomVector(size, 2) });
const integralOf = (kernel, wavenumber, test, trial, tolerance = 1e-7) => ({
  kernel,
  wavenumber,
  terms: [{ weight: ONE, test, trial }],
  tolerance,
});
const productOf = (integral, x) => withResources(({ own }) => own(denseWave(integral)).apply(x));
const form = (kernel, k, test, trial?, tolerance?) =>
  entryOf(productOf(integralOf(kernel, k, test, trial, tolerance), complexVector([ONE])), 0);

/** Of V and K on the unit sphere's harmonics of degree 1. */
function sphereEigenvalues(k) {
  const { j, h, dj, dh } = spherical(k);
  return {
    single: times(timesI(k), times(j, h)),
    double: times(times(timesI(k), k), times(plus(times(dj, h), times(j, dh)), 0.5)),
  };
}

const around = (x) => cross(x, [0, 0, 1]);
const upwards = (x) => cross(around(x), x);

describe('eigenvalues', () => {
  it.each([[[1e-3, 0]], [[7, 0]], [[3, 2]]])('on a sphere at k = %j', (k) => {
    const [body, { single, double }] = [sphereOf(2), sphereEigenvalues(k)];
    const [height, toroidal, poloidal] = [(x) => [x[2]], around, upwards].map((field) =>
      oneFunction(body, field),
    );
    const area = (4 * Math.PI) / 3;
    expect(error(form('single', k, height, undefined, 1e-5), times(single, area))).toBeLessThan(1e-4);
    expect(error(form('double', k, height, height, 1e-5), times(double, area))).toBeLessThan(1e-4);
    expect(
      error(form('curl', k, poloidal, toroidal, 1e-5), times(plus(single, double), -2 * area)),
    ).toBeLessThan(1e-3);
  });

  it.each([...WAVENUMBERS, [[1e-8, 0]], [[14, 0.1]]])('on a circle at k = %j', (k) => {
    const constant = oneFunction(circleOf(48), () => [1], {}, 0);
    const [zeroth, first] = [cylindrical(0, k), cylindrical(1, k)];
    const slope = plus(times(first.j, zeroth.h), times(zeroth.j, first.h));
    expect(
      error(form('single', k, constant), times(times(zeroth.j, zeroth.h), [0, Math.PI ** 2])),
    ).toBeLessThan(1e-6);
    expect(
      error(form('double', k, constant, constant), times(times(slope, k), [0, -(Math.PI ** 2) / 2])),
    ).toBeLessThan(1e-6);
  });

  it.each(WAVENUMBERS)('on a sphere of rings at k = %j', (k) => {
    const [body, { single, double }, area] = [circleOf(16, true), sphereEigenvalues(k), (4 * Math.PI) / 3];
    const height = oneFunction(body, (x) => [x[1]]);
    const current = oneFunction(body, (x) => [(x[0] * Math.PI) / 16], { referenceMeasure: true });
    expect(error(form('single', k, height), times(single, area))).toBeLessThan(1e-6);
    expect(error(form('double', k, height, height), times(double, area))).toBeLessThan(1e-6);
    expect(error(form('single', k, current), times(single, 2 * area))).toBeLessThan(1e-6);
  });

  it('keep the digits of their imaginary parts as k falls', () => {
    const [k, height] = [[1e-4, 0], oneFunction(sphereOf(1), (x) => [x[2]])];
    // Im K = k²j₁j₁′, about k³/9.
    expect(form('double', k, height, height, 1e-5)[1] / ((4e-12 * Math.PI) / 27)).toBeCloseTo(1, 2);
  });

  it('follow a wave that dies within a small part of a panel', () => {
    const constant = oneFunction(sphereOf(1), () => [1], {}, 0);
    const area = form('single', [0, 100], constant, undefined, 1e-5)[0] * 200;
    expect(area / (4 * Math.PI)).toBeCloseTo(1, 3);
  });
});

describe('dense matrices', () => {
  it('are Laplace’s at k = 0', () => {
    const space = brokenSpace(sphereOf(1), 1);
    const x = { re: randomVector(space.size), im: new Float64Array(space.size) };
    const laplace = { kernel: { name: 'laplaceDouble' }, test: space, trial: space, tolerance: 1e-7 };
    const re = withResources(({ own }) => own(dense(laplace)).apply(x.re));
    expect(
      difference(productOf(integralOf('double', [0, 0], space, space), x), { re, im: x.im }),
    ).toBeLessThan(1e-6);
  });

  it.each([0, 1, 2, 4])(
    'meet their tolerance at degree %d, with panels of up to 0.7 wavelengths',
    (degree) => {
      const [space, k] = [
        brokenSpace(sphereOf(degree < 2 ? 2 : 1, { isFlat: true }), degree),
        [degree < 2 ? 3 : 4.5, 0],
      ];
      const x = random(space.size);
      for (const kernel of ['single', 'double']) {
        const [found, exact] = [1e-5, 1e-8].map((tolerance) =>
          productOf(integralOf(kernel, k, space, space, tolerance), x),
        );
        expect(difference(found, exact), kernel).toBeLessThan(3e-5);
      }
    },
  );

  it('sum terms of different degrees, channels and measures', () => {
    const [body, wavenumber] = [sphereOf(1), [2, 0.5]];
    const terms = [
      { weight: [2, -1], test: brokenSpace(body, 2, around) },
      { weight: [0, 3], test: brokenSpace(body, 1, (x) => [x[0] + 2]) },
      { weight: [-1, 1], test: brokenSpace(body, 0, () => [1], { referenceMeasure: true }) },
      { weight: [1, 2], test: brokenSpace(body, 0, () => [3]) },
      { weight: [0, 0], test: brokenSpace(body, 0, () => [NaN]) },
    ];
    const [x, exact] = [random(32), complexZeros(32)];
    for (const { weight, test } of terms.slice(0, -1))
      addMultiple(exact, weight, productOf(integralOf('single', wavenumber, test, test), x));
    expect(
      difference(productOf({ kernel: 'single', wavenumber, terms, tolerance: 1e-7 }, x), exact),
    ).toBeLessThan(1e-6);
  });

  it.each([
    ['single', (x) => [x[2]], -1],
    ['double', (x) => [x[2]], -1],
    ['single', upwards, -1],
    ['curl', around, 1],
  ])('take images in a plane (%s, %#)', (kernel, field, sign) => {
    const [whole, half, k] = [sphereOf(1), sphereOf(1, { octants: range(4) }), [2, 0.3]];
    const test = oneFunction(half, kernel === 'curl' ? (x) => scale(upwards(x), 1 + x[2]) : field, {}, 2);
    const mirrored = oneFunction(
      half,
      field,
      { mirrors: [{ point: [0, 0, 0], normal: [0, 0, 1], sign }] },
      2,
    );
    expect(
      error(
        form(kernel, k, test, mirrored, 1e-5),
        form(kernel, k, test, oneFunction(whole, field, {}, 2), 1e-5),
      ),
    ).toBeLessThan(1e-4);
  });

  it.each([true, false])('take the two sides of a screen (flat panels: %s)', (isFlat) => {
    const [front, k] = [sphereOf(1, { isFlat, octants: [0] }), [2, 0]];
    const back = {
      ...front,
      panels: front.panels.map(
        (map) =>
          ([a, b, c]) =>
            map([b, a, c]),
      ),
    };
    const [near, far] = [front, back].map((body) => oneFunction(body, (x) => [1 + x[0]], {}, 1));
    expect(error(form('single', k, near, far), form('single', k, near))).toBeLessThan(1e-6);
    expect(error(form('double', k, near, far), times(form('double', k, near, near), -1))).toBeLessThan(1e-6);
  });

  it('skip a curl within a plane only for tangential functions', () => {
    const corners = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
    ];
    const panels = [
      [0, 1, 2],
      [3, 2, 1],
    ].map(
      (own) => (at) =>
        combination(
          own.map((k) => corners[k]),
          at,
        ),
    );
    const [first, second] = panels.map((panel) => ({ dimension: 3, panels: [panel] }));
    const curl = (direction) =>
      form(
        'curl',
        [2, 0],
        oneFunction(first, () => [1, 0, 0], {}, 0),
        oneFunction(second, () => direction, {}, 0),
      );
    expect(modulus(curl([0, 1, 0]))).toBe(0);
    expect(modulus(curl([0, 0, 1]))).toBeGreaterThan(0.01);
    expect(error(curl([0, 1, 1]), curl([0, 0, 1]))).toBeLessThan(1e-12);
  });

  it('bridge a narrow gap as Laplace’s closed forms do', () => {
    const [test, trial] = [
      [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ],
      [
        [0.2, -0.3, 1e-3],
        [1, 0.8, 1e-3],
        [-0.2, 0.6, 1e-3],
      ],
    ].map((corners) =>
      oneFunction({ dimension: 3, panels: [(at) => combination(corners, at)] }, (x) => [1 + x[0]], {}, 1),
    );
    const laplace = { kernel: { name: 'laplaceDouble' }, test, trial, tolerance: 1e-6 };
    const exact = withResources(({ own }) => own(dense(laplace)).row(0)[0]);
    expect(error(form('double', [1e-3, 0], test, trial, 1e-5), [exact, 0])).toBeLessThan(3e-5);
  });

  it('refuse a wave that grows', () => {
    expect(() =>
      form(
        'single',
        [1, -1],
        oneFunction(sphereOf(0), () => [1]),
      ),
    ).toThrow(/imaginary part/);
  });
});

describe('compressed operators', () => {
  const body = sphereOf(4, { isFlat: true, octants: range(4) });
  const mirrors = [{ point: [0, 0, -0.1], normal: [0, 0, 1], sign: -1 }];
  const scalar = brokenSpace(body, 0);
  const tangent = (more = {}) =>
    brokenSpace(body, 0, (x, map) => scale(unit(minusCorner(map)), 1 + x[0] / 2), more);
  const minusCorner = (map) => map([1, 0, 0]).map((value, k) => value - map([0, 1, 0])[k]);
  const CASES = {
    'two terms': {
      kernel: 'single',
      wavenumber: [12, 0],
      terms: [
        { weight: [0, 1], test: tangent() },
        { weight: [2, 1], test: scalar },
      ],
    },
    'a lossy double layer': integralOf('double', [8, 3], scalar, brokenSpace(body, 1)),
    'a curl': integralOf('curl', [6, 0], tangent(), undefined),
    'a curl with an image': integralOf('curl', [3, 0], tangent({ mirrors }), undefined),
    'a single layer with an image': integralOf(
      'single',
      [0, 40],
      brokenSpace(body, 0, undefined, { mirrors }),
      undefined,
    ),
    'a wave that fades within a panel': integralOf('single', [150, 150], scalar, undefined),
    'a circle': integralOf('double', [60, 1], brokenSpace(circleOf(400), 1), brokenSpace(circleOf(400), 2)),
  };

  it.each(Object.entries(CASES))('multiply as dense ones do: %s', (_, integral) =>
    withResources(({ own }) => {
      const [exact, matrix] = [
        own(denseWave({ ...integral, tolerance: 1e-6 })),
        own(compressedWave({ ...integral, tolerance: 1e-5 })),
      ];
      const [x, y] = [random(exact.columns), random(exact.rows)];
      const found = [matrix.apply(x), matrix.applyTransposed(y), ...matrix.applyBoth(x, y)];
      found.forEach((product, k) =>
        expect(difference(product, exact.applyBoth(x, y)[k % 2])).toBeLessThan(3e-5),
      );
      expect(matrix.bytes()).toBeLessThan(16 * exact.rows * exact.columns);
    }),
  );
});

describe('potentials', () => {
  const AMPLITUDE = [0.6, -0.8];
  function potentialAt(kernel, k, body, field, points, more = {}) {
    const [re, im] = AMPLITUDE.map((part) =>
      functionsOn(body, 4, (x) => field(x).map((value) => part * value), more),
    );
    const values = withResources(({ own }) =>
      own(new WavePotential(kernel, k, { re, im }, 1e-7)).at(packPoints(points)),
    );
    return multipleOf(values, [AMPLITUDE[0], -AMPLITUDE[1]]);
  }
  /** The radial factors outside the unit sphere of the potentials of a harmonic of degree 1. */
  function outside(k, r) {
    const [{ j, dj }, { h, dh }, ik] = [spherical(k), spherical(times(k, r)), timesI(k)];
    return {
      single: times(ik, times(j, h)),
      double: times(times(ik, k), times(dj, h)),
      slope: times(times(ik, k), times(j, dh)),
    };
  }

  it.each([
    ['triangles', sphereOf(3), 2e-6],
    ['rings', circleOf(24, true), 1e-6],
  ])('of a harmonic on a sphere of %s, near it and far from it', (_, body, tolerance) => {
    const k = [5, 0.4];
    const points = [1.001, 1.3, 4].flatMap((r) => [
      [0, r, 0],
      [0.6 * r, 0.8 * r, 0],
    ]);
    const at = (kernel) => potentialAt(kernel, k, body, (x) => [x[1]], points);
    for (const kernel of ['single', 'double'])
      expect(
        difference(
          at(kernel),
          complexVector(points.map((x) => times(outside(k, norm(x))[kernel], x[1] / norm(x)))),
        ),
        kernel,
      ).toBeLessThan(tolerance);
    const gradient = points.flatMap((x) => {
      const [r, { single, slope }] = [norm(x), outside(k, norm(x))];
      return x.map((along, axis) =>
        plus(
          times(slope, (x[1] * along) / r ** 2),
          times(single, (Number(axis === 1) - (x[1] * along) / r ** 2) / r),
        ),
      );
    });
    expect(difference(at('gradient'), complexVector(gradient))).toBeLessThan(10 * tolerance);
  });

  it.each([...WAVENUMBERS, [[-4, 1]]])('of a small segment are Hankel’s functions at k = %j', (k) => {
    const segment = { dimension: 2, panels: [([, t]) => [0, 1e-7 * (t - 0.5), 0]] };
    const points = [0.01, 0.5, 0.85, 0.86, 0.99, 1.01, 1.7, 2.39, 2.41, 5, 9].map((r) => [r, 0, 0]);
    const [values, gradients] = ['single', 'gradient'].map((kernel) =>
      entriesOf(potentialAt(kernel, k, segment, () => [1e7], points)),
    );
    points.forEach(([r], index) => {
      expect(error(values[index], times(cylindrical(0, times(k, r)).h, [0, 0.25]))).toBeLessThan(3e-10);
      expect(
        error(gradients[3 * index], times(times(cylindrical(1, times(k, r)).h, k), [0, -0.25])),
      ).toBeLessThan(3e-10);
    });
  });

  it.each(['single', 'double', 'gradient'])('%s at many points at once is as at a few', (kernel) => {
    const [body, k] = [sphereOf(3), [14, 0]];
    const coordinates = randomVector(3 * 900);
    const points = range(900)
      .map((index) => [...coordinates.subarray(3 * index, 3 * index + 3)].map((value) => 6 * value))
      .filter((x) => Math.abs(distance(x, [0, 0, 0]) - 1) > 0.2);
    const [all, few] = [points, points.slice(0, 60)].map((own) =>
      potentialAt(kernel, k, body, (x) => [x[0], 1, x[1] * x[2]], own),
    );
    const first = { re: all.re.subarray(0, few.re.length), im: all.im.subarray(0, few.re.length) };
    expect(difference(first, few)).toBeLessThan(3e-6);
  });
});
