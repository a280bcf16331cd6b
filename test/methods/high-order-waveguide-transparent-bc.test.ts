// Sofronov, Dovgilovich and Krasnov (2014): transparent ends of orders 2, 4 and 6 for a rectangular duct.
import { describe, expect, it } from 'vitest';
import { largest, range, sum } from '../../src-core/algebra/collections';
import { exponential, times } from '../../src-core/algebra/complex';
import { continuations } from '../../src-core/physics/duct/continuation';
import { Grid } from '../../src-core/physics/duct/grid';
import { amplitudesOf, EXPONENTS } from '../../src-core/physics/duct/kernel';
import { DIFFERENCES, DuctStepper, stabilityLimit } from '../../src-core/physics/duct/stepper';
import { IN_FULL, show } from '../support/experiments';

const bump = (z) => Math.exp(-2 * (z + 5) ** 2);
const axis = (cells, length, walls, start = 0) => ({ cells, spacing: length / cells, start, walls });
const orderOf = (coarse, fine) => Math.log2(coarse / fine);

function stepperOn(axes, reach, step, initial, terms = reach) {
  const grid = new Grid(axes);
  const stepper = new DuctStepper({
    grid,
    reach,
    terms,
    step,
    speeds: grid.sample(() => 1),
    pressure: grid.sample(initial),
  });
  const until = (time) => {
    while (stepper.level < Math.round(time / step)) stepper.advance();
  };
  return { grid, stepper, until };
}

function randomNumbers(seed) {
  return () => (seed = (seed * 16807) % 2147483647) / 2 ** 30 - 1;
}

/** Of all the typed arrays and lists that an object holds. */
function entriesIn(object, seen = new Set()) {
  if (typeof object !== 'object' || !object || seen.has(object)) return 0;
  seen.add(object);
  if (ArrayBuffer.isView(object)) return object.length;
  return sum(Object.values(object).map((own) => 1 + entriesIn(own, seen)));
}

describe('the kernels', () => {
  it('are J_m(t)/t^m to 1e-9, as sums of exponentials that decay', () => {
    expect(largest(EXPONENTS.map(([re]) => re))).toBeLessThan(0);
    // Bessel's integral, by the midpoint rule.
    const bessel = (m, t, count = Math.ceil(t) + 40) =>
      sum(
        range(count).map((k) =>
          Math.cos((m * Math.PI * (k + 0.5)) / count - t * Math.sin((Math.PI * (k + 0.5)) / count)),
        ),
      ) / count;
    for (const m of [1, 2, 3, 4]) {
      const amplitudes = amplitudesOf(m);
      const found = (t) => sum(EXPONENTS.map((b, l) => times(amplitudes[l], exponential(times(b, t)))[0]));
      const errors = range(201)
        .map((k) => 0.2 * 5e4 ** (k / 200))
        .map((t) => Math.abs(found(t) - bessel(m, t) / t ** m));
      expect(largest(errors)).toBeLessThan(1e-9);
      expect(Math.abs(found(0) - 1 / [2, 8, 48, 384][m - 1])).toBeLessThan(1e-9);
    }
  });
});

