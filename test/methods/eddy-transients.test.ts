import { describe, expect, it } from 'vitest';
import { runStudy } from '../../src-core';
import {
  ballAfterStep,
  COPPER,
  during,
  eddies,
  metal,
  MU0,
  output,
  probeOf,
  solid,
  stranded,
  torus,
} from '../support/eddies';
import { phasorError } from '../support/honesty';
import { body, circle, rectangle } from '../support/projects';
import { scratchFolder } from '../support/meshes';

const solve = async (project) => (await runStudy(project, { workDir: scratchFolder() })).results;

describe('a ball in a field that', () => {
  const TIMES = [1e-4, 5e-4, 1e-3, 3e-3];
  const after = (time, isRamp = false) => ballAfterStep(0.01, 0.03, time, isRamp);
  const ball = (waveform, more = {}, study = during(3e-3, TIMES)) =>
    eddies(
      'axisymmetric',
      [metal('ball', circle(10))],
      study,
      [probeOf('fluxDensity', [[0, 30]], { part: 'scattered' })],
      { applied: [0, waveform], ...more },
    );
  const errorOf = ({ outputs }, exact, times = TIMES) =>
    phasorError(
      outputs.fluxDensity.value,
      times.map((time) => [0, exact(time)]),
    );

  it.each([
    ['ramps', '10*t', (t) => 10 * after(t, true)],
    ['is switched on', 1, after],
    ['is switched on and off', 't < 0.4 ms ? 1 : 0', (t) => after(t) - after(t - 4e-4)],
    [
      'follows a table',
      {
        table: [
          [0, 0],
          [2e-4, 1],
        ],
      },
      (t) => (after(t, true) - after(t - 2e-4, true)) / 2e-4,
    ],
    [
      'is one short pulse between two reports',
      {
        table: [
          [8e-4, 0],
          [8e-4, 1],
          [8.1e-4, 1],
          [8.1e-4, 0],
        ],
      },
      (t) => after(t - 8e-4) - after(t - 8.1e-4),
    ],
  ])('%s has the exact series, within its estimate', async (_, waveform, exact) => {
    const results = await solve(ball(waveform));
    expect(results.status).toBe('solved');
    expect(errorOf(results, exact)).toBeLessThan(results.outputs.fluxDensity.errorEstimate);
  });

  it('ramps is within its estimate by backward Euler too', async () => {
    const results = await solve(ball('10*t', { accuracy: 0.05, method: { timeScheme: 'backward-euler' } }));
    expect(results.solver.method.timeScheme).toBe('backward-euler');
    expect(errorOf(results, (t) => 10 * after(t, true))).toBeLessThan(
      results.outputs.fluxDensity.errorEstimate,
    );
  });

  it.each([
    ['backward-euler', 1],
    ['tr-bdf2', 2],
  ])('ramps converges by %s at order %d', async (timeScheme, order) => {
    const values = [];
    for (const step of [1e-4, 5e-5, 2.5e-5])
      values.push(
        (await solve(ball('10*t', { mesh: {}, method: { timeScheme } }, during(2e-3, [2e-3], { step }))))
          .outputs.fluxDensity.value[0][0][1],
      );
    expect(Math.abs(Math.log2((values[0] - values[1]) / (values[1] - values[2])) - order)).toBeLessThan(0.25);
  });

  it('is stepped too coarsely says so, and by how much', async () => {
    const results = await solve(ball(1, { accuracy: 1e-3 }, during(3e-3, TIMES.slice(1), { step: 2.5e-4 })));
    expect([results.status, results.warnings]).toEqual([
      'accuracy-not-reached',
      [expect.stringContaining('time step is too long')],
    ]);
    expect(errorOf(results, after, TIMES.slice(1))).toBeLessThan(results.outputs.fluxDensity.errorEstimate);
  });
});

describe("a thin ring's current", () => {
  const [radius, wire] = [0.02, 1e-3];
  const decay =
    (MU0 * radius * (Math.log((8 * radius) / wire) - 1.75)) /
    ((2 * radius) / (COPPER.conductivity * wire ** 2));
  it.each([
    ['axisymmetric', circle(1, [20, 0]), [0, 0], {}],
    ['3d', torus(20, 1), [0, 0, 0], { mesh: {} }],
  ])('decays in L/R, %s', async (space, shape, center, more) => {
    const outputs = [probeOf('fluxDensity', [center], { part: 'scattered' })];
    const applied = center.with(-1, 0.1);
    const results = await solve(
      eddies(space, [metal('ring', shape)], during(2 * decay, [decay, 2 * decay]), outputs, {
        applied,
        ...more,
      }),
    );
    const [early, late] = results.outputs.fluxDensity.value.map(([own]) => own.at(-1));
    expect(Math.abs(1 / Math.log(early / late) - 1)).toBeLessThan(0.02);
  });
});

