import { describe, expect, it } from 'vitest';
import {
  checkProject,
  decodeSolution,
  encodeSolution,
  runStudy,
  seriesOf,
  SolutionView,
} from '../../src-core';
import { largest, range, sum } from '../../src-core/algebra/collections';
import { expI, squareRoot, times } from '../../src-core/algebra/complex';
import { IN_FULL, ratesOf } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { body, box, circle, rectangle, relativeError, solve } from '../support/projects';
import { DENSITY, IMPEDANCE, on, pressureAt, sound, SPEED, velocityAt } from '../support/sound';
import { evenly, expectHonestPulse, inTime, ricker } from '../support/waves-in-time';

const energy = { name: 'held', type: 'energy' };
const radiated = { name: 'out', type: 'radiatedEnergy' };
const COUNT = 30;

/** Until sound has gone the `distance`. */
function duct(shape, conditions, outputs, distance, { background = {}, own = {}, study = {}, ...more } = {}) {
  const space = shape.type === 'box' ? '3d' : 'planar';
  return inTime(
    sound(space, 1, [body('duct', shape, own)], conditions, background, outputs, more),
    distance / SPEED,
    COUNT,
    study,
  );
}
/** How far it has gone at each reported time. */
const distances = (distance) => evenly(distance, COUNT);

const STRIP = rectangle([0, 0], [2, 0.5]);
const OPEN = on('open', 'duct.xmax');
const bell = (s) => Math.exp(-(((s - 0.8) / 0.2) ** 2));
const BELL = `exp(-((${SPEED} * t - 0.8) / 0.2)^2)`;
const PISTON = on('pressure', 'duct.xmin', BELL);
const driven = (more = {}, outputs = [pressureAt([[1.23, 0.1]])], conditions = [PISTON, OPEN]) =>
  duct(STRIP, conditions, outputs, 4, more);
const DRIVEN = distances(4).map((s) => bell(s - 1.23));

function integral(of, from, to, count = 4000) {
  return ((to - from) / count) * sum(range(count).map((k) => of(from + ((to - from) * (k + 0.5)) / count)));
}