describe('one mode', () => {
  /** w_tt − w_zz + λ²w = 0 from z = −10 on, until t = 10. Without `ghostsOf` it ends at a wall. */
  function march(reach, cells, spacing, step, λ, ghostsOf?) {
    const w = Float64Array.from(range(cells + 7), (i) =>
      i > 3 && i <= cells + 3 ? bump((i - 3) * spacing - 10) : 0,
    );
    const [changes, ghosts] = [new Float64Array(w.length), new Float64Array(3)];
    const [a, b, c, d] = DIFFERENCES[reach].map((weight) => weight / spacing ** 2);
    const centre = a - λ ** 2;
    for (let n = 0; n < Math.round(10 / step); n++) {
      if (ghostsOf) ghostsOf.advance(w[cells + 3], ghosts);
      else w[cells + 3] = 0;
      for (let j = 1; j <= 3; j++) {
        w[3 - j] = -w[3 + j];
        w[cells + 3 + j] = ghostsOf ? ghosts[j - 1] : -w[cells + 3 - j];
      }
      const factor = step ** 2 * (n ? 1 : 0.5);
      for (let i = 4; i <= cells + 3; i++)
        changes[i] +=
          factor *
          (centre * w[i] + b * (w[i - 1] + w[i + 1]) + c * (w[i - 2] + w[i + 2]) + d * (w[i - 3] + w[i + 3]));
      for (let i = 4; i <= cells + 3; i++) w[i] += changes[i];
    }
    return w.subarray(3, cells + 4);
  }

  function reflection(reach, cells, λ, { terms = reach, continued = λ } = {}) {
    const [spacing, step] = [10 / cells, 0.01 * (32 / cells) ** reach];
    const open = march(
      reach,
      cells,
      spacing,
      step,
      λ,
      continuations({ reach, terms, step }, spacing, 1)(continued),
    );
    const long = march(reach, 2 * cells, spacing, step, λ);
    return largest(open.map((value, i) => Math.abs(value - long[i])));
  }

  /** By reach, the paper's Tables 2 to 4: the cells, and the reflections for λ = 1, 3 and 6. */
  const TABLES = {
    1: [
      [64, 9.29e-4, 1.39e-3, 1.81e-3],
      [256, 5.78e-5, 8.29e-5, 2.96e-4],
      [1024, 3.6e-6, 5.09e-6, 2.0e-5],
    ],
    2: [
      [64, 4.01e-5, 3.6e-5, 2.6e-4],
      [128, 2.4e-6, 2.14e-6, 1.16e-5],
      [256, 1.5e-7, 1.32e-7, 6.87e-7],
    ],
    3: [
      [64, 2.81e-6, 2.7e-6, 2.04e-5],
      [128, 4.56e-8, 4.12e-8, 3.66e-7],
      [256, 7.1e-10, 6.6e-10, 3.46e-9],
    ],
  };

  it.each([1, 2, 3])('reflects as the paper says, with %i ghost planes', (reach) => {
    const rows = TABLES[reach].slice(0, reach < 3 || IN_FULL ? 3 : 2);
    [1, 3, 6].forEach((λ, column) => {
      const found = rows.map(([cells]) => reflection(reach, cells, λ));
      rows.forEach(([cells, ...printed], k) => {
        show(reach, cells, λ, found[k], found[k] / printed[column]);
        expect(Math.abs(found[k] / printed[column] - 1)).toBeLessThan(printed[column] < 1e-8 ? 0.1 : 0.05);
        if (!k || λ === 6) return;
        const order = orderOf(found[k - 1], found[k]) / Math.log2(cells / rows[k - 1][0]);
        expect(Math.abs(order - 2 * reach)).toBeLessThan(0.3);
      });
    });
  });

  it('reflects far more with a pure delay, or a kernel that does not depend on z', () => {
    const delayed = [64, 128].map((cells) => reflection(3, cells, 1, { continued: 0 }));
    expect(delayed[1] / 6.1e-2).toBeCloseTo(1, 1);
    expect(Math.abs(orderOf(...delayed))).toBeLessThan(0.3);
    const plain = [64, 128].map((cells) => reflection(3, cells, 1, { terms: 1 }));
    expect(plain[1] / 2.6e-5).toBeCloseTo(1, 1);
    expect(Math.abs(orderOf(...plain) - 2)).toBeLessThan(0.3);
  });

  it('reflects less near cut-off with one more term', () => {
    expect(reflection(3, 128, 6, { terms: 4 }) / 3.3e-8).toBeCloseTo(1, 1);
  });
});

