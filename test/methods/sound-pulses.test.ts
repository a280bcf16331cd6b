import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, seriesOf, SolutionView } from '../../src-core';
import { range, sum } from '../../src-core/algebra/collections';
import { expI, plus, times } from '../../src-core/algebra/complex';
import { IN_FULL, ratesOf } from '../support/experiments';
import { partialWaves } from '../support/partial-waves';
import {
  body,
  circle,
  rectangle,
  relativeError,
  solve,
  sphere,
  substance,
  within,
} from '../support/projects';
import { DENSITY, IMPEDANCE, on, pressureAt, sound, SPEED, velocityAt } from '../support/sound';
import { evenly, expectHonestPulse, inTime, ricker } from '../support/waves-in-time';

const PULSE = ricker(SPEED, 2, 5);
const END = 10 / SPEED;
const TIMES = evenly(END, 30);
const radiated = { name: 'out', type: 'radiatedEnergy' };
const energy = { name: 'held', type: 'energy' };

const pulsed = (space, bodies, conditions, background, outputs, more?) =>
  inTime(sound(space, 1, bodies, conditions, background, outputs, more), END);
const waveAlong = (direction, amplitude = PULSE.formula) => ({ planeWave: { direction, amplitude } });
const softDisc = (more = {}, amplitude?) =>
  pulsed(
    'planar',
    [body('disc', circle(1))],
    [on('soft', 'disc')],
    waveAlong([1, 0], amplitude),
    [
      pressureAt([
        [-2, 0],
        [0, 1.5],
      ]),
    ],
    more,
  );
const BESIDE_SOFT_DISC = PULSE.answers(TIMES, (k) => {
  const series = partialWaves(2, k, 1, 'soft');
  return [series.at(2, Math.PI), series.at(1.5, Math.PI / 2)];
});