describe('a duct', () => {
  it('carries the wave of a piston out, wherever it lies and however small it is', async () => {
    // In mm: 2 long, turned so that its own z is the project's −y, with the piston on top.
    const own = { transform: { rotate: { axis: [1, 0, 0], degrees: 90 }, translate: [700, -30, 5] } };
    const piston = on('velocity', 'duct.zmax', `-0.01 * exp(-((${1000 * SPEED} * t - 0.8) / 0.2)^2)`);
    const points = [0, 0.77, 2].map((depth) => [700.1, -32 + depth, 5.12]);
    const [peak, area] = [0.01 * IMPEDANCE, 0.2e-3 * 0.15e-3];
    const between = (from, to) =>
      (1e-3 * area * peak ** 2 * integral((s) => bell(s) ** 2, Math.max(0, from), Math.max(0, to))) /
      (IMPEDANCE * SPEED);
    const outputs = [
      pressureAt(points),
      velocityAt(points),
      energy,
      radiated,
      { name: 'peak', type: 'maximum', field: 'pressure', on: 'duct.xmin' },
    ];
    const { outputs: found, solver } = await expectHonestPulse(
      duct(box([0, 0, 0], [0.2, 0.15, 2]), [piston, on('open', 'duct.zmin')], outputs, 4e-3, {
        own,
        lengthUnit: 'mm',
      }),
      {
        p: distances(4).map((s) => [0, 0.77, 2].map((depth) => peak * bell(s - depth))),
        v: distances(4).map((s) => [0, 0.77, 2].map((depth) => [0, 0.01 * bell(s - depth), 0])),
        held: distances(4).map((s) => between(s - 2, s)),
        out: distances(4).map((s) => between(0, s - 2)),
        peak: distances(4).map((s) => peak * bell(Math.max(s - 2, Math.min(s, 0.8)))),
      },
      3e-3,
    );
    expect(found.held.unit).toBe('J');
    expect(solver.method).toMatchObject({ interior: 'finite-difference', order: 6, kernelTerms: 4 });
  });

  it.each([
    ['hard', 'hard', Math.PI, Math.cos],
    ['soft', 'hard', Math.PI / 2, Math.sin],
    ['hard', 'soft', Math.PI / 2, Math.cos],
    ['periodic', 'periodic', 2 * Math.PI, Math.sin],
  ])('lets a mode out near its cut-off, between a %s and a %s wall', async (low, high, λ, shape) => {
    const pulse = ricker(SPEED, λ, 8 / λ);
    const conditions = [
      on('pressure', 'duct.xmin', `${shape.name}(${λ} * y) * ${pulse.formula}`),
      on(low, 'duct.ymin'),
      on(high, 'duct.ymax'),
      OPEN,
    ];
    const along = (k) =>
      [0.4, 1].map((x) => times(expI(times(squareRoot([k ** 2 - λ ** 2, 0]), x)), shape(0.2 * λ)));
    await expectHonestPulse(
      duct(
        rectangle([0, 0], [1, 1]),
        conditions,
        [
          pressureAt([
            [0.4, 0.2],
            [1, 0.2],
          ]),
        ],
        30 / λ,
      ),
      { p: pulse.answers(evenly(30 / λ / SPEED, COUNT), along, 20_000) },
      3e-3,
    );
  });

  it.each([2, 4, 6])(
    'lets an initial pressure out of both ends and counts its energy, at order %i',
    async (order) => {
      const [λ, accuracy] = [2 * Math.PI, { 2: 2e-2, 4: 3e-3, 6: 3e-4 }[order]];
      const physics = { initial: { pressure: `cos(${λ} * y) * exp(-((x - 1) / 0.25)^2)` } };
      const at = (x, s) =>
        integral(
          (k) =>
            (0.25 / Math.sqrt(Math.PI)) *
            Math.exp(-((k / 8) ** 2)) *
            Math.cos(k * (x - 1)) *
            Math.cos(s * Math.hypot(k, λ)),
          0,
          50,
        );
      const project = duct(
        STRIP,
        [on('open', ['duct.xmin', 'duct.xmax'])],
        [
          pressureAt([
            [0, 0],
            [1.7, 0.1],
          ]),
        ],
        3,
        { physics, method: { order } },
      );
      const { solver } = await expectHonestPulse(
        project,
        { p: distances(3).map((s) => [at(0, s), Math.cos(0.1 * λ) * at(1.7, s)]) },
        accuracy,
      );
      const { held, out } = (await solve({ ...project, outputs: [energy, radiated], accuracy })).outputs;
      const whole = (0.25 * 0.25 * Math.sqrt(Math.PI / 2)) / (2 * IMPEDANCE * SPEED);
      expect(solver.method.order).toBe(order);
      expect(out.value.at(-1)).toBeGreaterThan(whole / 2);
      expect(
        relativeError(
          held.value.map((own, k) => own + out.value[k]),
          range(COUNT).map(() => whole),
        ),
      ).toBeLessThan(held.errorEstimate + out.errorEstimate);
    },
  );

  it('sends a pulse one way with an initial rate', () => {
    const initial = {
      pressure: 'exp(-((x - 0.8) / 0.2)^2)',
      rate: `${SPEED} * 50 * (x - 0.8) * exp(-((x - 0.8) / 0.2)^2)`,
    };
    return expectHonestPulse(
      driven({ physics: { initial } }, undefined, [OPEN]),
      { p: distances(4).map((s) => bell(1.23 - s)) },
      3e-3,
    );
  });

  it('takes a source in a speed that varies', () => {
    // p = g(ct) φ, with g a bell and φ = cos(2πy) exp(−u²), u = 4(x − 1).
    const speed = `${SPEED} * (1 - 0.4 * exp(-16 * (x - 1)^2 - 9 * y^2))`;
    const source = `${BELL} * cos(2 * pi * y) * exp(-16 * (x - 1)^2) * (${SPEED ** 2} * (2500 * (${SPEED} * t - 0.8)^2 - 50) - (${speed})^2 * (1024 * (x - 1)^2 - 32 - 4 * pi^2))`;
    const more = { physics: { source }, own: { material: { density: DENSITY, soundSpeed: speed } } };
    return expectHonestPulse(
      duct(
        STRIP,
        [OPEN],
        [
          pressureAt([
            [1.1, 0.1],
            [2, 0],
          ]),
        ],
        2,
        more,
      ),
      { p: distances(2).map((s) => [bell(s) * Math.cos(0.2 * Math.PI) * Math.exp(-0.16), 0]) },
      5e-3,
    );
  });

  function expectHonestJump(at, accuracy) {
    const own = { material: { density: DENSITY, soundSpeed: `x < ${at} ? ${SPEED} : ${SPEED / 2}` } };
    const echoes = (s) =>
      sum(range(4).map((n) => (2 / 3) * (1 / 3) ** n * bell(s - at * (2 * n + 1) - 2 * (1.23 - at))));
    return expectHonestPulse(
      duct(rectangle([0, 0], [1.5, 0.1]), [PISTON, OPEN], [pressureAt([[1.23, 0]])], 3, { own }),
      { p: distances(3).map(echoes) },
      accuracy,
    );
  }

  it('is honest about a jump in the speed, which has order 1', () => expectHonestJump(0.9, 2e-2));

  it.runIf(IN_FULL)('refines for such a jump', async () => {
    expect((await expectHonestJump(0.9, 8e-3)).solver.passes).toBeGreaterThan(1);
  });

  it('is honest about a table with kinks', () => {
    const table = [
      [0, 0],
      [0.5 / SPEED, 1],
      [1.5 / SPEED, 0],
    ];
    const project = duct(
      rectangle([0, 0], [1.5, 0.1]),
      [on('pressure', 'duct.xmin', { table }), OPEN],
      [pressureAt([[1, 0]])],
      3,
    );
    return expectHonestPulse(
      project,
      { p: distances(3).map((s) => Math.max(0, Math.min(2 * (s - 1), 2.5 - s))) },
      3e-2,
    );
  });

  it('hears a point source and its images in the walls', () => {
    const [at, heard] = [
      [0.31, 0.07, 0],
      [0.8, 0.35, 0.2],
    ];
    const imagesOf = (axis, length) =>
      range(21).flatMap((n) => [1, -1].map((sign) => sign * at[axis] + 2 * length * (n - 10) - heard[axis]));
    const ranges = imagesOf(1, 0.4).flatMap((y) =>
      imagesOf(2, 0.3).map((z) => Math.hypot(heard[0] - at[0], y, z)),
    );
    const slope = (s) => -50 * (s - 0.8) * bell(s) * SPEED;
    const background = { pointSources: [{ at, volumeVelocity: `1e-4 * ${BELL}` }] };
    return expectHonestPulse(
      duct(
        box([0, 0, 0], [0.8, 0.4, 0.3]),
        [on('open', ['duct.xmin', 'duct.xmax'])],
        [pressureAt([heard])],
        2.5,
        { background },
      ),
      {
        p: distances(2.5).map((s) =>
          sum(ranges.map((r) => (1e-4 * DENSITY * slope(s - r)) / (4 * Math.PI * r))),
        ),
      },
      3e-3,
    );
  });

  it.each([2, 4, 6])('converges at order %i on given grids', async (order) => {
    const errors = [];
    for (const size of [0.05, 0.025]) {
      const project = driven({ method: { order }, mesh: { size }, study: { step: 5e-7 } });
      const { outputs, solver } = await solve({
        ...project,
        bodies: [body('duct', rectangle([0, 0], [2, 0.1]))],
      });
      expect([outputs.p.errorEstimate, solver.timeSteps]).toEqual([null, Math.ceil(4 / SPEED / 5e-7)]);
      errors.push(relativeError(outputs.p.value, DRIVEN));
    }
    expect(Math.abs(ratesOf(errors)[0] - order)).toBeLessThan(0.4);
  });

  it('gives a narrow layer cells of its own, where two coarser grids would both miss it', async () => {
    const own = {
      material: { density: DENSITY, soundSpeed: `${SPEED} / sqrt(1 + 3 * exp(-((x - 0.5123) / 0.002)^2))` },
    };
    const project = duct(rectangle([0, 0], [1, 0.5]), [PISTON, OPEN], [pressureAt([[0.2, 0]])], 2, { own });
    const { forecast } = await checkProject(project);
    expect(forecast.volumeElements).toBeGreaterThan(0.5 / 0.001 ** 2);
  });

  it('reflects more with fewer terms of the kernel', async () => {
    const physics = { initial: { pressure: 'cos(2 * pi * y) * exp(-16 * (x - 1)^2)' } };
    const heard = async (kernelTerms, length) => {
      const more = { physics, method: { kernelTerms }, mesh: { size: 0.05 }, study: { step: 2e-5 } };
      return (await solve(duct(rectangle([0, 0], [length, 0.5]), [OPEN], [pressureAt([[1.9, 0]])], 3, more)))
        .outputs.p.value;
    };
    const long = await heard(4, 5);
    expect(relativeError(await heard(1, 2), long)).toBeGreaterThan(
      5 * relativeError(await heard(4, 2), long),
    );
  });

  it('stores frames that show the wave in it, and beyond its open end', async () => {
    const { solution } = await runStudy(driven({ accuracy: 1e-3 }), { workDir: scratchFolder() });
    const stored = decodeSolution(encodeSolution(solution), seriesOf(solution).file);
    const view = new SolutionView(stored, { time: 3.2 / SPEED });
    const places = [1.7, 1.95, 2.3, 2.5, 2.9];
    const [pressure, velocity] = view.fieldsAt([...places.map((x) => [x, 0.2, 0]), [1, 0.8, 0]]);
    const exact = places.map((x) => bell(3.2 - x));
    expect(relativeError([...pressure.values].slice(0, 5), exact)).toBeLessThan(2e-3);
    expect(
      relativeError(
        [...velocity.values].slice(0, 15),
        exact.map((own) => [own / IMPEDANCE, 0, 0]),
      ),
    ).toBeLessThan(2e-3);
    expect(pressure.values[5]).toBeNaN();
    expect(largest(view.surface().fields[0].values)).toBeCloseTo(1, 2);
    view.dispose();
  });
});