describe('a periodic strip', () => {
  const across = (cells) => axis(cells, 10, ['periodic', 'periodic']);

  function reflection(reach, cells, step) {
    const [open, long] = [
      axis(cells, 10, ['soft', 'open'], -10),
      axis(2 * cells, 20, ['soft', 'soft'], -10),
    ].map((along) => {
      const own = stepperOn([across(cells), along], reach, step, ([x, z]) => bump(x - 10) * bump(z));
      own.until(10);
      return own;
    });
    // The two grids number their common nodes alike.
    const found = largest(
      Array.from(open.grid.nodes(), (k) => Math.abs(open.stepper.pressure[k] - long.stepper.pressure[k])),
    );
    show(reach, cells, found);
    return found;
  }

  it.each([
    [1, 7.72e-4],
    [2, 1.41e-4],
    [3, 4.64e-5],
  ])('reflects no more than the paper says, with %i ghost planes', (reach, printed) => {
    expect(reflection(reach, 64, 5e-3)).toBeLessThan(1.1 * printed);
  });

  it.runIf(IN_FULL).each([
    [1, 2.05e-4, 5.62e-5],
    [2, 9.45e-6, 6.13e-7],
    [3, 9e-7, 1.5e-8],
  ])(
    'does so on finer grids, with %i',
    (reach, ...printed) => {
      const found = [128, 256].map((cells) => reflection(reach, cells, (reach === 1 ? 0.32 : 0.16) / cells));
      found.forEach((own, k) => expect(own).toBeLessThan(1.1 * printed[k]));
      // With three, the steps' own reflection hides the order.
      expect(reach === 3 || Math.abs(orderOf(...found) - 2 * reach) < 0.3).toBe(true);
    },
    280_000,
  );

  /** Over its first value, the largest L² norm and the last. */
  function growth(axes, reach, terms, step, end) {
    const random = randomNumbers(7);
    const { start, cells, spacing, walls } = axes.at(-1);
    const isClear = (z) =>
      z < start + (cells - 7.5) * spacing && (walls[0] !== 'open' || z > start + 7.5 * spacing);
    const { grid, stepper, until } = stepperOn(
      axes,
      reach,
      step,
      (place) => (isClear(place[axes.length - 1]) ? random() : 0),
      terms,
    );
    const nodes = [...grid.nodes()];
    const held = entriesIn(stepper);
    const norms = range(401).map((k) => {
      until((end * k) / 400);
      return Math.sqrt(sum(nodes.map((index) => stepper.pressure[index] ** 2)));
    });
    // A step goes through what is held a fixed number of times, so its cost does not grow either.
    expect(entriesIn(stepper)).toBe(held);
    show(reach, terms, largest(norms) / norms[0], norms.at(-1) / norms[0]);
    return largest(norms) / norms[0];
  }

  it('keeps noise bounded for a long time, in a memory that does not grow', () => {
    expect(growth([across(64), axis(64, 10, ['soft', 'open'])], 3, 3, 4 / 64, 2000)).toBeLessThan(2);
  });

  it.each([1, 2, 3])(
    'does so at the stability limit, between hard walls and with both ends open, with %i',
    (reach) => {
      const axes = [axis(12, 12, ['hard', 'hard']), axis(24, 24, ['open', 'open'])];
      const limit = stabilityLimit(axes, reach, 1);
      expect(limit * Math.SQRT2).toBeCloseTo([1, 0.866, 0.813][reach - 1], 3);
      expect(growth(axes, reach, reach + 1, 0.99 * limit, 10_000)).toBeLessThan(2);
      expect(growth(axes, reach, reach + 1, 1.02 * limit, 100)).toBeGreaterThan(100);
    },
  );
});

describe('a square duct', () => {
  const across = ([x, y]) => Math.sin(x / Math.SQRT2) * Math.sin(y / Math.SQRT2);
  const along = (z, t) =>
    sum(
      range(200)
        .map((n) => ((n + 1) * Math.PI) / 20)
        .map(
          (k) =>
            (Math.sqrt(2 * Math.PI) / 20) *
            Math.exp(-(k ** 2) / 8) *
            Math.sin(5 * k) *
            Math.sin(k * (z + 10)) *
            Math.cos(t * Math.hypot(k, 1)),
        ),
    );

  it.for([
    [1, 1.57e-2],
    [2, 2.03e-4],
    [3, 3.13e-6],
  ])('follows the series, with %i ghost planes', { timeout: 200_000 }, ([reach, expected], { skip }) => {
    if (reach > 1 && !IN_FULL) skip();
    expect(along(-2.5, 10)).toBeCloseTo(-0.08001096, 7);
    const side = axis(16, Math.PI * Math.SQRT2, ['soft', 'soft']);
    const { grid, stepper, until } = stepperOn(
      [side, side, axis(128, 10, ['soft', 'open'], -10)],
      reach,
      1e-3,
      (place) => across(place) * bump(place[2]),
    );
    until(10);
    const exact = range(129).map((k) => along((10 * k) / 128 - 10, 10));
    const error = largest(
      Array.from(grid.nodes(), (k) =>
        Math.abs(stepper.pressure[k] - across(grid.placeOf(k)) * exact[grid.nodeAlong(2, k)]),
      ),
    );
    show(reach, error);
    expect(Math.abs(error / expected - 1)).toBeLessThan(0.1);
  });
});