describe('sound in time', () => {
  it('radiates from a small, distant sphere, in the pressure, the velocity and the energy', async () => {
    const [radius, centre] = [2e-3, [300, -40, 7]];
    const own = ricker(SPEED, 1 / radius, 9 * radius);
    const end = (20 * radius) / SPEED;
    const [instants, r] = [evenly(end, 30), 3 * radius];
    const pressure = (k) => times(expI([k * (r - radius), 0]), radius / r);
    const flow = (at) => (k) => [1 / IMPEDANCE, 1 / (IMPEDANCE * k * at)];
    const fine = evenly(end, 3000);
    const powers = own
      .answers(fine, (k) => [flow(radius)(k)], 200)
      .map(([v], n) => 4 * Math.PI * radius ** 2 * v * own.at(fine[n]));
    const points = [[306, -40, 7]];
    await expectHonestPulse(
      inTime(
        sound(
          '3d',
          1,
          [body('ball', sphere(2, centre))],
          [on('pressure', 'ball', own.formula)],
          {},
          [pressureAt(points), velocityAt(points), radiated],
          { lengthUnit: 'mm' },
        ),
        end,
      ),
      {
        p: own.answers(instants, (k) => [pressure(k)]),
        v: own.answers(instants, (k) => [times(pressure(k), flow(r)(k)), [0, 0], [0, 0]]),
        out: range(30).map(
          (k) => (end / 3000) * (sum(powers.slice(0, 100 * k + 99)) + powers[100 * k + 99] / 2),
        ),
      },
      0.02,
    );
  });

  it('scatters from a soft cylinder to four digits', () =>
    expectHonestPulse(softDisc(), { p: BESIDE_SOFT_DISC }, 1e-4));

  it.each(['fem', 'bem'])('enters a slower cylinder, by %s', async (interior) => {
    const exact = PULSE.answers(
      TIMES,
      (k) => {
        const series = partialWaves(2, k, 1, { a: [0.5, 0], inner: [k / 0.7, 0] });
        return [series.at(0.4, 0), series.at(2, Math.PI)];
      },
      1500,
    );
    const lens = substance('lens', circle(1), { density: 2 * DENSITY, soundSpeed: 0.7 * SPEED });
    await expectHonestPulse(
      pulsed(
        'planar',
        [lens],
        [],
        waveAlong([1, 0]),
        [
          pressureAt([
            [0.4, 0],
            [-2, 0],
          ]),
        ],
        { method: { interior } },
      ),
      { p: exact },
      3e-3,
    );
  });

  it.runIf(IN_FULL)('enters a slower sphere of finite elements', async () => {
    const own = ricker(SPEED, 1, 9);
    const exact = own.answers(evenly(16 / SPEED, 30), (k) => {
      const series = partialWaves(3, k, 1, { a: [0.5, 0], inner: [k / 0.7, 0] });
      return [series.at(0.4, 0), series.at(2, Math.PI)];
    });
    const lens = substance('lens', sphere(1), { density: 2 * DENSITY, soundSpeed: 0.7 * SPEED });
    const project = sound(
      '3d',
      1,
      [lens],
      [],
      waveAlong([0, 0, 1], own.formula),
      [
        pressureAt([
          [0, 0, 0.4],
          [0, 0, -2],
        ]),
      ],
      { method: { interior: 'fem' } },
    );
    await expectHonestPulse(inTime(project, 16 / SPEED), { p: exact }, 0.02);
  });

  it('scatters from a hard sphere as a body of revolution', async () => {
    const exact = PULSE.answers(TIMES, (k) =>
      [0, Math.PI].map((angle) => partialWaves(3, k, 1, { ratio: [0, 0] }).at(1.5, angle)),
    );
    await expectHonestPulse(
      pulsed('axisymmetric', [body('ball', circle(1))], [on('hard', 'ball')], waveAlong([0, 1]), [
        pressureAt([
          [0, 1.5],
          [0, -1.5],
        ]),
      ]),
      { p: exact },
      0.01,
    );
  });

  it('takes a velocity that varies over a box and in time: that of a plane wave inside it', async () => {
    const value = `-nx * ${PULSE.formula.replaceAll(`${SPEED} * t`, `${SPEED} * t - x`)} / ${-IMPEDANCE}`;
    const room = substance('room', rectangle([0, 0], [2, 1]), { density: DENSITY, soundSpeed: SPEED });
    const squares = (time) =>
      sum(range(2000).map((k) => PULSE.at(time - (k + 0.5) / 1000 / SPEED) ** 2)) / 1000;
    await expectHonestPulse(
      pulsed('planar', [room], [on('velocity', 'room', value)], {}, [pressureAt([[1.3, 0.4]]), energy], {
        physics: { exterior: false },
        method: { interior: 'fem' },
      }),
      {
        p: TIMES.map((time) => PULSE.at(time - 1.3 / SPEED)),
        held: TIMES.map((time) => squares(time) / (IMPEDANCE * SPEED)),
      },
      0.01,
    );
  });

  it('has the echo of the ground, from a point source and from a plane wave', async () => {
    const pocket = [substance('air', circle(0.3, [0, 1]), 'background')];
    const floor = { physics: { groundPlane: { point: [0, -0.5], normal: [0, 1] } } };
    const heights = [1, 2.5, 30];
    await expectHonestPulse(
      pulsed('planar', pocket, [], waveAlong([0.6, -0.8]), [pressureAt(heights.map((y) => [0, y]))], floor),
      {
        p: TIMES.map((time) =>
          heights.map((y) => PULSE.at(time + (0.8 * y) / SPEED) + PULSE.at(time - (0.8 * (y + 1)) / SPEED)),
        ),
      },
      0.01,
    );
    const monopole = (k, r) => times(expI([k * r, 0]), [0, (-k * IMPEDANCE) / (4 * Math.PI * r)]);
    await expectHonestPulse(
      pulsed(
        'axisymmetric',
        pocket,
        [],
        { pointSources: [{ at: [0, 0], volumeVelocity: PULSE.formula }] },
        [
          pressureAt([
            [0, 1],
            [0, 2],
            [0, 23],
          ]),
        ],
        floor,
      ),
      { p: PULSE.answers(TIMES, (k) => [1, 2, 23].map((z) => plus(monopole(k, z), monopole(k, z + 1)))) },
      0.01,
    );
  });

  it.each([
    ['bdf2', 2, 200],
    ['trapezoidal', 2, 100],
    ['radau-2', 3, 50],
    ['radau-3', 4, 25],
  ])(
    'converges by %s with order %s or more, and tells the error of a typed step',
    async (timeScheme, order, steps) => {
      const errors = [];
      for (const count of [steps, 2 * steps]) {
        const project = inTime(softDisc({ method: { timeScheme }, accuracy: 1e-4 }), END, 25, {
          step: END / count,
        });
        const { outputs, solver } = await solve(project);
        const exact = PULSE.answers(evenly(END, 25), (k) => [
          partialWaves(2, k, 1, 'soft').at(2, Math.PI),
          partialWaves(2, k, 1, 'soft').at(1.5, Math.PI / 2),
        ]);
        errors.push(relativeError(outputs.p.value, exact));
        expect(errors.at(-1)).toBeLessThan(outputs.p.errorEstimate);
        expect([solver.timeSteps, solver.method.timeScheme]).toEqual([count, timeScheme]);
      }
      expect(ratesOf(errors)[0]).toBeGreaterThan(order - 0.25);
    },
  );

  it('shows each instant of a stored solution, and goes on from where it was stopped', async () => {
    const workDir = mkdtempSync(join(tmpdir(), 'pulses-'));
    const project = softDisc(within(circle(1.7)));
    const stop = ({ stage, fraction }) => {
      if (stage === 'solving' && fraction > 0.5) throw new Error('stopped');
    };
    await expect(runStudy(project, { workDir, onProgress: stop })).rejects.toThrow('stopped');
    const tasks = [];
    const { solution, results } = await runStudy(project, {
      workDir,
      onProgress: ({ task }) => task && tasks.push(task),
    });
    expect(tasks.at(-1)).toMatch(/Going on from the checkpoint at frequency \d+ of \d+/);
    expect(results.outputs).toEqual((await solve(project)).outputs);
    const stored = decodeSolution(encodeSolution(solution), seriesOf(solution).file);
    const found = TIMES.map((time) => [
      ...new SolutionView(stored, { time }).fieldsAt([
        [-2, 0, 0],
        [0, 1.5, 0],
      ])[0].values,
    ]);
    expect(relativeError(found, BESIDE_SOFT_DISC)).toBeLessThan(0.01);
    const { fields } = new SolutionView(stored, { time: END / 2 }).slice({
      axis: 2,
      position: 0.5,
      resolution: 20,
      withField: true,
    });
    expect(fields.map(({ name, imaginary }) => [name, imaginary])).toEqual([
      ['pressure', undefined],
      ['particleVelocity', undefined],
    ]);
    rmSync(workDir, { recursive: true });
  });

  it('warns of a pulse that has already arrived, and counts it in the error', async () => {
    const { status, warnings, outputs } = await solve(softDisc({}, `exp(-(${SPEED} * t - 2.5)^2)`));
    expect(warnings[0]).toMatch(
      /planeWave.amplitude: at t = 0 the pulse has already reached the bodies, with 10.5% of its peak/,
    );
    expect(status).toBe('accuracy-not-reached');
    expect(outputs.p.errorEstimate).toBeGreaterThan(0.1);
  });

  it.each([
    [softDisc({}, 't > 0.01 ? 1 : 0'), /amplitude: has a jump/],
    [softDisc({}, '0 * t'), /is zero from t = 0 to the end/],
    [softDisc({}, { re: 1, im: 1 }), /a phasor needs a frequency study/],
    [
      pulsed('planar', [body('a', circle(1))], [on('soft', 'a')], { planeWave: { direction: [1, 0] } }, []),
      /amplitude: is missing/,
    ],
    [
      { ...softDisc({}, { table: [[0, 1]] }), study: { type: 'frequency', frequencies: [1] } },
      /a waveform needs a transient study/,
    ],
    [
      { ...softDisc({}, 1), outputs: [radiated], study: { type: 'frequency', frequencies: [1] } },
      /needs a transient study/,
    ],
    [{ ...softDisc(), outputs: [{ name: 'far', type: 'farField' }] }, /"farField" needs a frequency study/],
    [{ ...softDisc(), outputs: [pressureAt([[2, 0]], { field: 'soundLevel' })] }, /a mean over a period/],
    [{ ...softDisc(), outputs: [energy] }, /counts the field in solved bodies/],
    [
      {
        ...softDisc(),
        bodies: [substance('disc', circle(1), { density: 1, soundSpeed: 9, lossFactor: 0.1 })],
      },
      /lossFactor: a loss that is the same at every frequency/,
    ],
    [inTime(softDisc(), END, 30, { step: END / 4 }), /study.step: is too long to sample the sources/],
    [softDisc({ method: { timeScheme: 'tr-bdf2' } }), /is not available for waves/],
    [softDisc({ method: { shift: 1 } }), /no surface has a power law/],
  ])('refuses what has no meaning in time: %#', (project, message) =>
    expect(solve(project)).rejects.toThrow(message),
  );
});

it('reads nr as the radial part of the normal, at a frequency and in time', async () => {
  const driven = (value) =>
    sound(
      'axisymmetric',
      1,
      [body('ball', circle(1))],
      [on('velocity', 'ball', value)],
      {},
      [pressureAt([[2, 1]])],
      { mesh: { size: 0.5 } },
    );
  for (const project of [driven, (value) => inTime(driven(`${value} * ${PULSE.formula}`), END)]) {
    const [byNormal, byPlace] = [await solve(project('nr^2')), await solve(project('r^2'))].map(
      ({ outputs }) => outputs.p.value.flat().flatMap((own) => own.re ?? own),
    );
    expect(relativeError(byNormal, byPlace)).toBeLessThan(1e-3);
  }
});