describe('the step of a duct', () => {
  it('is refused where it is unstable, with a limit that is stable', async () => {
    const withStep = (step) => driven({ method: { order: 4 }, mesh: { size: 0.025 }, study: { step } });
    // √(3/4) h / (c √2).
    await expect(solve(withStep(4.6e-5))).rejects.toThrow(
      /study\.step.*unstable.*80 × 20 cells.*limit of 45\.02 µs/,
    );
    expect(relativeError((await solve(withStep(45.02e-6))).outputs.p.value, DRIVEN)).toBeLessThan(0.02);
    await expect(solve(driven({ study: { step: 1e-3 } }))).rejects.toThrow(/study\.step.*unstable/);
  });

  it('counts in the estimate where it is given', async () => {
    const { status, warnings, outputs, solver } = await solve(
      driven({ accuracy: 1e-3, study: { step: 1.5e-5 } }),
    );
    expect([status, solver.timeSteps]).toEqual(['accuracy-not-reached', Math.ceil(4 / SPEED / 1.5e-5)]);
    expect(warnings.join()).toMatch(/fixed time step is too long/);
    expect(relativeError(outputs.p.value, DRIVEN)).toBeLessThan(outputs.p.errorEstimate);
    await expectHonestPulse(driven({ study: { step: 2e-6 } }), { p: DRIVEN }, 1e-3);
  });
});