describe('a coil over a plate', () => {
  it("settles under a sine to the frequency study's field, voltage, loss and force", async () => {
    const bodies = [metal('plate', rectangle([0, -2], [15, 0])), body('coil', rectangle([5, 1], [9, 5]))];
    const outputs = [
      probeOf('fluxDensity', [[3, 0.5]]),
      probeOf('currentDensity', [[7, -0.3]]),
      output('voltage'),
      output('loss'),
      output('force', { on: 'plate' }),
    ];
    const run = async (study, current) =>
      (
        await solve(
          eddies('axisymmetric', bodies, study, outputs, { coils: [stranded('coil', current, 50)] }),
        )
      ).outputs;
    // sin ωt is the real part of −j exp(jωt).
    const [steady, late] = [
      await run(1000, { re: 0, im: -2 }),
      await run(during(4.25e-3, [4e-3, 4.25e-3]), '2*sin(2*pi*1 kHz*t)'),
    ];
    for (const name of ['fluxDensity', 'currentDensity', 'voltage']) {
      const phasors = steady[name].value.flat(3);
      expect(
        phasorError(late[name].value, [phasors.map(({ re }) => re), phasors.map(({ im }) => -im)]),
        name,
      ).toBeLessThan(0.01);
    }
    // Two instants a quarter of a period apart have the mean of a square.
    expect(phasorError((late.loss.value[0] + late.loss.value[1]) / 2, steady.loss.value)).toBeLessThan(0.01);
    expect(
      phasorError((late.force.value[0][1] + late.force.value[1][1]) / 2, steady.force.value[0][1]),
    ).toBeLessThan(0.01);
  });
});

describe('a pick-up coil', () => {
  it('has no voltage at the start, and then the rate of the flux that it links', async () => {
    const bodies = [
      metal('brine', circle(1), { conductivity: 1 }),
      body('coil', rectangle([9, -1], [11, 1])),
    ];
    const outputs = [output('voltage'), output('maximum', { field: 'currentDensity', on: 'brine' })];
    const sources = { coils: [stranded('coil', 0, 30)], applied: [0, '500*t^2'] };
    const { voltage, maximum } = (
      await solve(eddies('axisymmetric', bodies, during(1e-3, [0, 4e-4, 1e-3]), outputs, sources))
    ).outputs;
    const [rates, area] = [[0, 0.4, 1], (Math.PI * (11 ** 3 - 9 ** 3)) / 6e6];
    expect(
      phasorError(
        voltage.value,
        rates.map((rate) => 30 * area * rate),
      ),
    ).toBeLessThan(voltage.errorEstimate);
    expect(
      phasorError(
        maximum.value,
        rates.map((rate) => 5e-4 * rate),
      ),
    ).toBeLessThan(maximum.errorEstimate);
  });
});

describe('a steel wire', () => {
  const [radius, conductivity, end] = [2e-3, 5e6, 6e-4];
  const [fluxOf, slopeOf] = [(H) => MU0 * H + (1.8 * H) / (H + 600), (H) => MU0 + 1080 / (H + 600) ** 2];
  const currentAt = (time) => (40 * time) / end;

  /** σ ∂B/∂t = ∂/∂r (1/r ∂(rH)/∂r), by differences and explicit steps. Gives the loss, and B behind the front. */
  function byDifferences(count = 80) {
    const [spacing, H] = [radius / count, new Float64Array(count + 1)];
    const steps = Math.ceil(
      end / (0.3 * conductivity * slopeOf(currentAt(end) / (2 * Math.PI * radius)) * spacing ** 2),
    );
    const densities = () => H.slice(1).map((own, k) => ((k + 1) * own - k * H[k]) / ((k + 0.5) * spacing));
    for (let step = 1; step <= steps; step++) {
      const J = densities();
      for (let k = 1; k < count; k++)
        H[k] += ((end / steps) * (J[k] - J[k - 1])) / (spacing * conductivity * slopeOf(H[k]));
      H[count] = currentAt((step * end) / steps) / (2 * Math.PI * radius);
    }
    const loss = densities().reduce(
      (total, J, k) => total + (2 * Math.PI * (k + 0.5) * (spacing * J) ** 2) / conductivity,
      0,
    );
    return { loss, inside: fluxOf(H[0.875 * count]) };
  }

  const wire = (bh, more) =>
    eddies(
      'planar',
      [metal('wire', circle(2), { conductivity, bh })],
      during(end, [end], { step: end / 20 }),
      [output('loss'), probeOf('fluxDensity', [[1.75, 0]])],
      {
        coils: [solid('wire', `40*t/${end}`)],
        ...more,
      },
    );

  it('saturates from its surface inwards, as finite differences have it', async () => {
    const [{ outputs, solver, warnings }, exact] = [
      await solve(wire('mu0*H + 1.8*H/(H + 600)', { mesh: { size: 0.5 } })),
      byDifferences(),
    ];
    expect(phasorError(outputs.loss.value, exact.loss)).toBeLessThan(5e-3);
    expect(phasorError(outputs.fluxDensity.value, [0, exact.inside])).toBeLessThan(0.01);
    expect([solver.newtonSteps > 1, warnings]).toEqual([true, []]);
  });

  it('warns where the field passes the end of its table', async () => {
    const { warnings } = await solve(
      wire(
        [
          [100, 0.25],
          [300, 0.6],
        ],
        { mesh: {} },
      ),
    );
    expect(warnings).toEqual([expect.stringMatching(/"wire" the field is beyond its table/)]);
  });
});