describe('a duct warns', () => {
  it.each([
    [
      driven({}, undefined, [on('pressure', 'duct.xmin', `exp(-((${SPEED} * t - 0.2) / 0.2)^2)`), OPEN]),
      /at t = 0 the signal already has 36\.8% of its peak/,
    ],
    [
      driven({ physics: { source: `exp(-16 * (x - 1)^2 - (${SPEED} * t / 0.3)^2)` } }),
      /physics\.source: at t = 0 the signal already has 100%/,
    ],
    [driven({ mesh: { size: 0.25 } }), /The grid is too coarse/],
    [driven({ mesh: { size: 0.05 }, method: { order: 2 } }), /The grid is too coarse/],
  ])('of what spoils its answer (%#)', async (project, warning) => {
    expect((await checkProject(project)).warnings.join()).toMatch(warning);
  });
});

describe('a duct refuses', () => {
  const withConditions = (...conditions) => driven({}, undefined, [PISTON, ...conditions]);
  const filled = (material) =>
    driven({ own: { material: { density: DENSITY, soundSpeed: SPEED, ...material } } });
  const monopole = (at) => ({ background: { pointSources: [{ at, volumeVelocity: BELL }] } });
  const sheared = { ...STRIP, transform: { rotate: { degrees: 30 } } };

  it.each([
    [/must be a rectangle.*"circle"/, driven({ bodies: [body('duct', circle(1))] })],
    [/bodies\[1\].*single body/, driven({ bodies: [body('duct', STRIP), body('plug', circle(0.1))] })],
    [/shear/, driven({ bodies: [body('duct', sheared, { transform: { scale: [2, 1] } })] })],
    [/space.*box in 3D/, driven({ space: 'axisymmetric' })],
    [/meet at an edge/, withConditions(OPEN, on('open', 'duct.ymax'))],
    [/"duct.ymin" is periodic, so the opposite/, withConditions(OPEN, on('periodic', 'duct.ymin'))],
    [/"duct.xmax" has a condition already/, withConditions(OPEN, on('soft', 'duct.xmax'))],
    [/has no face "xmx"/, withConditions(on('open', 'duct.xmx'))],
    [/no impedance/, withConditions(OPEN, on('impedance', 'duct.ymin', 400))],
    [/must vanish on the open face "duct.xmax"/, withConditions(OPEN, on('velocity', 'duct.ymin', BELL))],
    [/physics\.source.*must vanish on the open face/, driven({ physics: { source: `x * ${BELL}` } })],
    [
      /initial\.pressure.*must vanish on the soft face "duct.xmin"/,
      driven({ physics: { initial: { pressure: 'exp(-9 * x^2)' } } }),
    ],
    [/nothing excites the duct/, driven({}, undefined, [OPEN])],
    [/density.*same throughout/, filled({ density: '1 + x' })],
    [/soundSpeed.*same all over the open face/, filled({ soundSpeed: '340 + 10 * y' })],
    [/soundSpeed.*must be positive/, filled({ soundSpeed: '340 * (x - 1)' })],
    [
      /planeWave.*cannot reach a duct/,
      driven({ background: { planeWave: { direction: [1, 0], amplitude: BELL } } }),
    ],
    [/physics\.exterior/, driven({ physics: { exterior: true } })],
    [/pointSources\[0\]\.at.*within the duct/, driven(monopole([2, 0.2]))],
    [/infinite at a point source/, driven(monopole([1, 0.2]), [energy])],
    [/is outside the duct/, driven({}, [pressureAt([[2.1, 0.1]])])],
    [/without an open face/, driven({ method: { interior: 'finite-difference' } }, [radiated], [PISTON])],
    [
      /particle velocity at t = 0/,
      driven({ physics: { initial: { rate: 'exp(-16 * (x - 1)^2)' } } }, [energy]),
    ],
    [/method\.order.*2, 4 or 6/, driven({ method: { order: 3 } })],
    [/method\.interior.*needs "finite-difference"/, driven({ method: { interior: 'fem' } })],
    [/method\.timeScheme/, driven({ method: { timeScheme: 'bdf2' } })],
    [
      /kernelTerms.*no face is open/,
      driven({ method: { interior: 'finite-difference', kernelTerms: 2 } }, undefined, [PISTON]),
    ],
    [/mesh\.size.*too large/, driven({ mesh: { size: 1e-4 } })],
    [
      /needs a transient study/,
      { ...driven({}, undefined, [OPEN]), study: { type: 'frequency', frequencies: [100] } },
    ],
  ])('%s', (cause, project) => expect(checkProject(project)).rejects.toThrow(cause));
});
